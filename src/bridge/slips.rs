//! What people often write in a constraint and cannot, each with what to write instead.

use super::sets::forms::{binders_of, is_binder};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::language::words;
use crate::syntax::atom::Atom;

/// What is expected where a term stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Formula,
    Set,
    /// An item between braces.
    Item,
    /// An expression of `sat/1`.
    Logic,
}

impl Expected {
    pub fn in_words(self) -> &'static str {
        ["set formula", "set expression", "range", "Boolean expression"][self as usize]
    }
}

/// Says that a term's name is none of those words, and which is nearest.
pub fn unknown_word(heap: &Heap, term: Cell) -> Option<String> {
    let (name, arguments) = heap.parts(term).filter(|parts| parts.0.starts_with(char::is_alphabetic))?;
    if arguments.is_empty() || words::names().any(|word| word == name) {
        return None;
    }
    let nearest = words::nearest(name);
    let offer = nearest.map_or(String::new(), |word| format!(" (did you mean {word}?)"));
    Some(format!("the name {name} is unknown here{offer}"))
}

/// The hint for a slip, or else what is expected, after a word on a name that is unknown.
pub fn hint(heap: &Heap, term: Cell, expected: Expected, otherwise: &str) -> String {
    match (slip(heap, term, expected), unknown_word(heap, term)) {
        (Some(hint), _) => hint.into(),
        (None, Some(unknown)) => format!("{unknown}; {otherwise}"),
        (None, None) => otherwise.into(),
    }
}

/// The hint for a term that is a known slip in this place.
pub fn slip(heap: &Heap, term: Cell, expected: Expected) -> Option<&'static str> {
    use Expected::{Formula, Item, Logic, Set};
    let (name, arguments) = heap.parts(term)?;
    let is_set = |side: &Cell| matches!(heap.parts(*side), Some(("{}" | "~" | "union" | "intersection", _)));
    Some(match (expected, name, arguments) {
        (Item, "+" | "-", &[left, _]) if heap.unpack::<2>(left, Atom::RANGE).is_some() => {
            ".. binds tighter than + and -; add parentheses, as in {1..(N-1)}"
        }
        (Set, "+", [_, _]) => "sets have no +; write \\/ for the union, or # for the symmetric difference",
        (Set, "..", [_, _]) => "a range stands between braces, as in {1..9}",
        (Set, "." | "[]", _) => "a set is written with braces, as {a,b}; set_list/2 makes one from a list",
        (Set, "union" | "intersection", &[first, _]) if !is_binder(heap, first) => {
            "union and intersection take one list; for two sets write \\/ or /\\"
        }
        (Set, "\\", [_]) => "the complement is ~S, and the difference S - T",
        (Formula, "<" | "=<" | ">" | ">=", [_, _]) if arguments.iter().any(is_set) => {
            "only numbers are compared like this, as in card(S) < 3; for an inclusion write subset"
        }
        (Formula, "==" | "=:=" | "is", [_, _]) => {
            "in set/1, equality is = for sets and elements, and #= for integers"
        }
        (Formula, "\\==" | "=\\=", [_, _]) => {
            "in set/1, inequality is \\= for sets and elements, and #\\= for integers"
        }
        (Formula, "->", [_, _]) => "write implies(F, G)",
        (Formula, "not" | "~", [_]) => "the negation of a formula is \\+ F",
        (Formula, "forall" | "foreach", [_, _]) => "write all(X in Range, F)",
        (Formula, "exists", [_, _]) => "write some(X in Range, F)",
        (Formula, "or", [_, _]) => "write (F ; G), or give or/1 a list",
        (Formula, "disjoint", [_, _]) => "disjoint takes one list, as in disjoint([S, T])",
        (Formula, "card", [_, _]) => "write card(S) = N",
        (Logic, "=" | "==", [_, _]) => "in sat/1, equality is =:=",
        (Logic, "\\=" | "\\==", [_, _]) => "in sat/1, inequality is =\\=",
        (Logic, "," | "/\\" | "and", [_, _]) => "in sat/1, \"and\" is *",
        (Logic, ";" | "\\/" | "or", [_, _]) => "in sat/1, \"or\" is +",
        (Logic, "xor", [_, _]) => "in sat/1, exclusive or is #",
        (Logic, "->" | "=>" | "implies", [_, _]) => "in sat/1, \"implies\" is =<",
        (Logic, "\\+" | "not" | "-" | "\\", [_]) => "in sat/1, \"not\" is ~",
        (Logic, ".", [_, _]) => "write *(List) if all of a list must hold, or +(List) if one must",
        (Logic, "in" | "notin" | "subset", [_, _]) => "this is a formula about sets; post it with set/1",
        _ => return None,
    })
}

