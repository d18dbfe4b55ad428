//! The kinds of move, and how often each is tried: those that are kept for the least work get the most.

use super::network::NodeId;
use super::slots::SlotId;
use super::walk::RandomWalk;

/// A node with more inputs does not tie two slots closely.
const CLOSE_INPUTS: usize = 4;
const LONGEST_CHAIN: usize = 4;
/// The share of the work that each kind gets even if none of its moves is kept.
const LEAST_SHARE: f64 = 0.015;
const LOTS: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// One slot gets another value.
    Shift,
    /// Two slots trade their values.
    Swap,
    /// A slot joins one that it is closely tied to, and trades places with another there.
    Pull,
    /// A slot changes toward mending what is broken, and may trade places.
    Mend,
    /// A change, and further ones for what that breaks.
    Chain,
    /// Two parts trade all their members.
    Relabel,
    /// All members of a part go to other parts that are in use.
    Empty,
    /// The values of a stretch of slots are turned round, or move on by one.
    Reorder,
}

const MOVES: [Move; 8] =
    [Move::Shift, Move::Swap, Move::Pull, Move::Mend, Move::Chain, Move::Relabel, Move::Empty, Move::Reorder];

#[derive(Clone, Copy, Default)]
pub struct MoveRecord {
    pub tries: f64,
    pub visits: f64,
    pub gains: f64,
}

pub struct Repertoire {
    pub records: [MoveRecord; MOVES.len()],
    lots: Vec<Move>,
}

impl Repertoire {
    pub fn new() -> Repertoire {
        let lots = [Move::Shift, Move::Swap, Move::Mend].repeat(16).into_iter().chain(MOVES).collect();
        Repertoire { records: Default::default(), lots }
    }

    #[inline]
    pub fn draw(&self, random: &mut fastrand::Rng) -> Move {
        self.lots[random.usize(..self.lots.len())]
    }

    pub fn revise(&mut self) {
        let rate = |record: &MoveRecord| record.gains / (1.0 + record.visits);
        let total = self.records.iter().map(rate).sum::<f64>().max(f64::MIN_POSITIVE);
        let tries = self
            .records
            .map(|own| (rate(&own) / total + LEAST_SHARE) * (1.0 + own.tries) / (16.0 + own.visits));
        let lots = tries.map(|own| (own / tries.iter().sum::<f64>() * LOTS as f64).ceil() as usize);
        self.lots =
            MOVES.into_iter().zip(lots).flat_map(|(own, count)| std::iter::repeat_n(own, count)).collect();
        for MoveRecord { tries, visits, gains } in &mut self.records {
            [tries, visits, gains].into_iter().for_each(|own| *own *= 0.8);
        }
    }
}

impl RandomWalk {
    /// Starts a trial, which may change nothing.
    pub fn try_move(&mut self, kind: Move) {
        let id = self.any_slot();
        match kind {
            Move::Mend => _ = self.mend(),
            Move::Chain => self.chain(id),
            _ if kind == Move::Shift || self.slots.all[id].stop.is_some() => self.shift(id),
            Move::Swap => _ = self.swap(id),
            Move::Pull => _ = self.pull(id),
            Move::Relabel => _ = self.relabel(id),
            Move::Empty => _ = self.empty(id),
            Move::Reorder | Move::Shift => _ = self.reorder(id),
        }
        self.settle();
    }

    fn shift(&mut self, id: SlotId) {
        let value = self.other_value(id);
        self.change(id, value, false);
    }

    fn family(&mut self, id: SlotId) -> Option<usize> {
        self.random.choice(&self.slots.all[id].families).map(|&family| family as usize)
    }

    /// A relative of a slot that has a wanted value, and that could take the slot's own.
    fn partner(&mut self, id: SlotId, is_wanted: impl Fn(i64) -> bool) -> Option<SlotId> {
        let family = self.family(id)?;
        let (family, own) = (&self.slots.families[family], self.values[id]);
        let start = self.random.usize(..family.len());
        let mut relatives = family[start..].iter().chain(&family[..start]).copied().enumerate();
        let found = relatives.find(|other| is_wanted(self.values[other.1]));
        self.network.visits += found.map_or(family.len(), |own| own.0) / 8;
        found.map(|own| own.1).filter(|&other| self.slots.all[other].domain.contains(&own))
    }

    fn change(&mut self, id: SlotId, value: i64, may_trade: bool) {
        if self.slots.all[id].stop.is_some() {
            // A tour is read in the order that it had before the trial.
            return if self.moved.is_empty() {
                self.reroute(id, value)
            };
        } else if may_trade && let Some(other) = self.partner(id, |own| own == value) {
            self.assign(other, self.values[id]);
        }
        self.assign(id, value);
    }

