//! Bounds on sums of sizes, which may be infinite, reduced to a bounded integer program.

use crate::limits::budget::{Budget, Budgeted};
use crate::sets::assertion::INFINITE;
use crate::solvers::integer::simplex::{self, Band, Interval};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A finite size that is larger than any that a formula names. As an upper bound, it says "finite".
const LARGE: usize = INFINITE - 1;

/// The number of elements in each region.
pub type Sizes = Vec<usize>;

/// That some regions together have between `min` and `max` elements.
#[derive(Clone)]
pub struct Sum {
    /// Sorted.
    pub regions: Rc<[usize]>,
    pub min: usize,
    pub max: usize,
}

impl Sum {
    pub fn total(&self, sizes: &Sizes) -> usize {
        let add = |total: usize, size: usize| {
            if total.max(size) == INFINITE { INFINITE } else { total.saturating_add(size).min(LARGE) }
        };
        self.regions.iter().map(|&region| sizes[region]).fold(0, add)
    }

    pub fn holds(&self, sizes: &Sizes) -> bool {
        (self.min..=self.max).contains(&self.total(sizes))
    }

    /// The ways in which it can be false: too few, and too many.
    pub fn negations(&self) -> Vec<Sum> {
        let below = self.min.checked_sub(1).map(|max| (0, max));
        let above = self.max.checked_add(1).map(|min| (min, INFINITE));
        below
            .into_iter()
            .chain(above)
            .map(|(min, max)| Sum { regions: self.regions.clone(), min, max })
            .collect()
    }
}

/// Sizes for so many regions under which all the sums hold.
pub fn solve<'a>(
    sums: impl Iterator<Item = &'a Sum> + Clone,
    regions: usize,
    budget: &mut Budget,
) -> Budgeted<Option<Sizes>> {
    let mut caps = vec![INFINITE; regions];
    for sum in sums.clone() {
        budget.spend(16 + 8 * sum.regions.len())?;
        sum.regions.iter().for_each(|&region| caps[region] = caps[region].min(sum.max));
    }
    // A region without a finite cap does best with all the elements that it may have.
    let mut sizes: Sizes = caps.iter().map(|&cap| if cap >= LARGE { cap } else { 0 }).collect();
    let mut open = BTreeMap::<Vec<usize>, Interval>::new();
    for sum in sums.filter(|sum| sum.max < LARGE || !sum.holds(&sizes)) {
        if sum.min >= LARGE {
            return Ok(None);
        }
        let unknown = sum.regions.iter().copied().filter(|&region| caps[region] > 0).collect();
        let bounds = open.entry(unknown).or_insert(Interval::NATURAL);
        bounds.min = bounds.min.max(sum.min as i128);
        bounds.max = if sum.max < LARGE { bounds.max.min(sum.max as i128) } else { bounds.max };
    }
    // Of the regions that are in the same sums, one can take all the elements.
    let mut sums_of = vec![Vec::new(); regions];
    open.keys()
        .enumerate()
        .for_each(|(sum, members)| members.iter().for_each(|&region| sums_of[region].push(sum)));
    let (mut seen, mut representatives) = (FxHashSet::default(), Vec::new());
    let mut rows: Vec<Band> = open.into_values().map(|bounds| Band { terms: Vec::new(), bounds }).collect();
    for (region, own) in sums_of.iter().enumerate().filter(|entry| !entry.1.is_empty()) {
        if seen.insert(own) {
            own.iter().for_each(|&sum| rows[sum].terms.push((1, representatives.len())));
            representatives.push(region);
        }
    }
    let Some(values) = simplex::solve(&rows, &vec![Interval::NATURAL; representatives.len()], budget)? else {
        return Ok(None);
    };
    representatives.into_iter().zip(values).for_each(|(region, value)| sizes[region] = value as usize);
    Ok(Some(sizes))
}
