//! Pictures, as text in formats that other programs render.

pub mod graphviz;
pub mod upset;
pub mod venn;
