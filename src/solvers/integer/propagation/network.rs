//! Domains and propagators as a persistent value, on integers of any size.

use super::cycles;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::phrase::Phrase;
use crate::algebra::var_map::VarMap;
use crate::limits::{Limited, clock::Pulse};
use crate::model::Constraint;
use crate::model::Function;
use crate::model::Operation;
use crate::model::domains::{Consistent, Domains, Event, Status, Wipeout};
use crate::persistent::Rope;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

pub const DOMAINS: &str = "the domains of integers";

/// How often one constraint may run in one propagation: so often before it is searched for a cycle, and so
/// often before it is left to the search. With an infinite domain the first is also the last.
const SUSPICIOUS_RUNS: u32 = 64;
const MOST_RUNS: u32 = 1 << 12;
/// An infinite domain takes no bound that has grown by more bits than this.
const MOST_GROWTH: usize = 1 << 12;

/// Constraints are numbered as they come, and kept in a map from variables since that suits dense numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId(Var);

/// A constraint, with the goal that it is a part of.
pub struct Rule {
    pub constraint: Constraint,
    pub source: Option<Rc<Phrase>>,
}

/// More changes than this are not noted.
const MOST_CHANGES: usize = 256;

/// What may have broken a solution.
#[derive(Clone, Default)]
pub struct Changes {
    pub narrowed: Vec<Var>,
    pub added: Vec<Rc<Rule>>,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.narrowed.is_empty() && self.added.is_empty()
    }
}

#[derive(Clone, Default)]
pub struct Network {
    /// The changes since the owner asked for them. `None` if it has not, or if they are too many to tell.
    pub changes: Option<Changes>,
    domains: VarMap<Rc<Domain>>,
    /// The variables that were replaced by others.
    aliases: VarMap<Var>,
    /// By the event that wakes them. Some may be gone.
    watchers: VarMap<Rc<[Rope<ConstraintId>; 3]>>,
    constraints: VarMap<Rc<Rule>>,
    added: usize,
    /// The changes that have woken nothing yet, and the new constraints.
    events: Vec<(Var, Event)>,
    fresh: Vec<ConstraintId>,
    /// The variables that have got a value since the owner last looked.
    pub fixed: Vec<Var>,
    /// While bounds may be running away, the bits that they may have.
    most_bits: Option<usize>,
    /// A search follows, which decides integers without bounds exactly, so no cycle among those is looked for.
    pub is_searched: bool,
}

impl Network {
    pub fn is_empty(&self) -> bool {
        self.domains.is_empty()
    }

    pub fn has(&self, var: Var) -> bool {
        self.domains.contains(var) || self.aliases.contains(var)
    }

    pub fn resolve(&self, var: Var) -> Var {
        std::iter::successors(Some(var), |&var| self.aliases.get(var).copied()).last().unwrap_or(var)
    }

    pub fn domain_of(&self, var: Var) -> Option<&Domain> {
        self.domains.get(self.resolve(var)).map(|domain| &**domain)
    }

    /// Makes a variable an integer, and narrows it.
    pub fn declare(&mut self, var: Var, domain: &Domain) -> Consistent {
        if self.has(var) {
            return self.within(self.resolve(var), domain);
        }
        self.fixed.extend(domain.value().map(|_| var));
        self.domains.insert(var, domain.clone().into());
        if domain.is_empty() { Err(Wipeout) } else { Ok(()) }
    }

