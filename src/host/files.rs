//! Reading and writing whole files.

use super::Machine;
use super::streams::file_fault;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::limits;
use crate::syntax::encoding;
use std::io::Read;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Replaces a file whole or not at all. A device or a pipe can only be written to.
fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or(path.into());
    let old = std::fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, text);
    } else if old.is_some() {
        std::fs::OpenOptions::new().append(true).open(&path)?;
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let permissions = old.map_or(std::fs::Permissions::from_mode(0o666), |old| old.permissions());
    let mut file = tempfile::Builder::new()
        .permissions(permissions)
        .tempfile_in(folder)
        .map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

pub fn save(machine: &mut Machine, file: Cell, text: &str) -> Outcome {
    let path = machine.heap.any_text(file)?;
    machine.flush_standard_output()?;
    replace_file(Path::new(&path), text).map(|()| true).map_err(|error| {
        let fault = file_fault("open", file, &error);
        if error.kind() == io::ErrorKind::NotFound {
            fault.saying("its folder does not exist")
        } else {
            fault
        }
    })
}

/// The text of a data file, in whatever encoding it was saved.
pub fn load(machine: &Machine, file: Cell) -> Fallible<String> {
    let (path, mut bytes) = (machine.heap.any_text(file)?, Vec::new());
    let read = std::fs::File::open(path)
        .and_then(|opened| opened.take(limits::memory() as u64 / 8 + 1).read_to_end(&mut bytes));
    read.map_err(|error| file_fault("open", file, &error))?;
    limits::reserve(4 * bytes.len(), "a data file")?;
    let decoded = encoding::decode(&bytes);
    let line_of = |at: usize| 1 + decoded.text[..at].matches('\n').count();
    if let Some(at) = decoded.text.find('\0') {
        return Err(Fault::domain("text_file", file)
            .saying(format!("line {} is binary, not text; save a spreadsheet as CSV", line_of(at))));
    }
    match &decoded.warning {
        Some((problem, at)) if decoded.text[*at..].starts_with(char::REPLACEMENT_CHARACTER) => {
            Err(Fault::domain("text_file", file).saying(format!("line {}: {problem}", line_of(*at))))
        }
        _ => Ok(decoded.text),
    }
}
