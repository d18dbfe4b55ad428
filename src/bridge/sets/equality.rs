//! What `=` and `\=` compare in a set formula: integers, elements or sets.

use super::application::Comparand;
use super::read::SetReader;
use super::staging::Patience;
use super::words::{binders_of, is_set_word};
use crate::algebra::expr::Expr;
use crate::bridge::integers::arithmetic::{has_measure, is_computed, is_operation};
use crate::bridge::link::linked;
use crate::bridge::slips::{Expected, slip};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::{Depth, Revisits};
use crate::formula::arithmetic::Comparison;
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// 0 or 1, which are sets as well as elements.
    Either,
    /// A variable that has no sort yet.
    Unknown,
    Number,
    IntegerVariable,
    Element,
    Set,
}

/// What is left of a term when all operations on integers are taken apart.
pub fn operands(heap: &Heap, term: Cell) -> Vec<Cell> {
    let (mut work, mut found, mut revisits) = (vec![term], Vec::new(), Revisits::new(heap));
    while let Some(term) = work.pop().map(|term| heap.deref(term)) {
        match heap.parts(term).filter(|(name, own)| is_operation(name, own.len())) {
            Some((_, own)) if !revisits.seen(term) => work.extend(own),
            Some(_) => {}
            None => found.push(term),
        }
    }
    found
}

