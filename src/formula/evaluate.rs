//! What a formula means, on values for all its variables. It is written to be obvious, and shares nothing with the
//! ways in which formulas are solved, which the tests hold to it.

use super::arithmetic::{Arithmetic, Comparison, Term, Test};
use super::{Formula, Item};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::sets::assertion::{Atom, INFINITE, Predicate, Tables};
use crate::values::{Element, Elements};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// An element variable is a set of one element, and perhaps an integer too.
#[derive(Default, Clone)]
pub struct Valuation {
    pub sets: FxHashMap<Var, Elements>,
    pub integers: FxHashMap<Var, Int>,
}

impl Formula {
    pub fn holds(&self, valuation: &Valuation) -> bool {
        self.items.iter().all(|Item { shape, arithmetic, .. }| {
            let all = Evaluation { tables: &self.tables, arithmetic, valuation };
            let value = |var| all.term(var).expect("an integer has a value");
            arithmetic.domains.iter().all(|(var, domain)| domain.contains(&value(*var)))
                && arithmetic.globals.iter().all(|global| global.holds(&value))
                && all.shape(shape)
        })
    }
}

struct Evaluation<'a> {
    tables: &'a Tables,
    arithmetic: &'a Arithmetic,
    valuation: &'a Valuation,
}

impl Evaluation<'_> {
    fn shape(&self, shape: &Expr) -> bool {
        shape.evaluate(
            |var| if var.is_constant() { self.test(var) } else { self.atom(self.tables.atom_at(var)) },
        )
    }

    /// Nothing changes between two neighbouring ends of the ranges of its operands.
    fn set(&self, set: &Expr) -> Elements {
        let value =
            |var: Var| if var.is_constant() { self.tables.elements(var) } else { &self.valuation.sets[&var] };
        let ends = set
            .vars()
            .into_iter()
            .flat_map(|var| value(var).ranges())
            .flat_map(|range| [range.start, range.end]);
        let mut ends: Vec<i64> = ends.chain([i64::MIN, i64::MAX]).collect();
        ends.sort_unstable();
        let stretches = ends.windows(2).map(|pair| pair[0]..pair[1]);
        Elements::of_ranges(
            stretches.filter(|range| set.evaluate(|var| value(var).contains(Element(range.start)))),
        )
    }

    fn atom(&self, atom: &Atom) -> bool {
        let sets: Vec<Elements> = atom.operands.iter().map(|operand| self.set(operand)).collect();
        let common = |left: &Elements, right: &Elements| left.combine(right, |own, other| own && other);
        let are_disjoint = |sets: &[Elements]| {
            sets.iter()
                .enumerate()
                .all(|(at, own)| sets[..at].iter().all(|other| common(own, other).is_empty()))
        };
        match atom.predicate {
            Predicate::Equal => sets[0] == sets[1],
            Predicate::Subset | Predicate::Member => common(&sets[0], &sets[1]) == sets[0],
            Predicate::Disjoint => are_disjoint(&sets),
            Predicate::Partition => {
                let (parts, whole) = sets.split_at(sets.len() - 1);
                are_disjoint(parts) && Elements::union(parts) == whole[0]
            }
            Predicate::Size(min, max) => (min..=max).contains(&sets[0].size().unwrap_or(INFINITE)),
        }
    }

    fn test(&self, test: Var) -> bool {
        match &self.arithmetic.tests[test.index()] {
            Test::Truth(term) => self.term(*term) == Some(Int::one()),
            Test::Within(term, domain) => self.term(*term).is_some_and(|value| domain.contains(&value)),
            Test::Abbreviation(shape) => self.shape(shape),
            Test::Compare(comparison, number) => {
                self.order(number).is_some_and(|order| comparison.holds(order))
            }
        }
    }

    /// How the terms with positive factors compare with the others. Two infinite sides are equal.
    fn order(&self, number: &Sum) -> Option<Ordering> {
        let (mut left, mut right) = (number.constant.clone(), Int::zero());
        for (factor, term) in &number.terms {
            let side = if *factor > Int::zero() { &mut left } else { &mut right };
            *side = side.clone() + factor.clone().magnitude() * self.term(*term)?;
        }
        Some(left.cmp(&right))
    }

    fn finite(&self, number: &Sum) -> Option<Int> {
        let add = |sum: Int, (factor, term): &(Int, Var)| {
            Some(sum + factor.clone() * self.term(*term).filter(Int::is_finite)?)
        };
        number.terms.iter().try_fold(number.constant.clone(), add)
    }

    fn term(&self, term: Var) -> Option<Int> {
        match &self.arithmetic.terms[term.index()] {
            Term::Integer(var) => Some(self.valuation.integers[var].clone()),
            Term::Constant(value) => Some(value.clone()),
            Term::Size(set) => Some(self.set(set).size().map_or(Int::Sup, |size| (size as i64).into())),
            Term::Infinity => Some(Int::Sup),
            Term::Indicator(shape) => Some(i64::from(self.shape(shape)).into()),
            Term::Apply(function, left, right) => function.apply(self.finite(left)?, self.finite(right)?),
            Term::Guarded(guard, number) if self.shape(guard) => self.finite(number),
            Term::Guarded(..) => Some(Int::zero()),
            Term::Provided(shape) => self.shape(shape).then(Int::zero),
        }
    }
}

/// Whether a test on numbers holds, where the one set is all but 1.
fn is_true(test: impl FnOnce(&mut Arithmetic, Sum) -> Test) -> bool {
    let (mut arithmetic, set) = (Arithmetic::default(), Var::unknown(0));
    let size = arithmetic.number(Term::Size(Expr::Var(set)));
    let test = test(&mut arithmetic, size);
    let item = Item { shape: arithmetic.test(test), arithmetic, source: None, is_on_integers: false };
    let sets = [(set, !&Elements::of([Element(1)]))].into_iter().collect();
    Formula { tables: Tables::default(), items: vec![item] }
        .holds(&Valuation { sets, ..Valuation::default() })
}

#[test]
fn infinite_sides_are_equal_and_beyond_all_integers() {
    assert!(is_true(|_, size| Test::Compare(
        Comparison::Greater,
        size.minus(Sum::constant(i64::MAX.into()))
    )));
    assert!(is_true(|_, size| Test::Compare(Comparison::Equal, size.clone().times(2.into()).minus(size))));
    assert!(!is_true(|own, size| Test::Compare(Comparison::Less, size.minus(own.number(Term::Infinity)))));
}

#[test]
fn a_comparison_without_a_value_is_false_unless_it_is_guarded() {
    use crate::model::Function;
    let halved =
        |own: &mut Arithmetic, size| own.number(Term::Apply(Function::Div, size, Sum::constant(2.into())));
    for comparison in [Comparison::Equal, Comparison::Unequal] {
        assert!(!is_true(|own, size| Test::Compare(comparison, halved(own, size).times(Int::zero()))));
    }
    assert!(is_true(|own, size| {
        let number = halved(own, size);
        Test::Compare(Comparison::Equal, own.number(Term::Guarded(Expr::FALSE, number)))
    }));
}
