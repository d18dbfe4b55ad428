//! Terms to integer expressions, and their comparisons.

use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::bridge::link::linked;
use crate::bridge::sets::read::SetReader;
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
use crate::syntax::atom::Atom;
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

/// Whether arithmetic has a size, a sum, a count or an extreme of a set in it.
pub fn has_measure(heap: &Heap, term: Cell) -> bool {
    let (mut work, mut revisits) = (vec![term], crate::engine::walk::Revisits::new(heap));
    while let Some(term) = work.pop() {
        match heap.parts(term) {
            Some(("card" | "min" | "max" | "sum", [_]) | ("sum" | "count", [_, _])) => return true,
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
        let term = self.machine.heap.deref(term);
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
            Some((name @ ("sum" | "count"), &[range, body]))
                if heap.unpack::<2>(range, Atom::new("in")).is_some() =>
            {
                self.aggregate(name == "count", range, body, depth)?
            }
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

    /// `count(P in Range, Formula)` or `sum(P in Range, Expr)`.
    fn aggregate(&mut self, is_count: bool, range: Cell, body: Cell, depth: Depth) -> Fallible<Sum> {
        let mut total = Sum::constant(Int::zero());
        for (is_member, body) in self.instances(range, body, depth)? {
            if is_count {
                let holds = deep(|| self.formula(body, depth))?;
                total = total.plus(self.arithmetic.indicator(Expr::and([is_member, holds])));
                continue;
            }
            let value = deep(|| self.number(body, depth))?;
            total = total.plus(self.arithmetic.guarded(is_member, value));
        }
        Ok(total)
    }

    fn weight(&mut self, set: Cell, weights: Cell, depth: Depth) -> Fallible<Sum> {
        let (set, mut total) = (self.set(set, depth)?, Sum::constant(Int::zero()));
        for pair in self.machine.heap.expect_list(weights)? {
            let heap = &self.machine.heap;
            let [element, weight] = heap.unpack(heap.bound(pair)?, Atom::MINUS).ok_or_else(|| {
                Fault::type_error("pair", pair).saying("a weight is written Element-Integer")
            })?;
            let (weight, element) = (expect_integer(heap, weight)?, self.singleton(element)?);
            let is_member = self.membership(element, set.clone());
            total = total.plus(self.arithmetic.indicator(is_member).times(weight));
        }
        Ok(total)
    }

    /// The items between braces, if all are integers and some of them variables.
    fn listed_integers(&self, set: Cell) -> Option<Vec<Cell>> {
        let (heap, numbers) = (&self.machine.heap, &self.machine.constraints().numbers);
        let ([mut rest], mut terms) = (heap.unpack(set, Atom::CURLY)?, Vec::new());
        heap.require_acyclic(rest).ok()?;
        while let Some([first, others]) = heap.unpack(rest, Atom::COMMA) {
            terms.push(heap.deref(first));
            rest = others;
        }
        terms.push(heap.deref(rest));
        let is_variable = |term: &Cell| {
            linked(heap, *term).is_some_and(|(var, sort)| sort == Sort::Integer || numbers.network.has(var))
        };
        let are_integers = terms.iter().all(|term| is_variable(term) || heap.is_integer(*term));
        (are_integers && terms.iter().any(is_variable)).then_some(terms)
    }

    /// Like [`SetReader::fold_members`], at a cost that does not grow with the domains.
    fn fold_integers(&mut self, extreme: Option<Function>, terms: &[Cell]) -> Fallible<Sum> {
        let values =
            terms.iter().map(|&term| self.number(term, Depth::default())).collect::<Fallible<Vec<_>>>()?;
        let (arithmetic, mut total) = (&mut self.arithmetic, values[0].clone());
        for (at, value) in values.iter().enumerate().skip(1) {
            limits::poll("an integer expression")?;
            total = match extreme {
                Some(extreme) => arithmetic.apply(extreme, total, value.clone()),
                None => {
                    let differs = |other: &Sum| {
                        arithmetic.compare(value.clone().minus(other.clone()), Comparison::Unequal)
                    };
                    let is_new = Expr::and(values[..at].iter().map(differs).collect::<Vec<_>>());
                    total.plus(arithmetic.guarded(is_new, value.clone()))
                }
            };
        }
        Ok(total)
    }

    /// The least or greatest member of a set, or else the sum of all.
    fn fold_members(&mut self, extreme: Option<Function>, set: Cell, depth: Depth) -> Fallible<Sum> {
        let mut members = Vec::new();
        for (is_member, element) in self.members(set, depth)? {
            members.push((is_member, expect_integer(&self.machine.heap, element)?));
        }
        let zero = Sum::constant(Int::zero());
        let Some(extreme) = extreme else {
            return Ok(members
                .into_iter()
                .map(|(is_member, value)| self.arithmetic.indicator(is_member).times(value))
                .fold(zero, Sum::plus));
        };
        members.sort_by(
            |left, right| if extreme == Function::Max { right.1.cmp(&left.1) } else { left.1.cmp(&right.1) },
        );
        // Each member that is missing, with all before it, moves the extreme on to the next.
        let (mut total, mut is_passed) =
            (members.first().map_or(zero, |first| Sum::constant(first.1.clone())), Expr::TRUE);
        for (at, (is_member, value)) in members.iter().enumerate() {
            is_passed = self.arithmetic.abbreviated(Expr::and([is_passed, !is_member.clone()]));
            if let Some(next) = members.get(at + 1) {
                total = total
                    .plus(self.arithmetic.indicator(is_passed.clone()).times(next.1.clone() - value.clone()));
            }
        }
        Ok(total.plus(self.arithmetic.provided(!is_passed)))
    }
}
