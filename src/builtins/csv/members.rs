//! `csv_sets/3,4`: tables that say who is in which set.

use super::columns::{Header, Opened, open, term_of, trimmed, unguarded};
use super::numerals::Decimal;
use super::records::{malformed, tidied};
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements};
use rustc_hash::FxHashMap;

const MARKS: [&str; 6] = ["x", "yes", "y", "true", "1", "✓"];
const ABSENCES: [&str; 6] = ["", "no", "n", "false", "0", "-"];
/// What may stand between the names of one cell.
const BETWEEN_NAMES: [char; 4] = [',', ';', '|', '\n'];

struct Table {
    header: Header,
    text: String,
    /// Those of the named columns, the key's first.
    places: Vec<usize>,
    mark: Decimal,
}

/// What the cells of one column have shown.
#[derive(Default)]
struct Column {
    /// The rows that have a mark, by their places among the rows.
    marked: Vec<usize>,
    absences: usize,
    others: usize,
    first_other: Option<(usize, String)>,
    has_number: bool,
}

impl Table {
    fn open(machine: &mut Machine, file: Cell, wanted: &[Cell]) -> Fallible<Table> {
        let Opened { text, header, places, .. } = open(machine, file, wanted)?;
        let text = tidied(&text, header.separator)?;
        Ok(Table { mark: header.marks(&text, &places[..1], &[])?[0], header, text, places })
    }

    fn key(&self, record: &csv::StringRecord, machine: &mut Machine) -> Fallible<Option<Element>> {
        let Some(cell) = Some(trimmed(&record[self.places[0]])).filter(|cell| !cell.is_empty()) else {
            return Ok(None);
        };
        let term = term_of(cell, self.mark, &mut machine.heap)?;
        machine.element_of(term).map(Some)
    }

    fn doubt(&self, line: usize, place: usize, problem: &str) -> Fault {
        let name = Some(&self.header.cells[place])
            .filter(|own| !own.is_empty())
            .map_or(String::new(), |own| format!(" ({own})"));
        malformed(line, format!("in column {}{name}, {problem}", place + 1))
    }

    fn lacks_key(&self, line: usize, place: usize) -> Fault {
        self.doubt(
            line,
            place,
            &format!("this row is filled in, but has nothing under {}", self.header.cells[self.places[0]]),
        )
    }
}

impl Column {
    fn note(&mut self, cell: &str, row: usize, line: usize) {
        let is_among = |words: [&str; 6]| words.iter().any(|word| word.eq_ignore_ascii_case(unguarded(cell)));
        if is_among(MARKS) {
            self.marked.push(row);
        } else if is_among(ABSENCES) {
            self.absences += usize::from(!cell.is_empty());
        } else {
            self.has_number |= [Decimal::Point, Decimal::Comma].iter().any(|mark| mark.read(cell).is_some());
            self.first_other.get_or_insert_with(|| (line, cell.into()));
            self.others += 1;
        }
    }
}

fn named_set(
    machine: &mut Machine,
    name: Cell,
    members: impl IntoIterator<Item = Element>,
) -> Fallible<Cell> {
    let set = machine.set_term(&Elements::of(members), false)?;
    Ok(machine.heap.compound(Atom::EQUALS, &[name, set]))
}

pub fn of_marks(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let table = Table::open(machine, arguments[0], &arguments[1..2])?;
    let (mut columns, mut rows) =
        (Vec::from_iter(table.header.cells.iter().map(|_| Column::default())), Vec::new());
    table.header.each_row(&table.text, table.places[0] + 1, |record, line| {
        columns
            .iter_mut()
            .zip(record)
            .for_each(|(column, cell)| column.note(trimmed(cell), rows.len(), line));
        rows.push((table.key(record, machine)?, line));
        Ok(())
    })?;
    let mut sets = Vec::new();
    for (place, column) in columns.into_iter().enumerate().filter(|own| own.0 != table.places[0]) {
        let (name, is_mostly_text) =
            (&table.header.cells[place], column.others >= column.marked.len() + column.absences);
        match (column.first_other, column.marked.first()) {
            (Some(_), _) if column.has_number || is_mostly_text => continue,
            (Some((line, cell)), _) => {
                return Err(table.doubt(
                    line,
                    place,
                    &format!("\"{cell}\" is neither a mark, such as x or yes, nor its absence"),
                ));
            }
            (None, None) if name.is_empty() => continue,
            (None, Some(&row)) if name.is_empty() => {
                return Err(table.doubt(rows[row].1, place, "there is a mark, but no header"));
            }
            (None, _) => {}
        }
        let header = Cell::atom(Atom::passing(unguarded(name)));
        table.header.place_of(name, header)?;
        let members = column
            .marked
            .into_iter()
            .map(|row| rows[row].0.ok_or_else(|| table.lacks_key(rows[row].1, place)));
        sets.push(named_set(machine, header, members.collect::<Fallible<Vec<_>>>()?)?);
    }
    machine.unify_with(arguments[2], |heap| heap.list(sets))
}

pub fn of_names(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (table, mut members) = (
        Table::open(machine, arguments[0], &arguments[1..3])?,
        FxHashMap::<Element, Vec<Element>>::default(),
    );
    table.header.each_row(&table.text, table.places[0].max(table.places[1]) + 1, |record, line| {
        let key = table.key(record, machine)?;
        for name in record[table.places[1]].split(BETWEEN_NAMES).map(trimmed).filter(|name| !name.is_empty())
        {
            let term = term_of(name, Decimal::Point, &mut machine.heap)?;
            members
                .entry(machine.element_of(term)?)
                .or_default()
                .push(key.ok_or_else(|| table.lacks_key(line, table.places[1]))?);
        }
        Ok(())
    })?;
    let mut sets = Vec::new();
    for (name, own) in members {
        let name = machine.element_term(name);
        sets.push(named_set(machine, name, own)?);
    }
    sets.sort_by(|&left, &right| machine.heap.compare(left, right));
    machine.unify_with(arguments[3], |heap| heap.list(sets))
}
