//! The search: propagate, learn from a conflict or decide, and now and then start again.

use super::analysis::Analysis;
use super::bound::View;
use super::bound::{Bound, Side};
use super::branching::Branching;
use super::branching::UNGUIDED;
use super::propagation::Propagators;
use super::relaxation::Relaxation;
use super::relaxation::pool::Pool;
use super::sums::Edge;
use super::trail::{Change, Explained, Level, Reason, Trail};
use crate::limits::budget::{Budget, Budgeted};

/// So many visits of a bound or a literal take as long as one step of a budget.
const VISITS_PER_STEP: usize = 8;
/// The conflicts between two restarts are this times the terms of Luby's sequence.
const RESTART_CONFLICTS: usize = 50;
/// The conflicts before learnt clauses are first reduced, and what each further wait grows by.
const REDUCTION_CONFLICTS: usize = 2000;
const REDUCTION_GROWTH: usize = 300;
/// After so many changes in one propagation, and after each doubling of that, a cycle of edges is looked for.
const SUSPICIOUS_CHANGES: usize = 1 << 10;
/// One propagation may make so many changes, and some more for each variable.
const MOST_CHANGES: usize = 1 << 21;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Verdict {
    /// The trail has a value for every variable.
    Solved,
    /// No solution has the assumptions.
    Refuted,
    /// Bounds chase each other in small steps over a range so wide that their history would fill the memory.
    Runaway,
}

pub struct Learner {
    pub(super) state: Propagators,
    pub(super) branching: Branching,
    relaxation: Option<Box<Relaxation>>,
    /// The literals that say that a side has a value.
    equalities: Vec<(Side, i64, Bound)>,
    analysis: Analysis,
    variables: usize,
    is_refuted: bool,
    /// Each has the level of its place, as far as there are levels.
    assumptions: Vec<Bound>,
    /// Bounds to decide before all others, as far as they are possible, and how many of them are settled.
    wishes: (Vec<Bound>, usize),
    conflicts: usize,
    restarts: usize,
    next_restart: usize,
    reductions: usize,
    next_reduction: usize,
    /// They are recorded if this has a list.
    #[cfg(test)]
    pub explanations: Option<Vec<super::Explanation>>,
}

/// The sequence 1 1 2 1 1 2 4 … of Luby, Sinclair and Zuckerman, from its first term.
fn luby(mut term: usize) -> usize {
    while !(term + 1).is_power_of_two() {
        term -= (1 << term.ilog2()) - 1;
    }
    term.div_ceil(2)
}

impl Learner {
    pub(super) fn new() -> Learner {
        let mut learner = Learner {
            state: Propagators::new(),
            branching: Branching::new(),
            relaxation: None,
            equalities: Vec::new(),
            analysis: Analysis::default(),
            variables: 0,
            is_refuted: false,
            assumptions: Vec::new(),
            wishes: Default::default(),
            conflicts: 0,
            restarts: 0,
            next_restart: RESTART_CONFLICTS,
            reductions: 0,
            next_reduction: REDUCTION_CONFLICTS,
            #[cfg(test)]
            explanations: None,
        };
        learner.variable(0);
        learner
    }

    pub(super) fn variable(&mut self, span: i64) -> Side {
        self.variables += 1;
        self.branching.variable(span);
        self.state.variable(span)
    }

    pub(super) fn finish(
        &mut self,
        pool: Option<Pool>,
        objective: Option<Side>,
        equalities: Vec<(Side, i64, Bound)>,
    ) {
        self.relaxation =
            pool.and_then(|pool| Relaxation::new(pool, self.variables, objective)).map(Box::new);
        self.equalities = equalities;
        self.branching.starts.sort_unstable();
        self.branching.starts.dedup();
    }

    pub fn is_led_by_relaxation(&self) -> bool {
        self.relaxation.as_ref().is_some_and(|own| own.is_leading())
    }

    /// The lower bound that an integer has without decisions.
    pub fn least(&self, view: View) -> i64 {
        self.state.trail.root(view.side) + view.offset
    }

    pub(super) fn note(&mut self, result: Explained) {
        self.is_refuted |= result.is_err();
    }

    pub fn trail(&self) -> &Trail {
        &self.state.trail
    }

