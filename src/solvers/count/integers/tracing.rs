//! The count of a model's solutions, keeping its choices as a tree.

use super::{Component, ModelCounter};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::algebra::tree::{Branch, NodeId, Tree};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, Stop, deep};
use crate::model::Model;
use crate::model::domains::Domains;
use crate::solvers::boolean::pseudo_boolean::PseudoBoolean;
use crate::solvers::count::components;
use crate::solvers::integer::propagation::space::Space;
use crate::solvers::portfolio::context::{Context, NumberEngine};
use crate::solvers::portfolio::searches::certain_solution;
use rustc_hash::FxHashMap;

/// For a variable, the number of its leaves in a tree and what to add to their values; or no number, and its value.
pub type Reading = (Option<usize>, i64);

/// The assignments to these variables that extend to a solution, and how to read each.
pub fn tree(model: Model, vars: &[Var]) -> Limited<(Tree, Vec<Reading>)> {
    let context = Context::current();
    if !model.fits_machine_integers() {
        return Err(Stop::Limit(
            "integer_bounds",
            "chances and draws need integers between -2^60 and 2^60; give them such domains".into(),
        ));
    } else if certain_solution(model.clone())?.is_none() {
        return Ok((Tree::default(), vec![(None, 0); vars.len()]));
    } else if context.settings.numbers == NumberEngine::Auto
        && vars.iter().all(|&var| model.span(var).machine() <= 1)
        && let Some((rules, meanings)) = PseudoBoolean::of_model(&model, vars)
    {
        let reading = |&var: &Var| {
            (
                meanings.of(var).and_then(|sum| Some(sum.terms.first()?.0.var())),
                model.domains[var.index()].min().machine(),
            )
        };
        let tree = components::tracing::Tracer::new(rules, context.limits).trace(usize::MAX)?;
        return Ok((tree.unwrap_or_default(), vars.iter().map(reading).collect()));
    }
    let (counter, all) = ModelCounter::new(&model, vars);
    let mut tracer = ModelTracer { counter, tree: Tree::default(), known: FxHashMap::default() };
    let root = context.limits.unlimited("the count of solutions", |budget| tracer.branch(&all, budget))?;
    tracer.tree.add(root);
    Ok((tracer.tree, vars.iter().map(|var| (Some(var.index()), 0)).collect()))
}

struct ModelTracer {
    counter: ModelCounter,
    tree: Tree,
    known: FxHashMap<Vec<i64>, NodeId>,
}

impl ModelTracer {
    fn branch(&mut self, whole: &Component, budget: &mut Budget) -> Budgeted<Option<Branch>> {
        if !self.counter.space.propagate(budget)? {
            return Ok(None);
        }
        budget.spend(whole.vars.len() + whole.constraints.len())?;
        let counted = whole.vars.iter().filter(|var| self.counter.is_counted[var.index()]);
        let leaves =
            counted.filter_map(|&var| self.counter.space.trail.value(var).map(|own| (var.index(), own, own)));
        let mut branch = Branch { leaves: leaves.collect(), parts: Vec::new() };
        for part in self.counter.split(whole) {
            let node = deep(|| self.node(&part, budget))?;
            if self.tree.count(node).is_zero() {
                return Ok(None);
            }
            branch.parts.push(node);
        }
        Ok(Some(branch))
    }

    fn node(&mut self, part: &Component, budget: &mut Budget) -> Budgeted<NodeId> {
        let (var, key) = (part.vars[0], self.counter.key(part));
        let (is_counted, domain) =
            (self.counter.is_counted[var.index()], self.counter.space.trail.domain(var));
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let (middle, mut branches) = (domain.min().midpoint(domain.max() - 1).max(domain.min()), Vec::new());
        if part.constraints.is_empty() {
            let free = |&(min, max): &(i64, i64)| Branch {
                leaves: Vec::from_iter(is_counted.then_some((var.index(), min, max))),
                parts: Vec::new(),
            };
            branches.extend(domain.ranges().iter().map(free).take(if is_counted { usize::MAX } else { 1 }));
        }
        for (min, max) in [(domain.min(), middle), (middle + 1, domain.max())]
            .into_iter()
            .filter(|_| !part.constraints.is_empty())
        {
            self.counter.space.save();
            if (is_counted || branches.is_empty()) && self.counter.space.trail.between(var, min, max).is_ok()
            {
                branches.extend(self.branch(part, budget)?);
            }
            self.counter.space.restore();
        }
        Ok(*self.known.entry(key).or_insert(self.tree.add(branches)))
    }
}
