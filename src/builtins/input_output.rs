//! Reading and writing characters, codes and bytes. A stream argument, if there is one, comes first.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::host::streams::Content;
use crate::limits;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("nl", 0, Simple(|m, _| m.write_text(None, "\n"))),
    ("nl", 1, Simple(|m, a| m.write_text(Some(a[0]), "\n"))),
    ("read_string", 3, Simple(read_count)),
    ("read_string", 5, Simple(read_until)),
    ("peek_string", 3, Simple(peek_string)),
    ("tab", 1, Simple(tab)),
    ("tab", 2, Simple(tab)),
    ("put_char", 1, Simple(|m, a| put(m, a, Unit::Char))),
    ("put_char", 2, Simple(|m, a| put(m, a, Unit::Char))),
    ("put_code", 1, Simple(|m, a| put(m, a, Unit::Code))),
    ("put_code", 2, Simple(|m, a| put(m, a, Unit::Code))),
    ("put_byte", 1, Simple(|m, a| put(m, a, Unit::Byte))),
    ("put_byte", 2, Simple(|m, a| put(m, a, Unit::Byte))),
    ("get_char", 1, Simple(|m, a| get(m, a, Unit::Char, true))),
    ("get_char", 2, Simple(|m, a| get(m, a, Unit::Char, true))),
    ("get_code", 1, Simple(|m, a| get(m, a, Unit::Code, true))),
    ("get_code", 2, Simple(|m, a| get(m, a, Unit::Code, true))),
    ("get_byte", 1, Simple(|m, a| get(m, a, Unit::Byte, true))),
    ("get_byte", 2, Simple(|m, a| get(m, a, Unit::Byte, true))),
    ("peek_char", 1, Simple(|m, a| get(m, a, Unit::Char, false))),
    ("peek_char", 2, Simple(|m, a| get(m, a, Unit::Char, false))),
    ("peek_code", 1, Simple(|m, a| get(m, a, Unit::Code, false))),
    ("peek_code", 2, Simple(|m, a| get(m, a, Unit::Code, false))),
    ("peek_byte", 1, Simple(|m, a| get(m, a, Unit::Byte, false))),
    ("peek_byte", 2, Simple(|m, a| get(m, a, Unit::Byte, false))),
];

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Char,
    Code,
    Byte,
}

/// The stream argument, if there is one before the last `N`, and those.
pub fn with_stream<const N: usize>(arguments: &[Cell]) -> (Option<Cell>, [Cell; N]) {
    let (stream, rest) = arguments.split_at(arguments.len() - N);
    (stream.first().copied(), std::array::from_fn(|index| rest[index]))
}

fn tab(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (stream, [count]) = with_stream(arguments);
    let count = machine.evaluate(count).map(|count| machine.heap.number(&count))?;
    let count = machine.heap.expect_int(count)?.max(0) as usize;
    limits::reserve(count, "a text")?;
    machine.write_text(stream, &" ".repeat(count))
}

fn put(machine: &mut Machine, arguments: &[Cell], unit: Unit) -> Outcome {
    let (stream, [term]) = with_stream(arguments);
    let character = match unit {
        Unit::Char => machine.heap.expect_char(term)?,
        Unit::Code => machine.heap.expect_code(term)?,
        Unit::Byte => {
            let byte = machine.heap.expect(term, "byte", |term| u8::try_from(term.as_int()?).ok())?;
            let id = machine.output_stream(stream, Some(Content::Bytes))?;
            return machine.with_writer(id, |output| output.write_bytes(&[byte])).map(|()| true);
        }
    };
    machine.write_text(stream, character.encode_utf8(&mut [0; 4]))
}

fn get(machine: &mut Machine, arguments: &[Cell], unit: Unit, consumes: bool) -> Outcome {
    let (stream, [term]) = with_stream(arguments);
    let end = if unit == Unit::Char { Cell::atom(Atom::END_OF_FILE) } else { machine.heap.integer(-1) };
    match unit {
        _ if term.is_variable() || term == end => {}
        Unit::Char => drop(machine.heap.expect(term, "in_character", |term| term.as_atom()?.as_char())?),
        Unit::Byte => drop(machine.heap.expect(term, "in_byte", |term| u8::try_from(term.as_int()?).ok())?),
        Unit::Code if machine.heap.expect_int(term)? < 0 => {
            return Err(Fault::representation("in_character_code"));
        }
        Unit::Code => {}
    }
    let input =
        machine.reader(stream, Some(if unit == Unit::Byte { Content::Bytes } else { Content::Text }))?;
    let character = if consumes { input.next()? } else { input.peek()? };
    let read = |character| {
        if unit == Unit::Char {
            Cell::atom(Atom::of_char(character))
        } else {
            Cell::count(character as usize)
        }
    };
    machine.unify(term, character.map_or(end, read))
}

/// Reads characters until `is_end` takes one, which is returned too.
pub fn read_text(
    machine: &mut Machine,
    stream: Cell,
    mut limit: usize,
    is_end: impl Fn(char) -> bool,
) -> Fallible<(String, Option<char>)> {
    let (input, mut text, mut pulse) =
        (machine.reader(Some(stream), None)?, String::new(), limits::clock::Pulse::new("a text"));
    while limit > 0
        && let Some(character) = input.next()?
    {
        if is_end(character) {
            return Ok((text, Some(character)));
        }
        text.push(character);
        limit -= 1;
        pulse.check()?;
    }
    limits::reserve(2 * text.len(), "a text")?;
    Ok((text, None))
}

fn read_count(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let limit = machine.heap.optional(arguments[1], |heap, term| heap.expect_count(term))?;
    let (text, _) = read_text(machine, arguments[0], limit.unwrap_or(usize::MAX), |_| false)?;
    Ok((limit.is_some() || machine.unify(arguments[1], Cell::count(text.chars().count()))?)
        && machine.unify_with(arguments[2], |heap| heap.string(&text))?)
}

fn read_until(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (separators, padding) = (machine.heap.any_text(arguments[1])?, machine.heap.any_text(arguments[2])?);
    let input = machine.reader(Some(arguments[0]), None)?;
    while input.peek()?.is_some_and(|character| padding.contains(character)) {
        input.next()?;
    }
    let (text, end) =
        read_text(machine, arguments[0], usize::MAX, |character| separators.contains(character))?;
    Ok(machine.unify_with(arguments[3], |heap| heap.integer(end.map_or(-1, |end| u32::from(end).into())))?
        && machine.unify_with(arguments[4], |heap| {
            heap.string(text.trim_end_matches(|character| padding.contains(character)))
        })?)
}

fn peek_string(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let count = machine.heap.expect_count(arguments[1])?;
    let text = machine.reader(Some(arguments[0]), None)?.peek_text(count)?;
    machine.unify_with(arguments[2], |heap| heap.string(&text))
}
