//! One incremental solver that follows a component through posts and backtracking.
//!
//! A solver cannot forget a clause. So posts go in as plain clauses until backtracking takes one of
//! them back; then the solver is made anew, and later posts get guards that are assumed while they hold.

use super::encoder::SatLiteral;
use super::solver::{SatVerdict, Solver};
use crate::algebra::expr::{Expr, Var};
use crate::limits::{Limited, Limits};
use crate::solvers::portfolio::problem::{Post, PostId};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct SatSession {
    solver: Option<Solver>,
    /// The guard of each post in the solver; true for a plain one.
    guards: FxHashMap<PostId, SatLiteral>,
    plain: usize,
    expects_backtracking: bool,
}

impl SatSession {
    /// Lets the next search start afresh without guards, which hinder a long one.
    pub fn drop_guards(&mut self) {
        if self.expects_backtracking {
            *self = SatSession::default();
        }
    }

    /// Brings the solver in line with the posts, and returns the guards to assume.
    fn load(&mut self, posts: &[&Post], limits: Limits) -> Limited<Vec<SatLiteral>> {
        let mut guards: Vec<Option<SatLiteral>> =
            posts.iter().map(|post| self.guards.get(&post.id).copied()).collect();
        let is_stale = guards.iter().filter(|&&guard| guard == Some(SatLiteral::TRUE)).count() < self.plain;
        let is_littered = self.guards.len() > posts.len() + 64 + posts.len() / 4;
        let old = (is_stale || is_littered).then(|| {
            *self = SatSession {
                expects_backtracking: self.expects_backtracking || is_stale,
                ..SatSession::default()
            };
            std::mem::replace(&mut guards, vec![None; posts.len()])
        });
        // If loading is interrupted, no half-loaded solver may stay.
        let SatSession { solver, guards: mut known, mut plain, expects_backtracking } = std::mem::take(self);
        let mut solver = solver.unwrap_or_else(|| Solver::empty(limits));
        for (at, (post, guard)) in
            posts.iter().zip(&mut guards).enumerate().filter(|(_, (_, guard))| guard.is_none())
        {
            let has_lasted = old.as_ref().is_some_and(|old| old[at].is_some());
            let is_plain = !post.is_probe && (has_lasted || !expects_backtracking);
            let literal = *guard.insert(if is_plain { SatLiteral::TRUE } else { solver.fresh() });
            solver.require(literal, &post.expr)?;
            known.insert(post.id, literal);
            plain += usize::from(is_plain);
        }
        *self = SatSession { solver: Some(solver), guards: known, plain, expects_backtracking };
        Ok(guards.into_iter().flatten().filter(|&guard| guard != SatLiteral::TRUE).collect())
    }

    /// Looks for a solution for some values of the constants, or for `all_constants`.
    pub fn solve(
        &mut self,
        posts: &[&Post],
        all_constants: bool,
        mut conflicts: usize,
        limits: Limits,
    ) -> Limited<SatVerdict> {
        let assumptions = self.load(posts, limits)?;
        let solver = self.solver.get_or_insert_with(|| Solver::empty(limits));
        if !all_constants {
            return solver.solve(&assumptions, &mut conflicts);
        }
        let constraint = Expr::and(posts.iter().map(|post| post.expr.clone()));
        solver.solve_for_all_constants(&constraint, &assumptions, &mut conflicts)
    }
}

impl Solver {
    /// Decides whether the loaded constraint is solvable for all values of the constants. Each solution
    /// found serves the values under which it holds; a second solver looks for values not yet served.
    pub fn solve_for_all_constants(
        &mut self,
        constraint: &Expr,
        assumptions: &[SatLiteral],
        conflicts: &mut usize,
    ) -> Limited<SatVerdict> {
        let constants: Vec<Var> = constraint.vars().into_iter().filter(|var| var.is_constant()).collect();
        let (mut unserved, mut last) = (Solver::empty(self.clauses.limits), Default::default());
        loop {
            let values = match unserved.solve(&[], conflicts)? {
                SatVerdict::Satisfiable(values) => values,
                SatVerdict::Unsatisfiable => return Ok(SatVerdict::Satisfiable(last)),
                SatVerdict::Undecided => return Ok(SatVerdict::Undecided),
            };
            let fixed = constants
                .iter()
                .map(|&constant| self.literal(constant).negated_if(!values.contains(&constant)));
            let assumptions: Vec<SatLiteral> = fixed.chain(assumptions.iter().copied()).collect();
            last = match self.solve(&assumptions, conflicts)? {
                SatVerdict::Satisfiable(model) => model,
                other => return Ok(other),
            };
            let served = constraint.substitute(|var| {
                if var.is_constant() { Expr::Var(var) } else { Expr::Value(last.contains(&var)) }
            });
            unserved.require(SatLiteral::TRUE, &!served)?;
        }
    }
}
