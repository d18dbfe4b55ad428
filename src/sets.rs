//! Set constraints over an open universe, encoded into Boolean stores or as the sizes of regions.

pub mod assertion;
pub mod basis;
mod canonical;
pub mod cases;
pub mod chances;
mod encoder;
mod group;
pub mod labeling;
pub mod layout;
mod monadic;
mod optimum;
mod partition;
mod pointwise;
pub mod questions;
mod regions;
mod residue;
mod sliced;
pub mod unifier;
mod validity;

use crate::algebra::expr::{Expr, Var};
use crate::algebra::union_find::UnionFind;
use crate::booleans::Booleans;
use crate::limits::Limited;
use crate::persistent::{Set, SortedMap};
use crate::store::Store;
use crate::values::{Element, Elements};
use assertion::Assertion;
use group::{Encoding, Group};
use std::rc::Rc;

/// What a variable is forced to. An element variable's value is a singleton.
#[derive(Clone)]
pub enum Value {
    Set(Elements),
    Alias(Var),
}

pub type Assignment = (Var, Value);

/// A clone is a snapshot. After a post has failed or raised an error, it must be dropped.
#[derive(Clone, Default)]
pub struct Sets {
    /// The slices of sets are variables of its store.
    pub booleans: Booleans,
    /// Each group is named after one of its variables.
    groups: SortedMap<Var, Rc<Group>>,
    group_names: SortedMap<Var, Var>,
    elements: Set<Var>,
}

/// Posts to a slice's store, and returns the variables whose values have changed.
fn post_noting_changes(store: &mut Store, equation: &Expr) -> Limited<Option<Vec<Var>>> {
    let bindings = store.post(equation, None)?;
    Ok(bindings.map(|bindings| bindings.iter().flat_map(|binding| store.with_aliases(binding.0)).collect()))
}

impl Sets {
    /// Says that a new variable stands for an element.
    pub fn declare_element(&mut self, var: Var) {
        self.elements.insert(var);
    }

    pub fn is_element(&self, var: Var) -> bool {
        self.elements.contains(&var)
    }

    /// No constraints, but the same element variables.
    pub fn emptied(&self) -> Sets {
        Sets { elements: self.elements.clone(), ..Sets::default() }
    }

