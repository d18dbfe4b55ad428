//! An odd number of some literals hold.

use super::prelude::*;

#[derive(Clone, Debug)]
pub struct Parity(pub Vec<Literal>);

impl<N: Number> Kind<N> for Parity {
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
        self.0.iter().fold(false, |is_odd, literal| is_odd != literal.holds(value))
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let (mut open, mut is_odd) = (None, false);
        for &literal in &self.0 {
            match domains.truth(literal) {
                Some(holds) => is_odd ^= holds,
                None if open.replace(literal).is_some() => return Ok(Status::Open),
                None => {}
            }
        }
        match open {
            Some(last) => domains.assert(if is_odd { !last } else { last })?,
            None if is_odd => {}
            None => return Err(Wipeout),
        }
        Ok(Status::Entailed)
    }

    fn trigger(&self) -> Event {
        Event::Fixed
    }

    fn cost(&self) -> usize {
        1 + self.0.len() / 16
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn encode(&self, translation: &mut Translation) {
        let (parts, Some((&last, others))) = (&mut translation.parts, self.0.split_last()) else {
            return translation.encoder.clause([]);
        };
        let Some((&first, middle)) = others.split_first() else { return parts.clause([last]) };
        let mut sum = first;
        for (at, &literal) in middle.iter().enumerate() {
            let next = if at + 1 == middle.len() { !last } else { parts.boolean() };
            parts.define_difference(next, sum, literal);
            sum = next;
        }
        if middle.is_empty() {
            parts.clause([first, last]);
            parts.clause([!first, !last]);
        }
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let truths = list(self.0.iter().map(|&literal| writer.truth(literal)));
        writer.call("array_bool_xor", &[truths])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::parity);
    }

    #[test]
    fn the_last_open_literal_makes_the_count_odd() {
        assert_eq!(
            narrowed([1..=1, 1..=1, 0..=1], |[x, y, z]| Parity([x, y, z].map(Literal::of).into())),
            [1..=1, 1..=1, 1..=1]
        );
    }
}
