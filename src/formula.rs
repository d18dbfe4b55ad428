//! What a post says, for all sorts at once and apart from how it is solved. Bounded ranges are written out already.
//!
//! A shape has the connectives. Its variables number the atoms on sets in the tables, and its constants the tests on
//! numbers in the item's arithmetic.

pub mod arithmetic;
#[cfg(test)]
pub mod evaluate;

use crate::algebra::expr::Expr;
use crate::algebra::phrase::Phrase;
use crate::sets::assertion::Tables;
use arithmetic::{Arithmetic, Term, Test};
use std::rc::Rc;

/// All its items hold.
pub struct Formula {
    pub tables: Tables,
    pub items: Vec<Item>,
}

pub struct Item {
    pub shape: Expr,
    pub arithmetic: Arithmetic,
    /// The goal as it was written, with its place. An item that has numbers has one.
    pub source: Option<Rc<Phrase>>,
    /// It is a goal of `library(clpfd)`, and so no concern of the sets even if it is plainly false.
    pub is_on_integers: bool,
}

impl Item {
    /// The set expressions that it speaks of.
    pub fn sets<'a>(&'a self, tables: &'a Tables) -> impl Iterator<Item = &'a Expr> {
        let shapes = self.arithmetic.terms.iter().filter_map(|term| match term {
            Term::Indicator(shape) | Term::Guarded(shape, _) | Term::Provided(shape) => Some(shape),
            _ => None,
        });
        let named = self
            .arithmetic
            .tests
            .iter()
            .filter_map(|test| if let Test::Abbreviation(own) = test { Some(own) } else { None });
        let atoms = shapes.chain(named).chain([&self.shape]).flat_map(Expr::unknowns);
        let sizes = self
            .arithmetic
            .terms
            .iter()
            .filter_map(|term| if let Term::Size(set) = term { Some(set) } else { None });
        atoms.flat_map(|atom| &tables.atom_at(atom).operands).chain(sizes)
    }

    pub fn has_numbers(&self) -> bool {
        self.is_on_integers || self.shape.has_constants() || self.arithmetic.has_integers()
    }
}
