//! What a move may change: the part that an element is in, the value of a free variable, or the next stop of a tour.

use super::network::{Invariant, InvariantGraph, NodeId, Scaled, Special};
use super::wiring::Wiring;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Relation;
use crate::model::definitions::{Definitions, Origin, Place};
use crate::model::{Condition, Constraint, Linear, Model};
use rustc_hash::{FxHashMap, FxHashSet};

/// The value of a choice in which no Boolean is 1.
const NO_PART: i64 = -1;
/// Slots are alike enough to trade values if at least so many of them stand in one constraint.
const SMALLEST_FAMILY: usize = 3;
const MOST_RANKED: i64 = 1 << 11;

pub type SlotId = usize;

pub struct Slot {
    pub domain: Domain<i64>,
    /// Its variable and its node, unless it is a choice among Booleans.
    pub integer: Option<(Var, NodeId)>,
    /// The nodes that say whether it has a value, in order of those.
    pub bits: Vec<(i64, NodeId)>,
    /// Its values, the cheapest first, if they have costs of their own.
    pub ranking: Vec<i64>,
    /// Places in [`Slots::families`].
    pub families: Vec<u32>,
    /// The place of the tour that it is a stop of, and its number there from 0.
    pub stop: Option<(usize, usize)>,
}

#[derive(Default)]
pub struct Slots {
    pub all: Vec<Slot>,
    /// How many slots moves may change. The others are [cumuls](super::cumuls).
    pub movable: usize,
    /// For the node that says how far a cumul is from its value, its slot.
    pub cumuls: FxHashMap<NodeId, SlotId>,
    /// Slots that share a constraint, which a trade of their values may keep whole.
    pub families: Vec<Vec<SlotId>>,
    pub tours: Vec<Vec<SlotId>>,
    /// For each node without inputs its slot, and for a bit its value.
    pub owners: FxHashMap<NodeId, (SlotId, Option<i64>)>,
    /// The Booleans of the choices, each with its slot and value.
    members: Vec<(Var, SlotId, i64)>,
}

impl Slot {
    #[inline]
    pub fn bit(&self, value: i64) -> Option<NodeId> {
        self.bits.binary_search_by_key(&value, |bit| bit.0).ok().map(|at| self.bits[at].1)
    }
}

/// The part that each Boolean of a choice stands for. Those that a row has side by side stand for the same.
fn parts(model: &Model, definitions: &Definitions) -> FxHashMap<Var, i64> {
    let numbered = definitions.choices.iter().enumerate();
    let choices: FxHashMap<Var, usize> =
        numbered.flat_map(|(at, own)| own.bits.iter().map(move |&bit| (bit, at))).collect();
    let column = |constraint: &Constraint| {
        let (mut bits, mut seen) = (constraint.vars(), FxHashSet::default());
        bits.retain(|bit| choices.contains_key(bit));
        (bits.len() >= SMALLEST_FAMILY && bits.iter().all(|bit| seen.insert(choices[bit]))).then_some(bits)
    };
    let mut columns: Vec<Vec<Var>> =
        model.constraints.iter().filter(|_| !choices.is_empty()).filter_map(column).collect();
    columns.sort_by_key(|bits| std::cmp::Reverse(bits.len()));
    let (mut parts, mut taken, mut count) = (FxHashMap::default(), FxHashSet::default(), 0);
    let singles = definitions.choices.iter().flat_map(|choice| &choice.bits).map(|&bit| vec![bit]);
    for bits in columns.into_iter().chain(singles) {
        let part = bits.iter().find_map(|bit| parts.get(bit).copied()).unwrap_or(count);
        count += i64::from(part == count);
        for bit in bits {
            if !parts.contains_key(&bit) && taken.insert((choices[&bit], part)) {
                parts.insert(bit, part);
            }
        }
    }
    parts
}

