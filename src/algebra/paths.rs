//! Paths in a graph whose edges hold under conditions.
//!
//! Vertices are eliminated one by one, that with the fewest neighbours first, and each leaves edges between its
//! neighbours. So the conditions grow with the graph's width, and reach the cube of its size only if it is dense.

use super::counts::Counts;
use super::expr::Expr;
use crate::limits::{self, Limited};
use std::collections::{BTreeMap, BTreeSet};

const PATHS: &str = "the paths of a relation";
/// What one condition may come to take.
const CONDITION_BYTES: usize = 256;

/// Vertices are numbered from 0.
pub type Vertex = usize;
pub type Edges = BTreeMap<Vertex, Expr>;

pub struct Graph {
    outgoing: Vec<Edges>,
    incoming: Vec<BTreeSet<Vertex>>,
}

/// A vertex when it is eliminated: the paths to and from those that are left, through those that are gone.
struct Step {
    vertex: Vertex,
    to: Edges,
    from: Edges,
    cycle: Expr,
}

fn join(edges: &mut Edges, vertex: Vertex, holds: Expr) {
    let known = edges.remove(&vertex).unwrap_or(Expr::FALSE);
    edges.insert(vertex, Expr::or([known, holds]));
}

impl Graph {
    pub fn new(size: usize) -> Graph {
        Graph { outgoing: vec![Edges::new(); size], incoming: vec![BTreeSet::new(); size] }
    }

    pub fn add(&mut self, from: Vertex, to: Vertex, holds: Expr) {
        if holds.value() != Some(false) {
            join(&mut self.outgoing[from], to, holds);
            self.incoming[to].insert(from);
        }
    }

    fn fill(&self, vertex: Vertex) -> usize {
        self.outgoing[vertex].len() * self.incoming[vertex].len()
    }

    /// In a symmetric graph, the two directions of an edge share one condition.
    fn eliminate(mut self, is_symmetric: bool) -> Limited<Vec<Step>> {
        let mut queue: BTreeSet<_> = (0..self.outgoing.len()).map(|own| (self.fill(own), own)).collect();
        let mut steps = Vec::new();
        while let Some((fill, vertex)) = queue.pop_first() {
            // No vertex that is left is cheaper now, so a dense graph is refused at its first step.
            if self.outgoing[vertex].values().any(|holds| holds.value().is_none()) {
                limits::reserve(fill.saturating_mul(queue.len()).saturating_mul(CONDITION_BYTES), PATHS)?;
            }
            limits::poll(PATHS)?;
            let (mut to, sources) =
                (std::mem::take(&mut self.outgoing[vertex]), std::mem::take(&mut self.incoming[vertex]));
            let cycle = to.remove(&vertex).unwrap_or(Expr::FALSE);
            let near: BTreeSet<Vertex> =
                to.keys().chain(&sources).copied().filter(|&own| own != vertex).collect();
            near.iter().for_each(|&own| _ = queue.remove(&(self.fill(own), own)));
            let from: Edges =
                sources.iter().filter_map(|&own| Some((own, self.outgoing[own].remove(&vertex)?))).collect();
            to.keys().for_each(|&target| _ = self.incoming[target].remove(&vertex));
            for (&source, first) in &from {
                for (&target, second) in to.iter().filter(|own| !is_symmetric || *own.0 > source) {
                    self.add(source, target, Expr::and([first.clone(), second.clone()]));
                    if is_symmetric && let Some(holds) = self.outgoing[source].get(&target).cloned() {
                        self.outgoing[target].insert(source, holds);
                        self.incoming[source].insert(target);
                    }
                }
            }
            queue.extend(near.into_iter().map(|own| (self.fill(own), own)));
            steps.push(Step { vertex, to, from, cycle });
        }
        Ok(steps)
    }

