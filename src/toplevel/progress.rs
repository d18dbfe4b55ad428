//! The line that shows on a terminal that a solver is still at work.

use crate::limits;
use std::cell::Cell;
use std::io::{IsTerminal, Write, stderr};
use std::time::Instant;

const PATIENCE_SECONDS: u64 = 2;
const ERASE_LINE: &str = "\r\x1b[K";

thread_local! {
    static STARTED: Cell<Option<Instant>> = const { Cell::new(None) };
    /// The seconds that the line shows, or 0 if there is no line.
    static SHOWN: Cell<u64> = const { Cell::new(0) };
}

pub fn install() {
    if stderr().is_terminal() {
        limits::set_progress_listener(update);
        if std::io::stdin().is_terminal() {
            limits::set_settling(settle);
        }
    }
}

pub fn start() {
    STARTED.set(Some(Instant::now()));
}

fn update(what: &str, status: &dyn Fn() -> Option<String>) {
    let seconds = STARTED.get().map_or(0, |started| started.elapsed().as_secs());
    if seconds >= PATIENCE_SECONDS && SHOWN.replace(seconds) != seconds {
        let what = status().unwrap_or(what.into());
        // The cursor goes back to the margin, so that the program's own output overwrites the line.
        let _ = write!(stderr(), "{ERASE_LINE}% solving for {seconds} s: {what}; Ctrl-C stops\r");
    }
}

pub fn stop() {
    STARTED.set(None);
    if SHOWN.replace(0) > 0 {
        let _ = write!(stderr(), "{ERASE_LINE}");
    }
}

fn settle(status: &str) -> bool {
    SHOWN.set(0);
    let is_wanted = matches!(
        super::terminal::ask_key(&format!("{ERASE_LINE}% {status}. Settle for it? [y/n] ")),
        'y' | 'Y'
    );
    let _ = writeln!(stderr(), "{}", if is_wanted { "yes" } else { "no" });
    is_wanted
}
