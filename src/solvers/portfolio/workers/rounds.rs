//! Who works for how long in a round, and on which thread.

use super::{Incumbent, Role, Shift, Worker, Workload};
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::{Limited, Limits, Stop};
use crate::solvers::integer::cores::CoreWorker;
use crate::solvers::integer::proving::{Proving, Style};
use crate::solvers::local::annealing::Annealing;
use crate::solvers::local::neighbourhoods::Neighbourhoods;
use crate::solvers::portfolio::race::{contradiction, passes};
use crate::solvers::portfolio::task::{Solution, Task};
use crate::solvers::presolve::simplify::Simplified;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// A shorter round is not worth a thread.
const THREADED_STEPS: usize = 1 << 18;
/// What stating one constraint or variable to a learner takes. A worker that needs one waits until it has earned that.
const STEPS_PER_ITEM: usize = 16;
/// About what one step takes on the machine that the budgets were set on.
const SECONDS_PER_STEP: f64 = 40e-9;
/// The share of the memory budget that a worker is counted with, for each constraint or variable.
const BYTES_PER_ITEM: usize = 2000;
const STACK_BYTES: usize = 8 << 20;

/// A kind of worker.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum WorkerKind {
    Learning,
    Annealing,
    Relaxation,
    Neighbourhoods,
    Cores,
}

impl WorkerKind {
    pub const ALL: &[WorkerKind] = &[
        WorkerKind::Annealing,
        WorkerKind::Learning,
        WorkerKind::Neighbourhoods,
        WorkerKind::Relaxation,
        WorkerKind::Cores,
    ];

    fn worker(self, job: &Arc<Workload>, seed: u64) -> Box<dyn Worker> {
        match self {
            WorkerKind::Learning => Box::new(Proving::new(job, Style::Plain)),
            WorkerKind::Annealing => Box::new(Annealing::new(job, seed)),
            WorkerKind::Relaxation => Box::new(Proving::new(job, Style::Thorough)),
            WorkerKind::Neighbourhoods => Box::new(Neighbourhoods::new(job, seed)),
            WorkerKind::Cores => Box::new(CoreWorker::new(job)),
        }
    }
}

struct Scheduled {
    kind: WorkerKind,
    worker: Box<dyn Worker>,
    /// The steps that it must still earn before it starts.
    debt: usize,
    /// The portfolio's age when it last found the best solution, and when it last raised the lower bound.
    gained_at: [Option<usize>; 2],
    /// How many steps it takes in the time of a usual one. This is only measured while a time limit runs.
    pace: f64,
}

/// One member's part of a round.
struct TimeSlice<'a> {
    member: &'a mut Scheduled,
    incumbent: Incumbent,
    steps: usize,
    outcome: Limited<Option<Shift>>,
    seconds: f64,
}

pub struct Portfolio {
    job: Arc<Workload>,
    incumbent: Incumbent,
    members: Vec<Scheduled>,
    /// The steps of all rounds so far.
    age: usize,
    /// The cost of the last solution from outside that was looked at.
    imported: Option<Int>,
    /// The kinds of worker that have given a bad solution.
    pub erring: Vec<WorkerKind>,
}

impl Scheduled {
    /// Its steps for each one of a round. Time goes to the worker that has been gaining for much of the search.
    fn share(&self, age: usize, size: usize, has_solution: bool) -> f64 {
        let is_recent = |gain: Option<usize>, patience: usize| {
            gain.is_some_and(|then| age <= patience * then + (1 << 20))
        };
        match self.worker.role() {
            Role::Prover if self.gained_at.iter().any(|&gain| is_recent(gain, 2)) => 2.0,
            Role::Prover => 1.5,
            Role::Improver | Role::Climber if !has_solution => 0.0,
            Role::Climber if is_recent(self.gained_at[1], 4) => 1.5,
            Role::Climber => 0.3,
            _ if is_recent(self.gained_at[0], 4) => 6.0,
            _ if !has_solution && age > (1 << 22) + 64 * size => 1.0,
            _ if is_recent(self.gained_at[0], 16) || !has_solution => 2.0,
            _ => 0.5,
        }
    }
}

