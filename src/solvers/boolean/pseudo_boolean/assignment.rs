//! Values for some variables of the rules, with all that each row then implies, and a way back.

use super::{Bit, PseudoBoolean, Weight};
use crate::algebra::expr::{Ones, Var};
use crate::limits::budget::{Budget, Budgeted};
use std::rc::Rc;

/// So many visits of a row or a bit take as long as one step of a budget.
const VISITS_PER_STEP: usize = 24;

#[derive(Clone, Copy)]
pub enum Reason {
    Chosen,
    Bit(Bit),
    Row(usize),
    Parity(usize),
}

/// How a row stands.
#[derive(Clone, Copy)]
pub struct Standing {
    /// The weight that it still lacks.
    pub need: Weight,
    /// The weight that it can still lose.
    pub slack: Weight,
    heaviest: Weight,
}

pub struct Assignment {
    pub rules: Rc<PseudoBoolean>,
    /// By bit.
    holds: Vec<bool>,
    pub trail: Vec<Bit>,
    /// How much of the trail the standings have taken in.
    counted: usize,
    /// For each variable with a value, its place on the trail and why it has it.
    causes: Vec<(usize, Reason)>,
    pub standings: Vec<Standing>,
    /// For each parity, its open variables and whether their sum must be odd.
    pub sums: Vec<(usize, bool)>,
    /// By bit.
    pub rows_with: Vec<Vec<(usize, Weight)>>,
    /// By variable.
    pub parities_with: Vec<Vec<usize>>,
    /// What was broken last, and the bit that it could not have.
    conflict: (Reason, Option<Bit>),
    pub visits: usize,
}

impl Assignment {
    /// `None` if the rules clash without any choice.
    pub fn new(rules: Rc<PseudoBoolean>) -> Option<Assignment> {
        let size = rules.size();
        let (mut rows_with, mut parities_with) = (vec![Vec::new(); 2 * size], vec![Vec::new(); size]);
        let mut standings = Vec::new();
        for (id, row) in rules.rows.iter().enumerate() {
            row.terms.iter().for_each(|&(bit, weight)| rows_with[bit.index()].push((id, weight)));
            let slack = row.terms.iter().map(|term| term.1).sum::<Weight>() - row.bound;
            standings.push(Standing {
                need: row.bound,
                slack,
                heaviest: row.terms.first().map_or(0, |term| term.1),
            });
        }
        for (id, parity) in rules.parities.iter().enumerate() {
            parity.vars.iter().for_each(|&var| parities_with[var].push(id));
        }
        let mut new = Assignment {
            holds: vec![false; 2 * size],
            trail: Vec::new(),
            counted: 0,
            causes: vec![(0, Reason::Chosen); size],
            sums: rules.parities.iter().map(|parity| (parity.vars.len(), parity.is_odd)).collect(),
            conflict: (Reason::Chosen, None),
            visits: 0,
            rules: rules.clone(),
            standings,
            rows_with,
            parities_with,
        };
        let is_consistent = (0..rules.rows.len()).all(|id| new.enforce_row(&rules, id))
            && (0..rules.parities.len()).all(|id| new.enforce_parity(&rules, id));
        (is_consistent && new.propagate()).then_some(new)
    }

    #[inline(always)]
    pub fn holds(&self, bit: Bit) -> bool {
        self.holds[bit.index()]
    }

    #[inline(always)]
    pub fn is_open(&self, var: usize) -> bool {
        self.holds[2 * var..2 * var + 2] == [false; 2]
    }

    /// The values, with 0 for what is open.
    pub fn values(&self) -> Vec<bool> {
        (0..self.rules.size()).map(|var| self.holds(Bit::new(var, true))).collect()
    }

    /// Those of the variables that the first ones stand for whose value is 1.
    pub fn ones(&self, vars: &[Var]) -> Ones {
        vars.iter()
            .enumerate()
            .filter(|entry| self.holds(Bit::new(entry.0, true)))
            .map(|entry| *entry.1)
            .collect()
    }

    /// Pays for the work since the last payment.
    pub fn charge(&mut self, budget: &mut Budget) -> Budgeted<()> {
        budget.spend(1 + std::mem::take(&mut self.visits) / VISITS_PER_STEP)
    }

    /// Sets a bit and all that follows. After a conflict, go back before anything else.
    pub fn choose(&mut self, bit: Bit) -> bool {
        self.set(bit, Reason::Chosen) && self.propagate()
    }

    #[inline(always)]
    fn set(&mut self, bit: Bit, reason: Reason) -> bool {
        if self.holds(!bit) {
            self.conflict = (reason, Some(bit));
            return false;
        }
        if !std::mem::replace(&mut self.holds[bit.index()], true) {
            self.causes[bit.var()] = (self.trail.len(), reason);
            self.trail.push(bit);
        }
        true
    }

