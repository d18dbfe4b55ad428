//! The Prolog machine: terms on a heap, compiled clauses, SLD resolution and a collector.

pub mod arithmetic;
mod boxed;
mod call;
pub mod caller;
pub mod cell;
pub mod choice;
pub mod code;
pub mod collector;
mod compare;
mod compile;
pub mod database;
pub mod doubt;
pub mod fault;
pub mod heap;
pub mod inspect;
pub mod library;
pub mod machine;
pub mod program;
pub mod query;
pub mod record;
mod run;
mod suspend;
pub mod text;
pub mod throw;
mod unify;
pub mod walk;
