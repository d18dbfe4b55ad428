//! Large posts in a row share one search, with numbers too. Until it is made, all that they are tied to is in doubt.

use super::Constraints;
use crate::algebra::expr::Var;
use crate::limits::Limited;
use crate::solvers::portfolio::searches::any_solution;

impl Constraints {
    pub fn has_doubts(&self) -> bool {
        !self.numbers.doubted.is_empty() || self.booleans().store.has_doubts()
    }

    /// Puts off the search for all that some variables are tied to, if that is much. Says whether it has.
    pub fn doubt(&mut self, vars: &[Var]) -> bool {
        let is_put_off = vars.iter().any(|var| self.numbers.doubted.contains(var)) || self.is_large(vars);
        if is_put_off {
            let new = self.undoubted(vars);
            self.numbers_mut().doubted.extend(new);
        }
        is_put_off
    }

    /// Says whether there is a solution. It binds nothing.
    pub fn resolve_doubts(&mut self) -> Limited<bool> {
        if !self.numbers.doubted.is_empty() {
            let mut vars = Vec::from_iter(self.numbers.doubted.iter().copied());
            vars.sort_unstable();
            let Some(mut lowered) = self.lower(&self.closure(&vars), &[])? else { return Ok(false) };
            let hinted = lowered.hinted(&self.numbers.hint)?;
            let found = hinted
                .map_or_else(|| any_solution(std::mem::take(&mut lowered.model)), |own| Ok(Some(own)))?;
            let Some(found) = found else { return Ok(false) };
            self.remember(&lowered, &found.values);
            self.numbers_mut().doubted.clear();
        }
        self.sets.booleans.store.resolve_doubts()
    }
}
