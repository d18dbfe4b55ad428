//! The method of local search on linear rows. It changes one
//! variable of a broken row at a time, and rows that stay broken weigh more. It finds solutions and proves nothing.

use super::context::NumberEngine;
use super::questions::Method;
use super::race::{Rival, Turn};
use super::task::{Solution, Task};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row};
use crate::limits::budget::{Budget, Budgeted};
use crate::model::Constraint;
use std::rc::Rc;

/// So many variables of a broken row are considered for one move.
const SAMPLE: usize = 12;

pub struct Jumps;

impl Method for Jumps {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let objective = task
            .objective
            .filter(|_| task.context.settings.numbers == NumberEngine::Auto && task.model.fits(40))?;
        let rows: Vec<Row> = task.model.constraints.iter().map(Constraint::row).collect::<Option<_>>()?;
        task.model.domains.iter().all(|domain| domain.ranges().len() == 1).then_some(())?;
        let (task, mut walk) = (task.clone(), Walk::new(&rows, task));
        Some(Box::new(move |steps| {
            // The longer it finds nothing, the likelier that there is nothing.
            let mut budget = task.context.budget(steps >> (walk.fruitless / 2).min(4), "the local search");
            walk.fruitless += 1;
            budget.attempt(|budget| walk.run(&task, objective, budget))?;
            Ok(Turn::Working)
        }))
    }
}

struct Line {
    terms: Vec<(i64, Var)>,
    value: i64,
    is_equation: bool,
    /// What one unit of excess costs, and what that rises by.
    weight: f64,
    raise: f64,
    /// Its place among the broken ones.
    place: Option<usize>,
}

impl Line {
    fn excess(&self, change: i64) -> i64 {
        if self.is_equation { (self.value + change).abs() } else { (self.value + change).max(0) }
    }
}

struct Walk {
    lines: Vec<Line>,
    columns: Vec<Vec<(i64, usize)>>,
    values: Vec<i64>,
    bounds: Vec<(i64, i64)>,
    broken: Vec<usize>,
    random: fastrand::Rng,
    fruitless: usize,
}

impl Walk {
    fn new(rows: &[Row], task: &Task) -> Walk {
        let bounds: Vec<_> = task
            .model
            .domains
            .iter()
            .map(|domain| (i64::of_int(&domain.min()), i64::of_int(&domain.max())))
            .collect();
        let (values, mut columns): (Vec<i64>, _) =
            (bounds.iter().map(|own| own.0).collect(), vec![Vec::new(); bounds.len()]);
        let line = |(id, row): (usize, &Row)| {
            let terms: Vec<(i64, Var)> =
                row.sum.terms.iter().map(|(factor, var)| (i64::of_int(factor), *var)).collect();
            terms.iter().for_each(|&(factor, var)| columns[var.index()].push((factor, id)));
            let raise = 1.0 / terms.iter().map(|term| term.0.abs()).max().unwrap_or(1) as f64;
            let value = i64::of_int(&row.sum.value(|var| values[var.index()].into()));
            Line {
                terms,
                value,
                is_equation: row.relation == Relation::Equal,
                weight: raise,
                raise,
                place: None,
            }
        };
        let lines = rows.iter().enumerate().map(line).collect();
        let mut walk = Walk {
            lines,
            columns,
            values,
            bounds,
            broken: Vec::new(),
            random: fastrand::Rng::with_seed(1),
            fruitless: 0,
        };
        (0..rows.len()).for_each(|id| walk.review(id));
        walk
    }

    fn review(&mut self, id: usize) {
        match (self.lines[id].place, self.lines[id].excess(0)) {
            (None, 1..) => {
                self.lines[id].place = Some(self.broken.len());
                self.broken.push(id);
            }
            (Some(place), 0) => {
                self.broken.swap_remove(place);
                self.lines[id].place = None;
                self.broken.get(place).into_iter().for_each(|&moved| self.lines[moved].place = Some(place));
            }
            _ => {}
        }
    }

    fn shift(&mut self, var: Var, change: i64) {
        self.values[var.index()] += change;
        for at in 0..self.columns[var.index()].len() {
            let (factor, id) = self.columns[var.index()][at];
            self.lines[id].value += factor * change;
            self.review(id);
        }
    }

    fn run(&mut self, task: &Task, objective: Var, budget: &mut Budget) -> Budgeted<()> {
        while !task.is_proved() {
            let own = objective.index();
            self.bounds[own].1 = task.ceiling().map_or(self.bounds[own].1, |best| i64::of_int(&best) - 1);
            self.shift(objective, self.bounds[own].1 - self.values[own]);
            while !self.broken.is_empty() {
                let visits = self.step();
                budget.spend(1 + visits / 8)?;
            }
            task.offer(Solution::certain(self.values.iter().map(|&value| Int::from(value)).collect()));
            self.fruitless = 0;
        }
        Ok(())
    }

    /// Makes the best move toward mending one row if it pays, and else makes that row weigh more.
    fn step(&mut self) -> usize {
        let id = self.broken[self.random.usize(..self.broken.len())];
        let (line, mut best, mut visits) = (&self.lines[id], None, 0);
        let start = self.random.usize(..line.terms.len().max(1));
        let moves = line.terms[start..].iter().chain(&line.terms[..start]).filter_map(|&(factor, var)| {
            let ((min, max), value) = (self.bounds[var.index()], self.values[var.index()]);
            let wanted = -(line.value.signum() * factor.signum())
                * ((line.value.abs() + factor.abs() - 1) / factor.abs());
            Some((var, (value + wanted).clamp(min, max) - value)).filter(|step| step.1 != 0)
        });
        for (var, change) in moves.take(SAMPLE) {
            let gain = |&(factor, id): &(i64, usize)| {
                let line = &self.lines[id];
                line.weight * (line.excess(0) - line.excess(factor * change)) as f64
            };
            let gain: f64 = self.columns[var.index()].iter().map(gain).sum();
            visits += 4 + self.columns[var.index()].len();
            best =
                if gain > best.map_or(1e-9, |(most, _, _)| most) { Some((gain, var, change)) } else { best };
        }
        match best {
            Some((_, var, change)) => self.shift(var, change),
            None => self.lines[id].weight += self.lines[id].raise,
        }
        visits
    }
}
