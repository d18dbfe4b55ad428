//! Freeing the constraints that nothing can reach. Only those since the newest choice point can go, since
//! backtracking needs the others.

use crate::algebra::expr::Var;
use crate::engine::cell::{Cell, Tag};
use crate::engine::collector::Reachable;
use crate::engine::heap::Heap;
use crate::host::Machine;

/// The fewest new posts and variables that are worth a sweep.
const MINIMUM_GROWTH: usize = 1 << 12;

/// The variables from a handle to its value.
fn chain(heap: &Heap, handle: Cell) -> impl Iterator<Item = Cell> {
    let next =
        |cell: &Cell| Some(heap.cells[cell.payload()]).filter(|next| next != cell && next.is_variable());
    std::iter::successors(Some(handle), next).skip(1)
}

impl Machine {
    fn store_size(&self) -> usize {
        self.constraints().history.len() + self.host.handles.cells.len()
    }

    pub(super) fn is_sweep_due(&self) -> bool {
        // What is in doubt may fail, whether or not anything reaches it.
        let Some(snapshot) = self.newest_snapshot().filter(|_| self.doubt.height == 0) else { return false };
        let (constraints, is_forced) = (self.constraints(), self.collector.interval.is_some());
        let growth = constraints.history.len() - snapshot.history.len() + constraints.variable_count()
            - snapshot.variable_count();
        let least = if is_forced { 1 } else { MINIMUM_GROWTH.max(self.heap.cells.len() / 64) };
        growth >= least && self.store_size() >= constraints.next_sweep + least
    }

    pub(super) fn sweep(&mut self, mut reachable: Reachable) {
        let Some(snapshot) = self.newest_snapshot().cloned() else { return };
        let mut classes = self.constraints().classes_since(&snapshot);
        let young: Vec<(Var, Cell)> = self.host.handles.split_off(snapshot.variable_count()).collect();
        let heap = &self.heap;
        reachable.add(heap, &self.host.handles.cells);
        let has_goals = |handle| {
            chain(heap, handle)
                .any(|cell| cell.tag() == Tag::Attributed && heap.cells[cell.payload() + 2] != Cell::NIL)
        };
        let mut waiting: Vec<(Var, Cell)> =
            young.iter().copied().filter(|entry| has_goals(entry.1)).collect();
        // A goal that waits for a variable of a live class can run, and so keeps alive what it mentions.
        for round in 0.. {
            let is_live = |&(var, handle): &(Var, Cell)| {
                var.is_constant() || chain(heap, handle).any(|cell| reachable.has(cell.payload()))
            };
            young.iter().filter(|entry| is_live(entry)).for_each(|entry| classes.keep(entry.0));
            // Long chains of goals are not followed one by one; then all goals stay.
            let woken: Vec<Cell> = waiting
                .extract_if(.., |entry| round >= 8 || classes.is_kept(entry.0))
                .map(|entry| entry.1)
                .collect();
            if woken.is_empty() {
                break;
            }
            reachable.add(heap, &woken);
        }
        let mut dead = Vec::new();
        for (var, handle) in young {
            if classes.is_kept(var) { self.host.handles.push(var, handle) } else { dead.push(var) }
        }
        self.host.constraints.sweep(&snapshot, classes, dead);
        let kept = self.host.handles.cells.len() - self.host.handles.count_below(snapshot.variable_count())
            + self.constraints().history.len()
            - snapshot.history.len();
        self.host.constraints.next_sweep = self.store_size() + 3 * kept;
    }
}
