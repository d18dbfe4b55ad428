//! The text of records from a stream, with the line ends that it was written with.

use super::{header_prefix, separator};
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::host::Machine;
use crate::host::streams::input::Input;
use crate::limits::clock::Pulse;

const WHAT: &str = "the text of a table";

/// Reads up to a character for which `is_end` holds.
fn take(input: &mut Input, mut is_end: impl FnMut(char) -> bool) -> Fallible<String> {
    let (mut text, mut pulse) = (String::new(), Pulse::new(WHAT));
    while let Some(character) = input.next()?.filter(|&own| !is_end(own)) {
        if character == '\n' {
            text += input.last_line_end()
        } else {
            text.push(character)
        }
        pulse.check()?;
    }
    Ok(text)
}

pub fn all(machine: &mut Machine, stream: Cell) -> Fallible<String> {
    take(machine.reader(Some(stream), None)?, |_| false)
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    CellStart,
    Bare,
    Quoted,
    /// A second quote would stand for itself.
    AfterQuote,
}

/// The next record that is not empty; none at the end. A quote opens a cell only at its start.
pub fn record(machine: &mut Machine, stream: Cell, options: Cell) -> Fallible<String> {
    let (separator, prefix) =
        (char::from(separator(&machine.heap, options)?), header_prefix(&machine.heap, options)?);
    let has_quotes = !machine.heap.flag_option(options, "ignore_quotes", false)?;
    let (input, is_line_end) = (machine.reader(Some(stream), None)?, |own| own == '\n' || own == '\r');
    let (prefix, mut pulse) = (prefix.filter(|_| input.is_at_start()), Pulse::new(WHAT));
    while let Some(first) = input.peek()? {
        match &prefix {
            _ if is_line_end(first) => drop(input.next()?),
            Some(prefix) if input.peek_text(prefix.chars().count())? == *prefix => {
                drop(take(input, is_line_end)?)
            }
            _ => break,
        }
        pulse.check()?;
    }
    let mut state = State::CellStart;
    take(input, |character| {
        state = match (state, character) {
            (State::Quoted, '"') => State::AfterQuote,
            (State::Quoted, _) => State::Quoted,
            (State::CellStart | State::AfterQuote, '"') if has_quotes => State::Quoted,
            _ if character == separator => State::CellStart,
            (State::CellStart, ' ') => State::CellStart,
            _ => State::Bare,
        };
        state != State::Quoted && is_line_end(character)
    })
}
