//! The constraint predicates, and the translation between their terms and the solvers' values.

pub mod booleans;
mod chances;
mod clues;
mod doubt;
pub mod evidence;
pub mod export;
mod hooks;
mod import;
pub mod integers;
mod labeling;
pub mod link;
pub mod reach;
pub mod residue;
pub mod sets;
pub mod slips;
mod sweep;
pub mod why;

use crate::host::Table;

pub const TABLES: &[Table] = &[
    booleans::clpb::TABLE,
    booleans::dimacs::TABLE,
    booleans::functions::TABLE,
    booleans::ring::TABLE,
    chances::TABLE,
    clues::TABLE,
    booleans::unification::TABLE,
    export::TABLE,
    integers::flatzinc::TABLE,
    integers::labeling::TABLE,
    integers::predicates::TABLE,
    reach::TABLE,
    residue::TABLE,
    sets::groebner::TABLE,
    sets::picture::TABLE,
    sets::predicates::TABLE,
    sets::unification::TABLE,
    why::TABLE,
];
