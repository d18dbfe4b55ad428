//! The learner's variables and literals.

use std::ops::{Add, Neg, Not, Sub};

/// A variable or its negation, so that an upper bound is the lower bound of the other side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Side(u32);

impl Side {
    /// The variable that is always 0.
    pub const ZERO: Side = Side(0);

    pub fn of(variable: usize) -> Side {
        Side(2 * variable as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline(always)]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn at_least(self, value: i64) -> Bound {
        Bound { side: self, value }
    }
}

impl Neg for Side {
    type Output = Side;

    #[inline(always)]
    fn neg(self) -> Side {
        Side(self.0 ^ 1)
    }
}

/// That a side is at least a value. It is packed because clauses are most of what a search reads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[repr(C, packed(4))]
pub struct Bound {
    pub side: Side,
    pub value: i64,
}

impl Bound {
    pub const TRUE: Bound = Bound { side: Side::ZERO, value: 0 };
    pub const FALSE: Bound = Bound { side: Side::ZERO, value: 1 };
}

impl Not for Bound {
    type Output = Bound;

    #[inline(always)]
    fn not(self) -> Bound {
        (-self.side).at_least(1 - self.value)
    }
}

/// An integer: a side and an offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct View {
    pub(super) side: Side,
    pub(super) offset: i64,
}

impl View {
    pub fn constant(value: i64) -> View {
        View { side: Side::ZERO, offset: value }
    }

    #[inline(always)]
    pub fn at_least(self, value: i64) -> Bound {
        self.side.at_least(value - self.offset)
    }

    #[inline(always)]
    pub fn at_most(self, value: i64) -> Bound {
        (-self).at_least(-value)
    }
}

impl Neg for View {
    type Output = View;

    #[inline(always)]
    fn neg(self) -> View {
        View { side: -self.side, offset: -self.offset }
    }
}

impl Add<i64> for View {
    type Output = View;

    #[inline(always)]
    fn add(self, shift: i64) -> View {
        View { offset: self.offset + shift, ..self }
    }
}

impl Sub<i64> for View {
    type Output = View;

    #[inline(always)]
    fn sub(self, shift: i64) -> View {
        self + -shift
    }
}
