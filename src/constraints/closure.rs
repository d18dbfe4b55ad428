//! All that some variables are tied to, across Booleans, sets and integers.

use super::Constraints;
use super::numbers::Measure;
use crate::algebra::expr::Var;
use crate::algebra::phrase::Phrase;
use crate::solvers::integer::propagation::network::Rule;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;

const MANY_INTEGERS: usize = 256;

/// Each list is in order of age. A variable may be among the integers and in another list.
#[derive(Default)]
pub struct Closure {
    pub integers: Vec<Var>,
    pub booleans: Vec<Var>,
    pub sets: Vec<Var>,
    pub rules: Vec<Rc<Rule>>,
    pub measures: Vec<Rc<Measure>>,
}

impl Closure {
    pub fn vars(&self) -> Vec<Var> {
        [&self.integers[..], &self.booleans, &self.sets].concat()
    }

    /// The goals that its rules and measures come from, oldest first.
    pub fn sources(&self) -> Vec<Rc<Phrase>> {
        let all = self
            .rules
            .iter()
            .filter_map(|rule| rule.source.as_ref())
            .chain(self.measures.iter().map(|measure| &measure.source));
        all.map(|source| ((source.position, Rc::as_ptr(source)), source.clone()))
            .collect::<BTreeMap<_, _>>()
            .into_values()
            .collect()
    }
}

impl Constraints {
    pub fn closure(&self, vars: &[Var]) -> Closure {
        self.explored(vars, |_| false, usize::MAX)
    }

    /// Whether some variables are tied to many integers. It does not take long even then.
    pub fn is_large(&self, vars: &[Var]) -> bool {
        let closure = self.explored(vars, |var| self.integer_value(var).is_some(), MANY_INTEGERS);
        closure.integers.len() > MANY_INTEGERS
    }

    /// The part of a closure that is not in doubt already.
    pub fn undoubted(&self, vars: &[Var]) -> Vec<Var> {
        self.explored(vars, |var| self.numbers.doubted.contains(&var), usize::MAX).vars()
    }

    fn explored(&self, vars: &[Var], is_skipped: impl Fn(Var) -> bool, most_integers: usize) -> Closure {
        let (numbers, mut closure, mut work) = (&*self.numbers, Closure::default(), vars.to_vec());
        let (mut seen, mut grouped, mut rules, mut measures) =
            (FxHashSet::default(), FxHashSet::default(), BTreeMap::new(), BTreeMap::new());
        while closure.integers.len() <= most_integers
            && let Some(var) = work.pop()
        {
            if !seen.insert(var) || is_skipped(var) {
                continue;
            }
            if let Some(domain) = numbers.network.domain_of(var) {
                closure.integers.push(var);
                work.push(numbers.network.resolve(var));
                for (id, rule) in
                    if domain.value().is_none() { numbers.network.constraints_on(var) } else { Vec::new() }
                {
                    rules.entry(id).or_insert_with(|| {
                        work.extend(rule.constraint.vars());
                        rule
                    });
                }
            }
            for measure in numbers.measures.get(&var).into_iter().chain(numbers.measures_of(var)) {
                measures.entry(measure.size).or_insert_with(|| {
                    work.extend(measure.numbers().chain(measure.formula.vars()));
                    measure.clone()
                });
            }
            if grouped.contains(&var) {
                continue;
            }
            let mut group = self.sets.group_of(var);
            if group.is_empty() && (self.sets.is_element(var) || numbers.measured.contains_key(&var)) {
                group.push(var);
            }
            let list = if group.is_empty() {
                group = self.booleans().connected(&[var]);
                &mut closure.booleans
            } else {
                &mut closure.sets
            };
            list.extend(group.iter().copied().filter(|&var| grouped.insert(var)));
            work.extend(group);
        }
        [&mut closure.integers, &mut closure.booleans, &mut closure.sets]
            .into_iter()
            .for_each(|vars| vars.sort_unstable());
        Closure {
            rules: rules.into_values().collect(),
            measures: measures.into_values().collect(),
            ..closure
        }
    }

    /// The closure of some variables and of all that its goals mention, unless no goal on integers is among those.
    pub fn written_closure(&self, vars: &[Var]) -> Option<Closure> {
        if self.is_solved(vars) {
            return None;
        }
        let mut vars: FxHashSet<Var> = vars.iter().copied().collect();
        loop {
            let (closure, known) = (self.closure(&vars.iter().copied().collect::<Vec<_>>()), vars.len());
            vars.extend(closure.sources().iter().flat_map(|source| source.vars()));
            if vars.len() == known {
                return Some(closure);
            }
        }
    }
}
