//! `library(clpfd)`, and the numbers in set formulas.

mod aggregates;
pub mod arithmetic;
pub mod flatzinc;
pub mod goals;
pub mod labeling;
pub mod predicates;
pub mod write;
