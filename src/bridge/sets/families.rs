//! Sets of sets.

use super::binders::MEMBER_BYTES;
use super::members::{Member, Members};
use super::read::SetReader;
use crate::algebra::counts::Counts;
use crate::algebra::expr::Expr;
use crate::bridge::link::linked;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::walk::Depth;
use crate::limits;
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements};
use std::collections::BTreeMap;

const MOST_CANDIDATES: usize = 1 << 20;

/// How many subsets of so many elements there are, or of one size. It is an error if they are too many.
fn candidates(elements: usize, size: Option<usize>) -> Fallible<usize> {
    let count = match size {
        Some(size) if size > elements => Some(0),
        Some(size) => (0..size.min(elements - size)).try_fold(1usize, |count, at| {
            Some(count.checked_mul(elements - at)? / (at + 1)).filter(|&own| own <= MOST_CANDIDATES)
        }),
        None => u32::try_from(elements).ok().and_then(|bits| 2usize.checked_pow(bits)),
    };
    count.filter(|&count| count <= MOST_CANDIDATES).ok_or_else(|| {
        Fault::resource("set_candidates").saying(format!(
            "{elements} elements give over 2^20 sets that a set of sets might have; \
             use a list of set variables, with ascending/1 to keep them apart"
        ))
    })
}

/// Each subset of the places below `count`, or each of one size.
fn choices(count: usize, size: Option<usize>) -> impl Iterator<Item = Vec<usize>> {
    let of_size = move |size: usize| {
        std::iter::successors((size <= count).then(|| (0..size).collect()), move |last: &Vec<usize>| {
            let moved = (0..size).rfind(|&at| last[at] < count - size + at)?;
            Some(last[..moved].iter().copied().chain(last[moved] + 1..).take(size).collect())
        })
    };
    size.map_or(0..=count, |size| size..=size).flat_map(of_size)
}

