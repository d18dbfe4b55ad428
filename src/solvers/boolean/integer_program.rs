//! The method of tallies: a problem that is mostly counts is an integer program. Adding its rows up shows at once
//! that eleven pigeons fit no ten holes, which takes diagrams and clause learning exponential time.

use super::pseudo_boolean::{Bit, PseudoBoolean, Weight, normalised};
use crate::algebra::expr::{Connective, Expr};
use crate::solvers::integer::simplex::{self, Band, Interval};
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Decision, FIRST_DECIDING_STEPS, Method};
use crate::solvers::portfolio::race::{Rival, Turn};
use std::collections::BTreeMap;

/// So many cells of the tableau take about as long as a step on a diagram.
const CELLS_PER_STEP: usize = 32;
/// Most problems are easy for the rival that comes next, so the first turn is shorter.
const FIRST_CELLS: usize = 1 << 19;
/// It succeeds within this many pivots for each equation, or seldom at all.
const PIVOTS_PER_ROW: usize = 4;
const MOST_CELLS: usize = 1 << 22;
/// Exact pivots are slow, so more work than this is left to the relaxation on floats.
const MOST_WORK: usize = 1 << 25;

pub struct IntegerProgram;

fn counted_operands(equation: &Expr) -> Option<usize> {
    let core = equation.signed().0;
    let connective = core.connective().filter(|connective| matches!(connective, Connective::Card(_)))?;
    core.operands_of(connective).map(<[Expr]>::len)
}

/// About how many cells the pivots touch, if at least a third of the equations are counts.
fn expected_work(equations: &[Expr]) -> Option<usize> {
    let lengths: Vec<usize> = equations.iter().filter_map(counted_operands).collect();
    let cells = equations.len().saturating_mul(lengths.iter().sum());
    (3 * lengths.len() >= equations.len() && cells <= MOST_CELLS)
        .then(|| PIVOTS_PER_ROW * equations.len() * cells)
}

impl Method for IntegerProgram {
    fn is_forced_by(&self, engine: Engine) -> bool {
        engine == Engine::IntegerProgram
    }

    fn decide<'a>(&self, problem: &'a Problem, _: bool) -> Option<Rival<'a, Decision>> {
        let rival = move |steps: usize| {
            let is_forced = problem.context.settings.engine == Engine::IntegerProgram;
            let work = match problem.context.settings.engine {
                Engine::IntegerProgram => Some(0),
                engine if engine.avoids_diagrams() => None,
                _ => expected_work(&problem.equations).filter(|&work| work <= MOST_WORK),
            };
            let Some(work) = work else { return Ok(Turn::Retired) };
            let cells = if steps == FIRST_DECIDING_STEPS {
                FIRST_CELLS
            } else {
                steps.saturating_mul(CELLS_PER_STEP)
            };
            if cells < work / (2 * PIVOTS_PER_ROW) {
                return Ok(Turn::Working);
            }
            let (rules, vars) = PseudoBoolean::of_equations(&problem.equations, &[]);
            let (rows, domains) = program(&rules);
            if !is_forced && rows.len() * domains.len() > MOST_CELLS {
                return Ok(Turn::Retired);
            }
            let mut budget = problem
                .context
                .budget(if is_forced { usize::MAX } else { cells.min(work) }, "an integer program");
            Ok(match budget.attempt(|budget| simplex::solve(&rows, &domains, budget))? {
                None if cells < work => Turn::Working,
                None => Turn::Retired,
                Some(None) => Turn::Answered(Decision::Unsolvable),
                Some(Some(values)) => Turn::Answered(Decision::Solution(
                    vars.into_iter().zip(values).filter(|entry| entry.1 == 1).map(|entry| entry.0).collect(),
                )),
            })
        };
        (!problem.has_constants).then(|| Box::new(rival) as _)
    }
}

/// The rules as rows, of which those with the same sum are one, and the bounds of their unknowns.
fn program(rules: &PseudoBoolean) -> (Vec<Band>, Vec<Interval>) {
    let mut domains = vec![Interval { min: 0, max: 1 }; rules.size()];
    let mut sums: BTreeMap<Vec<(Weight, usize)>, Interval> = BTreeMap::new();
    let mut at_least = |terms: &[(Bit, Weight)], bound: Weight| {
        let (terms, offset) = normalised(terms.iter().copied());
        let of_zeros: Weight = terms.iter().filter(|term| !term.0.value()).map(|term| term.1).sum();
        // The first factor of a sum is positive.
        let is_upright = terms.first().is_none_or(|first| first.0.value());
        let factor = |&(bit, weight): &(Bit, Weight)| {
            (if bit.value() == is_upright { weight } else { -weight }, bit.var())
        };
        let (bounds, bound) = (
            sums.entry(terms.iter().map(factor).collect()).or_insert(Interval::ANY),
            i128::from(bound - offset - of_zeros),
        );
        if is_upright { bounds.min = bounds.min.max(bound) } else { bounds.max = bounds.max.min(-bound) }
    };
    rules.rows.iter().for_each(|row| at_least(&row.terms, row.bound));
    for bit in (0..rules.size()).flat_map(|var| [false, true].map(|value| Bit::new(var, value))) {
        rules.implied[bit.index()].iter().for_each(|&next| at_least(&[(!bit, 1), (next, 1)], 1));
    }
    let mut rows: Vec<Band> = sums.into_iter().map(|(terms, bounds)| Band { terms, bounds }).collect();
    for parity in &rules.parities {
        let (pairs, rest) = ((-2, domains.len()), i128::from(parity.is_odd));
        domains.push(Interval { min: 0, max: parity.vars.len() as i128 / 2 });
        rows.push(Band {
            terms: parity.vars.iter().map(|&var| (1, var)).chain([pairs]).collect(),
            bounds: Interval { min: rest, max: rest },
        });
    }
    (rows, domains)
}
