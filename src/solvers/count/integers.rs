//! Counting the solutions of a model: what is left after each choice falls into independent parts, and the
//! count of each part is remembered.

mod tracing;

use super::components;
use crate::algebra::expr::Var;
use crate::algebra::union_find::UnionFind;
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, deep};
use crate::model::Constraint;
use crate::model::Model;
use crate::model::domains::Domains;
use crate::model::{Clause, Linear};
use crate::solvers::boolean::pseudo_boolean::PseudoBoolean;
use crate::solvers::integer::propagation::space::{Bounded, Space};
use crate::solvers::portfolio::context::Context;
use crate::solvers::portfolio::context::NumberEngine;
use crate::solvers::portfolio::searches::{Solutions, certain_solution, certainly};
use crate::solvers::portfolio::task::Plan;
use dashu_int::UBig;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::rc::Rc;
pub use tracing::{Reading, tree};

/// The memory of counts is emptied when its keys have this many words.
const MOST_WORDS: usize = 1 << 24;

/// Where few of many variables are counted, so many solutions are listed first, since all methods help with that.
const FEW_VARS: usize = 16;
const MOST_LISTED: usize = 64;

/// How many assignments to these variables, whose domains are finite, extend to a solution.
pub fn count(model: Model, vars: Vec<Var>) -> Limited<UBig> {
    let fits = model.fits_machine_integers();
    if !fits || vars.len() <= FEW_VARS && model.domains.len() > 2 * FEW_VARS {
        let (mut solutions, mut count) =
            (Solutions::of(model.clone(), Plan { vars: vars.clone(), ..Plan::any() }, None), 0usize);
        while !fits || count < MOST_LISTED {
            if certainly(solutions.next()?)?.is_none() {
                return Ok(count.into());
            }
            count += 1;
        }
    }
    if certain_solution(model.clone())?.is_none() {
        return Ok(UBig::ZERO);
    }
    let context = Context::current();
    if context.settings.numbers == NumberEngine::Auto
        && let Some((rules, _)) = PseudoBoolean::of_model(&model, &vars)
    {
        let count = components::Counter::new(rules, context.limits)
            .map_or(Ok(None), |mut counter| counter.count(usize::MAX))?;
        return Ok(count.unwrap_or_default());
    }
    let (mut counter, all) = ModelCounter::new(&model, &vars);
    context.limits.unlimited("the count of solutions", |budget| counter.count(&all, budget))
}

/// Elements that are alike, and the variables that say how many of them go to each of some places.
pub struct Deal {
    pub elements: usize,
    pub sizes: Vec<Var>,
}

/// Like [`count`], where each solution stands for all ways to deal elements by its sizes.
///
/// Those are `n! / (a! b! ..)`. So that each size has a whole weight of its own, it weighs `n! / a!`.
pub fn count_deals(model: Model, vars: Vec<Var>, deals: &[Deal]) -> Limited<UBig> {
    let sizes = deals.iter().flat_map(|deal| deal.sizes.iter().copied());
    let (mut counter, all) = ModelCounter::new(&model, &sizes.chain(vars).collect::<Vec<_>>());
    let mut surplus = UBig::ONE;
    for deal in deals {
        let mut weights = vec![UBig::ONE; deal.elements + 1];
        (1..=deal.elements).rev().for_each(|size| weights[size - 1] = &weights[size] * size);
        surplus *= weights[0].pow(deal.sizes.len() - 1);
        let weights: Rc<[UBig]> = weights.into();
        counter.weights.extend(deal.sizes.iter().map(|&size| (size, weights.clone())));
    }
    let total =
        Context::current().limits.unlimited("the count of solutions", |own| counter.count(&all, own))?;
    Ok(total / surplus)
}

/// Open variables, in the order of choice, and the constraints that wait for them.
#[derive(Default)]
struct Component {
    vars: Vec<Var>,
    constraints: Vec<usize>,
}

struct ModelCounter {
    space: Bounded,
    is_counted: Vec<bool>,
    /// For some variables, what each value counts for.
    weights: FxHashMap<Var, Rc<[UBig]>>,
    scopes: Vec<Vec<Var>>,
    /// A forest over the variables, made anew for each split.
    parents: Vec<usize>,
    known: FxHashMap<Vec<i64>, UBig>,
    words: usize,
}

impl ModelCounter {
    fn new(model: &Model, counted: &[Var]) -> (ModelCounter, Component) {
        let (space, size) = (Bounded::new(model), model.domains.len() + 1);
        let (mut is_counted, mut weights) = (vec![false; size], vec![0; size]);
        counted.iter().for_each(|var| is_counted[var.index()] = true);
        for constraint in &space.constraints {
            if let Constraint::Linear(Linear(row, _)) = constraint {
                row.sum
                    .terms
                    .iter()
                    .for_each(|(factor, var)| weights[var.index()] = factor.abs().max(weights[var.index()]));
            }
        }
        let mut vars: Vec<Var> = model.vars().collect();
        vars.sort_by_key(|var| (!is_counted[var.index()], Reverse(weights[var.index()])));
        let (scopes, constraints) = (
            space.constraints.iter().map(Constraint::vars).collect(),
            (0..space.constraints.len()).collect(),
        );
        (
            ModelCounter {
                space,
                is_counted,
                weights: FxHashMap::default(),
                scopes,
                parents: vec![0; size],
                known: FxHashMap::default(),
                words: 0,
            },
            Component { vars, constraints },
        )
    }

