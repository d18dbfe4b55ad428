//! Posts in a row share one search. Until it is made, their components are in doubt.

use super::Store;
use crate::limits::Limited;
use crate::solvers::questions::Decision;

impl Store {
    pub fn has_doubts(&self) -> bool {
        !self.doubted.is_empty()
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
