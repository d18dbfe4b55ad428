//! Building a component's solved form from all its posts, in instalments.

use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::order::Order;
use crate::algebra::expr::Expr;
use crate::algebra::solved::Solved;
use crate::limits::budget::{Budget, Budgeted};
use std::collections::VecDeque;

pub struct Builder {
    pub solved: Solved,
    /// Equations not yet tried as definitions.
    equations: VecDeque<Expr>,
    /// Those that were none. They are rewritten last, when no further definition can change them.
    conditions: VecDeque<Expr>,
    /// Their diagrams, with sizes.
    parts: VecDeque<(Diagram, usize)>,
    is_paired: bool,
    pub is_lagging: bool,
}

impl Builder {
    pub fn new(equations: Vec<Expr>, order: Order) -> Builder {
        Builder { equations: equations.into(), ..Builder::finished(Solved::new(order)) }
    }

    pub fn finished(solved: Solved) -> Builder {
        Builder {
            solved,
            equations: VecDeque::new(),
            conditions: VecDeque::new(),
            parts: VecDeque::new(),
            is_paired: false,
            is_lagging: false,
        }
    }

    /// Works until it is done or the budget is spent; then it can be run again.
    pub fn run(&mut self, budget: &mut Budget) -> Budgeted<()> {
        while let Some(equation) = self.equations.front() {
            if !self.solved.define(equation, budget)? {
                self.conditions.push_back(equation.clone());
            }
            self.equations.pop_front();
        }
        while let Some(condition) = self.conditions.front() {
            self.parts.push_back(sized(self.solved.rewrite(condition, budget)?));
            self.conditions.pop_front();
        }
        while !self.is_paired {
            self.pair_neighbours(budget)?;
        }
        // What is left goes in the order of posting, which the program's author has chosen.
        while let Some((part, _)) = self.parts.front() {
            self.solved.restrict(part, budget)?;
            self.parts.pop_front();
        }
        Ok(())
    }

    /// Conjoins neighbours that grow little together, so a long chain takes n log n steps and not n².
    fn pair_neighbours(&mut self, budget: &mut Budget) -> Budgeted<()> {
        let mut paired = VecDeque::new();
        for pair in self.parts.make_contiguous().chunks(2) {
            let [(left, left_size), (right, right_size)] = pair else {
                paired.extend(pair.iter().cloned());
                continue;
            };
            let mut trial = budget.sibling((left_size + right_size) * 5 / 4 + 8);
            match trial.attempt(|budget| left.and(right, budget))? {
                Some(both) => paired.push_back(sized(both)),
                None => paired.extend(pair.iter().cloned()),
            }
            budget.spend(trial.spent)?;
        }
        self.is_paired = paired.len() * 8 >= self.parts.len() * 7;
        self.parts = paired;
        Ok(())
    }
}

impl Builder {
    pub fn parts_left(&self) -> usize {
        self.equations.len() + self.conditions.len() + self.parts.len()
    }
}

fn sized(diagram: Diagram) -> (Diagram, usize) {
    let size = diagram.graph().nodes.len();
    (diagram, size)
}
