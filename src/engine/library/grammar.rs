//! Grammar rules of libraries, which are loaded while no goal can run, and so without the expansion that programs get.

use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::syntax::atom::Atom;

/// The clause for a rule without pushback, strings or negation.
pub fn clause(heap: &mut Heap, head: Cell, body: Cell) -> Cell {
    let ends = [heap.variable(), heap.variable()];
    let parts = [goal(heap, head, ends), goal(heap, body, ends)];
    heap.compound(Atom::NECK, &parts)
}

fn goal(heap: &mut Heap, body: Cell, [before, after]: [Cell; 2]) -> Cell {
    let body = heap.deref(body);
    let Some(functor) = heap.functor(body) else { return heap.term("phrase", &[body, before, after]) };
    let (name, arguments) = (functor.name(), heap.arguments(body).to_vec());
    let parts = match (name, &arguments[..]) {
        _ if heap.is_list(body) => {
            let list = heap.list_with_tail(heap.list_prefix(body).0, after);
            return heap.compound(Atom::EQUALS, &[before, list]);
        }
        (Atom::CURLY, [_]) | (Atom::CUT, []) => {
            let parts =
                [arguments.first().copied().unwrap_or(body), heap.compound(Atom::EQUALS, &[before, after])];
            return heap.compound(Atom::COMMA, &parts);
        }
        (Atom::COMMA | Atom::ARROW, &[first, second]) => {
            let middle = heap.variable();
            vec![goal(heap, first, [before, middle]), goal(heap, second, [middle, after])]
        }
        (Atom::SEMICOLON, [_, _]) => arguments.iter().map(|&own| goal(heap, own, [before, after])).collect(),
        _ => [&arguments[..], &[before, after]].concat(),
    };
    heap.compound(name, &parts)
}
