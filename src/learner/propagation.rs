//! Everything that narrows bounds, and the loop that runs it: clauses and edges at once, then sums, then the rest.

use super::bound::{Bound, Side, View};
use super::clauses::ClauseStore;
use super::sums::{Edge, EdgeId, GuardedSum, Room, SumId, Term};
use super::trail::{Change, Explained, Level, Position, Reason, Trail};
use std::collections::VecDeque;

/// A constraint that gives premises for each bound that it sets. It must fail on values that break it.
pub trait Propagator: Send {
    fn propagate(&mut self, trail: &mut Trail) -> Explained;
}

/// What a propagator waits for.
#[derive(Clone, Copy)]
pub enum Wake {
    /// The lower bound rises.
    Rise(View),
    Fixed(View),
    Holds(Bound),
}

impl Wake {
    pub fn bounds(view: View) -> [Wake; 2] {
        [Wake::Rise(view), Wake::Rise(-view)]
    }
}

#[derive(Clone, Copy)]
struct PropagatorId(u32);

/// What follows when a side rises.
#[derive(Clone, Copy)]
enum Reaction {
    Edge(EdgeId),
    /// The side is the guard of this edge and of its reverse, which has the next number.
    Guard(EdgeId),
    /// The side has the literal at this place of a group in which at most one holds.
    Exclusion {
        group: u32,
        place: u32,
    },
    Wake(PropagatorId),
    WakeIfFixed(PropagatorId),
}

pub(super) struct Propagators {
    pub trail: Trail,
    pub clauses: ClauseStore,
    pub edges: Vec<Edge>,
    sums: Vec<GuardedSum>,
    rooms: Vec<Room>,
    groups: Vec<Vec<Bound>>,
    /// Each with whether it is queued.
    propagators: Vec<(Box<dyn Propagator>, bool)>,
    /// By side.
    reactions: Vec<Vec<Reaction>>,
    occurrences: Vec<Vec<(SumId, i64)>>,
    /// How much of the trail has been reacted to.
    heard: usize,
    waiting_sums: VecDeque<SumId>,
    waiting_propagators: VecDeque<PropagatorId>,
}

impl Propagators {
    pub fn new() -> Propagators {
        let (clauses, edges, sums, rooms, groups, propagators, reactions, occurrences) = Default::default();
        Propagators {
            trail: Trail::new(),
            clauses,
            edges,
            sums,
            rooms,
            groups,
            propagators,
            reactions,
            occurrences,
            heard: 0,
            waiting_sums: VecDeque::new(),
            waiting_propagators: VecDeque::new(),
        }
    }

    pub fn variable(&mut self, span: i64) -> Side {
        self.clauses.variable(span);
        self.reactions.extend([Vec::new(), Vec::new()]);
        self.occurrences.extend([Vec::new(), Vec::new()]);
        self.trail.variable(span)
    }

    pub fn add_edge(&mut self, edge: Edge) -> Explained {
        let first = EdgeId(self.edges.len() as u32);
        if !self.trail.holds(edge.guard) {
            self.reactions[edge.guard.side.index()].push(Reaction::Guard(first));
        }
        self.edges.extend([edge, edge.reversed()]);
        [first, EdgeId(first.0 + 1)].into_iter().try_for_each(|id| {
            let edge = self.edges[id.0 as usize];
            self.reactions[edge.tail.index()].push(Reaction::Edge(id));
            edge.propagate(id, &mut self.trail)
        })
    }

    pub fn add_sum(&mut self, mut sum: GuardedSum) {
        let id = SumId(self.sums.len() as u32);
        sum.terms.sort_by_key(|term| std::cmp::Reverse(term.reach));
        // The changes that are still to be heard will be taken off the slack then.
        let least = |term: &Term| term.factor * self.trail.least_before(term.side, self.heard as Position);
        let slack = sum.limit - sum.terms.iter().map(least).sum::<i64>();
        sum.terms.iter().for_each(|term| self.occurrences[term.side.index()].push((id, term.factor)));
        if !self.trail.holds(sum.guard) {
            self.occurrences[sum.guard.side.index()].push((id, 0));
        }
        self.rooms.push(Room { slack, reach: sum.terms[0].reach, is_queued: true });
        self.sums.push(sum);
        self.waiting_sums.push_back(id);
    }

    /// Adds that at most one of some open literals holds.
    pub fn add_group(&mut self, literals: Vec<Bound>) {
        let group = self.groups.len() as u32;
        for (literal, place) in literals.iter().zip(0..) {
            self.reactions[literal.side.index()].push(Reaction::Exclusion { group, place });
        }
        self.groups.push(literals);
    }

    pub fn add_propagator(&mut self, propagator: Box<dyn Propagator>, wakes: Vec<Wake>) {
        let id = PropagatorId(self.propagators.len() as u32);
        let mut react = |side: Side, reaction| self.reactions[side.index()].push(reaction);
        for wake in wakes {
            match wake {
                Wake::Rise(View { side, .. }) | Wake::Holds(Bound { side, .. }) => {
                    react(side, Reaction::Wake(id))
                }
                Wake::Fixed(View { side, .. }) => {
                    [side, -side].into_iter().for_each(|side| react(side, Reaction::WakeIfFixed(id)))
                }
            }
        }
        self.propagators.push((propagator, true));
        self.waiting_propagators.push_back(id);
    }

