//! The constraint predicates, and the translation between their terms and the solvers' values.

pub mod booleans;
pub mod element_names;
pub mod evidence;
pub mod export;
pub mod groebner;
pub mod link;
pub mod reach;
mod read_boolean;
mod read_set;
pub mod residue;
pub mod ring;
pub mod sets;
pub mod slips;
pub mod unification;
pub mod why;
mod write_boolean;
mod write_set;
