//! Questions about sets, each answered by asking whether some formula can be posted.

use super::assertion::{Assertion, INFINITE, Predicate, Size, Tables, total_size};
use super::group::Encoding;
use super::partition::Partition;
use super::{Sets, Value};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::values::{Element, Elements};

const LARGEST_SIZE: usize = 1 << 61;

/// A set expression, with the tables that it refers to.
#[derive(Clone)]
pub struct SetTerm {
    pub expr: Expr,
    pub tables: Tables,
}

impl SetTerm {
    pub fn of_var(var: Var) -> SetTerm {
        SetTerm { expr: Expr::Var(var), tables: Tables::default() }
    }

    pub fn formula(&self, shape: impl FnOnce(&mut Tables, Expr) -> Expr) -> Assertion {
        self.tables.clone().formula(|tables| shape(tables, self.expr.clone()))
    }

    pub fn has_size(&self, min: usize, max: usize) -> Assertion {
        self.formula(|tables, set| tables.atom(Predicate::Size(min, max), vec![set]))
    }

    pub fn equals(&self, value: &Elements) -> Assertion {
        self.formula(|tables, set| {
            let value = tables.constant(value.clone());
            tables.atom(Predicate::Equal, vec![set, value])
        })
    }

    /// That the set, or with `inside` false its complement, meets these elements.
    pub fn meets(&self, elements: &Elements, inside: bool) -> Assertion {
        self.formula(|tables, set| meets(tables, set.negated_if(!inside), elements))
    }
}

fn meets(tables: &mut Tables, set: Expr, elements: &Elements) -> Expr {
    let common = Expr::and([set, tables.constant(elements.clone())]);
    tables.nonempty(common)
}

