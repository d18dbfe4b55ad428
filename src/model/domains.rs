//! What each constraint on integers removes from domains. A propagator keeps no state, so the store and
//! the search run the same ones. Each fails on values that break its constraint.

use super::kinds::{circuit, cumulative, distinct, element, function, linear, logic, table};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::Relation;
use crate::model::constraint::{Condition, Constraint, Function, Literal};

/// A domain has become empty.
pub struct Wipeout;

pub type Consistent<T = ()> = Result<T, Wipeout>;

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Open,
    /// It holds whatever values are chosen.
    Entailed,
}

impl Status {
    pub fn entailed_if(condition: bool) -> Consistent<Status> {
        Ok(if condition { Status::Entailed } else { Status::Open })
    }
}

/// A change to a domain. Each is also a case of those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Fixed,
    Bounds,
    Any,
}

/// The current domains. A very wide one may keep values between its bounds that were removed.
pub trait Domains {
    type N: Number;

    fn min(&self, var: Var) -> Self::N;
    fn max(&self, var: Var) -> Self::N;
    fn contains(&self, var: Var, value: &Self::N) -> bool;
    /// The number of values, as far as this counts.
    fn size(&self, var: Var) -> u64;
    fn domain(&self, var: Var) -> Domain<Self::N>;
    fn at_least(&mut self, var: Var, min: Self::N) -> Consistent;
    fn at_most(&mut self, var: Var, max: Self::N) -> Consistent;
    fn remove(&mut self, var: Var, value: Self::N) -> Consistent;
    fn within(&mut self, var: Var, domain: &Domain<Self::N>) -> Consistent;

    #[inline(always)]
    fn value(&self, var: Var) -> Option<Self::N> {
        Some(self.min(var)).filter(|min| *min == self.max(var))
    }

    #[inline(always)]
    fn between(&mut self, var: Var, min: Self::N, max: Self::N) -> Consistent {
        self.at_least(var, min)?;
        self.at_most(var, max)
    }

    #[inline(always)]
    fn truth(&self, literal: Literal) -> Option<bool> {
        self.value(literal.var).map(|value| (value == Self::N::one()) == literal.value)
    }

    #[inline(always)]
    fn assert(&mut self, literal: Literal) -> Consistent {
        if literal.value {
            self.at_least(literal.var, Self::N::one())
        } else {
            self.at_most(literal.var, Self::N::zero())
        }
    }

    fn outside(&mut self, var: Var, values: &Domain<Self::N>) -> Consistent {
        if values.is_empty() { Ok(()) } else { self.within(var, &self.domain(var).without(values)) }
    }

    fn are_fixed(&self, vars: &[Var]) -> bool {
        vars.iter().all(|&var| self.value(var).is_some())
    }
}

#[inline]
pub fn propagate<D: Domains>(constraint: &Constraint<D::N>, domains: &mut D) -> Consistent<Status> {
    match constraint {
        Constraint::Linear(row, condition) => linear::propagate(row, *condition, domains),
        Constraint::Member(var, domain, truth) => logic::member(*var, domain, *truth, domains),
        Constraint::Clause(literals) => logic::clause(literals, domains),
        Constraint::Function(function, vars) => function::propagate(*function, *vars, domains),
        Constraint::Distinct { vars, is_strong } => distinct::propagate(vars, *is_strong, domains),
        Constraint::Element { index, items, result } => element::propagate(*index, items, *result, domains),
        Constraint::Table { vars, tuples } => table::propagate(vars, tuples, domains),
        Constraint::Circuit(vars) => circuit::propagate(vars, domains),
        Constraint::Cumulative { tasks, limit } => cumulative::propagate(tasks, limit, domains),
    }
}

/// The changes after which a constraint may remove more.
pub fn trigger<N: Number>(constraint: &Constraint<N>) -> Event {
    match constraint {
        Constraint::Linear(row, Condition::Always | Condition::If(_))
            if row.relation == Relation::Unequal =>
        {
            Event::Fixed
        }
        Constraint::Clause(_) | Constraint::Distinct { is_strong: false, .. } => Event::Fixed,
        Constraint::Linear(row, _) if row.relation == Relation::AtMost || row.sum.terms.len() > 3 => {
            Event::Bounds
        }
        Constraint::Function(Function::Min | Function::Max, _) | Constraint::Cumulative { .. } => {
            Event::Bounds
        }
        _ => Event::Any,
    }
}

/// Roughly the steps that one run takes.
pub fn cost<N: Number>(constraint: &Constraint<N>) -> usize {
    match constraint {
        Constraint::Linear(row, _) => 1 + row.sum.terms.len() / 8,
        Constraint::Clause(literals) => 1 + literals.len() / 16,
        Constraint::Member(..) => 1,
        Constraint::Function(..) => 3,
        Constraint::Distinct { vars, is_strong: false } => 2 + vars.len() / 2,
        Constraint::Distinct { vars, .. } | Constraint::Circuit(vars) => 8 * vars.len(),
        Constraint::Element { items, .. } => 4 + items.len() / 2,
        Constraint::Table { vars, tuples } => 4 + vars.len() * tuples.len() / 16,
        Constraint::Cumulative { tasks, .. } => 8 + 3 * tasks.len(),
    }
}
