//! Sets: their terms, and the predicates on them.

pub mod elements;
pub mod groebner;
pub mod predicates;
pub mod read;
pub mod unification;
pub mod write;
