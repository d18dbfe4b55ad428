//! A term as it was read, with spans. Nodes come in post-order, so no use of it needs recursion.

use super::Span;
use super::atom::Atom;
use super::number::Number;

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// An index into [`Tree::variables`].
    Variable(usize),
    Atom(Atom),
    Number(Number),
    DoubleQuoted(String),
    BackQuoted(String),
    /// Takes this many preceding terms as its arguments.
    Compound(Atom, usize),
    /// Takes this many preceding terms as its elements, and one more as its tail.
    List(usize),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub first: Span,
    pub occurrences: usize,
}

impl Variable {
    pub fn is_anonymous(&self) -> bool {
        self.name == "_"
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable>,
    pub span: Span,
}
