//! Domains of machine integers that are changed in place, and put back from a trail.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::model::domains::{Consistent, Domains, Event, Wipeout};

/// A domain with a wider span keeps only its bounds.
pub const WIDEST: i64 = 1 << 14;

#[derive(Clone, Copy)]
struct DomainSlot {
    min: i64,
    max: i64,
    /// How many values between the bounds are gone.
    holes: i64,
    /// The bit of the value `v` is number `v + offset` of all. Bits outside the bounds mean nothing.
    offset: i64,
    has_bits: bool,
}

enum Undo {
    Slot(Var, DomainSlot),
    Word(usize, u64),
}

#[derive(Default)]
pub struct DomainTrail {
    slots: Vec<DomainSlot>,
    words: Vec<u64>,
    undo: Vec<Undo>,
    pub events: Vec<(Var, Event)>,
}

impl DomainTrail {
    /// Adds the next variable. Says whether it keeps the holes of its domain.
    pub fn push(&mut self, domain: &Domain<i64>) -> bool {
        let (min, max) = (domain.min(), domain.max());
        let mut slot = DomainSlot {
            min,
            max,
            holes: 0,
            offset: 64 * self.words.len() as i64 - min,
            has_bits: (2..WIDEST).contains(&(max - min)),
        };
        if slot.has_bits {
            self.words.resize(self.words.len() + (max - min) as usize / 64 + 1, 0);
            domain
                .values()
                .map(|value| (value + slot.offset) as usize)
                .for_each(|bit| self.words[bit / 64] |= 1 << (bit % 64));
            slot.holes = max - min + 1 - domain.size();
        }
        self.slots.push(slot);
        slot.has_bits || domain.ranges().len() == 1
    }

    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    /// The variables whose domains have changed since a mark, perhaps with repeats.
    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = Var> {
        self.undo[mark..]
            .iter()
            .filter_map(|undo| if let Undo::Slot(var, _) = undo { Some(*var) } else { None })
    }

    pub fn undo_to(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Slot(var, slot) => self.slots[var.index()] = slot,
                Undo::Word(at, word) => self.words[at] = word,
            }
        }
        self.events.clear();
    }

    #[inline(always)]
    fn has_bit(&self, slot: &DomainSlot, value: i64) -> bool {
        let bit = (value + slot.offset) as usize;
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }

    /// The words that hold the values `min..=max`, each with the mask of those.
    #[inline(always)]
    fn masks(slot: &DomainSlot, min: i64, max: i64) -> impl Iterator<Item = (usize, u64)> + use<> {
        let (first, last) = ((min + slot.offset) as usize, (max + slot.offset) as usize);
        (first / 64..last / 64 + 1).map(move |at| {
            (
                at,
                (if at == first / 64 { !0 << (first % 64) } else { !0 })
                    & if at == last / 64 { !0 >> (63 - last % 64) } else { !0u64 },
            )
        })
    }

    /// Narrows the bounds to the nearest values that are left.
    #[inline]
    fn narrow(&mut self, var: Var, mut min: i64, mut max: i64) -> Consistent {
        let old = self.slots[var.index()];
        let mut holes = 0;
        if old.holes > 0 {
            while min <= max && !self.has_bit(&old, min) {
                min += 1;
            }
            while min <= max && !self.has_bit(&old, max) {
                max -= 1;
            }
            if min < max {
                holes = DomainTrail::masks(&old, min, max)
                    .map(|(at, mask)| i64::from((!self.words[at] & mask).count_ones()))
                    .sum();
            }
        }
        if min > max {
            return Err(Wipeout);
        }
        self.undo.push(Undo::Slot(var, old));
        self.slots[var.index()] = DomainSlot { min, max, holes, ..old };
        self.events.push((var, if min == max { Event::Fixed } else { Event::Bounds }));
        Ok(())
    }

    #[inline]
    fn remove_range(&mut self, var: Var, from: i64, to: i64) -> Consistent {
        let old = self.slots[var.index()];
        if to < old.min || from > old.max {
            return Ok(());
        } else if from <= old.min {
            return self.narrow(var, to + 1, old.max);
        } else if to >= old.max {
            return self.narrow(var, old.min, from - 1);
        } else if !old.has_bits {
            return Ok(());
        }
        let mut removed = 0;
        for (at, mask) in DomainTrail::masks(&old, from, to) {
            if self.words[at] & mask != 0 {
                self.undo.push(Undo::Word(at, self.words[at]));
                removed += i64::from((self.words[at] & mask).count_ones());
                self.words[at] &= !mask;
            }
        }
        if removed > 0 {
            self.undo.push(Undo::Slot(var, old));
            self.slots[var.index()].holes += removed;
            self.events.push((var, Event::Any));
        }
        Ok(())
    }
}

