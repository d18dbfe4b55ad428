//! What the language needs of the Prolog around it.

use super::error::Checked;
use super::tree::{Answers, Deferred, Goal, LocalId, Tree, Unknown, UnknownId};
use crate::algebra::expr::Var;
use crate::algebra::phrase::Phrase;
use crate::constraints::{Constraints, Declaration, Sort};
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use crate::values::{Value, Values};

/// What a ground item comes from, and so how it is shown.
#[derive(Clone, Copy)]
pub enum Origin {
    /// An item of the post, as the parser numbers them.
    Item(usize),
    /// That the values of a function which the item declares lie in its second set.
    Values(usize),
    /// That they all differ.
    Injective(usize),
    /// That they cover that set.
    Onto(usize),
}

pub trait World {
    fn values(&mut self) -> &mut Values;

    fn constraints(&self) -> &Constraints;

    /// The unknowns of the post. They grow when a deferred part is parsed.
    fn unknowns(&mut self) -> &mut [Unknown];

    /// Whether the post has a known value of a function whose other values were of other types, which its pairs no longer show.
    fn has_mixed_values(&self) -> bool;

    /// The store's variable for an unknown, which from now on has this sort too.
    fn link(&mut self, unknown: UnknownId, sort: Sort) -> Checked<Var>;

    /// Gives a variable of the store a further sort.
    fn share(&mut self, var: Var, sort: Sort) -> Checked<()>;

    /// A variable of the store that the program cannot name.
    fn hidden(&mut self, sort: Sort) -> Checked<Var>;

    /// Binds an unknown to the pairs of a function, and returns its arguments in standard order with their variables.
    fn declare(&mut self, item: usize, declaration: Declaration, sort: Sort) -> Checked<Vec<(Value, Var)>>;

    /// Runs a goal. An input without a value is passed as a variable; `has_unknowns` says that some stand for unknowns.
    fn solve(&mut self, goal: &Goal, inputs: &[Option<Value>], has_unknowns: bool) -> Checked<Answers>;

    /// Drops the error of a goal that might never have been reached, unless it is a limit that must be obeyed.
    fn forgive(&mut self) -> bool;

    /// Parses a deferred part, now that some of its locals have values.
    fn parse(&mut self, deferred: &Deferred, known: &[(LocalId, Value)]) -> Checked<Tree>;

    /// A function of `is/2`.
    fn evaluate(&mut self, name: Atom, operands: &[Number]) -> Checked<Number>;

    /// Puts values in the standard order of terms.
    fn sort(&mut self, values: &mut [Value]);

    /// The goal that says what a ground item says.
    fn phrase(&mut self, origin: Origin) -> Checked<Phrase>;
}
