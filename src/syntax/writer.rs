//! Terms to text that reads back as the same term.

use super::atom::Atom;
use super::number::Number;
use super::operators::{ARGUMENT, CLAUSE, Fixity, Operator, Operators, Priority};
use super::quoting::{is_alphanumeric, is_symbol, quote, quote_atom};
use crate::limits::{self, Limited};

pub enum Shape {
    /// A variable, or any term that is written as a name.
    Name(String),
    Atom(Atom),
    Number(Number),
    String(String),
    Compound(Atom, usize),
}

/// What the writer needs to know of a representation of terms.
pub trait Terms {
    type Term: Copy;
    fn shape(&self, term: Self::Term) -> Shape;
    fn argument(&self, term: Self::Term, index: usize) -> Self::Term;
}

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub quoted: bool,
    pub ignore_ops: bool,
    pub number_vars: bool,
    /// A space after the commas between arguments, and around relations and set operators.
    pub spacious: bool,
    /// Deeper terms and longer lists are written as `...`.
    pub max_depth: usize,
    /// Writing stops once the text has more bytes. A bound on depth alone leaves shared parts exponential.
    pub max_length: usize,
    pub priority: Priority,
}

impl Style {
    pub const WRITE: Style = Style {
        quoted: false,
        ignore_ops: false,
        number_vars: true,
        spacious: false,
        max_depth: usize::MAX,
        max_length: usize::MAX,
        priority: CLAUSE,
    };
    pub const QUOTED: Style = Style { quoted: true, ..Style::WRITE };
}

pub fn write<T: Terms>(terms: &T, term: T::Term, operators: &Operators, style: Style) -> Limited<String> {
    let role = if style.priority < ARGUMENT { Role::Operand } else { Role::Argument };
    let place = Place { limit: style.priority, depth: 1, role, tight: !style.spacious };
    let work = vec![Step::Term(term, place)];
    let mut writer = Writer { terms, operators, style, text: String::new(), work, after_prefix: None };
    let mut next_poll = 1 << 20;
    while let Some(step) = writer.work.pop().filter(|_| writer.text.len() <= style.max_length) {
        match step {
            Step::Term(term, place) => writer.term(term, place),
            Step::Tail(tail, place) => writer.tail(tail, place),
            Step::Operator(name, fixity, spaced) => writer.operator(name, fixity, spaced),
            Step::Mark(mark) => writer.text.push_str(mark),
        }
        // A term with shared parts can be exponentially longer as text.
        if writer.text.len() > next_poll {
            next_poll = writer.text.len() + (1 << 20);
            limits::reserve(writer.text.len(), "the text of a term")?;
            limits::poll("the text of a term")?;
        }
    }
    Ok(writer.text)
}

/// The name of the variable `'$VAR'(number)`.
pub fn variable_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Argument,
    Operand,
}

#[derive(Clone, Copy)]
struct Place {
    limit: Priority,
    depth: usize,
    role: Role,
    /// No optional spaces.
    tight: bool,
}

impl Place {
    fn inner(self, limit: Priority, role: Role) -> Place {
        Place { limit, role, depth: self.depth + 1, ..self }
    }

    fn comma(self) -> &'static str {
        if self.tight { "," } else { ", " }
    }
}

enum Step<T> {
    Term(T, Place),
    Tail(T, Place),
    Operator(Atom, Fixity, bool),
    Mark(&'static str),
}

struct Writer<'a, T: Terms> {
    terms: &'a T,
    operators: &'a Operators,
    style: Style,
    text: String,
    work: Vec<Step<T::Term>>,
    /// The prefix operator that the last token was. A bracket must not touch it, nor a digit a minus.
    after_prefix: Option<Atom>,
}

