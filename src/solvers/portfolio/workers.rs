//! The methods that work on a simplified model, side by side on all cores, for its best solution or for any one.
//!
//! They work in rounds of counted steps. Within a round none hears of another, and afterwards their news is taken in a
//! fixed order, so the result does not depend on the number of threads.

mod rounds;

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::limits::budget::{Budget, Budgeted};
use crate::model::definitions::Definitions;
use crate::model::{Model, Values};
use crate::solvers::presolve::simplify::Simplified;
pub use rounds::{Portfolio, WorkerKind};
use std::sync::OnceLock;

/// What all workers read.
pub struct Workload {
    pub simplified: Simplified,
    definitions: OnceLock<Definitions>,
    /// How many constraints and variables it has, the constraints by their cost.
    pub size: usize,
}

impl Workload {
    fn of(simplified: Simplified) -> Workload {
        let Model { domains, constraints } = &simplified.model;
        let size = constraints.iter().map(|own| own.cost()).sum::<usize>() + domains.len();
        Workload { simplified, definitions: OnceLock::new(), size }
    }

    pub fn model(&self) -> &Model {
        &self.simplified.model
    }

    pub fn objective(&self) -> Option<Var> {
        self.simplified.objective
    }

    pub fn definitions(&self) -> &Definitions {
        self.definitions.get_or_init(|| Definitions::of(self.model(), self.objective()))
    }
}

/// What is known of the least cost. Without an objective, each solution costs 0.
#[derive(Clone)]
pub struct Incumbent {
    pub objective: Option<Var>,
    pub best: Option<Values>,
    /// The cost of the best solution, or else one more than any can have.
    pub upper_bound: i64,
    /// No solution costs less.
    pub lower_bound: i64,
}

impl Incumbent {
    pub fn of(model: &Model, objective: Option<Var>) -> Incumbent {
        let range = objective.map(|var| &model.domains[var.index()]);
        let [lower_bound, most] = range.map_or([0, 0], |own| [own.min().machine(), own.max().machine()]);
        Incumbent { objective, best: None, upper_bound: most + 1, lower_bound }
    }

    /// Says whether it is better than the best so far.
    pub fn offer(&mut self, values: Values) -> bool {
        let cost = self.objective.map_or(0, |var| values[var.index()].machine());
        let is_better = cost < self.upper_bound;
        if is_better {
            (self.best, self.upper_bound) = (Some(values), cost);
        }
        is_better
    }

    pub fn is_closed(&self) -> bool {
        self.lower_bound >= self.upper_bound
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It can raise the lower bound.
    Prover,
    /// It can raise the lower bound of some costs, once there is a solution.
    Climber,
    /// It only finds solutions.
    Finder,
    /// It only makes a solution better.
    Improver,
}

/// How a turn ends, unless it is by its budget.
#[derive(PartialEq)]
pub enum Shift {
    Over,
    Retired,
}

pub trait Worker: Send {
    fn role(&self) -> Role;

    /// Works until the incumbent is closed. If the budget runs out, the next call goes on from there.
    fn work(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Shift>;
}
