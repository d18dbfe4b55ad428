//! Variables that all differ.

mod intervals;
pub(super) mod matching;

use super::prelude::*;
use intervals::Intervals;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Up to this many integers, the learner also looks for ranges that some of them use up.
const FEW: usize = 64;
/// An integer with more values than this for each other one seldom meets another, and gets no literals for them.
const SPARSE: usize = 64;

#[derive(Clone, Debug)]
pub struct Distinct {
    pub vars: Vec<Var>,
    /// A strong one also removes the values that are in no matching.
    pub is_strong: bool,
}

pub(super) fn propagate<D: Domains>(vars: &[Var], is_strong: bool, domains: &mut D) -> Consistent<Status> {
    let (mut taken, mut open) = (Vec::with_capacity(vars.len()), Vec::with_capacity(vars.len()));
    for &var in vars {
        match domains.value(var) {
            Some(value) => taken.push(value),
            None => open.push(var),
        }
    }
    taken.sort_unstable();
    if taken.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(Wipeout);
    }
    let taken = Domain::of_sorted(taken.into_iter().map(|value| (value.clone(), value)));
    for &var in &open {
        domains.outside(var, &taken)?;
    }
    if is_strong && open.len() > 2 {
        matching::keep_matchable(&open, domains)?;
    }
    Status::entailed_if(
        open.is_empty() || matches!(open[..], [last] if domains.domain(last).intersection(&taken).is_empty()),
    )
}

impl<N: Number> Kind<N> for Distinct {
    fn vars(&self) -> Vec<Var> {
        self.vars.clone()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.vars.iter_mut().for_each(|var| *var = rename(*var));
    }

    fn converted<M: Number>(&self, _: &impl Fn(&N) -> M) -> Constraint<M> {
        self.clone().into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        self.vars.iter().map(|&var| value(var)).collect::<FxHashSet<N>>().len() == self.vars.len()
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        propagate(&self.vars, self.is_strong, domains)
    }

    fn trigger(&self) -> Event {
        if self.is_strong { Event::Any } else { Event::Fixed }
    }

    fn cost(&self) -> usize {
        if self.is_strong { 8 * self.vars.len() } else { 2 + self.vars.len() / 2 }
    }

    fn encode(&self, translation: &mut Translation) {
        let views = translation.views(&self.vars);
        let is_dense = translation.size(&views) <= SPARSE * views.len() * views.len();
        let has_literals = is_dense && translation.affords_values(&views);
        let is_permutation = has_literals && encode_values(&views, &mut translation.encoder);
        if !has_literals || !is_permutation && (3..=FEW).contains(&views.len()) {
            let wakes: Vec<Wake> = views.iter().copied().flat_map(Wake::bounds).collect();
            translation.encoder.propagator(wakes, Intervals::new(views));
        }
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        self.vars.iter().enumerate().try_for_each(|(at, &var)| {
            self.vars[..at].iter().try_for_each(|&other| writer.call("int_ne", &[name(other), name(var)]))
        })
    }
}

/// States that each value is taken at most once. Says whether each must be taken.
pub(super) fn encode_values(views: &[View], encoder: &mut Encoder) -> bool {
    let mut takers = BTreeMap::<i64, Vec<Bound>>::new();
    for &view in views {
        encoder.values(view).into_iter().for_each(|(value, own)| takers.entry(value).or_default().push(own));
    }
    if takers.len() < views.len() {
        encoder.clause([]);
    }
    let is_permutation = takers.len() == views.len();
    for literals in takers.into_values() {
        if is_permutation {
            encoder.clause(literals.iter().copied());
        }
        encoder.at_most_one(literals);
    }
    is_permutation
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::distinct);
    }

    #[test]
    fn two_integers_use_up_two_values() {
        assert_eq!(
            narrowed([1..=2, 1..=2, 1..=3], |[x, y, z]| Distinct { vars: vec![x, y, z], is_strong: true }),
            [1..=2, 1..=2, 3..=3]
        );
    }
}
