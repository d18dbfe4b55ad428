//! A smaller model with the same solutions, in which the structure shows however the problem was written.
//!
//! Each pass rewrites the constraints and may add variables that follow from the others. At the end the variables
//! that are gone, or that have a value, are dropped.

mod aliases;
mod forms;
mod implied;
mod one_hot;
mod pairs;
mod supply;
mod tables;

use super::{completed, presolved};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::learner::Encoder;
use crate::limits::{self, Limited};
use crate::model::{Constraint, Model, Values};

const WHAT: &str = "a simplified model";
/// Merging variables makes constraints alike, which merges more. Few models gain after so many rounds.
const MERGING_ROUNDS: usize = 3;

/// A pass has found that there is no solution.
struct Refuted;

/// What gives a variable that is gone its value, from those that were left then.
enum Value {
    Sum(Sum),
    Result(Constraint),
}

struct Draft {
    model: Model,
    objective: Option<Var>,
    eliminated: Vec<(Var, Value)>,
}

pub struct Simplified {
    pub model: Model,
    pub objective: Option<Var>,
    /// For each variable here, what it was in the draft.
    sources: Vec<Var>,
    /// The values of the draft's variables, as far as they were known.
    known: Vec<Int>,
    eliminated: Vec<(Var, Value)>,
    /// How many variables the original has.
    width: usize,
}

impl Draft {
    fn eliminate(&mut self, var: Var, value: Sum) {
        self.replace(var, Value::Sum(value));
    }

    fn replace(&mut self, var: Var, value: Value) {
        self.model.domains[var.index()] = Domain::single(Int::zero());
        self.eliminated.push((var, value));
    }

    /// Drops the constraints at the marked places. Those that were added after the marks stay.
    fn drop_marked(&mut self, is_gone: Vec<bool>) {
        let mut gone = is_gone.into_iter();
        self.model.constraints.retain(|_| gone.next() != Some(true));
    }

    /// How many constraints each variable is in.
    fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.model.domains.len()];
        let vars = self.model.constraints.iter().flat_map(|constraint| constraint.vars());
        vars.chain(self.objective).for_each(|var| uses[var.index()] += 1);
        uses
    }

    /// False if there is no solution.
    fn propagate(&mut self) -> Limited<bool> {
        Ok(presolved(std::mem::take(&mut self.model))?.map(|model| self.model = model).is_some())
    }

    fn merge(&mut self) -> Limited<bool> {
        for _ in 0..MERGING_ROUNDS {
            limits::poll_solver(WHAT)?;
            match self.merge_aliases() {
                Ok(true) => {}
                Ok(false) => break,
                Err(Refuted) => return Ok(false),
            }
        }
        Ok(true)
    }

    /// False if there is no solution.
    fn reshape(&mut self) -> Limited<bool> {
        if !self.merge()? {
            return Ok(false);
        }
        self.inline_sums();
        if !self.merge()? {
            return Ok(false);
        }
        self.make_one_hot();
        if self.merge_forms().is_err() {
            return Ok(false);
        }
        limits::poll_solver(WHAT)?;
        self.shave_tested()?;
        self.tabulate_costs();
        self.tabulate_pairs();
        self.add_implied_rows();
        Ok(self.propagate()? && self.merge()? && !self.lacks_supply()?)
    }

    fn finish(self, width: usize) -> Simplified {
        let (uses, mut model, mut sources) = (self.uses(), Model::default(), Vec::new());
        let mut place = |var: Var| {
            sources.extend((uses[var.index()] > 0).then_some(var));
            Var::unknown(sources.len().saturating_sub(1))
        };
        let places: Vec<Var> = self.model.vars().map(&mut place).collect();
        model.domains = sources.iter().map(|var| self.model.domains[var.index()].clone()).collect();
        let constraints = self.model.constraints.into_iter();
        model.constraints = constraints.map(|own| own.into_renamed(|var| places[var.index()])).collect();
        Simplified {
            model,
            objective: self.objective.map(|var| places[var.index()]),
            sources,
            known: self.model.domains.iter().map(Domain::min).collect(),
            eliminated: self.eliminated,
            width,
        }
    }
}

impl Simplified {
    /// `None` if the model is found to have no solution. It must fit the learner, and the result does.
    pub fn of(model: &Model, objective: Option<Var>) -> Limited<Option<Simplified>> {
        let draft = || Draft { model: model.clone(), objective, eliminated: Vec::new() };
        let mut reshaped = draft();
        Ok(reshaped.reshape()?.then(|| {
            if reshaped.model.fits(Encoder::MOST_BITS) { reshaped } else { draft() }
                .finish(model.domains.len())
        }))
    }

    /// The same with less effort, for what is left of a simplified model once most of it has values.
    pub fn quickly(model: Model, objective: Option<Var>) -> Limited<Option<Simplified>> {
        let (width, mut draft) = (model.domains.len(), Draft { model, objective, eliminated: Vec::new() });
        let is_open = draft.propagate()? && draft.merge()?;
        Ok((is_open && draft.model.fits(Encoder::MOST_BITS)).then(|| draft.finish(width)))
    }

    /// A solution of this model as one of the original.
    pub fn restored(&self, values: &[Int]) -> Values {
        let mut all = self.known.clone();
        self.sources.iter().zip(values).for_each(|(var, value)| all[var.index()] = value.clone());
        for (var, value) in self.eliminated.iter().rev() {
            let known = |var: Var| all[var.index()].clone();
            all[var.index()] = match value {
                Value::Sum(sum) => sum.value(known),
                // Without a result, the check of the solution fails.
                Value::Result(constraint) => {
                    tables::result_of(constraint, *var, &known).unwrap_or(Int::zero())
                }
            };
        }
        all[..self.width].into()
    }

    /// The values of the original that its variables had. It must have gained none.
    pub fn nearest(&self, values: &[Int]) -> Vec<Int> {
        self.sources.iter().map(|var| values[var.index()].clone()).collect()
    }

    /// A solution of the original as one of this model, if propagation gives the new variables their values.
    pub fn reduced(&self, values: &[Int]) -> Limited<Option<Values>> {
        let old = self.model.vars().zip(&self.sources).filter(|pair| pair.1.index() < self.width);
        completed(&self.model, old.map(|(var, source)| (var, &values[source.index()])))
    }
}

#[cfg(test)]
mod tests;
