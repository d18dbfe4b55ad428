//! The standard predicates on integers and Booleans.

use super::arguments::Call;
use super::builder::Builder;
use super::{Read, Refusal};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::kinds::lookup::Lookup;
use crate::model::{Function, Literal};

const OPERATIONS: [(&str, Function); 5] = [
    ("int_times", Function::Times),
    ("int_div", Function::Quotient),
    ("int_mod", Function::Rem),
    ("int_min", Function::Min),
    ("int_max", Function::Max),
];

/// The row that compares a difference with 0.
fn comparison(name: &str, difference: Sum) -> Option<Row> {
    Some(match name {
        "eq" => Row::new(difference, Relation::Equal),
        "ne" => Row::new(difference, Relation::Unequal),
        "le" => Row::new(difference, Relation::AtMost),
        "lt" => Row::new(difference.plus(Sum::constant(Int::one())), Relation::AtMost),
        _ => return None,
    })
}

impl Call<'_> {
    pub fn add(mut self) -> Read<()> {
        let (name, count) = (self.name, self.arguments.len());
        let is_known = match (name.strip_suffix("_reif"), name.strip_suffix("_imp"), count.checked_sub(1)) {
            (Some(plain), _, Some(last)) => {
                let truth = self.get(last)?;
                self.relation(plain, last, truth)?
            }
            (_, Some(plain), Some(last)) => {
                let (condition, truth) = (self.get::<Literal>(last)?, self.builder.model.boolean());
                self.builder.clause(&[!condition, truth]);
                self.relation(plain, last, truth)?
            }
            _ => {
                let always = self.builder.truth(true);
                self.relation(name, count, always)?
                    || self.function(count)?
                    || self.set_function(count)?
                    || self.global(count)?
            }
        };
        match is_known {
            true => Ok(()),
            false if name.contains("float") => Err(Refusal::of_floats()),
            false => Err(Refusal::Malformed {
                message: format!(
                    "there is no predicate {name} with {count} argument{}",
                    if count == 1 { "" } else { "s" }
                ),
                span: 0..0,
                help: Some("was the model compiled for another solver? Use minizinc --solver vennlog"),
            }),
        }
    }

    /// Adds that a predicate on the first arguments holds exactly if `truth` does. Says whether there is such a predicate.
    fn relation(&mut self, name: &str, count: usize, truth: Literal) -> Read<bool> {
        let negated = |literals: Vec<Literal>| literals.into_iter().map(|own| !own);
        match (name, count) {
            ("bool_eq" | "bool_ne" | "bool_not" | "bool_xor", 2) => {
                let [left, right] = self.first::<Literal, 2>()?;
                self.builder.odd(&[left, right, truth.negated_if(name != "bool_eq")]);
            }
            ("bool_le" | "bool_lt" | "bool_and" | "bool_or", 2) => {
                let [left, right] = self.first::<Literal, 2>()?;
                let operands = [
                    left.negated_if(matches!(name, "bool_le" | "bool_and")),
                    right.negated_if(matches!(name, "bool_lt" | "bool_and")),
                ];
                self.builder.disjunction(&operands, truth.negated_if(matches!(name, "bool_lt" | "bool_and")));
            }
            ("bool_clause", 2) => {
                let [mut literals, denied] = self.first::<Vec<Literal>, 2>()?;
                literals.extend(negated(denied));
                self.builder.disjunction(&literals, truth);
            }
            ("array_bool_or", 1) => {
                let literals: Vec<Literal> = self.get(0)?;
                self.builder.disjunction(&literals, truth);
            }
            ("array_bool_and", 1) => {
                let literals = Vec::from_iter(negated(self.get(0)?));
                self.builder.disjunction(&literals, !truth);
            }
            ("array_bool_xor", 1) => {
                let literals = [self.get::<Vec<Literal>>(0)?, vec![!truth]].concat();
                self.builder.odd(&literals);
            }
            ("int_eq" | "int_ne" | "int_le" | "int_lt", 2) => {
                let [left, right] = self.first::<Var, 2>()?.map(|var| self.builder.sum(var));
                comparison(&name["int_".len()..], left.minus(right))
                    .into_iter()
                    .for_each(|row| self.builder.row(row, truth));
            }
            (_, 3)
                if let Some(relation) = name.strip_prefix("int_lin_").or(name.strip_prefix("bool_lin_")) =>
            {
                let (factors, vars, total) =
                    (self.get::<Vec<i64>>(0)?, self.get::<Vec<Var>>(1)?, self.get(2)?);
                self.require_equal_lengths(&[factors.len(), vars.len()])?;
                let mut sum = self.builder.sum(total).times(-Int::one());
                for (factor, var) in factors.into_iter().map(Int::from).zip(vars) {
                    match self.builder.domain(var).value() {
                        Some(value) => sum.constant = sum.constant + factor * value,
                        None => sum.terms.push((factor, var)),
                    }
                }
                return Ok(comparison(relation, sum).map(|row| self.builder.row(row, truth)).is_some());
            }
            _ => return self.set_relation(name, count, truth),
        }
        Ok(true)
    }

    /// The predicates whose last argument follows from the others.
    fn function(&mut self, count: usize) -> Read<bool> {
        match (self.name, count) {
            ("bool_and" | "bool_or" | "bool_xor", 3) | ("array_bool_and" | "array_bool_or", 2) => {
                let truth = self.get(count - 1)?;
                return self.relation(self.name, count - 1, truth);
            }
            ("bool2int", 2) => {
                let (truth, number) = (self.get::<Literal>(0)?, self.get(1)?);
                self.builder.require(Row::equal(self.builder.sum(truth.var), self.builder.sum(number)));
            }
            ("int_plus", 3) => {
                let [left, right, result] = self.first::<Var, 3>()?.map(|var| self.builder.sum(var));
                self.builder.require(Row::equal(left.plus(right), result));
            }
            ("int_abs", 2) => {
                let [operand, result] = self.first()?;
                self.builder.operation(Function::Abs, [operand, operand, result]);
            }
            ("int_pow" | "int_pow_fixed", 3) => {
                let vars = self.first()?;
                self.builder.power(vars);
            }
            (name, 3) if let Some(operation) = OPERATIONS.iter().find(|own| own.0 == name) => {
                let vars = self.first()?;
                self.builder.operation(operation.1, vars);
            }
            ("array_int_maximum" | "array_int_minimum", 2) => {
                let (result, vars) = (self.get(0)?, self.get(1)?);
                self.builder.extreme(
                    if self.name == "array_int_maximum" { Function::Max } else { Function::Min },
                    vars,
                    result,
                );
            }
            (
                "array_int_element"
                | "array_bool_element"
                | "array_var_int_element"
                | "array_var_bool_element",
                3,
            ) => {
                let (index, items, result) = (self.get(0)?, self.get(1)?, self.get(2)?);
                self.builder.lookup(index, items, result);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl Builder {
    pub fn lookup(&mut self, index: Var, items: Vec<Var>, result: Var) {
        if items.is_empty() {
            return self.fail();
        }
        self.restrict(index, &Domain::positions(items.len()));
        self.model.add(Lookup { index, items, result });
    }

    /// A balanced tree, so that a change passes few links.
    fn extreme(&mut self, function: Function, mut vars: Vec<Var>, result: Var) {
        while vars.len() > 2 {
            vars = vars
                .chunks(2)
                .map(
                    |pair| {
                        if let [left, right] = *pair { self.apply(function, left, right) } else { pair[0] }
                    },
                )
                .collect();
        }
        match vars.first().zip(vars.last()) {
            Some((&left, &right)) => self.operation(function, [left, right, result]),
            None => self.fail(),
        }
    }

    /// Under a negative exponent, FlatZinc's power is 1 div the power with its opposite.
    fn power(&mut self, [base, exponent, result]: [Var; 3]) {
        if self.domain(exponent).min() >= Int::zero() {
            return self.operation(Function::Power, [base, exponent, result]);
        }
        let (one, size) = (self.constant(1), self.apply(Function::Abs, exponent, exponent));
        let (power, divisor) = (self.apply(Function::Power, base, size), self.model.var(Domain::all()));
        let is_positive = self.model.reified(Row::at_most(Sum::constant(Int::zero()), Sum::var(exponent)));
        let index = self.model.define(is_positive.to_sum().plus(Sum::constant(Int::one())));
        self.lookup(index, vec![power, one], divisor);
        let inverse = self.apply(Function::Quotient, one, divisor);
        self.lookup(index, vec![inverse, power], result);
    }
}
