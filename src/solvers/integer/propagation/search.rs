//! The search in depth: first the plan's variables, and then any values for the others.

use super::space::Space;
use super::tournament::Tournament;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::limits::budget::{Budget, Budgeted};
use crate::model::Constraint;
use crate::model::domains::Domains;
use crate::solvers::integer::exact;
use crate::solvers::portfolio::task::{Branch, Selection, Solution, Split, Task};
use std::cmp::Reverse;
use std::rc::Rc;

/// A larger domain is halved, and a smaller one gives up its first value.
const WIDEST_STEPPED: u64 = 256;

/// Among more variables than this, the next is chosen by a tournament and not by a pass over all.
const MOST_SCANNED: usize = 256;

type N<S> = <<S as Space>::Domains as Domains>::N;

pub struct DepthFirst<S: Space> {
    task: Rc<Task>,
    space: S,
    /// Each step, with how many of the plan's variables had a value before it.
    path: Vec<(Branch<N<S>>, usize)>,
    done: usize,
    /// The length of the path when the plan's variables all had values.
    completed_at: Option<usize>,
    degrees: Vec<u32>,
    /// For the variables of the plan, and for all.
    tournaments: Option<[Tournament; 2]>,
    is_exhausted: bool,
    completion_steps: usize,
}

impl<S: Space> DepthFirst<S> {
    pub fn new(task: Rc<Task>, space: S) -> Self {
        let mut degrees = vec![0; task.model.domains.len()];
        for constraint in &task.model.constraints {
            // A gate counts as the clauses that it stands for.
            if let Constraint::Gate(gate) = constraint {
                gate.operands.iter().for_each(|own| degrees[own.var.index()] += 1);
                degrees[gate.result.var.index()] += gate.operands.len() as u32;
            }
            constraint.vars().into_iter().for_each(|var| degrees[var.index()] += 1);
        }
        let size = degrees.len();
        let planned =
            if task.plan.selection == Selection::Leftmost { Vec::new() } else { task.plan.vars.clone() };
        let tournaments = (size > MOST_SCANNED && space.changed().is_some())
            .then(|| [planned, task.model.vars().collect()].map(|vars| Tournament::new(vars, size)));
        DepthFirst {
            tournaments,
            task,
            space,
            path: Vec::new(),
            done: 0,
            completed_at: None,
            degrees,
            is_exhausted: false,
            completion_steps: exact::COMPLETION_STEPS,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    pub fn path(&self) -> Vec<Branch> {
        let step = |(Branch { split, is_choice }, _): &(Branch<N<S>>, usize)| Branch {
            split: Split { var: split.var, value: split.value.to_int(), is_below: split.is_below },
            is_choice: *is_choice,
        };
        self.path.iter().map(step).collect()
    }

    pub fn next(&mut self, budget: &mut Budget) -> Budgeted<Option<Solution>> {
        let upper_bound = self
            .task
            .objective
            .zip(self.task.upper_bound())
            .map(|(objective, best)| (objective, N::<S>::of_int(&best.previous())));
        while !self.is_exhausted {
            let can_improve = upper_bound
                .clone()
                .is_none_or(|(objective, most)| self.space.domains_mut().at_most(objective, most).is_ok());
            if !can_improve || !self.space.propagate(budget)? {
                self.backtrack();
                continue;
            }
            if let Some(split) = self.choose(budget)? {
                self.space.save();
                self.take(split, true);
                continue;
            }
            let (solution, completed_at) =
                (self.solution(budget)?, self.completed_at.unwrap_or(self.path.len()));
            if solution.is_some() {
                // Other values of the other variables would be the same solution again.
                for _ in 0..self.path.drain(completed_at..).filter(|entry| entry.0.is_choice).count() {
                    self.restore();
                }
            }
            self.backtrack();
            if solution.is_some() {
                return Ok(solution);
            }
        }
        Ok(None)
    }

    fn take(&mut self, split: Split<N<S>>, is_choice: bool) {
        let (domains, value) = (self.space.domains_mut(), split.value.clone());
        let narrowed = if split.is_below {
            domains.at_most(split.var, value)
        } else {
            domains.at_least(split.var, value.next())
        };
        debug_assert!(narrowed.is_ok(), "a split leaves values on both sides");
        self.path.push((Branch { split, is_choice }, self.done));
    }

    fn note_changes(&mut self) {
        if let Some(tournaments) = &mut self.tournaments {
            for var in self.space.changed().into_iter().flatten() {
                tournaments.iter_mut().for_each(|tournament| tournament.touch(var));
            }
        }
    }

    fn restore(&mut self) {
        self.note_changes();
        self.space.restore();
    }

    fn backtrack(&mut self) {
        while self.path.pop_if(|entry| !entry.0.is_choice).is_some() {}
        let Some((Branch { split, .. }, done)) = self.path.pop() else {
            self.is_exhausted = true;
            return;
        };
        self.restore();
        (self.done, self.completed_at) =
            (done, self.completed_at.filter(|&length| length <= self.path.len()));
        self.take(Split { is_below: !split.is_below, ..split }, false);
    }

    fn choose(&mut self, budget: &mut Budget) -> Budgeted<Option<Split<N<S>>>> {
        self.note_changes();
        let (domains, Task { plan, objective, model, .. }) = (self.space.domains(), &*self.task);
        let is_open = |var: &Var| domains.min(*var) != domains.max(*var);
        self.done += plan.vars[self.done..].iter().take_while(|var| !is_open(var)).count();
        let mut open = plan.vars[self.done..].iter().copied().filter(is_open);
        let rank = |selection, var: Var| {
            let (size, degree) = (domains.size(var) as i64, i64::from(self.degrees[var.index()]));
            is_open(&var).then(|| match selection {
                Selection::Leftmost | Selection::FewestValues => (size, 0),
                Selection::MostConstrained => (size, -degree),
                Selection::LeastValue => (domains.min(var).machine(), 0),
                Selection::GreatestValue => (-domains.max(var).machine(), 0),
            })
        };
        let scanned = self.tournaments.as_ref().map_or(plan.vars.len() - self.done, |all| all[0].backlog());
        budget.spend(if plan.is_ordered() { 0 } else { scanned / 16 })?;
        let planned = match plan.selection {
            Selection::Leftmost => open.next(),
            selection if let Some([planned, _]) = &mut self.tournaments => {
                planned.winner(|var| rank(selection, var))
            }
            Selection::FewestValues => open.min_by_key(|&var| domains.size(var)),
            Selection::MostConstrained => {
                open.min_by_key(|&var| (domains.size(var), Reverse(self.degrees[var.index()])))
            }
            Selection::LeastValue => open.min_by_key(|&var| domains.min(var)),
            Selection::GreatestValue => open.min_by_key(|&var| Reverse(domains.max(var))),
        };
        if let Some(var) = planned {
            return Ok(Some(self.split(var, plan.descends)));
        }
        // With an objective, other values of the other variables may be better.
        if objective.is_none() {
            self.completed_at.get_or_insert(self.path.len());
        }
        if let Some([_, all]) = &mut self.tournaments {
            budget.spend(all.backlog() / 16)?;
            return Ok(all
                .winner(|var| rank(Selection::MostConstrained, var))
                .map(|var| self.split(var, false)));
        }
        budget.spend(model.domains.len() / 16)?;
        let bounded = model
            .vars()
            .filter(|var| is_open(var) && domains.min(*var).is_finite() && domains.max(*var).is_finite());
        let other = bounded.min_by_key(|&var| (domains.size(var), Reverse(self.degrees[var.index()])));
        Ok(other.map(|var| self.split(var, false)))
    }

    fn split(&self, var: Var, descends: bool) -> Split<N<S>> {
        let domains = self.space.domains();
        let value = match () {
            () if domains.size(var) > WIDEST_STEPPED => {
                (domains.min(var) + domains.max(var)).floor_div(2.into())
            }
            () if descends => domains.max(var).previous(),
            () => domains.min(var),
        };
        Split { var, value, is_below: !descends }
    }

    /// The values at a leaf. Only variables with infinitely many can be left.
    fn solution(&mut self, budget: &mut Budget) -> Budgeted<Option<Solution>> {
        let (domains, model) = (self.space.domains(), &self.task.model);
        if let Some(values) = model
            .vars()
            .map(|var| domains.value(var).map(|value| value.to_int()))
            .collect::<Option<crate::model::Values>>()
        {
            return Ok(Some(Solution {
                values,
                is_unique: self.completed_at == Some(self.path.len()),
                is_certain: true,
            }));
        }
        budget.spend(model.constraints.len())?;
        let current = model.vars().map(|var| domains.domain(var).map(Number::to_int)).collect();
        exact::complete(model, current, &mut self.completion_steps, budget.limits())
    }
}
