//! The door for questions. Each is exact, and each goes to the solved form or to a model as [`form`] decides.
//!
//! This file asks whether there is a solution.

pub mod best;
pub mod chances;
pub mod clash;
mod count;
mod forced;
mod form;
pub mod list;
pub mod steps;
pub mod witness;

use super::{Claim, Constraints, Forced};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::sets::assertion::Assertion;
use crate::solvers::portfolio::searches::{certainly, solution_within};
use crate::solvers::portfolio::task::Solution;
use form::{Form, Scope};
use rustc_hash::FxHashSet;

/// What a search for an answer may take.
pub(super) const ANSWER_STEPS: usize = 1 << 20;

impl Constraints {
    /// The constraints with more, unless propagation refutes those. They are fit for questions only.
    pub fn with(&self, constraints: &[Claim]) -> Limited<Option<Constraints>> {
        let mut assumed = self.clone();
        for constraint in constraints {
            if assumed.propagate(constraint)?.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(assumed))
    }

    /// Whether some solution has the constraints hold.
    pub fn allows(&self, constraints: &[Claim]) -> Limited<bool> {
        let vars: Vec<Var> = constraints.iter().flat_map(Claim::vars).collect();
        match constraints {
            [Claim::Set(formula)] if let Form::Solved(sets) = self.form(&vars, Scope::Asked)? => {
                return sets.allows(formula);
            }
            [Claim::Boolean(expr, _)] if let Form::Solved(sets) = self.form(&vars, Scope::Asked)? => {
                return Ok(sets.booleans.assuming(expr)?.is_some());
            }
            _ => {}
        }
        // Values that the constraints give cut the closure apart.
        let vars = self.closure(&vars).vars().into_iter().chain(vars).collect::<Vec<_>>();
        self.with(constraints)?.map_or(Ok(false), |assumed| assumed.is_solvable(&vars))
    }

    /// Whether a formula on sets holds in every solution.
    pub fn entails(&self, formula: &Assertion) -> Limited<bool> {
        match self.form(&formula.vars(), Scope::Asked)? {
            Form::Solved(sets) => sets.entails(formula),
            Form::Model => Ok(!self.allows(&[Claim::Set(formula.negated())])?),
        }
    }

    /// Whether a Boolean expression is true in every solution.
    pub fn is_always(&self, expr: &Expr) -> Limited<bool> {
        match self.form(&expr.unknowns(), Scope::Asked)? {
            Form::Solved(sets) => sets.booleans.entails(expr),
            Form::Model => Ok(!self.allows(&[Claim::Boolean(!expr.clone(), None)])?),
        }
    }

    /// False if a short search finds that there is no solution.
    pub fn may_be_solvable(&self, vars: &[Var]) -> Limited<bool> {
        if self.is_solved(vars) {
            return Ok(true);
        }
        let Some(lowered) = self.lower(&self.closure(vars), &[])? else { return Ok(false) };
        Ok(lowered.hinted(&self.numbers.hint)?.is_some()
            || !matches!(solution_within(lowered.model, ANSWER_STEPS)?, Some(None)))
    }

    pub fn is_solvable(&self, vars: &[Var]) -> Limited<bool> {
        Ok(certainly(self.solution_of(vars)?)?.is_some())
    }

    /// Whether it is proved that there is no solution.
    pub fn is_refuted(&self, vars: &[Var]) -> Limited<bool> {
        Ok(!self.is_solved(vars) && self.solution_of(vars)?.is_none())
    }

    /// Whether the integers that some variables are not tied to are proved to have no solution. A post on integers makes no
    /// search, so that may have gone unnoticed. Each post is looked at once.
    pub fn is_refuted_apart_from(&mut self, vars: &[Var]) -> Limited<bool> {
        let checked = std::mem::replace(&mut self.unrefuted_posts, self.history.len());
        let network = &self.numbers.network;
        if network.is_empty() {
            return Ok(false);
        }
        let mut seen = FxHashSet::from_iter(self.closure(vars).vars());
        let posts = self.history.newest(self.history.len() - checked);
        for var in posts.into_iter().flat_map(|entry| entry.posted.vars()).filter(|&var| network.has(var)) {
            let rules =
                if seen.contains(&var) { Vec::new() } else { network.constraints_on(network.resolve(var)) };
            let mut near = Vec::from_iter(rules.iter().flat_map(|rule| rule.1.constraint.vars()));
            near.retain(|var| !seen.contains(var) && self.integer_value(*var).is_none());
            seen.extend(self.closure(&near).vars().into_iter().chain([var]));
            if !near.is_empty() && self.is_refuted(&near)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A solution of all that some variables are tied to, which need not be certain.
    pub fn solution_of(&self, vars: &[Var]) -> Limited<Option<Solution>> {
        self.lower(&self.closure(vars), &[])?.map_or(Ok(None), |lowered| lowered.solution(&self.numbers.hint))
    }

    /// A variable's value, or the open variable that it equals.
    pub fn resolve(&self, var: Var) -> Forced {
        match self.integer_value(var) {
            Some(value) => Forced::Integer(value),
            None => Forced::Set(self.sets.resolve(self.numbers.network.resolve(var))),
        }
    }
}
