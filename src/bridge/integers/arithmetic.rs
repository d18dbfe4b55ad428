//! Terms to integer expressions, and their comparisons.

use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::bridge::sets::read::SetReader;
use crate::bridge::sets::words::{application, has_application, is_binder};
use crate::bridge::slips::unknown_word;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::formula::arithmetic::Comparison;
use crate::formula::arithmetic::Term;
use crate::limits::{self, deep};
use crate::model::Function;
use std::ops::ControlFlow;

pub fn integer_of(heap: &Heap, term: Cell) -> Option<Int> {
    let term = heap.deref(term);
    term.as_int()
        .map(Int::from)
        .or_else(|| heap.is_integer(term).then(|| heap.expect_big(term).ok())?.map(Int::from))
}

pub fn expect_integer(heap: &Heap, term: Cell) -> Fallible<Int> {
    integer_of(heap, term).map_or_else(|| heap.expect_big(term).map(Int::from), Ok)
}

/// Whether a functor is an operation on integers.
pub fn is_operation(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("+" | "-" | "<<" | ">>", 2) | ("-" | "\\", 1))
        || Function::named(name, arity).is_some()
}

/// Whether a term has such an operation at its top.
pub fn is_computed(heap: &Heap, term: Cell) -> bool {
    heap.parts(term).is_some_and(|(name, operands)| is_operation(name, operands.len()))
}

/// Whether arithmetic has a size, a sum, a count or an extreme of a set in it.
pub fn has_measure(heap: &Heap, term: Cell) -> bool {
    let (mut work, mut revisits) = (vec![term], crate::engine::walk::Revisits::new(heap));
    while let Some(term) = work.pop() {
        match heap.parts(term) {
            Some(("card" | "min" | "max" | "sum", [_]) | ("sum" | "count", [_, _])) => return true,
            Some(("min" | "max", &[binders, _])) if is_binder(heap, binders) => return true,
            Some((name, operands))
                if (matches!(name, "+" | "-") || is_operation(name, operands.len()))
                    && !revisits.seen(heap.deref(term)) =>
            {
                work.extend(operands)
            }
            _ => {}
        }
    }
    false
}

/// Whether arithmetic has an operation that some operands give no value.
fn is_partial(heap: &Heap, term: Cell) -> bool {
    let is_partial = |function: Function| function.divides() || function.least_operand().is_some();
    let visit =
        |part| match heap.parts(part).and_then(|(name, operands)| Function::named(name, operands.len())) {
            Some(function) if is_partial(function) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
    heap.walk(term, visit).is_break()
}

impl SetReader<'_> {
    pub fn comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [Cell; 2],
        depth: Depth,
    ) -> Fallible<Expr> {
        let difference = self.number(left, depth)?.minus(self.number(right, depth)?);
        Ok(self.arithmetic.compare(difference, comparison))
    }

    /// The term for an integer or a variable.
    pub fn integer_variable(&mut self, term: Cell) -> Fallible<Var> {
        let mut term = self.machine.heap.deref(term);
        if term.is_compound() {
            term = self.sure_value(term)?;
        }
        if let Some(&var) = self.element_atoms.get(&term) {
            return Err(self.needs_bound(var));
        }
        if term.is_variable() {
            return Ok(self.arithmetic.integer(self.machine.link(term, Sort::Integer)?));
        }
        Ok(self.arithmetic.term(Term::Constant(expect_integer(&self.machine.heap, term)?)))
    }

    pub fn number(&mut self, term: Cell, depth: Depth) -> Fallible<Sum> {
        let heap = &self.machine.heap;
        let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
        let operand = |reader: &mut Self, term| deep(|| reader.number(term, depth));
        Ok(match heap.parts(term) {
            _ if term.is_variable() => Sum::var(self.integer_variable(term)?),
            None if let Some(value) = integer_of(heap, term) => Sum::constant(value),
            Some(("@", _)) if application(heap, term).is_some() => self.applied_number(term, depth)?,
            Some((name @ ("sum" | "count" | "min" | "max"), &[binders, body]))
                if is_binder(heap, binders) =>
            {
                self.aggregate(name, binders, body, depth)?
            }
            Some(("+", &[left, right])) => {
                limits::poll("an integer expression")?;
                operand(self, left)?.plus(operand(self, right)?)
            }
            Some(("-", &[left, right])) => operand(self, left)?.minus(operand(self, right)?),
            Some(("-", &[inner])) => operand(self, inner)?.times(-Int::one()),
            Some(("?" | "#", &[inner])) => Sum::var(self.integer_variable(inner)?),
            // Below a known operation on bits, all of `is/2` may stand.
            Some(("<<" | ">>" | "/\\" | "\\/" | "xor" | "\\" | "msb" | "lsb" | "popcount", _))
                if heap.is_ground(term)
                    && !has_measure(heap, term)
                    && !has_application(heap, term)
                    && (!self.is_in_set_formula || !is_partial(heap, term)) =>
            {
                let value = self.machine.evaluate(term)?;
                let value = self.machine.heap.number(&value);
                Sum::constant(expect_integer(&self.machine.heap, value)?)
            }
            Some(("\\", &[inner])) => Sum::constant(-Int::one()).minus(operand(self, inner)?),
            Some((name @ ("<<" | ">>"), &[value, count])) => {
                let (value, count) = (operand(self, value)?, operand(self, count)?);
                self.arithmetic.shifted(value, if name == "<<" { count } else { count.times(-Int::one()) })
            }
            Some((name, &[inner])) if let Some(function) = Function::named(name, 1) => {
                let inner = operand(self, inner)?;
                self.arithmetic.apply(function, inner.clone(), inner)
            }
            Some((name, &[left, right])) if let Some(function) = Function::named(name, 2) => {
                let (left, right) = (operand(self, left)?, operand(self, right)?);
                self.arithmetic.apply(function, left, right)
            }
            Some(("card", &[set])) => {
                let set = self.set(set, depth)?;
                match self.value_of(&set).map(|value| value.size()) {
                    Some(Some(size)) => Sum::constant(dashu_int::IBig::from(size).into()),
                    Some(None) => self.arithmetic.number(Term::Infinity),
                    None => self.arithmetic.number(Term::Size(set)),
                }
            }
            Some(("inf", [])) if self.is_in_set_formula => self.arithmetic.number(Term::Infinity),
            Some(("sum", &[set, weights])) => self.weight(set, weights, depth)?,
            Some((name @ ("sum" | "min" | "max"), &[set])) => match self.listed_integers(set) {
                Some(terms) => self.fold_integers(Function::named(name, 2), &terms)?,
                None => self.fold_members(Function::named(name, 2), set, depth)?,
            },
            parts => {
                let hint = match parts {
                    Some(("/", [_, _])) => "for a quotient write // or div",
                    Some(("**", [_, _])) => "for a power write ^",
                    _ => {
                        "an integer expression has integers, variables, + - * // div mod rem ^ min max abs, operations on bits, and card, sum or count of a set"
                    }
                };
                let hint =
                    unknown_word(heap, term).map_or(hint.into(), |unknown| format!("{unknown}; {hint}"));
                return Err(Fault::domain("clpfd_expression", term).saying(hint));
            }
        })
    }
}
