//! What the constraint predicates remember across backtracking.

use crate::algebra::expr::Var;
use crate::algebra::phrase::Phrase;
use crate::constraints::{Constraints, Entry, Sort};
use crate::language::tree::{Tree, UnknownId};
use crate::persistent::Rope;
use crate::syntax::atom::Atom;
use crate::values::Value;

/// The address of a source and an offset in it, the kind of a slip, and the name that it is about.
pub type WarningKey = (Option<(usize, usize)>, &'static str, Option<Atom>);

/// A post of `set/1` as typed trees, with the store's variables for their unknowns.
pub struct CheckedPost {
    pub trees: Vec<Tree>,
    pub links: Vec<Option<(Var, Sort)>>,
    pub functions: Vec<(UnknownId, Vec<(Value, Var)>)>,
    /// How long the history was after it.
    pub history: usize,
}

/// The posts up to the last one that failed, or else up to the last one that bound a variable.
pub struct Evidence {
    pub has_failed: bool,
    /// It was a search that failed, and no post.
    pub was_search: bool,
    pub history: Rope<Entry>,
    /// The variables, with nothing posted.
    pub blank: Constraints,
    /// Those of the query.
    pub names: Vec<(Var, Atom)>,
    /// The functions that the query has names for, as their pairs.
    pub functions: Vec<(Phrase, Atom)>,
    /// If a formula was not valid: the constraints at that time, and those of its negation.
    pub refutation: Option<(Constraints, Vec<crate::constraints::Claim>)>,
}
