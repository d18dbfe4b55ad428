//! Text to tokens, one clause at a time.

use super::Span;
use super::atom::Atom;
use super::error::{SyntaxError, spelling_of};
use super::number::Number;
use super::quoting::{is_alphanumeric, starts_name, starts_variable, unescape};
use crate::limits;
use dashu_int::IBig;
use logos::Logos;

/// How far quoted text may reach.
#[derive(Clone, Copy, Default, PartialEq)]
enum Quotes {
    #[default]
    OnOneLine,
    OverLines,
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+", extras = Quotes)]
enum Lexeme {
    #[token("%")]
    LineComment,
    #[regex(r"[-+*/\\^<>=~:.?@#&$]+")]
    Symbols,
    #[regex(r"[a-zA-Z_]|[^\x00-\x7f]")]
    Letter,
    #[regex(r"[!;]")]
    Solo,
    #[regex(r"[()\[\]{},|]")]
    Punctuation,
    #[regex(r#"['"`]"#)]
    Quote,
    #[regex(r"[0-9]+(_[0-9]+)*")]
    Decimal,
    #[regex(r"0x[0-9a-fA-F]+(_[0-9a-fA-F]+)*|0o[0-7]+(_[0-7]+)*|0b[01]+(_[01]+)*")]
    Prefixed,
    #[regex(r"[0-9]+(\.[0-9]+)?[eE][-+]?[0-9]+|[0-9]+\.[0-9]+(Inf|NaN)?")]
    Float,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Name(Atom),
    /// A name in quotes: `','` is no comma, and `'-'1` no number.
    Quoted(Atom),
    Variable,
    Number(Number),
    DoubleQuoted(String),
    BackQuoted(String),
    Punctuation(char),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The tokens up to a full stop.
pub struct Sentence {
    pub tokens: Vec<Token>,
    /// The first lexical error.
    pub error: Option<SyntaxError>,
    pub has_full_stop: bool,
    /// Where the next sentence starts.
    pub end: usize,
}

impl Sentence {
    /// Whether the text held only layout and comments.
    pub fn is_blank(&self) -> bool {
        self.tokens.is_empty() && self.error.is_none() && !self.has_full_stop
    }

