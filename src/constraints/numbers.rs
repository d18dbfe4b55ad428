//! The integers, and the ties that keep them in step with Booleans and sets: each side is told of the
//! values that another finds.

use super::{Consequences, Constraints, Forced, boolean_consequences, set_consequences};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::phrase::Phrase;
use crate::limits::{Limited, Stop};
use crate::model::Constraint;
use crate::model::domains::{Consistent, Wipeout};
use crate::persistent::{Map, Rope, Set};
use crate::sets::Value;
use crate::sets::assertion::{Assertion, INFINITE, Predicate};
use crate::sets::questions::SetTerm;
use crate::solvers::integer::propagation::network::Network;
use crate::values::{Element, Elements};
use std::rc::Rc;

/// A goal on integers, taken apart.
pub struct Statement {
    pub domains: Vec<(Var, Domain)>,
    /// Variables that were bound to others.
    pub aliases: Vec<(Var, Var)>,
    pub rules: Vec<Constraint>,
    pub measures: Vec<Rc<Measure>>,
    pub source: Rc<Phrase>,
}

impl Statement {
    /// One that no goal has written.
    pub fn of_domains(domains: Vec<(Var, Domain)>) -> Statement {
        let source = Phrase { words: Vec::new(), position: Default::default(), item: None }.into();
        Statement { domains, aliases: Vec::new(), rules: Vec::new(), measures: Vec::new(), source }
    }

    pub fn vars(&self) -> Vec<Var> {
        let (own, aliases) = (
            self.domains.iter().map(|entry| entry.0),
            self.aliases.iter().flat_map(|&pair| <[Var; 2]>::from(pair)),
        );
        own.chain(aliases)
            .chain(self.measures.iter().flat_map(|measure| measure.formula.vars()))
            .chain(self.source.vars())
            .collect()
    }
}

/// What an integer says of sets.
#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    /// The size of the set that the formula says is empty. It says nothing of the integer if the set is infinite.
    Size,
    /// 1 if the formula holds, and else 0.
    Truth,
}

pub struct Measure {
    pub quantity: Quantity,
    pub formula: Assertion,
    pub size: Var,
    /// A Boolean, unless the set is sure to be finite.
    pub is_infinite: Option<Var>,
    pub source: Rc<Phrase>,
}

impl Measure {
    pub fn set(&self) -> Expr {
        self.formula.as_size().expect("it is an atom").set
    }

    pub fn term(&self) -> SetTerm {
        SetTerm { expr: self.set(), tables: (*self.formula.tables).clone() }
    }

    pub fn numbers(&self) -> impl Iterator<Item = Var> {
        self.is_infinite.into_iter().chain([self.size])
    }

    /// The formula that gives the set a size. A membership is said as such, since that is an equation.
    fn sized(&self, size: usize) -> Assertion {
        if self.quantity == Quantity::Truth {
            return if size == 1 { self.formula.clone() } else { self.formula.negated() };
        }
        let (set, tables) = (self.set(), &self.formula.tables);
        let within = tables.within_constants(&set);
        (**tables).clone().formula(|tables| match within.size() {
            Some(1) if size == 1 => {
                let element = tables.constant(within);
                tables.atom(Predicate::Member, vec![element, set])
            }
            _ => tables.atom(Predicate::Size(size, size), vec![set]),
        })
    }
}

#[derive(Clone, Default)]
pub struct Numbers {
    pub network: Network,
    /// The Booleans and the element variables that are integers too.
    pub truths: Set<Var>,
    pub elements: Set<Var>,
    /// The measures that are still open, by each of their integers.
    pub measures: Map<Var, Rc<Measure>>,
    /// For each set, the sizes of the measures that it is in or was in.
    pub measured: Map<Var, Rope<Var>>,
    /// A variable became a Boolean though it could be neither 0 nor 1.
    pub is_refuted: bool,
    /// The last solution that a search found. It need not be one any more.
    pub hint: Rc<super::lower::Hint>,
    pub witness: super::ask::witness::Witness,
    /// All that is tied to posts whose search has been put off. There may be no solution for it.
    pub doubted: Set<Var>,
}

impl Numbers {
    pub fn measures_of(&self, set: Var) -> impl Iterator<Item = &Rc<Measure>> {
        self.measured.get(&set).into_iter().flat_map(Rope::items).filter_map(|size| self.measures.get(size))
    }

    pub fn touch_sets(&self) -> bool {
        !self.measures.is_empty() || !self.elements.is_empty()
    }

    fn close(&mut self, measure: &Measure) {
        measure.numbers().for_each(|var| _ = self.measures.remove(&var));
    }

    pub fn forget(&mut self, vars: &[Var]) {
        for var in vars {
            self.network.forget(*var);
            self.witness.remove(*var);
            self.truths.remove(var);
            self.doubted.remove(var);
            self.elements.remove(var);
            self.measures.remove(var);
            self.measured.remove(var);
        }
    }
}