    pub fn add(&mut self, constraint: &Constraint, source: Option<&Rc<Phrase>>) -> Consistent {
        let constraint = if self.aliases.is_empty() {
            constraint.clone()
        } else {
            constraint.renamed(|var| self.resolve(var))
        };
        let (id, trigger, mut vars) =
            (ConstraintId(Var::unknown(self.added)), constraint.trigger(), constraint.vars());
        let count = vars.len();
        vars.sort_unstable();
        vars.dedup();
        if vars.len() < count && matches!(constraint, Constraint::Distinct(_) | Constraint::Circuit(_)) {
            return Err(Wipeout);
        }
        vars.iter()
            .filter(|&&var| !self.domains.contains(var))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|&var| _ = self.domains.insert(var, Domain::all().into()));
        // Many constraints hold at once, and need no place.
        let is_huge = self.is_huge(&constraint);
        if !is_huge && constraint.propagate(self)? == Status::Entailed {
            return Ok(());
        }
        for var in vars.into_iter().filter(|&var| self.domains[var].value().is_none()) {
            Rc::make_mut(self.watchers.slot(var).get_or_insert_default())[trigger as usize].push(id);
        }
        let rule = Rc::new(Rule { constraint, source: source.cloned() });
        self.note(|changes| changes.added.push(rule.clone()));
        self.constraints.insert(id.0, rule);
        self.fresh.extend((is_huge || !self.events.is_empty()).then_some(id));
        self.added = (self.added + 1) % (2 * Var::FIRST_AUXILIARY);
        Ok(())
    }

    /// Replaces one variable by another.
    pub fn unify(&mut self, from: Var, to: Var) -> Consistent {
        let (from, to) = (self.resolve(from), self.resolve(to));
        if from == to {
            return self.declare(to, &Domain::all());
        }
        let (domain, mut constraints) = (self.domains.remove(from), self.constraints_on(from));
        self.declare(to, domain.as_deref().unwrap_or(&Domain::all()))?;
        self.changes = None;
        self.watchers.remove(from);
        self.aliases.insert(from, to);
        constraints.sort_unstable_by_key(|entry| entry.0);
        constraints.iter().for_each(|entry| _ = self.constraints.remove(entry.0.0));
        constraints.iter().try_for_each(|entry| self.add(&entry.1.constraint, entry.1.source.as_ref()))
    }

    /// The constraints that still wait for a variable.
    pub fn constraints_on(&self, var: Var) -> Vec<(ConstraintId, Rc<Rule>)> {
        let ids =
            self.watchers.get(var).into_iter().flat_map(|watchers| watchers.iter().flat_map(Rope::items));
        ids.filter_map(|&id| Some((id, self.constraints.get(id.0)?.clone()))).collect()
    }

    /// Drops a variable with all its constraints.
    pub fn forget(&mut self, var: Var) {
        self.constraints_on(var).into_iter().for_each(|entry| _ = self.constraints.remove(entry.0.0));
        self.domains.remove(var);
        self.aliases.remove(var);
        self.watchers.remove(var);
    }

    /// Runs the constraints until none removes more, or only in steps that might not end. Says whether a solution may be left.
    pub fn propagate(&mut self) -> Limited<bool> {
        self.propagate_within(Pulse::new(DOMAINS))
    }

    pub fn propagate_within(&mut self, mut pulse: Pulse) -> Limited<bool> {
        let (mut queues, mut queued) = ([VecDeque::new(), VecDeque::new()], FxHashSet::default());
        let (mut runs, mut has_searched) = (FxHashMap::<ConstraintId, u32>::default(), false);
        self.most_bits = None;
        loop {
            let mut woken = std::mem::take(&mut self.fresh);
            for (var, event) in self.events.drain(..) {
                woken.extend(
                    self.watchers
                        .get(var)
                        .into_iter()
                        .flat_map(|watchers| watchers[event as usize..].iter().flat_map(Rope::items)),
                );
            }
            for id in woken {
                if let Some(rule) = self.constraints.get(id.0)
                    && queued.insert(id)
                {
                    queues[usize::from(rule.constraint.cost() > 4)].push_back(id);
                }
            }
            let Some(id) = queues.iter_mut().find_map(VecDeque::pop_front) else {
                self.most_bits = None;
                return Ok(true);
            };
            queued.remove(&id);
            pulse.check()?;
            let rule = self.constraints[id.0].clone();
            let (constraint, count) =
                (&rule.constraint, *runs.entry(id).and_modify(|count| *count += 1).or_insert(1));
            if count > 4 && self.most_bits.is_none() {
                let bounds = constraint.vars().into_iter().flat_map(|var| [self.min(var), self.max(var)]);
                self.most_bits = Some(
                    bounds.filter(Int::is_finite).map(|bound| bound.bits()).max().unwrap_or(0) + MOST_GROWTH,
                );
            }
            if count > SUSPICIOUS_RUNS && !self.are_fixed(&constraint.vars()) {
                let busy = runs
                    .iter()
                    .filter(|entry| *entry.1 > SUSPICIOUS_RUNS / 4)
                    .filter_map(|entry| self.constraints.get(entry.0.0));
                let vars = constraint.vars();
                let is_unbounded = vars.iter().any(|&var| !self.domains[var].is_finite());
                let may_search = !is_unbounded || !self.is_searched;
                if may_search
                    && !std::mem::replace(&mut has_searched, true)
                    && cycles::clash(busy.map(|own| &own.constraint), self)
                {
                    return Ok(false);
                }
                let open = vars.iter().filter(|&&var| self.value(var).is_none()).count();
                if open > 1 && (count > MOST_RUNS || is_unbounded) || count > 2 * MOST_RUNS {
                    continue;
                }
            }
            match constraint.propagate(self) {
                Ok(Status::Entailed) => drop(self.constraints.remove(id.0)),
                Ok(Status::Open) => {}
                Err(Wipeout) if self.is_huge(constraint) => {
                    return crate::limits::check_integer_size(usize::MAX).map(|()| false);
                }
                Err(Wipeout) => return Ok(false),
            }
        }
    }

    /// Whether a result has no bound, and even its least magnitude is too large to compute.
    fn is_huge(&self, constraint: &Constraint) -> bool {
        let &Constraint::Operation(Operation(
            function @ (Function::Times | Function::Power),
            [left, right, result],
        )) = constraint
        else {
            return false;
        };
        let least = |var| self.min(var).max(Int::zero()).min(self.max(var));
        !self.domains[result].is_finite()
            && function.apply(least(left), least(right)).is_some_and(|value| !value.is_finite())
    }

    fn note(&mut self, change: impl FnOnce(&mut Changes)) {
        self.changes.take_if(|own| own.narrowed.len() + own.added.len() >= MOST_CHANGES);
        if let Some(changes) = &mut self.changes {
            change(changes);
        }
    }

    fn set(&mut self, var: Var, domain: Domain) -> Consistent {
        let old = &self.domains[var];
        let event = match domain.value() {
            _ if domain.is_empty() => return Err(Wipeout),
            _ if domain == **old => return Ok(()),
            Some(_) => {
                self.fixed.push(var);
                Event::Fixed
            }
            None if !domain.is_finite()
                && self.most_bits.is_some_and(|most| {
                    [domain.min(), domain.max()].iter().any(|bound| bound.is_finite() && bound.bits() > most)
                }) =>
            {
                return Ok(());
            }
            None if domain.min() != old.min() || domain.max() != old.max() => Event::Bounds,
            None => Event::Any,
        };
        self.note(|changes| changes.narrowed.push(var));
        self.events.push((var, event));
        self.domains.insert(var, domain.into());
        Ok(())
    }
}

