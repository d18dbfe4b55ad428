//! What a component says of some of its variables, and how many solutions they have.

use super::Store;
use super::component::{Component, ComponentId};
use super::race::Builders;
use super::search::Search;
use crate::algebra::affine::Affine;
use crate::algebra::diagram::graph::Graph;
use crate::algebra::diagram::order::Order;
use crate::algebra::diagram::{Change, Diagram, Level};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::{Definition, Solved};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use dashu_int::UBig;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BTreeMap;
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
            visible.iter().filter_map(|var| Some((*var, self.definitions.get(var)?.clone()))).collect();
        if self.parameters.iter().any(is_hidden) {
            self.eliminate_from_sums(&mut definitions, is_hidden);
        }
        let (left_out, mut kept): (Vec<_>, Vec<_>) =
            definitions.into_iter().partition(|(var, definition)| {
                let precedes = |other: Var| {
                    dependents == Dependents::All || self.order.level(other) < self.order.level(*var)
                };
                dependents != Dependents::None
                    && definition
                        .support(&self.order)
                        .into_iter()
                        .all(|other| is_visible.contains(&other) && precedes(other))
            });
        kept.sort_by_key(|(var, _)| Reverse(self.order.level(*var)));
        let mut relation = self.residual.clone();
        for (var, definition) in kept {
            let differs = Diagram::variable(self.order.level(var), budget)?
                .xor(&self.diagram(&definition, budget)?, budget)?;
            relation = relation.without(&differs, budget)?;
        }
        let hidden = self.parameters.iter().filter(|var| is_hidden(var)).map(|&var| self.order.level(var));
        Ok((relation.change(hidden, Change::Exists, budget)?, left_out))
    }

    /// Gaussian elimination of the hidden parameters that occur in sums alone. Each frees one variable.
    fn eliminate_from_sums(
        &self,
        definitions: &mut Vec<(Var, Definition)>,
        is_hidden: impl Fn(&Var) -> bool,
    ) {
        let residual = Definition::Diagram(self.residual.clone());
        let diagrams =
            definitions.iter().map(|entry| &entry.1).filter(|entry| matches!(entry, Definition::Diagram(_)));
        let elsewhere: FxHashSet<Var> =
            diagrams.chain([&residual]).flat_map(|diagram| diagram.support(&self.order)).collect();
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
            self.parameters.iter().filter(|var| var.is_constant()).map(|&var| self.order.level(var));
        let graph = relation.change(constants, Change::Forall, budget)?.graph();
        let left_out: FxHashSet<Var> = dependents.iter().map(|entry| entry.0).collect();
        let mut levels: Vec<Level> =
            visible.iter().filter(|var| !left_out.contains(var)).map(|&var| self.order.level(var)).collect();
        levels.sort_unstable();
        Ok(Projection { order: self.order.clone(), graph, levels, dependents })
    }
}

/// Unbound variables, sorted by what constrains them.
#[derive(Default)]
pub struct Grouped {
    pub unconstrained: Vec<Var>,
    pub components: BTreeMap<ComponentId, Vec<Var>>,
    /// One of the variables equals a constant, so it is neither 0 nor 1.
    pub has_constant: bool,
}

impl Store {
    /// The unbound variables that these stand for, each once and oldest first.
    pub(super) fn grouped(&self, vars: &[Var]) -> Grouped {
        let mut open: Vec<Var> = vars.iter().filter_map(|&var| self.resolve(var).as_var()).collect();
        open.sort_unstable();
        open.dedup();
        let mut grouped = Grouped::default();
        for var in open {
            match self.component_of(var) {
                _ if var.is_constant() => grouped.has_constant = true,
                Some(id) => grouped.components.entry(id).or_default().push(var),
                None => grouped.unconstrained.push(var),
            }
        }
        grouped
    }

    /// How many assignments of 0 and 1 to the variables extend to a solution.
    pub fn count(&self, vars: &[Var]) -> Limited<UBig> {
        let grouped = self.grouped(vars);
        let mut count = UBig::from(!grouped.has_constant) << grouped.unconstrained.len();
        for (id, visible) in grouped.components {
            count *= match self.census(id, &visible)? {
                Census::Diagram(projection) => projection.graph.count(&projection.levels)?,
                Census::Listed(solutions) => solutions.len().into(),
            };
        }
        Ok(count)
    }

