//! The methods that answer questions about a fixed problem.

pub mod boolean;
pub mod count;
pub mod integer;
pub mod local;
pub mod portfolio;
pub mod presolve;
pub mod steps;