fn element_of(value: &Int) -> Limited<Element> {
    let limit = || {
        Stop::Limit("set_range", "an integer variable that is an element or a size lies between -2^60 and 2^60; the limit is fixed".into())
    };
    value.small().filter(|_| value.bits() <= 60).map(Element).ok_or_else(limit)
}

fn elements_of(domain: &Domain) -> Limited<Elements> {
    let ranges = domain.ranges().iter().map(|(min, max)| Ok(element_of(min)?.0..element_of(max)?.0 + 1));
    Ok(Elements::of_ranges(ranges.collect::<Limited<Vec<_>>>()?))
}

impl Constraints {
    pub(super) fn numbers_mut(&mut self) -> &mut Numbers {
        Rc::make_mut(&mut self.numbers)
    }

    /// Says that a variable is an integer, though nothing may be posted on it.
    pub fn declare_integer(&mut self, var: Var) {
        if !self.numbers.network.has(var) {
            _ = self.numbers_mut().network.declare(var, &Domain::all());
        }
    }

    /// Says that a variable is both a Boolean and an integer.
    pub fn share_boolean(&mut self, var: Var) {
        let numbers = self.numbers_mut();
        numbers.truths.insert(var);
        numbers.is_refuted |= numbers.network.declare(var, &Domain::boolean()).is_err();
    }

    /// Says that a variable is both an element and an integer.
    pub fn share_element(&mut self, var: Var) {
        self.sets.declare_element(var);
        let numbers = self.numbers_mut();
        numbers.elements.insert(var);
        numbers.is_refuted |= numbers.network.declare(var, &Domain::all()).is_err();
    }

