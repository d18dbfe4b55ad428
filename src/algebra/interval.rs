//! The functions between two bounds: those that do without some variables, and the least sets of variables that suffice.

use super::diagram::{Change, Diagram, Level};
use crate::limits::budget::{Budget, Budgeted};

#[derive(Clone)]
pub struct Interval {
    pub lower: Diagram,
    pub upper: Diagram,
}

impl Interval {
    /// The levels that either bound depends on.
    pub fn levels(&self) -> Vec<Level> {
        let mut levels = [self.lower.graph().levels(), self.upper.graph().levels()].concat();
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The functions in it that depend on none of these levels, if there are any.
    pub fn without(&self, levels: &[Level], budget: &mut Budget) -> Budgeted<Option<Interval>> {
        let lower = self.lower.change(levels.iter().copied(), Change::Exists, budget)?;
        let upper = self.upper.change(levels.iter().copied(), Change::Forall, budget)?;
        Ok(lower.implies(&upper, budget)?.then_some(Interval { lower, upper }))
    }
}

/// The sets of levels on which some function of an interval depends alone, and that have none to spare; the shortest first.
pub struct Supports {
    interval: Interval,
    /// In the order in which they are tried.
    levels: Vec<Level>,
    /// Each support has a level of each of these.
    needs: Vec<Vec<Level>>,
    found: Vec<Vec<Level>>,
    /// The sets that are still to be extended to this size, each with the levels that it must do without.
    work: Vec<(Vec<Level>, Vec<Level>)>,
    size: usize,
    has_larger: bool,
}

impl Supports {
    pub fn of(interval: Interval, levels: Vec<Level>) -> Supports {
        Supports {
            interval,
            levels,
            needs: Vec::new(),
            found: Vec::new(),
            work: vec![Default::default()],
            size: 0,
            has_larger: false,
        }
    }

    /// Few levels of which these need one more, unless they suffice.
    fn need(&mut self, chosen: &[Level], budget: &mut Budget) -> Budgeted<Option<Vec<Level>>> {
        let unmet = self.needs.iter().filter(|need| need.iter().all(|own| !chosen.contains(own)));
        let mut need = Vec::from_iter(self.levels.iter().copied().filter(|own| !chosen.contains(own)));
        if let Some(known) = unmet.min_by_key(|need| need.len()) {
            return Ok(Some(known.clone()));
        } else if self.interval.without(&need, budget)?.is_some() {
            return Ok(None);
        }
        for at in (0..need.len()).rev() {
            let level = need.remove(at);
            if self.interval.without(&need, budget)?.is_some() {
                need.insert(at, level);
            }
        }
        self.needs.push(need.clone());
        Ok(Some(need))
    }

    pub fn next(&mut self, budget: &mut Budget) -> Budgeted<Option<Vec<Level>>> {
        loop {
            let Some((chosen, banned)) = self.work.pop() else {
                if !std::mem::take(&mut self.has_larger) {
                    return Ok(None);
                }
                (self.work, self.size) = (vec![Default::default()], self.size + 1);
                continue;
            };
            budget.spend(16 + self.needs.len() + self.found.len())?;
            if self.found.iter().any(|support| support.iter().all(|own| chosen.contains(own))) {
                continue;
            }
            let Some(mut need) = self.need(&chosen, budget)? else {
                self.found.push(chosen.clone());
                return Ok(Some(chosen));
            };
            need.retain(|own| !banned.contains(own));
            self.has_larger |= chosen.len() == self.size && !need.is_empty();
            let extended =
                |at: usize| ([&chosen[..], &need[at..=at]].concat(), [&banned[..], &need[..at]].concat());
            self.work.extend((0..need.len()).rev().filter(|_| chosen.len() < self.size).map(extended));
        }
    }
}
