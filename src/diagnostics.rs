//! Errors and warnings, shown with the source line that they are about.

use crate::engine::caller::CallSite;
use crate::engine::database::clause::Origin;
use crate::limits::{self, Stop};
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::error::SyntaxError;
use crate::syntax::lexer::{Kind, Token, sentence};
use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// Of a longer line, only this much is shown on each side of the place.
const CONTEXT: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Severity {
    Warning,
    Error,
}

pub struct Source {
    pub name: Atom,
    pub text: String,
    line_starts: OnceCell<Vec<usize>>,
}

impl Source {
    pub fn new(name: &str, text: String) -> Rc<Source> {
        Rc::new(Source { name: Atom::new(name), text, line_starts: OnceCell::new() })
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            [0].into_iter().chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        })
    }

    /// The number of the line that has this byte, from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    fn line(&self, number: usize) -> Span {
        let start = self.line_starts().get(number - 1).copied().unwrap_or(self.text.len());
        start..self.text[start..].find('\n').map_or(self.text.len(), |length| start + length)
    }
}

#[derive(Clone)]
pub struct Place {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Place {
    pub fn line_and_column(&self) -> (usize, usize) {
        let line = self.source.line_of(self.span.start);
        (line, self.source.text[self.source.line(line).start..self.span.start].chars().count() + 1)
    }

    /// Narrows the place of a query or a directive to one call in it, if its text leaves no doubt.
    pub fn narrow_to(&mut self, call: CallSite) {
        let tokens = sentence(&self.source.text[..self.span.end], self.span.start).tokens;
        self.span = span_of(call, &tokens).unwrap_or(self.span.clone());
    }
}

/// The name of a call among the tokens of a body, if each use of that name is a call.
fn span_of(call: CallSite, tokens: &[Token]) -> Option<Span> {
    let is_use = |token: &&Token| matches!(token.kind, Kind::Name(name) | Kind::Quoted(name) if name == call.functor.name());
    let uses: Vec<&Token> = tokens.iter().filter(is_use).collect();
    (uses.len() == call.total).then(|| uses[call.position].span.clone())
}

/// Where an item starts, if the call at this place has a list written out as its argument.
fn span_of_item(call: &Place, item: usize) -> Option<Span> {
    let tokens = sentence(&call.source.text, call.span.start).tokens;
    let [
        _,
        Token { kind: Kind::Punctuation('('), .. },
        Token { kind: Kind::Punctuation('['), .. },
        rest @ ..,
    ] = &tokens[..]
    else {
        return None;
    };
    let (mut depth, mut passed) = (0usize, 0);
    for token in rest {
        match token.kind {
            _ if passed == item => return Some(token.span.clone()),
            Kind::Punctuation('(' | '[' | '{') => depth += 1,
            Kind::Punctuation(')' | ']' | '}') => depth = depth.checked_sub(1)?,
            Kind::Punctuation(',') if depth == 0 => passed += 1,
            _ => {}
        }
    }
    None
}

/// How many of these tokens belong to one goal or item, when read in a direction in which `opening` are the opening brackets.
fn reach<'a>(tokens: impl Iterator<Item = &'a Token>, opening: &str) -> usize {
    let mut depth = 0usize;
    let belongs = |token: &&Token| match token.kind {
        Kind::Punctuation(',' | '|') => depth > 0,
        Kind::Punctuation(bracket) if opening.contains(bracket) => {
            depth += 1;
            true
        }
        Kind::Punctuation(_) => depth.checked_sub(1).map(|outer| depth = outer).is_some(),
        Kind::Name(name) => depth > 0 || ![";", "->", "*->", ":-", "-->"].contains(&name.name()),
        _ => true,
    };
    tokens.take_while(belongs).count()
}

