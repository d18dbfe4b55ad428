//! Running the code that selects a clause.

use super::cell::{Cell, Tag};
use super::choice::Alternative;
use super::code::Address;
use super::database::clause::Key;
use super::instruction::{Candidate, Instruction, Manner};
use super::machine::{Host, Machine};
use super::trusted::Trusted;

impl<H: Host> Machine<H> {
    /// Where the table of cases at this place leads a term that is bound and no list.
    #[inline(always)]
    pub(super) fn case_of(&self, term: Cell, table: usize, mask: usize) -> Address {
        debug_assert!(term.tag() != Tag::List && !term.is_variable());
        let key = Key::of_argument(term, &self.heap);
        let mut place = key.hash_code();
        loop {
            match *self.code.instructions.at(table + (place & mask)) {
                Instruction::Case(own, address) if own == key || own == Key::ANY => return address,
                _ => place += 1,
            }
        }
    }

    /// Moves along a chain to the first candidate whose checks pass.
    #[inline(always)]
    fn admitted(&self, place: &mut usize) -> Option<&Candidate> {
        'chain: while let Instruction::Candidate(candidate) = self.code.instructions.at(*place) {
            for check in *place + 1..*place + 1 + usize::from(candidate.checks) {
                if let Instruction::Check(argument, key) = *self.code.instructions.at(check) {
                    let own = Key::of_argument(*self.stack.at(argument.into()), &self.heap);
                    if own != key && own != Key::ANY {
                        *place += 1 + usize::from(candidate.checks);
                        continue 'chain;
                    }
                }
            }
            return Some(candidate);
        }
        None
    }

    /// Enters a clause of the chain at this place. It leaves a choice point only if a later one can match.
    #[inline(always)]
    pub(super) fn select(&mut self, mut place: usize) -> Address {
        let Some(&Candidate { manner, checks, arity, code, predicate }) = self.admitted(&mut place) else {
            return Address::FAIL;
        };
        place += 1 + usize::from(checks);
        if manner == Manner::Committing || self.admitted(&mut place).is_some() {
            let rest = Address(place as u32);
            if manner == Manner::Eager {
                self.push_choice(Alternative::Chain(rest, predicate), arity.into())
            } else {
                self.attempt(rest)
            }
        }
        code
    }
}
