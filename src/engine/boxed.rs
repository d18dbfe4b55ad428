//! Floats, large integers and strings. Their bytes are packed seven to a small-integer cell, so the
//! heap holds nothing but tagged cells, and copying, unifying and collecting need no special case.

use super::cell::{Cell, Functor, Tag};
use super::heap::Heap;
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use dashu_int::IBig;
use smallvec::SmallVec;
use std::ops::Range;

/// The names in the headers of the kinds of box.
const FLOAT: Atom = Atom::FLOAT;
const INTEGER: Atom = Atom::INTEGER;
const STRING: Atom = Atom::ATOMIC;

/// A long string that is not ASCII has two characters in a cell, each one more than its code, so that any is found at once.
const WIDE_STRING: Atom = Atom::COMPOUND;

const BYTES_PER_CELL: usize = 7;
const LONG: usize = 128;
const CHARACTER_BITS: usize = 24;

impl Heap {
    fn boxed(&mut self, kind: Atom, bytes: &[u8]) -> Cell {
        let start = self.cells.len();
        self.cells.push(Functor::new(kind, bytes.len().div_ceil(BYTES_PER_CELL)).header());
        self.cells.extend(bytes.chunks(BYTES_PER_CELL).map(|chunk| {
            let packed = match *chunk {
                [a, b, c, d, e, f, g] => usize::from_le_bytes([a, b, c, d, e, f, g, 0]),
                _ => chunk.iter().rev().fold(0, |packed, &byte| packed << 8 | usize::from(byte)),
            };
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
        if text.len() < LONG || text.is_ascii() {
            return self.boxed(STRING, text.as_bytes());
        }
        let (start, mut codes) = (self.cells.len(), text.chars().map(|character| character as usize + 1));
        self.cells.push(Functor::new(WIDE_STRING, text.chars().count().div_ceil(2)).header());
        self.cells.extend(std::iter::from_fn(|| {
            Some(Cell::count(codes.next()? | codes.next().unwrap_or(0) << CHARACTER_BITS))
        }));
        Cell::new(Tag::Boxed, start)
    }

    /// The number of a string's characters.
    pub fn string_length(&self, term: Cell) -> usize {
        let cells = &self.box_cells(term)[1..];
        let (full, last) = (cells.len().saturating_sub(1), cells.last().map_or(0, |own| own.payload()));
        match full * BYTES_PER_CELL + (last & 7) {
            _ if self.box_kind(term) == Some(WIDE_STRING) => {
                2 * full + 1 + usize::from(last >> CHARACTER_BITS > 0)
            }
            bytes if bytes >= LONG => bytes,
            _ => self.box_bytes(term).iter().filter(|&&byte| byte >> 6 != 0b10).count(),
        }
    }

    pub fn string_part(&self, term: Cell, places: Range<usize>) -> String {
        let cells = &self.box_cells(term)[1..];
        if self.box_kind(term) == Some(WIDE_STRING) {
            let code = |at: usize| {
                (cells[at / 2].payload() >> (at % 2 * CHARACTER_BITS) & ((1 << CHARACTER_BITS) - 1)) - 1
            };
            places.filter_map(|at| char::from_u32(code(at) as u32)).collect()
        } else if cells.len() > LONG.div_ceil(BYTES_PER_CELL) {
            places
                .map(|at| {
                    char::from((cells[at / BYTES_PER_CELL].payload() >> (3 + at % BYTES_PER_CELL * 8)) as u8)
                })
                .collect()
        } else {
            String::from_utf8_lossy(&self.box_bytes(term))
                .chars()
                .take(places.end)
                .skip(places.start)
                .collect()
        }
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
        match self.box_kind(term)? {
            STRING => {
                let cells = &self.box_cells(term)[1..];
                let mut bytes = Vec::with_capacity(cells.len() * BYTES_PER_CELL + 1);
                for cell in cells {
                    let length = bytes.len() + (cell.payload() & 7);
                    bytes.extend_from_slice(&(cell.payload() >> 3).to_le_bytes());
                    bytes.truncate(length);
                }
                String::from_utf8(bytes).ok()
            }
            WIDE_STRING => Some(self.string_part(term, 0..self.string_length(term))),
            _ => None,
        }
    }

    pub fn is_string(&self, term: Cell) -> bool {
        matches!(self.box_kind(term), Some(STRING | WIDE_STRING))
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
