//! The method of exact integer programming, for few variables with wide or infinite domains. It solves the
//! rows that are known to hold, and decides anything else only when a solution breaks it.

pub mod growth;
mod polyhedron;

use super::propagation::cycles::inequalities;
use super::propagation::space::{Space, Unbounded};
use super::simplex::{self, Band, Interval, exact};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{self, Relation, Sum};
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::limits::{Limited, Limits};
use crate::model::Constraint;
use crate::model::Linear;
use crate::model::Model;
use crate::model::domains::Domains;
use crate::solvers::portfolio::questions::Method;
use crate::solvers::portfolio::race::{Rival, Turn};
use crate::solvers::portfolio::task::{Solution, Task};
use dashu_int::IBig;
use polyhedron::HalfSpace;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const PROGRAM: &str = "an integer program";
/// The steps for the variables that a search cannot try, since they have infinitely many values.
pub const COMPLETION_STEPS: usize = 1 << 22;
/// Up to this many unknowns, the simplex method on machine integers only gets a short first try.
const FEW_UNKNOWNS: usize = 64;
const TRIAL_STEPS: usize = 1 << 18;
/// It enters the race for at most so many variables, of which one has more than so many values.
const MOST_VARIABLES: usize = 2000;
const NARROW: i64 = 16;

pub struct Exact;

impl Method for Exact {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let (task, domains) = (task.clone(), &task.model.domains);
        let is_wide = |var: &Var| Some(*var) != task.objective && domains[var.index()].size() > NARROW.into();
        let is_suited = domains.len() <= MOST_VARIABLES
            && task.model.vars().any(|var| is_wide(&var))
            && task.model.constraints.iter().all(Constraint::is_linear);
        if !is_suited || task.objective.is_none() && !task.plan.vars.is_empty() {
            return None;
        }
        Some(Box::new(move |steps| {
            let (mut budget, has_objective) = (task.context.budget(steps, PROGRAM), task.objective.is_some());
            let answer = budget.attempt(|budget| {
                if has_objective { bisect(&task, budget).map(|()| None) } else { solve(&task.model, budget) }
            })?;
            Ok(Turn::from(answer))
        }))
    }
}

fn bisect(task: &Task, budget: &mut Budget) -> Budgeted<()> {
    while let Some(objective) = task.objective.filter(|_| !task.is_proved()) {
        let lower_bound = task.shared.borrow().lower_bound.clone();
        let probe =
            task.upper_bound().map_or(Int::Sup, |best| (lower_bound + best.previous()).floor_div(2.into()));
        match task
            .model
            .narrowed(objective, &Domain::range(Int::Inf, probe.clone()))
            .map_or(Ok(None), |model| solve(&model, budget))?
        {
            Some(solution) => task.offer(solution),
            None if probe == Int::Sup => break,
            None => task.raise_lower_bound(probe.next()),
        }
    }
    Ok(())
}

/// Values for the variables that are left with infinitely many. If that takes more than the steps, a linear model gives
/// up and doubles them, and for any other the result is not certain.
pub fn complete(
    model: &Model,
    domains: Vec<Domain>,
    steps: &mut usize,
    limits: Limits,
) -> Budgeted<Option<Solution>> {
    let uncertain =
        Solution { values: domains.iter().map(nearest_zero).collect(), is_unique: false, is_certain: false };
    let model = Model { domains, constraints: model.constraints.clone() };
    if model.holds(&uncertain.values) {
        return Ok(Some(Solution::certain(uncertain.values)));
    }
    let is_open = |var: Var| model.domains[var.index()].value().is_none();
    let is_decidable =
        model.constraints.iter().all(|own| own.is_linear() || !own.vars().into_iter().any(is_open));
    match limits.budget(*steps, PROGRAM).attempt(|budget| solve(&model, budget))? {
        None if is_decidable => {
            *steps = steps.saturating_mul(2);
            Err(GaveUp::Budget)
        }
        found => Ok(found.unwrap_or(Some(uncertain))),
    }
}

