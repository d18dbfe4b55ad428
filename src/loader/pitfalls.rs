//! Goals that run without an error, but hardly do what was meant.

use crate::bridge::sets::forms::{binders_of, comprehension, each_binder, is_goal, membership};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::syntax::atom::Atom;

pub struct Warning {
    pub culprit: Cell,
    /// The rest of a sentence about the culprit.
    pub problem: &'static str,
    pub hint: &'static str,
}

fn is_post(heap: &Heap, goal: Cell) -> bool {
    matches!(
        heap.parts(goal),
        Some(
            ("set" | "sat" | "ring" | "all_different" | "all_distinct", [_])
                | (
                    "in" | "ins" | "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "#<==>" | "#==>" | "#\\/",
                    [_, _]
                )
        )
    )
}

/// The subterms of a term that has no cycle, but nothing below those that are to be left out.
pub fn subterms(heap: &Heap, term: Cell, is_left_out: impl Fn(Cell) -> bool) -> Vec<Cell> {
    let (mut found, mut work) = (Vec::new(), vec![term]);
    while let Some(term) = work.pop().map(|term| heap.deref(term)) {
        found.push(term);
        if !is_left_out(term) {
            work.extend(heap.arguments(term).iter().rev());
        }
    }
    found
}

/// The last goal of a conjunction, if it is a post. An earlier one is there for the goals after it.
fn final_post(heap: &Heap, goals: Cell) -> Option<Cell> {
    heap.sequence(goals).ok()?.last().copied().filter(|&goal| is_post(heap, goal) && !heap.is_ground(goal))
}

/// The lone binders whose patterns have a variable that stands outside every quantifier too.
fn hidden_variables(heap: &Heap, formula: Cell) -> Vec<Cell> {
    let parts = subterms(heap, formula, |term| binders_of(heap, term).is_some());
    let hides = |binder: &Cell| {
        membership(heap, *binder)
            .is_some_and(|[pattern, _]| heap.variables(pattern).iter().any(|own| parts.contains(own)))
    };
    let is_term_set = |term: Cell| {
        comprehension(heap, term, |_| false).is_some_and(|own| membership(heap, own[0]).is_none())
    };
    let lone = parts.iter().filter(|&&part| !is_term_set(part)).filter_map(|&part| binders_of(heap, part));
    lone.filter(hides).collect()
}

/// The goals of Prolog among the binders of a formula.
pub fn binder_goals(heap: &Heap, formula: Cell) -> Vec<Cell> {
    let quantifiers =
        subterms(heap, formula, |_| false).into_iter().filter_map(|term| binders_of(heap, term));
    let (mut work, mut goals): (Vec<Cell>, _) =
        (quantifiers.flat_map(|own| each_binder(heap, own)).collect(), Vec::new());
    work.reverse();
    while let Some(binder) = work.pop() {
        match heap.parts(binder) {
            Some(("\\+" | ";" | ",", parts)) => work.extend(parts.iter().rev()),
            _ => goals.extend(is_goal(heap, binder).then_some(binder)),
        }
    }
    goals
}

/// The variables that a goal is sure to constrain or label.
fn constrained(heap: &Heap, goal: Cell) -> Vec<Cell> {
    match heap.parts(goal) {
        Some(
            (
                "sat" | "ring" | "label" | "labeling" | "set_labeling" | "all_different" | "all_distinct",
                &[.., term],
            )
            | ("in" | "ins", &[term, _]),
        ) => heap.variables(term),
        Some(("set", &[formula])) => {
            let sets =
                subterms(heap, formula, |_| false).into_iter().filter_map(|term| match heap.parts(term) {
                    Some(("subset", &[set, _]) | ("card", &[set])) => Some(heap.deref(set)),
                    _ => None,
                });
            sets.filter(|set| set.is_variable()).collect()
        }
        _ => Vec::new(),
    }
}

