//! The classes of elements that no constant set tells apart.

use super::assertion::Assertion;
use crate::persistent::{SortedMap, Vector};
use crate::values::Elements;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Class(pub usize);

impl Class {
    /// The infinitely many elements that are in no constant set.
    pub const REST: Class = Class(0);
}

#[derive(Clone, Default)]
pub struct Partition {
    /// Runs of named elements, by their start: where each ends, and its class.
    runs: SortedMap<i64, (i64, Class)>,
    /// The sizes of the classes after the rest.
    sizes: Vector<u64>,
}

impl Partition {
    /// The classes that some formulas make, the rest first.
    pub fn classes_of<'a>(formulas: impl IntoIterator<Item = &'a Assertion>) -> Vec<Elements> {
        Partition::classes_by(formulas.into_iter().flat_map(Assertion::constants))
    }

    /// The classes that some finite sets make, the rest first.
    pub fn classes_by<'a>(constants: impl Iterator<Item = &'a Elements>) -> Vec<Elements> {
        let mut partition = Partition::default();
        let mut seen = rustc_hash::FxHashSet::default();
        constants
            .filter(|&constant| seen.insert(constant))
            .for_each(|constant| drop(partition.split(constant)));
        partition.classes()
    }

    pub fn classes(&self) -> Vec<Elements> {
        let mut ranges = vec![Vec::new(); self.sizes.len() + 1];
        self.runs.iter().for_each(|(&start, &(end, class))| ranges[class.0].push(start..end));
        let mut classes: Vec<Elements> = ranges.into_iter().map(Elements::of_ranges).collect();
        classes[Class::REST.0] = !&Elements::union(&classes);
        classes
    }

    fn cut_at(&mut self, bound: i64) {
        if let Some((&start, &(end, class))) = self.runs.range(..bound).next_back()
            && bound < end
        {
            self.runs.extend([(start, (bound, class)), (bound, (end, class))]);
        }
    }

    /// The parts of a finite set in each class. No run may straddle its bounds.
    fn parts(&self, set: &Elements) -> BTreeMap<Class, Vec<Range<i64>>> {
        let mut parts = BTreeMap::<Class, Vec<Range<i64>>>::new();
        for range in set.ranges() {
            let mut reached = range.start;
            for (&start, &(end, class)) in
                self.runs.range(range.clone()).chain([(&range.end, &(range.end, Class::REST))])
            {
                for (class, part) in [(Class::REST, reached..start), (class, start..end)]
                    .into_iter()
                    .filter(|entry| !entry.1.is_empty())
                {
                    parts.entry(class).or_default().push(part);
                }
                reached = end;
            }
        }
        parts
    }

    /// Makes a finite set a union of classes. Returns the class that each new class was part of.
    pub fn split(&mut self, set: &Elements) -> Vec<Class> {
        set.ranges().flat_map(|range| [range.start, range.end]).for_each(|bound| self.cut_at(bound));
        let mut parents = Vec::new();
        for (class, parts) in self.parts(set) {
            let size: u64 = parts.iter().map(|part| part.end.abs_diff(part.start)).sum();
            match class.0.checked_sub(1).map(|index| &mut self.sizes[index]) {
                Some(whole) if *whole == size => continue,
                Some(whole) => *whole -= size,
                None => {}
            }
            self.sizes.push_back(size);
            let new = Class(self.sizes.len());
            self.runs.extend(parts.into_iter().map(|part| (part.start, (part.end, new))));
            parents.push(class);
        }
        parents
    }

    /// The classes whose union a set is that was split by, each with one of its elements.
    pub fn classes_in(
        &self,
        set: &Elements,
    ) -> impl Iterator<Item = (Class, crate::values::Element)> + use<> {
        self.parts(set).into_iter().map(|(class, parts)| (class, crate::values::Element(parts[0].start)))
    }
}
