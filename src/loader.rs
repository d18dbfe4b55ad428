//! Loading programs: finding files, and keeping track of what they defined.

pub mod check;
mod clauses;
mod directives;
mod formulas;
mod pitfalls;
pub mod predicates;
mod rules;
mod units;

use crate::diagnostics::{Diagnostic, Place, Severity, Source};
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::Definition;
use crate::engine::fault::{Fallible, Fault};
use crate::host::Host;
use crate::host::Machine;
use crate::host::loaded::{Exports, FileQuery, LoadedFile, Version};
use crate::syntax::atom::Atom;
use crate::syntax::encoding;
use clauses::Load;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

#[derive(Clone, Copy, PartialEq)]
pub enum Reload {
    Always,
    Never,
}

/// A machine with all predicates that are written in Rust.
pub fn new_machine(host: Host) -> Machine {
    let tables = crate::builtins::TABLES.iter().chain(crate::bridge::TABLES).chain([&predicates::TABLE]);
    Machine::new(host, tables.copied().flatten().copied())
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

impl Machine {
    /// Finds a file beside the one that names it, or else from the current directory. `.pl` may be left out.
    fn find_file(&mut self, name: &Path, culprit: Cell) -> Fallible<Version> {
        let beside = self.host.loader.open.last().map(|file| {
            [Path::new(file.name.name()), &file.path].map(|path| path.with_file_name("").join(name))
        });
        let with_extension = |path: PathBuf| [path.with_added_extension("pl"), path];
        let mut candidates = beside.into_iter().flatten().chain([name.into()]).flat_map(with_extension);
        let Some(found) = candidates.find(|path| path.exists() && !path.is_dir()) else {
            return Err(Fault::existence("source_sink", culprit).saying(if name.is_dir() {
                "it is a directory"
            } else {
                "there is no such file, with or without .pl"
            }));
        };
        let path = found.canonicalize().unwrap_or_else(|_| found.clone());
        // A file keeps its first name, which its clauses carry.
        let known = self.host.loader.versions().find(|part| part.path == path);
        Ok(Version {
            name: known.map_or(Atom::new(&found.to_string_lossy()), |part| part.name),
            modified: modified(&path),
            path,
        })
    }

    fn read_source(&mut self, file: &Version) -> Fallible<Rc<Source>> {
        let bytes = crate::host::files::read(&file.path, Cell::atom(file.name), "a source file")?;
        let decoded = encoding::decode(&bytes, encoding::Declaration::Binding);
        if decoded.text.chars().take(4096).filter(|&character| character == '\0').count() > 3 {
            return Err(Fault::domain("text_file", Cell::atom(file.name))
                .saying("this file is binary, not Prolog text"));
        }
        let source = Source::new(file.name.name(), decoded.text);
        if let Some((flaw, at)) = decoded.flaw {
            self.report(Diagnostic::new(
                Severity::Warning,
                flaw.to_string(),
                Some(Place { source: source.clone(), span: at..source.text.ceil_char_boundary(at + 1) }),
            ))?;
        }
        Ok(source)
    }

    /// Loads a file into a module, and returns what it exports. A file that is being loaded is skipped.
    pub fn load_file(&mut self, name: &Path, module: Atom, reload: Reload) -> Fallible<Option<Exports>> {
        let file = self.find_file(name, Cell::named(&name.to_string_lossy()))?;
        let known = self.host.loader.files.iter().position(|loaded| loaded.parts[0].path == file.path);
        let is_open = self.host.loader.open.iter().any(|open| open.path == file.path);
        if is_open || known.is_some() && reload == Reload::Never {
            return Ok(known.and_then(|at| self.host.loader.files[at].exports.clone()));
        }
        let source = self.read_source(&file)?;
        if let Some(old) = known.map(|at| self.host.loader.files.remove(at)) {
            self.unload(&Vec::from_iter(old.parts.iter().map(|part| part.name)));
        }
        self.host.loader.files.push(LoadedFile {
            parts: vec![file.clone()],
            host_module: module,
            exports: None,
        });
        let mut load = Load::new(module, Some(file.path.clone()));
        self.within(file, |machine| machine.load_whole(&source, &mut load))?;
        Ok(load.exports)
    }

    /// Loads text that comes from no file.
    pub fn load_text(&mut self, name: &str, text: String) -> Fallible<()> {
        self.load_whole(&Source::new(name, text), &mut Load::new(Atom::USER, None))
    }

    fn within(&mut self, file: Version, work: impl FnOnce(&mut Machine) -> Fallible<()>) -> Fallible<()> {
        self.host.loader.open.push(file);
        let result = work(self);
        self.host.loader.open.pop();
        result
    }

    fn loaded_file(&mut self, load: &Load) -> Option<&mut LoadedFile> {
        self.host.loader.files.iter_mut().find(|file| Some(&file.parts[0].path) == load.path.as_ref())
    }

    fn include(&mut self, name: Cell, load: &mut Load) -> Fallible<()> {
        let file = self.find_file(&self.path_of(name)?, name)?;
        if self.host.loader.open.iter().any(|open| open.path == file.path) {
            return Err(Fault::permission("include", "source_sink", name)
                .saying("the files include each other in a cycle"));
        }
        let source = self.read_source(&file)?;
        self.loaded_file(load).into_iter().for_each(|loaded| loaded.parts.push(file.clone()));
        self.within(file, |machine| machine.load_clauses(&source, load))
    }

    /// The path that an atom, a string or a term such as `folder/file` names.
    fn path_of(&self, term: Cell) -> Fallible<PathBuf> {
        self.heap.require_acyclic(term)?;
        let (mut parts, mut rest) = (Vec::new(), term);
        while let Some([folder, name]) = self.heap.unpack(rest, Atom::SLASH) {
            parts.push(self.heap.atomic_text(name)?);
            rest = folder;
        }
        Ok([self.heap.atomic_text(rest)?].into_iter().chain(parts.into_iter().rev()).collect())
    }

    /// Takes away the clauses that came from sources with these names.
    pub fn unload(&mut self, names: &[Atom]) {
        let is_own = |clause: &crate::engine::database::clause::Clause| {
            clause.origin.is_some_and(|origin| names.contains(&origin.file))
        };
        for id in self.program_predicates().collect::<Vec<_>>() {
            let before = self.database[id].clauses.len();
            self.erase_where(id, is_own);
            let predicate = &mut self.database[id];
            if before > 0 && predicate.clauses.len() == 0 && !predicate.is_dynamic() {
                predicate.definition = Definition::Unknown;
            }
        }
    }

    /// Loads again the files that have changed.
    fn make(&mut self) -> Fallible<()> {
        for file in self.host.loader.files.clone() {
            if file.parts.iter().any(|part| modified(&part.path) != part.modified) {
                let exports = self.load_file(&file.parts[0].path, file.host_module, Reload::Always)?;
                exports.iter().for_each(|exports| self.import_exports(file.host_module, exports, |_| true));
                let notice = format!("% reloaded {}\n", file.parts[0].name.name());
                self.with_writer(crate::host::streams::StreamId::ERROR, |output| output.write_line(&notice))?;
            }
        }
        Ok(())
    }

    pub fn import_exports(
        &mut self,
        module: Atom,
        (exporter, functors): &Exports,
        wanted: impl Fn(Functor) -> bool,
    ) {
        for &functor in functors.iter().filter(|&&functor| wanted(functor) && *exporter != module) {
            let id = self
                .database
                .local(*exporter, functor)
                .unwrap_or_else(|| self.database.declare(*exporter, functor));
            self.database.import(module, id);
        }
        self.relink();
    }
}
