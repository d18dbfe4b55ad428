//! Local search, which finds solutions and proves nothing.

pub mod annealing;
pub mod neighbourhoods;
