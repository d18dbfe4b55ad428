//! Binary decision diagrams.

pub mod build;
pub mod cover;
pub mod fingerprint;
pub mod graph;
mod memo;
mod nodes;
mod operations;
pub mod order;
mod paths;

use crate::limits::budget::{Budget, Budgeted};
use graph::Graph;
use nodes::{NodeId, Nodes, Root, with_nodes};
use operations::{Operations, Operator};

/// A variable's place in a diagram; the least is tested first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Level(pub u32);

impl Level {
    pub const TERMINAL: Level = Level(u32::MAX);
}

/// A Boolean function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Diagram {
    Value(bool),
    Node(Root),
}

/// What [`Diagram::transform`] does with a level.
#[derive(Clone)]
pub enum Change {
    Replace(Diagram),
    Exists,
    Forall,
}

pub type Changes = rustc_hash::FxHashMap<Level, Change>;

impl Diagram {
    pub const FALSE: Diagram = Diagram::Value(false);
    pub const TRUE: Diagram = Diagram::Value(true);

    pub fn variable(level: Level, budget: &mut Budget) -> Budgeted<Diagram> {
        Operations::run(budget, |operations| operations.nodes.node(level, [NodeId::FALSE, NodeId::TRUE]))
    }

    pub fn level(&self) -> Level {
        with_nodes(|nodes| nodes[self.id()].level)
    }

    fn of(nodes: &mut Nodes, id: NodeId) -> Diagram {
        id.value().map_or_else(|| Diagram::Node(nodes.root(id)), Diagram::Value)
    }

    fn id(&self) -> NodeId {
        match self {
            Diagram::Value(value) => NodeId(u32::from(*value)),
            Diagram::Node(root) => root.id(),
        }
    }

    /// The function at 0 and at 1 of a level that is not below its top.
    pub fn cofactors(&self, level: Level) -> [Diagram; 2] {
        with_nodes(|nodes| {
            let node = nodes[self.id()];
            if node.level == level { node.children } else { [self.id(); 2] }.map(|id| Diagram::of(nodes, id))
        })
    }

    fn apply(&self, operator: Operator, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        Operations::run(budget, |operations| operations.apply(operator, self.id(), other.id()))
    }

    pub fn and(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.apply(Operator::And, other, budget)
    }

    pub fn or(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.apply(Operator::Or, other, budget)
    }

    pub fn xor(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.apply(Operator::Xor, other, budget)
    }

    pub fn not(&self, budget: &mut Budget) -> Budgeted<Diagram> {
        self.xor(&Diagram::TRUE, budget)
    }

    pub fn without(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.and(&other.not(budget)?, budget)
    }

    pub fn implies(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<bool> {
        Ok(self.and(other, budget)? == *self)
    }

    pub fn ite(&self, then: &Diagram, otherwise: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        match self {
            Diagram::Value(value) => Ok(if *value { then } else { otherwise }.clone()),
            _ if then == otherwise => Ok(then.clone()),
            _ => Operations::run(budget, |operations| operations.ite(self.id(), then.id(), otherwise.id())),
        }
    }

    /// Substitutes and quantifies levels, all in one pass.
    pub fn transform(&self, changes: &Changes, budget: &mut Budget) -> Budgeted<Diagram> {
        let Some(&deepest) = changes.keys().max().filter(|&&deepest| deepest >= self.level()) else {
            return Ok(self.clone());
        };
        Operations::run(budget, |operations| operations.transform(self.id(), changes, deepest))
    }

    pub fn change(
        &self,
        levels: impl IntoIterator<Item = Level>,
        change: Change,
        budget: &mut Budget,
    ) -> Budgeted<Diagram> {
        self.transform(&levels.into_iter().map(|level| (level, change.clone())).collect(), budget)
    }

    /// The function at 0 and at 1 of any level.
    pub fn halves(&self, level: Level, budget: &mut Budget) -> Budgeted<[Diagram; 2]> {
        let mut half = |value| self.change([level], Change::Replace(Diagram::Value(value)), budget);
        Ok([half(false)?, half(true)?])
    }

    pub fn evaluate(&self, value_at: impl Fn(Level) -> bool) -> bool {
        with_nodes(|nodes| {
            let mut id = self.id();
            while id.value().is_none() {
                id = nodes[id].children[usize::from(value_at(nodes[id].level))];
            }
            id == NodeId::TRUE
        })
    }

    /// A plain copy of the nodes, to read results off.
    pub fn graph(&self) -> Graph {
        with_nodes(|nodes| Graph::of(nodes, self.id()))
    }
}
