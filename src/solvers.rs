//! The methods that answer questions about a fixed problem.

mod cdcl;
mod components;
pub mod counting;
pub mod diagrams;
mod elimination;
mod exact;
mod first_fit;
pub mod flatzinc;
mod jumps;
mod learning;
pub mod listing;
pub mod model;
pub mod presolve;
pub mod problem;
pub mod propagation;
pub mod propagators;
pub mod questions;
pub mod race;
mod relaxation;
mod rules;
pub mod sat;
pub mod searches;
pub mod settings;
pub mod simplex;
mod tallies;
pub mod task;
mod weighing;
