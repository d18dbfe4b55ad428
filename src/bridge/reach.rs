//! What a term's variables depend on: store variables, and the goals that wait for any that they are tied to.

use super::link::linked;
use crate::algebra::expr::Var;
use crate::constraints::Sort;
use crate::engine::cell::{Cell, Tag};
use crate::engine::database::Definition::Simple;
use crate::engine::fault::Outcome;
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

pub const TABLE: Table = &[("$watched", 2, Simple(watched)), ("$entangled", 3, Simple(entangled))];

/// The constrained variables that a term reaches, also through suspended goals, and those goals.
#[derive(Default)]
pub struct Reached {
    pub booleans: Vec<Var>,
    pub sets: Vec<Var>,
    pub integers: Vec<Var>,
    pub terms: FxHashMap<Var, Cell>,
    pub goals: Vec<Cell>,
    /// The variables that those goals wait for.
    pub watched: Vec<Cell>,
}

/// The suspensions of an attributed variable that have yet to run, oldest first: each one's mark and goal.
fn waiting(heap: &Heap, variable: Cell) -> impl Iterator<Item = (Cell, Cell)> {
    let suspensions = heap.list_prefix(heap.cells[variable.payload() + 2]).0.into_iter().rev();
    suspensions
        .filter_map(|suspension| heap.unpack::<3>(suspension, Atom::new("s")))
        .filter(|[done, ..]| done.is_variable())
        .map(|[done, _, shown]| (done, shown))
}

impl Machine {
    /// The unbound variables that share constraints with one that is not `covered` yet. They are from now on.
    fn neighbours(&self, (var, sort): (Var, Sort), covered: &mut FxHashSet<Var>) -> Vec<Cell> {
        if !covered.insert(var) {
            return Vec::new();
        }
        let connected = self.constraints().connected(var, sort);
        covered.extend(&connected);
        connected.into_iter().filter_map(|var| self.handle(var)).collect()
    }

    pub fn reached(&self, term: Cell) -> Reached {
        let (heap, mut reached) = (&self.heap, Reached::default());
        let (mut seen, mut covered, mut work) =
            (FxHashSet::default(), FxHashSet::default(), VecDeque::from([term]));
        while let Some(term) = work.pop_front() {
            for variable in heap.variables(term) {
                if variable.tag() != Tag::Attributed || !seen.insert(variable) {
                    continue;
                }
                if let Some((var, sort)) = linked(heap, variable) {
                    match sort {
                        Sort::Boolean => reached.booleans.push(var),
                        Sort::Integer => reached.integers.push(var),
                        _ => reached.sets.push(var),
                    }
                    reached.terms.insert(var, variable);
                    if self.host.has_suspensions {
                        let neighbours = self.neighbours((var, sort), &mut covered).into_iter();
                        work.extend(neighbours.filter(|&other| {
                            other.tag() == Tag::Attributed && waiting(heap, other).next().is_some()
                        }));
                    }
                }
                reached.watched.extend(waiting(heap, variable).next().map(|_| variable));
                for (_, shown) in waiting(heap, variable).filter(|&(done, _)| seen.insert(done)) {
                    reached.goals.push(shown);
                    work.push_back(shown);
                }
            }
        }
        reached
    }

    /// The variables with waiting goals that binding the term's variables may wake.
    pub fn watched_from(&self, term: Cell) -> Vec<Cell> {
        if self.host.has_suspensions { self.reached(term).watched } else { Vec::new() }
    }
}

fn watched(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let watched = machine.watched_from(arguments[0]);
    machine.unify_with(arguments[1], |heap| heap.list(watched))
}

/// Splits a term's variables into those that waiting goals have a say in, and the others.
fn entangled(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (goals, mut covered) = (machine.reached(arguments[0]).goals, FxHashSet::default());
    let goals = machine.heap.list(goals);
    let heap = &machine.heap;
    for link in heap.variables(goals).into_iter().filter_map(|variable| linked(heap, variable)) {
        machine.neighbours(link, &mut covered);
    }
    let is_entangled =
        |variable: &Cell| linked(heap, *variable).is_some_and(|(var, _)| covered.contains(&var));
    let (entangled, others): (Vec<Cell>, Vec<Cell>) =
        heap.variables(arguments[0]).into_iter().partition(is_entangled);
    Ok(machine.unify_with(arguments[1], |heap| heap.list(entangled))?
        && machine.unify_with(arguments[2], |heap| heap.list(others))?)
}
