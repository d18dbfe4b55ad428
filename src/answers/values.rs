//! Terms as JSON data, for `--json-values`. The text is written directly, so that deep terms need no deep values.

use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::engine::text::Names;
use crate::engine::text::name_others;
use crate::engine::throw::Ball;
use crate::host::Machine;
use crate::limits::{self, Limited, deep};
use crate::syntax::atom::Atom;

pub struct Values<'a> {
    pub heap: &'a Heap,
    pub names: &'a Names,
    pub text: String,
}

impl Values<'_> {
    fn string(&mut self, text: &str) {
        self.text += &serde_json::Value::from(text).to_string();
    }

    fn array(&mut self, items: &[Cell]) -> Limited<()> {
        self.text.push('[');
        for (at, &item) in items.iter().enumerate() {
            self.text.extend((at > 0).then_some(','));
            deep(|| self.term(item, false))?;
        }
        self.text.push(']');
        limits::check_stack("an answer")?;
        limits::reserve(2 * self.text.len(), "an answer")
    }

    fn object(&mut self, start: &str, items: &[Cell]) -> Limited<()> {
        self.text += start;
        self.array(items).map(|()| self.text.push('}'))
    }

    /// The elements between braces.
    fn elements(&self, set: Cell) -> Option<Vec<Cell>> {
        let ("{}", content @ ([] | [_])) = self.heap.parts(set)? else { return None };
        let (mut elements, mut rest) = (Vec::new(), content.first().map(|&content| self.heap.deref(content)));
        while let Some(term) = rest {
            let pair = self.heap.unpack(term, Atom::COMMA).filter(|_| !self.names.contains_key(&term));
            elements.push(pair.map_or(term, |[first, _]| first));
            rest = pair.map(|[_, rest]| rest);
        }
        Some(elements)
    }

    /// A cyclic term shows as a variable where it comes round again.
    pub fn term(&mut self, term: Cell, is_whole: bool) -> Limited<()> {
        let (heap, term) = (self.heap, self.heap.deref(term));
        if let Some(name) = self.names.get(&term).filter(|_| !is_whole || term.is_variable()) {
            self.text += "{\"variable\":";
            self.string(name);
            self.text.push('}');
            return Ok(());
        }
        match heap.parts(term) {
            _ if heap.is_list(term) && heap.skip_list(term).1 == Cell::NIL => {
                self.array(&heap.list_prefix(term).0)
            }
            _ if let Some(elements) = self.elements(term) => self.object("{\"set\":", &elements),
            Some(("~", &[set])) if let Some(elements) = self.elements(set) => {
                self.object("{\"all_but\":", &elements)
            }
            Some((name, arguments)) if term.is_compound() => {
                self.text += "{\"functor\":";
                self.string(name);
                self.object(",\"arguments\":", arguments)
            }
            _ => {
                let text = heap.atomic_text(term).unwrap_or_default();
                if heap.is_number(term) && heap.as_float(term).is_none_or(f64::is_finite) {
                    self.text += &text
                } else {
                    self.string(&text)
                }
                Ok(())
            }
        }
    }
}

impl Machine {
    fn as_data(&mut self, build: impl FnOnce(&mut Heap) -> Cell) -> Option<String> {
        self.scratch(|machine| {
            let (term, mut names) = (build(&mut machine.heap), Names::default());
            name_others(
                &mut names,
                machine.heap.cycle_entries(term).into_iter().chain(machine.heap.variables(term)),
            );
            let mut values = Values { heap: &machine.heap, names: &names, text: String::new() };
            values.term(term, true).ok().map(|()| values.text)
        })
    }

    pub fn ball_as_data(&mut self, ball: &Ball) -> Option<String> {
        self.as_data(|heap| ball.contents(heap).term)
    }

    pub fn text_as_data(&mut self, text: &str) -> Option<String> {
        let tree = crate::syntax::reader::read_text(text, &self.host.operators).ok()?;
        let form = self.host.flags.double_quotes;
        self.as_data(|heap| heap.build(&tree, form).0)
    }
}
