//! Sums of multiples of variables.

use super::int::{Int, Number};
use crate::algebra::expr::Var;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum<N = Int> {
    pub terms: Vec<(N, Var)>,
    pub constant: N,
}

impl<N: Number> Sum<N> {
    pub fn constant(constant: N) -> Self {
        Sum { terms: Vec::new(), constant }
    }

    pub fn var(var: Var) -> Self {
        Sum { terms: vec![(N::one(), var)], constant: N::zero() }
    }

    pub fn plus(mut self, mut other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        Sum { constant: self.constant + other.constant, terms: self.terms }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.times(-N::one()))
    }

    pub fn times(mut self, factor: N) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = term.0.clone() * factor.clone());
        Sum { constant: self.constant * factor, terms: self.terms }
    }

    /// With each variable at most once, oldest first.
    pub fn collected(mut self) -> Self {
        self.terms.sort_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            next.1 == kept.1 && {
                kept.0 = kept.0.clone() + next.0.clone();
                true
            }
        });
        self.terms.retain(|term| term.0 != N::zero());
        self
    }

    /// With the factors of one sign added up for each variable. Nothing cancels, since a term may have no value.
    pub fn merged(mut self) -> Self {
        let is_negative = |term: &(N, Var)| term.0 < N::zero();
        self.terms.sort_by_key(|term| (term.1, is_negative(term)));
        self.terms.dedup_by(|next, kept| {
            next.1 == kept.1 && is_negative(next) == is_negative(kept) && {
                kept.0 = kept.0.clone() + next.0.clone();
                true
            }
        });
        self
    }

    pub fn as_constant(&self) -> Option<&N> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_var(&self) -> Option<Var> {
        match &self.terms[..] {
            [(factor, var)] if *factor == N::one() && self.constant == N::zero() => Some(*var),
            _ => None,
        }
    }

    pub fn value(&self, value_of: impl Fn(Var) -> N) -> N {
        self.terms
            .iter()
            .fold(self.constant.clone(), |sum, (factor, var)| sum + factor.clone() * value_of(*var))
    }
}

/// How a sum compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtMost,
    Equal,
    Unequal,
}

/// A comparison of a sum with 0. Its variables are distinct, and its factors have no common divisor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row<N = Int> {
    pub sum: Sum<N>,
    pub relation: Relation,
}

impl<N: Number> Row<N> {
    pub fn new(sum: Sum<N>, relation: Relation) -> Self {
        let mut sum = sum.collected();
        let divisor = sum.terms.iter().fold(N::zero(), |divisor, term| {
            if divisor == N::one() { divisor } else { divisor.gcd(term.0.clone()) }
        });
        if divisor > N::one() {
            if relation != Relation::AtMost && sum.constant.clone().modulo(divisor.clone()) != N::zero() {
                return Row { sum: Sum::constant(N::one()), relation };
            }
            sum.terms.iter_mut().for_each(|term| term.0 = term.0.clone().floor_div(divisor.clone()));
            sum.constant = sum.constant.ceiling_div(divisor);
        }
        Row { sum, relation }
    }

    pub fn at_most(left: Sum<N>, right: Sum<N>) -> Self {
        Row::new(left.minus(right), Relation::AtMost)
    }

    pub fn equal(left: Sum<N>, right: Sum<N>) -> Self {
        Row::new(left.minus(right), Relation::Equal)
    }

    /// The same on another type of number.
    pub fn converted<M: Number>(&self, convert: impl Fn(&N) -> M) -> Row<M> {
        let terms = self.sum.terms.iter().map(|(factor, var)| (convert(factor), *var)).collect();
        Row { sum: Sum { terms, constant: convert(&self.sum.constant) }, relation: self.relation }
    }

    pub fn negated(&self) -> Self {
        match self.relation {
            Relation::AtMost => {
                Row { sum: Sum::constant(N::one()).minus(self.sum.clone()), relation: Relation::AtMost }
            }
            Relation::Equal => Row { sum: self.sum.clone(), relation: Relation::Unequal },
            Relation::Unequal => Row { sum: self.sum.clone(), relation: Relation::Equal },
        }
    }

    pub fn holds(&self, value_of: impl Fn(Var) -> N) -> bool {
        let order = self.sum.value(value_of).cmp(&N::zero());
        match self.relation {
            Relation::AtMost => order.is_le(),
            Relation::Equal => order.is_eq(),
            Relation::Unequal => order.is_ne(),
        }
    }

    /// Its truth value, if it has no variable.
    pub fn value(&self) -> Option<bool> {
        self.sum.terms.is_empty().then(|| self.holds(|_| N::zero()))
    }

    /// The sums that it says are at most 0.
    pub fn inequalities(&self) -> Vec<Sum<N>> {
        match self.relation {
            Relation::AtMost => vec![self.sum.clone()],
            Relation::Equal => vec![self.sum.clone(), self.sum.clone().times(-N::one())],
            Relation::Unequal => Vec::new(),
        }
    }
}
