//! Attributes of the program's own. Each is a suspension that calls its module's hook, and that shows as `put_attr/3`.

use crate::engine::cell::Cell;
use crate::engine::cell::Tag;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fault, Outcome};
use crate::engine::heap::Heap;
use crate::host::{Machine, Table};
use crate::syntax::atom::Atom;
use rustc_hash::FxHashSet;

pub const TABLE: Table = &[
    ("put_attr", 3, Simple(put)),
    ("get_attr", 3, Simple(get)),
    ("del_attr", 2, Simple(delete)),
    ("attvar", 1, Simple(|m, a| Ok(has_attributes(&m.heap, a[0])))),
    ("term_attvars", 2, Simple(variables)),
    ("$attributes", 2, Simple(all)),
    (
        "$swap_residue",
        2,
        Simple(|m, a| {
            let old = m.heap.cells[Heap::RESIDUE];
            m.heap.set(Heap::RESIDUE, a[1]);
            m.unify(a[0], old)
        }),
    ),
];

/// The suspensions of a term that have yet to run, newest first.
fn waiting(heap: &Heap, term: Cell) -> impl Iterator<Item = Cell> {
    let first = (term.tag() == Tag::Attributed).then(|| heap.cells[term.payload() + 2]);
    let cells = std::iter::successors(first, |&list| heap.arguments(list).get(1).copied());
    cells
        .filter_map(|list| Some(heap.deref(*heap.arguments(list).first()?)))
        .filter(|&own| heap.deref(heap.arguments(own)[0]).is_variable())
}

/// The module and the value, if a suspension is an attribute.
fn attribute(heap: &Heap, suspension: Cell) -> Option<[Cell; 2]> {
    let [module, hook] = heap.unpack(heap.arguments(suspension)[1], Atom::COLON)?;
    heap.unpack(hook, Atom::UNIFY_HOOK).map(|[value, _]| [module, value])
}

pub fn has_attributes(heap: &Heap, term: Cell) -> bool {
    term.tag() == Tag::Attributed
        && (heap.cells[term.payload() + 1] != Cell::NIL || waiting(heap, term).next().is_some())
}

/// Puts a suspension in the place of a module's attribute, or in front.
fn replace(heap: &mut Heap, variable: Cell, module: Cell, new: Option<Cell>) {
    let mut all: Vec<Cell> = waiting(heap, variable).collect();
    let place = all.iter().position(|&own| attribute(heap, own).is_some_and(|[own, _]| own == module));
    all.splice(place.map_or(0..0, |place| place..place + 1), new);
    let list = heap.list(all);
    heap.set(variable.payload() + 2, list);
}

fn put(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &mut machine.heap;
    heap.expect_atom(arguments[1])?;
    if !arguments[0].is_variable() {
        return Err(Fault::uninstantiation(arguments[0]));
    }
    let (variable, done) = (heap.attributed(arguments[0]), heap.variable());
    let hook = heap.compound(Atom::UNIFY_HOOK, &[arguments[2], variable]);
    let parts = [
        done,
        heap.compound(Atom::COLON, &[arguments[1], hook]),
        heap.term("put_attr", &[variable, arguments[1], arguments[2]]),
    ];
    let suspension = heap.term("s", &parts);
    replace(heap, variable, arguments[1], Some(suspension));
    (machine.host.has_suspensions, machine.host.has_attributes) = (true, true);
    Ok(true)
}

fn get(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &mut machine.heap;
    heap.expect_atom(arguments[1])?;
    let found =
        waiting(heap, arguments[0]).filter_map(|own| attribute(heap, own)).find(|own| own[0] == arguments[1]);
    Ok(found.is_some_and(|[_, value]| heap.unify(arguments[2], value)))
}

fn delete(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.heap.expect_atom(arguments[1])?;
    if arguments[0].tag() == Tag::Attributed {
        replace(&mut machine.heap, arguments[0], arguments[1], None);
    }
    Ok(true)
}

fn all(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let pairs: Vec<[Cell; 2]> =
        waiting(&machine.heap, arguments[0]).filter_map(|own| attribute(&machine.heap, own)).collect();
    machine.unify_with(arguments[1], |heap| {
        heap.list_of(pairs.into_iter().rev(), |heap, pair| heap.compound(Atom::MINUS, &pair))
    })
}

fn variables(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heap, mut found, mut seen) = (&machine.heap, Vec::new(), FxHashSet::default());
    let mut work = std::collections::VecDeque::from([arguments[0]]);
    while let Some(term) = work.pop_front() {
        for variable in
            heap.variables(term).into_iter().filter(|&own| has_attributes(heap, own) && seen.insert(own))
        {
            found.push(variable);
            work.extend(waiting(heap, variable));
        }
    }
    machine.unify_with(arguments[1], |heap| heap.list(found))
}