    fn swap(&mut self, id: SlotId) -> Option<()> {
        let (own, wanted) =
            (self.values[id], (!self.slots.all[id].ranking.is_empty()).then(|| self.other_value(id)));
        let other = self.partner(id, |value| value != own && wanted.is_none_or(|wanted| value == wanted))?;
        self.slots.all[id].domain.contains(&self.values[other]).then_some(())?;
        self.assign(id, self.values[other]);
        self.assign(other, own);
        Some(())
    }

    fn pull(&mut self, id: SlotId) -> Option<()> {
        let (slot, network) = (&self.slots.all[id], &self.network);
        let own = slot.bit(self.values[id]).or(slot.integer.map(|own| own.1))?;
        let tie = self.random.choice(network.outputs.of(own))?.node;
        let inputs = Some(network.inputs.of(tie)).filter(|inputs| inputs.len() <= CLOSE_INPUTS)?;
        let start = self.random.usize(..inputs.len());
        let other = inputs[start..].iter().chain(inputs).find(|edge| edge.node != own)?.node;
        let &(other, bit) = self.slots.owners.get(&other).filter(|own| own.0 < self.slots.movable)?;
        let value = bit.unwrap_or(self.values[id]);
        (value != self.values[other] && self.slots.all[other].domain.contains(&value)).then_some(())?;
        self.change(other, value, true);
        Some(())
    }

    fn repair(&mut self, node: NodeId) -> Option<()> {
        let (id, value) = self.cause(node, -self.network.nodes[node.index()].state.excess)?;
        self.moved.iter().all(|own| own.0 != id).then_some(())?;
        let may_trade = self.random.bool();
        self.change(id, value, may_trade);
        Some(())
    }

    fn mend(&mut self) -> Option<()> {
        let node = *self.random.choice(&self.network.broken)?;
        self.repair(node)
    }

    fn chain(&mut self, id: SlotId) {
        if self.random.bool() || self.mend().is_none() {
            let (value, may_trade) = (self.other_value(id), self.random.bool());
            self.change(id, value, may_trade);
        }
        for _ in 0..self.random.usize(1..LONGEST_CHAIN) {
            self.network.settle();
            let (log, nodes) = (&self.network.log, &self.network.nodes);
            let worse =
                log.iter().filter(|(id, old)| nodes[id.index()].state.excess.abs() > old.excess.abs());
            let chosen = worse.min_by_key(|_| self.random.u32(..)).map(|own| own.0);
            self.network.visits += log.len() / 2;
            let Some(node) = chosen else { return };
            self.repair(node);
        }
    }

    /// The relatives of a slot that have one of two values.
    fn holders(&mut self, id: SlotId, values: [i64; 2]) -> Option<Vec<SlotId>> {
        let family = self.family(id)?;
        self.network.visits += self.slots.families[family].len() / 4;
        Some(
            self.slots.families[family]
                .iter()
                .copied()
                .filter(|&own| values.contains(&self.values[own]))
                .collect(),
        )
    }

    fn relabel(&mut self, id: SlotId) -> Option<()> {
        let both = [self.values[id], self.other_value(id)];
        for member in self.holders(id, both).filter(|_| self.slots.all[id].domain.size() > 2)? {
            let value = both[usize::from(self.values[member] == both[0])];
            if self.slots.all[member].domain.contains(&value) {
                self.assign(member, value);
            }
        }
        Some(())
    }

    fn empty(&mut self, id: SlotId) -> Option<()> {
        let (family, part) =
            (self.family(id).filter(|_| self.slots.all[id].domain.size() > 2)?, self.values[id]);
        let family = &self.slots.families[family];
        let used: rustc_hash::FxHashSet<i64> =
            family.iter().map(|&own| self.values[own]).filter(|&own| own != part).collect();
        let (members, shelter) = (
            Vec::from_iter(family.iter().copied().filter(|&own| self.values[own] == part)),
            self.values[*self.random.choice(family)?],
        );
        self.network.visits += family.len();
        for member in members {
            let slot = &self.slots.all[member];
            let mut options = slot.ranking.iter().copied().filter(|value| used.contains(value));
            let value = options.nth(usize::from(self.random.u8(..4) == 0)).unwrap_or(shelter);
            if slot.domain.contains(&value) {
                self.assign(member, value);
            }
        }
        Some(())
    }

    fn reorder(&mut self, id: SlotId) -> Option<()> {
        let family = self.family(id)?;
        let count = self.slots.families[family].len();
        let length = 2 + self.mostly_small(count as i64 - 1) as usize;
        let stretch = self.slots.families[family][self.random.usize(..=count - length)..][..length].to_vec();
        let mut values: Vec<i64> = stretch.iter().map(|&own| self.values[own]).collect();
        match self.random.u8(..4) {
            0 => values.rotate_left(1),
            1 => values.rotate_right(1),
            _ => values.reverse(),
        }
        self.network.visits += length;
        stretch
            .iter()
            .zip(&values)
            .all(|(&own, value)| self.slots.all[own].domain.contains(value))
            .then_some(())?;
        stretch.into_iter().zip(values).for_each(|(own, value)| self.assign(own, value));
        Some(())
    }
}
