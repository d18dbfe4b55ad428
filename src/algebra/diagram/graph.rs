//! A diagram as a plain array, and what is read off it: counts, optima and samples.

use super::Level;
use super::nodes::{NodeId, Nodes};
use super::order::Order;
use crate::algebra::expr::Expr;
use crate::limits::budget::DIAGRAM;
use crate::limits::{self, Limited};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use rustc_hash::FxHashMap;

/// For so few nodes, a hash table costs more than it saves.
const FEW_NODES: usize = 128;

#[derive(Clone, Copy)]
pub struct GraphNode {
    pub level: Level,
    /// The positions of the nodes at 0 and at 1.
    pub children: [u32; 2],
}

/// The terminals 0 and 1 come first, and children before their parents.
#[derive(Clone)]
pub struct Graph {
    pub nodes: Vec<GraphNode>,
    pub root: u32,
}

struct Copying<'a> {
    nodes: &'a Nodes,
    /// For each node, its position in the graph, or 0 if it has none yet.
    positions: Vec<u32>,
    graph: Graph,
    copied: Vec<NodeId>,
}

impl Copying<'_> {
    #[inline(always)]
    fn position(&mut self, id: NodeId, depth: usize) -> u32 {
        let known = self.positions[id.0 as usize];
        if (known != 0) | (id == NodeId::FALSE) {
            known
        } else if depth % 256 == 255 {
            limits::deep(|| self.copy(id, depth))
        } else {
            self.copy(id, depth)
        }
    }

    fn copy(&mut self, id: NodeId, depth: usize) -> u32 {
        let node = self.nodes[id];
        let children =
            [self.position(node.children[0], depth + 1), self.position(node.children[1], depth + 1)];
        let position = self.graph.nodes.len() as u32;
        self.positions[id.0 as usize] = position;
        self.graph.nodes.push(GraphNode { level: node.level, children });
        self.copied.push(id);
        position
    }
}

impl Graph {
    pub const FALSE: u32 = 0;

    pub fn trivial(value: bool) -> Graph {
        Graph {
            nodes: [0, 1].map(|own| GraphNode { level: Level::TERMINAL, children: [own; 2] }).into(),
            root: value.into(),
        }
    }

    pub(super) fn of(nodes: &mut Nodes, root: NodeId) -> Graph {
        let mut positions = std::mem::take(&mut nodes.scratch);
        positions.resize(nodes.len(), 0);
        positions[1] = 1;
        let mut copying =
            Copying { nodes, positions, graph: Graph::trivial(false), copied: Vec::with_capacity(16) };
        copying.graph.nodes.reserve(14);
        copying.graph.root = copying.position(root, 0);
        let Copying { mut positions, graph, copied, .. } = copying;
        copied.into_iter().for_each(|id| positions[id.0 as usize] = 0);
        nodes.scratch = positions;
        graph
    }

    /// The first level and how many follow up to the last, if a table of those is not much larger than the graph.
    fn span(&self) -> Option<(u32, usize)> {
        let (first, last) = self.nodes[2..]
            .iter()
            .fold((u32::MAX, 0), |(first, last), node| (first.min(node.level.0), last.max(node.level.0)));
        Some((first, last.checked_sub(first)? as usize + 1))
            .filter(|span| self.nodes.len() >= FEW_NODES && span.1 <= 4 * self.nodes.len())
    }