    /// Does one piece of work, and says whether there was any.
    #[inline]
    pub fn step(&mut self) -> Explained<bool> {
        if let Some(&change) = self.trail.changes.get(self.heard) {
            self.heard += 1;
            self.hear(&change)?;
        } else if let Some(id) = self.waiting_sums.pop_front() {
            let room = &mut self.rooms[id.0 as usize];
            room.is_queued = false;
            self.trail.visits += 4;
            self.sums[id.0 as usize].propagate(id, room.slack, &mut self.trail)?;
        } else if let Some(id) = self.waiting_propagators.pop_front() {
            let (propagator, is_queued) = &mut self.propagators[id.0 as usize];
            *is_queued = false;
            self.trail.visits += 8;
            propagator.propagate(&mut self.trail)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    #[inline(always)]
    fn hear(&mut self, change: &Change) -> Explained {
        let (trail, side) = (&mut self.trail, change.side);
        let (occurrences, reactions) = (&self.occurrences[side.index()], &self.reactions[side.index()]);
        trail.visits += 8 + 2 * occurrences.len() + reactions.len();
        for &(id, factor) in occurrences {
            let room = &mut self.rooms[id.0 as usize];
            room.slack -= factor * (change.new - change.old);
            if room.slack < room.reach && !std::mem::replace(&mut room.is_queued, true) {
                self.waiting_sums.push_back(id);
            }
        }
        self.clauses.propagate(change, trail)?;
        // A later change of the same side will push further.
        let is_latest = trail.least(side) == change.new;
        for &reaction in reactions {
            match reaction {
                Reaction::Edge(id) if is_latest => self.edges[id.0 as usize].propagate(id, trail)?,
                Reaction::Guard(first) => [first, EdgeId(first.0 + 1)]
                    .into_iter()
                    .try_for_each(|id| self.edges[id.0 as usize].propagate(id, trail))?,
                Reaction::Exclusion { group, place } => {
                    let (literals, place) = (&self.groups[group as usize], place as usize);
                    let own = literals[place];
                    if change.old < own.value && own.value <= change.new {
                        trail.visits += literals.len();
                        let mut others = literals[..place].iter().chain(&literals[place + 1..]);
                        others.try_for_each(|&other| trail.set(!other, Reason::Bound(own)))?;
                    }
                }
                Reaction::Edge(_) => {}
                Reaction::WakeIfFixed(_) if !trail.is_fixed(side) => {}
                Reaction::Wake(id) | Reaction::WakeIfFixed(id) => {
                    if !std::mem::replace(&mut self.propagators[id.0 as usize].1, true) {
                        self.waiting_propagators.push_back(id);
                    }
                }
            }
        }
        Ok(())
    }

    /// Goes back to an earlier level, at which nothing was left to do.
    pub fn undo_to(&mut self, level: Level) {
        let length = self.trail.length_at(level);
        for change in &self.trail.changes[length..self.heard.max(length)] {
            for &(id, factor) in &self.occurrences[change.side.index()] {
                self.rooms[id.0 as usize].slack += factor * (change.new - change.old);
            }
        }
        self.heard = length;
        self.waiting_sums.drain(..).for_each(|id| self.rooms[id.0 as usize].is_queued = false);
        self.waiting_propagators.drain(..).for_each(|id| self.propagators[id.0 as usize].1 = false);
        self.trail.undo_to(level);
    }

    pub fn forget_root(&mut self) {
        self.trail.forget_root();
        self.heard = 0;
    }

    /// Adds the premises of a bound, which is no stronger than the one that was set at a position for this reason.
    #[inline]
    pub fn explain(&self, bound: Bound, reason: Reason, position: Position, premises: &mut Vec<Bound>) {
        let trail = &self.trail;
        match reason {
            Reason::Decision => unreachable!("a decision has no premises"),
            Reason::Bound(premise) => premises.push(premise),
            Reason::Clause(id) => self.clauses.explain(id, bound.side, premises),
            Reason::Edge(id) => premises.extend(self.edges[id.0 as usize].premises_of(bound)),
            Reason::BrokenEdge(id) => {
                premises.extend(self.edges[id.0 as usize].premises_against(trail, position))
            }
            Reason::Sum(id) => {
                premises.push(self.sums[id.0 as usize].guard);
                self.sums[id.0 as usize].explain(Some(!bound), trail, position, premises);
            }
            Reason::BrokenSum(id) => self.sums[id.0 as usize].explain(None, trail, position, premises),
            Reason::Given(start, end) => premises.extend(&trail.premises[start as usize..end as usize]),
        }
    }

    /// About how many bounds explaining this reads.
    #[inline]
    pub fn cost_of(&self, reason: Reason) -> usize {
        match reason {
            Reason::Sum(id) | Reason::BrokenSum(id) => self.sums[id.0 as usize].terms.len(),
            Reason::Given(start, end) => (end - start) as usize,
            _ => 2,
        }
    }

    /// Fails if the last change came round a cycle of edges, whose weights then add up to more than 0.
    pub fn refute_cycle(&mut self) -> Explained {
        let (changes, mut guards) = (&self.trail.changes, Vec::new());
        let mut seen = rustc_hash::FxHashMap::<Side, (usize, i64)>::default();
        let (mut change, mut weight) = (changes.last(), 0);
        while let Some(&Change { side, new, reason: Reason::Edge(id), .. }) = change {
            if let Some((start, before)) = seen.insert(side, (guards.len(), weight)) {
                return if weight > before { self.trail.refute(&guards[start..]) } else { Ok(()) };
            }
            let edge = self.edges[id.0 as usize];
            guards.push(edge.guard);
            weight += edge.weight;
            change = self.trail.cause(edge.tail.at_least(new - edge.weight));
        }
        Ok(())
    }
}
