//! Unifying, comparing, inspecting and building terms.

use crate::engine::cell::{Cell, Functor};
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::record::Attributes;
use crate::host::Machine;
use crate::host::Table;
use crate::limits;
use crate::syntax::atom::Atom;
use std::cmp::Ordering;

/// A larger term may be cyclic or share much, so its variables are collected first.
const LARGEST_WALKED: usize = 1 << 20;

pub const TABLE: Table = &[
    ("\\=", 2, Simple(not_unifiable)),
    ("unify_with_occurs_check", 2, Simple(|m, a| Ok(m.heap.unify_with_occurs_check(a[0], a[1])))),
    ("unifiable", 3, Simple(unifiable)),
    ("subsumes_term", 2, Simple(|m, a| Ok(subsumes(&mut m.heap, a[0], a[1])))),
    ("=@=", 2, Simple(|m, a| Ok(is_variant(&mut m.heap, a[0], a[1])))),
    ("\\=@=", 2, Simple(|m, a| Ok(!is_variant(&mut m.heap, a[0], a[1])))),
    ("@<", 2, Simple(|m, a| Ok(m.heap.compare(a[0], a[1]).is_lt()))),
    ("@>", 2, Simple(|m, a| Ok(m.heap.compare(a[0], a[1]).is_gt()))),
    ("@=<", 2, Simple(|m, a| Ok(m.heap.compare(a[0], a[1]).is_le()))),
    ("@>=", 2, Simple(|m, a| Ok(m.heap.compare(a[0], a[1]).is_ge()))),
    (
        "same_term",
        2,
        Simple(|m, a| Ok(a[0] == a[1] || !a[0].is_compound() && m.heap.compare(a[0], a[1]).is_eq())),
    ),
    ("compare", 3, Simple(compare)),
    ("string", 1, Simple(|m, a| Ok(m.heap.is_string(a[0])))),
    ("ground", 1, Simple(|m, a| Ok(m.heap.is_ground(a[0])))),
    ("acyclic_term", 1, Simple(|m, a| Ok(m.heap.is_acyclic(a[0])))),
    ("cyclic_term", 1, Simple(|m, a| Ok(!m.heap.is_acyclic(a[0])))),
    ("functor", 3, Simple(functor)),
    ("arg", 3, Simple(arg)),
    ("$arg", 3, General(each_argument)),
    ("setarg", 3, Simple(set_argument)),
    ("nb_setarg", 3, Simple(set_argument_for_good)),
    ("=..", 2, Simple(univ)),
    ("copy_term", 2, Simple(|m, a| copy(m, a, Attributes::Keep))),
    ("copy_term_nat", 2, Simple(|m, a| copy(m, a, Attributes::Drop))),
    ("term_variables", 2, Simple(term_variables)),
    ("$numbervars", 3, Simple(number_variables)),
    ("succ", 2, Simple(successor)),
    ("term_hash", 2, Simple(term_hash)),
    (
        "$empty_compound",
        2,
        Simple(|m, a| {
            m.heap.expect_atom(a[0]).and_then(|name| m.unify_with(a[1], |heap| heap.empty_compound(name)))
        }),
    ),
];

fn not_unifiable(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let waiting = machine.heap.pending.len();
    let (unifies, wakes) = machine
        .heap
        .tentatively(|heap| (heap.unify(arguments[0], arguments[1]), heap.pending.len() > waiting));
    if unifies && wakes {
        let goal = machine.heap.compound(Atom::EQUALS, arguments);
        return machine.defer("\\+", &[goal]);
    }
    Ok(!unifies)
}

fn unifiable(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(bindings) = machine.heap.unifier(arguments[0], arguments[1]) else { return Ok(false) };
    machine.unify_with(arguments[2], |heap| {
        heap.list_of(bindings, |heap, (variable, value)| heap.compound(Atom::EQUALS, &[variable, value]))
    })
}

fn subsumes(heap: &mut Heap, general: Cell, specific: Cell) -> bool {
    let variables = heap.variables(specific);
    heap.tentatively(|heap| {
        let mut distinct = rustc_hash::FxHashSet::default();
        heap.unify(general, specific)
            && variables
                .iter()
                .map(|&variable| heap.deref(variable))
                .all(|value| value.is_variable() && distinct.insert(value))
    })
}

fn is_variant(heap: &mut Heap, left: Cell, right: Cell) -> bool {
    let stored = heap.store(right);
    heap.tentatively(|heap| {
        let right = heap.load(&stored.0);
        subsumes(heap, left, right) && subsumes(heap, right, left)
    })
}

fn compare(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if !arguments[0].is_variable()
        && ![Atom::LESS, Atom::EQUALS, Atom::GREATER].contains(&machine.heap.expect_atom(arguments[0])?)
    {
        return Err(Fault::domain("order", arguments[0]));
    }
    let order = match machine.heap.compare(arguments[1], arguments[2]) {
        Ordering::Less => Atom::LESS,
        Ordering::Equal => Atom::EQUALS,
        Ordering::Greater => Atom::GREATER,
    };
    machine.unify(arguments[0], Cell::atom(order))
}

/// The name of a term that is to be built with this many arguments.
fn name_for(heap: &Heap, name: Cell, arity: usize) -> Fallible<Option<Atom>> {
    limits::reserve(arity.saturating_mul(size_of::<Cell>()), "a term")?;
    match heap.bound(name)? {
        name if name.is_compound() => Err(Fault::type_error("atomic", name)),
        _ if arity > Functor::MAX_ARITY => Err(Fault::representation("max_arity")),
        _ if arity == 0 => Ok(None),
        name => heap.expect(name, "atom", Cell::as_atom).map(Some),
    }
}

