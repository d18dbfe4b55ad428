//! Strings, and the classes of characters.

use super::atoms::{concatenate, convert, map_text, sub_text, text_length};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("string_length", 2, Simple(|m, a| text_length(m, a, Heap::any_text))),
    ("string_chars", 2, Simple(|m, a| convert(m, a, TextForm::String, TextForm::Chars))),
    ("string_codes", 2, Simple(|m, a| convert(m, a, TextForm::String, TextForm::Codes))),
    ("atom_string", 2, Simple(|m, a| convert(m, a, TextForm::Atom, TextForm::String))),
    ("string_to_atom", 2, Simple(|m, a| convert(m, a, TextForm::String, TextForm::Atom))),
    ("text_to_string", 2, Simple(|m, a| map_text(m, a, TextForm::String, str::to_owned))),
    ("string_upper", 2, Simple(|m, a| map_text(m, a, TextForm::String, str::to_uppercase))),
    ("string_lower", 2, Simple(|m, a| map_text(m, a, TextForm::String, str::to_lowercase))),
    ("string_concat", 3, Simple(|m, a| super::atoms::concatenate_or_defer(m, a, TextForm::String))),
    ("$string_concat", 3, General(|m, a| concatenate(m, a, TextForm::String))),
    ("sub_string", 5, General(|m, a| sub_text(m, a, TextForm::String))),
    ("number_string", 2, Simple(number_string)),
    ("split_string", 4, Simple(split_string)),
    ("$char_type", 2, Simple(|m, a| has_type(m, a, TextForm::Chars))),
    ("$code_type", 2, Simple(|m, a| has_type(m, a, TextForm::Codes))),
];

fn number_string(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if arguments[1].is_variable() {
        let number = machine.heap.expect(arguments[0], "number", |term| machine.heap.as_number(term))?;
        return machine.unify_with(arguments[1], |heap| heap.string(&number.to_string()));
    }
    let Some(number) = super::atoms::number_in(machine.heap.any_text(arguments[1])?.trim())? else {
        return Ok(false);
    };
    machine.unify_with(arguments[0], |heap| heap.number(&number))
}

fn split_string(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let [text, separators, padding] = [0, 1, 2].map(|index| machine.heap.any_text(arguments[index]));
    let sorted = |text: String| {
        let mut characters: Vec<char> = text.chars().collect();
        characters.sort_unstable();
        characters
    };
    let (text, separators, padding) = (text?, sorted(separators?), sorted(padding?));
    let is_padding = |character| padding.binary_search(&character).is_ok();
    let (mut fields, mut rest) = (Vec::new(), Some(text.trim_matches(is_padding)));
    while let Some(text) = rest {
        // Padding that is also a separator makes a run of separators count as one.
        let text = text.trim_start_matches(is_padding);
        let split = text.split_once(|character| separators.binary_search(&character).is_ok());
        fields.push(split.map_or(text, |(field, _)| field).trim_end_matches(is_padding));
        rest = split.map(|(_, rest)| rest);
    }
    machine.unify_with(arguments[3], |heap| heap.list_of(fields, Heap::string))
}

fn has_type(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    let heap = &mut machine.heap;
    let character = match heap.as_string(arguments[0]) {
        Some(text) => heap.expect_char(Cell::named(&text))?,
        None if arguments[0].as_int() == Some(-1) => return Ok(arguments[1] == Cell::atom(Atom::END_OF_FILE)),
        None if heap.is_integer(arguments[0]) => heap.expect_code(arguments[0])?,
        None => heap.expect_char(arguments[0])?,
    };
    let term = |character: char| {
        if form == TextForm::Codes {
            Cell::count(character as usize)
        } else {
            Cell::atom(Atom::of_char(character))
        }
    };
    let lower = term(character.to_lowercase().next().unwrap_or(character));
    let upper = term(character.to_uppercase().next().unwrap_or(character));
    let weight = |radix| character.to_digit(radix).map(|weight| Cell::count(weight as usize));
    let (given, value) = match heap.parts(heap.bound(arguments[1])?) {
        Some(("digit", &[given])) => (given, weight(10)),
        Some(("xdigit", &[given])) => (given, weight(16)),
        Some(("upper", &[given])) => (given, character.is_uppercase().then_some(lower)),
        Some(("lower", &[given])) => (given, character.is_lowercase().then_some(upper)),
        Some(("to_lower", &[given])) => (given, Some(lower)),
        Some(("to_upper", &[given])) => (given, Some(upper)),
        Some((class, [])) if let Some(is_in) = is_in_class(character, class) => return Ok(is_in),
        _ => return Err(Fault::domain("char_type", arguments[1])),
    };
    Ok(value.is_some_and(|value| heap.unify(given, value)))
}

fn is_in_class(character: char, class: &str) -> Option<bool> {
    Some(match class {
        "alnum" => character.is_alphanumeric(),
        "alpha" | "csym" => character.is_alphanumeric() || character == '_',
        "csymf" => character.is_alphabetic() || character == '_',
        "digit" => character.is_ascii_digit(),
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
        "end_of_line" => character == '\n' || character == '\r',
        "end_of_file" => false,
        _ => return None,
    })
}
