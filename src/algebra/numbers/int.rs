//! Integers of any size with two infinities, and what they have in common with machine integers.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

/// What propagators compute with. Where that is `i64`, the problem was checked not to overflow it.
pub trait Number:
    Clone
    + Ord
    + std::hash::Hash
    + From<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + Send
    + 'static
{
    fn is_finite(&self) -> bool;
    /// The quotient, rounded down. The divisor is not 0.
    fn floor_div(self, divisor: Self) -> Self;
    /// A power, or a number beyond all domains if it is too large. The exponent is not negative.
    fn power(self, exponent: &Self) -> Self;
    fn small(&self) -> Option<i64>;
    fn to_int(&self) -> Int;
    fn of_int(int: &Int) -> Self;

    #[inline(always)]
    fn machine(&self) -> i64 {
        self.small().expect("the problem fits machine integers")
    }
    /// The place from 0 of the item that has this number from 1.
    #[inline]
    fn position(&self) -> Option<usize> {
        usize::try_from(self.small()?).ok()?.checked_sub(1)
    }
    #[inline(always)]
    fn zero() -> Self {
        0.into()
    }
    #[inline(always)]
    fn one() -> Self {
        1.into()
    }
    #[inline(always)]
    fn next(self) -> Self {
        self + Self::one()
    }
    #[inline(always)]
    fn previous(self) -> Self {
        self - Self::one()
    }
    #[inline(always)]
    fn ceiling_div(self, divisor: Self) -> Self {
        -(-self).floor_div(divisor)
    }
    #[inline(always)]
    fn magnitude(self) -> Self {
        if self < Self::zero() { -self } else { self }
    }
    fn truncating_div(self, divisor: Self) -> Self {
        if (self < Self::zero()) == (divisor < Self::zero()) {
            self.floor_div(divisor)
        } else {
            self.ceiling_div(divisor)
        }
    }
    fn modulo(self, divisor: Self) -> Self {
        self.clone() - self.floor_div(divisor.clone()) * divisor
    }
    fn gcd(self, other: Self) -> Self {
        let (mut left, mut right) = (self.magnitude(), other.magnitude());
        while right != Self::zero() {
            (left, right) = (right.clone(), left.modulo(right));
        }
        left
    }
}

