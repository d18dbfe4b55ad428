//! `csv_columns/3`: named columns of a table, however it was saved.

use super::SEPARATORS;
use super::numerals::{Decimal, Evidence};
use super::records::{each, malformed, tidied};
use crate::builtins::atoms::number_in;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::host::{Machine, files};
use crate::syntax::atom::Atom;
use csv::StringRecord;
use rustc_hash::{FxHashMap, FxHashSet};

/// The header is sought in so many rows.
const FIRST_ROWS: usize = 100;

pub(super) fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| {
        character.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&character)
    })
}

fn key(header: &str) -> String {
    trimmed(header).to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[derive(Default)]
pub(super) struct Header {
    pub separator: u8,
    pub line: usize,
    pub cells: Vec<String>,
    /// The columns that have each key.
    places: FxHashMap<String, Vec<usize>>,
    /// How many of the wanted names it has, and how many cells.
    score: (usize, usize),
}

/// The first of the rows that have most of the names, and of those most cells. So a title is passed over.
fn find_header(text: &str, names: &[String]) -> Fallible<Header> {
    // A header row may itself be long.
    let end = text.ceil_char_boundary(1 << 20);
    let (mut best, start) =
        (Header::default(), &text[..text[end..].find('\n').map_or(text.len(), |at| end + at)]);
    let names = Vec::from_iter(names.iter().map(|name| key(name)));
    for separator in SEPARATORS {
        let mut rows = 0;
        each(&tidied(start, separator).unwrap_or_else(|_| start.into()), separator, true, |record, line| {
            let keys: FxHashSet<String> = record.iter().map(key).collect();
            let score = (
                names.iter().filter(|name| keys.contains(*name)).count(),
                record.iter().filter(|cell| !trimmed(cell).is_empty()).count(),
            );
            if score > best.score {
                best = Header {
                    separator,
                    line,
                    cells: record.iter().map(|cell| trimmed(cell).into()).collect(),
                    places: FxHashMap::default(),
                    score,
                };
            }
            rows += 1;
            Ok(rows < FIRST_ROWS)
        })?;
    }
    best.cells.iter().enumerate().for_each(|(at, cell)| best.places.entry(key(cell)).or_default().push(at));
    Ok(best)
}

impl Header {
    pub fn place_of(&self, name: &str, culprit: Cell) -> Fallible<usize> {
        let found = || {
            format!(
                "the headers in line {} are: {}",
                self.line,
                self.cells.iter().take(60).cloned().collect::<Vec<_>>().join(", ")
            )
        };
        match *self.places.get(&key(name)).map_or(&[][..], Vec::as_slice) {
            [only] => Ok(only),
            [] => Err(Fault::existence("column", culprit).saying(if self.cells.is_empty() {
                "the file is empty".into()
            } else {
                found()
            })),
            _ => Err(Fault::domain("unique_column", culprit)
                .saying(format!("several columns have this header; {}", found()))),
        }
    }

    /// Calls `take` with each row below the header that has something in it.
    pub fn each_row(
        &self,
        text: &str,
        needed: usize,
        mut take: impl FnMut(&StringRecord, usize) -> Fallible<()>,
    ) -> Fallible<()> {
        each(text, self.separator, true, |record, line| {
            let filled = record
                .iter()
                .enumerate()
                .filter(|cell| !trimmed(cell.1).is_empty())
                .last()
                .map_or(0, |cell| cell.0 + 1);
            let is_repeated = || self.score.1 > 1 && record.iter().map(trimmed).eq(self.cells.iter());
            if line <= self.line || filled == 0 || is_repeated() {
                return Ok(true);
            }
            if filled > self.cells.len() || record.len() < needed || record.len() == 1 && self.score.1 > 1 {
                let cells =
                    if record.len() == 1 { "1 cell".into() } else { format!("{} cells", record.len()) };
                return Err(malformed(
                    line,
                    format!(
                        "this row has {cells}, but the header in line {} has {}: {}",
                        self.line,
                        self.cells.len(),
                        self.cells.join(", ")
                    ),
                ));
            }
            take(record, line).map(|()| true)
        })
    }
}

/// The text of a cell, without the mark that keeps a spreadsheet from computing it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| super::is_formula(rest)).unwrap_or(cell)
}

/// A cell as a number or an atom.
pub(super) fn term_of(cell: &str, mark: Decimal, heap: &mut Heap) -> Fallible<Cell> {
    let number = mark.read(cell).map_or(Ok(None), |numeral| number_in(&numeral))?;
    Ok(number.map_or_else(|| Cell::atom(Atom::passing(unguarded(cell))), |number| heap.number(&number)))
}

impl Header {
    /// The decimal mark of each of some columns. An error names a column as it was asked for, if it was.
    pub fn marks(&self, text: &str, places: &[usize], names: &[String]) -> Fallible<Vec<Decimal>> {
        let mut evidence: Vec<Evidence> = places.iter().map(|_| Evidence::default()).collect();
        self.each_row(text, places.iter().max().map_or(0, |last| last + 1), |record, line| {
            evidence.iter_mut().zip(places).for_each(|(own, &place)| own.note(trimmed(&record[place]), line));
            Ok(())
        })?;
        let advice = "write numbers as 1234.5, or take the cells as text with csv_read_file/3";
        let verdict = |(at, own): (usize, Evidence)| {
            own.verdict(self.separator == b',').map_err(|(line, problem)| {
                malformed(
                    line,
                    format!(
                        "in the column {}, {problem}; {advice}",
                        names.get(at).unwrap_or(&self.cells[places[at]])
                    ),
                )
            })
        };
        evidence.into_iter().enumerate().map(verdict).collect()
    }
}

/// A file whose header has been found, with the names and the places of the columns that are asked for.
pub(super) struct Opened {
    pub text: String,
    pub header: Header,
    names: Vec<String>,
    pub places: Vec<usize>,
}

pub(super) fn open(machine: &mut Machine, file: Cell, wanted: &[Cell]) -> Fallible<Opened> {
    let names = wanted.iter().map(|&name| machine.heap.atomic_text(name)).collect::<Fallible<Vec<_>>>()?;
    let text = files::load(machine, file)?;
    let header = find_header(&text, &names)?;
    let places = names.iter().zip(wanted).map(|(name, &term)| header.place_of(name, term));
    Ok(Opened { places: places.collect::<Fallible<_>>()?, text, header, names })
}

pub fn columns(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let wanted =
        if arguments[1].is_variable() { Vec::new() } else { machine.heap.expect_list(arguments[1])? };
    let Opened { text, header, names, mut places } = open(machine, arguments[0], &wanted)?;
    if arguments[1].is_variable() {
        places.extend((0..header.cells.len()).filter(|&at| !header.cells[at].is_empty()));
        let headers = places.iter().map(|&at| Cell::atom(Atom::passing(unguarded(&header.cells[at]))));
        machine.unify_with(arguments[1], |heap| heap.list(headers))?;
    }
    let text = tidied(&text, header.separator)?;
    let (marks, heap, mut rows) = (header.marks(&text, &places, &names)?, &mut machine.heap, Vec::new());
    header.each_row(&text, 0, |record, _| {
        let cells =
            places.iter().zip(&marks).map(|(&place, &mark)| term_of(trimmed(&record[place]), mark, heap));
        let cells = cells.collect::<Fallible<Vec<_>>>()?;
        rows.push(heap.list(cells));
        Ok(())
    })?;
    machine.unify_with(arguments[2], |heap| heap.list(rows))
}
