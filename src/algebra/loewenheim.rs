//! Löwenheim's formula (Martin and Nipkow, Theorem 3).

use super::polynomial::Polynomial;
use super::unifier::{Step, Trace, Unifier};
use crate::limits::Limited;

/// The reproductive unifier `x + f(x) (x + b)` of `f = 0`, from its particular solution `b`.
pub fn loewenheim(equation: &Polynomial, solution: &Unifier, trace: &mut Trace) -> Limited<Unifier> {
    trace.note(|| Step::Equation(equation.clone()));
    solution.0.iter().for_each(|(&unknown, value)| trace.note(|| Step::Solution(unknown, value.clone())));
    let mut unifier = Unifier::default();
    for (&unknown, value) in &solution.0 {
        let own = Polynomial::generator(unknown);
        let image = &own + &equation.times(&(&own + value))?;
        trace.note(|| Step::Substitution(unknown, image.clone()));
        unifier.0.insert(unknown, image);
    }
    Ok(unifier)
}
