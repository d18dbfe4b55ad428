//! Colour, and reading single keys.

use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
use std::io::{IsTerminal, stdin};

/// What to do after an answer.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Next,
    All,
    Stop,
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    stream.is_terminal() && stdin().is_terminal() && !is_refused
}

/// Waits for one key.
pub fn choose() -> Choice {
    let Ok(usual) = tcgetattr(stdin()) else { return Choice::Stop };
    let mut single_keys = usual.clone();
    single_keys.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
    single_keys.special_codes[SpecialCodeIndex::VMIN] = 1;
    single_keys.special_codes[SpecialCodeIndex::VTIME] = 0;
    let mut key = [0];
    // If the terminal has gone, the key stays 0, which stops.
    let _ = tcsetattr(stdin(), OptionalActions::Now, &single_keys)
        .and_then(|()| rustix::io::retry_on_intr(|| rustix::io::read(stdin(), &mut key)));
    let _ = tcsetattr(stdin(), OptionalActions::Now, &usual);
    match key[0] {
        b';' | b' ' | b'n' | b'\t' => Choice::Next,
        b'a' => Choice::All,
        _ => Choice::Stop,
    }
}
