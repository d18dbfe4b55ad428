//! An output stream: a buffer in front of a file or a standard stream, or text in memory.

use crate::limits;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};

const BUFFER: usize = 1 << 16;

enum Sink {
    Standard,
    Error,
    File(File),
    Memory,
}

pub struct Output {
    sink: Sink,
    buffer: Vec<u8>,
    /// Whether someone is watching, so that nothing may wait in the buffer.
    is_immediate: bool,
    /// The characters since the last line break.
    pub column: usize,
    /// Text that goes before whatever is written next.
    pub deferred: Option<&'static str>,
}

impl Output {
    fn new(sink: Sink, is_immediate: bool) -> Output {
        Output { sink, buffer: Vec::new(), is_immediate, column: 0, deferred: None }
    }

    pub fn standard() -> Output {
        Output::new(Sink::Standard, io::stdout().is_terminal())
    }

    pub fn error() -> Output {
        Output::new(Sink::Error, true)
    }

    pub fn file(file: File) -> Output {
        Output::new(Sink::File(file), false)
    }

    pub fn memory() -> Output {
        Output::new(Sink::Memory, false)
    }

    /// Writes text at the start of a line.
    pub fn write_line(&mut self, text: &str) -> io::Result<()> {
        self.write_text("")?;
        self.write_text(if self.column > 0 { "\n" } else { "" })?;
        self.write_text(text)
    }

    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        self.deferred.take().map_or(Ok(()), |deferred| self.write_text(deferred))?;
        let (column, line) = text.rsplit_once('\n').map_or((self.column, text), |(_, line)| (0, line));
        self.column = line
            .chars()
            .fold(column, |column, character| if character == '\t' { (column | 7) + 1 } else { column + 1 });
        self.write_bytes(text.as_bytes())
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.is_immediate || self.buffer.len() > BUFFER { self.flush() } else { Ok(()) }
    }

    /// What could not be written is dropped, so that one failure is reported once.
    pub fn flush(&mut self) -> io::Result<()> {
        let written = match &mut self.sink {
            _ if self.buffer.is_empty() => Ok(()),
            Sink::Standard => io::stdout().write_all(&self.buffer).and_then(|()| io::stdout().flush()),
            Sink::Error => io::stderr().write_all(&self.buffer),
            Sink::File(file) => file.write_all(&self.buffer),
            Sink::Memory => {
                return limits::reserve(2 * self.buffer.len(), "").map_err(|_| ErrorKind::OutOfMemory.into());
            }
        };
        self.buffer.clear();
        written
    }

    pub fn seek(&mut self, to: io::SeekFrom) -> io::Result<usize> {
        self.flush()?;
        if let Sink::File(file) = &mut self.sink {
            file.seek(to).map(|position| position as usize)
        } else {
            Ok(0)
        }
    }

    /// The text that was written to memory.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.buffer).into_owned()
    }
}