    /// Narrows integers to their values in a solution, which are about to be posted. The first of those posts then does
    /// the propagation of all.
    pub fn expect_values<'a>(&mut self, values: impl Iterator<Item = (Var, &'a Int)>) {
        let numbers = self.numbers_mut();
        for (var, value) in values {
            if numbers.network.has(var) && !numbers.truths.contains(&var) && !numbers.elements.contains(&var)
            {
                numbers.is_refuted |= numbers.network.declare(var, &Domain::single(value.clone())).is_err();
            }
        }
    }

    pub(super) fn post_statement(&mut self, statement: &Statement) -> Limited<Option<Consequences>> {
        let Statement { domains, aliases, rules, measures, source } = statement;
        let (sets, Numbers { network, measures: open, measured, .. }) =
            (&self.sets, Rc::make_mut(&mut self.numbers));
        let added = domains
            .iter()
            .try_for_each(|(var, domain)| network.declare(*var, domain))
            .and_then(|()| aliases.iter().try_for_each(|&(from, to)| network.unify(from, to)))
            .and_then(|()| rules.iter().try_for_each(|rule| network.add(rule, Some(source))));
        for measure in measures {
            open.extend(measure.numbers().map(|var| (var, measure.clone())));
            // An earlier item of the same post may have made a set the alias of another, which then speaks for it.
            for set in measure.formula.vars() {
                let heir = if let Value::Alias(heir) = sets.resolve(set) { heir } else { set };
                measured.entry(heir).or_default().push(measure.size);
            }
        }
        if added.is_err() || measures.iter().try_for_each(|measure| self.evaluate(measure)).is_err() {
            return Ok(None);
        }
        let shared: Vec<Var> =
            domains.iter().map(|entry| entry.0).chain(aliases.iter().map(|pair| pair.1)).collect();
        self.exchange(&shared, Vec::new())
    }

    /// Passes values around until no side has news. `forced` is what Booleans or sets found after a post on `vars`.
    pub(super) fn exchange(
        &mut self,
        vars: &[Var],
        mut forced: Consequences,
    ) -> Limited<Option<Consequences>> {
        if self.numbers.is_refuted {
            return Ok(None);
        }
        for &var in vars {
            if self.numbers.truths.contains(&var)
                && self.hear(var, &Forced::Boolean(self.booleans().store.resolve(var))).is_err()
            {
                return Ok(None);
            }
            if self.numbers.elements.contains(&var) {
                let Some(new) = self.share_bounds(var)? else { return Ok(None) };
                forced.extend(new);
            }
        }
        let mut heard = 0;
        loop {
            if forced[heard..].iter().try_for_each(|(var, value)| self.hear(*var, value)).is_err()
                || !self.numbers_mut().network.propagate()?
            {
                return Ok(None);
            }
            heard = forced.len();
            let (mut literals, mut formulas) = (Vec::new(), Vec::new());
            for var in std::mem::take(&mut self.numbers_mut().network.fixed) {
                let Some(value) = self.integer_value(var) else { continue };
                if self.numbers.truths.contains(&var) {
                    literals.push(Expr::literal(var, value == Int::one()));
                }
                if self.numbers.elements.contains(&var) {
                    formulas.push(SetTerm::of_var(var).equals(&Elements::of([element_of(&value)?])));
                }
                if let Some(measure) = self.numbers.measures.get(&var).cloned()
                    && let Some(size) = self.known_size(&measure)?
                {
                    self.numbers_mut().close(&measure);
                    formulas.push(measure.sized(size));
                }
                forced.push((var, Forced::Integer(value)));
            }
            if literals.is_empty() && formulas.is_empty() {
                return Ok(Some(forced));
            }
            let Some(bindings) = self.sets.booleans.post(&Expr::and(literals), None)? else {
                return Ok(None);
            };
            let Some(assignments) = self.sets.post_all(formulas)? else { return Ok(None) };
            forced.extend(boolean_consequences(bindings).into_iter().chain(set_consequences(assignments)));
        }
    }

    /// What a set or an element is sure to have and what it may have. The domain of an integer is a bound too.
    pub fn loose_bounds(&self, var: Var) -> Limited<[Elements; 2]> {
        let [sure, possible] = self.sets.loose_bounds(var)?;
        let domain = self
            .numbers
            .network
            .domain_of(var)
            .filter(|domain| domain.is_finite() && possible.size().is_none());
        Ok([sure, domain.map_or(Ok(possible), elements_of)?])
    }

    pub fn integer_value(&self, var: Var) -> Option<Int> {
        self.numbers.network.domain_of(var)?.value()
    }

    fn known_size(&self, measure: &Measure) -> Limited<Option<usize>> {
        match measure.is_infinite.map_or(Some(Int::zero()), |var| self.integer_value(var)) {
            Some(flag) if flag == Int::one() => Ok(Some(INFINITE)),
            Some(_) => {
                self.integer_value(measure.size).map(|size| Ok(element_of(&size)?.0 as usize)).transpose()
            }
            None => Ok(None),
        }
    }

    /// Gives an element's bounds to its integer, and a finite domain to an element that has no bounds.
    fn share_bounds(&mut self, var: Var) -> Limited<Option<Consequences>> {
        let [_, possible] = self.sets.loose_bounds(var)?;
        let network = &mut self.numbers_mut().network;
        if network.declare(var, &possible.integers()).is_err() || !network.propagate()? {
            return Ok(None);
        }
        let Some(domain) =
            network.domain_of(var).filter(|domain| domain.is_finite() && possible.size().is_none())
        else {
            return Ok(Some(Vec::new()));
        };
        let outside = !&elements_of(domain)?;
        Ok(self.sets.post(&SetTerm::of_var(var).meets(&outside, true).negated())?.map(set_consequences))
    }

    /// Tells the integers of the value of a Boolean or a set.
    fn hear(&mut self, var: Var, forced: &Forced) -> Consistent {
        let Numbers { network, truths, elements, .. } = self.numbers_mut();
        match forced {
            Forced::Integer(_) => return Ok(()),
            Forced::Boolean(_) if !truths.contains(&var) => return Ok(()),
            Forced::Boolean(Expr::Var(other)) => {
                truths.insert(*other);
                network.declare(*other, &Domain::boolean())?;
                return network.unify(var, *other);
            }
            Forced::Boolean(value) => {
                return network
                    .declare(var, &Domain::single(i64::from(value.value().ok_or(Wipeout)?).into()));
            }
            Forced::Set(Value::Alias(other)) if elements.contains(&var) => {
                elements.insert(*other);
                network.unify(var, *other)?;
            }
            Forced::Set(Value::Set(value)) if elements.contains(&var) => {
                network.declare(var, &value.integers())?
            }
            Forced::Set(_) => {}
        }
        let measures: Vec<Rc<Measure>> = self.numbers.measures_of(var).cloned().collect();
        if let Forced::Set(Value::Alias(other)) = forced {
            measures.iter().for_each(|measure| {
                self.numbers_mut().measured.entry(*other).or_default().push(measure.size)
            });
        }
        measures.iter().try_for_each(|measure| self.evaluate(measure))
    }

    /// Gives a measure its value, if the values of its sets decide that.
    fn evaluate(&mut self, measure: &Measure) -> Consistent {
        let ends = |var| match self.sets.resolve(var) {
            Value::Set(value) => [value.clone(), value],
            Value::Alias(_) => [Elements::default(), Elements::universe()],
        };
        if measure.quantity == Quantity::Truth {
            let Some(holds) = measure.formula.decided(ends) else { return Ok(()) };
            self.numbers_mut().close(measure);
            return self
                .numbers_mut()
                .network
                .declare(measure.size, &Domain::single(i64::from(holds).into()));
        }
        let [sure, possible] = measure.formula.tables.enclosure(&measure.set(), ends);
        let numbers = self.numbers_mut();
        if sure != possible {
            return Ok(());
        }
        numbers.close(measure);
        let single = |value: usize| Domain::single(dashu_int::IBig::from(value).into());
        measure
            .is_infinite
            .into_iter()
            .try_for_each(|var| numbers.network.declare(var, &single(sure.size().is_none().into())))?;
        sure.size().into_iter().try_for_each(|size| numbers.network.declare(measure.size, &single(size)))
    }
}
