//! A proof that a variable has no least value under constraints that are not linear.
//!
//! The proof is a curve: a solution for each large t, in which each variable is a sum of terms c·bᵗ·tᵈ. The search for
//! it moves one variable of a known solution, and lets others follow until every constraint holds again.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::numbers::linear::{Relation, Row};
use crate::limits::{self, Limited};
use crate::model::{Condition, Constraint, Function, Linear, Member, Model, Operation};
use dashu_base::{BitTest, DivEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The constraints that the search may look at, the terms of a curve, and the greatest exponent.
const MOST_CHECKS: usize = 1 << 18;
const MOST_TERMS: usize = 128;
const MOST_EXPONENT: usize = 1 << 12;
/// Divisors and factors are multiplied up to a stride of so many bits.
const STRIDE_BITS: usize = 64;

/// The base b and the degree d of a term. They are ordered as the terms grow.
type Order = (UBig, usize);
const CONSTANT: Order = (UBig::ONE, 0);

/// A function of t, by its factors, none of which is 0.
#[derive(Clone, PartialEq, Default)]
struct Curve(BTreeMap<Order, IBig>);

impl Curve {
    fn of(terms: impl IntoIterator<Item = (Order, IBig)>) -> Curve {
        let mut sum = BTreeMap::<Order, IBig>::new();
        terms.into_iter().for_each(|(order, factor)| *sum.entry(order).or_default() += factor);
        sum.retain(|_, factor| !factor.is_zero());
        Curve(sum)
    }

    fn constant(value: IBig) -> Curve {
        Curve::of([(CONSTANT, value)])
    }

    fn offset(&self) -> IBig {
        self.0.get(&CONSTANT).cloned().unwrap_or_default()
    }

    fn as_constant(&self) -> Option<IBig> {
        self.0.keys().all(|order| *order == CONSTANT).then(|| self.offset())
    }

    /// How it compares with 0 for all large t.
    fn sign(&self) -> Ordering {
        self.0.values().next_back().map_or(Ordering::Equal, |factor| factor.cmp(&IBig::ZERO))
    }

    fn plus(&self, factor: &IBig, other: &Curve) -> Curve {
        let scaled = other.0.iter().map(|(order, term)| (order.clone(), term * factor));
        Curve::of(self.0.clone().into_iter().chain(scaled))
    }

    fn negated(&self) -> Curve {
        Curve::default().plus(&IBig::NEG_ONE, self)
    }

    fn times(&self, other: &Curve) -> Option<Curve> {
        let products = self.0.iter().flat_map(|((base, degree), factor)| {
            other.0.iter().map(move |(order, term)| ((base * &order.0, degree + order.1), factor * term))
        });
        Some(Curve::of(products)).filter(|product| product.0.len() <= MOST_TERMS)
    }

    /// The quotient, rounded down, if the divisor goes into all that grows.
    fn floor_div(&self, divisor: &IBig) -> Option<Curve> {
        if *divisor < IBig::ZERO {
            return self.negated().floor_div(&-divisor);
        }
        let term = |(order, factor): (&Order, &IBig)| {
            (*order == CONSTANT || (factor % divisor).is_zero())
                .then(|| (order.clone(), factor.div_euclid(divisor)))
        };
        self.0.iter().map(term).collect::<Option<Vec<_>>>().map(Curve::of)
    }

    fn power(&self, exponent: &Curve) -> Option<Curve> {
        let small = |number: IBig| usize::try_from(number).ok().filter(|&small| small <= MOST_EXPONENT);
        let offset = small(exponent.offset())?;
        if exponent.as_constant().is_some() {
            return (0..offset).try_fold(Curve::constant(IBig::ONE), |power, _| power.times(self));
        }
        let (base, slope) = (self.as_constant()?, exponent.0.get(&(UBig::ONE, 1))?.clone());
        let is_linear = exponent.0.keys().all(|order| *order <= (UBig::ONE, 1));
        let growth =
            UBig::try_from(base.pow(small(slope)?)).ok().filter(|growth| is_linear && !growth.is_zero())?;
        Some(Curve::of([((growth, 0), base.pow(offset))]))
    }

    fn apply(function: Function, left: &Curve, right: &Curve) -> Option<Curve> {
        if let Some((left, right)) = left.as_constant().zip(right.as_constant()) {
            return function.apply(Int::from(left), right.into())?.to_big().map(Curve::constant);
        }
        let is_less = left.plus(&IBig::NEG_ONE, right).sign().is_lt();
        match function {
            Function::Times => left.times(right),
            Function::Power => left.power(right),
            Function::Min | Function::Max => {
                Some(if is_less == (function == Function::Min) { left } else { right }.clone())
            }
            Function::Abs => Some(if left.sign().is_lt() { left.negated() } else { left.clone() }),
            Function::Div | Function::Mod | Function::Quotient | Function::Rem => {
                let divisor = right.as_constant().filter(|divisor| !divisor.is_zero())?;
                let rounds_up =
                    matches!(function, Function::Quotient | Function::Rem) && left.sign() != right.sign();
                let quotient = if rounds_up {
                    left.negated().floor_div(&divisor)?.negated()
                } else {
                    left.floor_div(&divisor)?
                };
                Some(if matches!(function, Function::Div | Function::Quotient) {
                    quotient
                } else {
                    left.plus(&-divisor, &quotient)
                })
            }
            _ => None,
        }
    }

    fn lies_in(&self, domain: &Domain) -> bool {
        match self.as_constant() {
            Some(value) => domain.contains(&value.into()),
            None if domain.is_empty() => false,
            None if self.sign().is_gt() => domain.max() == Int::Sup,
            None => domain.min() == Int::Inf,
        }
    }
}

struct CurveSearch<'a> {
    model: &'a Model,
    start: &'a [Int],
    /// The variables that have left the known solution. Each moves only once.
    moved: BTreeMap<Var, Curve>,
    checks: usize,
}

