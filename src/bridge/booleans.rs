//! Booleans: their two notations, and the predicates on them.

pub mod clpb;
pub mod dimacs;
pub mod functions;
pub mod read;
pub mod ring;
pub mod unification;
pub mod write;
