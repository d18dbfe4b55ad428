//! A solver in another process that speaks the SAT competition's protocol.

use super::dimacs::Dimacs;
use super::process::Process;
use super::solver::SatVerdict;
use crate::algebra::expr::Expr;
use crate::algebra::expr::Ones;
use crate::limits::{self, Limited, Stop};
use rustc_hash::FxHashSet;
use std::time::Duration;

/// A running solver. Dropping it ends the solver.
pub struct External {
    name: String,
    constraints: Vec<Expr>,
    problem: Dimacs,
    process: Process,
    /// It has ended with `s UNKNOWN`.
    has_given_up: bool,
}

fn failure(name: &str, problem: impl std::fmt::Display) -> Stop {
    Stop::Solver(format!("the solver `{name}` {problem}"))
}

impl External {
    pub fn start(command: &[String], constraints: Vec<Expr>) -> Limited<External> {
        let (name, problem) = (command.join(" "), Dimacs::encode(&[], &constraints)?);
        let process = Process::start(command, &problem.text())
            .map_err(|error| failure(&name, format!("could not be run: {error}")))?;
        Ok(External { name, constraints, problem, process, has_given_up: false })
    }

    /// What the solver has said so far. It does not wait.
    pub fn verdict(&mut self) -> Limited<SatVerdict> {
        if self.has_given_up {
            return Ok(SatVerdict::Undecided);
        }
        let failure = |problem: String| failure(&self.name, problem);
        limits::reserve(self.process.output_size(), "the external solver's output")?;
        let result = self.process.result().map_err(|error| failure(format!("could not be read: {error}")))?;
        let Some((status, output)) = result else { return Ok(SatVerdict::Undecided) };
        let Some(code @ (0 | 10 | 20)) = status.code() else {
            return Err(failure(format!("died ({status})")));
        };
        if verdicts(&output) == ["UNKNOWN"] {
            self.has_given_up = true;
            return Ok(SatVerdict::Undecided);
        }
        let ones = parse(&output).map_err(failure)?;
        let (word, wrong_code) = if ones.is_some() { ("SATISFIABLE", 20) } else { ("UNSATISFIABLE", 10) };
        if code == wrong_code {
            return Err(failure(format!("answered `s {word}`, but its exit code {code} says the opposite")));
        }
        let Some(ones) = ones else { return Ok(SatVerdict::Unsatisfiable) };
        let model: Ones = self
            .problem
            .literals
            .iter()
            .filter(|entry| ones.contains(&entry.1.0))
            .map(|entry| *entry.0)
            .collect();
        if !self.constraints.iter().all(|constraint| constraint.evaluate(|var| model.contains(&var))) {
            return Err(failure("gave a model that does not satisfy the constraints".into()));
        }
        Ok(SatVerdict::Satisfiable(model))
    }

    /// What the solver says in the end.
    pub fn wait(&mut self) -> Limited<SatVerdict> {
        loop {
            limits::poll_solver("the external solver")?;
            match self.verdict()? {
                SatVerdict::Undecided if !self.has_given_up => std::thread::sleep(Duration::from_millis(2)),
                verdict => return Ok(verdict),
            }
        }
    }
}

fn verdicts(output: &str) -> Vec<&str> {
    output.lines().filter_map(|line| line.strip_prefix("s ")).map(str::trim).collect()
}

/// The true variables, or `None` for "unsatisfiable".
fn parse(output: &str) -> Result<Option<FxHashSet<i32>>, String> {
    let verdicts = verdicts(output);
    match verdicts[..] {
        ["SATISFIABLE"] => {}
        ["UNSATISFIABLE"] => return Ok(None),
        [] => return Err("printed no verdict (a line `s SATISFIABLE` or `s UNSATISFIABLE`)".into()),
        _ => return Err(format!("answered `s {}`", verdicts.join("` and `s "))),
    }
    let words = output.lines().filter_map(|line| line.strip_prefix("v ")).flat_map(str::split_whitespace);
    words
        .map(|word| word.parse().map_err(|_| format!("printed `{word}` in its model")))
        .collect::<Result<_, _>>()
        .map(Some)
}
