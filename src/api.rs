//! The public interface for Rust programs.

use crate::answers::{Answer, Length, OpenQuery};
use crate::diagnostics::{Diagnostic, Severity, Source};
use crate::engine::fault::{Cause, Fault};
use crate::host::Host;
use crate::host::Machine;
use crate::syntax::atom::Atom;
use crate::syntax::reader;
use std::fmt;

/// A Prolog program with its constraint store. It stays on the thread that made it.
pub struct Prolog {
    machine: Box<Machine>,
}

/// A syntax error, an uncaught exception, or a call of `halt/0,1`. It displays as a full report.
#[derive(Clone, Debug)]
pub struct Error {
    report: String,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.report.trim_end())
    }
}

impl std::error::Error for Error {}

impl Default for Prolog {
    fn default() -> Prolog {
        Prolog::new()
    }
}

impl Prolog {
    /// An empty program.
    pub fn new() -> Prolog {
        crate::limits::set_memory(None);
        let mut host = Host::new();
        host.reporter.collected = Some(Vec::new());
        Prolog { machine: Box::new(crate::loader::new_machine(host)) }
    }

    /// Adds the clauses of a program text and runs its directives. Its `?-` lines are not run.
    ///
    /// # Errors
    ///
    /// All errors of the text together. The clauses without errors are loaded all the same.
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        let loaded = self
            .machine
            .load_text("text", crate::syntax::encoding::decode_line(text.as_bytes()).text)
            .map_err(|fault| self.error(fault));
        self.machine.host.loader.queries.clear();
        let diagnostics = self.machine.host.reporter.collected.replace(Vec::new()).unwrap_or_default();
        let report: String = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
            .map(|error| error.render(false))
            .collect();
        loaded.and(self.flush()).and(if report.is_empty() { Ok(()) } else { Err(Error { report }) })
    }

    /// Starts a query, whose full stop is optional. Each answer is computed when it is asked for.
    ///
    /// # Errors
    ///
    /// A syntax error. An exception comes later, as the last item of the answers.
    pub fn query(&mut self, text: &str) -> Result<Answers<'_>, Error> {
        let tree = reader::read_text(text, &self.machine.host.operators).map_err(|error| Error {
            report: Diagnostic::of_syntax(error, &Source::new("query", text.into())).render(false),
        })?;
        Ok(Answers { query: Some(self.machine.ask(&tree, Atom::USER)), prolog: self })
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.machine
            .host
            .streams
            .flush_all()
            .map_err(|(name, error)| Error { report: format!("cannot write {name}: {error}") })
    }

    fn error(&mut self, fault: Fault) -> Error {
        let report = match self.machine.diagnose(fault, None).map_err(|fault| *fault.0) {
            Ok(diagnostic) => diagnostic.render(false),
            Err(Cause::Halt(status)) => format!("the program halted with status {status}"),
            Err(_) => "the program aborted".into(),
        };
        Error { report }
    }
}

/// The answers to a query. Dropping it ends the query.
pub struct Answers<'a> {
    prolog: &'a mut Prolog,
    query: Option<OpenQuery>,
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let machine = &mut self.prolog.machine;
        let answer = machine
            .next_answer(self.query.as_mut()?)
            .and_then(|found| found.then(|| machine.answer(Length::Whole)).transpose());
        if !matches!(answer, Ok(Some(_))) {
            machine.finish(self.query.take()?);
        }
        answer
            .map_err(|fault| self.prolog.error(fault))
            .and_then(|answer| self.prolog.flush().map(|()| answer))
            .transpose()
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        self.query.take().into_iter().for_each(|query| self.prolog.machine.finish(query));
    }
}
