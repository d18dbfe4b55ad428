//! The present bounds, and how each came about.

use super::bound::{Bound, Side, View};
use super::clauses::ClauseId;
use super::sums::{EdgeId, SumId};

/// A place on the trail.
pub(super) type Position = u32;
/// Where the bounds stand that hold without any decision.
pub(super) const ROOT: Position = Position::MAX;

/// The number of decisions that a bound depends on.
pub(super) type Level = u32;

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Decision,
    Bound(Bound),
    Clause(ClauseId),
    /// The edge pushed its head.
    Edge(EdgeId),
    /// The edge cannot hold, so its guard does not.
    BrokenEdge(EdgeId),
    /// The sum left no more room for one term.
    Sum(SumId),
    BrokenSum(SumId),
    /// A range of the premises that propagators have given.
    Given(u32, u32),
}

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub side: Side,
    /// The change of this side before this one.
    pub previous: Position,
    pub old: i64,
    pub new: i64,
    pub level: Level,
    pub reason: Reason,
}

/// A bound could not be set. The trail keeps which, and why it should have been.
pub struct Conflict;

pub type Explained<T = ()> = Result<T, Conflict>;

pub struct Trail {
    /// By side: its lower bound now, its lower bound without decisions, and its last change.
    least: Vec<i64>,
    root: Vec<i64>,
    last: Vec<Position>,
    pub(super) changes: Vec<Change>,
    pub(super) premises: Vec<Bound>,
    /// For each decision, the lengths of `changes` and `premises` before it.
    marks: Vec<(usize, usize)>,
    pub(super) conflict: (Bound, Reason),
    /// The bounds and literals that were looked at since the budget was last charged.
    pub visits: usize,
}

impl Trail {
    pub(super) fn new() -> Trail {
        let (least, root, last, changes, premises, marks) = Default::default();
        let conflict = (Bound::FALSE, Reason::Decision);
        Trail { least, root, last, changes, premises, marks, conflict, visits: 0 }
    }

    /// A new variable from 0 to `span`.
    pub(super) fn variable(&mut self, span: i64) -> Side {
        self.least.extend([0, -span]);
        self.root.extend([0, -span]);
        self.last.extend([ROOT; 2]);
        Side::of(self.least.len() / 2 - 1)
    }

    #[inline(always)]
    pub(super) fn least(&self, side: Side) -> i64 {
        self.least[side.index()]
    }

    #[inline(always)]
    pub(super) fn root(&self, side: Side) -> i64 {
        self.root[side.index()]
    }

    #[inline(always)]
    pub(super) fn is_fixed(&self, side: Side) -> bool {
        self.least(side) == -self.least(-side)
    }

    #[inline(always)]
    pub fn min(&self, view: View) -> i64 {
        self.least(view.side) + view.offset
    }

    #[inline(always)]
    pub fn max(&self, view: View) -> i64 {
        -self.min(-view)
    }

    #[inline(always)]
    pub fn value(&self, view: View) -> Option<i64> {
        self.is_fixed(view.side).then(|| self.min(view))
    }

    /// The present lower bound, as a premise.
    #[inline(always)]
    pub fn lower(&self, view: View) -> Bound {
        view.side.at_least(self.least(view.side))
    }

    #[inline(always)]
    pub fn upper(&self, view: View) -> Bound {
        self.lower(-view)
    }

    #[inline(always)]
    pub fn holds(&self, bound: Bound) -> bool {
        self.least(bound.side) >= bound.value
    }

    #[inline(always)]
    pub(super) fn always_holds(&self, bound: Bound) -> bool {
        self.root(bound.side) >= bound.value
    }

    #[inline(always)]
    pub(super) fn level(&self) -> Level {
        self.marks.len() as Level
    }

    /// The lower bound just before a position.
    #[inline]
    pub(super) fn least_before(&self, side: Side, position: Position) -> i64 {
        let (mut at, mut least) = (self.last[side.index()], self.least(side));
        while at != ROOT && at >= position {
            let change = &self.changes[at as usize];
            (at, least) = (change.previous, change.old);
        }
        least
    }

    /// Where a bound came to hold. It must hold, and not always.
    #[inline]
    pub(super) fn position(&self, bound: Bound) -> Position {
        let mut at = self.last[bound.side.index()];
        while self.changes[at as usize].old >= bound.value {
            at = self.changes[at as usize].previous;
        }
        at
    }

    /// The change that made a bound hold, if the trail still has it.
    pub(super) fn cause(&self, bound: Bound) -> Option<&Change> {
        let at = |position: Position| self.changes.get(position as usize);
        std::iter::successors(at(self.last[bound.side.index()]), |change| at(change.previous))
            .find(|change| change.old < bound.value)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, bound: Bound, reason: Reason) -> Explained {
        let (side, old, level) = (bound.side, self.least(bound.side), self.level());
        if old >= bound.value {
            return Ok(());
        } else if self.holds(!bound) {
            self.conflict = (bound, reason);
            return Err(Conflict);
        }
        let previous = std::mem::replace(&mut self.last[side.index()], self.changes.len() as Position);
        self.changes.push(Change { side, previous, old, new: bound.value, level, reason });
        self.least[side.index()] = bound.value;
        if level == 0 {
            self.root[side.index()] = bound.value;
        }
        Ok(())
    }

    /// Sets a bound that follows from premises, all of which hold.
    pub fn imply(&mut self, bound: Bound, premises: &[Bound]) -> Explained {
        self.imply_all(&[bound], premises)
    }

    /// The same for several bounds, which share one copy of the premises.
    #[inline]
    pub fn imply_all(&mut self, bounds: &[Bound], premises: &[Bound]) -> Explained {
        debug_assert!(premises.iter().all(|&premise| self.holds(premise)), "a premise does not hold");
        if bounds.iter().all(|&bound| self.holds(bound)) {
            return Ok(());
        }
        let start = self.premises.len() as u32;
        if self.level() > 0 {
            let root = &self.root;
            self.premises.extend(premises.iter().filter(|own| root[own.side.index()] < own.value));
        }
        self.visits += premises.len();
        let reason = Reason::Given(start, self.premises.len() as u32);
        bounds.iter().try_for_each(|&bound| self.set(bound, reason))
    }

    /// Says that the premises cannot hold together.
    pub fn refute(&mut self, premises: &[Bound]) -> Explained {
        self.imply(Bound::FALSE, premises)
    }

    /// Opens a level. The bound must be possible.
    pub(super) fn decide(&mut self, bound: Bound) {
        self.marks.push((self.changes.len(), self.premises.len()));
        let is_possible = self.set(bound, Reason::Decision).is_ok();
        debug_assert!(is_possible, "a decision leaves values");
    }

    /// How long the trail was when this level ended.
    pub(super) fn length_at(&self, level: Level) -> usize {
        self.marks.get(level as usize).map_or(self.changes.len(), |mark| mark.0)
    }

    pub(super) fn undo_to(&mut self, level: Level) {
        let Some(&(changes, premises)) = self.marks.get(level as usize) else { return };
        self.marks.truncate(level as usize);
        self.premises.truncate(premises);
        for change in self.changes.drain(changes..).rev() {
            self.least[change.side.index()] = change.old;
            self.last[change.side.index()] = change.previous;
        }
    }

    /// Drops the history of the bounds that hold without decisions, which no explanation reads.
    pub(super) fn forget_root(&mut self) {
        self.changes.drain(..).for_each(|change| self.last[change.side.index()] = ROOT);
    }
}
