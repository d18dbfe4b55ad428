//! Prolog flags.

use crate::engine::cell::Cell;
use crate::engine::code::MAX_ARITY;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fault, Outcome};
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::host::Table;
use crate::host::flags::CHOICES;
use crate::solvers::portfolio::context::SETTINGS;
use crate::solvers::portfolio::context::{Engine, NumberEngine};
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("current_prolog_flag", 2, General(current)),
    ("set_prolog_flag", 2, Simple(set)),
    ("create_prolog_flag", 3, Simple(create)),
];

/// Flags that tune another Prolog and change no result. They can be set and read.
const FOREIGN: &[&str] = &[
    "answer_write_options",
    "autoload",
    "color_term",
    "debug_on_error",
    "gc",
    "generate_debug_info",
    "last_call_optimisation",
    "optimise_unify",
    "stack_limit",
    "table_space",
    "toplevel_print_options",
    "tty_control",
    "verbose_autoload",
    "verbose_load",
];

fn all(machine: &mut Machine) -> Vec<(&'static str, Cell)> {
    let unknown = machine.unknown_in(machine.host.loader.module.unwrap_or_else(|| machine.running_module()));
    let value = |name| if name == "unknown" { unknown } else { machine.host.flags.get(name) };
    let chosen = CHOICES.iter().map(|&(name, _)| (name, Cell::named(value(name))));
    let fixed = [
        ("argv", machine.heap.list(machine.host.flags.argv.iter().map(|argument| Cell::named(argument)))),
        ("bounded", Cell::atom(Atom::FALSE)),
        ("dialect", Cell::named("vennlog")),
        ("encoding", Cell::named("utf8")),
        ("iso", Cell::atom(Atom::FALSE)),
        ("integer_rounding_function", Cell::named("toward_zero")),
        ("max_arity", Cell::named("unbounded")),
        ("max_integer", machine.heap.integer(i64::MAX)),
        ("max_procedure_arity", Cell::count(MAX_ARITY)),
        ("min_integer", machine.heap.integer(i64::MIN)),
        ("occurs_check", Cell::atom(Atom::FALSE)),
        ("prefer_rationals", Cell::atom(Atom::FALSE)),
    ];
    let own = machine.host.flags.own.iter().map(|(&name, value)| (name, machine.heap.load(&value.0)));
    chosen.chain(fixed).chain(own).collect()
}

fn keep(machine: &mut Machine, name: Atom, value: Cell) -> Outcome {
    name.pin();
    machine.host.flags.own.insert(name.name(), machine.heap.store(value).pinned());
    Ok(true)
}

fn create(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let name = machine.heap.expect_atom(arguments[0])?;
    if !all(machine).iter().any(|flag| flag.0 == name.name()) {
        return keep(machine, name, machine.heap.bound(arguments[1])?);
    }
    Ok(machine.heap.flag_option(arguments[2], "keep", false)? || set(machine, &arguments[..2])?)
}

fn current(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let name = machine.heap.optional(arguments[0], |heap, name| heap.expect_atom(name))?;
    // ISO says `on` and `off` where SWI-Prolog says `true` and `false`.
    if let Some(name @ ("debug" | "char_conversion")) = name.map(Atom::name)
        && let Some(asked) = arguments[1].as_atom()
    {
        let values = [machine.host.flags.get(name), asked.name()];
        return Ok([["on", "true"], ["off", "false"]]
            .iter()
            .any(|same| values.iter().all(|value| same.contains(value))));
    }
    let candidates = all(machine)
        .into_iter()
        .map(|(name, value)| machine.heap.compound(Atom::MINUS, &[Cell::named(name), value]))
        .collect();
    let pattern = machine.heap.compound(Atom::MINUS, arguments);
    machine.choose(pattern, candidates)
}

fn set(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.heap.bound(arguments[1])?;
    let name = machine.heap.expect_atom(arguments[0])?.name();
    let Some(&(name, values)) = CHOICES.iter().find(|choice| choice.0 == name) else {
        if FOREIGN.contains(&name) || machine.host.flags.own.contains_key(name) {
            return keep(machine, Atom::new(name), arguments[1]);
        }
        return match all(machine).into_iter().find(|flag| flag.0 == name) {
            Some(("encoding" | "iso" | "occurs_check" | "prefer_rationals", value))
                if value == arguments[1] =>
            {
                Ok(true)
            }
            Some(_) => Err(Fault::permission("modify", "flag", arguments[0])),
            None => Err(Fault::domain("prolog_flag", arguments[0])),
        };
    };
    let Some(&value) = values.iter().find(|&&value| Cell::named(value) == arguments[1]) else {
        let culprit = machine.heap.compound(Atom::PLUS, arguments);
        return Err(Fault::domain("flag_value", culprit).saying(format!("it can be {}", values.join(", "))));
    };
    let flags = &mut machine.host.flags;
    if let Some(module) = machine.host.loader.module.filter(|&own| own != Atom::USER && name == "unknown") {
        flags.unknown.insert(module, value);
        return Ok(true);
    }
    flags.choices.insert(name, value);
    match name {
        "double_quotes" => flags.double_quotes = TextForm::named(value).unwrap_or(flags.double_quotes),
        "trace" => (flags.is_tracing, machine.heap.attention) = (value == "true", 0),
        "integer_engine" => SETTINGS.with_borrow_mut(|settings| {
            settings.numbers = NumberEngine::ALL[values.iter().position(|&own| own == value).unwrap_or(0)]
        }),
        "boolean_engine" => SETTINGS
            .with_borrow_mut(|settings| settings.engine = Engine::named(value).unwrap_or(Engine::Auto)),
        _ => {}
    }
    Ok(true)
}
