//! Variables that are 0 or 1, as truth values.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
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

    /// Whether it holds, if its variable's domain says.
    pub fn truth(self, domains: &[Domain]) -> Option<bool> {
        Some((domains[self.var.index()].value()? == Int::one()) == self.value)
    }

    /// The open literals of a disjunction in order, unless it is sure to hold.
    pub fn open_in_disjunction(mut literals: Vec<Literal>, domains: &[Domain]) -> Option<Vec<Literal>> {
        literals.retain(|own| own.truth(domains) != Some(false));
        literals.sort_unstable();
        literals.dedup();
        let holds = literals.iter().any(|own| own.truth(domains).is_some())
            || literals.windows(2).any(|pair| pair[0].var == pair[1].var);
        (!holds).then_some(literals)
    }

    /// Open literals of which an odd number hold just if an odd number of these do, unless that is sure.
    pub fn open_in_parity(mut literals: Vec<Literal>, domains: &[Domain]) -> Option<Vec<Literal>> {
        let is_turned = literals.iter().filter(|own| own.truth(domains) == Some(true)).count() % 2 == 1;
        literals.retain(|own| own.truth(domains).is_none());
        if is_turned {
            let first = literals.first_mut()?;
            *first = !*first;
        }
        Some(literals)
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
