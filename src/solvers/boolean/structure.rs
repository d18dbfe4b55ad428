//! The method of structure: a Boolean problem with many counts, such as a rota, is handed to the portfolio as a model. Its
//! local search knows partitions, and its relaxation adds counts up.

use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::model::Model;
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Decision, Method};
use crate::solvers::portfolio::race::{Rival, Turn};
use crate::solvers::portfolio::task::{Plan, Task};
use crate::solvers::portfolio::workers::{Portfolio, WorkerKind};
use rustc_hash::FxHashMap;

/// Fewer counts are no structure worth another form of the problem.
const FEWEST_COUNTS: usize = 8;
/// From this many operands of counts on, their clauses cost so much that this method goes first.
const MANY_OPERANDS: usize = 100_000;

pub struct Structure;

/// The lengths of the counts among some equations.
fn counts(equations: &[Expr]) -> impl Iterator<Item = usize> {
    equations.iter().map(|equation| equation.signed().0).filter_map(|core| {
        let connective = core.connective().filter(|own| matches!(own, Connective::Card(_)))?;
        core.operands_of(connective).map(<[Expr]>::len)
    })
}

/// The steps that it has for itself before the other methods start.
fn head_start(problem: &Problem) -> usize {
    let operands: usize =
        if problem.posts.len() < FEWEST_COUNTS { 0 } else { counts(&problem.equations).sum() };
    if operands < MANY_OPERANDS { 0 } else { 64 * operands }
}

fn task_of(problem: &Problem) -> (Task, FxHashMap<Var, Var>) {
    let (mut model, mut locals) = (Model::default(), FxHashMap::default());
    let mut vars: Vec<Var> = problem.equations.iter().flat_map(Expr::vars).collect();
    vars.sort_unstable();
    vars.into_iter().for_each(|var| _ = locals.entry(var).or_insert_with(|| model.boolean().var));
    model.require_true(
        &Expr::and(problem.equations.iter().cloned()).substitute(|var| Expr::Var(locals[&var])),
    );
    (Task::new(problem.context.clone(), model, Plan::any(), None, None), locals)
}

impl Method for Structure {
    fn is_forced_by(&self, engine: Engine) -> bool {
        engine == Engine::Structure
    }

    fn decide<'a>(&self, problem: &'a Problem, _: bool) -> Option<Rival<'a, Decision>> {
        let (engine, mut state, mut turns) = (problem.context.settings.engine, None, 0);
        let rival = move |steps: usize| {
            turns += 1;
            if state.is_none() {
                if engine != Engine::Structure && counts(&problem.equations).count() < FEWEST_COUNTS {
                    return Ok(Turn::Retired);
                } else if engine != Engine::Structure && turns == 1 && head_start(problem) == 0 {
                    return Ok(Turn::Working);
                }
                let (task, locals) = task_of(problem);
                let Some(portfolio) =
                    Portfolio::of(&task, &[WorkerKind::Annealing, WorkerKind::Relaxation], false)?
                else {
                    return Ok(Turn::Answered(Decision::Unsolvable));
                };
                state = Some((task, locals, portfolio));
            }
            let Some((task, locals, portfolio)) = &mut state else { return Ok(Turn::Retired) };
            // The others are better at long proofs, so later turns are shorter than theirs.
            let steps =
                if turns == 1 { steps.max(head_start(problem)) } else { steps >> (2 + turns / 3).min(5) };
            portfolio.round(task, steps, false, || Ok(None::<()>))?;
            let shared = task.shared.borrow();
            Ok(match &shared.best {
                _ if shared.has_erred || !portfolio.erring.is_empty() || portfolio.is_empty() => {
                    Turn::Retired
                }
                Some(best) => {
                    let ones = locals.iter().filter(|own| best.values[own.1.index()] == Int::one());
                    Turn::Answered(Decision::Solution(ones.map(|own| *own.0).collect()))
                }
                None => portfolio.is_done().then_some(Decision::Unsolvable).into(),
            })
        };
        let is_wanted = matches!(engine, Engine::Auto | Engine::Regions | Engine::Structure);
        (is_wanted && !problem.has_constants).then(|| Box::new(rival) as _)
    }
}
