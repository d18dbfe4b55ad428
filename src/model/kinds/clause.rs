//! One of some literals holds.

use super::prelude::*;

#[derive(Clone, Debug)]
pub struct Clause(pub Vec<Literal>);

impl<N: Number> Kind<N> for Clause {
    fn vars(&self) -> Vec<Var> {
        self.0.iter().map(|literal| literal.var).collect()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.0.iter_mut().for_each(|literal| literal.var = rename(literal.var));
    }

    fn converted<M: Number>(&self, _: &impl Fn(&N) -> M) -> Constraint<M> {
        self.clone().into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        self.0.iter().any(|literal| literal.holds(value))
    }

    #[inline]
    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let (mut open, mut has_more) = (None, false);
        for &literal in &self.0 {
            match domains.truth(literal) {
                Some(true) => return Ok(Status::Entailed),
                Some(false) => {}
                None => has_more |= open.replace(literal).is_some_and(|other| other != literal),
            }
        }
        if has_more {
            Ok(Status::Open)
        } else {
            domains.assert(open.ok_or(Wipeout)?).map(|()| Status::Entailed)
        }
    }

    fn trigger(&self) -> Event {
        Event::Fixed
    }

    fn cost(&self) -> usize {
        1 + self.0.len() / 16
    }

    fn row(&self) -> Option<Row<N>> {
        Some(Row::at_most(Sum::constant(N::one()), Literal::count(&self.0)))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn encode(&self, translation: &mut Translation) {
        let bounds: Vec<Bound> = self.0.iter().map(|&literal| translation.bound(literal)).collect();
        translation.encoder.clause(bounds);
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let sides = [true, false].map(|value| {
            list(self.0.iter().filter(|own| own.value == value).map(|own| writer.truth(Literal::of(own.var))))
        });
        writer.call("bool_clause", &sides)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::clause);
    }

    #[test]
    fn the_last_open_literal_must_hold() {
        assert_eq!(
            narrowed([0..=0, 0..=1], |[x, y]| Clause(vec![Literal::of(x), !Literal::of(y)])),
            [0..=0, 0..=0]
        );
    }
}
