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

/// Backtrackable variables are a tree of `Name`, `[Value]` and four branches, which the digits of a name's number choose
/// among; `[]` is no value and no branch. This is the address of the branch that has the name, or that would.
fn branch(heap: &Heap, name: Atom) -> usize {
    let (mut address, mut digits) = (Heap::GLOBALS, name.index() as usize);
    while heap.cells[address] != Cell::NIL {
        let start = heap.argument_range(heap.cells[address]).start;
        if heap.cells[start] == Cell::atom(name) {
            break;
        }
        (address, digits) = (start + 2 + digits % 4, digits / 4);
    }
    address
}

/// The address of a backtrackable variable's value.
fn place(heap: &Heap, name: Atom) -> Option<usize> {
    let node = heap.cells[branch(heap, name)];
    (node != Cell::NIL).then(|| heap.argument_range(node).start + 1)
}

fn set_until_backtracking(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &mut machine.heap;
    let (name, value) = (heap.expect_atom(arguments[0])?, heap.list([arguments[1]]));
    if let Some(address) = place(heap, name) {
        heap.set(address, value);
    } else {
        let node = heap
            .compound(Atom::MINUS, &[Cell::atom(name), value, Cell::NIL, Cell::NIL, Cell::NIL, Cell::NIL]);
        heap.set(branch(heap, name), node);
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
