//! Random models that are built around known values, for tests. Domains have holes and negative values, and
//! variables repeat within a constraint.

mod patterns;

use super::kinds::cumulative::{Activity, Cumulative};
use super::kinds::no_overlap::{Job, NoOverlap};
use super::kinds::parity::Parity;
use super::kinds::{circuit::Circuit, distinct::Distinct, lookup::Lookup, tuples::Tuples};
use super::{Clause, Condition, Constraint, Function, Gate, Linear, Literal, Member, Model, Operation};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};

pub struct Planted {
    pub model: Model,
    pub values: Vec<i64>,
    pub random: fastrand::Rng,
    /// How far a domain may reach from its variable's value.
    pub reach: i64,
    pub has_holes: bool,
}

/// Makes a constraint that the planted values satisfy.
pub type Draw = fn(&mut Planted) -> Constraint;

pub const KINDS: &[Draw] = &[
    Planted::linear,
    Planted::member,
    Planted::clause,
    Planted::gate,
    Planted::parity,
    Planted::operation,
    Planted::distinct,
    Planted::lookup,
    Planted::tuples,
    Planted::circuit,
    Planted::no_overlap,
    Planted::cumulative,
];

impl Planted {
    pub fn new(seed: u64, reach: i64, has_holes: bool) -> Planted {
        let random = fastrand::Rng::with_seed(seed);
        Planted { model: Model::default(), values: Vec::new(), random, reach, has_holes }
    }

    fn value(&self, var: Var) -> i64 {
        self.values[var.index()]
    }

    fn declare(&mut self, value: i64, domain: Domain) -> Var {
        self.values.push(value);
        self.model.var(domain)
    }

    fn domain_around(&mut self, value: i64, least: i64) -> Domain {
        let [below, above] = [0, 1].map(|_| self.random.i64(0..=self.reach));
        let whole = Domain::range((value - below).max(least).into(), (value + above).into());
        let count = if self.has_holes { self.random.usize(..4) } else { 0 };
        let holes = (0..count).map(|_| value + self.random.i64(-4..=4)).filter(|&hole| hole != value);
        whole.without(&Domain::of_values(holes.map(Int::from).collect::<Vec<_>>()))
    }

    /// An old or a new variable that has this value, and no value below `least`.
    fn var_at(&mut self, value: i64, least: i64) -> Var {
        let fits =
            |var: &Var| self.value(*var) == value && self.model.domains[var.index()].min() >= least.into();
        let old: Vec<Var> = self.model.vars().filter(fits).collect();
        match self.random.choice(old).filter(|_| self.random.u8(..5) > 0) {
            Some(var) => var,
            None => {
                let domain = self.domain_around(value, least);
                self.declare(value, domain)
            }
        }
    }

    fn var_with(&mut self, value: i64) -> Var {
        self.var_at(value, i64::MIN)
    }

    /// Any variable. With a reach of 0 it is a Boolean.
    pub fn var(&mut self) -> Var {
        if self.random.usize(..self.values.len() + 8) >= 8 {
            return Var::unknown(self.random.usize(..self.values.len()));
        } else if self.reach == 0 {
            return self.boolean();
        }
        let value = self.random.i64(-6..=9) * if self.random.u8(..8) == 0 { self.reach } else { 1 };
        let domain = self.domain_around(value, i64::MIN);
        self.declare(value, domain)
    }

    fn boolean(&mut self) -> Var {
        let old = self.model.vars().filter(|var| self.model.domains[var.index()] == Domain::boolean());
        let (old, value) = (old.collect::<Vec<_>>(), self.random.i64(0..=1));
        let at = self.random.usize(..old.len() + 4);
        old.get(at).copied().unwrap_or_else(|| self.declare(value, Domain::boolean()))
    }

    pub fn literal(&mut self, holds: bool) -> Literal {
        let var = self.boolean();
        Literal { var, value: (self.value(var) == 1) == holds }
    }

    fn vars(&mut self, counts: std::ops::RangeInclusive<usize>) -> Vec<Var> {
        (0..self.random.usize(counts)).map(|_| self.var()).collect()
    }

