//! The method of elimination during search, for parities mixed with clauses. After each choice the parities are
//! brought back to reduced echelon form, so all that they imply together is known.

use super::pseudo_boolean::assignment::Assignment;
use super::pseudo_boolean::{Bit, PseudoBoolean};
use crate::algebra::expr::{Connective, Expr};
use crate::limits::budget::{Budget, Budgeted};
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Decision, Method};
use crate::solvers::portfolio::race::{Rival, Turn};

/// With fewer long sums, or sums of fewer variables, clause learning does as well.
const FEWEST_SUMS: usize = 4;
const SHORTEST_SUM: usize = 3;

const LARGEST_MATRIX_BITS: usize = 1 << 24;

pub struct Elimination;

fn is_long_sum(equation: &Expr) -> bool {
    equation.signed().0.connective() == Some(&Connective::Xor) && equation.vars().len() >= SHORTEST_SUM
}

impl Method for Elimination {
    fn is_forced_by(&self, engine: Engine) -> bool {
        engine == Engine::Elimination
    }

    fn decide<'a>(&self, problem: &'a Problem, _: bool) -> Option<Rival<'a, Decision>> {
        let is_forced = problem.context.settings.engine == Engine::Elimination;
        let mut started = None;
        let rival = move |steps| {
            if started.is_none() {
                if !is_forced
                    && problem.equations.iter().filter(|equation| is_long_sum(equation)).count() < FEWEST_SUMS
                {
                    return Ok(Turn::Retired);
                }
                let (rules, vars) = PseudoBoolean::of_equations(&problem.equations, &[]);
                if rules.size() * rules.parities.len() > LARGEST_MATRIX_BITS {
                    return Ok(Turn::Retired);
                }
                started = Assignment::new(rules.into()).map(|state| (Echelon::new(state), vars));
            }
            let Some((search, vars)) = &mut started else { return Ok(Turn::Answered(Decision::Unsolvable)) };
            let verdict = problem
                .context
                .budget(usize::saturating_mul(steps, 4), "the elimination of parities")
                .attempt(|budget| search.run(budget))?;
            Ok(Turn::from(verdict.map(|is_solved| {
                if is_solved { Decision::Solution(search.state.ones(vars)) } else { Decision::Unsolvable }
            })))
        };

        (!problem.has_constants).then(|| Box::new(rival) as _)
    }
}

/// A sum of variables, one bit for each.
struct ParityRow {
    vars: Vec<u64>,
    is_odd: bool,
    /// A variable that no other sum has.
    pivot: Option<usize>,
}

struct Echelon {
    state: Assignment,
    sums: Vec<ParityRow>,
    /// The choices whose other value is untried, each with the length of the trail before it.
    path: Vec<(Bit, usize)>,
    is_consistent: bool,
}

impl Echelon {
    fn new(state: Assignment) -> Echelon {
        let sum = |parity: &super::pseudo_boolean::Xor| {
            let mut vars = vec![0; state.rules.size().div_ceil(64)];
            parity.vars.iter().for_each(|var| vars[var / 64] |= 1 << (var % 64));
            ParityRow { vars, is_odd: parity.is_odd, pivot: None }
        };
        Echelon {
            sums: state.rules.parities.iter().map(sum).collect(),
            state,
            path: Vec::new(),
            is_consistent: true,
        }
    }

    fn run(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        loop {
            self.state.charge(budget)?;
            let bit = if self.is_consistent && self.eliminate() {
                let Some(bit) = self.choice() else { return Ok(true) };
                self.path.push((bit, self.state.trail.len()));
                bit
            } else {
                let Some((bit, length)) = self.path.pop() else { return Ok(false) };
                self.state.undo(length);
                !bit
            };
            self.is_consistent = self.state.choose(bit);
        }
    }

    /// Sets all that the sums imply. Adding sums to each other keeps their meaning, so going back undoes nothing here.
    fn eliminate(&mut self) -> bool {
        let words = self.state.rules.size().div_ceil(64);
        let (mut open, mut ones, mut seen) = (vec![u64::MAX; words], vec![0u64; words], 0);
        loop {
            for bit in &self.state.trail[seen..] {
                open[bit.var() / 64] &= !(1 << (bit.var() % 64));
                ones[bit.var() / 64] |= u64::from(bit.value()) << (bit.var() % 64);
            }
            seen = self.state.trail.len();
            (0..self.sums.len()).for_each(|at| self.repivot(at, &open));
            self.state.visits += seen + self.sums.len() * (2 + words);
            for sum in &self.sums {
                let count = |mask: &[u64]| {
                    sum.vars.iter().zip(mask).map(|(vars, mask)| (vars & mask).count_ones()).sum::<u32>()
                };
                let holds = match (count(&open), sum.pivot) {
                    (0, _) => sum.is_odd == (count(&ones) % 2 == 1),
                    (1, Some(var)) => self.state.choose(Bit::new(var, sum.is_odd != (count(&ones) % 2 == 1))),
                    _ => true,
                };
                if !holds {
                    return false;
                }
            }
            if seen == self.state.trail.len() {
                return true;
            }
        }
    }

    /// Gives a sum an open pivot, if it has an open variable.
    fn repivot(&mut self, at: usize, open: &[u64]) {
        if self.sums[at].pivot.is_some_and(|var| self.state.is_open(var)) {
            return;
        }
        let mut candidates = self.sums[at].vars.iter().zip(open).map(|(vars, open)| vars & open).enumerate();
        let Some((word, bits)) = candidates.rfind(|entry| entry.1 != 0) else { return };
        let (vars, is_odd, place) = (self.sums[at].vars.clone(), self.sums[at].is_odd, bits.ilog2());
        for (other, sum) in self.sums.iter_mut().enumerate() {
            if other == at {
                sum.pivot = Some(64 * word + place as usize);
            } else if sum.vars[word] >> place & 1 == 1 {
                sum.vars.iter_mut().zip(&vars).for_each(|(own, added)| *own ^= added);
                sum.is_odd ^= is_odd;
            }
        }
        self.state.visits += self.sums.len() * (1 + vars.len() / 2);
    }

    fn choice(&mut self) -> Option<Bit> {
        let mut best = None;
        for var in 0..self.state.rules.size() {
            if self.state.is_open(var) {
                let [zero, one] = [false, true].map(|value| self.state.merit(Bit::new(var, value)));
                best = best.max(Some(((zero + 4) * (one + 4), Bit::new(var, one > zero))));
            }
        }
        best.map(|best| best.1)
    }
}
