//! The linked CaDiCaL solver.

use super::encoder::{Clauses, SatLiteral, Tseitin};
use super::watch::Watch;
use crate::algebra::expr::Expr;
use crate::algebra::expr::Ones;
use crate::limits::{Limited, Limits};
use pindakaas::solver::cadical::Cadical;
use pindakaas::solver::{Assumptions, FailedAssumptions, LearnCallback, SolveResult, TerminateCallback};
use pindakaas::{ClauseDatabase, Lit, Valuation};

const CLAUSES: &str = "the CDCL solver's clauses";

/// The answer of a solver that works within a budget.
pub enum SatVerdict {
    Satisfiable(Ones),
    Unsatisfiable,
    Undecided,
}

pub struct Linked {
    /// If it is wanted, the assumptions that the last refutation needed.
    pub core: Option<Vec<SatLiteral>>,
    pub limits: Limits,
    cadical: Cadical,
    watch: Watch,
    clause: Vec<Lit>,
    variables: i32,
}

/// CaDiCaL tries true first, and most variables of a model are false, so all signs are flipped.
fn flipped(literal: SatLiteral) -> Lit {
    Lit::from_raw((-literal.0).try_into().expect("no literal is 0"))
}

impl Clauses for Linked {
    fn poll(&self) -> Limited<()> {
        self.limits.poll(CLAUSES)
    }

    fn add(&mut self, clause: impl Iterator<Item = SatLiteral>) {
        self.clause.clear();
        self.clause.extend(
            clause.inspect(|literal| self.variables = self.variables.max(literal.0.abs())).map(flipped),
        );
        // An empty clause is reported here, and again by the next search.
        let _ = self.cadical.add_clause_from_slice(&self.clause);
    }
}

pub type Solver = Tseitin<Linked>;

impl Solver {
    pub fn empty(limits: Limits) -> Solver {
        let (mut cadical, watch) = (Cadical::default(), Watch::new(limits, CLAUSES));
        let counter = watch.clone();
        cadical.set_terminate_callback(Some(watch.terminator()));
        cadical.set_learn_callback(Some(move |_: &mut dyn Iterator<Item = Lit>| counter.count_conflict()));
        Tseitin::new(Linked { limits, cadical, watch, core: None, clause: Vec::new(), variables: 0 })
    }

    pub fn of<'a>(constraints: impl IntoIterator<Item = &'a Expr>, limits: Limits) -> Limited<Solver> {
        let mut solver = Solver::empty(limits);
        constraints.into_iter().try_for_each(|constraint| solver.require(SatLiteral::TRUE, constraint))?;
        Ok(solver)
    }

    /// Solves under assumptions, and takes the conflicts that it meets off the budget.
    pub fn solve(&mut self, assumptions: &[SatLiteral], conflicts: &mut usize) -> Limited<SatVerdict> {
        self.clauses.poll()?;
        if *conflicts == 0 {
            return Ok(SatVerdict::Undecided);
        }
        let limit = i32::try_from(*conflicts).unwrap_or(i32::MAX);
        let Linked { cadical, watch, variables, core, .. } = &mut self.clauses;
        cadical.set_limit("conflicts", limit);
        *variables = assumptions.iter().map(|literal| literal.0.abs()).fold(*variables, i32::max);
        let verdict = match cadical.solve_assuming(assumptions.iter().copied().map(flipped)) {
            SolveResult::Satisfied(model) => {
                let is_true = |literal: SatLiteral| literal.0 <= *variables && model.value(flipped(literal));
                SatVerdict::Satisfiable(
                    self.literals.iter().filter(|entry| is_true(*entry.1)).map(|entry| *entry.0).collect(),
                )
            }
            SolveResult::Unsatisfiable(refutation) => {
                if let Some(core) = core {
                    *core = assumptions
                        .iter()
                        .copied()
                        .filter(|&literal| refutation.fail(flipped(literal)))
                        .collect();
                }
                SatVerdict::Unsatisfiable
            }
            SolveResult::Unknown => SatVerdict::Undecided,
        };
        // A call costs about a conflict for every hundred variables, even if it meets none.
        let met = 1 + watch.finish()? + self.variables as usize / 128;
        *conflicts = if matches!(verdict, SatVerdict::Undecided) { 0 } else { conflicts.saturating_sub(met) };
        Ok(verdict)
    }
}
