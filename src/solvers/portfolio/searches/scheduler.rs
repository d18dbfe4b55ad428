//! The methods at work on a task: the rivals on this thread, and the portfolio beside them. One that gives a bad solution is
//! retired, with the bounds that it claimed.

use crate::learner::Encoder;
use crate::limits::{self, Limited, Stop};
use crate::solvers::portfolio::context::NumberEngine;
use crate::solvers::portfolio::questions::{METHODS, Method};
use crate::solvers::portfolio::race::{Finish, Rival, Turn, abandoned, contradiction, race};
use crate::solvers::portfolio::task::{Solution, Task};
use crate::solvers::portfolio::workers::{Portfolio, WorkerKind};
use std::rc::Rc;
use std::time::Instant;

/// The portfolio starts once the rivals have had so many steps, and some more for each item up to a limit.
const STARTING_STEPS: usize = 50_000;
const STEPS_PER_ITEM: usize = 100;
const LATEST_START: usize = 150_000;
/// A listing needs the portfolio only if even its first solution is hard to find.
const LISTING_STEPS: usize = 1 << 19;
const HUGE: usize = 1 << 17;
/// With a portfolio, no round is longer, so that news is soon passed on.
const LONGEST_ROUND: usize = 1 << 19;

pub struct Scheduler {
    pub task: Rc<Task>,
    pub methods: Vec<&'static dyn Method>,
    pub kinds: Vec<WorkerKind>,
    /// How many bad solutions there have been.
    pub errors: usize,
    rivals: Vec<Rival<'static, Report>>,
    portfolio: Option<Portfolio>,
    /// The steps that are left before the portfolio starts.
    wait: usize,
    /// The same for the rivals, which mostly start at once.
    rivals_wait: usize,
    /// When to settle for the best solution so far.
    deadline: Option<Instant>,
}

/// How a search has ended. Only a proof gives `Optimal` or `Infeasible`.
pub enum Verdict {
    Solution(Solution),
    /// No solution is better than the task's best.
    Optimal,
    /// There is no solution, or none that has not been given.
    Infeasible,
    /// The budgets or the time have run out.
    Undecided,
}

impl Verdict {
    /// Whether there is a further solution, if that has been decided.
    pub fn decided(self) -> Option<Option<Solution>> {
        match self {
            Verdict::Solution(solution) => Some(Some(solution)),
            Verdict::Optimal | Verdict::Infeasible => Some(None),
            Verdict::Undecided => None,
        }
    }
}

enum Report {
    /// With an objective, `None` says that the best solution is proved.
    Answer(Option<Solution>),
    /// The method at this place has given a bad solution, or else the portfolio has.
    Error(Option<usize>),
}

impl Scheduler {
    pub fn of(task: Task, deadline: Option<Instant>) -> Scheduler {
        let kinds = match task.context.settings.numbers {
            NumberEngine::Auto => WorkerKind::ALL,
            NumberEngine::Propagation => &[],
            NumberEngine::Learning => &[WorkerKind::Learning],
            NumberEngine::Relaxation => &[WorkerKind::Relaxation],
        };
        Scheduler::new(task, METHODS, kinds, deadline)
    }

    pub fn new(
        task: Task,
        methods: &[&'static dyn Method],
        kinds: &[WorkerKind],
        deadline: Option<Instant>,
    ) -> Scheduler {
        let is_listing = task.objective.is_none() && !task.plan.vars.is_empty();
        let items = task.model.constraints.len() + task.model.domains.len();
        let wait = match () {
            () if kinds.len() < WorkerKind::ALL.len() => 0,
            () if is_listing => LISTING_STEPS,
            () => LATEST_START.min(STARTING_STEPS + STEPS_PER_ITEM * items),
        };
        let is_needed = |own: &WorkerKind| {
            !is_listing
                || task.shared.borrow().best.is_none()
                    && (*own != WorkerKind::Learning || !task.plan.is_ordered())
        };
        let kinds = kinds.iter().copied().filter(is_needed).collect();
        let mut scheduler = Scheduler {
            task: task.into(),
            methods: methods.to_vec(),
            kinds,
            errors: 0,
            rivals: Vec::new(),
            portfolio: None,
            wait,
            rivals_wait: 0,
            deadline,
        };
        // Each rival makes a copy of the model, which for a huge one must wait until the portfolio has had its chance.
        if items > HUGE
            && !is_listing
            && scheduler.kinds.len() == WorkerKind::ALL.len()
            && scheduler.task.model.fits(Encoder::MOST_BITS)
        {
            (scheduler.wait, scheduler.rivals_wait) = (0, STEPS_PER_ITEM * items);
        } else {
            scheduler.enter();
        }
        scheduler
    }

    fn enter(&mut self) {
        let watched = |(place, method): (usize, &&dyn Method)| -> Option<Rival<'static, Report>> {
            let (mut rival, task) = (method.search(&self.task)?, self.task.clone());
            Some(Box::new(move |steps| {
                let turn = if task.is_proved() { Turn::Answered(None) } else { rival(steps)? };
                if let Turn::Answered(Some(solution)) = &turn {
                    task.accepts(solution);
                }
                Ok(match turn {
                    _ if std::mem::take(&mut task.shared.borrow_mut().has_erred) => {
                        Turn::Answered(Report::Error(Some(place)))
                    }
                    Turn::Answered(answer) => Turn::Answered(Report::Answer(answer)),
                    Turn::Working => Turn::Working,
                    Turn::Retired => Turn::Retired,
                })
            }))
        };
        (self.rivals, self.rivals_wait) = (self.methods.iter().enumerate().filter_map(watched).collect(), 0);
    }

