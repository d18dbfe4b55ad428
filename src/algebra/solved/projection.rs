//! What a solved form says of some of its variables.

use super::Solved;
use super::definitions::Definition;
use crate::algebra::affine::Affine;
use crate::algebra::diagram::{Change, Diagram, Level, graph::Graph, order::Order};
use crate::algebra::expr::{Expr, Var};
use crate::limits::budget::{Budget, Budgeted};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::rc::Rc;

/// Which defined variables stay out of a projection's diagram, to be computed from the others.
#[derive(Clone, Copy, PartialEq)]
pub enum Dependents {
    All,
    /// Those that depend only on variables above them, so that solutions still come in order.
    InOrder,
    None,
}

pub struct Projection {
    pub order: Order,
    pub graph: Graph,
    /// The levels of the variables that are not dependents, from the top.
    pub levels: Vec<Level>,
    pub dependents: Vec<(Var, Definition)>,
}

impl Projection {
    pub fn unconstrained(vars: &[Var]) -> Projection {
        let order = Order::default();
        let levels = vars.iter().map(|&var| order.level(var)).collect();
        Projection { order, graph: Graph::trivial(true), levels, dependents: Vec::new() }
    }
}

impl Solved {
    /// The relation between the visible variables and the constants, and the dependents left out of it.
    pub fn relation(
        &self,
        visible: &[Var],
        dependents: Dependents,
        budget: &mut Budget,
    ) -> Budgeted<(Diagram, Vec<(Var, Definition)>)> {
        let is_visible: FxHashSet<Var> = visible.iter().copied().collect();
        let is_hidden = |var: &Var| !var.is_constant() && !is_visible.contains(var);
        let mut definitions: Vec<_> =
            visible.iter().filter_map(|var| Some((*var, self.definitions.get(*var)?))).collect();
        if self.definitions.parameters().any(|var| is_hidden(&var)) {
            self.eliminate_from_sums(&mut definitions, is_hidden);
        }
        let (left_out, mut kept): (Vec<_>, Vec<_>) =
            definitions.into_iter().partition(|(var, definition)| {
                let precedes = |other: Var| {
                    dependents == Dependents::All || self.order().level(other) < self.order().level(*var)
                };
                dependents != Dependents::None
                    && definition
                        .support(self.order())
                        .into_iter()
                        .all(|other| is_visible.contains(&other) && precedes(other))
            });
        kept.sort_by_key(|(var, _)| Reverse(self.order().level(*var)));
        let mut relation = self.rest.diagram.clone();
        for (var, definition) in kept {
            let differs = Diagram::variable(self.order().level(var), budget)?
                .xor(&self.diagram(&definition, budget)?, budget)?;
            relation = relation.without(&differs, budget)?;
        }
        let hidden =
            self.definitions.parameters().filter(|var| is_hidden(var)).map(|var| self.order().level(var));
        Ok((relation.change(hidden, Change::Exists, budget)?, left_out))
    }

    /// Gaussian elimination of the hidden parameters that occur in sums alone. Each frees one variable.
    fn eliminate_from_sums(
        &self,
        definitions: &mut Vec<(Var, Definition)>,
        is_hidden: impl Fn(&Var) -> bool,
    ) {
        let residual = Definition::Diagram(self.rest.diagram.clone());
        let diagrams =
            definitions.iter().map(|entry| &entry.1).filter(|entry| matches!(entry, Definition::Diagram(_)));
        let elsewhere: FxHashSet<Var> =
            diagrams.chain([&residual]).flat_map(|diagram| diagram.support(self.order())).collect();
        for at in (0..definitions.len()).rev() {
            let (var, Definition::Affine(sum)) = definitions[at].clone() else { continue };
            let Some(&hidden) = sum.vars.iter().find(|var| is_hidden(var) && !elsewhere.contains(var)) else {
                continue;
            };
            let zero = Affine::sum([&sum, &Affine { vars: vec![var], offset: false }]);
            definitions.swap_remove(at);
            for (_, definition) in definitions.iter_mut() {
                if let Definition::Affine(other) = definition
                    && other.contains(hidden)
                {
                    *other = Rc::new(Affine::sum([&**other, &zero]));
                }
            }
        }
    }

    /// The assignments to the visible variables that extend to a solution whatever the constants are.
    pub fn projection(
        &self,
        visible: &[Var],
        dependents: Dependents,
        budget: &mut Budget,
    ) -> Budgeted<Projection> {
        let (relation, dependents) = self.relation(visible, dependents, budget)?;
        let constants =
            self.definitions.parameters().filter(|var| var.is_constant()).map(|var| self.order().level(var));
        let graph = relation.change(constants, Change::Forall, budget)?.graph();
        let left_out: FxHashSet<Var> = dependents.iter().map(|entry| entry.0).collect();
        let mut levels: Vec<Level> = visible
            .iter()
            .filter(|var| !left_out.contains(var))
            .map(|&var| self.order().level(var))
            .collect();
        levels.sort_unstable();
        Ok(Projection { order: self.order().clone(), graph, levels, dependents })
    }

    /// The relation as an expression.
    pub fn projected(&self, visible: &[Var], budget: &mut Budget) -> Budgeted<Expr> {
        let (relation, dependents) = self.relation(visible, Dependents::All, budget)?;
        let equations = dependents
            .into_iter()
            .map(|(var, definition)| Expr::Var(var).equals(definition.to_expr(self.order())));
        Ok(Expr::and(equations.chain([relation.graph().to_expr(self.order())])))
    }
}
