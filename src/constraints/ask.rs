//! The exact questions about variables that integers have a say in.

use super::closure::Closure;
use super::{Claim, Constraints, Forced};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::numbers::linear::Sum;
use crate::limits::Limited;
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::solvers::searches::{Least, Minimising, certainly, minimum, solution_within};
use crate::solvers::task::{Plan, Solution};
use crate::values::Elements;
use dashu_int::UBig;
use std::time::Instant;

/// What a search for an answer may take.
pub(super) const ANSWER_STEPS: usize = 1 << 20;
/// An answer tries each value of a domain up to this size.
const MOST_VALUES: i64 = 256;

/// The best value of an integer, which may be infinite, and whether it is proved to be.
pub type Optimum = (Int, bool);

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
        if let [Claim::Set(formula)] = constraints
            && !self.is_mixed(&vars)
        {
            return self.sets.allows(formula);
        }
        // Values that the constraints give cut the closure apart.
        let vars = self.closure(&vars).vars().into_iter().chain(vars).collect::<Vec<_>>();
        self.with(constraints)?.map_or(Ok(false), |assumed| assumed.is_solvable(&vars))
    }

    /// False if a short search finds that there is no solution.
    pub fn may_be_solvable(&self, vars: &[Var]) -> Limited<bool> {
        let Some(lowered) = self.lower(&self.closure(vars), &[])? else { return Ok(false) };
        Ok(lowered.hinted(&self.numbers.hint)?.is_some()
            || !matches!(solution_within(lowered.model, ANSWER_STEPS)?, Some(None)))
    }

    pub fn is_solvable(&self, vars: &[Var]) -> Limited<bool> {
        Ok(certainly(self.solution_of(vars)?)?.is_some())
    }

    /// A solution of all that some variables are tied to, which need not be certain.
    pub fn solution_of(&self, vars: &[Var]) -> Limited<Option<Solution>> {
        self.lower(&self.closure(vars), &[])?.map_or(Ok(None), |lowered| lowered.solution(&self.numbers.hint))
    }

    /// How many solutions some variables have, each of which has finitely many values.
    pub fn count(&self, vars: &[Var]) -> Limited<UBig> {
        let Some(mut lowered) = self.lower(&self.closure(vars), vars)? else { return Ok(UBig::ZERO) };
        lowered.confine(vars)?;
        let plan = lowered.plan(vars);
        crate::solvers::counting::count(lowered.model, plan)
    }

    pub(super) fn classes(&self, set: &SetTerm, closure: &Closure) -> Vec<Elements> {
        let measured: Vec<Assertion> =
            closure.measures.iter().map(|measure| measure.emptiness.clone()).collect();
        self.sets.classes_among(set, &closure.sets, &measured)
    }

    /// The elements that are in the set in every solution, and those that are in some.
    pub fn bounds(&self, set: &SetTerm) -> Limited<[Elements; 2]> {
        let vars = set.expr.unknowns();
        if !self.is_mixed(&vars) {
            return self.sets.bounds(set);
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
        if !self.is_mixed(&[var]) {
            return Ok(true);
        }
        let set = SetTerm::of_var(var);
        let rest = self.classes(&set, &self.closure(&[var])).swap_remove(0);
        self.allows(&[true, false].map(|inside| Claim::Set(set.meets(&rest, inside))))
    }

    /// The least or greatest value of an integer, if there is a solution. The plan is advice for the search.
    pub fn optimum(
        &mut self,
        var: Var,
        is_greatest: bool,
        plan: Plan,
        deadline: Option<Instant>,
    ) -> Limited<Option<Optimum>> {
        let vars = [&plan.vars[..], &[var]].concat();
        let Some(mut lowered) = self.lower(&self.closure(&vars), &vars)? else { return Ok(None) };
        let (plan, sign) =
            (Plan { vars: lowered.plan(&plan.vars), ..plan }, Int::from(if is_greatest { -1 } else { 1 }));
        let objective = if is_greatest {
            lowered.model.define(Sum::var(lowered.locals[&var]).times(sign.clone()))
        } else {
            lowered.locals[&var]
        };
        let known = lowered.hinted(&self.numbers.hint)?;
        Ok(
            match minimum(
                lowered.model.clone(),
                Minimising { objective, plan, known, deadline, is_negated: is_greatest },
            )? {
                Least::Unsolvable => None,
                Least::Unbounded => Some((sign * Int::Inf, true)),
                Least::At(best, is_proved) => {
                    let values = certainly(Some(best))?.unwrap_or_default();
                    self.remember(&lowered, &values);
                    Some((sign * values[objective.index()].clone(), is_proved))
                }
            },
        )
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

    /// A variable's value, or the open variable that it equals.
    pub fn resolve(&self, var: Var) -> Forced {
        match self.integer_value(var) {
            Some(value) => Forced::Integer(value),
            None => Forced::Set(self.sets.resolve(self.numbers.network.resolve(var))),
        }
    }
}
