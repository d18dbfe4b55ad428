//! Labeling: the assignments of 0 and 1 to some variables that extend to a solution.

use super::Store;
use super::component::ComponentId;
use super::project::{Dependents, Projection};
use super::search::Search;
use crate::algebra::expr::Var;
use crate::limits::Limited;
use crate::limits::budget::Budget;
use crate::solvers::settings::{ENGINE, Engine};
use crate::solvers::walk::Walk;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The steps that projecting a diagram may take before the CDCL solver is asked instead.
const PROJECTION_STEPS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Sequence {
    /// Oldest variable first, and 0 before 1.
    Lexicographic,
    /// Whichever is cheapest; the same on every run.
    Any,
}

pub(super) enum Source {
    Walk(Box<Walk>),
    Search(Box<Search>),
}

/// Variables that are enumerated together: those of one component, or some unconstrained ones.
pub(super) struct Cluster {
    pub component: Option<ComponentId>,
    pub vars: Vec<Var>,
}

/// Independent sources, which turn like the wheels of an odometer.
pub struct Solutions {
    wheels: Vec<(Source, Range<usize>)>,
    /// The wheels' values, and then 0 and 1.
    values: Vec<bool>,
    /// Where the value of each variable that was asked for is.
    positions: Vec<usize>,
    has_started: bool,
}

impl Source {
    #[inline]
    fn advance(&mut self, values: &mut [bool]) -> Limited<bool> {
        match self {
            Source::Walk(walk) => Ok(walk.advance(values)),
            Source::Search(search) => search.advance(values),
        }
    }

    fn restart(&mut self) {
        match self {
            Source::Walk(walk) => walk.restart(),
            Source::Search(search) => search.restart(),
        }
    }
}

impl Solutions {
    pub(super) fn new(store: &Store, vars: &[Var], sources: Vec<(Source, Vec<Var>)>) -> Solutions {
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
        self.wheels.iter().rev().all(|(source, _)| match source {
            Source::Walk(walk) => walk.is_exhausted(),
            Source::Search(search) => search.is_exhausted(),
        })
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

    fn source(&self, cluster: &Cluster, sequence: Sequence) -> Limited<Source> {
        let Some(id) = cluster.component else {
            return Ok(Source::Walk(
                Walk::new(Projection::unconstrained(&cluster.vars), &cluster.vars).into(),
            ));
        };
        let is_ordered = sequence == Sequence::Lexicographic;
        let dependents = if is_ordered { Dependents::InOrder } else { Dependents::All };
        let steps = if ENGINE.get() == Engine::Diagram { usize::MAX } else { PROJECTION_STEPS };
        if let Some(solved) = &self.components[&id].solved
            && let Some(projection) =
                Budget::new(steps).attempt(|budget| solved.projection(&cluster.vars, dependents, budget))?
        {
            return Ok(Source::Walk(Walk::new(projection, &cluster.vars).into()));
        }
        Ok(Source::Search(Search::new(self, id, &cluster.vars, is_ordered).into()))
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
