//! Ground data, which becomes a value at once however large it is.

use super::Parser;
use super::scopes::{Meaning, Term};
use crate::bridge::sets::elements::require_writable;
use crate::bridge::sets::forms::{between_commas, binders_of, comprehension, is_application, is_goal};
use crate::engine::cell::Cell;
use crate::engine::library;
use crate::language::error::Checked;
use crate::language::words;
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use crate::values::{Elements, Shape, Value};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub struct Datum {
    pub value: Value,
    /// It is written with a pair of integers, which its place may make a difference.
    pub has_integer_pair: bool,
    /// The same for a pair of sets.
    pub has_set_pair: bool,
}

impl Datum {
    fn of(value: Value, parts: &[Datum]) -> Datum {
        Datum {
            value,
            has_integer_pair: parts.iter().any(|part| part.has_integer_pair),
            has_set_pair: parts.iter().any(|part| part.has_set_pair),
        }
    }
}

/// A term with more parts is remembered, since it may be shared.
const FEW_PARTS: usize = 32;

impl Parser<'_> {
    /// The value of a term that has no unknown, no definition and no operator but `-`.
    pub(super) fn datum(&mut self, term: Term) -> Checked<Option<Datum>> {
        let whole = match self.meaning(term)? {
            Meaning::Value(value) | Meaning::Item(value, _) => return Ok(Some(Datum::of(value, &[]))),
            Meaning::Local(..) | Meaning::Variable(_) => return Ok(None),
            Meaning::Plain(whole) => whole,
        };
        if let Some(small) = whole.cell.as_int().and_then(Value::small) {
            return Ok(Some(Datum::of(small, &[])));
        } else if self.element_atoms.contains_key(&whole.cell) || self.has_definitions(whole) {
            return Ok(None);
        } else if !whole.cell.is_compound() {
            let value = self.machine.value_of(whole.cell);
            return self.lift(value).map(|value| Some(Datum::of(value, &[])));
        } else if let Some(&known) = self.values.get(&whole.cell) {
            return Ok(Some(known));
        }
        self.pulse.check()?;
        limits::check_stack("an element")?;
        let (hits, is_large) = (self.scopes.hits, !self.machine.heap.is_smaller(whole.cell, FEW_PARTS));
        let datum = deep(|| self.compound_datum(whole))?;
        self.values
            .extend(datum.filter(|_| is_large && hits == self.scopes.hits).map(|datum| (whole.cell, datum)));
        Ok(datum)
    }

    fn compound_datum(&mut self, whole: Term) -> Checked<Option<Datum>> {
        let heap = &self.machine.heap;
        let (name, arguments) =
            (heap.functor(whole.cell).map_or(Atom::NIL, |own| own.name()), heap.arguments(whole.cell));
        let is_pair = name == Atom::MINUS && arguments.len() == 2;
        if name == Atom::CURLY && arguments.len() == 1 {
            let Some((elements, parts)) = self.known_set(whole)? else { return Ok(None) };
            let value = self.machine.host.values.intern(Shape::Set(elements.into()));
            return Ok(Some(Datum { value, has_set_pair: false, ..parts }));
        } else if heap.is_list(whole.cell) && heap.skip_list(whole.cell).1 == Cell::NIL {
            let Some((values, parts)) = self.known_list(whole)? else { return Ok(None) };
            return Ok(Some(Datum { value: self.machine.host.values.list(&values), ..parts }));
        } else if !is_pair
            && (words::meanings(name.name(), arguments.len()).is_operator() || self.is_form(whole))
        {
            return Ok(None);
        }
        let mut parts = SmallVec::<[Datum; 2]>::new();
        for at in self.machine.heap.argument_range(whole.cell) {
            let Some(part) = self.datum(whole.with(self.machine.heap.cells[at]))? else { return Ok(None) };
            parts.push(part);
        }
        let values = &mut self.machine.host.values;
        let mut datum = Datum::of(
            values.intern(Shape::Compound(name, parts.iter().map(|part| part.value).collect())),
            &parts,
        );
        datum.has_integer_pair |= is_pair && parts.iter().all(|part| part.value.as_small().is_some());
        datum.has_set_pair |= is_pair && parts.iter().all(|part| values.as_set(part.value).is_some());
        Ok(Some(datum))
    }

    /// Whether a term is an application, or has binders. A ground one such as `count(f(a), b)` is data, though.
    pub(super) fn is_form(&mut self, term: Term) -> bool {
        let heap = &self.machine.heap;
        let is_formula = |binders| !is_goal(heap, binders);
        let has_binders =
            |binders| heap.parts(binders).is_some() && is_formula(binders) || !heap.is_ground(binders);
        match heap.parts(term.cell) {
            Some(("@", &[function, _])) => {
                is_application(heap, term.cell) || self.has_definitions(term.with(heap.deref(function)))
            }
            Some(("all" | "some", _)) => false,
            _ => binders_of(heap, term.cell).is_some_and(has_binders),
        }
    }

    pub(super) fn comprehension(&self, term: Term) -> Option<[Cell; 2]> {
        let (machine, module) = (&*self.machine, || self.module_of(term));
        let is_predicate = |goal| {
            let functor = machine.heap.functor(machine.heap.deref(goal));
            functor
                .is_some_and(|own| machine.database.visible(module(), own).is_some() || library::exports(own))
        };
        comprehension(&machine.heap, term.cell, is_predicate)
    }

    /// The members of braces that have only data and ranges of integers, and what they are written with.
    pub(super) fn known_set(&mut self, braces: Term) -> Checked<Option<(Elements, Datum)>> {
        if self.comprehension(braces).is_some() {
            return Ok(None);
        }
        let (mut ranges, mut parts) = (Vec::new(), Datum::of(Value::bit(false), &[]));
        for item in
            Vec::from_iter(between_commas(&self.machine.heap, self.machine.heap.arguments(braces.cell)[0]))
        {
            let heap = &self.machine.heap;
            if let Some(ends) = heap.unpack::<2>(item, Atom::RANGE) {
                let [Some(low), Some(high)] = ends.map(Cell::as_int) else { return Ok(None) };
                ranges.push(low..high + 1);
                continue;
            } else if heap.deref(item).is_compound() && require_writable(heap, item).is_err() {
                return Ok(None);
            }
            let Some(datum) = self.datum(braces.with(item))? else { return Ok(None) };
            let values = &mut self.machine.host.values;
            if matches!(values.as_compound(datum.value), Some((Atom::COMMA | Atom::RANGE, [_, _]))) {
                return Ok(None);
            }
            let element = values.element(datum.value);
            ranges.push(element.0..element.0 + 1);
            parts = Datum::of(parts.value, &[parts, datum]);
        }
        Ok(Some((Elements::of_ranges(ranges), parts)))
    }

    /// The items of a list that has only data, and what they are written with.
    pub(super) fn known_list(&mut self, list: Term) -> Checked<Option<(Vec<Value>, Datum)>> {
        let (mut values, mut parts) = (Vec::new(), Datum::of(Value::bit(false), &[]));
        let Some(items) = self.list(list)? else { return Ok(None) };
        for item in items {
            let Some(datum) = self.datum(item)? else { return Ok(None) };
            values.push(datum.value);
            parts = Datum::of(parts.value, &[parts, datum]);
        }
        Ok(Some((values, parts)))
    }
}
