//! One-word tagged cells.

use crate::syntax::atom::Atom;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Tag {
    /// Points to a cell; an unbound variable points to itself.
    Reference,
    /// Points to three cells: a variable, its store variable or `[]`, and its suspended goals.
    Attributed,
    /// Points to a header and the arguments after it.
    Structure,
    /// Points to a head and a tail.
    List,
    /// Points to a header and the bytes of a float, a large integer or a string.
    Boxed,
    Atom,
    Int,
    Header,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell(u64);

impl Cell {
    pub const NIL: Cell = Cell::atom(Atom::NIL);
    pub const TRUE: Cell = Cell::atom(Atom::TRUE);
    pub const MAX_INT: i64 = (1 << 60) - 1;

    #[inline(always)]
    pub const fn new(tag: Tag, payload: usize) -> Cell {
        Cell((payload as u64) << 3 | tag as u64)
    }

    pub const fn atom(atom: Atom) -> Cell {
        Cell::new(Tag::Atom, atom.index() as usize)
    }

    pub fn named(name: &str) -> Cell {
        Cell::atom(Atom::new(name))
    }

    /// A size or a position, which always fits a cell.
    #[inline(always)]
    pub const fn count(count: usize) -> Cell {
        Cell::new(Tag::Int, count)
    }

    #[inline(always)]
    pub const fn int(value: i64) -> Option<Cell> {
        if (value << 3) >> 3 == value { Some(Cell((value << 3) as u64 | Tag::Int as u64)) } else { None }
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Reference,
            1 => Tag::Attributed,
            2 => Tag::Structure,
            3 => Tag::List,
            4 => Tag::Boxed,
            5 => Tag::Atom,
            6 => Tag::Int,
            _ => Tag::Header,
        }
    }

    /// The address in a pointer, or the number in a [`Cell::count`].
    #[inline(always)]
    pub const fn payload(self) -> usize {
        (self.0 >> 3) as usize
    }

    #[inline(always)]
    pub const fn is_variable(self) -> bool {
        self.0 & 6 == 0
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & 7 <= Tag::Boxed as u64
    }

    pub fn is_compound(self) -> bool {
        matches!(self.tag(), Tag::Structure | Tag::List)
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        (self.tag() == Tag::Int).then_some(self.0 as i64 >> 3)
    }

    pub fn as_atom(self) -> Option<Atom> {
        (self.tag() == Tag::Atom).then(|| Atom::from_index(self.payload() as u32))
    }

    /// The atom that it is, or that it has as a header.
    pub fn name(self) -> Option<Atom> {
        if self.tag() == Tag::Header { Some(Functor::of_header(self).name()) } else { self.as_atom() }
    }

    /// The sum of two small integers, if it is one.
    #[inline(always)]
    pub fn plus(self, other: Cell) -> Option<Cell> {
        if self.tag() != Tag::Int || other.tag() != Tag::Int {
            return None;
        }
        (self.0 as i64).checked_add((other.0 & !7) as i64).map(|sum| Cell(sum as u64))
    }

    /// The same cell, after the cells it points into were moved up by `offset`.
    #[inline(always)]
    pub const fn moved(self, offset: usize) -> Cell {
        if self.is_pointer() { Cell(self.0 + ((offset as u64) << 3)) } else { self }
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}({})", self.tag(), self.payload())
    }
}

/// A name and an arity, in the form of a structure's header cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Functor(Cell);

impl Functor {
    pub const MAX_ARITY: usize = (1 << 29) - 1;
    pub const LIST: Functor = Functor::new(Atom::DOT, 2);

    pub const fn new(name: Atom, arity: usize) -> Functor {
        Functor(Cell::new(Tag::Header, (name.index() as usize) << 29 | arity))
    }

    pub fn named(name: &str, arity: usize) -> Functor {
        Functor::new(Atom::new(name), arity)
    }

    #[inline(always)]
    pub const fn of_header(header: Cell) -> Functor {
        Functor(header)
    }

    #[inline(always)]
    pub const fn header(self) -> Cell {
        self.0
    }

    pub const fn name(self) -> Atom {
        Atom::from_index((self.0.payload() >> 29) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        self.0.payload() & Functor::MAX_ARITY
    }
}

impl fmt::Display for Functor {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.name(), self.arity())
    }
}
