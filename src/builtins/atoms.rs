//! Atoms, characters and numbers as text.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::indexed::Indexed;
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::host::Table;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::syntax::lexer::parse_number;
use std::rc::Rc;

pub const TABLE: Table = &[
    ("atom_length", 2, Simple(|m, a| text_length(m, a, atom_or_list))),
    ("atom_chars", 2, Simple(|m, a| convert(m, a, TextForm::Atom, TextForm::Chars))),
    ("atom_codes", 2, Simple(|m, a| convert(m, a, TextForm::Atom, TextForm::Codes))),
    ("char_code", 2, Simple(char_code)),
    ("number_chars", 2, Simple(|m, a| number_text(m, a, TextForm::Chars))),
    ("number_codes", 2, Simple(|m, a| number_text(m, a, TextForm::Codes))),
    ("atom_number", 2, Simple(atom_number)),
    ("upcase_atom", 2, Simple(|m, a| map_text(m, a, TextForm::Atom, str::to_uppercase))),
    ("downcase_atom", 2, Simple(|m, a| map_text(m, a, TextForm::Atom, str::to_lowercase))),
    ("atom_concat", 3, Simple(|m, a| concatenate_or_defer(m, a, TextForm::Atom))),
    ("$atom_concat", 3, General(|m, a| concatenate(m, a, TextForm::Atom))),
    ("sub_atom", 5, General(|m, a| sub_text(m, a, TextForm::Atom))),
    ("atomic_list_concat", 2, Simple(|m, a| join(m, &[a[0], Cell::named(""), a[1]]))),
    ("atomic_list_concat", 3, Simple(join)),
];

/// The text of an argument that holds text of this form: any atomic term will do.
fn text_of(heap: &Heap, term: Cell, form: TextForm) -> Fallible<String> {
    match form {
        TextForm::Atom if term.is_compound() => Err(Fault::type_error("atom", term)),
        TextForm::Atom => heap.atomic_text(term),
        _ => heap.any_text(term),
    }
}

/// The text of any form, where `[]` is an atom.
pub fn atom_or_list(heap: &Heap, term: Cell) -> Fallible<String> {
    if term.is_compound() && heap.is_list(term) {
        heap.any_text(term)
    } else {
        text_of(heap, term, TextForm::Atom)
    }
}

/// Like [`unify_text`], where a text that is given may have any form.
pub fn match_text(machine: &mut Machine, term: Cell, text: &str, form: TextForm) -> Outcome {
    let is_same = !term.is_variable() && machine.heap.any_text(term).is_ok_and(|given| given == text);
    Ok(is_same || unify_text(machine, term, text, form)?)
}

pub fn unify_text(machine: &mut Machine, term: Cell, text: &str, form: TextForm) -> Outcome {
    let bytes_each =
        if matches!(form, TextForm::Atom | TextForm::String) { 4 } else { 2 * size_of::<Cell>() };
    limits::reserve(text.len() * bytes_each, "a text")?;
    if term.is_variable() {
        return machine.unify_with(term, |heap| heap.text(text, form));
    }
    match machine.heap.atomic_text(term) {
        Ok(given) if matches!(form, TextForm::Atom | TextForm::String) || machine.heap.is_string(term) => {
            Ok(given == text)
        }
        _ => machine.unify_with(term, |heap| heap.text(text, form)),
    }
}

pub fn text_length(
    machine: &mut Machine,
    arguments: &[Cell],
    read: fn(&Heap, Cell) -> Fallible<String>,
) -> Outcome {
    let (heap, term) = (&machine.heap, arguments[0]);
    let length = match Indexed::of(heap, term).filter(|_| term != Cell::NIL) {
        Some(text) => text.length(),
        None => read(heap, term).or_else(|_| text_of(heap, term, TextForm::Atom))?.chars().count(),
    };
    machine.heap.optional(arguments[1], Heap::expect_count)?;
    machine.unify(arguments[1], Cell::count(length))
}

/// Relates the same text in two forms.
pub fn convert(machine: &mut Machine, arguments: &[Cell], first: TextForm, second: TextForm) -> Outcome {
    if !arguments[0].is_variable() {
        let text = text_of(&machine.heap, arguments[0], first)?;
        return unify_text(machine, arguments[1], &text, second);
    }
    let text = listed_text(&machine.heap, arguments[1], second)?;
    unify_text(machine, arguments[0], &text, first)
}

fn listed_text(heap: &Heap, term: Cell, form: TextForm) -> Fallible<String> {
    match form {
        TextForm::Chars if !heap.is_string(term) => {
            let elements = heap.expect_list(term)?;
            let are_codes = elements.iter().all(|&own| heap.deref(own).as_int().is_some());
            let character = |own| if are_codes { heap.expect_code(own) } else { heap.expect_char(own) };
            elements.into_iter().map(character).collect()
        }
        TextForm::Codes if heap.skip_list(term).1 == Cell::NIL => heap.any_text(term),
        TextForm::Codes if !heap.is_string(term) => heap.expect_list(term).map(|_| String::new()),
        _ => text_of(heap, term, form),
    }
}

