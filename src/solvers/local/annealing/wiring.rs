//! From a model to a network: a node for each variable that follows from others, and one with bounds for each
//! constraint that is left.

mod constraints;

use super::network::{Edges, Invariant, InvariantGraph, Node, NodeId, NodeState, Scaled, Special, Wire};
use super::slots::Slots;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::model::definitions::{Definitions, Origin};
use crate::model::{Literal, Model};

const FAR: i64 = 1 << 60;

/// A sum of readings and a constant.
type Terms = (Vec<Scaled>, i64);

/// What the search lowers.
pub enum Aim {
    Cost(Scaled),
    /// The cost is the greatest of these nodes, which says nothing of the others. So each is held below the best.
    Limit(Vec<NodeId>),
}

pub struct Wiring<'a> {
    pub model: &'a Model,
    pub network: InvariantGraph,
    /// For each variable of the model.
    pub readings: Vec<Scaled>,
    /// By node, whether its rule can give a result outside its bounds.
    can_break: Vec<bool>,
}

impl Wiring<'_> {
    fn range(&self, reading: Scaled) -> [i64; 2] {
        let Node { min, max, .. } = self.network.nodes[reading.node.index()];
        let ends = [min, max].map(|end| reading.at(|_| end));
        [ends[0].min(ends[1]), ends[0].max(ends[1])]
    }

    /// A node without bounds of its own, whose rule gives results in this range.
    fn node(&mut self, rule: Invariant, (terms, constant): Terms, [min, max]: [i64; 2]) -> NodeId {
        let network = &mut self.network;
        let inputs = terms.iter().filter(|own| own.node != NodeId::ZERO);
        let level = inputs.clone().map(|own| network.nodes[own.node.index()].level + 1).max().unwrap_or(0);
        let (count, total) = inputs
            .clone()
            .fold((0.0, 0.0), |(count, total), own| (count + 1.0, total + own.factor.abs() as f32));
        network.inputs.all.extend(inputs.map(|own| Wire { node: own.node, shift: 0, factor: own.factor }));
        network.inputs.starts.push(network.inputs.all.len() as u32);
        network.constants.push(constant + terms.iter().map(|own| own.offset).sum::<i64>());
        let weight = if total > count { count / total } else { 1.0 };
        network.nodes.push(Node {
            state: NodeState::default(),
            min,
            max,
            weight,
            rule,
            level,
            trial: 0,
            is_queued: false,
        });
        self.can_break.push(false);
        NodeId(network.nodes.len() as u32 - 1)
    }

    /// A node that moves set directly.
    pub fn source(&mut self, range: [i64; 2]) -> NodeId {
        self.node(Invariant::Sum, (Vec::new(), 0), range)
    }

    fn sum_range(&self, (terms, constant): &Terms) -> [i64; 2] {
        let add = |[min, max]: [i64; 2], [low, high]: [i64; 2]| [min + low, max + high];
        terms.iter().map(|&own| self.range(own)).fold([*constant; 2], add)
    }

    fn sum_node(&mut self, terms: Terms) -> NodeId {
        let range = self.sum_range(&terms);
        self.node(Invariant::Sum, terms, range)
    }

    fn sum(&mut self, terms: Terms) -> Scaled {
        match terms.0[..] {
            [only] => only.mapped(1, terms.1),
            _ => Scaled::of(self.sum_node(terms)),
        }
    }

    /// A node that also reads some others for itself.
    fn special(&mut self, special: Special, mut terms: Terms, read: &[Scaled], range: [i64; 2]) -> Scaled {
        terms.0.extend(read.iter().map(|own| own.mapped(0, 0)));
        self.network.specials.push(special);
        Scaled::of(self.node(Invariant::Special(self.network.specials.len() as u32 - 1), terms, range))
    }

    fn of(&self, var: Var) -> Scaled {
        self.readings[var.index()]
    }

    fn all(&self, vars: &[Var]) -> Vec<Scaled> {
        vars.iter().map(|&var| self.of(var)).collect()
    }

    fn literal(&self, literal: Literal) -> Scaled {
        signed(self.of(literal.var), literal.value)
    }

    /// A multiple of a sum, perhaps without one variable.
    fn terms(&self, sum: &Sum, multiple: i64, skipped: Option<Var>) -> Terms {
        let terms = sum.terms.iter().filter(|term| Some(term.1) != skipped);
        let readings = terms.map(|(factor, var)| self.of(*var).mapped(multiple * factor.machine(), 0));
        (readings.collect(), multiple * sum.constant.machine())
    }

    fn count(&self, literals: &[Literal]) -> Terms {
        (literals.iter().map(|&own| self.literal(own)).collect(), 0)
    }

    fn narrow(&mut self, id: NodeId, [min, max]: [i64; 2]) {
        let node = &mut self.network.nodes[id.index()];
        self.can_break[id.index()] |= min > node.min || max < node.max;
        (node.min, node.max) = (node.min.max(min).min(max), node.max.min(max).max(min));
    }

    fn require(&mut self, terms: Terms, range: [i64; 2]) -> NodeId {
        let id = self.sum_node(terms);
        self.narrow(id, range);
        id
    }

    /// The reading that equals this one while that is in the domain, and that never leaves its range.
    pub fn confined(&mut self, mut reading: Scaled, domain: &Domain, is_new: bool) -> Scaled {
        let (domain, [low, high]) = (domain.map(Int::machine), self.range(reading));
        if domain.ranges().len() > 1 {
            let is_within = self.special(Special::IsWithin(domain.clone()), (vec![reading], 0), &[], [0, 1]);
            self.narrow(is_within.node, [1, 1]);
        }
        if low < domain.min() || high > domain.max() {
            if !is_new || (reading.factor, reading.offset) != (1, 0) {
                reading = Scaled::of(self.sum_node((vec![reading], 0)));
            }
            self.narrow(reading.node, [domain.min(), domain.max()]);
        }
        reading
    }

    /// The readings that one is the greatest of.
    fn peaks(&self, reading: Scaled) -> Vec<Scaled> {
        let (mut work, mut peaks) = (vec![reading], Vec::new());
        while let Some(own) = work.pop() {
            let (network, node) = (&self.network, &self.network.nodes[own.node.index()]);
            match (node.rule, network.inputs.of(own.node)) {
                _ if peaks.len() + work.len() > network.nodes.len() => peaks.push(own),
                (Invariant::Special(place), _)
                    if let Special::Greatest(all) = &network.specials[place as usize]
                        && own.factor > 0 =>
                {
                    work.extend(all.iter().map(|inner| inner.mapped(own.factor, own.offset)))
                }
                (Invariant::Sum, [only]) => {
                    let inner = Scaled {
                        node: only.node,
                        factor: only.factor,
                        offset: network.constants[own.node.index()],
                    };
                    work.push(inner.mapped(own.factor, own.offset))
                }
                _ => peaks.extend((own.node != NodeId::ZERO).then_some(own)),
            }
        }
        peaks
    }

    fn aim(&mut self, objective: Option<Var>) -> Aim {
        let cost = objective.map_or(Scaled::constant(0), |var| self.of(var));
        let peaks = self.peaks(cost);
        if peaks.len() < 2 {
            return Aim::Cost(cost);
        }
        let mut limited = |peak: Scaled| {
            let id = self.node(Invariant::Sum, (vec![peak], 0), [-FAR, FAR]);
            self.network.nodes[id.index()].weight *= self.network.nodes[peak.node.index()].weight;
            self.can_break[id.index()] = true;
            id
        };
        Aim::Limit(peaks.into_iter().map(&mut limited).collect())
    }

    /// Gives each node edges to those that matter of the nodes that read it.
    fn connect(&mut self, aim: &Aim) {
        let (network, mut matters) = (&mut self.network, std::mem::take(&mut self.can_break));
        if let Aim::Cost(cost) = aim {
            matters[cost.node.index()] = true;
        }
        let mut edges = Vec::new();
        for id in (0..network.nodes.len() as u32).rev().map(NodeId) {
            for edge in if matters[id.index()] { network.inputs.of(id) } else { &[] } {
                matters[edge.node.index()] = true;
                edges.push((edge.node, Wire { node: id, ..*edge }));
            }
        }
        edges.sort_by_key(|entry| entry.0);
        let starts = (0..=network.nodes.len() as u32).scan(0, |at, id| {
            *at += edges[*at..].iter().take_while(|entry| entry.0.0 < id).count();
            Some(*at as u32)
        });
        network.outputs =
            Edges { starts: starts.collect(), all: edges.into_iter().map(|entry| entry.1).collect() };
    }
}

