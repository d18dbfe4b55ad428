//! The values that sets hold. Each has a number, and the table knows the parts of one that has any.

mod elements;

use crate::syntax::atom::Atom;
use dashu_int::IBig;
pub use elements::{Element, Elements};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A ground term. Equal terms have the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// An integer that is its own element.
    Small(i64),
    Big(IBig),
    /// By its bits.
    Float(u64),
    Atom(Atom),
    Text(Rc<str>),
    Compound(Atom, Rc<[ValueId]>),
}

/// Like atoms that were read, values are never forgotten.
#[derive(Default)]
pub struct Values {
    /// By value. One gets its element when it is first used as one, so that labeling follows the program's order.
    entries: Vec<(Shape, Option<Element>)>,
    ids: FxHashMap<Shape, ValueId>,
    named: Vec<ValueId>,
}

impl Values {
    pub fn intern(&mut self, shape: Shape) -> ValueId {
        *self.ids.entry(shape).or_insert_with_key(|shape| {
            if let Shape::Atom(name) | Shape::Compound(name, _) = shape {
                name.pin();
            }
            self.entries.push((
                shape.clone(),
                if let Shape::Small(small) = shape { Some(Element(*small)) } else { None },
            ));
            ValueId(self.entries.len() as u32 - 1)
        })
    }

    pub fn shape(&self, value: ValueId) -> &Shape {
        &self.entries[value.0 as usize].0
    }

    pub fn element(&mut self, value: ValueId) -> Element {
        *self.entries[value.0 as usize].1.get_or_insert_with(|| {
            self.named.push(value);
            Element(Element::FIRST_NAME + self.named.len() as i64 - 1)
        })
    }

    pub fn value(&mut self, element: Element) -> ValueId {
        match element.as_integer() {
            Some(small) => self.intern(Shape::Small(small)),
            None => self.named[(element.0 - Element::FIRST_NAME) as usize],
        }
    }
}
