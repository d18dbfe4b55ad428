//! A goal as it was written, over the store's variables. Constraints are shown and copied in this form.

use super::expr::Var;
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;

pub enum Word {
    Variable(Var),
    /// A variable that the store does not have, such as a quantifier's.
    Local(usize),
    Number(Number),
    Text(String),
    Functor(Atom, usize),
}

pub struct Phrase {
    /// Each functor stands before its arguments.
    pub words: Vec<Word>,
    pub position: Moment,
    /// Its position in the list that was posted, if it is an item of one.
    pub item: Option<usize>,
}

/// When a goal was stated: after so many posts, and so many items of its own post.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub struct Moment {
    pub posts: usize,
    pub items: usize,
}

impl Phrase {
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.words.iter().filter_map(|word| if let Word::Variable(var) = word { Some(*var) } else { None })
    }
}
