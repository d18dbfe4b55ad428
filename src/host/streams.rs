//! The open streams, and finding the one that a term names.

pub mod input;
pub mod output;

use super::Machine;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::syntax::atom::Atom;
use input::Input;
use output::Output;
use std::collections::BTreeMap;
use std::io::{self, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct StreamId(usize);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERROR: StreamId = StreamId(2);

    pub fn term(self, heap: &mut Heap) -> Cell {
        heap.term("$stream", &[Cell::count(self.0)])
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Text,
    Bytes,
}

pub enum Channel {
    Input(Input),
    Output(Output),
}

pub struct Stream {
    pub channel: Channel,
    pub content: Content,
    pub mode: &'static str,
    pub file: Option<Atom>,
    pub can_reposition: bool,
}

pub struct Streams {
    pub open: BTreeMap<StreamId, Stream>,
    pub aliases: Vec<(Atom, StreamId)>,
    opened: usize,
    pub input: StreamId,
    pub output: StreamId,
    /// Where the top-level writes JSON.
    pub answers: StreamId,
}

impl Streams {
    pub fn standard() -> Streams {
        let mut streams = Streams {
            open: BTreeMap::new(),
            aliases: Vec::new(),
            opened: 0,
            input: StreamId::INPUT,
            output: StreamId::OUTPUT,
            answers: StreamId::OUTPUT,
        };
        let channels = [
            Channel::Input(Input::standard()),
            Channel::Output(Output::standard()),
            Channel::Output(Output::error()),
        ];
        for (channel, alias) in channels.into_iter().zip(["user_input", "user_output", "user_error"]) {
            let id = streams.add_text(channel);
            streams.aliases.push((Atom::new(alias), id));
        }
        streams
    }

    /// Keeps standard output for answers. The program cannot name that stream, and its own output goes to standard error.
    pub fn set_answers_apart(&mut self) {
        let stream = |output| Stream {
            channel: Channel::Output(output),
            content: Content::Text,
            mode: "append",
            file: None,
            can_reposition: false,
        };
        self.answers = StreamId(usize::MAX / 2);
        self.open.extend([
            (StreamId::OUTPUT, stream(Output::error())),
            (self.answers, stream(Output::standard())),
        ]);
    }

    pub fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.opened);
        self.opened += 1;
        self.open.insert(id, stream);
        id
    }

    pub fn add_text(&mut self, channel: Channel) -> StreamId {
        let mode = if matches!(channel, Channel::Input(_)) { "read" } else { "append" };
        self.add(Stream { channel, content: Content::Text, mode, file: None, can_reposition: false })
    }

    pub fn standard_input(&mut self) -> &mut Input {
        match self.open.get_mut(&StreamId::INPUT).map(|stream| &mut stream.channel) {
            Some(Channel::Input(input)) => input,
            _ => unreachable!("standard input is never closed"),
        }
    }

    pub fn writer(&mut self, id: StreamId) -> Option<&mut Output> {
        if let Channel::Output(output) = &mut self.open.get_mut(&id)?.channel { Some(output) } else { None }
    }

    /// Writes out what all streams have buffered, and returns the first that fails.
    pub fn flush_all(&mut self) -> Result<(), (String, io::Error)> {
        let flush = |stream: &mut Stream| match &mut stream.channel {
            Channel::Output(output) => output
                .flush()
                .map_err(|error| (stream.file.map_or("standard output", Atom::name).into(), error)),
            Channel::Input(_) => Ok(()),
        };
        self.open.values_mut().map(flush).fold(Ok(()), Result::and)
    }
}

pub fn file_fault(action: &'static str, file: Cell, error: &io::Error) -> Fault {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            Fault::existence("source_sink", file).saying(error.to_string())
        }
        ErrorKind::PermissionDenied | ErrorKind::IsADirectory | ErrorKind::ReadOnlyFilesystem => {
            Fault::permission(action, "source_sink", file).saying(error.to_string())
        }
        _ => Fault::io(action, file, error),
    }
}

