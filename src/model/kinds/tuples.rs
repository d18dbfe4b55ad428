//! Variables that together are one of some tuples.

use super::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Tuples<N = Int> {
    pub vars: Vec<Var>,
    pub tuples: Arc<[Vec<N>]>,
}

impl<N: Number> Kind<N> for Tuples<N> {
    fn vars(&self) -> Vec<Var> {
        self.vars.clone()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.vars.iter_mut().for_each(|var| *var = rename(*var));
    }

    fn converted<M: Number>(&self, convert: &impl Fn(&N) -> M) -> Constraint<M> {
        let tuples = self.tuples.iter().map(|tuple| tuple.iter().map(convert).collect()).collect();
        Tuples { vars: self.vars.clone(), tuples }.into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let values: Vec<N> = self.vars.iter().map(|&var| value(var)).collect();
        self.tuples.contains(&values)
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let Tuples { vars, tuples } = self;
        let possible: Vec<&Vec<N>> = tuples
            .iter()
            .filter(|tuple| vars.iter().zip(*tuple).all(|(&var, value)| domains.contains(var, value)))
            .collect();
        if possible.is_empty() {
            return Err(Wipeout);
        }
        for (at, &var) in vars.iter().enumerate() {
            if domains.value(var).is_none() || possible.len() == 1 {
                domains.within(var, &Domain::of_values(possible.iter().map(|tuple| tuple[at].clone())))?;
            }
        }
        Status::entailed_if(possible.len() == 1)
    }

    fn trigger(&self) -> Event {
        Event::Any
    }

    fn cost(&self) -> usize {
        4 + self.vars.len() * self.tuples.len() / 16
    }

    fn magnitude(&self, _: &impl Fn(Var) -> Int) -> Int {
        self.tuples.iter().flatten().map(|value| value.to_int().magnitude()).max().unwrap_or(Int::zero())
    }

    /// Each value needs a tuple that has it. The literal of a value that no other tuple has there will do for the
    /// tuple's, and so will that of the other value of a pair.
    fn encode(&self, translation: &mut Translation) {
        let (views, encoder) = (translation.views(&self.vars), &mut translation.encoder);
        let domains: Vec<Domain<i64>> = views.iter().map(|&view| encoder.domain(view)).collect();
        let all = self.tuples.iter().map(|tuple| tuple.iter().map(N::machine).collect::<Vec<_>>());
        let is_possible =
            |tuple: &Vec<i64>| domains.iter().zip(tuple).all(|(own, value)| own.contains(value));
        let tuples: BTreeSet<Vec<i64>> = all.filter(is_possible).collect();
        if tuples.is_empty() {
            return encoder.clause([]);
        }
        for (at, &view) in views.iter().enumerate() {
            encoder.restrict(view, &Domain::of_values(tuples.iter().map(|tuple| tuple[at])), Bound::TRUE);
        }
        let is_key = |&at: &usize| {
            let mut seen = BTreeSet::new();
            tuples.iter().all(|tuple| seen.insert(tuple[at]))
        };
        if let Some(key) = (0..views.len()).find(is_key) {
            encoder.values(views[key]);
            let chosen = Vec::from_iter(tuples.iter().map(|tuple| encoder.equals(views[key], tuple[key])));
            for (at, &view) in views.iter().enumerate().filter(|own| own.0 != key) {
                let cases = tuples.iter().map(|tuple| tuple[at]).zip(chosen.iter().copied());
                super::lookup::encode_cases(view, cases.collect(), encoder);
            }
            return;
        }
        let mut supports = BTreeMap::<(usize, i64), Vec<Bound>>::new();
        encoder.unrelaxed(|encoder| {
            for tuple in tuples {
                let is_chosen = (views.len() != 2).then(|| encoder.boolean());
                for (at, &value) in tuple.iter().enumerate() {
                    let has_value = encoder.equals(views[at], value);
                    is_chosen.into_iter().for_each(|is_chosen| encoder.clause([!is_chosen, has_value]));
                    let support = is_chosen.unwrap_or_else(|| encoder.equals(views[1 - at], tuple[1 - at]));
                    supports.entry((at, value)).or_default().push(support);
                }
            }
        });
        views.iter().for_each(|&view| _ = encoder.values(view));
        for ((at, value), tuples) in supports {
            let has_value = encoder.equals(views[at], value);
            if views.len() == 2 {
                encoder.clause(tuples.into_iter().chain([!has_value]));
            } else {
                encoder.relax_as_union(has_value, &tuples);
                encoder.unrelaxed(|encoder| encoder.clause(tuples.into_iter().chain([!has_value])));
            }
        }
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let distinct: BTreeSet<&Vec<N>> = self.tuples.iter().collect();
        if distinct.is_empty() {
            writer.parts.clause([]);
            return Ok(());
        }
        let row = writer.parts.var(Domain::positions(distinct.len()));
        self.vars.iter().enumerate().try_for_each(|(at, &var)| {
            let column = distinct.iter().map(|tuple| writer.number(&tuple[at].to_int()));
            let column = list(column.collect::<Limited<Vec<_>>>()?);
            writer.call("array_int_element", &[name(row), column, name(var)])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::tuples);
    }

    #[test]
    fn only_values_of_possible_tuples_stay() {
        assert_eq!(
            narrowed([0..=5, 0..=5], |[x, y]| Tuples {
                vars: vec![x, y],
                tuples: [[1, 2], [2, 3], [4, 9]].map(|own| own.map(Int::from).to_vec()).into()
            }),
            [1..=2, 2..=3]
        );
    }
}
