//! The values of bounded sets: each way to size the regions of their diagram, and for each of those,
//! each way to deal the elements out.

use super::system::{Sizes, Sum};
use super::{Region, Regions};
use crate::algebra::expr::Var;
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{self, Limited, Stop};
use crate::sets::assertion::{Assertion, INFINITE};
use crate::sets::chances::Shares;
use crate::sets::partition::Partition;
use crate::values::Elements;
use dashu_base::BitTest;
use dashu_int::UBig;
use std::collections::BTreeSet;
use std::rc::Rc;

const PROJECTION_STEPS: usize = 1 << 23;

/// A part of the search space, a sizing that lies in it, and how many of the parts around that are left.
struct Frame {
    ranges: Vec<Sum>,
    sizing: Sizes,
    parts: usize,
}

/// The sizes that the regions of some sets' diagram can have together, each way once.
struct Sizings {
    encoding: Regions,
    regions: Vec<Region>,
    frames: Vec<Frame>,
}

impl Sizings {
    /// Starts at the sizing of the solution in hand, and returns that too.
    fn new(encoding: &Regions, vars: &[Var]) -> (Sizings, Sizes) {
        let unbounded = |(region, parts): (Region, Vec<usize>)| {
            (region, Sum { regions: parts.into(), min: 0, max: INFINITE })
        };
        let (regions, ranges) = encoding.coarser(vars).into_iter().map(unbounded).unzip();
        let mut sizings = Sizings { encoding: encoding.clone(), regions, frames: Vec::new() };
        let first = sizings.enter(ranges, &encoding.witness);
        (sizings, first)
    }

    fn enter(&mut self, ranges: Vec<Sum>, solution: &Sizes) -> Sizes {
        let sizing: Sizes = ranges.iter().map(|range| range.total(solution)).collect();
        self.frames.push(Frame { parts: 2 * ranges.len(), ranges, sizing: sizing.clone() });
        sizing
    }

    /// Any other sizing agrees with a frame's up to some region, and is smaller or larger there.
    fn next(&mut self, budget: &mut Budget) -> Budgeted<Option<Sizes>> {
        while let Some(frame) = self.frames.last_mut() {
            let Some(part) = frame.parts.checked_sub(1) else {
                self.frames.pop();
                continue;
            };
            frame.parts = part;
            let (at, size) = (part / 2, frame.sizing[part / 2]);
            let Sum { min, max, .. } = frame.ranges[at];
            let narrowed = if part % 2 == 0 {
                size.checked_sub(1).map(|max| (min, max))
            } else {
                size.checked_add(1).map(|min| (min, max))
            };
            let Some(narrowed) = narrowed.filter(|(min, max)| min <= max) else { continue };
            let mut ranges = frame.ranges.clone();
            ranges
                .iter_mut()
                .zip(&frame.sizing[..at])
                .for_each(|(range, &size)| (range.min, range.max) = (size, size));
            (ranges[at].min, ranges[at].max) = narrowed;
            if let Some(solution) = self.encoding.solve(ranges.clone(), budget)? {
                return Ok(Some(self.enter(ranges, &solution)));
            }
        }
        Ok(None)
    }

    /// For each class, its regions that have elements, with their sizes.
    fn by_class(&self, sizing: &Sizes) -> Vec<Vec<(Region, usize)>> {
        let mut classes = vec![Vec::new(); self.encoding.classes.len()];
        let inhabited = self.regions.iter().zip(sizing).filter(|entry| *entry.1 > 0);
        inhabited.for_each(|(&region, &size)| classes[region.class].push((region, size)));
        classes
    }
}

/// The ways to deal a class out to regions of these sizes: the multinomial coefficient.
fn deals(regions: &[(Region, usize)], budget: &mut Budget) -> Budgeted<UBig> {
    let mut sizes: Vec<usize> = regions.iter().map(|entry| entry.1).collect();
    sizes.sort_unstable();
    let (mut ways, mut dealt) = (UBig::ONE, sizes.pop().unwrap_or(0));
    for taken in sizes.into_iter().flat_map(|size| 1..=size) {
        dealt += 1;
        ways = ways * dealt / taken;
        budget.spend(1 + ways.bit_len() / 64)?;
    }
    Ok(ways)
}

/// The solutions for some bounded sets.
pub struct Deals {
    sizings: Sizings,
    pub sizings_taken: usize,
    upcoming: Option<Sizes>,
    /// For each class, the region of each element; just one region if they are all in it.
    hands: Vec<Vec<Region>>,
}

impl Regions {
    /// The number of solutions for bounded sets; `None` if their regions can have too many sizes.
    pub fn count(&self, vars: &[Var]) -> Limited<Option<UBig>> {
        self.budget().attempt(|budget| {
            let (mut sizings, first) = Sizings::new(self, vars);
            let (mut total, mut sizing) = (UBig::ZERO, Some(first));
            while let Some(sizes) = sizing {
                let classes = sizings.by_class(&sizes);
                total += classes
                    .iter()
                    .try_fold(UBig::ONE, |ways, regions| Budgeted::Ok(ways * deals(regions, budget)?))?;
                sizing = sizings.next(budget)?;
            }
            Ok(total)
        })
    }

