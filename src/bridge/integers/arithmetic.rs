//! Terms to integer expressions, and their comparisons.

use super::draft::Comparison;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::bridge::sets::read::SetReader;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::limits::{self, deep};
use crate::model::Function;
use crate::syntax::atom::Atom;

pub fn integer_of(heap: &Heap, term: Cell) -> Option<Int> {
    let term = heap.deref(term);
    term.as_int()
        .map(Int::from)
        .or_else(|| heap.is_integer(term).then(|| heap.expect_big(term).ok())?.map(Int::from))
}

pub fn expect_integer(heap: &Heap, term: Cell) -> Fallible<Int> {
    integer_of(heap, term).map_or_else(|| heap.expect_big(term).map(Int::from), Ok)
}

fn function_named(name: &str) -> Option<Function> {
    Function::ALL.iter().find(|entry| entry.0 == name && entry.1 != Function::Abs).map(|entry| entry.1)
}

/// Whether arithmetic has a size, a sum, a count or an extreme of a set in it.
pub fn has_measure(heap: &Heap, term: Cell) -> bool {
    let (mut work, mut revisits) = (vec![term], crate::engine::walk::Revisits::new(heap));
    while let Some(term) = work.pop() {
        match heap.parts(term) {
            Some(("card" | "min" | "max" | "sum", [_]) | ("sum" | "count", [_, _])) => return true,
            Some((name, operands))
                if (matches!(name, "+" | "-" | "abs") || function_named(name).is_some())
                    && !revisits.seen(heap.deref(term)) =>
            {
                work.extend(operands)
            }
            _ => {}
        }
    }
    false
}

impl SetReader<'_> {
    /// `must_hold` says that it stands under no connective.
    pub fn comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [Cell; 2],
        depth: Depth,
        must_hold: bool,
    ) -> Fallible<Expr> {
        let outer = std::mem::take(&mut self.draft.needs);
        let difference = self.number(left, depth, must_hold)?.minus(self.number(right, depth, must_hold)?);
        let (holds, needs) =
            (self.draft.compare(difference, comparison), std::mem::replace(&mut self.draft.needs, outer));
        Ok(if needs.is_empty() { holds } else { Expr::and(needs.into_iter().chain([holds])) })
    }

    /// The draft's variable for an integer or a variable.
    pub fn integer_variable(&mut self, term: Cell) -> Fallible<Var> {
        let term = self.machine.heap.deref(term);
        if let Some(&var) = self.element_atoms.get(&term) {
            return Err(self.needs_bound(var));
        }
        if term.is_variable() {
            return Ok(self.draft.local(self.machine.link(term, Sort::Integer)?));
        }
        Ok(self.draft.variable(Sum::constant(expect_integer(&self.machine.heap, term)?)))
    }

    pub fn number(&mut self, term: Cell, depth: Depth, must_hold: bool) -> Fallible<Sum> {
        let heap = &self.machine.heap;
        let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
        let operand = |reader: &mut Self, term| deep(|| reader.number(term, depth, must_hold));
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
            Some(("abs", &[inner])) => {
                let inner = operand(self, inner)?;
                self.draft.apply(Function::Abs, inner.clone(), inner, must_hold)
            }
            Some((name, &[left, right])) if let Some(function) = function_named(name) => {
                let (left, right) = (operand(self, left)?, operand(self, right)?);
                self.draft.apply(function, left, right, must_hold)
            }
            Some(("card", &[set])) => {
                let set = self.set(set, depth)?;
                match self.value_of(&set).map(|value| value.size()) {
                    Some(Some(size)) => Sum::constant(dashu_int::IBig::from(size).into()),
                    Some(None) => self.draft.infinity(),
                    None => self.draft.size(&set, &self.tables),
                }
            }
            Some(("inf", [])) if self.is_in_set_formula => self.draft.infinity(),
            Some((name @ ("sum" | "count"), &[range, body]))
                if heap.unpack::<2>(range, Atom::new("in")).is_some() =>
            {
                self.aggregate(name == "count", range, body, depth)?
            }
            Some(("sum", &[set, weights])) => self.weight(set, weights, depth)?,
            Some((name @ ("sum" | "min" | "max"), &[set])) => {
                self.fold_members(function_named(name), set, depth)?
            }
            Some(("<<" | ">>" | "/\\" | "\\/" | "xor" | "\\" | "msb" | "lsb" | "popcount", _))
                if heap.is_ground(term) =>
            {
                let value = self.machine.evaluate(term)?;
                let value = self.machine.heap.number(&value);
                Sum::constant(expect_integer(&self.machine.heap, value)?)
            }
            parts => {
                let hint = match parts {
                    Some(("/", [_, _])) => "for a quotient write // or div",
                    Some(("**", [_, _])) => "for a power write ^",
                    _ => {
                        "an integer expression has integers, variables, + - * // div mod rem ^ min max abs, and card, sum or count of a set"
                    }
                };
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
                total = total.plus(self.draft.indicator(Expr::and([is_member, holds])));
                continue;
            }
            let outer = std::mem::take(&mut self.draft.needs);
            let mut value = deep(|| self.number(body, depth, false))?;
            if is_member.value().is_none() {
                let factor = self.draft.indicator(is_member.clone());
                value = self.draft.apply(Function::Times, factor, value, true);
            }
            let needs = Expr::and(std::mem::replace(&mut self.draft.needs, outer));
            self.draft.needs.push(Expr::or([!is_member, needs]));
            total = total.plus(value);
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
            total = total.plus(self.draft.indicator(is_member).times(weight));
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
                .map(|(is_member, value)| self.draft.indicator(is_member).times(value))
                .fold(zero, Sum::plus));
        };
        members.sort_by(
            |left, right| if extreme == Function::Max { right.1.cmp(&left.1) } else { left.1.cmp(&right.1) },
        );
        // Each member that is missing, with all before it, moves the extreme on to the next.
        let (mut total, mut is_passed) =
            (members.first().map_or(zero, |first| Sum::constant(first.1.clone())), Expr::TRUE);
        for (at, (is_member, value)) in members.iter().enumerate() {
            is_passed = self.draft.abbreviated(Expr::and([is_passed, !is_member.clone()]));
            if let Some(next) = members.get(at + 1) {
                total =
                    total.plus(self.draft.indicator(is_passed.clone()).times(next.1.clone() - value.clone()));
            }
        }
        self.draft.needs.push(!is_passed);
        Ok(total)
    }
}
