//! Code for arithmetic, which computes in registers and builds no expression.

use super::Emitter;
use super::terms::LARGEST_INLINE_TERM;
use crate::engine::arithmetic::{Operation, Relation};
use crate::engine::cell::Cell;
use crate::engine::code::Address;
use crate::engine::instruction::{Instruction, Register};

fn immediate(term: Cell) -> Option<i32> {
    term.as_int()?.try_into().ok()
}

impl Emitter<'_> {
    pub(super) fn evaluation(&mut self, result: Cell, expression: Cell) {
        let mut instruction = self.computation(expression).unwrap_or_else(|| {
            let from = self.in_register(expression);
            Instruction::Evaluate { from, to: from }
        });
        let is_new = self.is_new(result);
        let register = if is_new { self.define_before(result, self.position + 1) } else { self.scratch() };
        direct(&mut instruction, register);
        self.emit(instruction);
        if !is_new {
            self.get(result, register);
        }
    }

    pub(super) fn comparison(&mut self, relation: Relation, left: Cell, right: Cell) -> Instruction {
        let (left, otherwise) = (self.operand(left), Address::FAIL);
        match immediate(right) {
            Some(right) => Instruction::CompareConstant { relation, left, right, otherwise },
            None => Instruction::Compare { relation, left, right: self.operand(right), otherwise },
        }
    }

    /// A register with the expression or its value; the instructions evaluate what is no number.
    fn operand(&mut self, expression: Cell) -> Register {
        let Some(mut instruction) = self.computation(expression) else { return self.in_register(expression) };
        let register = self.scratch();
        direct(&mut instruction, register);
        self.emit(instruction);
        register
    }

    /// Emits the operands of a common operation, and returns its instruction, yet to be directed.
    fn computation(&mut self, expression: Cell) -> Option<Instruction> {
        let name = self.heap.functor(expression)?.name();
        let (operation, [left, right]) = (Operation::named(name)?, self.heap.unpack(expression, name)?);
        if !self.heap.is_smaller(expression, LARGEST_INLINE_TERM) {
            return None;
        }
        let commutes = matches!(operation, Operation::Add | Operation::Multiply) && immediate(left).is_some();
        let (left, right) = if commutes { (right, left) } else { (left, right) };
        let left = self.operand(left);
        Some(match immediate(right) {
            Some(right) => Instruction::ComputeConstant { operation, left, right, to: left },
            None => Instruction::Compute { operation, left, right: self.operand(right), to: left },
        })
    }
}

/// Says where an arithmetic instruction puts its result.
fn direct(instruction: &mut Instruction, register: Register) {
    if let Instruction::Evaluate { to, .. }
    | Instruction::Compute { to, .. }
    | Instruction::ComputeConstant { to, .. } = instruction
    {
        *to = register;
    }
}