/// Whether a term can only be meant as a set.
fn is_set_operation(heap: &Heap, term: Cell) -> bool {
    match heap.parts(term) {
        Some(("+" | "-", sides @ [_, _])) => {
            sides.iter().any(|&side| matches!(heap.parts(side), Some(("{}", _))))
        }
        parts => matches!(parts, Some(("{}" | "~" | "\\/" | "/\\" | "union" | "intersection" | "..", _))),
    }
}

/// The known slips in a term and its parts. A variable may become anything, so it is none.
pub fn slips_in(heap: &Heap, term: Cell, expected: Expected) -> Vec<(Cell, Expected, &'static str)> {
    use Expected::{Formula, Item, Logic, Set};
    let (mut found, mut work) = (Vec::new(), vec![(term, expected)]);
    while let Some((term, expected)) = work.pop() {
        if let Some(hint) = slip(heap, term, expected) {
            found.push((term, expected, hint));
            continue;
        }
        let Some((name, arguments)) = heap.parts(term) else { continue };
        let items = |list| heap.list_prefix(list).0;
        let sized = arguments.iter().find_map(|&side| heap.unpack(side, Atom::CARD));
        let (parts, expected) = match (expected, name, arguments) {
            (Formula, "." | "," | ";" | "\\+" | "implies" | "iff", _) | (Item, ",", _) => {
                (arguments.to_vec(), expected)
            }
            // Binders have goals, and what is applied or ordered may be a list.
            (Set, ..) if binders_of(heap, term).is_some() => continue,
            (Set, "@", _) | (Formula, "ascending" | "sorted", _) => continue,
            (Set, "subsets", &[set, _]) => (vec![set], Set),
            (Formula, "in" | "notin", &[_, set]) => (vec![set], Set),
            (Formula, "all" | "some" | "clue", &[_, body]) => (vec![body], Formula),
            (Formula, "or", &[list]) => (items(list), Formula),
            (Formula, "<" | "=<" | ">" | ">=" | "#=" | "#\\=" | "#<" | "#=<" | "#>" | "#>=", _)
                if sized.is_none() =>
            {
                continue;
            }
            // Without braces or a set operation at the top, the sides may be elements or numbers.
            (Formula, "=" | "\\=", _)
                if sized.is_none() && !arguments.iter().any(|&side| is_set_operation(heap, side)) =>
            {
                continue;
            }
            // The other side of a size is arithmetic.
            (Formula, ..) if let Some([set]) = sized => (vec![set], Set),
            (Formula, "disjoint" | "partition", &[list, ref whole @ ..]) => {
                ([&items(list), whole].concat(), Set)
            }
            (Set, "union" | "intersection", &[list]) | (Logic, "+" | "*" | "card", &[.., list])
                if heap.is_list(list) =>
            {
                (items(list), expected)
            }
            (Set, "{}", _) => (arguments.to_vec(), Item),
            (Formula | Set, ..) => (arguments.to_vec(), Set),
            (Logic, "d" | "card", &[.., operand]) => (vec![operand], Logic),
            (Logic, ..) => (arguments.to_vec(), Logic),
            (Item, ..) => continue,
        };
        work.extend(parts.into_iter().rev().map(|part| (part, expected)));
    }
    found
}
