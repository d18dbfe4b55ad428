//! Numbers: arithmetic and comparisons.

use super::symbolic::{Case, Symbolic};
use super::{Dialect, Refiner};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::constraints::Sort;
use crate::formula::arithmetic::{Comparison, Term};
use crate::language::error::{Checked, Culprit, Error, Problem};
use crate::language::types::Type;
use crate::language::words::{Role, Word};
use crate::language::world::World;
use crate::limits::deep;
use crate::model::Function;
use crate::sets::assertion::{INFINITE, Predicate};
use crate::syntax::atom::Atom;
use crate::syntax::number::Number as Numeral;
use crate::values::{Shape, Value};
use dashu_base::Abs;
use dashu_int::IBig;
use dashu_ratio::RBig;
use smallvec::SmallVec;

pub(super) const ONLY_KNOWN: &str =
    "a decimal or a fraction is compared only with known numbers; scale it to an integer";

#[derive(Clone)]
pub enum Quantity {
    Integer(Sum),
    /// A known number that is no integer.
    Fraction(Box<RBig>),
}

impl Quantity {
    pub fn of(integer: i64) -> Quantity {
        Quantity::Integer(Sum::constant(integer.into()))
    }

    pub(super) fn exact(ratio: RBig) -> Quantity {
        match ratio.denominator().is_one() {
            true => Quantity::Integer(Sum::constant(ratio.into_parts().0.into())),
            false => Quantity::Fraction(ratio.into()),
        }
    }

    pub(super) fn as_exact(&self) -> Option<RBig> {
        match self {
            Quantity::Integer(sum) => Some(sum.as_constant()?.to_big()?.into()),
            Quantity::Fraction(ratio) => Some((**ratio).clone()),
        }
    }

    pub fn integer(self) -> Checked<Sum> {
        if let Quantity::Integer(sum) = self {
            Ok(sum)
        } else {
            Err(Problem::Type("integer", ONLY_KNOWN).into())
        }
    }
}

/// A float as the decimal that it prints as.
pub fn decimal(float: f64) -> Option<RBig> {
    let text = format!("{float:e}");
    let (digits, exponent) = text.split_once('e')?;
    let places = digits.split_once('.').map_or(0, |own| own.1.len());
    let shift = exponent.parse::<isize>().ok()? - places as isize;
    let (digits, scale) =
        (digits.replace('.', "").parse::<IBig>().ok()?, IBig::from(10).pow(shift.unsigned_abs()));
    Some(if shift < 0 { RBig::from_parts_signed(digits, scale) } else { (digits * scale).into() })
}

pub(super) fn range_limit() -> Error {
    Error::limit("set_range", "sizes and the ends of ranges lie between -2^60 and 2^60; the limit is fixed")
}

impl<W: World> Refiner<W> {
    pub fn as_number(&mut self, term: &Symbolic) -> Checked<Quantity> {
        let sum = match term {
            Symbolic::Known(value) => {
                return self.known_number(*value).ok_or_else(|| self.misplaced(term, Role::Number));
            }
            Symbolic::Integer(var) => Sum::var(self.draft.arithmetic.integer(*var)),
            Symbolic::Number(sum) => (**sum).clone(),
            Symbolic::Element(var) if self.is_integer_element(*var)? => {
                self.world.share(*var, Sort::Integer)?;
                Sum::var(self.draft.arithmetic.integer(*var))
            }
            Symbolic::Element(_) | Symbolic::Numbered(..) => {
                let cases =
                    self.cases(term)?.into_iter().map(|(holds, value)| (holds, Symbolic::Known(value)));
                return self.number_by_cases(&Vec::from_iter(cases));
            }
            Symbolic::Choice(cases) => return self.number_by_cases(cases),
            Symbolic::Late(..) => {
                return self.settled(term, &Type::Integer).and_then(|own| self.as_number(&own));
            }
            Symbolic::Unsorted(unknown) => {
                return self.unknown(*unknown, Sort::Integer).and_then(|own| self.as_number(&own));
            }
            Symbolic::Set(set) if let Some(var) = set.variable() => {
                return Err(Problem::Expected(Role::Number).of(Culprit::Variable(var)));
            }
            Symbolic::Set(_) | Symbolic::Compound(..) => return Err(self.misplaced(term, Role::Number)),
        };
        Ok(Quantity::Integer(sum))
    }

