//! The methods that answer questions about a fixed problem.

mod cdcl;
pub mod diagrams;
pub mod listing;
pub mod problem;
pub mod questions;
pub mod race;
pub mod sat;
pub mod settings;
pub mod simplex;
