//! Branch and bound: a search in depth that leaves each branch whose lower bound reaches the best cost.

use super::lower_bound::Estimator;
use super::{Scores, Strategy, Wish};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, Limits};
use crate::solvers::boolean::pseudo_boolean::assignment::Assignment;
use crate::solvers::boolean::pseudo_boolean::{Bit, PseudoBoolean, Weight};
use std::rc::Rc;

pub struct BranchAndBound {
    limits: Limits,
    wishes: Rc<[Wish]>,
    /// `None` if there is plainly no solution.
    search: Option<Dive>,
}

struct Dive {
    state: Assignment,
    root: usize,
    estimator: Estimator,
    /// For each bit, what its weight adds to its merit.
    appeal: Vec<u64>,
    /// The choices whose other value is untried, each with the length of the trail before it.
    path: Vec<(Bit, usize)>,
    is_consistent: bool,
}

impl BranchAndBound {
    pub fn new(rules: Rc<PseudoBoolean>, wishes: Rc<[Wish]>, limits: Limits) -> BranchAndBound {
        let mut appeal = vec![0; 2 * rules.size()];
        let mean = (wishes.iter().map(|wish| wish.1).sum::<Weight>() / wishes.len().max(1) as Weight).max(1);
        wishes.iter().for_each(|&(bit, weight)| appeal[bit.index()] = 1 + (16 * weight / mean) as u64);
        let search = Assignment::new(rules).map(|mut state| Dive {
            root: state.trail.len(),
            estimator: Estimator::new(&mut state, &wishes),
            path: Vec::new(),
            is_consistent: true,
            state,
            appeal,
        });
        BranchAndBound { wishes, search, limits }
    }
}

impl Strategy for BranchAndBound {
    fn improve(&mut self, scores: &mut Scores, budget: &mut Budget) -> Budgeted<()> {
        let Some(search) = &mut self.search else { return Ok(()) };
        while scores.lower_bound < scores.upper_bound {
            search.state.charge(budget)?;
            let is_open =
                search.is_consistent && search.estimator.narrow(&mut search.state, scores.upper_bound);
            let choice = if is_open { search.choice() } else { None };
            if is_open && choice.is_none() {
                scores.offer(search.state.values());
            }
            search.is_consistent = if let Some(bit) = choice {
                search.path.push((bit, search.state.trail.len()));
                search.state.choose(bit)
            } else {
                let Some((bit, length)) = search.path.pop() else { break };
                search.state.undo(length);
                search.state.choose(!bit)
            };
        }
        Ok(())
    }

    fn tie(&mut self, bits: &[Bit], cost: Weight) -> Limited<Option<Vec<bool>>> {
        let Some(search) = &mut self.search else { return Ok(None) };
        search.state.undo(search.root);
        search.path.clear();
        search.is_consistent = bits.iter().all(|&bit| search.state.choose(bit));
        let mut scores =
            Scores { wishes: self.wishes.clone(), lower_bound: cost, upper_bound: cost + 1, best: None };
        self.limits.unlimited(super::SEARCH, |budget| self.improve(&mut scores, budget))?;
        Ok(scores.best)
    }
}

impl Dive {
    /// The bit that does most, of the variable that matters most. A variable that only costs is settled on the way.
    fn choice(&mut self) -> Option<Bit> {
        let (mut best, state) = (None, &mut self.state);
        for var in 0..state.rules.size() {
            if !state.is_open(var) {
                continue;
            }
            let bits = [false, true].map(|value| Bit::new(var, value));
            let [zero, one] = bits.map(|bit| state.merit(bit) + self.appeal[bit.index()]);
            if zero.min(one) == 0 && state.parities_with[var].is_empty() {
                // No rule can lose by it, so nothing follows.
                state.choose(bits[usize::from(one > 0)]);
            } else {
                best = best.max(Some(((zero + 1) * (one + 1), bits[usize::from(one > zero)])));
            }
        }
        best.map(|best| best.1)
    }
}
