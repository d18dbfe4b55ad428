//! Random formulas, through elaboration, the store and the lowering, against the evaluator on every assignment.

use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::algebra::phrase::Phrase;
use crate::constraints::{Constraints, Forced, Sort};
use crate::formula::arithmetic::{Arithmetic, Comparison, Term};
use crate::formula::evaluate::Valuation;
use crate::formula::{Formula, Item};
use crate::model::Function;
use crate::sets::Value;
use crate::sets::assertion::{Predicate, Tables};
use crate::solvers::portfolio::searches::Solutions;
use crate::solvers::portfolio::task::Plan;
use crate::values::{Element, Elements};
use std::collections::BTreeSet;

const ELEMENTS: usize = 3;
const INTEGERS: std::ops::RangeInclusive<i64> = -1..=2;
const COMPARISONS: [Comparison; 4] =
    [Comparison::Equal, Comparison::Unequal, Comparison::Less, Comparison::AtLeast];

/// Two sets and two integers, each set as its bits.
type Assignment = [i64; 4];

fn elements(bits: i64) -> Elements {
    Elements::of((0..ELEMENTS as i64).filter(|at| bits >> at & 1 == 1).map(Element))
}

fn bits(set: &Elements) -> i64 {
    set.iter().map(|element| 1 << element.0).sum()
}

struct Drawing {
    random: fastrand::Rng,
    vars: [Var; 4],
    tables: Tables,
    arithmetic: Arithmetic,
}

impl Drawing {
    fn set(&mut self, depth: usize) -> Expr {
        match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            at @ (0 | 1) => Expr::Var(self.vars[usize::from(at)]),
            2 => self.tables.constant(elements(self.random.i64(0..8))),
            3 => !self.set(depth - 1),
            4 | 5 => Expr::and([self.set(depth - 1), self.set(depth - 1)]),
            _ => Expr::or([self.set(depth - 1), self.set(depth - 1)]),
        }
    }

    fn number(&mut self, depth: usize) -> Sum {
        match self.random.u8(..if depth == 0 { 4 } else { 9 }) {
            at @ (0 | 1) => Sum::var(self.arithmetic.integer(self.vars[2 + usize::from(at)])),
            2 => Sum::constant(self.random.i64(-1..4).into()),
            3 => {
                let set = Expr::and([Expr::Var(self.vars[self.random.usize(..2)]), self.set(1)]);
                let set = set.negated_if(self.random.u8(..8) == 0);
                if set.unknowns().is_empty() {
                    Sum::constant(Int::one())
                } else {
                    self.arithmetic.number(Term::Size(set))
                }
            }
            4 => self.number(depth - 1).plus(self.number(depth - 1).times(self.random.i64(1..3).into())),
            5 => {
                let (guard, number) = (self.shape(depth - 1), self.number(depth - 1));
                self.arithmetic.guarded(guard, number)
            }
            6 => {
                let shape = self.shape(depth - 1);
                self.arithmetic.indicator(shape)
            }
            _ => {
                let function =
                    [Function::Times, Function::Div, Function::Max, Function::Min][self.random.usize(..4)];
                let (left, right) = (self.number(depth - 1), self.number(depth - 1));
                self.arithmetic.apply(function, left, right)
            }
        }
    }

    fn shape(&mut self, depth: usize) -> Expr {
        match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            0 => {
                let operands = vec![self.set(1), self.set(1)];
                self.tables.atom([Predicate::Subset, Predicate::Equal][self.random.usize(..2)], operands)
            }
            1..=3 => {
                let difference = self.number(depth).minus(self.number(depth));
                self.arithmetic.compare(difference, COMPARISONS[self.random.usize(..4)])
            }
            4 => !self.shape(depth - 1),
            5 => Expr::xor([self.shape(depth - 1), self.shape(depth - 1), self.shape(0)]),
            _ => Expr::or([self.shape(depth - 1), self.shape(depth - 1)]),
        }
    }

    /// It bounds all variables, and then says something of them.
    fn formula(mut self) -> Formula {
        let all = self.tables.constant(elements(7));
        let bounds =
            [0, 1].map(|at| self.tables.atom(Predicate::Subset, vec![Expr::Var(self.vars[at]), all.clone()]));
        for at in [2, 3] {
            let integer = self.arithmetic.integer(self.vars[at]);
            self.arithmetic
                .domains
                .push((integer, Domain::range((*INTEGERS.start()).into(), (*INTEGERS.end()).into())));
        }
        let shape = Expr::and(bounds.into_iter().chain([self.shape(2), self.shape(1)]));
        let source = Some(Phrase { words: Vec::new(), position: Default::default(), item: None }.into());
        let item = Item { shape, arithmetic: self.arithmetic, source, is_on_integers: false };
        Formula { tables: self.tables, items: vec![item] }
    }
}

fn evaluated(formula: &Formula, vars: [Var; 4]) -> BTreeSet<Assignment> {
    let integers = || INTEGERS.flat_map(|x| INTEGERS.map(move |y| [x, y]));
    let all = (0..64).flat_map(|sets| integers().map(move |[x, y]| [sets % 8, sets / 8, x, y]));
    all.filter(|own| {
        formula.holds(&Valuation {
            sets: [0, 1].map(|at| (vars[at], elements(own[at]))).into_iter().collect(),
            integers: [2, 3].map(|at| (vars[at], own[at].into())).into_iter().collect(),
        })
    })
    .collect()
}

fn lowered(constraints: &Constraints, vars: [Var; 4]) -> BTreeSet<Assignment> {
    let mut found = BTreeSet::new();
    let Some(mut lowered) = constraints.lower(&constraints.closure(&vars), &vars).unwrap() else {
        return found;
    };
    let plan = Plan { vars: lowered.plan(&vars), ..Plan::any() };
    let mut solutions = Solutions::of(std::mem::take(&mut lowered.model), plan, None);
    while let Some(solution) = solutions.next().unwrap() {
        let value = |var: Var| match (constraints.resolve(var), lowered.locals.get(&var)) {
            (Forced::Set(Value::Set(value)), None) => bits(&value),
            (_, Some(local)) => solution.values[local.index()].machine(),
            _ => bits(&lowered.set_value(var, &solution.values)),
        };
        assert!(found.insert(vars.map(value)), "a solution came twice");
    }
    found
}

#[test]
fn a_model_has_the_solutions_that_the_evaluator_accepts() {
    let mut partial = 0;
    for seed in 0..600 {
        let mut constraints = Constraints::default();
        let vars = [Sort::Set, Sort::Set, Sort::Integer, Sort::Integer]
            .map(|sort| constraints.variable(sort).unwrap());
        let (random, (tables, arithmetic)) = (fastrand::Rng::with_seed(seed), Default::default());
        let formula = Drawing { random, vars, tables, arithmetic }.formula();
        let expected = evaluated(&formula, vars);
        partial += usize::from((1..1024).contains(&expected.len()));
        let claims = constraints.elaborate(formula.tables.into(), &formula.items).unwrap();
        let found = constraints.with(&claims).unwrap().map(|posted| lowered(&posted, vars));
        assert_eq!(found.unwrap_or_default(), expected, "seed {seed}");
    }
    assert!(partial > 200, "only {partial} formulas told assignments apart");
}
