//! What posts keep for `why/0`: handles only, from which all else is worked out on request.

use super::link::first_link;
use crate::constraints::{Claim, Text};
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::walk::Revisits;
use crate::host::Machine;
use crate::host::memos::Evidence;
use crate::limits::Limited;
use crate::syntax::atom::Atom;
use std::cell::OnceCell;
use std::rc::Rc;

/// A post with more cells keeps no text, and a function with more no name.
const LARGEST_TEXT: usize = 1 << 16;
const LARGEST_FUNCTION: usize = 1 << 10;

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
                Some((_, _, variable)) => bound.push(variable),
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

    /// Posts a formula, and leaves its text with the entries that this makes.
    pub(super) fn keeping_text(&mut self, formula: Cell, post: fn(&mut Machine, Cell) -> Outcome) -> Outcome {
        let own = (self.asked.is_some() && !self.host.is_trying).then(Rc::<OnceCell<Text>>::default);
        let outer = std::mem::replace(&mut self.host.text, own.clone());
        let outcome = post(self, formula);
        self.host.text = outer;
        if let Some(own) = own.filter(|_| outcome.is_ok() && self.heap.is_smaller(formula, LARGEST_TEXT)) {
            _ = own.set(self.text_of_post(formula)?);
        }
        outcome
    }

    fn text_of_post(&self, formula: Cell) -> Limited<Text> {
        let mut sorts = Vec::new();
        let (phrase, locals) = self.phrase_by(formula, |heap, cell| {
            let (var, sort, _) = first_link(heap, cell)?;
            sorts.push((var, self.constraints().written_sort(var, sort)));
            Some(var)
        })?;
        let names = if locals.is_empty() { Vec::new() } else { self.query_variables() };
        let names =
            names.into_iter().filter_map(|(name, cell)| Some((*locals.get(&self.heap.deref(cell))?, name)));
        Ok(Text { phrase, sorts, names: names.collect() })
    }

    /// Notes that a search has found the posts so far to have no solution.
    pub fn keep_search_evidence(&mut self) {
        self.keep_evidence(true);
        self.host
            .evidence
            .iter_mut()
            .filter(|_| !self.host.is_trying)
            .for_each(|kept| kept.was_search = true);
    }

    pub fn keep_evidence(&mut self, has_failed: bool) {
        if self.host.is_trying
            || !has_failed && self.host.evidence.as_ref().is_some_and(|kept| kept.has_failed)
        {
            return;
        }
        let names = self
            .query_variables()
            .into_iter()
            .filter_map(|(name, cell)| Some((first_link(&self.heap, cell)?.0, name)))
            .collect();
        let is_function = |term: Cell| {
            self.heap.unpack::<1>(term, Atom::CURLY).is_some() && self.heap.is_smaller(term, LARGEST_FUNCTION)
        };
        let named = if has_failed && !self.constraints().functions.is_empty() {
            self.query_variables()
        } else {
            Vec::new()
        };
        let functions = named.into_iter().filter(|own| is_function(own.1));
        let functions =
            functions.filter_map(|(name, term)| Some((self.text_of_post(term).ok()?.phrase, name)));
        self.host.evidence = Some(Evidence {
            functions: functions.filter(|own| own.0.vars().next().is_some()).collect(),
            was_search: false,
            has_failed,
            history: self.constraints().history.clone(),
            blank: self.constraints().emptied(),
            names,
            refutation: None,
        });
    }
}
