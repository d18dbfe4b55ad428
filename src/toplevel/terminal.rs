//! Colour, and reading single keys.

use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
use std::io::{IsTerminal, Write, stderr, stdin};

const END_OF_INPUT: u8 = 4;
const ESCAPE: u8 = 27;

/// What to do after an answer.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Next,
    All,
    Stop,
}

#[derive(Clone, Copy)]
pub enum Ink {
    Query,
    Answer,
    Failure,
}

impl Ink {
    pub fn paint(self, text: &str) -> String {
        format!("\x1b[{}m{text}\x1b[0m", ["36", "1", "1;31"][self as usize])
    }
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    stream.is_terminal() && stdin().is_terminal() && !is_refused
}

/// Shows a prompt and waits for one key. If the terminal has gone, that counts as Ctrl-D.
pub fn ask_key(prompt: &str) -> char {
    let Ok(usual) = tcgetattr(stdin()) else { return END_OF_INPUT.into() };
    let mut single_keys = usual.clone();
    single_keys.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
    single_keys.special_codes[SpecialCodeIndex::VMIN] = 1;
    single_keys.special_codes[SpecialCodeIndex::VTIME] = 0;
    let _ = tcsetattr(stdin(), OptionalActions::Now, &single_keys);
    // The prompt comes after the change of mode, so that a quick key is not echoed.
    let _ = stderr().write_all(prompt.as_bytes());
    let mut key = [END_OF_INPUT];
    let _ = rustix::io::retry_on_intr(|| rustix::io::read(stdin(), &mut key));
    // An arrow or an accented letter is several bytes, and the others must not reach the next prompt.
    let is_longer = key[0] == ESCAPE || !key[0].is_ascii();
    let _ = tcsetattr(stdin(), if is_longer { OptionalActions::Flush } else { OptionalActions::Now }, &usual);
    key[0].into()
}

pub fn choose() -> Choice {
    let mut prompt = " ";
    loop {
        match ask_key(prompt) {
            ';' | ' ' | 'n' | '\t' => return Choice::Next,
            'a' => return Choice::All,
            'h' | '?' => {
                prompt = "\n% ; or space or n or Tab: the next answer, a: all answers, Enter: stop, h or ?: these keys\n"
            }
            _ => return Choice::Stop,
        }
    }
}
