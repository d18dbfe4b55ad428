//! The solutions of a component without a diagram: from the CDCL solver, each blocked once it is found.

use crate::algebra::expr::{Expr, Ones, Var};
use crate::algebra::solved::{Solved, projection::Dependents};
use crate::limits::{Limited, budget::Budget};
use crate::solvers::boolean::diagrams::{Builders, walk::Walk};
use crate::solvers::boolean::sat::{
    encoder::SatLiteral,
    solver::{SatVerdict, Solver},
};
use crate::solvers::portfolio::listing::Bits;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::race::{STEPS_PER_CONFLICT, abandoned, passes};
use rustc_hash::FxHashSet;
use std::rc::Rc;
/// The conflicts that it may cost to make a solution the least one. Beyond that, order is given up.
const ORDERING_CONFLICTS: usize = 2000;
const FIRST_ROUND: usize = 1000;

pub struct Blocking {
    problem: Rc<Problem>,
    vars: Vec<Var>,
    solver: Option<Solver>,
    /// One without blocking clauses, to try a solution under all values of the constants.
    checker: Option<Solver>,
    is_ordered: bool,
    is_complete: bool,
    found: Vec<Bits>,
    /// How many of those found have been given out since the last restart.
    given: usize,
    /// Conflicts in this round, and how many are left. After each round a diagram gets its turn.
    round: (usize, usize),
    builders: Option<Builders>,
    may_use_diagram: bool,
    /// The diagram that took over, its last solution, and the solutions that it must skip.
    walk: Option<(Walk, Vec<bool>, FxHashSet<Bits>)>,
}

impl Blocking {
    pub fn new(problem: &Rc<Problem>, vars: &[Var], is_ordered: bool) -> Blocking {
        Blocking {
            problem: problem.clone(),
            checker: None,
            vars: vars.to_vec(),
            solver: None,
            is_ordered,
            is_complete: false,
            found: Vec::new(),
            given: 0,
            round: (FIRST_ROUND, FIRST_ROUND),
            builders: None,
            may_use_diagram: !problem.context.settings.engine.avoids_diagrams(),
            walk: None,
        }
    }

    /// Searches among the models of a solver that knows more than the component does.
    pub fn narrowed_to(self, solver: Solver) -> Blocking {
        Blocking { solver: Some(solver), may_use_diagram: false, ..self }
    }

    pub fn found(&self) -> usize {
        self.found.len()
    }

    pub fn restart(&mut self) {
        self.given = 0;
        self.walk.iter_mut().for_each(|(walk, ..)| walk.restart());
    }

    pub fn is_exhausted(&self) -> bool {
        self.given == self.found.len()
            && self.walk.as_ref().map_or(self.is_complete, |(walk, ..)| walk.is_exhausted())
    }

    pub fn advance(&mut self, values: &mut [bool]) -> Limited<bool> {
        while self.given == self.found.len() && !self.is_complete {
            if let Some((walk, current, skipped)) = &mut self.walk {
                while walk.advance(current) {
                    if !skipped.contains(&current[..]) {
                        values.copy_from_slice(current);
                        return Ok(true);
                    }
                }
                return Ok(false);
            }
            if self.round.1 == 0 { self.end_round()? } else { self.find()? }
        }
        let Some(solution) = self.found.get(self.given) else { return Ok(false) };
        values.copy_from_slice(solution);
        self.given += 1;
        Ok(true)
    }

    /// Goes on for this many conflicts, and returns all solutions if that was enough to find them.
    pub fn list_all(&mut self, conflicts: usize) -> Limited<Option<Vec<Bits>>> {
        self.round.1 = conflicts;
        while self.round.1 > 0 && !self.is_complete {
            self.find()?;
        }
        Ok(self.is_complete.then(|| self.found.clone()))
    }

    fn end_round(&mut self) -> Limited<()> {
        let steps = self.round.0.saturating_mul(STEPS_PER_CONFLICT);
        self.round = (self.round.0.saturating_mul(2), self.round.0.saturating_mul(2));
        if !self.may_use_diagram || steps > self.problem.context.limits.most_steps() / 2 {
            self.builders = None;
            return Ok(());
        }
        let builders = self.builders.get_or_insert_default();
        let read =
            |solved: &Solved, budget: &mut Budget| solved.projection(&self.vars, Dependents::InOrder, budget);
        if let Some(projection) = builders.advance(&self.problem, steps, read)? {
            self.walk = Some((
                Walk::new(projection, &self.vars),
                vec![false; self.vars.len()],
                self.found.iter().cloned().collect(),
            ));
            (self.solver, self.builders) = (None, None);
        }
        Ok(())
    }

