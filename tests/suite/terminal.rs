//! The top-level, driven through a pseudo-terminal.

use crate::support::{BINARY, Folder, project};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};

struct Terminal {
    screen: File,
    child: Child,
    /// What was printed and not yet matched.
    unread: String,
}

impl Terminal {
    fn start(folder: &Folder, has_colour: bool, arguments: &[&str]) -> Terminal {
        let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
        let device = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
        let open = || File::options().read(true).write(true).open(&device).unwrap();
        // `setsid` makes it the controlling terminal, so that Ctrl-C sends a signal.
        let mut command = Command::new("setsid");
        command
            .args(["--ctty", BINARY])
            .args(arguments)
            .current_dir(folder.path())
            .stdin(open())
            .stdout(open())
            .stderr(open());
        command
            .env("TERM", "xterm")
            .env("XDG_STATE_HOME", folder.path())
            .env("NO_COLOR", if has_colour { "" } else { "1" });
        let mut terminal =
            Terminal { screen: screen.into(), child: command.spawn().unwrap(), unread: String::new() };
        terminal.expect("?- ");
        terminal
    }

    /// Waits for some text, and returns all up to its end.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        while !self.unread.contains(text) {
            let ready = poll(
                &mut [PollFd::new(&self.screen, PollFlags::IN)],
                Some(&Timespec { tv_sec: 60, tv_nsec: 0 }),
            )
            .unwrap();
            let mut bytes = [0; 4096];
            let count = if ready > 0 { self.screen.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(count > 0, "expected {text:?} in {:?}", self.unread);
            self.unread += &String::from_utf8_lossy(&bytes[..count]);
        }
        self.unread.drain(..self.unread.find(text).unwrap() + text.len()).collect()
    }

    #[track_caller]
    fn press(&mut self, keys: &str, expected: &str) -> String {
        self.screen.write_all(keys.as_bytes()).unwrap();
        self.expect(expected)
    }

    /// Presses keys, and waits for some text and then the next prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, expected: &str) -> String {
        self.press(keys, expected) + &self.expect("?- ")
    }

    fn leave(mut self) {
        self.press("\x04", "");
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn keys_choose_answers() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, false, &[]);
    terminal.press("between(1, 5, X).\r", "X = 1 ");
    terminal.press(";", "X = 2 ");
    terminal.press(" ", "X = 3 ");
    terminal.ask("a", "X = 4 ;\r\nX = 5.");
    terminal.press("between(1, 5,\r", "|    ");
    terminal.press("Y).\r", "Y = 1 ");
    assert!(!terminal.ask("\r", ".").contains("Y = 2"));
    terminal.leave();
}

#[test]
fn ctrl_c_stops_a_goal_and_keeps_the_program() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, false, &[&project("tests/programs/exclusions.pl")]);
    terminal.press("X is 6*7, writeln(X), repeat, fail.\r", "42");
    terminal.ask("\x03", "Interrupted");
    terminal.press("run(30).\r", "solving for 2 s");
    terminal.ask("\x03", "Interrupted");
    terminal.ask("run(2).\r", "impossible");
    terminal.leave();
}

#[test]
fn ctrl_c_offers_the_best_value_so_far() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, false, &[&project("tests/cases/searching.pl")]);
    for (key, result) in [("y", "Proved = false"), ("n", "Interrupted")] {
        terminal.press("ruler(_, _L), minimize(_L, _, [proved(Proved)]).\r", "solving for 2 s: best ");
        terminal.press("\x03", "Settle for it?");
        terminal.ask(key, result);
    }
    terminal.leave();
}

#[test]
fn history_completion_and_typed_clauses() {
    let folder = Folder::new().with("riddle.pl", "answer_to_it(42).\n");
    let mut terminal = Terminal::start(&folder, false, &[]);
    terminal.ask("[rid\t].\r", "true.");
    terminal.ask("answer_t\t(X).\r", "X = 42.");
    terminal.press("[user].\r", "|: ");
    terminal.press("typed(1).\r", "|: ");
    terminal.ask("\x04", "true.");
    terminal.ask("typed(Y), Z is Y + 1.\r", "Z = 2.");
    terminal.leave();
    let mut terminal = Terminal::start(&folder, false, &[]);
    terminal.ask("\x1b[A\r", "unknown procedure typed/1");
    terminal.leave();
}

#[test]
fn the_tracer_waits_for_keys() {
    let folder = Folder::new()
        .with("p.pl", "top(X) :- inner(X), last(X).\ninner(X) :- hidden(X).\nhidden(1).\nlast(_).\n");
    let mut terminal = Terminal::start(&folder, false, &["p.pl"]);
    terminal.press("trace.\r", "[trace] ?- ");
    terminal.press("top(X).\r", "Call: (1) top(X) ? ");
    terminal.press("\r", "Call: (2) inner(X) ? ");
    assert!(!terminal.press("s", "Exit: (2) inner(1) ? ").contains("hidden"));
    terminal.press("?", "s: skip");
    terminal.press(" ", "Call: (2) last(1) ? ");
    terminal.press("f", "Fail: (2) last(1) ? ");
    assert!(!terminal.ask("n", "false.").contains("[trace]"));
    terminal.press("trace, top(Y).\r", "Call: (1) top(Y) ? ");
    terminal.ask("\x03", "Interrupted");
    terminal.leave();
}

#[test]
fn colour_respects_no_color() {
    for has_colour in [true, false] {
        let folder = Folder::new();
        assert_eq!(
            Terminal::start(&folder, has_colour, &[]).ask("fail.\r", "false.").contains("\x1b[1;31m"),
            has_colour
        );
    }
}

#[test]
fn pasted_queries_all_run() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, false, &[]);
    terminal.press("X is 1+1.\rY is 2+2.\rZ is 3+3.\r", "X = 2");
    terminal.expect("Y = 4");
    terminal.ask("", "Z = 6");
    terminal.leave();
}
