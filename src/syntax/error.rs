//! Syntax errors.

use super::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The argument of the ISO term `syntax_error/1`.
    pub kind: &'static str,
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
}

impl SyntaxError {
    pub fn new(kind: &'static str, message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError { kind, message: message.into(), span, hint: None }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> SyntaxError {
        SyntaxError { hint: Some(hint.into()), ..self }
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
