//! Clauses, and the solvers that take them: the linked CaDiCaL, or an external program.

pub mod dimacs;
pub mod encoder;
pub mod external;
mod process;
pub mod session;
pub mod solver;
pub mod watch;