    pub fn known_number(&mut self, value: Value) -> Option<Quantity> {
        match self.values().shape(value) {
            None => value.as_small().map(Quantity::of),
            Some(Shape::Big(big)) => Some(Quantity::Integer(Sum::constant(big.clone().into()))),
            Some(Shape::Float(bits)) => decimal(f64::from_bits(*bits)).map(Quantity::exact),
            Some(Shape::Atom(name)) if name.name() == "inf" => {
                Some(Quantity::Integer(self.draft.arithmetic.number(Term::Infinity)))
            }
            Some(_) => None,
        }
    }

    /// Whether an element variable can be nothing but an integer. One without a bound becomes one.
    fn is_integer_element(&mut self, var: Var) -> Checked<bool> {
        if var.index() >= Var::FIRST_AUXILIARY {
            return Err(Problem::Unbounded.of(Culprit::Variable(var)));
        }
        Ok(self.dialect == Dialect::Integers
            || self.world.constraints().numbers.network.has(var)
            || matches!(self.type_in(&Expr::Var(var))?, Type::Integer | Type::Any | Type::Nothing))
    }

    /// Whether some terms are all integers, or `None` if that depends on their unknowns.
    pub(super) fn are_integers(&mut self, terms: &[Symbolic]) -> Checked<Option<bool>> {
        let mut all = Some(true);
        for term in terms {
            match self.type_of(term)? {
                Type::Integer | Type::Any | Type::Nothing => {}
                own if own.has_integers() => all = None,
                _ => return Ok(Some(false)),
            }
        }
        Ok(all)
    }

    /// A case that is no number has no value, but it is an error if none is one.
    fn number_by_cases(&mut self, cases: &[Case<Symbolic>]) -> Checked<Quantity> {
        let (mut total, mut refused, mut fitting) = (Sum::constant(Int::zero()), None, 0);
        for (holds, case) in cases {
            self.poll()?;
            match self.guarded(holds, |own| deep(|| own.as_number(case))) {
                Err(error) if matches!(error.0.0, Problem::Expected(Role::Number)) => {
                    refused.get_or_insert(error);
                    self.need(!holds.clone());
                }
                number => {
                    total = total.plus(self.draft.arithmetic.guarded(holds.clone(), number?.integer()?));
                    fitting += 1;
                }
            }
        }
        refused.filter(|_| fitting == 0).map_or(Ok(Quantity::Integer(total)), Err)
    }

    /// A number as an element. The formula around it needs it to have a value.
    pub fn symbolic_of(&mut self, number: Quantity) -> Checked<Symbolic> {
        let sum = number.integer()?;
        if let Some(constant) = sum.as_constant() {
            let small = constant.small().and_then(Value::small);
            let value = small.unwrap_or_else(|| self.values().integer(constant.to_big().unwrap_or_default()));
            return Ok(Symbolic::Known(value));
        }
        let terms = &self.draft.arithmetic.terms;
        if let Some(Term::Integer(var)) = sum.as_var().map(|term| &terms[term.index()]) {
            return Ok(Symbolic::Integer(*var));
        }
        Ok(if self.need_value(&sum) { Symbolic::Number(sum.into()) } else { Symbolic::choice(Vec::new()) })
    }

    /// Notes the need for a number to have a value. False if it is sure to have none.
    pub fn need_value(&mut self, sum: &Sum) -> bool {
        let terms = &self.draft.arithmetic.terms;
        let is_partial = |term: Var| match &terms[term.index()] {
            Term::Apply(..) | Term::Guarded(..) | Term::Provided(_) => true,
            Term::Integer(_) | Term::Constant(_) | Term::Size(_) | Term::Infinity | Term::Indicator(_) => {
                false
            }
        };
        let terms =
            Vec::from_iter(sum.terms.iter().filter(|own| is_partial(own.1)).map(|own| (Int::zero(), own.1)));
        let has_value =
            self.draft.arithmetic.compare(Sum { terms, constant: Int::zero() }, Comparison::Equal);
        self.need(has_value.clone());
        has_value.value() != Some(false)
    }