impl TimeSlice<'_> {
    fn take(&mut self, limits: Limits) {
        let (start, mut budget) = (Instant::now(), limits.budget(self.steps, "the search for a solution"));
        self.outcome = budget.attempt(|budget| self.member.worker.work(&mut self.incumbent, budget));
        (self.seconds, self.steps) = (start.elapsed().as_secs_f64(), budget.spent);
    }
}

/// Takes the turns on up to so many threads, while this one starts with work of its own. If that ends the search, or
/// meets a limit, the turns are cut short.
fn side_by_side<A>(
    turns: &mut [TimeSlice],
    threads: usize,
    own: impl FnOnce() -> Limited<Option<A>>,
) -> Limited<Option<A>> {
    let (limits, helpers) = (Limits::current(), turns.len().min(threads - 1));
    let mut queue: Vec<&mut TimeSlice> = turns.iter_mut().collect();
    queue.sort_by_key(|turn| (turn.steps as f64 / turn.member.pace) as usize);
    let queue = Mutex::new(queue);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let recall = || {
        queue.lock().unwrap_or_else(PoisonError::into_inner).clear();
        limits.set_recalled(true);
    };
    let result = std::thread::scope(|scope| {
        for _ in 0..helpers {
            // If the system refuses a thread, the others take its turns.
            _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                limits.adopt();
                std::iter::from_fn(next).for_each(|turn| turn.take(limits));
            });
        }
        let mut result = own();
        while matches!(result, Ok(None))
            && let Some(turn) = next()
        {
            turn.take(limits);
            result = turn.outcome.as_ref().map(|_| None).map_err(Stop::clone);
        }
        if !matches!(result, Ok(None)) {
            recall();
        }
        result
    });
    limits.set_recalled(false);
    result
}

impl Portfolio {
    /// `None` if simplifying shows that there is no solution.
    pub fn of(task: &Task, kinds: &[WorkerKind], is_timed: bool) -> Limited<Option<Portfolio>> {
        let Some(simplified) = Simplified::of(&task.model, task.objective)? else { return Ok(None) };
        let job = Arc::new(Workload::of(simplified));
        // Only under a time limit may the answer depend on the number of threads.
        let spare = if is_timed { task.context.settings.threads().saturating_sub(kinds.len()) } else { 0 };
        let searchers =
            kinds.iter().filter(|own| matches!(own, WorkerKind::Annealing | WorkerKind::Neighbourhoods));
        // Each worker has a form of the model for itself, so a large one leaves room only for the first few.
        let (size, room) = (job.size, task.context.limits.memory / BYTES_PER_ITEM);
        let member = |(&kind, seed): (&WorkerKind, u64)| Scheduled {
            kind,
            worker: kind.worker(&job, seed.wrapping_add(task.context.settings.seed)),
            debt: if kind == WorkerKind::Annealing { 0 } else { STEPS_PER_ITEM * size },
            gained_at: [None; 2],
            pace: 1.0,
        };
        let members = kinds
            .iter()
            .chain(searchers.cycle().take(spare))
            .zip(1..)
            .take((room / size.max(1)).max(2))
            .map(member)
            .collect();
        let incumbent = Incumbent::of(job.model(), job.objective());
        Ok(Some(Portfolio { job, incumbent, members, age: 0, imported: None, erring: Vec::new() }))
    }

