//! A model as FlatZinc, in the standard predicates that every MiniZinc solver reads.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::limits::{self, Limited};
use crate::model::Model;
use crate::model::constraint::{Condition, Constraint, Function, Literal};
use std::collections::BTreeSet;

pub enum Goal {
    Satisfy,
    Minimize(Var),
    Maximize(Var),
}

/// An item of the output: an integer, or a set as its elements with the bit that says whether it has them.
pub enum Output {
    Integer(Var),
    Set(Vec<(String, Var)>),
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

fn name(var: Var) -> String {
    format!("v{}", var.index())
}

fn number(value: &Int) -> String {
    value.to_big().unwrap_or_default().to_string()
}

fn range(min: &Int, max: &Int) -> String {
    format!("{}..{}", number(min), number(max))
}

fn constant(value: usize) -> Sum {
    Sum::constant((value as i64).into())
}

struct Writer {
    /// The domains, with those of the variables that are added here.
    model: Model,
    /// The variables that are also needed as `bool`.
    truths: BTreeSet<Var>,
    constraints: String,
}

/// Every variable must have a finite domain.
pub fn text(model: &Model, outputs: &[(String, Output)], goal: Goal) -> Limited<String> {
    let mut writer = Writer { model: model.clone(), truths: BTreeSet::new(), constraints: String::new() };
    for var in model.vars() {
        for pair in model.domains[var.index()].ranges().windows(2) {
            let gap = range(&pair[0].1.clone().next(), &pair[1].0.clone().previous());
            writer.call("set_in_reif", &[name(var), gap, "false".into()]);
        }
    }
    while let Some(constraint) = writer.model.constraints.pop() {
        writer.constraint(&constraint);
        limits::reserve(writer.constraints.len() + 64 * writer.model.constraints.len(), "the FlatZinc text")?;
        limits::poll("the FlatZinc text")?;
    }
    let (mut text, mut arrays) = (String::new(), String::new());
    for (var, domain) in writer.model.vars().zip(&writer.model.domains) {
        text += &format!("var {}: {};\n", range(&domain.min(), &domain.max()), name(var));
    }
    for var in std::mem::take(&mut writer.truths) {
        text += &format!("var bool: b{};\n", var.index());
        writer.call("bool2int", &[format!("b{}", var.index()), name(var)]);
    }
    for (label, output) in outputs {
        match output {
            Output::Integer(var) => {
                let domain = &model.domains[var.index()];
                text += &format!(
                    "var {}: {label} :: output_var = {};\n",
                    range(&domain.min(), &domain.max()),
                    name(*var)
                );
            }
            Output::Set(bits) => {
                let (elements, vars) =
                    (list(bits.iter().map(|bit| &bit.0)), list(bits.iter().map(|bit| name(bit.1))));
                arrays += &format!("% {label} has 1 for each of these that the set has: {elements}\n");
                arrays += &format!(
                    "array [1..{0}] of var int: {label} :: output_array([1..{0}]) = {vars};\n",
                    bits.len()
                );
            }
        }
    }
    let goal = match goal {
        Goal::Satisfy => "satisfy".into(),
        Goal::Minimize(var) => format!("minimize {}", name(var)),
        Goal::Maximize(var) => format!("maximize {}", name(var)),
    };
    Ok(format!("{text}{arrays}{}solve {goal};\n", writer.constraints))
}

impl Writer {
    fn call(&mut self, predicate: &str, arguments: &[String]) {
        self.constraints += &format!("constraint {predicate}({});\n", arguments.join(", "));
    }

    /// The name of a `bool` that is true if the literal holds.
    fn truth(&mut self, literal: Literal) -> String {
        let var = if literal.value { literal.var } else { self.model.define(literal.to_sum()) };
        self.truths.insert(var);
        format!("b{}", var.index())
    }

