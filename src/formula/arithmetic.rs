//! The numbers of a formula, and the tests on them. What is known is computed at once.

use crate::algebra::counts::Counts;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::{Constraint, Function};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// By its name in `library(clpfd)`, without the `#`.
    pub fn named(name: &str) -> Option<Comparison> {
        Some(match name {
            "=" => Comparison::Equal,
            "\\=" => Comparison::Unequal,
            "<" => Comparison::Less,
            "=<" => Comparison::AtMost,
            ">" => Comparison::Greater,
            ">=" => Comparison::AtLeast,
            _ => return None,
        })
    }

    /// Whether it holds of two numbers in this order.
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }

    /// The same with its sides swapped.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::Greater => Comparison::Less,
            Comparison::AtLeast => Comparison::AtMost,
            _ => self,
        }
    }

    /// The shape for how a sum compares with 0, given those for a term being infinite and for a row holding. Each
    /// size is moved to the side where it counts positively.
    pub fn shape(self, sum: Sum, is_infinite: impl Fn(Var) -> Expr, holds: impl FnOnce(Row) -> Expr) -> Expr {
        let sum = if matches!(self, Comparison::Greater | Comparison::AtLeast) {
            sum.times(-Int::one())
        } else {
            sum
        };
        let side = |order| {
            let terms = sum.terms.iter().filter(|term| term.0.cmp(&Int::zero()) == order);
            Expr::or(terms.map(|term| is_infinite(term.1)).filter(|shape| shape.value() != Some(false)))
        };
        let (left, right) = (side(std::cmp::Ordering::Greater), side(std::cmp::Ordering::Less));
        let row = match self {
            Comparison::Equal | Comparison::Unequal => Row::new(sum, Relation::Equal),
            Comparison::AtMost | Comparison::AtLeast => Row::new(sum, Relation::AtMost),
            Comparison::Less | Comparison::Greater => {
                Row::new(sum.plus(Sum::constant(Int::one())), Relation::AtMost)
            }
        };
        let finite = row.value().map_or_else(|| holds(row), Expr::Value);
        match self {
            _ if left.value() == Some(false) && right.value() == Some(false) => finite,
            Comparison::Equal | Comparison::Unequal => {
                Expr::and([left.clone().equals(right), Expr::or([left, finite])])
            }
            Comparison::AtMost | Comparison::AtLeast => Expr::or([right, Expr::and([!left, finite])]),
            Comparison::Less | Comparison::Greater => Expr::and([!left, Expr::or([right, finite])]),
        }
        .negated_if(self == Comparison::Unequal)
    }
}

/// A number is a [`Sum`] whose variables number these. It has no value if any of them has none, whatever its factor.
pub enum Term {
    /// A variable of the store.
    Integer(Var),
    Constant(Int),
    /// The size of a set, which may be infinite.
    Size(Expr),
    Infinity,
    /// 1 if the shape holds, and else 0.
    Indicator(Expr),
    /// It has no value if an operand is infinite.
    Apply(Function, Sum, Sum),
    /// The number if the shape holds, and else 0 even if the number has no value.
    Guarded(Expr, Sum),
    /// 0 if the shape holds, and else no value.
    Provided(Expr),
}

pub enum Test {
    /// A term that is 0 or 1 is 1.
    Truth(Var),
    Within(Var, Domain),
    /// How a number compares with 0. It is false if the number has no value.
    Compare(Comparison, Sum),
    /// A name for a shape, so that shapes which are built on it stay small.
    Abbreviation(Expr),
}

#[derive(Default)]
pub struct Arithmetic {
    pub terms: Vec<Term>,
    pub tests: Vec<Test>,
    /// These hold whatever the shape says. Their variables number terms that are integers or constants.
    pub domains: Vec<(Var, Domain)>,
    pub globals: Vec<Constraint>,
    integers: FxHashMap<Var, Var>,
}

impl Arithmetic {
    pub fn has_integers(&self) -> bool {
        !self.integers.is_empty() || !self.globals.is_empty()
    }

    pub fn term(&mut self, term: Term) -> Var {
        self.terms.push(term);
        Var::unknown(self.terms.len() - 1)
    }

    pub fn number(&mut self, term: Term) -> Sum {
        Sum::var(self.term(term))
    }

    pub fn integer(&mut self, var: Var) -> Var {
        *self.integers.entry(var).or_insert_with(|| {
            self.terms.push(Term::Integer(var));
            Var::unknown(self.terms.len() - 1)
        })
    }

