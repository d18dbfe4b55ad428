//! The heap and its trail: making terms, binding variables and undoing bindings.

use super::cell::{Cell, Functor, Tag};
use super::trusted::Trusted;
use crate::syntax::atom::Atom;
use std::ops::Range;

/// A heap cell's old content, to be put back on backtracking.
#[derive(Clone, Copy)]
pub struct TrailEntry {
    pub address: usize,
    pub old: Cell,
}

/// Something to do before the next goal.
#[derive(Clone, Copy)]
pub enum Pending {
    /// The attributed variable at this address was bound.
    Bound(usize),
    Goal(Cell),
}

/// The state of the heap at some moment.
#[derive(Clone, Copy)]
pub struct HeapMark {
    pub cells: usize,
    pub trail: usize,
}

pub struct Heap {
    pub cells: Vec<Cell>,
    pub trail: Vec<TrailEntry>,
    /// Cells below this are older than the newest choice point, so changes to them are trailed.
    pub boundary: usize,
    pub pending: Vec<Pending>,
    /// The size at which the next call stops to collect; 0 while something is pending, and while tracing.
    pub attention: usize,
    /// Pairs that a unification or comparison has yet to visit.
    pub(super) pairs: Vec<(Cell, Cell)>,
}

impl Heap {
    /// The address of the list that holds the backtrackable global variables.
    pub const GLOBALS: usize = 0;

    /// The address of the list of the variables that get attributes; `[]` while nothing asks for them.
    pub const RESIDUE: usize = 1;

