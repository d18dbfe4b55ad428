//! `F@X`: the value of a function.

use super::equality::operands;
use super::members::Member;
use super::read::SetReader;
use super::words::{application, comprehension, separated};
use crate::algebra::counts::Counts;
use crate::algebra::expr::Expr;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::bridge::integers::arithmetic::{has_measure, is_computed};
use crate::bridge::link::linked;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::walk::Depth;
use crate::formula::arithmetic::Comparison;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::values::Element;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A relation by its arguments. Each has its possible values, with the condition that it has that one alone.
#[derive(Default)]
pub struct Table {
    rows: Vec<(Cell, Vec<Member>)>,
    places: FxHashMap<Element, usize>,
}

impl Table {
    fn row(&mut self, element: Element, argument: Cell) -> &mut Vec<Member> {
        let place = *self.places.entry(element).or_insert(self.rows.len());
        self.rows.extend((place == self.rows.len()).then(|| (argument, Vec::new())));
        &mut self.rows[place].1
    }

    fn values_at(&self, element: Element) -> Vec<Member> {
        self.places.get(&element).map_or(Vec::new(), |&place| self.rows[place].1.clone())
    }
}

impl SetReader<'_> {
    fn table(&mut self, function: Cell, depth: Depth) -> Fallible<Rc<Table>> {
        if let Some(table) =
            self.memory.tables.get(&function).or_else(|| self.memory.item_tables.get(&function))
        {
            return Ok(table.clone());
        }
        self.require_acyclic(function)?;
        let (heap, mut relation) = (&self.machine.heap, function);
        let items = match heap.parts(function) {
            Some(("." | "[]", _)) => {
                let items = heap.expect_list(function)?;
                if let Some(&item) = items.iter().find(|&&own| heap.unpack::<2>(own, Atom::MINUS).is_none()) {
                    return Err(Fault::type_error("pair", item).saying("a list before @ has items Key-Value"));
                }
                let content = self.machine.heap.chain(Atom::COMMA, &items);
                relation = self.machine.heap.compound(Atom::CURLY, content.as_slice());
                Some(items)
            }
            Some(("{}", &[content])) if comprehension(heap, function).is_none() => {
                Some(separated(heap, content))
            }
            _ => None,
        };
        if let Some(table) = items.map(|items| self.written_table(&items, depth)).transpose()?.flatten() {
            return Ok(self.memory.tables.entry(function).or_insert(table.into()).clone());
        }
        let (needs, mut table) = (self.needs.len(), Table::default());
        for arrow in self.arrows_of(relation, depth)? {
            table.row(arrow.ends[0], arrow.terms[0]).push((arrow.holds, arrow.terms[1]));
        }
        for (_, values) in &mut table.rows {
            let is_alone = Expr::card(Counts::new([0..=1]), values.iter().map(|own| own.0.clone()));
            values.iter_mut().for_each(|own| own.0 = Expr::and([own.0.clone(), is_alone.clone()]));
            values.retain(|own| own.0.value() != Some(false));
        }
        let table = Rc::new(table);
        self.memory.item_tables.extend((self.needs.len() == needs).then(|| (function, table.clone())));
        Ok(table)
    }

    /// The table of pairs whose arguments are known and distinct. Their values may be anything.
    fn written_table(&mut self, items: &[Cell], depth: Depth) -> Fallible<Option<Table>> {
        let mut table = Table::default();
        for &item in items {
            let Some([argument, value]) = self.machine.heap.unpack(item, Atom::MINUS) else {
                return Ok(None);
            };
            match self.known_element(argument, depth)?.map(|element| table.row(element, argument)) {
                Some(row) if row.is_empty() => row.push((Expr::TRUE, value)),
                _ => return Ok(None),
            }
        }
        Ok(Some(table))
    }

    /// The terms that an application may stand for. At most one of their conditions holds.
    fn alternatives(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let Some([function, argument]) = application(&self.machine.heap, term) else {
            return Ok(vec![(Expr::TRUE, term)]);
        };
        let (depth, mut all) = (depth.enter(&self.machine.heap, term)?, Vec::new());
        for (holds, function) in deep(|| self.alternatives(function, depth))? {
            let function = self.machine.heap.deref(function);
            let values =
                self.guarding(&holds, |reader| deep(|| reader.applied(function, argument, depth)))?;
            all.extend(values.into_iter().map(|(own, value)| (Expr::and([holds.clone(), own]), value)));
        }
        all.retain(|own| own.0.value() != Some(false));
        Ok(all)
    }

    fn applied(&mut self, function: Cell, argument: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let (table, heap) = (self.table(function, depth)?, &self.machine.heap);
        let is_integer = |row: &(Cell, Vec<Member>)| heap.is_integer(row.0);
        // On integers, the argument may be computed, as in `Queen@(Row+1)`.
        let is_computed = (is_computed(heap, argument) || has_measure(heap, argument))
            && table.rows.first().is_some_and(is_integer)
            && table.rows.last().is_some_and(is_integer);
        let number = is_computed.then(|| self.number(argument, depth)).transpose()?;
        let known = match &number {
            Some(number) => number
                .as_constant()
                .and_then(Int::small)
                .and_then(Cell::int)
                .and_then(Cell::as_int)
                .map(Element),
            None => self.known_element(argument, depth)?,
        };
        if let Some(element) = known {
            return Ok(table.values_at(element));
        }
        let mut all = Vec::new();
        for (key, values) in &table.rows {
            let is_there = match &number {
                Some(_) if !self.machine.heap.is_integer(*key) => continue,
                Some(number) => {
                    let difference = number.clone().minus(self.number(*key, depth)?);
                    self.arithmetic.compare(difference, Comparison::Equal)
                }
                None => self.equal(argument, *key, depth)?,
            };
            all.extend(
                values.iter().map(|(own, value)| (Expr::and([is_there.clone(), own.clone()]), *value)),
            );
        }
        Ok(all)
    }

    /// The alternatives, one of which the formula around them needs.
    pub fn values(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let values = self.alternatives(term, depth)?;
        let has_value = Expr::or(values.iter().map(|own| own.0.clone()));
        self.needs.extend((has_value.value() != Some(true)).then_some(has_value));
        Ok(values)
    }

    /// That something holds of the value of an application.
    pub fn for_its_value(
        &mut self,
        term: Cell,
        depth: Depth,
        mut holds: impl FnMut(&mut Self, Cell) -> Fallible<Expr>,
    ) -> Fallible<Expr> {
        let mut ways = Vec::new();
        for (is_it, value) in self.values(term, depth)? {
            let own = self.guarding(&is_it, |reader| holds(reader, value))?;
            ways.push(Expr::and([is_it, own]));
        }
        Ok(Expr::or(ways))
    }

    /// The term that an application is sure to stand for, or else the term itself.
    pub fn sure_value(&mut self, term: Cell) -> Fallible<Cell> {
        Ok(match &self.alternatives(term, Depth::default())?[..] {
            [(Expr::Value(true), value)] => self.machine.heap.deref(*value),
            _ => term,
        })
    }

    /// An item with the values in the place of its applications of large functions, as the text that is kept of it.
    pub fn abridged(&mut self, term: Cell) -> Fallible<Cell> {
        const LARGE: usize = 256;
        let (heap, term) = (&self.machine.heap, self.machine.heap.deref(term));
        let Some(functor) = heap.functor(term).filter(|own| term.is_compound() && own.name() != Atom::CURLY)
        else {
            return Ok(term);
        };
        if let Some([function, argument]) = application(heap, term) {
            let is_known = self.memory.tables.contains_key(&function) && self.is_plain(argument);
            let value =
                if is_known && !heap.is_smaller(function, LARGE) { self.sure_value(term)? } else { term };
            // Only an integer means the same wherever the application stood.
            return Ok(if matches!(linked(&self.machine.heap, value), Some((_, Sort::Integer))) {
                value
            } else {
                term
            });
        }
        let parts = heap.arguments(term).to_vec().into_iter();
        let parts = deep(|| parts.map(|part| self.abridged(part)).collect::<Fallible<Vec<_>>>())?;
        Ok(self.machine.heap.compound(functor.name(), &parts))
    }

    pub fn applied_number(&mut self, term: Cell, depth: Depth) -> Fallible<Sum> {
        let values = self.alternatives(term, depth)?;
        let mut total = self.arithmetic.provided(Expr::or(values.iter().map(|own| own.0.clone())));
        for (holds, value) in values {
            let value = self.guarding(&holds, |reader| deep(|| reader.number(value, depth)))?;
            total = total.plus(self.arithmetic.guarded(holds, value));
        }
        Ok(total)
    }

    /// `Left = Right` where a side is an application, or is computed from one. Its values tell what is compared.
    pub fn applied_equality(&mut self, sides: [Cell; 2], depth: Depth) -> Fallible<Option<Comparand>> {
        let heap = &self.machine.heap;
        let is_computed = |side: &Cell| is_computed(heap, *side);
        let may_apply = |side: &Cell| is_computed(side) || application(heap, *side).is_some();
        if !sides.iter().any(may_apply) {
            return Ok(None);
        }
        let (applied, others): (Vec<Cell>, Vec<Cell>) = sides
            .iter()
            .flat_map(|&side| operands(heap, side))
            .partition(|&own| application(heap, own).is_some());
        let is_pair = |side: &Cell| heap.unpack::<2>(*side, Atom::MINUS).is_some();
        let (has_operation, are_pairs) = (sides.iter().any(is_computed), sides.iter().all(is_pair));
        let has_measure = sides.iter().any(|&side| has_measure(heap, side));
        if applied.is_empty() {
            return Ok(None);
        } else if has_measure || !has_operation {
            return Ok(Some(if has_measure { Comparand::Numbers } else { Comparand::Elements }));
        }
        let mut samples = others;
        for term in applied {
            samples.extend(self.alternatives(term, depth)?.into_iter().map(|own| own.1));
        }
        let (mut are_numbers, mut are_sets) = (true, true);
        for sample in samples.into_iter().map(|own| self.machine.heap.deref(own)).collect::<Vec<_>>() {
            let (is_number, is_set) = match linked(&self.machine.heap, sample) {
                Some((_, Sort::Element)) => {
                    let cases = self.cases(sample, depth)?;
                    let (heap, values) = (&self.machine.heap, || cases.iter().map(|own| own.1));
                    (values().all(|own| heap.is_integer(own)), values().all(|own| self.is_set_term(own)))
                }
                Some((_, sort)) => (sort != Sort::Set, sort == Sort::Set),
                None if sample.is_variable() => (!self.becomes_set(sample), true),
                None => (self.machine.heap.is_integer(sample), self.is_set_term(sample)),
            };
            (are_numbers, are_sets) = (are_numbers && is_number, are_sets && is_set);
        }
        if are_numbers && are_pairs {
            return Err(Fault::type_error("element", sides[0])
                .saying("these may be pairs or differences; to compare arithmetic write #= or #\\="));
        }
        Ok(Some(match (are_numbers, are_sets) {
            (true, _) => Comparand::Numbers,
            (_, true) => Comparand::Sets,
            _ => Comparand::Elements,
        }))
    }
}

/// What the sides of an equation are.
pub enum Comparand {
    Numbers,
    Sets,
    Elements,
}