    /// A sum that is 0 at the planted values.
    pub fn sum(&mut self, most_terms: usize) -> Sum {
        let (vars, greatest) = (self.vars(1..=most_terms), [1, 1, 3, 9][self.random.usize(..4)]);
        let terms = vars
            .into_iter()
            .map(|var| (self.random.i64(1..=greatest) * [1, -1][self.random.usize(..2)], var));
        let terms: Vec<(i64, Var)> = terms.collect();
        let constant = -terms.iter().map(|&(factor, var)| factor * self.value(var)).sum::<i64>();
        Sum {
            terms: terms.into_iter().map(|(factor, var)| (factor.into(), var)).collect(),
            constant: constant.into(),
        }
    }

    pub fn inequality(&mut self) -> Constraint {
        let sum = self.sum(6).minus(Sum::constant(self.random.i64(0..=2).into()));
        Linear(Row::new(sum, Relation::AtMost), Condition::Always).into()
    }

    pub fn linear(&mut self) -> Constraint {
        let most_terms = [2, 2, 3, 7][self.random.usize(..4)];
        let sum = self.sum(most_terms).plus(Sum::constant(self.random.i64(-1..=1).into()));
        let row =
            Row::new(sum, [Relation::AtMost, Relation::Equal, Relation::Unequal][self.random.usize(..3)]);
        let holds = row.holds(|var| self.value(var).into());
        match self.random.u8(..4) {
            0 => Linear(row, Condition::Iff(self.literal(holds))),
            1 => Linear(row, Condition::If(self.literal(holds))),
            _ => Linear(if holds { row } else { row.negated() }, Condition::Always),
        }
        .into()
    }

    pub fn member(&mut self) -> Constraint {
        let var = self.var();
        let near = self.value(var) + self.random.i64(-2..=2);
        let set =
            if self.random.bool() { self.domain_around(near, i64::MIN) } else { Domain::single(near.into()) };
        let truth = self.literal(set.contains(&self.value(var).into()));
        Member(var, set, truth).into()
    }

    pub fn clause(&mut self) -> Constraint {
        let truths: Vec<bool> =
            (0..self.random.usize(2..5)).map(|at| at == 0 || self.random.u8(..4) == 0).collect();
        Clause(truths.into_iter().map(|holds| self.literal(holds)).collect()).into()
    }

    pub fn gate(&mut self) -> Constraint {
        let truths: Vec<bool> = (0..self.random.usize(1..5)).map(|_| self.random.u8(..4) == 0).collect();
        let operands = truths.iter().map(|&holds| self.literal(holds)).collect();
        Gate { result: self.literal(truths.contains(&true)), operands }.into()
    }

    /// Adds items that each choose one part, as Booleans or as an integer, and limits on the weights of the parts.
    pub fn partition(&mut self) -> Constraint {
        let mut loads = vec![Sum::constant(Int::zero()); self.random.usize(2..5)];
        let (has_integers, count) = (self.random.bool(), loads.len() as i64);
        for _ in 0..self.random.usize(3..8) {
            let (part, weight) = (self.random.i64(0..count), self.random.i64(1..4));
            let bits: Vec<Literal> = (0..count)
                .map(|own| Literal::of(self.declare((own == part).into(), Domain::boolean())))
                .collect();
            if has_integers {
                let var = self.declare(part, Domain::range(Int::zero(), (count - 1).into()));
                for (own, &bit) in (0..).zip(&bits) {
                    self.model.add(Linear(
                        Row::equal(Sum::var(var), Sum::constant(Int::Small(own))),
                        Condition::Iff(bit),
                    ));
                }
            } else {
                self.model.require(Row::equal(Literal::count(&bits), Sum::constant(Int::one())));
            }
            loads.iter_mut().zip(bits).for_each(|(load, bit)| load.terms.push((weight.into(), bit.var)));
        }
        let weigh = |load: &Sum| load.value(|var| self.value(var).into());
        let heaviest = loads.iter().map(weigh).max().unwrap_or(Int::zero());
        let limit = Sum::var(self.var_with(heaviest.machine()));
        let mut rows =
            loads.into_iter().map(|load| Linear(Row::at_most(load, limit.clone()), Condition::Always).into());
        let first = rows.next().expect("there are parts");
        self.model.constraints.extend(rows);
        first
    }

    pub fn parity(&mut self) -> Constraint {
        let mut truths: Vec<bool> = (0..self.random.usize(..7)).map(|_| self.random.bool()).collect();
        truths.push(truths.iter().fold(true, |is_even, holds| is_even != *holds));
        Parity(truths.into_iter().map(|holds| self.literal(holds)).collect()).into()
    }

