//! Products, quotients, powers and the like.

mod bits;
mod bounds;
mod clauses;
mod function;

use super::prelude::*;
use super::tuples::Tuples;
pub use function::Function;

/// Two operands and the result.
#[derive(Clone, Copy, Debug)]
pub struct Operation(pub Function, pub [Var; 3]);

impl<N: Number> Kind<N> for Operation {
    fn vars(&self) -> Vec<Var> {
        self.1.to_vec()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.1 = self.1.map(rename);
    }

    fn converted<M: Number>(&self, _: &impl Fn(&N) -> M) -> Constraint<M> {
        (*self).into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let [left, right, result] = self.1.map(value);
        self.0.apply(left, right) == Some(result)
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        bounds::propagate(self.0, self.1, domains)
    }

    fn trigger(&self) -> Event {
        if matches!(self.0, Function::Min | Function::Max) { Event::Bounds } else { Event::Any }
    }

    fn cost(&self) -> usize {
        3
    }

    fn magnitude(&self, of: &impl Fn(Var) -> Int) -> Int {
        let [x, y, z] = self.1.map(of);
        match self.0 {
            Function::Times => x * y + z,
            Function::Quotient | Function::Div => y * z.next() + x,
            Function::Power
            | Function::Mod
            | Function::Rem
            | Function::Min
            | Function::Max
            | Function::Abs => x + y + z,
            Function::And
            | Function::Or
            | Function::Xor
            | Function::Popcount
            | Function::Msb
            | Function::Lsb => x.max(y).max(z) * 8.into(),
        }
    }

    fn inequalities<D: Domains<N = N>>(&self, _: &D) -> Vec<Sum<N>> {
        let ([x, y, z], at_most) = (self.1, |left, right| Sum::var(left).minus(Sum::var(right)));
        match self.0 {
            Function::Min => vec![at_most(z, x), at_most(z, y)],
            Function::Max | Function::Abs => vec![at_most(x, z), at_most(y, z)],
            _ => Vec::new(),
        }
    }

    fn encode(&self, translation: &mut Translation) {
        clauses::encode(self, translation)
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let predicate = match self.0 {
            Function::Abs => return writer.call("int_abs", &[name(self.1[0]), name(self.1[2])]),
            Function::Power => return self.write_power(writer),
            Function::Div | Function::Mod => {
                self.floor(&mut writer.parts);
                return Ok(());
            }
            Function::And
            | Function::Or
            | Function::Xor
            | Function::Popcount
            | Function::Msb
            | Function::Lsb => {
                bits::decompose(self.0, self.1, &mut writer.parts);
                return Ok(());
            }
            Function::Times => "int_times",
            Function::Quotient => "int_div",
            Function::Rem => "int_mod",
            Function::Min => "int_min",
            Function::Max => "int_max",
        };
        writer.call(predicate, &self.1.map(name))
    }
}

/// A new variable that is at most as far from 0 as this one can be.
fn within(var: Var, model: &mut Model) -> Var {
    let reach = model.domains[var.index()].magnitude();
    model.var(Domain::range(-reach.clone(), reach))
}

impl Operation {
    /// For each pair of these operands, its tuple if the result has that value.
    fn table<'a>(
        &'a self,
        domains: &'a [Domain],
        lefts: &'a Domain,
        rights: &'a Domain,
    ) -> impl Iterator<Item = Option<Vec<Int>>> {
        let Operation(function, [x, y, z]) = *self;
        let tuple = move |left: Int, right: Int| {
            // Such a power is past all domains here, and would take long to compute.
            let is_huge = function == Function::Power && left.bits() > 1 && right > 64.into();
            let result = (!is_huge).then(|| function.apply(left.clone(), right.clone()))??;
            domains[z.index()].contains(&result).then(|| vec![left, right, result])
        };
        lefts.values().flat_map(move |left| {
            let others = rights.values().take(if x == y { 0 } else { usize::MAX });
            let same = (x == y).then(|| left.clone());
            same.into_iter().chain(others).map(move |right| tuple(left.clone(), right))
        })
    }

    /// FlatZinc rounds toward 0, which is one too high if the remainder and the divisor differ in sign.
    fn floor(&self, model: &mut Model) {
        let (Operation(function, [left, right, result]), number) =
            (*self, |value: i64| Sum::constant(value.into()));
        let [quotient, rest, extra, signed] = [left, right, right, right].map(|var| within(var, model));
        model.add(Operation(Function::Quotient, [left, right, quotient]));
        model.add(Operation(Function::Rem, [left, right, rest]));
        let is_negative = model.reified(Row::at_most(Sum::var(right), number(0)));
        let sign = model.define(number(1).minus(is_negative.to_sum().times(2.into())));
        model.add(Operation(Function::Times, [rest, sign, signed]));
        let differs = model.reified(Row::at_most(Sum::var(signed), number(-1)));
        model.add(Operation(Function::Times, [differs.var, right, extra]));
        let value = if function == Function::Div {
            Sum::var(quotient).minus(differs.to_sum())
        } else {
            Sum::var(rest).plus(Sum::var(extra))
        };
        model.require(Row::equal(Sum::var(result), value));
    }

    /// Solvers differ on `int_pow`, so a power is a chain of products, or the table of its values.
    fn write_power(&self, writer: &mut Writer) -> Limited<()> {
        let [base, _, result] = self.1;
        let [bases, exponents, _] = self.1.map(|var| writer.parts.domains[var.index()].clone());
        if let Some(exponent @ 1..=64) = exponents.value().and_then(|exponent| exponent.small()) {
            let power = (1..exponent).fold(base, |power, _| {
                let next = within(result, &mut writer.parts);
                writer.parts.add(Operation(Function::Times, [power, base, next]));
                next
            });
            writer.parts.require(Row::equal(Sum::var(result), Sum::var(power)));
            return Ok(());
        }
        let mut tuples = Vec::new();
        for tuple in self.table(&writer.parts.domains, &bases, &exponents) {
            tuples.extend(tuple);
            writer.reserve(128 * tuples.len())?;
        }
        writer.parts.add(Tuples { vars: self.1.into(), tuples: tuples.into() });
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
        assert_exact_on_small_domains(Planted::operation);
    }

    #[test]
    fn a_product_bounds_its_factors() {
        assert_eq!(
            narrowed([2..=9, 3..=9, 0..=7], |[x, y, z]| Operation(Function::Times, [x, y, z])),
            [2..=2, 3..=3, 6..=6]
        );
    }
}
