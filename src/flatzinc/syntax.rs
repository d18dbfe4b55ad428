//! The grammar of a FlatZinc item.

use super::tokens::{Items, Token};
use super::{Read, Refusal};
use chumsky::error::Cheap;
use chumsky::prelude::*;

#[derive(Clone, Debug)]
pub enum Expr<'a> {
    Integer(i64),
    /// A float, or a range of floats.
    Float,
    Text,
    Name(&'a str),
    Access(&'a str, i64),
    Range(i64, i64),
    Set(Vec<Expr<'a>>),
    Array(Vec<Expr<'a>>),
    /// Only annotations have them.
    Call(&'a str, Vec<Expr<'a>>),
}

pub struct Declaration<'a> {
    /// The last index, if it is an array.
    pub length: Option<i64>,
    pub is_variable: bool,
    pub is_set: bool,
    /// `int`, `bool`, `float` or the values.
    pub domain: Expr<'a>,
    pub name: &'a str,
    pub annotations: Vec<Expr<'a>>,
    pub value: Option<Expr<'a>>,
}

pub enum Item<'a> {
    Predicate,
    Declaration(Declaration<'a>),
    Constraint(&'a str, Vec<Expr<'a>>),
    Satisfy,
    Minimize(Expr<'a>),
    Maximize(Expr<'a>),
}

trait Reads<'t, 'a: 't, T>: Parser<'t, &'t [Token<'a>], T, extra::Err<Cheap>> + Clone {}

impl<'t, 'a: 't, T, P: Parser<'t, &'t [Token<'a>], T, extra::Err<Cheap>> + Clone> Reads<'t, 'a, T> for P {}

fn mark<'t, 'a: 't>(text: &'static str) -> impl Reads<'t, 'a, ()> {
    just(Token::Mark(text)).ignored()
}

fn word<'t, 'a: 't>(text: &'static str) -> impl Reads<'t, 'a, ()> {
    just(Token::Name(text)).ignored()
}

fn name<'t, 'a: 't>() -> impl Reads<'t, 'a, &'a str> {
    select! { Token::Name(name) => name }
}

fn integer<'t, 'a: 't>() -> impl Reads<'t, 'a, i64> {
    select! { Token::Integer(value) => value }
}

fn listed<'t, 'a: 't>(
    item: impl Reads<'t, 'a, Expr<'a>>,
    open: &'static str,
    close: &'static str,
) -> impl Reads<'t, 'a, Vec<Expr<'a>>> {
    item.separated_by(mark(",")).allow_trailing().collect().delimited_by(mark(open), mark(close))
}

fn expr<'t, 'a: 't>() -> impl Reads<'t, 'a, Expr<'a>> {
    recursive(|expr| {
        let numbers = integer().then(mark("..").ignore_then(integer()).or_not());
        let index = integer().delimited_by(mark("["), mark("]"));
        let named = name().then(index.or_not()).then(listed(expr.clone(), "(", ")").or_not());
        choice((
            named.map(|((name, index), arguments)| match (index, arguments) {
                (_, Some(arguments)) => Expr::Call(name, arguments),
                (Some(index), _) => Expr::Access(name, index),
                _ => Expr::Name(name),
            }),
            numbers.map(|(first, last)| last.map_or(Expr::Integer(first), |last| Expr::Range(first, last))),
            listed(expr.clone(), "[", "]").map(Expr::Array),
            listed(expr, "{", "}").map(Expr::Set),
            just(Token::Float).then(mark("..").then(just(Token::Float)).or_not()).to(Expr::Float),
            just(Token::Text).to(Expr::Text),
        ))
    })
}

fn item<'t, 'a: 't>() -> impl Reads<'t, 'a, Item<'a>> {
    let expr = expr();
    let annotations = mark("::").ignore_then(expr.clone()).repeated().collect::<Vec<_>>();
    let constraint = word("constraint")
        .ignore_then(name())
        .then(listed(expr.clone(), "(", ")"))
        .then_ignore(annotations.clone());
    let goal = choice((
        word("satisfy").map(|()| Item::Satisfy),
        word("minimize").ignore_then(expr.clone()).map(Item::Minimize),
        word("maximize").ignore_then(expr.clone()).map(Item::Maximize),
    ));
    let indices =
        just(Token::Integer(1)).then(mark("..")).ignore_then(integer()).delimited_by(mark("["), mark("]"));
    let declaration = group((
        word("array").ignore_then(indices).then_ignore(word("of")).or_not(),
        word("var").or_not().map(|own| own.is_some()),
        word("set").then(word("of")).or_not().map(|own| own.is_some()),
        expr.clone().then_ignore(mark(":")),
        name(),
        annotations.clone(),
        mark("=").ignore_then(expr).or_not(),
    ));
    choice((
        constraint.map(|(name, arguments)| Item::Constraint(name, arguments)),
        word("predicate").then(name()).then(mark("(")).then(any().repeated()).map(|_| Item::Predicate),
        word("solve").then(annotations).ignore_then(goal),
        declaration.map(|(length, is_variable, is_set, domain, name, annotations, value)| {
            Item::Declaration(Declaration { length, is_variable, is_set, domain, name, annotations, value })
        }),
    ))
}

pub fn parse<'a>(items: &Items<'a>) -> Read<Item<'a>> {
    item().parse(&items.tokens).into_result().map_err(|errors| {
        let at = errors.first().map_or(0, |error| error.span().start).min(items.tokens.len());
        let help = match items.tokens.first() {
            Some(Token::Name("constraint")) => "write constraint name(argument, ...);",
            Some(Token::Name("solve")) => "write solve satisfy; or solve minimize x; or solve maximize x;",
            _ => "FlatZinc has declarations such as var 1..9: x; and a MiniZinc model is run with minizinc --solver vennlog",
        };
        let message = if at == items.tokens.len() { "the item ends too early" } else { "this cannot stand here" };
        Refusal::Malformed { message: format!("syntax error: {message}"), span: items.spans[at].clone(), help: Some(help) }
    })
}
