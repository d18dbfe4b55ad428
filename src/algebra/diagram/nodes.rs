//! The thread's nodes: each is made once, and freed when no diagram reaches it.

use super::Level;
use super::memo::Memo;
use crate::limits;
use crate::limits::budget::{Budgeted, GaveUp};
use std::cell::RefCell;
use std::marker::PhantomData;

/// The fewest new nodes that are worth a collection.
const MINIMUM_GARBAGE: usize = 1 << 14;
/// With its share of the hash table and of the room that vectors keep.
const BYTES_PER_NODE: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const FALSE: NodeId = NodeId(0);
    pub const TRUE: NodeId = NodeId(1);

    #[inline]
    pub fn value(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 1)
    }
}

#[derive(Clone, Copy)]
pub struct Node {
    pub level: Level,
    /// At 0 and at 1. A terminal is its own child.
    pub children: [NodeId; 2],
    /// How many [`Root`]s it is.
    holds: u32,
}

pub struct Nodes {
    all: Vec<Node>,
    /// An open hash table of the nodes in use. The terminal 0 marks an empty slot.
    unique: Vec<NodeId>,
    free: Vec<NodeId>,
    next_collection: usize,
    pub memo: Memo,
    /// A number for each node, which a walk may use and must set to 0 again.
    pub scratch: Vec<u32>,
}

thread_local! {
static NODES: RefCell<Nodes> = RefCell::new(Nodes {
all: [NodeId::FALSE, NodeId::TRUE].map(|own| Node { level: Level::TERMINAL, children: [own; 2], holds: 1 }).into(),
unique: vec![NodeId::FALSE; 256], free: Vec::new(), next_collection: MINIMUM_GARBAGE, memo: Memo::default(), scratch: Vec::new() });
}

/// No diagram may be cloned or dropped inside `work`.
#[inline]
pub fn with_nodes<T>(work: impl FnOnce(&mut Nodes) -> T) -> T {
    NODES.with_borrow_mut(work)
}

/// A node that is kept alive. It belongs to its thread.
#[derive(PartialEq, Eq, Hash)]
pub struct Root(NodeId, PhantomData<*const ()>);

impl Root {
    pub fn id(&self) -> NodeId {
        self.0
    }
}

impl Clone for Root {
    fn clone(&self) -> Root {
        with_nodes(|nodes| nodes.root(self.0))
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        // At the thread's end the nodes may be gone first.
        let _ = NODES.try_with(|nodes| nodes.borrow_mut().all[self.0.0 as usize].holds -= 1);
    }
}

impl std::ops::Index<NodeId> for Nodes {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        &self.all[id.0 as usize]
    }
}

impl Nodes {
    pub fn root(&mut self, id: NodeId) -> Root {
        self.all[id.0 as usize].holds += 1;
        Root(id, PhantomData)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    fn in_use(&self) -> usize {
        self.all.len() - self.free.len()
    }

    #[inline(always)]
    fn first_slot(&self, level: Level, [low, high]: [NodeId; 2]) -> usize {
        let mixed = (u64::from(low.0) << 32 | u64::from(high.0))
            .wrapping_add(u64::from(level.0).wrapping_mul(0xc2b2_ae3d_27d4_eb4f));
        (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.unique.len().trailing_zeros())) as usize
    }

    /// The node that tests a level. Running out of memory ends the attempt, not the program.
    #[inline]
    pub fn node(&mut self, level: Level, children: [NodeId; 2]) -> Budgeted<NodeId> {
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        let mut slot = self.first_slot(level, children);
        while self.unique[slot] != NodeId::FALSE {
            let known = self[self.unique[slot]];
            if known.children == children && known.level == level {
                return Ok(self.unique[slot]);
            }
            slot = (slot + 1) & (self.unique.len() - 1);
        }
        if 2 * self.in_use() >= self.unique.len() {
            if 2 * self.in_use() * BYTES_PER_NODE > limits::memory().min(1 << 36) {
                self.next_collection = 0;
                return Err(GaveUp::Budget);
            }
            self.rehash(2 * self.unique.len());
            return self.node(level, children);
        }
        let node = Node { level, children, holds: 0 };
        let id = self.free.pop().unwrap_or(NodeId(self.all.len() as u32));
        match self.all.get_mut(id.0 as usize) {
            Some(place) => *place = node,
            None => self.all.push(node),
        }
        self.unique[slot] = id;
        Ok(id)
    }

    #[cold]
    fn rehash(&mut self, slots: usize) {
        self.unique.clear();
        self.unique.resize(slots, NodeId::FALSE);
        for (node, id) in self.all.iter().zip(0..).filter(|entry| entry.0.level != Level::TERMINAL) {
            let mut slot = self.first_slot(node.level, node.children);
            while self.unique[slot] != NodeId::FALSE {
                slot = (slot + 1) & (slots - 1);
            }
            self.unique[slot] = NodeId(id);
        }
    }

    /// Frees what no root reaches, if that is due. No operation may be under way.
    pub fn collect_if_due(&mut self) {
        if self.in_use() < self.next_collection {
            return;
        }
        let mut is_live = vec![false; self.all.len()];
        let mut work: Vec<NodeId> =
            self.all.iter().zip(0..).filter(|entry| entry.0.holds > 0).map(|entry| NodeId(entry.1)).collect();
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut is_live[id.0 as usize], true) {
                work.extend(self[id].children);
            }
        }
        self.all.truncate(is_live.iter().rposition(|&is_live| is_live).unwrap_or(1) + 1);
        self.free.clear();
        for id in (0..self.all.len()).rev().filter(|&id| !is_live[id]) {
            self.all[id].level = Level::TERMINAL;
            self.free.push(NodeId(id as u32));
        }
        self.next_collection = (3 * self.in_use()).max(self.all.len()).max(MINIMUM_GARBAGE);
        self.rehash((2 * self.next_collection).next_power_of_two().min(self.unique.len()));
    }
}
