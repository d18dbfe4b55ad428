//! Model counting, with the marginals and the draws that it gives.

pub mod components;
pub mod integers;
