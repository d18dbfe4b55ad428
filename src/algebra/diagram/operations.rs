//! The recursive operations on `oxidd`'s nodes. Its own cannot be given a budget, cannot be
//! interrupted, and overflow the stack on deep diagrams.

use super::{Change, Changes, Diagram, Edge, Level, Nodes, manager};
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::limits::deep;
use oxidd::bdd::BDDFunction;
use oxidd::{Function, HasLevel, InnerNode, Manager, Node};
use oxidd_core::LevelView;
use oxidd_core::util::{EdgeDropGuard, Own, Ref};
use oxidd_rules_bdd::simple::BDDTerminal;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    Xor,
}

impl Operator {
    pub fn neutral(self) -> bool {
        self == Operator::And
    }
}

/// An edge that is released when it is dropped.
pub type Held<'m, 'id> = EdgeDropGuard<'m, Nodes<'id>>;

/// The operation that `transform` is remembered under; the operators take the numbers below.
const TRANSFORM: u64 = 3;

pub struct Operations<'m, 'id: 'm> {
    nodes: &'m Nodes<'id>,
    budget: &'m mut Budget,
    /// Results by operation and operands. Unlike a cache it forgets nothing, so costs are predictable.
    known: FxHashMap<u64, Own<Edge<'id>>>,
    /// Keeps temporary operands alive, since `known` names them by number.
    operands: Vec<Held<'m, 'id>>,
}

impl Drop for Operations<'_, '_> {
    fn drop(&mut self) {
        self.known.drain().for_each(|(_, edge)| self.nodes.drop_edge(edge));
    }
}

/// A node's level and its children at 0 and at 1, or a terminal's value.
#[inline(always)]
pub fn inspect<'a, 'id>(
    nodes: &'a Nodes<'id>,
    edge: Ref<'a, Edge<'id>>,
) -> Result<(Level, [Ref<'a, Edge<'id>>; 2]), bool> {
    match nodes.get_node(edge) {
        Node::Inner(node) => Ok((Level(node.level()), [node.child(1), node.child(0)])),
        Node::Terminal(terminal) => Err(terminal == BDDTerminal::True),
    }
}

fn key(operation: u64, left: usize, right: usize) -> u64 {
    operation << 62 | (left as u64) << 31 | right as u64
}

impl<'m, 'id> Operations<'m, 'id> {
    pub fn run(
        budget: &mut Budget,
        work: impl for<'a, 'b> FnOnce(&mut Operations<'a, 'b>) -> Budgeted<Held<'a, 'b>>,
    ) -> Budgeted<Diagram> {
        let before = budget.spent;
        let result = manager::with_nodes(|nodes| {
            let mut operations =
                Operations { nodes, budget, known: FxHashMap::default(), operands: Vec::new() };
            operations.budget.spend(1)?;
            let edge = work(&mut operations)?;
            Ok(match inspect(nodes, edge.borrowed()) {
                Err(value) => Diagram::Value(value),
                Ok(_) => Diagram::Node(BDDFunction::from_edge(nodes, edge.into_edge())),
            })
        });
        manager::note_nodes(budget.spent - before);
        result
    }

    #[inline(always)]
    fn hold(&self, edge: Ref<'_, Edge<'id>>) -> Held<'m, 'id> {
        EdgeDropGuard::new(self.nodes, self.nodes.clone_edge(edge))
    }

    fn terminal(&self, value: bool) -> Held<'m, 'id> {
        let terminal = self.nodes.get_terminal(if value { BDDTerminal::True } else { BDDTerminal::False });
        EdgeDropGuard::new(self.nodes, terminal.expect("the two terminals always exist"))
    }

    pub fn edge(&self, diagram: &Diagram) -> Held<'m, 'id> {
        match diagram {
            Diagram::Value(value) => self.terminal(*value),
            Diagram::Node(function) => self.hold(function.as_edge(self.nodes)),
        }
    }

    #[inline(always)]
    fn node(&self, level: Level, low: Held<'m, 'id>, high: Held<'m, 'id>) -> Budgeted<Held<'m, 'id>> {
        if low.borrowed() == high.borrowed() {
            return Ok(low);
        }
        let node = <Nodes<'id> as Manager>::InnerNode::new(level.0, [high.into_edge(), low.into_edge()]);
        let edge = self.nodes.level(level.0).get_or_insert(node).map_err(|_| GaveUp::Budget)?;
        Ok(EdgeDropGuard::new(self.nodes, edge))
    }

    pub fn variable(&self, level: Level) -> Budgeted<Held<'m, 'id>> {
        self.node(level, self.terminal(false), self.terminal(true))
    }

