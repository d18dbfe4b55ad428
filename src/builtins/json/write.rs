//! `json_write/3`.

use crate::bridge::sets::forms::separated;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::host::Machine;
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;

const WIDTH: usize = 72;

/// Deeper values stay on one line, so that the indentation does not outgrow them.
const DEEPEST_INDENT: usize = 40;

struct Writer<'a> {
    heap: &'a Heap,
    constants: [Cell; 3],
    width: usize,
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Writer<'_> {
    fn is_constant(&self, term: Cell, constant: Cell) -> bool {
        let at = Atom::new("@");
        term == constant
            || self.heap.unpack::<1>(term, at).is_some_and(|own| Some(own) == self.heap.unpack(constant, at))
    }

    fn entry(&self, pair: Cell) -> Fallible<(Option<String>, Cell)> {
        match self.heap.parts(self.heap.bound(pair)?) {
            Some(("=" | "-", &[name, value])) => Ok((Some(self.heap.atomic_text(name)?), value)),
            Some((name, &[value])) => Ok((Some(name.into()), value)),
            _ => Err(Fault::type_error("json_pair", pair)),
        }
    }

    fn value(&self, term: Cell, indent: usize, depth: Depth) -> Fallible<String> {
        let (heap, term) = (self.heap, self.heap.bound(term)?);
        let (entries, [open, close]) = match heap.parts(term) {
            _ if let Some(at) = self.constants.iter().position(|&own| self.is_constant(term, own)) => {
                return Ok(super::CONSTANTS[at].into());
            }
            _ if heap.is_list(term) => {
                (heap.expect_list(term)?.into_iter().map(|item| (None, item)).collect(), ["[", "]"])
            }
            Some(("{}", content @ ([] | [_]))) if heap.is_acyclic(term) => (
                content.iter().flat_map(|&own| separated(heap, own)).map(|item| (None, item)).collect(),
                ["[", "]"],
            ),
            Some(("json", &[pairs])) => (
                heap.expect_list(pairs)?
                    .into_iter()
                    .map(|pair| self.entry(pair))
                    .collect::<Fallible<Vec<_>>>()?,
                ["{", "}"],
            ),
            _ if term.is_compound() || heap.as_float(term).is_some_and(|float| !float.is_finite()) => {
                return Err(Fault::type_error("json_term", term));
            }
            _ => {
                return heap
                    .atomic_text(term)
                    .map(|text| if heap.is_number(term) { text } else { quoted(&text) });
            }
        };
        let (depth, mut items, mut length) = (depth.enter(heap, term)?, Vec::new(), indent);
        for (name, item) in entries {
            let text = deep(|| self.value(item, indent + 2, depth))?;
            items.push(
                name.map_or(String::new(), |name| {
                    quoted(&name) + if text.starts_with(['[', '{']) { ": " } else { ":" }
                }) + &text,
            );
            length += items[items.len() - 1].len() + 2;
            limits::reserve(4 * length, "a JSON text")?;
        }
        if self.width == 0 || length <= self.width || indent > DEEPEST_INDENT || items.is_empty() {
            return Ok(format!(
                "{open}{}{}{close}",
                items.join(", "),
                if open == "[" && !items.is_empty() { " " } else { "" }
            ));
        }
        limits::poll("a JSON text")?;
        let margin = format!("\n{:indent$}", "");
        Ok(format!("{open}{margin}  {}{margin}{close}", items.join(&format!(",{margin}  "))))
    }
}

pub fn write(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let constants = super::constants(&mut machine.heap, arguments[2])?;
    let heap = &machine.heap;
    let width = heap.option(arguments[2], "width")?.map_or(Ok(WIDTH), |width| heap.expect_count(width))?;
    let text = Writer { heap, constants, width }.value(arguments[1], 0, Depth::default())?;
    machine.write_text(Some(arguments[0]), &text)
}