fn solve(model: &Model, budget: &mut Budget) -> Budgeted<Option<Solution>> {
    let mut cases = vec![model.clone()];
    while let Some(mut case) = cases.pop() {
        budget.spend(32 * (case.domains.len() + case.constraints.len()))?;
        let mut space = Unbounded::new(&case);
        if !space.propagate(budget)? {
            continue;
        }
        case.domains = case.vars().map(|var| space.domains().domain(var)).collect();
        let sums = case.constraints.iter().flat_map(|constraint| inequalities(constraint, space.domains()));
        let Some(values) = point(sums.collect(), &case.domains, budget)? else { continue };
        let value = |var: Var| values[var.index()].clone();
        let at = |var: Var| Sum::var(var).minus(Sum::constant(value(var)));
        let is_open = |var: &Var| case.domains[var.index()].value().is_none();
        // A sum that is 0 at this point, and that the next cases keep below 0, above 0 or at 0.
        let (sum, may_stay) = match case.constraints.iter().find(|constraint| !constraint.holds(&value)) {
            _ if let Some(var) =
                case.vars().find(|&var| !case.domains[var.index()].contains(&value(var))) =>
            {
                (at(var), false)
            }
            None => return Ok(Some(Solution::certain(values.into()))),
            Some(Constraint::Linear(Linear(row, condition)))
                if !condition.literal().is_some_and(|literal| is_open(&literal.var)) =>
            {
                (row.sum.clone(), false)
            }
            Some(broken) => {
                let narrowest = broken
                    .vars()
                    .into_iter()
                    .filter(is_open)
                    .min_by_key(|var| case.domains[var.index()].size());
                let Some(var) = narrowest else { continue };
                (at(var), true)
            }
        };
        let one = Sum::constant(Int::one());
        let sides = [sum.clone().plus(one.clone()), one.minus(sum.clone())]
            .map(|side| linear::Row::new(side, Relation::AtMost));
        for row in sides.into_iter().chain(may_stay.then(|| linear::Row::new(sum, Relation::Equal))) {
            cases.push(case.clone());
            cases.iter_mut().last().into_iter().for_each(|next| next.require(row.clone()));
        }
    }
    Ok(None)
}

/// The sums and the bounds of their variables as half spaces, and the variables that those have.
fn half_spaces(sums: &[Sum], domains: &[Domain], limits: Limits) -> Budgeted<(Vec<HalfSpace>, Vec<Var>)> {
    let vars: BTreeSet<Var> = sums.iter().flat_map(|sum| &sum.terms).map(|term| term.1).collect();
    let vars: Vec<Var> = vars.into_iter().collect();
    limits.reserve(256 * vars.len() * (sums.len() + 2 * vars.len()), PROGRAM)?;
    let bounds = vars.iter().flat_map(|&var| {
        let domain = &domains[var.index()];
        [Sum::constant(domain.min()).minus(Sum::var(var)), Sum::var(var).minus(Sum::constant(domain.max()))]
    });
    let half_space = |sum: Sum| {
        let mut factors = vec![IBig::ZERO; vars.len()];
        let Sum { terms, constant } =
            sum.constant.is_finite().then(|| linear::Row::new(sum, Relation::AtMost).sum)?;
        for (factor, var) in terms {
            factors[vars.partition_point(|&other| other < var)] = factor.to_big()?;
        }
        Some(HalfSpace { factors, limit: -constant.to_big()? })
    };
    Ok((sums.iter().cloned().chain(bounds).filter_map(half_space).collect(), vars))
}

/// Whether a solution leads on to others in which a variable falls without end. Each constraint keeps the case that
/// it is in, so if all are linear and the variable has no least value, some solution does.
pub fn falls_forever(model: &Model, values: &[Int], falling: Var) -> Limited<bool> {
    let is_free = |term: &(Int, Var)| !model.domains[term.1.index()].is_finite();
    let kept = model.constraints.iter().flat_map(|own| own.course(&|var| values[var.index()].clone()));
    let free =
        |sum: Sum| Sum { terms: sum.terms.into_iter().filter(is_free).collect(), constant: Int::zero() };
    let sums: Vec<Sum> =
        kept.chain([Sum::var(falling)]).map(free).filter(|sum| !sum.terms.is_empty()).collect();
    Budget::unlimited(|budget| {
        let (rows, vars) = half_spaces(&sums, &model.domains, budget.limits())?;
        Ok(polyhedron::ray(&rows, vars.iter().map(|&var| IBig::from(var == falling)).collect(), budget)?
            .is_some())
    })
}

