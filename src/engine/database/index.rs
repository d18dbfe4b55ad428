//! A predicate's clauses, with hash indexes built on demand for any of the first arguments.

use super::clause::{Clause, Key};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use std::collections::HashMap;
use std::collections::VecDeque;
use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;

/// How many leading arguments take part in selecting clauses.
pub const KEYED_ARGUMENTS: usize = 8;
/// So few clauses are quicker to scan than to look up.
pub const FEW: usize = 8;

type Sequence = VecDeque<Rc<Clause>>;

/// Most keys have one clause, which should not cost an allocation.
enum Bucket {
    One(Rc<Clause>),
    #[allow(clippy::box_collection)] // The box keeps the common variant at two words.
    Many(Box<Sequence>),
}

/// Keeps runs of integers, and of atoms that were made together, side by side in a table. Facts are often asked for in
/// that order, and a table that has outgrown the processor's cache is then still read by whole lines.
#[derive(Default)]
struct NeighbourHasher(u64);

impl Hasher for NeighbourHasher {
    fn write(&mut self, _: &[u8]) {
        unreachable!("a key is one word")
    }

    fn write_u64(&mut self, cell: u64) {
        const RUN: u64 = 64;
        // The table finds the place by the low bits, and tells keys apart by the seven highest.
        let mixed = |word: u64| word.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let place = (mixed((cell >> 3) / RUN + (cell << 61 >> 8)) >> 28) + (cell >> 3) % RUN;
        self.0 = mixed(cell) >> 57 << 57 | place;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Default)]
struct Index {
    buckets: HashMap<Key, Bucket, BuildHasherDefault<NeighbourHasher>>,
    /// Clauses with a variable in this argument.
    open: Sequence,
}

/// Where a search for matching clauses goes on. It survives any change to the clauses.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub generation: u64,
    /// The least rank still to be tried.
    rank: i64,
    /// Where that rank probably is.
    position: u32,
    indexed_argument: Option<u8>,
}

#[derive(Default)]
pub struct Clauses {
    all: Sequence,
    indexes: Vec<Option<Index>>,
    /// Erased clauses that are still listed.
    erased: usize,
    /// The lowest and the highest rank ever given.
    ranks: (i64, i64),
    /// For each generation that cursors see, where on the choice stack the oldest of them was put. The last may be gone.
    pub cursors: Vec<(usize, u64)>,
    /// The erased clauses that the last sweep had to leave for those.
    spared: usize,
}

fn insert(sequence: &mut Sequence, clause: Rc<Clause>) {
    if sequence.front().is_some_and(|first| clause.rank < first.rank) {
        sequence.push_front(clause);
    } else {
        sequence.push_back(clause);
    }
}

/// Drops the clauses at both ends that are no longer needed, and counts them.
fn trim(sequence: &mut Sequence, is_dead: &impl Fn(&Clause) -> bool) -> usize {
    let before = sequence.len();
    while sequence.pop_front_if(|clause| is_dead(clause)).is_some() {}
    while sequence.pop_back_if(|clause| is_dead(clause)).is_some() {}
    before - sequence.len()
}

impl Index {
    fn insert(&mut self, key: Key, clause: Rc<Clause>) {
        if key == Key::ANY {
            return insert(&mut self.open, clause);
        }
        match self.buckets.get_mut(&key) {
            None => drop(self.buckets.insert(key, Bucket::One(clause))),
            Some(Bucket::Many(sequence)) => insert(sequence, clause),
            Some(bucket @ Bucket::One(_)) => {
                let mut sequence = Sequence::from([clause]);
                if let Bucket::One(other) = bucket {
                    insert(&mut sequence, other.clone());
                }
                *bucket = Bucket::Many(Box::new(sequence));
            }
        }
    }

    fn candidates(&self, key: Key) -> usize {
        self.open.len()
            + match self.buckets.get(&key) {
                None => 0,
                Some(Bucket::One(_)) => 1,
                Some(Bucket::Many(sequence)) => sequence.len(),
            }
    }

    fn of(all: &Sequence, argument: usize) -> Index {
        let mut index = Index::default();
        all.iter().for_each(|clause| index.insert(clause.key(argument), clause.clone()));
        index
    }

    /// Drops such clauses from the ends of a key's bucket.
    fn trim(&mut self, key: Key, is_dead: &impl Fn(&Clause) -> bool) {
        trim(&mut self.open, is_dead);
        let is_empty = match self.buckets.get_mut(&key) {
            None => false,
            Some(Bucket::One(clause)) => is_dead(clause),
            Some(Bucket::Many(sequence)) => trim(sequence, is_dead) > 0 && sequence.is_empty(),
        };
        if is_empty {
            self.buckets.remove(&key);
        }
    }
}

/// The keys of a call's arguments.
pub struct Keys([Key; KEYED_ARGUMENTS], usize);

impl Keys {
    #[inline(always)]
    pub fn of(arguments: &[Cell], heap: &Heap) -> Keys {
        let mut keys = [Key::ANY; KEYED_ARGUMENTS];
        let mut bound = 0;
        for (index, (key, &argument)) in keys.iter_mut().zip(arguments).enumerate() {
            *key = Key::of_argument(argument, heap);
            if *key != Key::ANY {
                bound = index + 1;
            }
        }
        Keys(keys, bound)
    }

    #[inline(always)]
    fn admit(&self, clause: &Clause) -> bool {
        self.0[..self.1]
            .iter()
            .enumerate()
            .all(|(index, &key)| key == Key::ANY || key.admits(clause.key(index)))
    }
}