    /// An operation on numbers that is no measure.
    pub fn arithmetic(&mut self, word: Word, operands: SmallVec<[Quantity; 2]>) -> Checked<Quantity> {
        if word == Word::Ratio || operands.iter().any(|own| matches!(own, Quantity::Fraction(_))) {
            return self.exactly(word, &operands);
        }
        let (own, minus_one) = (&mut self.draft.arithmetic, || -Int::one());
        let mut sums = operands.into_iter().map(Quantity::integer);
        let Some(first) = sums.next().transpose()? else {
            return Ok(Quantity::Integer(own.number(Term::Infinity)));
        };
        Ok(Quantity::Integer(match (word, sums.next().transpose()?) {
            (Word::Plus, Some(second)) => first.plus(second),
            (Word::Minus, Some(second)) => first.minus(second),
            (Word::Negation, _) => first.times(minus_one()),
            (Word::BitwiseNot, _) => Sum::constant(minus_one()).minus(first),
            (Word::ShiftLeft, Some(count)) => own.shifted(first, count),
            (Word::ShiftRight, Some(count)) => own.shifted(first, count.times(minus_one())),
            (Word::Function(function), second) => own.apply(function, first.clone(), second.unwrap_or(first)),
            _ => first,
        }))
    }

    fn exactly(&mut self, word: Word, operands: &[Quantity]) -> Checked<Quantity> {
        let advice =
            if word == Word::Ratio { "for a quotient of unknowns write // or div" } else { ONLY_KNOWN };
        let known = operands.iter().map(Quantity::as_exact).collect::<Option<Vec<RBig>>>();
        Ok(Quantity::exact(match (word, &known.ok_or(Problem::Type("integer", advice))?[..]) {
            (Word::Ratio, [_, divisor]) if divisor.is_zero() => {
                return Ok(Quantity::Integer(self.draft.arithmetic.provided(Expr::FALSE)));
            }
            (Word::Ratio, [left, right]) => left / right,
            (Word::Plus, [left, right]) => left + right,
            (Word::Minus, [left, right]) => left - right,
            (Word::Function(Function::Times), [left, right]) => left * right,
            (Word::Function(Function::Min), [left, right]) => left.min(right).clone(),
            (Word::Function(Function::Max), [left, right]) => left.max(right).clone(),
            (Word::Function(Function::Abs), [only]) => only.clone().abs(),
            (Word::Negation, [only]) => -only.clone(),
            (Word::Computed, [only]) => only.clone(),
            _ => return Err(Problem::Type("integer", "this operation takes integers").into()),
        }))
    }

    /// A function of `is/2` that constraints lack. Its operands must be known.
    pub fn evaluated(&mut self, name: Atom, operands: &[Quantity]) -> Checked<Quantity> {
        let numeral = |operand: &Quantity| match operand {
            Quantity::Integer(sum) => Some(Numeral::from(sum.as_constant()?.to_big()?)),
            Quantity::Fraction(ratio) => Some(Numeral::Float(ratio.to_f64().value())),
        };
        let numerals = operands.iter().map(numeral).collect::<Option<Vec<_>>>();
        let result = self.world.evaluate(name, &numerals.ok_or(Problem::Expected(Role::Number))?)?;
        let exact = result.to_integer().map(RBig::from).or_else(|| decimal(result.to_float()));
        Ok(Quantity::exact(exact.ok_or(Problem::Expected(Role::Number))?))
    }

