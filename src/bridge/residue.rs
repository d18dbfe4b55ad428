//! The goals that are left on some variables, for answers and `copy_term/3`.

use super::booleans::write::BooleanWriter;
use super::reach::Reached;
use super::sets::forms::has_structure;
use super::sets::write::SetWriter;
use crate::algebra::expr::Var;
use crate::constraints::review::Review;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;
use std::rc::Rc;

pub const TABLE: Table = &[
    (
        "copy_term",
        3,
        Simple(|m, a| if m.host.has_attributes { m.defer("$described_copy", a) } else { copy_term(m, a) }),
    ),
    ("$copy_term", 3, Simple(copy_term)),
];

impl Machine {
    /// Binds the term's variables that are forced but too costly to have been found so far. False if a short search finds no solution.
    pub fn bind_all_forced(&mut self, term: Cell) -> Outcome {
        let Reached { booleans, sets, integers, .. } = self.reached(term);
        let all = [&booleans[..], &sets, &integers].concat();
        if all.is_empty() {
            return Ok(true);
        }
        let Some(mut forced) = self.constraints_mut().review(&all, Review::Answer)? else { return Ok(false) };
        let Some(more) = self.constraints_mut().all_forced(&booleans, &sets)? else { return Ok(false) };
        forced.extend(more);
        self.bind_forced(forced).map(|()| true)
    }

    /// Goals that constrain the term's variables as they are constrained now. With `as_unifier`, the
    /// equations among them are those of the store's unifier.
    pub fn residual_goals(&mut self, term: Cell, as_unifier: bool) -> Fallible<Vec<Cell>> {
        let Reached { mut booleans, mut sets, integers, mut terms, goals: suspended, .. } =
            self.reached(term);
        let (mut constraints, mut goals, mut numeric) = (self.constraints().clone(), Vec::new(), Vec::new());
        integers.iter().for_each(|&var| constraints.declare_integer(var));
        let mut said_sources = Vec::new();
        let visible = [&booleans[..], &sets, &integers].concat();
        if let Some(closure) = constraints.written_closure(&visible) {
            // All that can be said of one integer is its domain.
            if let ([var], [_]) = (&integers[..], &visible[..])
                && !closure.sets.is_empty()
                && constraints.numbering(*var).is_none()
                && let Some(values) = constraints.values(*var)?
            {
                let domain = super::integers::write::domain_term(&mut self.heap, &values);
                return Ok([vec![self.heap.term("in", &[terms[var], domain])], suspended].concat());
            }
            said_sources = closure.sources();
            numeric = self.integer_goals(&constraints, &closure, &mut terms)?;
            for (all, shown) in [(&closure.booleans, &mut booleans), (&closure.sets, &mut sets)] {
                let known: rustc_hash::FxHashSet<Var> = shown.iter().copied().collect();
                for &var in all.iter().filter(|var| !known.contains(var)) {
                    if terms.contains_key(&var) {
                        shown.push(var);
                    }
                }
            }
        }
        if as_unifier && !booleans.is_empty() {
            let equations = self.unifier_terms(&booleans.iter().map(|var| terms[var]).collect::<Vec<_>>())?;
            let list = self.heap.list(equations);
            goals.push(self.heap.term("ring", &[list]));
        } else if !booleans.is_empty() {
            terms.extend(constraints.constants().into_iter().map(|(var, name)| (var, Cell::atom(name))));
            let spelling = &mut |heap: &mut Heap, var| *terms.entry(var).or_insert_with(|| heap.variable());
            let mut writer = BooleanWriter { heap: &mut self.heap, spelling };
            for (statement, notation) in constraints.booleans().residue(&booleans)? {
                goals.push(writer.goal(&statement, notation)?);
            }
        }
        // A Boolean needs no domain, as long as some goal says that it is one.
        let said = self.heap.list(goals.iter().copied());
        let said: rustc_hash::FxHashSet<Cell> = self.heap.variables(said).into_iter().collect();
        numeric.retain(|(var, _)| !var.is_some_and(|var| said.contains(&terms[&var])));
        let (domains, numeric): (Vec<_>, Vec<_>) = numeric.into_iter().partition(|entry| entry.0.is_some());
        // A goal as it was written may need the bounds that the domains and the earlier goals give.
        let mut written: Vec<(_, Cell)> =
            said_sources.iter().zip(numeric).map(|(source, entry)| (source.position, entry.1)).collect();
        if !sets.is_empty() {
            // What a relation or a family was taken apart into is far longer than its goal.
            let (sources, others) = if as_unifier {
                Default::default()
            } else {
                constraints.sets.by_source(&sets, has_structure)
            };
            for source in sources.iter().filter(|own| !said_sources.iter().any(|said| Rc::ptr_eq(said, own)))
            {
                let spelling =
                    &mut |machine: &mut Machine, var| Ok(machine.spelled(&constraints, var, &mut terms)?.0);
                written.push((source.position, self.phrase_term(source, spelling)?));
            }
            let spelling = &mut |machine: &mut Machine, var| {
                (
                    *terms.entry(var).or_insert_with(|| machine.heap.variable()),
                    constraints.sets.is_element(var),
                )
            };
            let formulas = if as_unifier {
                constraints.sets.as_unifier(&sets)?
            } else if sources.is_empty() {
                constraints.sets.residue(&sets)?
            } else {
                others
            };
            goals.extend(SetWriter { machine: self, spelling }.goal(&formulas)?);
        }
        written.sort_by_key(|entry| entry.0);
        goals
            .extend(domains.into_iter().map(|entry| entry.1).chain(written.into_iter().map(|entry| entry.1)));
        Ok([goals, suspended].concat())
    }
}

fn copy_term(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let goals = machine.residual_goals(arguments[0], false)?;
    let heap = &mut machine.heap;
    let original = [arguments[0], heap.list(goals)];
    let original = heap.compound(Atom::MINUS, &original);
    let stored = heap.store(original);
    let (copy, wanted) = (heap.load(&stored.0), heap.compound(Atom::MINUS, &arguments[1..]));
    Ok(heap.unify(wanted, copy))
}
