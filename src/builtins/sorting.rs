//! Sorting by the standard order of terms.

use super::Table;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::machine::Machine;
use crate::limits;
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
    let index = machine.heap.expect_count(arguments[0])?;
    let (descends, drops_repeats) = match machine.heap.expect_atom(arguments[1])?.name() {
        "@<" => (false, true),
        "@=<" => (false, false),
        "@>" => (true, true),
        "@>=" => (true, false),
        _ => return Err(Fault::domain("order", arguments[1])),
    };
    let key = |heap: &Heap, term| match index.checked_sub(1) {
        None => Ok(term),
        Some(index) => heap.expect(term, "compound", |term| heap.arguments(term).get(index).copied()),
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
    // Cyclic terms have no total order.
    keyed.iter().filter(|entry| entry.0.is_compound()).try_for_each(|entry| heap.require_acyclic(entry.0))?;
    // The sort merges runs that it finds, so a long list can go in growing parts, with polls in between.
    let mut width = FIRST_WIDTH;
    loop {
        for part in keyed.chunks_mut(width) {
            part.sort_by(|left, right| {
                if direction.descends { heap.compare(right.0, left.0) } else { heap.compare(left.0, right.0) }
            });
            if part.len() >= FIRST_WIDTH {
                limits::poll("a sorted list")?;
            }
        }
        if width >= keyed.len() {
            break;
        }
        width *= 2;
    }
    if direction.drops_repeats {
        keyed.dedup_by(|next, kept| heap.compare(next.0, kept.0).is_eq());
    }
    machine.unify_with(arguments[1], |heap| heap.list(keyed.into_iter().map(|entry| entry.1)))
}
