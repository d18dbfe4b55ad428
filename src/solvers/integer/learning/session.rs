//! The learner with a model stated to it, in the model's terms.

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::learner::{Bound, Learner, Verdict, View};
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::limits::{Limited, Limits};
use crate::model::translation::{Effort, translate};
use crate::model::{Model, Values};
use crate::solvers::portfolio::task::Split;

pub struct Session {
    learner: Learner,
    views: Vec<View>,
    /// It is of no further use; see [`Verdict::Runaway`].
    pub has_run_away: bool,
}

impl Session {
    pub fn of(model: &Model, effort: Effort, limits: Limits) -> Limited<Session> {
        translate(model, effort, limits).map(|(learner, views)| Session {
            learner,
            views,
            has_run_away: false,
        })
    }

    fn bound(&self, Split { var, value, is_below }: &Split) -> Bound {
        let below = self.views[var.index()].at_most(value.machine());
        if *is_below { below } else { !below }
    }

    /// Adds that one of the splits holds.
    pub fn add(&mut self, splits: impl IntoIterator<Item = Split>) {
        let bounds: Vec<Bound> = splits.into_iter().map(|split| self.bound(&split)).collect();
        self.learner.add_clause(bounds);
    }

    pub fn exclude(&mut self, vars: &[Var], values: &[Int]) {
        let sides = |(var, value): (&Var, &Int)| {
            let (view, value) = (self.views[var.index()], value.machine());
            [view.at_most(value - 1), view.at_least(value + 1)]
        };
        let bounds: Vec<Bound> = vars.iter().zip(values).flat_map(sides).collect();
        self.learner.add_clause(bounds);
    }

    /// Lets the search lean toward the solution that it has just given.
    pub fn follow_solution(&mut self) {
        self.learner.follow_solution();
    }

    /// The same toward any values for the first variables.
    pub fn follow(&mut self, values: &[Int]) {
        self.learner.follow(self.views.iter().copied().zip(values.iter().map(Int::machine)));
    }

    /// Lets the search start from the cheap ends of some terms.
    pub fn prefer_cheap(&mut self, costs: &[(Int, Var)]) {
        for (weight, var) in costs {
            let view = self.views[var.index()];
            self.learner.prefer_least(if *weight > Int::zero() { view } else { -view });
        }
    }

    /// What a variable is known to be at least.
    pub fn least(&self, var: Var) -> i64 {
        self.learner.least(self.views[var.index()])
    }

    pub fn is_led_by_relaxation(&self) -> bool {
        self.learner.is_led_by_relaxation()
    }

    pub fn solve(&mut self, assumed: &[Split], budget: &mut Budget) -> Budgeted<Option<Values>> {
        budget.spend(1 + assumed.len() / 4)?;
        let assumptions: Vec<Bound> = assumed.iter().map(|split| self.bound(split)).collect();
        match self.learner.solve(&assumptions, budget)? {
            Verdict::Solved => {
                Ok(Some(self.views.iter().map(|&view| self.learner.trail().min(view).into()).collect()))
            }
            Verdict::Refuted => Ok(None),
            Verdict::Runaway => {
                self.has_run_away = true;
                Err(GaveUp::Budget)
            }
        }
    }
}
