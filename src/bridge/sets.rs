//! Sets: their terms, and the predicates on them.

pub mod elements;
mod equality;
pub mod groebner;
mod monadic;
pub mod picture;
pub mod predicates;
mod quantifiers;
pub mod read;
pub mod staging;
pub mod unification;
pub mod write;