    /// A uniformly drawn assignment of 0 and 1 to the variables that extends to a solution.
    pub fn sample(&self, vars: &[Var], random: &mut fastrand::Rng) -> Limited<Option<Vec<bool>>> {
        let grouped = self.grouped(vars);
        let mut ones: FxHashSet<Var> = grouped.unconstrained.into_iter().filter(|_| random.bool()).collect();
        for (id, visible) in grouped.components {
            match self.census(id, &visible)? {
                Census::Diagram(Projection { order, graph, levels, dependents })
                    if graph.root != Graph::FALSE =>
                {
                    let drawn = levels.iter().zip(graph.sample(&levels, random)?);
                    ones.extend(drawn.filter(|entry| entry.1).map(|(&level, _)| order.var(level)));
                    for (var, definition) in dependents {
                        ones.extend(definition.evaluate(&order, |var| ones.contains(&var)).then_some(var));
                    }
                }
                Census::Listed(solutions) if !solutions.is_empty() => {
                    let drawn = visible.iter().zip(solutions[random.usize(..solutions.len())].iter());
                    ones.extend(drawn.filter(|entry| *entry.1).map(|entry| entry.0));
                }
                _ => return Ok(None),
            }
        }
        let value = |&var: &Var| self.resolve(var).evaluate(|var| ones.contains(&var));
        Ok((!grouped.has_constant).then(|| vars.iter().map(value).collect()))
    }

    /// All solutions of a component: as a diagram, or listed if they are few.
    fn census(&self, id: ComponentId, visible: &[Var]) -> Limited<Census> {
        let mut search = None;
        let mut list = |conflicts| {
            let search = search.get_or_insert_with(|| Search::new(self, id, visible, false));
            Ok(search.list_all(conflicts)?.map(Census::Listed))
        };
        let read = |solved: &Solved, budget: &mut Budget| {
            solved.projection(visible, Dependents::All, budget).map(Census::Diagram)
        };
        self.contest(&self.components[&id], read, Some(&mut list))
    }

    /// What the store says of these variables and the constants, unless that takes over `steps`.
    pub fn project(&self, vars: &[Var], steps: Option<usize>) -> Limited<Option<Expr>> {
        let mut parts = Vec::new();
        let mut representatives = rustc_hash::FxHashMap::<Var, Var>::default();
        for &var in vars {
            let value = self.resolve(var);
            let first = value
                .as_var()
                .filter(|open| !open.is_constant())
                .map(|open| *representatives.entry(open).or_insert(var));
            parts.extend((first != Some(var)).then(|| Expr::Var(var).equals(first.map_or(value, Expr::Var))));
        }
        for (id, visible) in self.grouped(vars).components {
            let Some(part) = self.project_component(&self.components[&id], &visible, steps)? else {
                return Ok(None);
            };
            parts.push(part.substitute(|var| Expr::Var(representatives.get(&var).copied().unwrap_or(var))));
        }
        Ok(Some(Expr::and(parts)))
    }

    fn project_component(
        &self,
        component: &Component,
        visible: &[Var],
        steps: Option<usize>,
    ) -> Limited<Option<Expr>> {
        let read = |solved: &Solved, budget: &mut Budget| {
            let (relation, dependents) = solved.relation(visible, Dependents::All, budget)?;
            let value = |definition| match definition {
                Definition::Affine(sum) => sum.to_expr(),
                Definition::Diagram(diagram) => diagram.graph().to_expr(&solved.order),
            };
            let equations =
                dependents.into_iter().map(|(var, definition)| Expr::Var(var).equals(value(definition)));
            Ok(Expr::and(equations.chain([relation.graph().to_expr(&solved.order)])))
        };
        match steps {
            Some(steps) => Builders::new(self, component).advance(self, component, steps, read),
            None => self.contest(component, read, None).map(Some),
        }
    }
}

enum Census {
    Diagram(Projection),
    Listed(Vec<Rc<[bool]>>),
}
