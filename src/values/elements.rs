//! Finite and cofinite sets of elements, as ranges.

use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use std::ops::{Not, Range};

/// A ground term: a small integer as itself, and any other by a number above those.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Element(pub i64);

impl Element {
    /// The number of the first element that is no small integer.
    pub const FIRST_NAME: i64 = 1 << 61;
    /// An element that no program can name.
    pub const UNNAMED: Element = Element(i64::MAX - 1);

    pub fn as_integer(self) -> Option<i64> {
        (self.0 < Element::FIRST_NAME).then_some(self.0)
    }
}

/// The elements at which membership changes, in order. If there is an odd number, the set is infinite.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Elements(Vec<i64>);

impl Not for &Elements {
    type Output = Elements;

    fn not(self) -> Elements {
        self.combine(&Elements::universe(), |own, _| !own)
    }
}

impl Elements {
    pub fn universe() -> Elements {
        Elements(vec![i64::MIN])
    }

    pub fn of_ranges(ranges: impl IntoIterator<Item = Range<i64>>) -> Elements {
        let mut ranges: Vec<Range<i64>> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        let mut bounds: Vec<i64> = Vec::new();
        for range in ranges {
            match bounds.last_mut() {
                Some(end) if range.start <= *end => *end = range.end.max(*end),
                _ => bounds.extend([range.start, range.end]),
            }
        }
        bounds.pop_if(|end| *end == i64::MAX);
        Elements(bounds)
    }

    pub fn of(elements: impl IntoIterator<Item = Element>) -> Elements {
        Elements::of_ranges(elements.into_iter().map(|element| element.0..element.0 + 1))
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Elements>) -> Elements {
        Elements::of_ranges(sets.into_iter().flat_map(Elements::ranges))
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<i64>> {
        self.0.chunks(2).map(|bounds| bounds[0]..bounds.get(1).copied().unwrap_or(i64::MAX))
    }

    /// The elements of a finite set.
    pub fn iter(&self) -> impl Iterator<Item = Element> {
        self.ranges().flatten().map(Element)
    }

    /// The integers among them.
    pub fn integers(&self) -> Domain {
        let ranges = self.ranges().filter(|range| range.start < Element::FIRST_NAME);
        Domain::of_sorted(ranges.map(|Range { start, end }| {
            (
                if start == i64::MIN { Int::Inf } else { start.into() },
                if end >= Element::FIRST_NAME { Int::Sup } else { (end - 1).into() },
            )
        }))
    }

    pub fn are_integers(&self) -> bool {
        self.ranges().all(|range| range.end <= Element::FIRST_NAME)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_universe(&self) -> bool {
        self.0 == [i64::MIN]
    }

    /// The number of elements, unless the set is infinite.
    pub fn size(&self) -> Option<usize> {
        self.0
            .len()
            .is_multiple_of(2)
            .then(|| self.ranges().map(|range| range.end.abs_diff(range.start) as usize).sum())
    }

    /// Some element of a set that has one.
    pub fn sample(&self) -> Element {
        if self.size().is_none() { Element::UNNAMED } else { Element(self.0[0]) }
    }

    pub fn contains(&self, element: Element) -> bool {
        self.0.partition_point(|&bound| bound <= element.0) % 2 == 1
    }

    /// Whether it has some elements of a class, but not all.
    pub fn divides(&self, class: &Elements) -> bool {
        self.meets(class) && class.ranges().any(|range| !self.covers(range))
    }

    pub fn is_finite(&self) -> bool {
        self.0.len().is_multiple_of(2)
    }

    pub fn is_subset(&self, whole: &Elements) -> bool {
        self.ranges().all(|range| whole.covers(range))
    }

    pub fn intersection(&self, other: &Elements) -> Elements {
        let (few, many) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        let mut bounds = Vec::new();
        for range in few.ranges() {
            let inside = many.0.partition_point(|&bound| bound <= range.start);
            bounds.extend((inside % 2 == 1).then_some(range.start));
            bounds.extend(many.0[inside..].iter().take_while(|&&bound| bound < range.end));
            bounds.extend((bounds.len() % 2 == 1 && range.end != i64::MAX).then_some(range.end));
        }
        Elements(bounds)
    }

    /// The elements that are no small integers, of a finite set.
    pub fn names(&self) -> impl Iterator<Item = Element> {
        self.ranges().filter(|range| range.start >= Element::FIRST_NAME).flatten().map(Element)
    }

    fn meets(&self, other: &Elements) -> bool {
        self.ranges().any(|range| other.contains(Element(range.start)) || other.changes_within(range))
    }

    fn covers(&self, range: Range<i64>) -> bool {
        self.contains(Element(range.start)) && !self.changes_within(range)
    }

    fn changes_within(&self, range: Range<i64>) -> bool {
        self.0
            .get(self.0.partition_point(|&bound| bound <= range.start))
            .is_some_and(|&next| next < range.end)
    }

    /// The elements whose memberships in the two sets satisfy `keeps`, which must refuse "in neither".
    pub fn combine(&self, other: &Elements, keeps: impl Fn(bool, bool) -> bool) -> Elements {
        let mut bounds = [&self.0[..], &other.0].concat();
        // The stable sort merges the two runs.
        bounds.sort();
        let mut is_in = false;
        bounds.retain(|&bound| {
            let was_in = std::mem::replace(
                &mut is_in,
                keeps(self.contains(Element(bound)), other.contains(Element(bound))),
            );
            was_in != is_in
        });
        Elements(bounds)
    }
}
