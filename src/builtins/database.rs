//! Adding, finding and removing clauses, and declaring predicates.

use crate::diagnostics::{Diagnostic, Severity};
use crate::engine::cell::{Cell, Functor};
use crate::engine::choice::Purpose;
use crate::engine::code::Address;
use crate::engine::database::Definition::{self, Control, Simple};
use crate::engine::database::{Predicate, PredicateId};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::program::{Addition, is_control};
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("assert", 1, Simple(|m, a| m.add_clause(a[0], Atom::USER, Addition::AssertLast).map(|_| true))),
    ("assertz", 1, Simple(|m, a| m.add_clause(a[0], Atom::USER, Addition::AssertLast).map(|_| true))),
    ("asserta", 1, Simple(|m, a| m.add_clause(a[0], Atom::USER, Addition::AssertFirst).map(|_| true))),
    ("clause", 2, Control(|m, arity| blamed(m, "clause", arity, clause))),
    ("retract", 1, Control(|m, arity| blamed(m, "retract", arity, retract))),
    ("$retractall", 1, Simple(make_dynamic)),
    ("abolish", 1, Simple(abolish)),
    ("dynamic", 1, Simple(|m, a| declare(m, a[0], |predicate| predicate.definition = Definition::Dynamic))),
    ("$table", 1, Simple(|m, a| declare(m, a[0], |predicate| predicate.is_tabled = true))),
    ("discontiguous", 1, Simple(|m, a| declare(m, a[0], |predicate| predicate.is_discontiguous = true))),
    ("multifile", 1, Simple(|m, a| declare(m, a[0], |predicate| predicate.is_multifile = true))),
    ("meta_predicate", 1, Simple(meta_predicate)),
];

fn blamed(
    machine: &mut Machine,
    name: &str,
    arity: usize,
    run: fn(&mut Machine) -> Fallible<Address>,
) -> Fallible<Address> {
    let arguments = [machine.argument(0), if arity > 1 { machine.argument(1) } else { Cell::NIL }];
    run(machine).map_err(|fault| {
        let goal = machine.heap.term(name, &arguments[..arity]);
        machine.blame_goal(fault, Some(goal))
    })
}

fn clause(machine: &mut Machine) -> Fallible<Address> {
    let ((head, module), body) =
        (machine.heap.strip_module(machine.argument(0), Atom::USER), machine.argument(1));
    let functor = machine.heap.expect_callable(head)?;
    machine.heap.optional(body, |heap, body| heap.expect_callable(body))?;
    match machine.resolve(module, functor) {
        Some(id) if machine.database[id].module != Atom::SYSTEM => {
            machine.match_clauses(id, head, body, Purpose::Inspect)
        }
        None if !is_control(functor) => Ok(Address::FAIL),
        _ => Err(Fault::permission("access", "private_procedure", machine.heap.indicator(functor))),
    }
}

/// The dynamic predicate of this name, if there is any predicate of this name.
fn modifiable(machine: &mut Machine, module: Atom, functor: Functor) -> Fallible<Option<PredicateId>> {
    match machine.database.visible(module, functor) {
        Some(id) if machine.database[id].is_dynamic() => Ok(Some(id)),
        None if !is_control(functor) => Ok(None),
        _ => Err(machine.not_modifiable(functor)),
    }
}

fn retract(machine: &mut Machine) -> Fallible<Address> {
    let (head, body, module) = machine.clause_parts(machine.argument(0), Atom::USER);
    match modifiable(machine, module, machine.heap.expect_callable(head)?)? {
        Some(id) => machine.match_clauses(id, head, body, Purpose::Retract),
        None => Ok(Address::FAIL),
    }
}

fn make_dynamic(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (head, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    machine.dynamic(module, machine.heap.expect_callable(head)?).map(|_| true)
}

fn abolish(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (indicator, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    if let Some(id) = modifiable(machine, module, machine.heap.expect_indicator(indicator)?)? {
        machine.erase_where(id, |_| true);
        machine.database[id].definition = Definition::Unknown;
    }
    Ok(true)
}

fn declare(
    machine: &mut Machine,
    indicators: Cell,
    change: fn(&mut Predicate<crate::host::Host>),
) -> Outcome {
    let (indicators, module) = machine.heap.strip_module(indicators, Atom::USER);
    machine.heap.require_acyclic(indicators)?;
    let mut work = vec![(indicators, module, Vec::new())];
    while let Some((indicators, module, options)) = work.pop() {
        for indicator in machine.heap.sequence(indicators)? {
            let (indicator, module) = machine.heap.strip_module(indicator, module);
            if let Some([inner, own]) = machine.heap.unpack(indicator, Atom::new("as")) {
                work.push((inner, module, [&options[..], &machine.heap.sequence(own)?].concat()));
                continue;
            }
            let id = machine.definable(module, machine.heap.expect_indicator(indicator)?)?;
            let predicate = &mut machine.database[id];
            if !predicate.is_defined() {
                predicate.definition = Definition::Static;
            }
            change(predicate);
            options.iter().try_for_each(|&option| take_option(machine, id, option))?;
            machine.forget_entry(id);
        }
    }
    Ok(true)
}

/// What stands after `as` in a declaration, or in the list of `dynamic/2`.
fn take_option(machine: &mut Machine, id: PredicateId, option: Cell) -> Fallible<()> {
    let (heap, predicate) = (&machine.heap, &mut machine.database[id]);
    let (name, value) = match heap.parts(heap.bound(option)?) {
        Some((name, arguments @ ([] | [_]))) => (name, arguments.first().map(|&own| heap.deref(own))),
        _ => return Err(Fault::domain("predicate_option", option)),
    };
    let is_on = || value.map_or(Ok(true), |own| heap.expect_bool(own));
    match name {
        "incremental" => {
            predicate.is_incremental = is_on()?;
            machine.database.incremental_change.get_or_insert(0);
        }
        "discontiguous" => predicate.is_discontiguous |= is_on()?,
        "multifile" => predicate.is_multifile |= is_on()?,
        "dynamic" => predicate.definition = Definition::Dynamic,
        // These say what holds in any case, with one thread and no saved states.
        "variant" | "private" | "shared" | "local" | "thread" | "volatile" => {}
        _ => {
            let message = format!("the option {} has no effect", machine.shown(option, &Default::default()));
            machine.report(Diagnostic::new(
                Severity::Warning,
                message,
                machine.host.loader.directive.clone(),
            ))?;
        }
    }
    Ok(())
}

fn meta_predicate(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (heads, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    machine
        .heap
        .sequence(heads)?
        .into_iter()
        .try_for_each(|head| machine.declare_meta(head, module))
        .map(|()| true)
}
