//! Reading the arguments of built-ins, with ISO's errors for the wrong ones.

use super::cell::{Cell, Functor, Tag};
use super::fault::{Fallible, Fault};
use super::heap::Heap;
use crate::syntax::atom::Atom;
use dashu_int::IBig;

impl Heap {
    /// The dereferenced term, which must not be a variable.
    pub fn bound(&self, term: Cell) -> Fallible<Cell> {
        Some(self.deref(term)).filter(|term| !term.is_variable()).ok_or_else(Fault::instantiation)
    }

    /// Reads a term of the named type.
    pub fn expect<T>(
        &self,
        term: Cell,
        kind: &'static str,
        read: impl FnOnce(Cell) -> Option<T>,
    ) -> Fallible<T> {
        let term = self.bound(term)?;
        read(term).ok_or_else(|| Fault::type_error(kind, term))
    }

    /// Reads a term unless it is a variable.
    pub fn optional<T>(
        &self,
        term: Cell,
        read: impl FnOnce(&Heap, Cell) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        if self.deref(term).is_variable() { Ok(None) } else { read(self, term).map(Some) }
    }

    /// It may be kept: it is pinned.
    pub fn expect_atom(&self, term: Cell) -> Fallible<Atom> {
        self.expect(term, "atom", Cell::as_atom).inspect(|atom| atom.pin())
    }

    pub fn expect_big(&self, term: Cell) -> Fallible<IBig> {
        self.expect(term, "integer", |term| self.as_number(term)?.to_integer())
    }

    /// An integer, clamped to the range of a cell: no size or position is that large.
    pub fn expect_int(&self, term: Cell) -> Fallible<i64> {
        match self.deref(term).as_int() {
            Some(small) => Ok(small),
            None => Ok(if self.expect_big(term)? < IBig::ZERO { -Cell::MAX_INT } else { Cell::MAX_INT }),
        }
    }

    pub fn expect_count(&self, term: Cell) -> Fallible<usize> {
        usize::try_from(self.expect_int(term)?).map_err(|_| Fault::domain("not_less_than_zero", term))
    }

    pub fn expect_bool(&self, term: Cell) -> Fallible<bool> {
        self.expect(term, "bool", |term| match term.as_atom()? {
            Atom::TRUE => Some(true),
            Atom::FALSE => Some(false),
            _ => None,
        })
    }

    pub fn expect_callable(&self, term: Cell) -> Fallible<Functor> {
        self.expect(term, "callable", |term| self.functor(term))
    }

    /// The dereferenced elements of a proper list.
    pub fn expect_list(&self, list: Cell) -> Fallible<Vec<Cell>> {
        let (elements, end) = self.list_prefix(list);
        if self.bound(end)? == Cell::NIL { Ok(elements) } else { Err(Fault::type_error("list", list)) }
    }

    /// Checks an output that must be able to become a list.
    pub fn expect_partial_list(&self, list: Cell) -> Fallible<()> {
        let (_, end) = self.skip_list(list);
        if end == Cell::NIL || end.is_variable() { Ok(()) } else { Err(Fault::type_error("list", list)) }
    }

    pub fn is_list(&self, term: Cell) -> bool {
        self.deref(term) == Cell::NIL || self.deref(term).tag() == Tag::List
    }

    /// Reads options of the form `name(Value)`. Another shape is outside the named domain.
    pub fn expect_options(
        &self,
        list: Cell,
        domain: &'static str,
    ) -> Fallible<Vec<(&'static str, Cell, Cell)>> {
        let option = |option| match self.parts(self.bound(option)?) {
            Some((name, &[value])) => Ok((name, self.deref(value), option)),
            _ => Err(Fault::domain(domain, option)),
        };
        self.expect_list(list)?.into_iter().map(option).collect()
    }

    /// The value of the last option of this name, as `name(Value)` or `name = Value`. Other options do not matter.
    pub fn option(&self, options: Cell, name: &str) -> Fallible<Option<Cell>> {
        let value = |option| match self.parts(option)? {
            (own, &[value]) if own == name => Some(self.deref(value)),
            ("=", &[own, value]) if self.deref(own) == Cell::named(name) => Some(self.deref(value)),
            _ => None,
        };
        Ok(self.expect_list(options)?.into_iter().rev().find_map(value))
    }

    pub fn flag_option(&self, options: Cell, name: &str, default: bool) -> Fallible<bool> {
        self.option(options, name)?.map_or(Ok(default), |value| self.expect_bool(value))
    }

    /// Reads `Name/Arity`, or `Name//Arity` for a grammar rule.
    pub fn expect_indicator(&self, term: Cell) -> Fallible<Functor> {
        let (extra, name, arity) = match self.parts(self.bound(term)?) {
            Some(("/", &[name, arity])) => (0, name, arity),
            Some(("//", &[name, arity])) => (2, name, arity),
            _ => return Err(Fault::type_error("predicate_indicator", term)),
        };
        self.bound(arity)?;
        let (name, arity) = (self.expect_atom(name)?, self.expect_count(arity)? + extra);
        if arity > super::code::MAX_ARITY {
            return Err(Fault::representation("max_procedure_arity"));
        }
        Ok(Functor::new(name, arity))
    }

    /// Strips `Module:` prefixes, and returns the innermost module.
    #[inline]
    pub fn strip_module(&self, term: Cell, mut module: Atom) -> (Cell, Atom) {
        let mut term = self.deref(term);
        for _ in 0..self.cells.len() {
            match self.unpack(term, Atom::COLON) {
                Some([name, inner]) if let Some(name) = name.as_atom() => (term, module) = (inner, name),
                _ => break,
            }
        }
        (term, module)
    }

    /// Prefixes a term with its module, unless it has one.
    pub fn qualify(&mut self, term: Cell, module: Atom) -> Cell {
        match self.unpack(term, Atom::COLON) {
            Some([name, _]) if name.as_atom().is_some() => term,
            _ => self.compound(Atom::COLON, &[Cell::atom(module), term]),
        }
    }

    /// The parts of a list or of a sequence with commas, as declarations take them.
    pub fn sequence(&self, term: Cell) -> Fallible<Vec<Cell>> {
        self.require_acyclic(term)?;
        let (mut parts, mut work) = (Vec::new(), vec![term]);
        while let Some(term) = work.pop() {
            match self.parts(self.bound(term)?) {
                Some(("," | ".", &[first, rest])) => work.extend([rest, first]),
                Some(("[]", [])) => {}
                _ => parts.push(self.deref(term)),
            }
        }
        Ok(parts)
    }
}
