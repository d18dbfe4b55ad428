//! Goals of Prolog as binders.

use super::Parser;
use super::binders::Step;
use super::scopes::{Meaning, Term};
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::host::Machine;
use crate::language::error::Checked;
use crate::language::tree::{Answers, Goal, Op, Tree};
use crate::language::words::Role;
use crate::syntax::atom::Atom;
use crate::values::Value;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// These look at a variable as it stands, so they get an unknown itself, and not each of its values.
const INSPECTIONS: &[&str] = &[
    "==",
    "\\==",
    "@<",
    "@>",
    "@=<",
    "@>=",
    "compare",
    "var",
    "nonvar",
    "ground",
    "attvar",
    "term_variables",
    "fd_var",
    "fd_dom",
    "fd_inf",
    "fd_sup",
    "fd_size",
    "set_bounds",
    "set_valid",
    "set_count",
];

/// A goal with a variable in the place of each input.
#[derive(Clone)]
pub struct Template {
    written: Cell,
    goal: Cell,
    inputs: Rc<[Cell]>,
    /// The outputs, the inputs, and the unknowns that the goal gets as they are.
    answer: Cell,
}

/// The variables of a goal, as they are found.
#[derive(Default)]
struct Variables {
    inputs: Vec<(Cell, Tree)>,
    by_cell: FxHashMap<Term, Cell>,
    new: Vec<Cell>,
    unknowns: Vec<Cell>,
}