    /// Adds that one of the literals holds.
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = Bound>) {
        let mut open = smallvec::SmallVec::<[Bound; 8]>::new();
        for literal in literals {
            if self.state.trail.always_holds(literal) {
                return;
            } else if !self.state.trail.always_holds(!literal) {
                open.push(literal);
            }
        }
        open.sort_unstable();
        open.dedup_by_key(|literal| literal.side);
        self.undo_to(0);
        match open[..] {
            [] => self.is_refuted = true,
            [only] => {
                let result = self.state.trail.set(only, Reason::Decision);
                self.note(result)
            }
            _ => _ = self.state.clauses.add(&open, 0),
        }
    }

    /// Lets later decisions lean toward the solution in hand.
    pub fn follow_solution(&mut self) {
        self.branching.guide = (0..self.variables).map(|at| self.state.trail.least(Side::of(at))).collect();
    }

    /// Lets later decisions lean toward these values, and toward what they make of equalities and of guards.
    pub fn follow(&mut self, values: impl Iterator<Item = (View, i64)>) {
        let mut guide = vec![UNGUIDED; self.variables];
        let signed =
            |side: Side, value: i64| if side.is_negated() && value != UNGUIDED { -value } else { value };
        values.for_each(|(view, value)| guide[view.side.variable()] = signed(view.side, value - view.offset));
        let value = |side: Side| Some(signed(side, guide[side.variable()])).filter(|&own| own != UNGUIDED);
        let equal = self
            .equalities
            .iter()
            .filter_map(|&(side, own, truth)| Some(if value(side)? == own { truth } else { !truth }));
        let is_broken = |edge: &&Edge| {
            value(edge.head).zip(value(edge.tail)).is_some_and(|(head, tail)| head < tail + edge.weight)
        };
        for Bound { side, value } in
            Vec::from_iter(self.state.edges.iter().filter(is_broken).map(|edge| !edge.guard).chain(equal))
        {
            if guide[side.variable()] == UNGUIDED {
                guide[side.variable()] = signed(side, value);
            }
        }
        self.state.trail.visits += self.variables + self.state.edges.len();
        self.branching.guide = guide;
    }

    /// Lets the first decision on an integer be its least value.
    pub fn prefer_least(&mut self, view: View) {
        let least = self.state.trail.root(view.side);
        self.branching.set_phase(view.side.variable(), if view.side.is_negated() { -least } else { least });
    }

    /// Lets each later solution have as many of these bounds as it can, the first ones before the later.
    pub fn wish(&mut self, bounds: Vec<Bound>) {
        self.undo_to(self.assumptions.len() as Level);
        self.wishes = (bounds, 0);
    }

    /// After a refutation, the places of some of the assumptions that are refuted without the others.
    pub fn core(&self) -> Vec<usize> {
        let (trail, mut seen) = (&self.state.trail, rustc_hash::FxHashSet::default());
        let Some(failed) = self.assumptions.get(trail.level() as usize).filter(|_| !self.is_refuted) else {
            return Vec::new();
        };
        let (mut core, mut work) = (vec![trail.level() as usize], vec![!*failed]);
        while let Some(bound) = work.pop() {
            if !trail.always_holds(bound)
                && let at = trail.position(bound)
                && seen.insert(at)
            {
                match trail.changes[at as usize] {
                    Change { reason: Reason::Decision, level, .. } => core.push(level as usize - 1),
                    Change { reason, side, new, .. } => {
                        self.state.explain(side.at_least(new), reason, at, &mut work)
                    }
                }
            }
        }
        core.sort_unstable();
        core
    }

    fn choose(&mut self) -> Option<Bound> {
        let (trail, (wishes, settled)) = (&mut self.state.trail, &mut self.wishes);
        let passed =
            wishes[*settled..].iter().take_while(|&&own| trail.holds(own) || trail.holds(!own)).count();
        (*settled, trail.visits) = (*settled + passed, trail.visits + passed);
        if let Some(&wish) = wishes.get(*settled) {
            return Some(wish);
        }
        let Some(relaxation) = &mut self.relaxation else { return self.branching.choose(trail, |_| None) };
        relaxation.branch(trail).or_else(|| {
            let point = relaxation.point();
            self.branching.choose(trail, |variable| point.as_ref()?(variable))
        })
    }

    pub(super) fn undo_to(&mut self, level: Level) {
        let trail = &self.state.trail;
        if level < trail.level() {
            self.branching.release(&trail.changes[trail.length_at(level)..]);
            self.state.undo_to(level);
            self.wishes.1 = 0;
        }
    }

    /// Looks for a solution in which the assumptions hold. If the budget runs out, another call goes on from there.
    pub fn solve(&mut self, assumptions: &[Bound], budget: &mut Budget) -> Budgeted<Verdict> {
        if self.assumptions != assumptions {
            let shared = self.assumptions.iter().zip(assumptions).take_while(|pair| pair.0 == pair.1).count();
            self.undo_to(shared as Level);
            self.state.trail.visits += assumptions.len();
            self.assumptions = assumptions.to_vec();
        }
        while !self.is_refuted {
            match self.propagate(budget)? {
                Some(Ok(())) => {}
                Some(Err(_)) => {
                    self.learn();
                    continue;
                }
                None => return Ok(Verdict::Runaway),
            }
            if self.conflicts >= self.next_restart {
                self.restart();
                continue;
            } else if self.state.trail.level() == 0 {
                self.tidy();
            }
            let (known, trail) = (self.state.trail.changes.len(), &mut self.state.trail);
            match self
                .relaxation
                .as_mut()
                .map_or(Ok(Ok(())), |relaxation| relaxation.narrow(trail, budget))?
            {
                Err(_) => self.learn(),
                Ok(()) if trail.changes.len() > known => {}
                Ok(()) => match assumptions.get(trail.level() as usize).copied().or_else(|| self.choose()) {
                    Some(bound) if self.state.trail.holds(!bound) => break,
                    Some(bound) => self.state.trail.decide(bound),
                    None => return Ok(Verdict::Solved),
                },
            }
        }
        Ok(Verdict::Refuted)
    }

    /// `None` if it runs away.
    fn propagate(&mut self, budget: &mut Budget) -> Budgeted<Option<Explained>> {
        let trail = &self.state.trail;
        let start = trail.level().checked_sub(1).map_or(0, |level| trail.length_at(level));
        let mut next_look = trail.changes.len() + SUSPICIOUS_CHANGES;
        self.state.trail.visits += 8;
        loop {
            if self.state.trail.visits >= 64 * VISITS_PER_STEP {
                let steps = std::mem::take(&mut self.state.trail.visits) / VISITS_PER_STEP;
                self.relaxation.iter_mut().for_each(|relaxation| relaxation.earn(steps as f64));
                budget.spend(steps)?;
            }
            match self.state.step() {
                Ok(true) => {}
                result => return Ok(Some(result.map(drop))),
            }
            if let length = self.state.trail.changes.len()
                && length > next_look
            {
                next_look = length + (length - start).min(MOST_CHANGES / 4);
                if let Err(conflict) = self.state.refute_cycle() {
                    return Ok(Some(Err(conflict)));
                } else if length - start > MOST_CHANGES + 8 * self.variables {
                    return Ok(None);
                }
            }
        }
    }

    fn learn(&mut self) {
        #[cfg(test)]
        self.note_conflict();
        self.conflicts += 1;
        let is_at_root = self.state.trail.level() == 0;
        let level = (!is_at_root).then(|| self.analysis.learn(&mut self.state, &mut self.branching));
        let Some(level) = level.flatten() else {
            self.is_refuted = true;
            return;
        };
        self.undo_to(level);
        self.branching.age();
        let Analysis { clause, glue, .. } = &self.analysis;
        let reason = if clause.len() == 1 { Reason::Decision } else { self.state.clauses.add(clause, *glue) };
        let is_possible = self.state.trail.set(clause[0], reason).is_ok();
        debug_assert!(is_possible, "a learnt clause has an open literal");
    }

    fn restart(&mut self) {
        self.restarts += 1;
        let patience = if self.is_led_by_relaxation() { 4 } else { 1 };
        self.next_restart = self.conflicts + patience * RESTART_CONFLICTS * luby(self.restarts);
        self.branching.starts = Vec::new();
        self.undo_to(if self.conflicts >= self.next_reduction { 0 } else { self.assumptions.len() as Level });
    }

    fn tidy(&mut self) {
        self.state.forget_root();
        if self.conflicts >= self.next_reduction {
            self.reductions += 1;
            self.next_reduction = self.conflicts + REDUCTION_CONFLICTS + REDUCTION_GROWTH * self.reductions;
            self.state.clauses.reduce(&mut self.state.trail);
        }
    }
}
