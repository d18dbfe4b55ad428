//! The solutions of least cost, in lexicographic order.

use super::Strategy;
use crate::limits::Limited;
use crate::solvers::boolean::pseudo_boolean::{Bit, Weight};
use crate::solvers::portfolio::race::abandoned;

/// Whether values are a solution of the problem that the rules were made from.
type Check = Box<dyn Fn(&[bool]) -> bool>;

pub struct Ties {
    strategy: Box<dyn Strategy>,
    holds: Check,
    cost: Weight,
    /// The solution that was given last, or any one before the first.
    current: Vec<bool>,
    /// How many variables, from the first, are listed.
    listed: usize,
    has_started: bool,
}

impl Ties {
    pub(super) fn new(
        strategy: Box<dyn Strategy>,
        holds: Check,
        cost: Weight,
        current: Vec<bool>,
        listed: usize,
    ) -> Ties {
        Ties { strategy, holds, cost, current, listed, has_started: false }
    }

    pub fn restart(&mut self) {
        self.has_started = false;
    }

    /// Moves to a solution that first differs from the current one in this variable, if there is one.
    fn flip(&mut self, var: usize) -> Limited<bool> {
        let bits: Vec<Bit> = (0..=var).map(|at| Bit::new(at, self.current[at] != (at == var))).collect();
        let Some(tie) = self.strategy.tie(&bits, self.cost)? else { return Ok(false) };
        self.current = Some(tie).filter(|tie| (self.holds)(tie)).ok_or_else(abandoned)?;
        Ok(true)
    }

    pub fn advance(&mut self, values: &mut [bool]) -> Limited<bool> {
        let mut settled = 0;
        if std::mem::replace(&mut self.has_started, true) {
            settled = self.listed;
            while settled > 0 && (self.current[settled - 1] || !self.flip(settled - 1)?) {
                settled -= 1;
            }
            if settled == 0 {
                return Ok(false);
            }
        }
        for var in settled..self.listed {
            if self.current[var] {
                self.flip(var)?;
            }
        }
        values.copy_from_slice(&self.current[..self.listed]);
        Ok(true)
    }
}
