//! The method of decision diagrams: it builds a solved form, and reads every answer off that.

pub mod builder;
pub mod walk;

use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::graph::Graph;
use crate::algebra::diagram::order::Order;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::Solved;
use crate::algebra::solved::projection::{Dependents, Projection};
use crate::limits::Limited;
use crate::limits::budget::DIAGRAM;
use crate::limits::budget::{Budget, Budgeted};
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::listing::Listing;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Census, Chances, Decision, Method, Optimum, Weights};
use crate::solvers::portfolio::race::{Rival, Turn};
use builder::Builder;
use dashu_int::IBig;
use std::rc::Rc;
use walk::Walk;

/// From this budget on, a second variable order runs beside the order by age.
const SECOND_ORDER_STEPS: usize = 1 << 18;

/// A diagram that would need this many more doublings of its budget at its present pace is lagging. After its first
/// steps it then gets a small share of each turn, since its nodes take memory and its rivals' steps do not.
const HOPELESS_DOUBLINGS: usize = 5;
const FREE_STEPS: usize = 1 << 17;
const LAGGING_SHARE: usize = 16;

/// Beyond so many steps a diagram outgrows the processor's cache, and each step takes about three times as long.
const CACHED_STEPS: usize = 1 << 19;
const UNCACHED_SHARE: usize = 3;

pub struct Diagrams;

/// The attempts to build one problem's diagram.
#[derive(Default)]
pub struct Builders {
    builders: Vec<Builder>,
    has_second_order: bool,
    /// Whether other methods can answer the question.
    may_lag: bool,
}

impl Builders {
    /// Gives the builders this many more steps, to finish their diagram and then `read` it.
    pub fn advance<T>(
        &mut self,
        problem: &Problem,
        steps: usize,
        mut read: impl FnMut(&Solved, &mut Budget) -> Budgeted<T>,
    ) -> Limited<Option<T>> {
        if self.builders.is_empty() {
            self.builders.push(problem.solved.clone().map_or_else(
                || Builder::new([&problem.parity_rows[..], &problem.equations].concat(), Order::default()),
                Builder::finished,
            ));
        }
        for turn in 0..2 {
            if turn == 1
                && steps >= SECOND_ORDER_STEPS
                && !std::mem::replace(&mut self.has_second_order, true)
            {
                let order = Order::by_locality(&problem.equations);
                self.builders
                    .extend((!order.is_by_age()).then(|| Builder::new(problem.equations.clone(), order)));
            }
            let Some(builder) = self.builders.get_mut(turn) else { break };
            let (parts, is_rivalled) = (
                builder.parts_left(),
                !problem.has_constants && problem.context.settings.engine != Engine::Diagram,
            );
            let share = match steps {
                _ if !is_rivalled || !self.may_lag => 1,
                _ if steps > FREE_STEPS && builder.is_lagging => LAGGING_SHARE,
                _ => (steps / CACHED_STEPS).clamp(1, UNCACHED_SHARE),
            };
            let result =
                problem.context.budget((steps >> (2 * turn)) / share, DIAGRAM).attempt(|budget| {
                    builder.run(budget)?;
                    read(&builder.solved, budget)
                })?;
            builder.is_lagging =
                builder.parts_left() > HOPELESS_DOUBLINGS * (1 + parts.saturating_sub(builder.parts_left()));
            if result.is_some() {
                return Ok(result);
            }
        }
        Ok(None)
    }
}

/// The rival that reads its answer off the solved form.
fn reading<'a, A>(
    problem: &'a Problem,
    may_lag: bool,
    mut read: impl FnMut(&Solved, &mut Budget) -> Budgeted<A> + 'a,
) -> Option<Rival<'a, A>> {
    let mut builders = Builders { may_lag, ..Builders::default() };
    Some(Box::new(move |steps| {
        Ok(match builders.advance(problem, steps, &mut read)? {
            None if steps > problem.context.limits.most_steps() / 2 => Turn::Retired,
            answer => answer.into(),
        })
    }))
}

