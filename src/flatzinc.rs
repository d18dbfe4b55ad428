//! A solver for FlatZinc, the language that MiniZinc compiles to. A file becomes a model, and no Prolog runs.

mod arguments;
mod builder;
mod declarations;
mod globals;
mod output;
mod predicates;
mod search;
mod sets;
pub mod setup;
mod syntax;
mod tokens;

use crate::algebra::expr::Var;
use crate::limits::Stop;
use crate::model::Model;
pub use declarations::read;
pub use search::{Wanted, solve};
use std::ops::Range;

/// All that a file says.
pub struct Problem {
    model: Model,
    /// To be as small as it can be.
    objective: Option<Var>,
    shown: Vec<output::Shown>,
}

/// Why a file is not read.
#[derive(Debug)]
pub enum Refusal {
    Malformed { message: String, span: Range<usize>, help: Option<&'static str> },
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stopped(stop)
    }
}

impl Refusal {
    fn at(span: Range<usize>, message: impl Into<String>) -> Refusal {
        Refusal::Malformed { message: message.into(), span, help: None }
    }

    /// An error whose place the caller knows.
    fn saying(message: impl Into<String>) -> Refusal {
        Refusal::at(0..0, message)
    }

    fn of_floats() -> Refusal {
        Refusal::saying("floats are not supported: vennlog solves integers, Booleans and sets")
    }

    fn or_at(mut self, place: Range<usize>) -> Refusal {
        if let Refusal::Malformed { span, .. } = &mut self
            && span.end == 0
        {
            *span = place;
        }
        self
    }
}

type Read<T> = Result<T, Refusal>;

const WHAT: &str = "the FlatZinc model";

/// Reads any text, and searches briefly if it is a problem.
#[cfg(fuzzing)]
pub fn try_flatzinc(text: &str) {
    let started = std::time::Instant::now();
    let deadline = Some(started + std::time::Duration::from_millis(100));
    crate::limits::set_time_limit(deadline);
    match read(text) {
        Ok(problem) => {
            _ = solve(
                problem,
                &Wanted { solutions: 3, has_intermediates: true, has_statistics: false, started, deadline },
                &|_| {},
            )
        }
        Err(Refusal::Malformed { span, .. }) => assert!(span.start <= span.end && span.end <= text.len()),
        Err(Refusal::Stopped(_)) => {}
    }
}