impl Machine {
    pub fn stream_id(&self, term: Cell) -> Fallible<StreamId> {
        let (streams, term) = (&self.host.streams, self.heap.bound(term)?);
        let id = match self.heap.parts(term) {
            Some(("$stream", &[number])) => {
                self.heap.deref(number).as_int().map(|number| StreamId(number as usize))
            }
            Some((_, [])) => {
                streams.aliases.iter().find(|alias| Cell::atom(alias.0) == term).map(|alias| alias.1)
            }
            _ => return Err(Fault::domain("stream_or_alias", term)),
        };
        id.filter(|id| streams.open.contains_key(id)).ok_or_else(|| Fault::existence("stream", term))
    }

    /// The stream that a term names, or else the current one, if it goes this way and has this content.
    pub fn checked_stream(
        &mut self,
        term: Option<Cell>,
        direction: &'static str,
        content: Option<Content>,
    ) -> Fallible<StreamId> {
        let current = if direction == "input" { self.host.streams.input } else { self.host.streams.output };
        let id = term.map_or(Ok(current), |term| self.stream_id(term))?;
        let stream = &self.host.streams.open[&id];
        let kind = match stream.content {
            _ if matches!(stream.channel, Channel::Input(_)) != (direction == "input") => "stream",
            own if content.is_none_or(|wanted| wanted == own) => return Ok(id),
            Content::Text => "text_stream",
            Content::Bytes => "binary_stream",
        };
        Err(Fault::permission(direction, kind, term.unwrap_or_else(|| id.term(&mut self.heap))))
    }

    pub fn output_stream(&mut self, term: Option<Cell>, content: Option<Content>) -> Fallible<StreamId> {
        self.checked_stream(term, "output", content)
    }

    /// The input that a term names, or else the current one, ready to be read from.
    pub fn reader(&mut self, term: Option<Cell>, content: Option<Content>) -> Fallible<&mut Input> {
        let id = self.checked_stream(term, "input", content)?;
        if id == StreamId::INPUT {
            self.flush_standard_output()?;
        }
        let Some(Channel::Input(input)) =
            self.host.streams.open.get_mut(&id).map(|stream| &mut stream.channel)
        else {
            unreachable!("the direction was checked");
        };
        if content.is_some() && input.refuses_reading() {
            return Err(Fault::permission(
                "input",
                "past_end_of_stream",
                term.unwrap_or_else(|| id.term(&mut self.heap)),
            ));
        }
        Ok(input)
    }

    /// Runs an operation on an output stream, and turns its failure into an error.
    pub fn with_writer<T: Default>(
        &mut self,
        id: StreamId,
        operation: impl FnOnce(&mut Output) -> io::Result<T>,
    ) -> Fallible<T> {
        if id == StreamId::ERROR {
            self.flush_standard_output()?;
        }
        self.host
            .streams
            .writer(id)
            .map_or(Ok(T::default()), operation)
            .map_err(|error| self.write_fault(id, &error))
    }

    fn write_fault(&mut self, id: StreamId, error: &io::Error) -> Fault {
        if error.kind() == ErrorKind::OutOfMemory {
            return crate::limits::Stop::Memory("the captured output").into();
        }
        let alias = self.host.streams.aliases.iter().find(|alias| alias.1 == id).map(|alias| alias.0);
        let name = self.host.streams.open.get(&id).and_then(|stream| stream.file).or(alias);
        Fault::io("write", name.map_or_else(|| id.term(&mut self.heap), Cell::atom), error)
    }

    /// Writes to the stream that a term names, or else to the current output.
    pub fn write_text(&mut self, term: Option<Cell>, text: &str) -> Fallible<bool> {
        let id = self.output_stream(term, Some(Content::Text))?;
        self.with_writer(id, |output| output.write_text(text)).map(|()| true)
    }

    pub fn flush_standard_output(&mut self) -> Fallible<()> {
        self.with_writer(StreamId::OUTPUT, Output::flush)?;
        self.with_writer(self.host.streams.answers, Output::flush)
    }
}
