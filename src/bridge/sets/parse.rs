//! From terms to the trees of the [language](crate::language).
//!
//! No term is copied. A variable that a binder, a list or a definition gives a meaning is looked up in a scope.

mod binders;
mod data;
mod deferred;
mod definitions;
mod expressions;
mod faults;
mod goals;
mod items;
mod lists;
mod patterns;
mod scopes;
mod world;

use crate::algebra::expr::Var;
use crate::bridge::link::{linked, sort_clash, stand_in};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::host::Machine;
use crate::language::error::{Checked, Error, Problem};
use crate::language::ground::Grounder;
use crate::language::refine::Dialect;
use crate::language::tree::{Level, LocalId, Node, Op, Place, Tree, Unknown, UnknownId};
use crate::language::warnings::Warning;
use crate::language::words::{Role, Word};
use crate::limits::clock::Pulse;
use crate::values::Value;
pub use faults::Slipped;
pub use items::Instance;
use rustc_hash::{FxHashMap, FxHashSet};
use scopes::{FrameId, ScopeId, Scopes, Term};

/// A parser with the rest of the front end behind it.
pub type Reader<'a> = Grounder<Parser<'a>>;

/// How the terms at the present place are read.
#[derive(Clone, Copy, Default)]
struct Mode {
    /// How many binders stand around.
    level: Level,
    /// Inside a binder, what is no formula is a goal to test.
    tests_goals: bool,
    /// Inside the condition of a binder, which was written in this frame.
    condition: Option<FrameId>,
    /// Arithmetic is that of `library(clpfd)` and no more.
    is_strict: bool,
    /// How many definitions are being expanded.
    expansions: usize,
}

pub struct Parser<'a> {
    pub machine: &'a mut Machine,
    /// Atoms that stand for element variables, as in Sato's paper.
    element_atoms: FxHashMap<Cell, UnknownId>,
    /// Whether no goal may run, since the program is only being checked.
    pub is_static: bool,
    pub has_goals: bool,
    has_mixed_values: bool,
    warnings: Vec<Warning>,
    mode: Mode,
    scopes: Scopes,
    places: Vec<Term>,
    unknowns: Vec<Unknown>,
    /// The variable of each unknown, and its node.
    variables: Vec<Tree>,
    by_variable: FxHashMap<Cell, UnknownId>,
    /// The new variables that stand in the conditions of one outermost quantifier, which is given by its number.
    orphans: FxHashMap<UnknownId, usize>,
    quantifiers: usize,
    /// Whether each local is used.
    locals: Vec<bool>,
    /// The locals of the binders around, and the values of those that a deferred part has been given.
    active: Vec<LocalId>,
    given: FxHashMap<LocalId, Value>,
    /// The binders below this level have given what values they can. And the one whose values are wanted now.
    settled: Level,
    wanted: Option<Level>,
    items: Vec<Term>,
    /// The unknown values of the functions that some items have declared, and their second sets.
    declarations: FxHashMap<usize, world::Declared>,
    goals: Vec<goals::Template>,
    deferred: Vec<binders::Suspended>,
    definitions: definitions::Index,
    /// The large sets and lists, which mean the same in every scope; and the other large terms.
    constants: FxHashMap<(Cell, Role), Tree>,
    parsed: FxHashMap<(Term, Role, usize), Tree>,
    values: FxHashMap<Cell, data::Datum>,
    ground_terms: FxHashMap<Cell, bool>,
    key_places: FxHashMap<Cell, FxHashMap<Value, usize>>,
    flattened: FxHashSet<Cell>,
    /// The error of Prolog's that [`Problem::World`] stands for.
    fault: Option<Fault>,
    pulse: Pulse,
}

