//! A command that runs on a temporary file, and leaves neither processes nor the file behind.

use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use tempfile::TempPath;

/// The time that a solver gets to stop its own workers, which may be on other machines.
const GRACE: Duration = Duration::from_millis(50);

/// The process group and the input of each running command.
static RUNNING: Mutex<Vec<(Pid, TempPath)>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<(Pid, TempPath)>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn end_group(group: Pid) {
    if kill_process_group(group, Signal::TERM).is_ok() {
        std::thread::sleep(GRACE);
        let _ = kill_process_group(group, Signal::KILL);
    }
}

/// From now on, a signal that ends this process cleans up first.
fn watch_signals() {
    // Without a terminal a hang-up may be ignored, as under `nohup`, and must stay so.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM, SIGQUIT].into_iter().chain(hang_up))
    else {
        return;
    };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            let mut running = running();
            running.drain(..).for_each(|(group, _)| end_group(group));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

pub struct Process {
    child: Child,
    output: File,
}

impl Process {
    /// Runs the command, without a shell, with the name of a file that has the input as its last argument.
    pub fn start(command: &[String], input: &str) -> io::Result<Process> {
        static WATCH: Once = Once::new();
        WATCH.call_once(watch_signals);
        let mut running = running();
        let mut file = tempfile::Builder::new().prefix("vennlog").suffix(".cnf").tempfile()?;
        file.write_all(input.as_bytes())?;
        let output = tempfile::tempfile()?;
        let child = Command::new(&command[0])
            .args(&command[1..])
            .arg(file.path())
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .process_group(0)
            .spawn()?;
        running.push((Pid::from_child(&child), file.into_temp_path()));
        Ok(Process { child, output })
    }

    pub fn output_size(&self) -> usize {
        self.output.metadata().map_or(0, |metadata| metadata.len() as usize)
    }

    /// The exit status and the output, once the command has ended.
    pub fn result(&mut self) -> io::Result<Option<(ExitStatus, String)>> {
        // While a signal is being handled this waits, so that the solver is not blamed for its end.
        let _running = running();
        let Some(status) = self.child.try_wait()? else { return Ok(None) };
        let mut bytes = Vec::new();
        self.output.rewind()?;
        self.output.read_to_end(&mut bytes)?;
        Ok(Some((status, String::from_utf8_lossy(&bytes).into_owned())))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let (group, mut running) = (Pid::from_child(&self.child), running());
        end_group(group);
        let _ = self.child.wait();
        running.retain(|entry| entry.0 != group);
    }
}