    pub fn compare(&mut self, comparison: Comparison, left: Quantity, right: Quantity) -> Checked<Expr> {
        let difference = match (left, right) {
            (Quantity::Integer(left), Quantity::Integer(right)) => left.minus(right),
            (left, right) => {
                let known =
                    left.as_exact().zip(right.as_exact()).ok_or(Problem::Type("integer", ONLY_KNOWN))?;
                Sum::constant((known.0.cmp(&known.1) as i64).into())
            }
        };
        if let Some(constant) = difference.as_constant() {
            return Ok(Expr::Value(comparison.holds(constant.cmp(&Int::zero()))));
        } else if let Some(holds) = self.size_atom(comparison, &difference)? {
            return Ok(holds);
        }
        Ok(match self.one_integer(&difference) {
            Some((var, value))
                if self.draft.uses_bounds
                    && matches!(comparison, Comparison::Equal | Comparison::Unequal) =>
            {
                self.is_value(var, value).negated_if(comparison == Comparison::Unequal)
            }
            _ => self.draft.arithmetic.compare(difference, comparison),
        })
    }

    /// The variable and its value for which a sum is 0, if it is that simple.
    fn one_integer(&self, sum: &Sum) -> Option<(Var, i64)> {
        let [(factor, term)] = &sum.terms[..] else { return None };
        let Term::Integer(var) = self.draft.arithmetic.terms[term.index()] else { return None };
        let sign = factor.small().filter(|own| own.abs() == 1)?;
        Some((var, sum.constant.small()?.checked_mul(-sign)?))
    }

    /// A size against a known number or `inf` is an atom on sets, and needs no integer.
    fn size_atom(&mut self, comparison: Comparison, difference: &Sum) -> Checked<Option<Expr>> {
        let term =
            |own: &(Int, Var)| (own.0.small().unwrap_or(0), &self.draft.arithmetic.terms[own.1.index()]);
        let (sign, set, is_infinite) = match &difference.terms[..] {
            _ if self.dialect == Dialect::Integers => return Ok(None),
            [only] if let (sign @ (1 | -1), Term::Size(set)) = term(only) => (sign, set.clone(), false),
            [first, second] => match [term(first), term(second)] {
                [(sign, Term::Size(set)), (other, Term::Infinity)]
                | [(other, Term::Infinity), (sign, Term::Size(set))]
                    if sign.abs() == 1 && other == -sign =>
                {
                    (sign, set.clone(), true)
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let comparison = if sign == 1 { comparison } else { comparison.mirrored() };
        let size =
            (difference.constant.clone() * (-sign).into()).small().filter(|&own| Value::small(own).is_some());
        let size = size.ok_or_else(range_limit)?;
        let mut between =
            |min: usize, max: usize| self.tables.atom(Predicate::Size(min, max), vec![set.clone()]);
        let (below, from) = (usize::try_from(size - 1).ok(), usize::try_from(size).ok());
        Ok(Some(match comparison {
            Comparison::Equal | Comparison::AtLeast if is_infinite => between(INFINITE, INFINITE),
            Comparison::Unequal | Comparison::Less if is_infinite => !between(INFINITE, INFINITE),
            _ if is_infinite => Expr::Value(comparison == Comparison::AtMost),
            Comparison::Equal => from.map_or(Expr::FALSE, |size| between(size, size)),
            Comparison::Unequal => !from.map_or(Expr::FALSE, |size| between(size, size)),
            Comparison::Less => below.map_or(Expr::FALSE, |most| between(0, most)),
            Comparison::AtMost => from.map_or(Expr::FALSE, |most| between(0, most)),
            Comparison::Greater => between(from.map_or(0, |size| size + 1), INFINITE),
            Comparison::AtLeast => between(from.unwrap_or(0), INFINITE),
        }))
    }
}

#[test]
fn a_float_is_the_decimal_that_it_prints_as() {
    let [tenth, fifth, sum] = [0.1, 0.2, 0.3].map(|float| decimal(float).unwrap());
    assert_eq!(tenth + fifth, sum);
    assert_eq!(decimal(-1.5e3), Some(RBig::from(-1500)));
    assert_eq!(decimal(f64::INFINITY), None);
}
