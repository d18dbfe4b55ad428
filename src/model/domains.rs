//! The current domains, as a propagator sees and narrows them.

use super::literal::Literal;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;

/// A domain has become empty.
pub struct Wipeout;

pub type Consistent<T = ()> = Result<T, Wipeout>;

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Open,
    /// It holds whatever values are chosen.
    Entailed,
}

impl Status {
    pub fn entailed_if(condition: bool) -> Consistent<Status> {
        Ok(if condition { Status::Entailed } else { Status::Open })
    }
}

/// A change to a domain. Each is also a case of those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Fixed,
    Bounds,
    Any,
}

/// The current domains. A very wide one may keep values between its bounds that were removed.
pub trait Domains {
    type N: Number;

    fn min(&self, var: Var) -> Self::N;
    fn max(&self, var: Var) -> Self::N;
    fn contains(&self, var: Var, value: &Self::N) -> bool;
    /// The number of values, as far as this counts.
    fn size(&self, var: Var) -> u64;
    fn domain(&self, var: Var) -> Domain<Self::N>;
    fn at_least(&mut self, var: Var, min: Self::N) -> Consistent;
    fn at_most(&mut self, var: Var, max: Self::N) -> Consistent;
    fn remove(&mut self, var: Var, value: Self::N) -> Consistent;
    fn within(&mut self, var: Var, domain: &Domain<Self::N>) -> Consistent;

    #[inline(always)]
    fn value(&self, var: Var) -> Option<Self::N> {
        Some(self.min(var)).filter(|min| *min == self.max(var))
    }

    #[inline(always)]
    fn between(&mut self, var: Var, min: Self::N, max: Self::N) -> Consistent {
        self.at_least(var, min)?;
        self.at_most(var, max)
    }

    #[inline(always)]
    fn truth(&self, literal: Literal) -> Option<bool> {
        self.value(literal.var).map(|value| (value == Self::N::one()) == literal.value)
    }

    #[inline(always)]
    fn assert(&mut self, literal: Literal) -> Consistent {
        if literal.value {
            self.at_least(literal.var, Self::N::one())
        } else {
            self.at_most(literal.var, Self::N::zero())
        }
    }

    fn outside(&mut self, var: Var, values: &Domain<Self::N>) -> Consistent {
        if values.is_empty() { Ok(()) } else { self.within(var, &self.domain(var).without(values)) }
    }

    /// Which of the 128 values from this one on a variable has, the first as the lowest bit, if that is cheap to tell.
    #[inline(always)]
    fn window(&self, _var: Var, _from: Self::N) -> Option<u128> {
        None
    }

    fn are_fixed(&self, vars: &[Var]) -> bool {
        vars.iter().all(|&var| self.value(var).is_some())
    }
}
