//! Terms of the cost that all follow from one small integer become one table of it. Apart, each has its own worst case,
//! so that a size less a load seems to be negative; together they have only the values that can occur.

use super::Draft;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::limits::{Limited, budget::Budget};
use crate::model::definitions::{Definitions, Origin};
use crate::model::domains::Domains;
use crate::model::kinds::tuples::Tuples;
use crate::model::{Condition, Constraint, Linear, Literal};
use crate::solvers::integer::propagation::space::{Bounded, Space};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) const MOST_VALUES: i64 = 256;
/// What shaving may take for each constraint.
const SHAVING_STEPS: usize = 256;

/// The value that a constraint gives its result, if it is of a kind that is worth a table.
pub(super) fn result_of(constraint: &Constraint, result: Var, value: &impl Fn(Var) -> Int) -> Option<Int> {
    let of = |truth: Literal, holds: bool| Some(i64::from(holds == truth.value).into());
    match constraint {
        Constraint::Linear(Linear(row, Condition::Iff(truth))) => of(*truth, row.holds(value)),
        Constraint::Linear(Linear(row, _)) => {
            let rest = row.sum.value(|var| if var == result { Int::zero() } else { value(var) });
            Some(-rest * row.sum.terms.iter().find(|term| term.1 == result)?.0.clone())
        }
        Constraint::Gate(gate) => of(gate.result, gate.operands.iter().any(|own| own.holds(value))),
        Constraint::Member(member) => of(member.2, member.1.contains(&value(member.0))),
        Constraint::Operation(own) => {
            own.0.apply(value(own.1[0]), value(own.1[1])).filter(|own| own.bits() < 40)
        }
        Constraint::Lookup(own) => Some(value(*own.items.get(value(own.index).position()?)?)),
        _ => None,
    }
}

impl Draft {
    /// Where tests compare an integer with several values, tries whether it can be beyond them all.
    pub(super) fn shave_tested(&mut self) -> Limited<()> {
        let mut tests = BTreeMap::<Var, Vec<i64>>::new();
        for constraint in &self.model.constraints {
            if let Constraint::Linear(Linear(row, Condition::Iff(_))) = constraint
                && let ([(Int::Small(1), var)], Relation::AtMost) = (&row.sum.terms[..], row.relation)
            {
                tests.entry(*var).or_default().push(-row.sum.constant.machine());
            }
        }
        tests.retain(|&var, limits| limits.len() > 1 && self.model.span(var) >= MOST_VALUES.into());
        if tests.is_empty() || !self.model.fits_machine_integers() {
            return Ok(());
        }
        let mut space = Bounded::new(&self.model);
        Budget::new(SHAVING_STEPS * self.model.constraints.len()).attempt(|budget| {
            for (var, limits) in tests {
                let (limit, domain) =
                    (limits.into_iter().max().unwrap_or(0), &mut self.model.domains[var.index()]);
                if space.propagate(budget)? && domain.min() <= limit.into() {
                    space.save();
                    if space.trail.at_least(var, limit + 1).is_err() || !space.propagate(budget)? {
                        *domain = domain.intersection(&Domain::range(Int::Inf, limit.into()));
                    }
                    space.restore();
                } else {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(())
    }

    pub(super) fn tabulate_costs(&mut self) {
        let Some(objective) = self.objective else { return };
        let (model, definitions) = (&self.model, Definitions::of(&self.model, None));
        let is_small =
            |var: Var| (3.into()..=MOST_VALUES.into()).contains(&model.domains[var.index()].size());
        // For each variable the small integer that it follows from, and its value for each of that one's.
        let mut tables = FxHashMap::<Var, (Var, Vec<Int>)>::default();
        for &var in definitions.order.iter().filter(|&&var| var != objective) {
            let derived = |place: usize| {
                let constraint = &model.constraints[place];
                let inputs =
                    constraint.vars().into_iter().filter(|&own| own != var && model.span(own) != Int::zero());
                let mut roots = inputs.map(|own| tables.get(&own));
                let (root, first) = roots.next()??;
                roots.all(|other| other.is_some_and(|other| other.0 == *root)).then_some(())?;
                let value = |at: usize, own| {
                    tables
                        .get(&own)
                        .map_or_else(|| model.domains[Var::index(own)].min(), |table| table.1[at].clone())
                };
                let values = (0..first.len()).map(|at| result_of(constraint, var, &|own| value(at, own)));
                Some((*root, values.collect::<Option<_>>()?))
            };
            let table = if let Origin::Result(place) = definitions.origins[var.index()] {
                derived(place)
            } else {
                None
            };
            let own = || is_small(var).then(|| (var, model.domains[var.index()].values().collect()));
            tables.extend(table.or_else(own).map(|table| (var, table)));
        }
        let is_cost = |place: &usize| {
            let row = model.constraints[*place].plain_row();
            row.is_some_and(|row| row.sum.terms.iter().any(|term| term.1 == objective))
        };
        for place in Vec::from_iter((0..model.constraints.len()).filter(is_cost)) {
            let Some(row) = self.model.constraints[place].plain_row().cloned() else { continue };
            let (mut groups, mut sum) = (BTreeMap::<Var, Vec<(Int, Var)>>::new(), row.sum.clone());
            for term in std::mem::take(&mut sum.terms) {
                tables
                    .get(&term.1)
                    .map_or(&mut sum.terms, |table| groups.entry(table.0).or_default())
                    .push(term);
            }
            for (root, terms) in groups {
                if terms.len() == 1 || terms.iter().all(|term| self.model.is_boolean(term.1)) {
                    sum.terms.extend(terms);
                    continue;
                }
                let part = Sum { terms, constant: Int::zero() };
                let tuple = |(at, own): (usize, &Int)| {
                    vec![own.clone(), part.value(|var| tables[&var].1[at].clone())]
                };
                let tuples: Vec<Vec<Int>> = tables[&root].1.iter().enumerate().map(tuple).collect();
                let total = self.model.var(Domain::of_values(tuples.iter().map(|tuple| tuple[1].clone())));
                self.model.add(Tuples { vars: vec![root, total], tuples: tuples.into() });
                sum.terms.push((Int::one(), total));
            }
            self.model.constraints[place] = Linear(Row::new(sum, row.relation), Condition::Always).into();
        }
    }
}
