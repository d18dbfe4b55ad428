//! Goals that run without an error, but hardly do what was meant.

use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::syntax::atom::Atom;

pub struct Warning {
    pub culprit: Cell,
    /// The rest of a sentence about the culprit.
    pub problem: &'static str,
    pub hint: &'static str,
}

pub fn warnings(heap: &mut Heap, goal: Cell) -> Vec<Warning> {
    let Some(("=" | "==" | "\\=" | "\\==", &[left, right])) = heap.parts(goal) else { return Vec::new() };
    let unsorted = [left, right].into_iter().filter(|&side| is_unsorted_set(heap, side));
    unsorted.map(|culprit| Warning { culprit, problem: "is not in standard order, so it differs from the value of a set",
hint: "outside set/1, terms are compared as they stand; sort the elements, or write set(S = {b,a})" }).collect()
}

fn is_unsorted_set(heap: &mut Heap, term: Cell) -> bool {
    let Some([mut rest]) = heap.unpack(term, Atom::CURLY).filter(|_| heap.is_ground(term)) else {
        return false;
    };
    while let Some([first, others]) = heap.unpack(rest, Atom::COMMA) {
        let second = heap.unpack(others, Atom::COMMA).map_or(others, |[second, _]| second);
        let has_range = [first, second].iter().any(|&item| heap.unpack::<2>(item, Atom::RANGE).is_some());
        if !has_range && heap.compare(first, second).is_ge() {
            return true;
        }
        rest = others;
    }
    false
}
