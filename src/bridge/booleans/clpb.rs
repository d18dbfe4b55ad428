//! `library(clpb)`.

use super::read::{BooleanReader, Linked};
use crate::algebra::expr::{Expr, Notation, Var};
use crate::constraints::ask::list::Listing;
use crate::constraints::{Claim, Entry, Site, Sort};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;

pub const TABLE: Table = &[
    (
        "sat",
        1,
        Simple(|m, _| {
            m.post_leniently(|m| {
                m.post_argument(|m, term| Ok(Claim::Boolean(read(m, term)?, Some(Notation::Logic))))
            })
        }),
    ),
    ("taut", 2, Simple(taut)),
    ("sat_count", 2, Simple(sat_count)),
    ("$labeling", 1, General(labeling)),
    ("$weighted_maximum", 3, General(weighted_maximum)),
    ("$is_constrained", 1, Simple(|m, a| Ok(crate::bridge::link::linked(&m.heap, a[0]).is_some()))),
    ("$heaviest", 4, Simple(heaviest)),
    ("$random_labeling", 2, Simple(random_labeling)),
];

fn read(machine: &mut Machine, term: Cell) -> Fallible<Expr> {
    BooleanReader::new(machine, Linked, Notation::Logic).read(term)
}

fn taut(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let value = machine.hypothetically(|machine| {
        let expr = read(machine, arguments[0])?;
        machine.require_apart(&expr)?;
        let constraints = machine.constraints();
        // Ask only what the caller's value leaves open.
        let may_be = |value| arguments[1].is_variable() || arguments[1] == Cell::count(value);
        if may_be(1) && constraints.is_always(&expr)? {
            return Ok(Some(1));
        }
        Ok((may_be(0) && !constraints.allows(&[Claim::Boolean(expr, None)])?).then_some(0))
    })?;
    Ok(value.is_some_and(|value| machine.heap.unify(arguments[1], Cell::count(value))))
}

fn sat_count(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let count = machine.hypothetically(|machine| {
        let expr = read(machine, arguments[0])?;
        let vars = machine.link_all(&machine.heap.variables(arguments[0]), Sort::Boolean)?;
        machine.require_apart(&expr)?;
        let count = machine.constraints().count_where(&expr, &vars)?;
        if count.is_zero() && !machine.host.evidence.as_ref().is_some_and(|kept| kept.has_failed) {
            let entry = Entry {
                posted: Claim::Boolean(expr, Some(Notation::Logic)),
                written: None,
                site: Site(machine.program_site().0),
                text: None,
            };
            machine.constraints_mut().history.push(entry);
            machine.keep_search_evidence();
        }
        Ok(count)
    })?;
    machine.unify_with(arguments[1], |heap| heap.big(count))
}

impl Machine {
    pub fn link_all(&mut self, variables: &[Cell], sort: Sort) -> Fallible<Vec<Var>> {
        variables.iter().map(|&variable| self.link(variable, sort)).collect()
    }

    /// Booleans that depend on constants cannot be searched together with integers.
    fn link_labeled(&mut self, variables: &[Cell]) -> Fallible<Vec<Var>> {
        let vars = self.link_all(variables, Sort::Boolean)?;
        if self.constraints().has_numbers() || self.constraints().has_constants() {
            self.require_apart(&Expr::or(vars.iter().copied().map(Expr::Var)))?;
        }
        Ok(vars)
    }

    /// The distinct variables of a list whose other elements are 0 and 1.
    fn to_label(&self, list: Cell) -> Fallible<Vec<Cell>> {
        match self
            .heap
            .expect_list(list)?
            .into_iter()
            .find(|term| !term.is_variable() && !matches!(term.as_int(), Some(0 | 1)))
        {
            Some(culprit) => Err(Fault::domain("clpb_variable", culprit)),
            None => Ok(self.heap.variables(list)),
        }
    }
}

fn labeling(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let variables = machine.to_label(arguments[0])?;
    let vars = machine.link_labeled(&variables)?;
    let listing = machine.constraints().assignments(&vars)?;
    machine.label(&variables, &vars, listing)
}

/// The greatest weight of a list's variables, and the assignments that reach it.
struct Optima {
    weight: dashu_int::IBig,
    variables: Vec<Cell>,
    vars: Vec<Var>,
    solutions: Listing,
}

fn optima(machine: &mut Machine, arguments: &[Cell]) -> Fallible<Option<Optima>> {
    let heap = &machine.heap;
    let weights = heap
        .expect_list(arguments[0])?
        .into_iter()
        .map(|weight| heap.expect_big(weight))
        .collect::<Fallible<Vec<_>>>()?;
    let (terms, variables) = (heap.expect_list(arguments[1])?, machine.to_label(arguments[1])?);
    if weights.len() != terms.len() {
        return Err(Fault::domain("one_weight_for_each_variable", arguments[0]));
    }
    let (mut fixed, mut by_variable) =
        (dashu_int::IBig::ZERO, rustc_hash::FxHashMap::<Cell, dashu_int::IBig>::default());
    for (term, weight) in terms.into_iter().zip(weights) {
        match term.as_int() {
            Some(value) => fixed += weight * value,
            None => *by_variable.entry(term).or_default() += weight,
        }
    }
    let weights: Vec<_> = variables.iter().map(|variable| by_variable[variable].clone()).collect();
    let vars = machine.link_labeled(&variables)?;
    Ok(machine.constraints().heaviest(&vars, &weights)?.map(|(best, solutions)| Optima {
        weight: best + fixed,
        variables,
        vars,
        solutions,
    }))
}

fn weighted_maximum(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(Optima { weight, variables, vars, solutions }) = optima(machine, arguments)? else {
        return Ok(false);
    };
    Ok(machine.unify_with(arguments[2], |heap| heap.big(weight))?
        && machine.label(&variables, &vars, solutions)?)
}

/// The greatest weight, and the list with the values of one optimum. It binds none of the variables.
fn heaviest(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(Optima { weight, variables, vars, mut solutions }) = optima(machine, arguments)? else {
        return Ok(false);
    };
    let Some(best) = solutions.next_assignment(&vars)? else { return Ok(false) };
    let value = |(at, variable): (usize, Cell)| (variable, Cell::count(best[at].into()));
    let values: rustc_hash::FxHashMap<Cell, Cell> = variables.into_iter().enumerate().map(value).collect();
    let terms = machine
        .heap
        .expect_list(arguments[1])?
        .into_iter()
        .map(|term| values.get(&term).copied().unwrap_or(term));
    Ok(machine.unify_with(arguments[2], |heap| heap.big(weight))?
        && machine.unify_with(arguments[3], |heap| heap.list(terms))?)
}

fn random_labeling(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (mut random, variables) = (machine.seeded(arguments[0])?, machine.to_label(arguments[1])?);
    let vars = machine.link_labeled(&variables)?;
    let Some(values) = machine.constraints().draw(&vars, &mut random)? else { return Ok(false) };
    Ok(variables
        .into_iter()
        .zip(values)
        .all(|(variable, value)| machine.heap.unify(variable, Cell::count(value.into()))))
}
