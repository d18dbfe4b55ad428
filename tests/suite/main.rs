//! Tests of the `vennlog` command, as users run it.

mod cases;
mod command;
mod documents;
mod external_solver;
mod faults;
mod files;
mod layout;
mod peer;
mod support;
mod terminal;
