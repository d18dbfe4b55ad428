//! The goals that are left on some variables, for answers and `copy_term/3`.

use super::link::linked;
use super::write_boolean::BooleanWriter;
use super::write_set::SetWriter;
use crate::algebra::expr::Var;
use crate::builtins::Table;
use crate::constraints::Sort;
use crate::engine::cell::{Cell, Tag};
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::heap::Heap;
use crate::engine::machine::Machine;
use crate::syntax::atom::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

pub const TABLE: Table = &[("copy_term", 3, Simple(copy_term))];

/// The constrained variables that a term reaches, also through suspended goals, and those goals.
#[derive(Default)]
struct Reached {
    booleans: Vec<Var>,
    sets: Vec<Var>,
    terms: FxHashMap<Var, Cell>,
    goals: Vec<Cell>,
}

impl Reached {
    fn from(heap: &Heap, term: Cell) -> Reached {
        let (mut reached, mut seen, mut work) =
            (Reached::default(), FxHashSet::default(), std::collections::VecDeque::from([term]));
        while let Some(term) = work.pop_front() {
            for variable in
                heap.variables(term).into_iter().filter(|variable| variable.tag() == Tag::Attributed)
            {
                if !seen.insert(variable) {
                    continue;
                }
                if let Some((var, sort)) = linked(heap, variable) {
                    if sort == Sort::Boolean { &mut reached.booleans } else { &mut reached.sets }.push(var);
                    reached.terms.insert(var, variable);
                }
                for suspension in heap.list_prefix(heap.cells[variable.payload() + 2]).0.into_iter().rev() {
                    if let Some([done, _, shown]) = heap.unpack(suspension, Atom::new("s"))
                        && done.is_variable()
                        && seen.insert(done)
                    {
                        reached.goals.push(shown);
                        work.push_back(shown);
                    }
                }
            }
        }
        reached
    }
}

impl Machine {
    /// Binds the term's variables that are forced but too costly to have been found so far.
    pub fn bind_all_forced(&mut self, term: Cell) -> Fallible<()> {
        let Reached { booleans, sets, .. } = Reached::from(&self.heap, term);
        if booleans.is_empty() && sets.is_empty() {
            return Ok(());
        }
        let consequences = self.constraints_mut().all_forced(&booleans, &sets)?;
        self.bind_forced(consequences)
    }

    /// Goals that constrain the term's variables as they are constrained now. With `as_unifier`, the
    /// Boolean ones are the equations of the store's unifier.
    pub fn residual_goals(&mut self, term: Cell, as_unifier: bool) -> Fallible<Vec<Cell>> {
        let Reached { booleans, sets, mut terms, goals: suspended } = Reached::from(&self.heap, term);
        let (constraints, mut goals) = (self.constraints().clone(), Vec::new());
        if as_unifier && !booleans.is_empty() {
            let equations = self.unifier_terms(&booleans.iter().map(|var| terms[var]).collect::<Vec<_>>())?;
            let list = self.heap.list(equations);
            goals.push(self.heap.term("ring", &[list]));
        } else if !booleans.is_empty() {
            terms.extend(constraints.constants().into_iter().map(|(var, name)| (var, Cell::atom(name))));
            let spelling = &mut |heap: &mut Heap, var| *terms.entry(var).or_insert_with(|| heap.variable());
            let mut writer = BooleanWriter { heap: &mut self.heap, spelling };
            for (statement, notation) in constraints.booleans.residue(&booleans)? {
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
            goals.extend(SetWriter { machine: self, spelling }.goal(&constraints.sets.residue(&sets)?)?);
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