fn functor(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heap, term) = (&mut machine.heap, arguments[0]);
    if !term.is_variable() {
        let (name, arity) =
            heap.functor(term).map_or((term, 0), |functor| (Cell::atom(functor.name()), functor.arity()));
        return Ok(heap.unify(arguments[1], name) && heap.unify(arguments[2], Cell::count(arity)));
    }
    heap.bound(arguments[1])?;
    let arity = heap.expect_count(arguments[2])?;
    let built = name_for(heap, arguments[1], arity)?
        .map_or(arguments[1], |name| heap.skeleton(Functor::new(name, arity)));
    Ok(heap.unify(term, built))
}

fn expect_compound(heap: &Heap, term: Cell) -> Fallible<Cell> {
    heap.expect(term, "compound", |term| term.is_compound().then_some(term))
}

fn arg(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let all = machine.heap.arguments(expect_compound(&machine.heap, arguments[1])?);
    if arguments[0].is_variable() {
        return machine.defer("$arg", arguments);
    }
    let argument = usize::try_from(machine.heap.expect_int(arguments[0])? - 1)
        .ok()
        .and_then(|index| all.get(index).copied());
    Ok(argument.is_some_and(|argument| machine.heap.unify(arguments[2], argument)))
}

fn each_argument(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.for_each(arguments, 0..machine.heap.arguments(arguments[1]).len(), |machine, arguments, index| {
        let argument = machine.heap.arguments(arguments[1])[index];
        Ok(machine.heap.unify(arguments[0], Cell::count(index + 1))
            && machine.heap.unify(arguments[2], argument))
    })
}

/// The address of the argument that `setarg/3` and `nb_setarg/3` overwrite, if the term has it.
fn argument_address(heap: &Heap, arguments: &[Cell]) -> Fallible<Option<usize>> {
    let index = heap.expect_count(arguments[0])?.wrapping_sub(1);
    Ok(heap.argument_range(expect_compound(heap, arguments[1])?).nth(index))
}

fn set_argument(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &mut machine.heap;
    let Some(address) = argument_address(heap, arguments)? else { return Ok(false) };
    if heap.deref(heap.cells[address]).is_variable() {
        return Ok(heap.unify(heap.cells[address], arguments[2]));
    }
    heap.set(address, arguments[2]);
    Ok(true)
}

fn set_argument_for_good(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(address) = argument_address(&machine.heap, arguments)? else { return Ok(false) };
    let mut value = arguments[2];
    if value.is_pointer() {
        let stored = machine.heap.store(value);
        value = machine.heap.load(&stored.0);
        machine.keep_heap_for(address);
    }
    machine.heap.cells[address] = value;
    Ok(true)
}

fn univ(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heap, term) = (&mut machine.heap, arguments[0]);
    if !term.is_variable() {
        heap.expect_partial_list(arguments[1])?;
        let name = heap.functor(term).map_or(term, |functor| Cell::atom(functor.name()));
        let list = heap.list(
            [name]
                .into_iter()
                .chain(heap.arguments(term).iter().copied())
                .collect::<smallvec::SmallVec<[Cell; 8]>>(),
        );
        return Ok(heap.unify(arguments[1], list));
    }
    let parts = heap.expect_list(arguments[1])?;
    let (&name, rest) = parts.split_first().ok_or_else(|| Fault::domain("non_empty_list", Cell::NIL))?;
    if !rest.is_empty() {
        heap.expect(name, "atom", Cell::as_atom)?;
    }
    let built = name_for(heap, name, rest.len())?.map_or(name, |name| heap.compound(name, rest));
    Ok(heap.unify(term, built))
}

fn copy(machine: &mut Machine, arguments: &[Cell], attributes: Attributes) -> Outcome {
    let record = machine.record(arguments[0], attributes);
    let copy = machine.recall(&record)?;
    machine.unify(arguments[1], copy)
}

fn term_variables(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.heap.expect_partial_list(arguments[1])?;
    machine.unify_with(arguments[1], |heap| heap.list(heap.variables(arguments[0])))
}

fn number_variables(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &mut machine.heap;
    let (mut next, mut work) = (heap.expect_big(arguments[1])?, vec![arguments[0]]);
    if !heap.is_smaller(arguments[0], LARGEST_WALKED) {
        work = heap.variables(arguments[0]).into_iter().rev().collect();
    }
    while let Some(term) = work.pop().map(|own| heap.deref(own)) {
        if term.is_variable() {
            let number = heap.big(next.clone());
            let name = heap.compound(Atom::NUMBERED_VAR, &[number]);
            heap.bind(term, name);
            next += 1u8;
        } else {
            work.extend(heap.arguments(term).iter().rev());
        }
    }
    machine.unify_with(arguments[2], |heap| heap.big(next))
}

fn successor(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let natural = |heap: &Heap, term| match heap.expect_big(term)? {
        negative if negative < 0.into() => Err(Fault::type_error("not_less_than_zero", term)),
        natural => Ok(natural),
    };
    match (machine.heap.optional(arguments[0], natural)?, machine.heap.optional(arguments[1], natural)?) {
        (Some(before), _) => machine.unify_with(arguments[1], |heap| heap.big(before + 1u8)),
        (None, Some(after)) => {
            Ok(after > 0.into() && machine.unify_with(arguments[0], |heap| heap.big(after - 1u8))?)
        }
        (None, None) => Err(Fault::instantiation()),
    }
}

fn term_hash(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if !machine.heap.is_ground(arguments[0]) {
        return Ok(true);
    }
    // FNV-1a of the text, since atoms are numbered anew in each run.
    let hash = machine
        .canonical_text(arguments[0])?
        .bytes()
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    machine.unify(arguments[1], Cell::count((hash >> 24 ^ hash & 0xff_ffff) as usize))
}
