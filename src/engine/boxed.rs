//! Floats, large integers and strings. Their bytes are packed seven to a small-integer cell, so the
//! heap holds nothing but tagged cells, and copying, unifying and collecting need no special case.

use super::cell::{Cell, Functor, Tag};
use super::heap::Heap;
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use dashu_int::IBig;
use smallvec::SmallVec;

/// The names in the headers of the three kinds of box.
const FLOAT: Atom = Atom::FLOAT;
const INTEGER: Atom = Atom::INTEGER;
const STRING: Atom = Atom::ATOMIC;

const BYTES_PER_CELL: usize = 7;

impl Heap {
    fn boxed(&mut self, kind: Atom, bytes: &[u8]) -> Cell {
        let start = self.cells.len();
        self.cells.push(Functor::new(kind, bytes.len().div_ceil(BYTES_PER_CELL)).header());
        self.cells.extend(bytes.chunks(BYTES_PER_CELL).map(|chunk| {
            let packed = chunk.iter().rev().fold(0, |packed, &byte| packed << 8 | usize::from(byte));
            Cell::count(packed << 3 | chunk.len())
        }));
        Cell::new(Tag::Boxed, start)
    }

    /// The header and the content of a box.
    pub(super) fn box_cells(&self, term: Cell) -> &[Cell] {
        let start = term.payload();
        &self.cells[start..=start + Functor::of_header(self.cells[start]).arity()]
    }

    fn box_kind(&self, term: Cell) -> Option<Atom> {
        (term.tag() == Tag::Boxed).then(|| Functor::of_header(self.cells[term.payload()]).name())
    }

    fn box_bytes(&self, term: Cell) -> SmallVec<[u8; 16]> {
        let mut bytes = SmallVec::new();
        for cell in &self.box_cells(term)[1..] {
            bytes.extend_from_slice(&(cell.payload() >> 3).to_le_bytes()[..cell.payload() & 7]);
        }
        bytes
    }

    /// The same cells as its bytes would make.
    pub fn float(&mut self, value: f64) -> Cell {
        let (start, bits) = (self.cells.len(), value.to_bits() as usize);
        self.cells.extend([
            Functor::new(FLOAT, 2).header(),
            Cell::count(bits << 8 >> 5 | BYTES_PER_CELL),
            Cell::count(bits >> 56 << 3 | 1),
        ]);
        Cell::new(Tag::Boxed, start)
    }

    pub fn as_float(&self, term: Cell) -> Option<f64> {
        let part = |index: usize| (self.cells[term.payload() + index].payload() >> 3) as u64;
        self.is_float(term).then(|| f64::from_bits(part(1) | part(2) << 56))
    }

    pub fn integer(&mut self, value: i64) -> Cell {
        Cell::int(value).unwrap_or_else(|| self.boxed(INTEGER, &value.to_le_bytes()))
    }

    pub fn number(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(small) => self.integer(*small),
            Number::Big(big) => self.boxed(INTEGER, &big.to_le_bytes()),
            Number::Float(float) => self.float(*float),
        }
    }

    pub fn big(&mut self, integer: impl Into<IBig>) -> Cell {
        self.number(&integer.into().into())
    }

    pub fn string(&mut self, text: &str) -> Cell {
        self.boxed(STRING, text.as_bytes())
    }

    pub fn as_number(&self, term: Cell) -> Option<Number> {
        if let Some(small) = term.as_int() {
            return Some(Number::Int(small));
        }
        if let Some(float) = self.as_float(term) {
            return Some(Number::Float(float));
        }
        self.box_kind(term).filter(|&kind| kind == INTEGER)?;
        let bytes = self.box_bytes(term);
        Some(match bytes[..].try_into() {
            Ok(word) => Number::Int(i64::from_le_bytes(word)),
            Err(_) => IBig::from_le_bytes(&bytes).into(),
        })
    }

    pub fn as_string(&self, term: Cell) -> Option<String> {
        self.is_string(term).then(|| String::from_utf8_lossy(&self.box_bytes(term)).into_owned())
    }

    pub fn is_string(&self, term: Cell) -> bool {
        self.box_kind(term) == Some(STRING)
    }

    pub fn is_float(&self, term: Cell) -> bool {
        self.box_kind(term) == Some(FLOAT)
    }

    pub fn is_integer(&self, term: Cell) -> bool {
        term.tag() == Tag::Int || self.box_kind(term) == Some(INTEGER)
    }

    pub fn is_number(&self, term: Cell) -> bool {
        self.is_integer(term) || self.is_float(term)
    }
}