    /// For each vertex, the conditions under which a path of one edge or more leads to each other.
    pub fn closure(self) -> Limited<Vec<Edges>> {
        let size = self.outgoing.len();
        let (mut forward, mut backward) = (vec![Edges::new(); size], vec![Edges::new(); size]);
        let onward = |first: &Edges, known: &[Edges]| {
            let mut all = first.clone();
            for (&next, step) in first {
                for (&end, rest) in known[next].iter().filter(|own| *own.0 != next) {
                    join(&mut all, end, Expr::and([step.clone(), rest.clone()]));
                }
            }
            all
        };
        for Step { vertex, to, from, cycle } in self.eliminate(false)?.into_iter().rev() {
            limits::poll(PATHS)?;
            let (mut ends, starts) = (onward(&to, &forward), onward(&from, &backward));
            let round = to
                .iter()
                .filter_map(|(next, step)| Some(Expr::and([step.clone(), starts.get(next)?.clone()])));
            let round = Expr::or(round.chain([cycle]));
            ends.iter().for_each(|(&end, holds)| _ = backward[end].insert(vertex, holds.clone()));
            starts.iter().for_each(|(&start, holds)| _ = forward[start].insert(vertex, holds.clone()));
            ends.extend((round.value() != Some(false)).then_some((vertex, round)));
            (forward[vertex], backward[vertex]) = (ends, starts);
        }
        Ok(forward)
    }

    /// That the vertices which are present are all joined. The graph is symmetric, and an edge needs both its ends.
    ///
    /// Each component has one vertex that is eliminated last, and so has no edge left.
    pub fn connectedness(self, present: &[Expr]) -> Limited<Expr> {
        let is_last =
            |step: Step| Expr::and([present[step.vertex].clone(), !Expr::or(step.to.into_values())]);
        Ok(Expr::card(Counts::new([0..=1]), self.eliminate(true)?.into_iter().map(is_last)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::expr::Var;

    fn reach(size: usize, edges: &[(Vertex, Vertex)]) -> BTreeSet<(Vertex, Vertex)> {
        let mut paths: BTreeSet<_> = edges.iter().copied().collect();
        for _ in 0..size {
            let longer = paths.iter().flat_map(|path| edges.iter().map(move |edge| (*path, *edge)));
            let longer: Vec<_> =
                longer.filter(|(path, edge)| path.1 == edge.0).map(|own| (own.0.0, own.1.1)).collect();
            paths.extend(longer);
        }
        paths
    }

    #[test]
    fn the_conditions_say_what_following_the_edges_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let size = random.usize(1..9);
            let edges: Vec<_> =
                (0..random.usize(..20)).map(|_| (random.usize(..size), random.usize(..size))).collect();
            let (mut directed, mut symmetric, ones) = (Graph::new(size), Graph::new(size), random.u32(..));
            for (at, &(from, to)) in edges.iter().enumerate() {
                directed.add(from, to, Expr::Var(Var::unknown(at)));
                symmetric.add(from, to, Expr::Var(Var::unknown(at)));
                symmetric.add(to, from, Expr::Var(Var::unknown(at)));
            }
            let holds = |expr: &Expr| expr.evaluate(|var| ones >> var.index() & 1 == 1);
            let there: Vec<_> =
                (0..edges.len()).filter(|at| ones >> at & 1 == 1).map(|at| edges[at]).collect();
            let closure = directed.closure().unwrap();
            let found = (0..size).flat_map(|from| closure[from].iter().map(move |own| (from, own)));
            let found: BTreeSet<_> =
                found.filter(|own| holds(own.1.1)).map(|own| (own.0, *own.1.0)).collect();
            assert_eq!(found, reach(size, &there));
            let both: Vec<_> = there.iter().flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
            let joined = reach(size, &both);
            let is_connected = symmetric.connectedness(&vec![Expr::TRUE; size]).unwrap();
            assert_eq!(holds(&is_connected), (1..size).all(|other| joined.contains(&(0, other))));
        }
    }
}
