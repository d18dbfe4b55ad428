//! The persistent collections that make saving a store as cheap as copying a handle.

use im::shared_ptr::RcK;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::rc::Rc;

/// A sequence this short is quicker to copy than to share.
const SHORT: usize = 8;

pub type Map<K, V> = im::GenericHashMap<K, V, FxBuildHasher, RcK>;
pub type Set<T> = im::GenericHashSet<T, FxBuildHasher, RcK>;
pub type SortedMap<K, V> = im::GenericOrdMap<K, V, RcK>;

/// A sequence whose first items are a plain vector, since most have no others.
#[derive(Clone)]
pub struct Vector<T> {
    first: Vec<T>,
    later: Option<Box<im::GenericVector<T, RcK>>>,
}

impl<T> Default for Vector<T> {
    fn default() -> Self {
        Vector { first: Vec::new(), later: None }
    }
}

impl<T: Clone> Vector<T> {
    pub fn unit(item: T) -> Self {
        Vector { first: vec![item], later: None }
    }

    pub fn len(&self) -> usize {
        self.first.len() + self.later.as_ref().map_or(0, |later| later.len())
    }

    pub fn push_back(&mut self, item: T) {
        if self.first.len() < SHORT {
            self.first.reserve_exact(1);
            self.first.push(item);
        } else {
            self.later.get_or_insert_default().push_back(item);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.first.iter().chain(self.later.iter().flat_map(|later| later.iter()))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.first.iter_mut().chain(self.later.iter_mut().flat_map(|later| later.iter_mut()))
    }
}

impl<T: Clone> std::ops::Index<usize> for Vector<T> {
    type Output = T;

    fn index(&self, at: usize) -> &T {
        match &self.later {
            Some(later) if at >= SHORT => &later[at - SHORT],
            _ => &self.first[at],
        }
    }
}

impl<T: Clone> std::ops::IndexMut<usize> for Vector<T> {
    fn index_mut(&mut self, at: usize) -> &mut T {
        match &mut self.later {
            Some(later) if at >= SHORT => &mut later[at - SHORT],
            _ => &mut self.first[at],
        }
    }
}

/// A map that is a plain vector while it is small, as those of most components are.
#[derive(Clone)]
pub enum Table<K, V> {
    Few(Vec<(K, V)>),
    Many(Box<Map<K, V>>),
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table::Few(Vec::new())
    }
}

impl<K: Copy + Eq + std::hash::Hash, V: Clone> Table<K, V> {
    const FEW: usize = 16;

    pub fn len(&self) -> usize {
        match self {
            Table::Few(entries) => entries.len(),
            Table::Many(map) => map.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, key: K) -> Option<&V> {
        match self {
            Table::Few(entries) => entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1),
            Table::Many(map) => map.get(&key),
        }
    }

    pub fn contains(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self {
            Table::Few(entries) if let Some(at) = entries.iter().position(|entry| entry.0 == key) => {
                entries[at].1 = value
            }
            Table::Few(entries) if entries.len() < Self::FEW => {
                entries.reserve_exact(1 + entries.len() % 2);
                entries.push((key, value));
            }
            Table::Few(entries) => {
                *self = Table::Many(Box::new(entries.drain(..).chain([(key, value)]).collect()))
            }
            Table::Many(map) => drop(map.insert(key, value)),
        }
    }

    pub fn remove(&mut self, key: K) -> Option<V> {
        match self {
            Table::Few(entries) => {
                entries.iter().position(|entry| entry.0 == key).map(|at| entries.swap_remove(at).1)
            }
            Table::Many(map) => map.remove(&key),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        let (few, many) = match self {
            Table::Few(entries) => (&entries[..], None),
            Table::Many(map) => (&[][..], Some(map)),
        };
        few.iter()
            .map(|(key, value)| (*key, value))
            .chain(many.into_iter().flat_map(|map| map.iter().map(|(key, value)| (*key, value))))
    }

    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.iter().map(|entry| entry.0)
    }
}

/// A sequence that is joined in constant time. Most components of a store have one or two items, for
/// which an `im` vector would be a hundred times larger.
pub struct Rope<T> {
    root: Option<Rc<Strand<T>>>,
    length: usize,
}

/// While no snapshot shares it, a strand takes further items in place, so they are quick to walk.
struct Strand<T> {
    before: Rope<T>,
    items: SmallVec<[T; 2]>,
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
            None => self.extend_with([item].into_iter().collect(), Rope::default()),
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

    fn extend_with(&mut self, items: SmallVec<[T; 2]>, after: Rope<T>) {
        let length = self.length + items.len() + after.length;
        *self = Rope { root: Some(Rc::new(Strand { before: std::mem::take(self), items, after })), length };
    }

    /// The items, oldest first.
    pub fn items(&self) -> Vec<&T> {
        self.newest(self.length)
    }

    /// The last so many items, oldest first.
    pub fn newest(&self, count: usize) -> Vec<&T> {
        let (mut items, mut work) =
            (Vec::with_capacity(count), SmallVec::<[&Rope<T>; 8]>::from_slice(&[self]));
        while let Some(rope) = work.pop().filter(|_| items.len() < count) {
            // A strand has items or a rope after it, never both.
            if let Some(strand) = &rope.root {
                items.extend(strand.items.iter().rev().take(count - items.len()));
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
