//! Values that are passed along a tour, such as the load of a van or the time of arrival. Each is read from the next
//! stop's, so in the model each follows from itself, and in any one tour it does not. After a move they are set again
//! until they agree.

use super::network::NodeId;
use super::walk::RandomWalk;
use crate::algebra::expr::Var;
use crate::model::definitions::{Definitions, Place};
use crate::model::{Constraint, Model};
use rustc_hash::FxHashSet;

/// The variables that are cumuls, each with the constraint that gives its value.
pub fn cumuls(model: &Model, definitions: &Definitions) -> Vec<(Var, Place)> {
    let has_tours = model.constraints.iter().any(|own| matches!(own, Constraint::Circuit(_)));
    let mut is_passed = FxHashSet::<Var>::default();
    for constraint in model.constraints.iter().filter(|_| has_tours) {
        if let Constraint::Lookup(lookup) = constraint {
            is_passed.extend(lookup.items.iter().chain([&lookup.result]));
        }
    }
    let is_cumul =
        |&(var, _): &(Var, Place)| is_passed.contains(&var) && model.domains[var.index()].ranges().len() == 1;
    definitions.loops.iter().copied().filter(is_cumul).collect()
}

impl RandomWalk {
    /// Brings the nodes up to date, and the cumuls as far as their domains let them. One round settles one more stop.
    pub fn settle(&mut self) {
        self.network.settle();
        for _ in 0..self.slots.cumuls.len() {
            let (network, known) = (&self.network, self.moved.len());
            let touched = network.log.iter().map(|own| own.0);
            let wanted = |node: NodeId| {
                let excess = Some(network.nodes[node.index()].state.excess).filter(|&own| own != 0)?;
                let id = *self.slots.cumuls.get(&node)?;
                let domain = &self.slots.all[id].domain;
                Some((id, (self.values[id] + excess).clamp(domain.min(), domain.max())))
            };
            let changes = Vec::from_iter(touched.filter_map(wanted));
            self.network.visits += self.network.log.len() / 2;
            changes.into_iter().for_each(|(id, value)| self.assign(id, value));
            if self.moved.len() == known {
                return;
            }
            self.network.settle();
        }
    }
}
