//! A model in the terms of Huub.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::{Relation, Row};
use crate::limits::{Limited, clock::Pulse};
use crate::model::Model;
use crate::model::constraint::{Condition, Constraint, Function, Literal};
use crate::model::domains::{Consistent, Wipeout};
use huub::model::View;
use huub::model::expressions::{BoolFormula, IntLinearExp};

type Integer = View<i64>;

pub struct Lowered {
    pub model: huub::model::Model,
    pub vars: Vec<Integer>,
    domains: Vec<Domain<i64>>,
}

fn set_of(domain: &Domain<i64>) -> huub::Set<i64> {
    domain.ranges().iter().map(|&(min, max)| min..=max).collect()
}

fn posted<E>(result: Result<(), E>) -> Consistent {
    result.map_err(|_| Wipeout)
}

impl Lowered {
    /// `None` if it is plain already that there is no solution.
    pub fn of(source: &Model) -> Limited<Option<Lowered>> {
        let (mut model, mut pulse) = (huub::model::Model::default(), Pulse::new(super::LEARNING));
        let domains: Vec<Domain<i64>> = source.domains.iter().map(|domain| domain.map(i64::of_int)).collect();
        let var = |domain: &Domain<i64>| match domain.value() {
            Some(value) => value.into(),
            None if *domain == Domain::boolean() => model.new_bool_decision().into(),
            None => model.new_int_decision(set_of(domain)),
        };
        let mut lowered = Lowered { vars: domains.iter().map(var).collect(), model, domains };
        for constraint in &source.constraints {
            pulse.check()?;
            if lowered.post(&constraint.mapped(|var| var, i64::of_int)).is_err() {
                return Ok(None);
            }
        }
        Ok(Some(lowered))
    }

    fn all(&self, vars: impl IntoIterator<Item = Var>) -> Vec<Integer> {
        vars.into_iter().map(|var| self.vars[var.index()]).collect()
    }

    fn truth(&self, literal: Literal) -> View<bool> {
        let view = self.vars[literal.var.index()];
        if literal.value { view.geq(1) } else { view.leq(0) }
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = View<bool>>) -> Consistent {
        posted(
            self.model
                .proposition(BoolFormula::Or(literals.into_iter().map(BoolFormula::Atom).collect()))
                .post(),
        )
    }

    /// That a sum compares so with 0 if the guard holds.
    fn linear(&mut self, sum: IntLinearExp, relation: Relation, guard: Option<View<bool>>) -> Consistent {
        let sum = self.model.linear(sum);
        let compared = match relation {
            Relation::AtMost => sum.le(0),
            Relation::Equal => sum.eq(0),
            Relation::Unequal => sum.ne(0),
        };
        posted(match guard {
            Some(guard) => compared.implied_by(guard).post(),
            None => compared.post(),
        })
    }

    fn row(&mut self, row: &Row<i64>, guard: Option<View<bool>>) -> Consistent {
        let terms =
            row.sum.terms.iter().map(|&(factor, var)| IntLinearExp::from(self.vars[var.index()]) * factor);
        self.linear(terms.sum::<IntLinearExp>() + row.sum.constant, row.relation, guard)
    }

    fn post(&mut self, constraint: &Constraint<i64>) -> Consistent {
        match constraint {
            Constraint::Linear(row, condition) => {
                if let Condition::Iff(literal) = condition {
                    self.row(&row.negated(), Some(self.truth(!*literal)))?;
                }
                self.row(row, condition.literal().map(|literal| self.truth(literal)))
            }
            Constraint::Member(var, domain, truth) => {
                let (member, truth) = (self.vars[var.index()], self.truth(*truth));
                let common = domain.intersection(&self.domains[var.index()]);
                if common.is_empty() {
                    return self.clause([!truth]);
                }
                posted(self.model.contains(set_of(&common)).member(member).result(truth).post())
            }
            Constraint::Clause(literals) => {
                self.clause(literals.iter().map(|&literal| self.truth(literal)).collect::<Vec<_>>())
            }
            Constraint::Function(function, vars) => self.function(*function, *vars),
            Constraint::Distinct { vars, .. } => {
                let vars = self.all(vars.iter().copied());
                posted(self.model.unique(vars).post())
            }
            Constraint::Element { index, items, result } => {
                let (index, result) = (self.vars[index.index()] + -1, self.vars[result.index()]);
                match items
                    .iter()
                    .map(|item| self.domains[item.index()].value())
                    .collect::<Option<Vec<i64>>>()
                {
                    Some(values) => posted(self.model.element(values).index(index).result(result).post()),
                    None => {
                        let items = self.all(items.iter().copied());
                        posted(self.model.element(items).index(index).result(result).post())
                    }
                }
            }
            Constraint::Table { vars, tuples } => {
                let vars = self.all(vars.iter().copied());
                posted(self.model.table(vars).values(tuples.iter().cloned()).post())
            }
            Constraint::Circuit(vars) => self.circuit(vars),
            Constraint::Cumulative { tasks, limit } => {
                let [starts, durations, usages] = [0, 1, 2]
                    .map(|at| self.all(tasks.iter().map(|task| [task.start, task.duration, task.usage][at])));
                posted(
                    self.model
                        .cumulative()
                        .start_times(starts)
                        .durations(durations)
                        .usages(usages)
                        .capacity(*limit)
                        .post(),
                )
            }
        }
    }

