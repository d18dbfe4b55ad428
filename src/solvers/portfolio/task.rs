//! A search on a model, and what its rivals tell each other.

use super::context::Context;
use super::race::passes;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Int;
use crate::model::{Model, Values};
use rustc_hash::FxHashSet;
use std::cell::RefCell;

/// Which variable gets a value next.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    /// The first. Only this one promises an order of solutions.
    Leftmost,
    FewestValues,
    /// The same, and among those the one in most constraints.
    MostConstrained,
    LeastValue,
    GreatestValue,
}

/// The variables whose values tell solutions apart, and how to try them.
#[derive(Clone)]
pub struct Plan {
    pub vars: Vec<Var>,
    pub selection: Selection,
    pub descends: bool,
}

impl Plan {
    /// For any one solution.
    pub fn any() -> Plan {
        Plan { vars: Vec::new(), selection: Selection::FewestValues, descends: false }
    }

    pub fn is_ordered(&self) -> bool {
        self.selection == Selection::Leftmost
    }

    pub fn key(&self, values: &[Int]) -> Vec<Int> {
        self.vars.iter().map(|var| values[var.index()].clone()).collect()
    }
}

/// That a variable is at most a value, or that it is above it.
#[derive(Clone)]
pub struct Split<N = Int> {
    pub var: Var,
    pub value: N,
    pub is_below: bool,
}

/// A step on the way to where a search is. One that is no choice says that the other side is done with.
#[derive(Clone)]
pub struct Branch<N = Int> {
    pub split: Split<N>,
    pub is_choice: bool,
}

#[derive(Clone)]
pub struct Solution {
    pub values: Values,
    /// All else followed from the plan's variables, so these are the only values that go with theirs.
    pub is_unique: bool,
    /// It is false if unbounded variables under non-linear constraints are left, whose values here mean nothing.
    pub is_certain: bool,
}

impl Solution {
    pub fn certain(values: Values) -> Solution {
        Solution { values, is_unique: false, is_certain: true }
    }
}

/// With an objective, a rival improves `best` and answers when it is proved. Without one, each answer is the
/// next solution that nobody has given. `None` says that there is no other.
pub struct Task {
    pub context: Context,
    pub model: Model,
    pub plan: Plan,
    /// To be as small as it can be.
    pub objective: Option<Var>,
    pub shared: RefCell<Shared>,
}

pub struct Shared {
    pub best: Option<Solution>,
    /// The objective is at least this.
    pub lower_bound: Int,
    /// Where the plain search is, and how often that was updated.
    pub path: (Vec<Branch>, usize),
    /// The solutions that were given from beyond that place.
    pub given: FxHashSet<Vec<Int>>,
    pub is_exhausted: bool,
    /// The plain search has given solutions, which `given` does not list.
    pub has_unlisted: bool,
    pub has_no_learner: bool,
    /// The rival whose turn it is has offered a solution that fails the check.
    pub has_erred: bool,
}

impl Task {
    pub fn new(
        context: Context,
        model: Model,
        plan: Plan,
        objective: Option<Var>,
        best: Option<Solution>,
    ) -> Task {
        let lower_bound = objective.map_or(Int::Inf, |objective| model.domains[objective.index()].min());
        Task {
            context,
            model,
            plan,
            objective,
            shared: RefCell::new(Shared {
                best,
                lower_bound,
                path: Default::default(),
                given: FxHashSet::default(),
                is_exhausted: false,
                has_unlisted: false,
                has_no_learner: false,
                has_erred: false,
            }),
        }
    }

    /// The objective's value in the best solution so far.
    pub fn upper_bound(&self) -> Option<Int> {
        Some(self.shared.borrow().best.as_ref()?.values[self.objective?.index()].clone())
    }

    pub fn is_proved(&self) -> bool {
        self.upper_bound().is_some_and(|best| best <= self.shared.borrow().lower_bound)
    }

    /// Holds a solution to the model. One that is not certain claims nothing.
    pub fn accepts(&self, solution: &Solution) -> bool {
        let holds = passes(!solution.is_certain || self.model.holds(&solution.values));
        self.shared.borrow_mut().has_erred |= !holds;
        holds
    }

    pub fn offer(&self, solution: Solution) {
        if self
            .upper_bound()
            .zip(self.objective)
            .is_none_or(|(best, objective)| solution.values[objective.index()] < best)
            && self.accepts(&solution)
        {
            self.shared.borrow_mut().best = Some(solution);
        }
    }

    /// Forgets what the rivals have claimed, so that they can start again. It cannot, once the plain search has given
    /// solutions, since only its place tells which those are.
    pub fn start_again(&self) -> bool {
        let mut shared = self.shared.borrow_mut();
        shared.lower_bound =
            self.objective.map_or(Int::Inf, |objective| self.model.domains[objective.index()].min());
        (shared.path, shared.is_exhausted) = Default::default();
        !shared.has_unlisted
    }

    /// Whether the best solution, which has passed its check, is below a bound that was claimed.
    pub fn is_contradicted(&self) -> bool {
        self.upper_bound().is_some_and(|best| best < self.shared.borrow().lower_bound)
    }

    /// A method looks only for solutions that are better than the best, so its bound holds no further than that.
    pub fn raise_lower_bound(&self, lower_bound: Int) {
        let lower_bound = lower_bound.min(self.upper_bound().unwrap_or(Int::Sup));
        let mut shared = self.shared.borrow_mut();
        shared.lower_bound = lower_bound.max(shared.lower_bound.clone());
    }
}
