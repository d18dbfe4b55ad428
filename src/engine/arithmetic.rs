//! Evaluating arithmetic expressions.

mod floats;
mod integers;

use super::cell::{Cell, Functor};
use super::fault::{Fallible, Fault, Outcome};
use super::heap::Heap;
use super::machine::{Host, Machine};
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The operations that have instructions of their own.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Modulo,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Min,
    Max,
    Xor,
    Remainder,
    Divide,
}

const OPERATIONS: [(Atom, Operation); 14] = [
    (Atom::PLUS, Operation::Add),
    (Atom::MINUS, Operation::Subtract),
    (Atom::STAR, Operation::Multiply),
    (Atom::DOUBLE_SLASH, Operation::Quotient),
    (Atom::MOD, Operation::Modulo),
    (Atom::SHIFT_LEFT, Operation::ShiftLeft),
    (Atom::SHIFT_RIGHT, Operation::ShiftRight),
    (Atom::MEET, Operation::And),
    (Atom::JOIN, Operation::Or),
    (Atom::MIN, Operation::Min),
    (Atom::MAX, Operation::Max),
    (Atom::XOR, Operation::Xor),
    (Atom::REM, Operation::Remainder),
    (Atom::SLASH, Operation::Divide),
];

impl Operation {
    pub fn named(name: Atom) -> Option<Operation> {
        OPERATIONS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn name(self) -> Atom {
        OPERATIONS[self as usize].0
    }

    /// The result, unless it needs a large integer or is an error.
    #[inline(always)]
    pub fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operation::Add => left.checked_add(right),
            Operation::Subtract => left.checked_sub(right),
            Operation::Multiply => left.checked_mul(right),
            Operation::Quotient if left >= 0 && right > 0 && right & (right - 1) == 0 => {
                Some(left >> right.trailing_zeros())
            }
            Operation::Modulo if right > 0 && right & (right - 1) == 0 => Some(left & (right - 1)),
            Operation::Quotient => left.checked_div(right),
            Operation::Modulo => left
                .checked_rem(right)
                .map(|rest| if rest != 0 && (rest ^ right) < 0 { rest + right } else { rest }),
            Operation::ShiftLeft => (0..63).contains(&right).then(|| left.checked_mul(1 << right))?,
            Operation::ShiftRight => (right >= 0).then(|| left >> right.min(63)),
            Operation::And => Some(left & right),
            Operation::Or => Some(left | right),
            Operation::Min => Some(left.min(right)),
            Operation::Max => Some(left.max(right)),
            Operation::Xor => Some(left ^ right),
            Operation::Remainder => left.checked_rem(right),
            Operation::Divide => (left.checked_rem(right)? == 0).then(|| left / right),
        }
    }
}

/// A comparison, as the set of outcomes that satisfy it: less, equal, greater, unordered.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Relation(u8);

pub const RELATIONS: [(Atom, Relation); 6] = [
    (Atom::LESS, Relation(0b0001)),
    (Atom::SAME, Relation(0b0010)),
    (Atom::AT_MOST, Relation(0b0011)),
    (Atom::GREATER, Relation(0b0100)),
    (Atom::AT_LEAST, Relation(0b0110)),
    (Atom::DIFFERENT, Relation(0b1101)),
];

impl Relation {
    pub fn named(name: Atom) -> Option<Relation> {
        RELATIONS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    #[inline(always)]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        self.0 >> order.map_or(3, |order| order as i8 + 1) & 1 == 1
    }
}

/// The depth to which small integers are evaluated by plain recursion.
const SHALLOW: usize = 6;

enum Step {
    Evaluate(Cell),
    Apply(Functor),
}

impl<H: Host> Machine<H> {
    pub fn evaluate(&mut self, expression: Cell) -> Fallible<Number> {
        if let Some(number) = self.heap.as_number(self.heap.deref(expression)) {
            return Ok(number);
        }
        if let Some(small) = self.heap.small_value(expression, SHALLOW) {
            return Ok(Number::Int(small));
        }
        let mut steps = SmallVec::<[Step; 12]>::new();
        let mut values = SmallVec::<[Number; 6]>::new();
        steps.push(Step::Evaluate(expression));
        for count in 1u64.. {
            match steps.pop() {
                None => break,
                Some(Step::Evaluate(term)) => match self.heap.evaluable(term)? {
                    Ok(number) => values.push(number),
                    Err((term, functor)) => {
                        steps.push(Step::Apply(functor));
                        steps.extend(
                            self.heap.arguments(term).iter().rev().map(|&argument| Step::Evaluate(argument)),
                        );
                    }
                },
                Some(Step::Apply(functor)) => {
                    let start = values.len() - functor.arity();
                    let value = self.apply(functor.name(), &values[start..])?;
                    values.truncate(start);
                    values.push(value);
                }
            }
            if count == 1 << 12 {
                self.heap.require_acyclic(expression)?;
            } else if count % (1 << 20) == 0 {
                crate::limits::poll("an arithmetic expression")?;
            }
        }
        Ok(values.swap_remove(0))
    }

