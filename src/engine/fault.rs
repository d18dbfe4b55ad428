//! What makes a goal end other than in success or failure.

use super::cell::Cell;
use super::heap::Heap;
use super::throw::Ball;
use crate::limits::{self, Stop};
use crate::syntax::error::SyntaxError;

pub type Fallible<T> = Result<T, Fault>;

/// Whether a goal succeeded.
pub type Outcome = Fallible<bool>;

/// Boxed, so that results stay small.
pub struct Fault(pub Box<Cause>);

pub enum Cause {
    /// An ISO error that has yet to become a term. Its culprit is on the heap.
    Error {
        name: &'static str,
        words: Vec<&'static str>,
        culprit: Option<Cell>,
        message: Option<String>,
    },
    /// A term on the heap, to be thrown.
    Thrown(Cell),
    /// An exception on its way to a handler.
    Ball(Ball),
    Halt(u8),
    /// `abort/0`. No program catches it, nor Ctrl-C.
    Abort,
    Interrupted,
    /// The program would not stop for `--timeout`. It is reported as that error, but no program catches it.
    Overtime,
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Fault {
        Fault(Box::new(cause))
    }
}

impl Fault {
    #[cold]
    fn error(name: &'static str, words: &[&'static str], culprit: Option<Cell>) -> Fault {
        Cause::Error { name, words: words.to_vec(), culprit, message: None }.into()
    }

    pub fn instantiation() -> Fault {
        Fault::error("instantiation_error", &[], None)
    }

    pub fn uninstantiation(culprit: Cell) -> Fault {
        Fault::error("uninstantiation_error", &[], Some(culprit))
    }

    pub fn type_error(expected: &'static str, culprit: Cell) -> Fault {
        Fault::error("type_error", &[expected], Some(culprit))
    }

    pub fn domain(domain: &'static str, culprit: Cell) -> Fault {
        Fault::error("domain_error", &[domain], Some(culprit))
    }

    pub fn existence(kind: &'static str, culprit: Cell) -> Fault {
        Fault::error("existence_error", &[kind], Some(culprit))
    }

    pub fn permission(action: &'static str, kind: &'static str, culprit: Cell) -> Fault {
        Fault::error("permission_error", &[action, kind], Some(culprit))
    }

    pub fn representation(limit: &'static str) -> Fault {
        Fault::error("representation_error", &[limit], None)
    }

    pub fn evaluation(what: &'static str) -> Fault {
        Fault::error("evaluation_error", &[what], None)
    }

    pub fn resource(what: &'static str) -> Fault {
        Fault::error("resource_error", &[what], None)
    }

    pub fn syntax(kind: &'static str) -> Fault {
        Fault::error("syntax_error", &[kind], None)
    }

    pub fn io(action: &'static str, culprit: Cell, error: &std::io::Error) -> Fault {
        if error.kind() == std::io::ErrorKind::BrokenPipe {
            // Whoever read the output has seen enough.
            return Cause::Halt(0).into();
        }
        Fault::error("io_error", &[action], Some(culprit)).saying(error.to_string())
    }

    pub fn format(problem: &str, heap: &mut Heap) -> Fault {
        Fault::error("format", &[], Some(heap.string(problem)))
    }

    /// Adds an explanation, which goes into the error term's context.
    pub fn saying(mut self, explanation: impl Into<String>) -> Fault {
        if let Cause::Error { message, .. } = &mut *self.0 {
            *message = Some(explanation.into());
        }
        self
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Fault {
        let error = *error.0;
        if let Some(stop) = error.stop {
            return stop.into();
        }
        let hint = error.hint.map(|hint| format!("; {hint}")).unwrap_or_default();
        Fault::syntax(error.kind).saying(error.message + &hint)
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        match stop {
            Stop::Interrupt => Cause::Interrupted.into(),
            Stop::Overtime => Cause::Overtime.into(),
            Stop::TimeLimit => Cause::Thrown(Cell::named("time_limit_exceeded")).into(),
            Stop::Timeout => {
                Fault::resource("timeout").saying("the time limit has passed; raise it with --timeout")
            }
            Stop::Memory(what) => Fault::resource("memory").saying(limits::memory_advice(what)),
            Stop::Limit(name, advice) => Fault::resource(name).saying(advice),
            Stop::Solver(reason) => Fault::error("solver_error", &["external"], None).saying(reason),
        }
    }
}
