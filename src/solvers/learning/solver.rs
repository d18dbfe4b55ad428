//! Huub's solver, within a budget.

use super::lower::Lowered;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::model::{Model, Values};
use crate::solvers::sat::watch::Watch;
use crate::solvers::task::Split;
use huub::actions::IntDecisionActions;
use huub::solver::{IntLitMeaning, SearchStrategy, Status, Valuation, View};

/// What a conflict and a run of one of Huub's propagators cost, in steps.
const STEPS_PER_CONFLICT: usize = 400;
const STEPS_PER_RUN: usize = 5;

pub struct Solver {
    inner: huub::solver::Solver,
    vars: Vec<View<i64>>,
    watch: Watch,
    is_refuted: bool,
    spent: usize,
    conflicts: usize,
}

impl Solver {
    /// `None` if it is plain already that there is no solution.
    pub fn of(model: &Model) -> Limited<Option<Solver>> {
        let Some(mut lowered) = Lowered::of(model)? else { return Ok(None) };
        let Ok((mut inner, map)): Result<(huub::solver::Solver, _), _> =
            lowered.model.lower().restart(true).to_solver()
        else {
            return Ok(None);
        };
        let vars = lowered.vars.iter().map(|&var| map.get(&mut inner, var)).collect();
        let watch = Watch::new(super::LEARNING);
        inner.set_search_strategy(SearchStrategy::Sat);
        inner.set_terminate_callback(Some(watch.terminator()));
        let counter = watch.clone();
        inner.set_learn_callback(Some(move |_: &mut dyn Iterator<Item = _>| counter.count_conflict()));
        Ok(Some(Solver { inner, vars, watch, is_refuted: false, spent: 0, conflicts: 0 }))
    }

    fn literal(&mut self, Split { var, value, is_below }: &Split) -> View<bool> {
        let above = i64::of_int(value) + 1;
        self.vars[var.index()].lit(
            &mut self.inner,
            if *is_below { IntLitMeaning::Less(above) } else { IntLitMeaning::GreaterEq(above) },
        )
    }

    /// Adds that one of the splits holds.
    pub fn add(&mut self, splits: impl IntoIterator<Item = Split>) {
        let literals: Vec<View<bool>> = splits.into_iter().map(|split| self.literal(&split)).collect();
        self.is_refuted |= self.inner.add_clause(literals).is_err();
    }

    pub fn exclude(&mut self, vars: &[Var], values: &[Int]) {
        let sides = |(&var, value): (&Var, &Int)| {
            [
                Split { var, value: value.clone().previous(), is_below: true },
                Split { var, value: value.clone(), is_below: false },
            ]
        };
        self.add(vars.iter().zip(values).flat_map(sides));
    }

    pub fn solve(&mut self, assumed: &[Split], budget: &mut Budget) -> Budgeted<Option<Values>> {
        if self.is_refuted {
            return Ok(None);
        }
        budget.spend(2 * self.vars.len())?;
        let assumptions: Vec<View<bool>> = assumed.iter().map(|split| self.literal(split)).collect();
        self.watch.allow(1 + budget.left() / (self.spent / (1 + self.conflicts)).max(STEPS_PER_CONFLICT));
        let (mut found, vars) = (None, &self.vars);
        let status = self
            .inner
            .solve()
            .assuming(assumptions)
            .on_solution(|solution| {
                found = Some(vars.iter().map(|var| Int::from(var.val(solution))).collect())
            })
            .satisfy();
        self.conflicts += self.watch.finish()?;
        let spent = self.conflicts * STEPS_PER_CONFLICT
            + self.inner.solver_statistics().cp_propagator_calls as usize * STEPS_PER_RUN;
        budget.spent += spent - std::mem::replace(&mut self.spent, spent);
        if status == Status::Unknown { Err(GaveUp::Budget) } else { Ok(found) }
    }
}
