//! What predicates there are, and what they are like.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::database::Mode;
use crate::engine::database::PredicateId;
use crate::engine::fault::{Fault, Outcome};
use crate::engine::program::is_control;
use crate::host::Machine;
use crate::host::Table;
use crate::host::loaded::Version;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("current_predicate", 1, General(current_predicate)),
    ("$predicate_properties", 2, Simple(properties)),
    ("$homes", 2, Simple(homes)),
    ("$qualified", 2, Simple(qualified)),
    ("strip_module", 3, Simple(strip_module)),
    ("$goal_arguments", 2, Simple(goal_arguments)),
    (
        "$defines",
        2,
        Simple(|m, a| {
            Ok(m.database.local(m.heap.expect_atom(a[0])?, m.heap.expect_indicator(a[1])?).is_some())
        }),
    ),
];

fn current_predicate(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (mut pattern, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    let any_module = machine.heap.unpack(pattern, Atom::COLON).filter(|[module, _]| module.is_variable());
    pattern = any_module.map_or(pattern, |[_, indicator]| indicator);
    if machine.heap.unpack::<2>(pattern, Atom::DOUBLE_SLASH).is_some() {
        let qualified = machine.heap.qualify(arguments[0], module);
        return machine.defer("$current_rule", &[qualified]);
    }
    let name = match machine.heap.unpack(pattern, Atom::SLASH) {
        Some([name, arity])
            if (name.is_variable() || name.as_atom().is_some())
                && (arity.is_variable() || arity.as_int() >= Some(0)) =>
        {
            name.as_atom()
        }
        _ if pattern.is_variable() => None,
        _ => return Err(Fault::type_error("predicate_indicator", pattern)),
    };
    let is_candidate = |&id: &PredicateId| {
        let predicate = &machine.database[id];
        name.is_none_or(|name| name == predicate.functor.name())
            && (any_module.is_some() || machine.database.visible(module, predicate.functor) == Some(id))
    };
    let ids: Vec<PredicateId> = machine.program_predicates().filter(is_candidate).collect();
    let candidate = |id: PredicateId| {
        let indicator = machine.heap.indicator(machine.database[id].functor);
        if any_module.is_some() {
            machine.heap.qualify(indicator, machine.database[id].module)
        } else {
            indicator
        }
    };
    let candidates = ids.into_iter().map(candidate).collect();
    let pattern = any_module.map_or(pattern, |parts| machine.heap.compound(Atom::COLON, &parts));
    machine.choose(pattern, candidates)
}

fn properties(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (head, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    let functor = machine.heap.expect_callable(head)?;
    let Some(id) = machine.resolve(module, functor) else {
        return Ok(is_control(functor)
            && machine.unify_with(arguments[1], |heap| {
                heap.list(["defined", "built_in", "static"].map(Cell::named))
            })?);
    };
    let predicate = &machine.database[id];
    let is_built_in = predicate.module == Atom::SYSTEM;
    let flags = [
        ("defined", true),
        ("visible", true),
        ("dynamic", predicate.is_dynamic()),
        ("static", !predicate.is_dynamic()),
        ("built_in", is_built_in),
        ("library", machine.database.is_library(id) && !is_built_in),
        ("multifile", predicate.is_multifile),
        ("tabled", predicate.is_tabled),
        ("incremental", predicate.is_incremental),
        ("discontiguous", predicate.is_discontiguous),
    ];
    let mut properties: Vec<Cell> =
        flags.into_iter().filter(|flag| flag.1).map(|flag| Cell::named(flag.0)).collect();
    properties.push(machine.heap.term("implementation_module", &[Cell::atom(predicate.module)]));
    properties.extend(
        (!is_built_in)
            .then(|| machine.heap.term("number_of_clauses", &[Cell::count(predicate.clauses.len())])),
    );
    if let Some(origin) = predicate.clauses.iter().find_map(|clause| clause.origin)
        && let Some(Version { path, .. }) =
            machine.host.loader.versions().find(|part| part.name == origin.file)
    {
        properties.push(machine.heap.term("file", &[Cell::named(&path.to_string_lossy())]));
        properties.push(machine.heap.term("line_count", &[Cell::count(origin.line.get() as usize)]));
    }
    machine.unify_with(arguments[1], |heap| heap.list(properties))
}

/// A goal with its meta-arguments as its clauses get them.
fn qualified(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (goal, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    let (functor, mut parts) = (machine.heap.expect_callable(goal)?, machine.heap.arguments(goal).to_vec());
    let Some(id) = machine.resolve(module, functor) else { return Ok(false) };
    machine.database[id]
        .qualified_arguments(module)
        .for_each(|index| parts[index] = machine.heap.qualify(parts[index], module));
    machine.unify_with(arguments[1], |heap| heap.compound(functor.name(), &parts))
}

fn strip_module(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (term, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    Ok(machine.heap.unify(arguments[1], Cell::atom(module)) && machine.heap.unify(arguments[2], term))
}

/// For a control construct or a meta-predicate, whether each argument is a `goal` or `data`.
fn goal_arguments(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (goal, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    let functor = machine.heap.expect_callable(goal)?;
    let modes = if is_control(functor) {
        vec![Mode::Goal(0); 2]
    } else {
        machine.resolve(module, functor).map_or(Vec::new(), |id| machine.database[id].meta_arguments.clone())
    };
    let kinds = modes.iter().map(|&mode| Cell::named(if mode == Mode::Goal(0) { "goal" } else { "data" }));
    Ok(!modes.is_empty() && machine.unify_with(arguments[1], |heap| heap.list(kinds))?)
}

fn homes(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let homes = machine.database.homes(machine.heap.expect_atom(arguments[0])?).map(Cell::atom);
    let homes = machine.heap.list(homes.collect::<Vec<_>>());
    machine.unify(arguments[1], homes)
}
