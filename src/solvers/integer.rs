//! The complete methods for integers: search in depth, lazy clause generation, and the simplex method.

pub mod assumptions;
pub mod cores;
pub mod exact;
pub mod learning;
pub mod propagation;
pub mod proving;
pub mod simplex;
