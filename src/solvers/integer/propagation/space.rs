//! A problem under search: its domains, which can be saved and put back, and its propagators.

use super::cycles;
use super::network::Network;
use super::trail::DomainTrail;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::Relation;
use crate::algebra::numbers::linear::{Row, Sum};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::clock::Pulse;
use crate::model::Model;
use crate::model::domains::{Consistent, Domains, Event, Status};
use crate::model::kinds::lookup::Lookup;
use crate::model::{Clause, Linear, Member};
use crate::model::{Condition, Constraint, Literal};
use std::collections::VecDeque;

/// The clauses of a gate propagate faster than it does, but take several times its memory.
const MOST_EXPANDED: usize = 1 << 16;

pub trait Space: 'static {
    type Domains: Domains;

    fn domains(&self) -> &Self::Domains;
    fn domains_mut(&mut self) -> &mut Self::Domains;
    fn save(&mut self);
    /// Goes back to the last save, and forgets it.
    fn restore(&mut self);
    /// Says whether a solution may be left. If the budget runs out, it can be called again.
    fn propagate(&mut self, budget: &mut Budget) -> Budgeted<bool>;
    /// The variables that have changed since the last save, if it keeps track.
    fn changed(&self) -> Option<impl Iterator<Item = Var>>;
}

/// The space for integers of any size.
pub struct Unbounded {
    network: Network,
    saved: Vec<Network>,
    is_refuted: bool,
}

impl Unbounded {
    pub fn new(model: &Model) -> Unbounded {
        let mut network = Network::default();
        network.is_searched = true;
        let declared =
            model.vars().zip(&model.domains).try_for_each(|(var, domain)| network.declare(var, domain));
        let is_refuted = declared
            .and_then(|()| model.constraints.iter().try_for_each(|constraint| network.add(constraint, None)))
            .is_err();
        Unbounded { network, saved: Vec::new(), is_refuted }
    }
}

impl Space for Unbounded {
    type Domains = Network;

    fn domains(&self) -> &Network {
        &self.network
    }
    fn domains_mut(&mut self) -> &mut Network {
        &mut self.network
    }
    fn save(&mut self) {
        self.network.fixed.clear();
        self.saved.push(self.network.clone());
    }
    fn restore(&mut self) {
        self.network = self.saved.pop().unwrap_or_default();
    }
    fn changed(&self) -> Option<impl Iterator<Item = Var>> {
        None::<std::iter::Empty<Var>>
    }
    fn propagate(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        budget.spend(256)?;
        Ok(!self.is_refuted
            && self.network.propagate_within(Pulse::within(budget.limits(), super::network::DOMAINS))?)
    }
}

/// A longer lookup with a known result does not scan its items whenever one of them changes.
const LONGEST_SCANNED: usize = 64;

