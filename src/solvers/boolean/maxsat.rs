//! The methods for the best solution of rules: by cores, which raise a lower bound, and by bounds, which prune a
//! search. Each hears of the other's solutions.

mod bounds;
mod cores;
mod lower_bound;
pub mod ties;

use super::pseudo_boolean::{Bit, PseudoBoolean, Weight, normalised};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, Limits};
use crate::solvers::portfolio::context::Context;
use crate::solvers::portfolio::context::{Engine, NumberEngine};
use crate::solvers::portfolio::listing::Listing;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Method, Optimum, Weights};
use crate::solvers::portfolio::race::{Rival, Turn, passes};
use crate::solvers::portfolio::task::{Solution, Task};
use dashu_int::IBig;
use std::rc::Rc;
use ties::Ties;

const SEARCH: &str = "the search for the best solution";
/// Each conflict takes longer with more wishes, and the portfolio would wait for it. So many cost one more share of a turn.
const MANY_WISHES: usize = 512;

/// A bit that should hold, and what it costs if it does not.
pub type Wish = (Bit, Weight);

/// What is known of the least cost.
struct Scores {
    wishes: Rc<[Wish]>,
    lower_bound: Weight,
    /// Only a lower cost is of interest.
    upper_bound: Weight,
    /// A solution of that cost, if one of these methods found it.
    best: Option<Vec<bool>>,
}

impl Scores {
    fn offer(&mut self, values: Vec<bool>) {
        let cost = self.wishes.iter().filter(|wish| !wish.0.holds(&values)).map(|wish| wish.1).sum();
        if cost < self.upper_bound {
            (self.upper_bound, self.best) = (cost, Some(values));
        }
    }
}

trait Strategy {
    /// Goes on until the lower bound meets the upper bound.
    fn improve(&mut self, scores: &mut Scores, budget: &mut Budget) -> Budgeted<()>;

    /// After that, a solution of this least cost in which these bits hold.
    fn tie(&mut self, bits: &[Bit], cost: Weight) -> Limited<Option<Vec<bool>>>;
}

struct Contest {
    scores: Scores,
    strategies: Vec<Box<dyn Strategy>>,
    limits: Limits,
}

impl Contest {
    fn new(rules: PseudoBoolean, wishes: Vec<Wish>, context: &Context) -> Limited<Contest> {
        let (rules, wishes): (Rc<PseudoBoolean>, Rc<[Wish]>) = (rules.into(), wishes.into());
        let mut strategies: Vec<Box<dyn Strategy>> = Vec::new();
        if context.settings.engine != Engine::Bounds {
            strategies.extend(
                cores::CoreGuided::new(&rules, &wishes, context.limits)?.map(|cores| Box::new(cores) as _),
            );
        }
        if context.settings.engine != Engine::Cores || strategies.is_empty() {
            strategies
                .insert(0, Box::new(bounds::BranchAndBound::new(rules, wishes.clone(), context.limits)));
        }
        let upper_bound = 1 + wishes.iter().map(|wish| wish.1).sum::<Weight>();
        Ok(Contest {
            scores: Scores { wishes, lower_bound: 0, upper_bound, best: None },
            strategies,
            limits: context.limits,
        })
    }

    /// Gives each strategy a turn, and returns the one that ends the contest.
    fn round(&mut self, steps: usize) -> Limited<Option<Box<dyn Strategy>>> {
        for at in 0..self.strategies.len() {
            let mut budget = self.limits.budget(steps, SEARCH);
            if budget.attempt(|budget| self.strategies[at].improve(&mut self.scores, budget))?.is_some() {
                return Ok(Some(self.strategies.swap_remove(at)));
            }
        }
        Ok(None)
    }
}

pub struct MaxSat;

impl Method for MaxSat {
    fn is_forced_by(&self, engine: Engine) -> bool {
        matches!(engine, Engine::Cores | Engine::Bounds)
    }

    fn optimise<'a>(
        &self,
        problem: &'a Rc<Problem>,
        vars: &'a [Var],
        weights: &'a Weights,
    ) -> Option<Rival<'a, Optimum>> {
        let small =
            |var| Weight::try_from(&weights[var]).ok().filter(|weight| weight.unsigned_abs() >> 40 == 0);
        let terms: Vec<Wish> = vars
            .iter()
            .enumerate()
            .map(|(at, var)| Some((Bit::new(at, true), small(var)?)))
            .collect::<Option<_>>()?;
        let (wishes, offset) = normalised(terms.into_iter());
        let (most, mut contest) = (offset + wishes.iter().map(|wish| wish.1).sum::<Weight>(), None);
        let rival = move |steps| {
            let start = || {
                let (rules, named) = PseudoBoolean::of_equations(&problem.equations, vars);
                Limited::Ok((Contest::new(rules, wishes.clone(), &problem.context)?, named))
            };
            let (mut current, named) = contest.take().map_or_else(start, Ok)?;
            let Some(winner) = current.round(steps)? else {
                contest = Some((current, named));
                return Ok(Turn::Working);
            };
            let Scores { upper_bound, best, .. } = current.scores;
            let (problem, listed) = (problem.clone(), vars.len());
            let holds = move |values: &[bool]| {
                passes(
                    problem.holds(&named.iter().zip(values).filter(|own| *own.1).map(|own| *own.0).collect()),
                )
            };
            if best.as_ref().is_some_and(|best| !holds(best)) {
                return Ok(Turn::Retired);
            }
            let ties =
                |best| Listing::Ties(Ties::new(winner, Box::new(holds), upper_bound, best, listed).into());
            Ok(Turn::Answered(best.map(ties).map(|ties| (IBig::from(most - upper_bound), ties))))
        };
        (!problem.has_constants).then(|| Box::new(rival) as _)
    }

    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let objective = task.objective.filter(|_| task.context.settings.numbers == NumberEngine::Auto)?;
        let (rules, meanings) = PseudoBoolean::of_model(&task.model, &[])?;
        let sum = meanings.of(objective)?;
        let (costs, least) = normalised(sum.terms.iter().copied());
        let (task, least) = (task.clone(), least + sum.constant);
        let (mut start, mut contest) =
            (Some((rules, costs.into_iter().map(|(bit, cost)| (!bit, cost)).collect())), None);
        Some(Box::new(move |steps| {
            if let Some((rules, wishes)) = start.take() {
                contest = Some(Contest::new(rules, wishes, &task.context)?);
            }
            let Some(contest) = &mut contest else { return Ok(Turn::Retired) };
            let known = task.upper_bound().and_then(|best| best.small());
            contest.scores.upper_bound = known.map_or(contest.scores.upper_bound, |best| best - least);
            let is_over = contest.round(steps / (1 + contest.scores.wishes.len() / MANY_WISHES))?.is_some();
            contest
                .scores
                .best
                .take()
                .into_iter()
                .for_each(|best| task.offer(Solution::certain(meanings.values(&best))));
            task.raise_lower_bound(
                (least + contest.scores.lower_bound.min(contest.scores.upper_bound)).into(),
            );
            Ok(if is_over { Turn::Answered(None) } else { Turn::Working })
        }))
    }
}