pub fn map_text(
    machine: &mut Machine,
    arguments: &[Cell],
    form: TextForm,
    change: fn(&str) -> String,
) -> Outcome {
    let text = change(&text_of(&machine.heap, arguments[0], form)?);
    unify_text(machine, arguments[1], &text, form)
}

fn char_code(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    match (
        machine.heap.optional(arguments[0], Heap::expect_char)?,
        machine.heap.optional(arguments[1], Heap::expect_code)?,
    ) {
        (Some(character), _) => machine.unify(arguments[1], Cell::count(character as usize)),
        (None, Some(character)) => machine.unify(arguments[0], Cell::atom(Atom::of_char(character))),
        (None, None) => Err(Fault::instantiation()),
    }
}

/// The number that a text is. One that is too large is an error, and not just no number.
pub fn number_in(text: &str) -> Fallible<Option<crate::syntax::number::Number>> {
    limits::check_integer_size(
        3 * text.trim_start_matches(['-', '+']).bytes().take_while(u8::is_ascii_digit).count(),
    )?;
    Ok(parse_number(text))
}

fn number_text(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    let heap = &machine.heap;
    match heap
        .optional(arguments[0], |heap, term| heap.expect(term, "number", |term| heap.as_number(term)))?
    {
        Some(number) if !heap.is_ground(arguments[1]) => {
            unify_text(machine, arguments[1], &number.to_string(), form)
        }
        _ => {
            let number = number_in(&listed_text(heap, arguments[1], form)?)?
                .ok_or_else(|| Fault::syntax("illegal_number"))?;
            machine.unify_with(arguments[0], |heap| heap.number(&number))
        }
    }
}

fn atom_number(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &machine.heap;
    if arguments[0].is_variable() {
        let number = heap.expect(arguments[1], "number", |term| heap.as_number(term))?;
        return machine.unify(arguments[0], Cell::atom(Atom::passing(&number.to_string())));
    }
    let text = heap.expect(arguments[0], "atom", |term| {
        heap.as_string(term).or(term.as_atom().map(|atom| atom.name().into()))
    })?;
    let Some(number) = number_in(&text)?.filter(|_| !text.starts_with(char::is_whitespace)) else {
        return Ok(false);
    };
    machine.unify_with(arguments[1], |heap| heap.number(&number))
}

pub fn concatenate(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    let read = |index: usize| machine.heap.optional(arguments[index], |heap, term| text_of(heap, term, form));
    let (whole, splits): (String, Vec<usize>) = match (read(0)?, read(1)?, read(2)?) {
        (Some(front), Some(back), _) => return unify_text(machine, arguments[2], &(front + &back), form),
        (_, _, None) => return Err(Fault::instantiation()),
        (Some(front), _, Some(whole)) => {
            (whole.clone(), whole.starts_with(&front).then_some(front.len()).into_iter().collect())
        }
        (_, Some(back), Some(whole)) => {
            (whole.clone(), whole.strip_suffix(&back).map(str::len).into_iter().collect())
        }
        (_, _, Some(whole)) => (whole.clone(), boundaries(&whole)),
    };
    machine.for_each(arguments, splits, move |machine, arguments, split| {
        Ok(unify_text(machine, arguments[0], &whole[..split], form)?
            && unify_text(machine, machine.heap.deref(arguments[1]), &whole[split..], form)?)
    })
}

pub fn concatenate_or_defer(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    let are_known = [0, 1, 2]
        .map(|index| machine.heap.optional(arguments[index], |heap, term| text_of(heap, term, form)));
    match are_known {
        [Ok(Some(front)), Ok(Some(back)), Ok(_)] => unify_text(machine, arguments[2], &(front + &back), form),
        [Ok(_), Ok(_), Ok(Some(_))] => {
            machine.defer(if form == TextForm::Atom { "$atom_concat" } else { "$string_concat" }, arguments)
        }
        known => Err(known.into_iter().find_map(Result::err).unwrap_or_else(Fault::instantiation)),
    }
}

/// Where each character starts, and where the text ends.
fn boundaries(text: &str) -> Vec<usize> {
    text.char_indices().map(|(at, _)| at).chain([text.len()]).collect()
}

/// The characters at which a part starts in a text, overlaps included. Each is found in linear time.
fn occurrences(text: Rc<str>, part: String, offsets: Option<Rc<[usize]>>) -> impl Iterator<Item = i64> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let at = from + text.get(from..)?.find(&part)?;
        from = at + text[at..].chars().next().map_or(1, char::len_utf8);
        Some(offsets.as_ref().map_or(at, |offsets| offsets.partition_point(|&offset| offset < at)) as i64)
    })
}

