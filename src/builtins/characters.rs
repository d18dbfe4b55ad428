//! The classes of characters.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::text::TextForm;
use crate::host::{Machine, Table};
use crate::syntax::atom::Atom;
use crate::syntax::quoting;

pub const TABLE: Table = &[
    ("$char_type", 2, Simple(|m, a| has_type(m, a, TextForm::Chars))),
    ("$code_type", 2, Simple(|m, a| has_type(m, a, TextForm::Codes))),
];

/// A character that is given as an atom, a string or a code.
fn character_of(heap: &Heap, term: Cell) -> Fallible<char> {
    match heap.as_string(term) {
        Some(text) => heap.expect_char(Cell::named(&text)),
        None if heap.is_integer(term) => heap.expect_code(term),
        None => heap.expect_char(term),
    }
}

/// A character whose other case is several, such as `ß`, stays as it is.
fn only(mut characters: impl ExactSizeIterator<Item = char>, own: char) -> char {
    if characters.len() == 1 { characters.next().unwrap_or(own) } else { own }
}

fn lower(character: char) -> char {
    only(character.to_lowercase(), character)
}

fn upper(character: char) -> char {
    only(character.to_uppercase(), character)
}

fn has_type(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    let heap = &mut machine.heap;
    if arguments[0].as_int() == Some(-1) || arguments[0] == Cell::atom(Atom::END_OF_FILE) {
        return Ok(arguments[1] == Cell::atom(Atom::END_OF_FILE));
    }
    let (character, unknown) =
        (character_of(heap, arguments[0])?, || Fault::domain("char_type", arguments[1]));
    let (class, given) = match heap.parts(heap.bound(arguments[1])?) {
        Some((class, &[given])) => (class, heap.deref(given)),
        Some((class, [])) if let Some(is_in) = is_in_class(character, class) => return Ok(is_in),
        _ => return Err(unknown()),
    };
    let (applies, convert): (bool, fn(char) -> char) = match class {
        "digit" | "xdigit" | "code" => {
            let value = if class == "code" {
                Some(character.into())
            } else {
                character.to_digit(if class == "digit" { 10 } else { 16 })
            };
            return Ok(value.is_some_and(|value| heap.unify(given, Cell::count(value as usize))));
        }
        "upper" => (character.is_uppercase(), lower),
        "lower" => (character.is_lowercase(), upper),
        "to_lower" => (true, lower),
        "to_upper" => (true, upper),
        _ => return Err(unknown()),
    };
    if given.is_variable() {
        let other = convert(character);
        let other = if form == TextForm::Codes {
            Cell::count(other as usize)
        } else {
            Cell::atom(Atom::of_char(other))
        };
        return Ok(applies && heap.unify(given, other));
    }
    // Programs read `to_lower` and `to_upper` in either direction.
    let relates =
        |other| other == convert(character) || class.starts_with("to_") && character == convert(other);
    Ok(applies && character_of(heap, given).is_ok_and(relates))
}

fn is_in_class(character: char, class: &str) -> Option<bool> {
    Some(match class {
        "alnum" => character.is_alphanumeric(),
        "alpha" => character.is_alphabetic(),
        "csym" => character.is_alphanumeric() || character == '_',
        "csymf" => character.is_alphabetic() || character == '_',
        "digit" | "decimal" => character.is_ascii_digit(),
        "space" => character.is_whitespace(),
        "white" => character == ' ' || character == '\t',
        "upper" => character.is_uppercase(),
        "lower" => character.is_lowercase(),
        "punct" => character.is_ascii_punctuation(),
        "graph" => !character.is_whitespace() && !character.is_control(),
        "print" => !character.is_control(),
        "cntrl" => character.is_control(),
        "ascii" => character.is_ascii(),
        "newline" => character == '\n',
        "end_of_line" => ('\n'..='\r').contains(&character),
        "end_of_file" => false,
        "period" => ".!?".contains(character),
        "quote" => "'\"`".contains(character),
        "paren" => "()[]{}".contains(character),
        "prolog_var_start" => quoting::starts_variable(character),
        "prolog_atom_start" => quoting::starts_name(character),
        "prolog_identifier_continue" => quoting::is_alphanumeric(character),
        "prolog_symbol" => quoting::is_symbol(character),
        _ => return None,
    })
}
