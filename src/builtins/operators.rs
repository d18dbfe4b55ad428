//! `op/3` and `current_op/3`.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;
use crate::syntax::operators::{CLAUSE, Fixity, Operator, Priority};

pub const TABLE: Table = &[("op", 3, Simple(define)), ("current_op", 3, General(current))];

fn priority(term: Cell) -> Option<Priority> {
    term.as_int()?.try_into().ok().filter(|&priority| priority <= CLAUSE)
}

pub fn define(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &machine.heap;
    let (_, specifier) = (heap.expect_int(arguments[0])?, heap.expect_atom(arguments[1])?);
    let priority =
        priority(heap.deref(arguments[0])).ok_or_else(|| Fault::domain("operator_priority", arguments[0]))?;
    let operator = Operator::new(priority, specifier.name())
        .ok_or_else(|| Fault::domain("operator_specifier", arguments[1]))?;
    let (names, _) = heap.strip_module(arguments[2], Atom::USER);
    let names =
        if names.as_atom().is_some() && names != Cell::NIL { vec![names] } else { heap.expect_list(names)? };
    let rival = match operator.fixity() {
        Fixity::Prefix => None,
        Fixity::Infix => Some(Fixity::Postfix),
        Fixity::Postfix => Some(Fixity::Infix),
    };
    let permitted = |term| match heap.expect_atom(term)? {
        Atom::COMMA => Err(Fault::permission("modify", "operator", term)),
        Atom::BAR if operator.fixity() != Fixity::Infix || (1..=1000).contains(&priority) => {
            Err(Fault::permission("create", "operator", term))
        }
        Atom::NIL | Atom::CURLY => Err(Fault::permission("create", "operator", term)),
        name if priority > 0
            && rival.is_some_and(|fixity| machine.host.operators.get(name, fixity).is_some()) =>
        {
            Err(Fault::permission("create", "operator", term)
                .saying("no operator can be both infix and postfix"))
        }
        name => Ok(name),
    };
    let names = names.into_iter().map(permitted).collect::<Result<Vec<Atom>, Fault>>()?;
    names.into_iter().for_each(|name| machine.host.operators.define(name, operator));
    Ok(true)
}

fn current(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if !arguments[0].is_variable() && priority(arguments[0]).is_none() {
        return Err(Fault::domain("operator_priority", arguments[0]));
    } else if !arguments[1].is_variable()
        && arguments[1].as_atom().and_then(|specifier| Operator::new(0, specifier.name())).is_none()
    {
        return Err(Fault::domain("operator_specifier", arguments[1]));
    }
    let wanted = machine.heap.optional(arguments[2], |heap, name| heap.expect_atom(name))?;
    let mut operators: Vec<_> = machine
        .host
        .operators
        .iter()
        .filter(|(name, _)| wanted.is_none_or(|wanted| wanted == *name))
        .collect();
    operators.sort_by_key(|(name, operator)| (name.name(), operator.specifier));
    let term = |(name, operator): (Atom, Operator)| {
        machine.heap.term(
            "op",
            &[Cell::count(operator.priority.into()), Cell::named(operator.specifier), Cell::atom(name)],
        )
    };
    let candidates = operators.into_iter().map(term).collect();
    let pattern = machine.heap.term("op", arguments);
    machine.choose(pattern, candidates)
}
