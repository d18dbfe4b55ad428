//! Simplifying a model before a search: all rivals then start from narrow domains and plain rows.

pub mod simplify;
pub mod symmetry;

use super::integer::propagation::space::{Bounded, Space, Unbounded};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Row;
use crate::limits::{Limited, budget::Budget};
use crate::model::Model;
use crate::model::Values;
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

/// The values that propagation gives all variables once some have theirs, if it does. The model fits machine integers.
pub fn completed<'a>(
    model: &Model,
    known: impl IntoIterator<Item = (Var, &'a Int)>,
) -> Limited<Option<Values>> {
    let mut space = Bounded::new(model);
    let is_set = known
        .into_iter()
        .try_for_each(|(var, value)| space.trail.between(var, value.machine(), value.machine()));
    let mut budget = Budget::new(STEPS_PER_CONSTRAINT * (model.constraints.len() + 1));
    if is_set.is_err() || budget.attempt(|budget| space.propagate(budget))? != Some(true) {
        return Ok(None);
    }
    let values: Option<Values> = model.vars().map(|var| space.trail.value(var).map(Int::from)).collect();
    Ok(values.filter(|values| model.holds(values)))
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
    let holds = |literal: &Literal| literal.truth(domains) == Some(true);
    match constraint {
        Constraint::Clause(Clause(literals)) if literals.iter().any(holds) => None,
        Constraint::Gate(gate) if holds(&gate.result) && gate.operands.iter().any(holds) => None,
        Constraint::Linear(linear) => {
            let Linear(row, condition) = reduced_row(linear, domains)?;
            Some(match (row.value(), condition.literal()) {
                (Some(value), Some(literal)) => Clause(vec![literal.negated_if(!value)]).into(),
                _ => Linear(row, condition).into(),
            })
        }
        other => Some(other),
    }
}

/// The same of a row. `None` if it is sure to hold.
pub fn reduced_row(Linear(row, condition): Linear, domains: &[Domain]) -> Option<Linear> {
    let is_met = condition.literal().and_then(|literal| literal.truth(domains));
    let (Row { mut sum, relation }, condition) = match (condition, is_met) {
        (_, None) => (row, condition),
        (_, Some(true)) => (row, Condition::Always),
        (Condition::Iff(_), _) => (row.negated(), Condition::Always),
        _ => return None,
    };
    for (factor, value) in
        sum.terms.iter_mut().filter_map(|(factor, var)| Some((factor, domains[var.index()].value()?)))
    {
        sum.constant = sum.constant + std::mem::replace(factor, Int::zero()) * value;
    }
    let row = Row::new(sum, relation);
    (row.value() != Some(true) || matches!(condition, Condition::Iff(_))).then_some(Linear(row, condition))
}
