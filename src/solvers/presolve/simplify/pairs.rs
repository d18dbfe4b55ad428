//! What some constraints say of two small integers through functions of them, such as that they are the squares of a
//! knight's move, becomes a table. Bounds say next to nothing of such a relation.

use super::tables::{MOST_VALUES, result_of};
use super::{Draft, Value};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Int;
use crate::model::definitions::{Definitions, Origin, Place};
use crate::model::kinds::tuples::Tuples;
use crate::model::{Constraint, Model};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;

const MOST_PAIRS: usize = 1 << 14;
/// All tables together may take so many evaluations.
const MOST_EVALUATIONS: usize = 1 << 22;
/// A relation that has over a third of so many random pairs is not worth a table.
const SAMPLES: usize = 24;

/// The one or two small integers that something follows from.
#[derive(Clone, Default)]
struct Roots {
    vars: SmallVec<[Var; 2]>,
    /// Whether an operation is on the way.
    is_bent: bool,
}

/// The roots of a constraint's variables, but for its result. `None` stands for too many values.
fn joined(constraint: &Constraint, result: Option<Var>, roots: &[Option<Roots>]) -> Option<Roots> {
    let mut all = Roots { vars: SmallVec::new(), is_bent: matches!(constraint, Constraint::Operation(_)) };
    for var in constraint.vars().into_iter().filter(|&var| Some(var) != result) {
        let own = roots[var.index()].as_ref()?;
        all.vars.extend_from_slice(&own.vars);
        all.vars.sort_unstable();
        all.vars.dedup();
        all.is_bent |= own.is_bent;
        (all.vars.len() <= 2).then_some(())?;
    }
    Some(all)
}

/// The variables that lie between two roots and some constraints, each after its inputs and with its definition.
fn between(model: &Model, places: &[Place], derived: &[Option<(usize, Place)>]) -> Vec<(Var, Place)> {
    let (mut work, mut seen, mut found) = (places.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(place) = work.pop() {
        for var in model.constraints[place].vars() {
            if let Some((rank, definition)) = derived[var.index()].filter(|_| seen.insert(var)) {
                found.push((rank, var, definition));
                work.push(definition);
            }
        }
    }
    found.sort_unstable();
    found.into_iter().map(|own| (own.1, own.2)).collect()
}

impl Draft {
    pub(super) fn tabulate_pairs(&mut self) {
        let model = &self.model;
        if !model.constraints.iter().any(|own| matches!(own, Constraint::Operation(_))) {
            return;
        }
        let definitions = Definitions::of(model, None);
        let (mut roots, mut derived) = (vec![None; model.domains.len()], vec![None; model.domains.len()]);
        let mut is_definition = vec![false; model.constraints.len()];
        for (rank, &var) in definitions.order.iter().enumerate() {
            let domain = &model.domains[var.index()];
            if let Origin::Result(place) = definitions.origins[var.index()]
                && !matches!(model.constraints[place], Constraint::Tuples(_) | Constraint::Parity(_))
                && domain.magnitude().bits() < 32
                && let Some(own) = joined(&model.constraints[place], Some(var), &roots)
            {
                (roots[var.index()], derived[var.index()]) = (Some(own), Some((rank, place)));
                is_definition[place] = true;
            } else if domain.size() <= MOST_VALUES.into() {
                let vars = if domain.value().is_some() { smallvec![] } else { smallvec![var] };
                roots[var.index()] = Some(Roots { vars, is_bent: false });
            }
        }
        let mut groups = BTreeMap::<[Var; 2], Vec<Place>>::new();
        for (place, constraint) in model.constraints.iter().enumerate().filter(|own| !is_definition[own.0]) {
            if let Some(own) = joined(constraint, None, &roots).filter(|own| own.is_bent)
                && let [x, y] = own.vars[..]
            {
                groups.entry([x, y]).or_default().push(place);
            }
        }
        let mut values = Vec::from_iter(model.domains.iter().map(|domain| domain.min()));
        let (mut random, mut left, mut tables) = (fastrand::Rng::with_seed(1), MOST_EVALUATIONS, Vec::new());
        let (mut replaced, mut bypassed) = (Vec::new(), Vec::new());
        for (vars, places) in groups {
            let steps = between(model, &places, &derived);
            let [xs, ys] = vars.map(|var| Vec::from_iter(model.domains[var.index()].values()));
            let checks = places.iter().chain(steps.iter().map(|step| &step.1));
            let cost: usize = checks.map(|&place| model.constraints[place].cost()).sum();
            let pairs = xs.len() * ys.len();
            if !(SAMPLES..=MOST_PAIRS).contains(&pairs) || cost * (pairs + SAMPLES) > left {
                continue;
            }
            let mut allowed = |pair: usize| {
                let tuple = vec![xs[pair / ys.len()].clone(), ys[pair % ys.len()].clone()];
                vars.iter().zip(&tuple).for_each(|(var, value)| values[var.index()] = value.clone());
                for &(var, place) in &steps {
                    let result =
                        result_of(&model.constraints[place], var, &|own| values[own.index()].clone());
                    values[var.index()] = result.filter(|own| model.domains[var.index()].contains(own))?;
                }
                let value = |own: Var| -> Int { values[own.index()].clone() };
                places.iter().all(|&place| model.constraints[place].holds(&value)).then_some(tuple)
            };
            left -= cost * SAMPLES;
            if 3 * (0..SAMPLES).filter_map(|_| allowed(random.usize(..pairs))).count() <= SAMPLES {
                left -= cost * pairs;
                tables.push(Tuples { vars: vars.into(), tuples: (0..pairs).filter_map(allowed).collect() });
                replaced.extend(places);
                bypassed.extend(steps);
            }
        }
        tables.into_iter().for_each(|table| self.model.add(table));
        bypassed.sort_unstable_by_key(|step| std::cmp::Reverse(derived[step.0.index()]));
        bypassed.dedup();
        self.drop_unread(replaced, bypassed);
    }

    /// Drops some constraints, and those of the variables that are then read by none. Readers come before what they read.
    fn drop_unread(&mut self, places: Vec<Place>, steps: Vec<(Var, Place)>) {
        let (mut uses, mut is_gone) = (self.uses(), vec![false; self.model.constraints.len()]);
        for (var, place) in
            places.into_iter().map(|own| (None, own)).chain(steps.into_iter().map(|own| (Some(own.0), own.1)))
        {
            if var.is_none_or(|var| uses[var.index()] == 1) {
                let constraint = self.model.constraints[place].clone();
                constraint.vars().into_iter().for_each(|own| uses[own.index()] -= 1);
                is_gone[place] = true;
                var.into_iter().for_each(|var| self.replace(var, Value::Result(constraint.clone())));
            }
        }
        self.drop_marked(is_gone);
    }
}