    pub fn new() -> Heap {
        let (trail, pending, pairs) = Default::default();
        Heap { cells: vec![Cell::NIL; 2], trail, boundary: 0, pending, attention: 0, pairs }
    }

    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is_variable() {
            let content = *self.cells.at(cell.payload());
            if content == cell {
                break;
            }
            cell = content;
        }
        cell
    }

    /// Overwrites a cell until backtracking.
    #[inline(always)]
    pub fn set(&mut self, address: usize, value: Cell) {
        let old = std::mem::replace(self.cells.at_mut(address), value);
        if address < self.boundary {
            self.trail.push(TrailEntry { address, old });
        }
    }

    /// Binds an unbound variable.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        self.set(variable.payload(), value);
        if variable.tag() == Tag::Attributed {
            self.schedule(Pending::Bound(variable.payload()));
        }
    }

    #[cold]
    pub fn schedule(&mut self, pending: Pending) {
        self.pending.push(pending);
        self.attention = 0;
    }

    pub fn mark(&self) -> HeapMark {
        HeapMark { cells: self.cells.len(), trail: self.trail.len() }
    }

    #[inline(always)]
    pub fn undo(&mut self, mark: HeapMark) {
        while self.trail.len() > mark.trail {
            let Some(entry) = self.trail.pop() else { break };
            *self.cells.at_mut(entry.address) = entry.old;
        }
        self.cells.truncate(mark.cells);
    }

    /// Runs `attempt`, then undoes all that it bound and built. It sees its bindings on the trail.
    pub fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Heap) -> T) -> T {
        let (mark, pending) = (self.mark(), self.pending.len());
        let boundary = std::mem::replace(&mut self.boundary, mark.cells);
        let result = attempt(self);
        self.undo(mark);
        self.pending.truncate(pending);
        self.boundary = boundary;
        result
    }

    #[inline(always)]
    pub fn variable(&mut self) -> Cell {
        let variable = Cell::new(Tag::Reference, self.cells.len());
        self.cells.push(variable);
        variable
    }

    /// Gives an unbound variable room for attributes, and returns it in that form.
    pub fn attributed(&mut self, mut variable: Cell) -> Cell {
        if variable.tag() != Tag::Attributed {
            let attributed = Cell::new(Tag::Attributed, self.cells.len());
            self.cells.extend([attributed, Cell::NIL, Cell::NIL]);
            self.bind(std::mem::replace(&mut variable, attributed), attributed);
        }
        if self.cells[Heap::RESIDUE] != Cell::NIL {
            let noted = self.list_with_tail([variable], self.cells[Heap::RESIDUE]);
            self.set(Heap::RESIDUE, noted);
        }
        variable
    }

    /// Tells a running `call_residue_vars/2` of the attributed variables in a new copy.
    pub fn note_residue_in(&mut self, copy: Cell) {
        if self.cells[Heap::RESIDUE] != Cell::NIL {
            let is_attributed = |variable: &Cell| variable.tag() == Tag::Attributed;
            for variable in self.variables(copy).into_iter().filter(is_attributed) {
                self.attributed(variable);
            }
        }
    }

    /// A compound term without arguments, as in `p()`.
    pub fn empty_compound(&mut self, name: Atom) -> Cell {
        self.cells.push(Functor::new(name, 0).header());
        Cell::new(Tag::Structure, self.cells.len() - 1)
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn compound(&mut self, name: Atom, arguments: &[Cell]) -> Cell {
        let (functor, start) = (Functor::new(name, arguments.len()), self.cells.len());
        if arguments.is_empty() {
            return Cell::atom(name);
        }
        let is_list = functor == Functor::LIST;
        self.cells.extend((!is_list).then_some(functor.header()));
        self.cells.grow(arguments.len(), |index| arguments[index]);
        Cell::new(if is_list { Tag::List } else { Tag::Structure }, start)
    }

    pub fn term(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        self.compound(Atom::new(name), arguments)
    }

    /// A term whose arguments are new variables.
    pub fn skeleton(&mut self, functor: Functor) -> Cell {
        if functor.arity() == 0 {
            return Cell::atom(functor.name());
        }
        let (start, is_list) = (self.cells.len(), functor == Functor::LIST);
        self.cells.extend((!is_list).then_some(functor.header()));
        let first = self.cells.len();
        self.cells.extend((first..first + functor.arity()).map(|address| Cell::new(Tag::Reference, address)));
        Cell::new(if is_list { Tag::List } else { Tag::Structure }, start)
    }

    pub fn list(&mut self, elements: impl IntoIterator<Item = Cell>) -> Cell {
        self.list_with_tail(elements, Cell::NIL)
    }

    pub fn list_with_tail(&mut self, elements: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.cells.len();
        for element in elements {
            let next = Cell::new(Tag::List, self.cells.len() + 2);
            self.cells.extend([element, next]);
        }
        match self.cells[start..].last_mut() {
            Some(last) => *last = tail,
            None => return tail,
        }
        Cell::new(Tag::List, start)
    }

    /// The list of the terms that `build` makes from `items`.
    pub fn list_of<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut build: impl FnMut(&mut Heap, T) -> Cell,
    ) -> Cell {
        let elements: Vec<Cell> = items.into_iter().map(|item| build(self, item)).collect();
        self.list(elements)
    }

    /// Joins terms with a right-associative operator.
    pub fn chain(&mut self, operator: Atom, terms: &[Cell]) -> Option<Cell> {
        terms.iter().copied().rev().reduce(|rest, term| self.compound(operator, &[term, rest]))
    }

    /// The term `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        self.compound(Atom::SLASH, &[Cell::atom(functor.name()), Cell::count(functor.arity())])
    }

    /// The functor of a dereferenced atom or compound term.
    #[inline(always)]
    pub fn functor(&self, term: Cell) -> Option<Functor> {
        match term.tag() {
            Tag::Structure => Some(Functor::of_header(self.cells[term.payload()])),
            Tag::List => Some(Functor::LIST),
            _ => term.as_atom().map(|name| Functor::new(name, 0)),
        }
    }

    /// Where the arguments of a dereferenced term are.
    #[inline(always)]
    pub fn argument_range(&self, term: Cell) -> Range<usize> {
        let start = term.payload();
        match term.tag() {
            Tag::Structure => start + 1..start + 1 + Functor::of_header(self.cells[start]).arity(),
            Tag::List => start..start + 2,
            _ => 0..0,
        }
    }

    /// The arguments of a dereferenced term; none if it is not compound.
    #[inline]
    pub fn arguments(&self, term: Cell) -> &[Cell] {
        &self.cells[self.argument_range(term)]
    }

    /// The dereferenced arguments of a term, if it has this name and `N` arguments.
    #[inline(always)]
    pub fn unpack<const N: usize>(&self, term: Cell, name: Atom) -> Option<[Cell; N]> {
        let term = self.deref(term);
        let matches = self.functor(term) == Some(Functor::new(name, N));
        matches.then(|| std::array::from_fn(|index| self.deref(self.arguments(term)[index])))
    }

    /// The name and the arguments of an atom or compound term, to match on.
    pub fn parts(&self, term: Cell) -> Option<(&'static str, &[Cell])> {
        let term = self.deref(term);
        Some((self.functor(term)?.name().name(), self.arguments(term)))
    }
}
