//! Strings.

use super::atoms::{atom_or_list, concatenate, convert, map_text, match_text, sub_text, text_length};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::Outcome;
use crate::engine::heap::Heap;
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::host::Table;

pub const TABLE: Table = &[
    ("string_length", 2, Simple(|m, a| text_length(m, a, Heap::any_text))),
    ("string_chars", 2, Simple(|m, a| convert_any(m, a, TextForm::String, TextForm::Chars))),
    ("string_codes", 2, Simple(|m, a| convert_any(m, a, TextForm::String, TextForm::Codes))),
    ("atom_string", 2, Simple(|m, a| convert_any(m, a, TextForm::Atom, TextForm::String))),
    ("string_to_atom", 2, Simple(|m, a| convert_any(m, a, TextForm::String, TextForm::Atom))),
    (
        "text_to_string",
        2,
        Simple(|m, a| m.heap.any_text(a[0]).and_then(|text| match_text(m, a[1], &text, TextForm::String))),
    ),
    ("string_upper", 2, Simple(|m, a| map_text(m, a, TextForm::String, str::to_uppercase))),
    ("string_lower", 2, Simple(|m, a| map_text(m, a, TextForm::String, str::to_lowercase))),
    ("string_concat", 3, Simple(|m, a| super::atoms::concatenate_or_defer(m, a, TextForm::String))),
    ("$string_concat", 3, General(|m, a| concatenate(m, a, TextForm::String))),
    ("sub_string", 5, General(|m, a| sub_text(m, a, TextForm::String))),
    ("number_string", 2, Simple(number_string)),
    ("split_string", 4, Simple(split_string)),
];

/// Relates a text in two forms, and takes either in any form.
fn convert_any(machine: &mut Machine, arguments: &[Cell], first: TextForm, second: TextForm) -> Outcome {
    let (given, wanted, [own, other]) = match arguments[0].is_variable() {
        true => (arguments[1], arguments[0], [second, first]),
        false => (arguments[0], arguments[1], [first, second]),
    };
    match if own == TextForm::Atom {
        atom_or_list(&machine.heap, given)
    } else {
        machine.heap.any_text(given)
    } {
        Ok(text) => match_text(machine, wanted, &text, other),
        // This has the fitting error.
        Err(_) => convert(machine, arguments, first, second),
    }
}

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
    let (mut fields, mut rest) = (Vec::new(), text.trim_matches(is_padding));
    while let Some((at, separator)) =
        rest.char_indices().find(|(_, own)| separators.binary_search(own).is_ok())
    {
        fields.push(rest[..at].trim_matches(is_padding));
        rest = &rest[at + separator.len_utf8()..];
        // A separator that is also padding takes the padding after it along, so that a run counts as one.
        if is_padding(separator) {
            rest = rest.trim_start_matches(is_padding);
        }
    }
    fields.push(rest.trim_matches(is_padding));
    machine.unify_with(arguments[3], |heap| heap.list_of(fields, Heap::string))
}
