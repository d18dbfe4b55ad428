//! JSON data as terms: the opposite of what `--json-values` writes.

use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::syntax::atom::Atom;
use dashu_int::IBig;
use serde::Deserialize;
use serde_json::Value;

/// Reading and dropping a value recurse.
const DEEPEST: usize = 2048;

pub fn parsed(line: &[u8]) -> Result<Value, String> {
    let (mut depth, mut is_quoted, mut bytes) = (0usize, false, line.iter());
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => is_quoted = !is_quoted,
            b'[' | b'{' if !is_quoted && depth == DEEPEST => {
                return Err(format!("the request is nested more than {DEEPEST} deep"));
            }
            b'[' | b'{' if !is_quoted => depth += 1,
            b']' | b'}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    let mut reader = serde_json::Deserializer::from_slice(line);
    reader.disable_recursion_limit();
    Value::deserialize(&mut reader)
        .and_then(|value| reader.end().map(|()| value))
        .map_err(|error| format!("the request is not JSON: {error}"))
}

pub struct Terms<'a> {
    pub heap: &'a mut Heap,
    /// The query's variables. Data may name them, or add some.
    pub variables: Vec<(Atom, Cell)>,
}

impl Terms<'_> {
    fn all(&mut self, values: &[Value]) -> Result<Vec<Cell>, String> {
        values.iter().map(|value| self.term(value)).collect()
    }

    fn set(&mut self, values: &[Value]) -> Result<Cell, String> {
        let mut elements = self.all(values)?;
        elements.sort_by(|&left, &right| self.heap.compare(left, right));
        elements.dedup_by(|left, right| self.heap.compare(*left, *right).is_eq());
        Ok(self
            .heap
            .chain(Atom::COMMA, &elements)
            .map_or(Cell::atom(Atom::CURLY), |content| self.heap.compound(Atom::CURLY, &[content])))
    }

    pub fn term(&mut self, value: &Value) -> Result<Cell, String> {
        Ok(match value {
            Value::Bool(truth) => Cell::named(if *truth { "true" } else { "false" }),
            Value::String(text) => Cell::named(text),
            Value::Number(number) if let Ok(integer) = number.as_str().parse::<IBig>() => {
                self.heap.big(integer)
            }
            Value::Number(number) => {
                self.heap.float(number.as_f64().ok_or_else(|| format!("{number} is too large for a float"))?)
            }
            Value::Array(items) => {
                let items = self.all(items)?;
                self.heap.list(items)
            }
            _ if let Some(elements) = value["set"].as_array() => self.set(elements)?,
            _ if let Some(elements) = value["all_but"].as_array() => {
                let set = self.set(elements)?;
                self.heap.term("~", &[set])
            }
            _ if let Some(Ok(integer)) = value["integer"].as_str().map(str::parse::<IBig>) => {
                self.heap.big(integer)
            }
            _ if let Some(name) = value["variable"].as_str().map(Atom::new) => {
                let known = self.variables.iter().find(|own| own.0 == name).map(|own| own.1);
                let variable = known.unwrap_or_else(|| self.heap.variable());
                self.variables.extend((known.is_none() && name.name() != "_").then_some((name, variable)));
                variable
            }
            _ if let Some((name, arguments)) =
                value["functor"].as_str().zip(value["arguments"].as_array()) =>
            {
                let arguments = self.all(arguments)?;
                if arguments.is_empty() { Cell::named(name) } else { self.heap.term(name, &arguments) }
            }
            _ => {
                return Err(format!("{} is no term", value.to_string().chars().take(80).collect::<String>()));
            }
        })
    }
}
