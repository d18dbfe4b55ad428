//! Terms kept off the heap: clauses, solutions of `findall/3`, global variables and exceptions.

use super::cell::{Cell, Tag};
use super::fault::Fallible;
use super::heap::Heap;
use super::machine::{Host, Machine};
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::rc::Rc;

/// Cells whose pointers count from the start; the first cell is the term.
#[derive(Clone)]
pub struct Stored(pub Box<[Cell]>);

impl Stored {
    /// For a term that is kept where the collector of atoms does not look.
    pub fn pinned(self) -> Stored {
        self.0.iter().filter_map(|cell| cell.name()).for_each(crate::syntax::atom::Atom::pin);
        self
    }
}

/// A stored term with the constraints on its variables.
#[derive(Clone)]
pub struct Record {
    cells: Vec<Cell>,
    /// Snapshots of the host, each with the positions of the variables that it constrains.
    constraints: Vec<(Rc<dyn Any>, Vec<usize>)>,
}

impl Record {
    /// The empty list, or a place for a term.
    pub fn new() -> Record {
        Record { cells: vec![Cell::NIL], constraints: Vec::new() }
    }

    /// Puts a copy on the heap only to be looked at: its constraints are not posted.
    pub fn load_plain(&self, heap: &mut Heap) -> Cell {
        heap.load(&self.cells)
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// Makes room for one more element in a list whose tail is at `tail`; returns its position.
    pub fn extend_list(&mut self, tail: usize) -> usize {
        let element = self.cells.len();
        self.cells[tail] = Cell::new(Tag::List, element);
        self.cells.extend([Cell::NIL; 2]);
        element
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Attributes {
    Keep,
    Drop,
}

/// One pass of copying. Variables are overwritten with their new positions meanwhile.
struct Copying<'a> {
    heap: &'a mut Heap,
    target: &'a mut Vec<Cell>,
    attributes: Attributes,
    overwritten: smallvec::SmallVec<[Cell; 8]>,
    attributed: Vec<usize>,
    /// Copies of compound terms, kept only for terms that are cyclic or heavily shared.
    shared: Option<FxHashMap<Cell, Cell>>,
}

impl Copying<'_> {
    /// Copies breadth first; gives up if the term turns out larger than any tree on the heap.
    fn run(&mut self, term: Cell, place: usize) -> bool {
        let mut scan = self.target.len();
        let limit = scan + 2 * self.heap.cells.len();
        self.target[place] = self.translate(term, place);
        while scan < self.target.len() && (self.shared.is_some() || scan < limit) {
            if self.target[scan].is_pointer() || is_forwarded(self.target[scan]) {
                self.target[scan] = self.translate(self.target[scan], scan);
            }
            scan += 1;
        }
        for variable in self.overwritten.drain(..) {
            self.heap.cells[variable.payload()] = variable;
        }
        scan == self.target.len()
    }

    #[inline]
    fn translate(&mut self, term: Cell, position: usize) -> Cell {
        let term = self.heap.deref(term);
        let (address, start) = (term.payload(), self.target.len());
        match term.tag() {
            Tag::Atom | Tag::Int => term,
            Tag::Header => Cell::new(Tag::Reference, address & !FORWARDED),
            Tag::Attributed if self.attributes == Attributes::Keep => {
                self.attributed.push(start);
                // The first cell is filled in afterwards, so that the scan leaves it alone.
                self.target.extend([Cell::NIL, self.heap.cells[address + 1], self.heap.cells[address + 2]]);
                self.forward(term, start)
            }
            Tag::Reference | Tag::Attributed => self.forward(term, position),
            Tag::Boxed => {
                self.target.extend_from_slice(self.heap.box_cells(term));
                Cell::new(Tag::Boxed, start)
            }
            Tag::Structure | Tag::List => {
                let copy = Cell::new(term.tag(), start);
                let known = self.shared.as_mut().map_or(copy, |shared| *shared.entry(term).or_insert(copy));
                if known == copy {
                    self.target
                        .extend_from_slice(&self.heap.cells[address..self.heap.argument_range(term).end]);
                }
                known
            }
        }
    }

    fn forward(&mut self, variable: Cell, position: usize) -> Cell {
        self.overwritten.push(variable);
        self.heap.cells[variable.payload()] = Cell::new(Tag::Header, FORWARDED | position);
        Cell::new(Tag::Reference, position)
    }
}

/// Tells a forwarding cell from a functor's header: no atom has an index this large.
const FORWARDED: usize = 1 << 60;

fn is_forwarded(cell: Cell) -> bool {
    cell.tag() == Tag::Header && cell.payload() & FORWARDED != 0
}

impl Heap {
    /// Copies a term to `target[place]`, and returns the positions of its attributed variables.
    fn copy_into(
        &mut self,
        term: Cell,
        target: &mut Vec<Cell>,
        place: usize,
        attributes: Attributes,
    ) -> Vec<usize> {
        let start = target.len();
        let (overwritten, attributed) = Default::default();
        let mut copy = Copying { heap: self, target, attributes, overwritten, attributed, shared: None };
        if !copy.run(term, place) {
            copy.target.truncate(start);
            copy.attributed.clear();
            copy.shared = Some(FxHashMap::default());
            copy.run(term, place);
        }
        for &position in &copy.attributed {
            copy.target[position] = Cell::new(Tag::Attributed, position);
        }
        copy.attributed
    }