impl<'a> Parser<'a> {
    pub fn reader(machine: &'a mut Machine, dialect: Dialect) -> Reader<'a> {
        let (element_atoms, warnings, scopes, places, unknowns, variables, by_variable, orphans) =
            Default::default();
        let (locals, active, given, settled, items, declarations, goals, deferred, definitions) =
            Default::default();
        let (constants, parsed, values, ground_terms, key_places, flattened) = Default::default();
        let records = machine.host.checked_posts.is_some();
        let parser = Parser {
            machine,
            element_atoms,
            is_static: false,
            has_goals: false,
            has_mixed_values: false,
            warnings,
            mode: Mode { is_strict: dialect == Dialect::Integers, ..Mode::default() },
            scopes,
            places,
            unknowns,
            variables,
            by_variable,
            orphans,
            quantifiers: 0,
            locals,
            active,
            given,
            settled,
            wanted: None,
            items,
            declarations,
            goals,
            deferred,
            definitions,
            constants,
            parsed,
            values,
            ground_terms,
            key_places,
            flattened,
            fault: None,
            pulse: Pulse::new("a set formula"),
        };
        let mut reader = Grounder::new(parser, dialect);
        reader.records = records;
        reader
    }

    /// Parses a term that stands alone.
    pub fn tree(&mut self, cell: Cell, role: Role) -> Checked<Tree> {
        let term = self.root(cell)?;
        let tree = self.node(term, role);
        self.parsed.clear();
        tree
    }

    pub(super) fn root(&mut self, cell: Cell) -> Checked<Term> {
        self.machine.heap.require_acyclic(cell).map_err(|fault| self.raise(fault))?;
        Ok(Term { cell, scope: self.scopes.frame(cell, None) })
    }

    /// The same as an error of the language, which keeps it for later.
    fn raise(&mut self, fault: Fault) -> Error {
        self.fault = Some(fault);
        Problem::World.into()
    }

    fn lift<T>(&mut self, result: Fallible<T>) -> Checked<T> {
        result.map_err(|fault| self.raise(fault))
    }

    fn place(&mut self, term: Term) -> Place {
        self.places.push(term);
        Place(self.places.len() as u32 - 1)
    }

    fn make(&mut self, op: Op, operands: impl IntoIterator<Item = Tree>, term: Term) -> Tree {
        Node::new(op, operands, self.place(term))
    }

    fn in_mode<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = work(self);
        self.mode = outer;
        result
    }

    fn add_unknown(&mut self, variable: Cell, link: Option<(Var, Sort)>) -> UnknownId {
        let unknown = UnknownId(self.unknowns.len());
        self.unknowns.push(Unknown {
            link,
            sort: link.map(|own| own.1),
            is_defaulted: false,
            is_mentioned: false,
        });
        let node = self.make(Op::Unknown(unknown), [], Term { cell: variable, scope: ScopeId::default() });
        self.variables.push(node);
        unknown
    }

    fn variable_of(&self, unknown: UnknownId) -> Cell {
        self.machine.heap.deref(self.cell_at(self.variables[unknown.0].place))
    }

    fn cell_at(&self, place: Place) -> Cell {
        self.places[place.0 as usize].cell
    }

    /// That a variable of the store equals the term that its Prolog variable has been unified with.
    pub fn binding(&mut self, var: Var, sort: Sort, cell: Cell) -> Checked<Tree> {
        let unknown = self.add_unknown(cell, Some((var, sort)));
        let heap = &self.machine.heap;
        let value = match (linked(heap, cell).map(|link| link.1), sort) {
            (Some(own), _) if own != sort && [own, sort].contains(&Sort::Set) || own == Sort::Boolean => {
                let fault = sort_clash(&mut self.machine.heap, cell, sort, own);
                return Err(self.raise(fault));
            }
            (_, Sort::Set) => self.tree(cell, Role::Set)?,
            // Unification compares terms, so arithmetic in one is not computed.
            _ if heap.is_ground(cell) && !matches!(heap.parts(cell), Some(("\\/" | "/\\" | "#", _))) => {
                let (term, element) = (self.root(cell)?, self.machine.element_of(cell));
                let value = self.lift(element).map(|element| self.machine.host.values.value(element))?;
                self.make(Op::Given(value), [], term)
            }
            _ => self.tree(cell, Role::Element)?,
        };
        let link = stand_in(&mut self.machine.heap, var, sort);
        let equation = self.machine.heap.compound(crate::syntax::atom::Atom::EQUALS, &[link, cell]);
        let item = self.root(equation)?;
        self.items.push(item);
        let word = if sort == Sort::Set { Word::Equal } else { Word::Same };
        Ok(self.make(Op::Word(word), [self.variables[unknown.0].clone(), value], item))
    }

    /// Makes an atom stand for an element variable.
    pub fn name_element(&mut self, atom: Cell, var: Var) {
        let unknown = self.add_unknown(atom, Some((var, Sort::Element)));
        self.element_atoms.insert(atom, unknown);
    }

    /// Says that a variable will have been bound to something when the post runs.
    pub fn make_opaque(&mut self, variable: Cell) {
        self.scopes.opaque.insert(variable);
    }

    /// The store's variable and sort for each unknown that has any.
    pub fn links(&self) -> Vec<Option<(Var, Sort)>> {
        self.unknowns.iter().map(|unknown| unknown.link).collect()
    }
}
