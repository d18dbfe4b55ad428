//! The encoder of sets: formulas as Boolean expressions on slices.
//!
//! A slice says of one element which sets have it. The store and a model both give each named element a slice,
//! and differ only in how they count the crowds of elements that are alike.

use super::assertion::{Assertion, INFINITE, Size, Tables};
use crate::algebra::counts::Counts;
use crate::algebra::expr::{Expr, Var};
use crate::values::Element;
use std::ops::Range;

/// What a set has of the crowds.
pub struct Crowded {
    /// For each element that counts as one, whether the set has it.
    pub singles: Vec<Expr>,
    /// How many more it has for certain.
    pub certain: usize,
    /// Whether it has more than any finite size that it is compared with.
    pub is_beyond: Expr,
}

pub trait Slices {
    /// Whether a set variable has the element of a slice.
    fn has(&self, set: Var, slice: usize) -> Expr;

    /// The named elements in a range, with their slices.
    fn named_in(&self, range: Range<Element>) -> impl Iterator<Item = (Element, usize)>;

    /// Whether a set has the element of a slice, which is one like `element`.
    fn membership(&self, set: &Expr, tables: &Tables, element: Element, slice: usize) -> Expr {
        set.substitute(|var| {
            if var.is_constant() {
                Expr::Value(tables.elements(var).contains(element))
            } else {
                self.has(var, slice)
            }
        })
    }

    /// The memberships of the named elements that a set may have, the least first.
    fn named_members(&self, set: &Expr, tables: &Tables) -> Vec<Expr> {
        let within = tables.within_constants(set);
        let named = within.ranges().flat_map(|range| self.named_in(Element(range.start)..Element(range.end)));
        named.map(|(element, slice)| self.membership(set, tables, element, slice)).collect()
    }
}

/// That a size holds, given the memberships of the named elements and the rest.
pub fn has_size(Size { min, max, .. }: &Size, mut named: Vec<Expr>, crowded: Crowded) -> Expr {
    let Crowded { singles, certain, is_beyond } = crowded;
    if certain > *max || certain == INFINITE {
        return Expr::Value(certain <= *max);
    }
    named.extend(singles);
    bounded(Expr::card(Counts::new([min.saturating_sub(certain)..=max - certain]), named), *max, is_beyond)
}

/// That a size holds, given that the elements which are counted are of the right number.
pub fn bounded(counted: Expr, max: usize, is_beyond: Expr) -> Expr {
    if max == INFINITE { Expr::or([counted, is_beyond]) } else { Expr::and([!is_beyond, counted]) }
}

/// A formula, each atom of which is a bound on a size.
pub fn encode(formula: &Assertion, mut has_size: impl FnMut(&Size, &Tables) -> Expr) -> Expr {
    match formula.as_size() {
        Some(size) => has_size(&size, &formula.tables),
        None => formula.shape.substitute(|atom| has_size(&formula.atom(atom).size(), &formula.tables)),
    }
}
