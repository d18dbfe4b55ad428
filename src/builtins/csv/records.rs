//! The records of CSV text, with their lines.

use crate::engine::fault::{Fallible, Fault};
use crate::limits::{self, clock::Pulse};
use csv::StringRecord;

/// What one cell takes on its way to a term.
const CELL_BYTES: usize = 32;

pub fn malformed(line: usize, problem: impl std::fmt::Display) -> Fault {
    Fault::syntax("csv").saying(format!("line {line}: {problem}"))
}

/// The text without the spaces before quoted cells, and with `\n` between records. It is an error if a quote is left open, which the reader of records
/// would let swallow the rest.
pub fn tidied(text: &str, separator: u8) -> Fallible<String> {
    let (mut tidy, mut start, mut opened) = (Vec::with_capacity(text.len()), Some(0), None);
    let mut bytes = text.bytes().enumerate().peekable();
    while let Some((at, mut byte)) = bytes.next() {
        if byte == b'\r' && opened.is_none() {
            bytes.next_if(|next| next.1 == b'\n');
            byte = b'\n';
        }
        match (byte, opened, start) {
            (b'"', Some(_), _) if bytes.next_if(|next| next.1 == b'"').is_some() => tidy.push(b'"'),
            (b'"', Some(from), _)
                if text[from..at].contains(['\n', '\r'])
                    && bytes
                        .peek()
                        .is_some_and(|next| ![separator, b'\n', b'\r', b' '].contains(&next.1)) =>
            {
                break;
            }
            (b'"', Some(_), _) => opened = None,
            (_, Some(_), _) => {}
            (b'"', None, Some(length)) => {
                tidy.truncate(length);
                (opened, start) = (Some(at), None)
            }
            _ if byte == separator || byte == b'\n' => start = Some(tidy.len() + 1),
            (b' ', ..) => {}
            _ => start = None,
        }
        tidy.push(byte);
    }
    match opened {
        Some(at) => Err(malformed(
            1 + text[..at].replace("\r\n", "\n").matches(['\n', '\r']).count(),
            "a quote is opened and not closed",
        )),
        None => Ok(String::from_utf8_lossy(&tidy).into_owned()),
    }
}

/// About the most cells that one record has. The reader takes a record in one step, which no limit can stop.
fn widest_row(text: &str, separator: u8, has_quotes: bool) -> usize {
    let (mut widest, mut cells, mut is_quoted, mut previous) = (0, 1, false, b'\n');
    for byte in text.bytes() {
        if byte == b'"' && has_quotes && (is_quoted || [separator, b'\n', b'"'].contains(&previous)) {
            is_quoted = !is_quoted;
        } else if !is_quoted && byte == b'\n' {
            widest = widest.max(std::mem::replace(&mut cells, 1));
        }
        (cells, previous) = (cells + usize::from(!is_quoted && byte == separator), byte);
    }
    widest.max(cells)
}

/// Calls `take` with each record and its line, until it says to stop. Empty lines are no records.
pub fn each(
    text: &str,
    separator: u8,
    has_quotes: bool,
    mut take: impl FnMut(&StringRecord, usize) -> Fallible<bool>,
) -> Fallible<()> {
    limits::reserve(widest_row(text, separator, has_quotes) * CELL_BYTES, "a row of a table")?;
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .quoting(has_quotes)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut pulse) = (StringRecord::new(), Pulse::new("the rows of a table"));
    loop {
        let position = reader.position().clone();
        let line = position.line() as usize
            + text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        if !reader.read_record(&mut record).map_err(|error| malformed(line, error))? || !take(&record, line)?
        {
            return Ok(());
        }
        pulse.check()?;
    }
}
