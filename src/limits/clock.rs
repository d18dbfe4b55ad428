//! A clock that costs one load to look at. Counting calls is not enough to poll the limits in time,
//! since one call of a built-in can take as long as a million others.

use rustix::time::{ClockId, clock_gettime};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;
use std::time::SystemTime;

const PERIOD: Duration = Duration::from_millis(20);

static TICKS: AtomicU32 = AtomicU32::new(0);
static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

/// It ticks once for each request, so an idle top-level wakes nobody.
static TICKER: LazyLock<Option<Thread>> = LazyLock::new(|| {
    let tick = || {
        loop {
            thread::park();
            thread::sleep(PERIOD);
            IS_REQUESTED.store(false, Ordering::SeqCst);
            TICKS.fetch_add(1, Ordering::SeqCst);
        }
    };
    thread::Builder::new().stack_size(64 << 10).spawn(tick).ok().map(|ticker| ticker.thread().clone())
});

/// Rings within a period after it is set; never, if the system refuses a thread.
#[derive(Clone, Copy)]
pub struct Alarm(u32);

impl Alarm {
    pub fn set() -> Alarm {
        let alarm = Alarm(TICKS.load(Ordering::Relaxed));
        if !IS_REQUESTED.load(Ordering::Relaxed) {
            IS_REQUESTED.store(true, Ordering::Relaxed);
            TICKER.iter().for_each(Thread::unpark);
        }
        alarm
    }

    #[inline(always)]
    pub fn has_rung(self) -> bool {
        TICKS.load(Ordering::Relaxed) != self.0
    }
}

/// Polls the limits from a loop whose steps may be very short or very long.
pub struct Pulse {
    alarm: Option<Alarm>,
    what: &'static str,
    limits: Option<super::Limits>,
}

impl Pulse {
    /// `what` names the thing that the loop makes grow.
    pub fn new(what: &'static str) -> Pulse {
        Pulse { alarm: None, what, limits: None }
    }

    pub fn within(limits: super::Limits, what: &'static str) -> Pulse {
        Pulse { alarm: None, what, limits: Some(limits) }
    }

    #[inline]
    pub fn check(&mut self) -> super::Limited<()> {
        if !self.alarm.get_or_insert_with(Alarm::set).has_rung() {
            return Ok(());
        }
        self.alarm = None;
        self.limits.map_or_else(|| super::poll(self.what), |limits| limits.poll(self.what))
    }
}

pub fn cpu_seconds() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

pub fn wall_seconds() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}
