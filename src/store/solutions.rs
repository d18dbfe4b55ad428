//! Labeling: the assignments of 0 and 1 to some variables that extend to a solution.

use super::Store;
use super::component::ComponentId;
use crate::algebra::expr::Var;
use crate::algebra::solved::projection::Projection;
use crate::limits::Limited;
use crate::solvers::boolean::diagrams::walk::Walk;
use crate::solvers::portfolio::listing::Listing;
use rustc_hash::FxHashMap;
use std::ops::Range;
#[derive(Clone, Copy, PartialEq)]
pub enum Sequence {
    /// Oldest variable first, and 0 before 1.
    Lexicographic,
    /// Whichever is cheapest; the same on every run.
    Any,
}

/// Variables that are enumerated together: those of one component, or some unconstrained ones.
pub(super) struct Cluster {
    pub component: Option<ComponentId>,
    pub vars: Vec<Var>,
}

/// Independent sources, which turn like the wheels of an odometer.
pub struct Solutions {
    wheels: Vec<(Listing, Range<usize>)>,
    /// The wheels' values, and then 0 and 1.
    values: Vec<bool>,
    /// Where the value of each variable that was asked for is.
    positions: Vec<usize>,
    has_started: bool,
}

impl Solutions {
    pub(super) fn new(store: &Store, vars: &[Var], sources: Vec<(Listing, Vec<Var>)>) -> Solutions {
        let (mut wheels, mut positions) = (Vec::new(), FxHashMap::default());
        for (source, own) in sources {
            let start = positions.len();
            positions.extend(own.into_iter().zip(start..));
            wheels.push((source, start..positions.len()));
        }
        let total = positions.len();
        let position = |&var: &Var| match store.resolve(var) {
            value if let Some(open) = value.as_var() => positions[&open],
            value => total + usize::from(value.value() == Some(true)),
        };
        let values = (0..total + 2).map(|at| at > total).collect();
        Solutions { wheels, values, positions: vars.iter().map(position).collect(), has_started: false }
    }

    pub(super) fn none() -> Solutions {
        Solutions { wheels: Vec::new(), values: Vec::new(), positions: Vec::new(), has_started: true }
    }

    /// Moves on to the next solution, if there is one.
    pub fn advance(&mut self) -> Limited<bool> {
        let mut fresh = 0;
        if std::mem::replace(&mut self.has_started, true) {
            fresh = self.wheels.len();
            loop {
                let Some((source, range)) = self.wheels[..fresh].last_mut() else { return Ok(false) };
                if source.advance(&mut self.values[range.clone()])? {
                    break;
                }
                fresh -= 1;
            }
        }
        for (source, range) in &mut self.wheels[fresh..] {
            source.restart();
            if !source.advance(&mut self.values[range.clone()])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether it is known that the current solution is the last.
    pub fn is_exhausted(&self) -> bool {
        self.wheels.iter().rev().all(|(source, _)| source.is_exhausted())
    }

    /// The current values of the variables that were asked for.
    pub fn values(&self) -> impl Iterator<Item = bool> {
        let values = &self.values[..];
        self.positions.iter().map(move |&position| values[position])
    }

    /// The current value of the variable that was asked for at this position.
    #[inline]
    pub fn value(&self, index: usize) -> bool {
        self.values[self.positions[index]]
    }
}

impl Store {
    pub fn solutions(&self, vars: &[Var], sequence: Sequence) -> Limited<Solutions> {
        let mut store = self.clone();
        let Some(clusters) = store.clusters(vars, sequence)? else { return Ok(Solutions::none()) };
        let source = |cluster: Cluster| Ok((store.source(&cluster, sequence)?, cluster.vars));
        Ok(Solutions::new(&store, vars, clusters.into_iter().map(source).collect::<Limited<_>>()?))
    }

    fn source(&self, cluster: &Cluster, sequence: Sequence) -> Limited<Listing> {
        let Some(id) = cluster.component else {
            return Ok(Listing::Walk(
                Walk::new(Projection::unconstrained(&cluster.vars), &cluster.vars).into(),
            ));
        };
        Listing::of(&self.problem(id), &cluster.vars, sequence == Sequence::Lexicographic)
    }

    /// Splits the variables into clusters, oldest first. For lexicographic order, components whose
    /// variables interleave are joined. `None` if a variable equals a constant.
    pub(super) fn clusters(&mut self, vars: &[Var], sequence: Sequence) -> Limited<Option<Vec<Cluster>>> {
        let grouped = self.grouped(vars);
        let mut parts: Vec<Vec<Var>> = grouped
            .unconstrained
            .into_iter()
            .map(|var| vec![var])
            .chain(grouped.components.into_values())
            .collect();
        parts.sort_unstable_by_key(|part| part[0]);
        // Each with its newest variable, and whether it has parts to join.
        let mut merged: Vec<(Vec<Var>, Var, bool)> = Vec::new();
        for part in parts {
            let newest = part[part.len() - 1];
            match merged.last_mut() {
                Some(last) if sequence == Sequence::Lexicographic && part[0] < last.1 => {
                    last.0.extend(part);
                    (last.1, last.2) = (last.1.max(newest), true);
                }
                _ => merged.push((part, newest, false)),
            }
        }
        let mut clusters: Vec<Cluster> = Vec::new();
        for (mut vars, _, is_mixed) in merged {
            vars.sort_unstable();
            let component =
                if is_mixed { Some(self.join_solved(&vars)?) } else { self.component_of(vars[0]) };
            match clusters.last_mut() {
                Some(last) if last.component.is_none() && component.is_none() => last.vars.extend(vars),
                _ => clusters.push(Cluster { component, vars }),
            }
        }
        Ok((!grouped.has_constant).then_some(clusters))
    }
}
