//! Unifiers for sets.

use super::post::read_assertion;
use super::write::SetWriter;
use crate::algebra::expr::Var;
use crate::bridge::link::linked;
use crate::constraints::{Claim, Sort};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::text::name_others;
use crate::host::{Machine, Table};
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::sets::unifier::{Method, Step, unify};
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;
use rustc_hash::FxHashMap;

pub const TABLE: Table = &[
    ("set_mgu", 2, Simple(|m, a| set_mgu(m, &[a[0], Cell::NIL, a[1]]))),
    ("set_mgu", 3, Simple(set_mgu)),
    ("set_valid_when", 2, Simple(valid_when)),
];

/// The term of each store variable, and whether it is an element.
type Spellings = FxHashMap<Var, (Cell, bool)>;

fn term_of(machine: &mut Machine, set: &SetTerm, spellings: &Spellings) -> Fallible<Cell> {
    Ok(SetWriter { machine, spelling: &mut |_, var| spellings[&var] }.plain_set(set)?)
}

impl Machine {
    /// The images of open sets under the store's unifier.
    pub fn set_images(&mut self, vars: &[Var]) -> Fallible<Vec<Cell>> {
        let sets = self.constraints().sets.clone();
        let mut spelling =
            |var| (var, (self.handle(var).unwrap_or_else(|| self.heap.variable()), sets.is_element(var)));
        let spellings: Spellings =
            sets.connected(vars).into_iter().chain(vars.iter().copied()).map(&mut spelling).collect();
        sets.unifier(vars, vars)?.images.iter().map(|image| term_of(self, image, &spellings)).collect()
    }
}

type Sorted = (Var, Sort);

/// Reads equations over variables of their own, which know nothing of the store.
fn read_apart(machine: &mut Machine, term: Cell) -> Fallible<(Vec<Assertion>, Vec<Sorted>)> {
    machine.heap.require_acyclic(term)?;
    let stored = machine.heap.store(term);
    machine.hypothetically(|machine| {
        let copy = machine.heap.load(&stored.0);
        let variables = machine.heap.variables(copy);
        let formulas = read_assertion(machine, copy)?.conjuncts();
        if !formulas.iter().all(|formula| formula.is_equation() || formula.shape.value().is_some()) {
            return Err(Fault::domain("set_equations", term).saying(
                "a unifier solves equations, inclusions and memberships; post other formulas with set/1",
            ));
        }
        Ok((
            formulas,
            variables
                .into_iter()
                .filter_map(|variable| linked(&machine.heap, machine.heap.deref(variable)))
                .collect(),
        ))
    })
}

fn set_mgu(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (variables, (equations, links)) =
        (machine.heap.variables(arguments[0]), read_apart(machine, arguments[0])?);
    let spellings: Spellings = links
        .iter()
        .zip(variables)
        .map(|(&(var, sort), variable)| (var, (variable, sort == Sort::Element)))
        .collect();
    let (elements, sets): (Vec<Var>, Vec<Var>) =
        links.iter().map(|link| link.0).partition(|var| spellings[var].1);
    let (heap, mut order, mut method, mut traces) = (&machine.heap, sets.clone(), Method::Boole, false);
    for (name, value, option) in heap.expect_options(arguments[1], "set_mgu_option")? {
        match (name, heap.parts(heap.bound(value)?)) {
            ("method", Some(("boole", []))) => method = Method::Boole,
            ("method", Some(("loewenheim", []))) => method = Method::Loewenheim,
            ("trace", Some((flag @ ("true" | "false"), []))) => traces = flag == "true",
            ("order", _)
                if heap.is_list(value) && heap.expect_list(value)?.iter().all(|term| term.is_variable()) =>
            {
                let first = heap.variables(value);
                order.sort_by_key(|var| {
                    first.iter().position(|&term| term == spellings[var].0).unwrap_or(first.len())
                });
            }
            _ => {
                return Err(Fault::domain("set_mgu_option", option).saying(
                    "the options are method(boole or loewenheim), order(Variables) and trace(Bool)",
                ));
            }
        }
    }
    let unifier = unify(&equations, &order, &elements, method, traces)?;
    print_steps(machine, &unifier.steps, &spellings)?;
    if unifier.obstacle.expr.value() != Some(false) {
        return Ok(false);
    }
    let images: FxHashMap<Var, &SetTerm> = order.into_iter().zip(&unifier.images).collect();
    let equation = |var: &Var| {
        let sides = [spellings[var].0, term_of(machine, images[var], &spellings)?];
        Ok(machine.heap.compound(Atom::EQUALS, &sides))
    };
    let equations = sets.iter().map(equation).collect::<Fallible<Vec<Cell>>>()?;
    machine.unify_with(arguments[2], |heap| heap.list(equations))
}

fn print_steps(machine: &mut Machine, steps: &[Step], spellings: &Spellings) -> Fallible<()> {
    let mut names = machine.query_names();
    for Step(template, sets) in steps {
        let (mut parts, mut line) = (template.split('@'), String::new());
        for (set, words) in sets.iter().zip(&mut parts) {
            let term = term_of(machine, set, spellings)?;
            name_others(&mut names, machine.heap.variables(term));
            line += words;
            line += &machine.heap.write(
                term,
                &machine.host.operators,
                Style { spacious: true, ..Style::QUOTED },
                &names,
            )?;
        }
        line.extend(parts.chain(["\n"]));
        machine.write_text(None, &line)?;
    }
    Ok(())
}

/// The numbered values of a function are no part of the set store, so each of their cases is tried.
fn valid_by_cases(machine: &mut Machine, elements: Cell, formula: Cell) -> Outcome {
    let heap = &mut machine.heap;
    let goals = [heap.term("set_labeling", &[elements]), heap.term("set_valid", &[formula])];
    let goal = heap.compound(Atom::COMMA, &goals);
    let cases = machine.solutions_in_place(goal, elements, usize::MAX)?;
    let cases = machine.heap.list_of(cases, |heap, case| heap.compound(Atom::EQUALS, &[elements, case]));
    let condition = machine.heap.term("or", &[cases]);
    machine.post_item(condition)
}

fn valid_when(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut variables = machine.heap.expect_list(arguments[0])?;
    variables.retain(|term| term.is_variable());
    let list = machine.heap.list(variables);
    let mut vars = machine.linked_in(list).into_iter().chain(machine.linked_in(arguments[1]));
    if vars.any(|var| machine.constraints().numbering(var).is_some()) {
        return valid_by_cases(machine, list, arguments[1]);
    }
    let elements = machine.link_all(&machine.heap.variables(list), Sort::Element)?;
    let claim = read_assertion(machine, arguments[1])?;
    let condition = machine.constraints().sets.validity(&elements, &claim)?;
    machine.post(Claim::Set(condition))
}