    fn count(&mut self, whole: &Component, budget: &mut Budget) -> Budgeted<UBig> {
        if !self.space.propagate(budget)? {
            return Ok(UBig::ZERO);
        }
        budget.spend(whole.vars.len() + whole.constraints.len())?;
        let mut total = UBig::ONE;
        for var in whole.vars.iter().filter(|_| !self.weights.is_empty()) {
            if let (Some(weights), Some(value)) = (self.weights.get(var), self.space.trail.value(*var)) {
                total *= &weights[value as usize];
            }
        }
        for part in self.split(whole) {
            total *= deep(|| self.count_part(&part, budget))?;
            if total.is_zero() {
                break;
            }
        }
        Ok(total)
    }

    fn root(&mut self, var: Var) -> usize {
        self.parents.root(var.index())
    }

    fn is_open(&self, var: Var) -> bool {
        self.space.trail.value(var).is_none()
    }

    fn split(&mut self, whole: &Component) -> Vec<Component> {
        let open: Vec<Var> = whole.vars.iter().copied().filter(|&var| self.is_open(var)).collect();
        open.iter().for_each(|var| self.parents[var.index()] = var.index());
        let mut waiting = Vec::new();
        for &id in &whole.constraints {
            let is_true = |var, value| self.space.trail.value(var) == Some(i64::from(value));
            if self.space.is_entailed(id)
                || matches!(&self.space.constraints[id], Constraint::Clause(Clause(literals)) if literals.iter().any(|literal| is_true(literal.var, literal.value)))
            {
                continue;
            }
            let Some(first) = self.scopes[id].iter().copied().find(|&var| self.is_open(var)) else {
                continue;
            };
            let root = self.root(first);
            for at in 0..self.scopes[id].len() {
                if self.is_open(self.scopes[id][at]) {
                    let other = self.root(self.scopes[id][at]);
                    self.parents[other] = root;
                }
            }
            waiting.push((id, first));
        }
        let mut parts = FxHashMap::<usize, Component>::default();
        open.into_iter().for_each(|var| parts.entry(self.root(var)).or_default().vars.push(var));
        waiting
            .into_iter()
            .for_each(|(id, var)| parts.entry(self.root(var)).or_default().constraints.push(id));
        parts.into_values().collect()
    }

    /// All that the part's count depends on.
    fn key(&self, part: &Component) -> Vec<i64> {
        let (trail, mut key) = (&self.space.trail, vec![part.vars.len() as i64]);
        for &var in &part.vars {
            if (trail.min(var), trail.max(var)) == (0, 1) {
                key.push(!(var.index() as i64));
                continue;
            }
            let domain = trail.domain(var);
            key.extend([var.index() as i64, domain.ranges().len() as i64]);
            key.extend(domain.ranges().iter().flat_map(|&(min, max)| [min, max]));
        }
        for &id in &part.constraints {
            key.push(id as i64);
            match &self.space.constraints[id] {
                Constraint::Clause(_) => {}
                Constraint::Linear(Linear(row, condition)) => {
                    key.push(row.sum.value(|var| trail.value(var).unwrap_or(0)));
                    key.extend(condition.literal().and_then(|literal| trail.value(literal.var)));
                }
                // Which variable has taken which value does not matter to the others.
                Constraint::Distinct(_) => {
                    let start = key.len();
                    key.extend(self.scopes[id].iter().filter_map(|&var| trail.value(var)));
                    key[start..].sort_unstable();
                }
                _ => key.extend(self.scopes[id].iter().filter_map(|&var| trail.value(var))),
            }
        }
        key
    }

    fn count_part(&mut self, part: &Component, budget: &mut Budget) -> Budgeted<UBig> {
        let (var, is_counted) = (part.vars[0], self.is_counted[part.vars[0].index()]);
        if part.constraints.is_empty() {
            if let Some(weights) = self.weights.get(&var) {
                return Ok(self.space.trail.domain(var).values().map(|value| &weights[value as usize]).sum());
            }
            return Ok(if is_counted { self.space.trail.size(var).into() } else { UBig::ONE });
        }
        let key = self.key(part);
        if let Some(count) = self.known.get(&key) {
            return Ok(count.clone());
        }
        let (min, max, mut total) = (self.space.trail.min(var), self.space.trail.max(var), UBig::ZERO);
        let middle = min + (max - min) / 2;
        for (low, high) in [(min, middle), (middle + 1, max)] {
            if !is_counted && !total.is_zero() {
                break;
            }
            self.space.save();
            if self.space.trail.at_least(var, low).and_then(|()| self.space.trail.at_most(var, high)).is_ok()
            {
                total += self.count(part, budget)?;
            }
            self.space.restore();
        }
        self.words += key.len();
        if self.words > MOST_WORDS {
            (self.known, self.words) = Default::default();
        }
        self.known.insert(key, total.clone());
        Ok(total)
    }
}
