//! The steps of `library(tabling)` that touch the tables.

use crate::engine::cell::Cell;
use crate::engine::choice::{Alternative, Attempt};
use crate::engine::database::Definition::Simple;
use crate::engine::database::Definition::{Control, General};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::tables::{Shared, Status, Table as Answers, Tables, variant};
use crate::host::{Machine, Table};
use crate::syntax::atom::Atom;

pub const TABLE: Table = &[
    ("$untabled", 1, Control(Machine::call_untabled)),
    ("$open_table", 2, Simple(open)),
    (
        "$start_round",
        1,
        Simple(|m, _| {
            let newest = m.height() - 1;
            Ok(m.host.tables.start_round(newest))
        }),
    ),
    ("$due_reader", 1, General(due_reader)),
    ("$resume_reader", 0, General(resume_reader)),
    ("$end_round", 1, Simple(|m, a| Ok(return_to(m, a[0]).end_round()))),
    ("$add_answer", 1, Simple(add)),
    ("$settle_table", 0, Simple(settle)),
    (
        "$is_fresh_answer",
        1,
        Simple(|m, a| {
            with_variant(m, a[0], |table, cells| table.seen.insert(variant(cells)) || table.rounds == 1)
        }),
    ),
    ("$kept_answer", 2, Simple(kept)),
    ("$keep_answer", 2, Simple(keep)),
    ("$table_answer", 1, General(answer)),
    (
        "$abolish_tables",
        0,
        Simple(|m, _| {
            drop_abandoned(m);
            m.host.tables.abolish();
            Ok(true)
        }),
    ),
];

/// An exception or an interrupt leaves evaluations behind whose choice points are gone.
fn drop_abandoned(machine: &mut Machine) {
    while let Some(own) = machine.host.tables.evaluations.last() {
        let is_own = |id| {
            machine.database[id].functor.arity() == 4
                && machine.database.is_library(id)
                && machine.heap.deref(machine.saved_argument(own.choice)) == Cell::count(own.token)
        };
        if machine
            .choices
            .points
            .get(own.choice)
            .is_some_and(|choice| matches!(choice.alternative, Alternative::Chain(_, id) if is_own(id)))
        {
            return;
        }
        machine.host.tables.abandon();
    }
}

/// Copies a term to the tables' buffer.
fn store(machine: &mut Machine, term: Cell) -> Fallible<Vec<Cell>> {
    drop_abandoned(machine);
    let mut cells = std::mem::take(&mut machine.host.tables.buffer);
    if machine.heap.store_plain(term, &mut cells) {
        return Ok(cells);
    }
    if machine
        .heap
        .variables(term)
        .into_iter()
        .any(|variable| super::attributes::has_attributes(&machine.heap, variable))
    {
        let culprit = machine.heap.strip_module(term, Atom::USER).0;
        return Err(Fault::type_error("free_of_attvar", culprit).saying(
            "a tabled call or answer cannot have constraints; label its variables, or post them afterwards",
        ));
    }
    Ok(machine.heap.store(term).0.into())
}

/// Runs an operation on a term and the table that is being evaluated.
fn with_variant<T: Default>(
    machine: &mut Machine,
    term: Cell,
    operation: impl FnOnce(&mut Answers, &[Cell]) -> T,
) -> Fallible<T> {
    let cells = store(machine, term)?;
    let result =
        machine.host.tables.evaluations.last().map(|own| operation(&mut own.target.borrow_mut(), &cells));
    machine.host.tables.buffer = cells;
    Ok(result.unwrap_or_default())
}

fn open(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let cells = store(machine, arguments[0])?;
    let is_incremental = machine.database.incremental_change.is_some_and(|change| {
        machine.host.tables.forget_if_before(change);
        let (goal, module) = machine.heap.strip_module(arguments[0], Atom::USER);
        let id = machine.heap.functor(goal).and_then(|functor| machine.database.local(module, functor));
        id.is_some_and(|id| machine.database[id].is_incremental)
    });
    let token = machine.host.tables.call(&cells, is_incremental);
    machine.host.tables.buffer = cells;
    machine.unify(arguments[1], token.map_or(Cell::NIL, Cell::count))
}

