//! The present values of the slots, and a trial that changes some of them.

use super::network::{Invariant, InvariantGraph, NodeId};
use super::slots::{SlotId, Slots};
use super::tours::Tour;

/// A wider domain is mostly searched by small steps.
const NARROW: i64 = 32;

pub struct RandomWalk {
    pub network: InvariantGraph,
    pub slots: Slots,
    pub values: Vec<i64>,
    pub tours: Vec<Tour>,
    /// The slots that the trial has changed, with their values before.
    pub moved: Vec<(SlotId, i64)>,
    pub random: fastrand::Rng,
}

impl RandomWalk {
    pub fn new(network: InvariantGraph, slots: Slots, random: fastrand::Rng) -> RandomWalk {
        let values =
            slots.all.iter().map(|slot| slot.ranking.first().copied().unwrap_or(slot.domain.min())).collect();
        let mut walk = RandomWalk { network, slots, values, tours: Vec::new(), moved: Vec::new(), random };
        for id in 0..walk.values.len() {
            let slot = &walk.slots.all[id];
            if slot.ranking.is_empty() && (slot.domain.size() > 2 || slot.integer.is_none()) {
                walk.values[id] = walk.any_value(id);
            }
        }
        walk.start_tours();
        walk.start_from(walk.values.clone());
        walk
    }

    pub fn start_from(&mut self, values: Vec<i64>) {
        self.network.reset(self.slots.sources(&values));
        self.tours = self.slots.tours.iter().map(|stops| Tour::of(stops, &values)).collect();
        self.values = values;
        self.slots.cumuls.keys().for_each(|&node| self.network.touch(node));
        self.settle();
        self.keep();
    }

    #[inline]
    pub fn assign(&mut self, id: SlotId, value: i64) {
        let (slot, old) = (&self.slots.all[id], std::mem::replace(&mut self.values[id], value));
        if old == value {
            return;
        }
        self.moved.push((id, old));
        slot.integer.into_iter().for_each(|own| self.network.set(own.1, value));
        slot.bit(old).into_iter().for_each(|bit| self.network.set(bit, 0));
        slot.bit(value).into_iter().for_each(|bit| self.network.set(bit, 1));
    }

    pub fn keep(&mut self) {
        self.network.keep();
        let mut changed =
            Vec::from_iter(self.moved.drain(..).filter_map(|own| Some(self.slots.all[own.0].stop?.0)));
        changed.dedup();
        for tour in changed {
            self.tours[tour] = Tour::of(&self.slots.tours[tour], &self.values);
            self.network.visits += self.slots.tours[tour].len() / 2;
        }
    }

    pub fn undo(&mut self) {
        self.network.undo();
        self.moved.drain(..).rev().for_each(|(id, old)| self.values[id] = old);
    }

    pub fn any_slot(&mut self) -> SlotId {
        self.random.usize(..self.slots.movable)
    }

    fn any_value(&mut self, id: SlotId) -> i64 {
        let domain = &self.slots.all[id].domain;
        let mut skipped = self.random.i64(0..domain.size());
        for (min, max) in domain.ranges() {
            if skipped <= max - min {
                return min + skipped;
            }
            skipped -= max - min + 1;
        }
        domain.min()
    }

    /// A number below a count, each power of two about as likely as the next.
    pub fn mostly_small(&mut self, count: i64) -> i64 {
        let bits = self.random.u32(1..=count.ilog2() + 1);
        self.random.i64(0..count.min(1 << bits))
    }

    /// A value to try for a slot. It may be the present one.
    pub fn other_value(&mut self, id: SlotId) -> i64 {
        let (slot, present) = (&self.slots.all[id], self.values[id]);
        let (min, max, ranked) = (slot.domain.min(), slot.domain.max(), slot.ranking.len() as i64);
        if ranked > 0 {
            let rank = self.mostly_small(ranked);
            return self.slots.all[id].ranking[rank as usize];
        } else if max - min == 1 {
            return min + max - present;
        } else if max - min < NARROW || slot.integer.is_none() || self.random.u8(..4) == 0 {
            return self.any_value(id);
        }
        let step = 1 + self.mostly_small(max - min);
        let value = (present + if self.random.bool() { step } else { -step }).clamp(min, max);
        if self.slots.all[id].domain.contains(&value) { value } else { self.any_value(id) }
    }

    /// A new value for a slot that may change a node by so much. A change of 0 stands for any.
    pub fn cause(&mut self, mut id: NodeId, mut change: i64) -> Option<(SlotId, i64)> {
        while let inputs @ [_, ..] = self.network.inputs.of(id) {
            let (network, node) = (&self.network, &self.network.nodes[id.index()]);
            change = match node.rule {
                Invariant::Sum => change,
                Invariant::IsAtMostZero => i64::from(node.state.sum <= 0) - node.state.sum,
                Invariant::IsZero => -node.state.sum,
                Invariant::Special(_) | Invariant::Repeats => 0,
            };
            let start = self.random.usize(..inputs.len());
            let can_help = |edge: &&super::network::Wire| {
                let input = &network.nodes[edge.node.index()];
                match change.signum() * edge.factor.signum() {
                    _ if node.rule == Invariant::Repeats => {
                        network.tallies[edge.tally(input.state.value)] > 1
                    }
                    0 => edge.is_read_at(node.state.sum),
                    1 => input.state.value < input.max,
                    _ => input.state.value > input.min,
                }
            };
            let found =
                inputs[start..].iter().chain(&inputs[..start]).enumerate().find(|own| can_help(&own.1));
            let (passed, edge) = found.map_or((inputs.len(), None), |(passed, edge)| (passed, Some(*edge)));
            self.network.visits += 2 + passed / 4;
            let edge = edge?;
            let size = (change.abs() + edge.factor.abs() - 1) / edge.factor.abs().max(1);
            (id, change) = (edge.node, change.signum() * edge.factor.signum() * size);
        }
        let &(slot, bit) = self.slots.owners.get(&id).filter(|own| own.0 < self.slots.movable)?;
        let (domain, present) = (&self.slots.all[slot].domain, self.values[slot]);
        let wanted = bit.unwrap_or_else(|| (present + change).clamp(domain.min(), domain.max()));
        Some((
            slot,
            if wanted != present && domain.contains(&wanted) { wanted } else { self.other_value(slot) },
        ))
    }
}
