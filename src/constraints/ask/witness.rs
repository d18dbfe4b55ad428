//! A solution that is kept in step with later posts, so that labeling one integer of many need not search them all.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::var_map::VarMap;
use crate::constraints::Constraints;
use crate::constraints::closure::Closure;
use crate::constraints::lower::Lowered;
use crate::limits::Limited;
use crate::model::Model;
use crate::solvers::integer::propagation::network::{Changes, Network};
use crate::solvers::portfolio::searches::quick_solution;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A smaller closure is searched whole in no time.
const FEWEST_VARS: usize = 64;
/// A repair frees the variables within so many constraints of what is broken, and then more.
const REACHES: [usize; 3] = [1, 2, 8];
const MOST_FREED: usize = 512;
const REPAIR_STEPS: usize = 1 << 14;

/// Values for whole closures of integers. They solve those, but for the changes that the network has noted.
pub type Witness = VarMap<Int>;

/// What the witness says of the next value of an integer.
pub enum Next {
    Value(Int),
    None,
    Unknown,
}

impl Constraints {
    fn has_only_integers(&self) -> bool {
        self.numbers.truths.is_empty() && !self.numbers.touch_sets() && !self.numbers.is_refuted
    }

    /// Takes a solution of a closure into the witness.
    pub fn witness(&mut self, closure: &Closure, lowered: &Lowered, values: &[Int]) {
        if closure.integers.len() < FEWEST_VARS || !self.has_only_integers() {
            return;
        }
        let numbers = self.numbers_mut();
        if !numbers.network.changes.replace(Changes::default()).is_some_and(|changes| changes.is_empty()) {
            numbers.witness = Witness::default();
        }
        // A fixed integer may have rules in other closures, which its value says nothing of.
        for var in closure
            .integers
            .iter()
            .filter(|&&var| numbers.network.domain_of(var).is_some_and(|own| own.value().is_none()))
        {
            numbers.witness.insert(*var, values[lowered.locals[var].index()].clone());
        }
    }

    /// Whether a solution for all that some integers are tied to is at hand, or is after a repair nearby.
    pub fn is_witnessed(&mut self, vars: &[Var]) -> Limited<bool> {
        Ok(self.numbers.network.changes.is_some()
            && self.has_only_integers()
            && self.catch_up()?
            && vars.iter().all(|&var| self.numbers.witness.contains(self.numbers.network.resolve(var))))
    }

    /// The first value of an integer beyond `after` that a solution has, if a repair nearby shows that.
    pub fn next_value(&mut self, var: Var, descends: bool, after: Option<Int>) -> Limited<Next> {
        if !self.is_witnessed(&[var])? {
            return Ok(Next::Unknown);
        }
        let (network, var) = (&self.numbers.network, self.numbers.network.resolve(var));
        let (Some(known), Some(domain)) = (self.numbers.witness.get(var), network.domain_of(var)) else {
            return Ok(Next::Unknown);
        };
        let passed =
            |last| if descends { Domain::range(last, Int::Sup) } else { Domain::range(Int::Inf, last) };
        let left = after.map_or_else(|| domain.clone(), |last| domain.without(&passed(last)));
        if !domain.is_finite() {
            return Ok(Next::Unknown);
        } else if left.is_empty() {
            return Ok(Next::None);
        }
        let first = if descends { left.max() } else { left.min() };
        let is_solved = *known == first || self.repair(&[var], Some((var, &first)))?;
        Ok(if is_solved { Next::Value(first) } else { Next::Unknown })
    }

    /// Mends what has changed since the witness was last a solution, or else gives it up.
    fn catch_up(&mut self) -> Limited<bool> {
        let Changes { narrowed, added } = self.numbers_mut().network.changes.take().unwrap_or_default();
        let (network, witness) = (&self.numbers.network, &self.numbers.witness);
        let is_outside = |var: &Var| {
            witness.get(*var).zip(network.domain_of(*var)).is_some_and(|(value, own)| !own.contains(value))
        };
        let mut broken: Vec<Var> = narrowed.into_iter().filter(is_outside).collect();
        for constraint in added.iter().map(|rule| &rule.constraint) {
            let (vars, value) = (constraint.vars(), |var| value_in(network, witness, var));
            if vars.iter().any(|&var| witness.contains(var))
                && !(vars.iter().all(|&var| value(var).is_some())
                    && constraint.holds(&|var| value(var).expect("all have a value")))
            {
                broken.extend(vars);
            }
        }
        let is_mended = broken.is_empty() || self.repair(&broken, None)?;
        self.numbers_mut().network.changes = is_mended.then(Changes::default);
        Ok(is_mended)
    }

    /// Searches around some variables while all others keep their values.
    fn repair(&mut self, broken: &[Var], wanted: Option<(Var, &Int)>) -> Limited<bool> {
        for reach in REACHES {
            let Some((mut model, locals)) = self.surroundings(broken, reach) else { break };
            if let Some((var, value)) = wanted {
                model.domains[locals[&var].index()] = Domain::single(value.clone());
            }
            if let Some(found) = quick_solution(model, REPAIR_STEPS)?.flatten().filter(|own| own.is_certain) {
                let witness = &mut self.numbers_mut().witness;
                locals
                    .into_iter()
                    .for_each(|(var, at)| _ = witness.insert(var, found.values[at.index()].clone()));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The model of all constraints on the variables near some, and on those that have no value yet.
    fn surroundings(&self, broken: &[Var], reach: usize) -> Option<(Model, FxHashMap<Var, Var>)> {
        let (network, witness) = (&self.numbers.network, &self.numbers.witness);
        let (mut freed, mut rules) = (FxHashSet::from_iter(broken.iter().copied()), BTreeMap::new());
        let mut work: std::collections::VecDeque<(Var, usize)> = broken.iter().map(|&var| (var, 0)).collect();
        while let Some((var, distance)) = work.pop_front() {
            for (id, rule) in network.constraints_on(var) {
                for other in rule.constraint.vars() {
                    let is_open = network.domain_of(other)?.value().is_none();
                    if is_open && (distance < reach || !witness.contains(other)) && freed.insert(other) {
                        work.push_back((other, distance + 1));
                    }
                }
                rules.insert(id, rule);
                (freed.len() <= MOST_FREED && rules.len() <= 8 * MOST_FREED).then_some(())?;
            }
        }
        let (mut model, mut locals) = (Model::default(), FxHashMap::default());
        for var in broken.iter().copied().chain(rules.values().flat_map(|rule| rule.constraint.vars())) {
            if let std::collections::hash_map::Entry::Vacant(entry) = locals.entry(var) {
                entry.insert(model.var(match freed.contains(&var) {
                    true => network.domain_of(var)?.clone(),
                    false => Domain::single(value_in(network, witness, var)?),
                }));
            }
        }
        model.constraints = rules.values().map(|rule| rule.constraint.renamed(|var| locals[&var])).collect();
        Some((model, locals))
    }
}

fn value_in(network: &Network, witness: &Witness, var: Var) -> Option<Int> {
    network.domain_of(var)?.value().or_else(|| witness.get(var).cloned())
}
