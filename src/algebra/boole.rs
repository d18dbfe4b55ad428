//! Boole's method of successive elimination (Martin and Nipkow, Theorem 2).

use super::polynomial::{Generator, Polynomial};
use super::unifier::{Step, Trace, Unifier};
use crate::limits::{self, Limited};
use rustc_hash::FxHashMap;

type Elimination = (Generator, [Polynomial; 2]);

/// Replaces `f = 0` by `f(0) f(1) = 0` for each unknown in turn. `None` if what is left is not 0.
fn eliminate(
    equation: &Polynomial,
    unknowns: &[Generator],
    trace: &mut Trace,
) -> Limited<Option<Vec<Elimination>>> {
    trace.note(|| Step::Equation(equation.clone()));
    let (mut rest, mut eliminations, present) = (equation.clone(), Vec::new(), equation.generators());
    for &unknown in unknowns.iter().filter(|unknown| present.binary_search(unknown).is_ok()) {
        if rest.is_zero() {
            break;
        }
        limits::poll_solver("a polynomial")?;
        let cofactors = rest.cofactors(unknown);
        if cofactors[0] != cofactors[1] {
            trace.note(|| Step::Cofactors(unknown, cofactors.clone()));
            // f(0) f(1) = f(0) (f(0) + f(1) + 1), and the second factor is mostly short.
            rest = cofactors[0].times(&(&cofactors[0] + &cofactors[1]).plus_one())?;
            eliminations.push((unknown, cofactors));
        }
    }
    if !rest.is_zero() {
        trace.note(|| Step::Contradiction(rest));
        return Ok(None);
    }
    Ok(Some(eliminations))
}

/// A reproductive unifier of `equation = 0`: each `x` maps to `(f(0) + f(1) + 1) x + f(0)`.
pub fn boole(equation: &Polynomial, unknowns: &[Generator], trace: &mut Trace) -> Limited<Option<Unifier>> {
    let Some(eliminations) = eliminate(equation, unknowns, trace)? else { return Ok(None) };
    let mut unifier = Unifier::default();
    for (unknown, [at_zero, at_one]) in eliminations.into_iter().rev() {
        let freedom = unifier.apply(&(&at_zero + &at_one))?.plus_one();
        let image = &freedom.times(&Polynomial::generator(unknown))? + &unifier.apply(&at_zero)?;
        trace.note(|| Step::Substitution(unknown, image.clone()));
        unifier.0.insert(unknown, image);
    }
    Ok(Some(unifier))
}

/// One solution: Boole's unifier with all parameters at 0 (Martin and Nipkow, section 6.2).
pub fn particular_solution(equation: &Polynomial, unknowns: &[Generator]) -> Limited<Option<Unifier>> {
    let Some(eliminations) = eliminate(equation, unknowns, &mut Trace(None))? else { return Ok(None) };
    let mut solution = Unifier(unknowns.iter().map(|&unknown| (unknown, Polynomial::default())).collect());
    for (unknown, [at_zero, _]) in eliminations.into_iter().rev() {
        let value = solution.apply(&at_zero)?;
        solution.0.insert(unknown, value);
    }
    Ok(Some(solution))
}

/// An order of elimination that leaves the fewest parameters. An unknown leaves none exactly if those
/// after it determine it, so the order starts with a longest run of such unknowns.
pub fn fewest_parameters(equation: &Polynomial, unknowns: &[Generator]) -> Limited<Vec<Generator>> {
    let mut order = longest_determined_run(equation, unknowns, &mut FxHashMap::default())?;
    order.extend(unknowns.iter().filter(|unknown| !order.contains(unknown)).collect::<Vec<_>>());
    Ok(order)
}

/// Any order of a run is a run, so it is enough to try those that keep the order of `unknowns`.
fn longest_determined_run(
    equation: &Polynomial,
    unknowns: &[Generator],
    known: &mut FxHashMap<(Polynomial, usize), Vec<Generator>>,
) -> Limited<Vec<Generator>> {
    limits::poll_solver("the search for the fewest parameters")?;
    let key = (equation.clone(), unknowns.len());
    if let Some(run) = known.get(&key) {
        return Ok(run.clone());
    }
    let mut longest = Vec::new();
    for (at, &unknown) in unknowns.iter().enumerate() {
        if longest.len() >= unknowns.len() - at {
            break;
        }
        let [at_zero, at_one] = equation.cofactors(unknown);
        if at_zero.plus_one().times(&at_one.plus_one())?.is_zero() {
            let rest = at_zero.times(&at_one)?;
            let run = limits::deep(|| longest_determined_run(&rest, &unknowns[at + 1..], known))?;
            if run.len() >= longest.len() {
                longest = [vec![unknown], run].concat();
            }
        }
    }
    known.insert(key, longest.clone());
    Ok(longest)
}
