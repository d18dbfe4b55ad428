//! From a formula to the claims that the store takes: one on sets, and a statement for each item with numbers.

mod draft;
mod statement;

use super::{Claim, Constraints};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::formula::Item;
use crate::formula::arithmetic::{Arithmetic, Term, Test};
use crate::limits::{Limited, clock::Pulse, deep};
use crate::model::Function;
use crate::sets::assertion::{Assertion, Tables};
use draft::{Check, Draft};
use std::rc::Rc;

const MANY_TERMS: usize = 512;

impl Constraints {
    /// The claim on sets comes first. It posts nothing, but makes the variables that only statements have.
    pub fn elaborate(&mut self, tables: Rc<Tables>, items: &[Item]) -> Limited<Vec<Claim>> {
        let (mut shapes, mut claims, mut pulse) = (Vec::new(), Vec::new(), Pulse::new("a constraint"));
        let is_long = items.len() > 1;
        for item in items {
            let has_numbers = item.has_numbers();
            let Item { shape, arithmetic, source, is_on_integers } = item;
            let Some(source) = source.clone().filter(|_| has_numbers) else {
                shapes.push(shape.clone());
                continue;
            };
            let mut numbers = Elaboration::new(arithmetic, &tables);
            for part in shape.conjuncts() {
                let parts =
                    if part.has_constants() { numbers.required(&part).conjuncts() } else { vec![part] };
                for part in parts {
                    if part.has_constants() || *is_on_integers {
                        numbers.draft.require(&part, &tables)
                    } else {
                        shapes.push(part)
                    }
                }
            }
            claims.push(Claim::Numbers(numbers.draft.finish(&tables, source, self)?.into()));
            if is_long {
                pulse.check()?;
            }
        }
        if !shapes.is_empty() {
            claims.insert(0, Claim::Set(Assertion { shape: Expr::and(shapes), tables }));
        }
        Ok(claims)
    }
}

/// Gives each term of an item a value in all solutions, and keeps apart the condition under which that is its own.
struct Elaboration<'a> {
    arithmetic: &'a Arithmetic,
    tables: &'a Rc<Tables>,
    draft: Draft,
    terms: Vec<Option<Partial>>,
    tests: Vec<Option<Expr>>,
}

/// A sum of the draft's variables, and the shape that says whether it is defined.
#[derive(Clone)]
struct Partial {
    sum: Sum,
    is_defined: Expr,
}

impl Partial {
    fn total(sum: Sum) -> Partial {
        Partial { sum, is_defined: Expr::TRUE }
    }
}

