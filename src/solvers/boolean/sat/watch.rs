//! Counts CaDiCaL's conflicts, and stops it at a limit.

use crate::limits::{Limited, Limits, Stop};
use pindakaas::solver::TermSignal;
use std::cell::RefCell;
use std::rc::Rc;

struct Watched {
    limits: Limits,
    what: &'static str,
    stop: Option<Stop>,
    conflicts: usize,
    polls: usize,
}

/// A clone is the same watch.
#[derive(Clone)]
pub struct Watch(Rc<RefCell<Watched>>);

impl Watch {
    pub fn new(limits: Limits, what: &'static str) -> Watch {
        Watch(Rc::new(RefCell::new(Watched { limits, what, stop: None, conflicts: 0, polls: 0 })))
    }

    /// The solver learns a clause from each conflict, and says so.
    pub fn count_conflict(&self) {
        self.0.borrow_mut().conflicts += 1;
    }

    pub fn terminator(&self) -> impl FnMut() -> TermSignal + use<> {
        let watch = self.clone();
        move || {
            let state = &mut *watch.0.borrow_mut();
            state.polls += 1;
            if state.stop.is_none() && state.polls.is_multiple_of(4) {
                state.stop = state.limits.poll(state.what).err();
            }
            if state.stop.is_some() { TermSignal::Terminate } else { TermSignal::Continue }
        }
    }

    /// The conflicts since the last call, or the limit that was reached.
    pub fn finish(&self) -> Limited<usize> {
        let state = &mut *self.0.borrow_mut();
        state.polls = 0;
        let conflicts = std::mem::take(&mut state.conflicts);
        state.stop.take().map_or(Ok(conflicts), Err)
    }
}
