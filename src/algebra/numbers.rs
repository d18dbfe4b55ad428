//! Integers, their domains, and the constraints on them as plain values.

pub mod domain;
pub mod int;
pub mod linear;
