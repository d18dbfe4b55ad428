//! What to decide next: the variable that was in most recent conflicts, toward the value that it had before.

use super::bound::{Bound, Side, View};
use super::trail::{Change, Trail};

/// Each conflict counts this much more than the one before.
const GROWTH: f64 = 1.0 / 0.95;
/// A wider variable is decided early only at a bound that a conflict had. The others mostly settle it.
const NARROW: i64 = 128;
/// Stands in a guide for no value.
pub(super) const UNGUIDED: i64 = i64::MIN;
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Record {
    activity: f64,
    /// The value that it had last.
    phase: i64,
    /// Its last conflict told the values from this one on from those below.
    cut: i64,
    place: u32,
    is_wide: bool,
}

pub(super) struct Branching {
    records: Vec<Record>,
    /// The most active variable first.
    heap: Vec<u32>,
    increment: f64,
    wide: Vec<Side>,
    /// The wide variables before this place have values.
    settled: usize,
    /// Values to try before the phases, by variable; empty if there are none.
    pub guide: Vec<i64>,
    /// The starts of activities, until there is a guide or a restart.
    pub starts: Vec<View>,
}

impl Branching {
    pub fn new() -> Branching {
        let (records, heap, wide, guide) = Default::default();
        Branching { records, heap, increment: 1.0, wide, settled: 0, guide, starts: Vec::new() }
    }

    pub fn variable(&mut self, span: i64) {
        let (variable, is_wide) = (self.records.len(), span > NARROW);
        // Before any conflict, the oldest variable comes first.
        let activity = 1e-3 / (1 + variable) as f64;
        self.records.push(Record { activity, phase: 0, cut: 0, place: ABSENT, is_wide });
        self.wide.extend(is_wide.then(|| Side::of(variable)));
        self.insert(variable);
    }

    #[inline]
    fn insert(&mut self, variable: usize) {
        if self.records[variable].place == ABSENT {
            self.heap.push(variable as u32);
            self.lift(self.heap.len() - 1);
        }
    }

    #[inline(always)]
    fn activity_at(&self, place: usize) -> f64 {
        self.records[self.heap[place] as usize].activity
    }

    #[inline(always)]
    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.records[variable as usize].place = place as u32;
    }

    fn lift(&mut self, mut place: usize) {
        let (variable, activity) = (self.heap[place], self.activity_at(place));
        while place > 0 && self.activity_at((place - 1) / 2) < activity {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn drop_first(&mut self) {
        let first = self.heap.swap_remove(0);
        self.records[first as usize].place = ABSENT;
        let Some(&variable) = self.heap.first() else { return };
        let (activity, mut place) = (self.activity_at(0), 0);
        while let mut child = 2 * place + 1
            && child < self.heap.len()
        {
            child += usize::from(
                child + 1 < self.heap.len() && self.activity_at(child + 1) > self.activity_at(child),
            );
            if self.activity_at(child) <= activity {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }

    #[inline]
    pub fn bump(&mut self, bound: Bound) {
        let record = &mut self.records[bound.side.variable()];
        record.activity += self.increment;
        record.cut = if bound.side.is_negated() { (!bound).value } else { bound.value };
        if let place = record.place
            && place != ABSENT
        {
            self.lift(place as usize);
        }
    }

    pub fn age(&mut self) {
        self.increment *= GROWTH;
        if self.increment > 1e100 {
            self.records.iter_mut().for_each(|record| record.activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    /// Hears of changes that are about to be undone.
    pub fn release(&mut self, changes: &[Change]) {
        self.settled = 0;
        for change in changes {
            let phase = &mut self.records[change.side.variable()].phase;
            *phase =
                if change.side.is_negated() { (*phase).min(-change.new) } else { change.new.max(*phase) };
            self.insert(change.side.variable());
        }
    }

    pub fn set_phase(&mut self, variable: usize, value: i64) {
        self.records[variable].phase = value;
    }

    /// `None` if every variable has a value. Advice on a value goes before the guide.
    pub fn choose(&mut self, trail: &mut Trail, advice: impl Fn(usize) -> Option<i64>) -> Option<Bound> {
        if self.guide.is_empty() {
            trail.visits += self.starts.len();
            let open = self.starts.iter().filter(|&&start| trail.value(start).is_none());
            if let Some(&start) = open.min_by_key(|&&start| (trail.min(start), trail.max(start))) {
                return Some(start.at_most(trail.min(start)));
            }
        }
        while let Some(&variable) = self.heap.first() {
            let (side, record) = (Side::of(variable as usize), self.records[variable as usize]);
            let (min, max) = (trail.least(side), -trail.least(-side));
            let guided = || self.guide.get(variable as usize).copied().filter(|&own| own != UNGUIDED);
            let wanted = advice(variable as usize).or_else(guided).unwrap_or(record.phase);
            trail.visits += 8;
            if min < record.cut && record.cut <= max {
                let above = side.at_least(record.cut);
                return Some(if wanted >= record.cut { above } else { !above });
            } else if min < max && !record.is_wide {
                return Some(if wanted > min {
                    side.at_least(wanted.min(max))
                } else {
                    !side.at_least(min + 1)
                });
            }
            self.drop_first();
        }
        self.settled += self.wide[self.settled..].iter().take_while(|&&side| trail.is_fixed(side)).count();
        let side = *self.wide.get(self.settled)?;
        let (min, max) = (trail.least(side), -trail.least(-side));
        if let Some(wanted) = advice(side.variable()) {
            return Some(if wanted > min { side.at_least(wanted.min(max)) } else { !side.at_least(min + 1) });
        }
        // Stepping through the values of a variable that has failed before might take as long as it is wide.
        let has_failed = self.records[side.variable()].cut != 0;
        Some(!side.at_least(min + 1 + if has_failed { (max - min) / 2 } else { 0 }))
    }
}