    fn apply(&mut self, name: Atom, operands: &[Number]) -> Fallible<Number> {
        if let [Number::Int(left), Number::Int(right)] = *operands
            && let Some(result) = Operation::named(name).and_then(|operation| operation.on_small(left, right))
        {
            return Ok(Number::Int(result));
        }
        if self.doubt.height > 0 && matches!(name.name(), "random" | "random_float") {
            self.require_sure()?;
        }
        let result = match (name.name(), operands) {
            ("random", [Number::Int(bound @ 1..)]) => Some(Number::Int(self.host.random().i64(0..*bound))),
            ("random", [_]) => return Err(Fault::evaluation("undefined")),
            ("random_float" | "random", []) => {
                Some(Number::Float(self.host.random().f64().max(f64::MIN_POSITIVE)))
            }
            ("cputime", []) => Some(Number::Float(crate::limits::clock::cpu_seconds())),
            ("realtime", []) => Some(Number::Int(crate::limits::clock::wall_seconds() as i64)),
            (name, _) => match integers::apply(name, operands, &mut self.heap)? {
                None => floats::apply(name, operands)?,
                exact => exact,
            },
        };
        result.ok_or_else(|| {
            Fault::type_error("evaluable", self.heap.indicator(Functor::new(name, operands.len())))
        })
    }

    #[cold]
    pub(super) fn evaluate_inline(&mut self, expression: Cell) -> Fallible<Cell> {
        let value = self.evaluate(expression);
        self.inline_result(value, |_| expression)
    }

    #[cold]
    pub(super) fn compute_inline(&mut self, operation: Operation, left: Cell, right: Cell) -> Fallible<Cell> {
        if let Some(result) = self.heap.float_result(operation, left, right) {
            return Ok(self.heap.float(result));
        }
        let operands = self.evaluate(left).and_then(|left| Ok([left, self.evaluate(right)?]));
        let value = operands.and_then(|operands| self.apply(operation.name(), &operands));
        self.inline_result(value, |heap| heap.compound(operation.name(), &[left, right]))
    }

    fn inline_result(
        &mut self,
        value: Fallible<Number>,
        expression: impl FnOnce(&mut Heap) -> Cell,
    ) -> Fallible<Cell> {
        value.map(|number| self.heap.number(&number)).map_err(|fault| {
            let arguments = [self.heap.variable(), expression(&mut self.heap)];
            let goal = self.heap.compound(Atom::IS, &arguments);
            self.blame_goal(fault, Some(goal))
        })
    }

    pub fn compare_inline(&mut self, relation: Relation, left: Cell, right: Cell) -> Outcome {
        let order = self.evaluate(left).and_then(|left| Ok(left.compare(&self.evaluate(right)?)));
        order.map(|order| relation.holds(order)).map_err(|fault| {
            let name = RELATIONS.iter().find(|entry| entry.1 == relation).map_or(Atom::SAME, |entry| entry.0);
            let goal = self.heap.compound(name, &[left, right]);
            self.blame_goal(fault, Some(goal))
        })
    }
}

impl Heap {
    fn small_value(&self, term: Cell, depth: usize) -> Option<i64> {
        let term = self.deref(term);
        if let Some(small) = term.as_int() {
            return Some(small);
        }
        let value = |part| self.small_value(part, depth.checked_sub(1)?);
        match (self.functor(term)?.name(), self.arguments(term)) {
            (Atom::MINUS, &[only]) => value(only)?.checked_neg(),
            (Atom::ABS, &[only]) => value(only)?.checked_abs(),
            (name, &[left, right]) => Operation::named(name)?.on_small(value(left)?, value(right)?),
            _ => None,
        }
    }

    /// The result for two floats, or a float and a small integer, unless it is an error.
    fn float_result(&self, operation: Operation, left: Cell, right: Cell) -> Option<f64> {
        let float = |term: Cell| self.as_float(term).or(term.as_int().map(|small| small as f64));
        let (x, y) = float(left).zip(float(right)).filter(|_| self.is_float(left) || self.is_float(right))?;
        Some(match operation {
            Operation::Add => x + y,
            Operation::Subtract => x - y,
            Operation::Multiply => x * y,
            Operation::Divide => x / y,
            _ => return None,
        })
        .filter(|result| result.is_finite())
    }

    /// The number that a term stands for by itself, or else its functor.
    fn evaluable(&self, term: Cell) -> Fallible<Result<Number, (Cell, Functor)>> {
        let term = self.bound(term)?;
        if let Some(number) = self.as_number(term) {
            return Ok(Ok(number));
        }
        match self.functor(term) {
            Some(functor) if functor != Functor::LIST => Ok(Err((term, functor))),
            // `"a"` and `[0'a]` stand for the character's code.
            _ => match self.any_text(term).ok().and_then(|text| Atom::new(&text).as_char()) {
                Some(character) => Ok(Ok(Number::Int(u32::from(character).into()))),
                None => Err(Fault::type_error("evaluable", term)),
            },
        }
    }
}
