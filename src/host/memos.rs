//! What the constraint predicates remember across backtracking.

use crate::algebra::expr::Var;
use crate::constraints::{Constraints, Entry};
use crate::persistent::Rope;
use crate::syntax::atom::Atom;

/// The posts up to the last one that failed, or else up to the last one that bound a variable.
pub struct Evidence {
    pub has_failed: bool,
    pub history: Rope<Entry>,
    /// The variables, with nothing posted.
    pub blank: Constraints,
    /// Those of the query.
    pub names: Vec<(Var, Atom)>,
    /// If a formula was not valid: the constraints at that time, and those of its negation.
    pub refutation: Option<(Constraints, Vec<crate::constraints::Claim>)>,
}
