//! Sets: their terms, and the predicates on them.

mod application;
mod binders;
pub mod elements;
mod equality;
mod families;
mod functions;
pub mod groebner;
mod joins;
mod members;
mod monadic;
mod order;
mod pairs;
pub mod picture;
pub mod predicates;
mod quantifiers;
pub mod read;
mod relations;
pub mod staging;
pub mod survey;
mod terms;
pub mod unification;
pub mod words;
pub mod write;
