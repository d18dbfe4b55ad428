//! Where the machine calls the constraints.

use super::link;
use crate::constraints::Constraints;
use crate::engine::cell::{Cell, Functor};
use crate::engine::collector::Reachable;
use crate::engine::fault::Fallible;
use crate::host::{Host, Machine};
use crate::syntax::atom::Atom;

impl crate::engine::machine::Host for Host {
    type Snapshot = Constraints;

    fn snapshot(&self) -> Constraints {
        self.constraints.clone()
    }

    fn restore(&mut self, snapshot: Constraints) {
        drop(self.handles.split_off(snapshot.variable_count()));
        if let Some(posts) = &mut self.checked_posts {
            posts.truncate(posts.partition_point(|post| post.history <= snapshot.history.len()));
        }
        self.constraints = snapshot;
    }

    fn handles(&mut self) -> &mut [Cell] {
        &mut self.handles.cells
    }

    fn is_sweep_due(machine: &Machine) -> bool {
        machine.is_sweep_due()
    }

    fn sweep(machine: &mut Machine, reachable: Reachable) {
        machine.sweep(reachable);
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    fn is_tracing(&self) -> bool {
        self.flags.is_tracing
    }

    fn settle(machine: &mut Machine) -> Fallible<Option<Cell>> {
        Ok(machine.leniently(link::settle_pending)?.flatten())
    }

    fn effect_of(builtin: &str) -> crate::engine::doubt::Effect {
        super::doubt::effect_of(builtin)
    }

    fn stored_terms(&self) -> impl Iterator<Item = &[Cell]> {
        self.globals.values().map(|record| record.cells())
    }

    fn resolve_doubt(machine: &mut Machine) -> Fallible<bool> {
        machine.resolve_store()
    }

    fn companions(machine: &Machine, term: Cell) -> Vec<Cell> {
        machine.watched_from(term)
    }

    fn import(machine: &mut Machine, source: &Constraints, variables: Vec<Cell>) -> Fallible<()> {
        super::import::import(machine, source, variables)
    }

    fn is_unknown_an_error(machine: &mut Machine, module: Atom, functor: Functor) -> Fallible<bool> {
        machine.is_unknown_an_error(module, functor)
    }
}
