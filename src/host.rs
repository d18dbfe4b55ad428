//! What a running program has besides the machine: flags, streams, reports and constraints.

pub mod advice;
mod errors;
pub mod files;
pub mod flags;
pub mod handles;
pub mod loaded;
pub mod memos;
pub mod streams;
pub mod tables;

use crate::constraints::Constraints;
use crate::diagnostics::{Place, Reporter};
use crate::engine::cell::Cell;
use crate::engine::database::Definition;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::record::Record;
use crate::engine::text::Names;
use crate::syntax::atom::Atom;
use crate::syntax::operators::Operators;
use crate::syntax::writer::Style;
use rustc_hash::FxHashMap;
use std::time::Instant;

pub type Machine = crate::engine::machine::Machine<Host>;

/// Names, arities and definitions of predicates that are written in Rust.
pub type Table = &'static [(&'static str, usize, Definition<Host>)];

/// Backtracking undoes only the constraints and their handles.
pub struct Host {
    pub constraints: Constraints,
    pub handles: handles::Handles,
    pub flags: flags::Flags,
    pub operators: Operators,
    pub streams: streams::Streams,
    pub loader: loaded::Loader,
    pub reporter: Reporter,
    pub random: fastrand::Rng,
    pub evidence: Option<memos::Evidence>,
    /// While this is set, failed posts are a library's own trials, which `why/0` must not explain.
    pub is_trying: bool,
    /// The warnings that have been printed, each with a place that keeps its source alive.
    pub warned: FxHashMap<memos::WarningKey, Option<Place>>,
    /// Where the running query or directive stands.
    pub query_place: Option<Place>,
    /// How many posts there have been, also of those that were undone.
    pub posts: usize,
    /// The posts that each labeled solution is checked against, if a test has asked for that.
    pub checked_posts: Option<Vec<memos::CheckedPost>>,
    /// If a client shows pictures, those that it has not had yet, as SVG.
    pub pictures: Option<Vec<String>>,
    /// Where the running call of `set/1` will leave its text.
    pub text: Option<std::rc::Rc<std::cell::OnceCell<crate::constraints::Text>>>,
    /// Shows a prompt and waits for a key, if a person is there.
    pub ask_key: Option<fn(&str) -> char>,
    /// Whether any goal was ever suspended. Until then nothing needs to look for one.
    pub has_suspensions: bool,
    /// Whether the running post may put off its search.
    pub may_doubt: bool,
    pub has_attributes: bool,
    pub tables: tables::Tables,
    pub globals: FxHashMap<Atom, std::rc::Rc<Record>>,
    pub values: crate::values::Values,
    /// The deadlines of the running calls of `call_with_time_limit/2`.
    pub deadlines: Vec<Instant>,
    pub started: Instant,
    /// The folder of `tmp_file/2`, and how many names it has given.
    pub temporary_files: Option<(tempfile::TempDir, usize)>,
}

impl Host {
    pub fn new() -> Host {
        Host {
            flags: flags::Flags::default(),
            operators: Operators::default(),
            streams: streams::Streams::standard(),
            loader: loaded::Loader::default(),
            reporter: Reporter::default(),
            random: fastrand::Rng::new(),
            constraints: Constraints::default(),
            handles: Default::default(),
            evidence: None,
            is_trying: false,
            warned: FxHashMap::default(),
            query_place: None,
            posts: 0,
            checked_posts: None,
            pictures: None,
            text: None,
            ask_key: None,
            has_suspensions: false,
            may_doubt: false,
            has_attributes: false,
            tables: Default::default(),
            globals: FxHashMap::default(),
            values: Default::default(),
            deadlines: Vec::new(),
            started: Instant::now(),
            temporary_files: None,
        }
    }
}

impl Machine {
    pub fn constraints(&self) -> &Constraints {
        &self.host.constraints
    }

    /// The constraints, to be changed until backtracking.
    pub fn constraints_mut(&mut self) -> &mut Constraints {
        self.save_host();
        &mut self.host.constraints
    }

    /// A generator that depends only on an atomic seed.
    pub fn seeded(&self, seed: Cell) -> Fallible<fastrand::Rng> {
        let text = self.heap.atomic_text(seed)?;
        Ok(fastrand::Rng::with_seed(
            text.bytes().fold(0, |state, byte| fastrand::Rng::with_seed(state ^ u64::from(byte)).u64(..)),
        ))
    }

    /// Unifies a pattern with each candidate in turn, and leaves no needless choice point.
    pub fn choose(&mut self, pattern: Cell, mut candidates: Vec<Cell>) -> Outcome {
        candidates.retain(|&candidate| self.heap.unifier(pattern, candidate).is_some());
        let all = self.heap.compound(Atom::CURLY, &candidates);
        self.for_each(&[pattern, all], 0..candidates.len(), |machine, arguments, index| {
            machine.unify(arguments[0], machine.heap.arguments(arguments[1])[index])
        })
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