impl CurveSearch<'_> {
    fn curve(&self, var: Var) -> Curve {
        let still = || Curve::constant(self.start[var.index()].to_big().unwrap_or_default());
        self.moved.get(&var).cloned().unwrap_or_else(still)
    }

    fn total(&self, row: &Row) -> Curve {
        let big = |number: &Int| number.to_big().unwrap_or_default();
        let add = |total: Curve, (factor, var): &(Int, Var)| total.plus(&big(factor), &self.curve(*var));
        row.sum.terms.iter().fold(Curve::constant(big(&row.sum.constant)), add)
    }

    /// Whether a constraint is sure to hold for all large t. Only variables without bounds move, so no literal does.
    fn holds(&self, constraint: &Constraint) -> bool {
        let start = |var: Var| self.start[var.index()].clone();
        match constraint {
            _ if !constraint.vars().iter().any(|var| self.moved.contains_key(var)) => true,
            Constraint::Linear(Linear(row, condition)) => {
                let holds = match (row.relation, self.total(row).sign()) {
                    (Relation::AtMost, sign) => sign.is_le(),
                    (Relation::Equal, sign) => sign.is_eq(),
                    (Relation::Unequal, sign) => sign.is_ne(),
                };
                match condition {
                    Condition::Always => holds,
                    Condition::If(literal) => holds || !literal.holds(&start),
                    Condition::Iff(literal) => holds == literal.holds(&start),
                }
            }
            Constraint::Member(Member(var, domain, literal)) => {
                self.curve(*var).lies_in(domain) == literal.holds(&start)
            }
            &Constraint::Operation(Operation(function, [left, right, result])) => {
                Curve::apply(function, &self.curve(left), &self.curve(right)) == Some(self.curve(result))
            }
            _ => false,
        }
    }

    /// The moves that would make a constraint hold again.
    fn repairs(&self, constraint: &Constraint) -> Vec<(Var, Curve)> {
        match constraint {
            Constraint::Linear(Linear(row, _)) => {
                let before = Curve::constant(
                    row.sum.value(|var| self.start[var.index()].clone()).to_big().unwrap_or_default(),
                );
                let lack = before.plus(&IBig::NEG_ONE, &self.total(row));
                let repair = |(factor, var): &(Int, Var)| {
                    Some((*var, self.curve(*var).plus(&IBig::ONE, &lack.floor_div(&factor.to_big()?)?)))
                };
                row.sum.terms.iter().filter_map(repair).collect()
            }
            &Constraint::Operation(Operation(function, [left, right, result])) => Vec::from_iter(
                Curve::apply(function, &self.curve(left), &self.curve(right)).map(|curve| (result, curve)),
            ),
            _ => Vec::new(),
        }
    }

    /// Whether a move leads on to a curve on which all constraints hold and a variable falls.
    fn leads_on(&mut self, (var, curve): (Var, Curve), falling: Var) -> Limited<bool> {
        let domain = &self.model.domains[var.index()];
        if self.checks > MOST_CHECKS
            || self.moved.contains_key(&var)
            || domain.is_finite()
            || !curve.lies_in(domain)
        {
            return Ok(false);
        }
        limits::poll_solver("the search for a bound")?;
        self.checks += self.model.constraints.len();
        self.moved.insert(var, curve);
        let Some(broken) = self.model.constraints.iter().find(|constraint| !self.holds(constraint)) else {
            let cost = self.curve(falling);
            self.moved.remove(&var);
            return Ok(cost.as_constant().is_none() && cost.sign().is_lt());
        };
        for repair in self.repairs(broken) {
            if limits::deep(|| self.leads_on(repair, falling))? {
                return Ok(true);
            }
        }
        self.moved.remove(&var);
        Ok(false)
    }
}