/// What a change of one variable wakes.
#[derive(Default, Clone)]
struct Watchers {
    by_event: [Vec<u32>; 3],
    /// The variables that differ from it by an offset. These are so many and so simple that they skip the queue.
    unequal: Vec<(Var, i64)>,
    /// Likewise the literals that follow from its being 0, and from its being 1.
    implied: [Vec<Literal>; 2],
    /// Likewise the long lookups with a known result that have it as an item: their index, its position, and the result.
    positions: Vec<(Var, i64, i64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Idle,
    Queued,
    Entailed,
}

/// The space for problems that fit machine integers.
pub struct Bounded {
    pub trail: DomainTrail,
    pub constraints: Vec<Constraint<i64>>,
    watchers: Vec<Watchers>,
    states: Vec<State>,
    costs: Vec<u32>,
    /// The cheap constraints, and the costly ones.
    queues: [VecDeque<u32>; 2],
    entailed: Vec<u32>,
    marks: Vec<(usize, usize)>,
    /// The runs of the present propagation.
    runs: usize,
    /// How often each constraint has failed.
    pub failures: Vec<u32>,
}

impl Bounded {
    pub fn new(model: &Model) -> Bounded {
        let (mut trail, mut constraints) =
            (DomainTrail::default(), Vec::with_capacity(model.constraints.len()));
        let always = Literal::of(Var::unknown(model.domains.len()));
        for (var, domain) in model.vars().zip(&model.domains) {
            let domain = domain.map(i64::of_int);
            if !trail.push(&domain) {
                constraints.push(Constraint::Member(Member(var, domain, always)));
            }
        }
        trail.push(&Domain::single(1));
        for constraint in &model.constraints {
            match constraint {
                Constraint::Gate(gate) if model.constraints.len() <= MOST_EXPANDED => {
                    constraints.extend(gate.clauses().map(Constraint::from))
                }
                other => constraints.push(other.converted(i64::of_int)),
            }
        }
        let mut watchers = vec![Watchers::default(); model.domains.len() + 1];
        let is_narrow = |var: Var| trail.max(var) - trail.min(var) < super::trail::WIDEST;
        for (constraint, id) in constraints.iter().zip(0..) {
            match constraint {
                Constraint::Linear(Linear(row, Condition::Always))
                    if row.relation == Relation::Unequal
                        && let [(sign @ (1 | -1), x), (other, y)] = row.sum.terms[..]
                        && other == -sign
                        && is_narrow(x)
                        && is_narrow(y) =>
                {
                    watchers[x.index()].unequal.push((y, sign * row.sum.constant));
                    watchers[y.index()].unequal.push((x, -sign * row.sum.constant));
                }
                Constraint::Lookup(Lookup { index, items, result })
                    if items.len() > LONGEST_SCANNED
                        && is_narrow(*index)
                        && let Some(wanted) = trail.value(*result) =>
                {
                    for (item, position) in items.iter().zip(1..) {
                        watchers[item.index()].positions.push((*index, position, wanted));
                    }
                    watchers[index.index()].by_event[Event::Fixed as usize].push(id);
                }
                Constraint::Clause(Clause(literals)) if let [first, second] = literals[..] => {
                    [(first, second), (second, first)].into_iter().for_each(|(own, other)| {
                        watchers[own.var.index()].implied[usize::from(!own.value)].push(other)
                    });
                }
                _ => constraint
                    .vars()
                    .into_iter()
                    .for_each(|var| watchers[var.index()].by_event[constraint.trigger() as usize].push(id)),
            }
        }
        let (count, costs) =
            (constraints.len(), constraints.iter().map(|constraint| constraint.cost() as u32).collect());
        Bounded {
            trail,
            constraints,
            watchers,
            states: vec![State::Queued; count],
            costs,
            queues: [(0..count as u32).collect(), VecDeque::new()],
            entailed: Vec::new(),
            marks: Vec::new(),
            runs: 0,
            failures: vec![0; count],
        }
    }

    /// The same, where a long sum is a tree of short ones, so that a change of one term is not a pass over all.
    /// The model's variables come first.
    pub fn with_short_sums(model: &Model) -> Bounded {
        const LONGEST: usize = 256;
        const BRANCHES: usize = 16;
        let is_long =
            |own: &Constraint| matches!(own, Constraint::Linear(own) if own.0.sum.terms.len() > LONGEST);
        if !model.constraints.iter().any(is_long) {
            return Bounded::new(model);
        }
        let mut short = Model { domains: model.domains.clone(), constraints: Vec::new() };
        for mut constraint in model.constraints.iter().cloned() {
            if is_long(&constraint)
                && let Constraint::Linear(Linear(Row { sum, .. }, _)) = &mut constraint
            {
                while sum.terms.len() > BRANCHES {
                    let part = |terms: &[_]| Sum { terms: terms.to_vec(), constant: Int::zero() };
                    sum.terms =
                        sum.terms.chunks(BRANCHES).map(|own| (Int::one(), short.define(part(own)))).collect();
                }
            }
            short.constraints.push(constraint);
        }
        Bounded::new(&short)
    }

    pub fn is_entailed(&self, constraint: usize) -> bool {
        self.states[constraint] == State::Entailed
    }