pub struct Diagnostic {
    pub severity: Severity,
    /// The name of the ISO error, if it is one.
    pub kind: Option<&'static str>,
    pub message: String,
    pub place: Option<Place>,
    pub label: String,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The exception's term.
    pub term: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>, place: Option<Place>) -> Diagnostic {
        Diagnostic {
            severity,
            kind: None,
            message: message.into(),
            place,
            label: "here".into(),
            notes: Vec::new(),
            help: None,
            term: None,
        }
    }

    pub fn of_syntax(error: SyntaxError, source: &Rc<Source>) -> Diagnostic {
        let error = *error.0;
        let place = Place { source: source.clone(), span: error.span };
        if let Some(Stop::Memory(what)) = error.stop {
            let diagnostic = Diagnostic::new(Severity::Error, "resource limit reached: memory", Some(place));
            return Diagnostic {
                kind: Some("resource_error"),
                term: Some("error(resource_error(memory),_)".into()),
                ..diagnostic.with_help(limits::memory_advice(what))
            };
        }
        let diagnostic =
            Diagnostic::new(Severity::Error, format!("syntax error: {}", error.message), Some(place));
        Diagnostic {
            kind: Some("syntax_error"),
            help: error.hint,
            term: Some(format!("error(syntax_error({}),_)", error.kind)),
            ..diagnostic
        }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn render(&self, has_colour: bool) -> String {
        let (kind, colour) = if self.severity == Severity::Error {
            (ReportKind::Error, Color::Red)
        } else {
            (ReportKind::Warning, Color::Yellow)
        };
        let (name, line, column, excerpt, span) = self.excerpt();
        // Empty lines in front give the excerpt its number.
        let padded = span.start + line - 1..span.end + line - 1;
        let config = Config::new().with_color(has_colour).with_index_type(IndexType::Byte);
        let mut report =
            Report::build(kind, (name, padded.clone())).with_config(config).with_message(&self.message);
        if self.place.is_some() {
            report.add_label(Label::new((name, padded)).with_message(&self.label).with_color(colour));
            report.with_notes((!self.notes.is_empty()).then(|| self.notes.join("\n")));
            report.with_helps(&self.help);
        }
        let mut bytes = Vec::new();
        let source = ariadne::Source::from(format!("{}{excerpt} ", "\n".repeat(line - 1)));
        report.finish().write((name, source), &mut bytes).expect("writing to memory succeeds");
        // The excerpt may start in the middle of its line, which ariadne cannot know.
        let shown = format!("{name}:{line}:{}", excerpt[..span.start].chars().count() + 1);
        let mut text =
            String::from_utf8_lossy(&bytes).replacen(&shown, &format!("{name}:{line}:{column}"), 1);
        if self.place.is_none() {
            text.extend(
                self.notes
                    .iter()
                    .map(|note| format!("  Note: {note}\n"))
                    .chain(self.help.iter().map(|help| format!("  Help: {help}\n"))),
            );
        }
        text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    /// The file, line and column, the text around the place, and the place within that text.
    fn excerpt(&self) -> (&'static str, usize, usize, &str, Span) {
        let Some(place) = &self.place else { return ("", 1, 1, "", 0..0) };
        let (text, (line, column)) = (&place.source.text, place.line_and_column());
        let whole = place.source.line(line);
        let start = text.floor_char_boundary(whole.start.max(place.span.start.saturating_sub(CONTEXT)));
        let end = text.floor_char_boundary(whole.end.min(place.span.start + CONTEXT));
        let span = place.span.start - start..place.span.end.min(end).max(place.span.start) - start;
        (place.source.name.name(), line, column, &text[start..end], span)
    }

    pub fn to_json(&self) -> serde_json::Value {
        let position = self.place.as_ref().map(Place::line_and_column);
        serde_json::json!({ "error": {
            "kind": self.kind,
            "message": self.message,
            "term": self.term,
            "help": self.help,
            "file": self.place.as_ref().map(|place| place.source.name.name()),
            "line": position.map(|position| position.0),
            "column": position.map(|position| position.1),
        }})
    }
}

/// Where diagnostics go, and the sources that they point into.
#[derive(Default)]
pub struct Reporter {
    sources: FxHashMap<Atom, Rc<Source>>,
    pub errors: usize,
    pub has_colour: bool,
    pub wants_json: bool,
    /// A person has seen the errors, so they need not show in the exit status.
    pub is_interactive: bool,
    /// If there is one, diagnostics go here and are not printed.
    pub collected: Option<Vec<Diagnostic>>,
}

impl Reporter {
    pub fn remember(&mut self, source: &Rc<Source>) {
        self.sources.insert(source.name, source.clone());
    }

    pub fn exit_status(&self) -> u8 {
        if self.errors > 0 && !self.is_interactive { 2 } else { 0 }
    }

    /// Where in the clause at `origin` a call stands; the clause's first line if its text leaves that in doubt.
    pub fn place_in_clause(&self, origin: Origin, call: Option<CallSite>) -> Option<Place> {
        let source = self.sources.get(&origin.file)?.clone();
        let line = source.line(origin.line.get() as usize);
        let tokens = sentence(&source.text, line.start).tokens;
        let neck =
            tokens.iter().position(|token| matches!(token.kind, Kind::Name(Atom::NECK | Atom::GRAMMAR)));
        let span = neck.zip(call).and_then(|(neck, call)| span_of(call, &tokens[neck..])).unwrap_or(line);
        Some(Place { source, span })
    }

    /// The text of a clause's file, and where its line starts there.
    pub fn source_at(&self, origin: Origin) -> Option<(Rc<Source>, usize)> {
        self.sources
            .get(&origin.file)
            .map(|source| (source.clone(), source.line(origin.line.get() as usize).start))
    }

    /// The whole text of a call, or of an item of the list that it has.
    pub fn text_of_call(
        &self,
        origin: Origin,
        call: Option<CallSite>,
        item: Option<usize>,
    ) -> Option<String> {
        let place = self.place_in_clause(origin, call)?;
        let token = item.map_or(Some(place.span.clone()), |item| span_of_item(&place, item))?;
        let tokens = sentence(&place.source.text, place.source.line(origin.line.get() as usize).start).tokens;
        let at = tokens.iter().position(|own| own.span.start == token.start).filter(|&at| at > 0)?;
        let (before, after) = (reach(tokens[..at].iter().rev(), ")]}"), reach(tokens[at..].iter(), "([{"));
        Some(place.source.text.get(tokens[at - before].span.start..tokens[at + after - 1].span.end)?.into())
    }

    /// The number and the text of that place's line, or of the line of an item of the list that the call has.
    pub fn line_of_call(
        &self,
        origin: Origin,
        call: Option<CallSite>,
        item: Option<usize>,
    ) -> (usize, String) {
        let Some(mut place) = self.place_in_clause(origin, call) else {
            return (origin.line.get() as usize, String::new());
        };
        place.span = item.and_then(|item| span_of_item(&place, item)).unwrap_or(place.span);
        let line = place.line_and_column().0;
        (line, place.source.text[place.source.line(line)].trim().chars().take(CONTEXT).collect())
    }
}
