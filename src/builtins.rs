//! The predicates written in Rust: terms in, results out. Each family has a file and a table.

mod atoms;
mod attributes;
mod characters;
mod control;
mod csv;
mod database;
mod files;
pub mod flags;
mod format;
mod globals;
pub mod help;
mod input_output;
mod json;
mod lists;
pub mod operators;
mod reflection;
mod sorting;
mod sources;
pub mod stream_control;
mod strings;
pub mod system;
mod tabling;
pub mod term_io;
mod terms;
mod tracing;

use crate::host::Table;

pub const TABLES: &[Table] = &[
    atoms::TABLE,
    attributes::TABLE,
    characters::TABLE,
    control::TABLE,
    csv::TABLE,
    json::TABLE,
    sources::TABLE,
    tabling::TABLE,
    database::TABLE,
    files::TABLE,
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
