//! Counts, sums and extremes: over binders, and over the members of a set.

use super::arithmetic::expect_integer;
use crate::algebra::expr::Expr;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::bridge::link::linked;
use crate::bridge::sets::read::SetReader;
use crate::bridge::sets::words::separated;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::walk::Depth;
use crate::formula::arithmetic::Comparison;
use crate::limits::{self, deep};
use crate::model::Function;
use crate::syntax::atom::Atom;

impl SetReader<'_> {
    /// `count`, `sum`, `min` or `max` of binders and a body.
    pub(super) fn aggregate(&mut self, name: &str, binders: Cell, body: Cell, depth: Depth) -> Fallible<Sum> {
        let (mut total, mut values) = (Sum::constant(Int::zero()), Vec::new());
        for (holds, body) in self.instances(binders, body, (name == "count").then_some(body), depth)? {
            if name == "count" {
                let own = deep(|| self.formula(body, depth))?;
                total = total.plus(self.arithmetic.indicator(Expr::and([holds, own])));
                continue;
            }
            let value = self.guarding(&holds, |reader| deep(|| reader.number(body, depth)))?;
            match name {
                "sum" => total = total.plus(self.arithmetic.guarded(holds, value)),
                _ => values.push((holds, value)),
            }
        }
        Ok(Function::named(name, 2).map_or(total, |extreme| self.extreme(extreme, values)))
    }

    /// The least or the greatest of the numbers that count. It has no value if none does.
    fn extreme(&mut self, extreme: Function, values: Vec<(Expr, Sum)>) -> Sum {
        let known = values.iter().map(|(holds, value)| Some((holds.clone(), value.as_constant()?.clone())));
        if let Some(known) = known.collect() {
            return self.known_extreme(extreme, known);
        }
        let (own, mut best, mut has_any) = (&mut self.arithmetic, Sum::constant(Int::zero()), Expr::FALSE);
        for (holds, value) in values {
            let is_rival = Expr::and([holds.clone(), has_any.clone()]);
            let rival = match is_rival.value() {
                Some(false) => Sum::constant(Int::zero()),
                _ => own.apply(extreme, best.clone(), value.clone()),
            };
            let first = own.guarded(Expr::and([holds.clone(), !has_any.clone()]), value);
            best = own.guarded(is_rival, rival).plus(first).plus(own.guarded(!holds.clone(), best));
            has_any = own.abbreviated(Expr::or([has_any, holds]));
        }
        best.plus(own.provided(has_any))
    }

    pub(super) fn weight(&mut self, set: Cell, weights: Cell, depth: Depth) -> Fallible<Sum> {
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
    pub(super) fn listed_integers(&self, set: Cell) -> Option<Vec<Cell>> {
        let (heap, numbers) = (&self.machine.heap, &self.machine.constraints().numbers);
        let [content] = heap.unpack(set, Atom::CURLY)?;
        heap.require_acyclic(content).ok()?;
        let terms = separated(heap, content);
        let is_variable = |term: &Cell| {
            linked(heap, *term).is_some_and(|(var, sort)| sort == Sort::Integer || numbers.network.has(var))
        };
        let are_integers = terms.iter().all(|term| is_variable(term) || heap.is_integer(*term));
        (are_integers && terms.iter().any(is_variable)).then_some(terms)
    }

    /// Like [`SetReader::fold_members`], at a cost that does not grow with the domains.
    pub(super) fn fold_integers(&mut self, extreme: Option<Function>, terms: &[Cell]) -> Fallible<Sum> {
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
    pub(super) fn fold_members(
        &mut self,
        extreme: Option<Function>,
        set: Cell,
        depth: Depth,
    ) -> Fallible<Sum> {
        let mut members = Vec::new();
        for (is_member, element) in self.members(set, depth)?.list.clone() {
            members.push((is_member, expect_integer(&self.machine.heap, element)?));
        }
        let zero = Sum::constant(Int::zero());
        let Some(extreme) = extreme else {
            return Ok(members
                .into_iter()
                .map(|(is_member, value)| self.arithmetic.indicator(is_member).times(value))
                .fold(zero, Sum::plus));
        };
        Ok(self.known_extreme(extreme, members))
    }

    fn known_extreme(&mut self, extreme: Function, mut members: Vec<(Expr, Int)>) -> Sum {
        let zero = Sum::constant(Int::zero());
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
        total.plus(self.arithmetic.provided(!is_passed))
    }
}