impl Domains for Network {
    type N = Int;

    fn min(&self, var: Var) -> Int {
        Domain::min(&self.domains[var])
    }
    fn max(&self, var: Var) -> Int {
        Domain::max(&self.domains[var])
    }
    fn value(&self, var: Var) -> Option<Int> {
        self.domains[var].value()
    }
    fn contains(&self, var: Var, value: &Int) -> bool {
        self.domains[var].contains(value)
    }
    fn size(&self, var: Var) -> u64 {
        self.domains[var].size().small().map_or(u64::MAX, |size| size as u64)
    }
    fn domain(&self, var: Var) -> Domain {
        (*self.domains[var]).clone()
    }
    fn at_least(&mut self, var: Var, min: Int) -> Consistent {
        if min <= self.min(var) { Ok(()) } else { self.within(var, &Domain::range(min, Int::Sup)) }
    }
    fn at_most(&mut self, var: Var, max: Int) -> Consistent {
        if max >= self.max(var) { Ok(()) } else { self.within(var, &Domain::range(Int::Inf, max)) }
    }
    fn remove(&mut self, var: Var, value: Int) -> Consistent {
        if self.contains(var, &value) { self.outside(var, &Domain::single(value)) } else { Ok(()) }
    }
    fn within(&mut self, var: Var, domain: &Domain) -> Consistent {
        self.set(var, self.domains[var].intersection(domain))
    }
    fn outside(&mut self, var: Var, values: &Domain) -> Consistent {
        self.set(var, self.domains[var].without(values))
    }
}
