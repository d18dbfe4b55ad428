//! Variables that only cost, and that inequalities push up: the heaviest load, or that a depot is open.

use super::{Definitions, Origin};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Relation;
use crate::model::{Constraint, Model};
use rustc_hash::{FxHashMap, FxHashSet};

impl Definitions {
    /// The variables that an objective is a sum of, each with its factor. None of them is such a sum itself.
    pub fn costs(&self, model: &Model, objective: Var) -> Vec<(Int, Var)> {
        let (mut work, mut costs, mut seen) =
            (vec![(Int::one(), objective)], Vec::new(), FxHashSet::default());
        while let Some((weight, var)) = work.pop() {
            match self.origins[var.index()] {
                Origin::Result(place)
                    if let Some(row) = model.constraints[place].plain_row()
                        && seen.insert(var) =>
                {
                    let own = row
                        .sum
                        .terms
                        .iter()
                        .find(|term| term.1 == var)
                        .map_or(Int::one(), |own| own.0.clone());
                    let others = row.sum.terms.iter().filter(|term| term.1 != var);
                    work.extend(others.map(|term| (-term.0.clone() * own.clone() * weight.clone(), term.1)));
                }
                _ => costs.push((weight, var)),
            }
        }
        costs
    }

    pub(super) fn claim_floors(&mut self, model: &Model, objective: Var, is_taken: &[bool]) {
        let costs = self.costs(model, objective).into_iter().filter(|cost| !is_taken[cost.1.index()]);
        let mut floors: FxHashMap<Var, (bool, Vec<usize>)> =
            costs.map(|(weight, var)| (var, (weight > Int::zero(), Vec::new()))).collect();
        let defining: FxHashSet<usize> = self.origins.iter().flat_map(Origin::places).copied().collect();
        for (place, constraint) in model.constraints.iter().enumerate() {
            if floors.is_empty() || defining.contains(&place) && constraint.plain_row().is_some() {
                continue;
            }
            let Some(row) = Constraint::row(constraint).filter(|row| row.relation == Relation::AtMost) else {
                constraint.vars().iter().for_each(|var| _ = floors.remove(var));
                continue;
            };
            let is_pushed = |(factor, var): &&(Int, Var)| {
                floors.get(var).is_some_and(|floor| floor.0 == (*factor < Int::zero()))
            };
            match row.sum.terms.iter().filter(is_pushed).collect::<Vec<_>>()[..] {
                [only] => floors.entry(only.1).or_default().1.push(place),
                // Any one of them could give way, which is a choice.
                ref rivals => rivals.iter().for_each(|term| _ = floors.remove(&term.1)),
            }
        }
        for (var, (is_rising, places)) in floors.into_iter().filter(|floor| !floor.1.1.is_empty()) {
            self.origins[var.index()] = Origin::Floor { places, is_rising };
        }
    }
}
