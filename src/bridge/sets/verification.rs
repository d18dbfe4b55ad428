//! For tests: each labeled solution is checked against the typed trees of the posts.

use crate::algebra::expr::Var;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fault, Outcome};
use crate::host::Machine;
use crate::host::memos::CheckedPost;
use crate::language::evaluate::{Solution, holds};
use crate::language::tree::UnknownId;
use crate::syntax::atom::Atom;
use crate::values::{Elements, Shape, Value, Values};
use std::cmp::Ordering;

struct Labeled<'a> {
    machine: &'a mut Machine,
    post: &'a CheckedPost,
}

impl Labeled<'_> {
    fn value(&mut self, var: Var) -> Option<Value> {
        let term = self.machine.heap.deref(self.machine.host.handles.get(var)?);
        let is_set = self.post.links.contains(&Some((var, crate::constraints::Sort::Set)));
        let value = self.machine.heap.is_ground(term).then(|| self.machine.value_of(term).ok())??;
        // A program may have unified a set with an expression.
        (!is_set || self.values().as_set(value).is_some()).then_some(value)
    }
}

impl Solution for Labeled<'_> {
    fn values(&mut self) -> &mut Values {
        &mut self.machine.host.values
    }

    fn value_of(&mut self, unknown: UnknownId) -> Option<Value> {
        let Some((_, rows)) = self.post.functions.iter().find(|own| own.0 == unknown) else {
            return self.value((*self.post.links.get(unknown.0)?)?.0);
        };
        let pair = |&(key, var): &(Value, Var)| {
            let (value, values) = (self.value(var)?, self.values());
            let pair = values.compound(Atom::MINUS, &[key, value]);
            Some(values.element(pair))
        };
        let pairs = Elements::of(rows.iter().map(pair).collect::<Option<Vec<_>>>()?);
        Some(self.values().intern(Shape::Set(pairs.into())))
    }

    fn order(&mut self, left: Value, right: Value) -> Ordering {
        let [left, right] = [left, right].map(|value| self.machine.term_of(value));
        self.machine.heap.compare(left, right)
    }
}

/// Gives how many items it could check, and raises an error if one is false.
pub fn check_solution(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(posts) = machine.host.checked_posts.take() else { return Ok(true) };
    let verdicts = posts.iter().flat_map(|post| post.trees.iter().map(move |tree| (post, tree)));
    let verdicts =
        Vec::from_iter(verdicts.filter_map(|(post, tree)| holds(tree, &mut Labeled { machine, post })));
    machine.host.checked_posts = Some(posts);
    if verdicts.contains(&false) {
        return Err(Fault::domain("solution", arguments[0])
            .saying("these values do not satisfy a formula that was posted; this is a fault in vennlog"));
    }
    machine.unify(arguments[1], Cell::count(verdicts.len()))
}
