//! Labeling, counting and optimising where integers have a say.

use super::read::integer_of;
use super::write::integer_term;
use crate::algebra::expr::Var;
use crate::bridge::link::linked;
use crate::constraints::Sort;
use crate::constraints::ask::best::Patience;
use crate::constraints::ask::witness::Next;
use crate::constraints::closure::Closure;
use crate::constraints::lower::Lowered;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::{Machine, Table};
use crate::language::refine::Dialect;
use crate::limits::clock::wall_seconds;
use crate::solvers::portfolio::task::{Plan, Selection};
use crate::syntax::number::Number;
use std::time::{Duration, Instant};

pub const TABLE: Table = &[
    ("$label", 3, General(label)),
    (
        "$require_finite",
        1,
        Simple(|m, a| {
            let variables = integers_of(m, a[0])?;
            m.finite_model(&variables, Dialect::Integers).map(|found| found.is_some())
        }),
    ),
    ("$next_value", 4, Simple(next_value)),
    ("$optimum", 6, Simple(optimum)),
    ("$is_solvable", 1, Simple(|m, a| Ok(m.constraints().is_solvable(&m.linked_in(a[0]))?))),
    ("$rest_is_solvable", 1, Simple(rest_is_solvable)),
    ("$neighbours", 2, Simple(neighbours)),
];

/// The variables of a list of integers.
fn integers_of(machine: &mut Machine, list: Cell) -> Fallible<Vec<Cell>> {
    for term in machine.heap.expect_list(list)? {
        if term.is_variable() {
            machine.link(term, Sort::Integer)?;
        } else {
            machine.heap.expect_big(term)?;
        }
    }
    Ok(machine.heap.variables(list))
}

fn plan_of(machine: &Machine, selection: Cell, order: Cell) -> Fallible<Plan> {
    let selection = match machine.heap.expect_atom(selection)?.name() {
        "ff" => Selection::FewestValues,
        "ffc" => Selection::MostConstrained,
        "min" => Selection::LeastValue,
        "max" => Selection::GreatestValue,
        _ => Selection::Leftmost,
    };
    Ok(Plan { vars: Vec::new(), selection, descends: order == Cell::named("down") })
}

fn label(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (variables, plan) =
        (integers_of(machine, arguments[0])?, plan_of(machine, arguments[1], arguments[2])?);
    if variables.is_empty() {
        return Ok(true);
    }
    let Some((vars, closure, lowered)) = machine.finite_model(&variables, Dialect::Integers)? else {
        return Ok(false);
    };
    let listing = machine.constraints().joint(closure, lowered, Plan { vars: vars.clone(), ..plan })?;
    machine.label(&variables, &vars, listing)
}

/// The variable, the order, the last value or `none`, and the next value or `none`. It fails if only a search can tell.
fn next_value(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some((var, Sort::Integer)) = linked(&machine.heap, arguments[0]) else { return Ok(false) };
    let (descends, after) = (arguments[1] == Cell::named("down"), integer_of(&machine.heap, arguments[2]));
    match machine.constraints_mut().next_value(var, descends, after)? {
        Next::Value(value) => machine.unify_with(arguments[3], |heap| integer_term(heap, &value)),
        Next::None => machine.unify(arguments[3], Cell::named("none")),
        Next::Unknown => Ok(false),
    }
}

fn neighbours(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let vars = machine.constraints().closure(&machine.linked_in(arguments[0])).vars();
    let variables: Vec<Cell> = vars.into_iter().filter_map(|var| machine.handle(var)).collect();
    machine.unify_with(arguments[1], |heap| heap.list(variables))
}

/// The direction, the variable, `Variables-Selection-Order` as advice, when to stop, the value and the bound.
/// It stops when the value is `proved`, at a time in seconds since 1970, or at `will`.
fn optimum(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut best = (arguments[1], arguments[1]);
    if arguments[1].is_variable() {
        let var = machine.link(arguments[1], Sort::Integer)?;
        machine.constraints_mut().declare_integer(var);
        let [variables, selection, order] = machine
            .heap
            .arguments(arguments[2])
            .try_into()
            .map_err(|_| Fault::type_error("plan", arguments[2]))?;
        let plan = Plan {
            vars: machine.linked_in(variables),
            ..plan_of(machine, selection, machine.heap.deref(order))?
        };
        let patience = match machine.heap.as_number(arguments[3]) {
            Some(Number::Float(end)) => {
                let left = Duration::try_from_secs_f64((end - wall_seconds()).max(0.0)).ok();
                Patience::Until(left.and_then(|left| Instant::now().checked_add(left)))
            }
            _ if arguments[3] == Cell::named("will") => Patience::Until(None),
            _ => Patience::UntilProved,
        };
        let is_greatest = arguments[0] == Cell::named("max");
        let Some((value, bound)) = machine.constraints_mut().optimum(var, is_greatest, plan, patience)?
        else {
            machine.keep_search_evidence();
            return Ok(false);
        };
        best = (integer_term(&mut machine.heap, &value), integer_term(&mut machine.heap, &bound));
    }
    Ok(machine.heap.unify(arguments[4], best.0) && machine.heap.unify(arguments[5], best.1))
}

impl Machine {
    /// The store variables of a term.
    pub fn linked_in(&self, term: Cell) -> Vec<Var> {
        self.heap
            .variables(term)
            .into_iter()
            .filter_map(|variable| Some(linked(&self.heap, variable)?.0))
            .collect()
    }

    /// The model for some constrained variables. It is an error if an integer among them has no bounds.
    pub(super) fn finite_model(
        &mut self,
        variables: &[Cell],
        dialect: Dialect,
    ) -> Fallible<Option<(Vec<Var>, Closure, Lowered)>> {
        let links: Vec<(Var, Sort)> =
            variables.iter().filter_map(|&variable| linked(&self.heap, self.heap.deref(variable))).collect();
        links
            .iter()
            .filter(|link| link.1 == Sort::Integer)
            .for_each(|link| self.constraints_mut().declare_integer(link.0));
        let (vars, constraints) = (links.iter().map(|link| link.0).collect::<Vec<_>>(), self.constraints());
        let closure = constraints.closure(&vars);
        let Some(mut lowered) = constraints.lower(&closure, &vars)? else {
            self.keep_search_evidence();
            return Ok(None);
        };
        // As in `library(clpfd)`, plain integers must have their bounds from propagation.
        let is_open = |var: &Var| {
            lowered.locals.get(var).is_some_and(|local| !lowered.model.domains[local.index()].is_finite())
                && constraints.closure(&[*var]).sets.is_empty()
        };
        let open = vars.iter().position(is_open).filter(|_| dialect == Dialect::Integers);
        if let Some(at) = open.map_or_else(|| lowered.confine(&vars), |at| Ok(Some(at)))? {
            let name = self
                .query_names()
                .get(&self.heap.deref(variables[at]))
                .map_or(format!("variable {} of the list", at + 1), ToString::to_string);
            return Err(Fault::instantiation().saying(format!(
                "{name} has infinitely many values; bound it first, as with in/2 or ins/2"
            )));
        }
        Ok(Some((vars, closure, lowered)))
    }
}

fn rest_is_solvable(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let vars = machine.linked_in(arguments[0]);
    let is_refuted = machine.constraints_mut().is_refuted_apart_from(&vars)?;
    if is_refuted {
        machine.keep_search_evidence();
    }
    Ok(!is_refuted)
}
