//! A clock that costs one load to look at. Counting calls is not enough to poll the limits in time,
//! since one call of a built-in can take as long as a million others.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(20);

static TICKS: AtomicU32 = AtomicU32::new(0);

/// It ticks once for each request, so an idle top-level wakes nobody.
static TICKER: LazyLock<Option<Thread>> = LazyLock::new(|| {
    let tick = || {
        loop {
            thread::park();
            thread::sleep(PERIOD);
            TICKS.fetch_add(1, Ordering::Relaxed);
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
        TICKER.iter().for_each(Thread::unpark);
        alarm
    }

    #[inline(always)]
    pub fn has_rung(self) -> bool {
        TICKS.load(Ordering::Relaxed) != self.0
    }
}
