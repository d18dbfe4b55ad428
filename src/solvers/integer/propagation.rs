//! The method of plain propagation: a search in depth, with the store's own propagators.

pub mod cycles;
pub mod network;
pub mod search;
pub mod space;
mod tournament;
mod trail;

use crate::solvers::portfolio::context::NumberEngine;
use crate::solvers::portfolio::questions::Method;
use crate::solvers::portfolio::race::{Rival, Turn};
use crate::solvers::portfolio::task::{Solution, Task};
use search::DepthFirst;
use space::{Bounded, Space, Unbounded};
use std::rc::Rc;

pub const SEARCH: &str = "the search for integers";

pub struct Propagation;

impl Method for Propagation {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let (task, mut started) = (task.clone(), None);
        Some(Box::new(move |steps| {
            started.get_or_insert_with(|| match task.model.fits_machine_integers() {
                true => rival(&task, Bounded::with_short_sums(&task.model)),
                false => rival(&task, Unbounded::new(&task.model)),
            })(steps)
        }))
    }
}

fn rival(task: &Rc<Task>, space: impl Space) -> Rival<'static, Option<Solution>> {
    let (mut search, task) = (DepthFirst::new(task.clone(), space), task.clone());
    Box::new(move |steps| {
        // When another method is forced, this one still takes the problems that the other declines.
        if !matches!(task.context.settings.numbers, NumberEngine::Auto | NumberEngine::Propagation)
            && !task.shared.borrow().has_no_learner
        {
            return Ok(Turn::Working);
        }
        let answer = task.context.budget(steps, SEARCH).attempt(|budget| {
            loop {
                match search.next(budget)? {
                    Some(solution) if task.objective.is_some() => task.offer(solution),
                    Some(solution)
                        if let given = &task.shared.borrow().given
                            && !given.is_empty()
                            && given.contains(&task.plan.key(&solution.values)) => {}
                    answer => return Ok(answer),
                }
                if task.is_proved() {
                    return Ok(None);
                }
            }
        })?;
        let has_given = !task.plan.vars.is_empty() && matches!(answer, Some(Some(_)));
        let mut shared = task.shared.borrow_mut();
        shared.is_exhausted = search.is_exhausted();
        shared.has_unlisted |= has_given;
        if answer.is_none() {
            shared.path = (search.path(), shared.path.1 + 1);
        }
        Ok(Turn::from(answer))
    })
}
