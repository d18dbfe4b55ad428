//! Files and directories.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::host::streams::file_fault;
use crate::host::{Machine, Table};
use crate::syntax::number::Number;
use rustix::fs::Access;
use std::path::Path;
use std::time::SystemTime;
use std::{env, fs, io};

pub const TABLE: Table = &[
    ("exists_file", 1, Simple(|m, a| on_path(m, "access", a[0], |path| Ok(path.is_file())))),
    ("exists_directory", 1, Simple(|m, a| on_path(m, "access", a[0], |path| Ok(path.is_dir())))),
    ("delete_file", 1, Simple(|m, a| change(m, "delete", a[0], |path| fs::remove_file(path)))),
    ("delete_directory", 1, Simple(|m, a| change(m, "delete", a[0], |path| fs::remove_dir(path)))),
    ("make_directory", 1, Simple(|m, a| change(m, "create", a[0], |path| fs::create_dir(path)))),
    ("rename_file", 2, Simple(rename)),
    ("size_file", 2, Simple(size)),
    ("time_file", 2, Simple(time)),
    ("directory_files", 2, Simple(entries)),
    ("$permits", 2, Simple(permits)),
    ("$change_directory", 1, Simple(|m, a| change(m, "chdir", a[0], |path| env::set_current_dir(path)))),
    ("$current_directory", 1, Simple(current_directory)),
    ("tmp_file", 2, Simple(temporary)),
];

fn on_path<T>(
    machine: &Machine,
    action: &'static str,
    file: Cell,
    work: impl FnOnce(&Path) -> io::Result<T>,
) -> Fallible<T> {
    work(Path::new(&machine.heap.any_text(file)?)).map_err(|error| file_fault(action, file, &error))
}

fn change(
    machine: &Machine,
    action: &'static str,
    file: Cell,
    work: impl FnOnce(&Path) -> io::Result<()>,
) -> Outcome {
    on_path(machine, action, file, work).map(|()| true)
}

fn name_of(path: impl AsRef<Path>) -> Cell {
    Cell::named(&path.as_ref().to_string_lossy())
}

fn rename(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let new = machine.heap.any_text(arguments[1])?;
    change(machine, "rename", arguments[0], |old| fs::rename(old, new))
}

fn size(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let bytes = on_path(machine, "access", arguments[0], Path::metadata)?.len();
    machine.unify_with(arguments[1], |heap| heap.integer(bytes.cast_signed()))
}

fn time(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let modified = on_path(machine, "access", arguments[0], |path| path.metadata()?.modified())?;
    let seconds = modified.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs_f64();
    machine.unify_with(arguments[1], |heap| heap.number(&Number::Float(seconds)))
}

fn entries(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let list =
        |path: &Path| path.read_dir()?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>();
    let mut names = on_path(machine, "open", arguments[0], list)?;
    names.extend([".".into(), "..".into()]);
    names.sort();
    machine.unify_with(arguments[1], |heap| heap.list(names.into_iter().map(name_of)))
}

fn permits(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let access = match machine.heap.expect_atom(arguments[1])?.name() {
        "read" => Access::READ_OK,
        "write" => Access::WRITE_OK,
        "execute" => Access::EXEC_OK,
        _ => Access::EXISTS,
    };
    on_path(machine, "access", arguments[0], |path| Ok(rustix::fs::access(path, access).is_ok()))
}

fn current_directory(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let directory = on_path(machine, "access", Cell::named("."), |_| env::current_dir())?;
    machine.unify(arguments[0], name_of(directory.join("")))
}

/// The name is in a folder of this run's own, so that nobody else can take it first.
fn temporary(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let base = machine.heap.any_text(arguments[0])?.replace('/', "_");
    let (folder, count) = match machine.host.temporary_files.take() {
        Some(known) => known,
        None => (
            on_path(machine, "create", name_of(env::temp_dir()), |root| {
                tempfile::TempDir::with_prefix_in("vennlog", root)
            })?,
            0,
        ),
    };
    let name = name_of(folder.path().join(format!("{base}_{count}")));
    machine.host.temporary_files = Some((folder, count + 1));
    machine.unify(arguments[1], name)
}
