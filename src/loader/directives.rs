//! Directives: those that steer loading, and goals to run.

use super::Reload;
use super::clauses::{Branch, Load};
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::engine::cell::{Cell, Functor};
use crate::engine::fault::{Fallible, Fault};
use crate::engine::text::Names;
use crate::host::Machine;
use crate::syntax::atom::Atom;
use crate::syntax::encoding;

/// The directives that later text depends on, so that they run even when queries do not.
const DECLARATIONS: &[&str] = &[
    "op",
    "table",
    "autoload",
    "arithmetic_function",
    "dynamic",
    "thread_local",
    "reexport",
    "export",
    "load_files",
    "discontiguous",
    "multifile",
    "meta_predicate",
    "set_prolog_flag",
    "style_check",
    "use_module",
    "ensure_loaded",
    "consult",
    "module",
    "include",
    ".",
];

impl Machine {
    pub(super) fn is_declaration(&self, goal: Cell) -> bool {
        let is_one = |goal| self.heap.parts(goal).is_some_and(|(name, _)| DECLARATIONS.contains(&name));
        self.heap.unpack::<2>(goal, Atom::COMMA).map_or(is_one(goal), |_| {
            self.heap.sequence(goal).is_ok_and(|goals| goals.into_iter().all(is_one))
        })
    }

    pub(super) fn directive(&mut self, directive: Cell, place: &Place, load: &mut Load) -> Fallible<()> {
        match self.heap.parts(self.heap.bound(directive)?) {
            Some(("if", &[condition])) => {
                let branch =
                    if load.is_skipping() { Branch::Past } else { self.branch(condition, place, load)? };
                load.branches.push(branch);
            }
            Some((name @ ("elif" | "else" | "endif"), arguments))
                if arguments.len() == usize::from(name == "elif") =>
            {
                let condition = arguments.first().copied().unwrap_or(Cell::TRUE);
                let current =
                    load.branches.pop().ok_or_else(|| Fault::existence("directive", Cell::named("if")))?;
                let next = if current == Branch::Awaited && name != "endif" {
                    self.branch(condition, place, load)?
                } else {
                    Branch::Past
                };
                load.branches.extend((name != "endif").then_some(next));
            }
            _ if load.is_skipping() => {}
            Some(("module", &[name, exports])) => self.start_module(name, exports, load)?,
            Some(("begin_tests", &[unit, ref options @ ..]))
                if options.len() <= 1 && self.is_builtin_directive(directive, load) =>
            {
                self.begin_tests(unit, options.first().copied().unwrap_or(Cell::NIL), place, load)?
            }
            Some(("end_tests", &[unit])) if self.is_builtin_directive(directive, load) => {
                self.end_tests(unit, load)?
            }
            Some(("export", &[indicators])) if self.is_builtin_directive(directive, load) => {
                let indicators = self.heap.sequence(indicators)?.into_iter();
                let functors = indicators
                    .map(|indicator| self.heap.expect_indicator(indicator))
                    .collect::<Fallible<_>>()?;
                self.export(functors, load)
            }
            Some(("reexport", &[files, ref imports @ ..]))
                if imports.len() <= 1 && self.is_builtin_directive(directive, load) =>
            {
                let imports = imports.first().copied();
                let files = self.heap.qualify(files, load.module);
                let functors = super::predicates::import(self, files, imports, Reload::Never)?;
                self.export(functors, load)
            }
            Some(("include", &[file])) => self.include(file, load)?,
            // The file was decoded by this directive before it was read.
            Some(("encoding", &[name])) => drop(
                encoding::named(self.heap.expect_atom(name)?.name())
                    .ok_or_else(|| Fault::domain("encoding", name))?,
            ),
            _ if self.host.loader.is_checking && !self.is_declaration(directive) => {
                self.check_later(directive, load.module, place)
            }
            Some(("initialization", &[goal, ref when @ ..])) if when.len() <= 1 => {
                let when = when.first().map(|&when| self.heap.expect_atom(when)).transpose()?;
                let goal = self.heap.qualify(goal, load.module);
                match when.map(Atom::name) {
                    Some("main") => self.host.loader.main_goal = Some(self.heap.store(goal).pinned()),
                    Some("now") => self.run_directive(goal, place)?,
                    _ => load.initializations.push((self.heap.store(goal).pinned(), place.clone())),
                }
            }
            _ => {
                let directive = if self.expands_goals(load.module) {
                    self.expanded("$expand_goal", directive, load.module)?
                } else {
                    directive
                };
                let goal = self.heap.qualify(directive, load.module);
                self.run_directive(goal, place)?;
            }
        }
        Ok(())
    }

