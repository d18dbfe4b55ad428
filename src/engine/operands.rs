//! The instructions that take operands: building terms, matching them, and calling built-ins.

use super::cell::{Cell, Functor, Tag};
use super::database::{Definition, MAX_BUILTIN_ARITY, PredicateId};
use super::doubt::Effect;
use super::fault::Outcome;
use super::instruction::{Instruction, Register};
use super::machine::{Host, Machine};
use super::trusted::Trusted;

impl<H: Host> Machine<H> {
    /// Appends the operands at this place in the code to the heap.
    #[inline(always)]
    fn build_operands(&mut self, operands: usize, count: usize) {
        let (start, frame) = (self.heap.cells.len(), self.frame);
        self.heap.cells.grow(count, |index| match *self.code.instructions.at(operands + index) {
            Instruction::Value(from) => *self.stack.at(from.position(frame)),
            Instruction::First(to) => {
                let variable = Cell::new(Tag::Reference, start + index);
                *self.stack.at_mut(to.position(frame)) = variable;
                variable
            }
            Instruction::Constant(constant) => constant,
            _ => Cell::NIL,
        });
    }

    /// Matches the operands at this place in the code against the cells from an address on.
    #[inline(always)]
    fn match_operands(&mut self, operands: usize, count: usize, address: usize) -> bool {
        for index in 0..count {
            let term = *self.heap.cells.at(address + index);
            match *self.code.instructions.at(operands + index) {
                Instruction::First(to) => self.set(to, term),
                Instruction::Value(from) if self.heap.unify(self.get(from), term) => {}
                Instruction::Constant(constant) => {
                    if !self.match_constant(term, constant) {
                        return false;
                    }
                }
                _ => return false,
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn pair(&mut self, head: Cell, tail: Cell) -> Cell {
        let list = Cell::new(Tag::List, self.heap.cells.len());
        self.heap.cells.grow(2, |index| if index == 0 { head } else { tail });
        list
    }

    #[inline(always)]
    pub(super) fn build_list(&mut self, operands: usize) -> Cell {
        let list = Cell::new(Tag::List, self.heap.cells.len());
        self.build_operands(operands, 2);
        list
    }

    #[inline(always)]
    pub(super) fn build_structure(&mut self, functor: Functor, operands: usize) -> Cell {
        let structure = Cell::new(Tag::Structure, self.heap.cells.len());
        self.heap.cells.push(functor.header());
        self.build_operands(operands, functor.arity());
        structure
    }

    #[inline(always)]
    pub(super) fn match_constant(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.heap.deref(term);
        if term.is_variable() {
            self.heap.bind(term, constant);
        }
        term.is_variable() || term == constant
    }

    #[inline(always)]
    pub(super) fn match_list(&mut self, term: Cell, operands: usize) -> bool {
        if term.is_variable() {
            let list = self.build_list(operands);
            self.heap.bind(term, list);
            return true;
        }
        term.tag() == Tag::List && self.match_operands(operands, 2, term.payload())
    }

    #[inline(always)]
    pub(super) fn split_list(&mut self, term: Cell, head: Register, tail: Register) -> bool {
        let (first, rest) = if term.tag() == Tag::List {
            (*self.heap.cells.at(term.payload()), *self.heap.cells.at(term.payload() + 1))
        } else if term.is_variable() {
            let [first, rest] = [0, 1].map(|index| Cell::new(Tag::Reference, self.heap.cells.len() + index));
            let list = self.pair(first, rest);
            self.heap.bind(term, list);
            (first, rest)
        } else {
            return false;
        };
        self.set(head, first);
        self.set(tail, rest);
        true
    }

    #[inline(always)]
    pub(super) fn extend_list(&mut self, term: Cell, first: Cell, tail: Register) -> bool {
        if term.is_variable() {
            let rest = Cell::new(Tag::Reference, self.heap.cells.len() + 1);
            let list = self.pair(first, rest);
            self.heap.bind(term, list);
            self.set(tail, rest);
            return true;
        }
        term.tag() == Tag::List && self.heap.unify(first, *self.heap.cells.at(term.payload())) && {
            self.set(tail, *self.heap.cells.at(term.payload() + 1));
            true
        }
    }

    #[inline(always)]
    fn has_functor(&self, term: Cell, functor: Functor) -> bool {
        term.tag() == Tag::Structure && *self.heap.cells.at(term.payload()) == functor.header()
    }

    #[inline(always)]
    fn bind_to_structure(&mut self, term: Cell, functor: Functor, operands: usize) -> bool {
        if term.is_variable() {
            let structure = self.build_structure(functor, operands);
            self.heap.bind(term, structure);
        }
        term.is_variable()
    }

    #[inline(always)]
    pub(super) fn match_structure(&mut self, term: Cell, functor: Functor, operands: usize) -> bool {
        if self.has_functor(term, functor) {
            self.match_operands(operands, functor.arity(), term.payload() + 1)
        } else {
            self.bind_to_structure(term, functor, operands)
        }
    }

    #[inline(always)]
    pub(super) fn split_structure(&mut self, term: Cell, functor: Functor, operands: usize) -> bool {
        if !self.has_functor(term, functor) {
            return self.bind_to_structure(term, functor, operands);
        }
        for index in 0..functor.arity() {
            if let Instruction::First(to) = *self.code.instructions.at(operands + index) {
                self.set(to, *self.heap.cells.at(term.payload() + 1 + index));
            }
        }
        true
    }

    /// Runs a built-in on the operands at this place in the code.
    #[inline(always)]
    pub(super) fn run_builtin(&mut self, id: PredicateId, arity: usize, operands: usize) -> Outcome {
        if self.doubt.height > 0 && self.database[id].effect == Effect::Other && !self.is_sure()? {
            return Ok(false);
        }
        let Definition::Simple(builtin) = self.database[id].definition else {
            unreachable!("only simple built-ins are compiled in line");
        };
        let mut arguments = [Cell::NIL; MAX_BUILTIN_ARITY];
        for (index, argument) in arguments[..arity].iter_mut().enumerate().rev() {
            self.first_argument = match *self.code.instructions.at(operands + index) {
                Instruction::Value(from) => self.get(from),
                Instruction::Constant(constant) => constant,
                _ => unreachable!("a built-in's operands are values"),
            };
            *argument = self.heap.deref(self.first_argument);
        }
        builtin(self, &arguments[..arity]).map_err(|fault| self.blame(fault, id, &arguments[..arity]))
    }
}