    pub fn operation(&mut self) -> Constraint {
        loop {
            let (function, x) = (Function::ALL[self.random.usize(..Function::ALL.len())].1, self.var());
            let y = if function.arity() == 1 || self.random.u8(..8) == 0 { x } else { self.var() };
            let value = function
                .apply(self.value(x).clamp(-1 << 30, 1 << 30), self.value(y).clamp(-1 << 30, 1 << 30));
            let is_small =
                |value: &i64| [*value, self.value(x), self.value(y)].iter().all(|own| own.abs() < 1 << 24);
            if let Some(value) = value.filter(is_small) {
                return Operation(function, [x, y, self.var_with(value)]).into();
            }
        }
    }

    pub fn distinct(&mut self) -> Constraint {
        let mut vars = self.vars(3..=14);
        vars.sort_by_key(|&var| self.value(var));
        vars.dedup_by_key(|var| self.value(*var));
        self.random.shuffle(&mut vars);
        Distinct { vars, is_strong: self.random.bool() }.into()
    }

    pub fn lookup(&mut self) -> Constraint {
        let mut items = self.vars(1..=7);
        if self.random.bool() {
            items = items
                .iter()
                .map(|&var| self.declare(self.value(var), Domain::single(self.value(var).into())))
                .collect();
        }
        let at = self.random.usize(..items.len());
        Lookup { index: self.var_with(at as i64 + 1), result: self.var_with(self.value(items[at])), items }
            .into()
    }

    pub fn tuples(&mut self) -> Constraint {
        let vars = self.vars(1..=4);
        let near = |spread: i64| {
            vars.iter()
                .map(|&var| Int::from(self.values[var.index()] + self.random.i64(-spread..=spread)))
                .collect()
        };
        let mut tuples: Vec<Vec<Int>> = [0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 1 << 32].map(near).into();
        self.random.shuffle(&mut tuples);
        Tuples { vars, tuples: tuples.into() }.into()
    }

    pub fn circuit(&mut self) -> Constraint {
        let mut order: Vec<usize> = (0..self.random.usize(2..=9)).collect();
        self.random.shuffle(&mut order);
        let mut next = vec![0; order.len()];
        (0..order.len()).for_each(|at| next[order[at]] = order[(at + 1) % order.len()] as i64 + 1);
        Circuit(next.into_iter().map(|value| self.var_with(value)).collect()).into()
    }

    pub fn no_overlap(&mut self) -> Constraint {
        let mut starts = self.vars(2..=8);
        starts.sort_by_key(|&start| self.value(start));
        let mut jobs = Vec::new();
        for (at, &start) in starts.iter().enumerate() {
            let room = starts.get(at + 1).map_or(4, |&next| self.value(next) - self.value(start));
            jobs.push(Job { start, duration: self.random.i64(room / 2..=room).into() });
        }
        self.random.shuffle(&mut jobs);
        NoOverlap(jobs).into()
    }

    pub fn cumulative(&mut self) -> Constraint {
        let mut tasks = Vec::new();
        for start in self.vars(2..=8) {
            let [duration, usage] =
                [(self.random.i64(1..=5), 1), (self.random.i64(0..=3), 0)].map(|(value, least)| {
                    if self.random.bool() {
                        self.var_at(value, least)
                    } else {
                        self.declare(value, Domain::single(value.into()))
                    }
                });
            tasks.push(Activity { start, duration, usage });
        }
        let with_limit =
            |limit: i64| Constraint::from(Cumulative { tasks: tasks.clone(), limit: Int::from(limit) });
        (0..)
            .map(with_limit)
            .find(|own| own.holds(&|var| self.value(var).into()))
            .expect("some limit is enough")
    }

    /// Moves some planted values within their domains, so that later constraints may clash with earlier ones.
    pub fn disturb(&mut self) {
        for var in self.model.vars() {
            let other = self.value(var) + self.random.i64(-2..=2);
            if self.random.bool() && self.model.domains[var.index()].contains(&other.into()) {
                self.values[var.index()] = other;
            }
        }
    }

    pub fn add(&mut self, kinds: &[Draw], count: usize) {
        for _ in 0..count {
            let constraint = kinds[self.random.usize(..kinds.len())](self);
            assert!(constraint.holds(&|var| self.value(var).into()), "{constraint:?} is not planted");
            self.model.constraints.push(constraint);
        }
    }
}
