//! `csv_columns/3`: named columns of a table, however it was saved.

use super::SEPARATORS;
use super::numerals::{Decimal, Evidence};
use super::records::{each, malformed, tidied};
use crate::builtins::atoms::number_in;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::{Machine, files};
use crate::syntax::atom::Atom;
use csv::StringRecord;

/// The header is sought in so many rows.
const FIRST_ROWS: usize = 100;

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| {
        character.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&character)
    })
}

fn key(header: &str) -> String {
    trimmed(header).to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[derive(Default)]
struct Header {
    separator: u8,
    line: usize,
    cells: Vec<String>,
    /// How many of the wanted names it has, and how many cells.
    score: (usize, usize),
}

/// The first of the rows that have most of the names, and of those most cells. So a title is passed over.
fn find_header(text: &str, names: &[String]) -> Fallible<Header> {
    let (mut best, start) = (Header::default(), &text[..text.floor_char_boundary(1 << 20)]);
    for separator in SEPARATORS {
        let mut rows = 0;
        each(&tidied(start, separator).unwrap_or_else(|_| start.into()), separator, true, |record, line| {
            let keys: Vec<String> = record.iter().map(key).collect();
            let score = (
                names.iter().filter(|name| keys.contains(&key(name))).count(),
                keys.iter().filter(|key| !key.is_empty()).count(),
            );
            if score > best.score {
                best = Header {
                    separator,
                    line,
                    cells: record.iter().map(|cell| trimmed(cell).into()).collect(),
                    score,
                };
            }
            rows += 1;
            Ok(rows < FIRST_ROWS)
        })?;
    }
    Ok(best)
}

impl Header {
    fn place_of(&self, name: &str, culprit: Cell) -> Fallible<usize> {
        let found = || {
            format!(
                "the headers in line {} are: {}",
                self.line,
                self.cells.iter().take(60).cloned().collect::<Vec<_>>().join(", ")
            )
        };
        match (0..self.cells.len()).filter(|&at| key(&self.cells[at]) == key(name)).collect::<Vec<_>>()[..] {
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
    fn each_row(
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

pub fn columns(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let wanted = machine.heap.expect_list(arguments[1])?;
    let names = wanted.iter().map(|&name| machine.heap.atomic_text(name)).collect::<Fallible<Vec<_>>>()?;
    let text = files::load(machine, arguments[0])?;
    let header = find_header(&text, &names)?;
    let places = names
        .iter()
        .zip(wanted)
        .map(|(name, term)| header.place_of(name, term))
        .collect::<Fallible<Vec<_>>>()?;
    let (text, needed) = (tidied(&text, header.separator)?, places.iter().max().map_or(0, |last| last + 1));
    let mut evidence: Vec<Evidence> = places.iter().map(|_| Evidence::default()).collect();
    header.each_row(&text, needed, |record, line| {
        evidence.iter_mut().zip(&places).for_each(|(own, &place)| own.note(trimmed(&record[place]), line));
        Ok(())
    })?;
    let advice = "write numbers as 1234.5, or take the cells as text with csv_read_file/3";
    let verdict = |(own, name): (Evidence, _)| {
        own.verdict(header.separator == b',')
            .map_err(|(line, problem)| malformed(line, format!("in the column {name}, {problem}; {advice}")))
    };
    let marks = evidence.into_iter().zip(&names).map(verdict).collect::<Fallible<Vec<Decimal>>>()?;
    let (heap, mut rows, mut cells) = (&mut machine.heap, Vec::new(), Vec::new());
    header.each_row(&text, needed, |record, _| {
        for (&place, mark) in places.iter().zip(&marks) {
            let cell = trimmed(&record[place]);
            let text = cell.strip_prefix('\'').filter(|rest| super::is_formula(rest)).unwrap_or(cell);
            let number = mark.read(cell).map_or(Ok(None), |numeral| number_in(&numeral))?;
            cells.push(number.map_or_else(|| Cell::atom(Atom::passing(text)), |number| heap.number(&number)));
        }
        rows.push(heap.list(cells.drain(..)));
        Ok(())
    })?;
    machine.unify_with(arguments[2], |heap| heap.list(rows))
}
