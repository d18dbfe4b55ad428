//! The best value of an integer, of a set's size, and of a weight on Booleans.

use super::form::{Form, Scope};
use super::list::{Listing, oldest_first};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::constraints::numbers::{Measure, Quantity, Statement};
use crate::constraints::{Claim, Constraints, Sort};
use crate::limits::{Limited, Stop};
use crate::sets::Sets;
use crate::sets::assertion::{Assertion, INFINITE};
use crate::sets::questions::SetTerm;
use crate::solvers::portfolio::searches::{Least, Minimising, certainly, minimum};
use crate::solvers::portfolio::task::{Plan, Selection};
use dashu_int::IBig;
use std::borrow::Cow;
use std::time::Instant;

/// The best value of an integer that was found, which may be infinite, and the one that no solution is beyond.
pub type Optimum = (Int, Int);

/// How long the search for an optimum goes on.
#[derive(Clone, Copy, PartialEq)]
pub enum Patience {
    UntilProved,
    /// Until it is proved, or a person settles for less, or there is a solution and this time has come.
    Until(Option<Instant>),
}

/// The greatest or the least size of a set.
pub enum Extreme {
    /// With the formula that gives the set that size.
    At(usize, Assertion),
    /// The set is finite, but its own constraints allow it any size.
    Unattained,
    /// The same, where it follows an integer that has no bound.
    Unbounded,
    Unsolvable,
}

fn extreme_in(sets: &mut Sets, set: &SetTerm, is_greatest: bool) -> Limited<Extreme> {
    let best = if is_greatest { sets.maximum(set)? } else { Some(sets.minimum(set)?) };
    Ok(best.map_or(Extreme::Unattained, |(size, formula)| Extreme::At(size, formula)))
}

impl Constraints {
    /// The least or greatest value of an integer, if there is a solution. The plan is advice for the search.
    pub fn optimum(
        &mut self,
        var: Var,
        is_greatest: bool,
        plan: Plan,
        patience: Patience,
    ) -> Limited<Option<Optimum>> {
        let (deadline, may_settle) =
            if let Patience::Until(deadline) = patience { (deadline, true) } else { (None, false) };
        if deadline.is_none()
            && let Some(best) = self.extreme_measure(var, is_greatest)?
        {
            return Ok(Some((best.clone(), best)));
        }
        let vars = [&plan.vars[..], &[var]].concat();
        let Some(mut lowered) = self.lower(&self.closure(&vars), &vars)? else { return Ok(None) };
        let (plan, sign) =
            (Plan { vars: lowered.plan(&plan.vars), ..plan }, Int::from(if is_greatest { -1 } else { 1 }));
        let objective = if is_greatest {
            lowered.model.define(Sum::var(lowered.locals[&var]).times(sign.clone()))
        } else {
            lowered.locals[&var]
        };
        let known = lowered.hinted(&self.numbers.hint)?;
        Ok(
            match minimum(
                std::mem::take(&mut lowered.model),
                Minimising {
                    objective,
                    plan,
                    known,
                    deadline,
                    may_settle,
                    is_negated: is_greatest,
                    observer: None,
                },
            )? {
                Least::Unsolvable => None,
                Least::Unbounded => Some((sign.clone() * Int::Inf, sign * Int::Inf)),
                Least::At(best, floor) => {
                    let values = certainly(Some(best))?.unwrap_or_default();
                    self.remember(&lowered, &values);
                    Some((sign.clone() * values[objective.index()].clone(), sign * floor))
                }
            },
        )
    }

    /// The best value of an integer that only follows the size of a set, if the solved form can tell it.
    fn extreme_measure(&mut self, var: Var, is_greatest: bool) -> Limited<Option<Int>> {
        if self.numbers.measures.is_empty() {
            return Ok(None);
        }
        let (closure, network) = (self.closure(&[var]), &self.numbers.network);
        let var = network.resolve(var);
        // The integer as `slope * size + offset`.
        let line = |measure: &Measure| {
            let size = network.resolve(measure.size);
            if size == var {
                return Some((Int::one(), Int::zero()));
            }
            network.constraints_on(var).iter().find_map(|(_, rule)| {
                let sum = &self.equation(&rule.constraint)?.sum;
                let factor = |var| Some(sum.terms.iter().find(|term| term.1 == var)?.0.clone());
                let sign = -factor(var).filter(|own| matches!(own.small(), Some(1 | -1)))?;
                (sum.terms.len() == 2).then_some((factor(size)? * sign.clone(), sum.constant.clone() * sign))
            })
        };
        let Some((set, (slope, offset))) = closure
            .measures
            .iter()
            .filter(|own| own.quantity == Quantity::Size)
            .find_map(|own| line(own).map(|line| (own.term(), line)))
        else {
            return Ok(None);
        };
        Ok(match self.solved_extreme(&set, is_greatest == (slope > Int::zero()))? {
            Some(Extreme::At(size, _)) => Some(slope * IBig::from(size).into() + offset),
            _ => None,
        })
    }