fn signed(truth: Scaled, is_positive: bool) -> Scaled {
    if is_positive { truth } else { truth.mapped(-1, 1) }
}

/// `None` if the model has a constraint that a network does not serve.
pub fn wire(
    model: &Model,
    definitions: &Definitions,
    objective: Option<Var>,
) -> Option<(InvariantGraph, Vec<Scaled>, Slots, Aim)> {
    let readings = model.domains.iter().map(|domain| Scaled::constant(domain.min().machine())).collect();
    let mut wiring = Wiring { model, network: InvariantGraph::default(), readings, can_break: Vec::new() };
    wiring.network.inputs.starts.push(0);
    wiring.source([0, 0]);
    let cumuls = super::cumuls::cumuls(model, definitions);
    let (mut slots, mut is_met) = Slots::of(&mut wiring, definitions, &cumuls)?;
    for &var in &definitions.order {
        let known = wiring.network.nodes.len();
        let reading = match &definitions.origins[var.index()] {
            Origin::Free => continue,
            Origin::Result(place) if is_met[*place] => continue,
            Origin::Result(place) => wiring.result(&model.constraints[*place], var)?,
            Origin::Floor { places, is_rising } => wiring.lower_bound(var, places, *is_rising)?,
        };
        definitions.origins[var.index()].places().iter().for_each(|&place| is_met[place] = true);
        wiring.readings[var.index()] =
            wiring.confined(reading, &model.domains[var.index()], reading.node.index() >= known);
    }
    for (&(var, place), id) in cumuls.iter().zip(slots.movable..) {
        let computed = wiring.result(&model.constraints[place], var)?;
        slots.cumuls.insert(wiring.require((vec![computed, wiring.of(var).mapped(-1, 0)], 0), [0, 0]), id);
        is_met[place] = true;
    }
    model.constraints.iter().zip(is_met).filter(|own| !own.1).try_for_each(|own| wiring.check(own.0))?;
    let aim = wiring.aim(objective);
    wiring.connect(&aim);
    if let Aim::Cost(cost) = aim {
        slots.rank_values(&wiring.network, cost);
    }
    Some((wiring.network, wiring.readings, slots, aim))
}
