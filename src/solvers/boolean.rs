//! The methods for problems on zeros and ones.

pub mod cdcl;
pub mod diagrams;
pub mod first_fit;
pub mod integer_program;
pub mod maxsat;
pub mod parity;
pub mod pseudo_boolean;
pub mod sat;
pub mod structure;
