//! Line editing, with history and completion.

use super::terminal::Ink;
use crate::engine::cell::Functor;
use crate::syntax::lexer;
use crate::syntax::quoting::is_alphanumeric;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Context};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

#[derive(Default)]
struct Helper {
    predicates: Vec<&'static str>,
}

impl Completer for Helper {
    type Candidate = String;

    /// Completes a file's name in quotes, in `[…]` and after `consult(`; and else a predicate's.
    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = &line[..position];
        let is_quoted = typed.matches('\'').count() % 2 == 1;
        let before = if is_quoted {
            typed.trim_end_matches(|c| c != '\'')
        } else {
            typed.trim_end_matches(|c| is_alphanumeric(c) || c == '/')
        };
        if is_quoted
            || before.trim_start().starts_with('[') && !before.contains(']')
            || ["consult(", "use_module(", "ensure_loaded("].iter().any(|call| before.ends_with(call))
        {
            return Ok((before.len(), file_names(&typed[before.len()..], is_quoted)));
        }
        let start = typed.trim_end_matches(is_alphanumeric).len();
        let names =
            self.predicates.iter().filter(|name| start < position && name.starts_with(&typed[start..]));
        Ok((start, names.map(|name| name.to_string()).collect()))
    }
}

/// Without quotes, a name cannot have its `.pl`.
fn file_names(prefix: &str, is_quoted: bool) -> Vec<String> {
    let (folder, start) = prefix.split_at(prefix.rfind('/').map_or(0, |slash| slash + 1));
    let entries =
        Path::new(if folder.is_empty() { "." } else { folder }).read_dir().into_iter().flatten().flatten();
    let completion = |entry: std::fs::DirEntry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| name.starts_with(start) && !name.starts_with('.'))?;
        match entry.path().is_dir() {
            true => Some(format!("{folder}{name}/")),
            false => Some(format!("{folder}{}", if is_quoted { &name } else { name.strip_suffix(".pl")? })),
        }
    };
    let mut names: Vec<String> = entries.filter_map(completion).collect();
    names.sort();
    names
}

impl rustyline::highlight::Highlighter for Helper {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Ink::Query.paint(prompt).into()
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl rustyline::validate::Validator for Helper {}

impl rustyline::Helper for Helper {}

/// The names of predicates and the words of constraints, sorted.
pub fn completions(predicates: Vec<Functor>) -> Vec<&'static str> {
    let mut names: Vec<&str> = predicates.into_iter().map(|functor| functor.name().name()).collect();
    names.extend(crate::builtins::help::topics());
    names.sort_unstable();
    names.dedup();
    names
}

pub struct Editor {
    lines: rustyline::Editor<Helper, FileHistory>,
    history_file: Option<PathBuf>,
    /// What was typed after the last query's full stop.
    typed: String,
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("vennlog");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

impl Editor {
    pub fn new(has_colour: bool) -> rustyline::Result<Editor> {
        let colour = if has_colour { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder()
            .max_history_size(5000)?
            .completion_type(CompletionType::List)
            .color_mode(colour);
        let mut editor = Editor {
            lines: rustyline::Editor::with_config(config.build())?,
            history_file: history_file(),
            typed: String::new(),
        };
        // History is a comfort: a file that is missing or cannot be written is no reason to stop.
        editor.history_file.iter().for_each(|file| drop(editor.lines.load_history(file)));
        Ok(editor)
    }

    /// Reads lines up to a full stop. `None` after Ctrl-D, or if the terminal has gone.
    pub fn read_query(&mut self, prompt: &str, predicates: Vec<Functor>) -> Option<String> {
        self.lines.set_helper(Some(Helper { predicates: completions(predicates) }));
        loop {
            let sentence = lexer::sentence(&self.typed, 0);
            if sentence.has_full_stop {
                let query = self.typed.drain(..sentence.end).as_str().trim().to_string();
                let _ = self.lines.add_history_entry(&query);
                self.history_file.iter().for_each(|file| drop(self.lines.append_history(file)));
                return Some(query);
            }
            match self.lines.readline(if sentence.is_blank() { prompt } else { "|    " }) {
                Ok(line) => self.typed += &(line + "\n"),
                Err(ReadlineError::Interrupted) => self.typed.clear(),
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    self.typed.clear()
                }
                Err(_) => return None,
            }
        }
    }
}