    /// A program may have its own predicate of a directive's name.
    fn is_builtin_directive(&self, directive: Cell, load: &Load) -> bool {
        self.heap
            .functor(directive)
            .is_some_and(|functor| self.database.visible(load.module, functor).is_none())
    }

    /// A condition that raises an error counts as false, so that its `else` and `endif` still find it.
    fn branch(&mut self, condition: Cell, place: &Place, load: &Load) -> Fallible<Branch> {
        let goal = self.heap.qualify(condition, load.module);
        let holds = self
            .prove(goal)
            .or_else(|fault| self.report_fault(fault, Some(place.clone())).map(|()| false))?;
        Ok(if holds { Branch::Taken } else { Branch::Awaited })
    }

    fn start_module(&mut self, name: Cell, exports: Cell, load: &mut Load) -> Fallible<()> {
        let module = self.heap.expect_atom(name)?;
        if self.database.libraries.contains(&module) {
            return Err(Fault::permission("redefine", "module", name));
        }
        let mut functors = Vec::new();
        for export in self.heap.expect_list(exports)? {
            match self.heap.unpack::<3>(export, Atom::new("op")) {
                Some(arguments) => drop(crate::builtins::operators::define(self, &arguments)?),
                None => functors.push(self.heap.expect_indicator(export)?),
            }
        }
        (load.module, load.exports) = (module, Some((module, Vec::new())));
        self.host.flags.start_module(module);
        self.export(functors, load);
        Ok(())
    }

    /// Adds to what the module of a file exports, if it is one.
    fn export(&mut self, functors: Vec<Functor>, load: &mut Load) {
        if let Some((_, exported)) = &mut load.exports {
            exported.extend(functors);
        }
        let exports = load.exports.clone();
        self.loaded_file(load).into_iter().for_each(|file| file.exports = exports.clone());
    }

    /// Runs a goal once. It is only a warning if it fails or is itself unknown.
    pub(super) fn run_directive(&mut self, goal: Cell, place: &Place) -> Fallible<()> {
        let (plain, module) = self.heap.strip_module(goal, Atom::USER);
        let shown = self.shown(plain, &Names::default());
        let functor =
            self.heap.functor(plain).filter(|&functor| !crate::engine::program::is_control(functor));
        let is_unknown = functor.is_some_and(|functor| self.resolve(module, functor).is_none());
        let outer = self.host.loader.directive.replace(place.clone());
        let outcome = self.prove(goal);
        self.host.loader.directive = outer;
        let diagnostic = match outcome {
            Ok(true) => return Ok(()),
            Ok(false) => Diagnostic::new(
                Severity::Warning,
                format!("the directive {shown} failed"),
                Some(place.clone()),
            ),
            Err(fault) => {
                let diagnostic = self.diagnose(fault, Some(place.clone()))?;
                // Many programs import a library that they never call.
                let lacks_library = diagnostic
                    .term
                    .as_ref()
                    .is_some_and(|term| term.starts_with("error(existence_error(source_sink, library("));
                Diagnostic {
                    severity: if is_unknown || lacks_library { Severity::Warning } else { Severity::Error },
                    ..diagnostic
                }
            }
        };
        self.report(diagnostic)
    }
}