/// The common case of `sub_atom/5` and `sub_string/5`, which needs no search and no copy of the whole.
fn part_at_known_place(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Option<Outcome> {
    let number = |term: Cell| if term.is_variable() { Some(None) } else { term.as_int().map(Some) };
    let indexed =
        |term: Cell| Indexed::of(&machine.heap, term).filter(|_| term != Cell::NIL || form == TextForm::Atom);
    let text = indexed(arguments[0])?;
    let given = if arguments[4].is_variable() { None } else { Some(indexed(arguments[4])?.length() as i64) };
    let total = text.length() as i64;
    let (start, end) = match (number(arguments[1])?, number(arguments[2])?.or(given), number(arguments[3])?) {
        (Some(before), Some(length), _) => (before, before + length),
        (Some(before), None, Some(after)) => (before, total - after),
        (None, Some(length), Some(after)) => (total - after - length, total - after),
        _ => return None,
    };
    if start < 0 || start > end || end > total {
        return Some(Ok(false));
    }
    let found = text.part(start as usize..end as usize);
    let mut numbers = [start, end - start, total - end].into_iter().zip(&arguments[1..]);
    if !numbers.all(|(number, &term)| machine.heap.unify(term, Cell::count(number as usize))) {
        return Some(Ok(false));
    }
    Some(match arguments[4].as_atom() {
        Some(atom) => Ok(atom.name() == found),
        None if given.is_some() => unify_text(machine, arguments[4], &found, form),
        None => machine.unify_with(arguments[4], |heap| heap.text(&found, form)),
    })
}

pub fn sub_text(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    if let Some(outcome) = part_at_known_place(machine, arguments, form) {
        return outcome;
    }
    let heap = &machine.heap;
    let text: Rc<str> = text_of(heap, arguments[0], form)?.into();
    let part = heap.optional(arguments[4], |heap, term| text_of(heap, term, form))?;
    let [before, length, after] = [1, 2, 3].map(|index| heap.optional(arguments[index], Heap::expect_int));
    let (before, length, after) =
        (before?, length?.or(part.as_ref().map(|part| part.chars().count() as i64)), after?);
    if part.as_ref().is_some_and(|part| length != Some(part.chars().count() as i64)) {
        return Ok(false);
    }
    let offsets: Option<Rc<[usize]>> = (!text.is_ascii()).then(|| boundaries(&text).into());
    let total = offsets.as_ref().map_or(text.len(), |offsets| offsets.len() - 1) as i64;
    let occurrences = part
        .as_ref()
        .filter(|_| before.is_none() && after.is_none())
        .map(|part| occurrences(text.clone(), part.clone(), offsets.clone()));
    let slice = move |start: i64, end: i64| {
        let [start, end] =
            [start, end].map(|at| offsets.as_ref().map_or(at as usize, |offsets| offsets[at as usize]));
        (text.clone(), start..end)
    };
    let within = move |known: Option<i64>, least: i64| {
        known.map_or(least..=total, |known| known.max(least)..=known.min(total))
    };
    let starts = within(before.or(length.zip(after).map(|(length, after)| total - length - after)), 0);
    let starts: Box<dyn Iterator<Item = i64>> = match occurrences {
        Some(found) => Box::new(found),
        None => Box::new(starts),
    };
    let spans = starts.flat_map(move |start| {
        within(length.map(|length| start + length).or(after.map(|after| total - after)), start)
            .map(move |end| (start, end))
    });
    let matches = spans.map(move |(start, end)| ([start, end - start, total - end], slice(start, end)));
    let matches = matches
        .filter(move |(_, (text, range))| part.as_ref().is_none_or(|part| *part == text[range.clone()]));
    machine.for_each(arguments, matches, move |machine, arguments, (numbers, (text, range))| {
        let fits = numbers
            .iter()
            .zip(&arguments[1..])
            .all(|(&number, &term)| machine.heap.unify(term, Cell::count(number as usize)));
        Ok(fits && unify_text(machine, arguments[4], &text[range], form)?)
    })
}

fn join(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &machine.heap;
    let separator = heap.atomic_text(arguments[1])?;
    if arguments[2].is_variable() || separator.is_empty() || heap.is_ground(arguments[0]) {
        let (mut text, mut reserved) = (String::with_capacity(64), 1 << 16);
        for (at, part) in heap.expect_list(arguments[0])?.into_iter().map(|own| heap.deref(own)).enumerate() {
            text += if at > 0 { &separator } else { "" };
            match (part.as_atom(), part.as_int()) {
                (Some(atom), _) => text += atom.name(),
                (_, Some(integer)) => text += itoa::Buffer::new().format(integer),
                _ => text += &heap.atomic_text(part)?,
            }
            if text.len() > reserved {
                reserved = 2 * text.len();
                limits::reserve(2 * reserved, "a text")?;
            }
        }
        return unify_text(machine, arguments[2], &text, TextForm::Atom);
    }
    let whole = heap.atomic_text(arguments[2])?;
    machine.unify_with(arguments[0], |heap| {
        heap.list(whole.split(&separator).map(|part| Cell::atom(Atom::passing(part))))
    })
}
