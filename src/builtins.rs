//! The predicates written in Rust: terms in, results out. Each family has a file and a table.

mod atoms;
mod control;
mod database;
pub mod flags;
mod format;
mod globals;
mod help;
mod input_output;
mod lists;
pub mod operators;
mod reflection;
mod sorting;
pub mod stream_control;
mod strings;
pub mod system;
pub mod term_io;
mod terms;
mod tracing;

use crate::host::Table;

pub const TABLES: &[Table] = &[
    atoms::TABLE,
    control::TABLE,
    database::TABLE,
    flags::TABLE,
    format::TABLE,
    globals::TABLE,
    help::TABLE,
    input_output::TABLE,
    lists::TABLE,
    operators::TABLE,
    reflection::TABLE,
    sorting::TABLE,
    stream_control::TABLE,
    strings::TABLE,
    system::TABLE,
    term_io::TABLE,
    terms::TABLE,
    tracing::TABLE,
];
