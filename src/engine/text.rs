//! Between heap terms and text.

use super::cell::{Cell, Tag};
use super::fault::{Fallible, Fault};
use super::heap::Heap;
use crate::limits::Limited;
use crate::syntax::atom::Atom;
use crate::syntax::operators::Operators;
use crate::syntax::tree::{Node, Tree};
use crate::syntax::writer::{self, Shape, Style, Terms};
use rustc_hash::FxHashMap;

/// The forms in which a term can hold text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TextForm {
    Atom,
    String,
    Codes,
    Chars,
}

impl TextForm {
    pub fn named(name: &str) -> Option<TextForm> {
        let forms = [TextForm::Atom, TextForm::String, TextForm::Codes, TextForm::Chars];
        forms.into_iter().find(|form| form.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["atom", "string", "codes", "chars"][self as usize]
    }
}

/// Names to write for variables, and for the subterms at which cycles close.
pub type Names = FxHashMap<Cell, String>;

struct Named<'a> {
    heap: &'a Heap,
    names: &'a Names,
}

/// A term, and whether it is the whole term, which is spelled out even if it has a name.
impl Terms for Named<'_> {
    type Term = (Cell, bool);

    fn shape(&self, (term, is_whole): (Cell, bool)) -> Shape {
        let term = self.heap.deref(term);
        if let Some(name) = self.names.get(&term).filter(|_| !is_whole || term.is_variable()) {
            return Shape::Name(name.clone());
        }
        match self.heap.functor(term) {
            Some(functor) if !term.is_compound() => Shape::Atom(functor.name()),
            Some(functor) => Shape::Compound(functor.name(), functor.arity()),
            None if let Some(number) = self.heap.as_number(term) => Shape::Number(number),
            None if let Some(text) = self.heap.as_string(term) => Shape::String(text),
            None => Shape::Name(format!("_G{}", term.payload())),
        }
    }

    fn argument(&self, (term, _): (Cell, bool), index: usize) -> (Cell, bool) {
        (self.heap.arguments(self.heap.deref(term))[index], false)
    }
}

impl Heap {
    /// Builds a term that was read, and returns it with its variables.
    pub fn build(&mut self, tree: &Tree, double_quotes: TextForm) -> (Cell, Vec<Cell>) {
        let variables: Vec<Cell> = tree.variables.iter().map(|_| self.variable()).collect();
        let mut terms = Vec::new();
        for node in &tree.nodes {
            let term = match node {
                Node::Variable(index) => variables[*index],
                Node::Atom(atom) => Cell::atom(*atom),
                Node::Number(number) => self.number(number),
                Node::DoubleQuoted(text) => self.text(text, double_quotes),
                Node::BackQuoted(text) => self.text(text, TextForm::Codes),
                Node::Compound(name, 0) => self.empty_compound(*name),
                Node::Compound(name, arity) => {
                    self.compound(*name, terms.drain(terms.len() - arity..).as_slice())
                }
                Node::List(length) => {
                    let tail = terms.pop().unwrap_or(Cell::NIL);
                    self.list_with_tail(terms.drain(terms.len() - length..), tail)
                }
            };
            terms.push(term);
        }
        (terms[0], variables)
    }

    pub fn text(&mut self, text: &str, form: TextForm) -> Cell {
        match form {
            TextForm::Atom => Cell::atom(Atom::passing(text)),
            TextForm::String => self.string(text),
            TextForm::Codes => self.list(text.chars().map(|character| Cell::count(character as usize))),
            TextForm::Chars => self.list(text.chars().map(|character| Cell::atom(Atom::of_char(character)))),
        }
    }

    /// The text of an atom, a number or a string.
    pub fn atomic_text(&self, term: Cell) -> Fallible<String> {
        self.expect(term, "atomic", |term| match term.as_atom() {
            Some(atom) => Some(atom.name().into()),
            None => self.as_string(term).or_else(|| Some(self.as_number(term)?.to_string())),
        })
    }

    /// The text of an atomic term, or of a list of characters or codes.
    pub fn any_text(&self, term: Cell) -> Fallible<String> {
        let (length, end) = self.skip_list(term);
        if end != Cell::NIL && !self.is_list(term) {
            return self.atomic_text(term);
        } else if end != Cell::NIL {
            self.expect_list(term)?;
        }
        let (mut text, mut rest) = (String::with_capacity(length), self.deref(term));
        while rest.tag() == Tag::List {
            let element = self.deref(self.cells[rest.payload()]);
            text.push(match element.as_int() {
                Some(code @ 0..128) => char::from(code as u8),
                Some(_) => self.expect_code(element)?,
                None => self.expect_char(element)?,
            });
            rest = self.deref(self.cells[rest.payload() + 1]);
        }
        Ok(text)
    }

    pub fn expect_char(&self, term: Cell) -> Fallible<char> {
        self.expect(term, "character", |term| term.as_atom()?.as_char())
    }

    pub fn expect_code(&self, term: Cell) -> Fallible<char> {
        let code = u32::try_from(self.expect_int(term)?).ok().and_then(char::from_u32);
        code.ok_or_else(|| Fault::representation("character_code"))
    }

    /// Reads a list of `Name = Variable`, and does not dereference the variables.
    pub fn named_variables(&self, pairs: Cell) -> Vec<(Atom, Cell)> {
        let named = |pair| Some((self.arguments(pair).first()?.as_atom()?, self.arguments(pair)[1]));
        self.list_prefix(pairs).0.into_iter().filter_map(named).collect()
    }

    /// The first name that such a list gives to each variable that is still unbound.
    pub fn names_in(&self, pairs: Cell) -> Names {
        let variables =
            self.named_variables(pairs).into_iter().rev().map(|(name, cell)| (self.deref(cell), name));
        variables
            .filter(|entry| entry.0.is_variable())
            .map(|(cell, name)| (cell, name.name().into()))
            .collect()
    }

    /// Writes a term. A cyclic one comes out as `@(Term, [Name=Subterm, …])`.
    pub fn write(&self, term: Cell, operators: &Operators, style: Style, names: &Names) -> Limited<String> {
        let mut entries = if style.max_depth == usize::MAX { self.cycle_entries(term) } else { Vec::new() };
        entries.retain(|entry| !names.contains_key(entry));
        if entries.is_empty() {
            return writer::write(&Named { heap: self, names }, (term, true), operators, style);
        }
        let mut names = names.clone();
        names.extend(entries.iter().zip(1..).map(|(&entry, number)| (entry, format!("_S{number}"))));
        let terms = Named { heap: self, names: &names };
        let part = |term| writer::write(&terms, term, operators, Style { priority: 699, ..style });
        let definitions =
            entries.iter().map(|&entry| Ok(format!("{}={}", names[&entry], part((entry, true))?)));
        Ok(format!("@({},[{}])", part((term, false))?, definitions.collect::<Limited<Vec<_>>>()?.join(",")))
    }
}

/// Names the variables that have no name yet `_A`, `_B`, and so on.
pub fn name_others(names: &mut Names, variables: impl IntoIterator<Item = Cell>) {
    let taken: rustc_hash::FxHashSet<String> = names.values().cloned().collect();
    let mut unused = (0..)
        .map(|number| format!("_{}", writer::variable_name(number)))
        .filter(|name| !taken.contains(name));
    for variable in variables {
        names.entry(variable).or_insert_with(|| unused.next().unwrap_or_default());
    }
}
