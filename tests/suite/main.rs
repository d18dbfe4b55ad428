//! Tests of the `vennlog` command, as users run it.

mod cases;
mod command;
mod data;
mod documents;
mod explanations;
mod external_solver;
mod faults;
mod files;
mod flatzinc;
mod formulas;
mod layout;
mod peer;
mod programs;
mod server;
mod support;
mod terminal;
