//! The operations on integers that are not linear, and their values.

use crate::algebra::numbers::int::{Int, Number};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

/// The two operands of one that takes only one are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Times,
    Quotient,
    Div,
    Mod,
    Rem,
    Power,
    Min,
    Max,
    And,
    Or,
    Xor,
    Abs,
    Popcount,
    Msb,
    Lsb,
}

impl Function {
    pub const ALL: [(&str, Function); 15] = [
        ("*", Function::Times),
        ("//", Function::Quotient),
        ("div", Function::Div),
        ("mod", Function::Mod),
        ("rem", Function::Rem),
        ("^", Function::Power),
        ("min", Function::Min),
        ("max", Function::Max),
        ("/\\", Function::And),
        ("\\/", Function::Or),
        ("xor", Function::Xor),
        ("abs", Function::Abs),
        ("popcount", Function::Popcount),
        ("msb", Function::Msb),
        ("lsb", Function::Lsb),
    ];

    pub fn arity(self) -> usize {
        if matches!(self, Function::Abs | Function::Popcount | Function::Msb | Function::Lsb) { 1 } else { 2 }
    }

    pub fn divides(self) -> bool {
        matches!(self, Function::Quotient | Function::Div | Function::Mod | Function::Rem)
    }

    /// The least operand for which it has a value, if there is one.
    pub fn least_operand(self) -> Option<i64> {
        match self {
            Function::Popcount => Some(0),
            Function::Msb | Function::Lsb => Some(1),
            _ => None,
        }
    }

    /// Its value, where it has one.
    pub fn apply<N: Number>(self, left: N, right: N) -> Option<N> {
        if self.divides() && right == N::zero()
            || self.least_operand().is_some_and(|least| left < least.into())
        {
            return None;
        }
        let on_bits = |operation: fn(IBig, IBig) -> IBig| {
            Some(N::of_int(&Int::from(operation(left.to_int().to_big()?, right.to_int().to_big()?))))
        };
        Some(match self {
            Function::Times => left * right,
            Function::Quotient => left.truncating_div(right),
            Function::Div => left.floor_div(right),
            Function::Mod => left.modulo(right),
            Function::Rem => left.clone() - left.truncating_div(right.clone()) * right,
            Function::Power if right < N::zero() && left.clone().magnitude() != N::one() => return None,
            Function::Power => left.power(&right.magnitude()),
            Function::Min => left.min(right),
            Function::Max => left.max(right),
            Function::And => on_bits(|left, right| left & right)?,
            Function::Or => on_bits(|left, right| left | right)?,
            Function::Xor => on_bits(|left, right| left ^ right)?,
            Function::Abs => left.magnitude(),
            Function::Popcount => on_bits(|own, _| own.unsigned_abs().count_ones().into())?,
            Function::Msb => on_bits(|own, _| (own.unsigned_abs().bit_len() - 1).into())?,
            Function::Lsb => on_bits(|own, _| own.trailing_zeros().unwrap_or(0).into())?,
        })
    }
}
