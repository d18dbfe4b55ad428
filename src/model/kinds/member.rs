//! A variable is in a domain exactly if a literal holds.

use super::prelude::*;

#[derive(Clone, Debug)]
pub struct Member<N = Int>(pub Var, pub Domain<N>, pub Literal);

impl<N: Number> Kind<N> for Member<N> {
    fn vars(&self) -> Vec<Var> {
        vec![self.0, self.2.var]
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        (self.0, self.2.var) = (rename(self.0), rename(self.2.var));
    }

    fn converted<M: Number>(&self, convert: &impl Fn(&N) -> M) -> Constraint<M> {
        Member(self.0, self.1.map(convert), self.2).into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        self.1.contains(&value(self.0)) == self.2.holds(value)
    }

    #[inline]
    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let &Member(var, ref set, truth) = self;
        match (domains.truth(truth), set.value()) {
            (Some(true), _) => domains.within(var, set)?,
            (Some(false), Some(value)) => domains.remove(var, value)?,
            (Some(false), None) => domains.outside(var, set)?,
            (None, _) => {}
        }
        let holds = match set.value() {
            Some(value) if !domains.contains(var, &value) => Some(false),
            Some(_) => domains.value(var).map(|_| true),
            None => {
                let (own, common) = (domains.domain(var), domains.domain(var).intersection(set));
                (common.is_empty() || common == own).then(|| common == own)
            }
        };
        holds.map_or(Ok(Status::Open), |holds| {
            domains.assert(if holds { truth } else { !truth }).map(|()| Status::Entailed)
        })
    }

    fn trigger(&self) -> Event {
        Event::Any
    }

    fn cost(&self) -> usize {
        1
    }

    fn magnitude(&self, _: &impl Fn(Var) -> Int) -> Int {
        self.1.magnitude().to_int()
    }

    /// It must stay between the two nearest ends of ranges.
    fn course(&self, value: &impl Fn(Var) -> N) -> Vec<Sum<N>> {
        let (own, ranges) = (value(self.0), self.1.ranges());
        let has_end_above = |(min, max): &(N, N)| *min > own || *max >= own && max.is_finite();
        let has_end_below = |(min, max): &(N, N)| *max < own || *min <= own && min.is_finite();
        let signs = [(ranges.iter().any(has_end_above), 1), (ranges.iter().any(has_end_below), -1)];
        signs
            .into_iter()
            .filter(|entry| entry.0)
            .map(|entry| Sum::var(self.0).times(entry.1.into()))
            .collect()
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn encode(&self, translation: &mut Translation) {
        let (view, truth, set) =
            (translation.view(self.0), translation.bound(self.2), self.1.map(N::machine));
        let encoder = &mut translation.encoder;
        let own = encoder.domain(view);
        if let Some(value) = own.intersection(&set).value() {
            return encoder.name_equality(view, value, truth);
        }
        encoder.restrict(view, &set, truth);
        encoder.restrict(view, &own.without(&set), !truth);
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let (set, mut cases) = (self.1.map(N::to_int), Vec::new());
        for (min, max) in set.intersection(&writer.parts.domains[self.0.index()]).ranges() {
            let case = writer.parts.boolean();
            let arguments = [name(self.0), writer.range(min, max)?, writer.truth(case)];
            writer.call("set_in_reif", &arguments)?;
            cases.push(case);
        }
        writer.parts.define_disjunction(self.2, &cases);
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
        assert_exact_on_small_domains(Planted::member);
    }

    #[test]
    fn a_true_literal_narrows_the_integer() {
        assert_eq!(
            narrowed([0..=9, 1..=1], |[x, truth]| Member(
                x,
                Domain::range(3.into(), 20.into()),
                Literal::of(truth)
            )),
            [3..=9, 1..=1]
        );
    }
}
