//! The predicates that load files.

use super::Reload;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::library::Library;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::operators::Operator;

use crate::syntax::atom::Atom;
use std::path::PathBuf;

pub const TABLE: Table = &[
    ("consult", 1, General(|m, a| load(m, a[0], None, Reload::Always))),
    ("ensure_loaded", 1, General(|m, a| load(m, a[0], None, Reload::Never))),
    ("use_module", 1, General(|m, a| load(m, a[0], None, Reload::Never))),
    ("use_module", 2, General(|m, a| load(m, a[0], Some(a[1]), Reload::Never))),
    ("$warn_of", 2, Simple(warn_of)),
    ("prolog_load_context", 2, General(load_context)),
    (
        "$expand_from_now",
        0,
        Simple(|m, _| {
            m.host.loader.has_functions = true;
            Ok(true)
        }),
    ),
    ("$expands_goals", 1, Simple(|m, a| Ok(m.expands_goals(m.heap.expect_atom(a[0])?)))),
    ("$no_rule", 1, Simple(|_, a| Err(Fault::existence("matching_rule", a[0])))),
    ("make", 0, General(|m, _| m.make().map(|()| true))),
];

/// Libraries of other systems whose commonly used predicates are built in or in another library here.
const ALSO_PRESENT: &[&str] = &[
    "apply_macros",
    "arithmetic",
    "between",
    "clp/clpb",
    "clp/clpfd",
    "clpz",
    "dcgs",
    "dif",
    "format",
    "freeze",
    "gensym",
    "iso_ext",
    "json",
    "pio",
    "statistics",
    "timeout",
    "when",
];

enum Wanted {
    File(PathBuf),
    StandardInput,
}

fn load(machine: &mut Machine, files: Cell, imports: Option<Cell>, reload: Reload) -> Outcome {
    let (files, module) = machine.heap.strip_module(files, Atom::USER);
    let is_imported = imports_filter(machine, imports)?;
    // Loading runs goals, so nothing on the heap is looked at after it starts.
    let (mut wanted, mut absent) = (Vec::new(), None);
    for file in machine.heap.sequence(files)? {
        match machine.heap.unpack(file, Atom::new("library")) {
            Some([name]) if has_library(machine, name)? => {}
            Some(_) => absent = absent.or(Some(machine.heap.store(file).pinned())),
            None if file == Cell::atom(Atom::USER) => wanted.push(Wanted::StandardInput),
            None => wanted.push(Wanted::File(machine.path_of(file)?)),
        }
    }
    for source in wanted {
        match source {
            Wanted::StandardInput => load_standard_input(machine)?,
            Wanted::File(path) => machine
                .load_file(&path, module, reload)?
                .iter()
                .for_each(|exports| machine.import_exports(module, exports, &is_imported)),
        }
    }
    let Some(library) = absent else { return Ok(true) };
    Err(Fault::existence("source_sink", machine.heap.load(&library.0))
        .saying("the manual lists the libraries that are present"))
}

/// Libraries need no import, but one brings an operator.
fn has_library(machine: &mut Machine, name: Cell) -> Fallible<bool> {
    let path = machine.path_of(name)?;
    let name = path.to_string_lossy();
    if name == "lambda" {
        machine.host.operators.define(Atom::new("+\\"), Operator { priority: 201, specifier: "xfx" });
    }
    Ok(Library::named(&name).is_some() || ALSO_PRESENT.contains(&&*name))
}

/// Other systems have further style checks, which vennlog does not make.
fn warn_of(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (is_muted, muted) = (!machine.heap.expect_bool(arguments[1])?, &mut machine.host.loader.muted);
    match machine.heap.expect_atom(arguments[0])?.name() {
        "singleton" => muted.singletons = is_muted,
        "discontiguous" => muted.scattered_clauses = is_muted,
        _ => {}
    }
    Ok(true)
}

fn imports_filter(machine: &Machine, imports: Option<Cell>) -> Fallible<impl Fn(Functor) -> bool + use<>> {
    let heap = &machine.heap;
    let excepted = imports.and_then(|imports| heap.unpack(imports, Atom::new("except"))).map(|[list]| list);
    let items = heap
        .expect_list(excepted.or(imports).unwrap_or(Cell::NIL))?
        .into_iter()
        .filter(|&item| heap.unpack::<3>(item, Atom::new("op")).is_none());
    let listed = items.map(|item| heap.expect_indicator(item)).collect::<Fallible<Vec<Functor>>>()?;
    let takes_listed = imports.is_some() && excepted.is_none();
    Ok(move |functor| listed.contains(&functor) == takes_listed)
}

fn load_standard_input(machine: &mut Machine) -> Fallible<()> {
    let mut text = String::new();
    loop {
        if machine.host.reporter.is_interactive {
            machine.write_text(Some(Cell::named("user_output")), "|: ")?;
        }
        machine.flush_standard_output()?;
        let (clause, sentence) = machine.host.streams.standard_input().command()?;
        text += &clause;
        text.push('\n');
        if !sentence.has_full_stop || clause.trim() == "end_of_file." {
            return machine.load_text("user", text);
        }
    }
}

fn load_context(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(path) = machine.host.loader.open.last().map(|file| file.path.clone()) else { return Ok(false) };
    let entries = [("file", &*path), ("source", &path), ("directory", path.parent().unwrap_or(&path))];
    let pairs = entries.map(|(key, path)| {
        machine.heap.compound(Atom::MINUS, &[Cell::named(key), Cell::named(&path.to_string_lossy())])
    });
    let pattern = machine.heap.compound(Atom::MINUS, arguments);
    machine.choose(pattern, pairs.into())
}
