//! Sets of counts, as `card/2` takes them.

use std::ops::RangeInclusive;

/// Sorted ranges that neither overlap nor touch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts(Vec<RangeInclusive<usize>>);

impl Counts {
    pub fn new(ranges: impl IntoIterator<Item = RangeInclusive<usize>>) -> Counts {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end().saturating_add(1);
            if touches {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            touches
        });
        Counts(ranges)
    }

    pub fn ranges(&self) -> &[RangeInclusive<usize>] {
        &self.0
    }

    pub fn contains(&self, count: usize) -> bool {
        self.0.iter().any(|range| range.contains(&count))
    }

    /// What `open` further operands may count, once `ones` are known to be true.
    pub fn remaining(&self, ones: usize, open: usize) -> Counts {
        let reachable = self.0.iter().filter(|range| *range.end() >= ones);
        Counts::new(reachable.map(|range| range.start().saturating_sub(ones)..=open.min(range.end() - ones)))
    }

    /// The counts up to `total` that are not in this set.
    pub fn complement(&self, total: usize) -> Counts {
        let starts = std::iter::once(0).chain(self.0.iter().map(|range| range.end() + 1));
        let ends = self.0.iter().map(|range| *range.start()).chain([total + 1]);
        Counts::new(starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| start..=end - 1))
    }

    /// The counts of the false operands among `total`.
    pub fn mirrored(&self, total: usize) -> Counts {
        Counts::new(self.0.iter().map(|range| total - range.end()..=total - range.start()))
    }

    /// The least count from which on, up to `total`, all counts are alike.
    pub fn saturation(&self, total: usize) -> usize {
        self.0.last().map_or(0, |range| if *range.end() >= total { *range.start() } else { range.end() + 1 })
    }
}
