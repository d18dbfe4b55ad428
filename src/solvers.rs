//! The methods that answer questions about a fixed problem.

mod cdcl;
mod components;
pub mod context;
pub mod counting;
mod crew;
pub mod diagrams;
mod elimination;
mod exact;
mod first_fit;
mod learning;
pub mod listing;
pub mod presolve;
pub mod problem;
pub mod propagation;
pub mod questions;
pub mod race;
mod rules;
pub mod sat;
pub mod searches;
pub mod simplex;
mod simplify;
pub mod steps;
mod structure;
mod symmetry;
mod tallies;
pub mod task;
mod weighing;
