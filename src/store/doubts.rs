//! Posts in a row share one search. Until it is made, their components are in doubt.

use super::{Ones, Store};
use crate::limits::Limited;
use crate::solvers::portfolio::questions::Decision;

/// A smaller component is searched in no time.
const FEW_VARIABLES: usize = 256;

impl Store {
    pub fn has_doubts(&self) -> bool {
        !self.doubted.is_empty()
    }

    /// Takes some ones as the particular solution of each large component that they solve.
    pub fn suggest(&mut self, ones: &Ones) {
        for id in self.components_of(&Vec::from_iter(ones.iter().copied())) {
            let component = &self.components[id.0];
            let value = |var| self.resolve(var).evaluate(|own| ones.contains(&own));
            let is_wanted =
                component.is_loewenheim() && !component.has_constants && component.open > FEW_VARIABLES;
            if is_wanted && component.posts.items().iter().all(|post| post.expr.evaluate(value)) {
                self.take_witness(id, ones);
            }
        }
    }

    /// Says whether there is a solution. It binds nothing, so the store means what it did before.
    pub fn resolve_doubts(&mut self) -> Limited<bool> {
        let mut doubted: Vec<_> = self.doubted.iter().copied().collect();
        doubted.sort_unstable();
        for id in doubted {
            match self.decide(id, true)? {
                Decision::Unsolvable => return Ok(false),
                Decision::Solution(model) => self.take_witness(id, &model),
                Decision::Solved(solved, _) => self.take_witness(id, &solved.model()),
            }
        }
        Ok(true)
    }
}
