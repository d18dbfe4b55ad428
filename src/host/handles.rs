//! The way from store variables back to Prolog's.

use crate::algebra::expr::Var;
use crate::engine::cell::Cell;

/// Each handle points to a heap cell that holds the Prolog variable, or the constant's atom. A store variable
/// that no program can reach has none.
#[derive(Default)]
pub struct Handles {
    /// Oldest first.
    vars: Vec<Var>,
    pub cells: Vec<Cell>,
}

impl Handles {
    /// Adds the handle of the newest variable.
    pub fn push(&mut self, var: Var, handle: Cell) {
        self.vars.push(var);
        self.cells.push(handle);
    }

    pub fn get(&self, var: Var) -> Option<Cell> {
        // Recent variables have no gaps between them.
        let likely = (self.vars.len() + var.index()).checked_sub(self.vars.last()?.index() + 1);
        let at = likely
            .filter(|&at| self.vars.get(at) == Some(&var))
            .or_else(|| self.vars.binary_search(&var).ok())?;
        Some(self.cells[at])
    }

    /// How many handles belong to the first so many variables.
    pub fn count_below(&self, variables: usize) -> usize {
        self.vars.partition_point(|var| var.index() < variables)
    }

    /// Takes out the handles of all but the first so many variables.
    pub fn split_off(&mut self, variables: usize) -> impl Iterator<Item = (Var, Cell)> {
        let kept = self.count_below(variables);
        self.vars.drain(kept..).zip(self.cells.drain(kept..))
    }
}
