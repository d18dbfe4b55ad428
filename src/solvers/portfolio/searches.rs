//! The questions about a model: its solutions, any one of them, and its best.

mod scheduler;
#[cfg(test)]
mod tests;

use super::context::Context;
use super::race::doubling;
use super::task::{Plan, Selection, Solution, Task};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::limits::budget::Budget;
use crate::limits::{self, Limited, Stop};
use crate::model::domains::Domains;
use crate::model::{Model, Values};
use crate::solvers::integer::exact;
use crate::solvers::integer::propagation::search::DepthFirst;
use crate::solvers::integer::propagation::space::{Bounded, Space, Unbounded};
use crate::solvers::presolve::presolved;
use scheduler::{Scheduler, Verdict};
use std::rc::Rc;
use std::time::Instant;

const FIRST_STEPS: usize = 1 << 16;
/// A model with no more variables is quick to search on integers of any size.
const FEW_VARIABLES: usize = 256;
/// What the first solution in order is worth where no order is promised.
const ORDERING_STEPS: usize = 1 << 20;
/// Rounds grow no longer than this while the best solution is sought.
const LONGEST_STEPS: usize = 1 << 22;
/// Under constraints that are not linear, a bound on an objective is sought this far out. Leaps grow by a factor at first,
/// and beyond machine integers they are squared.
const FARTHEST_BITS: usize = 1 << 14;
const MACHINE_BITS: usize = 64;

/// The solutions of a model, each once.
pub struct Solutions {
    scheduler: Scheduler,
    /// The plan's order is given up if its first solution is hard to find.
    may_give_up_order: bool,
}

impl Solutions {
    /// `known` is some solution, if one is at hand.
    pub fn of(model: Model, plan: Plan, known: Option<Solution>) -> Solutions {
        Solutions {
            scheduler: Scheduler::of(Task::new(Context::current(), model, plan, None, known), None),
            may_give_up_order: false,
        }
    }

    /// Says that no order has been promised.
    pub fn may_start_anywhere(&mut self) {
        self.may_give_up_order = self.scheduler.task.plan.is_ordered();
    }

    pub fn next(&mut self) -> Limited<Option<Solution>> {
        if std::mem::take(&mut self.may_give_up_order) {
            let known = self.scheduler.task.shared.borrow().best.clone();
            if let Some(first) = self.scheduler.answer([FIRST_STEPS, ORDERING_STEPS].into_iter())?.decided() {
                return Ok(first);
            }
            let task = &self.scheduler.task;
            let plan = Plan { selection: Selection::MostConstrained, ..task.plan.clone() };
            let known = known.or_else(|| task.shared.borrow_mut().best.take());
            *self = Solutions::of(task.model.clone(), plan, known);
        }
        let task = &self.scheduler.task;
        let known = task.shared.borrow_mut().best.take_if(|_| !task.plan.is_ordered());
        if let Some(known) = known {
            task.shared.borrow_mut().given.insert(task.plan.key(&known.values));
            return Ok(Some(known));
        }
        Ok(self.scheduler.answer(doubling(FIRST_STEPS, usize::MAX))?.decided().flatten())
    }

    /// Whether it is known that there is no further solution.
    pub fn is_exhausted(&self) -> bool {
        self.scheduler.task.shared.borrow().is_exhausted
    }
}

pub fn any_solution(model: Model) -> Limited<Option<Solution>> {
    Solutions::of(model, Plan::any(), None).next()
}

/// Like [`any_solution`], where it is an error not to know.
pub fn certain_solution(model: Model) -> Limited<Option<Values>> {
    certainly(any_solution(model)?)
}

pub fn certainly(found: Option<Solution>) -> Limited<Option<Values>> {
    match found {
        Some(solution) if !solution.is_certain => Err(Stop::Limit(
            "integer_bounds",
            "it cannot be decided whether these integers have a solution; give them finite domains".into(),
        )),
        found => Ok(found.map(|solution| solution.values)),
    }
}

