//! What is forced: the bounds of a set, and the values of an integer.

use super::ANSWER_STEPS;
use super::form::{Form, Scope};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::constraints::closure::Closure;
use crate::constraints::{Claim, Constraints};
use crate::limits::Limited;
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::solvers::portfolio::searches::solution_within;
use crate::values::Elements;

/// An answer tries each value of a domain up to this size.
const MOST_VALUES: i64 = 256;

impl Constraints {
    pub(in crate::constraints) fn classes(&self, set: &SetTerm, closure: &Closure) -> Vec<Elements> {
        let measured: Vec<Assertion> =
            closure.measures.iter().map(|measure| measure.formula.clone()).collect();
        self.sets.classes_among(set, &closure.sets, &measured)
    }

    /// The elements that are in the set in every solution, and those that are in some.
    pub fn bounds(&self, set: &SetTerm) -> Limited<[Elements; 2]> {
        let vars = set.expr.unknowns();
        if let Form::Solved(sets) = self.form(&vars, Scope::Asked)? {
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
