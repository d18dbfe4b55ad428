//! An input stream. A plain file is read whole; anything else a line at a time.

use super::Content;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::host::files::await_input;
use crate::limits;
use crate::syntax::encoding;
use crate::syntax::encoding::Decoded;
use crate::syntax::lexer::{self, Sentence};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::fd::AsFd;

#[derive(Clone, Copy, PartialEq)]
pub enum AtEnd {
    Error,
    Code,
    Reset,
}

/// Bytes are kept as the characters 0 to 255.
pub struct Input {
    text: String,
    pub position: usize,
    /// Where in the text a line end was not written as `\n`, and how.
    line_ends: Vec<(usize, &'static str)>,
    /// Whether some text has been dropped from the front.
    has_moved_on: bool,
    /// Where more comes from.
    source: Option<BufReader<File>>,
    unfinished: Vec<u8>,
    content: Content,
    pub at_end: AtEnd,
    pub is_past_end: bool,
}

fn as_characters(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

impl Input {
    pub fn of_text(text: String) -> Input {
        Input {
            text,
            position: 0,
            line_ends: Vec::new(),
            has_moved_on: false,
            source: None,
            unfinished: Vec::new(),
            content: Content::Text,
            at_end: AtEnd::Code,
            is_past_end: false,
        }
    }

    pub fn standard() -> Input {
        let source =
            io::stdin().as_fd().try_clone_to_owned().ok().map(|descriptor| BufReader::new(descriptor.into()));
        Input { source, at_end: AtEnd::Reset, ..Input::of_text(String::new()) }
    }

    pub fn file(mut file: File, content: Content) -> io::Result<Input> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        } else if !metadata.is_file() || metadata.len() as usize > limits::memory() / 16 {
            return Ok(Input {
                source: Some(BufReader::new(file)),
                content,
                ..Input::of_text(String::new())
            });
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        if content == Content::Bytes {
            return Ok(Input { content, ..Input::of_text(as_characters(&bytes)) });
        }
        let Decoded { text, line_ends, .. } = encoding::decode(&bytes, encoding::Declaration::Advice);
        Ok(Input { line_ends, ..Input::of_text(text) })
    }

    /// Reads one more line, and says whether there was one.
    fn fill(&mut self) -> Fallible<bool> {
        let Some(source) = &mut self.source else { return Ok(false) };
        let mut line = std::mem::take(&mut self.unfinished);
        while line.last() != Some(&b'\n') {
            if source.buffer().is_empty() {
                // What has come of the line must outlast a limit.
                let waited = await_input(source.get_ref())
                    .and_then(|()| limits::reserve(4 * line.len(), "a line of input"));
                waited.inspect_err(|_| self.unfinished = std::mem::take(&mut line))?;
            }
            let mut block =
                source.fill_buf().map_err(|error| Fault::io("read", Cell::named("input"), &error))?;
            let length = block.read_until(b'\n', &mut line).unwrap_or(0);
            source.consume(length);
            if length == 0 {
                break;
            }
        }
        let read = std::mem::take(&mut self.position);
        if read > 0 {
            self.text.drain(..read);
            self.line_ends.retain_mut(|end| end.0.checked_sub(read).map(|at| end.0 = at).is_some());
            self.has_moved_on = true;
        }
        limits::reserve(4 * (self.text.len() + line.len() + 1), "a line of input")?;
        if self.content == Content::Text {
            let Decoded { text, line_ends, .. } = encoding::decode_line(&line);
            self.line_ends.extend(line_ends.into_iter().map(|(at, end)| (self.text.len() + at, end)));
            self.text += &text;
        } else {
            self.text += &as_characters(&line);
        }
        Ok(!line.is_empty())
    }

    pub fn refuses_reading(&self) -> bool {
        self.is_past_end && self.at_end == AtEnd::Error
    }

    /// Whether the end is reached, as far as that is known without waiting.
    pub fn is_known_empty(&self) -> bool {
        self.source.is_none() && self.position == self.text.len()
    }

    pub fn seek(&mut self, position: usize) -> bool {
        let is_valid = self.source.is_none() && self.text.is_char_boundary(position);
        if is_valid {
            (self.position, self.is_past_end) = (position, false);
        }
        is_valid
    }

    pub fn peek(&mut self) -> Fallible<Option<char>> {
        while self.position == self.text.len() && self.fill()? {}
        Ok(self.text[self.position..].chars().next())
    }

    /// The next so many characters, or all that are left.
    pub fn peek_text(&mut self, count: usize) -> Fallible<String> {
        while self.text.len() - self.position < count && self.fill()? {}
        while self.text[self.position..].chars().take(count).count() < count && self.fill()? {}
        Ok(self.text[self.position..].chars().take(count).collect())
    }

    pub fn next(&mut self) -> Fallible<Option<char>> {
        let character = self.peek()?;
        self.position += character.map_or(0, char::len_utf8);
        self.is_past_end = character.is_none();
        Ok(character)
    }

    pub fn is_at_start(&self) -> bool {
        self.position == 0 && !self.has_moved_on
    }

    /// How the line end that has just been read was written.
    pub fn last_line_end(&self) -> &'static str {
        self.line_ends
            .binary_search_by_key(&self.position, |end| end.0 + 1)
            .map_or("\n", |at| self.line_ends[at].1)
    }

    /// Like [`Input::sentence`], and drops the blank after it, so that a query does not read its own line's end.
    pub fn command(&mut self) -> Fallible<(String, Sentence)> {
        let read = self.sentence()?;
        self.position += usize::from(self.text[self.position..].starts_with([' ', '\n']));
        Ok(read)
    }

    /// Reads through the next full stop, and returns that text with its tokens.
    pub fn sentence(&mut self) -> Fallible<(String, Sentence)> {
        let mut pulse = limits::clock::Pulse::new("a term that is read");
        loop {
            let sentence = lexer::sentence(&self.text[self.position..], 0);
            let mut has_more = false;
            // Only a line with a dot can end the sentence, so a long one is not scanned again and again.
            while !sentence.has_full_stop && self.fill()? {
                has_more = true;
                pulse.check()?;
                if self.text.trim_end_matches('\n').rsplit('\n').next().is_some_and(|line| line.contains('.'))
                {
                    break;
                }
            }
            if !has_more {
                let text = self.text[self.position..][..sentence.end].to_string();
                self.position += sentence.end;

                self.is_past_end = sentence.is_blank();
                return Ok((text, sentence));
            }
        }
    }
}
