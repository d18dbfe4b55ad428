//! Branch and bound on the linear relaxation, for sums of weights that neither propagation nor learning bounds well.
//!
//! The simplex method runs on floats, and is only advice. Its multipliers are rounded to integers, and what they
//! make of the rows is computed exactly, as Neumaier and Shcherbina propose; only that row removes values.

mod tableau;

use super::context::NumberEngine;
use super::propagation::space::{Bounded, Space};
use super::questions::Method;
use super::race::{Rival, Turn};
use super::task::{Solution, Task};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::{Relation, Row};
use crate::limits::budget::{Budget, Budgeted};
use crate::model::Constraint;
use crate::model::domains::{Consistent, Domains, Wipeout};
use std::rc::Rc;
use tableau::Tableau;

const MOST_CELLS: usize = 1 << 22;
/// Multipliers are scaled so that the greatest is this.
const SCALE: f64 = (1u64 << 40) as f64;

const ROWS_AT_ONCE: usize = 256;

pub struct Relaxation;

impl Method for Relaxation {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let (objective, model) = (task.objective?, &task.model);
        let rows: Vec<Row> = model.constraints.iter().filter_map(Constraint::row).collect();
        let is_global = |constraint: &Constraint| {
            !matches!(constraint, Constraint::Linear(_) | Constraint::Clause(_) | Constraint::Member(_))
        };
        let is_suited = 2 * rows.len() > model.constraints.len() && !model.constraints.iter().any(is_global);
        let is_wanted = task.context.settings.numbers == NumberEngine::Relaxation
            || task.context.settings.numbers == NumberEngine::Auto && is_suited;
        if !is_wanted || rows.len() * model.domains.len() > MOST_CELLS || !model.fits(40) {
            return None;
        }
        let (task, mut rows): (_, Vec<Row<i64>>) =
            (task.clone(), rows.iter().map(|row| row.converted(i64::of_int)).collect());
        let mut search = None;
        Some(Box::new(move |steps| {
            let search = search.get_or_insert_with(|| Branches {
                space: Bounded::new(&task.model),
                tableau: Tableau::new(task.model.domains.len(), objective),
                taken: Vec::new(),
                waiting: std::mem::take(&mut rows),
                point: Vec::new(),
                path: Vec::new(),
            });
            Ok(Turn::from(
                task.context
                    .budget(steps, "a linear relaxation")
                    .attempt(|budget| search.run(&task, objective, budget).map(|()| None))?,
            ))
        }))
    }
}

struct Branches {
    space: Bounded,
    tableau: Tableau,
    /// The rows of the tableau, and those that no point has broken yet.
    taken: Vec<Row<i64>>,
    waiting: Vec<Row<i64>>,

    /// The relaxation's last optimum.
    point: Vec<f64>,
    /// The other side of each choice: a variable and its bounds.
    path: Vec<(Var, i64, i64)>,
}

impl Branches {
    fn run(&mut self, task: &Task, objective: Var, budget: &mut Budget) -> Budgeted<()> {
        loop {
            let can_improve = task
                .ceiling()
                .is_none_or(|best| self.space.trail.at_most(objective, i64::of_int(&best) - 1).is_ok());
            let is_open = can_improve
                && self.space.propagate(budget)?
                && self.relax(budget)?
                && self.space.propagate(budget)?;
            if is_open && self.path.is_empty() {
                task.raise_floor(self.space.trail.min(objective).into());
            }
            let choice = if is_open { self.choose(task, objective) } else { None };
            if is_open && choice.is_none() {
                task.offer(Solution::certain(
                    task.model.vars().map(|var| self.space.trail.min(var).into()).collect(),
                ));
            }
            let (var, min, max) = match choice {
                Some([first, second]) => {
                    self.space.save();
                    self.path.push(second);
                    first
                }
                None if let Some(second) = self.path.pop() => {
                    self.space.restore();
                    second
                }
                None => return Ok(()),
            };
            let narrowed =
                self.space.trail.at_least(var, min).and_then(|()| self.space.trail.at_most(var, max));
            debug_assert!(narrowed.is_ok(), "a choice leaves values on both sides");
        }
    }

