//! Going on before the host knows that its constraints have a solution, so that posts in a row share one search.
//!
//! The doubt is resolved before anything that a program could observe: a built-in with an effect, a cut of an older
//! choice point, an exception, an answer, a post at another height of the choice stack, or a long run. So if there is
//! no solution, failing from the height of the posts is just what would have happened at once. A limit that
//! is reached before then is raised from that height too, so no handler goes on with a store that may have no solution.

use super::fault::{Cause, Fallible, Fault, Outcome};
use super::machine::{Host, Machine};
use std::time::{Duration, Instant};

/// The most calls that may be made in vain.
const MOST_CALLS: usize = 1 << 20;
/// One call may sort a long list or multiply huge numbers, so the work between the posts is also held to this time.
const MOST_WORK: Duration = Duration::from_millis(500);

/// What a built-in does besides binding its arguments.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    None,
    /// It posts, and sees to the doubt itself.
    Post,
    Other,
}

#[derive(Clone, Copy, Default)]
pub struct Doubt {
    /// The height of the choice stack at the posts; 0 if there is no doubt.
    pub height: usize,
    deadline: usize,
    /// The time between the earlier posts, and when the last one ended.
    work: Duration,
    since: Option<Instant>,
    /// Why the program is on its way back to the posts, if it is.
    retreat: Option<Retreat>,
}

#[derive(Clone, Copy)]
enum Retreat {
    Refuted,
    Limit,
}

impl<H: Host> Machine<H> {
    pub fn start_doubting(&mut self) {
        if self.doubt.height == 0 {
            self.doubt =
                Doubt { height: self.height(), deadline: self.inferences() + MOST_CALLS, ..Doubt::default() };
        }
        self.doubt.since = Some(Instant::now());
    }

    /// Runs a post, whose time does not count as work that may be in vain.
    pub fn between_work<T>(&mut self, post: impl FnOnce(&mut Self) -> T) -> T {
        self.doubt.work += self.doubt.since.take().map_or(Duration::ZERO, |since| since.elapsed());
        let result = post(self);
        self.doubt.since = (self.doubt.height > 0).then(Instant::now);
        result
    }

    pub(super) fn is_doubt_overdue(&self) -> bool {
        let Doubt { height, deadline, work, since, .. } = self.doubt;
        height > 0
            && (self.inferences() > deadline || since.is_some_and(|since| work + since.elapsed() > MOST_WORK))
    }

    /// Says whether to go on. If not, the caller must fail.
    #[inline(always)]
    pub fn is_sure_below(&mut self, height: usize) -> Outcome {
        if self.doubt.height > height { self.resolve_doubt() } else { Ok(true) }
    }

    #[inline(always)]
    pub fn is_sure(&mut self) -> Outcome {
        self.is_sure_below(0)
    }

    #[cold]
    fn resolve_doubt(&mut self) -> Outcome {
        let is_solvable = H::resolve_doubt(self).map_err(|fault| self.limited(fault))?;
        let height = std::mem::take(&mut self.doubt).height;
        if !is_solvable {
            self.cut(height);
        }
        Ok(is_solvable)
    }

    /// The same from inside arithmetic, which cannot fail. Its fault becomes a failure.
    pub(super) fn require_sure(&mut self) -> Fallible<()> {
        if self.doubt.height > 0 && !H::resolve_doubt(self).map_err(|fault| self.limited(fault))? {
            self.doubt.retreat = Some(Retreat::Refuted);
            return Err(Cause::Abort.into());
        }
        self.doubt = Doubt::default();
        Ok(())
    }

    /// Notes that a fault comes from a limit, since no search may stand between that and its handler.
    pub(super) fn limited(&mut self, fault: Fault) -> Fault {
        self.doubt.retreat = (self.doubt.height > 0).then_some(Retreat::Limit);
        fault
    }

    /// The fault to throw in the place of this one; `None` if the program must fail instead.
    #[cold]
    pub(super) fn fault_after_doubt(&mut self, fault: Fault) -> Option<Fault> {
        let Some(retreat) = self.doubt.retreat else {
            return self
                .is_sure()
                .map_or_else(|limit| self.fault_after_doubt(limit), |is_sure| is_sure.then_some(fault));
        };
        let height = std::mem::take(&mut self.doubt).height;
        self.cut(height);
        matches!(retreat, Retreat::Limit).then_some(fault)
    }
}
