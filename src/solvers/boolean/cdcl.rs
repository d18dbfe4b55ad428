//! The method of clause learning: the linked CaDiCaL, and an external solver beside it.

pub mod blocking;
mod descent;

use super::sat::external::External;
use super::sat::solver::SatVerdict;
use crate::algebra::expr::Var;
use crate::limits::Limited;
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::listing::Listing;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{
    Census, Chances, Decision, FIRST_DECIDING_STEPS, Method, Optimum, Weights,
};
use crate::solvers::portfolio::race::{Rival, STEPS_PER_CONFLICT, Turn};
use blocking::Blocking;
use descent::BitwiseDescent;
use std::rc::Rc;

const FIRST_CONFLICTS: usize = FIRST_DECIDING_STEPS / STEPS_PER_CONFLICT;

const MANY: usize = 1000;

pub struct Cdcl;

/// Runs the linked solver in short turns, with a look at the external one after each.
fn beside(
    external: &mut External,
    conflicts: usize,
    linked: impl Fn(usize) -> Limited<SatVerdict>,
) -> Limited<SatVerdict> {
    for _ in 0..conflicts / FIRST_CONFLICTS {
        match linked(FIRST_CONFLICTS)? {
            SatVerdict::Undecided => {}
            verdict => return Ok(verdict),
        }
        match external.verdict()? {
            SatVerdict::Undecided => {}
            verdict => return Ok(verdict),
        }
    }
    Ok(SatVerdict::Undecided)
}

impl Method for Cdcl {
    fn decide<'a>(&self, problem: &'a Problem, for_all_constants: bool) -> Option<Rival<'a, Decision>> {
        let (posts, all_constants) = (problem.sorted_posts(), for_all_constants && problem.has_constants);
        let command = problem.context.settings.external_solver.clone().filter(|_| !all_constants);
        let (is_forced, mut external) = (problem.context.settings.engine == Engine::Cdcl, None);
        Some(Box::new(move |steps| {
            let conflicts = steps / STEPS_PER_CONFLICT;
            if let Some(command) =
                command.as_ref().filter(|_| external.is_none() && (conflicts > FIRST_CONFLICTS || is_forced))
            {
                external =
                    Some(External::start(command, posts.iter().map(|post| post.expr.clone()).collect())?);
            }
            let linked = |conflicts| {
                problem.session.borrow_mut().solve(&posts, all_constants, conflicts, problem.context.limits)
            };
            let verdict = match &mut external {
                Some(external) if is_forced => match external.wait()? {
                    SatVerdict::Undecided => linked(conflicts)?,
                    verdict => verdict,
                },
                Some(external) => beside(external, conflicts, linked)?,
                None => linked(conflicts)?,
            };
            Ok(match verdict {
                SatVerdict::Satisfiable(model) => Turn::Answered(Decision::Solution(model)),
                SatVerdict::Unsatisfiable => Turn::Answered(Decision::Unsolvable),
                SatVerdict::Undecided => {
                    if conflicts == 4 * FIRST_CONFLICTS {
                        problem.session.borrow_mut().drop_guards();
                    }
                    Turn::Working
                }
            })
        }))
    }

    fn census<'a>(&self, problem: &'a Rc<Problem>, vars: &'a [Var]) -> Option<Rival<'a, Census>> {
        let mut search = Blocking::new(problem, vars, false);
        Some(Box::new(move |steps| {
            // Where solutions come easily, they are probably too many to list.
            let share = if search.found() > MANY && !problem.has_constants { 16 } else { 2 };
            Ok(search.list_all(steps / (share * STEPS_PER_CONFLICT))?.map(Census::Listed).into())
        }))
    }

    fn chances<'a>(&self, problem: &'a Rc<Problem>, vars: &'a [Var]) -> Option<Rival<'a, Chances>> {
        let mut census = self.census(problem, vars)?;
        Some(Box::new(move |steps| {
            let Turn::Answered(Census::Listed(all)) = census(steps)? else { return Ok(Turn::Working) };
            let ones = (0..vars.len()).map(|at| all.iter().filter(|own| own[at]).count().into());
            Ok(Turn::Answered((all.len().into(), ones.collect())))
        }))
    }

    fn optimise<'a>(
        &self,
        problem: &'a Rc<Problem>,
        vars: &'a [Var],
        weights: &'a Weights,
    ) -> Option<Rival<'a, Optimum>> {
        let mut descent = None;
        let rival = move |steps| {
            let mut current =
                descent.take().map_or_else(|| BitwiseDescent::new(problem, vars, weights), Ok)?;
            if !current.run(steps / (2 * STEPS_PER_CONFLICT))? {
                descent = Some(current);
                return Ok(Turn::Working);
            }
            let search = Blocking::new(problem, vars, true).narrowed_to(current.solver);
            Ok(Turn::Answered(Some((current.best, Listing::Blocking(search.into())))))
        };
        (!problem.has_constants).then(|| Box::new(rival) as _)
    }
}
