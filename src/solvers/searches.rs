//! The questions about a model: its solutions, any one of them, and its best.

use super::propagation::search::Search;
use super::propagation::space::{Bounded, Space, Unbounded};
use super::questions::rivals;
use super::race::{Rival, Turn, race_again};
use super::task::{Plan, Solution, Task};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::budget::Budget;
use crate::limits::{self, Limited, Stop};
use crate::model::domains::Domains;
use crate::model::{Model, Values};
use std::rc::Rc;
use std::time::Instant;

const FIRST_STEPS: usize = 1 << 16;
/// Rounds grow no longer than this while a time limit runs.
const TIMED_STEPS: usize = 1 << 19;
/// A linear objective that can pass this can pass anything, since no number that it is made of comes near.
const BEYOND_ALL: i64 = 1 << 62;

/// The solutions of a model, each once.
pub struct Solutions {
    task: Rc<Task>,
    rivals: Vec<Rival<'static, Option<Solution>>>,
}

impl Solutions {
    /// `known` is some solution, if one is at hand.
    pub fn of(model: Model, plan: Plan, known: Option<Solution>) -> Solutions {
        let task = Rc::new(Task::new(model, plan, None, known));
        Solutions { rivals: rivals(|method| method.search(&task)), task }
    }

    pub fn next(&mut self) -> Limited<Option<Solution>> {
        let known = self.task.shared.borrow_mut().best.take_if(|_| !self.task.plan.is_ordered());
        if let Some(known) = known {
            self.task.shared.borrow_mut().given.insert(self.task.plan.key(&known.values));
            return Ok(Some(known));
        }
        race_again(&mut self.rivals, FIRST_STEPS)
    }

    /// Whether it is known that there is no further solution.
    pub fn is_exhausted(&self) -> bool {
        self.task.shared.borrow().is_exhausted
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
    let task = Rc::new(Task::new(model, Plan::any(), None, None));
    Budget::new(steps).spent_on(super::propagation::SEARCH).attempt(|budget| {
        if task.model.fits_machine_integers() {
            Search::new(task.clone(), Bounded::new(&task.model)).next(budget)
        } else {
            Search::new(task.clone(), Unbounded::new(&task.model)).next(budget)
        }
    })
}

/// What all rivals find within so many steps each.
pub fn solution_within(model: Model, steps: usize) -> Limited<Option<Option<Solution>>> {
    let task = Rc::new(Task::new(model, Plan::any(), None, None));
    let mut rivals = rivals(|method| method.search(&task));
    for round in [steps / 64, steps] {
        for rival in &mut rivals {
            if let Turn::Answered(answer) = rival(round)? {
                return Ok(Some(answer));
            }
        }
    }
    Ok(None)
}

pub enum Least {
    Unsolvable,
    Unbounded,
    /// The best solution, and whether it is proved to be.
    At(Solution, bool),
}

/// How to make a variable as small as it can be.
pub struct Minimising {
    pub objective: Var,
    pub plan: Plan,
    pub known: Option<Solution>,
    /// When to settle for the best solution so far.
    pub deadline: Option<Instant>,
    /// Whether people know the objective by its negation.
    pub is_negated: bool,
}

pub fn minimum(
    mut model: Model,
    Minimising { objective, plan, mut known, deadline, is_negated }: Minimising,
) -> Limited<Least> {
    if !model.domains[objective.index()].is_finite() {
        let Some(mut values) = certain_solution(model.clone())? else { return Ok(Least::Unsolvable) };
        let (mut leap, mut floor) = (Int::from(16), model.domains[objective.index()].min());
        while !floor.is_finite() {
            if leap > BEYOND_ALL.into() {
                return Ok(Least::Unbounded);
            }
            let probe = values[objective.index()].clone() - leap.clone();
            match model
                .narrowed(objective, &Domain::range(Int::Inf, probe.clone()))
                .map_or(Ok(None), certain_solution)?
            {
                Some(better) => values = better,
                None => floor = probe,
            }
            leap = leap * 256.into();
        }
        model.domains[objective.index()] = model.domains[objective.index()]
            .intersection(&Domain::range(floor, values[objective.index()].clone()));
        known = Some(Solution::certain(values));
        let mut space = Unbounded::new(&model);
        if Budget::unlimited(|budget| space.propagate(budget))? {
            model.domains = model.vars().map(|var| space.domains().domain(var)).collect();
        }
    }
    let task = Rc::new(Task::new(model, plan, Some(objective), known));
    let (mut rivals, mut steps) = (rivals(|method| method.search(&task)), FIRST_STEPS);
    let _status = limits::Status::new({
        let task = task.clone();
        move || status(&task, is_negated)
    });
    let is_proved = 'race: loop {
        for rival in &mut rivals {
            if task.is_proved() {
                break 'race true;
            }
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) && task.ceiling().is_some() {
                break 'race false;
            }
            match rival(steps)? {
                Turn::Answered(_) => break 'race true,
                Turn::Working => {}
                Turn::Retired => *rival = Box::new(|_| Ok(Turn::Working)),
            }
        }
        steps = steps.saturating_mul(2).min(if deadline.is_some() { TIMED_STEPS } else { 1 << 24 });
    };
    let best = task.shared.borrow_mut().best.take();
    Ok(best.map_or(Least::Unsolvable, |best| Least::At(best, is_proved)))
}

fn status(task: &Task, is_negated: bool) -> Option<String> {
    let shared = task.shared.try_borrow().ok()?;
    let shown = |value: &Int| Some(if is_negated { -value.to_big()? } else { value.to_big()? });
    Some(format!(
        "best {}, bound {}",
        shown(&shared.best.as_ref()?.values[task.objective?.index()])?,
        shown(&shared.floor)?
    ))
}
