//! Ground terms as elements of sets, and sets as values.

use crate::bridge::slips::{Expected, slip, unknown_word};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::limits::{self, Limited, deep};
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use crate::values::{Element, Elements};
use crate::values::{Shape, ValueId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A run of at least this many integers is shown as a range.
const SHORTEST_RANGE: u64 = 4;

/// Refuses a term that would read as something else between the braces of a set's value.
pub fn require_writable(heap: &Heap, term: Cell) -> Fallible<()> {
    let hint = match heap.parts(term) {
        Some((",", [_, _])) => "between braces a comma separates elements; write a pair as 1-2",
        _ if heap.unpack::<2>(term, Atom::RANGE).is_some() || slip(heap, term, Expected::Item).is_some() => {
            "between braces a range stands for its integers; write a pair as 1-2"
        }
        _ => return Ok(()),
    };
    Err(Fault::type_error("set_element", term).saying(hint))
}

impl Machine {
    pub fn element_of(&mut self, term: Cell) -> Fallible<Element> {
        require_writable(&self.heap, term)?;
        if let Some(small) = term.as_int() {
            return Ok(Element(small));
        } else if !self.heap.is_ground(term) {
            let shown = self.shown(term, &self.query_names());
            let unknown =
                unknown_word(&self.heap, term).map_or(String::new(), |unknown| format!("; {unknown}"));
            return Err(Fault::instantiation().saying(format!(
                "an element is a variable or a ground term, and {shown} is neither{unknown}"
            )));
        } else if !self.heap.is_smaller(term, self.heap.cells.len()) {
            self.heap.require_acyclic(term)?;
            return Err(Fault::representation("element_size"));
        }
        let value = self.value_of(term)?;
        Ok(self.host.values.element(value))
    }

    /// The value of a ground term that has no cycle.
    fn value_of(&mut self, term: Cell) -> Limited<ValueId> {
        let (heap, term) = (&self.heap, self.heap.deref(term));
        let shape = match (heap.functor(term), heap.as_number(term)) {
            _ if let Some(small) = term.as_int() => Shape::Small(small),
            (Some(functor), _) if term.is_compound() => {
                limits::check_stack("an element")?;
                let parts = heap.arguments(term).to_vec().into_iter();
                Shape::Compound(
                    functor.name(),
                    deep(|| parts.map(|part| self.value_of(part)).collect::<Limited<_>>())?,
                )
            }
            (Some(functor), _) => Shape::Atom(functor.name()),
            (_, Some(Number::Float(float))) => Shape::Float(float.to_bits()),
            (_, Some(integer)) => Shape::Big(integer.to_integer().unwrap_or_default()),
            (None, None) => Shape::Text(heap.as_string(term).unwrap_or_default().into()),
        };
        Ok(self.host.values.intern(shape))
    }

    fn term_of(&mut self, value: ValueId) -> Cell {
        match self.host.values.shape(value).clone() {
            Shape::Small(small) => self.heap.integer(small),
            Shape::Big(big) => self.heap.big(big),
            Shape::Float(bits) => self.heap.float(f64::from_bits(bits)),
            Shape::Atom(name) => Cell::atom(name),
            Shape::Text(text) => self.heap.string(&text),
            Shape::Compound(name, parts) if parts.is_empty() => self.heap.empty_compound(name),
            Shape::Compound(name, parts) => {
                let parts: SmallVec<[Cell; 4]> =
                    deep(|| parts.iter().map(|&part| self.term_of(part)).collect());
                self.heap.compound(name, &parts)
            }
        }
    }

    pub fn element_term(&mut self, element: Element) -> Cell {
        Cell::int(element.0).unwrap_or_else(|| {
            let value = self.host.values.value(element);
            self.term_of(value)
        })
    }

    /// The elements of a finite set in standard order, perhaps with long runs of integers as ranges.
    pub fn element_terms(&mut self, elements: &Elements, as_ranges: bool) -> Limited<Vec<Cell>> {
        let (mut terms, mut ranges) = (Vec::new(), FxHashMap::default());
        for range in elements.ranges() {
            let length = range.end.abs_diff(range.start);
            if as_ranges && range.start < Element::FIRST_NAME && length >= SHORTEST_RANGE {
                let ends = [range.start, range.end - 1].map(|end| self.heap.integer(end));
                terms.push(ends[0]);
                ranges.insert(ends[0], self.heap.compound(Atom::RANGE, &ends));
            } else {
                limits::reserve(
                    (terms.len() + length as usize).saturating_mul(4 * size_of::<Cell>()),
                    "the value of a set",
                )?;
                terms.extend(range.map(|element| self.element_term(Element(element))));
            }
        }
        terms.sort_by(|&left, &right| self.heap.compare(left, right));
        Ok(terms.into_iter().map(|term| ranges.get(&term).copied().unwrap_or(term)).collect())
    }

    /// `{}`, `{E1,…,En}`, or `~` of one of these.
    pub fn set_term(&mut self, elements: &Elements, as_ranges: bool) -> Limited<Cell> {
        if elements.size().is_none() {
            let complement = self.set_term(&!elements, as_ranges)?;
            return Ok(self.heap.compound(Atom::TILDE, &[complement]));
        }
        let terms = self.element_terms(elements, as_ranges)?;
        let content = self.heap.chain(Atom::COMMA, &terms);
        Ok(self.heap.compound(Atom::CURLY, content.as_slice()))
    }

    /// What a variable of this sort is bound to, when these are its elements.
    pub fn value_term(&mut self, elements: &Elements, sort: Sort) -> Limited<Cell> {
        if sort == Sort::Element {
            Ok(self.element_term(elements.sample()))
        } else {
            self.set_term(elements, false)
        }
    }
}
