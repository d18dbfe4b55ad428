//! Opening, closing, choosing and inspecting streams.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::host::files;
use crate::host::streams::input::{AtEnd, Input};
use crate::host::streams::output::Output;
use crate::host::streams::{Channel, Content, Stream, StreamId, file_fault};
use crate::syntax::atom::Atom;
use std::fs::OpenOptions;
use std::io::SeekFrom;

pub const TABLE: Table = &[
    ("open", 3, Simple(|m, a| open(m, &[a[0], a[1], a[2], Cell::NIL]))),
    ("open", 4, Simple(open)),
    ("open_string", 2, Simple(open_string)),
    ("close", 1, Simple(|m, a| close(m, &[a[0], Cell::NIL]))),
    ("close", 2, Simple(close)),
    ("current_input", 1, Simple(|m, a| current(m, a[0], m.host.streams.input))),
    ("current_output", 1, Simple(|m, a| current(m, a[0], m.host.streams.output))),
    (
        "set_input",
        1,
        Simple(|m, a| {
            m.checked_stream(Some(a[0]), "input", None).map(|id| m.host.streams.input = id).map(|()| true)
        }),
    ),
    (
        "set_output",
        1,
        Simple(|m, a| m.output_stream(Some(a[0]), None).map(|id| m.host.streams.output = id).map(|()| true)),
    ),
    ("flush_output", 0, Simple(flush)),
    ("flush_output", 1, Simple(flush)),
    ("at_end_of_stream", 0, Simple(|m, _| Ok(m.reader(None, None)?.peek()?.is_none()))),
    ("at_end_of_stream", 1, Simple(|m, a| Ok(m.reader(Some(a[0]), None)?.peek()?.is_none()))),
    ("stream_property", 2, General(stream_property)),
    ("set_stream_position", 2, Simple(set_position)),
    ("is_stream", 1, Simple(|m, a| Ok(m.stream_id(a[0]).is_ok()))),
    ("line_position", 2, Simple(column)),
    ("$alias_stream", 2, Simple(alias)),
    ("$open_memory", 1, Simple(open_memory)),
    ("$memory_text", 2, Simple(memory_text)),
];

const AT_END: [(&str, AtEnd); 3] =
    [("error", AtEnd::Error), ("eof_code", AtEnd::Code), ("reset", AtEnd::Reset)];
const POSITION: &str = "$stream_position";

fn open(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let heap = &machine.heap;
    let path = heap
        .bound(arguments[0])
        .and_then(|file| heap.atomic_text(file).map_err(|_| Fault::domain("source_sink", file)))?;
    let mode = heap.expect_atom(arguments[1])?.name();
    let (mut content, mut at_end, mut alias, mut can_reposition) = (Content::Text, AtEnd::Code, None, false);
    let mut is_raw = false;
    for (name, value, option) in heap.expect_options(arguments[3], "stream_option")? {
        match (name, heap.bound(value)?.as_atom().map(Atom::name)) {
            ("type", Some("text"))
            | ("encoding", Some("utf8" | "UTF-8" | "text"))
            | ("bom", Some("false"))
            | ("buffer" | "close_on_abort", Some(_))
            | ("newline", Some("posix" | "detect")) => {}
            // The encoding of what is read is found as for programs.
            ("encoding", Some("ascii" | "utf16le" | "utf16be" | "unicode_le" | "unicode_be"))
            | ("bom", Some("true"))
                if mode == "read" => {}
            ("encoding", Some("octet" | "iso_latin_1")) if mode == "read" => is_raw = true,
            ("type", Some("binary")) => content = Content::Bytes,
            ("reposition", Some(value @ ("true" | "false"))) => can_reposition = value == "true",
            ("eof_action", Some(value))
                if let Some(action) = AT_END.iter().find(|action| action.0 == value) =>
            {
                at_end = action.1
            }
            ("alias", Some(_)) if machine.stream_id(value).is_ok() => {
                return Err(Fault::permission("open", "source_sink", option));
            }
            ("alias", Some(_)) => alias = Some(heap.expect_atom(value)?),
            _ => return Err(Fault::domain("stream_option", option)),
        }
    }
    let (place, name) = (std::path::Path::new(&path), arguments[0]);
    let channel = match mode {
        _ if !arguments[2].is_variable() => return Err(Fault::uninstantiation(arguments[2])),
        "read" => {
            let file = files::open(place, name, OpenOptions::new().read(true))?;
            let input = Input::file(file, if is_raw { Content::Bytes } else { content });
            let mut input = input.map_err(|error| file_fault("open", name, &error))?;
            input.at_end = at_end;
            Channel::Input(input)
        }
        "write" | "append" => Channel::Output(Output::file(files::create(place, name, mode == "append")?)),
        _ => return Err(Fault::domain("io_mode", arguments[1])),
    };
    let id = machine.host.streams.add(Stream {
        channel,
        content,
        mode,
        file: Some(Atom::new(&path)),
        can_reposition,
    });
    machine.host.streams.aliases.extend(alias.map(|alias| (alias, id)));
    machine.unify_with(arguments[2], |heap| id.term(heap))
}

fn open_string(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let id =
        machine.host.streams.add_text(Channel::Input(Input::of_text(machine.heap.any_text(arguments[0])?)));
    machine.unify_with(arguments[1], |heap| id.term(heap))
}

fn column(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let id = machine.output_stream(Some(arguments[0]), None)?;
    let column = machine.with_writer(id, |output| Ok(output.column))?;
    machine.unify(arguments[1], Cell::count(column))
}

