//! `why/0`: a minimal set of posted constraints that clash. A failed post only keeps a handle on the
//! history of posts; all else is worked out on request.

use super::link::linked_at;
use super::write_boolean::BooleanWriter;
use super::write_set::SetWriter;
use crate::algebra::expr::{Connective, Notation, Var};
use crate::bdr::residue::Statement;
use crate::builtins::Table;
use crate::constraints::{Constraint, Constraints, Entry, Site};
use crate::engine::caller::Caller;
use crate::engine::cell::{Cell, Tag};
use crate::engine::code::Address;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::heap::Heap;
use crate::engine::machine::Machine;
use crate::engine::text::{Names, name_others};
use crate::persistent::Rope;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;

pub const TABLE: Table = &[("why", 0, Simple(why))];

pub struct Failure {
    history: Rope<Entry>,
    /// The variables, with nothing posted.
    blank: Constraints,
    names: Vec<(Var, Atom)>,
}

/// The store variable that a term has or had before it was bound, and the variable that has it.
fn first_link(heap: &Heap, mut cell: Cell) -> Option<(Var, Cell)> {
    while cell.is_variable() {
        if let Some((var, _)) =
            (cell.tag() == Tag::Attributed).then(|| linked_at(heap, cell.payload())).flatten()
        {
            return Some((var, cell));
        }
        cell = Some(heap.cells[cell.payload()]).filter(|&next| next != cell)?;
    }
    None
}

impl Machine {
    /// A constraint with its variables that have been bound since put back, if it has any.
    pub(super) fn as_written(
        &mut self,
        term: Cell,
        read: fn(&mut Machine, Cell) -> Fallible<Constraint>,
    ) -> Fallible<Option<Constraint>> {
        let (mut bound, mut work, mut revisits) =
            (Vec::new(), vec![term], crate::engine::walk::Revisits::new(&self.heap));
        while let Some(part) = work.pop() {
            let value = self.heap.deref(part);
            match first_link(&self.heap, part).filter(|_| !value.is_variable()) {
                Some((_, variable)) => bound.push(variable),
                None if !revisits.seen(value) => work.extend(self.heap.arguments(value)),
                None => {}
            }
        }
        if bound.is_empty() || self.host.query.is_none() {
            return Ok(None);
        }
        let known = self.constraints().variable_count();
        self.hypothetically(|machine| {
            bound.into_iter().for_each(|variable| machine.heap.set(variable.payload(), variable));
            // A value may stand where its variable could not, as a size does; then there is only the posted form.
            Ok(read(machine, term).ok().filter(|_| machine.constraints().variable_count() == known))
        })
    }

    pub(super) fn note_failure(&mut self) {
        let names = self
            .query_variables()
            .into_iter()
            .filter_map(|(name, cell)| Some((first_link(&self.heap, cell)?.0, name)))
            .collect();
        self.host.last_failure = Some(Failure {
            history: self.constraints().history.clone(),
            blank: self.constraints().emptied(),
            names,
        });
    }
}

impl Failure {
    /// The posts, taken apart at their outer conjunctions.
    fn parts(&self, as_written: bool) -> Vec<(Constraint, Site)> {
        let split = |Entry { posted, written, site }: &Entry| -> Vec<(Constraint, Site)> {
            match written.as_ref().filter(|_| as_written).unwrap_or(posted) {
                Constraint::Set(formula) => {
                    formula.conjuncts().into_iter().map(|part| (Constraint::Set(part), *site)).collect()
                }
                Constraint::Boolean(expr, notation) => expr
                    .conjuncts()
                    .into_iter()
                    .map(|part| (Constraint::Boolean(part, *notation), *site))
                    .collect(),
            }
        };
        self.history.items().into_iter().flat_map(split).collect()
    }

    fn goal(
        &self,
        machine: &mut Machine,
        constraint: &Constraint,
        terms: &mut FxHashMap<Var, Cell>,
    ) -> Fallible<Cell> {
        let mut spelling = |heap: &mut Heap, var| *terms.entry(var).or_insert_with(|| heap.variable());
        Ok(match constraint {
            Constraint::Set(formula) => {
                let spelling = &mut |machine: &mut Machine, var| {
                    (spelling(&mut machine.heap, var), self.blank.sets.is_element(var))
                };
                SetWriter { machine, spelling }.goal(std::slice::from_ref(formula))?.unwrap_or(Cell::TRUE)
            }
            // What has no notation came from a unification.
            Constraint::Boolean(expr, None) if let Some((var, value)) = expr.as_literal() => {
                let sides = [spelling(&mut machine.heap, var), Cell::count(value.into())];
                machine.heap.compound(Atom::EQUALS, &sides)
            }
            Constraint::Boolean(expr, None)
                if let Some([left, right]) = expr.signed().0.operands_of(&Connective::Xor)
                    && !expr.signed().1 =>
            {
                let mut writer = BooleanWriter { heap: &mut machine.heap, spelling: &mut spelling };
                let sides = [writer.logic(left), writer.logic(right)];
                machine.heap.compound(Atom::EQUALS, &sides)
            }
            Constraint::Boolean(expr, notation) => {
                BooleanWriter { heap: &mut machine.heap, spelling: &mut spelling }
                    .goal(&Statement::Holds(expr.clone()), notation.unwrap_or(Notation::Logic))?
            }
        })
    }

    fn explanation(&self, machine: &mut Machine) -> Fallible<String> {
        // Values that labeling gave are not in the history, so the written forms may not clash without them.
        let (mut replayed, mut clashes) = (self.blank.clone(), false);
        for (constraint, _) in self.parts(true) {
            clashes = clashes || replayed.post(&constraint)?.is_none();
        }
        let (constraints, sites): (Vec<Constraint>, Vec<Site>) = self.parts(clashes).into_iter().unzip();
        let core = self.blank.conflict(&constraints)?;
        let mut terms: FxHashMap<Var, Cell> =
            self.blank.constants().into_iter().map(|(var, name)| (var, Cell::atom(name))).collect();
        let goals = core
            .iter()
            .map(|&at| self.goal(machine, &constraints[at], &mut terms))
            .collect::<Fallible<Vec<Cell>>>()?;
        let mut names: Names = self
            .names
            .iter()
            .rev()
            .filter_map(|(var, name)| Some((*terms.get(var)?, name.name().into())))
            .collect();
        name_others(&mut names, goals.iter().flat_map(|&goal| machine.heap.variables(goal)));
        let mut text = String::from(if core.len() == 1 {
            "This constraint cannot hold:\n"
        } else {
            "These constraints cannot hold together:\n"
        });
        for (goal, at) in goals.into_iter().zip(core) {
            text += &format!("  {}", machine.shown(goal, &names));
            if let Some(Caller { predicate, origin, call }) = machine.caller_at(Address(sites[at].0)) {
                let (line, source) = machine.host.reporter.line_of_call(origin, call);
                text += &format!("\n      {}:{line}, in {predicate}: {source}", origin.file.name());
            }
            text.push('\n');
        }
        Ok(text)
    }
}

fn why(machine: &mut Machine, _: &[Cell]) -> Outcome {
    let Some(failure) = machine.host.last_failure.take() else {
        return machine.write_text(None, "No constraint failed in the last query.\nIf a unification failed because constraints had bound its variable, post it with sat/1 or set/1 and ask again.\n");
    };
    let text = failure.explanation(machine);
    machine.host.last_failure = Some(failure);
    machine.write_text(None, &text?)
}
