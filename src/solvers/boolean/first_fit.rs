//! The method of first fit: it takes the variables in the order in which they were posted, and makes each 1 if it
//! can. Designs and packings whose parts are alike often fall to that, while a solver that learns loses its way.

use super::pseudo_boolean::assignment::Assignment;
use super::pseudo_boolean::{Bit, PseudoBoolean};
use crate::limits::budget::{Budget, Budgeted};
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Decision, Method};
use crate::solvers::portfolio::race::{Rival, Turn};

/// It succeeds soon or never.
const MOST_STEPS: usize = 1 << 16;

pub struct FirstFit;

impl Method for FirstFit {
    fn is_forced_by(&self, engine: Engine) -> bool {
        engine == Engine::FirstFit
    }

    fn decide<'a>(&self, problem: &'a Problem, _: bool) -> Option<Rival<'a, Decision>> {
        let rival = move |_| {
            let (rules, vars) = PseudoBoolean::of_equations(&problem.equations, &[]);
            let steps = if problem.context.settings.engine == Engine::FirstFit {
                usize::MAX
            } else {
                MOST_STEPS + 4 * rules.size()
            };
            let Some(mut state) = Assignment::new(rules.into()) else {
                return Ok(Turn::Answered(Decision::Unsolvable));
            };
            Ok(
                match problem
                    .context
                    .budget(steps, "the search by first fit")
                    .attempt(|budget| fill(&mut state, budget))?
                {
                    Some(true) => Turn::Answered(Decision::Solution(state.ones(&vars))),
                    Some(false) => Turn::Answered(Decision::Unsolvable),
                    None => Turn::Retired,
                },
            )
        };
        (!problem.has_constants).then(|| Box::new(rival) as _)
    }
}

fn fill(state: &mut Assignment, budget: &mut Budget) -> Budgeted<bool> {
    let (mut path, mut from) = (Vec::new(), 0);
    while let Some(var) = (from..state.rules.size()).find(|&var| state.is_open(var)) {
        path.push((var, state.trail.len()));
        let mut bit = Bit::new(var, true);
        while !state.choose(bit) {
            state.charge(budget)?;
            let Some((var, length)) = path.pop() else { return Ok(false) };
            state.undo(length);
            bit = Bit::new(var, false);
        }
        from = bit.var();
    }
    Ok(true)
}
