//! `ascending/1` and `sorted/1`.

use super::binders::MEMBER_BYTES;
use super::members::Member;
use super::read::SetReader;
use crate::algebra::expr::Expr;
use crate::bridge::link::linked;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::walk::Depth;
use crate::formula::arithmetic::Comparison;
use crate::limits;
use std::cmp::Ordering;

impl SetReader<'_> {
    pub fn is_in_order(&mut self, list: Cell, allows_ties: bool, depth: Depth) -> Fallible<Expr> {
        self.require_acyclic(list)?;
        let items = self.machine.heap.expect_list(list)?;
        let items = items.into_iter().map(|item| self.sure_value(item)).collect::<Fallible<Vec<_>>>()?;
        let links = items.windows(2).map(|pair| self.precedes([pair[0], pair[1]], allows_ties, depth));
        let holds = Expr::and(links.collect::<Fallible<Vec<_>>>()?);
        Ok(self.taken_apart(holds))
    }

    fn precedes(&mut self, sides: [Cell; 2], allows_ties: bool, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let is_number = |side: &Cell| {
            heap.is_integer(*side) || matches!(linked(heap, *side), Some((_, Sort::Integer | Sort::Boolean)))
        };
        if sides.iter().all(is_number) {
            return self.comparison(
                if allows_ties { Comparison::AtMost } else { Comparison::Less },
                sides,
                depth,
            );
        } else if sides.iter().all(|&side| self.is_set_term(side)) {
            return self.set_precedes(sides, allows_ties, depth);
        }
        let (first, second) = (self.cases(sides[0], depth)?, self.cases(sides[1], depth)?);
        limits::reserve(
            first.len().saturating_mul(second.len()).saturating_mul(MEMBER_BYTES / 8),
            "an order",
        )?;
        let mut ways = Vec::new();
        for (holds, own) in first {
            limits::poll("an order")?;
            let is_later = |other: &&Member| match self.order(own, other.1) {
                Ordering::Equal => allows_ties,
                order => order.is_lt(),
            };
            ways.push(Expr::and([
                holds,
                Expr::or(second.iter().filter(is_later).map(|other| other.0.clone())),
            ]));
        }
        Ok(Expr::or(ways))
    }

    /// Two canonical sets compare as their lists, and all else in standard order.
    fn order(&mut self, left: Cell, right: Cell) -> Ordering {
        let heap = &mut self.machine.heap;
        let list = |heap: &mut crate::engine::heap::Heap, set| match heap.parts(set) {
            Some(("{}", &[content])) => Some(heap.list(super::words::separated(heap, content))),
            Some(("{}", [])) => Some(Cell::NIL),
            _ => None,
        };
        match (list(heap, left), list(heap, right)) {
            (Some(left), Some(right)) => heap.compare(left, right),
            _ => heap.compare(left, right),
        }
    }

    /// At the least element that only one set has, that one is first unless the other has ended.
    fn set_precedes(&mut self, sides: [Cell; 2], allows_ties: bool, depth: Depth) -> Fallible<Expr> {
        let (first, second) = (self.members(sides[0], depth)?, self.members(sides[1], depth)?);
        let all = self.gathered(first.list.iter().chain(&second.list).map(|own| (Expr::TRUE, own.1)))?;
        let mut places: Vec<usize> = (0..all.list.len()).collect();
        places.sort_by(|&left, &right| self.machine.heap.compare(all.list[right].1, all.list[left].1));
        let (mut is_before, mut go_on) = (Expr::Value(allows_ties), [Expr::FALSE, Expr::FALSE]);
        for element in places.into_iter().map(|place| all.elements[place]) {
            let (own, other) = (first.has(element), second.has(element));
            let decided = Expr::ite(own.clone(), go_on[1].clone(), !go_on[0].clone());
            is_before = Expr::ite(own.clone().equals(other.clone()), is_before, decided);
            go_on = [Expr::or([own, go_on[0].clone()]), Expr::or([other, go_on[1].clone()])];
        }
        Ok(is_before)
    }
}