impl Number for i64 {
    #[inline(always)]
    fn is_finite(&self) -> bool {
        true
    }
    #[inline(always)]
    fn floor_div(self, divisor: i64) -> i64 {
        match divisor {
            1 => self,
            -1 => -self,
            _ => self / divisor - i64::from(self % divisor != 0 && (self < 0) != (divisor < 0)),
        }
    }
    fn power(self, exponent: &i64) -> i64 {
        self.saturating_pow((*exponent).min(64 + exponent % 2) as u32).clamp(-1 << 62, 1 << 62)
    }
    #[inline(always)]
    fn small(&self) -> Option<i64> {
        Some(*self)
    }
    #[inline(always)]
    fn to_int(&self) -> Int {
        Int::Small(*self)
    }
    fn of_int(int: &Int) -> i64 {
        int.machine()
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Int {
    Inf,
    Small(i64),
    /// It does not fit `i64`.
    Big(Arc<IBig>),
    Sup,
}

impl From<i64> for Int {
    #[inline(always)]
    fn from(small: i64) -> Int {
        Int::Small(small)
    }
}

impl From<IBig> for Int {
    fn from(big: IBig) -> Int {
        i64::try_from(&big).map_or_else(|_| Int::Big(big.into()), Int::Small)
    }
}

impl Int {
    /// A larger power counts as infinite. No integer of a program is as large.
    const MOST_BITS: usize = 1 << 24;

    pub fn to_big(&self) -> Option<IBig> {
        match self {
            Int::Small(small) => Some((*small).into()),
            Int::Big(big) => Some((**big).clone()),
            _ => None,
        }
    }

    pub fn bits(&self) -> usize {
        match self {
            Int::Small(small) => (64 - small.unsigned_abs().leading_zeros()) as usize,
            Int::Big(big) => (&**big).unsigned_abs().bit_len(),
            _ => usize::MAX,
        }
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Int::Inf => f64::NEG_INFINITY,
            Int::Small(small) => *small as f64,
            Int::Big(big) => big.to_f64().value(),
            Int::Sup => f64::INFINITY,
        }
    }

    fn infinity(is_negative: bool) -> Int {
        if is_negative { Int::Inf } else { Int::Sup }
    }

    fn is_negative(&self) -> bool {
        *self < Int::Small(0)
    }

    #[cold]
    fn big_sum(self, other: Int) -> Int {
        match (self.to_big(), other.to_big()) {
            (Some(left), Some(right)) => (left + right).into(),
            (None, _) => self,
            _ => other,
        }
    }

    #[cold]
    fn big_product(self, other: Int) -> Int {
        match self.to_big().zip(other.to_big()) {
            Some((left, right)) => (left * right).into(),
            None if self == Int::Small(0) || other == Int::Small(0) => Int::Small(0),
            None => Int::infinity(self.is_negative() != other.is_negative()),
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        let rank = |int: &Int| match int {
            Int::Inf => -2,
            Int::Small(_) => 0,
            Int::Big(big) => {
                if **big < IBig::ZERO {
                    -1
                } else {
                    1
                }
            }
            Int::Sup => 2,
        };
        match (self, other) {
            (Int::Small(left), Int::Small(right)) => left.cmp(right),
            (Int::Big(left), Int::Big(right)) => left.cmp(right),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Opposite infinities are never added.
impl Add for Int {
    type Output = Int;
    #[inline]
    fn add(self, other: Int) -> Int {
        self.small()
            .zip(other.small())
            .and_then(|(left, right)| left.checked_add(right))
            .map_or_else(|| self.big_sum(other), Int::Small)
    }
}

impl Mul for Int {
    type Output = Int;
    #[inline]
    fn mul(self, other: Int) -> Int {
        self.small()
            .zip(other.small())
            .and_then(|(left, right)| left.checked_mul(right))
            .map_or_else(|| self.big_product(other), Int::Small)
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        self * Int::Small(-1)
    }
}

impl Sub for Int {
    type Output = Int;
    #[inline]
    fn sub(self, other: Int) -> Int {
        self + -other
    }
}

impl Number for Int {
    #[inline(always)]
    fn is_finite(&self) -> bool {
        !matches!(self, Int::Inf | Int::Sup)
    }

    fn floor_div(self, divisor: Int) -> Int {
        if let (Int::Small(left @ -0x7fff_ffff_ffff_ffff..), Int::Small(right)) = (&self, &divisor) {
            return Int::Small(left.floor_div(*right));
        }
        let differs = self.is_negative() != divisor.is_negative();
        match (self.to_big(), divisor.to_big()) {
            (Some(left), Some(right)) => {
                (&left / &right - u8::from(differs && &left % &right != IBig::ZERO)).into()
            }
            (Some(left), None) => Int::Small(-i64::from(differs && left != IBig::ZERO)),
            (None, _) => Int::infinity(differs),
        }
    }

    fn power(self, exponent: &Int) -> Int {
        let is_odd = exponent.is_finite() && exponent.clone().modulo(2.into()) == Int::one();
        match (self.to_big(), exponent.small().map(|small| small as usize)) {
            (_, Some(0)) => Int::one(),
            _ if self.bits() <= 1 => {
                if is_odd {
                    self
                } else {
                    self.magnitude()
                }
            }
            (Some(base), Some(exponent)) if exponent.saturating_mul(self.bits() - 1) <= Int::MOST_BITS => {
                base.pow(exponent).into()
            }
            _ => Int::infinity(is_odd && self.is_negative()),
        }
    }

    #[inline(always)]
    fn small(&self) -> Option<i64> {
        if let Int::Small(small) = self { Some(*small) } else { None }
    }
    fn to_int(&self) -> Int {
        self.clone()
    }
    fn of_int(int: &Int) -> Int {
        int.clone()
    }
}