impl<T: Terms> Writer<'_, T> {
    /// Appends a token, apart from the previous one if the two would read as something else.
    fn token(&mut self, token: &str) {
        if let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next()) {
            let merges = is_alphanumeric(last) && is_alphanumeric(first)
                || is_symbol(last) && is_symbol(first)
                || first == '\'' && self.style.quoted && (last == '\'' || last.is_ascii_digit())
                || self
                    .after_prefix
                    .is_some_and(|name| first == '(' || name == Atom::MINUS && first.is_ascii_digit());
            if merges {
                self.text.push(' ');
            }
        }
        self.after_prefix = None;
        self.text.push_str(token);
    }

    fn atom(&mut self, atom: Atom) {
        if self.style.quoted { self.token(&quote_atom(atom.name())) } else { self.token(atom.name()) }
    }

    fn operator(&mut self, name: Atom, fixity: Fixity, spaced: bool) {
        let is_word =
            !name.name().starts_with(is_symbol) && ![Atom::COMMA, Atom::BAR, Atom::SEMICOLON].contains(&name);
        let spaced = fixity == Fixity::Infix && (spaced || is_word);
        if spaced && name != Atom::COMMA {
            self.text.push(' ');
        }
        if fixity == Fixity::Infix && (name == Atom::COMMA || name == Atom::BAR) {
            self.token(name.name());
        } else {
            self.atom(name);
        }
        if spaced {
            self.text.push(' ');
        }
        self.after_prefix = (fixity == Fixity::Prefix).then_some(name);
    }

    fn open(&mut self, open: &str, close: &'static str) {
        self.token(open);
        self.work.push(Step::Mark(close));
    }

    fn term(&mut self, term: T::Term, place: Place) {
        if place.depth > self.style.max_depth {
            return self.token("...");
        }
        match self.terms.shape(term) {
            Shape::Name(name) => self.token(&name),
            Shape::Number(number) => self.token(&number.to_string()),
            Shape::String(text) if self.style.quoted => self.token(&quote(&text, '"')),
            Shape::String(text) => self.token(&text),
            Shape::Atom(atom) => {
                if place.role == Role::Operand && self.operators.is_operator(atom) {
                    self.open("(", ")");
                }
                self.atom(atom);
            }
            Shape::Compound(name, 0) => {
                self.atom(name);
                self.text.push_str("()");
            }
            Shape::Compound(name, arity) => self.compound(term, name, arity, place),
        }
    }

    fn compound(&mut self, term: T::Term, name: Atom, arity: usize, place: Place) {
        let first = self.terms.argument(term, 0);
        let argument = place.inner(ARGUMENT, Role::Argument);
        if (name, arity) == (Atom::DOT, 2) {
            self.open("[", "]");
            self.work.push(Step::Tail(self.terms.argument(term, 1), argument));
            self.work.push(Step::Term(first, argument));
        } else if (name, arity) == (Atom::NUMBERED_VAR, 1)
            && self.style.number_vars
            && let Shape::Number(Number::Int(number @ 0..)) = self.terms.shape(first)
        {
            self.token(&variable_name(number as usize));
        } else if (name, arity) == (Atom::NUMBERED_VAR, 1)
            && self.style.number_vars
            && matches!(self.terms.shape(first), Shape::Atom(atom) if atom.name() == "_")
        {
            self.token("_");
        } else if (name, arity) == (Atom::CURLY, 1) && !self.style.ignore_ops {
            self.open("{", "}");
            self.work.push(Step::Term(first, Place { tight: true, ..place.inner(CLAUSE, Role::Argument) }));
        } else if let Some(operator) = self.operator_of(name, arity) {
            self.operation(term, name, operator, place);
        } else {
            self.atom(name);
            self.open("(", ")");
            for index in (0..arity).rev() {
                self.work.push(Step::Term(self.terms.argument(term, index), argument));
                self.work.extend((index > 0).then_some(Step::Mark(place.comma())));
            }
        }
    }

    fn operator_of(&self, name: Atom, arity: usize) -> Option<Operator> {
        let get = |fixity| self.operators.get(name, fixity).filter(|_| !self.style.ignore_ops);
        match arity {
            1 => get(Fixity::Prefix).or_else(|| get(Fixity::Postfix)),
            2 => get(Fixity::Infix),
            _ => None,
        }
    }

    fn operation(&mut self, term: T::Term, name: Atom, operator: Operator, place: Place) {
        let fixity = operator.fixity();
        if operator.priority > place.limit {
            self.open("(", ")");
        }
        if fixity != Fixity::Postfix {
            let right = self.terms.argument(term, usize::from(fixity == Fixity::Infix));
            self.work.push(Step::Term(right, place.inner(operator.right(), Role::Operand)));
        }
        let is_set_operator = name == Atom::MEET || name == Atom::JOIN;
        self.work.push(Step::Operator(
            name,
            fixity,
            !place.tight && (operator.priority >= 700 || is_set_operator),
        ));
        if fixity != Fixity::Prefix {
            let left = self.terms.argument(term, 0);
            let limit = operator.left()
                - Priority::from(
                    self.captures(left, operator) || !place.tight && self.is_mixed(left, name, operator),
                );
            self.work.push(Step::Term(left, place.inner(limit, Role::Operand)));
        }
    }

    /// Whether the operator, written after `left`, would be read as part of `left`'s last operand.
    fn captures(&self, left: T::Term, operator: Operator) -> bool {
        let Shape::Compound(name, arity) = self.terms.shape(left) else { return false };
        self.operator_of(name, arity).is_some_and(|inner| {
            inner.priority == operator.priority
                && inner.right() == inner.priority
                && operator.left() == inner.priority
        })
    }

    /// Whether `left` has another operator of the same priority, which people easily misread.
    fn is_mixed(&self, left: T::Term, name: Atom, operator: Operator) -> bool {
        let Shape::Compound(inner, 2) = self.terms.shape(left) else { return false };
        let is_arithmetic = [inner, name].iter().all(|name| [Atom::PLUS, Atom::MINUS].contains(name));
        inner != name
            && !is_arithmetic
            && operator.priority == 500
            && self.operator_of(inner, 2) == Some(operator)
    }

    fn tail(&mut self, tail: T::Term, place: Place) {
        match self.terms.shape(tail) {
            Shape::Atom(Atom::NIL) => {}
            Shape::Compound(Atom::DOT, 2) if place.depth < self.style.max_depth => {
                self.text.push_str(place.comma());
                self.work
                    .push(Step::Tail(self.terms.argument(tail, 1), place.inner(ARGUMENT, Role::Argument)));
                self.work.push(Step::Term(self.terms.argument(tail, 0), place));
            }
            Shape::Compound(Atom::DOT, 2) => self.text.push_str("|..."),
            _ => {
                self.text.push('|');
                self.work.push(Step::Term(tail, place));
            }
        }
    }
}
