//! From a conflict to a clause: premises replace the latest bound until one of its level is left.

use super::bound::Bound;
use super::branching::Branching;
use super::propagation::Propagators;
use super::trail::{Level, Position, Reason};
use std::collections::BinaryHeap;

/// Showing a literal to be needless goes no deeper than this, and reads no longer reasons.
const DEEPEST: usize = 16;
const LONGEST_REASON: usize = 32;

/// What is known of one change of the trail.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// The clause denies this much of it.
    Needed(i64),
    /// This much of it follows from what the clause denies.
    Implied(i64),
    Independent,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// The clause that was learnt. The first literal is the one to set, and the second the latest of the others.
    pub clause: Vec<Bound>,
    pub glue: u32,
    marks: Vec<Mark>,
    marked: Vec<Position>,
    pending: BinaryHeap<Position>,
    premises: Vec<Bound>,
    /// For each level, the number of the last conflict whose clause had it.
    stamps: Vec<usize>,
    conflicts: usize,
}

impl Analysis {
    /// Learns from the trail's conflict. Returns the level to go back to; `None` if no decision is to blame.
    pub fn learn(&mut self, state: &mut Propagators, branching: &mut Branching) -> Option<Level> {
        self.marked.drain(..).for_each(|position| self.marks[position as usize] = Mark::None);
        self.marks.resize(self.marks.len().max(state.trail.changes.len()), Mark::None);
        self.stamps.resize(self.stamps.len().max(state.trail.level() as usize + 1), 0);
        let (failed, reason) = state.trail.conflict;
        let opposite = (-failed.side).at_least(state.trail.least(-failed.side));
        // An edge or a sum has weaker premises for a weaker bound; other reasons do not.
        let is_flexible = matches!(reason, Reason::Edge(_) | Reason::Sum(_));
        let failed = if is_flexible { !opposite } else { failed };
        self.premises.push(!failed);
        self.resolve(failed, reason, state.trail.changes.len() as Position, state, branching);
        let first = loop {
            let position = self.pending.pop()?;
            let change = state.trail.changes[position as usize];
            let level = |&position: &Position| state.trail.changes[position as usize].level;
            if self.pending.peek().map(level) != Some(change.level) {
                break position;
            }
            let bound = self.needed(position, state);
            self.marks[position as usize] = Mark::None;
            self.resolve(bound, change.reason, position, state, branching);
        };
        Some(self.finish(first, state))
    }

    fn needed(&self, position: Position, state: &Propagators) -> Bound {
        let Mark::Needed(value) = self.marks[position as usize] else { unreachable!("it is pending") };
        state.trail.changes[position as usize].side.at_least(value)
    }

    /// Puts the premises of a bound in its place.
    fn resolve(
        &mut self,
        bound: Bound,
        reason: Reason,
        position: Position,
        state: &mut Propagators,
        branching: &mut Branching,
    ) {
        if let Reason::Clause(id) = reason {
            state.clauses.note_use(id);
        }
        state.explain(bound, reason, position, &mut self.premises);
        state.trail.visits += 8 + state.cost_of(reason) + 4 * self.premises.len();
        for premise in self.premises.drain(..).filter(|&premise| !state.trail.always_holds(premise)) {
            let at = state.trail.position(premise);
            debug_assert!(at < position, "a premise comes before its conclusion");
            match &mut self.marks[at as usize] {
                Mark::Needed(value) => *value = premise.value.max(*value),
                mark => {
                    *mark = Mark::Needed(premise.value);
                    self.marked.push(at);
                    self.pending.push(at);
                    branching.bump(premise);
                }
            }
        }
    }

    fn finish(&mut self, first: Position, state: &mut Propagators) -> Level {
        self.conflicts += 1;
        let mut others = std::mem::take(&mut self.pending).into_vec();
        let change = |state: &Propagators, at: Position| state.trail.changes[at as usize];
        others.iter().for_each(|&at| self.stamps[change(state, at).level as usize] = self.conflicts);
        // Of two bounds on one side, the later implies the earlier.
        others.sort_unstable_by_key(|&at| (change(state, at).side, std::cmp::Reverse(at)));
        others.dedup_by_key(|at| change(state, *at).side);
        others.retain(|&at| change(state, at).side != change(state, first).side);
        let weaker = self.marked.iter().filter(|at| matches!(self.marks[**at as usize], Mark::Needed(_)));
        let weaker: Vec<Position> = weaker.copied().collect();
        let bounds: Vec<Bound> = others.iter().map(|&at| self.needed(at, state)).collect();
        self.clause.clear();
        self.clause.push(!self.needed(first, state));
        // Only what the clause has may stand in for a literal, or two could each be dropped for the other.
        weaker.into_iter().for_each(|at| self.marks[at as usize] = Mark::None);
        others.iter().zip(bounds).for_each(|(&at, own)| self.marks[at as usize] = Mark::Needed(own.value));
        others.retain(|&at| !self.follows(self.needed(at, state), at, state, 0));
        others.sort_unstable_by_key(|&at| std::cmp::Reverse(at));
        for &at in &others {
            self.clause.push(!self.needed(at, state));
        }
        let changes_level = |pair: &&[Position]| change(state, pair[0]).level != change(state, pair[1]).level;
        self.glue =
            1 + u32::from(!others.is_empty()) + others.windows(2).filter(changes_level).count() as u32;
        let level = others.first().map_or(0, |&at| change(state, at).level);
        others.clear();
        self.pending = others.into();
        level
    }

    /// Whether the premises of a bound all follow from earlier bounds that the clause denies.
    fn follows(&mut self, bound: Bound, position: Position, state: &mut Propagators, depth: usize) -> bool {
        let reason = state.trail.changes[position as usize].reason;
        if matches!(reason, Reason::Decision) || depth > DEEPEST || state.cost_of(reason) > LONGEST_REASON {
            return false;
        }
        let start = self.premises.len();
        state.explain(bound, reason, position, &mut self.premises);
        state.trail.visits += 4 + state.cost_of(reason);
        let follows = (start..self.premises.len()).all(|at| self.is_implied(self.premises[at], state, depth));
        self.premises.truncate(start);
        follows
    }

    fn is_implied(&mut self, premise: Bound, state: &mut Propagators, depth: usize) -> bool {
        if state.trail.always_holds(premise) {
            return true;
        }
        let at = state.trail.position(premise);
        match self.marks[at as usize] {
            Mark::Needed(value) | Mark::Implied(value) => value >= premise.value,
            Mark::Independent => false,
            Mark::None => {
                let level = state.trail.changes[at as usize].level as usize;
                let follows =
                    self.stamps[level] == self.conflicts && self.follows(premise, at, state, depth + 1);
                self.marks[at as usize] =
                    if follows { Mark::Implied(premise.value) } else { Mark::Independent };
                self.marked.push(at);
                follows
            }
        }
    }
}
