//! The sorts of the unknowns that only equations and operators speak of.
//!
//! What one pass suggests is applied after it, all at once, so the order of the items does not matter.

use crate::constraints::Sort;
use crate::language::tree::{Address, Op, Tree, Unknown, UnknownId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Sorts {
    suggested: Vec<(UnknownId, Sort)>,
    /// New elements that can only be sets. As set variables they need no list of their values.
    promoted: Vec<UnknownId>,
    /// The open unknowns of equations that say nothing of them.
    postponed: Vec<UnknownId>,
    /// Those that such an equation compares directly, and that therefore get one sort.
    alike: FxHashMap<UnknownId, Vec<UnknownId>>,
    visited: FxHashSet<(Address, Option<Sort>)>,
}

impl Sorts {
    /// The open unknowns that a node is, computes with, or looks up in a table.
    fn open_in(&mut self, node: &Tree, purpose: Option<Sort>, unknowns: &[Unknown]) -> Vec<UnknownId> {
        let (mut work, mut found) = (vec![node], Vec::new());
        while let Some(node) = work.pop() {
            match node.op {
                Op::Unknown(own) => found.extend(unknowns[own.0].sort.is_none().then_some(own)),
                Op::Apply => work.push(&node.operands[0]),
                Op::Table(_) | Op::Operator(_) if self.visited.insert((Rc::as_ptr(node), purpose)) => {
                    work.extend(&node.operands)
                }
                _ => {}
            }
        }
        found
    }

    pub fn suggest(&mut self, node: &Tree, sort: Sort, unknowns: &[Unknown]) {
        let open = self.open_in(node, Some(sort), unknowns);
        self.suggested.extend(open.into_iter().map(|unknown| (unknown, sort)));
    }

    pub fn promote(&mut self, unknown: UnknownId, unknowns: &[Unknown]) {
        let Unknown { link, sort, .. } = unknowns[unknown.0];
        self.promoted.extend((link.is_none() && sort == Some(Sort::Element)).then_some(unknown));
    }

    pub fn postpone(&mut self, equation: &Tree, unknowns: &[Unknown]) {
        for side in &equation.operands {
            let open = self.open_in(side, None, unknowns);
            self.postponed.extend(open);
        }
        if let [Some(left), Some(right)] = [0, 1].map(|at| equation.operands[at].as_unknown()) {
            self.alike.entry(left).or_default().push(right);
            self.alike.entry(right).or_default().push(left);
        }
    }

    /// Gives unknowns the sorts that were suggested, and returns whether there were any.
    pub fn apply(&mut self, unknowns: &mut [Unknown]) -> bool {
        if !self.promoted.is_empty() {
            self.promoted.iter().for_each(|unknown| unknowns[unknown.0].use_as(Sort::Set));
            return true;
        }
        // An element can be an integer or a set too, so it loses no solution.
        let rank =
            |sort: Sort| [Sort::Element, Sort::Integer].iter().position(|&own| own == sort).unwrap_or(2);
        self.suggested.sort_by_key(|own| rank(own.1));
        for &(first, sort) in &self.suggested {
            let mut work = vec![first];
            while let Some(unknown) = work.pop() {
                if unknowns[unknown.0].sort.is_none() {
                    unknowns[unknown.0].sort = Some(sort);
                    work.extend(self.alike.get(&unknown).into_iter().flatten());
                }
            }
        }
        !self.suggested.is_empty()
    }

    /// Makes sets of the unknowns that nothing speaks of, as in the papers, and returns whether there were any.
    pub fn default_to_sets(&self, unknowns: &mut [Unknown]) -> bool {
        for unknown in &self.postponed {
            (unknowns[unknown.0].sort, unknowns[unknown.0].is_defaulted) = (Some(Sort::Set), true);
        }
        !self.postponed.is_empty()
    }
}
