//! Polynomials of a Boolean ring: sums of products of distinct generators.

use super::cancel::cancelled;
use crate::limits::{self, Limited};
use smallvec::SmallVec;
use std::ops::Add;

const POLYNOMIAL: &str = "a polynomial";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Generator(pub u32);

/// Sorted, without repeats; the empty product is 1.
pub type Monomial = SmallVec<[Generator; 4]>;

/// Sorted, without repeats, so equal ring elements are equal values.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub struct Polynomial(Vec<Monomial>);

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        Polynomial::of(self.0.iter().chain(&other.0).cloned())
    }
}

impl Polynomial {
    /// The sum of monomials.
    pub fn of(monomials: impl IntoIterator<Item = Monomial>) -> Polynomial {
        let mut all: Vec<Monomial> = monomials.into_iter().collect();
        all.sort();
        Polynomial(cancelled(all))
    }

    pub fn value(value: bool) -> Polynomial {
        Polynomial::of(value.then(Monomial::new))
    }

    pub fn generator(generator: Generator) -> Polynomial {
        Polynomial::of([Monomial::from_slice(&[generator])])
    }

    pub fn sum(terms: impl IntoIterator<Item = Polynomial>) -> Polynomial {
        Polynomial::of(terms.into_iter().flat_map(|term| term.0))
    }

    /// Multiplies in a balanced tree, so that a product of many generators takes n log n steps.
    pub fn product(factors: &[Polynomial]) -> Limited<Polynomial> {
        match factors {
            [] => Ok(Polynomial::value(true)),
            [only] => Ok(only.clone()),
            _ => Polynomial::product(&factors[..factors.len() / 2])?
                .times(&Polynomial::product(&factors[factors.len() / 2..])?),
        }
    }

    pub fn monomials(&self) -> &[Monomial] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn plus_one(&self) -> Polynomial {
        self + &Polynomial::value(true)
    }

    pub fn times(&self, other: &Polynomial) -> Limited<Polynomial> {
        let (mut product, mut pending) = (Polynomial::default(), Vec::new());
        for left in &self.0 {
            pending.extend(other.0.iter().map(|right| {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                monomial.sort();
                monomial.dedup();
                monomial
            }));
            // Cancel from time to time, so that memory follows the result and not the number of pairs.
            if pending.len() > product.0.len().max(1 << 14) {
                product = Polynomial::of(product.0.into_iter().chain(pending.drain(..)));
                product.check_size()?;
            }
        }
        Ok(Polynomial::of(product.0.into_iter().chain(pending)))
    }

    fn check_size(&self) -> Limited<()> {
        // Sorting needs room for copies, and the term that it becomes three cells a factor.
        limits::reserve(self.0.iter().map(|monomial| 128 + 32 * monomial.len()).sum(), POLYNOMIAL)?;
        limits::poll_solver(POLYNOMIAL)
    }

    pub fn or(&self, other: &Polynomial) -> Limited<Polynomial> {
        Ok(&(self + other) + &self.times(other)?)
    }

    pub fn generators(&self) -> Vec<Generator> {
        let mut generators: Vec<Generator> = self.0.iter().flatten().copied().collect();
        generators.sort_unstable();
        generators.dedup();
        generators
    }

    /// The polynomial with a generator at 0 and at 1.
    pub fn cofactors(&self, generator: Generator) -> [Polynomial; 2] {
        let without =
            |monomial: &Monomial| monomial.iter().copied().filter(|&other| other != generator).collect();
        [
            Polynomial(self.0.iter().filter(|monomial| !monomial.contains(&generator)).cloned().collect()),
            Polynomial::of(self.0.iter().map(without)),
        ]
    }

    /// Replaces generators simultaneously.
    pub fn substitute<'a>(&self, image: impl Fn(Generator) -> Option<&'a Polynomial>) -> Limited<Polynomial> {
        self.substitute_from(&self.0.iter().map(|monomial| &monomial[..]).collect::<Vec<_>>(), &image)
    }

    /// Horner's rule on sorted monomials: those that start alike share one multiplication.
    fn substitute_from<'a>(
        &self,
        monomials: &[&[Generator]],
        image: &impl Fn(Generator) -> Option<&'a Polynomial>,
    ) -> Limited<Polynomial> {
        let terms = monomials.chunk_by(|left, right| left.first() == right.first()).map(|alike| {
            let Some(&first) = alike[0].first() else { return Ok(Polynomial::value(true)) };
            let tails: Vec<&[Generator]> = alike.iter().map(|monomial| &monomial[1..]).collect();
            let rest = limits::deep(|| self.substitute_from(&tails, image))?;
            image(first).map_or_else(|| Polynomial::generator(first).times(&rest), |image| image.times(&rest))
        });
        let sum = Polynomial::sum(terms.collect::<Limited<Vec<_>>>()?);
        if sum.0.len() > 256 { sum.check_size().map(|()| sum) } else { Ok(sum) }
    }
}
