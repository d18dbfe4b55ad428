//! A stored clause, and the keys that tell which calls it might match.

use crate::engine::cell::{Cell, Functor, Tag};
use crate::engine::code::Address;
use crate::engine::heap::Heap;
use crate::engine::record::Stored;
use crate::engine::trusted::Trusted;
use crate::syntax::atom::Atom;
use std::cell::Cell as Shared;
use std::num::NonZeroU32;

/// Where a clause was written.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Origin {
    pub file: Atom,
    pub line: NonZeroU32,
}

/// What the root of a term looks like. Terms with different keys do not unify.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Key(Cell);

impl Key {
    /// The key of a variable.
    pub const ANY: Key = Key(Cell::new(Tag::Reference, 0));

    /// The key of a dereferenced term among these cells.
    #[inline(always)]
    pub fn of(term: Cell, cells: &[Cell]) -> Key {
        if term.tag() == Tag::List {
            Key::LIST
        } else if !term.is_pointer() {
            Key(term)
        } else if term.is_variable() {
            Key::ANY
        } else if term.tag() == Tag::Structure {
            Key(cells[term.payload()])
        } else {
            Key::of_box(&cells[term.payload()..])
        }
    }

    pub const LIST: Key = Key(Functor::LIST.header());

    pub fn cell(self) -> Cell {
        self.0
    }

    /// Where a hash table first looks for it.
    #[inline(always)]
    pub fn hash_code(self) -> usize {
        self.0.payload().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44
    }

    #[cold]
    fn of_box(cells: &[Cell]) -> Key {
        let content = &cells[..=Functor::of_header(cells[0]).arity()];
        Key(Cell::new(
            Tag::Boxed,
            std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, content) as usize,
        ))
    }

    #[inline(always)]
    pub fn of_argument(argument: Cell, heap: &Heap) -> Key {
        let term = heap.deref(argument);
        if term.tag() == Tag::Structure {
            Key(*heap.cells.at(term.payload()))
        } else {
            Key::of(term, &heap.cells)
        }
    }

    #[inline(always)]
    pub fn admits(self, other: Key) -> bool {
        self == other || self == Key::ANY || other == Key::ANY
    }
}

pub struct Clause {
    /// The head of a fact, or `Head :- Body`.
    pub term: Stored,
    /// Where in `term` the head's arguments start.
    arguments: u32,
    pub is_fact: bool,
    /// Orders the clauses of a predicate.
    pub rank: i64,
    pub born: u64,
    pub died: Shared<u64>,
    /// Its code once it has been called; until then [`Address::FAIL`].
    pub code: Shared<Address>,
    pub origin: Option<Origin>,
}

impl Clause {
    pub fn new(term: Stored, is_fact: bool, rank: i64, born: u64, origin: Option<Origin>) -> Clause {
        let head = if is_fact { term.0[0] } else { term.0[term.0[0].payload() + 1] };
        let arguments = if head.is_pointer() {
            head.payload() as u32 + u32::from(head.tag() == Tag::Structure)
        } else {
            0
        };
        Clause {
            term,
            arguments,
            is_fact,
            rank,
            born,
            died: u64::MAX.into(),
            code: Address::FAIL.into(),
            origin,
        }
    }

    #[inline(always)]
    pub fn argument(&self, index: usize) -> Cell {
        self.term.0[self.arguments as usize + index]
    }

    #[inline(always)]
    pub fn key(&self, index: usize) -> Key {
        Key::of(self.argument(index), &self.term.0)
    }

    #[inline(always)]
    pub fn is_visible(&self, generation: u64) -> bool {
        self.born <= generation && generation < self.died.get()
    }

    pub fn is_erased(&self) -> bool {
        self.died.get() != u64::MAX
    }

    /// Puts a copy of the head and the body on the heap.
    #[inline]
    pub fn load(&self, heap: &mut Heap) -> (Cell, Cell) {
        let term = heap.load(&self.term.0);
        if self.is_fact {
            (term, Cell::TRUE)
        } else {
            (heap.cells[term.payload() + 1], heap.cells[term.payload() + 2])
        }
    }
}