impl SetReader<'_> {
    fn braces(&mut self, mut terms: Vec<Cell>) -> Cell {
        let heap = &mut self.machine.heap;
        terms.sort_by(|&left, &right| heap.compare(left, right));
        let content = heap.chain(Atom::COMMA, &terms);
        heap.compound(Atom::CURLY, content.as_slice())
    }

    /// The members of `powerset(Set)` or `subsets(Set, Size)`.
    pub fn subsets(&mut self, set: Cell, size: Option<Cell>, depth: Depth) -> Fallible<Vec<Member>> {
        let size = match size.map(|size| self.integer(size)).transpose()? {
            Some(..0) => return Ok(Vec::new()),
            size => size.map(|size| size as usize),
        };
        let members = self.members(set, depth)?;
        let count = candidates(members.list.len(), size)?;
        let length = size.unwrap_or(members.list.len() / 2);
        limits::reserve(count.saturating_mul(MEMBER_BYTES + 64 * length), "the subsets of a set")?;
        let subset = |chosen: Vec<usize>| {
            let (conditions, terms): (Vec<_>, _) =
                chosen.into_iter().map(|at| members.list[at].clone()).unzip();
            limits::poll("the subsets of a set").map(|()| (Expr::and(conditions), self.braces(terms)))
        };
        Ok(choices(members.list.len(), size).map(subset).collect::<Result<_, _>>()?)
    }

    /// The values that a set may have, each with the condition that it has it.
    pub fn set_cases(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let set = self.set(term, depth)?;
        if let Some(value) = self.value_of(&set) {
            return Ok(vec![(Expr::TRUE, self.machine.set_term(&value, false)?)]);
        }
        let (sure, open): (Vec<Member>, Vec<Member>) =
            self.members_of(&set, term)?.list.into_iter().partition(|own| own.0.value().is_some());
        let count = candidates(open.len(), None)?;
        let bytes = MEMBER_BYTES + 64 * (sure.len() + open.len());
        limits::reserve(count.saturating_mul(bytes), "the values of a set")?;
        let case = |chosen: Vec<usize>| {
            let holds =
                open.iter().enumerate().map(|(at, own)| own.0.clone().negated_if(!chosen.contains(&at)));
            let terms = chosen.iter().map(|&at| open[at].1).chain(sure.iter().map(|own| own.1));
            limits::poll("the values of a set").map(|()| (Expr::and(holds), self.braces(terms.collect())))
        };
        Ok(choices(open.len(), None).map(case).collect::<Result<_, _>>()?)
    }

    /// `Element in powerset(Whole)`, or in `subsets(Whole, Size)`.
    pub fn is_part(
        &mut self,
        element: Cell,
        whole: Cell,
        size: Option<Cell>,
        depth: Depth,
    ) -> Fallible<Expr> {
        let sort = linked(&self.machine.heap, element).map(|link| link.1);
        if sort == Some(Sort::Element) || self.element_atoms.contains_key(&element) {
            let cases = self.cases(element, depth)?.into_iter();
            let is_it = |(holds, value)| Ok(Expr::and([holds, self.is_part(value, whole, size, depth)?]));
            return Ok(Expr::or(cases.map(is_it).collect::<Fallible<Vec<_>>>()?));
        } else if !(self.is_set_term(element) || element.is_variable() && sort.is_none()) {
            let pair = self.machine.heap.unpack::<2>(element, Atom::MINUS);
            if pair.is_some_and(|sides| sides.iter().all(|&side| self.is_set_term(side))) {
                return Err(Fault::type_error("set_element", element).saying(super::members::DIFFERENCE));
            }
            return Ok(Expr::FALSE);
        }
        let is_within = self.is_subset(element, whole, depth)?;
        let Some(size) = size else { return Ok(is_within) };
        let heap = &mut self.machine.heap;
        let sides = [heap.compound(Atom::CARD, &[element]), size];
        let has_size = heap.compound(Atom::EQUALS, &sides);
        Ok(Expr::and([is_within, self.formula(has_size, depth)?]))
    }

    /// The possible members of a family. It is an error if one is no set.
    fn family(&mut self, family: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let members = self.members(family, depth)?;
        match members.list.iter().find(|member| !self.is_set_term(member.1)) {
            Some(member) => Err(Fault::type_error("set_expression", member.1)
                .saying("this takes a list of sets, or a set all of whose members are sets")),
            None => Ok(members.list.clone()),
        }
    }

    pub fn family_union(&mut self, family: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let sets = self.family(family, depth)?;
        self.flattened_members(sets, depth)
    }

    /// The members of each of some sets, where that set counts.
    fn flattened_members(&mut self, sets: Vec<Member>, depth: Depth) -> Fallible<Vec<Member>> {
        let mut all = Vec::new();
        for (holds, set) in sets {
            let members = self.guarding(&holds, |reader| reader.members(set, depth))?;
            all.extend(
                members.list.iter().map(|(own, term)| (Expr::and([holds.clone(), own.clone()]), *term)),
            );
        }
        Ok(all)
    }

    /// The union of the sets that count. Those that are sure to count need no bound.
    pub fn union_of(&mut self, sets: Vec<Member>, depth: Depth) -> Fallible<Expr> {
        let (sure, open): (Vec<Member>, Vec<Member>) =
            sets.into_iter().partition(|own| own.0.value() == Some(true));
        let open = self.flattened_members(open, depth)?;
        let open = self.gathered(open)?;
        let sure = self.sets(sure.into_iter().map(|own| own.1).collect(), depth)?;
        Ok(Expr::or(sure.into_iter().chain([self.defined_set(&open)?])))
    }

    /// The intersection of the sets that count, which is the universe if none does.
    pub fn intersection_of(&mut self, sets: Vec<Member>, depth: Depth) -> Fallible<Expr> {
        let (sure, open): (Vec<Member>, Vec<Member>) =
            sets.into_iter().partition(|own| own.0.value() == Some(true));
        let sure = Expr::and(self.sets(sure.into_iter().map(|own| own.1).collect(), depth)?);
        if open.is_empty() {
            return Ok(sure);
        }
        let mut lists = Vec::new();
        for (holds, set) in &open {
            lists.push((holds, self.guarding(holds, |reader| reader.members(*set, depth))?));
        }
        let mut common: Members = self.gathered(lists.iter().flat_map(|own| own.1.list.iter().cloned()))?;
        limits::reserve(common.list.len().saturating_mul(lists.len()).saturating_mul(64), "an intersection")?;
        for (member, &element) in common.list.iter_mut().zip(&common.elements) {
            member.0 =
                Expr::and(lists.iter().map(|(holds, own)| Expr::or([!(*holds).clone(), own.has(element)])));
        }
        let (common, rest) =
            (self.defined_set(&common)?, Expr::Var(self.machine.hidden_variable(Sort::Set)?));
        let [is_empty, is_all] = [Expr::FALSE, Expr::TRUE]
            .map(|value| self.tables.atom(Predicate::Equal, vec![rest.clone(), value]));
        self.definitions.push(Expr::ite(Expr::or(open.into_iter().map(|own| own.0)), is_empty, is_all));
        Ok(Expr::and([sure, Expr::or([common, rest])]))
    }

    pub fn family_intersection(&mut self, family: Cell, depth: Depth) -> Fallible<Expr> {
        let sets = self.family(family, depth)?;
        self.intersection_of(sets, depth)
    }

    /// An element variable as a set, if all its values are sets.
    pub fn element_as_set(&mut self, variable: Cell, depth: Depth) -> Fallible<Option<Expr>> {
        let cases = match self.if_bounded(|reader| reader.cases(variable, depth))? {
            Ok(cases) => cases,
            Err(_) if self.patience == super::staging::Patience::Never => return Ok(None),
            Err(_) => return Err(self.lacks(variable)),
        };
        let are_sets = cases.iter().all(|case| self.is_set_term(case.1));
        are_sets.then(|| self.union_of(cases, depth)).transpose()
    }

    /// `disjoint(Family)`, or `partition(Family, Whole)`.
    pub fn is_partition(&mut self, family: Cell, whole: Option<Cell>, depth: Depth) -> Fallible<Expr> {
        let (sets, mut blocks) = (self.family(family, depth)?, BTreeMap::<Element, Vec<Expr>>::new());
        let has_empty = sets.iter().find(|own| own.1 == Cell::atom(Atom::CURLY)).map(|own| own.0.clone());
        for (holds, term) in self.flattened_members(sets, depth)? {
            blocks.entry(self.machine.element_of(term)?).or_default().push(holds);
        }
        let mut all = Vec::new();
        let whole = whole.map(|whole| self.set(whole, depth)).transpose()?;
        if let Some(whole) = &whole {
            let covered = self.tables.constant(Elements::of(blocks.keys().copied()));
            all.push(self.tables.atom(Predicate::Subset, vec![whole.clone(), covered]));
            all.extend(has_empty.map(|holds| !holds));
        }
        for (element, blocks) in blocks {
            let single = self.tables.constant(Elements::of([element]));
            let [none, one, either] =
                [0..=0, 1..=1, 0..=1].map(|own| Expr::card(Counts::new([own]), blocks.clone()));
            all.push(
                whole.clone().map_or(either, |whole| Expr::ite(self.membership(single, whole), one, none)),
            );
        }
        Ok(self.taken_apart(Expr::and(all)))
    }
}