impl Parser<'_> {
    /// The module that a term was written in.
    pub(super) fn module_of(&self, term: Term) -> Atom {
        self.scopes.module_of(term.scope).unwrap_or_else(|| self.definitions.module(self.machine))
    }

    pub(super) fn is_program_predicate(&self, goal: Term) -> bool {
        let (database, functor) = (&self.machine.database, self.machine.heap.functor(goal.cell));
        let id = functor.and_then(|own| database.visible(self.module_of(goal), own));
        id.is_some_and(|id| !database.is_library(id) && !database[id].is_native())
    }

    pub(super) fn solved(&mut self, goal: Term, rest: &[Step]) -> Checked<Tree> {
        self.has_goals = true;
        let (mut found, level) = (Variables::default(), self.mode.level);
        let gives_cases = !self.machine.heap.parts(goal.cell).is_some_and(|own| INSPECTIONS.contains(&own.0));
        let runnable = self.runnable(goal, goal, gives_cases, &mut found)?;
        let runnable = self.machine.heap.qualify(runnable, self.module_of(goal));
        self.one_level_in(|own| {
            let (mut scope, mut locals) = (goal.scope, Vec::new());
            for &variable in &found.new {
                let local = own.new_local();
                own.active.push(local);
                scope = own.scopes.with(scope, variable, Meaning::Local(local, level));
                locals.push((variable, local));
            }
            let rest_node = own.rest(rest, Term { scope, ..goal }, level)?;
            locals.retain(|local| own.locals[local.1.0]);
            let (inputs, nodes): (Vec<Cell>, Vec<Tree>) = found.inputs.into_iter().unzip();
            let parts = Vec::from_iter(
                locals.iter().map(|local| local.0).chain(inputs.iter().copied()).chain(found.unknowns),
            );
            let answer = own.machine.heap.compound(Atom::CURLY, &parts);
            own.goals.push(Template { written: goal.cell, goal: runnable, inputs: inputs.into(), answer });
            let (number, outputs) = (own.goals.len() - 1, locals.into_iter().map(|local| local.1).collect());
            let (is_test, (answers, recorded)) = (matches!(rest, [Step::Witness]), Default::default());
            let solved = Goal { number, outputs, is_test, answers, recorded };
            Ok(own.make(Op::Solve(solved.into(), level), nodes.into_iter().chain([rest_node]), goal))
        })
    }

    /// An unknown in a list or a set stays a variable, since a goal mostly just walks over those.
    fn runnable(
        &mut self,
        term: Term,
        goal: Term,
        gives_cases: bool,
        found: &mut Variables,
    ) -> Checked<Cell> {
        self.substituted(term, &mut |own, written, meaning| {
            let is_input = match meaning {
                Meaning::Local(..) => true,
                Meaning::Variable(variable)
                    if variable.scope == goal.scope && own.is_new(variable.cell, goal.scope) =>
                {
                    found.new.extend((!found.new.contains(&variable.cell)).then_some(variable.cell));
                    return Ok(None);
                }
                Meaning::Variable(variable) => {
                    found.unknowns.extend((!gives_cases).then_some(variable.cell));
                    gives_cases
                }
                Meaning::Plain(part) if part.cell.is_compound() => {
                    let name = own.machine.heap.parts(part.cell).map(|parts| parts.0);
                    let (is_applied, is_container) = (name == Some("@"), matches!(name, Some("." | "{}")));
                    if !is_applied && own.is_ground(part.cell) {
                        return Ok(Some(part.cell));
                    }
                    if is_container && gives_cases {
                        return own.runnable(part, goal, false, found).map(Some);
                    }
                    is_applied && own.is_form(part)
                }
                _ => false,
            };
            let key = written.with(own.machine.heap.deref(written.cell));
            if is_input && !found.by_cell.contains_key(&key) {
                let variable = own.machine.heap.variable();
                found.inputs.push((variable, own.node(written, Role::Any)?));
                found.by_cell.insert(key, variable);
            }
            Ok(is_input.then(|| found.by_cell[&key]))
        })
    }

    /// Whether a term is large and ground. Such data is looked through only once.
    fn is_ground(&mut self, term: Cell) -> bool {
        let heap = &self.machine.heap;
        let is_large = heap.functor(term).is_some_and(|own| own.name() != Atom::COMMA);
        is_large
            && !heap.is_smaller(term, 64)
            && *self.ground_terms.entry(term).or_insert_with(|| heap.is_ground(term))
    }

    pub(super) fn answers(
        &mut self,
        goal: &Goal,
        inputs: &[Option<Value>],
        has_unknowns: bool,
    ) -> Fallible<Answers> {
        let (template, machine) = (self.goals[goal.number].clone(), &mut *self.machine);
        let (top, posts) = (machine.heap.cells.len(), machine.host.posts);
        for (variable, value) in template.inputs.iter().zip(inputs).filter_map(|own| Some((own.0, (*own.1)?)))
        {
            machine.heap.cells[variable.payload()] = machine.term_of(value);
        }
        let solutions = machine.solutions_in_place(
            template.goal,
            template.answer,
            if goal.is_test && inputs.iter().all(Option::is_some) { 1 } else { usize::MAX },
        );
        template.inputs.iter().for_each(|&variable| machine.heap.cells[variable.payload()] = variable);
        let (solutions, width) = (solutions?, goal.outputs.len());
        let refusal = |machine: &mut Machine, fault: Fault, problem: &str| {
            let shown = machine.shown(template.written, &machine.query_names());
            fault.saying(format!("the goal {shown} {problem}"))
        };
        if has_unknowns && machine.host.posts != posts {
            let fault = Fault::permission("post", "binder_goal", template.written);
            return Err(refusal(
                machine,
                fault,
                "posts constraints, which a binder would undo; make it a definition, as in near(A, B) := (abs(A-B) = 1)",
            ));
        }
        let mut answers = Answers { count: solutions.len(), ..Answers::default() };
        for (number, solution) in solutions.into_iter().enumerate() {
            self.pulse.check()?;
            for (at, address) in machine.heap.argument_range(solution).enumerate() {
                let part = machine.heap.deref(machine.heap.cells[address]);
                let problem = match at.checked_sub(width).map(|input| (input, inputs.get(input))) {
                    Some((_, Some(Some(_)))) => continue,
                    Some(_) if part.is_variable() => continue,
                    Some((_, None)) => {
                        "binds an unknown that stands in a list; for a list of unknowns write X in List"
                    }
                    _ if part.is_pointer() && !machine.heap.is_ground(part) => {
                        "leaves a variable open that the formula uses; for a list of unknowns write X in List"
                    }
                    Some((input, _)) => {
                        answers.demands.push((number, input, machine.value_of(part)?));
                        continue;
                    }
                    None => {
                        answers.outputs.push(machine.value_of(part)?);
                        continue;
                    }
                };
                return Err(refusal(machine, Fault::instantiation(), problem));
            }
        }
        machine.heap.cells.truncate(top);
        Ok(answers)
    }
}
