//! The command line.

use crate::solvers::portfolio::context::Engine;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, ValueHint};
use std::ffi::OsString;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  vennlog                            open the top-level; type help. there
  vennlog puzzle.pl                  print the answers of the file's ?- lines
  vennlog -e 'sat(X+Y), labeling([X,Y])'
  vennlog program.pl -g main -- a b  run main, with the flag argv set to [a,b]

Exit status: 0; 1 if a -g or -e goal fails; 2 after an uncaught error, a load error or wrong usage.";

/// A program and its arguments.
#[derive(Clone)]
pub struct Command(pub Vec<String>);

/// A Prolog with Boolean, Boolean differential and set constraints.
///
/// Loads the files and prints the answers of their `?- Query.` lines. If they have none, opens the top-level.
#[derive(Parser)]
#[command(name = "vennlog", version, after_help = EXAMPLES)]
pub struct Options {
    /// Programs to load; `.pl` may be left out
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Run GOAL once, print nothing else, and exit
    #[arg(short = 'g', long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    pub goals: Vec<String>,

    /// Print the answers to QUERY, and exit
    #[arg(short = 'e', long = "query", value_name = "QUERY", allow_hyphen_values = true)]
    pub queries: Vec<String>,

    /// Open the top-level in any case
    #[arg(short, long)]
    pub interactive: bool,

    /// Report errors, warnings and undefined predicates, and run nothing
    #[arg(long, requires = "files", conflicts_with_all = ["goals", "queries", "interactive"])]
    pub check: bool,

    /// The most answers to a query that is not interactive; 0 for all
    #[arg(long, value_name = "N", default_value = "20", default_value_if("json_values", "true", "0"))]
    pub answers: usize,

    /// Print one JSON object for each answer and for each error
    #[arg(long)]
    pub json: bool,

    /// Like --json, with values as JSON data, all answers, and the program's own output on standard error
    #[arg(long)]
    pub json_values: bool,

    /// Take requests from another program, and reply, as JSON lines
    #[arg(long, conflicts_with_all = ["files", "goals", "queries", "interactive", "json", "json_values"])]
    pub serve: bool,

    /// Solve a FlatZinc file; add --help for the options that go with it
    #[arg(long)]
    flatzinc: bool,

    /// Write the files by which MiniZinc finds vennlog as a solver
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub minizinc_setup: Option<PathBuf>,

    /// The memory budget of the engine and the solvers together, as 500M or 8G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = memory_size)]
    pub memory: Option<usize>,

    /// The time limit for loading each file, and for each goal or query
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    pub timeout: Option<Duration>,

    /// The most cores that the solvers use [default: all]
    #[arg(long, value_name = "N")]
    pub threads: Option<std::num::NonZeroUsize>,
    /// Hand hard components to this SAT solver; it gets no shell, and a DIMACS file as its last argument
    #[arg(long, value_name = "COMMAND", value_parser = command, value_hint = ValueHint::CommandString)]
    pub solver: Option<Command>,

    /// Force one way of solving constraints, for tests
    #[arg(long, env = "VENNLOG_ENGINE", default_value = "auto", hide_env_values = true,
        value_parser = PossibleValuesParser::new(Engine::NAMES).try_map(|name| Engine::named(&name).ok_or("unknown")))]
    pub engine: Engine,

    /// Collect garbage every N calls, for tests
    #[arg(long, value_name = "N", env = "VENNLOG_COLLECT_EVERY", hide = true)]
    pub collect_every: Option<usize>,

    /// Checks each solution of set_labeling/1 against the formulas that were posted, for tests
    #[arg(long, hide = true)]
    pub check_solutions: bool,

    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL")]
    completions: Option<clap_complete::Shell>,

    /// Leave out the top-level's banner
    #[arg(short, long)]
    pub quiet: bool,

    /// With `halt`, exit where the top-level would open
    #[arg(short, value_name = "GOAL", value_parser = ["halt"])]
    pub toplevel: Option<String>,

    /// The value of the flag argv
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<String>,
}

impl Options {
    /// Parses the process's arguments. Exits after wrong usage, and after printing help or completions.
    pub fn from_arguments() -> Options {
        let mut arguments: Vec<OsString> = std::env::args_os().collect();
        // What follows the name of a script is for the script, unless it is plainly for vennlog.
        let is_own = |argument: &OsString| {
            argument.to_str().is_some_and(|word| ["--", "-g", "-e", "-i", "--check"].contains(&word))
        };
        if arguments.len() > 2 && is_script(&arguments[1]) && !arguments.iter().any(is_own) {
            arguments.insert(2, "--".into());
        }
        let options = Options::parse_from(arguments);
        if let Some(shell) = options.completions {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Options::command(), "vennlog", &mut script);
            let failure = std::io::stdout()
                .write_all(&script)
                .err()
                .filter(|error| error.kind() != std::io::ErrorKind::BrokenPipe);
            std::process::exit(failure.map_or(0, |_| super::ERROR.into()));
        }
        options
    }
}

pub fn is_script(path: &OsString) -> bool {
    let mut start = [0; 2];
    std::path::Path::new(path).is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}

pub fn memory_size(text: &str) -> Result<usize, String> {
    let lower = text.to_lowercase();
    let digits = lower.trim_end_matches(char::is_alphabetic);
    let number: f64 = digits.trim().parse().map_err(|_| "write a size as 500M or 8G")?;
    let shift = match lower[digits.len()..].trim_end_matches(['i', 'b']) {
        "k" => 10,
        "m" => 20,
        "g" => 30,
        "t" => 40,
        "" => return Err("add a unit, as in 500M or 8G".into()),
        unit => return Err(format!("the unit {unit} is unknown; use K, M, G or T")),
    };
    Some((number * (1u64 << shift) as f64) as usize)
        .filter(|&bytes| (16 << 20..=1 << 46).contains(&bytes))
        .ok_or("the budget must lie between 16M and 64T".into())
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.trim_end_matches('s').parse().ok().filter(|&seconds: &f64| seconds > 0.0 && seconds < 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("give a positive number of seconds")
}

fn command(text: &str) -> Result<Command, &'static str> {
    shlex::split(text)
        .filter(|words| !words.is_empty())
        .map(Command)
        .ok_or("give a program and its arguments, with balanced quotes")
}
