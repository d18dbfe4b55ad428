//! The forms of a formula that its names alone tell: binders, comprehensions and applications.

use crate::algebra::phrase::{Phrase, Word};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::language::tree::Collection;
use crate::language::words;
use crate::syntax::atom::Atom;

pub fn is_formula_word(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("true" | "false" | "[]", 0) | ("or", 1) | ("," | ";" | "." | "all" | "some", 2))
        || words::meanings(name, arity).formula.is_some()
}

/// Whether a binder is a goal of Prolog.
pub fn is_goal(heap: &Heap, term: Cell) -> bool {
    heap.parts(term).is_some_and(|(name, arguments)| !is_formula_word(name, arguments.len()))
}

/// Whether the first argument of `sum`, `min`, `max`, `union` or `intersection` is a binder, and no set or number.
pub fn is_binder(heap: &Heap, term: Cell) -> bool {
    let Some((name, arguments)) = heap.parts(term) else { return false };
    let is_value = matches!(name, "{}" | "~" | "#" | "?" | "**" | "@" | "..")
        || matches!((name, arguments.len()), ("count" | "union" | "intersection", 2))
        || words::meanings(name, arguments.len()).is_operator();
    !is_value && (!arguments.is_empty() || name == "[]")
}

/// What a name of two arguments makes of the instances of binders.
pub fn collection(name: &str) -> Option<Collection> {
    Some(match name {
        "all" => Collection::All,
        "some" => Collection::Some,
        "count" => Collection::Count,
        "sum" => Collection::Sum,
        "min" => Collection::Min,
        "max" => Collection::Max,
        "union" => Collection::Union,
        "intersection" => Collection::Intersection,
        _ => return None,
    })
}

/// The two sides of the bar in `{Term | Binders}` or `{P in Range | Formula}`. On plain data it is one element.
///
/// `is_predicate` says whether a goal has clauses.
pub fn comprehension(heap: &Heap, term: Cell, is_predicate: impl Fn(Cell) -> bool) -> Option<[Cell; 2]> {
    let [content] = heap.unpack(term, Atom::CURLY)?;
    let (name @ ("|" | ";"), &[left, right]) = heap.parts(content)? else { return None };
    let has_binders = || {
        let is_formula = |own| !is_goal(heap, own) && heap.parts(own).is_some();
        let is_binder = |own| is_formula(own) || heap.deref(own).is_compound() && is_predicate(own);
        membership(heap, left).is_some() || each_binder(heap, right).into_iter().all(is_binder)
    };
    (name == "|" && has_binders() || !heap.is_ground(content)).then_some([left, right])
}

/// The binders of a form that has variables of its own.
pub fn binders_of(heap: &Heap, term: Cell) -> Option<Cell> {
    match heap.parts(term)? {
        ("all" | "some" | "count", &[binders, _]) => Some(binders),
        (name, &[binders, _]) if collection(name).is_some() => is_binder(heap, binders).then_some(binders),
        _ => comprehension(heap, term, |_| false)
            .map(|[left, right]| if membership(heap, left).is_some() { left } else { right }),
    }
}

/// The sides of `Element in Set`.
pub fn membership(heap: &Heap, term: Cell) -> Option<[Cell; 2]> {
    if let Some(("in", &[element, set])) = heap.parts(term) { Some([element, set]) } else { None }
}

/// Whether a term is `Function@Argument`. One such as `a@b` is an element like any other.
pub fn is_application(heap: &Heap, term: Cell) -> bool {
    let Some(("@", &[function, _])) = heap.parts(term) else { return false };
    heap.parts(function).map_or(heap.deref(function).is_variable(), |(name, own)| {
        matches!(name, "{}" | "." | "[]" | "@") || words::meanings(name, own.len()).set.is_some()
    })
}

/// What stands between the commas of a term that has no cycle.
pub fn separated(heap: &Heap, rest: Cell) -> Vec<Cell> {
    between_commas(heap, rest).map(|item| heap.deref(item)).collect()
}

/// The same, with the variables that have been bound still in their places.
pub fn between_commas(heap: &Heap, first: Cell) -> impl Iterator<Item = Cell> {
    let mut rest = Some(first);
    std::iter::from_fn(move || match heap.unpack::<2>(rest?, Atom::COMMA) {
        Some(_) => {
            let parts = heap.arguments(heap.deref(rest?));
            rest = Some(parts[1]);
            Some(parts[0])
        }
        None => rest.take(),
    })
}

/// The binders of a list or a conjunction that has no cycle.
pub fn each_binder(heap: &Heap, binders: Cell) -> Vec<Cell> {
    let listed = if heap.is_list(binders) { heap.list_prefix(binders).0 } else { vec![binders] };
    listed.into_iter().flat_map(|binder| separated(heap, binder)).collect()
}

/// Whether a goal speaks of relations, functions, families or an order.
pub fn has_structure(goal: &Phrase) -> bool {
    goal.words.iter().any(|word| match *word {
        Word::Functor(name, arity) => {
            let meanings = words::meanings(name.name(), arity);
            matches!((name.name(), arity), ("@", 2) | ("distinct", 1))
                || meanings.set.or(meanings.formula).is_some_and(words::Word::is_structure)
        }
        _ => false,
    })
}