    pub fn test(&mut self, test: Test) -> Expr {
        self.tests.push(test);
        Expr::Var(Var::constant(self.tests.len() - 1))
    }

    pub fn indicator(&mut self, shape: Expr) -> Sum {
        shape.value().map_or_else(
            || self.number(Term::Indicator(shape)),
            |value| Sum::constant(i64::from(value).into()),
        )
    }

    pub fn abbreviated(&mut self, shape: Expr) -> Expr {
        if shape.value().is_some() { shape } else { self.test(Test::Abbreviation(shape)) }
    }

    pub fn provided(&mut self, shape: Expr) -> Sum {
        if shape.value() == Some(true) {
            Sum::constant(Int::zero())
        } else {
            self.number(Term::Provided(shape))
        }
    }

    pub fn guarded(&mut self, guard: Expr, number: Sum) -> Sum {
        match (guard.value(), number.as_constant()) {
            (Some(true), _) => number,
            (Some(false), _) => Sum::constant(Int::zero()),
            (None, Some(value)) => self.indicator(guard).times(value.clone()),
            (None, None) => self.number(Term::Guarded(guard, number)),
        }
    }

    pub fn apply(&mut self, function: Function, left: Sum, right: Sum) -> Sum {
        match (left.as_constant(), right.as_constant()) {
            (Some(x), Some(y)) => match function.apply(x.clone(), y.clone()) {
                Some(value) if value.is_finite() => return Sum::constant(value),
                Some(_) => {}
                None => return self.provided(Expr::FALSE),
            },
            (Some(factor), _) if function == Function::Times => return right.times(factor.clone()),
            (_, Some(factor)) if function == Function::Times => return left.times(factor.clone()),
            _ => {}
        }
        self.number(Term::Apply(function, left, right))
    }

    /// A number times 2 to a power of any sign, rounded down.
    pub fn shifted(&mut self, number: Sum, count: Sum) -> Sum {
        let [up, down] = [count.clone(), count.times(-Int::one())].map(|count| {
            let count = self.apply(Function::Max, count, Sum::constant(Int::zero()));
            self.apply(Function::Power, Sum::constant(2.into()), count)
        });
        let raised = self.apply(Function::Times, number, up);
        if down == Sum::constant(Int::one()) { raised } else { self.apply(Function::Div, raised, down) }
    }

    /// The shape for how a number compares with 0. One that only counts shapes needs no test, and so no integers.
    pub fn compare(&mut self, number: Sum, comparison: Comparison) -> Expr {
        let term = |var: Var| &self.terms[var.index()];
        let terms = || number.terms.iter().map(|own| term(own.1));
        if terms().any(|term| matches!(term, Term::Provided(shape) if shape.value() == Some(false))) {
            return Expr::FALSE;
        } else if terms().all(|term| matches!(term, Term::Infinity)) {
            return comparison.shape(number, |_| Expr::TRUE, |_| Expr::FALSE);
        } else if terms().all(|term| matches!(term, Term::Indicator(_))) {
            let mut is_counted = true;
            let counted = |row| {
                self.counted(row).unwrap_or_else(|| {
                    is_counted = false;
                    Expr::FALSE
                })
            };
            let shape = comparison.shape(number.clone(), |_| Expr::FALSE, counted);
            if is_counted {
                return shape;
            }
        }
        self.test(Test::Compare(comparison, number))
    }

    /// A row of indicators as a count of their shapes, if all factors are 1 or -1.
    fn counted(&self, Row { sum, relation }: Row) -> Option<Expr> {
        let negative = sum.terms.iter().filter(|term| term.0 < Int::zero()).count();
        let is_mirrored = negative == sum.terms.len();
        let shape = |(factor, var): &(Int, Var)| match (&self.terms[var.index()], factor.small()) {
            (Term::Indicator(shape), Some(sign @ (1 | -1))) => {
                Some(shape.clone().negated_if(sign < 0 && !is_mirrored))
            }
            _ => None,
        };
        let shapes: Vec<Expr> = sum.terms.iter().map(shape).collect::<Option<_>>()?;
        let wanted =
            (Int::from(negative as i64) - sum.constant).clamp((-1).into(), (shapes.len() as i64 + 1).into());
        let Ok(wanted) = usize::try_from(wanted.machine()) else { return Some(Expr::FALSE) };
        let counts = Counts::new([if relation == Relation::Equal { wanted } else { 0 }..=wanted]);
        Some(Expr::card(
            if is_mirrored { counts.remaining(0, negative).mirrored(negative) } else { counts },
            shapes,
        ))
    }
}