    /// The same, and for each set and class how many of the solutions have any one element of the class in the set.
    pub fn chances(&self, vars: &[Var]) -> Limited<Option<(UBig, Vec<Shares>)>> {
        self.budget().attempt(|budget| {
            let (mut sizings, first) = Sizings::new(self, vars);
            let (mut total, mut sizing) = (UBig::ZERO, Some(first));
            let mut members = vec![vec![UBig::ZERO; self.classes.len()]; vars.len()];
            while let Some(sizes) = sizing {
                let classes = sizings.by_class(&sizes);
                let ways = classes
                    .iter()
                    .try_fold(UBig::ONE, |ways, regions| Budgeted::Ok(ways * deals(regions, budget)?))?;
                for (region, size) in classes.into_iter().flatten() {
                    let sets = members.iter_mut().enumerate().filter(|own| region.sets.has(own.0));
                    sets.for_each(|(_, own)| own[region.class] += &ways * size);
                }
                (total, sizing) = (total + ways, sizings.next(budget)?);
            }
            let share = |(class, count): (&Elements, UBig)| {
                (class.clone(), count / class.size().unwrap_or(INFINITE).max(1))
            };
            Ok((
                total,
                members.into_iter().map(|own| self.classes.iter().zip(own).map(share).collect()).collect(),
            ))
        })
    }

    /// Whether each solution of the formulas on some sets extends to one of the formulas on more. It tries
    /// each sizing, and says false if they are too many.
    pub fn is_projection(
        (part, few): (&[Assertion], &[Var]),
        (whole, all): (&[Assertion], &[Var]),
    ) -> Limited<bool> {
        let classes = Partition::classes_of(part.iter().chain(whole));
        let solved = |formulas: &[Assertion], vars: &[Var]| {
            let sorted: Vec<Var> = vars.iter().copied().collect::<BTreeSet<Var>>().into_iter().collect();
            let Some(mut regions) = Regions::over(classes.clone(), formulas, &sorted, false)? else {
                return Ok(None);
            };
            Limited::Ok((regions.post(formulas)? == Some(true)).then_some(regions))
        };
        let Some((part, whole)) = solved(part, few)?.zip(solved(whole, all)?) else { return Ok(false) };
        let mut finer = whole.coarser(few);
        let (mut sizings, first) = Sizings::new(&part, few);
        let parts: Vec<Rc<[usize]>> =
            sizings.regions.iter().map(|region| finer.remove(region).unwrap_or_default().into()).collect();
        let others = Sum {
            regions: finer.into_values().flatten().collect::<BTreeSet<_>>().into_iter().collect(),
            min: 0,
            max: 0,
        };
        let extends = Budget::new(PROJECTION_STEPS).attempt(|budget| {
            let mut sizing = Some(first);
            while let Some(sizes) = sizing {
                let fixed = parts.iter().zip(sizes).map(|(regions, size)| Sum {
                    regions: regions.clone(),
                    min: size,
                    max: size,
                });
                if whole.solve(fixed.chain([others.clone()]).collect(), budget)?.is_none() {
                    return Ok(false);
                }
                sizing = sizings.next(budget)?;
            }
            Ok(true)
        })?;
        Ok(extends == Some(true))
    }

    pub fn solutions(&self, vars: &[Var]) -> Deals {
        let (sizings, first) = Sizings::new(&Regions { patience: usize::MAX, ..self.clone() }, vars);
        Deals { sizings, sizings_taken: 0, upcoming: Some(first), hands: Vec::new() }
    }
}

fn is_last_order(hand: &[Region]) -> bool {
    hand.is_sorted_by(|left, right| left >= right)
}

/// Moves on to the next order of the same regions. After the last comes the first, and then it says false.
fn reorder(hand: &mut [Region]) -> bool {
    let rise = hand.windows(2).rposition(|pair| pair[0] < pair[1]);
    if let Some(at) = rise {
        let larger = at + hand[at + 1..].partition_point(|&region| region > hand[at]);
        hand.swap(at, larger);
    }
    hand[rise.map_or(0, |at| at + 1)..].reverse();
    rise.is_some()
}

impl Deals {
    pub fn advance(&mut self) -> Limited<bool> {
        if !self.hands.iter_mut().rev().any(|hand| reorder(hand)) {
            let Some(sizing) = self.upcoming.take() else { return Ok(false) };
            self.sizings_taken += 1;
            let hand = |regions: Vec<(Region, usize)>| {
                if let [(only, _)] = regions[..] {
                    return Ok(vec![only]);
                }
                let elements = regions.iter().map(|entry| entry.1).fold(0, usize::saturating_add);
                limits::reserve(elements.saturating_mul(4 * size_of::<Region>()), "the value of a set")?;
                Ok(regions.into_iter().flat_map(|(region, size)| std::iter::repeat_n(region, size)).collect())
            };
            self.hands = self.sizings.by_class(&sizing).into_iter().map(hand).collect::<Limited<_>>()?;
        }
        // Looking ahead spares the last solution a choice point.
        if self.hands.iter().all(|hand| is_last_order(hand)) {
            let next = self.sizings.encoding.budget().attempt(|budget| self.sizings.next(budget))?;
            let advice =
                || "the sizes of these sets are related in too intricate a way; the limit is fixed".into();
            self.upcoming = next.ok_or_else(|| Stop::Limit("set_range", advice()))?;
        }
        Ok(true)
    }

    pub fn is_exhausted(&self) -> bool {
        self.upcoming.is_none() && self.hands.iter().all(|hand| is_last_order(hand))
    }

    /// The current value of the set that was asked for at this position.
    pub fn value(&self, index: usize) -> Elements {
        let mut ranges = Vec::new();
        for (class, hand) in self.sizings.encoding.classes.iter().zip(&self.hands) {
            match hand[..] {
                [only] => ranges.extend(class.ranges().filter(|_| only.sets.has(index))),
                _ => ranges.extend(
                    class
                        .iter()
                        .zip(hand.iter().rev())
                        .filter(|entry| entry.1.sets.has(index))
                        .map(|(element, _)| element.0..element.0 + 1),
                ),
            }
        }
        Elements::of_ranges(ranges)
    }
}
