//! A Prolog with Boolean, Boolean differential and set constraints.
//!
//! Load a program, run a query, and iterate over its answers:
//!
//! ```
//! let mut prolog = vennlog::Prolog::new();
//! prolog.load("team(T) :- set([T subset {ann,bob,cy}, card(T) = 2, ann in T]).")?;
//!
//! let mut teams = Vec::new();
//! for answer in prolog.query("team(T), set_labeling([T])")? {
//!     teams.extend(answer?.get("T").map(String::from));
//! }
//! teams.sort();
//! assert_eq!(teams, ["{ann,bob}", "{ann,cy}"]);
//!
//! let answer = prolog.query("sat(X+Y)")?.next().unwrap()?;
//! assert_eq!(answer.constraints(), ["sat(X+Y)"]);
//! # Ok::<(), vennlog::Error>(())
//! ```

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod algebra;
mod answers;
mod api;
mod booleans;
mod bridge;
mod builtins;
mod constraints;
mod diagnostics;
mod engine;
mod flatzinc;
mod formula;
mod host;
mod language;
mod learner;
mod limits;
mod loader;
mod model;
mod persistent;
mod pictures;
mod sets;
mod solvers;
mod store;
mod syntax;
mod toplevel;
mod values;

pub use answers::Answer;
pub use api::{Answers, Error, Prolog};

/// The `vennlog` command; no part of the interface for other programs.
#[doc(hidden)]
pub use toplevel::run_command;

#[cfg(fuzzing)]
pub use flatzinc::try_flatzinc;
