//! Ground terms as elements of sets, and sets as values.

use super::forms::separated;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number as _};
use crate::bridge::integers::write::integer_term;
use crate::bridge::slips::{Expected, slip, unknown_word};
use crate::constraints::{Declaration, Sort};
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::limits::{self, Limited, deep};
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use crate::values::{Element, Elements};
use crate::values::{Shape, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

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
        if !self.heap.is_ground(term) {
            let shown = self.shown(term, &self.query_names());
            let unknown =
                unknown_word(&self.heap, term).map_or(String::new(), |unknown| format!("; {unknown}"));
            return Err(Fault::instantiation().saying(format!(
                "an element is a variable or a ground term, and {shown} is neither{unknown}"
            )));
        }
        let value = self.value_of(term)?;
        Ok(self.host.values.element(value))
    }

    /// The value of a ground term, in which only braces have a meaning.
    pub fn value_of(&mut self, term: Cell) -> Fallible<Value> {
        if term.is_pointer() && !self.heap.is_smaller(term, self.heap.cells.len()) {
            self.heap.require_acyclic(term)?;
            return Err(Fault::representation("element_size"));
        }
        self.value_of_tree(term)
    }

    fn value_of_tree(&mut self, term: Cell) -> Fallible<Value> {
        let (heap, term) = (&self.heap, self.heap.deref(term));
        let shape = match heap.functor(term) {
            _ if let Some(small) = term.as_int().and_then(Value::small) => return Ok(small),
            Some(functor)
                if matches!(functor.name(), Atom::CURLY | Atom::TILDE)
                    && let Some(set) = self.set_of(term)? =>
            {
                Shape::Set(set.into())
            }
            Some(functor) if term.is_compound() => {
                limits::check_stack("an element")?;
                let parts =
                    self.heap.argument_range(term).map(|at| deep(|| self.value_of_tree(self.heap.cells[at])));
                Shape::Compound(functor.name(), parts.collect::<Fallible<_>>()?)
            }
            Some(functor) => Shape::Atom(functor.name()),
            None => match self.heap.as_number(term) {
                Some(Number::Float(float)) => Shape::Float(float.to_bits()),
                Some(integer) => Shape::Big(integer.to_integer().unwrap_or_default()),
                None => Shape::Text(self.heap.as_string(term).unwrap_or_default().into()),
            },
        };
        Ok(self.host.values.intern(shape))
    }

    /// The members of braces, or of `~` of braces.
    fn set_of(&mut self, term: Cell) -> Fallible<Option<Elements>> {
        let content = match self.heap.parts(term) {
            Some(("{}", [])) if !term.is_compound() => return Ok(Some(Elements::default())),
            Some(("{}", &[content])) => content,
            Some(("~", &[inner])) if matches!(self.heap.parts(inner), Some(("{}", _))) => {
                return Ok(self.set_of(self.heap.deref(inner))?.map(|set| !&set));
            }
            _ => return Ok(None),
        };
        limits::check_stack("an element")?;
        let mut ranges = Vec::new();
        for item in separated(&self.heap, content) {
            if let Some([low, high]) = self.heap.unpack(item, Atom::RANGE) {
                let [low, high] = [low, high].map(|end| match self.evaluate(end)? {
                    Number::Int(small) if Value::small(small).is_some() => Ok(small),
                    _ => Err(Fault::type_error("integer", end)),
                });
                ranges.push(low?..high? + 1);
            } else {
                require_writable(&self.heap, item)?;
                let value = deep(|| self.value_of_tree(item))?;
                let element = self.host.values.element(value);
                ranges.push(element.0..element.0 + 1);
            }
        }
        Ok(Some(Elements::of_ranges(ranges)))
    }

    /// A value as a term. A set has its members in standard order, unless a range is too long to be listed.
    pub fn term_of(&mut self, value: Value) -> Cell {
        self.shared_term_of(value, &mut (self.heap.cells.len(), FxHashMap::default()))
    }

    /// Once a term has grown large, its repeated parts are shared. `built` has the heap's first size, and those parts.
    fn shared_term_of(&mut self, value: Value, built: &mut (usize, FxHashMap<Value, Cell>)) -> Cell {
        const MANY_CELLS: usize = 1 << 16;
        let term = match self.host.values.shape(value).cloned() {
            None => return self.heap.integer(value.as_small().unwrap_or_default()),
            Some(Shape::Atom(name)) => return Cell::atom(name),
            _ if let Some(&known) = built.1.get(&value) => return known,
            Some(Shape::Big(big)) => self.heap.big(big),
            Some(Shape::Float(bits)) => self.heap.float(f64::from_bits(bits)),
            Some(Shape::Text(text)) => self.heap.string(&text),
            Some(Shape::Compound(name, parts)) if parts.is_empty() => self.heap.empty_compound(name),
            Some(Shape::Compound(name, parts)) => {
                let parts: SmallVec<[Cell; 4]> =
                    deep(|| parts.iter().map(|&part| self.shared_term_of(part, built)).collect());
                self.heap.compound(name, &parts)
            }
            Some(Shape::Set(set)) => {
                let finite = if set.is_finite() { (*set).clone() } else { !&*set };
                let as_ranges =
                    finite.size().is_some_and(|size| limits::reserve(size.saturating_mul(64), "").is_err());
                let terms = deep(|| self.sorted_terms(&finite, as_ranges, built));
                let content = self.heap.chain(Atom::COMMA, &terms);
                let braces = self.heap.compound(Atom::CURLY, content.as_slice());
                if set.is_finite() { braces } else { self.heap.compound(Atom::TILDE, &[braces]) }
            }
        };
        built.1.extend((self.heap.cells.len() > built.0 + MANY_CELLS).then_some((value, term)));
        term
    }

    fn sorted_terms(
        &mut self,
        elements: &Elements,
        as_ranges: bool,
        built: &mut (usize, FxHashMap<Value, Cell>),
    ) -> Vec<Cell> {
        let (mut terms, mut ranges) = (Vec::new(), FxHashMap::default());
        for range in elements.ranges() {
            if as_ranges
                && range.start < Element::FIRST_NAME
                && range.end.abs_diff(range.start) >= SHORTEST_RANGE
            {
                let ends = [range.start, range.end - 1].map(|end| self.heap.integer(end));
                terms.push(ends[0]);
                ranges.insert(ends[0], self.heap.compound(Atom::RANGE, &ends));
            } else {
                // Each member starts afresh, or a large set would keep all of them.
                terms.extend(range.map(|element| {
                    built.0 = if built.1.is_empty() { self.heap.cells.len() } else { built.0 };
                    self.shared_term_of(self.host.values.value(Element(element)), built)
                }));
            }
        }
        terms.sort_by(|&left, &right| self.heap.compare(left, right));
        terms.into_iter().map(|term| ranges.get(&term).copied().unwrap_or(term)).collect()
    }

    /// The value of an integer of the store, which may number the values of a function.
    pub fn integer_value_term(&mut self, var: Var, value: &Int) -> Cell {
        let numbering = self.constraints().numbering(var).cloned();
        self.numbered_term(numbering.as_ref(), value)
    }

    /// The value of a function that an integer numbers, or else the integer itself.
    pub fn numbered_term(&mut self, numbering: Option<&Rc<Declaration>>, value: &Int) -> Cell {
        match numbering.zip(value.small()) {
            Some((declaration, code)) => self.element_term(declaration.element_of(code)),
            None => integer_term(&mut self.heap, value),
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
        let is_listed = |range: &std::ops::Range<i64>| !as_ranges || range.start >= Element::FIRST_NAME;
        let count = elements
            .ranges()
            .filter(is_listed)
            .map(|range| range.end.abs_diff(range.start) as usize)
            .fold(0, usize::saturating_add);
        limits::reserve(count.saturating_mul(4 * size_of::<Cell>()), "the value of a set")?;
        Ok(self.sorted_terms(elements, as_ranges, &mut (self.heap.cells.len(), FxHashMap::default())))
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
