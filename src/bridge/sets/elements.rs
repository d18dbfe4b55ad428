//! Ground terms as elements of sets, and sets as values.

use crate::bridge::slips::{Expected, slip, unknown_word};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::limits::{self, Limited};
use crate::sets::elements::{Element, Elements};
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;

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
        let names = &mut self.host.elements;
        Ok(*names.elements.entry(self.heap.store(term).0.into()).or_insert_with_key(|cells| {
            names.terms.push(cells.clone());
            Element(Element::FIRST_NAME + names.terms.len() as i64 - 1)
        }))
    }

    pub fn element_term(&mut self, element: Element) -> Cell {
        Cell::int(element.0).unwrap_or_else(|| {
            self.heap.load(&self.host.elements.terms[(element.0 - Element::FIRST_NAME) as usize])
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