    /// Stores a term without the attributes of its variables.
    pub fn store(&mut self, term: Cell) -> Stored {
        let mut cells = Vec::with_capacity(32);
        cells.push(Cell::NIL);
        self.copy_into(term, &mut cells, 0, Attributes::Drop);
        Stored(cells[..].into())
    }

    /// The same, unless a variable of the term has attributes. Variants of one term give the same cells.
    pub fn store_plain(&mut self, term: Cell, cells: &mut Vec<Cell>) -> bool {
        cells.clear();
        cells.push(Cell::NIL);
        self.copy_into(term, cells, 0, Attributes::Keep).is_empty()
    }

    /// Puts a new copy of stored cells on the heap.
    #[inline]
    pub fn load(&mut self, cells: &[Cell]) -> Cell {
        let offset = self.cells.len();
        self.cells.extend(cells.iter().map(|cell| cell.moved(offset)));
        self.cells[offset]
    }
}

impl<H: Host> Machine<H> {
    pub fn record(&mut self, term: Cell, attributes: Attributes) -> Record {
        let mut record = Record::new();
        self.record_into(term, &mut record, 0, attributes);
        record
    }

    pub fn record_into(&mut self, term: Cell, record: &mut Record, place: usize, attributes: Attributes) {
        let start = record.cells.len();
        let mut constrained = self.heap.copy_into(term, &mut record.cells, place, attributes);
        let watched = if constrained.is_empty() { Vec::new() } else { H::companions(self, term) };
        if !watched.is_empty() {
            // Goals on variables that only the store ties to the term belong to the copy too.
            let whole = self.heap.compound(Atom::CURLY, &[&[term], &watched[..]].concat());
            record.cells.truncate(start);
            constrained = self.heap.copy_into(whole, &mut record.cells, place, attributes);
            record.cells[place] = record.cells[start + 1];
        }
        constrained.retain(|&position| record.cells[position + 1] != Cell::NIL);
        if !constrained.is_empty() {
            record.constraints.push((Rc::new(self.host.snapshot()), constrained));
        }
    }

    /// Puts a new copy of a recorded term on the heap, and posts its constraints anew.
    pub fn recall(&mut self, record: &Record) -> Fallible<Cell> {
        let offset = self.heap.cells.len();
        let term = self.heap.load(&record.cells);
        self.heap.note_residue_in(term);
        for (source, positions) in &record.constraints {
            let variables = positions.iter().map(|position| Cell::new(Tag::Attributed, offset + position));
            H::import(
                self,
                source.downcast_ref().expect("a record stays with its machine"),
                variables.collect(),
            )?;
        }
        Ok(term)
    }
}
