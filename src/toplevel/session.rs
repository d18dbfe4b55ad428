//! Running queries and printing their answers.

use super::editor::Editor;
use super::options::Options;
use super::progress;
use super::terminal::{self, Choice};
use crate::answers::{Answer, Length, OpenQuery};
use crate::builtins::streams::StreamId;
use crate::builtins::term_io::with_full_stop;
use crate::diagnostics::{Diagnostic, Place, Source};
use crate::engine::fault::{Cause, Fallible};
use crate::engine::machine::Machine;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::syntax::error::SyntaxError;
use crate::syntax::reader;
use crate::syntax::tree::{Node, Tree};
use std::rc::Rc;
use std::time::{Duration, Instant};

const CUT_SHORT: &str =
    "% This answer is cut short. To see it whole: set_prolog_flag(answer_length, whole).\n";

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Succeeded,
    Failed,
    Raised,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// One solution, and no output.
    Silent,
    /// Answers up to the limit.
    Batch,
    /// A person chooses after each answer.
    Dialogue,
}

pub struct Session {
    pub machine: Machine,
    answer_limit: usize,
    timeout: Option<Duration>,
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
            has_colour: terminal::wants_colour(&std::io::stdout()) && !options.json,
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

    fn print(&mut self, text: &str) -> Fallible<()> {
        self.machine.with_writer(StreamId::OUTPUT, |output| output.write_text(text))
    }

    /// Prints text at the start of a line.
    fn print_line(&mut self, text: &str) -> Fallible<()> {
        self.machine.with_writer(StreamId::OUTPUT, |output| output.write_line(text))
    }

    fn styled(&self, text: &str, style: &str) -> String {
        if self.has_colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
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
                self.print_line(
                    &(self.styled(&with_full_stop(query.source.text[query.tree.span.clone()].into()), "36")
                        + "\n"),
                )?;
            }
            self.run_query(&query.tree, &query.source, query.module, Mode::Batch)?;
            self.print(if is_plain { "\n" } else { "" })?;
        }
        Ok(())
    }

    fn run_query(&mut self, tree: &Tree, source: &Rc<Source>, module: Atom, mode: Mode) -> Fallible<Outcome> {
        let mut query = self.machine.ask(tree, module);
        let text = source.text[tree.span.clone()].trim_start_matches("?-").trim();
        let outcome = match mode {
            Mode::Silent => self.timed(|machine| machine.next_solution(&mut query.inner)),
            _ => self.print_answers(&mut query, text, mode),
        };
        let outcome = outcome.map_err(|fault| self.machine.blame_goal(fault, None));
        self.machine.finish(query);
        (self.machine.host.streams.input, self.machine.host.streams.output) =
            (StreamId::INPUT, StreamId::OUTPUT);
        match outcome {
            Ok(succeeded) => Ok(if succeeded { Outcome::Succeeded } else { Outcome::Failed }),
            Err(fault) => self
                .machine
                .report_fault(fault, Some(Place { source: source.clone(), span: tree.span.clone() }))
                .map(|()| Outcome::Raised),
        }
    }

    fn next_answer(&mut self, query: &mut OpenQuery) -> Fallible<Option<Answer>> {
        self.timed(|machine| {
            let found = machine.next_solution(&mut query.inner)?;
            let is_whole =
                machine.host.reporter.wants_json || machine.host.flags.get("answer_length") == "whole";
            found.then(|| machine.answer(if is_whole { Length::Whole } else { Length::Screen })).transpose()
        })
    }

    /// Says whether there was an answer.
    fn print_answers(&mut self, query: &mut OpenQuery, text: &str, mut mode: Mode) -> Fallible<bool> {
        let wants_json = self.machine.host.reporter.wants_json;
        let limit = if mode == Mode::Batch { self.answer_limit } else { usize::MAX };
        let mut last = String::new();
        for count in 1..=limit {
            let next = self.next_answer(query);
            // The separator has waited, since a full stop takes its place if no answer follows.
            let is_unended = matches!(next, Ok(None))
                && self.machine.with_writer(StreamId::OUTPUT, |output| Ok(output.deferred.take()))?.is_some();
            let Some(answer) = next.inspect_err(|_| drop(self.print("")))? else {
                match (wants_json, is_unended) {
                    (true, _) => {}
                    (_, true) => {
                        self.print(&(with_full_stop(last.clone())[last.len()..].to_string() + "\n"))?
                    }
                    (_, false) => self.print_line(&(self.styled("false.", "1;31") + "\n"))?,
                }
                return Ok(count > 1);
            };
            let has_more = self.machine.has_alternatives(&query.inner);
            if wants_json {
                let bindings: serde_json::Map<_, _> = answer
                    .bindings()
                    .iter()
                    .map(|(name, value)| (name.clone(), value.clone().into()))
                    .collect();
                self.print_line(&format!("{}\n", serde_json::json!({ "query": text, "bindings": bindings, "constraints": answer.constraints() })))?;
            } else {
                last = answer.to_string();
                self.print_line(
                    &(if answer.is_cut_short { CUT_SHORT } else { "" }.to_string()
                        + &self.styled(&last, "1")),
                )?;
                let choice = if has_more && mode == Mode::Dialogue {
                    self.print(" ")
                        .and_then(|()| self.machine.flush_standard_output())
                        .map(|()| terminal::choose())?
                } else {
                    Choice::Next
                };
                match choice {
                    Choice::Stop => return self.print(".\n").map(|()| true),
                    _ if !has_more || count == limit => {
                        self.print(&(with_full_stop(last.clone())[last.len()..].to_string() + "\n"))?
                    }
                    _ if mode == Mode::Dialogue => self.print(";\n")?,
                    _ => self
                        .machine
                        .with_writer(StreamId::OUTPUT, |output| Ok(output.deferred.replace(" ;\n")))
                        .map(drop)?,
                }
                mode = if choice == Choice::All { Mode::Batch } else { mode };
            }
            if !has_more {
                return Ok(true);
            }
        }
        let notice = format!(
            "% Stopped after {limit} answer{}; there may be more. Use --answers 0 for all.\n",
            if limit == 1 { "" } else { "s" }
        );
        self.machine
            .with_writer(if wants_json { StreamId::ERROR } else { StreamId::OUTPUT }, |output| {
                output.write_line(&notice)
            })
            .map(|()| true)
    }

    /// The top-level without a terminal: queries in, answers out.
    pub fn answer_standard_input(&mut self) -> Fallible<()> {
        loop {
            self.machine.flush_standard_output()?;
            let (text, sentence) = self.machine.host.streams.standard_input().sentence()?;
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
            let Some(text) = editor.read_query(self.machine.known_predicates()) else { return Ok(()) };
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