impl Slots {
    /// Also says which constraints the slots meet by their nature. `None` if two tours share a variable.
    pub fn of(
        wiring: &mut Wiring,
        definitions: &Definitions,
        cumuls: &[(Var, Place)],
    ) -> Option<(Slots, Vec<bool>)> {
        let (model, mut slots, mut owners) =
            (wiring.model, Slots::default(), FxHashMap::<Var, SlotId>::default());
        let (parts, mut is_met) = (parts(model, definitions), vec![false; model.constraints.len()]);
        for choice in &definitions.choices {
            let values =
                choice.bits.iter().map(|bit| parts[bit]).chain(choice.may_be_empty.then_some(NO_PART));
            let id = slots.add(Domain::of_values(values), None);
            for &bit in &choice.bits {
                wiring.readings[bit.index()] = slots.add_bit(id, parts[&bit], wiring);
                slots.members.push((bit, id, parts[&bit]));
                owners.insert(bit, id);
            }
            is_met[choice.place] = true;
        }
        for (place, constraint) in model.constraints.iter().enumerate() {
            let Constraint::Circuit(circuit) = constraint else { continue };
            let (tour, count) = (slots.tours.len(), circuit.0.len() as i64);
            slots.tours.push((slots.all.len()..).take(circuit.0.len()).collect());
            for (stop, &var) in circuit.0.iter().enumerate() {
                let node = wiring.source([1, count]);
                let id = slots.add(Domain::range(1, count), Some((var, node)));
                // That a stop is not its own next needs no check.
                let (domain, own) = (&model.domains[var.index()], Domain::single((stop as i64 + 1).into()));
                let allowed = if count > 1 { domain.union(&own) } else { domain.clone() };
                wiring.readings[var.index()] = wiring.confined(Scaled::of(node), &allowed, false);
                slots.all[id].stop = Some((tour, stop));
                (owners.insert(var, id).is_none() || domain.value().is_some()).then_some(())?;
            }
            is_met[place] = true;
        }
        let cumul_vars: FxHashSet<Var> = cumuls.iter().map(|cumul| cumul.0).collect();
        let free = model.vars().filter(|&var| definitions.is_free(var) && model.span(var) > Int::zero());
        for var in free.filter(|var| !cumul_vars.contains(var)).chain(cumuls.iter().map(|cumul| cumul.0)) {
            owners.entry(var).or_insert_with(|| {
                let domain = model.domains[var.index()].map(Int::machine);
                let node = wiring.source([domain.min(), domain.max()]);
                wiring.readings[var.index()] = Scaled::of(node);
                slots.add(domain, Some((var, node)))
            });
        }
        slots.movable = slots.all.len() - cumuls.len();
        for (truth, origin) in model.vars().zip(&definitions.origins) {
            if let Origin::Result(place) = *origin
                && let Constraint::Linear(Linear(row, Condition::Iff(literal))) = &model.constraints[place]
                && let ([(Int::Small(1), var)], Relation::Equal) = (&row.sum.terms[..], row.relation)
                && let Some(&id) =
                    owners.get(var).filter(|_| model.is_boolean(truth) && !parts.contains_key(var))
                && let Some(value) =
                    Some(-row.sum.constant.machine()).filter(|&own| slots.all[id].bit(own).is_none())
                && definitions.is_free(*var)
            {
                let bit = slots.add_bit(id, value, wiring);
                wiring.readings[truth.index()] = if literal.value { bit } else { bit.mapped(-1, 1) };
                owners.insert(truth, id);
                is_met[place] = true;
            }
        }
        slots.find_families(model, &owners);
        Some((slots, is_met))
    }

    fn add(&mut self, domain: Domain<i64>, integer: Option<(Var, NodeId)>) -> SlotId {
        self.owners.extend(integer.map(|own| (own.1, (self.all.len(), None))));
        let (bits, ranking, families) = Default::default();
        self.all.push(Slot { domain, integer, bits, ranking, families, stop: None });
        self.all.len() - 1
    }

    fn add_bit(&mut self, id: SlotId, value: i64, wiring: &mut Wiring) -> Scaled {
        let (node, bits) = (wiring.source([0, 1]), &mut self.all[id].bits);
        bits.insert(bits.partition_point(|bit| bit.0 < value), (value, node));
        self.owners.insert(node, (id, Some(value)));
        Scaled::of(node)
    }

