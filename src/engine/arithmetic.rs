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
}

const OPERATIONS: [(Atom, Operation); 9] = [
    (Atom::PLUS, Operation::Add),
    (Atom::MINUS, Operation::Subtract),
    (Atom::STAR, Operation::Multiply),
    (Atom::DOUBLE_SLASH, Operation::Quotient),
    (Atom::MOD, Operation::Modulo),
    (Atom::SHIFT_LEFT, Operation::ShiftLeft),
    (Atom::SHIFT_RIGHT, Operation::ShiftRight),
    (Atom::MEET, Operation::And),
    (Atom::JOIN, Operation::Or),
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
            Operation::Quotient => left.checked_div(right),
            Operation::Modulo => left
                .checked_rem(right)
                .map(|rest| if rest != 0 && (rest ^ right) < 0 { rest + right } else { rest }),
            Operation::ShiftLeft => (0..63).contains(&right).then(|| left.checked_mul(1 << right))?,
            Operation::ShiftRight => (right >= 0).then(|| left >> right.min(63)),
            Operation::And => Some(left & right),
            Operation::Or => Some(left | right),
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

enum Step {
    Evaluate(Cell),
    Apply(Functor),
}

impl<H: Host> Machine<H> {
    pub fn evaluate(&mut self, expression: Cell) -> Fallible<Number> {
        if let Some(number) = self.heap.as_number(self.heap.deref(expression)) {
            return Ok(number);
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
