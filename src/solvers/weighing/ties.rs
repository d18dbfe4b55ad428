//! The solutions of least cost, in lexicographic order.

use super::Strategy;
use crate::limits::Limited;
use crate::solvers::rules::{Bit, Weight};

pub struct Ties {
    strategy: Box<dyn Strategy>,
    cost: Weight,
    /// The solution that was given last, or any one before the first.
    current: Vec<bool>,
    /// How many variables, from the first, are listed.
    listed: usize,
    has_started: bool,
}

impl Ties {
    pub(super) fn new(strategy: Box<dyn Strategy>, cost: Weight, current: Vec<bool>, listed: usize) -> Ties {
        Ties { strategy, cost, current, listed, has_started: false }
    }

    pub fn restart(&mut self) {
        self.has_started = false;
    }

    /// Moves to a solution that first differs from the current one in this variable, if there is one.
    fn flip(&mut self, var: usize) -> Limited<bool> {
        let bits: Vec<Bit> = (0..=var).map(|at| Bit::new(at, self.current[at] != (at == var))).collect();
        Ok(self.strategy.tie(&bits, self.cost)?.map(|tie| self.current = tie).is_some())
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
