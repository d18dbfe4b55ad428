//! Going on before the host knows that its constraints have a solution, so that posts in a row share one search.
//!
//! The doubt is resolved before anything that a program could observe: a built-in with an effect, a cut of an older
//! choice point, an exception, an answer, a post at another height of the choice stack, or a long run. So if there is
//! no solution, failing from the height of the posts is just what would have happened at once.

use super::fault::Outcome;
use super::machine::{Host, Machine};

/// The most calls that may be made in vain.
const MOST_CALLS: usize = 1 << 20;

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
}

impl<H: Host> Machine<H> {
    pub fn start_doubting(&mut self) {
        if self.doubt.height == 0 {
            self.doubt = Doubt { height: self.height(), deadline: self.inferences() + MOST_CALLS };
        }
    }

    pub(super) fn is_doubt_overdue(&self) -> bool {
        self.doubt.height > 0 && self.inferences() > self.doubt.deadline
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
        let height = std::mem::take(&mut self.doubt).height;
        let is_solvable = H::resolve_doubt(self)?;
        if !is_solvable {
            self.cut(height);
        }
        Ok(is_solvable)
    }
}
