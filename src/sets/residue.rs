//! What is left of the set constraints on some variables, in few words.

use super::Sets;
use super::Value;
use super::assertion::{Assertion, INFINITE, Predicate, Size, Tables, total_size};
use super::basis::Relations;
use super::canonical::canonical;
use super::group::{Encoding, Group, singleton};
use super::questions::SetTerm;
use super::regions::Regions;
use super::sliced::{Detail, Sliced};
use crate::algebra::diagram::Diagram;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::phrase::Phrase;
use crate::limits::budget::Budget;
use crate::limits::{Limited, Stop};
use crate::store::Store;
use crate::values::Elements;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const PROJECTION_STEPS: usize = 1 << 20;

/// The time that finding a shorter form may take.
const PRINTING_TIME: std::time::Duration = std::time::Duration::from_secs(1);
/// Beyond these sizes, formulas are shown as they were posted.
const MOST_SIZES: usize = 64;
const MOST_SETS: usize = 40;
const MOST_FORMULAS_TO_PRUNE: usize = 48;
const MOST_INDIVIDUALS: usize = 160;

impl Group {
    /// What holds of these sets for each element; `None` if that is too much work.
    fn relations(&self, vars: &[Var], store: &Store) -> Limited<Option<Relations>> {
        let project = |store: &Store, bits: &[Var]| {
            let relation = store.project(bits, Some(PROJECTION_STEPS))?;
            Ok(relation.map(|relation| {
                relation.substitute(|bit| {
                    Expr::Var(bits.iter().position(|&own| own == bit).map_or(bit, |at| vars[at]))
                })
            }))
        };
        match &self.encoding {
            Encoding::Pointwise(pointwise) => pointwise
                .stores()
                .map(|class| {
                    class.and_then(|(elements, store)| {
                        Ok(project(&store, vars)?.map(|relation| (elements, relation)))
                    })
                })
                .collect(),
            Encoding::Counted(regions) => regions.relations(vars),
            Encoding::Sliced(sliced) => {
                let named = sliced.named.iter().map(|(&element, &slice)| (Elements::of([element]), slice));
                let crowds =
                    sliced.crowds.iter().map(|crowd| (crowd.elements.clone(), crowd.individuals.start));
                let bits = |slice| vars.iter().map(|&var| sliced.bit(var, slice)).collect::<Vec<_>>();
                named
                    .chain(crowds)
                    .map(|(elements, slice)| {
                        Ok(project(store, &bits(slice))?.map(|relation| (elements, relation)))
                    })
                    .collect()
            }
        }
    }
}

impl Sets {
    fn of_formulas(&self, formulas: &[Assertion]) -> Limited<Sets> {
        let mut sets = self.emptied();
        let vars: Vec<Var> = formulas.iter().flat_map(Assertion::vars).collect();
        if let Some((group, _)) =
            sets.take_joined(&vars, formulas.iter().flat_map(Assertion::conjuncts).collect())?
        {
            sets.put_back(&vars, group);
        }
        Ok(sets)
    }

    fn is_pointwise(&self, formula: &Assertion) -> bool {
        formula.is_equation() && !formula.vars().iter().any(|&var| self.is_element(var))
    }

    /// Formulas with the same solutions for the variables as the store. They mention other variables
    /// only where no short formula without those says the same.
    pub fn residue(&self, vars: &[Var]) -> Limited<Vec<Assertion>> {
        let posted = without_defined(self.posted(vars), |var| !vars.contains(&var) && !self.is_element(var));
        match crate::limits::within(PRINTING_TIME, || self.shortened(vars, posted.clone())) {
            Ok(None) => Ok(posted),
            // What was posted is as true, so a limit that only the shorter form runs into is no error.
            Err(Stop::Limit(..) | Stop::Memory(_)) => Ok(posted),
            shortened => shortened.map(Option::unwrap_or_default),
        }
    }

    /// The goals behind the open formulas on some variables, as far as `is_wanted` picks them, and the other formulas.
    pub fn by_source(
        &self,
        vars: &[Var],
        is_wanted: impl Fn(&Phrase) -> bool,
    ) -> (Vec<Rc<Phrase>>, Vec<Assertion>) {
        let (mut sources, mut others, mut verdicts) = (Vec::new(), Vec::new(), FxHashMap::default());
        for group in self.group_names_of(vars).iter().map(|name| &self.groups[name]) {
            for formula in group.formulas.items() {
                let is_open =
                    || formula.vars().into_iter().any(|var| matches!(self.resolve(var), Value::Alias(_)));
                let verdict = formula.source().map(|source| {
                    (source, verdicts.entry(Rc::as_ptr(source)).or_insert_with(|| (is_wanted(source), false)))
                });
                match verdict {
                    Some((source, (true, is_shown))) if !*is_shown && is_open() => {
                        sources.push(source.clone());
                        *is_shown = true;
                    }
                    Some((_, (true, _))) => {}
                    _ => others.push((group, formula)),
                }
            }
        }
        let others = others.into_iter().filter(|_| !sources.is_empty());
        let others = others.flat_map(|(group, formula)| group.with_values([formula])).collect();
        (sources, others)
    }