/// An even step that the factors of the rows and the known divisors go into, as far as it can be.
fn stride(model: &Model, values: &[Int]) -> IBig {
    let numbers = model.constraints.iter().flat_map(|constraint| match constraint {
        Constraint::Linear(Linear(row, _)) => row.sum.terms.iter().map(|term| term.0.clone()).collect(),
        Constraint::Operation(Operation(function, vars)) if function.divides() => {
            vec![values[vars[1].index()].clone()]
        }
        _ => Vec::new(),
    });
    let numbers = numbers.filter_map(|number| number.to_big()).map(UnsignedAbs::unsigned_abs);
    let widen = |stride: UBig, number: UBig| {
        if number.is_zero() || stride.bit_len() > STRIDE_BITS { stride } else { stride * number }
    };
    numbers.fold(UBig::from(2u8), widen).into()
}

/// Whether a curve is found through a solution, along which a variable falls without end.
pub fn falls_on_a_curve(model: &Model, values: &[Int], falling: Var) -> Limited<bool> {
    let (mut search, stride) =
        (CurveSearch { model, start: values, moved: BTreeMap::new(), checks: 0 }, stride(model, values));
    for step in [IBig::ONE, IBig::NEG_ONE, stride.clone(), -stride] {
        let line = Curve::of([((UBig::ONE, 1), step)]);
        for var in model.vars().filter(|var| !model.domains[var.index()].is_finite()) {
            if search.leads_on((var, search.curve(var).plus(&IBig::ONE, &line)), falling)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

#[test]
fn an_operation_on_curves_agrees_with_its_values_far_out() {
    const FAR: usize = 400;
    let at_far = |curve: &Curve| -> IBig {
        curve
            .0
            .iter()
            .map(|((base, degree), factor)| factor * base.pow(FAR) * UBig::from(FAR).pow(*degree))
            .sum()
    };
    let (mut random, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let [left, right] = [(); 2].map(|()| {
            let orders = [CONSTANT, (UBig::ONE, 1), (UBig::ONE, 2), (UBig::from(2u8), 0)];
            Curve::of(
                orders.into_iter().take(random.usize(1..=4)).map(|order| (order, random.i64(-4..=4).into())),
            )
        });
        let function = Function::ALL[random.usize(..Function::ALL.len())].1;
        if let Some(result) = Curve::apply(function, &left, &right) {
            let expected = function.apply(Int::from(at_far(&left)), at_far(&right).into());
            assert_eq!(Some(at_far(&result).into()), expected, "{function:?}");
            compared += usize::from(result.as_constant().is_none());
        }
    }
    assert!(compared > 400, "only {compared} grow");
}
