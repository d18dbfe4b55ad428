//! Clues: the instances of a rule, and the steps that they lead to.

use super::chances::finite;
use super::link::linked;
use crate::constraints::Sort;
use crate::constraints::ask::steps::{Fact, Step};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::Outcome;
use crate::host::{Machine, Table};
use crate::values::Elements;

pub const TABLE: Table = &[
    (
        "$instances",
        2,
        Simple(|m, a| match m.instances_of(a[0])? {
            Some(all) => m.unify_with(a[1], |heap| heap.list(all.into_iter().map(|own| own.body))),
            None => Ok(false),
        }),
    ),
    ("$needed", 2, Simple(needed)),
    ("$steps", 3, Simple(steps)),
];

/// From the truths of the clues to the places of those that are needed, from 1. It fails if that is not found this way.
fn needed(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let items = machine.heap.expect_list(arguments[0])?;
    let open = (1..).zip(items).filter(|item| item.1.as_int() != Some(1));
    let truths = open.map(|(place, truth)| Some((place, linked(&machine.heap, truth)?.0)));
    let Some((places, truths)) = truths.collect::<Option<(Vec<usize>, Vec<_>)>>() else { return Ok(false) };
    let Some(needed) = machine.constraints().needed_truths(&truths)? else { return Ok(false) };
    machine.unify_with(arguments[1], |heap| heap.list(needed.into_iter().map(|at| Cell::count(places[at]))))
}

/// From the integers of the clues and some distinct variables to terms `step(Found, Clues, Known)`, with places from 1.
/// A fact is `fact(Place, Relation, Value)`.
fn steps(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (asked, clues) = (finite(machine, arguments[1])?, machine.heap.expect_list(arguments[0])?);
    let clues = Vec::from_iter(clues.into_iter().map(|own| linked(&machine.heap, own).map(|link| link.0)));
    let (facts, steps) =
        machine.constraints().steps(&clues, &Vec::from_iter(asked.iter().map(|own| own.0)))?;
    let mut listed = |places: &[usize], clues: bool| {
        let mut term = |&at: &usize| {
            let Some(&Fact { place, value, holds }) = facts.get(at).filter(|_| !clues) else {
                return Cell::count(at + 1);
            };
            let relation =
                if asked[place].1 == Sort::Set { ["notin", "in"] } else { ["\\=", "="] }[usize::from(holds)];
            let value = machine.constraints().decoded(asked[place].0, Elements::of([value])).sample();
            let parts = [Cell::count(place + 1), Cell::named(relation), machine.element_term(value)];
            machine.heap.term("fact", &parts)
        };
        let terms = Vec::from_iter(places.iter().map(&mut term));
        machine.heap.list(terms)
    };
    let parts = |Step { found, clues, known }: &Step| {
        [listed(found, false), listed(clues, true), listed(known, false)]
    };
    let all = Vec::from_iter(steps.iter().map(parts));
    machine.unify_with(arguments[2], |heap| heap.list_of(all, |heap, parts| heap.term("step", &parts)))
}