/// What a short search by propagation finds: a solution, that there is none, or nothing.
pub fn quick_solution(model: Model, steps: usize) -> Limited<Option<Option<Solution>>> {
    let task = Rc::new(Task::new(Context::current(), model, Plan::any(), None, None));
    let found =
        Budget::new(steps).spent_on(crate::solvers::integer::propagation::SEARCH).attempt(|budget| {
            if task.model.fits_machine_integers() {
                DepthFirst::new(task.clone(), Bounded::with_short_sums(&task.model)).next(budget)
            } else {
                DepthFirst::new(task.clone(), Unbounded::new(&task.model)).next(budget)
            }
        })?;
    Ok(found.filter(|found| found.as_ref().is_none_or(|solution| task.accepts(solution))))
}

/// What all rivals find within so many steps each.
pub fn solution_within(model: Model, steps: usize) -> Limited<Option<Option<Solution>>> {
    Scheduler::of(Task::new(Context::current(), model, Plan::any(), None, None), None)
        .answer([steps / 64, steps].into_iter())
        .map(Verdict::decided)
}

pub enum Least {
    Unsolvable,
    Unbounded,
    /// The best solution, and the value that is proved to be a bound.
    At(Solution, Int),
}

/// How to make a variable as small as it can be.
pub struct Minimising<'a> {
    pub objective: Var,
    pub plan: Plan,
    pub known: Option<Solution>,
    /// When to settle for the best solution so far.
    pub deadline: Option<Instant>,
    /// Whether a person may cut the search short, and take the best so far.
    pub may_settle: bool,
    /// Whether people know the objective by its negation.
    pub is_negated: bool,
    /// It is shown the best solution now and then, and at the end, even if that is an error.
    pub observer: Option<&'a dyn Fn(&Solution)>,
}

impl Minimising<'_> {
    pub fn of(objective: Var) -> Self {
        Minimising {
            objective,
            plan: Plan::any(),
            known: None,
            deadline: None,
            may_settle: false,
            is_negated: false,
            observer: None,
        }
    }
}

/// Whether all that has no bounds is linear, so that a ray is found if there is no least value.
fn is_decidable(model: &Model) -> bool {
    let is_bounded = |var: Var| model.domains[var.index()].is_finite();
    model
        .constraints
        .iter()
        .all(|constraint| constraint.is_linear() || constraint.vars().into_iter().all(is_bounded))
}

/// A large model whose objective has no upper bound, with a generous one, if that gives all variables bounds.
fn capped(model: &Model, objective: Var) -> Limited<Option<Model>> {
    let own = &model.domains[objective.index()];
    if own.is_finite() || !own.min().is_finite() || model.domains.len() <= FEW_VARIABLES {
        return Ok(None);
    }
    let reach =
        |var: Var| Some(model.domains[var.index()].magnitude()).filter(Int::is_finite).unwrap_or(Int::zero());
    let greatest = model.constraints.iter().map(|own| own.magnitude(&reach)).max().unwrap_or(Int::zero());
    let narrowed = model.narrowed(objective, &Domain::range(Int::Inf, own.min() + greatest * 16.into()));
    Ok(narrowed.map_or(Ok(None), presolved)?.filter(Model::fits_machine_integers))
}

pub fn minimum(model: Model, question: Minimising) -> Limited<Least> {
    if let Some(capped) = capped(&model, question.objective)? {
        let known = question.known.clone().filter(|own| capped.holds(&own.values));
        if let least @ Least::At(..) =
            minimum_of_any(capped, Minimising { known, plan: question.plan.clone(), ..question })?
        {
            return Ok(least);
        }
    }
    minimum_of_any(model, question)
}

