//! Syntactic unification.

use super::cell::Functor;
use super::cell::{Cell, Tag};
use super::heap::Heap;
use super::trusted::Trusted;
use super::walk::Merges;

/// So many compound terms are unified by plain recursion, which would not end on cyclic ones.
const SMALL: usize = 256;

impl Heap {
    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.deref(left), self.deref(right));
        if left == right {
            true
        } else if left.is_variable() || right.is_variable() {
            self.bind_either(left, right);
            true
        } else {
            left.is_pointer() && left.tag() == right.tag() && self.unify_small(left, right, &mut { SMALL })
        }
    }

    /// Binds a plain variable before an attributed one, and a younger one before an older one.
    #[inline(always)]
    fn bind_either(&mut self, left: Cell, right: Cell) {
        let binds_left = match (left.tag(), right.tag()) {
            (Tag::Reference, Tag::Reference) | (Tag::Attributed, Tag::Attributed) => {
                left.payload() > right.payload()
            }
            (_, Tag::Reference) => false,
            _ => left.is_variable(),
        };
        if binds_left { self.bind(left, right) } else { self.bind(right, left) }
    }

    /// Unifies two different terms with the same tag.
    fn unify_small(&mut self, mut left: Cell, mut right: Cell, allowance: &mut usize) -> bool {
        loop {
            let (lefts, rights) = (left.payload(), right.payload());
            let (first, last) = match left.tag() {
                _ if *allowance == 0 => return self.unify_structures(left, right),
                Tag::List => (0, 1),
                Tag::Structure if self.cells.at(lefts) == self.cells.at(rights) => {
                    (1, Functor::of_header(*self.cells.at(lefts)).arity())
                }
                tag => return tag == Tag::Boxed && self.box_cells(left) == self.box_cells(right),
            };
            *allowance -= 1;
            for offset in first..last + 1 {
                (left, right) =
                    (self.deref(*self.cells.at(lefts + offset)), self.deref(*self.cells.at(rights + offset)));
                if left == right {
                } else if left.is_variable() || right.is_variable() {
                    self.bind_either(left, right);
                    right = left;
                } else if !left.is_pointer()
                    || left.tag() != right.tag()
                    || offset < last && !self.unify_small(left, right, allowance)
                {
                    return false;
                }
            }
            if left == right || first > last {
                return true;
            }
        }
    }

    #[inline(never)]
    fn unify_structures(&mut self, left: Cell, right: Cell) -> bool {
        let mut revisits = Merges::new(self);
        let mut next = Some((left, right));
        self.pairs.clear();
        while let Some((left, right)) = next.take().or_else(|| self.pairs.pop()) {
            let (left, right) = (self.deref(left), self.deref(right));
            if left == right {
            } else if left.is_variable() || right.is_variable() {
                self.bind_either(left, right);
            } else if left.tag() == Tag::Boxed && right.tag() == Tag::Boxed {
                if self.box_cells(left) != self.box_cells(right) {
                    return false;
                }
            } else if !left.is_compound() || self.functor(left) != self.functor(right) {
                return false;
            } else if !revisits.seen(left, right) {
                next = self.descend(left, right);
            }
        }
        true
    }

    /// Queues the arguments of two terms with the same functor, and returns the first pair.
    #[inline(always)]
    pub(super) fn descend(&mut self, left: Cell, right: Cell) -> Option<(Cell, Cell)> {
        let (lefts, rights) = (self.argument_range(left), self.argument_range(right));
        for offset in (1..lefts.len()).rev() {
            self.pairs.push((self.cells[lefts.start + offset], self.cells[rights.start + offset]));
        }
        (!lefts.is_empty()).then(|| (self.cells[lefts.start], self.cells[rights.start]))
    }

    /// The bindings that would unify two terms, as variables and their values.
    pub fn unifier(&mut self, left: Cell, right: Cell) -> Option<Vec<(Cell, Cell)>> {
        self.tentatively(|heap| {
            let start = heap.trail.len();
            let unifies = heap.unify(left, right);
            unifies.then(|| {
                heap.trail[start..].iter().map(|entry| (entry.old, heap.cells[entry.address])).collect()
            })
        })
    }

    pub fn unify_with_occurs_check(&mut self, left: Cell, right: Cell) -> bool {
        let was_acyclic = self.is_acyclic(left) && self.is_acyclic(right);
        self.unify(left, right) && (!was_acyclic || self.is_acyclic(left))
    }
}
