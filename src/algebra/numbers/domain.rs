//! Sets of integers, as ranges.

use super::int::{Int, Number};
use smallvec::SmallVec;

/// Ranges with both ends, in order, that neither overlap nor touch.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Domain<N = Int>(SmallVec<[(N, N); 1]>);

impl<N: Number> Domain<N> {
    pub fn range(min: N, max: N) -> Self {
        Domain::of_sorted([(min, max)])
    }

    pub fn single(value: N) -> Self {
        Domain::range(value.clone(), value)
    }

    pub fn boolean() -> Self {
        Domain::range(N::zero(), N::one())
    }

    /// The union of ranges that are in order of their starts.
    pub fn of_sorted(ranges: impl IntoIterator<Item = (N, N)>) -> Self {
        let mut joined = SmallVec::<[(N, N); 1]>::new();
        for (min, max) in ranges.into_iter().filter(|(min, max)| min < max || min == max && min.is_finite()) {
            match joined.last_mut() {
                Some((_, end)) if min <= end.clone().next() => *end = max.max(end.clone()),
                _ => joined.push((min, max)),
            }
        }
        Domain(joined)
    }

    pub fn of_ranges(ranges: impl IntoIterator<Item = (N, N)>) -> Self {
        let mut ranges: Vec<(N, N)> = ranges.into_iter().collect();
        ranges.sort();
        Domain::of_sorted(ranges)
    }

    pub fn of_values(values: impl IntoIterator<Item = N>) -> Self {
        Domain::of_ranges(values.into_iter().map(|value| (value.clone(), value)))
    }

    pub fn ranges(&self) -> &[(N, N)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The least value of a domain that is not empty.
    #[inline]
    pub fn min(&self) -> N {
        self.0[0].0.clone()
    }

    #[inline]
    pub fn max(&self) -> N {
        self.0[self.0.len() - 1].1.clone()
    }

    #[inline]
    pub fn value(&self) -> Option<N> {
        if let [(min, max)] = &self.0[..]
            && min == max
        {
            Some(min.clone())
        } else {
            None
        }
    }

    /// How far from 0 its farthest value is.
    pub fn magnitude(&self) -> N {
        if self.is_empty() { N::zero() } else { self.min().magnitude().max(self.max().magnitude()) }
    }

    pub fn is_finite(&self) -> bool {
        self.is_empty() || self.min().is_finite() && self.max().is_finite()
    }

    pub fn size(&self) -> N {
        self.0.iter().fold(N::zero(), |size, (min, max)| size + (max.clone() - min.clone()).next())
    }

    pub fn contains(&self, value: &N) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < *value)).is_some_and(|range| range.0 <= *value)
    }

    /// The values of a finite domain, in order.
    pub fn values(&self) -> impl Iterator<Item = N> {
        self.0.iter().flat_map(|(min, max)| {
            std::iter::successors(Some(min.clone()), move |value| (value < max).then(|| value.clone().next()))
        })
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right, mut common) = (&self.0[..], &other.0[..], SmallVec::new());
        while let ([own, ..], [others, ..]) = (left, right) {
            let (min, max) = ((&own.0).max(&others.0), (&own.1).min(&others.1));
            if min <= max {
                common.push((min.clone(), max.clone()));
            }
            if own.1 < others.1 { left = &left[1..] } else { right = &right[1..] }
        }
        Domain(common)
    }

    pub fn without(&self, other: &Self) -> Self {
        if self.is_empty() {
            return self.clone();
        }
        let starts = [self.min()].into_iter().chain(other.0.iter().map(|range| range.1.clone().next()));
        let ends = other.0.iter().map(|range| range.0.clone().previous()).chain([self.max()]);
        self.intersection(&Domain::of_sorted(starts.zip(ends)))
    }

    pub fn union(&self, other: &Self) -> Self {
        Domain::of_ranges(self.0.iter().chain(&other.0).cloned())
    }

    pub fn negated(&self) -> Self {
        Domain(self.0.iter().rev().map(|(min, max)| (-max.clone(), -min.clone())).collect())
    }

    /// The image under a function that keeps order and distances.
    pub fn map<M: Number>(&self, function: impl Fn(&N) -> M) -> Domain<M> {
        Domain(self.0.iter().map(|(min, max)| (function(min), function(max))).collect())
    }
}

impl Domain {
    /// The numbers from 1 of so many items.
    pub fn positions(count: usize) -> Domain {
        Domain::range(Int::one(), (count as i64).into())
    }

    pub fn all() -> Domain {
        Domain::range(Int::Inf, Int::Sup)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_bit_masks() {
        let of = |mask: u32| Domain::of_values((0..12).filter(|bit| mask >> bit & 1 == 1).map(Int::Small));
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (left, right) = (random.u32(..1 << 12), random.u32(..1 << 12));
            assert_eq!(of(left).intersection(&of(right)), of(left & right));
            assert_eq!(of(left).union(&of(right)), of(left | right));
            assert_eq!(of(left).without(&of(right)), of(left & !right));
            assert_eq!(of(left).without(&Domain::all().without(&of(right))), of(left & right));
            assert_eq!(of(left).size(), Int::Small(left.count_ones().into()));
        }
    }
}
