//! Boolean rings presented by relations between their constants (Martin and Nipkow, section 4).

use super::polynomial::{Generator, Polynomial};
use super::unifier::single_equation;
use crate::limits::{self, Limited};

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
