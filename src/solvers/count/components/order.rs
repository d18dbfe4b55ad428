//! Which variables to decide first, so that the rest falls apart soon: those near the middle of a tree
//! decomposition.

use crate::solvers::boolean::pseudo_boolean::assignment::Assignment;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most edges that may be looked at. A graph that needs more has no narrow decomposition.
const MOST_EDGES: usize = 1 << 23;

/// What to add to each variable's score.
pub fn priorities(state: &Assignment) -> Vec<u32> {
    let size = state.rules.size();
    let Some((order, width)) = graph(state).and_then(elimination_order) else { return vec![0; size] };
    // The narrower the decomposition, the more it counts against the number of rules that a variable is in.

    let strength = (2.5 * size as f64 / width.max(1) as f64 - 4.0).exp().min(1e9);
    let mut priorities = vec![0; size];
    for (rank, var) in order.into_iter().enumerate() {
        priorities[var] = (strength * rank as f64 / size as f64) as u32;
    }
    priorities
}

fn graph(state: &Assignment) -> Option<Vec<FxHashSet<usize>>> {
    let rules = &state.rules;
    let unmet = rules.rows.iter().zip(&state.standings).filter(|entry| entry.1.need > 0);
    let rows = unmet.map(|(row, _)| row.terms.iter().map(|term| term.0.var()).collect::<Vec<_>>());
    let pairs = rules
        .implied
        .iter()
        .enumerate()
        .flat_map(|(bit, others)| others.iter().map(move |other| vec![bit / 2, other.var()]));
    let (mut graph, mut edges) = (vec![FxHashSet::default(); rules.size()], 0);
    for mut scope in rows.chain(pairs).chain(rules.parities.iter().map(|parity| parity.vars.clone())) {
        scope.retain(|&var| state.is_open(var));
        edges += scope.len().pow(2);
        (edges <= MOST_EDGES).then_some(())?;
        scope.iter().for_each(|&var| graph[var].extend(scope.iter().filter(|&&other| other != var)));
    }
    Some(graph)
}

/// Removes a variable of least degree and joins its neighbours, until none is left. Also gives the greatest degree.
fn elimination_order(mut graph: Vec<FxHashSet<usize>>) -> Option<(Vec<usize>, usize)> {
    let mut queue: BinaryHeap<_> =
        graph.iter().enumerate().map(|(var, around)| Reverse((around.len(), var))).collect();
    let (mut order, mut is_gone, mut width, mut edges) = (Vec::new(), vec![false; graph.len()], 0, 0);
    while let Some(Reverse((degree, var))) = queue.pop() {
        if is_gone[var] || degree != graph[var].len() {
            continue;
        }
        (is_gone[var], width, edges) = (true, width.max(degree), edges + degree * degree);
        (edges <= MOST_EDGES).then_some(())?;
        order.push(var);
        let around = std::mem::take(&mut graph[var]);
        for &other in &around {
            graph[other].remove(&var);
            graph[other].extend(around.iter().filter(|&&third| third != other));
            queue.push(Reverse((graph[other].len(), other)));
        }
    }
    Some((order, width))
}
