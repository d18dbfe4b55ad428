//! A model as it grows, with one variable for each constant and with gates that fold those.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::model::kinds::parity::Parity;
use crate::model::{Condition, Function, Linear, Literal, Member, Model, Operation};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Builder {
    pub model: Model,
    constants: FxHashMap<i64, Var>,
    equalities: FxHashMap<(Var, i64), Literal>,
}

impl Builder {
    pub fn constant(&mut self, value: i64) -> Var {
        *self.constants.entry(value).or_insert_with(|| self.model.var(Domain::single(value.into())))
    }

    pub fn truth(&mut self, value: bool) -> Literal {
        Literal::of(self.constant(value.into()))
    }

    pub fn domain(&self, var: Var) -> &Domain {
        &self.model.domains[var.index()]
    }

    fn known(&self, literal: Literal) -> Option<bool> {
        literal.truth(&self.model.domains)
    }

    pub fn sum(&self, var: Var) -> Sum {
        self.domain(var).value().map_or_else(|| Sum::var(var), Sum::constant)
    }

    /// How many of them are true.
    pub fn count(&self, vars: impl IntoIterator<Item = Var>) -> Sum {
        vars.into_iter().fold(Sum::constant(Int::zero()), |total, var| total.plus(self.sum(var)))
    }

    pub fn fail(&mut self) {
        self.model.clause([]);
    }

    /// No domain of a model is empty, so one that would be stays as it is.
    pub fn restrict(&mut self, var: Var, domain: &Domain) {
        let common = self.domain(var).intersection(domain);
        if common.is_empty() { self.fail() } else { self.model.domains[var.index()] = common }
    }

    pub fn row(&mut self, row: Row, truth: Literal) {
        match (row.value(), self.known(truth)) {
            (Some(value), _) => self.clause(&[truth.negated_if(!value)]),
            (_, Some(holds)) => self.model.require(if holds { row } else { row.negated() }),
            _ => self.model.add(Linear(row, Condition::Iff(truth))),
        }
    }

    pub fn require(&mut self, row: Row) {
        let always = self.truth(true);
        self.row(row, always);
    }

    pub fn member(&mut self, var: Var, domain: Domain, truth: Literal) {
        match self.known(truth) {
            Some(true) => self.restrict(var, &domain),
            _ if domain.is_empty() => self.clause(&[!truth]),
            _ => self.model.add(Member(var, domain, truth)),
        }
    }

    pub fn equals(&mut self, var: Var, value: i64) -> Literal {
        let domain = self.domain(var);
        if domain.value().is_some() || !domain.contains(&value.into()) {
            return self.truth(domain.contains(&value.into()));
        }
        let row = || Row::equal(Sum::var(var), Sum::constant(value.into()));
        *self.equalities.entry((var, value)).or_insert_with(|| self.model.reified(row()))
    }

    fn open(&self, literals: &[Literal]) -> Option<Vec<Literal>> {
        Literal::open_in_disjunction(literals.to_vec(), &self.model.domains)
    }

    pub fn clause(&mut self, literals: &[Literal]) {
        match self.open(literals) {
            Some(open) if let [only] = open[..] => {
                self.restrict(only.var, &Domain::single(i64::from(only.value).into()))
            }
            Some(open) => self.model.clause(open),
            None => {}
        }
    }

    /// Says that `truth` holds exactly if one of the literals does.
    pub fn disjunction(&mut self, literals: &[Literal], truth: Literal) {
        match (self.open(literals), self.known(truth)) {
            (None, _) => self.clause(&[truth]),
            (Some(open), Some(true)) => self.clause(&open),
            (Some(open), Some(false)) => open.into_iter().for_each(|own| self.clause(&[!own])),
            (Some(open), _) if open.is_empty() => self.clause(&[!truth]),
            (Some(open), _) => self.model.define_disjunction(truth, &open),
        }
    }

    pub fn any(&mut self, literals: &[Literal]) -> Literal {
        match self.open(literals) {
            None => self.truth(true),
            Some(open) if open.len() < 2 => open.first().copied().unwrap_or_else(|| self.truth(false)),
            Some(open) => {
                let truth = self.model.boolean();
                self.model.define_disjunction(truth, &open);
                truth
            }
        }
    }

    pub fn both(&mut self, first: Literal, second: Literal) -> Literal {
        !self.any(&[!first, !second])
    }

    /// Says that an odd number of them hold.
    pub fn odd(&mut self, literals: &[Literal]) {
        let Some(open) = Literal::open_in_parity(literals.to_vec(), &self.model.domains) else { return };
        match open[..] {
            [] | [_] => self.clause(&open),
            [first, second] => self.require(Row::equal(first.to_sum(), (!second).to_sum())),
            _ => self.model.add(Parity(open)),
        }
    }

    pub fn differ(&mut self, first: Literal, second: Literal) -> Literal {
        match (self.known(first), self.known(second)) {
            (Some(value), _) => second.negated_if(value),
            (_, Some(value)) => first.negated_if(value),
            _ => {
                let truth = self.model.boolean();
                self.odd(&[first, second, !truth]);
                truth
            }
        }
    }

    pub fn operation(&mut self, function: Function, [left, right, result]: [Var; 3]) {
        let (factor, other) = if self.domain(left).value().is_some() { (left, right) } else { (right, left) };
        match self.domain(factor).value().filter(|_| function == Function::Times) {
            Some(factor) => self.require(Row::equal(self.sum(other).times(factor), self.sum(result))),
            None => self.model.add(Operation(function, [left, right, result])),
        }
    }

    pub fn apply(&mut self, function: Function, left: Var, right: Var) -> Var {
        let result = self.model.var(Domain::all());
        self.operation(function, [left, right, result]);
        result
    }
}
