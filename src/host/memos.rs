//! What the constraint predicates remember across backtracking.

use crate::algebra::expr::Var;
use crate::constraints::{Constraints, Entry};
use crate::engine::cell::Cell;
use crate::persistent::Rope;
use crate::sets::elements::Element;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;
use std::rc::Rc;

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

/// The elements that are no small integers, as stored terms. Like atoms, they are never forgotten.
#[derive(Default)]
pub struct ElementNames {
    pub terms: Vec<Rc<[Cell]>>,
    pub elements: FxHashMap<Rc<[Cell]>, Element>,
}