/// The posts in a body's lambdas that are about a copy of a variable which the body constrains.
pub fn posts_on_copies(heap: &Heap, body: Cell) -> Vec<Warning> {
    let lambda = |term| heap.unpack::<2>(term, Atom::new(">>"));
    let outside = subterms(heap, body, |term| lambda(term).is_some() || is_post(heap, term));
    let (shared, mut warnings): (Vec<Cell>, _) =
        (outside.iter().flat_map(|&goal| constrained(heap, goal)).collect(), Vec::new());
    for [parameters, inner] in outside.into_iter().filter_map(lambda) {
        let own = heap.variables(parameters);
        let is_on_copy = |&goal: &Cell| {
            is_post(heap, goal)
                && heap
                    .variables(goal)
                    .iter()
                    .any(|variable| shared.contains(variable) && !own.contains(variable))
        };
        warnings.extend(subterms(heap, inner, |term| is_post(heap, term)).into_iter().filter(is_on_copy).map(|culprit| Warning { culprit,
            problem: "constrains a copy, since the lambda copies the variables that it shares with the clause", hint: "name the shared variables, as in S/[X]>>set(X in S), or write set(all(X in List, X in S))" }));
    }
    warnings
}

pub fn warnings(heap: &mut Heap, goal: Cell) -> Vec<Warning> {
    match heap.parts(goal) {
        Some(("forall", &[_, action])) if let Some(culprit) = final_post(heap, action) => {
            return vec![Warning {
                culprit,
                problem: "is undone by forall/2",
                hint: "to keep the constraints, write set(all(X in List, F)) or use maplist/2",
            }];
        }
        Some(("set" | "set_valid", &[formula])) => {
            let hiding = hidden_variables(heap, formula).into_iter().map(|culprit| Warning {
                culprit,
                problem: "hides a variable that the formula also has outside it",
                hint: "give the pattern a variable of its own; to test the outer one, write [P in Range]",
            });
            return hiding.collect();
        }
        _ => {}
    }
    let Some(("=" | "==" | "\\=" | "\\==", &[left, right])) = heap.parts(goal) else { return Vec::new() };
    let unsorted = [left, right].into_iter().filter(|&side| is_unsorted_set(heap, side));
    unsorted.map(|culprit| Warning { culprit, problem: "is not in standard order, so it differs from the value of a set",
hint: "outside set/1, terms are compared as they stand; sort the elements, or write set(S = {b,a})" }).collect()
}

fn is_unsorted_set(heap: &mut Heap, term: Cell) -> bool {
    let Some([mut rest]) = heap.unpack(term, Atom::CURLY).filter(|_| heap.is_ground(term)) else {
        return false;
    };
    while let Some([first, others]) = heap.unpack(rest, Atom::COMMA) {
        let second = heap.unpack(others, Atom::COMMA).map_or(others, |[second, _]| second);
        let has_range = [first, second].iter().any(|&item| heap.unpack::<2>(item, Atom::RANGE).is_some());
        if !has_range && heap.compare(first, second).is_ge() {
            return true;
        }
        rest = others;
    }
    false
}

/// The posts that a body negates though it constrains their variables further. `\+ \+` is left alone: it asks.
pub fn negated_posts(heap: &Heap, body: Cell) -> Vec<Warning> {
    let goals = heap.sequence(body).unwrap_or_default();
    let undone = |(at, &goal): (usize, &Cell)| {
        let culprit =
            heap.unpack(goal, Atom::NOT).map(|[inner]| inner).filter(|&inner| is_post(heap, inner))?;
        let (own, later) = (
            heap.variables(culprit),
            goals[at + 1..].iter().flat_map(|&later| constrained(heap, later)).collect::<Vec<_>>(),
        );
        own.iter().any(|variable| later.contains(variable)).then_some(Warning {
            culprit,
            problem: "is undone by \\+, which only asks whether it is impossible",
            hint: "to post its negation, write set(\\+ F), sat(~F) or #\\ C",
        })
    };
    goals.iter().enumerate().filter_map(undone).collect()
}
