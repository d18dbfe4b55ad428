//! What the text of the program says besides its clauses: the names of variables, and comments.

use super::term_io::variable_names;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::database::PredicateId;
use crate::engine::database::clause::Origin;
use crate::engine::fault::Outcome;
use crate::host::{Machine, Table};
use crate::syntax::atom::Atom;
use crate::syntax::{lexer, reader};

pub const TABLE: Table = &[("$clauses_as_written", 2, Simple(clauses_as_written))];

/// So many clauses of one line are looked at.
const CLAUSES_OF_A_LINE: usize = 16;

/// `Term-Names` for each clause that starts on a line.
fn terms_at(machine: &mut Machine, origin: Origin) -> Vec<Cell> {
    let Some((source, start)) = machine.host.reporter.source_at(origin) else { return Vec::new() };
    let (mut terms, mut position) = (Vec::new(), start);
    while terms.len() < CLAUSES_OF_A_LINE && !source.text[start..position].contains('\n') {
        let sentence = lexer::sentence(&source.text, position);
        let Ok(tree) = reader::read_clause(&source.text, &sentence, &machine.host.operators) else { break };
        let (term, variables) = machine.heap.build(&tree, machine.host.flags.double_quotes);
        let names = variable_names(&mut machine.heap, &tree, &variables, |_| true);
        terms.push(machine.heap.compound(Atom::MINUS, &[term, names]));
        position = sentence.end;
    }
    terms
}

/// `(Head :- Body)-Terms` for each clause of a predicate, where one of the terms may be its text.
fn clauses_as_written(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (head, module) = machine.heap.strip_module(arguments[0], Atom::USER);
    let Some(id) = machine.resolve(module, machine.heap.expect_callable(head)?) else { return Ok(false) };
    let mut listed = Vec::new();
    for clause in machine.database[id].clauses.iter().cloned().collect::<Vec<_>>() {
        let (head, body) = clause.load(&mut machine.heap);
        let rule = machine.heap.compound(Atom::NECK, &[head, body]);
        let terms = clause
            .origin
            .filter(|_| !machine.heap.is_ground(rule))
            .map_or(Vec::new(), |origin| terms_at(machine, origin));
        let terms = machine.heap.list(terms);
        listed.push(machine.heap.compound(Atom::MINUS, &[rule, terms]));
    }
    machine.unify_with(arguments[1], |heap| heap.list(listed))
}

/// The comment above a predicate's first clause. Blank lines and declarations may stand between them.
pub fn comment_on(machine: &Machine, id: PredicateId) -> Option<String> {
    let predicate = &machine.database[id];
    comment_above(machine, predicate.clauses.iter().next()?.origin?, predicate.functor.name())
}

/// The comment above a clause, or above the declarations of its name.
pub fn comment_above(machine: &Machine, origin: Origin, name: Atom) -> Option<String> {
    let (source, start) = machine.host.reporter.source_at(origin)?;
    let is_declaration =
        |line: &str| line.starts_with(":-") && line.contains(name.name()) && !line.contains("module(");
    let mut above = source.text[..start]
        .lines()
        .rev()
        .map(str::trim)
        .skip_while(|line| line.is_empty() || is_declaration(line))
        .peekable();
    let mut lines: Vec<&str> = if above.peek()?.ends_with("*/") {
        let mut is_inside = true;
        above
            .take_while(|line| std::mem::replace(&mut is_inside, !line.contains("/*")))
            .map(|line| line.trim_matches(['/', '*']))
            .collect()
    } else {
        above
            .take_while(|line| line.starts_with('%'))
            .map(|line| line.trim_start_matches(['%', '!']))
            .collect()
    };
    lines.retain(|line| !line.trim().is_empty());
    (!lines.is_empty()).then(|| lines.iter().rev().map(|line| format!("    {}\n", line.trim())).collect())
}