    /// Whether its brackets pair up, and no word touches the end of a text of several lines, as one would if that
    /// end were really the start of another text.
    fn is_sound(&self, text: &str) -> bool {
        let runs_into_word = |token: &Token| {
            text[token.span.clone()].contains('\n') && text[token.span.end..].starts_with(is_alphanumeric)
        };
        self.error.is_none() && bracket_depth(&self.tokens) == 0 && !self.tokens.iter().any(runs_into_word)
    }
}

/// How many more brackets these tokens open than they close.
pub fn bracket_depth(tokens: &[Token]) -> isize {
    let change = |token: &Token| match token.kind {
        Kind::Punctuation('(' | '[' | '{') => 1,
        Kind::Punctuation(')' | ']' | '}') => -1,
        _ => 0,
    };
    tokens.iter().map(change).sum()
}

type Lexer<'a> = logos::Lexer<'a, Lexeme>;

enum Scanned {
    Token(Kind),
    Layout,
    FullStop,
}

/// Half of what a token costs until its term is on the heap, since [`limits::reserve`] allows half of the budget.
const BYTES_PER_TOKEN: usize = 64;
/// More than the largest integer has. Converting a longer run could not be stopped in time.
const MOST_DIGITS: usize = 6_000_000;

/// Quoted text may span lines only if that gives a sound sentence, so that a missing quote is reported where it is.
pub fn sentence(text: &str, start: usize) -> Sentence {
    let strict = scan_sentence(text, start, Quotes::OnOneLine);
    if strict.error.as_ref().is_none_or(|error| error.kind != UNCLOSED_QUOTE) {
        return strict;
    }
    Some(scan_sentence(text, start, Quotes::OverLines))
        .filter(|lenient| lenient.is_sound(text))
        .unwrap_or(strict)
}

fn scan_sentence(text: &str, start: usize, quotes: Quotes) -> Sentence {
    let mut sentence = Sentence { tokens: Vec::new(), error: None, has_full_stop: false, end: text.len() };
    let mut lexer = Lexeme::lexer_with_extras(text, quotes);
    lexer.bump(start);
    while let Some(lexeme) = lexer.next() {
        match lexeme.map_err(|()| illegal_character(&lexer)).and_then(|lexeme| scan(lexeme, &mut lexer)) {
            Ok(Scanned::Token(kind)) => {
                match limits::reserve(sentence.tokens.len() * BYTES_PER_TOKEN, "a term that is read") {
                    Ok(()) => sentence.tokens.push(Token { kind, span: lexer.span() }),
                    Err(stop) => {
                        _ = sentence.error.get_or_insert_with(|| SyntaxError::of_stop(stop, lexer.span()))
                    }
                }
            }
            Ok(Scanned::Layout) => {}
            Ok(Scanned::FullStop) => {
                return Sentence { has_full_stop: true, end: lexer.span().end, ..sentence };
            }
            Err(error) => {
                let swallowed_full_stop =
                    error.kind == UNCLOSED_QUOTE && lexer.slice().trim_end().ends_with('.');
                sentence.error.get_or_insert(error);
                if swallowed_full_stop {
                    return Sentence { has_full_stop: true, end: lexer.span().end, ..sentence };
                }
            }
        }
    }
    sentence
}

fn scan(lexeme: Lexeme, lexer: &mut Lexer) -> Result<Scanned, SyntaxError> {
    let (slice, rest) = (lexer.slice(), lexer.remainder());
    let first = slice.chars().next().unwrap_or_default();
    if first.is_ascii_digit() && slice.len() > MOST_DIGITS {
        return Err(SyntaxError::new(
            "illegal_number",
            format!("a number has at most {MOST_DIGITS} digits"),
            lexer.span(),
        ));
    }
    let kind = match lexeme {
        Lexeme::LineComment => {
            lexer.bump(rest.find('\n').unwrap_or(rest.len()));
            return Ok(Scanned::Layout);
        }
        Lexeme::Symbols if slice.starts_with("/*") => return skip_block_comment(lexer),
        Lexeme::Symbols if slice == "." && rest.chars().next().is_none_or(|c| c == '%' || is_layout(c)) => {
            return Ok(Scanned::FullStop);
        }
        Lexeme::Symbols | Lexeme::Solo => Kind::Name(Atom::new(slice)),
        Lexeme::Letter if is_layout(first) => return Ok(Scanned::Layout),
        Lexeme::Letter if starts_variable(first) || starts_name(first) => {
            lexer.bump(rest.find(|c| !is_alphanumeric(c)).unwrap_or(rest.len()));
            if starts_variable(first) { Kind::Variable } else { Kind::Name(Atom::new(lexer.slice())) }
        }
        Lexeme::Letter => return Err(illegal_character(lexer)),
        Lexeme::Punctuation => Kind::Punctuation(first),
        Lexeme::Quote if first == '\'' => Kind::Quoted(Atom::new(&quoted_text(lexer, first)?)),
        Lexeme::Quote if first == '"' => Kind::DoubleQuoted(quoted_text(lexer, first)?),
        Lexeme::Quote => Kind::BackQuoted(quoted_text(lexer, first)?),
        Lexeme::Decimal if slice == "0" && rest.starts_with('\'') => Kind::Number(character_code(lexer)?),
        Lexeme::Decimal => Kind::Number(decimal_or_radix(lexer)),
        Lexeme::Prefixed => {
            let radix = if slice.starts_with("0x") {
                16
            } else if slice.starts_with("0o") {
                8
            } else {
                2
            };
            Kind::Number(integer(&slice[2..], radix))
        }
        Lexeme::Float => Kind::Number(float(slice, lexer.span())?),
    };
    Ok(Scanned::Token(kind))
}

fn is_layout(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

fn illegal_character(lexer: &Lexer) -> SyntaxError {
    let character = lexer.slice().chars().next().unwrap_or_default();
    let shown =
        if character.is_control() { character.escape_default().to_string() } else { character.into() };
    let message = format!("the character {shown} (U+{:04X}) is not Prolog", u32::from(character));
    let hint = spelling_of(character).map_or("put it in quotes".into(), |ascii| format!("write {ascii}"));
    SyntaxError::new("illegal_character", message, lexer.span()).with_hint(hint)
}

fn skip_block_comment(lexer: &mut Lexer) -> Result<Scanned, SyntaxError> {
    let (source, start) = (lexer.source(), lexer.span().start);
    let end = source[start + 2..].find("*/").map(|length| start + length + 4);
    *lexer = Lexeme::lexer_with_extras(source, lexer.extras);
    lexer.bump(end.unwrap_or(source.len()));
    let unclosed =
        || SyntaxError::new("end_of_file_in_block_comment", "this comment never ends", start..start + 2);
    end.map(|_| Scanned::Layout).ok_or_else(|| unclosed().with_hint("close it with */"))
}

const UNCLOSED_QUOTE: &str = "end_of_line_in_quoted";

fn quoted_text(lexer: &mut Lexer, mark: char) -> Result<String, SyntaxError> {
    let (mut text, mut error) = (String::new(), None);
    loop {
        let Some(character) =
            lexer.remainder().chars().next().filter(|&c| c != '\n' || lexer.extras == Quotes::OverLines)
        else {
            let unclosed =
                SyntaxError::new(UNCLOSED_QUOTE, "this quote is not closed on its line", lexer.span());
            return Err(unclosed.with_hint(format!("add the closing {mark}, or write a line break as \\n")));
        };
        lexer.bump(character.len_utf8());
        if character == mark && !lexer.remainder().starts_with(mark) {
            return error.map_or(Ok(text), Err);
        } else if character == mark {
            lexer.bump(1);
            text.push(mark);
        } else if character != '\\' {
            text.push(character);
        } else if let Some((escaped, length)) = unescape(lexer.remainder()) {
            lexer.bump(length);
            text.extend(escaped);
        } else {
            let end = lexer.span().end;
            let unknown = SyntaxError::new("undefined_char_escape", "unknown escape sequence", end - 1..end);
            error.get_or_insert(unknown.with_hint("write a backslash as \\\\"));
        }
    }
}

fn character_code(lexer: &mut Lexer) -> Result<Number, SyntaxError> {
    lexer.bump(1);
    let rest = lexer.remainder();
    let read = match rest.chars().next() {
        Some('\\') => unescape(&rest[1..]).and_then(|(character, length)| Some((character?, length + 1))),
        Some('\'') if rest.starts_with("''") => Some(('\'', 2)),
        other => other.map(|character| (character, character.len_utf8())),
    };
    let (character, length) =
        read.ok_or_else(|| SyntaxError::new("illegal_number", "0' needs a character", lexer.span()))?;
    lexer.bump(length);
    Ok(Number::Int(u32::from(character).into()))
}

fn decimal_or_radix(lexer: &mut Lexer) -> Number {
    if let Some(rest) = lexer.remainder().strip_prefix('\'')
        && let Ok(radix @ 2..=36) = lexer.slice().parse::<u32>()
        && let length @ 1.. = rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len())
    {
        lexer.bump(length + 1);
        return integer(&rest[..length], radix);
    }
    integer(lexer.slice(), 10)
}

fn integer(digits: &str, radix: u32) -> Number {
    i64::from_str_radix(digits, radix).map(Number::Int).unwrap_or_else(|_| {
        IBig::from_str_radix(digits, radix).expect("the lexer matched only digits").into()
    })
}

fn float(text: &str, span: Span) -> Result<Number, SyntaxError> {
    match text.parse::<f64>() {
        Ok(float) if float.is_finite() => Ok(Number::Float(float)),
        _ if text.ends_with("Inf") => Ok(Number::Float(f64::INFINITY)),
        _ if text.ends_with("NaN") => Ok(Number::Float(f64::NAN)),
        _ => Err(SyntaxError::new("illegal_number", "this number is too large for a float", span)),
    }
}

/// Reads text that is one number, with an optional sign and leading layout.
pub fn parse_number(text: &str) -> Option<Number> {
    let sentence = sentence(text, 0);
    if sentence.error.is_some() || sentence.tokens.last()?.span.end != text.len() {
        return None;
    }
    match &sentence.tokens[..] {
        [Token { kind: Kind::Number(number), .. }] => Some(number.clone()),
        [sign, Token { kind: Kind::Number(number), span }] if sign.span.end == span.start => {
            match sign.kind {
                Kind::Name(Atom::MINUS) => Some(number.negated()),
                Kind::Name(Atom::PLUS) => Some(number.clone()),
                _ => None,
            }
        }
        _ => None,
    }
}
