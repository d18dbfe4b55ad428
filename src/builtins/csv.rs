//! Tables as CSV.

mod columns;
mod members;
mod numerals;
mod records;
mod streams;

use super::atoms::number_in;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::host::files;
use crate::host::{Machine, Table};
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;

pub const TABLE: Table = &[
    ("csv_columns", 3, Simple(columns::columns)),
    ("csv_sets", 3, Simple(members::of_marks)),
    ("csv_sets", 4, Simple(members::of_names)),
    (
        "$csv_read_file",
        3,
        Simple(|m, a| files::load_decoded(m, a[0]).and_then(|text| read(m, &text.as_written(), true, a))),
    ),
    ("$csv_read_stream", 3, Simple(|m, a| streams::all(m, a[0]).and_then(|text| read(m, &text, true, a)))),
    (
        "$csv_read_row",
        3,
        Simple(|m, a| streams::record(m, a[0], a[2]).and_then(|text| read(m, &text, false, a))),
    ),
    ("$csv_write_file", 3, Simple(|m, a| written(m, a).and_then(|text| files::save(m, a[0], &text)))),
    ("$csv_write_stream", 3, Simple(|m, a| written(m, a).and_then(|text| m.write_text(Some(a[0]), &text)))),
];

const SEPARATORS: [u8; 4] = *b",;\t|";

/// Whether a spreadsheet would compute this text.
fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn separator(heap: &Heap, options: Cell) -> Fallible<u8> {
    let Some(term) = heap.option(options, "separator")? else { return Ok(b',') };
    u8::try_from(heap.expect_code(term)?)
        .ok()
        .filter(|&byte| byte.is_ascii() && !b"\"\n\r".contains(&byte))
        .ok_or_else(|| Fault::domain("csv_separator", term))
}

fn header_prefix(heap: &Heap, options: Cell) -> Fallible<Option<String>> {
    heap.option(options, "skip_header")?.map(|prefix| heap.any_text(prefix)).transpose()
}

fn read(machine: &mut Machine, mut text: &str, has_header: bool, arguments: &[Cell]) -> Outcome {
    let (heap, options) = (&mut machine.heap, arguments[2]);
    let (separator, name) = (
        separator(heap, options)?,
        heap.option(options, "functor")?.map_or(Ok(Atom::new("row")), |name| heap.expect_atom(name))?,
    );
    let flag = |name, default| heap.flag_option(options, name, default);
    let (converts, strips, matches, has_quotes) = (
        flag("convert", true)?,
        flag("strip", false)?,
        flag("match_arity", true)?,
        !flag("ignore_quotes", false)?,
    );
    let (case, mut arity) = (
        heap.option(options, "case")?,
        heap.option(options, "arity")?.and_then(Cell::as_int).map(|arity| arity as usize),
    );
    let (is_up, is_down, mut skipped) =
        (case == Some(Cell::named("up")), case == Some(Cell::named("down")), 0);
    if let Some(prefix) = header_prefix(heap, options)?.filter(|_| has_header) {
        while !text.is_empty() && (text.starts_with(&prefix) || text.starts_with(['\n', '\r'])) {
            let rest = text.trim_start_matches(|own| own != '\n' && own != '\r');
            (text, skipped) = (rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default(), skipped + 1);
        }
    }
    let (text, mut rows, mut cells) = ("\n".repeat(skipped) + text, Vec::new(), Vec::new());
    records::each(
        &if has_quotes {
            records::tidied(&text, separator)?
        } else {
            text.replace("\r\n", "\n").replace('\r', "\n")
        },
        separator,
        has_quotes,
        |record, line| {
            let expected = *arity.get_or_insert(record.len());
            if matches && record.len() != expected {
                let term = [heap.term("row_arity", &[Cell::count(expected)]), Cell::count(record.len())];
                let context = [heap.variable(), heap.string(&format!("line {line} has another number of cells than the first row; allow that with match_arity(false)"))];
                let error = [heap.term("domain_error", &term), heap.term("context", &context)];
                return Err(crate::engine::fault::Cause::Thrown(heap.compound(Atom::ERROR, &error)).into());
            }
            for cell in record.iter().map(|cell| if strips { cell.trim() } else { cell }) {
                let may_be_number = converts
                    && cell.starts_with(|first: char| first.is_ascii_digit() || "+-".contains(first));
                cells.push(match if may_be_number { number_in(cell)? } else { None } {
                    Some(number) => heap.number(&number),
                    None if is_up || is_down => Cell::atom(Atom::passing(&if is_up {
                        cell.to_uppercase()
                    } else {
                        cell.to_lowercase()
                    })),
                    None => Cell::atom(Atom::passing(cell)),
                });
            }
            rows.push(heap.compound(name, cells.drain(..).as_slice()));
            Ok(true)
        },
    )?;
    machine.unify_with(arguments[1], |heap| heap.list(rows))
}

fn written(machine: &Machine, arguments: &[Cell]) -> Fallible<String> {
    let (heap, mut pulse) = (&machine.heap, crate::limits::clock::Pulse::new("the text of a table"));
    let allows_formulas = heap.flag_option(arguments[2], "formulas", false)?;
    let (separator, mut table) = (char::from(separator(heap, arguments[2])?), String::new());
    let cell = |term| {
        let term = heap.bound(term)?;
        let text = heap.atomic_text(term).or_else(|_| machine.text_of(term, Style::WRITE))?;
        Ok(if is_formula(&text) && !allows_formulas && !heap.is_number(term) {
            format!("'{text}")
        } else {
            text
        })
    };
    for row in heap.expect_list(arguments[1])? {
        let terms = if heap.is_list(row) {
            heap.expect_list(row)?
        } else {
            heap.expect(row, "compound", |row| row.is_compound().then(|| heap.arguments(row).to_vec()))?
        };
        let cells = terms.into_iter().map(cell).collect::<Fallible<Vec<String>>>()?;
        if cells.len() <= 1 && cells.iter().all(String::is_empty) {
            // An empty line would be no record.
            table += "\"\"";
        }
        for (at, text) in cells.iter().enumerate() {
            table.extend((at > 0).then_some(separator));
            // A spreadsheet may split at another separator than this one, and take the rest for a formula.
            if text.contains([separator, '"', '\n', '\r'])
                || text.bytes().any(|byte| SEPARATORS.contains(&byte))
            {
                table += &format!("\"{}\"", text.replace('"', "\"\""));
            } else {
                table += text;
            }
        }
        table += "\r\n";
        pulse.check()?;
    }
    Ok(table)
}
