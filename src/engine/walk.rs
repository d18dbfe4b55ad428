//! Walks over terms that end on cyclic ones and use no recursion.

use super::cell::{Cell, Tag};
use super::fault::{Fallible, Fault};
use super::heap::Heap;
use crate::algebra::union_find::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;
use std::ops::ControlFlow;

/// Spots repeated visits, but only once a walk has taken more steps than any tree on the heap has
/// nodes. So ordinary terms pay a counter, and cyclic or heavily shared ones a hash table.
pub struct Revisits<K> {
    free_steps: usize,
    visited: FxHashSet<K>,
}

impl<K: Hash + Eq> Revisits<K> {
    #[inline]
    pub fn new(heap: &Heap) -> Revisits<K> {
        Revisits { free_steps: heap.cells.len(), visited: FxHashSet::default() }
    }

    #[inline]
    pub fn seen(&mut self, key: K) -> bool {
        if self.free_steps > 0 {
            self.free_steps -= 1;
            return false;
        }
        !self.visited.insert(key)
    }
}

/// The same for pairs of terms that are taken to be equal. They are kept as classes, since two cycles can
/// have as many pairs as the product of their lengths.
pub struct Merges {
    free_steps: usize,
    parents: FxHashMap<Cell, Cell>,
}

impl Merges {
    #[inline]
    pub fn new(heap: &Heap) -> Merges {
        Merges { free_steps: heap.cells.len(), parents: FxHashMap::default() }
    }

    #[inline]
    pub fn seen(&mut self, left: Cell, right: Cell) -> bool {
        if self.free_steps > 0 {
            self.free_steps -= 1;
            return false;
        }
        let (left, right) = (self.parents.root(left), self.parents.root(right));
        self.parents.extend((left != right).then_some((left, right)));
        left == right
    }
}

/// How deep a conversion has descended into a term.
#[derive(Clone, Copy, Default)]
pub struct Depth(usize);

impl Depth {
    /// Only a walk that gets this deep pays for a cycle check.
    const SUSPICIOUS: usize = 2_000;

    pub fn is_outermost(self) -> bool {
        self.0 == 1
    }

    /// The depth one level into `term`. Recurse with [`crate::limits::deep`].
    pub fn enter(self, heap: &Heap, term: Cell) -> Fallible<Depth> {
        if self.0 == Depth::SUSPICIOUS {
            heap.require_acyclic(term)?;
        }
        crate::limits::check_stack("a deep term")?;
        Ok(Depth(self.0 + 1))
    }
}

impl Heap {
    /// Visits the dereferenced subterms from left to right; shared ones perhaps only once.
    pub fn walk<B>(&self, term: Cell, mut visit: impl FnMut(Cell) -> ControlFlow<B>) -> ControlFlow<B> {
        let mut revisits = Revisits::new(self);
        let mut work = smallvec::SmallVec::<[Cell; 16]>::from_slice(&[term]);
        while let Some(term) = work.pop() {
            let term = self.deref(term);
            visit(term)?;
            if term.is_compound() && !revisits.seen(term) {
                work.extend(self.arguments(term).iter().rev().copied());
            }
        }
        ControlFlow::Continue(())
    }

    /// The variables of a term, in order of first appearance.
    pub fn variables(&self, term: Cell) -> Vec<Cell> {
        let (mut variables, mut seen) = (Vec::new(), FxHashSet::default());
        let _ = self.walk::<()>(term, |term| {
            variables.extend((term.is_variable() && seen.insert(term)).then_some(term));
            ControlFlow::Continue(())
        });
        variables
    }

    /// Whether a term or one of its parts, dereferenced, passes a test.
    pub fn has_subterm(&self, term: Cell, is_wanted: impl Fn(Cell) -> bool) -> bool {
        let visit = |part| if is_wanted(part) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.walk(term, visit).is_break()
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        !self.has_subterm(term, |part| part.is_variable())
    }

    /// Whether a term, written out as a tree, has at most this many nodes.
    pub fn is_smaller(&self, term: Cell, mut nodes: usize) -> bool {
        let mut work = smallvec::SmallVec::<[Cell; 32]>::from_slice(&[term]);
        while let Some(term) = work.pop() {
            let arguments = self.arguments(self.deref(term));
            if arguments.len() >= nodes {
                return false;
            }
            nodes -= arguments.len();
            work.extend(arguments.iter().copied().filter(|part| part.is_pointer()));
        }
        true
    }

    pub fn is_acyclic(&self, term: Cell) -> bool {
        self.cycle_entries(term).is_empty()
    }

    pub fn require_acyclic(&self, term: Cell) -> Fallible<()> {
        if self.is_acyclic(term) { Ok(()) } else { Err(Fault::type_error("acyclic_term", term)) }
    }

    /// Subterms that contain themselves; every cycle passes through one of them.
    pub fn cycle_entries(&self, term: Cell) -> Vec<Cell> {
        #[derive(PartialEq)]
        enum Visit {
            Open,
            Entry,
            Closed,
        }
        if self.is_smaller(term, self.cells.len()) {
            return Vec::new();
        }
        let (mut entries, mut visits) = (Vec::new(), FxHashMap::default());
        let mut work = vec![(self.deref(term), false)];
        while let Some((term, leaving)) = work.pop() {
            match visits.get(&term) {
                _ if leaving => drop(visits.insert(term, Visit::Closed)),
                Some(Visit::Open) => {
                    visits.insert(term, Visit::Entry);
                    entries.push(term);
                }
                None if term.is_compound() => {
                    visits.insert(term, Visit::Open);
                    work.push((term, true));
                    work.extend(
                        self.arguments(term).iter().rev().map(|&argument| (self.deref(argument), false)),
                    );
                }
                _ => {}
            }
        }
        entries
    }

    /// Counts a list's cells and returns what ends it. A cyclic list ends in a list cell.
    pub fn skip_list(&self, list: Cell) -> (usize, Cell) {
        let (mut length, mut rest) = (0, self.deref(list));
        while rest.tag() == Tag::List && length <= self.cells.len() {
            rest = self.deref(self.cells[rest.payload() + 1]);
            length += 1;
        }
        (length, rest)
    }

    /// The dereferenced elements of a list's prefix, and what ends it.
    pub fn list_prefix(&self, list: Cell) -> (Vec<Cell>, Cell) {
        let (length, end) = self.skip_list(list);
        let mut rest = self.deref(list);
        let elements = (0..length).map(|_| {
            let element = self.deref(self.cells[rest.payload()]);
            rest = self.deref(self.cells[rest.payload() + 1]);
            element
        });
        (elements.collect(), end)
    }
}
