//! Boolean expressions as constraints of a model.

use super::kinds::parity::Parity;
use super::{Clause, Condition, Constraint, Gate, Linear, Literal, Member, Model};
use crate::algebra::expr::{Connective, Expr};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::numbers::linear::{Relation, Row, Sum};

impl Model {
    /// Adds that `result` holds exactly if one of the operands does.
    pub fn define_disjunction(&mut self, result: Literal, operands: &[Literal]) {
        self.add(Gate { result, operands: operands.to_vec() });
    }

    /// Adds that `result` holds exactly if the operands differ.
    pub fn define_difference(&mut self, result: Literal, left: Literal, right: Literal) {
        let clauses = [
            [!result, left, right],
            [!result, !left, !right],
            [result, !left, right],
            [result, left, !right],
        ];
        clauses.into_iter().for_each(|clause| self.clause(clause));
    }

    /// Adds a Boolean equation on variables of the model. Each new variable is a function of those.
    pub fn require_true(&mut self, equation: &Expr) {
        for conjunct in equation.conjuncts() {
            let (core, sign) = conjunct.signed();
            let Expr::Compound(compound) = core else {
                let literal = self.literal(&conjunct);
                self.add(Clause(vec![literal]));
                continue;
            };
            let literals: Vec<Literal> =
                compound.operands.iter().map(|operand| self.literal(operand)).collect();
            match &compound.connective {
                Connective::And | Connective::Or => self.add(Clause(
                    literals.into_iter().map(|literal| if sign { literal } else { !literal }).collect(),
                )),
                Connective::Xor if let [left, right] = literals[..] => {
                    self.require(Row::equal(left.to_sum(), if sign { !right } else { right }.to_sum()))
                }
                Connective::Xor => {
                    let first = if sign { literals[0] } else { !literals[0] };
                    self.add(Parity([&[first], &literals[1..]].concat()));
                }
                Connective::Card(counts)
                    if let [range] =
                        if sign { counts.clone() } else { counts.complement(literals.len()) }.ranges() =>
                {
                    let ([min, max], total) = (
                        [range.start(), range.end()].map(|&end| Sum::constant(Int::from(end as i64))),
                        Literal::count(&literals),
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
                    self.add(Clause(vec![if sign { gate } else { !gate }]));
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
                self.define_disjunction(gate, &operands);
                gate
            }
            Connective::Xor => {
                let gate = self.boolean();
                self.add(Parity(operands.into_iter().chain([!gate]).collect()));
                gate
            }
            Connective::Card(counts) => {
                let (gate, total) = (Literal::of(self.var(Domain::boolean())), Literal::count(&operands));
                let end = |end: &usize| Int::from(*end as i64);
                let constraint = match counts.ranges() {
                    [range] if *range.start() == 0 => Constraint::Linear(Linear(
                        Row::at_most(total, Sum::constant(end(range.end()))),
                        Condition::Iff(gate),
                    )),
                    [range] if *range.end() == operands.len() => Constraint::Linear(Linear(
                        Row::at_most(Sum::constant(end(range.start())), total),
                        Condition::Iff(gate),
                    )),
                    [range] if range.start() == range.end() => Constraint::Linear(Linear(
                        Row::new(total.minus(Sum::constant(end(range.end()))), Relation::Equal),
                        Condition::Iff(gate),
                    )),
                    ranges => Constraint::Member(Member(
                        self.define(total),
                        Domain::of_sorted(ranges.iter().map(|range| (end(range.start()), end(range.end())))),
                        gate,
                    )),
                };
                self.constraints.push(constraint);
                gate
            }
            Connective::Exists(_) | Connective::Derivative(_) => unreachable!("eliminated before"),
        }
    }
}
