//! The exact questions about variables that integers have a say in.

use super::closure::Closure;
use super::{Claim, Consequences, Constraints, Forced, boolean_consequences};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::limits::Limited;
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::solvers::searches::{Least, Minimising, certainly, minimum, solution_within};
use crate::solvers::task::{Plan, Solution};
use crate::values::Elements;
use dashu_int::UBig;
use std::time::Instant;

/// A closure with sets and at most so many integers and Booleans binds all that is forced after each post.
const SMALL_CLOSURE: usize = 48;
const SMALL_MODEL: usize = 512;
/// What each search for that may take, and what one for an answer may.
const POST_STEPS: usize = 1 << 16;
const ANSWER_STEPS: usize = 1 << 20;
/// An answer tries each value of a domain up to this size.
const MOST_VALUES: i64 = 256;

/// How far to search after a post.
#[derive(Clone, Copy, PartialEq)]
pub enum Review {
    /// Only if sets are near, and all is small.
    Cheap,
    /// Until it is known whether there is a solution.
    Exact,
    /// As an answer deserves.
    Answer,
}

/// The best value of an integer, which may be infinite, and whether it is proved to be.
pub type Optimum = (Int, bool);

impl Constraints {
    /// Searches the closure of some variables. Returns the values that it finds to be forced; `None` if there is no solution.
    pub fn review(&mut self, vars: &[Var], review: Review) -> Limited<Option<Consequences>> {
        let nothing = Ok(Some(Vec::new()));
        if review == Review::Cheap && !self.numbers.touch_sets() || !self.is_mixed(vars) {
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
        let is_small = !closure.sets.is_empty() && open.len() <= SMALL_CLOSURE;
        if review == Review::Cheap && !is_small || review == Review::Answer && closure.sets.is_empty() {
            return nothing;
        }
        let Some(joint) = self.joint(&closure, &[])? else { return Ok(None) };
        let steps = if review == Review::Answer { ANSWER_STEPS } else { POST_STEPS };
        let found = match joint.hinted(&self.numbers.hint)? {
            Some(found) => Some(Some(found)),
            None if review == Review::Exact => Some(joint.solution(&Default::default())?),
            None => solution_within(joint.model.clone(), steps)?,
        };
        let Some(found) = found else { return nothing };
        let Some(Solution { values, is_certain, .. }) = found else { return Ok(None) };
        self.remember(&joint, &values);
        let is_thorough = is_certain
            && (is_small && joint.model.domains.len() <= SMALL_MODEL
                || review == Review::Answer && !closure.sets.is_empty());
        let (mut literals, mut may_search) = (Vec::new(), is_thorough);
        while let Some(var) = open.pop() {
            let local = joint.locals[&var];
            let value = Domain::single(values[local.index()].clone());
            let other = match joint.model.domains[local.index()].value() {
                Some(_) => Some(None),
                None if may_search
                    && let Some(model) = joint.model.narrowed(local, &Domain::all().without(&value)) =>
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
                        other.values[joint.locals[var].index()] == values[joint.locals[var].index()]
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
                .declare(var, &joint.model.domains[joint.locals[&var].index()])
                .is_err()
            {
                return Ok(None);
            }
        }
        let Some(bindings) = self.sets.booleans.post(&Expr::and(literals), None)? else { return Ok(None) };
        self.exchange(&[], boolean_consequences(bindings))
    }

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
        let Some(joint) = self.joint(&self.closure(vars), &[])? else { return Ok(false) };
        Ok(joint.hinted(&self.numbers.hint)?.is_some()
            || !matches!(solution_within(joint.model, ANSWER_STEPS)?, Some(None)))
    }

    pub fn is_solvable(&self, vars: &[Var]) -> Limited<bool> {
        Ok(certainly(self.solution_of(vars)?)?.is_some())
    }

    /// A solution of all that some variables are tied to, which need not be certain.
    pub fn solution_of(&self, vars: &[Var]) -> Limited<Option<Solution>> {
        self.joint(&self.closure(vars), &[])?.map_or(Ok(None), |joint| joint.solution(&self.numbers.hint))
    }

    /// How many solutions some variables have, each of which has finitely many values.
    pub fn count(&self, vars: &[Var]) -> Limited<UBig> {
        let Some(mut joint) = self.joint(&self.closure(vars), vars)? else { return Ok(UBig::ZERO) };
        joint.confine(vars)?;
        let plan = joint.plan(vars);
        crate::solvers::counting::count(joint.model, plan)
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
        let Some(mut joint) = self.joint(&self.closure(&vars), &vars)? else { return Ok(None) };
        let (plan, sign) =
            (Plan { vars: joint.plan(&plan.vars), ..plan }, Int::from(if is_greatest { -1 } else { 1 }));
        let objective = if is_greatest {
            joint.model.define(Sum::var(joint.locals[&var]).times(sign.clone()))
        } else {
            joint.locals[&var]
        };
        let known = joint.hinted(&self.numbers.hint)?;
        Ok(
            match minimum(
                joint.model.clone(),
                Minimising { objective, plan, known, deadline, is_negated: is_greatest },
            )? {
                Least::Unsolvable => None,
                Least::Unbounded => Some((sign * Int::Inf, true)),
                Least::At(best, is_proved) => {
                    let values = certainly(Some(best))?.unwrap_or_default();
                    self.remember(&joint, &values);
                    Some((sign * values[objective.index()].clone(), is_proved))
                }
            },
        )
    }

    /// The values that an integer has in some solution, if they are few and short searches tell.
    pub fn values(&self, var: Var) -> Limited<Option<Domain>> {
        let Some(joint) = self.joint(&self.closure(&[var]), &[])? else { return Ok(None) };
        let local = joint.locals[&var];
        let (mut untried, mut found) = (joint.model.domains[local.index()].clone(), Vec::new());
        if untried.size() > MOST_VALUES.into() {
            return Ok(None);
        }
        while let Some(model) = joint.model.narrowed(local, &untried) {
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