    fn reified(&mut self, row: Row) -> Literal {
        let truth = Literal::of(self.model.var(Domain::boolean()));
        self.model.constraints.push(Constraint::Linear(row, Condition::Iff(truth)));
        truth
    }

    fn clause(&mut self, literals: Vec<Literal>) {
        self.model.constraints.push(Constraint::Clause(literals));
    }

    fn element(&mut self, index: Var, items: impl IntoIterator<Item = String>, result: Var) {
        self.call("array_var_int_element", &[name(index), list(items), name(result)]);
    }

    fn constraint(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Linear(row, Condition::If(guard)) => {
                let holds = self.reified(row.clone());
                self.clause(vec![!*guard, holds]);
            }
            Constraint::Linear(Row { sum, relation }, condition) => {
                let relation = match relation {
                    Relation::AtMost => "le",
                    Relation::Equal => "eq",
                    Relation::Unequal => "ne",
                };
                let (factors, vars) =
                    (sum.terms.iter().map(|term| number(&term.0)), sum.terms.iter().map(|term| name(term.1)));
                let mut arguments = vec![list(factors), list(vars), number(&-sum.constant.clone())];
                arguments.extend(condition.literal().map(|truth| self.truth(truth)));
                self.call(
                    &format!("int_lin_{relation}{}", if arguments.len() > 3 { "_reif" } else { "" }),
                    &arguments,
                );
            }
            Constraint::Clause(literals) => {
                let sides = [true, false].map(|value| {
                    list(
                        literals
                            .iter()
                            .filter(|own| own.value == value)
                            .map(|own| self.truth(Literal::of(own.var))),
                    )
                });
                self.call("bool_clause", &sides);
            }
            Constraint::Member(var, domain, truth) => {
                let mut cases = Vec::new();
                for (min, max) in domain.intersection(&self.model.domains[var.index()]).ranges() {
                    let case = Literal::of(self.model.var(Domain::boolean()));
                    let arguments = [name(*var), range(min, max), self.truth(case)];
                    self.call("set_in_reif", &arguments);
                    cases.push(case);
                }
                self.model.constraints.extend(Constraint::disjunction(*truth, &cases));
            }
            Constraint::Function(function, vars) => self.function(*function, *vars),
            Constraint::Distinct { vars, .. } => {
                for (at, &var) in vars.iter().enumerate() {
                    vars[..at].iter().for_each(|&other| self.call("int_ne", &[name(other), name(var)]));
                }
            }
            Constraint::Element { index, items, result } => {
                self.element(*index, items.iter().copied().map(name), *result)
            }
            Constraint::Table { tuples, .. } if tuples.is_empty() => self.clause(Vec::new()),
            Constraint::Table { vars, tuples } => {
                let distinct: BTreeSet<&Vec<Int>> = tuples.iter().collect();
                let row = self.model.var(Domain::range(1.into(), (distinct.len() as i64).into()));
                for (at, &var) in vars.iter().enumerate() {
                    self.element(row, distinct.iter().map(|tuple| number(&tuple[at])), var);
                }
            }
            Constraint::Circuit(successors) => self.circuit(successors),
            Constraint::Cumulative { tasks, limit } => {
                for time in tasks.iter().map(|task| Sum::var(task.start)) {
                    let mut used = constant(0);
                    for task in tasks {
                        let end = Sum::var(task.start).plus(Sum::var(task.duration));
                        let idle = [
                            Row::at_most(time.clone().plus(constant(1)), Sum::var(task.start)),
                            Row::at_most(end, time.clone()),
                        ];
                        let idle = idle.map(|row| self.reified(row));
                        let runs = self.model.var(Domain::boolean());
                        self.model.constraints.extend(Constraint::disjunction(!Literal::of(runs), &idle));
                        let usage = &self.model.domains[task.usage.index()];
                        let own = self
                            .model
                            .var(Domain::range(usage.min().min(Int::zero()), usage.max().max(Int::zero())));
                        self.function(Function::Times, [runs, task.usage, own]);
                        used = used.plus(Sum::var(own));
                    }
                    self.model.require(Row::at_most(used, Sum::constant(limit.clone())));
                }
            }
        }
    }