impl SetReader<'_> {
    /// The greatest kind among the operands of a term.
    fn kind(&self, term: Cell) -> Kind {
        let (heap, mut work, mut kind) = (&self.machine.heap, vec![term], Kind::Either);
        let mut revisits = Revisits::new(heap);
        while kind != Kind::Set
            && let Some(term) = work.pop().map(|term| heap.deref(term))
        {
            kind = kind.max(match (linked(heap, term), heap.parts(term)) {
                _ if self.element_atoms.contains_key(&term) => Kind::Element,
                (Some((_, Sort::Set)), _) => Kind::Set,
                (Some((_, Sort::Element)), _) => Kind::Element,
                (Some(_), _) => Kind::IntegerVariable,
                _ if term.is_variable() => Kind::Unknown,
                (_, Some(("{}", [] | [_]) | ("~" | "union" | "intersection", [_]) | ("cross", [_, _]))) => {
                    Kind::Set
                }
                (_, Some(("union" | "intersection", _))) if binders_of(heap, term).is_some() => Kind::Set,
                (_, Some((name, own))) if is_set_word(name, own.len()) && self.is_set_term(term) => Kind::Set,
                (_, Some(("-" | "*" | "/\\" | "\\/" | "#", operands @ [_, _]))) => {
                    if !revisits.seen(term) {
                        work.extend(operands);
                    }
                    Kind::Either
                }
                _ if matches!(term.as_int(), Some(0 | 1)) => Kind::Either,
                _ if heap.is_integer(term) => Kind::Number,
                _ => Kind::Element,
            });
        }
        kind
    }

    /// Whether another item of the post makes a variable an element or an integer.
    fn becomes_scalar(&mut self, variable: Cell) -> bool {
        let (heap, post) = (&self.machine.heap, &self.post);
        let scalars = |item: &Cell| match heap.parts(*item) {
            Some(("in" | "notin", &[element, _])) => vec![heap.deref(element)],
            Some((name, sides @ [_, _]))
                if !matches!(name, "=" | "\\=")
                    && Comparison::named(name.trim_start_matches('#')).is_some() =>
            {
                sides.iter().flat_map(|&side| operands(heap, side)).collect()
            }
            _ => Vec::new(),
        };
        self.scalars.get_or_insert_with(|| post.iter().flat_map(scalars).collect()).contains(&variable)
    }

    /// Whether all that the operands of some arithmetic can be are integers. The item waits if that is not known yet.
    fn are_integers(&mut self, sides: [Cell; 2]) -> Fallible<bool> {
        let (mut elements, mut is_early) = (Vec::new(), false);
        for term in sides.map(|side| operands(&self.machine.heap, side)).concat() {
            match linked(&self.machine.heap, term) {
                Some((var, Sort::Element)) if !self.machine.constraints().numbers.network.has(var) => {
                    elements.push((var, term))
                }
                Some((_, sort)) if sort != Sort::Set => {}
                None if self.machine.heap.is_integer(term) => {}
                None if term.is_variable() && self.waits_for_sorts && self.becomes_scalar(term) => {
                    is_early = true
                }
                _ => return Ok(false),
            }
        }
        self.lacks_sort |= is_early;
        for (var, term) in elements.into_iter().filter(|_| !is_early) {
            let [_, possible] = self.enclosure(&Expr::Var(var))?;
            if possible.size().is_none() && self.patience != Patience::Never {
                return Err(self.lacks(term));
            } else if !possible.are_integers() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn equal_sets(&mut self, is_positive: bool, sides: [Cell; 2], depth: Depth) -> Fallible<Expr> {
        Ok(self.are_equal_sets(sides, depth)?.negated_if(!is_positive))
    }

    fn equal_elements(
        &mut self,
        is_positive: bool,
        [left, right]: [Cell; 2],
        depth: Depth,
    ) -> Fallible<Expr> {
        self.require_acyclic(left).and(self.require_acyclic(right))?;
        let holds = self.equal(left, right, depth)?.negated_if(!is_positive);
        Ok(self.taken_apart(holds))
    }

    /// Whether an equation that has a set in it compares elements: an element variable, or a pair that is no difference.
    fn has_element(&self, sides: [Cell; 2]) -> bool {
        let heap = &self.machine.heap;
        let is_variable = |side| {
            self.element_atoms.contains_key(&side) || matches!(linked(heap, side), Some((_, Sort::Element)))
        };
        let is_data =
            |own: &Cell| heap.is_ground(*own) && self.is_plain(*own) && !matches!(own.as_int(), Some(0 | 1));
        let is_pair =
            |side| heap.unpack::<2>(side, Atom::MINUS).is_some_and(|parts| parts.iter().any(is_data));
        let may_be_element = |side: Cell| {
            is_variable(side) || self.is_set_term(side) || heap.unpack::<2>(side, Atom::MINUS).is_some()
        };
        sides.iter().any(|&side| is_pair(side))
            && sides.iter().all(|&side| side.is_variable() || may_be_element(side))
            || sides.iter().any(|&side| is_variable(side)) && sides.iter().all(|&side| may_be_element(side))
    }

    pub fn equality(&mut self, is_positive: bool, sides: [Cell; 2], depth: Depth) -> Fallible<Expr> {
        let comparison = if is_positive { Comparison::Equal } else { Comparison::Unequal };
        match self.applied_equality(sides, depth)? {
            Some(Comparand::Numbers) => return self.comparison(comparison, sides, depth),
            Some(Comparand::Sets) => return self.equal_sets(is_positive, sides, depth),
            Some(Comparand::Elements) => return self.equal_elements(is_positive, sides, depth),
            None => {}
        }
        let heap = &self.machine.heap;
        let is_computed = |side: &Cell| is_computed(heap, *side);
        let are_pairs = sides.iter().all(|&side| heap.unpack::<2>(side, Atom::MINUS).is_some());
        let is_known = sides.iter().all(|&side| heap.is_ground(side));
        if sides.iter().any(is_computed) && (!are_pairs || is_known) && self.are_integers(sides)? {
            return match are_pairs {
                _ if self.lacks_sort => Ok(Expr::TRUE),
                true => Ok(Expr::Value(self.machine.heap.compare(sides[0], sides[1]).is_eq() == is_positive)),
                false => self.comparison(comparison, sides, depth),
            };
        }
        let heap = &self.machine.heap;
        let (sides, kind) =
            (sides.map(|side| heap.deref(side)), self.kind(sides[0]).max(self.kind(sides[1])));
        let is_simple = |side: &Cell| side.is_variable() || heap.is_integer(*side);
        match kind {
            _ if sides.iter().any(|&side| has_measure(heap, side)) => {
                return self.comparison(comparison, sides, depth);
            }
            Kind::Unknown if self.waits_for_sorts && sides.iter().all(is_simple) => {
                self.lacks_sort = true;
                return Ok(Expr::TRUE);
            }
            Kind::IntegerVariable if sides.iter().all(is_simple) => {
                return self.comparison(comparison, sides, depth);
            }
            Kind::Set if self.has_element(sides) => return self.equal_elements(is_positive, sides, depth),
            Kind::Either | Kind::Unknown | Kind::Set => return self.equal_sets(is_positive, sides, depth),
            // A list or a range that a new variable equals was meant as a set, and its error says how to write one.
            _ if sides
                .iter()
                .any(|&side| slip(heap, side, Expected::Set).is_some() && heap.is_ground(side))
                && sides.iter().any(|&side| self.kind(side) == Kind::Unknown) =>
            {
                if self.waits_for_sorts {
                    self.lacks_sort = true;
                    return Ok(Expr::TRUE);
                }
                return self.equal_sets(is_positive, sides, depth);
            }
            _ => {}
        }
        let is_arithmetic = |side: &Cell| {
            matches!(heap.parts(*side), Some(("+" | "-" | "*" | "//" | "mod" | "abs", _)))
                && !heap.is_ground(*side)
        };
        if let Some(side) = sides.into_iter().find(is_arithmetic) {
            let is_pair = heap.unpack::<2>(side, Atom::MINUS).is_some();
            let is_number =
                |own: Cell| heap.is_integer(own) || own.is_variable() && self.kind(own) != Kind::Element;
            if !is_pair || operands(heap, side).into_iter().all(is_number) || self.are_integers(sides)? {
                return Err(Fault::type_error("element", side)
                    .saying("= compares sets or elements; to compare arithmetic write #= or #\\="));
            }
        }
        if sides.iter().any(|&side| side.is_compound() && !self.machine.heap.is_ground(side)) {
            return self.equal_elements(is_positive, sides, depth);
        }
        let [left, right] = [self.singleton(sides[0])?, self.singleton(sides[1])?];
        let are_variables = sides.iter().all(|side| side.is_variable());
        Ok(if is_positive && are_variables {
            self.tables.atom(Predicate::Equal, vec![left, right])
        } else {
            self.membership(left, right).negated_if(!is_positive)
        })
    }
}
