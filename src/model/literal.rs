//! Variables that are 0 or 1, as truth values.

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::Sum;

/// That a variable which is 0 or 1 has this value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub var: Var,
    pub value: bool,
}

impl std::ops::Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        Literal { value: !self.value, ..self }
    }
}

impl Literal {
    pub fn of(var: Var) -> Literal {
        Literal { var, value: true }
    }

    pub fn negated_if(self, condition: bool) -> Literal {
        if condition { !self } else { self }
    }

    pub fn holds<N: Number>(self, value: &impl Fn(Var) -> N) -> bool {
        (value(self.var) == N::one()) == self.value
    }

    /// The sum that is 1 if the literal holds, and else 0.
    pub fn to_sum<N: Number>(self) -> Sum<N> {
        if self.value { Sum::var(self.var) } else { Sum::constant(N::one()).minus(Sum::var(self.var)) }
    }

    /// The sum that says how many of them hold.
    pub fn count<N: Number>(literals: &[Literal]) -> Sum<N> {
        literals.iter().map(|literal| literal.to_sum()).fold(Sum::constant(N::zero()), Sum::plus)
    }
}