/// Integers within the bounds of the domains at which all the sums are at most 0.
fn point(sums: Vec<Sum>, domains: &[Domain], budget: &mut Budget) -> Budgeted<Option<Vec<Int>>> {
    let vars: BTreeSet<Var> = sums.iter().flat_map(|sum| &sum.terms).map(|term| term.1).collect();
    let is_bounded = vars.iter().all(|var| domains[var.index()].magnitude().bits() < 70);
    let steps = if vars.len() <= FEW_UNKNOWNS && !is_bounded { TRIAL_STEPS } else { usize::MAX };
    let mut trial = budget.sibling(steps.min(budget.left()));
    let found = trial.attempt(|budget| machine_point(sums.iter().cloned(), domains, budget))?;
    budget.spend(trial.spent)?;
    // Machine integers do not reach all solutions. But if each row has at most two unknowns, with factors of 1 or -1,
    // some solution is no greater than the sum of the constants.
    let is_small = |number: Int| !number.is_finite() || number.bits() <= 40;
    let is_difference = |sum: &Sum| {
        is_small(sum.constant.clone())
            && sum.terms.len() <= 2
            && sum.terms.iter().all(|term| term.0.bits() <= 1)
    };
    let has_small_ends =
        |var: &Var| is_small(domains[var.index()].min()) && is_small(domains[var.index()].max());
    match found {
        Some(None) if is_bounded || sums.iter().all(is_difference) && vars.iter().all(has_small_ends) => {
            return Ok(None);
        }
        Some(Some(values)) => return Ok(Some(values)),
        _ => {}
    }
    let (rows, vars) = half_spaces(&sums, domains, budget.limits())?;
    Ok(polyhedron::integer_point(&rows, vars.len(), budget)?.map(|found| {
        let mut values: Vec<Int> = domains.iter().map(nearest_zero).collect();
        vars.into_iter().zip(found).for_each(|(var, value)| values[var.index()] = value.into());
        values
    }))
}

fn nearest_zero(domain: &Domain) -> Int {
    Int::zero().clamp(domain.min(), domain.max())
}

/// Like [`point`], below 2^80. It gives up if a number overflows.
fn machine_point(
    sums: impl Iterator<Item = Sum>,
    domains: &[Domain],
    budget: &mut Budget,
) -> Budgeted<Option<Vec<Int>>> {
    let end = |int: Int| {
        exact(match int {
            Int::Inf => Some(Interval::ANY.min),
            Int::Sup => Some(Interval::ANY.max),
            _ => int.to_big().filter(|_| int.bits() < 70).and_then(|big| big.try_into().ok()),
        })
    };
    // The two halves of an equation become one row, which the simplex tests over the integers.
    let (mut rows, mut columns) =
        (BTreeMap::<Vec<(i64, usize)>, Interval>::new(), BTreeMap::<Var, usize>::new());
    for sum in sums.map(|sum| linear::Row::new(sum, Relation::AtMost).sum) {
        let is_flipped = sum.terms.first().is_some_and(|term| term.0 < Int::zero());
        let Sum { terms, constant } = if is_flipped { sum.times(-Int::one()) } else { sum };
        let mut term = |(factor, var): &(Int, Var)| {
            let next = columns.len();
            exact(factor.small()).map(|factor| (factor, *columns.entry(*var).or_insert(next)))
        };
        let bounds = rows
            .entry(terms.iter().map(&mut term).collect::<Budgeted<_>>()?)
            .or_insert(Interval { min: Interval::ANY.min << 30, max: Interval::ANY.max << 30 });
        if is_flipped {
            bounds.min = bounds.min.max(end(-constant)?)
        } else {
            bounds.max = bounds.max.min(end(-constant)?)
        }
    }
    let mut bounds = vec![Interval::ANY; columns.len()];
    for (var, &column) in &columns {
        bounds[column] =
            Interval { min: end(domains[var.index()].min())?, max: end(domains[var.index()].max())? };
    }
    let rows: Vec<Band> = rows.into_iter().map(|(terms, bounds)| Band { terms, bounds }).collect();
    let Some(found) = simplex::solve(&rows, &bounds, budget)? else { return Ok(None) };
    let value = |(at, domain): (usize, &Domain)| {
        columns
            .get(&Var::unknown(at))
            .map_or_else(|| nearest_zero(domain), |&column| IBig::from(found[column]).into())
    };
    Ok(Some(domains.iter().enumerate().map(value).collect()))
}
