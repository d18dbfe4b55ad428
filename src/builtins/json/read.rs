//! `json_read/3`.

use crate::builtins::atoms::number_in;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::host::streams::{Content, input::Input};
use crate::limits::{self, clock::Pulse, deep};
use crate::syntax::atom::Atom;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

const DEEPEST: usize = 10_000;

/// `serde_json` hands over a number that is no machine integer as an object with this key.
const NUMBER: &str = "$serde_json::private::Number";

/// Reads a key; `None` for that of a number, which is the only one that is lent from outside of this text.
struct Key<'a>(&'a str);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Option<Atom>;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Option<Atom>, D::Error> {
        source.deserialize_str(self)
    }
}

impl<'de> Visitor<'de> for Key<'_> {
    type Value = Option<Atom>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> Result<Option<Atom>, E> {
        Ok(Some(Atom::passing(key)))
    }

    fn visit_borrowed_str<E>(self, key: &'de str) -> Result<Option<Atom>, E> {
        Ok((key != NUMBER || self.0.as_bytes().as_ptr_range().contains(&key.as_ptr()))
            .then(|| Atom::passing(key)))
    }
}

/// The text of the next value, and no more of the stream.
fn next_value(input: &mut Input) -> Fallible<String> {
    let (mut text, mut depth, mut is_quoted, mut has_started, mut pulse) =
        (String::new(), 0usize, false, false, Pulse::new("a JSON text"));
    while let Some(character) = input.peek()? {
        if has_started
            && depth == 0
            && !is_quoted
            && !character.is_alphanumeric()
            && !"+-.".contains(character)
        {
            break;
        }
        text.extend(input.next()?);
        has_started |= !character.is_whitespace();
        match (character, is_quoted) {
            ('\\', true) => text.extend(input.next()?),
            ('"', _) => is_quoted = !is_quoted,
            ('[' | '{', false) => depth += 1,
            (']' | '}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > DEEPEST {
            let line = text.matches('\n').count() + 1;
            return Err(Fault::resource("json_depth").saying(format!(
                "line {line}: arrays and objects nest more than {DEEPEST} deep; the limit is fixed"
            )));
        } else if depth == 0 && !is_quoted && "\"]}".contains(character) {
            break;
        }
        pulse.check()?;
    }
    limits::reserve(4 * text.len(), "a JSON text")?;
    Ok(text)
}

struct Builder<'a> {
    heap: &'a mut Heap,
    text: &'a str,
    constants: [Cell; 3],
    strings: TextForm,
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'_> {
    type Value = Cell;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Cell, D::Error> {
        deep(|| source.deserialize_any(self))
    }
}

impl<'de> Visitor<'de> for &mut Builder<'_> {
    type Value = Cell;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a value")
    }

    fn visit_bool<E>(self, value: bool) -> Result<Cell, E> {
        Ok(self.constants[usize::from(value)])
    }

    fn visit_unit<E>(self) -> Result<Cell, E> {
        Ok(self.constants[2])
    }

    fn visit_i64<E>(self, value: i64) -> Result<Cell, E> {
        Ok(self.heap.integer(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Cell, E> {
        Ok(self.heap.big(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Cell, E> {
        // As atoms, these two would be the empty array and the empty set.
        let is_taken = self.strings == TextForm::Atom && matches!(text, "[]" | "{}");
        Ok(self.heap.text(text, if is_taken { TextForm::String } else { self.strings }))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Cell, A::Error> {
        let mut terms = Vec::new();
        while let Some(term) = items.next_element_seed(&mut *self)? {
            terms.push(term);
        }
        Ok(self.heap.list(terms))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Cell, A::Error> {
        let mut pairs = Vec::new();
        while let Some(key) = entries.next_key_seed(Key(self.text))? {
            let Some(key) = key else {
                let text: String = entries.next_value()?;
                let float = || {
                    text.parse::<f64>()
                        .ok()
                        .filter(|float| float.is_finite())
                        .map(crate::syntax::number::Number::Float)
                };
                let number =
                    if text.contains(['.', 'e', 'E']) { float() } else { number_in(&text).ok().flatten() };
                return number
                    .map(|number| self.heap.number(&number))
                    .ok_or_else(|| A::Error::custom("number out of range"));
            };
            let pair = [Cell::atom(key), entries.next_value_seed(&mut *self)?];
            pairs.push(self.heap.compound(Atom::EQUALS, &pair));
        }
        let pairs = self.heap.list(pairs);
        Ok(self.heap.term("json", &[pairs]))
    }
}

pub fn read(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let form = |term| {
        TextForm::named(machine.heap.expect_atom(term)?.name())
            .ok_or_else(|| Fault::domain("json_string", term))
    };
    let strings = machine.heap.option(arguments[2], "string")?.map_or(Ok(TextForm::Atom), form)?;
    let constants = super::constants(&mut machine.heap, arguments[2])?;
    let text = next_value(machine.reader(Some(arguments[0]), Some(Content::Text))?)?;
    let at_end =
        machine.heap.option(arguments[2], "end_of_file")?.filter(|&own| own != Cell::atom(Atom::ERROR));
    if let Some(term) = at_end.filter(|_| text.trim().is_empty()) {
        return machine.unify(arguments[1], term);
    }
    let mut source = serde_json::Deserializer::from_str(&text);
    source.disable_recursion_limit();
    let term = Builder { heap: &mut machine.heap, text: &text, constants, strings }
        .deserialize(&mut source)
        .and_then(|term| source.end().map(|()| term));
    machine.unify(arguments[1], term.map_err(|error| Fault::syntax("json").saying(error.to_string()))?)
}
