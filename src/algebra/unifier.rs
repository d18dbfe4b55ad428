//! Substitutions of polynomials for generators.

use super::polynomial::{Generator, Polynomial};
use crate::limits::Limited;
use std::collections::BTreeMap;

/// A generator that it does not list maps to itself.
#[derive(Clone, Default, Debug)]
pub struct Unifier(pub BTreeMap<Generator, Polynomial>);

impl Unifier {
    pub fn apply(&self, polynomial: &Polynomial) -> Limited<Polynomial> {
        polynomial.substitute(|generator| self.0.get(&generator))
    }

    /// This substitution, and then `later`.
    pub fn then(&self, later: &Unifier) -> Limited<Unifier> {
        let mut composed = later.clone();
        for (&generator, image) in &self.0 {
            composed.0.insert(generator, later.apply(image)?);
        }
        Ok(composed)
    }
}

/// Solves `equations = 0` one after another, each under the unifier of those before it (Grubmüller,
/// Algorithm 16).
pub fn solve_system(
    equations: &[Polynomial],
    mut solve: impl FnMut(&Polynomial) -> Limited<Option<Unifier>>,
) -> Limited<Option<Unifier>> {
    let mut unifier = Unifier::default();
    for equation in equations {
        let Some(next) = solve(&unifier.apply(equation)?)? else { return Ok(None) };
        unifier = unifier.then(&next)?;
    }
    Ok(Some(unifier))
}

/// One equation that has the solutions of a system.
pub fn single_equation(equations: &[Polynomial]) -> Limited<Polynomial> {
    equations.iter().try_fold(Polynomial::default(), |all, equation| all.or(equation))
}

/// A step of an algorithm, for someone who follows it.
pub enum Step {
    /// An unknown that stands for a coefficient of a variable under a derivative.
    Coefficient(Generator, Polynomial),
    Equation(Polynomial),
    /// An unknown, and the equation with it at 0 and at 1.
    Cofactors(Generator, [Polynomial; 2]),
    /// What is left when all unknowns are gone, and is not 0.
    Contradiction(Polynomial),
    Solution(Generator, Polynomial),
    Substitution(Generator, Polynomial),
}

/// Collects steps, if it is on.
pub struct Trace(pub Option<Vec<Step>>);

impl Trace {
    pub fn note(&mut self, step: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.0 {
            steps.push(step());
        }
    }
}