/// Drops what exceptions have left above the evaluation with this token.
fn return_to(machine: &mut Machine, token: Cell) -> &mut Tables {
    let tables = &mut machine.host.tables;
    while tables.evaluations.last().is_some_and(|own| Cell::count(own.token) != token) {
        tables.abandon();
    }
    tables
}

fn due_reader(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if !return_to(machine, arguments[0]).has_queue() {
        return Ok(false);
    }
    machine.generate(arguments, |machine, arguments| {
        let succeeded = return_to(machine, arguments[0]).serve_next();
        Ok(Attempt { succeeded, is_last: !succeeded })
    })
}

fn resume_reader(machine: &mut Machine, _: &[Cell]) -> Outcome {
    let Some((shared, place)) = machine.host.tables.served() else { return Ok(false) };
    let height = machine.height();
    machine.host.tables.evaluations.last_mut().into_iter().for_each(|own| own.floor = height);
    let (answer, next) = {
        let reader = &shared.borrow().readers[place];
        (machine.reinstate(&reader.continuation), reader.next)
    };
    read(machine, answer, shared, next, move |_, table, _| {
        let table = &mut *table.borrow_mut();
        table.readers[place].next = table.answers.len();
    })
}

fn add(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let new = with_variant(machine, arguments[0], |table, cells| {
        (!table.seen.contains(cells))
            .then(|| variant(cells))
            .inspect(|new| _ = table.seen.insert(new.clone()))
    })?;
    new.into_iter().for_each(|new| machine.host.tables.add(new));
    Ok(true)
}

/// A ground call has its one answer, so all other ways to that are cut off.
fn settle(machine: &mut Machine, _: &[Cell]) -> Outcome {
    if let Some(own) = machine.host.tables.evaluations.last() {
        own.target.borrow_mut().is_settled = true;
        machine.cut(own.floor);
    }
    Ok(true)
}

fn kept(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some(cells) =
        with_variant(machine, arguments[0], |table, key| table.answers[*table.kept.get(key)?].clone())?
    else {
        return Ok(false);
    };
    machine.unify_with(arguments[1], |heap| heap.load(&cells))
}

fn keep(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let answer = variant(&store(machine, arguments[1])?);
    with_variant(machine, arguments[0], |table, key| {
        table
            .kept
            .insert(variant(key), table.answers.len())
            .into_iter()
            .for_each(|old| table.answers[old] = None)
    })?;
    machine.host.tables.add(answer);
    Ok(true)
}

fn answer(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let shared = machine.host.tables.current.clone();
    if let Answers { status: Status::Complete, answers, .. } | Answers { is_settled: true, answers, .. } =
        &*shared.borrow()
        && let [Some(only)] = &answers[..]
    {
        return machine.unify_with(arguments[0], |heap| heap.load(only));
    }
    read(machine, arguments[0], shared, 0, |machine, table, answer| {
        drop_abandoned(machine);
        let height = machine.host.tables.evaluations.last().map(|own| own.choice);
        let continuation = height.and_then(|height| machine.capture(answer, height));
        machine.host.tables.wait(table, continuation);
    })
}

/// Gives a table's answers from the `next` on. If the table is still open at their end, calls `wait`.
fn read(
    machine: &mut Machine,
    answer: Cell,
    shared: Shared,
    mut next: usize,
    wait: impl Fn(&mut Machine, &Shared, Cell) + 'static,
) -> Outcome {
    machine.generate(&[answer], move |machine, arguments| {
        let table = shared.borrow();
        let is_complete = table.status == Status::Complete;
        if let Some(cells) = table.answers[next..].iter().inspect(|_| next += 1).flatten().next() {
            let succeeded = machine.unify_with(arguments[0], |heap| heap.load(cells))?;
            return Ok(Attempt { succeeded, is_last: is_complete && next == table.answers.len() });
        }
        drop(table);
        if !is_complete {
            wait(machine, &shared, arguments[0]);
        }
        Ok(Attempt { succeeded: false, is_last: true })
    })
}
