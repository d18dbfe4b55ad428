//! An integer that is only compared with values is a choice among Booleans, like the part that an element is in.

use super::Draft;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::{Condition, Constraint, Linear, Literal};
use std::collections::BTreeMap;

/// The integer, the value and the literal of a test for equality.
fn as_test(constraint: &Constraint) -> Option<(Var, Int, Literal)> {
    let Constraint::Linear(Linear(row, Condition::Iff(truth))) = constraint else { return None };
    let ([(factor, var)], Relation::Equal) = (&row.sum.terms[..], row.relation) else { return None };
    (factor.bits() == 1).then(|| (*var, -row.sum.constant.clone() * factor.clone(), *truth))
}

impl Draft {
    pub(super) fn make_one_hot(&mut self) {
        let (uses, mut tests) = (self.uses(), BTreeMap::<Var, BTreeMap<Int, (Literal, usize)>>::new());
        for (place, constraint) in self.model.constraints.iter().enumerate() {
            if let Some((var, value, truth)) = as_test(constraint)
                && self.model.domains[var.index()].contains(&value)
                && !self.model.is_boolean(var)
            {
                tests.entry(var).or_default().insert(value, (truth, place));
            }
        }
        let mut is_gone = vec![false; self.model.constraints.len()];
        for (var, tests) in tests {
            let domain = self.model.domains[var.index()].clone();
            let (missing, is_alone) =
                (domain.size() - (tests.len() as i64).into(), uses[var.index()] as usize == tests.len());
            if missing > i64::from(is_alone).into() {
                continue;
            }
            let (mut count, mut value) = (Sum::constant(Int::zero()), Sum::constant(Int::zero()));
            let untested = domain.values().find(|value| !tests.contains_key(value));
            let base = untested.clone().unwrap_or(Int::zero());
            for (own, &(truth, place)) in &tests {
                count = count.plus(truth.to_sum());
                value = value.plus(truth.to_sum().times(own.clone() - base.clone()));
                is_gone[place] = is_alone;
            }
            let relation = if untested.is_some() { Relation::AtMost } else { Relation::Equal };
            self.model.require(Row::new(count.minus(Sum::constant(Int::one())), relation));
            if is_alone {
                self.eliminate(var, value.plus(Sum::constant(base)));
            }
        }
        self.drop_marked(is_gone);
    }
}
