//! The count by components, keeping its choices as a tree.

use super::parts::Part;
use super::{COUNTING, Counter};
use crate::algebra::tree::{Branch, NodeId, Tree};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, Limits, deep};
use crate::solvers::boolean::pseudo_boolean::{Bit, PseudoBoolean};
use rustc_hash::FxHashMap;

pub struct Tracer {
    /// `None` if there is plainly no solution.
    counter: Option<Counter>,
    tree: Tree,
    known: FxHashMap<Box<[u8]>, NodeId>,
}

impl Tracer {
    pub fn new(rules: PseudoBoolean, limits: Limits) -> Tracer {
        Tracer { counter: Counter::new(rules, limits), tree: Tree::default(), known: FxHashMap::default() }
    }

    /// The tree of the visible variables' values. If the steps run out, another call goes on with what is known.
    pub fn trace(&mut self, steps: usize) -> Limited<Option<Tree>> {
        let Some(mut counter) = self.counter.take() else { return Ok(Some(Tree::default())) };
        let all = counter.everything();
        let root = counter
            .limits
            .budget(steps, COUNTING)
            .attempt(|budget| self.branch(&mut counter, &all, budget))?;
        self.counter = Some(counter);
        Ok(root.map(|root| {
            self.tree.add(root);
            std::mem::take(&mut self.tree)
        }))
    }

    /// What is left of these variables, unless that has no solution.
    fn branch(
        &mut self,
        counter: &mut Counter,
        vars: &[u32],
        budget: &mut Budget,
    ) -> Budgeted<Option<Branch>> {
        let (parts, mut branch) = (counter.splitter.split(&mut counter.state, vars, 0).0, Branch::default());
        counter.state.charge(budget)?;
        let mut tied = Vec::from_iter(parts.iter().flat_map(|part| &part.vars).copied());
        tied.sort_unstable();
        let mut tied = tied.into_iter().peekable();
        for var in vars.iter().filter(|var| tied.next_if_eq(*var).is_none()).map(|&var| var as usize) {
            let [may_be_zero, may_be_one] =
                [true, false].map(|other| !counter.state.holds(Bit::new(var, other)));
            branch.leaves.extend(counter.state.rules.is_visible[var].then_some((
                var,
                i64::from(!may_be_zero),
                may_be_one.into(),
            )));
        }
        for part in parts {
            let node = deep(|| self.node(counter, part, budget))?;
            if self.tree.count(node).is_zero() {
                return Ok(None);
            }
            branch.parts.push(node);
        }
        Ok(Some(branch))
    }

    fn node(
        &mut self,
        counter: &mut Counter,
        Part { vars, key, pivot }: Part,
        budget: &mut Budget,
    ) -> Budgeted<NodeId> {
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let mut branches = Vec::new();
        for value in [false, true] {
            let before = counter.state.trail.len();
            // The pivot is hidden only if the whole part is, and then one solution is enough.
            if (counter.state.rules.is_visible[pivot] || branches.is_empty())
                && counter.state.choose(Bit::new(pivot, value))
            {
                branches.extend(self.branch(counter, &vars, budget)?);
            }
            counter.state.undo(before);
        }
        Ok(*self.known.entry(key).or_insert(self.tree.add(branches)))
    }
}
