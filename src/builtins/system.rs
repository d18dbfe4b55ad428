//! Time, statistics, random numbers and the environment.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::limits;
use crate::limits::clock::{cpu_seconds, wall_seconds};
use crate::syntax::number::Number;
use std::time::{Duration, Instant};

pub const TABLE: Table = &[
    ("get_time", 1, Simple(|m, a| m.unify_with(a[0], |heap| heap.number(&Number::Float(wall_seconds()))))),
    ("$statistics", 2, Simple(statistic)),
    ("sleep", 1, Simple(sleep)),
    ("garbage_collect", 0, Simple(collect_soon)),
    ("$start_deadline", 1, Simple(start_deadline)),
    ("$end_deadline", 0, Simple(end_deadline)),
    ("$limit_inferences", 2, Simple(limit_inferences)),
    ("$random_state", 2, Simple(random_state)),
    ("set_random", 1, Simple(set_random)),
    ("getenv", 2, Simple(get_environment)),
];

fn statistic(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let value = match machine.heap.expect_atom(arguments[0])?.name() {
        "cputime" | "process_cputime" => Number::Float(cpu_seconds()),
        "runtime" => Number::Int((cpu_seconds() * 1e3) as i64),
        "walltime" => Number::Int(machine.host.started.elapsed().as_millis() as i64),
        "real_time" => Number::Int(wall_seconds() as i64),
        "inferences" => Number::Int(machine.inferences() as i64),
        "globalused" => Number::Int(size_of_val(&machine.heap.cells[..]) as i64),
        "trailused" => Number::Int(size_of_val(&machine.heap.trail[..]) as i64),
        "collections" => Number::Int(machine.collector.collections as i64),
        "resident" => Number::Int(limits::resident_size() as i64),
        _ => return Err(Fault::domain("key", arguments[0])),
    };
    machine.unify_with(arguments[1], |heap| heap.number(&value))
}

/// The moment this many seconds from now.
fn moment(machine: &Machine, seconds: Cell) -> Fallible<Instant> {
    const CENTURY: f64 = 3e9;
    let seconds = machine.heap.expect(seconds, "number", |term| machine.heap.as_number(term))?.to_float();
    Ok(Instant::now() + Duration::try_from_secs_f64(seconds.min(CENTURY)).unwrap_or_default())
}

fn sleep(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let end = moment(machine, arguments[0])?;
    machine.flush_standard_output()?;
    while let Some(left) = end.checked_duration_since(Instant::now()) {
        std::thread::sleep(left.min(Duration::from_millis(10)));
        limits::poll("the program's data")?;
    }
    Ok(true)
}

fn collect_soon(machine: &mut Machine, _: &[Cell]) -> Outcome {
    (machine.collector.threshold, machine.heap.attention) = (0, 0);
    Ok(true)
}

fn start_deadline(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.host.deadlines.push(moment(machine, arguments[0])?);
    limits::set_time_limit(machine.host.deadlines.iter().min().copied());
    Ok(true)
}

fn end_deadline(machine: &mut Machine, _: &[Cell]) -> Outcome {
    machine.host.deadlines.pop();
    limits::set_time_limit(machine.host.deadlines.iter().min().copied());
    Ok(true)
}

fn set_random(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.host.random = match machine.heap.parts(machine.heap.bound(arguments[0])?) {
        Some(("seed", &[seed])) if machine.heap.deref(seed) == Cell::named("random") => fastrand::Rng::new(),
        Some(("seed", &[seed])) => machine.seeded(seed)?,
        _ => return Err(Fault::domain("random_option", arguments[0])),
    };
    Ok(true)
}

/// Gives the old state of the generator and sets the new one.
fn random_state(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let old = machine.host.random.get_seed();
    let is_same = machine.unify_with(arguments[0], |heap| heap.integer(old.cast_signed()))?;
    machine.host.random.seed(machine.heap.expect_int(arguments[1])?.cast_unsigned());
    Ok(is_same)
}

/// Gives the old limit and sets the new one. Each is a count of inferences, or `none`.
fn limit_inferences(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let old = machine.limit_inferences(arguments[1].as_int().map(|last| last.max(0) as usize));
    machine.unify(arguments[0], old.map_or(Cell::named("none"), Cell::count))
}

fn get_environment(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Ok(value) = std::env::var(machine.heap.any_text(arguments[0])?) else { return Ok(false) };
    machine.unify(arguments[1], Cell::named(&value))
}
