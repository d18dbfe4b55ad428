//! A literal holds exactly if one of some others does.

use super::clause::Clause;
use super::prelude::*;

#[derive(Clone, Debug)]
pub struct Gate {
    pub result: Literal,
    pub operands: Vec<Literal>,
}

impl Gate {
    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        let each = self.operands.iter().map(|&operand| Clause(vec![!operand, self.result]));
        each.chain([Clause(self.operands.iter().copied().chain([!self.result]).collect())])
    }
}

impl<N: Number> Kind<N> for Gate {
    fn vars(&self) -> Vec<Var> {
        self.operands.iter().chain([&self.result]).map(|literal| literal.var).collect()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.operands.iter_mut().chain([&mut self.result]).for_each(|own| own.var = rename(own.var));
    }

    fn converted<M: Number>(&self, _: &impl Fn(&N) -> M) -> Constraint<M> {
        self.clone().into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        self.result.holds(value) == self.operands.iter().any(|literal| literal.holds(value))
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let (mut open, mut has_more) = (None, false);
        for &operand in &self.operands {
            match domains.truth(operand) {
                Some(true) => return domains.assert(self.result).map(|()| Status::Entailed),
                Some(false) => {}
                None => has_more |= open.replace(operand).is_some_and(|other| other != operand),
            }
        }
        match (domains.truth(self.result), open) {
            (_, None) => domains.assert(!self.result)?,
            (Some(false), _) => self.operands.iter().try_for_each(|&operand| domains.assert(!operand))?,
            (Some(true), Some(last)) if !has_more => domains.assert(last)?,
            _ => return Ok(Status::Open),
        }
        Ok(Status::Entailed)
    }

    fn trigger(&self) -> Event {
        Event::Fixed
    }

    fn cost(&self) -> usize {
        1 + self.operands.len() / 16
    }

    fn inequalities<D: Domains<N = N>>(&self, _: &D) -> Vec<Sum<N>> {
        self.clauses().map(|clause| Sum::constant(N::one()).minus(Literal::count(&clause.0))).collect()
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn encode(&self, translation: &mut Translation) {
        self.clauses().for_each(|clause| Kind::<N>::encode(&clause, translation));
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        self.clauses().try_for_each(|clause| Kind::<N>::write(&clause, writer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::gate);
    }

    #[test]
    fn a_result_that_holds_needs_its_last_operand() {
        let gate =
            |[x, y, z]: [Var; 3]| Gate { result: Literal::of(z), operands: [x, y].map(Literal::of).into() };
        assert_eq!(narrowed([0..=0, 0..=1, 1..=1], gate), [0..=0, 1..=1, 1..=1]);
    }
}
