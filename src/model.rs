//! A fixed problem on integers, as a plain value apart from the methods that solve it.

mod constraint;
pub mod definitions;
pub mod domains;
#[cfg(test)]
mod explanations;
pub mod flatzinc;
mod gates;
pub mod kinds;
mod literal;
#[cfg(test)]
pub mod planted;
pub mod translation;
#[cfg(test)]
mod trials;

use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
pub use constraint::Constraint;
pub use kinds::clause::Clause;
pub use kinds::gate::Gate;
pub use kinds::linear::{Condition, Linear};
pub use kinds::member::Member;
pub use kinds::operation::{Function, Operation};
pub use literal::Literal;
use std::sync::Arc;

/// Its variables are numbered from 0, and no domain is empty.
#[derive(Clone, Default)]
pub struct Model {
    pub domains: Vec<Domain>,
    pub constraints: Vec<Constraint>,
}

/// A value for each variable of a model.
pub type Values = Arc<[Int]>;

impl Model {
    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.domains.len()).map(Var::unknown)
    }

    pub fn var(&mut self, domain: Domain) -> Var {
        self.domains.push(domain);
        Var::unknown(self.domains.len() - 1)
    }

    pub fn boolean(&mut self) -> Literal {
        Literal::of(self.var(Domain::boolean()))
    }

    pub fn add(&mut self, constraint: impl Into<Constraint>) {
        self.constraints.push(constraint.into());
    }

    pub fn require(&mut self, row: Row) {
        self.add(Linear(row, Condition::Always));
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.add(Clause(literals.into_iter().collect()));
    }

    /// A new literal that says whether a row holds.
    pub fn reified(&mut self, row: Row) -> Literal {
        let truth = self.boolean();
        self.add(Linear(row, Condition::Iff(truth)));
        truth
    }

    /// A variable that equals a sum.
    pub fn define(&mut self, sum: Sum) -> Var {
        let var = self.var(self.range(&sum));
        self.require(Row::equal(sum, Sum::var(var)));
        var
    }

    /// A Boolean that says whether a row holds.
    pub fn truth(&mut self, row: Row) -> Expr {
        row.value().map_or_else(|| Expr::Var(self.reified(row).var), Expr::Value)
    }

    /// The sum that is 1 if an expression is true, and else 0.
    pub fn indicator(&mut self, expr: &Expr) -> Sum {
        expr.value()
            .map_or_else(|| self.literal(expr).to_sum(), |value| Sum::constant(i64::from(value).into()))
    }

    /// The values between the least and the greatest that a sum can have.
    pub fn range(&self, sum: &Sum) -> Domain {
        Domain::range(self.bound(sum, false), self.bound(sum, true))
    }

    fn bound(&self, sum: &Sum, is_upper: bool) -> Int {
        let term = |(factor, var): &(Int, Var)| {
            factor.clone()
                * if (*factor > Int::zero()) == is_upper {
                    self.domains[var.index()].max()
                } else {
                    self.domains[var.index()].min()
                }
        };
        sum.terms.iter().map(term).fold(sum.constant.clone(), |total, term| total + term)
    }

    /// The same with one domain narrowed, unless that leaves it empty.
    pub fn narrowed(&self, var: Var, domain: &Domain) -> Option<Model> {
        (!self.domains[var.index()].intersection(domain).is_empty())
            .then(|| self.clone())?
            .into_narrowed(var, domain)
    }

    pub fn into_narrowed(mut self, var: Var, domain: &Domain) -> Option<Model> {
        self.domains[var.index()] = self.domains[var.index()].intersection(domain);
        (!self.domains[var.index()].is_empty()).then_some(self)
    }

    pub fn holds(&self, values: &[Int]) -> bool {
        self.domains.len() == values.len()
            && self.domains.iter().zip(values).all(|(domain, value)| domain.contains(value))
            && self.constraints.iter().all(|constraint| constraint.holds(&|var| values[var.index()].clone()))
    }

    /// Whether no value that a propagator computes has more than so many bits.
    pub fn fits(&self, bits: usize) -> bool {
        let of = |var: Var| self.domains[var.index()].magnitude();
        self.vars().all(|var| of(var).bits() <= bits)
            && self.constraints.iter().all(|constraint| constraint.magnitude(&of).bits() <= bits)
    }

    /// Whether propagators can run on `i64`.
    pub fn fits_machine_integers(&self) -> bool {
        self.fits(60)
    }
}
