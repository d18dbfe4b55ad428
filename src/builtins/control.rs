//! Control: calls, exceptions, cleanup, and collecting solutions.

use crate::engine::cell::Cell;
use crate::engine::choice::{Attempt, Extra};
use crate::engine::database::Definition::{Control, General, Simple};
use crate::engine::fault::{Cause, Fault, Outcome};
use crate::engine::machine::Bag;
use crate::engine::program::is_control;
use crate::engine::record::{Attributes, Record};
use crate::host::Machine;
use crate::host::Table;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;

pub const TABLE: Table = &[
    ("true", 0, Simple(|_, _| Ok(true))),
    ("otherwise", 0, Simple(|_, _| Ok(true))),
    ("!", 0, Simple(|_, _| Ok(true))),
    ("fail", 0, Simple(|_, _| Ok(false))),
    ("false", 0, Simple(|_, _| Ok(false))),
    ("call", 1, Control(Machine::call_with_arguments)),
    ("call", 2, Control(Machine::call_with_arguments)),
    ("call", 3, Control(Machine::call_with_arguments)),
    ("call", 4, Control(Machine::call_with_arguments)),
    ("call", 5, Control(Machine::call_with_arguments)),
    ("call", 6, Control(Machine::call_with_arguments)),
    ("call", 7, Control(Machine::call_with_arguments)),
    ("call", 8, Control(Machine::call_with_arguments)),
    ("call", 9, Control(Machine::call_with_arguments)),
    ("call", 10, Control(Machine::call_with_arguments)),
    ("call", 11, Control(Machine::call_with_arguments)),
    ("repeat", 0, General(|m, a| m.generate(a, |_, _| Ok(Attempt { succeeded: true, is_last: false })))),
    ("between", 3, General(between)),
    ("throw", 1, Simple(|m, a| Err(Cause::Thrown(m.heap.bound(a[0])?).into()))),
    ("abort", 0, Simple(|_, _| Err(Cause::Abort.into()))),
    ("halt", 0, Simple(|m, _| Err(Cause::Halt(m.host.reporter.exit_status()).into()))),
    ("halt", 1, Simple(|m, a| Err(Cause::Halt(m.heap.expect_int(a[0])? as u8).into()))),
    ("$height", 1, Simple(|m, a| m.unify(a[0], Cell::count(m.height())))),
    ("$cut", 1, Simple(cut)),
    ("$body", 2, Simple(|m, a| m.heap.body(a[0]).and_then(|body| m.unify(a[1], body)))),
    (
        "$is_control",
        1,
        Simple(|m, a| Ok(a[0] == Cell::atom(Atom::CUT) || m.heap.functor(a[0]).is_some_and(is_control))),
    ),
    (
        "$callable",
        1,
        Simple(|m, a| m.heap.expect_callable(m.heap.strip_module(a[0], Atom::USER).0).map(|_| true)),
    ),
    ("$caught", 1, Simple(caught)),
    ("$watch_cut", 0, Simple(watch_cut)),
    ("$open_bag", 1, Simple(open_bag)),
    ("$add_to_bag", 1, Simple(add_to_bag)),
    ("$close_bag", 1, Simple(close_bag)),
    ("$suspend", 2, Simple(suspend)),
];

fn between(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if let (Some(_), Some(_), true) =
        (arguments[0].as_int(), arguments[1].as_int(), arguments[2].is_variable())
    {
        return machine.count_up(arguments[2], arguments[0], arguments[1]);
    }
    let heap = &machine.heap;
    let low = Number::from(heap.expect_big(arguments[0])?);
    let high = match heap.parts(arguments[1]) {
        Some(("inf" | "infinite", [])) => Number::Float(f64::INFINITY),
        _ => heap.expect_big(arguments[1])?.into(),
    };
    let is_ordered = |left: &Number, right: &Number| left.compare(right).is_some_and(|order| order.is_le());
    if let Some(value) = heap.optional(arguments[2], |heap, term| heap.expect_big(term))?.map(Number::from) {
        return Ok(is_ordered(&low, &value) && is_ordered(&value, &high));
    }
    let successor = |number: &Number| match number {
        Number::Int(small) if *small < i64::MAX => Some(Number::Int(small + 1)),
        _ => Some((number.to_integer()? + 1u8).into()),
    };
    let values =
        std::iter::successors(Some(low), successor).take_while(move |value| is_ordered(value, &high));
    machine.for_each(&arguments[2..], values, |machine, arguments, value| {
        machine.unify_with(arguments[0], |heap| heap.number(&value))
    })
}

/// Cuts back to a height, but never through the start of a query.
fn cut(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let is_barrier = |position: &usize| {
        matches!(machine.choices.points[*position].alternative, crate::engine::choice::Alternative::Barrier)
    };
    let height = machine.heap.expect_count(arguments[0])?;
    machine.cut((height..machine.height()).rfind(is_barrier).map_or(height, |barrier| barrier + 1));
    Ok(true)
}

/// Takes the exception that is being handled if it matches the catcher, and else passes it on.
fn caught(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(ball) = machine.caught.take() else { return Ok(false) };
    let term = ball.recall(machine)?;
    if machine.heap.unify(arguments[0], term) { Ok(true) } else { Err(Cause::Ball(ball).into()) }
}

fn watch_cut(machine: &mut Machine, _: &[Cell]) -> Outcome {
    let newest = machine.height() - 1;
    let has_handler = machine.choices.points[newest].arguments < machine.choices.arguments.len();
    let is_bare = machine.choices.extras.last().is_none_or(|extra| extra.0 < newest);
    machine.choices.extras.extend((has_handler && is_bare).then_some((newest, Extra::Cleanup)));
    Ok(has_handler && is_bare)
}

fn open_bag(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.heap.expect_partial_list(arguments[0])?;
    machine.bags.push(Bag { list: Record::new(), tail: 0, height: machine.height() });
    Ok(true)
}

/// Fails, to ask for the next solution.
fn add_to_bag(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(mut bag) = machine.bags.pop() else { return Ok(false) };
    let place = bag.list.extend_list(bag.tail);
    bag.tail = place + 1;
    machine.record_into(arguments[0], &mut bag.list, place, Attributes::Keep);
    limits::reserve(bag.list.bytes(), "the solutions of findall/3")?;
    machine.bags.push(bag);
    Ok(false)
}

fn close_bag(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(bag) = machine.bags.pop() else { return Ok(false) };
    let list = machine.recall(&bag.list)?;
    machine.unify(arguments[0], list)
}

/// Adds `s(Done, Goal, Shown)` to the suspensions that binding a variable wakes.
fn suspend(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if !arguments[0].is_variable() {
        return Err(Fault::uninstantiation(arguments[0]));
    }
    machine.host.has_suspensions = true;
    let place = machine.heap.attributed(arguments[0]).payload() + 2;
    let suspensions = machine.heap.list_with_tail([arguments[1]], machine.heap.cells[place]);
    machine.heap.set(place, suspensions);
    Ok(true)
}