    fn function(&mut self, function: Function, vars: [Var; 3]) -> Consistent {
        let [x, y, z] = vars.map(|var| self.vars[var.index()]);
        let [largest, divisor] = [0, 1].map(|at| {
            let domain = &self.domains[vars[at].index()];
            domain.max().max(-domain.min())
        });
        match function {
            Function::Times => posted(self.model.mul(x, y).result(z).post()),
            Function::Min => posted(self.model.minimum([x, y]).result(z).post()),
            Function::Max => posted(self.model.maximum([x, y]).result(z).post()),
            Function::Abs => posted(self.model.abs(x).result(z).post()),
            Function::Power => {
                let [bases, exponents, results] = vars.map(|var| &self.domains[var.index()]);
                let pairs =
                    bases.values().flat_map(|base| exponents.values().map(move |exponent| (base, exponent)));
                let triples = pairs.filter_map(|(base, exponent)| {
                    Some(vec![
                        base,
                        exponent,
                        function.apply(base, exponent).filter(|power| results.contains(power))?,
                    ])
                });
                let triples: Vec<Vec<i64>> = triples.collect();
                if triples.is_empty() {
                    Err(Wipeout)
                } else {
                    posted(self.model.table([x, y, z]).values(triples).post())
                }
            }
            // All four divisions are x = y q + r with |r| < |y|; they differ in the sign of r.
            Function::Quotient | Function::Div | Function::Mod | Function::Rem => {
                let gives_quotient = matches!(function, Function::Quotient | Function::Div);
                let other = self.model.new_int_decision(if gives_quotient {
                    -divisor..=divisor
                } else {
                    -largest..=largest
                });
                let ((quotient, rest), signed) = (
                    if gives_quotient { (z, other) } else { (other, z) },
                    if matches!(function, Function::Div | Function::Mod) { y } else { x },
                );
                let multiple = self.model.new_int_decision(-largest - divisor..=largest + divisor);
                posted(self.model.mul(y, quotient).result(multiple).post())?;
                self.linear(multiple + rest + IntLinearExp::from(x) * -1, Relation::Equal, None)?;
                self.clause([y.ne(0)])?;
                for (sign, guard) in [(1, y.gt(0)), (-1, y.lt(0))] {
                    [1, -1].into_iter().try_for_each(|side| {
                        self.linear(
                            IntLinearExp::from(rest) * side + IntLinearExp::from(y) * -sign + 1,
                            Relation::AtMost,
                            Some(guard),
                        )
                    })?;
                }
                self.clause([signed.lt(0), rest.geq(0)])?;
                self.clause([signed.gt(0), rest.leq(0)])
            }
        }
    }

    /// Huub has no circuit, so each vertex gets its place on the cycle, as in Miller, Tucker and Zemlin's model.
    fn circuit(&mut self, vars: &[Var]) -> Consistent {
        let next = self.all(vars.iter().copied());
        posted(self.model.unique(next.clone()).post())?;
        let places = self.model.new_int_decisions(vars.len(), 1..=vars.len() as i64);
        for (from, var) in vars.iter().enumerate() {
            for to in
                self.domains[var.index()].clone().values().filter(|&to| to > 1 && to <= vars.len() as i64)
            {
                self.linear(
                    IntLinearExp::from(places[to as usize - 1]) * -1 + places[from] + 1,
                    Relation::AtMost,
                    Some(next[from].eq(to)),
                )?;
            }
        }
        Ok(())
    }
}