    /// Solves the relaxation unless its last optimum still is one. False if it shows that there is no solution.
    fn relax(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        let trail = &self.space.trail;
        let bounds: Vec<[f64; 2]> = (0..self.tableau.width)
            .map(Var::unknown)
            .map(|var| [trail.min(var) as f64, trail.max(var) as f64])
            .collect();
        budget.spend(bounds.len() / 4)?;
        if !self.point.is_empty()
            && self
                .point
                .iter()
                .zip(&bounds)
                .all(|(value, [min, max])| (min - 1e-6..=max + 1e-6).contains(value))
        {
            return Ok(true);
        }
        loop {
            let multipliers = self.tableau.solve(&bounds, budget)?;
            if self.combine(&multipliers).is_err() {
                return Ok(false);
            }
            let point = self.tableau.point();
            let is_broken = |row: &mut Row<i64>| {
                row.relation == Relation::Equal
                    || row.sum.terms.iter().fold(row.sum.constant as f64, |sum, &(factor, var)| {
                        sum + factor as f64 * point[var.index()]
                    }) > 1e-6
            };
            let (known, work) = (self.taken.len(), self.waiting.len() / 4);
            self.taken.extend(self.waiting.extract_if(.., is_broken).take(ROWS_AT_ONCE));
            self.taken[known..].iter().for_each(|row| self.tableau.add(row));
            if known == self.taken.len() {
                self.point = point;
                return Ok(true);
            }
            budget.spend(work)?;
        }
    }

    /// Narrows the domains by a sum of multiples of the rows, which is at most 0.
    fn combine(&mut self, multipliers: &[f64]) -> Consistent {
        let (trail, greatest) = (
            &mut self.space.trail,
            multipliers.iter().fold(1e-9, |greatest, value| value.abs().max(greatest)),
        );
        let (mut factors, mut least) = (vec![0i128; self.tableau.width], 0i128);
        for (row, multiplier) in self.taken.iter().zip(multipliers) {
            let multiplier = (multiplier / greatest * SCALE).round().clamp(-SCALE, SCALE) as i128;
            if multiplier > 0 || multiplier < 0 && row.relation == Relation::Equal {
                row.sum
                    .terms
                    .iter()
                    .for_each(|&(factor, var)| factors[var.index()] += multiplier * i128::from(factor));
                least += multiplier * i128::from(row.sum.constant);
            }
        }
        let terms = || {
            factors
                .iter()
                .enumerate()
                .filter(|term| *term.1 != 0)
                .map(|(at, &factor)| (Var::unknown(at), factor))
        };
        least += terms()
            .map(|(var, factor)| {
                factor * i128::from(if factor > 0 { trail.min(var) } else { trail.max(var) })
            })
            .sum::<i128>();
        if least > 0 {
            return Err(Wipeout);
        }
        for (var, factor) in terms() {
            let (min, max) = (trail.min(var), trail.max(var));
            let room = (-least / factor.abs()).min((max - min).into()) as i64;
            if factor > 0 { trail.at_most(var, min + room)? } else { trail.at_least(var, max - room)? }
        }
        Ok(())
    }

    /// Two sides of a choice. The variable that is nearest to its next integer goes up to it first.
    fn choose(&self, task: &Task, objective: Var) -> Option<[(Var, i64, i64); 2]> {
        let trail = &self.space.trail;
        let value = |var: Var| {
            Some(self.point[var.index()])
                .filter(|value| value.is_finite())
                .unwrap_or(0.0)
                .clamp(trail.min(var) as f64, trail.max(var) as f64)
                + 1e-6
        };
        let urge = |&var: &Var| {
            (
                var != objective,
                value(var) - value(var).floor() > 1e-5 && trail.size(var) == 2,
                ((value(var) - value(var).floor()) * 1e4) as i64,
                value(var) as i64 - trail.min(var),
            )
        };
        let var = task.model.vars().filter(|&var| trail.value(var).is_none()).max_by_key(urge)?;
        let (min, max, wanted) = (trail.min(var), trail.max(var), (value(var) - 1e-5).ceil() as i64);
        Some(if wanted > min {
            [(var, wanted.min(max), max), (var, min, wanted.min(max) - 1)]
        } else {
            [(var, min, min), (var, min + 1, max)]
        })
    }
}
