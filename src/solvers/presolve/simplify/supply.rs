//! Counting one relation by its rows and by its columns.
//!
//! Some counts limit the Booleans in them, and others demand some. If the limits share no Boolean and the demands
//! share none, each Boolean carries one unit from its limit to its demand. A demand that no flow meets has no solution.

use super::Draft;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::Relation;
use crate::limits::{self, Limited};
use crate::model::Constraint;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The flow is given up after so many visits for each Boolean.
const VISITS_PER_BIT: usize = 64;

/// That the number of true Booleans is at most a number, at least that, or both.
struct Count {
    bits: Vec<Var>,
    number: usize,
    is_limit: bool,
    is_demand: bool,
}

/// A Boolean that is in a demand and in a limit, which are given by their places among the counts.
struct Carrier {
    demand: usize,
    limit: usize,
    is_used: bool,
}

struct Flow {
    edges: Vec<Carrier>,
    /// For each count its edges, and what it still lacks or has to spare.
    incident: Vec<Vec<usize>>,
    left: Vec<usize>,
    /// The edge by which the present search has reached each count.
    reached: FxHashMap<usize, usize>,
    visits: usize,
}

impl Flow {
    /// Brings a demand one more unit, along a shortest path to a limit that has one. False if there is none.
    fn augment(&mut self, demand: usize) -> bool {
        self.reached.clear();
        let mut queue = VecDeque::from([demand]);
        while let Some(count) = queue.pop_front() {
            for &at in &self.incident[count] {
                self.visits += 1;
                let edge = &self.edges[at];
                let (from, to) =
                    if edge.is_used { (edge.limit, edge.demand) } else { (edge.demand, edge.limit) };
                if from != count || to == demand || self.reached.contains_key(&to) {
                    continue;
                }
                self.reached.insert(to, at);
                if !edge.is_used && self.left[to] > 0 {
                    self.send(demand, to);
                    return true;
                }
                queue.push_back(to);
            }
        }
        false
    }

    fn send(&mut self, demand: usize, mut count: usize) {
        self.left[demand] -= 1;
        self.left[count] -= 1;
        while count != demand {
            let edge = &mut self.edges[self.reached[&count]];
            edge.is_used = !edge.is_used;
            count = if count == edge.limit { edge.demand } else { edge.limit };
        }
    }
}

/// Takes counts in their order as long as they share no Boolean, and gives each Boolean the place of its count.
fn disjoint(
    counts: &[Count],
    order: impl Iterator<Item = usize>,
    is_taken: &mut [bool],
) -> FxHashMap<Var, usize> {
    let mut owners = FxHashMap::default();
    for at in order {
        if !is_taken[at] && counts[at].bits.iter().all(|bit| !owners.contains_key(bit)) {
            owners.extend(counts[at].bits.iter().map(|&bit| (bit, at)));
            is_taken[at] = true;
        }
    }
    owners
}

/// The counts are sorted by the share of their Booleans that they allow or need, and the limits are tried in the given order. An equation can be on either side, so
/// it matters which side picks first.
fn is_short(counts: &[Count], limits: &[usize], limits_first: bool) -> Limited<bool> {
    let mut is_taken = vec![false; counts.len()];
    let early = limits_first.then(|| disjoint(counts, limits.iter().copied(), &mut is_taken));
    let demands = disjoint(counts, (0..counts.len()).rev().filter(|&at| counts[at].is_demand), &mut is_taken);
    let limits = early.unwrap_or_else(|| disjoint(counts, limits.iter().copied(), &mut is_taken));
    let (left, incident) =
        (counts.iter().map(|count| count.number).collect(), vec![Vec::new(); counts.len()]);
    let mut flow = Flow { edges: Vec::new(), incident, left, reached: FxHashMap::default(), visits: 0 };
    let chosen = Vec::from_iter((0..counts.len()).filter(|at| demands.get(&counts[*at].bits[0]) == Some(at)));
    for &demand in &chosen {
        for bit in &counts[demand].bits {
            match limits.get(bit) {
                Some(&limit) => {
                    [demand, limit].into_iter().for_each(|count| flow.incident[count].push(flow.edges.len()));
                    flow.edges.push(Carrier { demand, limit, is_used: false });
                }
                None => flow.left[demand] = flow.left[demand].saturating_sub(1),
            }
        }
    }
    for demand in chosen {
        limits::poll_solver(super::WHAT)?;
        while flow.left[demand] > 0 && flow.visits <= VISITS_PER_BIT * flow.edges.len() {
            if !flow.augment(demand) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

impl Draft {
    fn as_count(&self, constraint: &Constraint) -> Option<Count> {
        let row = constraint.plain_row().filter(|row| row.relation != Relation::Unequal)?;
        let (first, is_equation) = (&row.sum.terms.first()?.0, row.relation == Relation::Equal);
        let sign = first.small().filter(|sign| sign.abs() == 1)?;
        let number = usize::try_from(row.sum.constant.small()?.checked_mul(-sign)?).ok()?;
        let bit = |(factor, var): &(_, Var)| (factor == first && self.model.is_boolean(*var)).then_some(*var);
        let bits = row.sum.terms.iter().map(bit).collect::<Option<_>>()?;
        Some(Count { bits, number, is_limit: is_equation || sign == 1, is_demand: is_equation || sign == -1 })
    }

    /// Whether the counts demand more Booleans than their limits allow.
    pub(super) fn lacks_supply(&self) -> Limited<bool> {
        let mut counts = Vec::from_iter(self.model.constraints.iter().filter_map(|own| self.as_count(own)));
        let share = |count: &Count| count.number as f64 / count.bits.len() as f64;
        counts.sort_by(|left, right| share(left).total_cmp(&share(right)));
        let mut limits = Vec::from_iter((0..counts.len()).filter(|&at| counts[at].is_limit));
        if is_short(&counts, &limits, true)? || is_short(&counts, &limits, false)? {
            return Ok(true);
        }
        // A choice of one among a few may lose to a tighter limit that does not matter.
        limits.sort_by_key(|&at| counts[at].number);
        is_short(&counts, &limits, true)
    }
}
