//! All solutions of a count as a shared tree of choices, from which the chances of each value and a uniform draw are
//! read in one pass, after Darwiche, *A differential approach to inference in Bayesian networks*.

use super::diagram::graph::below;
use dashu_int::UBig;
use std::collections::BTreeMap;

/// A variable, by its number, has any value from the first to the second.
pub type Leaf = (usize, i64, i64);

#[derive(Clone, Copy)]
pub struct NodeId(usize);

/// Its leaves and its parts are independent.
#[derive(Default)]
pub struct Branch {
    pub leaves: Vec<Leaf>,
    pub parts: Vec<NodeId>,
}

/// Each node is some branches that share no solution, each with its count. Parts come before their users.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<(UBig, Vec<(UBig, Branch)>)>,
}

impl Tree {
    pub fn add(&mut self, branches: impl IntoIterator<Item = Branch>) -> NodeId {
        let counted = |branch: Branch| {
            let sizes = branch
                .leaves
                .iter()
                .filter(|own| own.1 < own.2)
                .map(|own| UBig::from(own.2.abs_diff(own.1) + 1));
            (
                branch.parts.iter().fold(sizes.product::<UBig>(), |count, part| count * self.count(*part)),
                branch,
            )
        };
        let branches = Vec::from_iter(branches.into_iter().map(counted).filter(|own| !own.0.is_zero()));
        self.nodes.push((branches.iter().map(|own| &own.0).sum(), branches));
        NodeId(self.nodes.len() - 1)
    }

    pub fn count(&self, node: NodeId) -> &UBig {
        &self.nodes[node.0].0
    }

    /// The count of the last node, which is the root.
    pub fn total(&self) -> UBig {
        self.nodes.last().map_or(UBig::ZERO, |root| root.0.clone())
    }

    /// For some leaves, how many solutions have each of their values by that leaf.
    pub fn chances(&self) -> BTreeMap<Leaf, UBig> {
        // For each node, the ways to complete one of its solutions.
        let (mut ways, mut chances) =
            (vec![UBig::ZERO; self.nodes.len()], rustc_hash::FxHashMap::<Leaf, UBig>::default());
        ways.last_mut().into_iter().for_each(|root| *root = UBig::ONE);
        for (at, (_, branches)) in self.nodes.iter().enumerate().rev() {
            let above = std::mem::take(&mut ways[at]);
            for (count, Branch { leaves, parts }) in branches.iter().filter(|_| !above.is_zero()) {
                let flow = &above * count;
                leaves.iter().for_each(|&leaf| *chances.entry(leaf).or_default() += &flow);
                match parts[..] {
                    [only] if self.count(only) == count => ways[only.0] += &above,
                    _ => parts.iter().for_each(|part| ways[part.0] += &flow / self.count(*part)),
                }
            }
        }
        chances.into_iter().map(|(leaf, flow)| (leaf, flow / (leaf.2.abs_diff(leaf.1) + 1))).collect()
    }

    /// The values of one solution, each as likely as any other. There must be one.
    pub fn draw(&self, random: &mut fastrand::Rng) -> BTreeMap<usize, i64> {
        let (mut values, mut work) = (BTreeMap::new(), vec![self.nodes.len() - 1]);
        while let Some((total, branches)) = work.pop().map(|at| &self.nodes[at]) {
            let mut index = below(total, random);
            for (count, Branch { leaves, parts }) in branches {
                if index < *count {
                    values.extend(leaves.iter().map(|&(var, min, max)| (var, random.i64(min..=max))));
                    work.extend(parts.iter().map(|part| part.0));
                    break;
                }
                index -= count;
            }
        }
        values
    }
}
