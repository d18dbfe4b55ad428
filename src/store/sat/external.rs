//! A solver in another process that speaks the SAT competition's protocol.

use super::dimacs::Dimacs;
use crate::algebra::expr::Expr;
use crate::limits::{self, Limited, Stop};
use crate::store::Model;
use rustc_hash::FxHashSet;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

/// Ends the solver whichever way its caller leaves.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Runs the command, without a shell, with the name of a DIMACS file as its last argument.
pub fn solve(command: &[String], constraints: &[&Expr]) -> Limited<Option<Model>> {
    let failure = |problem: String| Stop::Solver(format!("the solver `{}` {problem}", command.join(" ")));
    let problem = Dimacs::encode(&[], constraints.iter().copied())?;
    let (status, output) =
        run(command, &problem.text()).map_err(|error| failure(format!("could not be run: {error}")))??;
    if !matches!(status.code(), Some(0 | 10 | 20)) {
        return Err(failure(format!("died ({status})")));
    }
    let Some(ones) = parse(&output).map_err(failure)? else { return Ok(None) };
    let model: Model =
        problem.literals.iter().filter(|entry| ones.contains(&entry.1.0)).map(|entry| *entry.0).collect();
    if !constraints.iter().all(|constraint| constraint.evaluate(|var| model.contains(&var))) {
        return Err(failure("gave a model that does not satisfy the constraints".into()));
    }
    Ok(Some(model))
}

fn run(command: &[String], problem: &str) -> io::Result<Limited<(ExitStatus, String)>> {
    let mut input = tempfile::Builder::new().prefix("vennlog").suffix(".cnf").tempfile()?;
    input.write_all(problem.as_bytes())?;
    let mut output = tempfile::tempfile()?;
    let mut invocation = Command::new(&command[0]);
    invocation.args(&command[1..]).arg(input.path()).stdin(Stdio::null()).stdout(output.try_clone()?);
    let mut solver = Running(invocation.spawn()?);
    let status = loop {
        // Ctrl-C reaches the solver too, so look for it before blaming the solver for its death.
        let status = solver.0.try_wait()?;
        let written = output.metadata()?.len() as usize;
        if let Err(stop) = limits::poll_solver("the external solver")
            .and(limits::reserve(written, "the external solver's output"))
        {
            return Ok(Err(stop));
        }
        match status {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    };
    let mut bytes = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    Ok(Ok((status, String::from_utf8_lossy(&bytes).into_owned())))
}

/// The true variables, or `None` for "unsatisfiable".
fn parse(output: &str) -> Result<Option<FxHashSet<i32>>, String> {
    let verdicts: Vec<&str> =
        output.lines().filter_map(|line| line.strip_prefix("s ")).map(str::trim).collect();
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
