//! One cycle through all: no chain may close early, and every vertex must reach every other.

mod cuts;

use super::distinct::{self, Distinct, matching::MOST_EDGES};
use super::lookup::Lookup;
use super::prelude::*;
use crate::algebra::graph::components;

/// Each variable is the number of the next vertex, from 1.
#[derive(Clone, Debug)]
pub struct Circuit(pub Vec<Var>);

/// The longest paths along the successors that are known, and then the cycles.
fn chains(next: &[Option<usize>]) -> Vec<Vec<usize>> {
    let (mut is_entered, mut is_seen) = (vec![false; next.len()], vec![false; next.len()]);
    next.iter().flatten().for_each(|&target| is_entered[target] = true);
    let starts = (0..next.len()).filter(|&start| !is_entered[start]).chain(0..next.len());
    let chain = |start| {
        let walk = std::iter::successors(Some(start), |&at| next[at]);
        walk.take_while(|&at| !std::mem::replace(&mut is_seen[at], true)).collect::<Vec<_>>()
    };
    starts.map(chain).filter(|chain| !chain.is_empty()).collect()
}

impl<N: Number> Kind<N> for Circuit {
    fn vars(&self) -> Vec<Var> {
        self.0.clone()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.0.iter_mut().for_each(|var| *var = rename(*var));
    }

    fn converted<M: Number>(&self, _: &impl Fn(&N) -> M) -> Constraint<M> {
        self.clone().into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let walk = std::iter::successors(Some(0), |&at| value(*self.0.get(at)?).position());
        walk.skip(1).take(self.0.len()).position(|at| at == 0) == self.0.len().checked_sub(1)
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let (vars, number) = (&self.0, |at: usize| N::from(at as i64 + 1));
        vars.iter().try_for_each(|&var| domains.between(var, N::one(), number(vars.len() - 1)))?;
        distinct::propagate(vars, true, domains)?;
        let next: Vec<Option<usize>> = vars.iter().map(|&var| domains.value(var)?.position()).collect();
        for chain in chains(&next).into_iter().filter(|chain| chain.len() < vars.len()) {
            domains.remove(vars[chain[chain.len() - 1]], number(chain[0]))?;
        }
        let is_complete = domains.are_fixed(vars);
        if vars.iter().map(|&var| domains.size(var)).sum::<u64>() > MOST_EDGES.max(vars.len() as u64) {
            return Ok(Status::Open);
        }
        let successors = |&var: &Var| domains.domain(var).values().filter_map(|own| own.position()).collect();
        let components = components(&vars.iter().map(successors).collect::<Vec<_>>());
        if components.iter().all(|&own| own == components[0]) {
            Status::entailed_if(is_complete)
        } else {
            Err(Wipeout)
        }
    }

    fn trigger(&self) -> Event {
        Event::Any
    }

    fn cost(&self) -> usize {
        8 * self.0.len()
    }

    fn encode(&self, translation: &mut Translation) {
        let views = translation.views(&self.0);
        let positions = Domain::range(1, views.len() as i64);
        for (&view, own) in views.iter().zip(1..) {
            let others = positions.without(&Domain::single(if views.len() > 1 { own } else { 0 }));
            translation.encoder.restrict(view, &others, Bound::TRUE);
        }
        if !translation.affords_values(&views) {
            return translation.propagated::<N>(self.clone().into());
        }
        let encoder = &mut translation.encoder;
        distinct::encode_values(&views, encoder);
        let arcs: Vec<_> = views.iter().map(|&view| encoder.values(view)).collect();
        encoder.separator(cuts::SubtourCuts(arcs.clone()));
        encoder.propagator(views.clone().into_iter().map(Wake::Fixed), Subtours { views, arcs });
    }

    /// The walk from the first vertex meets each vertex once.
    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let first = writer.parts.var(Domain::single(Int::one()));
        let mut walk: Vec<Var> =
            self.0[1..].iter().map(|_| writer.parts.var(Domain::positions(self.0.len()))).collect();
        walk.push(first);
        for (&index, &result) in [first].iter().chain(&walk).zip(&walk) {
            Kind::<N>::write(&Lookup { index, items: self.0.clone(), result }, writer)?;
        }
        writer.parts.add(Distinct { vars: walk, is_strong: false });
        Ok(())
    }
}

/// Keeps chains from closing early. That the successors differ is stated apart.
struct Subtours {
    views: Vec<View>,
    /// For each vertex, the numbers of its possible successors with their literals.
    arcs: Vec<Vec<(i64, Bound)>>,
}

impl Subtours {
    fn arc(&self, from: usize, to: usize) -> Bound {
        let arcs = &self.arcs[from];
        arcs.binary_search_by_key(&(to as i64 + 1), |arc| arc.0).map_or(Bound::FALSE, |at| arcs[at].1)
    }
}

impl Propagator for Subtours {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        trail.visits += 6 * self.views.len();
        let next: Vec<Option<usize>> = self.views.iter().map(|&view| trail.value(view)?.position()).collect();
        for chain in chains(&next).into_iter().filter(|chain| chain.len() < next.len()) {
            let closing = self.arc(chain[chain.len() - 1], chain[0]);
            if !trail.holds(!closing) {
                let path: Vec<Bound> = chain.windows(2).map(|pair| self.arc(pair[0], pair[1])).collect();
                trail.imply(!closing, &path)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::circuit);
    }

    #[test]
    fn a_path_does_not_close_early() {
        assert_eq!(
            narrowed([2..=2, 1..=3, 1..=1], |[x, y, z]| Circuit(vec![x, y, z])),
            [2..=2, 3..=3, 1..=1]
        );
    }
}