    /// The walk from the first node meets each node once.
    fn circuit(&mut self, successors: &[Var]) {
        let mut walk = vec![self.model.define(constant(1))];
        for _ in successors {
            let next = self.model.var(Domain::range(1.into(), (successors.len() as i64).into()));
            self.element(walk[walk.len() - 1], successors.iter().copied().map(name), next);
            walk.push(next);
        }
        self.model.require(Row::equal(Sum::var(walk[successors.len()]), constant(1)));
        self.model.constraints.push(Constraint::Distinct { vars: walk.split_off(1), is_strong: false });
    }

    fn function(&mut self, function: Function, [left, right, result]: [Var; 3]) {
        let predicate = match function {
            Function::Abs => return self.call("int_abs", &[name(left), name(result)]),
            Function::Div | Function::Mod => return self.floored(function, [left, right, result]),
            Function::Power => return self.power([left, right, result]),
            Function::Times => "int_times",
            Function::Quotient => "int_div",
            Function::Rem => "int_mod",
            Function::Min => "int_min",
            Function::Max => "int_max",
        };
        self.call(predicate, &[left, right, result].map(name));
    }

    /// A new variable that is at most as far from 0 as this one can be.
    fn within(&mut self, var: Var) -> Var {
        let domain = &self.model.domains[var.index()];
        let reach = domain.min().magnitude().max(domain.max().magnitude());
        self.model.var(Domain::range(-reach.clone(), reach))
    }

    /// FlatZinc rounds toward 0, which is one too high if the remainder and the divisor differ in sign.
    fn floored(&mut self, function: Function, [left, right, result]: [Var; 3]) {
        let [quotient, rest, extra] = [left, right, right].map(|var| self.within(var));
        self.function(Function::Quotient, [left, right, quotient]);
        self.function(Function::Rem, [left, right, rest]);
        let [sign, signed] = [self.model.var(Domain::range((-1).into(), 1.into())), self.within(right)];
        let is_negative = self.reified(Row::at_most(Sum::var(right), constant(0)));
        self.model
            .require(Row::equal(Sum::var(sign), constant(1).minus(is_negative.to_sum().times(2.into()))));
        self.function(Function::Times, [rest, sign, signed]);
        let differs = self.reified(Row::at_most(Sum::var(signed).plus(constant(1)), constant(0)));
        self.function(Function::Times, [differs.var, right, extra]);
        let value = if function == Function::Div {
            Sum::var(quotient).minus(differs.to_sum())
        } else {
            Sum::var(rest).plus(Sum::var(extra))
        };
        self.model.require(Row::equal(Sum::var(result), value));
    }

    /// Solvers differ on `int_pow`, so a power is the table of its values.
    fn power(&mut self, vars: [Var; 3]) {
        let [bases, exponents, results] = vars.map(|var| self.model.domains[var.index()].clone());
        let values = |domain: &Domain| {
            let ends: Vec<_> =
                domain.ranges().iter().filter_map(|(min, max)| min.small().zip(max.small())).collect();
            ends.into_iter().flat_map(|(min, max)| min..=max).map(Int::from)
        };
        let mut tuples = Vec::new();
        for base in values(&bases) {
            let is_small = |exponent: &Int| base.clone().magnitude() <= Int::one() || *exponent < 64.into();
            for exponent in values(&exponents).take_while(is_small) {
                let power = Function::Power
                    .apply(base.clone(), exponent.clone())
                    .filter(|power| results.contains(power));
                tuples.extend(power.map(|power| vec![base.clone(), exponent, power]));
            }
        }
        self.model.constraints.push(Constraint::Table { vars: vars.into(), tuples: tuples.into() });
    }
}
