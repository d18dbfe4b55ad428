//! What is forced: the bounds of a set, and the values of an integer.

use super::ANSWER_STEPS;
use super::form::{Form, Scope};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::constraints::closure::Closure;
use crate::constraints::{Claim, Constraints};
use crate::limits::{Limited, Limits};
use crate::model::Literal;
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::solvers::integer::assumptions::possible;
use crate::solvers::portfolio::searches::solution_within;
use crate::values::Elements;

/// An answer tries each value of a domain up to this size.
const MOST_VALUES: i64 = 256;
/// Fewer classes of elements, or larger ones, are asked about one by one.
const FEWEST_CLASSES: usize = 32;
const ELEMENTS_PER_CLASS: usize = 8;

impl Constraints {
    pub(in crate::constraints) fn classes(&self, set: &SetTerm, closure: &Closure) -> Vec<Elements> {
        let measured: Vec<Assertion> =
            closure.measures.iter().map(|measure| measure.formula.clone()).collect();
        self.sets.classes_among(set, &closure.sets, &measured)
    }

    /// The elements that are in the set in every solution, and those that are in some.
    pub fn bounds(&self, set: &SetTerm) -> Limited<[Elements; 2]> {
        let vars = set.expr.unknowns();
        if let Some(var) = set.expr.as_var().filter(|var| !var.is_constant())
            && let Some(bounds) = self.backbone(var)?
        {
            return Ok(bounds);
        } else if let Form::Solved(sets) = self.form(&vars, Scope::Asked)? {
            return sets.bounds(set);
        }
        let (closure, mut sure, mut possible) = (self.closure(&vars), Vec::new(), Vec::new());
        // Arithmetic tells the integers of a class apart.
        let has_integers = closure.sets.iter().any(|var| self.numbers.elements.contains(var));
        let parts = |class: Elements| {
            if has_integers && class.size().is_some() {
                class.iter().map(|element| Elements::of([element])).collect()
            } else {
                vec![class]
            }
        };
        for class in self.classes(set, &closure).into_iter().flat_map(parts) {
            if self.allows(&[Claim::Set(set.meets(&class, true))])? {
                sure.extend((!self.allows(&[Claim::Set(set.meets(&class, false))])?).then(|| class.clone()));
                possible.push(class);
            }
        }
        Ok([Elements::union(&sure), Elements::union(&possible)])
    }

    /// The bounds of a variable with many elements that differ, from one solver, unless that finds them hard.
    fn backbone(&self, var: Var) -> Limited<Option<[Elements; 2]>> {
        if self.sets.is_element(var) || self.sets.has_only_equations(var) && !self.numbers.touch_sets() {
            return Ok(None);
        }
        let closure = self.closure(&[var]);
        let classes = self.classes(&SetTerm::of_var(var), &closure);
        let named = classes.iter().filter_map(Elements::size).fold(0, usize::saturating_add);
        if classes.len() < FEWEST_CLASSES
            || named > ELEMENTS_PER_CLASS * classes.len()
            || self.is_unbounded(var)?
        {
            return Ok(None);
        }
        let Some(lowered) = self.lower(&closure, &[var])? else { return Ok(None) };
        let Some(bits) = lowered.telling.get(&var) else { return Ok(None) };
        let literals = Vec::from_iter(
            [true, false]
                .into_iter()
                .flat_map(|value| bits.iter().map(move |bit| Literal { var: bit.1, value })),
        );
        let Some(is_possible) = possible(&lowered.model, &literals, Limits::current())? else {
            return Ok(None);
        };
        let (may_have, may_lack) = is_possible.split_at(bits.len());
        let allowed = || (0..bits.len()).filter(|&at| may_have[at]);
        let sure = Elements::union(allowed().filter(|&at| !may_lack[at]).map(|at| &bits[at].0));
        Ok(Some([sure, Elements::union(allowed().map(|at| &bits[at].0))]))
    }

    /// Whether a set or element variable has infinitely many values.
    pub fn is_unbounded(&self, var: Var) -> Limited<bool> {
        if !self.sets.is_unbounded(var)? {
            return Ok(false);
        }
        if let Form::Solved(sets) = self.form(&[var], Scope::Asked)? {
            return sets.is_unbounded(var);
        }
        let set = SetTerm::of_var(var);
        let rest = self.classes(&set, &self.closure(&[var])).swap_remove(0);
        self.allows(&[true, false].map(|inside| Claim::Set(set.meets(&rest, inside))))
    }

    /// The values that an integer has in some solution, if they are few and short searches tell.
    pub fn values(&self, var: Var) -> Limited<Option<Domain>> {
        let Some(lowered) = self.lower(&self.closure(&[var]), &[])? else { return Ok(None) };
        let local = lowered.locals[&var];
        let (mut untried, mut found) = (lowered.model.domains[local.index()].clone(), Vec::new());
        if untried.size() > MOST_VALUES.into() {
            return Ok(None);
        }
        while let Some(model) = lowered.model.narrowed(local, &untried) {
            match solution_within(model, ANSWER_STEPS)? {
                Some(None) => break,
                Some(Some(solution)) if solution.is_certain => {
                    found.push(solution.values[local.index()].clone());
                    untried = untried.without(&Domain::single(solution.values[local.index()].clone()));
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(Domain::of_values(found)))
    }

    /// Whether an integer has infinitely many values.
    pub fn is_unbounded_integer(&self, var: Var) -> Limited<bool> {
        let lowered = self.lower(&self.closure(&[var]), &[var])?;
        Ok(lowered.map_or(Ok(None), |mut lowered| lowered.confine(&[var]))?.is_some())
    }
}
