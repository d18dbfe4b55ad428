//! What the loader remembers of the files that it has read.

use crate::diagnostics::{Place, Source};
use crate::engine::cell::Functor;
use crate::engine::record::Stored;
use crate::syntax::atom::Atom;
use crate::syntax::tree::Tree;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::SystemTime;

/// A line `?- Query.` of a file.
pub struct FileQuery {
    pub tree: Tree,
    pub source: Rc<Source>,
    pub module: Atom,
}

/// A file as it was read.
#[derive(Clone)]
pub struct Version {
    pub path: PathBuf,
    pub name: Atom,
    pub modified: Option<SystemTime>,
}

/// A module and the predicates that it exports.
pub type Exports = (Atom, Vec<Functor>);

#[derive(Clone)]
pub struct LoadedFile {
    /// The file itself, and then those that it includes.
    pub parts: Vec<Version>,
    /// The module that it was loaded into.
    pub host_module: Atom,
    pub exports: Option<Exports>,
}

/// The warnings that `style_check/1` has turned off.
#[derive(Clone, Copy, Default)]
pub struct Muted {
    pub singletons: bool,
    pub scattered_clauses: bool,
}

#[derive(Default)]
pub struct Loader {
    pub muted: Muted,
    /// Whether the program has declared arithmetic functions.
    pub has_functions: bool,
    pub files: Vec<LoadedFile>,
    /// The files that are being read, outermost first.
    pub open: Vec<Version>,
    /// The module of the clause that is being read.
    pub module: Option<Atom>,
    /// The directive that is running.
    pub directive: Option<Place>,
    /// The queries of loaded files that nobody has asked yet.
    pub queries: Vec<FileQuery>,
    /// The goal of `initialization(Goal, main)`.
    pub main_goal: Option<Stored>,
    /// For `--check`: take declarations, and run nothing.
    pub is_checking: bool,
    /// The goals that were not run for that reason, each with its module.
    pub unchecked: Vec<(Stored, Atom, Place)>,
}

impl Loader {
    /// The loaded files and those that they include.
    pub fn versions(&self) -> impl Iterator<Item = &Version> {
        self.files.iter().flat_map(|file| &file.parts)
    }
}
