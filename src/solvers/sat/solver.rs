//! The linked CaDiCaL solver.

use super::encoder::{Clauses, Encoder, Literal};
use crate::algebra::expr::Expr;
use crate::algebra::expr::Model;
use crate::limits::{self, Limited, Stop};

/// The answer of a solver that works within a budget.
pub enum Verdict {
    Satisfiable(Model),
    Unsatisfiable,
    Undecided,
}

#[derive(Default)]
pub struct Watch {
    stop: Option<Stop>,
    conflicts: usize,
    polls: usize,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.polls += 1;
        if self.stop.is_none() && self.polls.is_multiple_of(8) {
            self.stop = limits::poll_solver("the CDCL solver's clauses").err();
        }
        self.stop.is_some()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    // The crate has no conflict counter, but the solver learns a clause from each conflict.
    fn learn(&mut self, _: &[i32]) {
        self.conflicts += 1;
    }
}

/// CaDiCaL tries true first, and most variables of a model are false, so all signs are flipped.
fn flipped(literal: Literal) -> i32 {
    -literal.0
}

impl Clauses for cadical::Solver<Watch> {
    fn add(&mut self, clause: impl Iterator<Item = Literal>) {
        self.add_clause(clause.map(flipped));
    }
}

pub type Solver = Encoder<cadical::Solver<Watch>>;

impl Solver {
    pub fn empty() -> Solver {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Watch::default()));
        Encoder::new(solver)
    }

    pub fn of<'a>(constraints: impl IntoIterator<Item = &'a Expr>) -> Limited<Solver> {
        let mut solver = Solver::empty();
        constraints.into_iter().try_for_each(|constraint| solver.require(Literal::TRUE, constraint))?;
        Ok(solver)
    }

    /// Solves under assumptions, and takes the conflicts that it meets off the budget.
    pub fn solve(&mut self, assumptions: &[Literal], conflicts: &mut usize) -> Limited<Verdict> {
        limits::poll_solver("the CDCL solver's clauses")?;
        if *conflicts == 0 {
            return Ok(Verdict::Undecided);
        }
        let limit = i32::try_from(*conflicts).unwrap_or(i32::MAX);
        self.clauses.set_limit("conflicts", limit).expect("CaDiCaL knows this limit");
        let satisfiable = self.clauses.solve_with(assumptions.iter().copied().map(flipped));
        let watch = self.clauses.get_callbacks().map(std::mem::take).unwrap_or_default();
        // A call costs about a conflict for every hundred variables, even if it meets none.
        *conflicts = conflicts.saturating_sub(1 + watch.conflicts + self.variables as usize / 128);
        watch.stop.map_or(Ok(()), Err)?;
        let is_true = |literal: Literal| self.clauses.value(literal.0) == Some(false);
        Ok(match satisfiable {
            Some(true) => Verdict::Satisfiable(
                self.literals.iter().filter(|entry| is_true(*entry.1)).map(|entry| *entry.0).collect(),
            ),
            Some(false) => Verdict::Unsatisfiable,
            None => Verdict::Undecided,
        })
    }
}
