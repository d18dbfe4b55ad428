//! From a model to a network: a node for each variable that follows from others, and one with bounds for each
//! constraint that is left.

use super::network::{Edge, Edges, Network, Node, NodeId, Reading, Rule, Special, State};
use super::slots::Slots;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::definitions::{Definitions, Origin};
use crate::model::{Condition, Constraint, Function, Linear, Literal, Model, Operation};

/// The most values that all constraints of distinct variables may span together.
const MOST_TALLIES: i64 = 1 << 24;
const FAR: i64 = 1 << 60;

/// A sum of readings and a constant.
type Terms = (Vec<Reading>, i64);

/// What the search lowers.
pub enum Aim {
    Cost(Reading),
    /// The cost is the greatest of these nodes, which says nothing of the others. So each is held below the best.
    Limit(Vec<NodeId>),
}

pub struct Wiring<'a> {
    pub model: &'a Model,
    pub network: Network,
    /// For each variable of the model.
    pub readings: Vec<Reading>,
    /// By node, whether its rule can give a result outside its bounds.
    can_break: Vec<bool>,
}

impl Wiring<'_> {
    fn range(&self, reading: Reading) -> [i64; 2] {
        let Node { min, max, .. } = self.network.nodes[reading.node.index()];
        let ends = [min, max].map(|end| reading.at(|_| end));
        [ends[0].min(ends[1]), ends[0].max(ends[1])]
    }

    /// A node without bounds of its own, whose rule gives results in this range.
    fn node(&mut self, rule: Rule, (terms, constant): Terms, [min, max]: [i64; 2]) -> NodeId {
        let network = &mut self.network;
        let inputs = terms.iter().filter(|own| own.node != NodeId::ZERO);
        let level = inputs.clone().map(|own| network.nodes[own.node.index()].level + 1).max().unwrap_or(0);
        let (count, total) = inputs
            .clone()
            .fold((0.0, 0.0), |(count, total), own| (count + 1.0, total + own.factor.abs() as f32));
        network.inputs.all.extend(inputs.map(|own| Edge { node: own.node, shift: 0, factor: own.factor }));
        network.inputs.starts.push(network.inputs.all.len() as u32);
        network.constants.push(constant + terms.iter().map(|own| own.offset).sum::<i64>());
        let weight = if total > count { count / total } else { 1.0 };
        network.nodes.push(Node {
            state: State::default(),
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
        self.node(Rule::Sum, (Vec::new(), 0), range)
    }

    fn sum_range(&self, (terms, constant): &Terms) -> [i64; 2] {
        let add = |[min, max]: [i64; 2], [low, high]: [i64; 2]| [min + low, max + high];
        terms.iter().map(|&own| self.range(own)).fold([*constant; 2], add)
    }

    fn sum_node(&mut self, terms: Terms) -> NodeId {
        let range = self.sum_range(&terms);
        self.node(Rule::Sum, terms, range)
    }

    fn sum(&mut self, terms: Terms) -> Reading {
        match terms.0[..] {
            [only] => only.mapped(1, terms.1),
            _ => Reading::of(self.sum_node(terms)),
        }
    }

    /// A node that also reads some others for itself.
    fn special(&mut self, special: Special, mut terms: Terms, read: &[Reading], range: [i64; 2]) -> Reading {
        terms.0.extend(read.iter().map(|own| own.mapped(0, 0)));
        self.network.specials.push(special);
        Reading::of(self.node(Rule::Special(self.network.specials.len() as u32 - 1), terms, range))
    }

    fn of(&self, var: Var) -> Reading {
        self.readings[var.index()]
    }

    fn all(&self, vars: &[Var]) -> Vec<Reading> {
        vars.iter().map(|&var| self.of(var)).collect()
    }

    fn literal(&self, literal: Literal) -> Reading {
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
    pub fn confined(&mut self, mut reading: Reading, domain: &Domain, is_new: bool) -> Reading {
        let (domain, [low, high]) = (domain.map(Int::machine), self.range(reading));
        if domain.ranges().len() > 1 {
            let is_within = self.special(Special::IsWithin(domain.clone()), (vec![reading], 0), &[], [0, 1]);
            self.narrow(is_within.node, [1, 1]);
        }
        if low < domain.min() || high > domain.max() {
            if !is_new || (reading.factor, reading.offset) != (1, 0) {
                reading = Reading::of(self.sum_node((vec![reading], 0)));
            }
            self.narrow(reading.node, [domain.min(), domain.max()]);
        }
        reading
    }

    fn truth(&mut self, row: &Row) -> Reading {
        let rule = if row.relation == Relation::AtMost { Rule::IsAtMostZero } else { Rule::IsZero };
        signed(
            Reading::of(self.node(rule, self.terms(&row.sum, 1, None), [0, 1])),
            row.relation != Relation::Unequal,
        )
    }

    fn greatest(&mut self, all: Vec<Reading>) -> Reading {
        let range = [0, 1].map(|end| all.iter().map(|&own| self.range(own)[end]).max().unwrap_or(0));
        self.special(Special::Greatest(all.clone()), (Vec::new(), 0), &all, range)
    }

    fn operation(&mut self, Operation(function, [x, y, _]): Operation) -> Reading {
        let (both, negated) = ([x, y].map(|var| self.of(var)), |own: Reading| own.mapped(-1, 0));
        match function {
            Function::Max => self.greatest(both.into()),
            Function::Min => negated(self.greatest(both.map(negated).into())),
            Function::Abs => {
                let [low, high] = self.range(both[0]);
                self.special(Special::Apply(function, both), (Vec::new(), 0), &both[..1], [0, high.max(-low)])
            }
            _ => self.special(Special::Apply(function, both), (Vec::new(), 0), &both, [-FAR, FAR]),
        }
    }

    fn table(&mut self, index: Reading, table: Vec<i64>) -> Reading {
        let range = [table.iter().min(), table.iter().max()].map(|end| end.copied().unwrap_or(0));
        self.special(Special::Table(table), (vec![index], 0), &[], range)
    }

    /// What a constraint that has a result makes of its other variables.
    fn result(&mut self, constraint: &Constraint, var: Var) -> Option<Reading> {
        Some(match constraint {
            Constraint::Linear(Linear(row, Condition::Iff(truth))) => signed(self.truth(row), truth.value),
            Constraint::Linear(Linear(row, _)) => {
                let sign = -row.sum.terms.iter().find(|term| term.1 == var)?.0.machine();
                self.sum(self.terms(&row.sum, sign, Some(var)))
            }
            Constraint::Member(member) => {
                let (test, terms) =
                    (Special::IsWithin(member.1.map(Int::machine)), (vec![self.of(member.0)], 0));
                signed(self.special(test, terms, &[], [0, 1]), member.2.value)
            }
            Constraint::Gate(gate) => {
                let is_none = self.node(Rule::IsAtMostZero, self.count(&gate.operands), [0, 1]);
                signed(Reading::of(is_none), !gate.result.value)
            }
            Constraint::Parity(parity) => {
                let (last, others) = parity.0.split_last()?;
                signed(self.special(Special::IsOdd, self.count(others), &[], [0, 1]), !last.value)
            }
            Constraint::Operation(operation) => self.operation(*operation),
            Constraint::Lookup(lookup) if !lookup.items.is_empty() => {
                let (items, index) = (self.all(&lookup.items), self.of(lookup.index));
                let index = self.confined(index, &Domain::positions(items.len()), false).mapped(1, -1);
                if items.iter().all(|item| item.node == NodeId::ZERO) {
                    return Some(self.table(index, items.iter().map(|item| item.offset).collect()));
                }
                let ranges = || items.iter().map(|&item| self.range(item));
                let range = [ranges().map(|own| own[0]).min()?, ranges().map(|own| own[1]).max()?];
                let item = self.special(Special::Item(items.clone()), (vec![index], 0), &items, range);
                let read =
                    (1..=items.len() as i32).rev().filter(|&at| items[at as usize - 1].node != NodeId::ZERO);
                self.network.inputs.all.iter_mut().rev().zip(read).for_each(|(edge, at)| edge.shift = at);
                item
            }
            Constraint::Tuples(tuples) => {
                let (keys, most) =
                    (self.all(&tuples.vars[..tuples.vars.len() - 1]), self.model.domains[var.index()].max());
                let entry = |tuple: &Vec<Int>| {
                    (tuple[..keys.len()].iter().map(Int::machine).collect(), tuple[keys.len()].machine())
                };
                let table: rustc_hash::FxHashMap<Vec<i64>, i64> = tuples.tuples.iter().map(entry).collect();
                let missing = most.machine() + 1;
                if let [key] = keys[..]
                    && let [min, max] = self.range(key)
                    && max - min < 8 * table.len() as i64
                {
                    let values = (min..=max).map(|own| table.get(&[own][..]).copied().unwrap_or(missing));
                    return Some(self.table(key.mapped(1, -min), values.collect()));
                }
                self.special(
                    Special::Keyed(keys.clone(), table, missing),
                    (Vec::new(), 0),
                    &keys,
                    [-FAR, FAR],
                )
            }
            Constraint::Lookup(_)
            | Constraint::Clause(_)
            | Constraint::Distinct(_)
            | Constraint::Circuit(_)
            | Constraint::NoOverlap(_)
            | Constraint::Cumulative(_) => return None,
        })
    }

    /// The least value that some inequalities leave to a variable, or else the greatest.
    fn floor(&mut self, var: Var, places: &[usize], is_rising: bool) -> Option<Reading> {
        let (domain, sign) = (&self.model.domains[var.index()], if is_rising { 1 } else { -1 });
        let start = sign * if is_rising { domain.min() } else { domain.max() }.machine();
        let mut needs = Vec::new();
        for &place in places {
            let sum = self.model.constraints[place].row()?.sum;
            let divisor = sum.terms.iter().find(|term| term.1 == var)?.0.machine().abs();
            let terms = self.terms(&sum, 1, Some(var));
            let range = self.sum_range(&terms).map(|end| end.ceiling_div(divisor));
            needs.push(if divisor == 1 {
                self.sum(terms)
            } else {
                self.special(Special::Quotient(divisor), terms, &[], range)
            });
        }
        // Of Booleans it is enough to count those that are 1.
        Some(
            if needs.iter().all(|&own| self.range(own) == [start, start + 1]) {
                let count = (needs.iter().map(|own| own.mapped(1, -start)).collect(), 0);
                Reading::of(self.node(Rule::IsAtMostZero, count, [0, 1])).mapped(-1, start + 1)
            } else {
                self.greatest(needs.into_iter().chain([Reading::constant(start)]).collect())
            }
            .mapped(sign, 0),
        )
    }

    fn repeats(&mut self, vars: &[Var]) -> Option<()> {
        let mut all = self.all(vars);
        for own in all.iter_mut().filter(|own| own.factor.abs() != 1) {
            *own = Reading::of(self.sum_node((vec![*own], 0)));
        }
        let min = all.iter().map(|&own| self.range(own)[0]).min()?;
        let (span, first) =
            (all.iter().map(|&own| self.range(own)[1]).max()? - min + 1, self.network.tallies.len() as i64);
        (first + span <= MOST_TALLIES).then(|| self.network.tallies.resize((first + span) as usize, 0))?;
        let id = self.node(
            Rule::Repeats,
            (all.iter().map(|own| Reading { offset: 0, ..*own }).collect(), 0),
            [0, FAR],
        );
        let edges = self.network.inputs.all.iter_mut().rev();
        edges
            .zip(all.iter().rev())
            .try_for_each(|(edge, own)| {
                i32::try_from(first + own.offset - min).map(|shift| edge.shift = shift)
            })
            .ok()?;
        self.narrow(id, [0, 0]);
        Some(())
    }

    /// `None` if moves of single values are no way to meet such a constraint.
    fn check(&mut self, constraint: &Constraint) -> Option<()> {
        let allowed = |relation| [if relation == Relation::AtMost { -FAR } else { 0 }, 0];
        let result = match constraint {
            Constraint::Clause(clause) => {
                self.require(self.count(&clause.0), [1, FAR]);
                return Some(());
            }
            Constraint::Linear(Linear(row, condition @ (Condition::Always | Condition::If(_)))) => {
                let (terms, range) = match row.relation {
                    Relation::Unequal => ((vec![self.truth(row)], -1), [0, 0]),
                    relation => (self.terms(&row.sum, 1, None), allowed(relation)),
                };
                let Some(guard) = condition.literal().map(|own| self.literal(own)) else {
                    self.require(terms, range);
                    return Some(());
                };
                let [low, high] = self.sum_range(&terms);
                let guarded =
                    self.special(Special::Guarded(guard), terms, &[guard], [low.min(0), high.max(0)]);
                self.narrow(guarded.node, range);
                return Some(());
            }
            Constraint::Distinct(distinct) => return self.repeats(&distinct.vars),
            Constraint::Tuples(tuples) => {
                let (keys, entry) =
                    (self.all(&tuples.vars), |own: &Vec<Int>| (own.iter().map(Int::machine).collect(), 1));
                let table = Special::Keyed(keys.clone(), tuples.tuples.iter().map(entry).collect(), 0);
                let is_listed = self.special(table, (Vec::new(), 0), &keys, [0, 1]);
                self.narrow(is_listed.node, [1, 1]);
                return Some(());
            }
            Constraint::Linear(Linear(_, Condition::Iff(truth))) => truth.var,
            Constraint::Member(own) => own.2.var,
            Constraint::Gate(own) => own.result.var,
            Constraint::Parity(own) => own.0.last()?.var,
            Constraint::Operation(own) => own.1[2],
            Constraint::Lookup(own) => own.result,
            Constraint::Circuit(_) | Constraint::NoOverlap(_) | Constraint::Cumulative(_) => return None,
        };
        let computed = self.result(constraint, result)?;
        self.require((vec![computed, self.of(result).mapped(-1, 0)], 0), [0, 0]);
        Some(())
    }

    /// The readings that one is the greatest of.
    fn peaks(&self, reading: Reading) -> Vec<Reading> {
        let (mut work, mut peaks) = (vec![reading], Vec::new());
        while let Some(own) = work.pop() {
            let (network, node) = (&self.network, &self.network.nodes[own.node.index()]);
            match (node.rule, network.inputs.of(own.node)) {
                _ if peaks.len() + work.len() > network.nodes.len() => peaks.push(own),
                (Rule::Special(place), _)
                    if let Special::Greatest(all) = &network.specials[place as usize]
                        && own.factor > 0 =>
                {
                    work.extend(all.iter().map(|inner| inner.mapped(own.factor, own.offset)))
                }
                (Rule::Sum, [only]) => {
                    let inner = Reading {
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
        let cost = objective.map_or(Reading::constant(0), |var| self.of(var));
        let peaks = self.peaks(cost);
        if peaks.len() < 2 {
            return Aim::Cost(cost);
        }
        let mut limited = |peak: Reading| {
            let id = self.node(Rule::Sum, (vec![peak], 0), [-FAR, FAR]);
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
                edges.push((edge.node, Edge { node: id, ..*edge }));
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

fn signed(truth: Reading, is_positive: bool) -> Reading {
    if is_positive { truth } else { truth.mapped(-1, 1) }
}

/// `None` if the model has a constraint that a network does not serve.
pub fn wire(
    model: &Model,
    definitions: &Definitions,
    objective: Option<Var>,
) -> Option<(Network, Vec<Reading>, Slots, Aim)> {
    let readings = model.domains.iter().map(|domain| Reading::constant(domain.min().machine())).collect();
    let mut wiring = Wiring { model, network: Network::default(), readings, can_break: Vec::new() };
    wiring.network.inputs.starts.push(0);
    wiring.source([0, 0]);
    let echoes = super::echoes::echoes(model, definitions);
    let (mut slots, mut is_met) = Slots::of(&mut wiring, definitions, &echoes)?;
    for &var in &definitions.order {
        let known = wiring.network.nodes.len();
        let reading = match &definitions.origins[var.index()] {
            Origin::Free => continue,
            Origin::Result(place) if is_met[*place] => continue,
            Origin::Result(place) => wiring.result(&model.constraints[*place], var)?,
            Origin::Floor { places, is_rising } => wiring.floor(var, places, *is_rising)?,
        };
        definitions.origins[var.index()].places().iter().for_each(|&place| is_met[place] = true);
        wiring.readings[var.index()] =
            wiring.confined(reading, &model.domains[var.index()], reading.node.index() >= known);
    }
    for (&(var, place), id) in echoes.iter().zip(slots.movable..) {
        let computed = wiring.result(&model.constraints[place], var)?;
        slots.echoes.insert(wiring.require((vec![computed, wiring.of(var).mapped(-1, 0)], 0), [0, 0]), id);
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
