//! `#=` and its kin on known integers, which cost what `is/2` and the comparisons do.

use super::goals::{Goal, Test};
use super::terms::LARGEST_INLINE_TERM;
use crate::engine::arithmetic::Relation;
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::engine::instruction::TypeTest;
use crate::syntax::atom::Atom;

pub const LARGEST_COPIED_BRANCH: usize = 48;

/// What a constraint comes down to, if the guards hold.
pub struct Shortcut {
    pub guards: Vec<Goal>,
    pub goal: Goal,
}

/// The tests under which `is/2` gives an expression the value that a constraint would.
fn guards(heap: &Heap, expressions: &[Cell]) -> Option<Vec<Goal>> {
    let (mut work, mut variables, mut divisors) = (expressions.to_vec(), Vec::new(), Vec::new());
    if !expressions.iter().all(|&term| heap.is_smaller(term, LARGEST_INLINE_TERM)) {
        return None;
    }
    while let Some(term) = work.pop().map(|term| heap.deref(term)) {
        match heap.parts(term) {
            _ if term.is_variable() => variables.extend((!variables.contains(&term)).then_some(term)),
            None if heap.is_integer(term) => {}
            Some(("+" | "-" | "*" | "min" | "max", operands @ [_, _]) | ("-" | "abs", operands @ [_])) => {
                work.extend(operands)
            }
            Some(("//" | "div" | "mod" | "rem", &[left, right])) if heap.deref(right).is_variable() => {
                work.extend([left, right]);
                divisors.push(heap.deref(right));
            }
            Some(("//" | "div" | "mod" | "rem" | "^", &[left, right]))
                if heap.deref(right).as_int().is_some_and(|known| known > 0) =>
            {
                work.push(left)
            }
            _ => return None,
        }
    }
    let unequal = Relation::named(Atom::new("=\\="))?;
    let tests = variables.into_iter().map(|variable| Test::HasType(TypeTest::Integer, variable));
    Some(
        tests
            .chain(divisors.into_iter().map(|divisor| Test::Compare(unequal, divisor, Cell::count(0))))
            .map(Goal::Test)
            .collect(),
    )
}

pub fn shortcut(heap: &Heap, name: Atom, [left, right]: [Cell; 2]) -> Option<Shortcut> {
    let name = name.name().strip_prefix('#')?;
    let (result, expression) = if left.is_variable() { (left, right) } else { (right, left) };
    if name == "=" && result.is_variable() && !expression.is_variable() {
        let mut guards = guards(heap, &[expression])?;
        guards.push(Goal::Test(Test::HasType(TypeTest::IntegerOrPlain, result)));
        return Some(Shortcut { guards, goal: Goal::Is(result, expression) });
    }
    let relation = Relation::named(Atom::new(match name {
        "=" => "=:=",
        "\\=" => "=\\=",
        other => other,
    }))?;
    Some(Shortcut {
        guards: guards(heap, &[left, right])?,
        goal: Goal::Test(Test::Compare(relation, left, right)),
    })
}

impl Shortcut {
    pub fn or_else(self, general: Goal) -> Goal {
        let Shortcut { mut guards, goal } = self;
        let count = guards.len();
        guards.push(goal);
        // The goals that a constraint wakes run in its own branch.
        Goal::Guarded(count, guards, vec![general, Goal::Stay])
    }
}

/// Takes the guards that have been passed out of the goals that follow them.
pub fn drop_guards(goals: &mut [Goal], passed: &[Goal]) {
    let integer = |goal: &Goal| {
        if let Goal::Test(Test::HasType(TypeTest::Integer, term)) = goal { Some(*term) } else { None }
    };
    for goal in goals {
        let Goal::Guarded(count, first, _) = goal else { continue };
        let is_passed = |guard: &mut Goal| {
            integer(guard).is_some_and(|term| passed.iter().any(|other| integer(other) == Some(term)))
        };
        *count -= first.extract_if(..*count, is_passed).count();
    }
}
