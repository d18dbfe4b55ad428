//! The command: its options, and what it does with files, goals and queries.

mod editor;
mod minizinc;
mod options;
mod printing;
mod progress;
mod server;
mod session;
mod terminal;

use crate::diagnostics::{Diagnostic, Severity};
use crate::engine::fault::{Cause, Fallible};
use crate::host::Host;
use crate::host::Machine;
use crate::limits;
use crate::loader::Reload;
use crate::solvers::portfolio::context::SETTINGS;
use crate::syntax::atom::Atom;
use options::Options;
use session::{Outcome, Session};
use std::io::{IsTerminal, stderr, stdin};

const FAILED: u8 = 1;
const ERROR: u8 = 2;
/// What shells report for a process that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// Runs the command with the process's arguments, and returns its exit status.
pub fn run_command() -> u8 {
    if let Some(options) = minizinc::Options::if_given() {
        return minizinc::solve(&options);
    }
    let options = Options::from_arguments();
    if let Some(folder) = &options.minizinc_setup {
        return minizinc::set_up(folder);
    }
    let mut channel = match options.serve.then(server::Channel::open).transpose() {
        Ok(channel) => channel,
        Err(error) => {
            eprintln!("Error: cannot take over the standard streams: {error}");
            return ERROR;
        }
    };
    let mut session = Session::new(prepare(&options), &options);
    let status = match &mut channel {
        Some(channel) => session.serve(channel).map(|()| 0),
        None => session.run(&options),
    };
    let status = status.or_else(|fault| session.machine.report_fault(fault, None).map(|()| ERROR));
    let status = status.unwrap_or_else(|fault| match *fault.0 {
        Cause::Halt(status) => status,
        Cause::Interrupted => INTERRUPTED,
        _ => ERROR,
    });
    let mut machine = std::mem::ManuallyDrop::new(session.machine);
    drop(machine.host.temporary_files.take());
    match machine.host.streams.flush_all() {
        Err((name, error)) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            let _ = machine.report(Diagnostic::new(
                Severity::Error,
                format!("cannot write {name}: {error}"),
                None,
            ));
            ERROR
        }
        _ => status,
    }
}

fn prepare(options: &Options) -> Machine {
    limits::set_memory(options.memory);
    SETTINGS.with_borrow_mut(|settings| {
        (settings.engine, settings.most_threads) = (options.engine, options.threads);
        settings.external_solver = options.solver.clone().map(|command| command.0.into());
    });
    // If this fails, Ctrl-C just keeps its usual effect.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, limits::INTERRUPT.clone());
    // With a handler, a write beyond the limit on file sizes fails, and does not kill the process.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    let mut host = Host::new();
    host.flags.argv = options.arguments.clone();
    host.reporter.has_colour = terminal::wants_colour(&stderr());
    host.reporter.wants_json = options.json || options.json_values;
    if options.json_values {
        host.streams.set_answers_apart();
    }
    host.loader.is_checking = options.check;
    let mut machine = crate::loader::new_machine(host);
    machine.collector.interval = options.collect_every;
    machine.host.checked_posts = options.check_solutions.then(Vec::new);
    machine
}

impl Session {
    fn run(&mut self, options: &Options) -> Fallible<u8> {
        for file in &options.files {
            match self.timed(|machine| machine.load_file(file, Atom::USER, Reload::Always)) {
                Ok(exports) => exports
                    .iter()
                    .for_each(|exports| self.machine.import_exports(Atom::USER, exports, |_| true)),
                Err(fault) => return self.machine.report_fault(fault, None).map(|()| ERROR),
            }
        }
        if options.check {
            return self.machine.check_calls().map(|()| self.machine.host.reporter.exit_status());
        }
        let main_goal = self.machine.host.loader.main_goal.take();
        let has_goals = !options.goals.is_empty() || !options.queries.is_empty() || main_goal.is_some();
        if has_goals {
            self.machine.host.loader.queries.clear();
        }
        let has_work = has_goals || !self.machine.host.loader.queries.is_empty();
        let mut outcome = self.answer_file_queries().map(|()| Outcome::Succeeded)?;
        for (text, shows_answers) in options
            .goals
            .iter()
            .map(|goal| (goal, false))
            .chain(options.queries.iter().map(|query| (query, true)))
        {
            if outcome == Outcome::Succeeded {
                outcome = self.run_text(text, shows_answers)?;
            }
        }
        if let Some(goal) = main_goal.filter(|_| options.goals.is_empty() && options.queries.is_empty()) {
            let goal = self.machine.heap.load(&goal.0);
            outcome =
                if self.timed(|machine| machine.prove(goal))? { Outcome::Succeeded } else { Outcome::Failed };
        }
        if options.interactive || !has_work && options.toplevel.is_none() {
            if stdin().is_terminal() { self.converse(options.quiet)? } else { self.answer_standard_input()? }
        } else if outcome == Outcome::Failed && self.machine.host.reporter.errors == 0 {
            return Ok(FAILED);
        }
        Ok(self.machine.host.reporter.exit_status())
    }
}
