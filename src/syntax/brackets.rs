//! The fixed part of the grammar: tokens grouped by their brackets. Operators, which a program can
//! change between any two clauses, are resolved afterwards by the reader.

use super::Span;
use super::error::SyntaxError;
use super::lexer::{Kind, Token};
use chumsky::prelude::*;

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
            crate::limits::deep(|| items.clear());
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

fn items<'a>() -> impl Parser<'a, &'a [Token], Vec<Item<'a>>> {
    recursive(|items| {
        let mark = |wanted: char| any_ref().filter(move |token: &&Token| bracket(token) == Some(wanted));
        let groups =
            PAIRS.map(|(open, close)| {
                mark(open).then(items.clone()).then(mark(close)).map(move |((first, items), last)| {
                    Item::Group { open, items, span: first.span.start..last.span.end }
                })
            });
        let plain = any_ref().filter(|token: &&Token| bracket(token).is_none()).map(Item::Token);
        plain.or(choice(groups)).repeated().collect()
    })
}

pub fn group(tokens: &[Token]) -> Result<Vec<Item<'_>>, SyntaxError> {
    if tokens.len() > NESTING_LIMIT {
        check_pairs(tokens)?;
    }
    let grouped = items().parse(tokens).into_output();
    grouped.ok_or_else(|| check_pairs(tokens).expect_err("only unpaired brackets fail to group"))
}

/// Finds the bracket to blame: the parser's own error is where it gave up, often lines later.
fn check_pairs(tokens: &[Token]) -> Result<(), SyntaxError> {
    let mut expected: Vec<(char, &Token)> = Vec::new();
    let unpaired =
        |message: String, token: &Token| SyntaxError::new("unpaired_bracket", message, token.span.clone());
    for (mark, token) in tokens.iter().filter_map(|token| Some((bracket(token)?, token))) {
        if let Some(&(_, close)) = PAIRS.iter().find(|pair| pair.0 == mark) {
            expected.push((close, token));
            if expected.len() > NESTING_LIMIT {
                let message = format!("brackets nest deeper than the limit of {NESTING_LIMIT}");
                let error = SyntaxError::new("nesting_limit", message, token.span.clone());
                return Err(error.with_hint("the limit is fixed; build such a term with a predicate"));
            }
            continue;
        }
        match expected.pop() {
            Some((close, _)) if close == mark => {}
            Some((close, _)) => return Err(unpaired(format!("expected {close} but found {mark}"), token)),
            None => return Err(unpaired(format!("this {mark} closes nothing"), token)),
        }
    }
    expected.pop().map_or(Ok(()), |(close, token)| {
        Err(unpaired("this bracket is never closed".into(), token).with_hint(format!("add {close}")))
    })
}
