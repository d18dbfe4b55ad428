//! What a component says of some of its variables, and how many solutions they have.

use super::Store;
use super::component::ComponentId;
use crate::algebra::diagram::graph::Graph;
use crate::algebra::diagram::{Diagram, order::Order};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::projection::Projection;
use crate::limits::Limited;
use crate::limits::budget::Budget;
use crate::solvers::portfolio::questions::{self, Census, Chances};
use dashu_int::UBig;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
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
            count *= match questions::census(&self.problem(id), &visible)? {
                Census::Diagram(projection) => projection.graph.count(&projection.levels)?,
                Census::Listed(solutions) => solutions.len().into(),
                Census::Counted(count, _) => count,
            };
        }
        Ok(count)
    }

    /// The same, and for each variable in how many of them it is 1.
    pub fn chances(&self, vars: &[Var]) -> Limited<Chances> {
        let (grouped, mut parts) = (self.grouped(vars), Vec::new());
        let mut total = UBig::from(!grouped.has_constant) << grouped.unconstrained.len();
        for (id, visible) in grouped.components {
            let (count, ones) = questions::chances(&self.problem(id), &visible)?;
            total *= &count;
            parts.push((count, visible, ones));
        }
        let mut shares = rustc_hash::FxHashMap::default();
        for (count, visible, ones) in parts.into_iter().filter(|_| !total.is_zero()) {
            let others = &total / count;
            shares.extend(visible.into_iter().zip(ones.into_iter().map(|own| own * &others)));
        }
        let ones = |&var: &Var| match self.resolve(var) {
            Expr::Value(value) => &total * u8::from(value),
            open => open.as_var().and_then(|own| shares.get(&own).cloned()).unwrap_or_else(|| &total >> 1),
        };
        let ones = vars.iter().map(ones).collect();
        Ok((total, ones))
    }

    /// Where a variable may be 0 and where it may be 1, as functions of the constants.
    pub fn leeway(&self, var: Var) -> Limited<([Diagram; 2], Order)> {
        let (value, order) = (self.resolve(var), Order::default());
        let (relation, order) = match value.as_var().and_then(|open| Some((open, self.component_of(open)?))) {
            Some((open, id)) => questions::relation(&self.problem(id), &[open])?,
            None => (Diagram::TRUE, order),
        };
        let halves = Budget::unlimited(|budget| match value.as_var() {
            Some(open) if !open.is_constant() => relation.halves(order.level(open), budget),
            _ => Ok([Diagram::of_expr(&!value.clone(), budget)?, Diagram::of_expr(&value, budget)?]),
        })?;
        Ok((halves, order))
    }

    /// A uniformly drawn assignment of 0 and 1 to the variables that extends to a solution.
    pub fn sample(&self, vars: &[Var], random: &mut fastrand::Rng) -> Limited<Option<Vec<bool>>> {
        let grouped = self.grouped(vars);
        let mut ones: FxHashSet<Var> = grouped.unconstrained.into_iter().filter(|_| random.bool()).collect();
        for (id, visible) in grouped.components {
            match questions::census(&self.problem(id), &visible)? {
                Census::Diagram(Projection { order, graph, levels, dependents })
                    if graph.root != Graph::FALSE =>
                {
                    let drawn = levels.iter().zip(graph.sample(&levels, random)?);
                    ones.extend(drawn.filter(|entry| entry.1).map(|(&level, _)| order.var(level)));
                    for (var, definition) in dependents {
                        ones.extend(definition.evaluate(&order, |var| ones.contains(&var)).then_some(var));
                    }
                }
                Census::Counted(count, mut counter) if !count.is_zero() => {
                    ones.extend(
                        visible
                            .iter()
                            .zip(counter.sample(random)?)
                            .filter(|entry| entry.1)
                            .map(|entry| entry.0),
                    );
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
            let Some(part) = questions::project(&self.problem(id), &visible, steps)? else {
                return Ok(None);
            };
            parts.push(part.substitute(|var| Expr::Var(representatives.get(&var).copied().unwrap_or(var))));
        }
        Ok(Some(Expr::and(parts)))
    }
}
