//! The persistent collections that make saving a store as cheap as copying a handle.

use im::shared_ptr::RcK;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::rc::Rc;

/// A rope this short is copied when it is appended.
const SHORT: usize = 8;

pub type Map<K, V> = im::GenericHashMap<K, V, FxBuildHasher, RcK>;
pub type Set<T> = im::GenericHashSet<T, FxBuildHasher, RcK>;
pub type SortedMap<K, V> = im::GenericOrdMap<K, V, RcK>;
pub type Vector<T> = im::GenericVector<T, RcK>;

/// A sequence that is joined in constant time. Most components of a store have one or two items, for
/// which an `im` vector would be a hundred times larger.
pub struct Rope<T> {
    root: Option<Rc<Strand<T>>>,
    length: usize,
}

/// While no snapshot shares it, a strand takes further items in place, so they are quick to walk.
struct Strand<T> {
    before: Rope<T>,
    items: SmallVec<[T; 1]>,
    after: Rope<T>,
}

impl<T> Rope<T> {
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn push(&mut self, item: T) {
        match self.root.as_mut().and_then(Rc::get_mut).filter(|strand| strand.after.length == 0) {
            Some(strand) => {
                strand.items.push(item);
                self.length += 1;
            }
            None => self.extend_with([item].into(), Rope::default()),
        }
    }

    pub fn append(&mut self, other: Rope<T>)
    where
        T: Clone,
    {
        if other.length <= SHORT {
            other.items().into_iter().for_each(|item| self.push(item.clone()));
        } else {
            self.extend_with(SmallVec::new(), other);
        }
    }

    fn extend_with(&mut self, items: SmallVec<[T; 1]>, after: Rope<T>) {
        let length = self.length + items.len() + after.length;
        *self = Rope { root: Some(Rc::new(Strand { before: std::mem::take(self), items, after })), length };
    }

    /// The items, oldest first.
    pub fn items(&self) -> Vec<&T> {
        let (mut items, mut work) = (Vec::with_capacity(self.length), vec![self]);
        while let Some(rope) = work.pop() {
            // A strand has items or a rope after it, never both.
            if let Some(strand) = &rope.root {
                items.extend(strand.items.iter().rev());
                work.extend([&strand.before, &strand.after]);
            }
        }
        items.reverse();
        items
    }
}

impl<T> Default for Rope<T> {
    fn default() -> Rope<T> {
        Rope { root: None, length: 0 }
    }
}

impl<T> Clone for Rope<T> {
    fn clone(&self) -> Rope<T> {
        Rope { root: self.root.clone(), length: self.length }
    }
}

impl<T> Drop for Rope<T> {
    fn drop(&mut self) {
        let mut work = Vec::new();
        let mut next = self.root.take();
        while let Some(strand) = next.take().or_else(|| work.pop()) {
            if let Some(mut strand) = Rc::into_inner(strand) {
                next = strand.before.root.take();
                work.extend(strand.after.root.take());
            }
        }
    }
}
