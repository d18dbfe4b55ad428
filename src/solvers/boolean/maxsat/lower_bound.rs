//! What the open wishes must cost at least. Each wish has its weight to give, to groups of which only one can
//! hold (as in colouring bounds for cliques), and to sets that propagation refutes.

use super::Wish;
use crate::solvers::boolean::pseudo_boolean::assignment::Assignment;
use crate::solvers::boolean::pseudo_boolean::{Bit, Weight};

/// For more wishes, the table of exclusions is not made.
const MOST_WISHES: usize = 1 << 12;

pub struct Estimator {
    wishes: Vec<Wish>,
    /// For each variable, its place among the wishes.
    places: Vec<usize>,
    /// For each wish, the set of those that cannot hold with it.
    excluded: Vec<Vec<u64>>,
    /// The weight that each open wish has not yet given.
    left: Vec<Weight>,
    core: Vec<Bit>,
}

fn first_of(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|at| 64 * at + set[at].trailing_zeros() as usize)
}

impl Estimator {
    pub fn new(state: &mut Assignment, wishes: &[Wish]) -> Estimator {
        let mut wishes = wishes.to_vec();
        wishes.sort_by_key(|wish| (std::cmp::Reverse(wish.1), state.rules.implied[wish.0.index()].len()));
        let mut places = vec![usize::MAX; state.rules.size()];
        wishes.iter().enumerate().for_each(|(at, wish)| places[wish.0.var()] = at);
        let (root, mut excluded) = (state.trail.len(), Vec::new());
        for &(bit, _) in wishes.iter().filter(|_| wishes.len() <= MOST_WISHES) {
            let mut set = vec![0; wishes.len().div_ceil(64)];
            if state.choose(bit) {
                let denied = state.trail[root..].iter().map(|&set| (places[set.var()], !set));
                for (at, _) in denied.filter(|&(at, bit)| wishes.get(at).is_some_and(|wish| wish.0 == bit)) {
                    set[at / 64] |= 1 << (at % 64);
                }
            }
            state.undo(root);
            excluded.push(set);
        }
        if excluded.iter().flatten().all(|&word| word == 0) {
            excluded.clear();
        }
        Estimator { left: vec![0; wishes.len()], wishes, places, excluded, core: Vec::new() }
    }

    /// Says whether a cost under the upper bound may still be reached, and grants the wishes that it needs.
    pub fn narrow(&mut self, state: &mut Assignment, upper_bound: Weight) -> bool {
        let mut room = upper_bound;
        for (&(bit, weight), left) in self.wishes.iter().zip(&mut self.left) {
            room -= if state.holds(!bit) { weight } else { 0 };
            *left = if state.is_open(bit.var()) { weight } else { 0 };
        }
        state.visits += 3 * self.wishes.len();
        if self.left.iter().sum::<Weight>() < room {
            return true;
        }
        room -= self.exclusions(state);
        room -= self.refutations(state, room);
        room > 0
            && self.wishes.iter().zip(&self.left).all(|(wish, &left)| left < room || state.choose(wish.0))
    }

    fn give(&mut self, places: impl Iterator<Item = usize> + Clone) -> Weight {
        let least = places.clone().map(|at| self.left[at]).min().unwrap_or(0);
        places.for_each(|at| self.left[at] -= least);
        least
    }

    fn exclusions(&mut self, state: &mut Assignment) -> Weight {
        let mut unspent = vec![0u64; self.excluded.len().div_ceil(64)];
        (0..self.excluded.len())
            .filter(|&at| self.left[at] > 0)
            .for_each(|at| unspent[at / 64] |= 1 << (at % 64));
        let (mut bound, mut candidates, mut group) = (0, unspent.clone(), Vec::new());
        while let Some(first) = first_of(&unspent) {
            candidates.copy_from_slice(&unspent);
            group.clear();
            while let Some(at) = first_of(&candidates) {
                group.push(at);
                candidates.iter_mut().zip(&self.excluded[at]).for_each(|(own, other)| *own &= other);
            }
            state.visits += group.len() * (4 + unspent.len());
            if group.len() > 1 {
                bound += (group.len() - 1) as Weight * self.give(group.iter().copied());
            }
            let spent = group.iter().filter(|&&at| self.left[at] == 0 || group == [first]);
            spent.for_each(|at| unspent[at / 64] &= !(1 << (at % 64)));
        }
        bound
    }

    /// Grants the wishes in turn. Each conflict names some of which one must fail.
    fn refutations(&mut self, state: &mut Assignment, room: Weight) -> Weight {
        let (start, mut bound, mut at) = (state.trail.len(), 0, 0);
        while bound < room && at < self.wishes.len() {
            let (bit, before) = (self.wishes[at].0, state.trail.len());
            if self.left[at] == 0 || state.choose(bit) {
                at += 1;
                continue;
            }
            let mut core = std::mem::take(&mut self.core);
            core.clear();
            let first = state.blame(start, &mut core).min(before);
            core.extend((!core.contains(&bit)).then_some(bit));
            let places: Vec<usize> = core.iter().map(|bit| self.places[bit.var()]).collect();
            bound += self.give(places.iter().copied());
            at = places.into_iter().min().unwrap_or(at);
            state.undo(first);
            self.core = core;
        }
        state.undo(start);
        bound
    }
}