    #[inline(always)]
    fn wake(&mut self, var: Var, event: Event) -> Consistent<usize> {
        let (watchers, mut work) = (&self.watchers[var.index()], 1);
        if event == Event::Fixed {
            let value = self.trail.min(var);
            watchers
                .unequal
                .iter()
                .try_for_each(|&(other, offset)| self.trail.remove(other, value + offset))?;
            watchers.implied[usize::from(value == 1)]
                .iter()
                .try_for_each(|&literal| self.trail.assert(literal))?;
            let mut others = watchers.positions.iter().filter(|lookup| lookup.2 != value);
            others.try_for_each(|&(index, position, _)| self.trail.remove(index, position))?;
            work += (watchers.unequal.len()
                + watchers.positions.len()
                + watchers.implied[usize::from(value == 1)].len())
                / 8;
        }
        for ids in &watchers.by_event[event as usize..] {
            work += ids.len() / 16;
            for &id in ids {
                if self.states[id as usize] == State::Idle {
                    self.states[id as usize] = State::Queued;
                    self.queues[usize::from(self.costs[id as usize] > 3)].push_back(id);
                }
            }
        }
        Ok(work)
    }

    /// Whether the constraints that keep running are a cycle that cannot hold.
    #[cold]
    fn is_spinning(&mut self) -> bool {
        let mut busy = Vec::new();
        for _ in 0..self.constraints.len().min(1 << 10) * 4 + 16 {
            match self.step() {
                Ok(Some((id, _))) => busy.push(id),
                Ok(None) => return false,
                Err(_) => return true,
            }
        }
        busy.sort_unstable();
        busy.dedup();
        cycles::clash(busy.into_iter().map(|id| &self.constraints[id]), &self.trail)
    }

    /// Runs the next constraint, if one is awake. Returns it, with the steps that this took.
    #[inline(always)]
    fn step(&mut self) -> Consistent<Option<(usize, usize)>> {
        let mut work = 0;
        while let Some((var, event)) = self.trail.events.pop() {
            work += self.wake(var, event)?;
        }
        let Some(id) =
            self.queues[0].pop_front().or_else(|| self.queues[1].pop_front()).map(|id| id as usize)
        else {
            return Ok(None);
        };
        self.states[id] = State::Idle;
        match self.constraints[id].propagate(&mut self.trail) {
            Ok(Status::Entailed) => {
                self.states[id] = State::Entailed;
                self.entailed.push(id as u32);
            }
            Ok(Status::Open) => {}
            Err(wipeout) => {
                self.failures[id] = self.failures[id].saturating_add(1);
                return Err(wipeout);
            }
        }
        Ok(Some((id, work + self.costs[id] as usize)))
    }
}

impl Space for Bounded {
    type Domains = DomainTrail;

    #[inline(always)]
    fn domains(&self) -> &DomainTrail {
        &self.trail
    }
    #[inline(always)]
    fn domains_mut(&mut self) -> &mut DomainTrail {
        &mut self.trail
    }

    fn save(&mut self) {
        self.marks.push((self.trail.mark(), self.entailed.len()));
    }

    fn restore(&mut self) {
        let (trail, entailed) = self.marks.pop().unwrap_or_default();
        self.trail.undo_to(trail);
        let [cheap, costly] = &mut self.queues;
        self.entailed
            .drain(entailed..)
            .chain(cheap.drain(..))
            .chain(costly.drain(..))
            .for_each(|id| self.states[id as usize] = State::Idle);
        self.runs = 0;
    }

    fn changed(&self) -> Option<impl Iterator<Item = Var>> {
        Some(self.trail.changed_since(self.marks.last().map_or(0, |mark| mark.0)))
    }

    fn propagate(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        budget.spend(4)?;
        loop {
            match self.step() {
                Ok(Some((_, steps))) => budget.spend(steps)?,
                Ok(None) => {
                    self.runs = 0;
                    return Ok(true);
                }
                Err(_) => return Ok(false),
            }
            self.runs += 1;
            if self.runs.is_power_of_two()
                && self.runs > 4096 + 32 * self.constraints.len()
                && self.is_spinning()
            {
                return Ok(false);
            }
        }
    }
}