    /// Keeps what the search has learnt, unless it was made under more formulas than the store has.
    fn solved_extreme(&mut self, set: &SetTerm, is_greatest: bool) -> Limited<Option<Extreme>> {
        match self.form(&set.expr.unknowns(), Scope::Asked)? {
            Form::Solved(Cow::Borrowed(_)) => extreme_in(&mut self.sets, set, is_greatest).map(Some),
            Form::Solved(Cow::Owned(mut sets)) => extreme_in(&mut sets, set, is_greatest).map(Some),
            Form::Model => Ok(None),
        }
    }

    pub fn extreme_size(&mut self, set: &SetTerm, is_greatest: bool) -> Limited<Extreme> {
        if let Some(extreme) = self.solved_extreme(set, is_greatest)? {
            return Ok(extreme);
        }
        let infinite = set.has_size(INFINITE, INFINITE);
        let may_be_infinite = |own: &Constraints| own.allows(&[Claim::Set(infinite.clone())]);
        if is_greatest && may_be_infinite(self)? {
            return Ok(Extreme::At(INFINITE, infinite));
        }
        let mut probe = self.clone();
        let best = match probe.measure(set)? {
            Some(size) => probe.optimum(size, is_greatest, Plan::any(), Patience::UntilProved)?,
            None => None,
        };
        self.numbers_mut().hint = probe.numbers.hint.clone();
        Ok(match best.map(|best| best.0) {
            Some(size) if let Some(size) = size.small() => {
                Extreme::At(size as usize, set.has_size(size as usize, size as usize))
            }
            Some(size) if size.is_finite() => {
                return Err(Stop::Limit("set_range", "this size is beyond 2^60; the limit is fixed".into()));
            }
            Some(_) => Extreme::Unbounded,
            None if !is_greatest && may_be_infinite(self)? => Extreme::At(INFINITE, infinite),
            None => Extreme::Unsolvable,
        })
    }

    /// Posts that a set is finite, and returns a new integer that is its size.
    fn measure(&mut self, set: &SetTerm) -> Limited<Option<Var>> {
        let (size, is_infinite) = (self.variable(Sort::Integer)?, self.variable(Sort::Integer)?);
        let mut statement = Statement::of_domains(vec![
            (size, Domain::range(Int::zero(), Int::Sup)),
            (is_infinite, Domain::single(Int::zero())),
        ]);
        let (formula, source) = (set.has_size(0, 0), statement.source.clone());
        statement.measures.push(
            Measure { quantity: Quantity::Size, formula, size, is_infinite: Some(is_infinite), source }
                .into(),
        );
        Ok(self.post_statement(&statement)?.map(|_| size))
    }

    /// The least and the greatest size of a set. `None` stands for no bound.
    pub fn sizes(&self, set: &SetTerm) -> Limited<[Option<usize>; 2]> {
        const LARGEST: usize = 1 << 40;
        let size = |is_greatest| {
            self.clone().extreme_size(set, is_greatest).map(|extreme| match extreme {
                Extreme::At(size, _) if size <= LARGEST => Some(size),
                _ => None,
            })
        };
        Ok([size(false)?, size(true)?])
    }

    /// The greatest weight that the true ones among some Booleans can have, and the assignments that reach it.
    pub fn heaviest(&self, vars: &[Var], weights: &[IBig]) -> Limited<Option<(IBig, Listing)>> {
        if let Form::Solved(sets) = self.form(vars, Scope::Tied)? {
            let Some((store, own)) = sets.booleans.values(vars)? else { return Ok(None) };
            return Ok(store.maximum(&own, weights)?.map(|(best, all)| (best, Listing::Booleans(all))));
        }
        let closure = self.closure(vars);
        let Some(mut lowered) = self.lower(&closure, vars)? else { return Ok(None) };
        let term = |(var, weight): (&Var, &IBig)| Sum::var(lowered.locals[var]).times((-weight).into());
        let loss = vars.iter().zip(weights).map(term).fold(Sum::constant(Int::zero()), Sum::plus);
        let objective = lowered.model.define(loss);
        let question = Minimising { is_negated: true, ..Minimising::of(objective) };
        let Least::At(best, _) = minimum(lowered.model.clone(), question)? else { return Ok(None) };
        let values = certainly(Some(best))?.unwrap_or_default();
        let (least, mut guided) = (values[objective.index()].clone(), self.clone());
        guided.remember(&lowered, &values);
        lowered.model.domains[objective.index()] = Domain::single(least.clone());
        let plan = Plan { vars: oldest_first(vars), selection: Selection::Leftmost, descends: false };
        Ok(Some((-least.to_big().unwrap_or_default(), guided.joint(closure, lowered, plan)?)))
    }
}
