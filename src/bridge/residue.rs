//! The goals that are left on some variables, for answers and `copy_term/3`.

use super::booleans::write::BooleanWriter;
use super::reach::Reached;
use super::sets::write::SetWriter;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[("copy_term", 3, Simple(copy_term))];

impl Machine {
    /// Binds the term's variables that are forced but too costly to have been found so far.
    pub fn bind_all_forced(&mut self, term: Cell) -> Fallible<()> {
        let Reached { booleans, sets, .. } = self.reached(term);
        if booleans.is_empty() && sets.is_empty() {
            return Ok(());
        }
        let consequences = self.constraints_mut().all_forced(&booleans, &sets)?;
        self.bind_forced(consequences)
    }

    /// Goals that constrain the term's variables as they are constrained now. With `as_unifier`, the
    /// equations among them are those of the store's unifier.
    pub fn residual_goals(&mut self, term: Cell, as_unifier: bool) -> Fallible<Vec<Cell>> {
        let Reached { booleans, sets, mut terms, goals: suspended, .. } = self.reached(term);
        let (constraints, mut goals) = (self.constraints().clone(), Vec::new());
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
        if !sets.is_empty() {
            let spelling = &mut |machine: &mut Machine, var| {
                (
                    *terms.entry(var).or_insert_with(|| machine.heap.variable()),
                    constraints.sets.is_element(var),
                )
            };
            let formulas = if as_unifier {
                constraints.sets.as_unifier(&sets)?
            } else {
                constraints.sets.residue(&sets)?
            };
            goals.extend(SetWriter { machine: self, spelling }.goal(&formulas)?);
        }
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
