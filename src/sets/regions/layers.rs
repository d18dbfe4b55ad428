//! Counting set by set. After some sets have been dealt, elements whose futures are the same are alike, so a state
//! only says how many there are of each kind, and what the sums that are not yet complete have reached.

use super::Regions;
use super::system::Sum;
use crate::limits::budget::{Budget, Budgeted};
use crate::sets::assertion::INFINITE;
use dashu_base::BitTest;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

/// What may yet become of an element: the sets still to come that it can be in, each with the sums that it then joins.
type Future = Vec<(u64, Vec<usize>)>;

/// A kind of element in the next layer, and the sums that an element joins on its way there.
type Edge = (usize, Vec<usize>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    totals: Vec<usize>,
    /// The elements of each kind in the next layer, and then of each kind not yet dealt.
    dealt: Vec<usize>,
    waiting: Vec<usize>,
}

#[derive(Default)]
struct Layer(Vec<Future>);

impl Layer {
    /// Takes out the sums that an element joins whatever happens, and finds its kind.
    fn edge(&mut self, mut future: Future) -> Option<Edge> {
        let mut certain = future.first()?.1.clone();
        certain.retain(|sum| future.iter().all(|case| case.1.contains(sum)));
        future.iter_mut().for_each(|case| case.1.retain(|sum| !certain.contains(sum)));
        future.sort_unstable();
        let kind = self.0.iter().position(|known| *known == future).unwrap_or(self.0.len());
        self.0.extend((kind == self.0.len()).then_some(future));
        Some((kind, certain))
    }

    /// Checks the sums that no element can join any more, and forgets their totals.
    fn close(
        &self,
        sums: &[Sum],
        open: &mut Vec<usize>,
        states: FxHashMap<State, UBig>,
    ) -> FxHashMap<State, UBig> {
        let is_complete = |sum: &mut usize| !self.0.iter().flatten().any(|case| case.1.contains(sum));
        let (complete, mut merged) =
            (open.extract_if(.., is_complete).collect::<Vec<_>>(), FxHashMap::default());
        for (mut state, ways) in states {
            if complete.iter().all(|&sum| std::mem::take(&mut state.totals[sum]) >= sums[sum].min) {
                state.waiting = std::mem::take(&mut state.dealt);
                state.waiting.resize(self.0.len(), 0);
                *merged.entry(state).or_default() += ways;
            }
        }
        merged
    }
}

impl State {
    /// Sends some elements along an edge. Says whether the sums allow it.
    fn send(&mut self, count: usize, edge: &Option<Edge>, sums: &[Sum]) -> bool {
        let Some((kind, joined)) = edge.as_ref().filter(|_| count > 0) else { return count == 0 };
        self.dealt.resize(self.dealt.len().max(kind + 1), 0);
        self.dealt[*kind] += if count == INFINITE { 0 } else { count };
        joined.iter().all(|&sum| {
            let (total, Sum { min, max, .. }) = (self.totals[sum].saturating_add(count), &sums[sum]);
            self.totals[sum] = if *max == INFINITE { total.min(*min) } else { total };
            total <= *max
        })
    }
}

impl Regions {
    /// Whether the sizes are all that is asked, and the elements without number have no choice.
    pub(super) fn has_layers(&self) -> bool {
        let has_choice = |class| self.regions.iter().filter(|region| region.class == class).count() > 1;
        self.shapes.is_empty()
            && (0..self.classes.len()).all(|class| self.classes[class].size().is_some() || !has_choice(class))
    }

    /// The number of values of all the sets.
    pub(super) fn count_by_layers(&self, budget: &mut Budget) -> Budgeted<UBig> {
        let (sums, mut layer) = (&self.required[..], Layer::default());
        let mut joined = vec![Vec::new(); self.regions.len()];
        sums.iter()
            .enumerate()
            .for_each(|(at, sum)| sum.regions.iter().for_each(|&region| joined[region].push(at)));
        let mut first = State { totals: vec![0; sums.len()], dealt: Vec::new(), waiting: Vec::new() };
        for (class, elements) in self.classes.iter().enumerate() {
            let own = self.regions.iter().zip(&joined).filter(|entry| entry.0.class == class);
            let edge = layer.edge(own.map(|(region, sums)| (region.sets.0, sums.clone())).collect());
            if !first.send(elements.size().unwrap_or(INFINITE), &edge, sums) {
                return Ok(UBig::ZERO);
            }
        }
        let mut open = (0..sums.len()).collect();
        let mut states = layer.close(sums, &mut open, [(first, UBig::ONE)].into_iter().collect());
        for _ in self.vars.iter() {
            for future in std::mem::take(&mut layer.0).into_iter().rev() {
                budget.spend(future.len() * (1 + layer.0.len()))?;
                let edges = [0, 1].map(|bit| {
                    let cases = future.iter().filter(|case| case.0 & 1 == bit);
                    layer.edge(cases.map(|case| (case.0 >> 1, case.1.clone())).collect())
                });
                states = deal(states, &edges, sums, budget)?;
            }
            states = layer.close(sums, &mut open, states);
        }
        Ok(states.into_values().sum())
    }
}

/// Splits the last waiting kind of each state in every way, into those outside the next set and those in it.
fn deal(
    states: FxHashMap<State, UBig>,
    edges: &[Option<Edge>; 2],
    sums: &[Sum],
    budget: &mut Budget,
) -> Budgeted<FxHashMap<State, UBig>> {
    let mut next = FxHashMap::default();
    for (mut state, mut ways) in states {
        let count = state.waiting.pop().unwrap_or(0);
        let (least, most) =
            (if edges[0].is_none() { count } else { 0 }, if edges[1].is_none() { 0 } else { count });
        for inside in least..=most {
            budget.spend(4 + ways.bit_len() / 64 + state.totals.len() / 4)?;
            let mut own = state.clone();
            if !own.send(inside, &edges[1], sums) {
                break;
            } else if own.send(count - inside, &edges[0], sums) {
                *next.entry(own).or_default() += &ways;
            }
            ways = ways * (count - inside) / (inside + 1);
        }
    }
    Ok(next)
}
