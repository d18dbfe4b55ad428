//! What posts keep for `why/0`: handles only, from which all else is worked out on request.

use super::link::linked_at;
use crate::algebra::expr::Var;
use crate::constraints::Claim;
use crate::engine::cell::{Cell, Tag};
use crate::engine::fault::Fallible;
use crate::engine::heap::Heap;
use crate::engine::walk::Revisits;
use crate::host::Machine;
use crate::host::memos::Evidence;

/// The store variable that a term has or had before it was bound, and the variable that has it.
fn first_link(heap: &Heap, mut cell: Cell) -> Option<(Var, Cell)> {
    while cell.is_variable() {
        if let Some((var, _)) =
            (cell.tag() == Tag::Attributed).then(|| linked_at(heap, cell.payload())).flatten()
        {
            return Some((var, cell));
        }
        cell = Some(heap.cells[cell.payload()]).filter(|&next| next != cell)?;
    }
    None
}

impl Machine {
    /// A constraint with its variables that have been bound since put back, if it has any.
    pub(super) fn as_written(
        &mut self,
        term: Cell,
        read: fn(&mut Machine, Cell) -> Fallible<Claim>,
    ) -> Fallible<Option<Claim>> {
        let (mut bound, mut work, mut revisits) = (Vec::new(), vec![term], Revisits::new(&self.heap));
        while let Some(part) = work.pop() {
            let value = self.heap.deref(part);
            match first_link(&self.heap, part).filter(|_| !value.is_variable()) {
                Some((_, variable)) => bound.push(variable),
                None if !revisits.seen(value) => work.extend(self.heap.arguments(value)),
                None => {}
            }
        }
        if bound.is_empty() || self.asked.is_none() {
            return Ok(None);
        }
        let known = self.constraints().variable_count();
        self.hypothetically(|machine| {
            bound.into_iter().for_each(|variable| machine.heap.set(variable.payload(), variable));
            // A value may stand where its variable could not, as a size does; then there is only the posted form.
            Ok(read(machine, term).ok().filter(|_| machine.constraints().variable_count() == known))
        })
    }

    pub fn keep_evidence(&mut self, has_failed: bool) {
        if !has_failed && self.host.evidence.as_ref().is_some_and(|kept| kept.has_failed) {
            return;
        }
        let names = self
            .query_variables()
            .into_iter()
            .filter_map(|(name, cell)| Some((first_link(&self.heap, cell)?.0, name)))
            .collect();
        self.host.evidence = Some(Evidence {
            has_failed,
            history: self.constraints().history.clone(),
            blank: self.constraints().emptied(),
            names,
            refutation: None,
        });
    }
}
