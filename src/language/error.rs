//! Why a post has no meaning.

use super::tree::Place;
use super::words::Role;
use crate::algebra::expr::Var;
use crate::limits::Stop;
use crate::values::Value;

pub type Checked<T> = Result<T, Error>;

/// Boxed, so that results stay small.
pub struct Error(pub Box<(Problem, Culprit)>);

pub enum Problem {
    /// The culprit cannot stand in this role.
    Expected(Role),
    /// A type error: what was expected, and advice.
    Type(&'static str, &'static str),
    /// The culprit needs a finite bound, which another item of the post may yet give it.
    Unbounded,
    /// The culprit needs a value, which another item may yet give it; with advice.
    Unknown(&'static str),
    /// The culprit is arithmetic on unknowns where a term stands.
    Unevaluated,
    Stop(Stop),
    /// The world has raised an error of its own, and keeps it.
    World,
}

#[derive(Clone, Copy)]
pub enum Culprit {
    /// Whatever was being read.
    Unnamed,
    Written(Place),
    Value(Value),
    Variable(Var),
}

impl Problem {
    pub fn of(self, culprit: Culprit) -> Error {
        Error(Box::new((self, culprit)))
    }

    pub fn at(self, place: Place) -> Error {
        self.of(Culprit::Written(place))
    }
}

impl Error {
    pub fn limit(name: &'static str, advice: impl Into<String>) -> Error {
        Stop::Limit(name, advice.into()).into()
    }

    /// The same, blamed on a place unless it has a culprit.
    pub fn or_at(mut self, place: Place) -> Error {
        if matches!(self.0.1, Culprit::Unnamed) {
            self.0.1 = Culprit::Written(place);
        }
        self
    }

    /// Whether it may go away when more is known of the unknowns.
    pub fn may_pass(&self) -> bool {
        matches!(self.0.0, Problem::Unbounded | Problem::Unknown(_))
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Error {
        problem.of(Culprit::Unnamed)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Problem::Stop(stop).into()
    }
}

/// A result, or else the error that it lacks a bound. Other errors are passed on.
pub fn if_bounded<T>(result: Checked<T>) -> Checked<Checked<T>> {
    match result {
        Err(error) if !error.may_pass() => Err(error),
        result => Ok(result),
    }
}
