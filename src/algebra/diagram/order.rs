//! Which variable sits at which level.

use super::Level;
use crate::algebra::expr::{Expr, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// Connectives with more operands say little about which variables belong together.
const NARROW: usize = 8;

/// By default a variable's level is its age. A component may permute the levels of its own variables,
/// so diagrams of different components can always be conjoined as they are.
#[derive(Clone, Default)]
pub struct Order(Option<Rc<Permutation>>);

#[derive(Clone, Default)]
struct Permutation {
    levels: FxHashMap<Var, Level>,
    vars: FxHashMap<Level, Var>,
}

impl Order {
    #[inline]
    pub fn level(&self, var: Var) -> Level {
        self.0.as_ref().and_then(|moved| moved.levels.get(&var).copied()).unwrap_or(Level(var.code()))
    }

    #[inline]
    pub fn var(&self, level: Level) -> Var {
        self.0.as_ref().and_then(|moved| moved.vars.get(&level).copied()).unwrap_or(Var::of_code(level.0))
    }

    pub fn is_by_age(&self) -> bool {
        self.0.is_none()
    }

    pub fn merge(&mut self, other: &Order) {
        if let Some(other) = &other.0 {
            let moved = Rc::make_mut(self.0.get_or_insert_default());
            moved.levels.extend(&other.levels);
            moved.vars.extend(&other.vars);
        }
    }

    /// Puts the variables in the given order, on the levels that they have by age.
    fn of_sequence(sequence: Vec<Var>) -> Order {
        let mut by_age = sequence.clone();
        by_age.sort_unstable();
        if by_age == sequence {
            return Order::default();
        }
        let places = || sequence.iter().zip(&by_age).map(|(&var, place)| (var, Level(place.code())));
        Order(Some(Rc::new(Permutation {
            levels: places().collect(),
            vars: places().map(|(var, level)| (level, var)).collect(),
        })))
    }

    /// Keeps close the variables that small parts of the constraints relate: a breadth-first search
    /// through variables and narrow connectives, as in Cuthill and McKee's ordering.
    pub fn by_locality(constraints: &[Expr]) -> Order {
        let mut vertices = FxHashMap::<Var, usize>::default();
        let mut graph: Vec<(Option<Var>, Vec<usize>)> = Vec::new();
        for constraint in constraints {
            constraint.fold(|expr, operands: Vec<usize>| {
                let var = expr.as_var().filter(|var| !var.is_constant());
                let vertex = var.map_or(graph.len(), |var| *vertices.entry(var).or_insert(graph.len()));
                if vertex == graph.len() {
                    let neighbours = if operands.len() <= NARROW { operands } else { Vec::new() };
                    neighbours.iter().for_each(|&operand| graph[operand].1.push(vertex));
                    graph.push((var, neighbours));
                }
                vertex
            });
        }
        let mut starts: Vec<(Var, usize)> = vertices.into_iter().collect();
        starts.sort_unstable();
        let (mut sequence, mut seen, mut queue) = (Vec::new(), FxHashSet::default(), VecDeque::new());
        for (_, start) in starts {
            queue.extend(seen.insert(start).then_some(start));
            while let Some(vertex) = queue.pop_front() {
                sequence.extend(graph[vertex].0);
                queue.extend(graph[vertex].1.iter().filter(|&&neighbour| seen.insert(neighbour)));
            }
        }
        Order::of_sequence(sequence)
    }
}