    /// Takes a bit into the standings, or out of them.
    #[inline(always)]
    fn count(&mut self, bit: Bit, times: Weight) {
        let (gaining, losing) = (&self.rows_with[bit.index()], &self.rows_with[(!bit).index()]);
        gaining.iter().for_each(|&(id, weight)| self.standings[id].need -= times * weight);
        losing.iter().for_each(|&(id, weight)| self.standings[id].slack -= times * weight);
        for &id in &self.parities_with[bit.var()] {
            let (open, is_odd) = self.sums[id];
            self.sums[id] = (open.wrapping_add_signed(-times as isize), is_odd != bit.value());
        }
        self.visits += 4 + gaining.len() + losing.len();
    }

    fn propagate(&mut self) -> bool {
        let rules = self.rules.clone();
        while let Some(&bit) = self.trail.get(self.counted) {
            self.counted += 1;
            self.count(bit, 1);
            self.visits += rules.implied[bit.index()].len();
            let (losing, parities) =
                (self.rows_with[(!bit).index()].len(), self.parities_with[bit.var()].len());
            if !(rules.implied[bit.index()].iter().all(|&other| self.set(other, Reason::Bit(bit)))
                && (0..losing).all(|at| self.enforce_row(&rules, self.rows_with[(!bit).index()][at].0))
                && (0..parities).all(|at| self.enforce_parity(&rules, self.parities_with[bit.var()][at])))
            {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn enforce_row(&mut self, rules: &PseudoBoolean, id: usize) -> bool {
        let Standing { need, slack, heaviest } = self.standings[id];
        if slack < 0 {
            self.conflict = (Reason::Row(id), None);
        } else if slack < heaviest && need > 0 {
            for &(bit, _) in rules.rows[id].terms.iter().take_while(|term| term.1 > slack) {
                self.visits += 1;
                // One that is false but not yet counted breaks the row when its turn comes.
                if !self.holds(!bit) {
                    self.set(bit, Reason::Row(id));
                }
            }
        }
        slack >= 0
    }

    fn enforce_parity(&mut self, rules: &PseudoBoolean, id: usize) -> bool {
        let (open, is_odd) = self.sums[id];
        if open == 1 {
            let vars = &rules.parities[id].vars;
            let last = vars.iter().find(|&&var| self.is_open(var));
            last.into_iter().for_each(|&var| _ = self.set(Bit::new(var, is_odd), Reason::Parity(id)));
        } else if open == 0 && is_odd {
            self.conflict = (Reason::Parity(id), None);
            return false;
        }
        true
    }

    /// Goes back to when the trail had this length.
    pub fn undo(&mut self, length: usize) {
        while self.trail.len() > length {
            let Some(bit) = self.trail.pop() else { break };
            self.holds[bit.index()] = false;
            if self.trail.len() < self.counted {
                self.count(bit, -1);
            }
        }
        self.counted = self.counted.min(length);
    }

    /// The choices from `start` on the trail that lead to the last conflict, and the first place that they have.
    pub fn blame(&mut self, start: usize, chosen: &mut Vec<Bit>) -> usize {
        let mut is_blamed = vec![false; self.trail.len() - start];
        let mut mark = |is_blamed: &mut [bool], var: usize, before: usize| {
            let place = self.causes[var].0;
            self.visits += 2;
            if (start..before).contains(&place) {
                is_blamed[place - start] = true;
            }
        };
        let (mut reason, mut before, mut first) = (self.conflict.0, self.trail.len(), self.trail.len());
        self.conflict.1.into_iter().for_each(|bit| mark(&mut is_blamed, bit.var(), before));
        loop {
            match reason {
                Reason::Chosen => {}
                Reason::Bit(bit) => mark(&mut is_blamed, bit.var(), before),
                Reason::Row(id) => {
                    let lost = self.rules.rows[id].terms.iter().filter(|term| self.holds[(!term.0).index()]);
                    lost.for_each(|term| mark(&mut is_blamed, term.0.var(), before));
                }
                Reason::Parity(id) => {
                    self.rules.parities[id].vars.iter().for_each(|&var| mark(&mut is_blamed, var, before))
                }
            }
            let Some(at) = is_blamed[..before - start].iter().rposition(|&is| is) else { return first };
            before = start + at;
            reason = self.causes[self.trail[before].var()].1;
            if matches!(reason, Reason::Chosen) {
                chosen.push(self.trail[before]);
                first = before;
            }
        }
    }

    /// How much an open bit would do for the rules that are not yet met; the tighter, the more.
    pub fn merit(&mut self, bit: Bit) -> u64 {
        let (partners, rows) = (&self.rules.implied[(!bit).index()], &self.rows_with[bit.index()]);
        self.visits += 2 + partners.len() + rows.len();
        let of_row = |&(id, weight): &(usize, Weight)| match self.standings[id] {
            Standing { need: ..=0, .. } => 0,
            Standing { slack, .. } if slack <= weight => 16,
            Standing { slack, .. } if slack <= 2 * weight => 5,
            Standing { slack, .. } => 1 + u64::from(slack <= 4 * weight),
        };
        16 * partners.iter().filter(|&&other| !self.holds(other)).count() as u64
            + rows.iter().map(of_row).sum::<u64>()
    }
}
