//! Atoms and strings by the places of their characters, in a time that does not grow with the text.

use super::cell::Cell;
use super::heap::Heap;
use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

pub enum Indexed<'a> {
    /// A name, and unless it is ASCII, where each character starts and where it ends.
    Atom(&'static str, Option<Rc<[usize]>>),
    String(&'a Heap, Cell),
}

impl Indexed<'_> {
    pub fn of(heap: &Heap, term: Cell) -> Option<Indexed<'_>> {
        match term.as_atom() {
            Some(atom) => Some(Indexed::Atom(atom.name(), atom.boundaries())),
            None => heap.is_string(term).then_some(Indexed::String(heap, term)),
        }
    }

    pub fn length(&self) -> usize {
        match self {
            Indexed::Atom(name, boundaries) => boundaries.as_ref().map_or(name.len(), |own| own.len() - 1),
            Indexed::String(heap, term) => heap.string_length(*term),
        }
    }

    pub fn part(&self, places: Range<usize>) -> Cow<'static, str> {
        match self {
            Indexed::Atom(name, None) => name[places].into(),
            Indexed::Atom(name, Some(boundaries)) => {
                name[boundaries[places.start]..boundaries[places.end]].into()
            }
            Indexed::String(heap, term) => heap.string_part(*term, places).into(),
        }
    }
}
