//! The method of exact integer programming, for few variables with wide or infinite domains. It solves the
//! rows that are known to hold, and decides anything else only when a solution breaks it.

use super::propagation::cycles::inequalities;
use super::propagation::space::{Space, Unbounded};
use super::questions::Method;
use super::race::{Rival, Turn};
use super::simplex::{self, Bounds, Row, exact};
use super::task::{Solution, Task};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{self, Relation, Sum};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use crate::model::Constraint;
use crate::model::Linear;
use crate::model::Model;
use crate::model::domains::Domains;
use dashu_int::IBig;
use std::collections::BTreeMap;
use std::rc::Rc;

const PROGRAM: &str = "an integer program";
/// The steps for the variables that a search cannot try, since they have infinitely many values.
const COMPLETION_STEPS: usize = 1 << 22;
/// It enters the race for at most so many variables, of which one has more than so many values.
const MOST_VARIABLES: usize = 2000;
const NARROW: i64 = 16;

pub struct Exact;

impl Method for Exact {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let (task, domains) = (task.clone(), &task.model.domains);
        let is_wide = |var: &Var| Some(*var) != task.objective && domains[var.index()].size() > NARROW.into();
        let is_linear = |constraint: &Constraint| {
            matches!(constraint, Constraint::Linear(_) | Constraint::Member(_) | Constraint::Clause(_))
        };
        let is_suited = domains.len() <= MOST_VARIABLES
            && task.model.vars().any(|var| is_wide(&var))
            && task.model.constraints.iter().all(is_linear);
        if !is_suited || task.objective.is_none() && !task.plan.vars.is_empty() {
            return None;
        }
        Some(Box::new(move |steps| {
            let (mut budget, has_objective) =
                (Budget::new(steps).spent_on(PROGRAM), task.objective.is_some());
            let answer = budget.attempt(|budget| {
                if has_objective { bisect(&task, budget).map(|()| None) } else { solve(&task.model, budget) }
            })?;
            Ok(Turn::from(answer))
        }))
    }
}

fn bisect(task: &Task, budget: &mut Budget) -> Budgeted<()> {
    while let Some(objective) = task.objective.filter(|_| !task.is_proved()) {
        let floor = task.shared.borrow().floor.clone();
        let probe = task.ceiling().map_or(Int::Sup, |best| (floor + best.previous()).floor_div(2.into()));
        match task
            .model
            .narrowed(objective, &Domain::range(Int::Inf, probe.clone()))
            .map_or(Ok(None), |model| solve(&model, budget))?
        {
            Some(solution) => task.offer(solution),
            None if probe == Int::Sup => break,
            None => task.raise_floor(probe.next()),
        }
    }
    Ok(())
}

/// Values for the variables that are left with infinitely many. If that is too much work, the result is not certain.
pub fn complete(model: &Model, domains: Vec<Domain>) -> Limited<Option<Solution>> {
    let nearest = |domain: &Domain| Int::zero().clamp(domain.min(), domain.max());
    let uncertain =
        Solution { values: domains.iter().map(nearest).collect(), is_unique: false, is_certain: false };
    let model = Model { domains, constraints: model.constraints.clone() };
    if model.holds(&uncertain.values) {
        return Ok(Some(Solution::certain(uncertain.values)));
    }
    Ok(Budget::new(COMPLETION_STEPS)
        .spent_on(PROGRAM)
        .attempt(|budget| solve(&model, budget))?
        .unwrap_or(Some(uncertain)))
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
        let Some(values) = point(sums, &case.domains, budget)? else { continue };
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

/// Integers within the bounds of the domains at which all the sums are at most 0.
fn point(
    sums: impl Iterator<Item = Sum>,
    domains: &[Domain],
    budget: &mut Budget,
) -> Budgeted<Option<Vec<Int>>> {
    let end = |int: Int| {
        exact(match int {
            Int::Inf => Some(Bounds::ANY.min),
            Int::Sup => Some(Bounds::ANY.max),
            _ => int.to_big().filter(|_| int.bits() < 70).and_then(|big| big.try_into().ok()),
        })
    };
    // The two halves of an equation become one row, which the simplex tests over the integers.
    let (mut rows, mut columns) =
        (BTreeMap::<Vec<(i64, usize)>, Bounds>::new(), BTreeMap::<Var, usize>::new());
    for sum in sums.map(|sum| linear::Row::new(sum, Relation::AtMost).sum) {
        let is_flipped = sum.terms.first().is_some_and(|term| term.0 < Int::zero());
        let Sum { terms, constant } = if is_flipped { sum.times(-Int::one()) } else { sum };
        let mut term = |(factor, var): &(Int, Var)| {
            let next = columns.len();
            exact(factor.small()).map(|factor| (factor, *columns.entry(*var).or_insert(next)))
        };
        let bounds = rows
            .entry(terms.iter().map(&mut term).collect::<Budgeted<_>>()?)
            .or_insert(Bounds { min: Bounds::ANY.min << 30, max: Bounds::ANY.max << 30 });
        if is_flipped {
            bounds.min = bounds.min.max(end(-constant)?)
        } else {
            bounds.max = bounds.max.min(end(-constant)?)
        }
    }
    let mut bounds = vec![Bounds::ANY; columns.len()];
    for (var, &column) in &columns {
        bounds[column] =
            Bounds { min: end(domains[var.index()].min())?, max: end(domains[var.index()].max())? };
    }
    let rows: Vec<Row> = rows.into_iter().map(|(terms, bounds)| Row { terms, bounds }).collect();
    let Some(found) = simplex::solve(&rows, &bounds, budget)? else { return Ok(None) };
    let value = |(at, domain): (usize, &Domain)| {
        columns.get(&Var::unknown(at)).map_or_else(
            || Int::zero().clamp(domain.min(), domain.max()),
            |&column| IBig::from(found[column]).into(),
        )
    };
    Ok(Some(domains.iter().enumerate().map(value).collect()))
}
