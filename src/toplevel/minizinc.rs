//! The command as a MiniZinc solver. It has options of its own, since FlatZinc prescribes their letters.

use super::{ERROR, terminal};
use crate::diagnostics::{Diagnostic, Place, Severity, Source};
use crate::flatzinc::{self, Refusal, Wanted};
use crate::limits::{self, Stop};
use crate::solvers::portfolio::context::SETTINGS;
use clap::Parser;
use std::io::{ErrorKind, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Solves a FlatZinc file.
#[derive(Parser)]
#[command(name = "vennlog")]
pub struct Options {
    #[arg(long, required = true, help = "Read FILE as FlatZinc")]
    flatzinc: bool,
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Print all solutions, or each better one
    #[arg(short)]
    all: bool,
    /// Print each better solution
    #[arg(short)]
    intermediate: bool,
    /// Print at most so many solutions; 0 for all
    #[arg(short = 'n', value_name = "N")]
    solutions: Option<usize>,
    /// The time limit; 0 for none
    #[arg(short = 't', value_name = "MILLISECONDS")]
    time: Option<u32>,
    /// The most cores to use [default: all]
    #[arg(short = 'p', long, value_name = "N")]
    threads: Option<usize>,
    /// The seed of the methods that draw at random
    #[arg(short = 'r', value_name = "SEED", default_value = "0", allow_negative_numbers = true)]
    seed: i128,
    /// Ignore search annotations, as is done in any case
    #[arg(short)]
    free: bool,
    /// Print statistics
    #[arg(short)]
    statistics: bool,
    /// The memory budget, as 500M or 8G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = super::options::memory_size)]
    memory: Option<usize>,
}

impl Options {
    pub fn if_given() -> Option<Options> {
        let mut own = std::env::args_os().take_while(|argument| argument != "--");
        let is_for_script = std::env::args_os().nth(1).is_some_and(|first| super::options::is_script(&first));
        (!is_for_script && own.any(|argument| argument == "--flatzinc")).then(Options::parse)
    }
}

fn error(message: String) -> Diagnostic {
    Diagnostic::new(Severity::Error, message, None)
}

fn report(diagnostic: &Diagnostic) -> u8 {
    let _ =
        std::io::stderr().write_all(diagnostic.render(terminal::wants_colour(&std::io::stderr())).as_bytes());
    ERROR
}

fn print(text: &str) {
    if let Err(failure) = std::io::stdout().write_all(text.as_bytes()) {
        let is_closed = failure.kind() == ErrorKind::BrokenPipe;
        std::process::exit(if is_closed {
            0
        } else {
            report(&error(format!("cannot write standard output: {failure}"))).into()
        });
    }
}

fn stopped(stop: Stop) -> u8 {
    report(&error(match stop {
        Stop::Memory(what) => limits::memory_advice(what),
        Stop::Limit(_, advice) | Stop::Solver(advice) => advice,
        Stop::Interrupt | Stop::TimeLimit | Stop::Timeout | Stop::Overtime => {
            print("=====UNKNOWN=====\n");
            return 0;
        }
    }))
}

pub fn solve(options: &Options) -> u8 {
    let (started, name) = (Instant::now(), options.file.to_string_lossy());
    limits::set_memory(options.memory);
    SETTINGS.with_borrow_mut(|settings| {
        (settings.most_threads, settings.seed) =
            (options.threads.and_then(NonZeroUsize::new), options.seed as u64);
    });
    // MiniZinc ends a solver by these signals, and still takes what it prints.
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        let _ = signal_hook::flag::register(signal, limits::INTERRUPT.clone());
    }
    let wanted = Wanted {
        solutions: Some(options.solutions.unwrap_or(usize::from(!options.all)))
            .filter(|&own| own > 0)
            .unwrap_or(usize::MAX),
        has_intermediates: options.all || options.intermediate,
        has_statistics: options.statistics,
        started,
        deadline: options.time.filter(|&own| own > 0).map(|own| started + Duration::from_millis(own.into())),
    };
    let text = match read(&options.file) {
        Ok(text) => text,
        Err(failure) => return report(&error(format!("cannot read {name}: {failure}"))),
    };
    limits::set_time_limit(wanted.deadline);
    match flatzinc::read(&text) {
        Ok(problem) => {
            drop(text);
            flatzinc::solve(problem, &wanted, &print).map_or_else(stopped, |()| 0)
        }
        Err(Refusal::Stopped(stop)) => stopped(stop),
        Err(Refusal::Malformed { message, span, help }) => {
            let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
            let place = Place { source: Source::new(&name, text), span };
            report(&Diagnostic {
                help: help.map(String::from),
                ..Diagnostic::new(Severity::Error, message, Some(place))
            })
        }
    }
}

/// A file without an end, such as a device, is read only as far as the budget goes.
fn read(file: &Path) -> std::io::Result<String> {
    use std::io::Read;
    let (mut bytes, most) = (Vec::new(), limits::memory() / 2);
    if std::fs::File::open(file)?.take(most as u64).read_to_end(&mut bytes)? == most {
        return Err(std::io::Error::other(limits::memory_advice("the file")));
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|flawed| String::from_utf8_lossy(flawed.as_bytes()).into()))
}

pub fn set_up(folder: &Path) -> u8 {
    match flatzinc::setup::write(folder) {
        Ok(folder) => {
            print(&format!(
                "Wrote the solver configuration. Now:\n  export MZN_SOLVER_PATH={}\n  minizinc --solver vennlog model.mzn\n",
                shlex::try_quote(&folder.to_string_lossy()).unwrap_or_default()
            ));
            0
        }
        Err(failure) => report(&error(format!("cannot write to {}: {failure}", folder.display()))),
    }
}
