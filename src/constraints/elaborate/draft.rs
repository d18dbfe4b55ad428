//! The constraints of one item while they are made, on variables of their own. The constants of a shape number its checks.

use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::constraints::numbers::Quantity;
use crate::formula::arithmetic::Comparison;
use crate::model::Model;
use crate::model::{Clause, Linear, Member, Operation};
use crate::model::{Condition, Function, Literal};
use crate::sets::assertion::{Assertion, INFINITE, Predicate, Size, Tables};
use crate::values::Element;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A formula on sets with more atoms has one integer for its truth, and none for its parts.
const FEW_ATOMS: usize = 16;

#[derive(Clone)]
pub enum Check {
    Truth(Var),
    Row(Row),
    Within(Var, Domain),
}

#[derive(Default)]
pub struct Draft {
    pub model: Model,
    /// The model's variable for each of the store's.
    pub(super) outer: Vec<(Var, Var)>,
    checks: Vec<Check>,
    /// The variables that are 1 or 0 as a shape holds.
    pub(super) indicators: BTreeMap<Var, Expr>,
    pub(super) abbreviations: Vec<Var>,
    /// The variables that stand for sizes, with the check for being infinite.
    infinite: FxHashMap<Var, Expr>,
    pub(super) measures: Vec<(Quantity, Assertion, Var, Option<Var>)>,
    /// The item has so many terms that their memory counts for more than what their parts would propagate.
    pub is_large: bool,
    memberships: FxHashMap<(Element, Var), Var>,
    lowered: FxHashMap<Var, Expr>,
}

impl Draft {
    pub fn local(&mut self, var: Var) -> Var {
        let local = self.model.var(Domain::all());
        self.outer.push((local, var));
        local
    }

    pub fn narrow(&mut self, var: Var, domain: &Domain) {
        let common = self.model.domains[var.index()].intersection(domain);
        if common.is_empty() {
            self.model.add(Clause(Vec::new()))
        } else {
            self.model.domains[var.index()] = common
        }
    }

    pub fn check(&mut self, check: Check) -> Expr {
        if let Check::Row(row) = &check
            && let Some(value) = row.value()
        {
            return Expr::Value(value);
        }
        self.checks.push(check);
        Expr::Var(Var::constant(self.checks.len() - 1))
    }

    pub fn indicator(&mut self, shape: Expr) -> Sum {
        if let Some(value) = shape.value() {
            return Sum::constant(i64::from(value).into());
        }
        let var = self.model.var(Domain::boolean());
        self.indicators.insert(var, shape);
        Sum::var(var)
    }

