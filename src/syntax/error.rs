//! Syntax errors.

use super::Span;
use crate::limits::Stop;

/// Boxed, so that the frames of the reader's recursion stay small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError(pub Box<Details>);

impl std::ops::Deref for SyntaxError {
    type Target = Details;
    fn deref(&self) -> &Details {
        &self.0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Details {
    /// The argument of the ISO term `syntax_error/1`.
    pub kind: &'static str,
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
    /// The limit that reading ran into, if the text itself may be right.
    pub stop: Option<Stop>,
}

impl SyntaxError {
    pub fn new(kind: &'static str, message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError(Box::new(Details { kind, message: message.into(), span, hint: None, stop: None }))
    }

    pub fn of_stop(stop: Stop, span: Span) -> SyntaxError {
        let mut error = SyntaxError::new("too_large", "this term is too large to read", span);
        error.0.stop = Some(stop);
        error
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> SyntaxError {
        self.0.hint = Some(hint.into());
        self
    }
}

/// How to spell a character that was pasted from a paper or a word processor.
pub fn spelling_of(character: char) -> Option<&'static str> {
    Some(match character {
        '‘' | '’' | '‚' | '´' | '′' => "'",
        '“' | '”' | '„' | '«' | '»' => "\"",
        '∈' | '∊' => "in",
        '∉' => "notin",
        '∩' => "/\\",
        '∪' => "\\/",
        '⊆' | '⊂' => "subset",
        '⊇' | '⊃' => "subset, with the sides swapped",
        '∅' => "{}",
        '∖' | '−' | '–' | '—' => "-",
        '¬' | '∼' | '˜' | '∁' => "~",
        '∧' | '×' | '·' | '⋅' | '∗' => "*",
        '∨' => "+ in sat/1, or ; in set/1",
        '⊕' | '△' | '∆' | '⊻' => "#",
        '≠' => "\\=, or =\\= in sat/1 and arithmetic",
        '≤' | '⩽' => "=<",
        '≥' | '⩾' => ">=",
        '→' | '⇒' => "=< in sat/1, implies(F, G) in set/1, or -> in Prolog",
        '↔' | '⇔' | '≡' => "=:= in sat/1, or iff(F, G) in set/1",
        '←' => ":-",
        '…' => "..",
        '∂' => "d(E)",
        '∀' => "all(X, F)",
        '∃' => "X^E in sat/1, or some(X, F)",
        _ => return None,
    })
}
