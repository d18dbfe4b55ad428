//! The global constraints that the solver's MiniZinc library passes on whole.

use super::arguments::Call;
use super::sets::Members;
use super::{Read, Refusal};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::model::kinds::circuit::Circuit;
use crate::model::kinds::cumulative::{Activity, Cumulative};
use crate::model::kinds::distinct::Distinct;
use crate::model::kinds::no_overlap::{Job, NoOverlap};
use crate::model::kinds::tuples::Tuples;

impl Call<'_> {
    pub fn global(&mut self, count: usize) -> Read<bool> {
        match (self.name, count) {
            ("fzn_all_different_int" | "vennlog_circuit", 1) => {
                let vars: Vec<Var> = self.get(0)?;
                if self.name == "vennlog_circuit" && !vars.is_empty() {
                    vars.iter().for_each(|&var| self.builder.restrict(var, &Domain::positions(vars.len())));
                    self.builder.model.add(Circuit(vars.clone()));
                }
                if vars.len() > 1 {
                    self.builder.model.add(Distinct { vars, is_strong: false });
                }
            }
            ("vennlog_inverse", 2) => {
                let sides = self.first::<Vec<Var>, 2>()?;
                self.require_equal_lengths(&[sides[0].len(), sides[1].len()])?;
                self.inverse(sides)?;
            }
            ("vennlog_table", 2) => {
                let (vars, cells) = (self.get::<Vec<Var>>(0)?, self.get::<Vec<i64>>(1)?);
                if vars.is_empty() || cells.len() % vars.len() > 0 {
                    return Err(Refusal::saying("each row of a table must have one value for each variable"));
                }
                let tuples =
                    cells.chunks(vars.len()).map(|row| row.iter().map(|&own| own.into()).collect()).collect();
                self.builder.model.add(Tuples { vars, tuples });
            }
            ("vennlog_disjunctive", 2) => {
                let (starts, durations) = (self.get::<Vec<Var>>(0)?, self.get::<Vec<i64>>(1)?);
                self.require_equal_lengths(&[starts.len(), durations.len()])?;
                if durations.iter().any(|&own| own < 0) {
                    self.builder.fail();
                } else if starts.len() > 1 {
                    let jobs = starts
                        .into_iter()
                        .zip(durations)
                        .map(|(start, own)| Job { start, duration: own.into() });
                    self.builder.model.add(NoOverlap(jobs.collect()));
                }
            }
            ("vennlog_cumulative", 4) => {
                let ([starts, durations, usages], limit) =
                    (self.first::<Vec<Var>, 3>()?, self.get::<i64>(3)?);
                self.require_equal_lengths(&[starts.len(), durations.len(), usages.len()])?;
                durations
                    .iter()
                    .chain(&usages)
                    .for_each(|&var| self.builder.restrict(var, &Domain::range(Int::zero(), Int::Sup)));
                let task =
                    |at: usize| Activity { start: starts[at], duration: durations[at], usage: usages[at] };
                let is_valid = |&var: &Var| self.builder.domain(var).min() >= Int::zero();
                if limit < 0 || !durations.iter().chain(&usages).all(is_valid) {
                    self.builder.fail();
                } else if !starts.is_empty() {
                    self.builder.model.add(Cumulative {
                        tasks: (0..starts.len()).map(task).collect(),
                        limit: limit.into(),
                    });
                }
            }
            ("fzn_all_disjoint", 1) | ("fzn_partition_set", 2) => {
                let mut sets: Vec<Members> = self.get(0)?;
                let parts = sets.len();
                sets.extend((count == 2).then(|| self.get(1)).transpose()?);
                for column in self.builder.columns(&sets)? {
                    let owners = self.builder.count(column[..parts].iter().copied());
                    self.builder.require(match column.get(parts) {
                        Some(&whole) => Row::equal(owners, self.builder.sum(whole)),
                        None => Row::at_most(owners, Sum::constant(Int::one())),
                    });
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn inverse(&mut self, sides: [Vec<Var>; 2]) -> Read<()> {
        for vars in sides.iter().filter(|own| !own.is_empty()) {
            vars.iter().for_each(|&var| self.builder.restrict(var, &Domain::positions(vars.len())));
            self.builder.model.add(Distinct { vars: vars.clone(), is_strong: false });
        }
        for (&forth, from) in sides[0].iter().zip(1..) {
            crate::limits::poll(super::WHAT)?;
            for (&back, to) in sides[1].iter().zip(1..) {
                let truth = self.builder.equals(forth, to);
                self.builder.row(Row::equal(self.builder.sum(back), Sum::constant(Int::from(from))), truth);
            }
        }
        Ok(())
    }
}