    fn dismiss_portfolio(&mut self) {
        (self.portfolio, self.kinds) = (None, Vec::new());
    }

    fn round(&mut self, steps: usize) -> Limited<Option<Report>> {
        self.wait = self.wait.saturating_sub(steps);
        if (1..=steps).contains(&self.rivals_wait) || self.rivals_wait > 0 && self.kinds.is_empty() {
            self.enter();
        }
        self.rivals_wait = self.rivals_wait.saturating_sub(steps);
        let (task, is_timed, is_new) = (self.task.clone(), self.deadline.is_some(), self.portfolio.is_none());
        let mut rivals = || {
            Ok(if let Finish::Answered(report) = race(&mut self.rivals, [steps])? {
                Some(report)
            } else {
                None
            })
        };
        if is_new {
            let report = rivals()?;
            if report.is_some() || self.wait > 0 || self.kinds.is_empty() {
                return Ok(report);
            } else if !task.model.fits(Encoder::MOST_BITS) {
                task.shared.borrow_mut().has_no_learner = true;
                self.dismiss_portfolio();
                return Ok(None);
            }
            self.portfolio = Portfolio::of(&task, &self.kinds, is_timed)?;
            if self.portfolio.is_none()
                && task.shared.borrow().best.as_ref().is_some_and(|best| best.is_certain)
            {
                return Err(contradiction());
            }
        }
        let Some(portfolio) = &mut self.portfolio else { return Ok(Some(Report::Answer(None))) };
        if let Some(report) =
            portfolio.round(&task, steps, is_timed, || if is_new { Ok(None) } else { rivals() })?
        {
            return Ok(Some(report));
        }
        let mut shared = task.shared.borrow_mut();
        shared.has_no_learner |=
            !portfolio.can_prove() && (task.objective.is_some() || task.plan.vars.is_empty());
        if std::mem::take(&mut shared.has_erred) || !portfolio.erring.is_empty() {
            self.kinds.retain(|own| !portfolio.erring.is_empty() && !portfolio.erring.contains(own));
            return Ok(Some(Report::Error(None)));
        } else if !portfolio.is_done() {
            if portfolio.is_empty() {
                self.dismiss_portfolio();
            }
            return Ok(None);
        }
        self.dismiss_portfolio();
        // The learner turns a solution into the first in order.
        if task.plan.is_ordered() && task.objective.is_none() && shared.best.is_some() {
            return Ok(None);
        }
        let found = shared.best.take_if(|_| task.objective.is_none());
        shared.given.extend(found.iter().map(|own| task.plan.key(&own.values)));
        Ok(Some(Report::Answer(found)))
    }

    /// `None` if the time is over. It cannot be before there is a solution.
    fn timed_round(&mut self, steps: usize) -> Limited<Option<Option<Report>>> {
        match self.deadline.filter(|_| self.task.upper_bound().is_some() && !self.task.is_proved()) {
            Some(deadline) if Instant::now() >= deadline => Ok(None),
            Some(deadline) => limits::within(deadline - Instant::now(), || self.round(steps)),
            None => self.round(steps).map(Some),
        }
    }

    pub fn answer(&mut self, budgets: impl Iterator<Item = usize>) -> Limited<Verdict> {
        for mut left in budgets {
            while left > 0 {
                let steps = if self.kinds.is_empty() { left } else { left.min(LONGEST_ROUND) };
                left -= steps;
                match self.timed_round(steps)? {
                    None | Some(None | Some(Report::Answer(_))) if self.task.is_contradicted() => {
                        return Err(contradiction());
                    }
                    None => {
                        return Ok(if self.task.is_proved() { Verdict::Optimal } else { Verdict::Undecided });
                    }
                    Some(Some(Report::Answer(answer))) => {
                        self.dismiss_portfolio();
                        let has_best = self.task.upper_bound().is_some();
                        return Ok(answer.map_or(
                            if has_best { Verdict::Optimal } else { Verdict::Infeasible },
                            Verdict::Solution,
                        ));
                    }
                    Some(Some(Report::Error(place))) => self.start_again(place)?,
                    Some(None)
                        if self.rivals.is_empty() && self.kinds.is_empty() && self.rivals_wait == 0 =>
                    {
                        return Err(abandoned());
                    }
                    Some(None) => {}
                }
            }
        }
        Ok(Verdict::Undecided)
    }

    fn start_again(&mut self, erring: Option<usize>) -> Result<(), Stop> {
        self.task.start_again().then_some(()).ok_or_else(abandoned)?;
        erring.into_iter().for_each(|place| _ = self.methods.remove(place));
        (self.portfolio, self.errors) = (None, self.errors + 1);
        self.enter();
        Ok(())
    }
}
