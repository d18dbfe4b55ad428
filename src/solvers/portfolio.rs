//! The questions, and the scheduling of the methods that compete to answer them.

pub mod context;
pub mod listing;
pub mod problem;
pub mod questions;
pub mod race;
pub mod searches;
pub mod task;
pub mod workers;
