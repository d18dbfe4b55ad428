//! Copies of what is left to do after a call, to be run later and more than once.

use super::cell::Cell;
use super::choice::{Alternative, Choice};
use super::code::{Address, FRAME_HEADER};
use super::machine::{Host, Machine};
use super::record::Stored;
use crate::syntax::atom::Atom;

pub struct Continuation {
    /// Where each clause goes on and how many slots its frame has, the innermost first.
    frames: Box<[(Address, u32)]>,
    /// A term whose arguments are the call's result and the live slots of those frames.
    terms: Stored,
}

impl<H: Host> Machine<H> {
    /// Copies what follows the running built-in, up to the caller of the predicate that has a choice point at `height`.
    ///
    /// `None` if the copy would not mean the same later: if it has constraints, a cut of what is running now, or a
    /// clause of a library other than that predicate's, since those may collect solutions or catch exceptions.
    pub fn capture(&mut self, result: Cell, height: usize) -> Option<Continuation> {
        let Choice { alternative: Alternative::Chain(_, limit), frame: last, .. } =
            self.choices.points[height]
        else {
            return None;
        };
        let (mut frames, mut terms) = (Vec::new(), vec![result]);
        let (mut frame, mut address) = (self.frame, self.continuation);
        while frame != last {
            let id = self.code.keep_resumable(address)?;
            if self.database.is_library(id) && self.database[id].module != self.database[limit].module {
                return None;
            }
            frames.push((address, (self.stack[frame + 2].payload() - FRAME_HEADER) as u32));
            terms.extend(self.code.live[&address].slots().map(|slot| self.stack[slot.position(frame)]));
            (frame, address) = self.caller(frame);
        }
        let (whole, mut cells) = (self.heap.compound(Atom::CURLY, &terms), Vec::new());
        self.heap
            .store_plain(whole, &mut cells)
            .then(|| Continuation { frames: frames.into(), terms: Stored(cells.into()).pinned() })
    }

    /// Makes a copy follow the running built-in, and returns the result that it waits for.
    pub fn reinstate(&mut self, continuation: &Continuation) -> Cell {
        let whole = self.heap.load(&continuation.terms.0);
        let mut terms = self.heap.argument_range(whole);
        for &(address, slots) in continuation.frames.iter().rev() {
            self.push_frame(slots as usize);
            self.continuation = address;
            for (slot, place) in self.code.live[&address].slots().rev().zip(terms.by_ref().rev()) {
                self.stack[slot.position(self.frame)] = self.heap.cells[place];
            }
        }
        self.heap.cells[terms.start]
    }
}
