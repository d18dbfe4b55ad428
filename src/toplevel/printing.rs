//! Printing a query's answers, as text or as JSON.

use super::session::{Mode, Session};
use super::terminal::{self, Choice, Ink};
use crate::answers::{Answer, Length, OpenQuery};
use crate::builtins::term_io::full_stop_after;
use crate::engine::fault::Fallible;
use crate::host::streams::StreamId;
use serde_json::json;

const CUT_SHORT: &str =
    "% This answer is cut short. To see it whole: set_prolog_flag(answer_length, whole).\n";

impl Session {
    /// Says whether there was an answer.
    pub(super) fn print_answers(&mut self, query: &mut OpenQuery, text: &str, mode: Mode) -> Fallible<bool> {
        let limit = if mode == Mode::Batch { self.answer_limit } else { usize::MAX };
        if self.machine.host.reporter.wants_json {
            self.print_json(query, text, limit)
        } else {
            self.print_text(query, mode == Mode::Dialogue, limit)
        }
    }

    fn next_answer(&mut self, query: &mut OpenQuery) -> Fallible<Option<Answer>> {
        let whole = if self.wants_values { Length::Data } else { Length::Whole };
        self.timed(|machine| {
            let found = machine.next_answer(query)?;
            let is_whole =
                machine.host.reporter.wants_json || machine.host.flags.get("answer_length") == "whole";
            found.then(|| machine.answer(if is_whole { whole } else { Length::Screen })).transpose()
        })
    }

    fn print_json(&mut self, query: &mut OpenQuery, text: &str, limit: usize) -> Fallible<bool> {
        for count in 1..=limit {
            let Some(answer) = self.next_answer(query)? else { return Ok(count > 1) };
            let binding = |(name, value): &(String, String)| {
                format!(
                    "{}:{}",
                    json!(name),
                    if self.wants_values { value.clone() } else { json!(value).to_string() }
                )
            };
            let bindings = answer.bindings().iter().map(binding).collect::<Vec<_>>().join(",");
            let object = format!(
                "{{\"query\":{},\"bindings\":{{{bindings}}},\"constraints\":{}}}\n",
                json!(text),
                json!(answer.constraints())
            );
            self.machine
                .with_writer(self.machine.host.streams.answers, |output| output.write_line(&object))?;
            if !self.machine.has_alternatives(&query.inner) {
                return Ok(true);
            }
        }
        self.say_stopped(StreamId::ERROR, limit)
    }

    fn print_text(&mut self, query: &mut OpenQuery, mut asks: bool, limit: usize) -> Fallible<bool> {
        let mut ending = String::new();
        for count in 1..=limit {
            // An error goes to another stream, so the separator that has waited must be written first.
            let Some(answer) = self.next_answer(query).inspect_err(|_| drop(self.print("")))? else {
                match self.defer(None)? {
                    Some(_) => self.print(&ending)?,
                    None => self.print_line(&(self.styled("false.", Ink::Failure) + "\n"))?,
                }
                return Ok(count > 1);
            };
            let text = answer.to_string();
            ending = format!("{}\n", full_stop_after(&text));
            self.print_line(if answer.is_cut_short { CUT_SHORT } else { "" })?;
            self.print(&self.styled(&text, Ink::Answer))?;
            if !self.machine.has_alternatives(&query.inner) {
                return self.print(&ending).map(|()| true);
            } else if asks {
                self.machine.flush_standard_output()?;
                let choice = terminal::choose();
                self.print(if choice == Choice::Stop { ".\n" } else { ";\n" })?;
                asks = choice == Choice::Next;
                if choice == Choice::Stop {
                    return Ok(true);
                }
            } else if count < limit {
                self.defer(Some(" ;\n"))?;
            }
        }
        self.print(&ending)?;
        self.say_stopped(StreamId::OUTPUT, limit)
    }

    /// Sets the separator that waits for further output, and returns the one that still did. A full stop
    /// takes its place if no answer follows.
    fn defer(&mut self, separator: Option<&'static str>) -> Fallible<Option<&'static str>> {
        self.machine
            .with_writer(StreamId::OUTPUT, |output| Ok(std::mem::replace(&mut output.deferred, separator)))
    }

    fn say_stopped(&mut self, stream: StreamId, limit: usize) -> Fallible<bool> {
        let answers = if limit == 1 { "answer" } else { "answers" };
        let notice =
            format!("% Stopped after {limit} {answers}; there may be more. Use --answers 0 for all.\n");
        self.machine.with_writer(stream, |output| output.write_line(&notice)).map(|()| true)
    }
}