    fn find_families(&mut self, model: &Model, owners: &FxHashMap<Var, SlotId>) {
        let mut alike = FxHashMap::<&Domain<i64>, Vec<SlotId>>::default();
        self.all.iter().enumerate().for_each(|(id, slot)| alike.entry(&slot.domain).or_default().push(id));
        let mut alike: Vec<Vec<SlotId>> = alike.into_values().collect();
        alike.sort_unstable();
        let counted = model
            .constraints
            .iter()
            .filter(|own| matches!(own, Constraint::Linear(_) | Constraint::Distinct(_)));
        let sharing =
            counted.map(|own| own.vars().iter().filter_map(|var| owners.get(var).copied()).collect());
        let mut seen = FxHashSet::default();
        for mut family in sharing.chain(alike) {
            family.retain(|&id| id < self.movable && self.all[id].stop.is_none());
            family.sort_unstable();
            family.dedup();
            if family.len() >= SMALLEST_FAMILY && seen.insert(family.clone()) {
                family.iter().for_each(|&id| self.all[id].families.push(self.families.len() as u32));
                self.families.push(family);
            }
        }
    }

    /// Orders the values of each slot by what they add to the cost directly, or through one table.
    pub fn rank_values(&mut self, network: &InvariantGraph, cost: Scaled) {
        let mut prices = vec![0.0; network.nodes.len()];
        prices[cost.node.index()] = cost.factor as f64;
        for id in
            (0..=cost.node.0).rev().map(NodeId).filter(|id| network.nodes[id.index()].rule == Invariant::Sum)
        {
            let price = prices[id.index()];
            network
                .inputs
                .of(id)
                .iter()
                .for_each(|edge| prices[edge.node.index()] += price * edge.factor as f64);
        }
        for slot in self.all.iter_mut().filter(|slot| (3..=MOST_RANKED).contains(&slot.domain.size())) {
            let readers = slot.integer.map_or(&[][..], |own| network.outputs.of(own.1));
            let tables =
                Vec::from_iter(readers.iter().filter_map(
                    |edge| match network.nodes[edge.node.index()].rule {
                        Invariant::Special(place)
                            if let Special::Table(table) = &network.specials[place as usize] =>
                        {
                            Some((edge, table))
                        }
                        _ => None,
                    },
                ));
            let price = |value: i64| {
                let looked_up = tables.iter().map(|(edge, table)| {
                    let place = (edge.factor * value + network.constants[edge.node.index()]) as usize;
                    prices[edge.node.index()] * table.get(place).copied().unwrap_or(0) as f64
                });
                slot.bit(value).map_or(0.0, |bit| prices[bit.index()]) + looked_up.sum::<f64>()
            };
            let mut priced: Vec<(f64, i64)> =
                slot.domain.values().map(|value| (price(value), value)).collect();
            priced.sort_by(|left, right| left.0.total_cmp(&right.0));
            if priced[0].0 < priced[priced.len() - 1].0 {
                slot.ranking = priced.into_iter().map(|own| own.1).collect();
            }
        }
    }

    /// The sums of the nodes without inputs that are not 0, for these values of the slots.
    pub fn sources(&self, values: &[i64]) -> impl Iterator<Item = (NodeId, i64)> {
        let own = |(slot, &value): (&Slot, &i64)| {
            [slot.integer.map(|own| (own.1, value)), slot.bit(value).map(|bit| (bit, 1))]
        };
        self.all.iter().zip(values).flat_map(own).flatten()
    }

    /// The values that the slots have in a solution of the model.
    pub fn values_in(&self, solution: &[Int]) -> Vec<i64> {
        let own = |slot: &Slot| slot.integer.map_or(NO_PART, |own| solution[own.0.index()].machine());
        let mut values: Vec<i64> = self.all.iter().map(own).collect();
        let chosen = self.members.iter().filter(|member| solution[member.0.index()] == Int::one());
        chosen.for_each(|&(_, id, part)| values[id] = part);
        values
    }
}
