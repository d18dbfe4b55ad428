//! The reduction of derivatives to plain ring equations (Grubmüller, Algorithm 79), for any finite
//! number of constants. With one constant `z`, a variable becomes `A z + B`.

use super::expr::Var;
use super::flat::{Factor, FlatRing};
use super::polynomial::{Generator, Monomial, Polynomial};
use super::unifier::Unifier;
use crate::limits::{Limited, Stop};
use std::collections::BTreeMap;

/// The most constants that derivatives may be taken by together; each doubles the unknowns.
pub const MAX_CONSTANTS: usize = 12;

pub fn check_constants(count: usize) -> Limited<()> {
    let advice =
        || format!("variables would split by {count} constants, and the fixed limit is {MAX_CONSTANTS}");
    if count > MAX_CONSTANTS { Err(Stop::Limit("derivative_constants", advice())) } else { Ok(()) }
}

/// The items that the bits of a mask pick.
pub fn picked<T: Copy>(items: &[T], mask: usize) -> impl Iterator<Item = T> {
    items.iter().enumerate().filter(move |(at, _)| mask >> at & 1 == 1).map(|(_, &item)| item)
}

/// Variables as polynomials in the constants, with unknown coefficients that no derivative changes.
pub struct Split {
    constants: Vec<Var>,
    generators: Vec<Generator>,
    /// For each variable, the coefficient of each product of constants, by mask.
    coefficients: BTreeMap<Var, Vec<Generator>>,
}

impl Split {
    /// Splits by the constants that these polynomials have derivatives by.
    pub fn for_polynomials<'a>(
        ring: &mut FlatRing,
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Limited<Split> {
        let generators = polynomials.into_iter().flat_map(Polynomial::generators);
        let mut constants: Vec<Var> =
            generators.flat_map(|generator| ring.factor(generator).by.clone()).collect();
        constants.sort_unstable();
        constants.dedup();
        check_constants(constants.len())?;
        let generators = constants.iter().map(|&constant| ring.generator(Factor::plain(constant))).collect();
        Ok(Split { constants, generators, coefficients: BTreeMap::new() })
    }

    /// Whether it splits by this constant.
    pub fn has(&self, constant: Generator) -> bool {
        self.generators.contains(&constant)
    }

    /// A variable's unknowns, that of the highest product first.
    pub fn unknowns(&mut self, ring: &mut FlatRing, var: Var) -> Vec<Generator> {
        let count = 1 << self.constants.len();
        self.coefficients
            .entry(var)
            .or_insert_with(|| (0..count).map(|_| ring.fresh()).collect())
            .iter()
            .rev()
            .copied()
            .collect()
    }

    fn product(&self, mask: usize, factor: Generator) -> Monomial {
        let mut monomial: Monomial = picked(&self.generators, mask).chain([factor]).collect();
        monomial.sort_unstable();
        monomial
    }

    /// Writes a flat form in the unknowns.
    pub fn apply(&mut self, ring: &mut FlatRing, polynomial: &Polynomial) -> Limited<Polynomial> {
        let mut images = Unifier::default();
        for generator in polynomial.generators() {
            let Factor { var, by } = ring.factor(generator).clone();
            if !var.is_constant() {
                self.unknowns(ring, var);
                let taken: usize = self
                    .constants
                    .iter()
                    .enumerate()
                    .map(|(at, constant)| usize::from(by.contains(constant)) << at)
                    .sum();
                let terms =
                    self.coefficients[&var].iter().enumerate().filter(|(mask, _)| mask & taken == taken);
                images.0.insert(
                    generator,
                    Polynomial::of(terms.map(|(mask, &unknown)| self.product(mask & !taken, unknown))),
                );
            }
        }
        images.apply(polynomial)
    }

    /// The coefficient of each product of constants, highest first. A polynomial is 0 if they all are.
    pub fn halves(&self, polynomial: &Polynomial) -> Vec<Polynomial> {
        self.generators.iter().rev().fold(vec![polynomial.clone()], |parts, &constant| {
            let halves = parts.iter().map(|part| part.cofactors(constant));
            halves.flat_map(|[at_zero, at_one]| [&at_zero + &at_one, at_zero]).collect()
        })
    }

    /// Each unknown in terms of its variable: `A` is `d(X)`, and `B` is `X + d(X) z`.
    pub fn meanings(&self, ring: &mut FlatRing) -> Unifier {
        let mut meanings = Unifier::default();
        for (&var, unknowns) in &self.coefficients {
            for (mask, &unknown) in unknowns.iter().enumerate() {
                let higher = (0..unknowns.len()).filter(|other| other & mask == mask);
                let term = |other| {
                    self.product(
                        other & !mask,
                        ring.generator(Factor { var, by: picked(&self.constants, other).collect() }),
                    )
                };
                meanings.0.insert(unknown, Polynomial::of(higher.map(term)));
            }
        }
        meanings
    }
}