    /// The levels that the function depends on, from the top.
    pub fn levels(&self) -> Vec<Level> {
        let all = self.nodes[2..].iter().map(|node| node.level);
        if let Some((first, length)) = self.span() {
            let mut is_used = vec![false; length];
            all.for_each(|level| is_used[(level.0 - first) as usize] = true);
            return (first..).zip(is_used).filter(|entry| entry.1).map(|entry| Level(entry.0)).collect();
        }
        let mut levels: Vec<Level> = if self.nodes.len() < FEW_NODES {
            all.collect()
        } else {
            all.collect::<rustc_hash::FxHashSet<Level>>().into_iter().collect()
        };
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// For each node, the position of its level among `levels`; for the terminals, their number.
    pub fn ranks(&self, levels: &[Level]) -> Vec<usize> {
        if self.nodes.len() < FEW_NODES {
            return self
                .nodes
                .iter()
                .map(|node| levels.partition_point(|&level| level < node.level))
                .collect();
        }
        if let Some((first, length)) = self.span() {
            let ranks: Vec<usize> =
                (first..).take(length).map(|own| levels.partition_point(|level| level.0 < own)).collect();
            return self
                .nodes
                .iter()
                .map(|node| ranks.get((node.level.0 - first) as usize).copied().unwrap_or(levels.len()))
                .collect();
        }
        let ranks: FxHashMap<Level, usize> =
            levels.iter().copied().chain([Level::TERMINAL]).zip(0..).collect();
        self.nodes.iter().map(|node| ranks[&node.level]).collect()
    }

    /// A result for each node, from those of its children.
    pub fn fold<T>(
        &self,
        terminals: [T; 2],
        mut step: impl FnMut(usize, &GraphNode, [&T; 2]) -> T,
    ) -> Vec<T> {
        let mut results = Vec::with_capacity(self.nodes.len());
        results.extend(terminals);
        for (position, node) in self.nodes.iter().enumerate().skip(2) {
            results.push(step(position, node, node.children.map(|child| &results[child as usize])));
        }
        results
    }

    pub fn to_expr(&self, order: &Order) -> Expr {
        let mut exprs = self.fold([Expr::FALSE, Expr::TRUE], |_, node, [low, high]| {
            Expr::ite(Expr::Var(order.var(node.level)), high.clone(), low.clone())
        });
        exprs.swap_remove(self.root as usize)
    }

    /// The node that a value of a level leads to; a node that does not test the level stays.
    #[inline]
    pub fn step(&self, node: u32, level: Level, value: bool) -> u32 {
        let entry = &self.nodes[node as usize];
        if entry.level == level { entry.children[usize::from(value)] } else { node }
    }

    /// The levels that are 1 in the least solution.
    pub fn first_solution(&self) -> Vec<Level> {
        let (mut ones, mut node) = (Vec::new(), self.root as usize);
        while node > 1 {
            let GraphNode { level, children } = self.nodes[node];
            let value = children[0] == Graph::FALSE;
            ones.extend(value.then_some(level));
            node = children[usize::from(value)] as usize;
        }
        ones
    }

    /// For each node, its solutions over the levels from its own down. Counts have as many bits as
    /// there are levels, so unless `keep_all` each is dropped after its last use.
    fn counts(&self, ranks: &[usize], keep_all: bool) -> Limited<Vec<UBig>> {
        let mut last_use = vec![0; self.nodes.len()];
        self.nodes.iter().enumerate().for_each(|(position, node)| {
            node.children.iter().for_each(|&child| last_use[child as usize] = position)
        });
        let mut counts = vec![UBig::ZERO, UBig::ONE];
        for (position, node) in self.nodes.iter().enumerate().skip(2) {
            let [low, high] = node
                .children
                .map(|child| &counts[child as usize] << (ranks[child as usize] - ranks[position] - 1));
            counts.push(low + high);
            for child in
                node.children.into_iter().filter(|&child| !keep_all && last_use[child as usize] == position)
            {
                counts[child as usize] = UBig::ZERO;
            }
            if position % 4096 == 0 {
                limits::poll_solver(DIAGRAM)?;
            }
        }
        Ok(counts)
    }

    /// The number of solutions over these sorted levels, which include the graph's own.
    pub fn count(&self, levels: &[Level]) -> Limited<UBig> {
        let ranks = self.ranks(levels);
        Ok(self.counts(&ranks, false)?.swap_remove(self.root as usize) << ranks[self.root as usize])
    }

    /// The same, and for each level how many of the solutions have it 1.
    pub fn chances(&self, levels: &[Level]) -> Limited<(UBig, Vec<UBig>)> {
        let (ranks, root) = (self.ranks(levels), self.root as usize);
        let counts = self.counts(&ranks, true)?;
        // For each node, the ways to reach it. A level is 1 in half of the solutions that skip it.
        let (mut ways, mut leans) = (vec![UBig::ZERO; self.nodes.len()], vec![IBig::ZERO; levels.len()]);
        ways[root] = UBig::ONE << ranks[root];
        for (position, node) in self.nodes.iter().enumerate().skip(2).rev() {
            let (above, skipped) = (std::mem::take(&mut ways[position]), |child: u32| {
                ranks[child as usize] - ranks[position] - 1
            });
            let [low, high] =
                node.children.map(|child| IBig::from(&counts[child as usize] << skipped(child)));
            leans[ranks[position]] += (high - low) * &above;
            node.children
                .into_iter()
                .filter(|&child| child > 1)
                .for_each(|child| ways[child as usize] += &above << skipped(child));
            if position % 4096 == 0 {
                limits::poll_solver(DIAGRAM)?;
            }
        }
        let total = &counts[root] << ranks[root];
        let ones =
            leans.into_iter().map(|lean| UBig::try_from((lean + &total) >> 1).unwrap_or_default()).collect();
        Ok((total, ones))
    }

    /// A uniformly drawn solution over these sorted levels.
    pub fn sample(&self, levels: &[Level], random: &mut fastrand::Rng) -> Limited<Vec<bool>> {
        let ranks = self.ranks(levels);
        let counts = self.counts(&ranks, true)?;
        let mut node = self.root;
        let values = levels.iter().enumerate().map(|(rank, &level)| {
            let [low, high] = [false, true].map(|value| self.step(node, level, value) as usize);
            let weight = |child: usize| &counts[child] << (ranks[child] - rank - 1);
            let value = if low == high {
                random.bool()
            } else {
                below(&(weight(low) + weight(high)), random) >= weight(low)
            };
            node = self.step(node, level, value);
            value
        });
        Ok(values.collect())
    }

    /// The greatest sum of the weights of the true levels, and the graph without the edges that lead
    /// to less. A level that a path skips is best at 1 if its weight is positive.
    pub fn heaviest(&self, levels: &[Level], weights: &[IBig]) -> (IBig, Graph) {
        let ranks = self.ranks(levels);
        let mut gains = vec![IBig::ZERO];
        weights
            .iter()
            .for_each(|weight| gains.push(&gains[gains.len() - 1] + weight.clone().max(IBig::ZERO)));
        let mut pruned = self.clone();
        // Each node's loss against the best weights of all the levels from its own down.
        let losses = self.fold([None, Some(IBig::ZERO)], |position, _, [low, high]| {
            let weight = &weights[ranks[position]];
            let low = low.as_ref().map(|loss| loss + weight.clone().max(IBig::ZERO));
            let high = high.as_ref().map(|loss| loss - weight.clone().min(IBig::ZERO));
            let least = low.iter().chain(&high).min().cloned();
            for (child, loss) in pruned.nodes[position].children.iter_mut().zip([low, high]) {
                *child = if loss == least { *child } else { Graph::FALSE };
            }
            least
        });
        (&gains[levels.len()] - losses[self.root as usize].clone().unwrap_or_default(), pruned)
    }
}

/// A uniformly drawn number below a positive bound.
pub fn below(bound: &UBig, random: &mut fastrand::Rng) -> UBig {
    let mut bytes = vec![0; bound.bit_len().div_ceil(8)];
    loop {
        random.fill(&mut bytes);
        let drawn = UBig::from_le_bytes(&bytes) >> (bytes.len() * 8 - bound.bit_len());
        if drawn < *bound {
            return drawn;
        }
    }
}
