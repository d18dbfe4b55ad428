//! A model as rules, if each of its integers is 0 or 1, or a sum of those.

use super::{Bit, PseudoBoolean, Weight, negated, normalised};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Sum};
use crate::model::kinds::parity::Parity;
use crate::model::{Clause, Linear};
use crate::model::{Condition, Constraint, Literal};
use crate::model::{Model, Values};

/// Weights must add up without overflow, whatever is put in for a variable.
const WEIGHT_BITS: usize = 40;

#[derive(Clone, Default)]
pub struct BitSum {
    pub terms: Vec<(Bit, Weight)>,
    pub constant: Weight,
}

/// What each variable of the model is in the rules.
pub struct Meanings(Vec<Option<BitSum>>);

impl Meanings {
    pub fn of(&self, var: Var) -> Option<&BitSum> {
        self.0[var.index()].as_ref()
    }

    pub fn values(&self, bits: &[bool]) -> Values {
        let value = |sum: &BitSum| {
            let held = sum.terms.iter().filter(|term| term.0.holds(bits));
            Int::from(sum.constant + held.map(|term| term.1).sum::<Weight>())
        };
        self.0.iter().flatten().map(value).collect()
    }

    /// A sum in bits, without one variable.
    fn sum(&self, sum: &Sum, skipped: Option<Var>) -> Option<BitSum> {
        let mut total = BitSum { terms: Vec::new(), constant: sum.constant.small()? };
        let small = |weight: Option<Weight>| weight.filter(|weight| weight.abs() >> WEIGHT_BITS == 0);
        for (factor, var) in sum.terms.iter().filter(|term| Some(term.1) != skipped) {
            let (factor, own) = (factor.small()?, self.of(*var)?);
            total.constant += small(own.constant.checked_mul(factor))?;
            for &(bit, weight) in &own.terms {
                total.terms.push((bit, small(weight.checked_mul(factor))?));
            }
        }
        let (terms, offset) = normalised(total.terms.into_iter());
        Some(BitSum { terms, constant: total.constant + offset })
    }

    /// Solves an equation for its only variable that has no meaning yet.
    fn solve(&mut self, sum: &Sum) -> Option<()> {
        let mut unknown = sum.terms.iter().filter(|term| self.of(term.1).is_none());
        let (factor, var) = unknown.next().filter(|term| matches!(term.0.small(), Some(1 | -1)))?;
        unknown.next().is_none().then_some(())?;
        self.0[var.index()] = Some(self.sum(&sum.clone().times(-factor.clone()), Some(*var))?);
        Some(())
    }

    fn bit(&self, literal: Literal, rules: &mut PseudoBoolean) -> Option<Bit> {
        let BitSum { terms, constant } = self.of(literal.var)?;
        let bit = if let [(bit, _)] = terms[..] { bit } else { rules.reaches(terms, 1 - constant) };
        Some(if literal.value { bit } else { !bit })
    }
}

impl PseudoBoolean {
    /// The visible variables must be bits themselves.
    pub fn of_model(model: &Model, visible: &[Var]) -> Option<(PseudoBoolean, Meanings)> {
        let is_linear = |constraint: &Constraint| {
            matches!(
                constraint,
                Constraint::Linear(_) | Constraint::Clause(_) | Constraint::Gate(_) | Constraint::Parity(_)
            )
        };
        (model.constraints.iter().all(is_linear) && model.fits(WEIGHT_BITS)).then_some(())?;
        let (mut rules, mut meanings) = (PseudoBoolean::default(), Meanings(Vec::new()));
        for domain in &model.domains {
            meanings.0.push(match (domain.min().small()?, domain.max().small()?) {
                (min, max) if min == max => Some(BitSum { terms: Vec::new(), constant: min }),
                (min, max) if min + 1 == max => {
                    Some(BitSum { terms: vec![(rules.fresh(false), 1)], constant: min })
                }
                _ if domain.ranges().len() == 1 => None,
                _ => return None,
            });
        }
        for &var in visible {
            meanings.of(var)?.terms.iter().for_each(|term| rules.is_visible[term.0.var()] = true);
        }
        let wide: Vec<Var> = model.vars().filter(|&var| meanings.of(var).is_none()).collect();
        let mut left: Vec<&Constraint> = model.constraints.iter().collect();
        // Sums of sums are seldom deeper.
        for _ in 0..4 {
            left.retain(|constraint| match constraint {
                Constraint::Linear(Linear(row, Condition::Always)) if row.relation == Relation::Equal => {
                    meanings.solve(&row.sum).is_none()
                }
                _ => true,
            });
        }
        for var in wide {
            let (BitSum { terms, constant }, domain) = (meanings.of(var)?, &model.domains[var.index()]);
            rules.at_least(None, terms, domain.min().small()? - constant);
            rules.at_least(None, &negated(terms), constant - domain.max().small()?);
        }
        left.into_iter().try_for_each(|constraint| rules.require(constraint, &meanings))?;
        Some((rules, meanings))
    }

    fn require(&mut self, constraint: &Constraint, meanings: &Meanings) -> Option<()> {
        let (row, condition) = match constraint {
            Constraint::Linear(Linear(row, condition)) => (row, *condition),
            Constraint::Clause(Clause(literals)) => {
                let bits: Option<Vec<Bit>> =
                    literals.iter().map(|&literal| meanings.bit(literal, self)).collect();
                return bits.map(|bits| self.clause(bits));
            }
            Constraint::Gate(gate) => {
                return gate.clauses().try_for_each(|clause| self.require(&clause.into(), meanings));
            }
            Constraint::Parity(Parity(literals)) => {
                let bits: Option<Vec<Bit>> =
                    literals.iter().map(|&literal| meanings.bit(literal, self)).collect();
                return bits.map(|bits| self.parity(&bits, true));
            }
            _ => return None,
        };
        let BitSum { terms, constant } = meanings.sum(&row.sum, None)?;
        let guard =
            condition.literal().map_or(Some(None), |literal| meanings.bit(literal, self).map(Some))?;
        let converse = guard.filter(|_| matches!(condition, Condition::Iff(_)));
        match (row.relation, converse) {
            (Relation::AtMost, Some(truth)) => self.define(truth, &negated(&terms), constant),
            (Relation::AtMost, None) => self.at_least(guard, &negated(&terms), constant),
            (Relation::Equal, None) => {
                self.at_least(guard, &negated(&terms), constant);
                self.at_least(guard, &terms, -constant);
            }
            (relation, _) => {
                let is_zero = self.lies_between(&terms, -constant, -constant);
                let holds = if relation == Relation::Equal { is_zero } else { !is_zero };
                self.clause(guard.map(|guard| !guard).into_iter().chain([holds]));
                converse.into_iter().for_each(|truth| self.clause([truth, !holds]));
            }
        }
        Some(())
    }
}
