//! A model as a network of values that follow from each other. A move is pushed through it by differences, and can be
//! taken back.

use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::model::Function;
use rustc_hash::FxHashMap;

/// Each node comes after its inputs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct NodeId(pub u32);

impl NodeId {
    /// It is always 0.
    pub const ZERO: NodeId = NodeId(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A multiple of a node's value, and a constant.
#[derive(Clone, Copy)]
pub struct Scaled {
    pub node: NodeId,
    pub factor: i64,
    pub offset: i64,
}

impl Scaled {
    pub fn of(node: NodeId) -> Scaled {
        Scaled { node, factor: 1, offset: 0 }
    }

    pub fn constant(offset: i64) -> Scaled {
        Scaled { node: NodeId::ZERO, factor: 0, offset }
    }

    pub fn mapped(self, factor: i64, offset: i64) -> Scaled {
        Scaled { node: self.node, factor: self.factor * factor, offset: self.offset * factor + offset }
    }

    #[inline(always)]
    pub fn at(self, value: impl Fn(NodeId) -> i64) -> i64 {
        self.factor * value(self.node) + self.offset
    }
}

/// What a node makes of the sum of its inputs.
#[derive(Clone, Copy, PartialEq)]
pub enum Invariant {
    Sum,
    IsAtMostZero,
    IsZero,
    /// The place of a [`Special`].
    Special(u32),
    /// How many inputs repeat the value of another. Each has the factor 1 or -1, and the place of its value among the
    /// tallies is that times its node's value plus the shift at the edge.
    Repeats,
}

pub enum Special {
    IsWithin(Domain<i64>),
    IsOdd,
    /// The sum over this divisor, rounded up.
    Quotient(i64),
    /// The sum is a place in this table.
    Table(Vec<i64>),
    Item(Vec<Scaled>),
    Apply(Function, [Scaled; 2]),
    Greatest(Vec<Scaled>),
    /// The value for these keys, or else the default.
    Keyed(Vec<Scaled>, FxHashMap<Vec<i64>, i64>, i64),
    /// The sum if the guard is 1, and else 0.
    Guarded(Scaled),
}

/// Stands for the result of an operation that has none.
const UNDEFINED: i64 = 1 << 61;
/// No node counts as more broken than this, which keeps the sum of the penalties exact enough.
const MOST_EXCESS: i64 = 1 << 40;

impl Special {
    #[inline]
    fn apply(&self, sum: i64, value: impl Fn(NodeId) -> i64 + Copy) -> i64 {
        let place = |count: usize| sum.clamp(0, count as i64 - 1) as usize;
        match self {
            Special::IsWithin(domain) => domain.contains(&sum).into(),
            Special::IsOdd => sum & 1,
            Special::Quotient(divisor) => sum.ceiling_div(*divisor),
            Special::Table(table) => table[place(table.len())],
            Special::Item(items) => items[place(items.len())].at(value),
            Special::Apply(function, [left, right]) => {
                function.apply(left.at(value), right.at(value)).unwrap_or(UNDEFINED)
            }
            Special::Greatest(all) => all.iter().map(|own| own.at(value)).max().unwrap_or(0),
            Special::Keyed(keys, table, default) => {
                let key: smallvec::SmallVec<[i64; 8]> = keys.iter().map(|own| own.at(value)).collect();
                table.get(&key[..]).copied().unwrap_or(*default)
            }
            Special::Guarded(guard) => guard.at(value) * sum,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct NodeState {
    pub sum: i64,
    /// What the rule gives, held between the node's bounds.
    pub value: i64,
    /// How far above the bounds the rule's result is, or how far below.
    pub excess: i64,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub state: NodeState,
    pub min: i64,
    pub max: i64,
    /// The penalty for one unit of excess.
    pub weight: f32,
    pub rule: Invariant,
    /// It is higher than those of its inputs.
    pub level: u32,
    /// The last trial that has changed it.
    pub trial: u32,
    pub is_queued: bool,
}

impl Node {
    #[inline(always)]
    fn result(&self, sum: i64, specials: &[Special], value: impl Fn(NodeId) -> i64 + Copy) -> i64 {
        match self.rule {
            Invariant::Sum | Invariant::Repeats => sum,
            Invariant::IsAtMostZero => (sum <= 0).into(),
            Invariant::IsZero => (sum == 0).into(),
            Invariant::Special(place) => specials[place as usize].apply(sum, value),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Wire {
    pub node: NodeId,
    /// For [`Invariant::Repeats`]. For an item of [`Special::Item`] it is its place from 1, and else 0.
    pub shift: i32,
    pub factor: i64,
}

/// A list of edges for each node.
#[derive(Default)]
pub struct Edges {
    pub starts: Vec<u32>,
    pub all: Vec<Wire>,
}

impl Edges {
    #[inline(always)]
    pub fn of(&self, node: NodeId) -> &[Wire] {
        &self.all[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }
}

#[derive(Default)]
pub struct InvariantGraph {
    pub nodes: Vec<Node>,
    pub specials: Vec<Special>,
    pub inputs: Edges,
    /// Only to the nodes that a bound or the cost depends on.
    pub outputs: Edges,
    /// What each node's sum starts from; for one without inputs, 0.
    pub constants: Vec<i64>,
    pub tallies: Vec<u32>,
    /// The nodes with an excess when the last trial was kept, and each one's place among them.
    pub broken: Vec<NodeId>,
    places: FxHashMap<NodeId, usize>,
    /// The states before the present trial.
    pub log: Vec<(NodeId, NodeState)>,
    moved_tallies: Vec<[u32; 2]>,
    /// What the present trial adds to the penalties.
    pub penalty: f64,
    trial: u32,
    queues: Vec<Vec<NodeId>>,
    queued: usize,
    /// The nodes and edges that were visited since the owner last took this.
    pub visits: usize,
}

impl InvariantGraph {
    #[inline(always)]
    pub fn value(&self, node: NodeId) -> i64 {
        self.nodes[node.index()].state.value
    }

    /// The states of all nodes, given the sums of those without inputs. Repeats are not counted.
    pub fn evaluated(&self, sources: impl Iterator<Item = (NodeId, i64)>) -> Vec<NodeState> {
        let mut states: Vec<NodeState> =
            self.constants.iter().map(|&sum| NodeState { sum, ..NodeState::default() }).collect();
        sources.for_each(|(node, sum)| states[node.index()].sum = sum);
        for (node, id) in
            self.nodes.iter().zip((0..).map(NodeId)).filter(|own| own.0.rule != Invariant::Repeats)
        {
            let value = |node: NodeId| states[node.index()].value;
            let inputs = self.inputs.of(id).iter().map(|edge| edge.factor * value(edge.node));
            let sum = states[id.index()].sum + inputs.sum::<i64>();
            let result = node.result(sum, &self.specials, value);
            let value = result.clamp(node.min, node.max);
            states[id.index()] =
                NodeState { sum, value, excess: (result - value).clamp(-MOST_EXCESS, MOST_EXCESS) };
        }
        states
    }

    /// Computes everything anew.
    pub fn reset(&mut self, sources: impl Iterator<Item = (NodeId, i64)>) {
        let mut states = self.evaluated(sources);
        self.tallies.fill(0);
        self.queues
            .resize(1 + self.nodes.iter().map(|node| node.level as usize).max().unwrap_or(0), Vec::new());
        (self.broken, self.places) = Default::default();
        for id in (0..self.nodes.len() as u32).map(NodeId) {
            for edge in
                self.inputs.of(id).iter().filter(|_| self.nodes[id.index()].rule == Invariant::Repeats)
            {
                let tally = &mut self.tallies[edge.tally(states[edge.node.index()].value)];
                let repeats = states[id.index()].sum + i64::from(*tally > 0);
                (*tally, states[id.index()]) =
                    (*tally + 1, NodeState { sum: repeats, value: 0, excess: repeats });
            }
            self.nodes[id.index()].state = states[id.index()];
            self.review(id);
        }
        self.visits += self.nodes.len() + self.inputs.all.len();
        self.start_trial();
    }

    #[inline(always)]
    fn wake(&mut self, id: NodeId) -> &mut NodeState {
        let node = &mut self.nodes[id.index()];
        if node.trial != self.trial {
            node.trial = self.trial;
            self.log.push((id, node.state));
        }
        if !std::mem::replace(&mut node.is_queued, true) {
            self.queues[node.level as usize].push(id);
            self.queued += 1;
        }
        &mut node.state
    }

    /// Gives a node without inputs its sum, as a part of the present trial.
    #[inline]
    pub fn set(&mut self, source: NodeId, sum: i64) {
        self.wake(source).sum = sum;
    }

    /// Makes a node a part of the present trial.
    pub fn touch(&mut self, id: NodeId) {
        self.wake(id);
    }

    pub fn set_max(&mut self, id: NodeId, max: i64) {
        self.nodes[id.index()].max = max;
        self.wake(id);
    }

    /// Brings all nodes up to date.
    pub fn settle(&mut self) {
        let mut level = 0;
        while self.queued > 0 {
            let Some(id) = self.queues[level].pop() else {
                level += 1;
                continue;
            };
            self.queued -= 1;
            let node = &self.nodes[id.index()];
            let result = node.result(node.state.sum, &self.specials, |own| self.value(own));
            let node = &mut self.nodes[id.index()];
            let (old, value) = (node.state, result.max(node.min).min(node.max));
            let excess = (result - value).clamp(-MOST_EXCESS, MOST_EXCESS);
            (node.state.value, node.state.excess, node.is_queued) = (value, excess, false);
            if excess != old.excess {
                self.penalty += f64::from(node.weight) * (excess.abs() - old.excess.abs()) as f64;
            }
            if value != old.value {
                self.spread(id, old.value, value);
            }
        }
        self.visits += level / 4;
    }

    #[inline(always)]
    fn spread(&mut self, id: NodeId, old: i64, new: i64) {
        self.visits += self.outputs.of(id).len();
        for at in self.outputs.starts[id.index()]..self.outputs.starts[id.index() + 1] {
            let edge = self.outputs.all[at as usize];
            let change = if self.nodes[edge.node.index()].rule == Invariant::Repeats {
                let (from, to) = (edge.tally(old), edge.tally(new));
                self.moved_tallies.push([from as u32, to as u32]);
                self.tallies[from] -= 1;
                self.tallies[to] += 1;
                i64::from(self.tallies[to] > 1) - i64::from(self.tallies[from] > 0)
            } else if edge.is_read_at(self.nodes[edge.node.index()].state.sum) {
                edge.factor * (new - old)
            } else {
                continue;
            };
            self.wake(edge.node).sum += change;
        }
    }

    fn review(&mut self, id: NodeId) {
        if self.nodes[id.index()].state.excess != 0 {
            self.places.insert(id, self.broken.len());
            self.broken.push(id);
        } else if let Some(place) = self.places.remove(&id) {
            self.broken.swap_remove(place);
            self.places.extend(self.broken.get(place).map(|&moved| (moved, place)));
        }
    }

    fn start_trial(&mut self) {
        self.visits += 2 * self.log.len();
        self.log.clear();
        self.moved_tallies.clear();
        (self.penalty, self.trial) = (0.0, self.trial.wrapping_add(1));
        if self.trial == 0 {
            self.nodes.iter_mut().for_each(|node| node.trial = 0);
            self.trial = 1;
        }
    }

    pub fn keep(&mut self) {
        for at in 0..self.log.len() {
            let (id, old) = self.log[at];
            if (old.excess == 0) != (self.nodes[id.index()].state.excess == 0) {
                self.review(id);
            }
        }
        self.start_trial();
    }

    pub fn undo(&mut self) {
        self.log.iter().for_each(|&(id, old)| self.nodes[id.index()].state = old);
        for &[from, to] in self.moved_tallies.iter().rev() {
            self.tallies[to as usize] -= 1;
            self.tallies[from as usize] += 1;
        }
        self.start_trial();
    }
}

impl Wire {
    /// False for an item that a node with this sum does not choose.
    #[inline(always)]
    pub fn is_read_at(&self, sum: i64) -> bool {
        self.shift == 0 || i64::from(self.shift) == sum + 1
    }

    #[inline(always)]
    pub fn tally(&self, value: i64) -> usize {
        (self.factor * value + i64::from(self.shift)) as usize
    }
}