impl Sets {
    /// Whether the formula could be posted.
    pub fn allows(&self, formula: &Assertion) -> Limited<bool> {
        if let Some(size) = formula.as_size().filter(Size::is_nonempty)
            && let vars = formula.vars()
            && self
                .group_names_of(&vars)
                .iter()
                .all(|name| matches!(self.groups[name].encoding, Encoding::Pointwise(_)))
            && let Encoding::Pointwise(mut pointwise) = self.joined(&vars)?.0.encoding
        {
            return pointwise.may_be_nonempty(&size.set, &formula.tables);
        }
        let mut sets = self.clone();
        sets.booleans.store.is_passing = true;
        for (vars, formulas) in self.batches(std::slice::from_ref(formula)) {
            if sets.take_joined(&vars, formulas)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the formula holds in every solution.
    pub fn entails(&self, formula: &Assertion) -> Limited<bool> {
        for conjunct in formula.conjuncts() {
            // The negation of a membership is one more equation, but only "nonempty" is cheap to ask.
            let violated = match conjunct.as_size().filter(Size::is_equation) {
                Some(size) => (*conjunct.tables).clone().formula(|tables| tables.nonempty(size.set)),
                None => conjunct.negated(),
            };
            if self.allows(&violated)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The classes of elements that nothing said of the set tells apart, the rest first.
    pub fn classes(&self, set: &SetTerm) -> Vec<Elements> {
        self.classes_among(set, &[], &[])
    }

    /// The same, where further variables and formulas have a say.
    pub fn classes_among(&self, set: &SetTerm, vars: &[Var], formulas: &[Assertion]) -> Vec<Elements> {
        let own = set.has_size(0, 0);
        let constants = self
            .group_names_of(&[&own.vars(), vars].concat())
            .into_iter()
            .flat_map(|name| self.groups[&name].constants());
        Partition::classes_by(
            constants.chain(own.constants()).chain(formulas.iter().flat_map(Assertion::constants)),
        )
    }

    /// The elements that are in the set in every solution, and those that are in some.
    pub fn bounds(&self, set: &SetTerm) -> Limited<[Elements; 2]> {
        let mut joined = self.clone();
        let vars = set.expr.unknowns();
        joined.put_joined(&vars)?;
        let (mut sure, mut possible) = (Vec::new(), Vec::new());
        for class in self.classes(set) {
            if joined.allows(&set.meets(&class, true))? {
                sure.extend((!joined.allows(&set.meets(&class, false))?).then(|| class.clone()));
                possible.push(class);
            }
        }
        Ok([Elements::union(&sure), Elements::union(&possible)])
    }

    /// Like [`Sets::bounds`] of a variable, but looser where that saves searches.
    pub fn loose_bounds(&self, var: Var) -> Limited<[Elements; 2]> {
        let set = SetTerm::of_var(var);
        match self.group_names.get(&var).map(|name| &self.groups[name].encoding) {
            None => Ok([Elements::default(), Elements::universe()]),
            Some(Encoding::Sliced(sliced)) if sliced.crowds[0].decides(var) && sliced.crowds.len() == 1 => {
                let value = |slice| self.booleans.store.resolve(sliced.bit(var, slice)).value();
                Ok([
                    sliced.value(|slice| value(slice) == Some(true)),
                    sliced.value(|slice| value(slice) != Some(false)),
                ])
            }
            _ => self.bounds(&set),
        }
    }

    /// Whether only equations speak of a variable, so that each element can be asked about alone.
    pub fn has_only_equations(&self, var: Var) -> bool {
        self.group_names
            .get(&var)
            .is_none_or(|name| matches!(self.groups[name].encoding, Encoding::Pointwise(_)))
    }

    /// Whether a set may have an element. It does not search, so it may say yes where no solution does.
    pub fn may_have(&self, var: Var, element: Element) -> Limited<bool> {
        match self.group_names.get(&var).map(|name| &self.groups[name].encoding) {
            None => Ok(true),
            Some(Encoding::Sliced(sliced)) => Ok(match sliced.named.get(&element) {
                Some(&slice) => self.booleans.store.resolve(sliced.bit(var, slice)).value() != Some(false),
                None => {
                    sliced.crowds.iter().any(|crowd| crowd.elements.contains(element) && crowd.may_be_in(var))
                }
            }),
            Some(_) => self.allows(&SetTerm::of_var(var).meets(&Elements::of([element]), true)),
        }
    }

    /// Joins groups once, so that each of many questions need not.
    fn put_joined(&mut self, vars: &[Var]) -> Limited<()> {
        if let Some((group, _)) = self.take_joined(vars, Vec::new())? {
            self.put_back(vars, group);
        }
        Ok(())
    }

    /// Whether a variable has infinitely many values: it can tell some unnamed elements from others.
    pub fn is_unbounded(&self, var: Var) -> Limited<bool> {
        let Some(group) = self.group_names.get(&var).map(|name| &self.groups[name]) else { return Ok(true) };
        if matches!(group.values.get(&var), Some(Value::Set(_)))
            || matches!(&group.encoding, Encoding::Sliced(sliced) if sliced.crowds[0].decides(var))
        {
            return Ok(false);
        }
        let set = SetTerm::of_var(var);
        let rest = match &group.encoding {
            Encoding::Pointwise(pointwise) => return pointwise.varies_on_rest(var),
            Encoding::Sliced(sliced) => &sliced.crowds[0].elements,
            Encoding::Counted(regions) => &regions.classes[0],
        };
        self.allows(
            &set.formula(|tables, set| {
                Expr::and([meets(tables, set.clone(), rest), meets(tables, !set, rest)])
            }),
        )
    }

    /// Whether the set can have more unnamed elements than all its formulas count. Then one of those is counted
    /// by none, and can be copied any number of times.
    fn can_grow(&self, set: &SetTerm) -> Limited<bool> {
        let counted = total_size(&self.joined(&set.expr.unknowns())?.0.all_formulas());
        let rest = self.classes(set).swap_remove(0);
        self.allows(&set.formula(|tables, set| {
            let unnamed = Expr::and([set, tables.constant(rest)]);
            tables.atom(Predicate::Size(counted.saturating_add(1), INFINITE), vec![unnamed])
        }))
    }

    /// The greatest size that the set can have, and the formula that gives it that size. `None` if it is finite, but of any size.
    pub fn maximum(&mut self, set: &SetTerm) -> Limited<Option<(usize, Assertion)>> {
        if let Some(best) = self.weighed(set, true)? {
            return Ok(Some(best));
        }
        let [sure, possible] = self.bounds(set)?;
        let (mut reached, mut refuted) = (sure.size().unwrap_or(INFINITE), possible.size());
        match refuted {
            Some(size) if self.allows(&set.equals(&possible))? => {
                return Ok(Some((size, set.equals(&possible))));
            }
            None if self.allows(&set.has_size(INFINITE, INFINITE))? => {
                return Ok(Some((INFINITE, set.has_size(INFINITE, INFINITE))));
            }
            None if self.can_grow(set)? => return Ok(None),
            _ => {}
        }
        // Small sizes are cheaper to ask about, so gallop up before bisecting.

        while refuted.is_none_or(|refuted| reached + 1 < refuted) {
            if reached > LARGEST_SIZE {
                return Ok(None);
            }
            let tried = refuted.map_or(INFINITE, |refuted| reached.midpoint(refuted)).min(2 * reached + 1);
            if self.allows(&set.has_size(tried, INFINITE))? { reached = tried } else { refuted = Some(tried) }
        }
        Ok(Some((reached, set.has_size(reached, reached))))
    }

    /// The least size that the set can have, and the formula that gives it that size.
    pub fn minimum(&mut self, set: &SetTerm) -> Limited<(usize, Assertion)> {
        if let Some(best) = self.weighed(set, false)? {
            return Ok(best);
        }
        let [sure, _] = self.bounds(set)?;
        let is_infinite = set.has_size(INFINITE, INFINITE);
        let Some(mut refuted) = sure.size() else { return Ok((INFINITE, is_infinite)) };
        if self.allows(&set.equals(&sure))? {
            return Ok((refuted, set.equals(&sure)));
        } else if self.entails(&is_infinite)? {
            return Ok((INFINITE, is_infinite));
        }

        let mut reached = INFINITE;
        while refuted + 1 < reached {
            let tried = refuted.midpoint(reached).min(2 * refuted + 1);
            if self.allows(&set.has_size(0, tried))? { reached = tried } else { refuted = tried }
        }
        Ok((reached, set.has_size(reached, reached)))
    }
}
