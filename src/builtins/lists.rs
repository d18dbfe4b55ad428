//! Walks along lists.

use crate::engine::cell::{Cell, Tag};
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fault, Outcome};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::Table;
use crate::limits;
use crate::limits::clock::Pulse;

pub const TABLE: Table = &[
    ("is_list", 1, Simple(|m, a| Ok(m.heap.skip_list(a[0]).1 == Cell::NIL))),
    ("length", 2, Simple(length_or_defer)),
    ("$length", 2, General(length)),
    ("$list_end", 2, Simple(|m, a| m.unify(a[1], m.heap.skip_list(a[0]).1))),
    ("$walkable", 2, Simple(walkable)),
    ("$walk", 1, Simple(|_, a| require_finite(a[0], a[0]))),
    ("$skip", 4, Simple(skip)),
    ("$variant_groups", 2, Simple(variant_groups)),
    ("$skip_unlike", 3, Simple(skip_unlike)),
];

/// A walk that ends at a list cell has gone round a cycle.
fn require_finite(end: Cell, list: Cell) -> Outcome {
    if end.tag() == Tag::List {
        Err(Fault::type_error("list", list).saying("this list is cyclic"))
    } else {
        Ok(true)
    }
}

/// The list itself, unless it is cyclic. Then it is unrolled further than any other list is long, and a walk
/// that has not failed by then wakes a goal that raises the error.
fn walkable(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    const LEAST_STEPS: usize = 1 << 12;
    let heap = &mut machine.heap;
    let (length, end) = heap.skip_list(arguments[0]);
    if end.tag() != Tag::List {
        return Ok(heap.unify(arguments[1], arguments[0]));
    }
    limits::reserve((length + LEAST_STEPS) * 3 * size_of::<Cell>(), "a cyclic list")?;
    let rests = std::iter::successors(Some(arguments[0]), |&rest| Some(heap.deref(heap.arguments(rest)[1])));
    let elements: Vec<Cell> = rests.take(length + LEAST_STEPS).map(|rest| heap.arguments(rest)[0]).collect();
    let (done, tail, raise) = (heap.variable(), heap.variable(), heap.term("$walk", &[arguments[0]]));
    let (suspension, tail) = (heap.term("s", &[done, raise, raise]), heap.attributed(tail));
    heap.cells[tail.payload() + 2] = heap.list([suspension]);
    machine.unify_with(arguments[1], |heap| heap.list_with_tail(elements, tail))
}

/// What is left of a list after its leading elements that do not unify with a term.
fn skip_unlike(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heap, wanted, mut rest) = (&mut machine.heap, arguments[0], arguments[1]);
    let mut pulse = Pulse::new("a list");
    for _ in 0..heap.cells.len() {
        let Some(&[first, tail]) = (rest.tag() == Tag::List).then(|| heap.arguments(rest)) else { break };
        let first = heap.deref(first);
        let may_match = if wanted.is_pointer() {
            pulse.check()?;
            heap.tentatively(|heap| heap.unify(wanted, first))
        } else {
            first == wanted || first.is_variable()
        };
        if may_match {
            return machine.unify(arguments[2], rest);
        }
        rest = heap.deref(tail);
    }
    Ok(require_finite(rest, arguments[1])? && heap.unify(arguments[2], rest))
}

/// What is left of a count and of a list after so many elements, or after all that are known.
fn skip(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(count) = arguments[0].as_int() else {
        return Ok(
            machine.heap.unify(arguments[2], arguments[0]) && machine.heap.unify(arguments[3], arguments[1])
        );
    };
    let (heap, mut rest, mut left) = (&mut machine.heap, arguments[1], count as usize);
    // A cyclic list must not keep the limits from being polled.
    let least = left.saturating_sub(heap.cells.len());
    while left > least && rest.tag() == Tag::List {
        (rest, left) = (heap.deref(heap.cells[rest.payload() + 1]), left - 1);
    }
    Ok(heap.unify(arguments[2], Cell::count(left)) && heap.unify(arguments[3], rest))
}

/// Pairs as lists of those whose keys are variants, in the order of their first members.
fn variant_groups(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heap, mut places, mut groups) =
        (&mut machine.heap, rustc_hash::FxHashMap::default(), Vec::<Vec<Cell>>::new());
    let mut pulse = Pulse::new("the groups of solutions");
    for pair in heap.expect_list(arguments[0])? {
        let key = heap.arguments(heap.deref(pair))[0];
        let place = *places.entry(heap.store(key).0).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(pair);
        pulse.check()?;
    }
    machine.unify_with(arguments[1], |heap| heap.list_of(groups, |heap, group| heap.list(group)))
}

fn length_or_defer(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    match machine.heap.skip_list(arguments[0]) {
        (known, Cell::NIL) if arguments[1].is_variable() => machine.unify(arguments[1], Cell::count(known)),
        (_, tail) if tail.is_variable() && arguments[1].is_variable() => machine.defer("$length", arguments),
        _ => length(machine, arguments),
    }
}

fn length(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let wanted = machine.heap.optional(arguments[1], Heap::expect_int)?;
    let (known, tail) = machine.heap.skip_list(arguments[0]);
    let extend = move |machine: &mut Machine, arguments: &[Cell], length: usize| {
        limits::reserve((length - known).saturating_mul(2 * size_of::<Cell>()), "a list")?;
        let start = machine.heap.cells.len();
        let elements = (0..length - known).map(|index| Cell::new(Tag::Reference, start + 2 * index));
        Ok(machine.unify_with(arguments[0], |heap| heap.list(elements))?
            && machine.heap.unify(arguments[1], Cell::count(length)))
    };
    match wanted {
        _ if tail == Cell::NIL => machine.unify(arguments[1], Cell::count(known)),
        _ if !tail.is_variable() => Err(Fault::type_error("list", arguments[0])),
        Some(..0) => Err(Fault::domain("not_less_than_zero", arguments[1])),
        Some(length) => {
            Ok(length as usize >= known && extend(machine, &[tail, arguments[1]], length as usize)?)
        }
        None if tail == arguments[1] => Ok(false),
        None => machine.for_each(&[tail, arguments[1]], known.., extend),
    }
}
