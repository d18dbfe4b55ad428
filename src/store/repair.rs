//! Mending a Löwenheim factor's particular solution by a few flips, which spares a call of the solver.

use super::Store;
use crate::algebra::expr::Var;
use crate::solvers::portfolio::problem::Post;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The posts that may be evaluated in search of one flip.
const EVALUATIONS: usize = 256;

impl Store {
    /// New values by which the witness satisfies these posts too. Each mends one post and breaks none.
    pub(super) fn repairing_flips(&self, posts: &[Rc<Post>]) -> Option<Vec<(Var, bool)>> {
        let mut flips = FxHashMap::<Var, bool>::default();
        for post in posts {
            let value_of = |var: Var| flips.get(&var).copied().unwrap_or_else(|| self.witness.contains(&var));
            let holds = |post: &Post, flipped: Option<Var>| {
                post.expr
                    .evaluate(|var| self.resolve(var).evaluate(|var| value_of(var) != (Some(var) == flipped)))
            };
            if holds(post, None) {
                continue;
            }
            let mut evaluations = 0;
            // The newest variables are in the fewest other posts.
            let candidates = self.simplify(&post.expr).unknowns().into_iter().rev().take(EVALUATIONS / 8);
            let flip = candidates.filter(|&var| holds(post, Some(var))).find(|&var| {
                let others = &self.occurrences[var];
                evaluations += others.len();
                evaluations <= EVALUATIONS
                    && others.items().iter().all(|other| holds(other, Some(var)) || !holds(other, None))
            })?;
            flips.insert(flip, !value_of(flip));
        }
        Some(flips.into_iter().collect())
    }
}
