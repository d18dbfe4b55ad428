//! The method of clause learning with integer propagators, by the crate Huub.

mod lower;
mod solver;

use super::questions::Method;
use super::race::{Rival, Turn};
use super::settings::{NUMBERS, NumberEngine};
use super::task::{Solution, Split, Task};
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::budget::{Budget, Budgeted};
use crate::model::constraint::{Constraint, Function};
use crate::model::{Model, Values};
use solver::Solver;
use std::cell::Cell;
use std::panic;
use std::rc::Rc;
use std::sync::Once;

const LEARNING: &str = "the search that learns";
/// Bounds that chase each other inside Huub cannot be stopped, so they may not have further to go than this.
const WIDEST_IN_A_CYCLE: i64 = 1 << 20;
const LARGEST_TABLE_OF_POWERS: i64 = 1 << 14;

pub struct Learning;

fn is_suited(model: &Model) -> bool {
    let size = |var: &crate::algebra::expr::Var| model.domains[var.index()].size();
    let mut classes: Vec<usize> = (0..model.domains.len()).collect();
    model.fits(48)
        && model.constraints.iter().all(|constraint| {
            let root = |classes: &[usize], at: usize| {
                std::iter::successors(Some(at), |&at| Some(classes[at]).filter(|&parent| parent != at))
                    .last()
                    .unwrap_or(at)
            };
            let wide: Vec<usize> = constraint
                .vars()
                .into_iter()
                .filter(|var| size(var) > WIDEST_IN_A_CYCLE.into())
                .map(|var| var.index())
                .collect();
            let is_acyclic = wide.windows(2).all(|pair| {
                let (left, right) = (root(&classes, pair[0]), root(&classes, pair[1]));
                classes[right] = left;
                left != right
            });
            is_acyclic
                && match constraint {
                    // Huub loses solutions if one variable has two roles in a schedule.
                    Constraint::Cumulative { .. } => {
                        let mut seen = rustc_hash::FxHashSet::default();
                        constraint.vars().into_iter().all(|var| size(&var) == Int::one() || seen.insert(var))
                    }
                    Constraint::Function(Function::Power, [x, y, _]) => {
                        size(x) * size(y) <= LARGEST_TABLE_OF_POWERS.into()
                    }
                    Constraint::Function(function, [x, y, _]) if function.divides() => {
                        model.domains[x.index()].max().bits().max(model.domains[x.index()].min().bits())
                            + model.domains[y.index()].max().bits().max(model.domains[y.index()].min().bits())
                            < 48
                    }
                    _ => true,
                }
        })
}

/// Huub panics while it takes in some sums of Booleans that have no solution. The other rivals then answer.
fn quietly<T>(work: impl FnOnce() -> T) -> Option<T> {
    thread_local! { static IS_QUIET: Cell<bool> = const { Cell::new(false) }; }
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                report(info)
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(panic::AssertUnwindSafe(work));
    IS_QUIET.set(false);
    result.ok()
}

impl Method for Learning {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let (task, mut learner, mut saved) = (task.clone(), None, 0usize);
        (NUMBERS.get() != NumberEngine::Propagation).then(|| {
            Box::new(move |steps: usize| {
                if learner.is_none() {
                    // It starts only when the others have spent what building it costs.
                    saved = saved.saturating_add(steps);
                    if saved < 200 * (task.model.constraints.len() + task.model.domains.len()) + 50_000
                        && NUMBERS.get() != NumberEngine::Learning
                    {
                        return Ok(Turn::Working);
                    }
                    let Some(built) =
                        is_suited(&task.model).then(|| quietly(|| Solver::of(&task.model))).flatten()
                    else {
                        task.shared.borrow_mut().has_no_learner = true;
                        return Ok(Turn::Retired);
                    };
                    let Some(solver) = built? else { return Ok(Turn::Answered(None)) };
                    learner = Some(Learner {
                        task: task.clone(),
                        solver,
                        path_seen: 0,
                        blocked: 0,
                        descent: None,
                        leap: Int::zero(),
                    });
                }
                let Some(learner) = &mut learner else { return Ok(Turn::Retired) };
                Ok(Budget::new(steps)
                    .spent_on(LEARNING)
                    .attempt(|budget| {
                        if task.objective.is_some() {
                            learner.optimise(budget).map(|()| None)
                        } else {
                            learner.next(budget)
                        }
                    })?
                    .into())
            }) as _
        })
    }
}

struct Learner {
    task: Rc<Task>,
    solver: Solver,
    path_seen: usize,
    /// How many of the solutions that were given it has excluded.
    blocked: usize,
    descent: Option<Descent>,
    /// How far below the best value the next probe goes.
    leap: Int,
}

/// A solution on its way to being the first in order.
struct Descent {
    values: Values,
    /// The variables before this place have their final values.
    place: usize,
    /// The first value that the variable at the place might have, and whether one before its present was found.
    first: Option<(Int, bool)>,
}

impl Learner {
    /// Probes ever further below the best value while that succeeds, and next to it when it does not.
    fn optimise(&mut self, budget: &mut Budget) -> Budgeted<()> {
        while let Some(var) = self.task.objective.filter(|_| !self.task.is_proved()) {
            let (floor, most) = (
                self.task.shared.borrow().floor.clone(),
                self.task.ceiling().map_or(self.task.model.domains[var.index()].max(), Int::previous),
            );
            self.solver.add([Split { var, value: most.clone(), is_below: true }]);
            self.solver.add([Split { var, value: floor.clone().previous(), is_below: false }]);
            let value = (most.clone() - self.leap.clone()).max((floor + most.clone()).ceiling_div(2.into()));
            let leap = std::mem::replace(&mut self.leap, Int::zero());
            match self.solver.solve(&[Split { var, value: value.clone(), is_below: true }], budget)? {
                Some(values) => {
                    self.task.offer(Solution::certain(values));
                    self.leap = (leap * 2.into()).next();
                }
                None if value == most => break,
                None => self.task.raise_floor(value.next()),
            }
        }
        Ok(())
    }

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
            task.shared.borrow_mut().best.take().map(|best| Descent {
                values: best.values,
                place: 0,
                first: None,
            })
        });
        let mut descent = match known.filter(|known| is_ahead(&task, &known.values)) {
            Some(known) => known,
            None => {
                let Some(values) = self.solver.solve(&[], budget)? else { return Ok(None) };
                Descent { values, place: 0, first: None }
            }
        };
        if let Err(gave_up) = self.descend(&mut descent, budget) {
            self.descent = Some(descent);
            return Err(gave_up);
        }
        let key = task.plan.key(&descent.values);
        self.solver.exclude(&task.plan.vars, &key);
        self.blocked += usize::from(task.shared.borrow_mut().given.insert(key));
        Ok(Some(Solution::certain(descent.values)))
    }

    /// Moves each variable in turn to its first value that leaves a solution.
    fn descend(&mut self, descent: &mut Descent, budget: &mut Budget) -> Budgeted<()> {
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
