//! The numbers of one goal while it is read. The constants of a formula's shape stand for its tests.

use crate::algebra::counts::Counts;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::algebra::phrase::Phrase;
use crate::constraints::numbers::{Measure, Statement};
use crate::constraints::{Constraints, Sort};
use crate::limits::Limited;
use crate::model::Model;
use crate::model::{Clause, Linear, Member, Operation};
use crate::model::{Condition, Constraint, Function, Literal};
use crate::sets::assertion::{Assertion, INFINITE, Predicate, Size, Tables};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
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
}

#[derive(Clone)]
pub enum Test {
    Truth(Var),
    Row(Row),
    Member(Var, Domain),
}

#[derive(Default)]
pub struct Draft {
    pub model: Model,
    /// The model's variable for each of the store's.
    outer: Vec<(Var, Var)>,
    locals: FxHashMap<Var, Var>,
    tests: Vec<Test>,
    /// The variables that are 1 or 0 as a shape holds.
    indicators: BTreeMap<Var, Expr>,
    abbreviations: Vec<Var>,
    /// The variables that stand for sizes, with the test for being infinite.
    infinite: FxHashMap<Var, Expr>,
    measures: Vec<(Assertion, Var, Option<Var>)>,
    lowered: FxHashMap<Var, Expr>,
    /// What the present comparison needs in order to have a value.
    pub needs: Vec<Expr>,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.model.constraints.is_empty() && self.measures.is_empty()
    }

    pub fn has_outer(&self) -> bool {
        !self.outer.is_empty()
    }

    pub fn local(&mut self, var: Var) -> Var {
        *self.locals.entry(var).or_insert_with(|| {
            let local = self.model.var(Domain::all());
            self.outer.push((local, var));
            local
        })
    }

    pub fn narrow(&mut self, var: Var, domain: &Domain) {
        let common = self.model.domains[var.index()].intersection(domain);
        if common.is_empty() {
            self.model.add(Clause(Vec::new()))
        } else {
            self.model.domains[var.index()] = common
        }
    }

    pub fn test(&mut self, test: Test) -> Expr {
        if let Test::Row(row) = &test
            && let Some(value) = row.value()
        {
            return Expr::Value(value);
        }
        self.tests.push(test);
        Expr::Var(Var::constant(self.tests.len() - 1))
    }

    pub fn indicator(&mut self, shape: Expr) -> Sum {
        if let Some(value) = shape.value() {
            return Sum::constant(i64::from(value).into());
        }
        let var = self.model.var(Domain::boolean());
        self.indicators.insert(var, shape);
        Sum::var(var)
    }

    /// One test for a shape, so that shapes which are built on it stay small.
    pub fn abbreviated(&mut self, shape: Expr) -> Expr {
        match self.indicator(shape.clone()).as_var() {
            Some(var) => {
                self.abbreviations.push(var);
                self.test(Test::Truth(var))
            }
            None => shape,
        }
    }

    /// A size that is infinite.
    pub fn infinity(&mut self) -> Sum {
        let var = self.model.var(Domain::single(Int::zero()));
        self.infinite.insert(var, Expr::TRUE);
        Sum::var(var)
    }

    /// The size of a set, and the Boolean that says that it is infinite, if it may be.
    fn measure(&mut self, set: &Expr, tables: &Tables) -> (Var, Option<Var>) {
        let most =
            tables.within_constants(set).size().map_or(Int::Sup, |most| dashu_int::IBig::from(most).into());
        let is_infinite = (!most.is_finite()).then(|| self.model.var(Domain::boolean()));
        let size = self.model.var(Domain::range(Int::zero(), most));
        self.measures.push((tables.emptiness(set), size, is_infinite));
        (size, is_infinite)
    }

    pub fn size(&mut self, set: &Expr, tables: &Tables) -> Sum {
        let (size, is_infinite) = self.measure(set, tables);
        if let Some(flag) = is_infinite {
            let test = self.test(Test::Truth(flag));
            self.infinite.insert(size, test);
        }
        Sum::var(size)
    }

    /// A variable for a sum, whose sizes must then be finite.
    pub fn variable(&mut self, sum: Sum) -> Var {
        self.needs.extend(sum.terms.iter().filter_map(|term| Some(!self.infinite.get(&term.1)?.clone())));
        match (sum.as_var(), sum.as_constant()) {
            (Some(var), _) => var,
            (_, Some(value)) => self.model.var(Domain::single(value.clone())),
            _ => self.model.define(sum.collected()),
        }
    }

    /// The value of a function. Unless its comparison `must_hold`, it has some value also where it is undefined.
    pub fn apply(&mut self, function: Function, mut left: Sum, mut right: Sum, must_hold: bool) -> Sum {
        match (left.as_constant(), right.as_constant()) {
            (Some(x), Some(y))
                if let Some(value) = function.apply(x.clone(), y.clone()).filter(Int::is_finite) =>
            {
                return Sum::constant(value);
            }
            (Some(factor), _) if function == Function::Times => return right.times(factor.clone()),
            (_, Some(factor)) if function == Function::Times => return left.times(factor.clone()),
            _ => {}
        }
        let (zero, one) = (Sum::constant(Int::zero()), Sum::constant(Int::one()));
        let is_defined = match function {
            _ if must_hold => Expr::TRUE,
            Function::Power => {
                let is_unit = [1, -1]
                    .map(|unit| self.test(Test::Row(Row::equal(left.clone(), Sum::constant(unit.into())))));
                Expr::or(is_unit.into_iter().chain([self.test(Test::Row(Row::at_most(zero, right.clone())))]))
            }
            _ if function.divides() => !self.test(Test::Row(Row::equal(right.clone(), zero))),
            _ if let Some(least) = function.least_operand() => {
                self.test(Test::Row(Row::at_most(Sum::constant(least.into()), right.clone())))
            }
            _ => Expr::TRUE,
        };
        if is_defined.value() != Some(true) {
            let chosen = self.indicator(is_defined.clone());
            right = self.apply(Function::Times, chosen, right.minus(one.clone()), true).plus(one);
            left = if function.arity() == 1 { right.clone() } else { left };
            self.needs.push(is_defined);
        }
        let first = self.variable(left.clone());
        let vars =
            [first, if left == right { first } else { self.variable(right) }, self.model.var(Domain::all())];
        self.model.add(Operation(function, vars));
        Sum::var(vars[2])
    }

    /// A value times 2 to a power of any sign, rounded down.
    pub fn shifted(&mut self, value: Sum, count: Sum) -> Sum {
        let [up, down] = [count.clone(), count.times(-Int::one())].map(|count| {
            let count = self.apply(Function::Max, count, Sum::constant(Int::zero()), true);
            self.apply(Function::Power, Sum::constant(2.into()), count, true)
        });
        let raised = self.apply(Function::Times, value, up, true);
        if down == Sum::constant(Int::one()) { raised } else { self.apply(Function::Div, raised, down, true) }
    }

    /// How a sum compares with 0. Each size is moved to the side where it counts positively.
    pub fn compare(&mut self, sum: Sum, comparison: Comparison) -> Expr {
        let sum = if matches!(comparison, Comparison::Greater | Comparison::AtLeast) {
            sum.times((-1).into())
        } else {
            sum
        };
        let side = |order| {
            Expr::or(
                sum.terms
                    .iter()
                    .filter(|term| term.0.cmp(&Int::zero()) == order)
                    .filter_map(|term| self.infinite.get(&term.1).cloned()),
            )
        };
        let (left, right) = if self.infinite.is_empty() {
            (Expr::FALSE, Expr::FALSE)
        } else {
            (side(std::cmp::Ordering::Greater), side(std::cmp::Ordering::Less))
        };
        match comparison {
            Comparison::Equal | Comparison::Unequal => {
                let finite = self.row(Row::new(sum, Relation::Equal));
                Expr::and([left.clone().equals(right), Expr::or([left, finite])])
                    .negated_if(comparison == Comparison::Unequal)
            }
            Comparison::AtMost | Comparison::AtLeast => {
                Expr::or([right, Expr::and([!left, self.row(Row::new(sum, Relation::AtMost))])])
            }
            Comparison::Less | Comparison::Greater => Expr::and([
                !left,
                Expr::or([right, self.row(Row::new(sum.plus(Sum::constant(Int::one())), Relation::AtMost))]),
            ]),
        }
    }

    /// A row that only counts shapes is a shape itself, and needs no integers.
    fn row(&mut self, row: Row) -> Expr {
        let is_counted = |(factor, var): &(Int, Var)| {
            factor.clone().magnitude() == Int::one() && self.indicators.contains_key(var)
        };
        if row.sum.terms.is_empty() || !row.sum.terms.iter().all(is_counted) {
            return self.test(Test::Row(row));
        }
        let negative = row.sum.terms.iter().filter(|term| term.0 < Int::zero()).count();
        let Some(wanted) = (Int::from(negative as i64) - row.sum.constant.clone())
            .max((-1).into())
            .min((row.sum.terms.len() as i64 + 1).into())
            .small()
            .and_then(|wanted| usize::try_from(wanted).ok())
        else {
            return Expr::FALSE;
        };
        let (counts, is_mirrored) = (
            Counts::new([if row.relation == Relation::Equal { wanted } else { 0 }..=wanted]),
            negative == row.sum.terms.len(),
        );
        let shapes = row.sum.terms.iter().map(|(factor, var)| {
            self.indicators[var].clone().negated_if(*factor < Int::zero() && !is_mirrored)
        });
        Expr::card(
            if is_mirrored { counts.remaining(0, negative).mirrored(negative) } else { counts },
            shapes,
        )
    }

    /// Adds a shape that must hold. The common forms need no Boolean of their own.
    pub fn require(&mut self, shape: &Expr, tables: &Tables) {
        let (core, sign) = shape.signed();
        let is_truth = |part: &Expr| {
            part.as_literal().is_some_and(|(var, _)| {
                var.is_constant() && matches!(self.tests[var.index()], Test::Truth(_))
            })
        };
        let (guard, tested, is_equivalence) =
            match (core.operands_of(&Connective::Xor), core.operands_of(&Connective::Or).filter(|_| sign)) {
                (Some([left, right]), _) if is_truth(left) => {
                    (Some(left.clone().negated_if(sign)), right, true)
                }
                (Some([left, right]), _) => (Some(right.clone().negated_if(sign)), left, true),
                (_, Some([left, right])) if is_truth(right) => (Some(!right.clone()), left, false),
                (_, Some([left, right])) => (Some(!left.clone()), right, false),
                _ => (None, shape, false),
            };
        match (
            tested
                .as_literal()
                .filter(|(var, _)| var.is_constant())
                .map(|(var, sign)| (self.tests[var.index()].clone(), sign)),
            guard,
        ) {
            (Some((Test::Row(row), sign)), guard) => {
                let literal = guard.map(|guard| self.literal(&guard, tables));
                let condition = literal
                    .map_or(Condition::Always, if is_equivalence { Condition::Iff } else { Condition::If });
                self.model.add(Linear(if sign { row } else { row.negated() }, condition));
            }
            (Some((Test::Member(var, domain), sign)), None) => {
                self.narrow(var, &if sign { domain } else { Domain::all().without(&domain) })
            }
            _ => {
                let lowered = self.lower(shape, tables);
                self.model.require_true(&lowered);
            }
        }
    }

    fn literal(&mut self, shape: &Expr, tables: &Tables) -> Literal {
        let lowered = self.lower(shape, tables);
        self.model.literal(&lowered)
    }

    /// A shape as an expression on Booleans of the model.
    fn lower(&mut self, shape: &Expr, tables: &Tables) -> Expr {
        shape.substitute(|symbol| {
            if let Some(known) = self.lowered.get(&symbol) {
                return known.clone();
            }
            let lowered = match symbol.is_constant().then(|| self.tests[symbol.index()].clone()) {
                Some(Test::Truth(var)) => Expr::Var(var),
                Some(Test::Row(row)) => self.model.truth(row),
                Some(Test::Member(var, domain)) => {
                    let truth = self.model.var(Domain::boolean());
                    self.model.add(Member(var, domain, Literal::of(truth)));
                    Expr::Var(truth)
                }
                None => self.lower_atom(symbol, tables),
            };
            self.lowered.insert(symbol, lowered.clone());
            lowered
        })
    }

    fn lower_atom(&mut self, symbol: Var, tables: &Tables) -> Expr {
        let atom = tables.atom_at(symbol);
        if atom.predicate == Predicate::Member {
            let (size, is_infinite) = self.measure(&Expr::and(atom.operands.clone()), tables);
            self.narrow(size, &Domain::boolean());
            is_infinite.into_iter().for_each(|flag| self.narrow(flag, &Domain::single(Int::zero())));
            return Expr::Var(size);
        }
        let Size { set, min, max } = atom.size();
        let ((size, is_infinite), end) =
            (self.measure(&set, tables), |end: usize| Sum::constant(dashu_int::IBig::from(end).into()));
        let is_infinite = is_infinite.map_or(Expr::FALSE, Expr::Var);
        let is_enough = if min == INFINITE || min == 0 {
            Expr::Value(min == 0)
        } else {
            self.model.truth(Row::at_most(end(min), Sum::var(size)))
        };
        if max == INFINITE {
            return Expr::or([is_infinite, is_enough]);
        }
        Expr::and([!is_infinite, is_enough, self.model.truth(Row::at_most(Sum::var(size), end(max)))])
    }

    /// Ties the indicators that are in use to their shapes. Returns those that are the same as another variable.
    fn tie_indicators(&mut self, tables: &Tables) -> Vec<(Var, Var)> {
        for var in std::mem::take(&mut self.abbreviations) {
            let shape = self.indicators.remove(&var).unwrap_or(Expr::TRUE);
            let literal = self.literal(&shape, tables);
            self.model.require(Row::equal(Sum::var(var), literal.to_sum()));
        }
        let (mut same, mut done) = (Vec::new(), 0);
        while done < self.model.constraints.len() && !self.indicators.is_empty() {
            for var in self.model.constraints[done].vars() {
                let Some(shape) = self.indicators.remove(&var) else { continue };
                match self.literal(&shape, tables) {
                    Literal { var: other, value: true } => same.push((var, other)),
                    literal => self.model.require(Row::equal(Sum::var(var), literal.to_sum())),
                }
            }
            done += 1;
        }
        same
    }

    /// The statement, with new variables of the store for those that no program has.
    pub fn finish(
        mut self,
        tables: &Tables,
        source: Phrase,
        constraints: &mut Constraints,
    ) -> Limited<Statement> {
        let same = self.tie_indicators(tables);
        let mut names = vec![None; self.model.domains.len()];
        self.outer.iter().for_each(|&(local, var)| names[local.index()] = Some(var));
        // In `Z #= X*Y` the result is Z itself, so that holes in its domain count.
        if let [
            ..,
            Constraint::Operation(Operation(_, [_, _, result])),
            Constraint::Linear(Linear(row, Condition::Always)),
        ] = &self.model.constraints[..]
            && let [(first, named), (second, last)] = &row.sum.terms[..]
            && let (named, last) = if named == result { (last, named) } else { (named, last) }
            && last == result
            && names[named.index()].is_some()
            && row.relation == Relation::Equal
            && row.sum.constant == Int::zero()
            && *first == -second.clone()
        {
            names[result.index()] = names[named.index()];
            self.model.constraints.pop();
        }
        let is_replaced: rustc_hash::FxHashSet<Var> =
            same.iter().map(|pair| pair.0).chain(self.indicators.keys().copied()).collect();
        for var in self.model.vars().filter(|var| !is_replaced.contains(var)) {
            if names[var.index()].is_none() {
                names[var.index()] = Some(constraints.variable(Sort::Integer)?);
            }
        }
        same.iter().for_each(|(var, other)| names[var.index()] = names[other.index()]);
        let (name, source) =
            (|var: Var| names[var.index()].expect("a variable in use has a name"), Rc::new(source));
        let measure = |(emptiness, size, is_infinite): (Assertion, Var, Option<Var>)| {
            Rc::new(Measure {
                emptiness,
                size: name(size),
                is_infinite: is_infinite.map(name),
                source: source.clone(),
            })
        };
        Ok(Statement {
            domains: names
                .iter()
                .zip(self.model.domains)
                .filter_map(|(name, domain)| Some(((*name)?, domain)))
                .collect(),
            aliases: Vec::new(),
            rules: self.model.constraints.iter().map(|rule| rule.renamed(name)).collect(),
            measures: self.measures.into_iter().map(measure).collect(),
            source,
        })
    }
}
