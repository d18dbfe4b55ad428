//! Which quantifiers over bounded ranges are eliminated rather than written out.

use super::read::SetReader;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::walk::Depth;
use crate::syntax::atom::Atom;

/// Two nested quantifiers over so many members make a formula of a size that is felt.
const MANY_MEMBERS: usize = 200;
/// Elimination splits cases on each part, so it suits short formulas only.
const MOST_PARTS: usize = 24;

/// A walk over a formula that speaks of its elements only through memberships and equalities.
struct Walk {
    elements: Vec<Cell>,
    parts: usize,
}

impl SetReader<'_> {
    /// Whether a quantifier has many members, is nested with another, and says nothing that tells them apart.
    pub(super) fn is_worth_eliminating(&mut self, range: Cell, body: Cell, depth: Depth) -> Fallible<bool> {
        let Some([pattern, source]) = self.machine.heap.unpack(range, Atom::new("in")) else {
            return Ok(false);
        };
        let mut walk = Walk { elements: Vec::new(), parts: 0 };
        if !self.is_monadic_quantifier(range, body, &mut walk)
            || walk.elements.len() < 2 && self.element_atoms.is_empty()
            || self.enclosing.contains(&pattern)
        {
            return Ok(false);
        }
        let set = self.set(source, depth)?;
        let is_inner = |var| self.element_atoms.contains_key(&var);
        let is_inner = self.machine.heap.variables(body).into_iter().any(is_inner);
        let members = self.enclosure(&set)?[1].size();
        Ok((is_inner || walk.elements.len() > 1) && members.is_some_and(|count| count >= MANY_MEMBERS))
    }

    fn is_monadic_quantifier(&self, range: Cell, body: Cell, walk: &mut Walk) -> bool {
        let Some([pattern, source]) = self.machine.heap.unpack(range, Atom::new("in")) else { return false };
        walk.elements.push(pattern);
        pattern.is_variable() && self.is_plain_set(source, walk) && self.is_monadic(body, walk)
    }

    fn is_monadic(&self, formula: Cell, walk: &mut Walk) -> bool {
        walk.parts += 1;
        match self.machine.heap.parts(formula).filter(|_| walk.parts <= MOST_PARTS) {
            Some(("all" | "some", &[range, body])) => self.is_monadic_quantifier(range, body, walk),
            Some(
                ("," | ";" | "." | "implies" | "iff", parts @ [_, _]) | ("\\+" | "[]", parts @ ([_] | [])),
            ) => parts.iter().all(|&part| self.is_monadic(part, walk)),
            Some(("in" | "notin", &[element, set])) => {
                self.is_quantified(element, walk) && self.is_plain_set(set, walk)
            }
            Some(("=" | "\\=", sides @ [_, _])) => sides.iter().all(|&side| self.is_quantified(side, walk)),
            _ => false,
        }
    }

    fn is_quantified(&self, term: Cell, walk: &Walk) -> bool {
        let term = self.machine.heap.deref(term);
        walk.elements.contains(&term) || self.element_atoms.contains_key(&term)
    }

    fn is_plain_set(&self, set: Cell, walk: &mut Walk) -> bool {
        let heap = &self.machine.heap;
        walk.parts += 1;
        match heap.parts(set).filter(|_| walk.parts <= MOST_PARTS) {
            Some(("-" | "\\/" | "/\\" | "#", parts @ [_, _]) | ("~", parts @ [_])) => {
                parts.iter().all(|&part| self.is_plain_set(part, walk))
            }
            Some(("{}", _)) => heap.is_ground(set),
            _ => heap.deref(set).is_variable() && !self.is_quantified(set, walk),
        }
    }
}
