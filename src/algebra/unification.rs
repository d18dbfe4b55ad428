//! Unification problems in Boolean differential rings, solved by either method.

use super::boole::{self, boole};
use super::expr::Var;
use super::flat::FlatRing;
use super::loewenheim::loewenheim;
use super::polynomial::{Generator, Polynomial};
use super::presented::Presentation;
use super::split::Split;
use super::unifier::{Step, Trace, Unifier, single_equation, solve_system};
use crate::limits::Limited;

/// Variables with their images.
pub type Substitution = Vec<(Var, Polynomial)>;

pub enum Method {
    Boole,
    BooleWithFewestParameters,
    /// From this particular solution, or else from one that Boole's method finds.
    Loewenheim(Option<Substitution>),
}

pub struct Problem {
    /// Each equals 0.
    pub equations: Vec<Polynomial>,
    /// In the order of elimination.
    pub variables: Vec<Var>,
    pub presentation: Presentation,
    pub method: Method,
}

pub enum Solved {
    Unifier(Substitution),
    Unsolvable,
    /// The given particular solution is none.
    WrongSolution,
}

impl Problem {
    pub fn solve(&self, ring: &mut FlatRing, trace: &mut Trace) -> Limited<Solved> {
        let given = if let Method::Loewenheim(Some(given)) = &self.method { &given[..] } else { &[] };
        let mut split =
            Split::for_polynomials(ring, self.equations.iter().chain(given.iter().map(|entry| &entry.1)))?;
        let unknowns: Vec<Generator> =
            self.variables.iter().flat_map(|&var| split.unknowns(ring, var)).collect();
        let mut equations = Vec::new();
        for equation in &self.equations {
            let equation = split.apply(ring, &self.presentation.lift(equation)?)?;
            equations.extend(split.halves(&equation));
        }
        for (unknown, meaning) in split.meanings(ring).0 {
            trace.note(|| Step::Coefficient(unknown, meaning));
        }
        let unifier = match &self.method {
            Method::Boole => solve_system(&equations, |equation| boole(equation, &unknowns, trace))?,
            Method::BooleWithFewestParameters => {
                let equation = single_equation(&equations)?;
                boole(&equation, &boole::fewest_parameters(&equation, &unknowns)?, trace)?
            }
            Method::Loewenheim(None) => {
                let equation = single_equation(&equations)?;
                boole::particular_solution(&equation, &unknowns)?
                    .map(|solution| loewenheim(&equation, &solution, trace))
                    .transpose()?
            }
            Method::Loewenheim(Some(given)) => {
                let (equation, solution) =
                    (single_equation(&equations)?, coefficients(ring, &mut split, given)?);
                if !solution.apply(&equation)?.is_zero() {
                    return Ok(Solved::WrongSolution);
                }
                Some(loewenheim(&equation, &solution, trace)?)
            }
        };
        let Some(unifier) = unifier else { return Ok(Solved::Unsolvable) };
        let meanings = split.meanings(ring);
        let image = |&var: &Var| {
            let whole = ring.var(var);
            let image = meanings.apply(&unifier.apply(&split.apply(ring, &whole)?)?)?;
            // What is 0 by a relation need not have a derivative that is.
            let is_derived = self.presentation.constants().iter().any(|&constant| split.has(constant));
            Ok((var, if is_derived { image } else { self.presentation.reduce(&image)? }))
        };
        self.variables.iter().map(image).collect::<Limited<_>>().map(Solved::Unifier)
    }
}

/// A substitution for variables, as one for their unknowns.
fn coefficients(ring: &mut FlatRing, split: &mut Split, substitution: &Substitution) -> Limited<Unifier> {
    let mut unifier = Unifier::default();
    for (var, image) in substitution {
        let image = split.apply(ring, image)?;
        unifier.0.extend(split.unknowns(ring, *var).into_iter().zip(split.halves(&image)));
    }
    Ok(unifier)
}