impl<'a> Elaboration<'a> {
    fn new(arithmetic: &'a Arithmetic, tables: &'a Rc<Tables>) -> Elaboration<'a> {
        let (terms, tests) = (vec![None; arithmetic.terms.len()], vec![None; arithmetic.tests.len()]);
        let mut all = Elaboration { arithmetic, tables, draft: Draft::default(), terms, tests };
        all.draft.is_large = arithmetic.terms.len() > MANY_TERMS;
        // A variable is an integer even if all that is said of it cancels out.
        for (at, _) in arithmetic.terms.iter().enumerate().filter(|term| matches!(term.1, Term::Integer(_))) {
            all.variable(Var::unknown(at));
        }
        for (term, domain) in &arithmetic.domains {
            let var = all.variable(*term);
            all.draft.narrow(var, domain);
        }
        for global in &arithmetic.globals {
            let global = global.renamed(|term| all.variable(term));
            all.draft.model.add(global);
        }
        all
    }

    fn variable(&mut self, term: Var) -> Var {
        self.term(term, true).sum.as_var().expect("an integer or a constant has a variable")
    }

    /// A shape that must hold. If it is one comparison, that needs no stand-in for a value that is undefined.
    fn required(&mut self, shape: &Expr) -> Expr {
        match shape.as_literal() {
            Some((test, true)) if self.tests[test.index()].is_none() => self.test(test, true),
            _ => self.shape(shape),
        }
    }

    fn shape(&mut self, shape: &Expr) -> Expr {
        shape
            .substitute(|var| if var.is_constant() { deep(|| self.test(var, false)) } else { Expr::Var(var) })
    }

    fn test(&mut self, test: Var, must_hold: bool) -> Expr {
        if let Some(known) = &self.tests[test.index()] {
            return known.clone();
        }
        let shape = match &self.arithmetic.tests[test.index()] {
            Test::Truth(term) => {
                let var = self.variable(*term);
                self.draft.check(Check::Truth(var))
            }
            Test::Within(term, domain) => {
                let var = self.variable(*term);
                self.draft.check(Check::Within(var, domain.clone()))
            }
            Test::Compare(comparison, number) => {
                let Partial { sum, is_defined } = self.number(number, must_hold);
                let holds = self.draft.compare(sum, *comparison);
                if is_defined.value() == Some(true) { holds } else { Expr::and([is_defined, holds]) }
            }
            Test::Abbreviation(shape) => {
                let shape = self.shape(shape);
                self.draft.abbreviated(shape)
            }
        };
        self.tests[test.index()].insert(shape).clone()
    }

    fn number(&mut self, number: &Sum, must_hold: bool) -> Partial {
        let (mut sum, mut needs) = (Sum::constant(number.constant.clone()), Vec::new());
        for (factor, term) in &number.terms {
            let own = deep(|| self.term(*term, must_hold));
            sum.constant = sum.constant + own.sum.constant * factor.clone();
            sum.terms.extend(own.sum.terms.into_iter().map(|(inner, var)| (inner * factor.clone(), var)));
            needs.extend(Some(own.is_defined).filter(|shape| shape.value() != Some(true)));
        }
        Partial { sum, is_defined: Expr::and(needs) }
    }

    /// A number that is defined only where its sizes are finite.
    fn finite(&mut self, number: &Sum, must_hold: bool) -> Partial {
        let Partial { sum, is_defined } = self.number(number, must_hold);
        Partial { is_defined: Expr::and([is_defined, self.draft.is_finite(&sum)]), sum }
    }

    fn term(&mut self, term: Var, must_hold: bool) -> Partial {
        if let Some(known) = &self.terms[term.index()] {
            return known.clone();
        }
        let partial = match &self.arithmetic.terms[term.index()] {
            Term::Integer(var) => Partial::total(Sum::var(self.draft.local(*var))),
            Term::Constant(value) => {
                Partial::total(Sum::var(self.draft.model.var(Domain::single(value.clone()))))
            }
            Term::Size(set) => Partial::total(self.draft.size(set, self.tables)),
            Term::Infinity => Partial::total(self.draft.infinity()),
            Term::Indicator(shape) => {
                let shape = self.shape(shape);
                Partial::total(self.draft.indicator(shape))
            }
            Term::Apply(function, left, right) => self.apply(*function, left, right, must_hold),
            Term::Guarded(guard, number) => {
                let (guard, Partial { sum, is_defined }) = (self.shape(guard), self.finite(number, false));
                let factor = self.draft.indicator(guard.clone());
                Partial {
                    sum: self.draft.apply(Function::Times, factor, sum),
                    is_defined: Expr::or([!guard, is_defined]),
                }
            }
            Term::Provided(shape) => {
                Partial { sum: Sum::constant(Int::zero()), is_defined: self.shape(shape) }
            }
        };
        self.terms[term.index()].insert(partial).clone()
    }

    fn apply(&mut self, function: Function, left: &Sum, right: &Sum, must_hold: bool) -> Partial {
        let first = self.finite(left, must_hold);
        let second = if left == right { first.clone() } else { self.finite(right, must_hold) };
        let (mut left, mut right, number) = (first.sum, second.sum, |value: i64| Sum::constant(value.into()));
        let mut row = |row| self.draft.check(Check::Row(row));
        let has_value = match function.least_operand() {
            _ if must_hold => Expr::TRUE,
            Some(least) => row(Row::at_most(number(least), right.clone())),
            None if function.divides() => !row(Row::equal(right.clone(), number(0))),
            None if function == Function::Power => Expr::or(
                [
                    Row::equal(left.clone(), number(1)),
                    Row::equal(left.clone(), number(-1)),
                    Row::at_most(number(0), right.clone()),
                ]
                .map(row),
            ),
            None => Expr::TRUE,
        };
        // Every operation has a value where its last operand is 1.
        if has_value.value() != Some(true) {
            let chosen = self.draft.indicator(has_value.clone());
            right = self.draft.apply(Function::Times, chosen, right.minus(number(1))).plus(number(1));
            left = if function.arity() == 1 { right.clone() } else { left };
        }
        let is_defined = Expr::and([first.is_defined, second.is_defined, has_value]);
        Partial { sum: self.draft.apply(function, left, right), is_defined }
    }
}
