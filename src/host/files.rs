//! Opening files without waiting past a limit, and reading and writing whole files.

use super::Machine;
use super::streams::file_fault;
use crate::diagnostics::{Diagnostic, Severity};
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::limits::{self, Limited};
use crate::syntax::encoding::{self, Declaration};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::OFlags;
use rustix::io::Errno;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

/// As many links as the system follows.
const MOST_LINKS: usize = 40;

/// Where a name leads.
enum Target {
    /// A name that is no link. It need not exist.
    Path(PathBuf),
    /// A file that is open already, as `/dev/stdout` is.
    Descriptor(PathBuf),
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn target_of(path: &Path) -> io::Result<Target> {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            return Ok(Target::Descriptor(path));
        }
        let Ok(next) = path.read_link() else { return Ok(Target::Path(path)) };
        path = folder.join(next);
    }
    Err(Errno::LOOP.into())
}

/// Opens a file. A pipe does not wait for its writer here, and waits for its reader only within the limits.
pub fn open(path: &Path, name: Cell, options: &mut OpenOptions) -> Fallible<File> {
    let is_pipe = path.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo());
    if is_pipe {
        options.custom_flags(OFlags::NONBLOCK.bits() as i32);
    }
    loop {
        let opened = options.open(path).and_then(|file| {
            if is_pipe {
                rustix::fs::fcntl_setfl(&file, rustix::fs::fcntl_getfl(&file)? - OFlags::NONBLOCK)?;
            }
            Ok(file)
        });
        match opened {
            Err(error) if is_pipe && Errno::from_io_error(&error) == Some(Errno::NXIO) => {
                limits::poll("a pipe")?
            }
            opened => return opened.map_err(|error| file_fault("open", name, &error)),
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

/// Opens a file for writing. One that is open already keeps what it has, and its place.
pub fn create(path: &Path, name: Cell, appends: bool) -> Fallible<File> {
    let Ok(Target::Descriptor(descriptor)) = target_of(path) else {
        return open(
            path,
            name,
            OpenOptions::new().create(true).write(true).append(appends).truncate(!appends),
        );
    };
    let shared = match descriptor.file_name().and_then(|number| number.to_str()) {
        Some("1") => io::stdout().as_fd().try_clone_to_owned(),
        Some("2") => io::stderr().as_fd().try_clone_to_owned(),
        _ => return open(path, name, OpenOptions::new().append(true)),
    };
    shared.map(File::from).map_err(|error| file_fault("open", name, &error))
}

/// Waits in short turns until a read will not, so that Ctrl-C and the time limits are noticed.
pub fn await_input(file: &File) -> Limited<()> {
    let turn = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    while matches!(poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&turn)), Ok(0) | Err(Errno::INTR)) {
        limits::poll("a line of input")?;
    }
    Ok(())
}

/// All bytes of a file. `what` names it if it is too large.
pub fn read(path: &Path, name: Cell, what: &'static str) -> Fallible<Vec<u8>> {
    let (mut file, mut bytes) = (open(path, name, OpenOptions::new().read(true))?, Vec::new());
    let mut block = vec![0; 1 << 16];
    loop {
        await_input(&file)?;
        match file.read(&mut block) {
            Ok(0) => return Ok(bytes),
            Ok(length) => bytes.extend_from_slice(&block[..length]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(file_fault("open", name, &error)),
        }
        limits::reserve(4 * bytes.len(), what).and_then(|()| limits::poll(what))?;
    }
}

/// Replaces a regular file whole or not at all.
fn replace(path: &Path, name: Cell, text: &str) -> Fallible<()> {
    let old = path.metadata().ok();
    let begun =
        old.iter().try_for_each(|_| OpenOptions::new().append(true).open(path).map(drop)).and_then(|()| {
            let mut builder = tempfile::Builder::new();
            let file =
                builder.permissions(std::fs::Permissions::from_mode(0o666)).tempfile_in(folder_of(path));
            // Its message would name the temporary file.
            file.map_err(|error| error.kind().into())
        });
    let mut file = begun.map_err(|error| file_fault("open", name, &error))?;
    // The mode is set apart, since the umask narrows that of a new file.
    let written = old
        .map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))
        .and_then(|()| file.as_file_mut().write_all(text.as_bytes()))
        .and_then(|()| file.as_file().sync_all())
        .and_then(|()| file.persist(path).map(drop).map_err(|failure| failure.error));
    written.map_err(|error| Fault::io("write", name, &error))
}

pub fn save(machine: &mut Machine, file: Cell, text: &str) -> Outcome {
    let path = PathBuf::from(machine.heap.any_text(file)?);
    machine.flush_standard_output()?;
    match target_of(&path) {
        Ok(Target::Path(path)) if path.metadata().ok().is_none_or(|old| old.is_file()) => {
            replace(&path, file, text)?
        }
        Ok(_) => {
            let written = create(&path, file, false)?.write_all(text.as_bytes());
            written.map_err(|error| Fault::io("write", file, &error))?
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return Err(file_fault("open", file, &error).saying("its folder does not exist"));
        }
        Err(error) => return Err(file_fault("open", file, &error)),
    }
    Ok(true)
}

/// The text of a data file, in whatever encoding it was saved.
pub fn load(machine: &mut Machine, file: Cell) -> Fallible<String> {
    load_decoded(machine, file).map(|decoded| decoded.text)
}

pub fn load_decoded(machine: &mut Machine, file: Cell) -> Fallible<encoding::Decoded> {
    let path = machine.heap.any_text(file)?;
    let decoded = encoding::decode(&read(Path::new(&path), file, "a data file")?, Declaration::Ignored);
    let line_of = |at: usize| 1 + decoded.text[..at].matches('\n').count();
    if let Some(at) = decoded.text.find('\0') {
        return Err(Fault::domain("text_file", file)
            .saying(format!("line {} is binary, not text; save a spreadsheet as CSV", line_of(at))));
    }
    match decoded.flaw {
        Some((flaw @ encoding::Flaw::Invalid(_), at)) => {
            return Err(Fault::domain("text_file", file).saying(format!("line {}: {flaw}", line_of(at))));
        }
        Some((flaw @ encoding::Flaw::Mixed, at)) => machine.report(Diagnostic::new(
            Severity::Warning,
            format!("{path}, line {}: {flaw}", line_of(at)),
            None,
        ))?,
        Some((encoding::Flaw::Guessed, _)) | None => {}
    }
    Ok(decoded)
}