fn minimum_of_any(
    mut model: Model,
    Minimising { objective, plan, mut known, deadline, may_settle, is_negated, observer }: Minimising,
) -> Limited<Least> {
    if !model.domains[objective.index()].is_finite() {
        let Some(mut values) = certain_solution(model.clone())? else { return Ok(Least::Unsolvable) };
        let (mut leap, mut lower_bound) = (Int::from(16), model.domains[objective.index()].min());
        let is_decidable = is_decidable(&model);
        while !lower_bound.is_finite() {
            if exact::falls_forever(&model, &values, objective)?
                || !is_decidable && exact::growth::falls_on_a_curve(&model, &values, objective)?
            {
                return Ok(Least::Unbounded);
            } else if !is_decidable && leap.bits() > FARTHEST_BITS {
                let advice =
                    "it is undecided whether this number has a bound; give its integers finite domains";
                return Err(Stop::Limit("integer_bounds", advice.into()));
            }
            let probe = values[objective.index()].clone() - leap.clone();
            match model
                .narrowed(objective, &Domain::range(Int::Inf, probe.clone()))
                .map_or(Ok(None), certain_solution)?
            {
                Some(better) => values = better,
                None => lower_bound = probe,
            }
            leap = leap.clone() * if leap.bits() > MACHINE_BITS { leap } else { 256.into() };
        }
        model.domains[objective.index()] = model.domains[objective.index()]
            .intersection(&Domain::range(lower_bound, values[objective.index()].clone()));
        known = Some(Solution::certain(values));
        let mut space = Unbounded::new(&model);
        if Budget::unlimited(|budget| space.propagate(budget))? {
            model.domains = model.vars().map(|var| space.domains().domain(var)).collect();
        }
    }
    let mut scheduler =
        Scheduler::of(Task::new(Context::current(), model, plan, Some(objective), known), deadline);
    let task = scheduler.task.clone();
    let _status = limits::Status::new({
        let task = task.clone();
        move || status(&task, is_negated)
    });
    let show = || {
        observer
            .zip(task.shared.borrow().best.as_ref())
            .into_iter()
            .for_each(|(observer, best)| observer(best))
    };
    let answer = scheduler.answer(doubling(FIRST_STEPS, LONGEST_STEPS).inspect(|_| show()));
    show();
    let is_proved = match answer {
        Err(Stop::Interrupt)
            if status(&task, is_negated).is_some_and(|own| may_settle && limits::settles_for(&own)) =>
        {
            false
        }
        answer => matches!(answer?, Verdict::Optimal),
    };
    let mut shared = task.shared.borrow_mut();
    Ok(shared.best.take().map_or(Least::Unsolvable, |best| {
        let lower_bound =
            if is_proved { best.values[objective.index()].clone() } else { shared.lower_bound.clone() };
        Least::At(best, lower_bound)
    }))
}

/// Gives a variable the bounds that it has in the model's solutions, unless its domain has some. Says whether it has any.
pub fn confine(model: &mut Model, var: Var) -> Limited<bool> {
    for sign in [Int::one(), -Int::one()] {
        let domain = model.domains[var.index()].clone();
        if if sign == Int::one() { domain.min() } else { domain.max() }.is_finite() {
            continue;
        }
        let mut turned = model.clone();
        let objective = turned.define(Sum::var(var).times(sign.clone()));
        model.domains[var.index()] = match minimum(turned, Minimising::of(objective))? {
            Least::Unbounded => return Ok(false),
            // Without a solution, any one value will do.
            Least::Unsolvable => Domain::single(
                domain
                    .ranges()
                    .iter()
                    .flat_map(|(min, max)| [min, max])
                    .find(|end| end.is_finite())
                    .cloned()
                    .unwrap_or(Int::zero()),
            ),
            Least::At(best, _) => {
                let beyond = Domain::range(
                    certainly(Some(best))?.unwrap_or_default()[objective.index()].clone(),
                    Int::Sup,
                );
                domain.intersection(&if sign == Int::one() { beyond } else { beyond.negated() })
            }
        };
        if let Some(narrower) = presolved(model.clone())? {
            *model = narrower;
        }
    }
    Ok(true)
}

fn status(task: &Task, is_negated: bool) -> Option<String> {
    let shared = task.shared.try_borrow().ok()?;
    let shown = |value: &Int| Some(if is_negated { -value.to_big()? } else { value.to_big()? });
    Some(format!(
        "best {}, bound {}",
        shown(&shared.best.as_ref()?.values[task.objective?.index()])?,
        shown(&shared.lower_bound)?
    ))
}
