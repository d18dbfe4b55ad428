//! `dimacs_load/2`.

use crate::algebra::expr::{Expr, Notation, Var};
use crate::constraints::{Claim, Sort};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::{Machine, Table, files};
use crate::limits::{self, clock::Pulse};

pub const TABLE: Table = &[("dimacs_load", 2, Simple(load))];

/// What a variable takes in the store, roughly.
const VARIABLE_BYTES: usize = 256;

fn malformed(line: usize, problem: impl std::fmt::Display) -> Fault {
    Fault::syntax("dimacs").saying(format!("line {line}: {problem}"))
}

/// The lines that are no comments, with their numbers. Some collections end their files with `%`.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let all = text.lines().map(str::trim).zip(1..).take_while(|line| !line.0.starts_with('%'));
    all.filter(|line| !line.0.is_empty() && !line.0.starts_with('c'))
}

/// The clauses and the parities. Files differ on whether the `count` of their header includes the parities.
fn clauses(text: &str, vars: &[Var], count: usize) -> Fallible<Vec<Expr>> {
    let mut plain = 0;
    let (mut clauses, mut literals, mut is_parity, mut pulse) =
        (Vec::new(), Vec::new(), false, Pulse::new("the clauses of a file"));
    for (text, line) in lines(text).skip(1) {
        is_parity |= text.starts_with('x');
        for word in text.strip_prefix('x').unwrap_or(text).split_whitespace() {
            if word == "c" || word.starts_with('c') && literals.is_empty() {
                break;
            }
            let number: isize = word.parse().map_err(|_| malformed(line, format!("{word} is no literal")))?;
            match number.unsigned_abs().checked_sub(1).map(|at| vars.get(at)) {
                Some(Some(&var)) => literals.push(Expr::literal(var, number > 0)),
                Some(None) => {
                    return Err(malformed(
                        line,
                        format!("{word} is beyond the {} variables of the header", vars.len()),
                    ));
                }
                None if std::mem::take(&mut is_parity) => clauses.push(Expr::xor(literals.drain(..))),
                None if plain == count => {
                    let stray = if literals.is_empty() { "; is this 0 one too many?" } else { "" };
                    return Err(malformed(line, format!("the header promises only {count} clauses{stray}")));
                }
                None => {
                    plain += 1;
                    clauses.push(Expr::or(literals.drain(..)))
                }
            }
        }
        pulse.check()?;
    }
    match lines(text).last().filter(|_| !literals.is_empty()) {
        Some((_, line)) => Err(malformed(line, "the last clause does not end in 0; is the file cut short?")),
        None if plain < count && count < clauses.len() => {
            Err(malformed(1, format!("the header promises {count} clauses, but there are {}", clauses.len())))
        }
        None => Ok(clauses),
    }
}

fn load(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let text = files::load(machine, arguments[0])?;
    let (header, line) = lines(&text).next().unwrap_or(("", 1));
    let sizes = match header.split_whitespace().take_while(|&word| word != "c").collect::<Vec<_>>()[..] {
        ["p", "cnf", variables, clauses] => {
            variables.parse::<usize>().ok().zip(clauses.parse::<usize>().ok())
        }
        _ => None,
    };
    let (width, count) =
        sizes.ok_or_else(|| malformed(line, "the header p cnf VARIABLES CLAUSES must come first"))?;
    limits::reserve(width.saturating_mul(VARIABLE_BYTES), "the variables of a file")?;
    let variables: Vec<Cell> = (0..width).map(|_| machine.heap.variable()).collect();
    let clauses = clauses(&text, &machine.link_all(&variables, Sort::Boolean)?, count)?;
    if clauses.len() < count {
        return Err(malformed(
            line,
            format!(
                "the header promises {count} clauses, but there are {}; is the file cut short?",
                clauses.len()
            ),
        ));
    }
    Ok(machine.post(Claim::Boolean(Expr::and(clauses), Some(Notation::Logic)))?
        && machine.unify_with(arguments[1], |heap| heap.list(variables))?)
}