impl Method for Diagrams {
    fn decide<'a>(&self, problem: &'a Problem, for_all_constants: bool) -> Option<Rival<'a, Decision>> {
        let mut builders = Builders { may_lag: true, ..Builders::default() };
        let rival = move |steps| {
            if steps > problem.context.limits.most_steps() / 4 {
                return Ok(Turn::Retired);
            } else if steps <= problem.refuted.get() {
                // The problem has only grown since this budget was found too small.
                return Ok(Turn::Working);
            }
            let decide = |solved: &Solved, budget: &mut Budget| {
                Ok(if solved.is_solvable(for_all_constants, budget)? {
                    Decision::Solved(solved.clone().into(), steps)
                } else {
                    Decision::Unsolvable
                })
            };
            let decision = builders.advance(problem, steps, decide)?;
            problem.refuted.update(|refuted| if decision.is_none() { steps } else { refuted });
            Ok(decision.into())
        };
        (!problem.context.settings.engine.avoids_diagrams()).then(|| Box::new(rival) as _)
    }

    fn census<'a>(&self, problem: &'a Rc<Problem>, vars: &'a [Var]) -> Option<Rival<'a, Census>> {
        reading(problem, true, |solved, budget| {
            solved.projection(vars, Dependents::All, budget).map(Census::Diagram)
        })
    }

    fn chances<'a>(&self, problem: &'a Rc<Problem>, vars: &'a [Var]) -> Option<Rival<'a, Chances>> {
        reading(problem, true, |solved, budget| {
            let Projection { order, graph, levels, .. } =
                solved.projection(vars, Dependents::None, budget)?;
            let (total, ones) = graph.chances(&levels)?;
            Ok((
                total,
                vars.iter()
                    .map(|&var| ones[levels.partition_point(|&own| own < order.level(var))].clone())
                    .collect(),
            ))
        })
    }

    fn optimise<'a>(
        &self,
        problem: &'a Rc<Problem>,
        vars: &'a [Var],
        weights: &'a Weights,
    ) -> Option<Rival<'a, Optimum>> {
        reading(problem, true, |solved, budget| {
            Ok(heaviest_walk(solved.projection(vars, Dependents::None, budget)?, vars, weights))
        })
    }

    fn project<'a>(&self, problem: &'a Problem, vars: &'a [Var]) -> Option<Rival<'a, Expr>> {
        reading(problem, false, |solved, budget| solved.projected(vars, budget))
    }

    fn unify<'a>(&self, problem: &'a Problem, vars: &'a [Var]) -> Option<Rival<'a, Vec<(Var, Expr)>>> {
        reading(problem, false, |solved, budget| solved.boole_unifier(vars, budget))
    }
}

pub fn relation<'a>(problem: &'a Problem, vars: &'a [Var]) -> Rival<'a, (Diagram, Order)> {
    let mut builders = Builders::default();
    Box::new(move |steps| {
        let read = |solved: &Solved, budget: &mut Budget| {
            Ok((solved.relation(vars, Dependents::None, budget)?.0, solved.order().clone()))
        };
        Ok(match builders.advance(problem, steps, read)? {
            None if steps > problem.context.limits.most_steps() / 2 => Turn::Retired,
            answer => answer.into(),
        })
    })
}

pub fn heaviest_walk(mut projection: Projection, vars: &[Var], weights: &Weights) -> Optimum {
    if projection.graph.root == Graph::FALSE {
        return None;
    }
    let by_depth: Vec<IBig> =
        projection.levels.iter().map(|&level| weights[&projection.order.var(level)].clone()).collect();
    let best;
    (best, projection.graph) = projection.graph.heaviest(&projection.levels, &by_depth);
    let mut walk = Walk::new(projection, vars);
    walk.when_skipped =
        by_depth.iter().map(|weight| (*weight != IBig::ZERO).then(|| *weight > IBig::ZERO)).collect();
    Some((best, Listing::Walk(walk.into())))
}
