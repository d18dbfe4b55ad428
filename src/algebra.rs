//! The mathematics, as pure functions that read like the papers.

pub mod affine;
pub mod boole;
pub mod cancel;
pub mod counts;
pub mod describe;
pub mod diagram;
pub mod expr;
pub mod flat;
pub mod graph;
pub mod groebner;
pub mod interval;
pub mod loewenheim;
pub mod numbers;
pub mod paths;
pub mod phrase;
pub mod polynomial;
pub mod presented;
pub mod solved;
pub mod split;
pub mod tree;
pub mod unification;
pub mod unifier;
pub mod union_find;
pub mod var_map;
