//! Code that builds terms and matches them.

use super::Emitter;
use crate::engine::cell::{Cell, Functor, Tag};
use crate::engine::instruction::{Instruction, Register};
use crate::syntax::atom::Atom;

/// A larger term is copied from a stored one. This bounds the recursion and the registers here.
pub const LARGEST_INLINE_TERM: usize = 64;

impl Emitter<'_> {
    /// The register for a variable's first occurrence.
    pub(super) fn define(&mut self, variable: Cell) -> Register {
        self.define_before(variable, self.position)
    }

    /// The same, where only the goals from `position` on have yet to read their registers.
    pub(super) fn define_before(&mut self, variable: Cell, position: usize) -> Register {
        let id = self.variables.id(variable);
        if self.is_void(variable) {
            return self.scratch();
        }
        let home = self.variables.all[id.0].home;
        let register =
            if home.is_slot() { home } else { self.claim_argument(variable, position).unwrap_or(home) };
        *self.places[id.0].insert(register)
    }

    pub(super) fn is_void(&self, variable: Cell) -> bool {
        self.variables.all[self.variables.id(variable).0].occurrences == 1
    }

    fn place(&self, term: Cell) -> Option<Register> {
        term.is_variable().then(|| self.places[self.variables.id(term).0])?
    }

    /// Whether this is the first occurrence of a variable.
    pub(super) fn is_new(&self, term: Cell) -> bool {
        term.is_variable() && self.place(term).is_none()
    }

    fn is_literal(&self, term: Cell) -> bool {
        term.tag() == Tag::Boxed || !self.heap.is_smaller(term, LARGEST_INLINE_TERM)
    }

    /// A register that holds the term.
    pub(super) fn in_register(&mut self, term: Cell) -> Register {
        let term = self.heap.deref(term);
        self.place(term).unwrap_or_else(|| {
            if term.is_variable() {
                let register = self.define(term);
                self.emit(Instruction::PutFresh(register));
                return register;
            }
            let register = self.scratch();
            self.put(term, register);
            register
        })
    }

    pub(super) fn put(&mut self, term: Cell, to: Register) {
        if self.is_new(term) && self.is_void(term) {
            self.emit(Instruction::PutFresh(to));
        } else if term.is_variable() {
            let from = self.in_register(term);
            if from != to {
                self.emit(Instruction::Move { from, to });
            }
        } else if !term.is_pointer() {
            self.emit(Instruction::PutConstant(to, term));
        } else if self.is_literal(term) {
            self.put_literal(term, to);
        } else {
            let arguments = self.arguments(term);
            let is_nested = |part: Cell| part.is_pointer() && !part.is_variable();
            let nested: Vec<_> =
                arguments.iter().map(|&part| is_nested(part).then(|| self.in_register(part))).collect();
            self.emit(match self.heap.functor(term) {
                Some(functor) if functor != Functor::LIST => Instruction::PutStructure(to, functor),
                _ => Instruction::PutList(to),
            });
            for (part, register) in arguments.into_iter().zip(nested) {
                let operand = register.map_or_else(|| self.simple_operand(part), Instruction::Value);
                self.emit(operand);
            }
        }
    }

    /// Copies `c(Term, V1, …, Vn)`, then unifies each copied variable with the clause's own.
    fn put_literal(&mut self, term: Cell, to: Register) {
        let variables = self.heap.variables(term);
        if variables.is_empty() {
            self.compiled.literals.push((self.here(), self.heap.store(term)));
            self.emit(Instruction::PutLiteral(to));
            return;
        }
        let carrier = self.heap.compound(Atom::CURLY, &[&[term], &variables[..]].concat());
        let register = self.scratch();
        self.compiled.literals.push((self.here(), self.heap.store(carrier)));
        self.emit(Instruction::PutLiteral(register));
        self.emit(Instruction::GetStructure(register, Functor::new(Atom::CURLY, 1 + variables.len())));
        self.emit(Instruction::First(register));
        for variable in variables {
            let operand = self.simple_operand(variable);
            self.emit(operand);
        }
        self.emit(Instruction::Move { from: register, to });
    }

    fn arguments(&self, term: Cell) -> Vec<Cell> {
        self.heap.arguments(term).iter().map(|&argument| self.heap.deref(argument)).collect()
    }

    /// The operand for a variable or a constant.
    fn simple_operand(&mut self, term: Cell) -> Instruction {
        match self.place(term) {
            Some(register) => Instruction::Value(register),
            None if !term.is_variable() => Instruction::Constant(term),
            None if self.is_void(term) => Instruction::First(Register::DISCARD),
            None => Instruction::First(self.define(term)),
        }
    }

    /// Matches an argument of the head. A new temporary variable just stays in its register.
    pub(super) fn match_argument(&mut self, term: Cell, register: Register) {
        let term = self.heap.deref(term);
        if self.is_new(term) && !self.variables.all[self.variables.id(term).0].home.is_slot() {
            self.places[self.variables.id(term).0] = Some(register);
        } else {
            if self.is_new(term) {
                self.arguments.saved.push((self.variables.id(term), register));
            }
            // A plain structure is read before any of its variables is made.
            self.arguments.unread.start += usize::from(!self.is_literal(term));
            self.get(term, register);
        }
    }

    /// Unifies a term with what a register holds.
    pub(super) fn get(&mut self, term: Cell, from: Register) {
        if self.is_new(term) {
            let to = self.define(term);
            self.emit(Instruction::Move { from, to });
            return;
        }
        self.may_have_woken = true;
        if !term.is_pointer() {
            self.emit(Instruction::GetConstant(from, term));
        } else if term.is_variable() || self.is_literal(term) {
            let register = self.in_register(term);
            self.emit(Instruction::GetValue(register, from));
        } else {
            self.emit(match self.heap.functor(term) {
                Some(functor) if functor != Functor::LIST => Instruction::GetStructure(from, functor),
                _ => Instruction::GetList(from),
            });
            let mut nested = Vec::new();
            for part in self.arguments(term) {
                let operand = if part.is_pointer() && !part.is_variable() {
                    let register = self.scratch();
                    nested.push((part, register));
                    Instruction::First(register)
                } else {
                    self.simple_operand(part)
                };
                self.emit(operand);
            }
            nested.into_iter().for_each(|(part, register)| self.get(part, register));
        }
    }

    pub(super) fn unify(&mut self, left: Cell, right: Cell) {
        let prefers_right = right.is_variable() && (!left.is_variable() || self.is_new(right));
        let (left, right) = if prefers_right { (right, left) } else { (left, right) };
        if self.is_new(left) && !self.heap.variables(right).contains(&left) {
            let to = self.define(left);
            self.put(right, to);
        } else {
            let register = self.in_register(left);
            self.get(right, register);
        }
    }
}