/// Gives a stream a name, which another loses. The standard streams keep theirs.
fn alias(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (id, name) = (machine.stream_id(arguments[0])?, machine.heap.expect_atom(arguments[1])?);
    if machine.stream_id(arguments[1]).is_ok_and(|named| named <= StreamId::ERROR && named != id) {
        return Err(Fault::permission("alias", "stream", arguments[1]));
    }
    machine.host.streams.aliases.retain(|alias| alias.0 != name);
    machine.host.streams.aliases.push((name, id));
    Ok(true)
}

fn open_memory(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let id = machine.host.streams.add_text(Channel::Output(Output::memory()));
    machine.unify_with(arguments[0], |heap| id.term(heap))
}

fn memory_text(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let id = machine.stream_id(arguments[0])?;
    let text = machine.with_writer(id, |output| Ok(output.text()))?;
    super::format::unify_captured(machine, arguments[1], &text)
}

fn close(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut is_forced = false;
    for (name, value, option) in machine.heap.expect_options(arguments[1], "close_option")? {
        machine.heap.bound(value)?;
        is_forced = machine
            .heap
            .expect_bool(value)
            .ok()
            .filter(|_| name == "force")
            .ok_or_else(|| Fault::domain("close_option", option))?;
    }
    let id = machine.stream_id(arguments[0])?;
    let flushed = machine.with_writer(id, Output::flush);
    let streams = &mut machine.host.streams;
    if id > StreamId::ERROR {
        streams.open.remove(&id);
        streams.aliases.retain(|alias| alias.1 != id);
        streams.input = if streams.input == id { StreamId::INPUT } else { streams.input };
        streams.output = if streams.output == id { StreamId::OUTPUT } else { streams.output };
    }
    if is_forced { Ok(true) } else { flushed.map(|()| true) }
}

fn expect_stream_term(machine: &Machine, term: Cell) -> Fallible<()> {
    if term.is_variable() || machine.stream_id(term).is_ok() {
        Ok(())
    } else {
        Err(Fault::domain("stream", term))
    }
}

fn current(machine: &mut Machine, term: Cell, id: StreamId) -> Outcome {
    expect_stream_term(machine, term)?;
    Ok(machine.stream_id(term).ok() == Some(id) || machine.unify_with(term, |heap| id.term(heap))?)
}

fn flush(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let id = machine.output_stream(arguments.first().copied(), None)?;
    machine.with_writer(id, Output::flush).map(|()| true)
}

fn stream_property(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    expect_stream_term(machine, arguments[0])?;
    const NAMES: [&str; 10] = [
        "file_name",
        "mode",
        "input",
        "output",
        "alias",
        "position",
        "end_of_stream",
        "eof_action",
        "reposition",
        "type",
    ];
    if !arguments[1].is_variable()
        && !machine.heap.parts(arguments[1]).is_some_and(|(name, _)| NAMES.contains(&name))
    {
        return Err(Fault::domain("stream_property", arguments[1]));
    }
    let wanted = machine.stream_id(arguments[0]).ok();
    let hidden = machine.host.streams.answers;
    let (heap, streams, mut candidates) = (&mut machine.heap, &mut machine.host.streams, Vec::new());
    for (&id, stream) in streams.open.iter_mut().filter(|entry| {
        wanted.map_or(*entry.0 != hidden || hidden == StreamId::OUTPUT, |wanted| wanted == *entry.0)
    }) {
        let mut named =
            vec![("mode", stream.mode), ("reposition", if stream.can_reposition { "true" } else { "false" })];
        named.push(("type", if stream.content == Content::Text { "text" } else { "binary" }));
        named.extend(stream.file.map(|file| ("file_name", file.name())));
        named.extend(
            streams.aliases.iter().filter(|alias| alias.1 == id).map(|alias| ("alias", alias.0.name())),
        );
        let (direction, position) = match &mut stream.channel {
            Channel::Input(input) => {
                named.extend(
                    AT_END
                        .iter()
                        .filter(|action| action.1 == input.at_end)
                        .map(|action| ("eof_action", action.0)),
                );
                named.push((
                    "end_of_stream",
                    if input.is_past_end {
                        "past"
                    } else if input.is_known_empty() {
                        "at"
                    } else {
                        "not"
                    },
                ));
                ("input", input.position)
            }
            Channel::Output(output) if stream.can_reposition => {
                ("output", output.seek(SeekFrom::Current(0)).unwrap_or(0))
            }
            Channel::Output(_) => ("output", 0),
        };
        let mut properties: Vec<Cell> =
            named.into_iter().map(|(name, value)| heap.term(name, &[Cell::named(value)])).collect();
        let position = heap.term(POSITION, &[Cell::count(position)]);
        properties.extend(stream.can_reposition.then(|| heap.term("position", &[position])));
        let term = if wanted.is_some() { arguments[0] } else { id.term(heap) };
        candidates.extend(
            properties
                .into_iter()
                .chain([Cell::named(direction)])
                .map(|property| heap.compound(Atom::MINUS, &[term, property])),
        );
    }
    let pattern = heap.compound(Atom::MINUS, arguments);
    machine.choose(pattern, candidates)
}

fn set_position(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let id = machine.stream_id(arguments[0])?;
    let invalid = || Fault::domain("stream_position", arguments[1]);
    let [position] =
        machine.heap.unpack(machine.heap.bound(arguments[1])?, Atom::new(POSITION)).ok_or_else(invalid)?;
    let position = machine.heap.expect_count(position)?;
    match machine
        .host
        .streams
        .open
        .get_mut(&id)
        .filter(|stream| stream.can_reposition)
        .map(|stream| &mut stream.channel)
    {
        None => Err(Fault::permission("reposition", "stream", arguments[0])),
        Some(Channel::Input(input)) => input.seek(position).then_some(true).ok_or_else(invalid),
        Some(Channel::Output(_)) => {
            machine.with_writer(id, |output| output.seek(SeekFrom::Start(position as u64))).map(|_| true)
        }
    }
}
