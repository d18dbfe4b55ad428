//! The constraints that all others on integers come down to, and what each means.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use std::rc::Rc;

/// That a variable which is 0 or 1 has this value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub var: Var,
    pub value: bool,
}

impl std::ops::Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        Literal { value: !self.value, ..self }
    }
}

impl Literal {
    pub fn of(var: Var) -> Literal {
        Literal { var, value: true }
    }

    /// The sum that is 1 if the literal holds, and else 0.
    pub fn to_sum<N: Number>(self) -> Sum<N> {
        if self.value { Sum::var(self.var) } else { Sum::constant(N::one()).minus(Sum::var(self.var)) }
    }
}

/// When a row must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Always,
    If(Literal),
    Iff(Literal),
}

impl Condition {
    pub fn literal(self) -> Option<Literal> {
        match self {
            Condition::Always => None,
            Condition::If(literal) | Condition::Iff(literal) => Some(literal),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Times,
    Quotient,
    Div,
    Mod,
    Rem,
    Power,
    Min,
    Max,
    /// Its two operands are the same.
    Abs,
}

impl Function {
    pub const ALL: [(&str, Function); 9] = [
        ("*", Function::Times),
        ("//", Function::Quotient),
        ("div", Function::Div),
        ("mod", Function::Mod),
        ("rem", Function::Rem),
        ("^", Function::Power),
        ("min", Function::Min),
        ("max", Function::Max),
        ("abs", Function::Abs),
    ];

    pub fn divides(self) -> bool {
        matches!(self, Function::Quotient | Function::Div | Function::Mod | Function::Rem)
    }

    /// Its value, where it has one.
    pub fn apply<N: Number>(self, left: N, right: N) -> Option<N> {
        if self.divides() && right == N::zero() {
            return None;
        }
        Some(match self {
            Function::Times => left * right,
            Function::Quotient => left.truncating_div(right),
            Function::Div => left.floor_div(right),
            Function::Mod => left.modulo(right),
            Function::Rem => left.clone() - left.truncating_div(right.clone()) * right,
            Function::Power if right < N::zero() && left.clone().magnitude() != N::one() => return None,
            Function::Power => left.power(&right.magnitude()),
            Function::Min => left.min(right),
            Function::Max => left.max(right),
            Function::Abs => left.magnitude(),
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: Var,
    pub duration: Var,
    pub usage: Var,
}

#[derive(Clone, Debug)]
pub enum Constraint<N = Int> {
    Linear(Row<N>, Condition),
    /// The variable is in the domain exactly if the literal holds.
    Member(Var, Domain<N>, Literal),
    /// One of the literals holds.
    Clause(Vec<Literal>),
    /// Two operands and the result.
    Function(Function, [Var; 3]),
    /// A strong one also removes the values that are in no matching.
    Distinct {
        vars: Vec<Var>,
        is_strong: bool,
    },
    /// The index counts from 1.
    Element {
        index: Var,
        items: Vec<Var>,
        result: Var,
    },
    Table {
        vars: Vec<Var>,
        tuples: Rc<[Vec<N>]>,
    },
    /// Each variable is the number of the next, from 1, on one cycle through all.
    Circuit(Vec<Var>),
    /// At no time do the tasks use more than the limit.
    Cumulative {
        tasks: Vec<Task>,
        limit: N,
    },
}

impl<N: Number> Constraint<N> {
    /// That `result` holds exactly if one of the operands does.
    pub fn disjunction(result: Literal, operands: &[Literal]) -> Vec<Self> {
        operands
            .iter()
            .map(|&operand| vec![!operand, result])
            .chain([[operands, &[!result]].concat()])
            .map(Constraint::Clause)
            .collect()
    }

    /// That `result` holds exactly if the operands differ.
    pub fn difference(result: Literal, left: Literal, right: Literal) -> Vec<Self> {
        [[!result, left, right], [!result, !left, !right], [result, !left, right], [result, left, !right]]
            .map(|clause| Constraint::Clause(clause.into()))
            .into()
    }

    /// Its variables, perhaps with repeats.
    pub fn vars(&self) -> Vec<Var> {
        match self {
            Constraint::Linear(row, condition) => row
                .sum
                .terms
                .iter()
                .map(|term| term.1)
                .chain(condition.literal().map(|literal| literal.var))
                .collect(),
            Constraint::Member(var, _, truth) => vec![*var, truth.var],
            Constraint::Clause(literals) => literals.iter().map(|literal| literal.var).collect(),
            Constraint::Function(_, vars) => vars.to_vec(),
            Constraint::Distinct { vars, .. }
            | Constraint::Table { vars, .. }
            | Constraint::Circuit(vars) => vars.clone(),
            Constraint::Element { index, items, result } => [&[*index, *result], &items[..]].concat(),
            Constraint::Cumulative { tasks, .. } => {
                tasks.iter().flat_map(|task| [task.start, task.duration, task.usage]).collect()
            }
        }
    }

    /// The same on other variables and another kind of number.
    pub fn mapped<M: Number>(
        &self,
        mut rename: impl FnMut(Var) -> Var,
        convert: impl Fn(&N) -> M,
    ) -> Constraint<M> {
        let mut literal = |old: &Literal| Literal { var: rename(old.var), value: old.value };
        match self {
            Constraint::Linear(row, condition) => {
                let condition = match condition {
                    Condition::Always => Condition::Always,
                    Condition::If(old) => Condition::If(literal(old)),
                    Condition::Iff(old) => Condition::Iff(literal(old)),
                };
                let terms =
                    row.sum.terms.iter().map(|(factor, var)| (convert(factor), rename(*var))).collect();
                Constraint::Linear(
                    Row::new(Sum { terms, constant: convert(&row.sum.constant) }, row.relation),
                    condition,
                )
            }
            Constraint::Member(var, domain, truth) => {
                let truth = literal(truth);
                Constraint::Member(rename(*var), domain.map(convert), truth)
            }
            Constraint::Clause(literals) => Constraint::Clause(literals.iter().map(literal).collect()),
            Constraint::Function(function, vars) => Constraint::Function(*function, vars.map(rename)),
            Constraint::Distinct { vars, is_strong } => Constraint::Distinct {
                vars: vars.iter().copied().map(rename).collect(),
                is_strong: *is_strong,
            },
            Constraint::Element { index, items, result } => Constraint::Element {
                index: rename(*index),
                result: rename(*result),
                items: items.iter().copied().map(rename).collect(),
            },
            Constraint::Table { vars, tuples } => Constraint::Table {
                vars: vars.iter().copied().map(rename).collect(),
                tuples: tuples.iter().map(|tuple| tuple.iter().map(&convert).collect()).collect(),
            },
            Constraint::Circuit(vars) => Constraint::Circuit(vars.iter().copied().map(rename).collect()),
            Constraint::Cumulative { tasks, limit } => {
                let task = |old: &Task| Task {
                    start: rename(old.start),
                    duration: rename(old.duration),
                    usage: rename(old.usage),
                };
                Constraint::Cumulative { tasks: tasks.iter().map(task).collect(), limit: convert(limit) }
            }
        }
    }

    pub fn renamed(&self, rename: impl FnMut(Var) -> Var) -> Self {
        match self {
            Constraint::Table { vars, tuples } => {
                Constraint::Table { vars: vars.iter().copied().map(rename).collect(), tuples: tuples.clone() }
            }
            _ => self.mapped(rename, N::clone),
        }
    }

    pub fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let is_true = |literal: &Literal| (value(literal.var) == N::one()) == literal.value;
        let position = |var: Var| usize::try_from(value(var).small()?).ok()?.checked_sub(1);
        match self {
            Constraint::Linear(row, Condition::Always) => row.holds(value),
            Constraint::Linear(row, Condition::If(literal)) => !is_true(literal) || row.holds(value),
            Constraint::Linear(row, Condition::Iff(literal)) => is_true(literal) == row.holds(value),
            Constraint::Member(var, domain, truth) => domain.contains(&value(*var)) == is_true(truth),
            Constraint::Clause(literals) => literals.iter().any(is_true),
            Constraint::Function(function, [left, right, result]) => {
                function.apply(value(*left), value(*right)) == Some(value(*result))
            }
            Constraint::Distinct { vars, .. } => {
                vars.iter().map(|&var| value(var)).collect::<rustc_hash::FxHashSet<N>>().len() == vars.len()
            }
            Constraint::Element { index, items, result } => position(*index)
                .and_then(|at| items.get(at))
                .is_some_and(|&item| value(item) == value(*result)),
            Constraint::Table { vars, tuples } => {
                tuples.iter().any(|tuple| vars.iter().map(|&var| value(var)).eq(tuple.iter().cloned()))
            }
            Constraint::Circuit(vars) => {
                let walk = std::iter::successors(Some(0), |&at| position(*vars.get(at)?));
                walk.skip(1).take(vars.len()).position(|at| at == 0) == vars.len().checked_sub(1)
            }
            Constraint::Cumulative { tasks, limit } => {
                tasks.iter().map(|task| value(task.start)).all(|time| {
                    let running = tasks.iter().filter(|task| {
                        value(task.start) <= time && time < value(task.start) + value(task.duration)
                    });
                    running.fold(N::zero(), |used, task| used + value(task.usage)) <= *limit
                })
            }
        }
    }
}
