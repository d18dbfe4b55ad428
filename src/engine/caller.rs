//! From code addresses back to the program's text.

use super::cell::Functor;
use super::code::Address;
use super::database::clause::Origin;
use super::instruction::Instruction;
use super::machine::{Host, Machine};
use crate::syntax::atom::Atom;

/// So many frames are searched for a clause of the program.
const FRAMES: usize = 64;

/// One of a clause's calls of a name.
#[derive(Clone, Copy)]
pub struct CallSite {
    pub functor: Functor,
    /// How many calls of that name come before it, and how many there are.
    pub position: usize,
    pub total: usize,
}

impl CallSite {
    pub fn only(functor: Functor) -> CallSite {
        CallSite { functor, position: 0, total: 1 }
    }
}

/// A clause from a file of the program, and the call that it is making.
#[derive(Clone, Copy)]
pub struct Caller {
    pub predicate: Functor,
    pub origin: Origin,
    pub call: Option<CallSite>,
}

impl<H: Host> Machine<H> {
    /// The clause that has the instruction at an address, if it comes from a file.
    pub fn caller_at(&self, address: Address) -> Option<Caller> {
        let block = self.code.block_at(address)?;
        let origin = block.origin?;
        let callee = |instruction: &Instruction| match *instruction {
            Instruction::Builtin(id, _) | Instruction::Call(id) | Instruction::Execute(id) => {
                Some(self.database[id].functor)
            }
            _ => None,
        };
        let (earlier, rest) = self.code.block_around(address)?;
        let call = rest.first().and_then(callee).map(|functor| {
            let [position, remaining] = [earlier, rest].map(|part| {
                part.iter().filter_map(callee).filter(|other| other.name() == functor.name()).count()
            });
            CallSite { functor, position, total: position + remaining }
        });
        Some(Caller { predicate: self.database[block.predicate].functor, origin, call })
    }

    /// The innermost running clause that comes from a file.
    pub(super) fn running_caller(&self) -> Option<Caller> {
        self.running_calls().find_map(|address| self.caller_at(address))
    }

    /// Where that clause is, if it is among the nearest few; so a post through `maplist/2` is known by the program's own line.
    pub fn program_site(&self) -> Address {
        let is_own =
            |&address: &Address| self.code.block_at(address).is_some_and(|block| block.origin.is_some());
        self.running_calls().take(8).find(is_own).unwrap_or(self.site)
    }

    /// The module of the innermost running clause of the program.
    pub fn running_module(&self) -> Atom {
        let mut predicates =
            self.running_calls().filter_map(|address| Some(self.code.block_at(address)?.predicate));
        predicates.find(|&id| !self.database.is_library(id)).map_or(Atom::USER, |id| self.database[id].module)
    }

    fn running_calls(&self) -> impl Iterator<Item = Address> {
        let frames = std::iter::successors(Some(self.caller(self.frame)), |&(frame, _)| {
            (frame > 0).then(|| self.caller(frame))
        });
        // While a clause with a frame runs, the continuation is stale; but then the site is in that clause.
        let returns = [self.continuation].into_iter().chain(frames.map(|(_, address)| address).take(FRAMES));
        let calls = returns.map(|address| Address(address.0.saturating_sub(1)));
        [self.site].into_iter().chain(calls)
    }
}
