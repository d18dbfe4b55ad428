//! Unknown functions of the constants: what is free to choose, and which constants are needed.

use super::read::{BooleanReader, Linked};
use super::ring::normal_form;
use super::write::BooleanWriter;
use crate::algebra::describe::polynomial;
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::order::Order;
use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::interval::{Interval, Supports};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::choice::Attempt;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::{Machine, Table};
use crate::limits::budget::Budget;
use crate::syntax::atom::Atom;
use std::collections::BTreeMap;

pub const TABLE: Table = &[
    ("sat_bounds", 3, Simple(|m, a| bounds(m, a[0], None, [a[1], a[2]]))),
    ("sat_bounds", 4, Simple(|m, a| bounds(m, a[0], Some(a[1]), [a[2], a[3]]))),
    ("sat_support", 2, General(support)),
];

/// A polynomial that takes more steps to write out stays factored.
const POLYNOMIAL_STEPS: usize = 1 << 13;

/// The functions that an expression can be, with the names of the constants.
struct Leeway {
    interval: Interval,
    order: Order,
    names: BTreeMap<Var, Atom>,
}

fn leeway(machine: &mut Machine, term: Cell) -> Fallible<Leeway> {
    machine.hypothetically(|machine| {
        let expr = BooleanReader::new(machine, Linked, Notation::Logic).read(term)?;
        let var = expr.as_var().map_or_else(|| machine.hidden_variable(Sort::Boolean), Ok)?;
        let constraints = machine.constraints();
        if !expr.derivative_constants().is_empty() || constraints.booleans().has_derivatives(&expr.unknowns())
        {
            return Err(Fault::domain("function_without_derivatives", term)
                .saying("a derivative ties its values at different points, so no bounds describe them"));
        }
        let is_plain =
            !expr.has_constants() && !constraints.booleans().depends_on_constants(&expr.unknowns());
        let ([zero, one], order) = if is_plain {
            let is_never = [constraints.is_always(&expr)?, constraints.is_always(&!expr)?];
            (is_never.map(|own| Diagram::Value(!own)), Order::default())
        } else {
            let named = if expr.as_var().is_some() { Expr::TRUE } else { Expr::Var(var).equals(expr) };
            constraints.booleans().store.assuming(&named)?.unwrap_or_default().leeway(var)?
        };
        let interval = Interval { lower: Budget::unlimited(|budget| zero.not(budget))?, upper: one };
        Ok(Leeway { interval, order, names: constraints.constants() })
    })
}

fn bounds(machine: &mut Machine, term: Cell, constants: Option<Cell>, results: [Cell; 2]) -> Outcome {
    let listed = constants.map(|list| machine.heap.expect_list(list)).transpose()?;
    let kept = listed
        .map(|all| all.into_iter().map(|own| machine.heap.expect_atom(own)).collect::<Fallible<Vec<_>>>())
        .transpose()?;
    let Leeway { interval, order, names } = leeway(machine, term)?;
    let mut others = interval.levels();
    others.retain(|&level| kept.as_ref().is_some_and(|kept| !kept.contains(&names[&order.var(level)])));
    let Some(Interval { lower, upper }) = Budget::unlimited(|budget| interval.without(&others, budget))?
    else {
        return Ok(false);
    };
    for (function, result) in [lower, upper].iter().zip(results) {
        let (heap, spelling) = (&mut machine.heap, |var| Cell::atom(names[&var]));
        let written = match Budget::new(POLYNOMIAL_STEPS)
            .attempt(|budget| polynomial(function, &order, budget))?
        {
            Some(sum) => normal_form(heap, &sum, Atom::HASH, spelling)?,
            None => {
                let mut parts = function.graph().fold([Expr::FALSE, Expr::TRUE], |_, node, [low, high]| {
                    let own = Expr::Var(order.var(node.level));
                    Expr::xor([Expr::and([own.clone(), high.clone()]), Expr::and([!own, low.clone()])])
                });
                let whole = parts.swap_remove(function.graph().root as usize);
                BooleanWriter { heap, spelling: &mut |_, var| spelling(var) }.ring(&whole, Atom::HASH)?
            }
        };
        if !machine.unify(result, written)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn support(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Leeway { interval, order, names } = leeway(machine, arguments[0])?;
    let (mut levels, name) = (interval.levels(), move |level| names[&order.var(level)]);
    levels.sort_by_key(|&level| name(level).name());
    let mut supports = Supports::of(interval, levels);
    machine.generate(&arguments[1..], move |machine, arguments| {
        let Some(support) = Budget::unlimited(|budget| supports.next(budget))? else {
            return Ok(Attempt { succeeded: false, is_last: true });
        };
        let mut atoms = Vec::from_iter(support.into_iter().map(&name));
        atoms.sort_by_key(|atom| atom.name());
        let succeeded =
            machine.unify_with(arguments[0], |heap| heap.list(atoms.into_iter().map(Cell::atom)))?;
        Ok(Attempt { succeeded, is_last: false })
    })
}
