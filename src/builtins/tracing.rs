//! What `stdlib/tracer.pl` needs of Rust.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::Outcome;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[("$shown", 2, Simple(shown)), ("$ask_key", 2, Simple(ask_key))];

/// A goal as text. The query's variables have their names, and others a number that stays from port to port.
fn shown(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut names = machine.query_names();
    for variable in machine.heap.variables(arguments[0]) {
        names.entry(variable).or_insert_with(|| format!("_G{}", variable.payload()));
    }
    let text = machine.shown(arguments[0], &names);
    machine.unify_with(arguments[1], |heap| heap.string(&text))
}

/// Shows a prompt and waits for a key. Fails if nobody is there to press one.
fn ask_key(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(ask) = machine.host.ask_key else { return Ok(false) };
    let key = ask(&machine.heap.any_text(arguments[0])?);
    machine.unify(arguments[1], Cell::atom(Atom::of_char(key)))
}