    fn shortened(&self, vars: &[Var], posted: Vec<Assertion>) -> Limited<Vec<Assertion>> {
        let (equations, others): (Vec<Assertion>, Vec<Assertion>) =
            posted.iter().cloned().partition(|formula| self.is_pointwise(formula));
        let mut kept = vars.to_vec();
        kept.extend(
            others
                .iter()
                .flat_map(Assertion::vars)
                .filter(|var| !vars.contains(var))
                .collect::<std::collections::BTreeSet<_>>(),
        );
        let shown_sets = |vars: &[Var]| -> Vec<Var> {
            vars.iter().copied().filter(|&var| !self.is_element(var)).collect()
        };
        let consequences = |sets: &Sets, vars: &[Var]| match vars.len() {
            0 => Ok(Some(Vec::new())),
            1..=MOST_SETS => {
                let (group, store) = sets.joined(vars)?;
                group.relations(vars, &store)?.map_or(Ok(None), |relations| canonical(&relations, vars))
            }
            _ => Ok(None),
        };
        let Some(projected) = consequences(&self.of_formulas(&equations)?, &shown_sets(&kept))? else {
            return Ok(posted);
        };
        if others.is_empty() || others.len() > MOST_FORMULAS_TO_PRUNE {
            return Ok([projected, others].concat());
        }
        let whole = [projected, others].concat();
        if let [var] = *vars
            && kept.len() > 1
            && let Some(size) = self.as_size(var, &posted)?
        {
            return Ok(vec![size]);
        }
        let mut plain = consequences(self, &shown_sets(vars))?.unwrap_or_default();
        for &var in vars.iter().filter(|&&var| self.is_element(var)) {
            plain.extend(self.domain(var)?);
        }
        if kept.len() > vars.len() {
            let mut visible = [plain.clone(), self.sizes(&shown_sets(vars))?].concat();
            visible.extend(
                whole.iter().filter(|formula| formula.vars().iter().all(|var| vars.contains(var))).cloned(),
            );
            if self.is_projection(&visible, &whole, vars, &kept)? {
                return self.without_consequences(visible);
            }
        }
        self.without_consequences([plain, whole].concat())
    }

    /// Where nothing names an element, all that can be said of one finite set is its size.
    fn as_size(&self, var: Var, posted: &[Assertion]) -> Limited<Option<Assertion>> {
        let set = SetTerm::of_var(var);
        if self.is_element(var) || posted.iter().any(|formula| formula.constants().next().is_some()) {
            return Ok(None);
        }
        let (least, greatest) =
            (self.clone().minimum(&set)?.0, self.clone().maximum(&set)?.map_or(INFINITE, |best| best.0));
        if greatest == INFINITE || greatest - least > MOST_SIZES {
            return Ok(None);
        }
        for size in least + 1..greatest {
            if !self.allows(&set.has_size(size, size))? {
                return Ok(None);
            }
        }
        Ok(Some(set.has_size(least, greatest)))
    }

    /// That an element variable is one of those that it can be.
    fn domain(&self, var: Var) -> Limited<Option<Assertion>> {
        let element = SetTerm::of_var(var);
        let [_, possible] = self.bounds(&element)?;
        let is_finite = possible.size().is_some();
        let membership = |tables: &mut Tables, element| {
            let operands =
                vec![element, tables.constant(if is_finite { possible.clone() } else { !&possible })];
            tables.atom(Predicate::Member, operands).negated_if(!is_finite)
        };
        Ok((!possible.is_universe()).then(|| element.formula(membership)))
    }

    /// The least and greatest sizes of each set, and for a few sets of their intersections and differences.
    fn sizes(&self, vars: &[Var]) -> Limited<Vec<Assertion>> {
        let mut sets: Vec<Expr> = vars.iter().flat_map(|&var| [Expr::Var(var), !Expr::Var(var)]).collect();
        for (at, &left) in vars.iter().enumerate().filter(|_| vars.len() <= 3) {
            for &right in &vars[at + 1..] {
                let regions = [(true, true), (true, false), (false, true)];
                sets.extend(
                    regions.map(|signs| {
                        Expr::and([Expr::literal(left, signs.0), Expr::literal(right, signs.1)])
                    }),
                );
                sets.push(Expr::or([left, right].map(Expr::Var)));
            }
        }
        let size = |expr| {
            let set = SetTerm { expr, tables: Tables::default() };
            let least = self.clone().minimum(&set)?.0;
            Ok(match self.clone().maximum(&set)? {
                Some((greatest, _)) => vec![set.has_size(least, greatest)],
                None => vec![set.has_size(least, INFINITE), set.has_size(INFINITE, INFINITE).negated()],
            })
        };
        Ok(sets.into_iter().take(MOST_SETS).map(size).collect::<Limited<Vec<_>>>()?.concat())
    }

