//! The values that an integer may have, as far as the bounds show.

use super::number::{Quantity, range_limit};
use super::symbolic::{Case, Symbolic};
use super::{Refiner, reserve};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::formula::arithmetic::{Comparison, Term, Test};
use crate::language::error::{Checked, Culprit, Problem};
use crate::language::world::World;
use crate::limits::deep;
use crate::model::Function;
use crate::values::Value;
use dashu_int::IBig;

impl<W: World> Refiner<W> {
    /// That an integer of the store has a value. An item asks this once for each.
    pub(super) fn is_value(&mut self, var: Var, value: i64) -> Expr {
        if self.draft.uses_bounds && !self.bounds.admits(var, &value.into(), self.world.constraints()) {
            return Expr::FALSE;
        }
        let arithmetic = &mut self.draft.arithmetic;
        let test = || {
            let integer = Sum::var(arithmetic.integer(var));
            arithmetic.compare(integer.minus(Sum::constant(value.into())), Comparison::Equal)
        };
        self.draft.equalities.entry((var, value)).or_insert_with(test).clone()
    }

    /// That an integer lies in a domain.
    pub(super) fn is_within(&mut self, integer: &Symbolic, domain: Domain) -> Checked<Expr> {
        if let Symbolic::Integer(var) | Symbolic::Numbered(var, _) = integer {
            return Ok(match domain.value().and_then(|own| own.small()) {
                Some(value) => self.is_value(*var, value),
                None if domain.is_empty() => Expr::FALSE,
                None => {
                    let term = self.draft.arithmetic.integer(*var);
                    self.draft.arithmetic.test(Test::Within(term, domain))
                }
            });
        }
        let (number, mut ways) = (self.as_number(integer)?, Vec::new());
        for (min, max) in domain.ranges() {
            self.poll()?;
            let mut compare = |comparison, end: &Int| match end.is_finite() {
                true => {
                    self.compare(comparison, number.clone(), Quantity::Integer(Sum::constant(end.clone())))
                }
                false => Ok(Expr::TRUE),
            };
            ways.push(match min == max {
                true => compare(Comparison::Equal, min)?,
                false => Expr::and([compare(Comparison::AtLeast, min)?, compare(Comparison::AtMost, max)?]),
            });
        }
        Ok(Expr::or(ways))
    }

    pub(super) fn integer_cases(&mut self, integer: &Symbolic) -> Checked<Vec<Case<Value>>> {
        let number = self.as_number(integer)?.integer()?;
        let domain = self.domain(&number)?;
        if !domain.is_empty() && !domain.is_finite() {
            let var =
                if let Symbolic::Integer(var) = integer { Culprit::Variable(*var) } else { Culprit::Unnamed };
            return Err(Problem::Unbounded.of(var));
        }
        reserve(domain.size().small().map_or(usize::MAX, |size| size as usize), "the values of an integer")?;
        let mut cases = Vec::new();
        for value in domain.values() {
            self.poll()?;
            let known = self.values().integer(value.to_big().unwrap_or_default());
            cases.push((self.is_within(integer, Domain::single(value))?, known));
        }
        Ok(cases)
    }

    /// The values that a number may have, as far as the bounds show.
    pub fn domain(&mut self, number: &Sum) -> Checked<Domain> {
        if let Some(term) = number.as_var() {
            return self.domain_of_term(term);
        }
        let (mut least, mut greatest) = (number.constant.clone(), number.constant.clone());
        for (factor, term) in number.terms.iter().filter(|own| own.0 != Int::zero()) {
            self.poll()?;
            let domain = self.domain_of_term(*term)?;
            if domain.is_empty() || !domain.is_finite() {
                return Ok(if domain.is_empty() { domain } else { Domain::all() });
            }
            let [low, high] = [domain.min(), domain.max()].map(|end| end * factor.clone());
            (least, greatest) = (least + low.clone().min(high.clone()), greatest + low.max(high));
        }
        Ok(Domain::range(least, greatest))
    }

    pub(super) fn domain_of_term(&mut self, term: Var) -> Checked<Domain> {
        Ok(match &self.draft.arithmetic.terms[term.index()] {
            &Term::Integer(var) => {
                let domain = self.bounds.domain(var, self.world.constraints());
                match self.world.constraints().sets.is_element(var) {
                    true => domain.intersection(&self.enclosure(&Expr::Var(var))?.possible.integers()),
                    false => domain,
                }
            }
            Term::Constant(value) => Domain::single(value.clone()),
            Term::Infinity => Domain::all(),
            Term::Indicator(_) => Domain::boolean(),
            Term::Provided(_) => Domain::single(Int::zero()),
            Term::Size(set) => {
                let most = self.enclosure(&set.clone())?.possible.size();
                Domain::range(Int::zero(), most.map_or(Int::Sup, |most| IBig::from(most).into()))
            }
            Term::Guarded(_, number) => {
                let number = number.clone();
                deep(|| self.domain(&number))?.union(&Domain::single(Int::zero()))
            }
            Term::Apply(function, left, right) => {
                let (function, operands) = (*function, [left.clone(), right.clone()]);
                let (left, right) =
                    deep(|| Checked::Ok((self.domain(&operands[0])?, self.domain(&operands[1])?)))?;
                self.image(function, &left, &right, operands[0] == operands[1])?
            }
        })
    }

    /// The values of an operation on two domains.
    pub(super) fn image(
        &mut self,
        function: Function,
        left: &Domain,
        right: &Domain,
        are_same: bool,
    ) -> Checked<Domain> {
        if left.is_empty() || right.is_empty() {
            return Ok(left.intersection(right));
        } else if right.is_finite() && !left.is_finite() && matches!(function, Function::Mod | Function::Rem)
        {
            return Ok(Domain::range(-right.magnitude(), right.magnitude()));
        } else if !left.is_finite() || !right.is_finite() {
            return Ok(Domain::all());
        }
        let pairs = left.size() * if are_same { Int::one() } else { right.size() };
        reserve(pairs.small().map_or(usize::MAX, |pairs| pairs as usize / 8), "the values of an integer")?;
        let mut values = Vec::new();
        for first in left.values() {
            self.poll()?;
            let seconds = if are_same { Domain::single(first.clone()) } else { right.clone() };
            values.extend(seconds.values().filter_map(|second| function.apply(first.clone(), second)));
        }
        Ok(Domain::of_values(values))
    }

    /// The least and the greatest value of a range's end, or of a size; `None` if it has no value.
    pub fn ends_of(&mut self, number: &Sum) -> Checked<Option<[i64; 2]>> {
        let domain = self.domain(number)?;
        if !number.terms.is_empty() && !self.need_value(number) || domain.is_empty() {
            self.need(Expr::FALSE);
            return Ok(None);
        } else if !domain.is_finite() {
            let advice = "the ends of a range must be known or bounded when it is posted; for another write {X in {1..99} | X =< N}";
            return Err(Problem::Unknown(advice).into());
        }
        let end = |end: Int| end.small().filter(|&own| Value::small(own).is_some()).ok_or_else(range_limit);
        Ok(Some([end(domain.min())?, end(domain.max())?]))
    }
}
