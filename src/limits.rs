//! Interrupts, deadlines and the memory budget, which every long loop polls.

pub mod budget;
pub mod clock;

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

const DEFAULT_MEMORY: usize = 2 << 30;

/// Asking the system for the resident size is too slow to do at every poll.
const MEMORY_POLL_INTERVAL: Duration = Duration::from_millis(25);

/// How long a program may go on after it has first been told of `--timeout`.
const OVERTIME: Duration = Duration::from_secs(1);

/// Why a computation was abandoned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Interrupt,
    /// The deadline of a `call_with_time_limit/2` passed.
    TimeLimit,
    /// The deadline of `--timeout` passed.
    Timeout,
    /// The program has gone on for long after that, so no program can catch this one.
    Overtime,
    /// The named thing outgrew the memory budget.
    Memory(&'static str),
    /// A fixed limit, by its name and with advice.
    Limit(&'static str, String),
    /// The external solver failed, for this reason.
    Solver(String),
}

pub type Limited<T> = Result<T, Stop>;

type Asker = fn(&str) -> bool;

type Describer = Box<dyn Fn() -> Option<String>>;

/// Set by the handler of Ctrl-C, and cleared by the poll that sees it.
pub static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

thread_local! {
    static MEMORY: Cell<usize> = const { Cell::new(DEFAULT_MEMORY) };
    static STACK: Cell<usize> = const { Cell::new(0) };
    static MEMORY_POLLED: Cell<Option<Instant>> = const { Cell::new(None) };
    static TIMEOUT: Cell<Option<Instant>> = const { Cell::new(None) };
    static HARD_STOP: Cell<Option<Instant>> = const { Cell::new(None) };
    static TIME_LIMIT: Cell<Option<Instant>> = const { Cell::new(None) };
    /// On a thread that works for another, the limits of that one.
    static ADOPTED: Cell<Option<Limits>> = const { Cell::new(None) };
    static STATUS: RefCell<Option<Describer>> = const { RefCell::new(None) };
    static SETTLING: Cell<Option<Asker>> = const { Cell::new(None) };
    static PROGRESS: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

pub fn memory() -> usize {
    MEMORY.get()
}

/// The largest budget under a cap on the address space. A failed allocation cannot be recovered from, so
/// this leaves room for vectors to double and for the stacks of threads.
fn memory_ceiling() -> usize {
    use rustix::process::{Resource, getrlimit};
    let caps = [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current);
    caps.min().map_or(usize::MAX, |cap| cap as usize / 3)
}

pub fn memory_advice(what: &str) -> String {
    let remedy = if memory() < memory_ceiling() {
        "raise it with --memory"
    } else {
        "that is a third of what ulimit allows"
    };
    format!("{what} would outgrow the memory budget of {} MB; {remedy}", memory() >> 20)
}

/// Sets the budget, as far as the system allows it.
pub fn set_memory(bytes: Option<usize>) {
    MEMORY.set(bytes.unwrap_or(DEFAULT_MEMORY).min(memory_ceiling()));
}

pub fn set_timeout(deadline: Option<Instant>) {
    TIMEOUT.set(deadline);
    HARD_STOP.set(None);
}

/// Does some work, unless it takes longer than this.
pub fn within<T>(time: std::time::Duration, work: impl FnOnce() -> Limited<T>) -> Limited<Option<T>> {
    let (outer, own) = (TIME_LIMIT.get(), Instant::now() + time);
    if outer.is_some_and(|outer| outer <= own) {
        return work().map(Some);
    }
    TIME_LIMIT.set(Some(own));
    let result = work();
    TIME_LIMIT.set(outer);
    match result {
        Err(Stop::TimeLimit) => Ok(None),
        result => result.map(Some),
    }
}

/// Sets the earliest deadline of the running calls of `call_with_time_limit/2`.
pub fn set_time_limit(deadline: Option<Instant>) {
    TIME_LIMIT.set(deadline);
}

/// Hears what a solver is busy with, and can ask how far it has come.
pub type Listener = fn(&str, &dyn Fn() -> Option<String>);

/// While this lives, it tells the listener how far a search has come.
pub struct Status;

impl Status {
    pub fn new(describe: impl Fn() -> Option<String> + 'static) -> Status {
        STATUS.set(Some(Box::new(describe)));
        Status
    }
}

impl Drop for Status {
    fn drop(&mut self) {
        STATUS.set(None);
    }
}

/// Installs the function that hears what a solver is busy with.
pub fn set_progress_listener(listener: Listener) {
    PROGRESS.set(Some(listener));
}

/// Installs the function that asks a person whether the best solution so far, as described, will do.
pub fn set_settling(ask: fn(&str) -> bool) {
    SETTLING.set(Some(ask));
}

pub fn settles_for(status: &str) -> bool {
    SETTLING.get().is_some_and(|ask| ask(status))
}

/// Refuses an allocation that alone would take over half of the budget.
pub fn reserve(bytes: usize, what: &'static str) -> Limited<()> {
    if bytes > memory() / 2 { Err(Stop::Memory(what)) } else { Ok(()) }
}

/// Refuses an integer that arithmetic could not be interrupted on in time.
pub fn check_integer_size(bits: usize) -> Limited<()> {
    const MAX_BITS: usize = 1 << 24;
    if bits > MAX_BITS {
        return Err(Stop::Limit(
            "integer_size",
            format!("an integer has at most {MAX_BITS} bits; the limit is fixed"),
        ));
    }
    if bits > 1 << 16 { poll("an integer") } else { Ok(()) }
}

/// Checks every limit. `what` names the thing that is growing.
pub fn poll(what: &'static str) -> Limited<()> {
    if let Some(limits) = ADOPTED.get() {
        return limits.poll(what);
    }
    if INTERRUPT.load(Ordering::Relaxed) {
        INTERRUPT.store(false, Ordering::Relaxed);
        return Err(Stop::Interrupt);
    }
    let now = Instant::now();
    if HARD_STOP.get().is_some_and(|deadline| now >= deadline) {
        return Err(Stop::Overtime);
    } else if TIMEOUT.get().is_some_and(|deadline| now >= deadline) {
        HARD_STOP.set(HARD_STOP.get().or(Some(now + OVERTIME)));
        // A handler gets a moment to clean up; a program that ignores the error gets it again.
        TIMEOUT.set(Some(now + Duration::from_millis(250)));
        return Err(Stop::Timeout);
    }
    if TIME_LIMIT.get().is_some_and(|deadline| now >= deadline) {
        TIME_LIMIT.set(None);
        return Err(Stop::TimeLimit);
    }
    check_memory(memory(), now, what)
}

fn check_memory(budget: usize, now: Instant, what: &'static str) -> Limited<()> {
    match MEMORY_POLLED.get() {
        Some(last) if now - last < MEMORY_POLL_INTERVAL => Ok(()),
        None => {
            MEMORY_POLLED.set(Some(now));
            Ok(())
        }
        Some(_) => {
            MEMORY_POLLED.set(Some(now));
            check_resident_size(budget, what)
        }
    }
}

/// Like [`poll`], from inside a solver: also feeds the progress line.
pub fn poll_solver(what: &'static str) -> Limited<()> {
    if let Some(listener) = PROGRESS.with_borrow(|listener| *listener) {
        listener(what, &|| STATUS.with_borrow(|status| status.as_ref().and_then(|status| status())));
    }
    poll(what)
}

/// The limits of the thread that runs a program, as a value that another thread can obey.
#[derive(Clone, Copy)]
pub struct Limits {
    owner: ThreadId,
    pub memory: usize,
    timeout: Option<Instant>,
    time_limit: Option<Instant>,
    /// While the owner has set this, the other threads stop.
    recall: &'static AtomicBool,
}

impl Limits {
    pub fn current() -> Limits {
        thread_local! {
            static OWNER: (ThreadId, &'static AtomicBool) = (thread::current().id(), Box::leak(Box::default()));
        }
        ADOPTED.get().unwrap_or_else(|| {
            let (owner, recall) = OWNER.with(|own| *own);
            Limits { owner, memory: memory(), timeout: TIMEOUT.get(), time_limit: TIME_LIMIT.get(), recall }
        })
    }

    /// Makes these the limits of the calling thread, which must not be their owner.
    pub fn adopt(self) {
        ADOPTED.set(Some(self));
        MEMORY.set(self.memory);
    }

    /// Stops the threads that work for the owner at their next poll, or lets them work again.
    pub fn set_recalled(&self, is_recalled: bool) {
        self.recall.store(is_recalled, Ordering::Relaxed);
    }

    /// The owner takes a limit that it meets as told. Another thread leaves it for the others to meet too.
    pub fn poll(&self, what: &'static str) -> Limited<()> {
        if thread::current().id() == self.owner {
            return poll_solver(what);
        }
        let has_passed =
            |deadline: Option<Instant>| deadline.is_some_and(|deadline| Instant::now() >= deadline);
        match () {
            () if INTERRUPT.load(Ordering::Relaxed) || self.recall.load(Ordering::Relaxed) => {
                Err(Stop::Interrupt)
            }
            () if has_passed(self.timeout) => Err(Stop::Timeout),
            () if has_passed(self.time_limit) => Err(Stop::TimeLimit),
            () => check_memory(self.memory, Instant::now(), what),
        }
    }

    /// Refuses an allocation that alone would take over half of the budget.
    pub fn reserve(&self, bytes: usize, what: &'static str) -> Limited<()> {
        if bytes > self.memory / 2 { Err(Stop::Memory(what)) } else { Ok(()) }
    }

    /// The most steps on a diagram whose nodes and tables fit the memory budget.
    pub fn most_steps(&self) -> usize {
        self.memory / 96
    }
}

pub fn resident_size() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// The allocator hands pages back late, and until then they would count against the budget.
#[allow(unsafe_code)]
fn release_free_pages() {
    // SAFETY: the call takes no pointer, and may be made from any thread at any time.
    unsafe { libmimalloc_sys::mi_collect(true) }
}

fn check_resident_size(budget: usize, what: &'static str) -> Limited<()> {
    thread_local! {
        /// The allocator keeps freed pages, so after one error only further growth is another.
        static REPORTED: Cell<usize> = const { Cell::new(0) };
    }
    let mut resident = resident_size();
    if resident > budget {
        release_free_pages();
        resident = resident_size();
    }
    if resident <= budget {
        REPORTED.set(0);
    } else if resident > REPORTED.get() + budget / 16 {
        REPORTED.set(resident);
        return Err(Stop::Memory(what));
    }
    Ok(())
}

/// Runs work that cannot poll on a thread of its own. If a limit is reached, that is left to finish unheard.
pub fn abandonable<T: Send + 'static>(
    what: &'static str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Limited<T> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(work())).map_err(|_| Stop::Memory(what))?;
    loop {
        match receiver.recv_timeout(MEMORY_POLL_INTERVAL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => poll(what)?,
            Err(RecvTimeoutError::Disconnected) => return Err(Stop::Memory(what)),
        }
    }
}

/// Runs one level of a recursion, on a new stack segment if the current one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|left| left >= 256 << 10) {
        level()
    } else {
        on_new_segment(level)
    }
}

#[cold]
fn on_new_segment<T>(level: impl FnOnce() -> T) -> T {
    const SEGMENT: usize = 8 << 20;
    STACK.set(STACK.get() + SEGMENT);
    let result = stacker::grow(SEGMENT, level);
    STACK.set(STACK.get() - SEGMENT);
    result
}

/// Refuses to recurse further once the segments that [`deep`] has added take half of the budget.
#[inline]
pub fn check_stack(what: &'static str) -> Limited<()> {
    reserve(STACK.get(), what)
}
