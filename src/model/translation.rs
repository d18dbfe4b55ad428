//! A model in the terms of the solver that learns.

use super::Model;
use super::constraint::Constraint;
use super::domains::{Consistent, Domains, Wipeout};
use super::kinds::linear::{Condition, Linear};
use super::literal::Literal;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::{Relation, Sum};
use crate::learner::{Bound, Encoder, Explained, Learner, Propagator, Trail, View, Wake};
use crate::limits::{Limited, Limits, clock::Pulse};

pub struct Translation {
    pub encoder: Encoder,
    /// The domains, and the constraints that others have been taken apart into and that are still to be stated.
    pub parts: Model,
    views: Vec<View>,
    /// How many literals for values have been made. Past a limit, constraints make do with bounds.
    value_literals: usize,
    /// The same for the values that guarded equations pass on.
    shared_values: usize,
}

/// How much a learner does between two decisions.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Light,
    /// It has the costly propagators, and a relaxation that lowers this variable.
    Full(Option<Var>),
}

/// The learner for a model that fits [`Encoder::MOST_BITS`], and what each variable is there.
pub fn translate(model: &Model, effort: Effort, limits: Limits) -> Limited<(Learner, Vec<View>)> {
    let parts = Model { domains: model.domains.clone(), constraints: Vec::new() };
    let mut all = Translation {
        encoder: Encoder::new(effort != Effort::Light),
        parts,
        views: Vec::new(),
        value_literals: 0,
        shared_values: 0,
    };
    all.declare(model);
    for var in model.constraints.iter().flat_map(labels) {
        all.encoder.mark_as_label(all.views[var.index()]);
    }
    let mut pulse = Pulse::within(limits, "the clauses of the search that learns");
    // A Boolean that says that an integer has a value can then be that value's literal.
    let (first, later): (Vec<_>, Vec<_>) = model.constraints.iter().partition(|own| own.vars().len() <= 2);
    for constraint in first.into_iter().chain(later) {
        constraint.encode(&mut all);
        while let Some(part) = all.parts.constraints.pop() {
            part.encode(&mut all);
            pulse.check()?;
        }
        pulse.check()?;
    }
    all.views.truncate(model.domains.len());
    let objective = if let Effort::Full(Some(var)) = effort { Some(all.view(var)) } else { None };
    Ok((all.encoder.finish(objective), all.views))
}

/// The variables whose values a constraint tells apart one by one.
fn labels(constraint: &Constraint) -> Vec<Var> {
    match constraint {
        // The result of a function is mostly a cost.
        Constraint::Tuples(own) if own.vars.len() == 2 && constraint.result().is_some() => vec![own.vars[0]],
        Constraint::Distinct(_) | Constraint::Tuples(_) | Constraint::Circuit(_) => constraint.vars(),
        Constraint::Lookup(lookup) => vec![lookup.index],
        Constraint::Linear(Linear(row, _))
            if row.relation != Relation::AtMost && row.sum.terms.len() == 1 =>
        {
            vec![row.sum.terms[0].1]
        }
        _ => Vec::new(),
    }
}

/// For each variable, the others that it fixes: they are `offset + own`, or with the flag `offset - own`.
fn shifts(model: &Model) -> Vec<Vec<(Var, bool, i64)>> {
    let mut shifts = vec![Vec::new(); model.domains.len()];
    for constraint in &model.constraints {
        if let Constraint::Linear(Linear(row, Condition::Always)) = constraint
            && let ([(first, x), (second, y)], Relation::Equal) = (&row.sum.terms[..], row.relation)
            && let [first @ (1 | -1), second @ (1 | -1)] = [first.machine(), second.machine()]
        {
            shifts[x.index()].push((*y, first == second, -second * row.sum.constant.machine()));
            shifts[y.index()].push((*x, first == second, -first * row.sum.constant.machine()));
        }
    }
    shifts
}

impl Translation {
    const MOST_VALUE_LITERALS: usize = 1 << 20;
    const MOST_SHARED_VALUES: usize = 1 << 12;

    /// Variables that differ by a constant share one of the learner's. Their equations are stated all the same.
    fn declare(&mut self, model: &Model) {
        let (shifts, mut views) = (shifts(model), vec![None; model.domains.len()]);
        let domain = |var: Var| model.domains[var.index()].map(Number::machine);
        for root in model.vars() {
            let mut work = Vec::new();
            if views[root.index()].is_none() {
                work.push((root, self.encoder.integer(&domain(root))));
            }
            while let Some((var, view)) = work.pop() {
                if views[var.index()].is_some() {
                    continue;
                } else if self.encoder.domain(view).intersection(&domain(var)).is_empty() {
                    // Its offset might be too large to compute with; the equation will refute the model.
                    continue;
                }
                views[var.index()] = Some(view);
                if var != root {
                    self.encoder.restrict(view, &domain(var), Bound::TRUE);
                }
                let shifted = |&(other, is_mirrored, offset): &(Var, bool, i64)| {
                    (other, if is_mirrored { -view } else { view } + offset)
                };
                work.extend(shifts[var.index()].iter().map(shifted));
            }
        }
        self.views = views.into_iter().flatten().collect();
    }

