//! The methods that answer questions about a fixed problem.

pub mod builder;
pub mod sat;
pub mod settings;
pub mod simplex;
pub mod walk;
