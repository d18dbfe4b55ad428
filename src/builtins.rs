//! The predicates written in Rust: terms in, results out. Each family has a file and a table.

mod atoms;
pub mod constraints;
mod control;
mod database;
pub mod flags;
mod format;
mod globals;
mod help;
mod input_output;
mod lists;
pub mod operators;
mod reflection;
mod sorting;
pub mod streams;
mod strings;
pub mod system;
pub mod term_io;
mod terms;
mod tracing;

pub use constraints::link;

use crate::diagnostics::Reporter;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::{Database, Definition};
use crate::engine::fault::Outcome;
use crate::engine::machine::Machine;
use crate::engine::record::Record;
use crate::engine::text::Names;
use crate::loader::Loader;
use crate::syntax::atom::Atom;
use crate::syntax::operators::Operators;
use crate::syntax::writer::Style;
use rustc_hash::FxHashMap;
use std::time::Instant;

/// Names, arities and definitions.
pub type Table = &'static [(&'static str, usize, Definition)];

const TABLES: &[Table] = &[
    atoms::TABLE,
    constraints::booleans::TABLE,
    constraints::export::TABLE,
    constraints::groebner::TABLE,
    constraints::reach::TABLE,
    constraints::residue::TABLE,
    constraints::ring::TABLE,
    constraints::sets::TABLE,
    constraints::unification::TABLE,
    constraints::why::TABLE,
    control::TABLE,
    database::TABLE,
    flags::TABLE,
    format::TABLE,
    globals::TABLE,
    help::TABLE,
    input_output::TABLE,
    lists::TABLE,
    operators::TABLE,
    reflection::TABLE,
    sorting::TABLE,
    streams::predicates::TABLE,
    strings::TABLE,
    system::TABLE,
    term_io::TABLE,
    terms::TABLE,
    tracing::TABLE,
    crate::loader::predicates::TABLE,
];

pub fn install(database: &mut Database) {
    for &(name, arity, definition) in TABLES.iter().copied().flatten() {
        let id = database.declare(Atom::SYSTEM, Functor::named(name, arity));
        database[id].definition = definition;
    }
}

/// The state that built-ins keep, none of which backtracking undoes.
pub struct Host {
    pub flags: flags::Flags,
    pub operators: Operators,
    pub streams: streams::Streams,
    pub loader: Loader,
    pub reporter: Reporter,
    pub random: fastrand::Rng,
    /// The choice point that keeps the running query's `Name = Variable` list.
    pub query: Option<usize>,
    pub evidence: Option<constraints::evidence::Evidence>,
    /// Shows a prompt and waits for a key, if a person is there.
    pub ask_key: Option<fn(&str) -> char>,
    /// Whether any goal was ever suspended. Until then nothing needs to look for one.
    has_suspensions: bool,
    globals: FxHashMap<Atom, std::rc::Rc<Record>>,
    elements: constraints::element_names::ElementNames,
    /// The deadlines of the running calls of `call_with_time_limit/2`.
    deadlines: Vec<Instant>,
    started: Instant,
}

impl Host {
    pub fn new() -> Host {
        Host {
            flags: flags::Flags::default(),
            operators: Operators::default(),
            streams: streams::Streams::standard(),
            loader: Loader::default(),
            reporter: Reporter::default(),
            random: fastrand::Rng::new(),
            query: None,
            evidence: None,
            ask_key: None,
            has_suspensions: false,
            globals: FxHashMap::default(),
            elements: Default::default(),
            deadlines: Vec::new(),
            started: Instant::now(),
        }
    }
}

impl Machine {
    /// Unifies a pattern with each candidate in turn, and leaves no needless choice point.
    fn choose(&mut self, pattern: Cell, mut candidates: Vec<Cell>) -> Outcome {
        candidates.retain(|&candidate| self.heap.unifier(pattern, candidate).is_some());
        let all = self.heap.compound(Atom::CURLY, &candidates);
        self.for_each(&[pattern, all], 0..candidates.len(), |machine, arguments, index| {
            machine.unify(arguments[0], machine.heap.arguments(arguments[1])[index])
        })
    }

    /// The variables of the running query, as they were when it started, with their names.
    pub fn query_variables(&self) -> Vec<(Atom, Cell)> {
        self.heap.named_variables(self.query_pairs())
    }

    /// The names of the running query's unbound variables.
    pub fn query_names(&self) -> Names {
        self.heap.names_in(self.query_pairs())
    }

    fn query_pairs(&self) -> Cell {
        self.host.query.map_or(Cell::NIL, |position| self.saved_argument(position))
    }

    /// A term as a message shows it: quoted, not too long, and with short names for variables.
    pub fn shown(&self, term: Cell, names: &Names) -> String {
        const CHARACTERS: usize = 600;
        let mut names = names.clone();
        crate::engine::text::name_others(&mut names, self.heap.variables(term).into_iter().take(200));
        let style = Style {
            max_depth: 24,
            max_length: CHARACTERS * size_of::<char>(),
            spacious: true,
            priority: 999,
            ..Style::QUOTED
        };
        let text =
            self.heap.write(term, &self.host.operators, style, &names).unwrap_or_else(|_| "...".into());
        text.char_indices().nth(CHARACTERS).map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]))
    }
}
