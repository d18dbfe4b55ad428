//! The thread's `oxidd` manager: made on first use, given levels on demand, and collected.

use super::{Level, Nodes};
use crate::limits;
use oxidd::bdd::BDDManagerRef;
use oxidd::{Manager, ManagerRef};
use std::cell::Cell;

/// The fewest new nodes that are worth a collection.
const MINIMUM_GARBAGE: usize = 1 << 18;

thread_local! {
    // The capacity cannot change later. Only the pages of nodes in use are ever touched.
    static MANAGER: BDDManagerRef = oxidd::bdd::new_manager((limits::memory() / 32).clamp(1 << 20, 1 << 30), 1, 1);
    static LEVELS: Cell<u32> = const { Cell::new(0) };
    static NODES_UNTIL_COLLECTION: Cell<usize> = const { Cell::new(MINIMUM_GARBAGE) };
}

pub fn with_nodes<T>(work: impl for<'id> FnOnce(&Nodes<'id>) -> T) -> T {
    MANAGER.with(|manager| manager.with_manager_shared(work))
}

pub fn provide_level(level: Level) {
    if level.0 >= LEVELS.get() {
        let wanted = level.0 + level.0 / 2 + 256;
        MANAGER.with(|manager| manager.with_manager_exclusive(|nodes| nodes.add_vars(wanted - LEVELS.get())));
        LEVELS.set(wanted);
    }
}

/// Notes that up to this many nodes were made, and frees the dead ones when that is due.
pub fn note_nodes(made: usize) {
    let left = NODES_UNTIL_COLLECTION.get().checked_sub(made).unwrap_or_else(|| {
        with_nodes(|nodes| {
            nodes.gc();
            MINIMUM_GARBAGE.max(2 * nodes.num_inner_nodes() + LEVELS.get() as usize)
        })
    });
    NODES_UNTIL_COLLECTION.set(left);
}