    /// One check for a shape, so that shapes which are built on it stay small.
    pub fn abbreviated(&mut self, shape: Expr) -> Expr {
        match self.indicator(shape.clone()).as_var() {
            Some(var) => {
                self.abbreviations.push(var);
                self.check(Check::Truth(var))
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
    fn measure(&mut self, set: &Expr, tables: &Rc<Tables>) -> (Var, Option<Var>) {
        let most =
            tables.within_constants(set).size().map_or(Int::Sup, |most| dashu_int::IBig::from(most).into());
        let is_infinite = (!most.is_finite()).then(|| self.model.var(Domain::boolean()));
        let size = self.model.var(Domain::range(Int::zero(), most));
        self.measures.push((Quantity::Size, tables.emptiness(set), size, is_infinite));
        (size, is_infinite)
    }

    pub fn size(&mut self, set: &Expr, tables: &Rc<Tables>) -> Sum {
        let (size, is_infinite) = self.measure(set, tables);
        if let Some(flag) = is_infinite {
            let check = self.check(Check::Truth(flag));
            self.infinite.insert(size, check);
        }
        Sum::var(size)
    }

    /// The shape that says that no size in a sum is infinite.
    pub fn is_finite(&self, sum: &Sum) -> Expr {
        !Expr::or(sum.terms.iter().filter_map(|term| self.infinite.get(&term.1).cloned()))
    }

    fn variable(&mut self, sum: Sum) -> Var {
        match (sum.as_var(), sum.as_constant()) {
            (Some(var), _) => var,
            (_, Some(value)) => self.model.var(Domain::single(value.clone())),
            _ => self.model.define(sum.collected()),
        }
    }

    /// The value of a function. Operands for which it has none are ruled out.
    pub fn apply(&mut self, function: Function, left: Sum, right: Sum) -> Sum {
        match (left.as_constant(), right.as_constant()) {
            (Some(factor), _) if function == Function::Times => return right.times(factor.clone()),
            (_, Some(factor)) if function == Function::Times => return left.times(factor.clone()),
            _ => {}
        }
        let first = self.variable(left.clone());
        let vars =
            [first, if left == right { first } else { self.variable(right) }, self.model.var(Domain::all())];
        self.model.add(Operation(function, vars));
        Sum::var(vars[2])
    }

    pub fn compare(&mut self, sum: Sum, comparison: Comparison) -> Expr {
        let is_infinite = |var| self.infinite.get(&var).cloned().unwrap_or(Expr::FALSE);
        comparison.shape(sum, is_infinite, |row| {
            self.checks.push(Check::Row(row));
            Expr::Var(Var::constant(self.checks.len() - 1))
        })
    }

    /// Adds a shape that must hold. The common forms need no Boolean of their own.
    pub fn require(&mut self, shape: &Expr, tables: &Rc<Tables>) {
        let (core, sign) = shape.signed();
        let is_truth = |part: &Expr| {
            part.as_literal().is_some_and(|(var, _)| {
                var.is_constant() && matches!(self.checks[var.index()], Check::Truth(_))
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
                .map(|(var, sign)| (self.checks[var.index()].clone(), sign)),
            guard,
        ) {
            (Some((Check::Row(row), sign)), guard) => {
                let literal = guard.map(|guard| self.literal(&guard, tables));
                let condition = literal
                    .map_or(Condition::Always, if is_equivalence { Condition::Iff } else { Condition::If });
                self.model.add(Linear(if sign { row } else { row.negated() }, condition));
            }
            (Some((Check::Within(var, domain), sign)), None) => {
                self.narrow(var, &if sign { domain } else { Domain::all().without(&domain) })
            }
            _ => {
                let lowered = self.lower(shape, tables);
                self.model.require_true(&lowered);
            }
        }
    }

    pub(super) fn literal(&mut self, shape: &Expr, tables: &Rc<Tables>) -> Literal {
        let symbols = shape.vars();
        let is_membership = shape
            .as_literal()
            .is_some_and(|(own, _)| !own.is_constant() && tables.atom_at(own).predicate == Predicate::Member);
        let is_worth_it = symbols.len() > FEW_ATOMS || self.is_large && !symbols.is_empty() && !is_membership;
        if is_worth_it && symbols.iter().all(|own| !own.is_constant()) {
            let (truth, formula) =
                (self.model.boolean(), Assertion { shape: shape.clone(), tables: tables.clone() });
            self.measures.push((Quantity::Truth, formula, truth.var, None));
            return truth;
        }
        let lowered = self.lower(shape, tables);
        self.model.literal(&lowered)
    }

    /// A shape as an expression on Booleans of the model.
    fn lower(&mut self, shape: &Expr, tables: &Rc<Tables>) -> Expr {
        shape.substitute(|symbol| {
            if let Some(known) = self.lowered.get(&symbol) {
                return known.clone();
            }
            let lowered = match symbol.is_constant().then(|| self.checks[symbol.index()].clone()) {
                Some(Check::Truth(var)) => Expr::Var(var),
                Some(Check::Row(row)) => self.model.truth(row),
                Some(Check::Within(var, domain)) => {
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

    fn lower_atom(&mut self, symbol: Var, tables: &Rc<Tables>) -> Expr {
        let atom = tables.atom_at(symbol);
        if atom.predicate == Predicate::Member {
            let named = atom.operands[0].as_var().filter(|own| own.is_constant());
            let key = named
                .map(|own| tables.elements(own).sample())
                .zip(atom.operands[1].as_var().filter(|own| !own.is_constant()));
            if let Some(&known) = key.and_then(|key| self.memberships.get(&key)) {
                return Expr::Var(known);
            }
            let (size, is_infinite) = self.measure(&Expr::and(atom.operands.clone()), tables);
            self.memberships.extend(key.map(|key| (key, size)));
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
}
