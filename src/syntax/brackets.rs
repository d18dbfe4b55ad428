//! The fixed part of the grammar: tokens grouped by their brackets. Operators, which a program can
//! change between any two clauses, are resolved afterwards by the reader.

use super::Span;
use super::error::SyntaxError;
use super::lexer::{Kind, Token};
use crate::limits;

#[derive(Debug)]
pub enum Item<'a> {
    Token(&'a Token),
    Group { open: char, items: Vec<Item<'a>>, span: Span },
}

impl Item<'_> {
    pub fn span(&self) -> Span {
        match self {
            Item::Token(token) => token.span.clone(),
            Item::Group { span, .. } => span.clone(),
        }
    }

    pub fn is(&self, punctuation: char) -> bool {
        matches!(self, Item::Token(Token { kind: Kind::Punctuation(found), .. }) if *found == punctuation)
    }
}

impl Drop for Item<'_> {
    fn drop(&mut self) {
        if let Item::Group { items, .. } = self {
            limits::deep(|| items.clear());
        }
    }
}

/// How deep brackets may nest in source text.
const NESTING_LIMIT: usize = 1_100_000;

const PAIRS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

fn bracket(token: &Token) -> Option<char> {
    match token.kind {
        Kind::Punctuation(mark) if mark != ',' && mark != '|' => Some(mark),
        _ => None,
    }
}

pub fn group(tokens: &[Token]) -> Result<Vec<Item<'_>>, SyntaxError> {
    let unpaired =
        |message: String, token: &Token| SyntaxError::new("unpaired_bracket", message, token.span.clone());
    // The items of all open groups, and for each of those its brackets, its token and where its items start.
    let (mut items, mut open) = (Vec::new(), Vec::<((char, char), &Token, usize)>::new());
    for token in tokens {
        let Some(mark) = bracket(token) else {
            items.push(Item::Token(token));
            continue;
        };
        if let Some(&pair) = PAIRS.iter().find(|pair| pair.0 == mark) {
            open.push((pair, token, items.len()));
            if open.len() > NESTING_LIMIT {
                let message = format!("brackets nest deeper than the limit of {NESTING_LIMIT}");
                let error = SyntaxError::new("nesting_limit", message, token.span.clone());
                return Err(error.with_hint("the limit is fixed; build such a term with a predicate"));
            }
            continue;
        }
        match open.pop() {
            Some(((open, close), first, start)) if close == mark => {
                let inner = items.drain(start..).collect();
                items.push(Item::Group { open, items: inner, span: first.span.start..token.span.end });
            }
            Some(((_, close), ..)) => {
                return Err(unpaired(format!("expected {close} but found {mark}"), token));
            }
            None => return Err(unpaired(format!("this {mark} closes nothing"), token)),
        }
    }
    open.pop().map_or(Ok(items), |((_, close), token, _)| {
        Err(unpaired("this bracket is never closed".into(), token).with_hint(format!("add {close}")))
    })
}