    fn values(&self, model: &Ones) -> Bits {
        self.vars.iter().map(|var| model.contains(var)).collect()
    }

    /// The solver is the only method that is left, so a solution that fails the check ends the search.
    fn checked_values(&self, model: &Ones) -> Limited<Bits> {
        if passes(self.problem.holds(model)) { Ok(self.values(model)) } else { Err(abandoned()) }
    }

    fn solver(&mut self) -> Limited<&mut Solver> {
        if self.solver.is_none() {
            self.solver = Some(Solver::of(&*self.problem.equations, self.problem.context.limits)?);
            self.found.clone().iter().try_for_each(|solution| self.block(solution))?;
        }
        Ok(self.solver.get_or_insert_with(|| Solver::empty(self.problem.context.limits)))
    }

    fn literals(&mut self, solution: &[bool]) -> Vec<SatLiteral> {
        let Some(solver) = &mut self.solver else { return Vec::new() };
        self.vars.iter().zip(solution).map(|(&var, &value)| solver.literal(var).negated_if(!value)).collect()
    }

    fn block(&mut self, solution: &[bool]) -> Limited<()> {
        let differs = self.literals(solution).into_iter().map(|literal| !literal);
        self.solver.as_mut().map_or(Ok(()), |solver| solver.clause(SatLiteral::TRUE, differs))
    }

    /// Looks for one more solution, within the round.
    fn find(&mut self) -> Limited<()> {
        let mut solution = if self.found.is_empty()
            && self.solver.is_none()
            && let Some(witness) = &*self.problem.witness
        {
            self.values(witness)
        } else {
            let mut conflicts = self.round.1;
            let verdict = self.solver()?.solve(&[], &mut conflicts)?;
            self.round.1 = conflicts;
            self.is_complete = matches!(verdict, SatVerdict::Unsatisfiable);
            let SatVerdict::Satisfiable(model) = verdict else { return Ok(()) };
            self.checked_values(&model)?
        };
        if self.is_ordered {
            solution = self.least(solution)?;
        }
        self.block(&solution)?;
        if !self.problem.has_constants || self.serves_all_constants(&solution)? {
            self.found.push(solution);
        }
        Ok(())
    }

    fn serves_all_constants(&mut self, solution: &[bool]) -> Limited<bool> {
        let mut checker = self
            .checker
            .take()
            .map_or_else(|| Solver::of(&*self.problem.equations, self.problem.context.limits), Ok)?;
        let values: Vec<SatLiteral> = self
            .vars
            .iter()
            .zip(solution)
            .map(|(&var, &value)| checker.literal(var).negated_if(!value))
            .collect();
        let verdict =
            checker.solve_for_all_constants(&Expr::and(self.problem.equations.clone()), &values, &mut {
                usize::MAX
            })?;
        self.checker = Some(checker);
        Ok(matches!(verdict, SatVerdict::Satisfiable(_)))
    }

    /// Turns each 1 of a solution into 0, from the left, where that still leaves one.
    fn least(&mut self, mut solution: Bits) -> Limited<Bits> {
        let mut conflicts = ORDERING_CONFLICTS + 2 * self.vars.len().min(ORDERING_CONFLICTS);
        let allowed = conflicts;
        for at in 0..self.vars.len() {
            if !solution[at] {
                continue;
            }
            self.solver()?;
            let mut prefix = self.literals(&solution[..=at]);
            prefix[at] = !prefix[at];
            match self.solver()?.solve(&prefix, &mut conflicts)? {
                SatVerdict::Satisfiable(model) => solution = self.checked_values(&model)?,
                SatVerdict::Unsatisfiable => {}
                SatVerdict::Undecided => {
                    self.is_ordered = false;
                    break;
                }
            }
        }
        self.round.1 = self.round.1.saturating_sub(allowed - conflicts);
        Ok(solution)
    }
}
