//! The chances of values, and uniform draws, for variables of any sort.

use super::link::linked;
use super::sets::predicates::{bounded, require_bounded};
use crate::algebra::expr::Var;
use crate::constraints::{Forced, Sort};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::{Machine, Table};
use crate::sets::Value;
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("$chances", 3, Simple(chances)),
    ("$draw", 2, Simple(draw)),
    (
        "$are_booleans",
        1,
        Simple(|m, a| {
            Ok(m.heap
                .variables(a[0])
                .into_iter()
                .all(|own| linked(&m.heap, own).is_none_or(|link| link.1 == Sort::Boolean)))
        }),
    ),
];

/// The store variables of a list's variables. It is an error if one has infinitely many values.
pub fn finite(machine: &mut Machine, list: Cell) -> Fallible<Vec<(Var, Sort)>> {
    require_bounded(machine, &[list])?;
    bounded(machine, list)?.map_err(|_| Fault::instantiation())
}

/// For each variable of the list, in order, its pairs `Value-Count`.
fn chances(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let asked = finite(machine, arguments[0])?;
    let ((total, shares), mut lists) = (machine.constraints().chances(&asked)?, Vec::new());
    for ((own, variable), (var, _)) in shares.into_iter().zip(machine.heap.variables(arguments[0])).zip(asked)
    {
        let mut pairs = Vec::new();
        for (class, count) in own.into_iter().filter(|share| !share.1.is_zero()) {
            if class.size().is_none() {
                return Err(Fault::domain("finite_set", variable)
                    .saying("this set may be infinite, so its elements cannot be listed"));
            }
            let (count, class) = (machine.heap.big(count), machine.constraints().decoded(var, class));
            for element in machine.element_terms(&class, false)? {
                pairs.push(machine.heap.compound(Atom::MINUS, &[element, count]));
            }
        }
        pairs.sort_by(|&left, &right| machine.heap.compare(left, right));
        lists.push(machine.heap.list(pairs));
    }
    if total.is_zero() {
        machine.keep_search_evidence();
    }
    Ok(machine.unify_with(arguments[1], |heap| heap.big(total))?
        && machine.unify_with(arguments[2], |heap| heap.list(lists))?)
}

fn draw(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (mut random, asked) = (machine.seeded(arguments[0])?, finite(machine, arguments[1])?);
    let Some(values) = machine.constraints().draw_any(&asked, &mut random)? else {
        machine.keep_search_evidence();
        return Ok(false);
    };
    for ((variable, (var, sort)), value) in
        machine.heap.variables(arguments[1]).into_iter().zip(asked).zip(values)
    {
        let term = match value {
            Forced::Integer(value) => machine.integer_value_term(var, &value),
            Forced::Set(Value::Set(elements)) => machine.value_term(&elements, sort)?,
            Forced::Set(Value::Alias(_)) | Forced::Boolean(_) => unreachable!("a draw gives values"),
        };
        machine.heap.bind(variable, term);
    }
    Ok(true)
}
