//! The item of a list at an unknown position.

use super::prelude::*;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub struct Lookup {
    /// It counts from 1.
    pub index: Var,
    pub items: Vec<Var>,
    pub result: Var,
}

impl<N: Number> Kind<N> for Lookup {
    fn vars(&self) -> Vec<Var> {
        [&[self.index, self.result], &self.items[..]].concat()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        [&mut self.index, &mut self.result]
            .into_iter()
            .chain(&mut self.items)
            .for_each(|var| *var = rename(*var));
    }

    fn converted<M: Number>(&self, _: &impl Fn(&N) -> M) -> Constraint<M> {
        self.clone().into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let item = value(self.index).position().and_then(|at| self.items.get(at));
        item.is_some_and(|&item| value(item) == value(self.result))
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let &Lookup { index, ref items, result } = self;
        domains.between(index, N::one(), (items.len() as i64).into())?;
        let item = |position: &N| items[position.small().unwrap_or(1) as usize - 1];
        if let Some(wanted) = domains.value(result) {
            let mut position = domains.min(index);
            while position <= domains.max(index) {
                if domains.contains(index, &position) && !domains.contains(item(&position), &wanted) {
                    domains.remove(index, position.clone())?;
                }
                position = position.next();
            }
            let Some(position) = domains.value(index) else { return Ok(Status::Open) };
            domains.between(item(&position), wanted.clone(), wanted)?;
            return Ok(Status::Entailed);
        }
        let (wanted, mut positions, mut ranges) = (domains.domain(result), Vec::new(), Vec::new());
        for position in domains.domain(index).values() {
            let common = match domains.value(item(&position)) {
                Some(value) if !wanted.contains(&value) => continue,
                Some(value) => Domain::single(value),
                None => domains.domain(item(&position)).intersection(&wanted),
            };
            positions.extend((!common.is_empty()).then_some(position));
            // Most items repeat the values of the one before, which then need not be sorted again.
            let is_new =
                |own: &(N, N)| ranges.last().is_none_or(|last: &(N, N)| own.0 < last.0 || own.1 > last.1);
            if common.ranges().iter().any(is_new) {
                ranges.extend_from_slice(common.ranges());
            }
        }
        let possible = Domain::of_ranges(ranges);
        let was_fixed =
            domains.value(index).is_some_and(|position| domains.are_fixed(&[item(&position), result]));
        domains.within(index, &Domain::of_sorted(positions.into_iter().map(|own| (own.clone(), own))))?;
        domains.within(result, &possible)?;
        if let Some(position) = domains.value(index) {
            domains.within(item(&position), &possible)?;
        }
        Status::entailed_if(was_fixed)
    }

    fn trigger(&self) -> Event {
        Event::Any
    }

    fn cost(&self) -> usize {
        4 + self.items.len() / 2
    }

    fn encode(&self, translation: &mut Translation) {
        let (index, result) = (translation.view(self.index), translation.view(self.result));
        let (items, encoder) = (translation.views(&self.items), &mut translation.encoder);
        encoder.restrict(index, &Domain::range(1, items.len() as i64), Bound::TRUE);
        let item = |(position, is_chosen): (i64, Bound)| Some((is_chosen, *items.get(position.position()?)?));
        let options: Vec<(Bound, View)> = encoder.values(index).into_iter().filter_map(item).collect();
        let known = |&(is_chosen, item): &(Bound, View)| Some((encoder.trail().value(item)?, is_chosen));
        let Some(known) = options.iter().map(known).collect::<Option<Vec<_>>>() else {
            for &(is_chosen, item) in &options {
                translation.encoder.precede(item, result, is_chosen);
                translation.encoder.precede(result, item, is_chosen);
                translation.share_values([item, result], is_chosen, options.len());
            }
            let encoder = &mut translation.encoder;
            let mirrored = options.iter().map(|&(is_chosen, item)| (is_chosen, -item)).collect();
            AtLeastOne::post(-result, mirrored, encoder);
            return AtLeastOne::post(result, options, encoder);
        };
        encode_cases(result, known, encoder);
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let items = list(self.items.iter().copied().map(name));
        writer.call("array_var_int_element", &[name(self.index), items, name(self.result)])
    }
}

/// States that an integer has the value of the literal that holds, of which there is just one.
pub(super) fn encode_cases(result: View, cases: Vec<(i64, Bound)>, encoder: &mut Encoder) {
    encoder.relax_as_cases(result, &cases);
    let mut supports = BTreeMap::<i64, Vec<Bound>>::new();
    cases.into_iter().for_each(|(value, is_chosen)| supports.entry(value).or_default().push(is_chosen));
    let values = Domain::of_values(supports.keys().copied());
    encoder.unrelaxed(|encoder| encoder.restrict(result, &values, Bound::TRUE));
    for (value, positions) in supports {
        let has_value = encoder.unrelaxed(|encoder| {
            if let [only] = positions[..] {
                encoder.name_equality(result, value, only);
                return encoder.equals(result, value);
            }
            let has_value = encoder.equals(result, value);
            positions.iter().for_each(|&is_chosen| encoder.clause([!is_chosen, has_value]));
            encoder.clause(positions.iter().copied().chain([!has_value]));
            has_value
        });
        if encoder.is_label(result) && positions != [has_value] {
            encoder.relax_as_union(has_value, &positions);
        }
    }
}

/// The result is at least one of the items whose literal holds.
struct AtLeastOne {
    result: View,
    options: Vec<(Bound, View)>,
}

impl AtLeastOne {
    fn post(result: View, options: Vec<(Bound, View)>, encoder: &mut Encoder) {
        let wakes = options.iter().flat_map(|&(is_chosen, item)| [Wake::Holds(!is_chosen), Wake::Rise(item)]);
        encoder.propagator(wakes.collect::<Vec<_>>(), AtLeastOne { result, options });
    }
}

impl Propagator for AtLeastOne {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        trail.visits += self.options.len();
        let possible = self.options.iter().filter(|option| !trail.holds(!option.0));
        let least = possible.map(|option| trail.min(option.1)).min().unwrap_or(trail.max(self.result) + 1);
        if least <= trail.min(self.result) {
            return Ok(());
        }
        let premise = |&(is_chosen, item): &(Bound, View)| {
            if trail.min(item) >= least { item.at_least(least) } else { !is_chosen }
        };
        let premises: Vec<Bound> = self.options.iter().map(premise).collect();
        trail.imply(self.result.at_least(least), &premises)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::lookup);
    }

    #[test]
    fn an_item_that_cannot_be_the_result_is_not_chosen() {
        assert_eq!(
            narrowed([1..=2, 0..=1, 5..=7, 4..=6], |[index, x, y, result]| Lookup {
                index,
                items: vec![x, y],
                result
            }),
            [2..=2, 0..=1, 5..=6, 5..=6]
        );
    }
}
