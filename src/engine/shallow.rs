//! Shallow backtracking.
//! Heads and conditions that only unify and test overwrite no register that their alternative needs. So a few marks
//! do for a choice point, and most such choice points are never made.

use super::choice::Alternative;
use super::code::Address;
use super::heap::HeapMark;
use super::instruction::Instruction;
use super::machine::{Host, Machine};
use super::suspend::Resumption;
use super::trusted::Trusted;

#[derive(Clone, Copy)]
pub struct Attempt {
    /// [`Address::FAIL`] while there is no attempt.
    alternative: Address,
    heap: HeapMark,
    frame: usize,
    boundary: usize,
}

impl Attempt {
    pub const NONE: Attempt =
        Attempt { alternative: Address::FAIL, heap: HeapMark { cells: 0, trail: 0 }, frame: 0, boundary: 0 };
}

impl<H: Host> Machine<H> {
    #[inline(always)]
    pub(super) fn is_attempting(&self) -> bool {
        self.attempt.alternative != Address::FAIL
    }

    #[inline(always)]
    pub(super) fn attempt(&mut self, alternative: Address) {
        let heap = self.heap.mark();
        self.attempt = Attempt { alternative, heap, frame: self.frame, boundary: self.heap.boundary };
        self.heap.boundary = heap.cells;
    }

    /// Ends the attempt, and returns the alternative that is given up.
    #[inline(always)]
    pub(super) fn commit(&mut self) -> Address {
        self.heap.boundary = self.attempt.boundary;
        std::mem::replace(&mut self.attempt.alternative, Address::FAIL)
    }

    /// Undoes the attempt, and returns its alternative.
    #[inline(always)]
    pub(super) fn retreat(&mut self) -> Address {
        self.heap.undo(self.attempt.heap);
        self.heap.pending.clear();
        self.frame = self.attempt.frame;
        self.commit()
    }

    /// Makes the choice point that the attempt stands for.
    #[inline(always)]
    pub(super) fn make_choice(&mut self) {
        let (frame, alternative) = (self.frame, self.commit());
        if let Instruction::Candidate(next) = *self.code.instructions.at(alternative.0 as usize) {
            self.frame = self.attempt.frame;
            self.push_choice_at(
                self.attempt.heap,
                Alternative::Chain(alternative, next.predicate),
                next.arity.into(),
            );
        } else {
            self.keep_branch(alternative);
        }
        self.frame = frame;
    }

    /// The other branch of a condition expects its temporary registers, so they go into a frame.
    #[cold]
    fn keep_branch(&mut self, branch: Address) {
        let continuation = self.continuation;
        self.suspend(Resumption::Instruction(branch));
        self.push_choice_at(self.attempt.heap, Alternative::Code(Address::RESUME), 0);
        self.continuation = continuation;
    }
}
