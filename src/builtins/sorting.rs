//! Sorting by the standard order of terms.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::Table;
use crate::limits::{Limited, clock::Pulse};
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("sort", 2, Simple(|m, a| sort(m, a, Direction::UNIQUE, |_, term| Ok(term)))),
    ("msort", 2, Simple(|m, a| sort(m, a, Direction::STABLE, |_, term| Ok(term)))),
    ("keysort", 2, Simple(|m, a| sort(m, a, Direction::STABLE, pair_key))),
    ("sort", 4, Simple(sort_on_argument)),
];

/// So many elements are sorted without a look at the limits.
const FIRST_WIDTH: usize = 1 << 18;

#[derive(Clone, Copy)]
struct Direction {
    descends: bool,
    drops_repeats: bool,
}

impl Direction {
    const UNIQUE: Direction = Direction { descends: false, drops_repeats: true };
    const STABLE: Direction = Direction { descends: false, drops_repeats: false };
}

fn pair_key(heap: &Heap, pair: Cell) -> Fallible<Cell> {
    heap.expect(pair, "pair", |pair| heap.unpack(pair, Atom::MINUS).map(|[key, _]| key))
}

fn sort_on_argument(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &machine.heap;
    let path = if heap.is_list(arguments[0]) { heap.expect_list(arguments[0])? } else { vec![arguments[0]] };
    let path = path.into_iter().map(|index| heap.expect_count(index)).collect::<Fallible<Vec<_>>>()?;
    let (descends, drops_repeats) = match machine.heap.expect_atom(arguments[1])?.name() {
        "@<" => (false, true),
        "@=<" => (false, false),
        "@>" => (true, true),
        "@>=" => (true, false),
        _ => return Err(Fault::domain("order", arguments[1])),
    };
    let key = |heap: &Heap, term| {
        path.iter().filter_map(|index| index.checked_sub(1)).try_fold(term, |term, index| {
            heap.expect(term, "compound", |term| heap.arguments(term).get(index).copied())
        })
    };
    sort(machine, &arguments[2..], Direction { descends, drops_repeats }, key)
}

fn sort(
    machine: &mut Machine,
    arguments: &[Cell],
    direction: Direction,
    key: impl Fn(&Heap, Cell) -> Fallible<Cell>,
) -> Outcome {
    let heap = &mut machine.heap;
    let mut keyed = heap
        .expect_list(arguments[0])?
        .into_iter()
        .map(|term| Ok((key(heap, term)?, term)))
        .collect::<Fallible<Vec<_>>>()?;
    heap.expect_partial_list(arguments[1])?;
    let mut pulse = Pulse::new("a sorted list");
    // Cyclic terms have no total order.
    for entry in keyed.iter().filter(|entry| entry.0.is_compound()) {
        pulse.check()?;
        heap.require_acyclic(entry.0)?;
    }
    let mut order = |left: &Keyed, right: &Keyed| {
        if direction.descends { heap.compare(right.0, left.0) } else { heap.compare(left.0, right.0) }
    };
    // One comparison of compound terms can take long, so those are merged with a poll at each.
    let is_flat = keyed.iter().all(|entry| !entry.0.is_pointer());
    let are_atoms = keyed.len() > 16 && keyed.iter().all(|entry| entry.0.as_atom().is_some());
    let mut width = if is_flat { FIRST_WIDTH } else { 1 };
    for part in keyed.chunks_mut(width).filter(|_| is_flat) {
        if are_atoms && !direction.descends {
            part.sort_by_cached_key(|entry| entry.0.as_atom().map(Atom::name));
        } else {
            part.sort_by(&mut order);
        }
        pulse.check()?;
    }
    let mut spare = Vec::new();
    while width < keyed.len() {
        for part in keyed.chunks(2 * width) {
            merge(part.split_at(width.min(part.len())), &mut spare, |left, right| {
                pulse.check().map(|()| order(left, right).is_le())
            })?;
        }
        std::mem::swap(&mut keyed, &mut spare);
        spare.clear();
        width *= 2;
    }
    if direction.drops_repeats {
        let mut stop = Ok(());
        keyed.dedup_by(|next, kept| {
            stop = stop.clone().and_then(|()| pulse.check());
            stop.is_ok() && order(next, kept).is_eq()
        });
        stop?;
    }
    machine.unify_with(arguments[1], |heap| heap.list(keyed.into_iter().map(|entry| entry.1)))
}

/// A key, and the term that it belongs to.
type Keyed = (Cell, Cell);

fn merge(
    (mut left, mut right): (&[Keyed], &[Keyed]),
    merged: &mut Vec<Keyed>,
    mut is_ordered: impl FnMut(&Keyed, &Keyed) -> Limited<bool>,
) -> Limited<()> {
    let is_done = left.len() > 4 && !right.is_empty() && is_ordered(&left[left.len() - 1], &right[0])?;
    while !is_done && let ([first, ..], [second, ..]) = (left, right) {
        merged.extend(if is_ordered(first, second)? { &mut left } else { &mut right }.split_off_first());
    }
    merged.extend(left.iter().chain(right));
    Ok(())
}
