//! `library(clpfd)`, and the numbers in set formulas.

pub mod flatzinc;
pub mod goals;
pub mod labeling;
pub mod predicates;
pub mod read;
pub mod write;
