//! Relations: sets of pairs. A member that is no pair relates nothing.

use super::binders::MEMBER_BYTES;
use super::members::{Member, Members};
use super::read::SetReader;
use crate::algebra::expr::Expr;
use crate::algebra::paths::Graph;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::walk::Depth;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::values::Element;
use rustc_hash::FxHashMap;

/// A possible pair of a relation.
pub struct Arrow {
    pub holds: Expr,
    pub terms: [Cell; 2],
    pub ends: [Element; 2],
}

fn reserve(pairs: usize, what: &'static str) -> Fallible<()> {
    Ok(limits::reserve(pairs.saturating_mul(MEMBER_BYTES), what)?)
}

impl SetReader<'_> {
    pub fn arrows(&mut self, members: &[Member]) -> Fallible<Vec<Arrow>> {
        let mut arrows = Vec::new();
        for (holds, member) in members {
            if let Some(terms) = self.machine.heap.unpack(*member, Atom::MINUS) {
                let ends = [self.machine.element_of(terms[0])?, self.machine.element_of(terms[1])?];
                arrows.push(Arrow { holds: holds.clone(), terms, ends });
            }
        }
        Ok(arrows)
    }

    pub fn arrows_of(&mut self, relation: Cell, depth: Depth) -> Fallible<Vec<Arrow>> {
        let members = self.members(relation, depth)?;
        self.arrows(&members.list)
    }

    /// The members of a set that is made of relations, or that makes one. They may come more than once.
    pub fn relation(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let pairs: Vec<(Expr, [Cell; 2])> = match self.machine.heap.parts(term) {
            Some((name @ ("domain" | "range"), &[relation])) => {
                let end = |arrow: Arrow| (arrow.holds, arrow.terms[usize::from(name == "range")]);
                return Ok(self.arrows_of(relation, depth)?.into_iter().map(end).collect());
            }
            Some(("image", &[relation, set])) => {
                let arrows = self.arrows_of(relation, depth)?.into_iter();
                let end = |Arrow { holds, terms, .. }| {
                    Ok((Expr::and([holds, self.is_member(terms[0], set, depth)?]), terms[1]))
                };
                return arrows.map(end).collect();
            }
            Some(("inverse", &[relation])) => {
                let turned = |Arrow { holds, terms: [from, to], .. }| (holds, [to, from]);
                self.arrows_of(relation, depth)?.into_iter().map(turned).collect()
            }
            Some(("identity", &[set])) => {
                self.members(set, depth)?.list.iter().map(|(holds, own)| (holds.clone(), [*own; 2])).collect()
            }
            Some(("closure", &[relation])) => self.closure(relation, depth)?,
            Some(("compose", &[first, second])) => self.composition(first, second, depth)?,
            Some(("cross", &[left, right])) => {
                let (left, right) = (self.members(left, depth)?, self.members(right, depth)?);
                reserve(left.list.len().saturating_mul(right.list.len()), "the pairs of cross/2")?;
                let pair = |first: &Member, second: &Member| {
                    (Expr::and([first.0.clone(), second.0.clone()]), [first.1, second.1])
                };
                left.list
                    .iter()
                    .flat_map(|first| right.list.iter().map(move |own| pair(first, own)))
                    .collect()
            }
            _ => unreachable!("the caller has seen that the set is derived"),
        };
        let heap = &mut self.machine.heap;
        Ok(pairs.into_iter().map(|(holds, pair)| (holds, heap.compound(Atom::MINUS, &pair))).collect())
    }

    fn composition(&mut self, first: Cell, second: Cell, depth: Depth) -> Fallible<Vec<(Expr, [Cell; 2])>> {
        let (first, mut onward) =
            (self.arrows_of(first, depth)?, FxHashMap::<Element, Vec<Arrow>>::default());
        self.arrows_of(second, depth)?
            .into_iter()
            .for_each(|own| onward.entry(own.ends[0]).or_default().push(own));
        let next = |arrow: &Arrow| onward.get(&arrow.ends[1]).map_or(&[][..], |own| own);
        reserve(first.iter().map(|own| next(own).len()).sum::<usize>() / 2, "the pairs of compose/2")?;
        let path = |first: &Arrow, second: &Arrow| {
            (Expr::and([first.holds.clone(), second.holds.clone()]), [first.terms[0], second.terms[1]])
        };
        Ok(first.iter().flat_map(|own| next(own).iter().map(move |second| path(own, second))).collect())
    }

    fn closure(&mut self, relation: Cell, depth: Depth) -> Fallible<Vec<(Expr, [Cell; 2])>> {
        let arrows = self.arrows_of(relation, depth)?;
        let vertices =
            self.gathered(arrows.iter().flat_map(|own| own.terms).map(|term| (Expr::TRUE, term)))?;
        let mut graph = Graph::new(vertices.list.len());
        for (holds, [from, to]) in edges(arrows, &vertices) {
            graph.add(from, to, holds);
        }
        let paths = graph.closure()?.into_iter().enumerate();
        let pair = |ends: [usize; 2]| ends.map(|end| vertices.list[end].1);
        Ok(paths
            .flat_map(|(from, own)| own.into_iter().map(move |(to, holds)| (holds, pair([from, to]))))
            .collect())
    }

    /// `connected(Set, Edges)`.
    pub fn is_connected(&mut self, set: Cell, relation: Cell, depth: Depth) -> Fallible<Expr> {
        let (vertices, arrows) = (self.members(set, depth)?, self.arrows_of(relation, depth)?);
        let present: Vec<Expr> = vertices.list.iter().map(|own| own.0.clone()).collect();
        let mut graph = Graph::new(present.len());
        for (holds, [from, to]) in edges(arrows, &vertices) {
            let holds = Expr::and([holds, present[from].clone(), present[to].clone()]);
            graph.add(from, to, holds.clone());
            graph.add(to, from, holds);
        }
        let holds = graph.connectedness(&present)?;
        Ok(self.taken_apart(holds))
    }
}

/// The arrows between some vertices, by the places of those.
fn edges(arrows: Vec<Arrow>, vertices: &Members) -> impl Iterator<Item = (Expr, [usize; 2])> {
    arrows
        .into_iter()
        .filter_map(|own| Some((own.holds, [vertices.place(own.ends[0])?, vertices.place(own.ends[1])?])))
}
