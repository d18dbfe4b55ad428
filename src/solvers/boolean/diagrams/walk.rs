//! The solutions of a diagram, in lexicographic order.

use crate::algebra::diagram::graph::Graph;
use crate::algebra::expr::Var;
use crate::algebra::solved::projection::Projection;
use rustc_hash::FxHashMap;

pub struct Walk {
    projection: Projection,
    /// Where each variable's value goes in a solution; for speed, also by depth.
    positions: FxHashMap<Var, usize>,
    position_at: Vec<usize>,
    /// For each depth, the value that the level must take where a path skips it, if it is not free.
    pub when_skipped: Vec<Option<bool>>,
    /// The depths at which the current solution has 0 and could have 1, each with its node for 1.
    branches: Vec<(usize, u32)>,
    has_started: bool,
}

impl Walk {
    /// Solutions will list the values of `vars`, which are the projection's variables in any order.
    pub fn new(projection: Projection, vars: &[Var]) -> Walk {
        let positions: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
        let position_at: Vec<usize> =
            projection.levels.iter().map(|&level| positions[&projection.order.var(level)]).collect();
        Walk {
            when_skipped: vec![None; position_at.len()],
            projection,
            positions,
            position_at,
            branches: Vec::new(),
            has_started: false,
        }
    }

    pub fn restart(&mut self) {
        self.has_started = false;
        self.branches.clear();
    }

    pub fn is_exhausted(&self) -> bool {
        self.has_started && self.branches.is_empty()
    }

    /// Changes `values`, which must hold the previous solution, into the next.
    pub fn advance(&mut self, values: &mut [bool]) -> bool {
        let Projection { graph, levels, order, dependents } = &self.projection;
        let (start, mut node) = match self.branches.pop() {
            Some((depth, node)) => {
                values[self.position_at[depth]] = true;
                (depth + 1, node)
            }
            None if std::mem::replace(&mut self.has_started, true) || graph.root == Graph::FALSE => {
                return false;
            }
            None => (0, graph.root),
        };
        for (depth, &level) in levels.iter().enumerate().skip(start) {
            let [low, high] = [false, true].map(|value| {
                let is_barred =
                    graph.nodes[node as usize].level != level && self.when_skipped[depth] == Some(!value);
                if is_barred { Graph::FALSE } else { graph.step(node, level, value) }
            });
            if low != Graph::FALSE && high != Graph::FALSE {
                self.branches.push((depth, high));
            }
            values[self.position_at[depth]] = low == Graph::FALSE;
            node = if low == Graph::FALSE { high } else { low };
        }
        for (var, definition) in dependents {
            values[self.positions[var]] =
                definition.evaluate(order, |parameter| values[self.positions[&parameter]]);
        }
        true
    }
}
