//! Diagrams and the CDCL solver in turn, with doubling budgets, since neither wins everywhere.

use super::component::{Component, ComponentId};
use super::post::Aim;
use super::{Model, Store};
use crate::algebra::diagram::order::Order;
use crate::algebra::expr::Expr;
use crate::algebra::solved::Solved;
use crate::limits::budget::{Budget, Budgeted, DIAGRAM};
use crate::limits::{Limited, Stop};
use crate::solvers::builder::Builder;
use crate::solvers::sat::external::External;
use crate::solvers::sat::solver::Verdict;
use crate::solvers::settings::{ENGINE, EXTERNAL_SOLVER, Engine};

/// The conflicts of the first round.
const FIRST_CONFLICTS: usize = 1000;
/// A conflict takes about as long as this many steps on a diagram.
pub const STEPS_PER_CONFLICT: usize = 128;
/// From this budget on, a second variable order runs beside the order by age.
const SECOND_ORDER_STEPS: usize = 1 << 18;

pub enum Winner {
    /// There is no solution.
    Nobody,
    Model(Model),
    /// A solvable solved form, and the steps that it took.
    Diagram(Box<Solved>, usize),
}

/// The attempts to build one component's diagram.
pub struct Builders {
    equations: Vec<Expr>,
    builders: Vec<Builder>,
    has_second_order: bool,
}

impl Builders {
    pub fn new(store: &Store, component: &Component) -> Builders {
        let (equations, builder) = match &component.solved {
            Some(solved) => (Vec::new(), Builder::finished(solved.clone())),
            None => {
                (store.open_posts(component), Builder::new(store.open_posts(component), Order::default()))
            }
        };
        Builders { equations, builders: vec![builder], has_second_order: false }
    }

    /// Gives the builders this many more steps, to finish their diagram and then `read` it.
    pub fn advance<T>(
        &mut self,
        store: &Store,
        component: &Component,
        steps: usize,
        mut read: impl FnMut(&Solved, &mut Budget) -> Budgeted<T>,
    ) -> Limited<Option<T>> {
        for turn in 0..2 {
            if turn == 1
                && steps >= SECOND_ORDER_STEPS
                && !std::mem::replace(&mut self.has_second_order, true)
            {
                let equations = if self.equations.is_empty() {
                    store.open_posts(component)
                } else {
                    std::mem::take(&mut self.equations)
                };
                let order = Order::by_locality(&equations);
                self.builders.extend((!order.is_by_age()).then(|| Builder::new(equations, order)));
            }
            let Some(builder) = self.builders.get_mut(turn) else { break };
            let result = Budget::new(steps >> (2 * turn)).attempt(|budget| {
                builder.run(budget)?;
                read(&builder.solved, budget)
            })?;
            if result.is_some() {
                return Ok(result);
            }
        }
        Ok(None)
    }
}

/// Runs the linked solver in short turns, with a look at the external one after each.
fn beside(
    external: &mut External,
    conflicts: usize,
    linked: impl Fn(usize) -> Limited<Verdict>,
) -> Limited<Verdict> {
    for _ in 0..conflicts / FIRST_CONFLICTS {
        match linked(FIRST_CONFLICTS)? {
            Verdict::Undecided => {}
            verdict => return Ok(verdict),
        }
        match external.verdict()? {
            Verdict::Undecided => {}
            verdict => return Ok(verdict),
        }
    }
    Ok(Verdict::Undecided)
}

impl Store {
    /// Decides a component that has no diagram.
    pub(super) fn race(&mut self, id: ComponentId, aim: Aim) -> Limited<Winner> {
        let component = self.components[&id].clone();
        let posts = component.sorted_posts();
        let all_constants = component.has_constants && aim != Aim::Example;
        let command = EXTERNAL_SOLVER
            .with_borrow(|command| (!command.is_empty() && !all_constants).then(|| command.clone()));
        let (mut builders, mut external, mut conflicts) = (None, None, FIRST_CONFLICTS);
        loop {
            let is_forced = ENGINE.get() == Engine::Cdcl;
            if let Some(command) =
                command.as_ref().filter(|_| external.is_none() && (conflicts > FIRST_CONFLICTS || is_forced))
            {
                external =
                    Some(External::start(command, posts.iter().map(|post| post.expr.clone()).collect())?);
            }
            let linked = |conflicts| component.session.borrow_mut().solve(&posts, all_constants, conflicts);
            let verdict = match &mut external {
                Some(external) if is_forced => external.wait()?,
                Some(external) => beside(external, conflicts, linked)?,
                None => linked(conflicts)?,
            };
            match verdict {
                Verdict::Satisfiable(model) => return Ok(Winner::Model(model)),
                Verdict::Unsatisfiable => return Ok(Winner::Nobody),
                Verdict::Undecided => {}
            }
            if conflicts == 4 * FIRST_CONFLICTS {
                component.session.borrow_mut().drop_guards();
            }
            let steps = conflicts.saturating_mul(STEPS_PER_CONFLICT);
            // The component has only grown since a budget was found too small.
            if ENGINE.get() != Engine::Cdcl
                && steps > component.effort.refuted
                && steps <= Budget::ceiling() / 4
            {
                let decide = |solved: &Solved, budget: &mut Budget| {
                    Ok(solved.has_solution(aim, budget)?.then(|| solved.clone()))
                };
                match builders
                    .get_or_insert_with(|| Builders::new(self, &component))
                    .advance(self, &component, steps, decide)?
                {
                    Some(Some(solved)) => return Ok(Winner::Diagram(solved.into(), steps)),
                    Some(None) => return Ok(Winner::Nobody),
                    None => self.component_mut(id).effort.refuted = steps,
                }
            } else {
                builders = None;
            }
            conflicts = conflicts.saturating_mul(2);
        }
    }

    /// Reads a result off the component's diagram, or gets it from the `rival`, which is given a number
    /// of conflicts after each failed round. Without a rival that can go on, memory is the limit.
    pub(super) fn contest<T>(
        &self,
        component: &Component,
        mut read: impl FnMut(&Solved, &mut Budget) -> Budgeted<T>,
        mut rival: Option<&mut dyn FnMut(usize) -> Limited<Option<T>>>,
    ) -> Limited<T> {
        let (mut builders, mut steps) = (Some(Builders::new(self, component)), SECOND_ORDER_STEPS * 2);
        loop {
            if let Some(builders) = &mut builders
                && let Some(result) = builders.advance(self, component, steps, &mut read)?
            {
                return Ok(result);
            }
            builders = builders.filter(|_| steps <= Budget::ceiling() / 2);
            let result = match &mut rival {
                Some(rival) => rival(steps / (2 * STEPS_PER_CONFLICT))?,
                None if builders.is_none() => return Err(Stop::Memory(DIAGRAM)),
                None => None,
            };
            if let Some(result) = result {
                return Ok(result);
            }
            steps = steps.saturating_mul(2);
        }
    }
}