    pub fn view(&mut self, var: Var) -> View {
        while self.views.len() <= var.index() {
            let domain = self.parts.domains[self.views.len()].map(Number::machine);
            self.views.push(self.encoder.integer(&domain));
        }
        self.views[var.index()]
    }

    pub fn views(&mut self, vars: &[Var]) -> Vec<View> {
        vars.iter().map(|&var| self.view(var)).collect()
    }

    pub fn bound(&mut self, literal: Literal) -> Bound {
        let view = self.view(literal.var);
        if literal.value { view.at_least(1) } else { view.at_most(0) }
    }

    pub fn terms<N: Number>(&mut self, sum: &Sum<N>) -> Vec<(i64, View)> {
        sum.terms.iter().map(|(factor, var)| (factor.machine(), self.view(*var))).collect()
    }

    /// How many values these integers have in all.
    pub fn size(&self, views: &[View]) -> usize {
        views.iter().map(|&view| self.encoder.domain(view).size() as usize).fold(0, usize::saturating_add)
    }

    /// Whether there is room for a literal for each value of these integers.
    pub fn affords_values(&mut self, views: &[View]) -> bool {
        let total = self.value_literals.saturating_add(self.size(views));
        self.value_literals = if total <= Self::MOST_VALUE_LITERALS { total } else { self.value_literals };
        total <= Self::MOST_VALUE_LITERALS
    }

    /// Adds to a guarded equation of few labels what it says of each value. So many such equations stand together.
    pub fn share_values(&mut self, pair: [View; 2], guard: Bound, count: usize) {
        let shared = pair.map(|view| self.size(&[view])).into_iter().min().unwrap_or(0);
        if pair.iter().any(|&view| self.encoder.is_label(view))
            && (shared == 1 || shared.saturating_mul(count.max(64)) <= Self::MOST_SHARED_VALUES)
            && self.shared_values + shared <= Self::MOST_VALUE_LITERALS / 4
        {
            self.shared_values += shared;
            self.encoder.share_values(pair[0], pair[1], guard);
        }
    }

    /// States a constraint by its own propagator, with all its bounds as the reason for whatever that finds.
    pub fn propagated<N: Number>(&mut self, constraint: Constraint<N>) {
        let mut vars = constraint.vars();
        vars.sort_unstable();
        vars.dedup();
        let place = |var| Var::unknown(vars.partition_point(|&other| other < var));
        let (constraint, views) = (constraint.renamed(place).converted(N::machine), self.views(&vars));
        self.encoder
            .propagator(views.clone().into_iter().flat_map(Wake::bounds), Blunt { constraint, views });
    }
}

struct Blunt {
    constraint: Constraint<i64>,
    views: Vec<View>,
}

impl Propagator for Blunt {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        trail.visits += 8 * self.constraint.cost();
        let mut bounds = TrailDomains { trail, views: &self.views };
        if self.constraint.propagate(&mut bounds).is_ok() {
            return Ok(());
        }
        let premises = bounds.premises();
        trail.refute(&premises)
    }
}

/// The learner's bounds as domains without holes.
struct TrailDomains<'a> {
    trail: &'a mut Trail,
    views: &'a [View],
}

impl TrailDomains<'_> {
    fn premises(&self) -> smallvec::SmallVec<[Bound; 6]> {
        self.views.iter().flat_map(|&view| [self.trail.lower(view), self.trail.upper(view)]).collect()
    }

    fn raise(&mut self, view: View, min: i64) -> Consistent {
        if min > self.trail.max(view) {
            return Err(Wipeout);
        } else if min <= self.trail.min(view) {
            return Ok(());
        }
        let premises = self.premises();
        self.trail.imply(view.at_least(min), &premises).map_err(|_| Wipeout)
    }
}

impl Domains for TrailDomains<'_> {
    type N = i64;

    fn min(&self, var: Var) -> i64 {
        self.trail.min(self.views[var.index()])
    }
    fn max(&self, var: Var) -> i64 {
        self.trail.max(self.views[var.index()])
    }
    fn contains(&self, var: Var, value: &i64) -> bool {
        (self.min(var)..=self.max(var)).contains(value)
    }
    fn size(&self, var: Var) -> u64 {
        self.max(var).abs_diff(self.min(var)) + 1
    }
    fn domain(&self, var: Var) -> Domain<i64> {
        Domain::range(self.min(var), self.max(var))
    }
    fn at_least(&mut self, var: Var, min: i64) -> Consistent {
        self.raise(self.views[var.index()], min)
    }
    fn at_most(&mut self, var: Var, max: i64) -> Consistent {
        self.raise(-self.views[var.index()], -max)
    }
    fn remove(&mut self, var: Var, value: i64) -> Consistent {
        self.outside(var, &Domain::single(value))
    }
    fn within(&mut self, var: Var, domain: &Domain<i64>) -> Consistent {
        let left = self.domain(var).intersection(domain);
        if left.is_empty() { Err(Wipeout) } else { self.between(var, left.min(), left.max()) }
    }
}
