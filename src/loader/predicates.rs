//! The predicates that load files.

use super::Reload;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::library::LIBRARIES;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;
use crate::syntax::operators::{Operator, Priority};
use std::path::{Path, PathBuf};

pub const TABLE: Table = &[
    ("consult", 1, General(|m, a| load(m, a[0], None, Reload::Always))),
    ("ensure_loaded", 1, General(|m, a| load(m, a[0], None, Reload::Never))),
    ("use_module", 1, General(|m, a| load(m, a[0], None, Reload::Never))),
    ("use_module", 2, General(|m, a| load(m, a[0], Some(a[1]), Reload::Never))),
    ("exists_source", 1, Simple(exists_source)),
    ("$libraries", 1, Simple(|m, a| m.unify_with(a[0], |heap| heap.list(library_names().map(Cell::named))))),
    ("$source_files", 1, Simple(source_files)),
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
    "ansi_term",
    "apply_macros",
    "between",
    "clp/clpb",
    "clp/clpfd",
    "clpz",
    "ctypes",
    "dcgs",
    "dif",
    "format",
    "freeze",
    "iso_ext",
    "json",
    "pio",
    "statistics",
    "timeout",
    "utf8",
    "when",
];

const LIBRARY_OPERATORS: &[(&str, &str, Priority, &str)] =
    &[("clpfd", "in_set", 700, "xfx"), ("lambda", "+\\", 201, "xfx"), ("record", "record", 1150, "fx")];

enum Wanted {
    File(PathBuf),
    StandardInput,
}

fn load(machine: &mut Machine, files: Cell, imports: Option<Cell>, reload: Reload) -> Outcome {
    import(machine, files, imports, reload).map(|_| true)
}

/// Loads files, and returns the predicates that it has imported from them.
pub fn import(
    machine: &mut Machine,
    files: Cell,
    imports: Option<Cell>,
    reload: Reload,
) -> Fallible<Vec<Functor>> {
    let (files, module) = machine.heap.strip_module(files, Atom::USER);
    let is_imported = imports_filter(machine, imports)?;
    // Loading runs goals, so nothing on the heap is looked at after it starts.
    let (mut wanted, mut absent) = (Vec::new(), None);
    for file in machine.heap.sequence(files)? {
        match machine.heap.unpack(file, Atom::new("library")) {
            Some([name]) if import_library(machine, name)? => {}
            Some(_) => absent = absent.or(Some(machine.heap.store(file).pinned())),
            None if file == Cell::atom(Atom::USER) => wanted.push(Wanted::StandardInput),
            None => wanted.push(Wanted::File(machine.path_of(file)?)),
        }
    }
    let mut imported = Vec::new();
    for source in wanted {
        match source {
            Wanted::StandardInput => load_standard_input(machine)?,
            Wanted::File(path) => {
                if let Some(exports) = machine.load_file(&path, module, reload)? {
                    machine.import_exports(module, &exports, &is_imported);
                    imported.extend(exports.1.into_iter().filter(|&functor| is_imported(functor)));
                }
            }
        }
    }
    let Some(library) = absent else { return Ok(imported) };
    Err(Fault::existence("source_sink", machine.heap.load(&library.0))
        .saying("the manual lists the libraries that are present"))
}

/// All but `system`, which is no library to a program.
fn library_names() -> impl Iterator<Item = &'static str> {
    LIBRARIES[1..].iter().map(|library| library.name).chain(ALSO_PRESENT.iter().copied())
}

fn has_library(name: &Path) -> bool {
    name == Path::new("system") || library_names().any(|own| name == Path::new(own))
}

/// Libraries need no import, but some bring an operator.
fn import_library(machine: &mut Machine, name: Cell) -> Fallible<bool> {
    let name = machine.path_of(name)?;
    for (_, operator, priority, specifier) in
        LIBRARY_OPERATORS.iter().filter(|entry| name == Path::new(entry.0))
    {
        machine.host.operators.define(Atom::new(operator), Operator { priority: *priority, specifier });
    }
    Ok(has_library(&name))
}

fn exists_source(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    Ok(match machine.heap.unpack(arguments[0], Atom::new("library")) {
        Some([name]) => has_library(&machine.path_of(name)?),
        None => {
            machine.path_of(arguments[0]).is_ok_and(|path| machine.find_file(&path, arguments[0]).is_ok())
        }
    })
}

fn source_files(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let files =
        machine.host.loader.files.iter().map(|file| Cell::named(&file.parts[0].path.to_string_lossy()));
    let files = machine.heap.list(files);
    machine.unify(arguments[0], files)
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
    let entries = entries.map(|(key, path)| (key, Cell::named(&path.to_string_lossy())));
    let module = machine.host.loader.module.map(|module| ("module", Cell::atom(module)));
    let pairs = entries.into_iter().chain(module);
    let pairs =
        pairs.map(|(key, value)| machine.heap.compound(Atom::MINUS, &[Cell::named(key), value])).collect();
    let pattern = machine.heap.compound(Atom::MINUS, arguments);
    machine.choose(pattern, pairs)
}
