//! Clause learning on the bounds of integers: lazy clause generation, after Ohrimenko, Stuckey and Codish,
//! *Propagation via lazy clause generation*. It knows no model; each kind of constraint states itself to an [`Encoder`].
//!
//! Every literal is a [`Bound`], so a wide domain costs no more than a narrow one. Each change of a bound has a
//! reason, from which a conflict is traced back to a clause that prevents it.

mod analysis;
#[cfg(test)]
mod audit;
mod bound;
mod branching;
mod clauses;
mod encoder;
mod propagation;
mod relaxation;
mod solver;
mod sums;
mod trail;

#[cfg(test)]
pub use audit::Explanation;
pub use bound::{Bound, View};
pub use encoder::Encoder;
pub use propagation::{Propagator, Wake};
pub use relaxation::pool::Separator;
pub use solver::{Learner, Verdict};
pub use trail::{Explained, Trail};
