//! Running queries: from the command line, from files, from a pipe and from a person.

use super::editor::Editor;
use super::options::Options;
use super::progress;
use super::terminal::{self, Ink};
use crate::builtins::term_io::full_stop_after;
use crate::diagnostics::{Diagnostic, Place, Source};
use crate::engine::fault::{Cause, Fallible};
use crate::host::Machine;
use crate::host::streams::StreamId;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::syntax::error::SyntaxError;
use crate::syntax::reader;
use crate::syntax::tree::{Node, Tree};
use std::io::{IsTerminal, stderr};
use std::rc::Rc;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Succeeded,
    Failed,
    Raised,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// One solution, and no output.
    Silent,
    /// Answers up to the limit.
    Batch,
    /// A person chooses after each answer.
    Dialogue,
}

pub struct Session {
    pub machine: Machine,
    pub answer_limit: usize,
    pub timeout: Option<Duration>,
    pub wants_values: bool,
    has_colour: bool,
}

impl Session {
    pub fn new(machine: Machine, options: &Options) -> Session {
        let answer_limit = if options.answers == 0 { usize::MAX } else { options.answers };
        progress::install();
        Session {
            machine,
            answer_limit,
            timeout: options.timeout,
            wants_values: options.json_values,
            has_colour: terminal::wants_colour(&std::io::stdout()) && !options.json && !options.json_values,
        }
    }

    /// Runs some work under the time limit, and with a progress line if it takes long.
    pub fn timed<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        limits::set_timeout(self.timeout.map(|timeout| Instant::now() + timeout));
        progress::start();
        let result = work(&mut self.machine);
        progress::stop();
        limits::set_timeout(None);
        result
    }

    pub fn print(&mut self, text: &str) -> Fallible<()> {
        self.machine.with_writer(StreamId::OUTPUT, |output| output.write_text(text))
    }

    /// Prints text at the start of a line.
    pub fn print_line(&mut self, text: &str) -> Fallible<()> {
        self.machine.with_writer(StreamId::OUTPUT, |output| output.write_line(text))
    }

    pub fn styled(&self, text: &str, ink: Ink) -> String {
        if self.has_colour { ink.paint(text) } else { text.into() }
    }

    pub fn run_text(&mut self, text: &str, shows_answers: bool) -> Fallible<Outcome> {
        self.run_read(
            text,
            reader::read_text(text, &self.machine.host.operators),
            if shows_answers { Mode::Batch } else { Mode::Silent },
        )
    }

    fn run_read(&mut self, text: &str, read: Result<Tree, SyntaxError>, mode: Mode) -> Fallible<Outcome> {
        let source = Source::new("query", text.into());
        let mut tree = match read {
            Ok(tree) => tree,
            Err(error) => {
                return self.machine.report(Diagnostic::of_syntax(error, &source)).map(|()| Outcome::Raised);
            }
        };
        // A query that is pasted with its prompt means the same.
        tree.nodes.pop_if(|root| *root == Node::Compound(Atom::QUERY, 1));
        self.machine.warn_of_bare_sizes(&tree, &source)?;
        let outcome = self.run_query(&tree, &source, Atom::USER, mode)?;
        if mode != Mode::Silent {
            self.answer_file_queries()?;
        }
        Ok(outcome)
    }

    /// Prints the `?-` lines of the files that were loaded, each with its answers.
    pub fn answer_file_queries(&mut self) -> Fallible<()> {
        for query in std::mem::take(&mut self.machine.host.loader.queries) {
            let is_plain = !self.machine.host.reporter.wants_json;
            if is_plain {
                let text = &query.source.text[query.tree.span.clone()];
                self.print_line(&(self.styled(&[text, full_stop_after(text)].concat(), Ink::Query) + "\n"))?;
            }
            self.run_query(&query.tree, &query.source, query.module, Mode::Batch)?;
            self.print(if is_plain { "\n" } else { "" })?;
        }
        Ok(())
    }

    fn run_query(&mut self, tree: &Tree, source: &Rc<Source>, module: Atom, mode: Mode) -> Fallible<Outcome> {
        let place = Place { source: source.clone(), span: tree.span.clone() };
        let mut query = self.machine.ask(tree, module);
        self.machine.host.query_place = Some(place.clone());
        let text = source.text[tree.span.clone()].trim_start_matches("?-").trim();
        let outcome = match mode {
            Mode::Silent => self.timed(|machine| machine.next_solution(&mut query.inner)),
            _ => self.print_answers(&mut query, text, mode),
        };
        let outcome = outcome.map_err(|fault| self.machine.blame_goal(fault, None));
        self.machine.finish(query);
        self.machine.host.query_place = None;
        (self.machine.host.streams.input, self.machine.host.streams.output) =
            (StreamId::INPUT, StreamId::OUTPUT);
        match outcome {
            Ok(succeeded) => Ok(if succeeded { Outcome::Succeeded } else { Outcome::Failed }),
            Err(fault) => self.machine.report_fault(fault, Some(place)).map(|()| Outcome::Raised),
        }
    }

    /// The top-level without a terminal: queries in, answers out.
    pub fn answer_standard_input(&mut self) -> Fallible<()> {
        loop {
            self.machine.flush_standard_output()?;
            let (text, sentence) = self.machine.host.streams.standard_input().command()?;
            if sentence.is_blank() {
                return Ok(());
            }
            match self.run_read(
                &text,
                reader::read_term(&text, &sentence, &self.machine.host.operators),
                Mode::Batch,
            ) {
                Err(fault) if !matches!(*fault.0, Cause::Abort) => return Err(fault),
                _ => {}
            }
        }
    }

    /// The top-level on a terminal.
    pub fn converse(&mut self, is_quiet: bool) -> Fallible<()> {
        self.machine.host.reporter.is_interactive = true;
        self.machine.host.ask_key = stderr().is_terminal().then_some(terminal::ask_key);
        if !is_quiet {
            self.print_line(concat!(
                "vennlog ",
                env!("CARGO_PKG_VERSION"),
                ". Type help. for help; Ctrl-D leaves.\n\n"
            ))?;
        }
        let Ok(mut editor) = Editor::new(self.has_colour) else { return self.answer_standard_input() };
        loop {
            self.print_line("")?;
            self.machine.flush_standard_output()?;
            let prompt = if self.machine.host.flags.is_tracing { "[trace] ?- " } else { "?- " };
            let Some(text) = editor.read_query(prompt, self.machine.known_predicates()) else {
                return Ok(());
            };
            limits::INTERRUPT.store(false, std::sync::atomic::Ordering::Relaxed);
            match self.run_read(&text, reader::read_text(&text, &self.machine.host.operators), Mode::Dialogue)
            {
                Err(fault) if matches!(*fault.0, Cause::Abort | Cause::Interrupted) => {
                    self.print("\n% Interrupted; the program is kept.\n")?
                }
                other => drop(other?),
            }
            self.print("\n")?;
        }
    }
}
