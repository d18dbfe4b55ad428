//! The kinds of constraint. Each file has one: its meaning, its propagator, its clauses, its rows and its FlatZinc.

pub mod circuit;
pub mod clause;
pub mod cumulative;
pub mod distinct;
pub mod gate;
pub mod linear;
pub mod lookup;
pub mod member;
pub mod no_overlap;
pub mod operation;
pub mod parity;
pub mod tuples;

/// What every kind is written with.
mod prelude {
    pub use crate::algebra::expr::Var;
    pub use crate::algebra::numbers::domain::Domain;
    pub use crate::algebra::numbers::int::{Int, Number};
    pub use crate::algebra::numbers::linear::{Relation, Row, Sum};
    pub use crate::learner::{Bound, Encoder, Explained, Propagator, Trail, View, Wake};
    pub use crate::limits::Limited;
    pub use crate::model::Model;
    pub use crate::model::constraint::{Constraint, Kind};
    pub use crate::model::domains::{Consistent, Domains, Event, Status, Wipeout};
    pub use crate::model::flatzinc::{Writer, list, name};
    pub use crate::model::literal::Literal;
    pub use crate::model::translation::Translation;
}
