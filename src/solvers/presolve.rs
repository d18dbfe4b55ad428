//! Simplifying a model before a search: all rivals then start from narrow domains and plain rows.

use super::propagation::space::{Bounded, Space, Unbounded};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::limits::{Limited, budget::Budget};
use crate::model::Model;
use crate::model::domains::Domains;
use crate::model::{Clause, Linear};
use crate::model::{Condition, Constraint, Literal};

/// What propagation may take for each constraint. The search does the rest.
const STEPS_PER_CONSTRAINT: usize = 1 << 10;

/// A model with the same variables and solutions, unless it is found to have none.
pub fn presolved(mut model: Model) -> Limited<Option<Model>> {
    let is_open = if model.fits_machine_integers() {
        narrow(Bounded::new(&model), &mut model)?
    } else {
        narrow(Unbounded::new(&model), &mut model)?
    };
    let constraints = std::mem::take(&mut model.constraints);
    model.constraints =
        constraints.into_iter().filter_map(|constraint| reduced(constraint, &model.domains)).collect();
    Ok(is_open.then_some(model))
}

fn narrow(mut space: impl Space, model: &mut Model) -> Limited<bool> {
    let mut budget = Budget::new(STEPS_PER_CONSTRAINT * (model.constraints.len() + 1));
    if budget.attempt(|budget| space.propagate(budget))? == Some(false) {
        return Ok(false);
    }
    for (var, domain) in model.vars().zip(&mut model.domains) {
        *domain = domain.intersection(&space.domains().domain(var).map(Number::to_int));
    }
    Ok(!model.domains.iter().any(Domain::is_empty))
}

/// What is left of a constraint, given the variables that have values.
fn reduced(constraint: Constraint, domains: &[Domain]) -> Option<Constraint> {
    let truth =
        |literal: Literal| Some((domains[literal.var.index()].value()? == Int::one()) == literal.value);
    match constraint {
        Constraint::Clause(Clause(literals))
            if literals.iter().any(|&literal| truth(literal) == Some(true)) =>
        {
            None
        }
        Constraint::Linear(Linear(row, condition)) => {
            let (Row { sum, relation }, condition) = match (condition, condition.literal().and_then(truth)) {
                (_, None) => (row, condition),
                (_, Some(true)) => (row, Condition::Always),
                (Condition::Iff(_), _) => (row.negated(), Condition::Always),
                _ => return None,
            };
            let mut open = Sum::constant(sum.constant);
            for (factor, var) in sum.terms {
                match domains[var.index()].value() {
                    Some(value) => open.constant = open.constant + factor * value,
                    None => open.terms.push((factor, var)),
                }
            }
            let row = Row::new(open, relation);
            match (row.value(), condition) {
                (Some(true), Condition::Always | Condition::If(_)) => None,
                (Some(value), Condition::If(literal) | Condition::Iff(literal)) => {
                    Some(Constraint::Clause(Clause(vec![if value { literal } else { !literal }])))
                }
                _ => Some(Constraint::Linear(Linear(row, condition))),
            }
        }
        other => Some(other),
    }
}
