//! The tokens of FlatZinc, one item at a time.

use super::{Read, Refusal};
use logos::{Lexer, Logos};
use std::ops::Range;

/// The parser recurses, and only annotations nest at all.
const DEEPEST: usize = 64;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\u{feff}]+")]
#[logos(skip(r"%[^\n]*", allow_greedy = true))]
pub enum Token<'a> {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'a str),
    #[regex("[-+]?[0-9]+", |lexer| lexer.slice().parse().ok())]
    #[regex("[-+]?0x[0-9A-Fa-f]+", |lexer| i64::from_str_radix(&lexer.slice().replace("0x", ""), 16).ok())]
    #[regex("[-+]?0o[0-7]+", |lexer| i64::from_str_radix(&lexer.slice().replace("0o", ""), 8).ok())]
    Integer(i64),
    #[regex(r"[-+]?[0-9]+(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")]
    Float,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r"::|\.\.|[:;,=()\[\]{}]")]
    Mark(&'a str),
}

/// The tokens of one item, without its semicolon.
pub struct Items<'a> {
    lexer: Lexer<'a, Token<'a>>,
    pub tokens: Vec<Token<'a>>,
    /// The place of each token, and then that of the semicolon.
    pub spans: Vec<Range<usize>>,
}

impl<'a> Items<'a> {
    pub fn of(text: &'a str) -> Items<'a> {
        Items { lexer: Token::lexer(text), tokens: Vec::new(), spans: Vec::new() }
    }

    /// Says whether there was another item.
    pub fn advance(&mut self) -> Read<bool> {
        self.tokens.clear();
        self.spans.clear();
        let mut depth = 0usize;
        while let Some(token) = self.lexer.next() {
            let span = self.lexer.span();
            self.spans.push(span.clone());
            match token {
                Ok(Token::Mark(";")) => return Ok(true),
                Ok(Token::Mark("(" | "[" | "{")) if depth == DEEPEST => {
                    return Err(Refusal::at(span, format!("brackets are nested more than {DEEPEST} deep")));
                }
                Ok(Token::Mark("(" | "[" | "{")) => depth += 1,
                Ok(Token::Mark(")" | "]" | "}")) => depth = depth.saturating_sub(1),
                Ok(_) => {}
                Err(()) if self.lexer.slice().starts_with('"') => {
                    return Err(Refusal::at(span, "syntax error: this string has no end"));
                }
                Err(()) if self.lexer.slice().contains(|own: char| own.is_ascii_digit()) => {
                    return Err(Refusal::at(span, "this integer does not fit in 64 bits"));
                }
                Err(()) => return Err(Refusal::at(span, "syntax error: FlatZinc has no such character")),
            }
            self.tokens.extend(token);
        }
        self.spans.pop().map_or(Ok(false), |last| {
            Err(Refusal::at(last, "syntax error: the file ends without a semicolon"))
        })
    }
}