    #[inline(always)]
    fn remembered(
        &mut self,
        key: u64,
        compute: impl FnOnce(&mut Self) -> Budgeted<Held<'m, 'id>>,
    ) -> Budgeted<Held<'m, 'id>> {
        if let Some(known) = self.known.get(&key) {
            return Ok(self.hold(known.borrowed()));
        }
        self.budget.spend(1)?;
        let result = deep(|| compute(self))?;
        // Growing fourfold spares most of the rehashing of the many small tables.
        if self.known.len() == self.known.capacity() && self.known.len() < 1 << 12 {
            self.known.reserve(3 * self.known.len().max(9));
        }
        if let Some(old) = self.known.insert(key, self.nodes.clone_edge(result.borrowed())) {
            self.nodes.drop_edge(old);
        }
        Ok(result)
    }

    pub fn apply(
        &mut self,
        operator: Operator,
        left: Ref<'_, Edge<'id>>,
        right: Ref<'_, Edge<'id>>,
    ) -> Budgeted<Held<'m, 'id>> {
        let (nodes, is_xor) = (self.nodes, operator == Operator::Xor);
        if left == right {
            return Ok(if is_xor { self.terminal(false) } else { self.hold(left) });
        }
        let (left_node, right_node) = (inspect(nodes, left), inspect(nodes, right));
        match (&left_node, &right_node) {
            (Err(value), _) if *value == operator.neutral() => return Ok(self.hold(right)),
            (_, Err(value)) if *value == operator.neutral() => return Ok(self.hold(left)),
            (Err(_), _) if !is_xor => return Ok(self.hold(left)),
            (_, Err(_)) if !is_xor => return Ok(self.hold(right)),
            _ => {}
        }
        let (left_level, lefts) = left_node.unwrap_or((Level::TERMINAL, [left; 2]));
        let (right_level, rights) = right_node.unwrap_or((Level::TERMINAL, [right; 2]));
        let level = left_level.min(right_level);
        let lefts = if left_level == level { lefts } else { [left; 2] };
        let rights = if right_level == level { rights } else { [right; 2] };
        self.remembered(key(operator as u64, left.node_id(), right.node_id()), |this| {
            let low = this.apply(operator, lefts[0], rights[0])?;
            let high = this.apply(operator, lefts[1], rights[1])?;
            this.node(level, low, high)
        })
    }

    pub fn ite(
        &mut self,
        condition: Ref<'_, Edge<'id>>,
        then: Ref<'_, Edge<'id>>,
        otherwise: Ref<'_, Edge<'id>>,
    ) -> Budgeted<Held<'m, 'id>> {
        let top = |edge| inspect(self.nodes, edge).map_or(Level::TERMINAL, |node| node.0);
        if let Ok((level, [low, high])) = inspect(self.nodes, condition)
            && let (Err(_), Err(is_positive)) = (inspect(self.nodes, low), inspect(self.nodes, high))
            && level < top(then).min(top(otherwise))
        {
            let (low, high) = if is_positive { (otherwise, then) } else { (then, otherwise) };
            return self.node(level, self.hold(low), self.hold(high));
        }
        // otherwise + condition * (then + otherwise)
        let difference = self.apply(Operator::Xor, then, otherwise)?;
        let correction = self.apply(Operator::And, condition, difference.borrowed())?;
        let result = self.apply(Operator::Xor, otherwise, correction.borrowed());
        self.operands.extend([difference, correction, self.hold(condition)]);
        result
    }

    pub fn transform(
        &mut self,
        edge: Ref<'_, Edge<'id>>,
        changes: &Changes,
        deepest: Level,
    ) -> Budgeted<Held<'m, 'id>> {
        let nodes = self.nodes;
        let Some((level, children)) = inspect(nodes, edge).ok().filter(|node| node.0 <= deepest) else {
            return Ok(self.hold(edge));
        };
        self.remembered(key(TRANSFORM, edge.node_id(), 0), |this| {
            let change = changes.get(&level);
            if let Some(Change::Replace(Diagram::Value(value))) = change {
                return this.transform(children[usize::from(*value)], changes, deepest);
            }
            let low = this.transform(children[0], changes, deepest)?;
            let high = this.transform(children[1], changes, deepest)?;
            let condition = match change {
                Some(Change::Exists) => return this.apply(Operator::Or, low.borrowed(), high.borrowed()),
                Some(Change::Forall) => return this.apply(Operator::And, low.borrowed(), high.borrowed()),
                Some(Change::Replace(replacement)) => this.edge(replacement),
                None if [&low, &high]
                    .iter()
                    .all(|child| inspect(nodes, child.borrowed()).ok().is_none_or(|node| node.0 > level)) =>
                {
                    return this.node(level, low, high);
                }
                None => this.variable(level)?,
            };
            this.ite(condition.borrowed(), high.borrowed(), low.borrowed())
        })
    }
}
