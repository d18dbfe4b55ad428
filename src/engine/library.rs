//! The libraries written in Prolog: embedded in the binary, and loaded when first needed.

mod grammar;

use super::cell::{Cell, Functor};
use super::database::PredicateId;
use super::fault::Fallible;
use super::machine::{Host, Machine};
use super::program::Addition;
use super::text::TextForm;
use crate::syntax::atom::Atom;
use crate::syntax::operators::Operators;
use crate::syntax::{lexer, reader};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub struct Library {
    pub name: &'static str,
    pub source: &'static str,
}

macro_rules! libraries {
    ($($name:literal),*) => {
        &[$(Library { name: $name, source: include_str!(concat!("../../stdlib/", $name, ".pl")) }),*]
    };
}

/// The first is loaded at start-up; the others list their predicates in a `module/2` directive.
pub const LIBRARIES: &[Library] = libraries![
    "system",
    "aggregate",
    "apply",
    "arithmetic",
    "assoc",
    "attributes",
    "automata",
    "backcomp",
    "bounded",
    "builtins",
    "characters",
    "charsio",
    "clpb",
    "clpfd",
    "compatibility",
    "coroutines",
    "csv",
    "date",
    "dcg",
    "dcg/basics",
    "dcg/high_order",
    "debug",
    "diagrams",
    "edinburgh",
    "error",
    "expansion",
    "explanations",
    "fdsets",
    "files",
    "gensym",
    "groebner",
    "heaps",
    "hints",
    "http/json",
    "lambda",
    "listing",
    "lists",
    "main",
    "nb_set",
    "occurs",
    "option",
    "ordsets",
    "pairs",
    "plunit",
    "pure_input",
    "random",
    "rbtrees",
    "readutil",
    "record",
    "recorded",
    "reflection",
    "reif",
    "relations",
    "ring",
    "sets",
    "solution_sequences",
    "streams",
    "strings",
    "tabling",
    "terms",
    "thread",
    "time",
    "tracer",
    "ugraphs",
    "unification",
    "varnumbers",
    "writef",
    "yall"
];

impl Library {
    /// The names and arities in the export list, found without reading the library as Prolog.
    pub fn exports(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        let list = self
            .source
            .split_once(":- module(")
            .and_then(|(_, rest)| rest.split_once('[')?.1.split_once("])."));
        list.map_or("", |(list, _)| list).split_whitespace().filter_map(|export| {
            let (name, arity) = export.trim_end_matches(',').rsplit_once('/')?;
            let (name, extra) = name.strip_suffix('/').map_or((name, 0), |name| (name, 2));
            Some((name.trim_matches(['(', ')', '\'']), arity.parse::<usize>().ok()? + extra))
        })
    }
}

static EXPORTERS: LazyLock<FxHashMap<(&str, usize), &Library>> = LazyLock::new(|| {
    LIBRARIES.iter().flat_map(|library| library.exports().map(move |export| (export, library))).collect()
});

/// Whether some library has a predicate.
pub fn exports(functor: Functor) -> bool {
    EXPORTERS.contains_key(&(functor.name().name(), functor.arity()))
}

impl<H: Host> Machine<H> {
    /// The predicate that a call in the module means, from a library if nothing else defines it.
    #[inline(always)]
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> Option<PredicateId> {
        self.database.meaning(module, functor).or_else(|| {
            let library = EXPORTERS.get(&(functor.name().name(), functor.arity()))?;
            let home = self.load_library(library);
            self.database
                .visible(home, functor)
                .inspect(|&id| self.database.note_meaning(module, functor, id))
        })
    }

    /// Loads a library unless it is there, and returns its module. Runs no goal.
    pub fn load_library(&mut self, library: &Library) -> Atom {
        // A program may have a module of its own called `lists` or `sets`.
        let module =
            if library.name == "system" { Atom::SYSTEM } else { Atom::new(&format!("${}", library.name)) };
        if !self.database.libraries.insert(module) {
            return module;
        }
        let (operators, top) = (Operators::default(), self.heap.cells.len());
        self.is_loading_library = true;
        let mut sentence = lexer::sentence(library.source, 0);
        while !sentence.is_blank() {
            let tree = reader::read_clause(library.source, &sentence, &operators)
                .unwrap_or_else(|error| panic!("library({}) does not parse: {error:?}", library.name));
            let (clause, _) = self.heap.build(&tree, TextForm::String);
            assert!(
                self.add_library_clause(clause, module).is_ok(),
                "bad clause in library({})",
                library.name
            );
            self.heap.cells.truncate(top);
            sentence = lexer::sentence(library.source, sentence.end);
        }
        self.is_loading_library = false;
        module
    }

    fn add_library_clause(&mut self, clause: Cell, module: Atom) -> Fallible<()> {
        let clause = self
            .heap
            .unpack(clause, Atom::GRAMMAR)
            .map_or(clause, |[head, body]| grammar::clause(&mut self.heap, head, body));
        let Some([directive]) = self.heap.unpack(clause, Atom::NECK) else {
            return self.add_clause(clause, module, Addition::Load(None)).map(drop);
        };
        match self.heap.parts(directive) {
            Some(("dynamic", &[indicators])) => {
                self.heap.sequence(indicators)?.into_iter().try_for_each(|indicator| {
                    self.dynamic(module, self.heap.expect_indicator(indicator)?).map(drop)
                })
            }
            Some(("meta_predicate", &[heads])) => {
                self.heap.sequence(heads)?.into_iter().try_for_each(|head| self.declare_meta(head, module))
            }
            _ => Ok(()),
        }
    }
}
