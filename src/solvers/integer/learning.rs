//! The method of clause learning on the bounds of integers, for the solutions of a plan.

pub mod session;

use crate::algebra::numbers::int::{Int, Number};
use crate::learner::Encoder;
use crate::limits::budget::{Budget, Budgeted};
use crate::model::Values;
use crate::model::translation::Effort;
use crate::solvers::portfolio::context::NumberEngine;
use crate::solvers::portfolio::questions::Method;
use crate::solvers::portfolio::race::{Rival, Turn};
use crate::solvers::portfolio::task::{Solution, Split, Task};
use session::Session;
use std::rc::Rc;

/// What stating one constraint or variable to the learner takes, and what starting it does.
const STEPS_PER_ITEM: usize = 100;
const STARTING_STEPS: usize = 50_000;

pub struct Learning;

impl Method for Learning {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        // The portfolio has learners of its own, for the best solution and for any one.
        let is_wanted = task.context.settings.numbers != NumberEngine::Propagation
            && !task.plan.vars.is_empty()
            && task.objective.is_none();
        let (task, mut search, mut saved) = (task.clone(), None, 0usize);
        let rival = move |steps: usize| {
            if search.is_none() {
                // It starts only when the others have spent what building it costs.
                saved = saved.saturating_add(steps);
                let items = task.model.constraints.len() + task.model.domains.len();
                if saved < STEPS_PER_ITEM * items + STARTING_STEPS
                    && task.context.settings.numbers != NumberEngine::Learning
                {
                    return Ok(Turn::Working);
                } else if task.model.fits(Encoder::MOST_BITS) {
                    let (task, solver) =
                        (task.clone(), Session::of(&task.model, Effort::Light, task.context.limits)?);
                    search = Some(Probing { task, solver, path_seen: 0, blocked: 0, descent: None });
                }
            }
            let Some(search) = search.as_mut().filter(|search| !search.solver.has_run_away) else {
                task.shared.borrow_mut().has_no_learner = true;
                return Ok(Turn::Retired);
            };
            let answer =
                task.context.budget(steps, "the search that learns").attempt(|budget| search.next(budget));
            answer.map(Turn::from)
        };
        is_wanted.then(|| Box::new(rival) as _)
    }
}

struct Probing {
    task: Rc<Task>,
    solver: Session,
    path_seen: usize,
    /// How many of the solutions that were given it has excluded.
    blocked: usize,
    descent: Option<Candidate>,
}

/// A solution on its way to being the first in order.
struct Candidate {
    values: Values,
    /// The variables before this place have their final values.
    place: usize,
    /// The first value that the variable at the place might have, and whether one before its present was found.
    first: Option<(Int, bool)>,
}

impl Probing {
    /// Excludes what the plain search has been through, and the solutions that were given.
    fn catch_up(&mut self) {
        let (shared, vars) = (self.task.shared.borrow(), &self.task.plan.vars);
        if std::mem::replace(&mut self.path_seen, shared.path.1) != shared.path.1 {
            let mut denied = Vec::new();
            for step in &shared.path.0 {
                if step.is_choice {
                    denied.push(Split { is_below: !step.split.is_below, ..step.split.clone() })
                } else {
                    self.solver.add(denied.iter().chain([&step.split]).cloned())
                }
            }
        }
        if self.blocked < shared.given.len() {
            shared.given.iter().for_each(|key| self.solver.exclude(vars, key));
            self.blocked = shared.given.len();
        }
    }

    fn next(&mut self, budget: &mut Budget) -> Budgeted<Option<Solution>> {
        self.catch_up();
        let task = self.task.clone();
        // The plain search may have given the solution in hand meanwhile.
        let known = self.descent.take().or_else(|| {
            task.shared.borrow_mut().best.take().map(|best| Candidate {
                values: best.values,
                place: 0,
                first: None,
            })
        });
        let mut descent = match known.filter(|known| is_ahead(&task, &known.values)) {
            Some(known) => known,
            None => {
                let Some(values) = self.solver.solve(&[], budget)? else { return Ok(None) };
                Candidate { values, place: 0, first: None }
            }
        };
        if let Err(gave_up) = self.descend(&mut descent, budget) {
            self.descent = Some(descent);
            return Err(gave_up);
        }
        let key = task.plan.key(&descent.values);
        self.solver.exclude(&task.plan.vars, &key);
        let solution = Solution::certain(descent.values);
        self.blocked += usize::from(task.accepts(&solution) && task.shared.borrow_mut().given.insert(key));
        Ok(Some(solution))
    }

    /// Moves each variable in turn to its first value that leaves a solution.
    fn descend(&mut self, descent: &mut Candidate, budget: &mut Budget) -> Budgeted<()> {
        let Task { plan, model, .. } = &*self.task;
        // With the signs turned, the first value is always the least.
        let signed = |value: Int| if plan.descends { -value } else { value };
        let up_to = |var, value: Int| Split {
            var,
            value: if plan.descends { (-value).previous() } else { value },
            is_below: !plan.descends,
        };
        while let Some(&var) = plan.vars.get(descent.place).filter(|_| plan.is_ordered()) {
            let (domain, present) =
                (&model.domains[var.index()], signed(descent.values[var.index()].clone()));
            let (first, has_moved) =
                descent.first.get_or_insert((signed(domain.min()).min(signed(domain.max())), false)).clone();
            if first >= present {
                (descent.place, descent.first) = (descent.place + 1, None);
                continue;
            }
            let probe = if has_moved {
                (first.clone() + present.previous()).floor_div(2.into())
            } else {
                present.previous()
            };
            let earlier = plan.vars[..descent.place]
                .iter()
                .map(|&var| up_to(var, signed(descent.values[var.index()].clone())));
            match self
                .solver
                .solve(&earlier.chain([up_to(var, probe.clone())]).collect::<Vec<_>>(), budget)?
            {
                Some(values) => (descent.values, descent.first) = (values, Some((first, true))),
                None => descent.first = Some((probe.next(), has_moved)),
            }
        }
        Ok(())
    }
}

/// Whether a solution has been neither given nor passed by the plain search.
fn is_ahead(task: &Task, values: &[Int]) -> bool {
    let shared = task.shared.borrow();
    let parting = shared
        .path
        .0
        .iter()
        .find(|step| (values[step.split.var.index()] <= step.split.value) != step.split.is_below);
    parting.is_none_or(|step| step.is_choice) && !shared.given.contains(&task.plan.key(values))
}
