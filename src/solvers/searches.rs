//! The questions about a model: its solutions, any one of them, and its best.

#[cfg(test)]
mod tests;

use super::context::Context;
use super::exact;
use super::presolve::presolved;
use super::propagation::search::Search;
use super::propagation::space::{Bounded, Space, Unbounded};
use super::questions::{METHODS, Method};
use super::race::{Finish, Rival, Turn, abandoned, doubling, race};
use super::task::{Plan, Solution, Task};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::limits::budget::Budget;
use crate::limits::{self, Limited, Stop};
use crate::model::domains::Domains;
use crate::model::{Model, Values};
use std::rc::Rc;
use std::time::Instant;

const FIRST_STEPS: usize = 1 << 16;
/// Rounds grow no longer than this while a time limit runs.
const TIMED_STEPS: usize = 1 << 19;
/// Under constraints that are not linear, an objective counts as unbounded once it can be better by so many bits more
/// than the square of the model's greatest number has.
const BEYOND_ALL_BITS: usize = 62;

/// The methods at work on a task. One that gives a bad solution is retired, with the bounds that it claimed.
struct Field {
    task: Rc<Task>,
    methods: Vec<&'static dyn Method>,
    rivals: Vec<Rival<'static, Report>>,
    /// When to settle for the best solution so far.
    deadline: Option<Instant>,
}

enum Report {
    /// With an objective, `None` says that the best solution is proved.
    Answer(Option<Solution>),
    OutOfTime,
    /// The method at this place has given a bad solution.
    Error(usize),
}

impl Field {
    fn new(task: Task, methods: &[&'static dyn Method], deadline: Option<Instant>) -> Field {
        let mut field = Field { task: task.into(), methods: methods.to_vec(), rivals: Vec::new(), deadline };
        field.enter();
        field
    }

    fn enter(&mut self) {
        let deadline = self.deadline;
        let watched = |(place, method): (usize, &&dyn Method)| -> Option<Rival<'static, Report>> {
            let (mut rival, task) = (method.search(&self.task)?, self.task.clone());
            Some(Box::new(move |steps| {
                if task.is_proved() {
                    return Ok(Turn::Answered(Report::Answer(None)));
                } else if deadline.is_some_and(|deadline| Instant::now() >= deadline)
                    && task.ceiling().is_some()
                {
                    return Ok(Turn::Answered(Report::OutOfTime));
                }
                let turn = rival(steps)?;
                if let Turn::Answered(Some(solution)) = &turn {
                    task.accepts(solution);
                }
                Ok(match turn {
                    _ if std::mem::take(&mut task.shared.borrow_mut().has_erred) => {
                        Turn::Answered(Report::Error(place))
                    }
                    Turn::Answered(answer) => Turn::Answered(Report::Answer(answer)),
                    Turn::Working => Turn::Working,
                    Turn::Retired => Turn::Retired,
                })
            }))
        };
        self.rivals = self.methods.iter().enumerate().filter_map(watched).collect();
    }

    /// `None` if the budgets or the time run out.
    fn answer(&mut self, budgets: impl Iterator<Item = usize> + Clone) -> Limited<Option<Option<Solution>>> {
        loop {
            match race(&mut self.rivals, budgets.clone())? {
                Finish::Answered(Report::Answer(answer)) => return Ok(Some(answer)),
                Finish::Answered(Report::OutOfTime) | Finish::Undecided => return Ok(None),
                Finish::Answered(Report::Error(place)) if self.task.start_again() => {
                    self.methods.remove(place);
                    self.enter();
                }
                Finish::Answered(Report::Error(_)) | Finish::Abandoned => return Err(abandoned()),
            }
        }
    }
}

/// The solutions of a model, each once.
pub struct Solutions {
    field: Field,
}

impl Solutions {
    /// `known` is some solution, if one is at hand.
    pub fn of(model: Model, plan: Plan, known: Option<Solution>) -> Solutions {
        Solutions {
            field: Field::new(Task::new(Context::current(), model, plan, None, known), METHODS, None),
        }
    }

    pub fn next(&mut self) -> Limited<Option<Solution>> {
        let task = &self.field.task;
        let known = task.shared.borrow_mut().best.take_if(|_| !task.plan.is_ordered());
        if let Some(known) = known {
            task.shared.borrow_mut().given.insert(task.plan.key(&known.values));
            return Ok(Some(known));
        }
        Ok(self.field.answer(doubling(FIRST_STEPS, usize::MAX))?.flatten())
    }

    /// Whether it is known that there is no further solution.
    pub fn is_exhausted(&self) -> bool {
        self.field.task.shared.borrow().is_exhausted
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
    let found = Budget::new(steps).spent_on(super::propagation::SEARCH).attempt(|budget| {
        if task.model.fits_machine_integers() {
            Search::new(task.clone(), Bounded::with_short_sums(&task.model)).next(budget)
        } else {
            Search::new(task.clone(), Unbounded::new(&task.model)).next(budget)
        }
    })?;
    Ok(found.filter(|found| found.as_ref().is_none_or(|solution| task.accepts(solution))))
}

/// What all rivals find within so many steps each.
pub fn solution_within(model: Model, steps: usize) -> Limited<Option<Option<Solution>>> {
    Field::new(Task::new(Context::current(), model, Plan::any(), None, None), METHODS, None)
        .answer([steps / 64, steps].into_iter())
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

/// `None` if all that has no bounds is linear, and so can be decided.
fn beyond_all(model: &Model) -> Option<usize> {
    let is_bounded = |var: Var| model.domains[var.index()].is_finite();
    let is_decided =
        model.constraints.iter().all(|own| own.is_linear() || own.vars().into_iter().all(is_bounded));
    let ends = model.domains.iter().flat_map(|domain| [domain.min(), domain.max()]);
    let numbers = model.constraints.iter().map(|own| own.magnitude(&|_| Int::zero())).chain(ends);
    (!is_decided).then(|| {
        BEYOND_ALL_BITS + 2 * numbers.filter(Int::is_finite).map(|own| own.bits()).max().unwrap_or(0)
    })
}

pub fn minimum(
    mut model: Model,
    Minimising { objective, plan, mut known, deadline, is_negated }: Minimising,
) -> Limited<Least> {
    if !model.domains[objective.index()].is_finite() {
        let Some(mut values) = certain_solution(model.clone())? else { return Ok(Least::Unsolvable) };
        let (mut leap, mut floor) = (Int::from(16), model.domains[objective.index()].min());
        let beyond_all = beyond_all(&model);
        while !floor.is_finite() {
            if beyond_all.is_some_and(|bits| leap.bits() > bits)
                || exact::falls_forever(&model, &values, objective)?
            {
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
    let mut field =
        Field::new(Task::new(Context::current(), model, plan, Some(objective), known), METHODS, deadline);
    let task = field.task.clone();
    let _status = limits::Status::new({
        let task = task.clone();
        move || status(&task, is_negated)
    });
    let is_proved = field
        .answer(doubling(FIRST_STEPS, if deadline.is_some() { TIMED_STEPS } else { 1 << 24 }))?
        .is_some();
    let best = task.shared.borrow_mut().best.take();
    Ok(best.map_or(Least::Unsolvable, |best| Least::At(best, is_proved)))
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
        let question =
            Minimising { objective, plan: Plan::any(), known: None, deadline: None, is_negated: false };
        model.domains[var.index()] = match minimum(turned, question)? {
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
        shown(&shared.floor)?
    ))
}
