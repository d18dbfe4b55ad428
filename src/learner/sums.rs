//! Linear inequalities under a guard. They are explained only if a conflict needs it, and then with the weakest
//! bounds that will do.

use super::bound::{Bound, Side};
use super::trail::{Explained, Position, Reason, Trail};

#[derive(Clone, Copy)]
pub(super) struct EdgeId(pub u32);

/// If the guard holds, `head` is at least `tail + weight`. Most of a schedule is these.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub tail: Side,
    pub head: Side,
    pub weight: i64,
    pub guard: Bound,
}

impl Edge {
    /// The same inequality, read from its other end.
    pub fn reversed(self) -> Edge {
        Edge { tail: -self.head, head: -self.tail, ..self }
    }

    #[inline(always)]
    pub fn propagate(&self, id: EdgeId, trail: &mut Trail) -> Explained {
        let pushed = self.head.at_least(trail.least(self.tail) + self.weight);
        if trail.holds(self.guard) {
            trail.set(pushed, Reason::Edge(id))
        } else if trail.holds(!pushed) {
            trail.set(!self.guard, Reason::BrokenEdge(id))
        } else {
            Ok(())
        }
    }

    pub fn premises_of(&self, pushed: Bound) -> [Bound; 2] {
        [self.guard, self.tail.at_least(pushed.value - self.weight)]
    }

    pub fn premises_against(&self, trail: &Trail, position: Position) -> [Bound; 2] {
        let beyond = self.head.at_least(1 - trail.least_before(-self.head, position));
        [!beyond, self.tail.at_least(beyond.value - self.weight)]
    }
}

#[derive(Clone, Copy)]
pub(super) struct SumId(pub u32);

#[derive(Clone, Copy)]
pub(super) struct Term {
    /// It is positive.
    pub factor: i64,
    pub side: Side,
    /// The most that the term can ever rise by.
    pub reach: i64,
}

/// If the guard holds, the terms add up to at most `limit`. Their variables differ, and the farthest reach is first.
pub(super) struct GuardedSum {
    pub terms: Vec<Term>,
    pub limit: i64,
    pub guard: Bound,
}

/// What the lower bounds leave of a sum's limit. It is kept apart from the terms, since every change updates it.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub slack: i64,
    pub reach: i64,
    pub is_queued: bool,
}

impl GuardedSum {
    #[inline]
    pub fn propagate(&self, id: SumId, slack: i64, trail: &mut Trail) -> Explained {
        if slack < 0 {
            return trail.set(!self.guard, Reason::BrokenSum(id));
        } else if !trail.holds(self.guard) {
            return Ok(());
        }
        for &Term { factor, side, .. } in self.terms.iter().take_while(|term| term.reach > slack) {
            let least = trail.least(side);
            trail.visits += 1;
            if factor * (-trail.least(-side) - least) > slack {
                trail.set(!side.at_least(least + slack / factor + 1), Reason::Sum(id))?;
            }
        }
        Ok(())
    }

    /// Adds lower bounds from before a position that break the sum, perhaps together with a supposed one.
    pub fn explain(
        &self,
        supposed: Option<Bound>,
        trail: &Trail,
        position: Position,
        premises: &mut Vec<Bound>,
    ) {
        let (start, mut excess) = (premises.len(), -self.limit - 1);
        let mut factors = smallvec::SmallVec::<[i64; 32]>::new();
        for &Term { factor, side, .. } in self.terms.iter().rev() {
            if let Some(supposed) = supposed.filter(|supposed| supposed.side == side) {
                excess += factor * supposed.value;
                continue;
            }
            let least = trail.least_before(side, position);
            excess += factor * least;
            if least > trail.root(side) {
                premises.push(side.at_least(least));
                factors.push(factor);
            }
        }
        debug_assert!(excess >= 0, "the sum is broken");
        let mut kept = start;
        for at in start..premises.len() {
            let (premise, factor) = (premises[at], factors[at - start]);
            let share = factor * (premise.value - trail.root(premise.side));
            if share <= excess {
                excess -= share;
            } else {
                (premises[kept], factors[kept - start]) = (premise, factor);
                kept += 1;
            }
        }
        premises.truncate(kept);
        for (premise, factor) in premises[start..].iter_mut().zip(factors) {
            if factor <= excess {
                premise.value -= excess / factor;
                excess %= factor;
            }
        }
    }
}