impl Clauses {
    pub fn next_rank(&mut self, at_front: bool) -> i64 {
        let rank = if at_front { &mut self.ranks.0 } else { &mut self.ranks.1 };
        *rank += if at_front { -1 } else { 1 };
        *rank
    }

    pub fn add(&mut self, clause: Rc<Clause>) {
        for (argument, index) in self.indexes.iter_mut().enumerate() {
            if let Some(index) = index {
                index.insert(clause.key(argument), clause.clone());
            }
        }
        insert(&mut self.all, clause);
    }

    pub fn note_erased(&mut self) {
        self.erased += 1;
    }

    pub fn has_erased(&self) -> bool {
        self.erased > 0
    }

    /// Forgets erased clauses where that is cheap, unless cursors between these generations may see them.
    pub fn purge(&mut self, watched: Option<[u64; 2]>) {
        let is_dead = |clause: &Clause| {
            clause.is_erased()
                && watched.is_none_or(|[oldest, newest]| clause.born > newest || clause.died.get() <= oldest)
        };
        while let Some(clause) =
            self.all.pop_front_if(|own| is_dead(own)).or_else(|| self.all.pop_back_if(|own| is_dead(own)))
        {
            self.erased -= 1;
            for (argument, index) in self.indexes.iter_mut().enumerate() {
                index.iter_mut().for_each(|index| index.trim(clause.key(argument), &is_dead));
            }
        }
        self.spared = if watched.is_some() { self.spared.min(self.erased) } else { 0 };
        let (new, before) = (self.erased - self.spared, self.all.len());
        if new > FEW.min(before / 2)
            && new * 2 > before - self.spared
            && (watched.is_none() || new > self.spared)
        {
            self.all.retain(|clause| !is_dead(clause));
            self.erased -= before - self.all.len();
            self.spared = self.erased;
            // A cursor needs the index that it started on.
            for (argument, index) in self.indexes.iter_mut().enumerate().filter(|_| self.all.len() < before) {
                *index = index.take().and(watched).map(|_| Index::of(&self.all, argument));
            }
        }
    }

    /// Erased ones too, which running goals may still see.
    pub fn listed(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.all.iter()
    }

    pub fn len(&self) -> usize {
        self.all.len() - self.erased
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.all.iter().filter(|clause| !clause.is_erased())
    }

    /// Starts a search, on the first index that leaves few candidates, or else on the best.
    #[inline]
    pub fn start(&mut self, keys: &Keys, generation: u64, may_trim: bool) -> Cursor {
        let indexed_argument = if self.all.len() > FEW { self.choose_index(keys, may_trim) } else { None };
        Cursor { generation, rank: i64::MIN, position: 0, indexed_argument }
    }

    fn choose_index(&mut self, keys: &Keys, may_trim: bool) -> Option<u8> {
        let mut best = (self.all.len(), None);
        for (argument, &key) in keys.0.iter().enumerate().filter(|(_, key)| **key != Key::ANY) {
            if self.indexes.len() <= argument {
                self.indexes.resize_with(argument + 1, || None);
            }
            let index = self.indexes[argument].get_or_insert_with(|| Index::of(&self.all, argument));
            if may_trim {
                index.trim(key, &Clause::is_erased);
            }
            best = best.min((index.candidates(key), Some(argument as u8)));
            if best.0 <= FEW {
                break;
            }
        }
        best.1
    }

    /// The next clause that might match, and a cursor on the one after it, if there is one.
    #[inline]
    pub fn next(&self, keys: &Keys, mut cursor: Cursor) -> Option<(&Rc<Clause>, Option<Cursor>)> {
        let first = self.seek(keys, &mut cursor)?;
        cursor.rank += 1;
        cursor.position += 1;
        Some((first, self.seek(keys, &mut cursor).map(|_| cursor)))
    }

    /// Moves the cursor to the next clause that might match.
    #[inline(always)]
    fn seek(&self, keys: &Keys, cursor: &mut Cursor) -> Option<&Rc<Clause>> {
        let Some(argument) = cursor.indexed_argument.map(usize::from) else {
            return scan(&self.all, keys, cursor);
        };
        let index = self.indexes[argument].as_ref()?;
        let (rank, generation) = (cursor.rank, cursor.generation);
        let open = scan(&index.open, keys, &mut cursor.clone());
        let keyed = match index.buckets.get(&keys.0[argument]) {
            None => None,
            Some(Bucket::One(only)) => {
                Some(only).filter(|c| c.rank >= rank && c.is_visible(generation) && keys.admit(c))
            }
            Some(Bucket::Many(sequence)) => scan(sequence, keys, cursor),
        };
        let first = [open, keyed].into_iter().flatten().min_by_key(|clause| clause.rank)?;
        cursor.rank = first.rank;
        Some(first)
    }
}

#[inline(always)]
fn scan<'a>(sequence: &'a Sequence, keys: &Keys, cursor: &mut Cursor) -> Option<&'a Rc<Clause>> {
    let mut position = cursor.position as usize;
    if position > 0 && sequence.get(position - 1).is_none_or(|previous| previous.rank >= cursor.rank)
        || sequence.get(position).is_some_and(|clause| clause.rank < cursor.rank)
    {
        position = sequence.partition_point(|clause| clause.rank < cursor.rank);
    }
    loop {
        let clause = sequence.get(position)?;
        if clause.is_visible(cursor.generation) && keys.admit(clause) {
            (cursor.rank, cursor.position) = (clause.rank, position as u32);
            return Some(clause);
        }
        position += 1;
    }
}
