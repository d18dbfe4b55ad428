//! A fixed problem on integers, and what is asked of it.

pub mod constraint;
pub mod domains;
pub mod flatzinc;
mod kinds;

use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::constraint::{Condition, Constraint, Function, Literal};
use std::rc::Rc;

/// Its variables are numbered from 0, and no domain is empty.
#[derive(Clone, Default)]
pub struct Model {
    pub domains: Vec<Domain>,
    pub constraints: Vec<Constraint>,
}

/// A value for each variable of a model.
pub type Values = Rc<[Int]>;

impl Model {
    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.domains.len()).map(Var::unknown)
    }

    pub fn var(&mut self, domain: Domain) -> Var {
        self.domains.push(domain);
        Var::unknown(self.domains.len() - 1)
    }

    pub fn require(&mut self, row: Row) {
        self.constraints.push(Constraint::Linear(row, Condition::Always));
    }

    /// A variable that equals a sum.
    pub fn define(&mut self, sum: Sum) -> Var {
        let [min, max] = [false, true].map(|is_upper| self.bound(&sum, is_upper));
        let var = self.var(Domain::range(min, max));
        self.require(Row::equal(sum, Sum::var(var)));
        var
    }

    /// A Boolean that says whether a row holds.
    pub fn truth(&mut self, row: Row) -> Expr {
        row.value().map_or_else(
            || {
                let truth = self.var(Domain::boolean());
                self.constraints.push(Constraint::Linear(row, Condition::Iff(Literal::of(truth))));
                Expr::Var(truth)
            },
            Expr::Value,
        )
    }

    /// The sum that is 1 if an expression is true, and else 0.
    pub fn indicator(&mut self, expr: &Expr) -> Sum {
        expr.value()
            .map_or_else(|| self.literal(expr).to_sum(), |value| Sum::constant(i64::from(value).into()))
    }

    fn bound(&self, sum: &Sum, is_upper: bool) -> Int {
        let term = |(factor, var): &(Int, Var)| {
            factor.clone()
                * if (*factor > Int::zero()) == is_upper {
                    self.domains[var.index()].max()
                } else {
                    self.domains[var.index()].min()
                }
        };
        sum.terms.iter().map(term).fold(sum.constant.clone(), |total, term| total + term)
    }

    /// The same with one domain narrowed, unless that leaves it empty.
    pub fn narrowed(&self, var: Var, domain: &Domain) -> Option<Model> {
        let common =
            Some(self.domains[var.index()].intersection(domain)).filter(|common| !common.is_empty())?;
        let mut model = self.clone();
        model.domains[var.index()] = common;
        Some(model)
    }

    pub fn holds(&self, values: &[Int]) -> bool {
        self.domains.iter().zip(values).all(|(domain, value)| domain.contains(value))
            && self.constraints.iter().all(|constraint| constraint.holds(&|var| values[var.index()].clone()))
    }

    /// Whether no value that a propagator computes has more than so many bits.
    pub fn fits(&self, bits: usize) -> bool {
        let magnitude = |domain: &Domain| domain.min().magnitude().max(domain.max().magnitude());
        let of = |var: &Var| magnitude(&self.domains[var.index()]);
        let largest = |constraint: &Constraint| match constraint {
            Constraint::Linear(row, _) => {
                row.sum.terms.iter().fold(row.sum.constant.clone().magnitude(), |total, (factor, var)| {
                    total + factor.clone().magnitude() * of(var).next()
                })
            }
            Constraint::Member(_, domain, _) if !domain.is_empty() => magnitude(domain),
            Constraint::Function(Function::Times, [x, y, _]) => of(x) * of(y),
            Constraint::Function(Function::Quotient | Function::Div, [_, y, z]) => of(y) * of(z).next(),
            Constraint::Table { tuples, .. } => {
                tuples.iter().flatten().map(|value| value.clone().magnitude()).max().unwrap_or(Int::zero())
            }
            Constraint::Cumulative { tasks, limit } => {
                tasks.iter().fold(limit.clone().magnitude(), |total, task| total + of(&task.usage))
            }
            _ => Int::zero(),
        };
        self.domains
            .iter()
            .map(magnitude)
            .chain(self.constraints.iter().map(largest))
            .all(|value| value.bits() <= bits)
    }

    /// Whether [`super::propagation::space::Bounded`] can take it.
    pub fn fits_machine_integers(&self) -> bool {
        self.fits(60)
    }

    /// Adds a Boolean equation on variables of the model. Each new variable is a function of those.
    pub fn require_true(&mut self, equation: &Expr) {
        for conjunct in equation.conjuncts() {
            let (core, sign) = conjunct.signed();
            let Expr::Compound(compound) = core else {
                let literal = self.literal(&conjunct);
                self.constraints.push(Constraint::Clause(vec![literal]));
                continue;
            };
            let literals: Vec<Literal> =
                compound.operands.iter().map(|operand| self.literal(operand)).collect();
            match &compound.connective {
                Connective::And | Connective::Or => self.constraints.push(Constraint::Clause(
                    literals.into_iter().map(|literal| if sign { literal } else { !literal }).collect(),
                )),
                Connective::Card(counts)
                    if let [range] =
                        if sign { counts.clone() } else { counts.complement(literals.len()) }.ranges() =>
                {
                    let ([min, max], total) = (
                        [range.start(), range.end()].map(|&end| Sum::constant(Int::from(end as i64))),
                        count_of(&literals),
                    );
                    if min == max {
                        self.require(Row::equal(total, min));
                        continue;
                    }
                    if *range.start() > 0 {
                        self.require(Row::at_most(min, total.clone()));
                    }
                    if *range.end() < literals.len() {
                        self.require(Row::at_most(total, max));
                    }
                }
                connective => {
                    let gate = self.gate(connective, literals);
                    self.constraints.push(Constraint::Clause(vec![if sign { gate } else { !gate }]));
                }
            }
        }
    }

    pub fn literal(&mut self, expr: &Expr) -> Literal {
        expr.fold(|expr, operands: Vec<Literal>| match (expr, expr.connective()) {
            (Expr::Var(var), _) => Literal::of(*var),
            (_, None) => Literal::of(self.var(Domain::single(i64::from(expr.value() == Some(true)).into()))),
            (_, Some(connective)) => self.gate(connective, operands),
        })
    }

    fn gate(&mut self, connective: &Connective, operands: Vec<Literal>) -> Literal {
        match connective {
            Connective::Not => !operands[0],
            Connective::And => {
                !self.gate(&Connective::Or, operands.into_iter().map(|operand| !operand).collect())
            }
            Connective::Or => {
                let gate = Literal::of(self.var(Domain::boolean()));
                self.constraints.extend(Constraint::disjunction(gate, &operands));
                gate
            }
            Connective::Xor => operands[1..].iter().fold(operands[0], |left, &right| {
                let gate = Literal::of(self.var(Domain::boolean()));
                self.constraints.extend(Constraint::difference(gate, left, right));
                gate
            }),
            Connective::Card(counts) => {
                let (gate, total) = (Literal::of(self.var(Domain::boolean())), count_of(&operands));
                let end = |end: &usize| Int::from(*end as i64);
                let constraint = match counts.ranges() {
                    [range] if *range.start() == 0 => Constraint::Linear(
                        Row::at_most(total, Sum::constant(end(range.end()))),
                        Condition::Iff(gate),
                    ),
                    [range] if *range.end() == operands.len() => Constraint::Linear(
                        Row::at_most(Sum::constant(end(range.start())), total),
                        Condition::Iff(gate),
                    ),
                    [range] if range.start() == range.end() => Constraint::Linear(
                        Row::new(total.minus(Sum::constant(end(range.end()))), Relation::Equal),
                        Condition::Iff(gate),
                    ),
                    ranges => Constraint::Member(
                        self.define(total),
                        Domain::of_sorted(ranges.iter().map(|range| (end(range.start()), end(range.end())))),
                        gate,
                    ),
                };
                self.constraints.push(constraint);
                gate
            }
            Connective::Exists(_) | Connective::Derivative(_) => unreachable!("eliminated before"),
        }
    }
}

fn count_of(literals: &[Literal]) -> Sum {
    literals.iter().map(|literal| literal.to_sum()).fold(Sum::constant(Int::zero()), Sum::plus)
}
