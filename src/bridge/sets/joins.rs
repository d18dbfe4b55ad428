//! An index on a known range, where a binder is followed by an equation that picks few of its members.
//!
//! It spares `count(A-B in Pairs, A*B = X*Y)` a pass over all pairs for each `X-Y`.

use super::binders::{Bindings, Reach};
use super::members::{Member, Members};
use super::read::SetReader;
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A smaller range is passed over in less time than an index takes.
const FEWEST_MEMBERS: usize = 16;
const DEEPEST: usize = 8;

/// The places of the members, by the value that they give one side of the equation.
type Index = FxHashMap<Cell, Vec<usize>>;

/// By the members, the pattern and the side of the equation.
pub type Indexes = FxHashMap<(*const Members, Cell, Cell), (Rc<Members>, Option<Index>)>;

/// The value of an atom or of plain arithmetic on small integers. Terms that are equal in a formula have the same.
fn key(heap: &Heap, term: Cell, bindings: &Bindings, depth: usize) -> Option<Cell> {
    let (term, depth) = (heap.deref(term), depth.checked_sub(1)?);
    let number = |term| key(heap, term, bindings, depth)?.as_int();
    Cell::int(match heap.parts(term) {
        _ if term.is_variable() => {
            let value = bindings.iter().find(|binding| binding.0 == term)?.1;
            return key(heap, value, &Bindings::new(), depth).filter(|_| !value.is_compound());
        }
        Some(("+", &[left, right])) => number(left)? + number(right)?,
        Some(("-", &[left, right])) => number(left)? - number(right)?,
        Some(("*", &[left, right])) => number(left)?.checked_mul(number(right)?)?,
        Some((name, [])) => return (name != "{}" && name != "inf" && !term.is_compound()).then_some(term),
        _ => term.as_int()?,
    })
}

/// The sides of the equation that a formula starts with.
fn first_equation(heap: &Heap, mut formula: Cell) -> Option<[Cell; 2]> {
    loop {
        match heap.parts(formula)? {
            ("," | ".", &[first, _]) => formula = first,
            ("=" | "#=", &[left, right]) => return Some([heap.deref(left), heap.deref(right)]),
            _ => return None,
        }
    }
}

/// What must hold for the body of `all` to say anything.
pub fn premise(heap: &Heap, body: Cell) -> Option<Cell> {
    match heap.parts(body)? {
        ("implies", &[premise, _]) => Some(premise),
        (";", &[first, _]) => heap.unpack(first, Atom::NOT).map(|[premise]| premise),
        _ => None,
    }
}

impl SetReader<'_> {
    /// The members that the guard may hold for, if an index tells.
    pub fn joined(
        &mut self,
        pattern: Cell,
        reach: Reach,
        members: &Rc<Members>,
        guard: Cell,
    ) -> Option<Vec<Member>> {
        let heap = &self.machine.heap;
        let [left, right] = first_equation(heap, guard).filter(|_| members.list.len() >= FEWEST_MEMBERS)?;
        let known = |side| key(heap, side, &Bindings::new(), DEEPEST);
        let (wanted, side) = known(right).map(|own| (own, left)).or_else(|| Some((known(left)?, right)))?;
        let name = (Rc::as_ptr(members), pattern, side);
        if !self.memory.indexes.contains_key(&name) {
            let index = self.index(pattern, reach, members, side);
            // The members are kept too, so that no others come to have their address.
            self.memory.indexes.insert(name, (members.clone(), index));
        }
        let places = self.memory.indexes[&name].1.as_ref()?.get(&wanted);
        Some(places.into_iter().flatten().map(|&place| members.list[place].clone()).collect())
    }

    fn index(&mut self, pattern: Cell, reach: Reach, members: &Members, side: Cell) -> Option<Index> {
        let mut index = Index::default();
        for (place, member) in members.list.iter().enumerate() {
            if let Some((bindings, _)) = self.matched(pattern, member.1, reach) {
                index.entry(key(&self.machine.heap, side, &bindings, DEEPEST)?).or_default().push(place);
            }
        }
        Some(index)
    }
}
