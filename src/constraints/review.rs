//! The search after a post, for the values that it forces beyond what propagation shows.

use super::ask::ANSWER_STEPS;
use super::{Consequences, Constraints, boolean_consequences};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::Limited;
use crate::solvers::portfolio::searches::solution_within;
use crate::solvers::portfolio::task::Solution;

/// A closure with sets and at most so many integers and Booleans binds all that is forced after each post.
const SMALL_CLOSURE: usize = 48;
const SMALL_MODEL: usize = 512;
/// What each search for that may take.
const POST_STEPS: usize = 1 << 16;

/// How far to search after a post.
#[derive(Clone, Copy, PartialEq)]
pub enum Review {
    /// Only if sets are near, and all is small.
    Cheap,
    /// If all is small, though no set is near.
    System,
    /// Until it is known whether there is a solution.
    Exact,
    /// As an answer deserves.
    Answer,
}

impl Constraints {
    /// Searches the closure of some variables. Returns the values that it finds to be forced; `None` if there is no solution.
    pub fn review(&mut self, vars: &[Var], review: Review) -> Limited<Option<Consequences>> {
        let nothing = Ok(Some(Vec::new()));
        if review == Review::Cheap && !self.numbers.touch_sets()
            || matches!(review, Review::Cheap | Review::System) && self.is_large(vars)
            || self.is_solved(vars)
        {
            return nothing;
        }
        if review == Review::Exact && self.is_witnessed(vars)? {
            return nothing;
        }
        let closure = self.closure(vars);
        let mut open: Vec<Var> = closure
            .integers
            .iter()
            .chain(&closure.booleans)
            .copied()
            .filter(|&var| self.integer_value(var).is_none())
            .collect();
        // A function is a set too.
        let has_sets =
            !closure.sets.is_empty() || closure.integers.iter().any(|var| self.functions.contains_key(var));
        let is_small = (has_sets || review == Review::System) && open.len() <= SMALL_CLOSURE;
        if matches!(review, Review::Cheap | Review::System) && !is_small
            || review == Review::Answer && !has_sets
        {
            return nothing;
        }
        let Some(lowered) = self.lower(&closure, &[])? else { return Ok(None) };
        let steps = if review == Review::Answer { ANSWER_STEPS } else { POST_STEPS };
        let found = match lowered.hinted(&self.numbers.hint)? {
            Some(found) => Some(Some(found)),
            None if review == Review::Exact => Some(lowered.solution(&Default::default())?),
            None => solution_within(lowered.model.clone(), steps)?,
        };
        let Some(found) = found else { return nothing };
        let Some(Solution { values, is_certain, .. }) = found else { return Ok(None) };
        self.remember(&lowered, &values);
        if is_certain && !is_small {
            self.witness(&closure, &lowered, &values);
        }
        let is_thorough = is_certain
            && (is_small && lowered.model.domains.len() <= SMALL_MODEL
                || review == Review::Answer && has_sets);
        let (mut literals, mut may_search) = (Vec::new(), is_thorough);
        while let Some(var) = open.pop() {
            let local = lowered.locals[&var];
            let value = Domain::single(values[local.index()].clone());
            let other = match lowered.model.domains[local.index()].value() {
                Some(_) => Some(None),
                None if may_search
                    && let Some(model) = lowered.model.narrowed(local, &Domain::all().without(&value)) =>
                {
                    solution_within(model, steps)?
                }
                None => None,
            };
            may_search &= other.is_some();
            let domain = match other {
                Some(None) => value,
                Some(Some(other)) if other.is_certain => {
                    open.retain(|var| {
                        other.values[lowered.locals[var].index()] == values[lowered.locals[var].index()]
                    });
                    continue;
                }
                _ => continue,
            };
            if !self.numbers.network.has(var) {
                literals.push(Expr::literal(var, domain.min() == Int::one()));
            } else if self.numbers_mut().network.declare(var, &domain).is_err() {
                return Ok(None);
            }
        }
        // What propagation in the model has shown.
        for &var in closure.integers.iter().filter(|_| !closure.sets.is_empty()) {
            if self
                .numbers_mut()
                .network
                .declare(var, &lowered.model.domains[lowered.locals[&var].index()])
                .is_err()
            {
                return Ok(None);
            }
        }
        let Some(bindings) = self.sets.booleans.post(&Expr::and(literals), None)? else { return Ok(None) };
        self.exchange(&[], boolean_consequences(bindings))
    }
}