    fn group_names_of(&self, vars: &[Var]) -> Vec<Var> {
        let mut names: Vec<Var> = vars.iter().filter_map(|var| self.group_names.get(var).copied()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Posts a formula, and returns what that forces; `None` if there is no solution.
    pub fn post(&mut self, formula: &Assertion) -> Limited<Option<Vec<Assignment>>> {
        self.post_all(vec![formula.clone()])
    }

    pub fn post_all(&mut self, formulas: Vec<Assertion>) -> Limited<Option<Vec<Assignment>>> {
        let mut assignments = Vec::new();
        for (vars, formulas) in self.batches(&formulas) {
            let Some((mut group, changed)) = self.take_joined(&vars, formulas)? else { return Ok(None) };
            assignments.extend(group.assign_forced(changed, &self.booleans.store)?);
            self.put_back(&vars, group);
        }
        Ok(Some(assignments))
    }

    /// The conjuncts, gathered into batches that end up in the same group, each with its variables.
    /// Taking a batch at once lets a bound that comes late spare the encoding of what comes early.
    fn batches(&self, formulas: &[Assertion]) -> Vec<(Vec<Var>, Vec<Assertion>)> {
        let conjuncts: Vec<(Vec<Var>, Assertion)> = formulas
            .iter()
            .flat_map(Assertion::conjuncts)
            .map(|conjunct| (conjunct.vars(), conjunct))
            .collect();
        let mut parents: Vec<usize> = (0..conjuncts.len()).collect();
        let mut first_seen = rustc_hash::FxHashMap::default();
        for (at, var) in conjuncts
            .iter()
            .enumerate()
            .flat_map(|(at, conjunct)| conjunct.0.iter().map(move |var| (at, var)))
        {
            let other = *first_seen.entry(self.group_names.get(var).unwrap_or(var)).or_insert(at);
            let roots = [parents.root(at), parents.root(other)];
            parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
        }
        let mut batches = std::collections::BTreeMap::<usize, (Vec<Var>, Vec<Assertion>)>::new();
        for (at, (vars, conjunct)) in conjuncts.into_iter().enumerate() {
            let batch = batches.entry(parents.root(at)).or_default();
            batch.0.extend(vars);
            batch.1.push(conjunct);
        }
        batches.into_values().collect()
    }

    /// Takes out the groups of these variables, and joins them and the formulas into the largest.
    fn take_joined(&mut self, vars: &[Var], formulas: Vec<Assertion>) -> Limited<Option<(Group, Vec<Var>)>> {
        let mut names = self.group_names_of(vars);
        names.sort_by_key(|name| self.groups[name].formulas.len() + self.groups[name].vars.len());
        let name = names.last().or(vars.first()).copied();
        let mut groups: Vec<Rc<Group>> = names.iter().filter_map(|name| self.groups.remove(name)).collect();
        let mut joined = groups.pop().map_or_else(Group::new, Rc::unwrap_or_clone);
        let mut joining: Vec<Var> =
            vars.iter().copied().filter(|var| !self.group_names.contains_key(var)).collect();
        joining.extend(groups.iter().flat_map(|group| group.vars.items()));
        joining.sort_unstable();
        joining.dedup();
        self.group_names.extend(joining.iter().filter_map(|&var| Some((var, name?))));
        joined.values.extend(groups.iter().flat_map(|group| group.values.clone()));
        groups.iter().for_each(|group| group.release_slices(&mut self.booleans.store));
        let formulas =
            groups.iter().flat_map(|group| group.formulas.items()).cloned().chain(formulas).collect();
        let joining: Vec<(Var, bool)> = joining.into_iter().map(|var| (var, self.is_element(var))).collect();
        Ok(joined.extend(&joining, formulas, &mut self.booleans.store)?.map(|changed| (joined, changed)))
    }

    fn put_back(&mut self, vars: &[Var], group: Group) {
        self.groups.extend(vars.first().map(|var| (self.group_names[var], Rc::new(group))));
    }

    /// One group with all that is known of these variables, and the store that has its slices.
    fn joined(&self, vars: &[Var]) -> Limited<(Group, Store)> {
        let mut sets = self.clone();
        let (group, _) =
            sets.take_joined(vars, Vec::new())?.expect("solvable groups stay solvable side by side");
        Ok((group, sets.booleans.store))
    }

    /// Drops all that is known of variables that share no post with any other.
    pub fn forget(&mut self, vars: &[Var]) {
        self.booleans.forget(vars);
        for var in vars {
            self.elements.remove(var);
            if self.group_names.remove(var).is_some()
                && let Some(group) = self.groups.remove(var)
            {
                group.release_slices(&mut self.booleans.store);
            }
        }
    }

    /// All variables of this one's group.
    pub fn group_of(&self, var: Var) -> Vec<Var> {
        self.group_names.get(&var).map_or(Vec::new(), |name| self.groups[name].sorted_vars())
    }

    /// A variable's value, or else the open variable that it equals.
    pub fn resolve(&self, var: Var) -> Value {
        match self.group_names.get(&var).and_then(|name| self.groups[name].values.get(&var)) {
            Some(&Value::Alias(other)) => self.resolve(other),
            value => value.cloned().unwrap_or(Value::Alias(var)),
        }
    }

    /// The variables that are connected to these and not forced.
    pub fn connected(&self, vars: &[Var]) -> Vec<Var> {
        self.group_names_of(vars).iter().flat_map(|name| self.groups[name].open_vars()).collect()
    }

    /// What was posted on these variables and all that are connected to them, and is still open.
    pub fn posted(&self, vars: &[Var]) -> Vec<Assertion> {
        self.group_names_of(vars).iter().flat_map(|name| self.groups[name].open_formulas()).collect()
    }

    /// Lets the store keep a solution in which these sets have just the named elements that `has` says, if that is one.
    pub fn suggest(&mut self, vars: &[Var], has: impl Fn(Var, Element) -> bool) {
        for name in self.group_names_of(vars) {
            let group = &self.groups[&name];
            let Encoding::Sliced(sliced) = &group.encoding else { continue };
            let sets = group.open_vars().into_iter();
            let pairs =
                sets.flat_map(|set| sliced.named.iter().map(move |(&element, &slice)| (set, element, slice)));
            let ones = pairs.filter(|own| has(own.0, own.1)).map(|own| sliced.bit(own.0, own.2)).collect();
            self.booleans.store.suggest(&ones);
        }
    }

    /// Assigns all that is forced of these variables, whatever that costs.
    pub fn assign_all_forced(&mut self, vars: &[Var]) -> Limited<Vec<Assignment>> {
        let mut assignments = Vec::new();
        for name in self.group_names_of(vars) {
            let own: Vec<Var> =
                vars.iter().copied().filter(|var| self.group_names.get(var) == Some(&name)).collect();
            let group = Rc::make_mut(&mut self.groups[&name]);
            match &mut group.encoding {
                Encoding::Pointwise(pointwise) => pointwise.bind_all_forced(&own)?,
                Encoding::Counted(regions) => regions.patience = usize::MAX,
                Encoding::Sliced(sliced) => {
                    let bits: Vec<Var> = own.iter().flat_map(|&var| sliced.all_bits(var)).collect();
                    self.booleans.store.bind_all_forced(&bits)?;
                }
            }
            assignments.extend(group.assign_forced(own, &self.booleans.store)?);
        }
        Ok(assignments)
    }
}
