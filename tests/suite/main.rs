//! Tests of the `vennlog` command, as users run it.

mod cases;
mod command;
mod data;
mod documents;
mod external_solver;
mod faults;
mod files;
mod layout;
mod peer;
mod programs;
mod support;
mod terminal;
