//! Clauses to instructions. A body becomes [`goals`], its [`variables`] get registers, and then
//! [`control`], [`terms`] and [`arithmetic`] emit the code.

mod arguments;
mod arithmetic;
mod control;
mod fusion;
mod goals;
mod guards;
mod integers;
pub mod selection;
mod terms;
mod variables;

use super::code::{Address, Compiled, Live};
use super::database::PredicateId;
use super::database::clause::Clause;
use super::fault::Fallible;
use super::heap::Heap;
use super::instruction::{Instruction, Register};
use super::machine::{Host, Machine};
use goals::Body;
use variables::{FIRST_SCRATCH, Variables};

struct Emitter<'a> {
    heap: &'a mut Heap,
    variables: Variables,
    /// Where each variable's value is, on the path being compiled; `None` before its first occurrence.
    places: Vec<Option<Register>>,
    /// The number of the goal being compiled, in the order of the text.
    position: usize,
    next_scratch: usize,
    /// Whether a binding since the last check may have woken something.
    may_have_woken: bool,
    arguments: arguments::Arguments,
    compiled: Compiled,
}

impl Emitter<'_> {
    fn here(&self) -> Address {
        Address(self.compiled.instructions.len() as u32)
    }

    fn emit(&mut self, instruction: Instruction) -> Address {
        let address = self.here();
        self.compiled.instructions.push(instruction);
        address
    }

    /// Makes the jump at `address` lead to the next instruction.
    fn land(&mut self, address: Address) {
        let here = self.here();
        self.compiled.instructions[address.0 as usize].target().into_iter().for_each(|target| *target = here);
    }

    /// A register for a part of the current goal.
    fn scratch(&mut self) -> Register {
        self.next_scratch += 1;
        Register::temporary(self.next_scratch - 1)
    }

    /// Notes which registers hold what the goals from `position` on need, at the next instruction.
    fn note_live(&mut self, position: usize) {
        let needed =
            self.places.iter().zip(&self.variables.all).filter(|(_, variable)| variable.last >= position);
        let saved = self
            .arguments
            .saved
            .iter()
            .filter(|entry| self.variables.all[entry.0.0].last >= position)
            .map(|entry| entry.1);
        let registers = needed.filter_map(|(place, _)| *place).chain(saved).collect();
        self.compiled.live.push((self.here(), Live { registers, has_frame: self.variables.needs_frame }));
    }
}

impl<H: Host> Machine<H> {
    /// The code of a clause, which is compiled on its first call.
    #[cold]
    pub(super) fn compile(
        &mut self,
        id: PredicateId,
        clause: &Clause,
        has_rivals: bool,
    ) -> Fallible<Address> {
        if clause.code.get() != Address::FAIL {
            return Ok(clause.code.get());
        }
        let top = self.heap.cells.len();
        let (head, body) = clause.load(&mut self.heap);
        let mut body = Body::of(self, body, self.database[id].module)?;
        let manner = body.mark_neck(&self.heap, head, has_rivals);
        let variables = Variables::of(&self.heap, head, &body);
        let mut emitter = Emitter {
            heap: &mut self.heap,
            places: vec![None; variables.all.len()],
            variables,
            position: 0,
            next_scratch: FIRST_SCRATCH,
            may_have_woken: false,
            arguments: Default::default(),
            compiled: Compiled { manner, ..Compiled::default() },
        };
        emitter.clause(head, &body);
        fusion::fuse(&mut emitter.compiled.instructions);
        let address = self.code.install(emitter.compiled, id, clause.origin);
        self.heap.cells.truncate(top);
        if clause.is_erased() {
            self.code.retired.push(address)
        } else {
            clause.code.set(address)
        }
        Ok(address)
    }
}
