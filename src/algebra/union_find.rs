//! Disjoint sets, with path halving. Whoever joins two of them says which root stays.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A table of parents, in which a root is its own.
pub trait UnionFind<K: Copy + Eq> {
    fn parent(&self, key: K) -> K;
    fn set_parent(&mut self, key: K, parent: K);

    #[inline]
    fn root(&mut self, mut key: K) -> K {
        while let parent = self.parent(key)
            && parent != key
        {
            let above = self.parent(parent);
            self.set_parent(key, above);
            key = above;
        }
        key
    }
}

impl UnionFind<usize> for Vec<usize> {
    #[inline]
    fn parent(&self, key: usize) -> usize {
        self[key]
    }

    #[inline]
    fn set_parent(&mut self, key: usize, parent: usize) {
        self[key] = parent;
    }
}

/// A key without an entry is a root.
impl<K: Copy + Eq + Hash> UnionFind<K> for FxHashMap<K, K> {
    fn parent(&self, key: K) -> K {
        self.get(&key).copied().unwrap_or(key)
    }

    fn set_parent(&mut self, key: K, parent: K) {
        self.insert(key, parent);
    }
}
