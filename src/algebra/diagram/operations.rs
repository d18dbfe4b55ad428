//! The recursive operations on nodes, each within a budget.

use super::nodes::{NodeId, Nodes, with_nodes};
use super::{Change, Changes, Diagram, Level};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::deep;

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

/// The operation that `transform` is remembered under; the operators take the numbers below.
const TRANSFORM: u64 = 3;

pub struct Operations<'a> {
    pub nodes: &'a mut Nodes,
    budget: &'a mut Budget,
    depth: usize,
}

fn key(operation: u64, left: NodeId, right: NodeId) -> u64 {
    operation << 62 | u64::from(left.0) << 31 | u64::from(right.0)
}

#[cold]
#[inline(never)]
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    deep(work)
}

impl Operations<'_> {
    pub fn run(
        budget: &mut Budget,
        work: impl FnOnce(&mut Operations) -> Budgeted<NodeId>,
    ) -> Budgeted<Diagram> {
        budget.spend(1)?;
        with_nodes(|nodes| {
            nodes.collect_if_due();
            nodes.memo.clear();
            let id = work(&mut Operations { nodes, budget, depth: 0 })?;
            Ok(Diagram::of(nodes, id))
        })
    }

    #[inline(always)]
    fn remembered(
        &mut self,
        key: u64,
        compute: impl FnOnce(&mut Self) -> Budgeted<NodeId>,
    ) -> Budgeted<NodeId> {
        if let Some(known) = self.nodes.memo.get(key) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        self.depth += 1;
        let result = if self.depth % 64 == 1 { deeper(|| compute(self)) } else { compute(self) }?;
        self.depth -= 1;
        self.nodes.memo.insert(key, result);
        Ok(result)
    }

    #[inline(always)]
    pub fn apply(&mut self, operator: Operator, left: NodeId, right: NodeId) -> Budgeted<NodeId> {
        let (left, right) = if left.0 < right.0 { (left, right) } else { (right, left) };
        match left.value() {
            _ if left == right => return Ok(if operator == Operator::Xor { NodeId::FALSE } else { left }),
            Some(value) if value == operator.neutral() => return Ok(right),
            Some(_) if operator != Operator::Xor => return Ok(left),
            _ => {}
        }
        self.combine(operator, left, right)
    }

    fn combine(&mut self, operator: Operator, left: NodeId, right: NodeId) -> Budgeted<NodeId> {
        self.remembered(
            key(operator as u64, left, right),
            #[inline(always)]
            |this| {
                let (first, second) = (this.nodes[left], this.nodes[right]);
                let level = first.level.min(second.level);
                let lefts = if first.level == level { first.children } else { [left; 2] };
                let rights = if second.level == level { second.children } else { [right; 2] };
                let children =
                    [this.apply(operator, lefts[0], rights[0])?, this.apply(operator, lefts[1], rights[1])?];
                // A part that a post leaves as it is needs no search of the table.
                match children {
                    _ if children == lefts => Ok(left),
                    _ if children == rights => Ok(right),
                    _ => this.nodes.node(level, children),
                }
            },
        )
    }

    pub fn ite(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) -> Budgeted<NodeId> {
        let top = self.nodes[condition];
        if let [Some(_), Some(is_positive)] = top.children.map(NodeId::value)
            && top.level < self.nodes[then].level.min(self.nodes[otherwise].level)
        {
            return self
                .nodes
                .node(top.level, if is_positive { [otherwise, then] } else { [then, otherwise] });
        }
        // otherwise + condition * (then + otherwise)
        let difference = self.apply(Operator::Xor, then, otherwise)?;
        let correction = self.apply(Operator::And, condition, difference)?;
        self.apply(Operator::Xor, otherwise, correction)
    }

    pub fn transform(&mut self, id: NodeId, changes: &Changes, deepest: Level) -> Budgeted<NodeId> {
        let (level, children) = (self.nodes[id].level, self.nodes[id].children);
        if level > deepest {
            return Ok(id);
        }
        self.remembered(key(TRANSFORM, id, NodeId::FALSE), |this| {
            let change = changes.get(&level);
            if let Some(Change::Replace(Diagram::Value(value))) = change {
                return this.transform(children[usize::from(*value)], changes, deepest);
            }
            let low = this.transform(children[0], changes, deepest)?;
            let high = this.transform(children[1], changes, deepest)?;
            let condition = match change {
                Some(Change::Exists) => return this.apply(Operator::Or, low, high),
                Some(Change::Forall) => return this.apply(Operator::And, low, high),
                Some(Change::Replace(replacement)) => replacement.id(),
                None if level < this.nodes[low].level.min(this.nodes[high].level) => {
                    return this.nodes.node(level, [low, high]);
                }
                None => this.nodes.node(level, [NodeId::FALSE, NodeId::TRUE])?,
            };
            this.ite(condition, high, low)
        })
    }
}
