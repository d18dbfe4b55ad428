//! Making answers easier to read on a screen.

use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::limits::deep;
use crate::syntax::atom::Atom;

/// The fewest consecutive integers that are shown as a range.
const LONG_RUN: usize = 10;

/// A term that has no cycle, with the long runs of integers between its braces as ranges.
pub fn with_ranges(heap: &mut Heap, term: Cell) -> Cell {
    let term = heap.deref(term);
    if let Some([content]) = heap.unpack(term, Atom::CURLY) {
        let (mut items, mut rest) = (Vec::new(), content);
        while let Some([item, others]) = heap.unpack(rest, Atom::COMMA) {
            items.push(item);
            rest = others;
        }
        items.push(rest);
        let runs =
            items.chunk_by(|left, right| left.as_int().is_some_and(|left| right.as_int() == Some(left + 1)));
        let shown: Vec<Cell> = runs
            .flat_map(|run| {
                if run.len() < LONG_RUN {
                    run.to_vec()
                } else {
                    vec![heap.compound(Atom::RANGE, &[run[0], run[run.len() - 1]])]
                }
            })
            .collect();
        return heap
            .chain(Atom::COMMA, &shown)
            .filter(|_| shown.len() < items.len())
            .map_or(term, |content| heap.compound(Atom::CURLY, &[content]));
    }
    let old: Vec<Cell> = heap.arguments(term).iter().map(|&argument| heap.deref(argument)).collect();
    let new: Vec<Cell> = deep(|| old.iter().map(|&argument| with_ranges(heap, argument)).collect());
    heap.functor(term).filter(|_| new != old).map_or(term, |functor| heap.compound(functor.name(), &new))
}

/// Items with commas between them, on as few lines as the width allows.
pub fn filled(items: &[String], indent: usize, width: usize) -> String {
    let (mut text, mut column) = (String::new(), indent);
    for item in items {
        if column > indent && column + item.len() + 2 > width {
            text += &format!(",\n{}", " ".repeat(indent));
            column = indent;
        } else if column > indent {
            text += ", ";
            column += 2;
        }
        text += item;
        column += item.len();
    }
    text
}