    /// Whether each solution of `visible` extends to one of `whole`. No formula can count a region of
    /// the visible sets beyond the sum of all their sizes, so that many individuals a region will do.
    fn is_projection(
        &self,
        visible: &[Assertion],
        whole: &[Assertion],
        vars: &[Var],
        kept: &[Var],
    ) -> Limited<bool> {
        let singletons = |vars: &[Var]| {
            vars.iter().copied().filter(|&var| self.is_element(var)).map(singleton).collect::<Vec<_>>()
        };
        let (visible, whole) = ([visible, &singletons(vars)].concat(), [whole, &singletons(kept)].concat());
        if Regions::are_wanted(total_size(&whole))
            && Regions::is_projection((&visible, vars), (&whole, kept))?
        {
            return Ok(true);
        }
        let bound = |Size { min, max, .. }: Size| {
            if max == INFINITE { if min == INFINITE { 0 } else { min } } else { max + 1 }
        };
        let thresholds = |formulas: &[Assertion]| {
            formulas.iter().flat_map(Assertion::atoms).map(|atom| bound(atom.size())).collect::<Vec<_>>()
        };
        let counted = whole.iter().filter(|formula| !self.is_pointwise(formula)).cloned().collect::<Vec<_>>();
        let enough = 1 + thresholds(&counted)
            .into_iter()
            .fold(0, usize::saturating_add)
            .max(thresholds(&visible).into_iter().max().unwrap_or(0));
        let individuals = enough.saturating_mul(1 << vars.len().min(16));
        if individuals > MOST_INDIVIDUALS
            || whole.iter().flat_map(Assertion::atoms).any(|atom| atom.size().min == INFINITE)
        {
            return Ok(false);
        }
        let Some(sliced) = Sliced::layout(
            &[&whole[..], &visible].concat(),
            kept,
            Detail::Ample(individuals),
            &mut Store::default(),
        )?
        else {
            return Ok(false);
        };
        // Some individuals are like the bulk, so that the hidden sets can tell them apart from it.
        let spare = sliced.crowds.iter().flat_map(|crowd| {
            crowd.individuals.clone().rev().take(enough).map(|slice| [slice, crowd.bulks.start])
        });
        let alike = spare.flat_map(|slices| vars.iter().map(move |&var| (var, slices)));
        let alike =
            alike.map(|(var, slices)| !Expr::xor(slices.map(|slice| Expr::Var(sliced.bit(var, slice)))));
        let claimed = Expr::and(visible.iter().map(|formula| sliced.encode(formula)).chain(alike));
        let extended = Expr::and(whole.iter().map(|formula| sliced.encode(formula)));
        let hidden = kept[vars.len()..]
            .iter()
            .flat_map(|&var| sliced.all_bits(var))
            .map(|bit| crate::algebra::diagram::order::Order::default().level(bit));
        let holds = Budget::new(8 * PROJECTION_STEPS).attempt(|budget| {
            let projected = Diagram::of_expr(&extended, budget)?.change(
                hidden,
                crate::algebra::diagram::Change::Exists,
                budget,
            )?;
            Diagram::of_expr(&claimed, budget)?.implies(&projected, budget)
        })?;
        Ok(holds == Some(true))
    }

    /// Drops, from the last, each formula that the others imply.
    fn without_consequences(&self, mut formulas: Vec<Assertion>) -> Limited<Vec<Assertion>> {
        formulas.retain(|formula| formula.shape.value().is_none());
        for at in (0..formulas.len()).rev().take(2 * MOST_FORMULAS_TO_PRUNE) {
            let candidate = formulas.remove(at);
            if !self.of_formulas(&formulas)?.entails(&candidate)? {
                formulas.insert(at, candidate);
            }
        }
        Ok(formulas)
    }
}

/// Eliminates the hidden sets that an equation defines.
fn without_defined(mut formulas: Vec<Assertion>, is_hidden: impl Fn(Var) -> bool) -> Vec<Assertion> {
    let definition = |formula: &Assertion| {
        let atom = formula.atom(formula.shape.as_var()?);
        let defines = |side: usize| {
            let (var, value) = (atom.operands[side].as_var()?, &atom.operands[1 - side]);
            (!var.is_constant() && is_hidden(var) && !value.vars().contains(&var))
                .then(|| (var, value.clone()))
        };
        (atom.predicate == Predicate::Equal).then(|| defines(0).or_else(|| defines(1)))?
    };
    while formulas.len() <= 4 * MOST_FORMULAS_TO_PRUNE
        && let Some((at, (hidden, value))) =
            formulas.iter().enumerate().find_map(|(at, formula)| Some((at, definition(formula)?)))
    {
        let source = formulas.remove(at).tables;
        let replacement = |var, tables: &mut Tables| match var == hidden {
            true => value.substitute(|own| {
                if own.is_constant() { tables.constant(source.elements(own).clone()) } else { Expr::Var(own) }
            }),
            false => Expr::Var(var),
        };
        formulas = formulas.iter().map(|formula| formula.substitute(replacement)).collect();
    }
    formulas
}
