//! Régin's filter: it keeps only the values of some matching.

use crate::algebra::expr::Var;
use crate::algebra::graph::components;
use crate::algebra::numbers::domain::Domain;
use crate::model::domains::{Consistent, Domains, Wipeout};
use rustc_hash::FxHashMap;

const NONE: usize = usize::MAX;

/// A propagator cannot be interrupted, so it does not build a larger graph.
pub const MOST_EDGES: u64 = 1 << 18;

/// For each variable its values, by number; and for each value the variable that it is matched to.
struct Matching {
    values: Vec<Vec<usize>>,
    owners: Vec<usize>,
}

impl Matching {
    /// Matches one more variable, along a shortest alternating path.
    fn augment(&mut self, start: usize, matched: &mut [usize]) -> Consistent {
        let (mut came_from, mut queue) =
            (vec![NONE; self.owners.len()], std::collections::VecDeque::from([start]));
        while let Some(var) = queue.pop_front() {
            for mut value in self.values[var].iter().copied() {
                if came_from[value] != NONE {
                    continue;
                }
                came_from[value] = var;
                if self.owners[value] != NONE {
                    queue.push_back(self.owners[value]);
                    continue;
                }
                while value != NONE {
                    self.owners[value] = came_from[value];
                    value = std::mem::replace(&mut matched[came_from[value]], value);
                }
                return Ok(());
            }
        }
        Err(Wipeout)
    }
}

pub fn keep_matchable<D: Domains>(open: &[Var], domains: &mut D) -> Consistent {
    // A variable with as many values as there are variables can always get one.
    let (small, large): (Vec<Var>, Vec<Var>) =
        open.iter().partition(|&&var| domains.size(var) < open.len() as u64);
    if small.iter().map(|&var| domains.size(var)).sum::<u64>() > MOST_EDGES {
        return Ok(());
    }
    let (mut numbers, mut named) = (FxHashMap::default(), Vec::new());
    let mut number = |value: D::N| {
        *numbers.entry(value).or_insert_with_key(|value| {
            named.push(value.clone());
            named.len() - 1
        })
    };
    let values: Vec<Vec<usize>> =
        small.iter().map(|&var| domains.domain(var).values().map(&mut number).collect()).collect();
    let (mut matching, mut matched) =
        (Matching { values, owners: vec![NONE; named.len()] }, vec![NONE; small.len()]);
    for var in 0..small.len() {
        match matching.values[var].iter().find(|&&value| matching.owners[value] == NONE) {
            Some(&value) => (matching.owners[value], matched[var]) = (var, value),
            None => matching.augment(var, &mut matched)?,
        }
    }
    // An edge leads to the owner of a value that a variable could take. One more vertex owns all free values, and can take any.
    let owner = |value: usize| matching.owners[value].min(small.len());
    let mut successors: Vec<Vec<usize>> =
        matching.values.iter().map(|values| values.iter().map(|&value| owner(value)).collect()).collect();
    successors.push((0..small.len()).collect());
    let component = components(&successors);
    for (at, &var) in small.iter().enumerate() {
        for &value in matching.values[at].iter().filter(|&&value| component[owner(value)] != component[at]) {
            domains.remove(var, named[value].clone())?;
        }
    }
    let used_up = Domain::of_values(
        (0..named.len())
            .filter(|&value| component[owner(value)] != component[small.len()])
            .map(|value| named[value].clone()),
    );
    large.into_iter().try_for_each(|var| domains.outside(var, &used_up))
}