    /// Whether the best solution is proved, or that there is none.
    pub fn is_done(&self) -> bool {
        self.incumbent.is_closed()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn can_prove(&self) -> bool {
        self.members.iter().any(|member| member.worker.role() == Role::Prover)
    }

    /// Runs a round, and beside it some work on this thread. What the round finds goes to the task.
    pub fn round<A>(
        &mut self,
        task: &Task,
        steps: usize,
        is_timed: bool,
        own: impl FnOnce() -> Limited<Option<A>>,
    ) -> Limited<Option<A>> {
        self.import(task)?;
        self.age += steps;
        let is_stuck = self.members.iter().all(|own| own.debt > 0);
        let (age, incumbent, mut turns) = (self.age, &mut self.incumbent, Vec::new());
        for member in self.members.iter_mut().filter(|_| !incumbent.is_closed()) {
            let earned = (steps as f64
                * member.share(age, self.job.size, incumbent.best.is_some())
                * member.pace) as usize;
            // Nobody waits while nobody works.
            member.debt = if is_stuck { 0 } else { member.debt.saturating_sub(earned) };
            if member.debt == 0 && earned > 0 {
                turns.push(TimeSlice {
                    member,
                    incumbent: incumbent.clone(),
                    steps: earned,
                    outcome: Ok(None),
                    seconds: 0.0,
                });
            }
        }
        let threads = if steps < THREADED_STEPS { 1 } else { task.context.settings.threads() };
        let (mut result, mut retired) = (side_by_side(&mut turns, threads, own), Vec::new());
        if matches!(result, Ok(Some(_))) {
            return result;
        }
        let (before, mut finder) = (incumbent.clone(), None);
        for TimeSlice { member, incumbent: own, steps, outcome, seconds } in turns {
            let news = own.best.filter(|_| own.upper_bound < incumbent.upper_bound);
            if news.as_ref().is_some_and(|values| !passes(self.job.model().holds(values))) {
                self.erring.push(member.kind);
                continue;
            }
            if is_timed && steps > 0 && seconds > 0.0 {
                let pace = (steps as f64 * SECONDS_PER_STEP / seconds).clamp(1.0 / 16.0, 8.0);
                member.pace = (member.pace * pace).sqrt();
            }
            if own.lower_bound > before.lower_bound {
                (incumbent.lower_bound, member.gained_at[1]) =
                    (own.lower_bound.min(own.upper_bound).max(incumbent.lower_bound), Some(age));
            }
            retired.extend((outcome == Ok(Some(Shift::Retired))).then_some(member.kind));
            // This thread is told of the limits that it shares, so that it takes note of them.
            if let (Ok(None), Err(stop)) = (&result, outcome) {
                result = crate::limits::poll("the search for a solution").and(Err(stop));
            }
            if news.is_some_and(|values| incumbent.offer(values)) {
                finder = Some(member);
            }
        }
        if incumbent.best.is_some() && incumbent.lower_bound > incumbent.upper_bound {
            return Err(contradiction());
        }
        finder.into_iter().for_each(|member| member.gained_at[0] = Some(age));
        self.members.retain(|member| !retired.contains(&member.kind));
        self.export(task, before.upper_bound);
        result
    }

    fn import(&mut self, task: &Task) -> Limited<()> {
        let (shared, cost) = (task.shared.borrow(), task.upper_bound());
        if let (Some(best), Some(upper_bound)) = (&shared.best, &cost)
            && upper_bound.machine() < self.incumbent.upper_bound
            && std::mem::replace(&mut self.imported, cost.clone()) != cost
            && let Some(values) = self.job.simplified.reduced(&best.values)?
        {
            self.incumbent.offer(values);
        }
        self.incumbent.lower_bound = shared
            .lower_bound
            .small()
            .map_or(self.incumbent.lower_bound, |lower_bound| lower_bound.max(self.incumbent.lower_bound));
        Ok(())
    }

    fn export(&self, task: &Task, known: i64) {
        if let Some(best) = self.incumbent.best.as_ref().filter(|_| self.incumbent.upper_bound < known) {
            task.offer(Solution::certain(self.job.simplified.restored(best)));
        }
        if task.objective.is_some() {
            task.raise_lower_bound(self.incumbent.lower_bound.min(self.incumbent.upper_bound).into());
        }
    }
}
