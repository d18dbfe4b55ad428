//! The values that sets hold. Each has a number, and the table knows the parts of one that has any.

mod elements;

use crate::syntax::atom::Atom;
use dashu_int::IBig;
pub use elements::{Element, Elements};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// A ground term or a known set. Equal ones have the same number, and a small integer is its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Value(i64);

impl Value {
    /// The integers that are their own numbers, and their own elements.
    const SMALL: std::ops::Range<i64> = -(1 << 60)..1 << 60;

    pub fn small(integer: i64) -> Option<Value> {
        Value::SMALL.contains(&integer).then_some(Value(integer))
    }

    pub fn bit(is_one: bool) -> Value {
        Value(is_one.into())
    }

    pub fn as_small(self) -> Option<i64> {
        (self.0 < Element::FIRST_NAME).then_some(self.0)
    }

    fn place(self) -> Option<usize> {
        usize::try_from(self.0 - Element::FIRST_NAME).ok()
    }
}

/// What a value is, unless it is a small integer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Big(IBig),
    /// By its bits.
    Float(u64),
    Atom(Atom),
    Text(Rc<str>),
    Compound(Atom, SmallVec<[Value; 2]>),
    Set(Rc<Elements>),
}

/// Like atoms that were read, values are never forgotten.
#[derive(Default)]
pub struct Values {
    /// By value. One gets its element when it is first used as one, so that labeling follows the program's order.
    entries: Vec<(Shape, Option<Element>)>,
    numbers: FxHashMap<Shape, Value>,
    named: Vec<Value>,
}

impl Values {
    pub fn intern(&mut self, shape: Shape) -> Value {
        *self.numbers.entry(shape).or_insert_with_key(|shape| {
            if let Shape::Atom(name) | Shape::Compound(name, _) = shape {
                name.pin();
            }
            self.entries.push((shape.clone(), None));
            Value(Element::FIRST_NAME + self.entries.len() as i64 - 1)
        })
    }

    pub fn shape(&self, value: Value) -> Option<&Shape> {
        Some(&self.entries[value.place()?].0)
    }

    pub fn element(&mut self, value: Value) -> Element {
        let Some(place) = value.place() else { return Element(value.0) };
        *self.entries[place].1.get_or_insert_with(|| {
            self.named.push(value);
            Element(Element::FIRST_NAME + self.named.len() as i64 - 1)
        })
    }

    pub fn value(&self, element: Element) -> Value {
        element.as_integer().map_or_else(|| self.named[(element.0 - Element::FIRST_NAME) as usize], Value)
    }

    pub fn integer(&mut self, integer: IBig) -> Value {
        i64::try_from(&integer)
            .ok()
            .and_then(Value::small)
            .unwrap_or_else(|| self.intern(Shape::Big(integer)))
    }

    pub fn compound(&mut self, name: Atom, parts: &[Value]) -> Value {
        self.intern(Shape::Compound(name, SmallVec::from_slice(parts)))
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        let end = self.intern(Shape::Atom(Atom::NIL));
        items.iter().rev().fold(end, |rest, &item| self.compound(Atom::DOT, &[item, rest]))
    }

    pub fn as_atom(&self, value: Value) -> Option<Atom> {
        if let Shape::Atom(name) = self.shape(value)? { Some(*name) } else { None }
    }

    pub fn as_set(&self, value: Value) -> Option<&Rc<Elements>> {
        if let Shape::Set(elements) = self.shape(value)? { Some(elements) } else { None }
    }

    pub fn as_compound(&self, value: Value) -> Option<(Atom, &[Value])> {
        if let Shape::Compound(name, parts) = self.shape(value)? { Some((*name, parts)) } else { None }
    }

    pub fn as_pair(&self, value: Value) -> Option<[Value; 2]> {
        self.as_compound(value).filter(|own| own.0 == Atom::MINUS)?.1.try_into().ok()
    }

    pub fn as_list(&self, mut value: Value) -> Option<Vec<Value>> {
        let mut items = Vec::new();
        while let Some((Atom::DOT, &[item, rest])) = self.as_compound(value) {
            items.push(item);
            value = rest;
        }
        (self.as_atom(value) == Some(Atom::NIL)).then_some(items)
    }
}
