//! The kinds of constraint.

pub mod circuit;
pub mod cumulative;
pub mod distinct;
pub mod element;
pub mod function;
pub mod linear;
pub mod logic;
pub mod table;