impl Domains for DomainTrail {
    type N = i64;

    #[inline(always)]
    fn min(&self, var: Var) -> i64 {
        self.slots[var.index()].min
    }
    #[inline(always)]
    fn max(&self, var: Var) -> i64 {
        self.slots[var.index()].max
    }
    #[inline(always)]
    fn contains(&self, var: Var, value: &i64) -> bool {
        let slot = &self.slots[var.index()];
        (slot.min..=slot.max).contains(value) && (slot.holes == 0 || self.has_bit(slot, *value))
    }
    #[inline(always)]
    fn size(&self, var: Var) -> u64 {
        let slot = &self.slots[var.index()];
        (slot.max - slot.min + 1 - slot.holes) as u64
    }

    fn domain(&self, var: Var) -> Domain<i64> {
        let slot = &self.slots[var.index()];
        if slot.holes == 0 {
            return Domain::range(slot.min, slot.max);
        }
        let runs = DomainTrail::masks(slot, slot.min, slot.max).flat_map(|(at, mask)| {
            let (mut word, base) = (self.words[at] & mask, 64 * at as i64 - slot.offset);
            std::iter::from_fn(move || {
                let start = Some(word.trailing_zeros()).filter(|_| word != 0)?;
                let length = (word >> start).trailing_ones();
                word &= word.wrapping_add(1 << start);
                Some((base + i64::from(start), base + i64::from(start + length) - 1))
            })
        });
        Domain::of_sorted(runs)
    }

    #[inline(always)]
    fn at_least(&mut self, var: Var, min: i64) -> Consistent {
        if min <= self.min(var) { Ok(()) } else { self.narrow(var, min, self.max(var)) }
    }
    #[inline(always)]
    fn at_most(&mut self, var: Var, max: i64) -> Consistent {
        if max >= self.max(var) { Ok(()) } else { self.narrow(var, self.min(var), max) }
    }
    #[inline(always)]
    fn remove(&mut self, var: Var, value: i64) -> Consistent {
        if self.contains(var, &value) { self.remove_range(var, value, value) } else { Ok(()) }
    }

    #[inline(always)]
    fn window(&self, var: Var, from: i64) -> Option<u128> {
        let slot = &self.slots[var.index()];
        let (min, max) = (slot.min.max(from), slot.max.min(from + 127));
        if min > max {
            return Some(0);
        } else if slot.holes == 0 {
            return Some(u128::MAX >> (127 - (max - min)) << (min - from));
        }
        let part = |(at, mask): (usize, u64)| match (
            u128::from(self.words[at] & mask),
            64 * at as i64 - slot.offset - from,
        ) {
            (bits, place @ 0..) => bits << place,
            (bits, place) => bits >> -place,
        };
        Some(DomainTrail::masks(slot, min, max).map(part).fold(0, |all, bits| all | bits))
    }

    fn within(&mut self, var: Var, domain: &Domain<i64>) -> Consistent {
        if domain.is_empty() {
            return Err(Wipeout);
        }
        self.between(var, domain.min(), domain.max())?;
        domain.ranges().windows(2).try_for_each(|pair| self.remove_range(var, pair[0].1 + 1, pair[1].0 - 1))
    }

    fn outside(&mut self, var: Var, values: &Domain<i64>) -> Consistent {
        values.ranges().iter().try_for_each(|&(from, to)| self.remove_range(var, from, to))
    }
}

#[test]
fn a_window_has_the_values_that_are_left() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (mut trail, var, min) = (DomainTrail::default(), Var::unknown(1), random.i64(-200..200));
        trail.push(&Domain::range(0, 70));
        trail.push(&Domain::range(min, min + random.i64(0..300)));
        (0..random.usize(..60)).for_each(|_| _ = trail.remove(var, min + random.i64(0..300)));
        let from = min + random.i64(-150..320);
        let expected = (0..128).map(|at| u128::from(trail.contains(var, &(from + at))) << at).sum();
        assert_eq!(trail.window(var, from), Some(expected));
    }
}
