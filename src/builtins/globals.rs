//! Global variables.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::record::Attributes;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("nb_setval", 2, Simple(set_for_good)),
    ("b_setval", 2, Simple(set_until_backtracking)),
    ("nb_getval", 2, Simple(get)),
    ("b_getval", 2, Simple(get)),
    ("nb_current", 2, Simple(|m, a| m.heap.expect_atom(a[0]).and_then(|_| get(m, a).or(Ok(false))))),
    ("nb_delete", 1, Simple(delete)),
];

/// The address of a backtrackable variable's value. They are a list of `Name-[Value]`; `[]` is no value.
fn place(heap: &Heap, name: Atom) -> Option<usize> {
    let pairs = heap.list_prefix(heap.cells[Heap::GLOBALS]).0;
    pairs
        .into_iter()
        .map(|pair| heap.argument_range(pair).start)
        .find(|&start| heap.cells[start] == Cell::atom(name))
        .map(|start| start + 1)
}

fn set_until_backtracking(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &mut machine.heap;
    let (name, value) = (heap.expect_atom(arguments[0])?, heap.list([arguments[1]]));
    if let Some(address) = place(heap, name) {
        heap.set(address, value);
    } else {
        let pair = heap.compound(Atom::MINUS, &[arguments[0], value]);
        let all = heap.list_with_tail([pair], heap.cells[Heap::GLOBALS]);
        heap.set(Heap::GLOBALS, all);
    }
    Ok(true)
}

fn delete(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let name = machine.heap.expect_atom(arguments[0])?;
    place(&machine.heap, name).into_iter().for_each(|address| machine.heap.set(address, Cell::NIL));
    machine.host.globals.remove(&name);
    Ok(true)
}

fn set_for_good(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    delete(machine, arguments)?;
    let record = machine.record(arguments[1], Attributes::Keep);
    machine.host.globals.insert(machine.heap.expect_atom(arguments[0])?, record.into());
    Ok(true)
}

fn get(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heap, name) = (&machine.heap, machine.heap.expect_atom(arguments[0])?);
    let value = match place(heap, name).and_then(|address| heap.arguments(heap.cells[address]).first()) {
        Some(&value) => value,
        None => {
            let record = machine
                .host
                .globals
                .get(&name)
                .cloned()
                .ok_or_else(|| Fault::existence("variable", arguments[0]))?;
            machine.recall(&record)?
        }
    };
    machine.unify(arguments[1], value)
}
