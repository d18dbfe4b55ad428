//! What a term of a formula is, as far as its names tell.

use crate::algebra::phrase::{Phrase, Word};
use crate::bridge::integers::arithmetic::is_operation;
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::formula::arithmetic::Comparison;
use crate::syntax::atom::Atom;
use std::ops::ControlFlow;

/// What a function must do besides giving one value at most.
#[derive(Clone, Copy)]
pub struct Mapping {
    pub is_total: bool,
    pub is_injective: bool,
    pub is_onto: bool,
}

impl Mapping {
    pub fn named(name: &str) -> Option<Mapping> {
        let [is_total, is_injective, is_onto] = match name {
            "partial_function" => [false, false, false],
            "function" => [true, false, false],
            "injection" => [true, true, false],
            "surjection" => [true, false, true],
            "bijection" => [true, true, true],
            _ => return None,
        };
        Some(Mapping { is_total, is_injective, is_onto })
    }
}

/// Whether a name makes a set of sets.
pub fn is_set_word(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("powerset" | "domain" | "range" | "inverse" | "identity" | "closure" | "union" | "intersection", 1)
            | ("subsets" | "cross" | "difference" | "image" | "compose", 2)
    )
}

pub fn is_formula_word(name: &str, arity: usize) -> bool {
    match (name, arity) {
        ("true" | "false" | "[]", 0) | ("\\+" | "or" | "disjoint" | "ascending" | "sorted", 1) => true,
        ("," | ";" | "." | "implies" | "iff" | "all" | "some", 2) => true,
        ("in" | "notin" | "subset" | "partition" | "connected", 2) => true,
        (_, 2) => Comparison::named(name.strip_prefix('#').unwrap_or(name)).is_some(),
        (_, 3) => Mapping::named(name).is_some(),
        _ => false,
    }
}

/// Whether a binder is a goal of Prolog.
pub fn is_goal(heap: &Heap, term: Cell) -> bool {
    heap.parts(term).is_some_and(|(name, arguments)| !is_formula_word(name, arguments.len()))
}

/// Whether the first argument of `sum`, `min`, `max`, `union` or `intersection` is a binder, and no set or number.
pub fn is_binder(heap: &Heap, term: Cell) -> bool {
    let Some((name, arguments)) = heap.parts(term) else { return false };
    let arity = arguments.len();
    let is_value =
        matches!((name, arity), ("{}" | "~" | "#" | "?" | "/" | "**" | "@" | "..", _) | ("inf" | "sup", 0))
            || matches!(
                (name, arity),
                ("card" | "sum" | "min" | "max", 1) | ("sum" | "count" | "union" | "intersection", 2)
            )
            || is_operation(name, arity)
            || is_set_word(name, arity);
    !is_value && (arity > 0 || name == "[]")
}

/// The two sides of the bar in `{Term | Binders}` or `{P in Range | Formula}`. Without a variable it is one element.
pub fn comprehension(heap: &Heap, term: Cell) -> Option<[Cell; 2]> {
    let [content] = heap.unpack(term, Atom::CURLY)?;
    match heap.parts(content)? {
        ("|" | ";", &[left, right]) if !heap.is_ground(content) => {
            Some([heap.deref(left), heap.deref(right)])
        }
        _ => None,
    }
}

/// The binders of a form that has variables of its own.
pub fn binders_of(heap: &Heap, term: Cell) -> Option<Cell> {
    match heap.parts(term)? {
        ("all" | "some" | "count", &[binders, _]) => Some(binders),
        ("sum" | "min" | "max" | "union" | "intersection", &[binders, _]) => {
            is_binder(heap, binders).then_some(binders)
        }
        _ => comprehension(heap, term)
            .map(|[left, right]| if membership(heap, left).is_some() { left } else { right }),
    }
}

/// The sides of `Element in Set`.
pub fn membership(heap: &Heap, term: Cell) -> Option<[Cell; 2]> {
    if let Some(("in", &[element, set])) = heap.parts(term) {
        Some([heap.deref(element), heap.deref(set)])
    } else {
        None
    }
}

/// The sides of `Function@Argument`. A term such as `a@b` is an element like any other.
pub fn application(heap: &Heap, term: Cell) -> Option<[Cell; 2]> {
    let Some(("@", &[function, argument])) = heap.parts(term) else { return None };
    let is_relation = heap.parts(function).map_or(heap.deref(function).is_variable(), |(name, own)| {
        matches!(name, "{}" | "." | "[]" | "@" | "\\/" | "/\\" | "-" | "#") || is_set_word(name, own.len())
    });
    is_relation.then(|| [heap.deref(function), heap.deref(argument)])
}

/// What stands between the commas of a term that has no cycle.
pub fn separated(heap: &Heap, mut rest: Cell) -> Vec<Cell> {
    let mut items = Vec::new();
    while let Some([first, others]) = heap.unpack(rest, Atom::COMMA) {
        items.push(heap.deref(first));
        rest = others;
    }
    items.push(heap.deref(rest));
    items
}

/// The binders of a list or a conjunction that has no cycle.
pub fn each_binder(heap: &Heap, binders: Cell) -> Vec<Cell> {
    let listed = if heap.is_list(binders) { heap.list_prefix(binders).0 } else { vec![binders] };
    listed.into_iter().flat_map(|binder| separated(heap, binder)).collect()
}

/// Whether a term has an application in it.
pub fn has_application(heap: &Heap, term: Cell) -> bool {
    heap.walk(term, |part| application(heap, part).map_or(ControlFlow::Continue(()), ControlFlow::Break))
        .is_break()
}

/// Whether a goal speaks of relations, functions, families or an order.
pub fn has_structure(goal: &Phrase) -> bool {
    goal.words.iter().any(|word| match *word {
        Word::Functor(name, arity) => match (name.name(), arity) {
            ("cross" | "union" | "intersection" | "difference", _) => false,
            ("@" | "connected", 2) | ("ascending" | "sorted", 1) => true,
            (name, arity) => is_set_word(name, arity) || arity == 3 && Mapping::named(name).is_some(),
        },
        _ => false,
    })
}

/// Whether a goal was read with the bounds that its sets had.
pub fn has_range(goal: &Phrase) -> bool {
    let is_ranging = |word: &Word| match *word {
        Word::Functor(name, arity) => {
            matches!((name.name(), arity), ("sum" | "min" | "max", 1) | ("cross", 2))
        }
        Word::Local(_) => true,
        _ => false,
    };
    has_structure(goal) || goal.words.iter().any(is_ranging)
}
