//! The standard order of terms.

use super::cell::Functor;
use super::cell::{Cell, Tag};
use super::heap::Heap;
use super::trusted::Trusted;
use super::walk::Merges;
use std::cmp::Ordering;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Variable,
    Number,
    Atom,
    String,
    Compound,
}

/// So many compound terms are compared by plain recursion, which would not end on cyclic ones.
const SMALL: usize = 256;

impl Heap {
    #[inline]
    pub fn compare(&mut self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.deref(left), self.deref(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_small(left, right, &mut { SMALL }),
        }
    }

    fn compare_small(&mut self, left: Cell, right: Cell, allowance: &mut usize) -> Ordering {
        if left == right {
            return Ordering::Equal;
        }
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            return left.cmp(&right);
        }
        if let (Some(left), Some(right)) = (left.as_atom(), right.as_atom()) {
            return left.name().cmp(right.name());
        }
        let (lefts, rights) = (left.payload(), right.payload());
        let offsets = match (left.tag(), right.tag()) {
            (Tag::List, Tag::List) => 0..2,
            (Tag::Structure, Tag::Structure) if self.cells.at(lefts) == self.cells.at(rights) => {
                1..1 + Functor::of_header(*self.cells.at(lefts)).arity()
            }
            _ => return self.compare_roots(left, right),
        };
        if *allowance == 0 {
            return self.compare_structures(left, right);
        }
        *allowance -= 1;
        for offset in offsets {
            let (left, right) =
                (self.deref(*self.cells.at(lefts + offset)), self.deref(*self.cells.at(rights + offset)));
            let order = match left.as_int().zip(right.as_int()) {
                Some((left, right)) => left.cmp(&right),
                None if left == right => continue,
                None => self.compare_small(left, right, allowance),
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    #[inline(never)]
    fn compare_structures(&mut self, left: Cell, right: Cell) -> Ordering {
        let mut revisits = Merges::new(self);
        let mut next = Some((left, right));
        self.pairs.clear();
        while let Some((left, right)) = next.take().or_else(|| self.pairs.pop()) {
            let (left, right) = (self.deref(left), self.deref(right));
            if left == right {
                continue;
            }
            let order = self.compare_roots(left, right);
            if order.is_ne() {
                return order;
            }
            if left.is_compound() && !revisits.seen(left, right) {
                next = self.descend(left, right);
            }
        }
        Ordering::Equal
    }

    #[inline(never)]
    fn compare_roots(&self, left: Cell, right: Cell) -> Ordering {
        let rank = self.rank(left);
        rank.cmp(&self.rank(right)).then_with(|| match rank {
            Rank::Variable => left.payload().cmp(&right.payload()),
            Rank::String => self.as_string(left).cmp(&self.as_string(right)),
            Rank::Number
                if let Some((left, right)) = self.as_float(left).zip(self.as_float(right))
                    && let Some(order @ (Ordering::Less | Ordering::Greater)) = left.partial_cmp(&right) =>
            {
                order
            }
            Rank::Number => match (self.as_number(left), self.as_number(right)) {
                (Some(left), Some(right)) => left.standard_order(&right),
                _ => Ordering::Equal,
            },
            Rank::Atom | Rank::Compound => match (self.functor(left), self.functor(right)) {
                (Some(left), Some(right)) if left != right => {
                    (left.arity(), left.name().name()).cmp(&(right.arity(), right.name().name()))
                }
                _ => Ordering::Equal,
            },
        })
    }

    fn rank(&self, term: Cell) -> Rank {
        match term.tag() {
            Tag::Reference | Tag::Attributed => Rank::Variable,
            Tag::Boxed if self.is_string(term) => Rank::String,
            Tag::Int | Tag::Boxed => Rank::Number,
            Tag::Atom => Rank::Atom,
            Tag::Structure | Tag::List | Tag::Header => Rank::Compound,
        }
    }
}
