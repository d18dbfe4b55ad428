//! Boolean rings presented by relations between their constants (Martin and Nipkow, section 4).

use super::groebner::{MAX_VARIABLES, Product, Rule, TermOrder, normal_forms, reduced_basis};
use super::polynomial::Monomial;
use super::polynomial::{Generator, Polynomial};
use super::unifier::single_equation;
use crate::limits::{self, Limited};
use std::collections::BTreeMap;

/// The product `W` of `w + 1` over the relations `w = 0`. An element `p` is 0 exactly if `p W` is 0
/// in the free ring (Lemma 3).
pub struct Presentation(Polynomial);

impl Presentation {
    pub fn free() -> Presentation {
        Presentation(Polynomial::value(true))
    }

    /// `None` if the relations make 0 equal to 1.
    pub fn new(relations: &[Polynomial]) -> Limited<Option<Presentation>> {
        Ok(Some(single_equation(relations)?.plus_one()).filter(|all| !all.is_zero()).map(Presentation))
    }

    /// An element of the free ring that is 0 exactly if this one is 0 in the presented ring.
    pub fn lift(&self, element: &Polynomial) -> Limited<Polynomial> {
        element.times(&self.0)
    }

    /// The constants that the relations have.
    pub fn constants(&self) -> Vec<Generator> {
        self.0.generators()
    }

    /// An equal element of the presented ring without products that are 0: each coefficient is reduced by the
    /// Gröbner basis of the relations.
    pub fn reduce(&self, element: &Polynomial) -> Limited<Polynomial> {
        let constants = self.constants();
        if constants.is_empty() || constants.len() > MAX_VARIABLES {
            return Ok(element.clone());
        }
        let product = |monomial: &Monomial| {
            monomial.iter().filter_map(|own| constants.binary_search(own).ok()).map(|at| 1 << at).sum()
        };
        let order = TermOrder { blocks: vec![Product::MAX] };
        let basis = reduced_basis(vec![self.0.plus_one().monomials().iter().map(product).collect()], &order)?;
        let mut coefficients = BTreeMap::<Monomial, Rule>::new();
        for monomial in element.monomials() {
            let others = monomial.iter().copied().filter(|own| !constants.contains(own));
            coefficients.entry(others.collect()).or_default().push(product(monomial));
        }
        let reduced = normal_forms(coefficients.values().cloned().collect(), &basis, &order)?;
        let terms = coefficients
            .keys()
            .zip(&reduced)
            .flat_map(|(others, rule)| rule.iter().map(move |&product| (others, product)));
        Ok(Polynomial::of(terms.map(|(others, product)| {
            let mut monomial: Monomial = (0..constants.len())
                .filter(|at| product >> at & 1 == 1)
                .map(|at| constants[at])
                .chain(others.iter().copied())
                .collect();
            monomial.sort_unstable();
            monomial
        })))
    }

    /// The minterms that are not 0 (Theorem 6), each as the signs of the constants.
    pub fn orthogonal_basis(&self, constants: &[Generator]) -> Limited<Vec<Vec<bool>>> {
        let (mut basis, mut work) = (Vec::new(), vec![(Vec::new(), self.0.clone())]);
        while let Some((signs, rest)) = work.pop() {
            limits::reserve(basis.len() * (64 + 48 * constants.len()), "an orthogonal basis")?;
            limits::poll("an orthogonal basis")?;
            match constants.get(signs.len()) {
                _ if rest.is_zero() => {}
                None => basis.push(signs),
                Some(&constant) => work.extend(
                    [false, true]
                        .map(|sign| [&signs[..], &[sign]].concat())
                        .into_iter()
                        .zip(rest.cofactors(constant)),
                ),
            }
        }
        Ok(basis)
    }
}
