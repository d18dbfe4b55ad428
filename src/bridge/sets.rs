//! Sets: their terms, and the predicates on them.

pub mod elements;
pub mod forms;
pub mod groebner;
pub mod parse;
pub mod picture;
pub mod post;
pub mod predicates;
pub mod unification;
mod verification;
pub mod warnings;
pub mod write;
