//! Binary decision diagrams, kept by `oxidd`.

pub mod build;
pub mod cover;
pub mod fingerprint;
pub mod graph;
mod manager;
mod operations;
pub mod order;

use crate::limits::budget::{Budget, Budgeted};
use graph::Graph;
use operations::{Operations, Operator};
use oxidd::bdd::BDDFunction;
use oxidd::{BooleanFunction, Function, HasLevel, Manager};

/// A variable's place in a diagram; the least is tested first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Level(pub u32);

impl Level {
    pub const TERMINAL: Level = Level(u32::MAX);
}

/// A Boolean function. The two trivial ones need no manager, so many programs never start one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Diagram {
    Value(bool),
    Node(BDDFunction),
}

/// What [`Diagram::transform`] does with a level.
#[derive(Clone)]
pub enum Change {
    Replace(Diagram),
    Exists,
    Forall,
}

pub type Changes = rustc_hash::FxHashMap<Level, Change>;

type Nodes<'id> = <BDDFunction as Function>::Manager<'id>;
type Edge<'id> = <Nodes<'id> as Manager>::Edge;

impl Diagram {
    pub const FALSE: Diagram = Diagram::Value(false);
    pub const TRUE: Diagram = Diagram::Value(true);

    pub fn variable(level: Level, budget: &mut Budget) -> Budgeted<Diagram> {
        manager::provide_level(level);
        Operations::run(budget, |operations| operations.variable(level))
    }

    pub fn level(&self) -> Level {
        let Diagram::Node(function) = self else { return Level::TERMINAL };
        function.with_manager_shared(|nodes, edge| Level(nodes.get_node(edge).unwrap_inner().level()))
    }

    fn of(function: BDDFunction) -> Diagram {
        if function.valid() || !function.satisfiable() {
            Diagram::Value(function.valid())
        } else {
            Diagram::Node(function)
        }
    }

    /// The function at 0 and at 1 of a level that is not below its top.
    pub fn cofactors(&self, level: Level) -> [Diagram; 2] {
        match self {
            Diagram::Node(function)
                if self.level() == level
                    && let Some((high, low)) = function.cofactors() =>
            {
                [Diagram::of(low), Diagram::of(high)]
            }
            _ => [self.clone(), self.clone()],
        }
    }

    fn apply(&self, operator: Operator, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        match (self, other) {
            (Diagram::Value(value), other) | (other, Diagram::Value(value))
                if *value == operator.neutral() =>
            {
                Ok(other.clone())
            }
            (Diagram::Value(_), Diagram::Value(_)) if operator == Operator::Xor => Ok(Diagram::FALSE),
            (value @ Diagram::Value(_), _) | (_, value @ Diagram::Value(_)) if operator != Operator::Xor => {
                Ok(value.clone())
            }
            _ => Operations::run(budget, |operations| {
                let (left, right) = (operations.edge(self), operations.edge(other));
                operations.apply(operator, left.borrowed(), right.borrowed())
            }),
        }
    }

    pub fn and(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.apply(Operator::And, other, budget)
    }

    pub fn or(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.apply(Operator::Or, other, budget)
    }

    pub fn xor(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.apply(Operator::Xor, other, budget)
    }

    pub fn not(&self, budget: &mut Budget) -> Budgeted<Diagram> {
        self.xor(&Diagram::TRUE, budget)
    }

    pub fn without(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        self.and(&other.not(budget)?, budget)
    }

    pub fn implies(&self, other: &Diagram, budget: &mut Budget) -> Budgeted<bool> {
        Ok(self.and(other, budget)? == *self)
    }

    pub fn ite(&self, then: &Diagram, otherwise: &Diagram, budget: &mut Budget) -> Budgeted<Diagram> {
        match self {
            Diagram::Value(value) => Ok(if *value { then } else { otherwise }.clone()),
            _ if then == otherwise => Ok(then.clone()),
            _ => Operations::run(budget, |operations| {
                let [condition, then, otherwise] =
                    [self, then, otherwise].map(|diagram| operations.edge(diagram));
                operations.ite(condition.borrowed(), then.borrowed(), otherwise.borrowed())
            }),
        }
    }

    /// Substitutes and quantifies levels, all in one pass.
    pub fn transform(&self, changes: &Changes, budget: &mut Budget) -> Budgeted<Diagram> {
        let Some(&deepest) = changes.keys().max().filter(|&&deepest| deepest >= self.level()) else {
            return Ok(self.clone());
        };
        Operations::run(budget, |operations| {
            let edge = operations.edge(self);
            operations.transform(edge.borrowed(), changes, deepest)
        })
    }

    pub fn change(
        &self,
        levels: impl IntoIterator<Item = Level>,
        change: Change,
        budget: &mut Budget,
    ) -> Budgeted<Diagram> {
        self.transform(&levels.into_iter().map(|level| (level, change.clone())).collect(), budget)
    }

    /// The function at 0 and at 1 of any level.
    pub fn halves(&self, level: Level, budget: &mut Budget) -> Budgeted<[Diagram; 2]> {
        let mut half = |value| self.change([level], Change::Replace(Diagram::Value(value)), budget);
        Ok([half(false)?, half(true)?])
    }

    pub fn evaluate(&self, value_at: impl Fn(Level) -> bool) -> bool {
        let Diagram::Node(function) = self else { return *self == Diagram::TRUE };
        function.with_manager_shared(|nodes, root| {
            let mut edge = root;
            loop {
                match operations::inspect(nodes, edge) {
                    Ok((level, children)) => edge = children[usize::from(value_at(level))],
                    Err(value) => return value,
                }
            }
        })
    }

    /// A plain copy of the nodes, to read results off.
    pub fn graph(&self) -> Graph {
        match self {
            Diagram::Value(value) => Graph::trivial(*value),
            Diagram::Node(function) => function.with_manager_shared(Graph::of),
        }
    }
}
