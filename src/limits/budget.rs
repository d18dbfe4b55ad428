//! Bounds on the work of one attempt. They count steps, never time, so that runs repeat.

use super::{Limited, Limits, Stop};

pub enum GaveUp {
    /// The attempt's own budget is spent; another way may still work.
    Budget,
    Stop(Stop),
}

impl From<Stop> for GaveUp {
    fn from(stop: Stop) -> GaveUp {
        GaveUp::Stop(stop)
    }
}

pub type Budgeted<T> = Result<T, GaveUp>;

pub const DIAGRAM: &str = "a decision diagram";

/// Counts steps, such as visits to diagram nodes.
pub struct Budget {
    pub spent: usize,
    limit: usize,
    /// What a progress line or a memory error says is growing.
    what: &'static str,
    /// `None` stands for those of the thread that spends it.
    limits: Option<Limits>,
}

impl Limits {
    pub fn budget(self, limit: usize, what: &'static str) -> Budget {
        Budget { spent: 0, limit, what, limits: Some(self) }
    }

    /// Runs work that has no alternative, so only these bound it.
    pub fn unlimited<T>(
        self,
        what: &'static str,
        work: impl FnOnce(&mut Budget) -> Budgeted<T>,
    ) -> Limited<T> {
        self.budget(usize::MAX, what).attempt(work)?.ok_or(Stop::Memory(what))
    }
}

impl Budget {
    pub fn new(limit: usize) -> Budget {
        Budget { spent: 0, limit, what: DIAGRAM, limits: None }
    }

    pub fn spent_on(self, what: &'static str) -> Budget {
        Budget { what, ..self }
    }

    pub fn limits(&self) -> Limits {
        self.limits.unwrap_or_else(Limits::current)
    }

    /// A budget of its own, for the same thing and within the same limits.
    pub fn sibling(&self, limit: usize) -> Budget {
        Budget { spent: 0, limit, ..*self }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Budgeted<()> {
        let before = self.spent;
        self.spent += steps;
        if before >> 14 != self.spent >> 14 {
            self.limits().poll(self.what)?;
        }
        if self.spent > self.limit { Err(GaveUp::Budget) } else { Ok(()) }
    }

    pub fn left(&self) -> usize {
        self.limit.saturating_sub(self.spent)
    }

    /// Runs an attempt within this budget; `None` if the budget is too small.
    pub fn attempt<T>(&mut self, attempt: impl FnOnce(&mut Budget) -> Budgeted<T>) -> Limited<Option<T>> {
        match attempt(self) {
            Ok(result) => Ok(Some(result)),
            Err(GaveUp::Budget) => Ok(None),
            Err(GaveUp::Stop(stop)) => Err(stop),
        }
    }

    /// Like [`Limits::unlimited`], on the thread that runs the program.
    pub fn unlimited<T>(work: impl FnOnce(&mut Budget) -> Budgeted<T>) -> Limited<T> {
        Budget::new(usize::MAX).attempt(work)?.ok_or(Stop::Memory(DIAGRAM))
    }
}
