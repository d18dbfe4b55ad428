//! Sets as lists of what they may have, and the formulas that are read from those lists.

use super::binders::MEMBER_BYTES;
use super::read::SetReader;
use super::staging::Patience;
use super::words::{application, comprehension, membership, separated};
use crate::algebra::expr::Expr;
use crate::bridge::link::linked;
use crate::bridge::slips::{Expected, slip};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::walk::Depth;
use crate::formula::arithmetic::Test;
use crate::limits::{self, deep};
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const DIFFERENCE: &str =
    "where an element stands, - makes a pair; for the difference of sets write difference(A, B)";

/// A term, with the condition under which it counts.
pub type Member = (Expr, Cell);

/// The possible members of a bounded set: each once, and in canonical form.
#[derive(Default)]
pub struct Members {
    pub list: Vec<Member>,
    pub elements: Vec<Element>,
    places: FxHashMap<Element, usize>,
}

impl Members {
    pub fn place(&self, element: Element) -> Option<usize> {
        self.places.get(&element).copied()
    }

    pub fn has(&self, element: Element) -> Expr {
        self.place(element).map_or(Expr::FALSE, |place| self.list[place].0.clone())
    }

    pub fn is_known(&self) -> bool {
        self.list.iter().all(|member| member.0.value().is_some())
    }
}

impl SetReader<'_> {
    /// The set of some canonical terms, which may come more than once.
    pub fn gathered(&mut self, terms: impl IntoIterator<Item = Member>) -> Fallible<Members> {
        let (mut members, mut conditions) = (Members::default(), Vec::<Vec<Expr>>::new());
        for (holds, term) in terms.into_iter().filter(|own| own.0.value() != Some(false)) {
            limits::poll("the members of a set")?;
            let element = self.machine.element_of(term)?;
            let place = *members.places.entry(element).or_insert(conditions.len());
            if place == conditions.len() {
                conditions.push(Vec::new());
                members.list.push((Expr::TRUE, term));
                members.elements.push(element);
            }
            conditions[place].push(holds);
        }
        members.list.iter_mut().zip(conditions).for_each(|(member, ways)| member.0 = Expr::or(ways));
        Ok(members)
    }

    /// It is an error if the set has no finite bound.
    pub fn members(&mut self, term: Cell, depth: Depth) -> Fallible<Rc<Members>> {
        let term = self.machine.heap.deref(term);
        if let Some(members) = self.derived(term, depth)? {
            return Ok(members);
        }
        let needs = self.needs.len();
        let set = self.set(term, depth)?;
        let members = self.members_of(&set, term)?;
        Ok(self.remember(term, members, needs))
    }

    /// The members of a set that has been read from a term.
    pub fn members_of(&mut self, set: &Expr, term: Cell) -> Fallible<Members> {
        let [sure, possible] = self.enclosure(set)?;
        let is_known = set.unknowns().is_empty();
        let is_early = self.patience == Patience::Always && !is_known;
        let Some(size) = possible.size().filter(|_| !is_early) else { return Err(self.lacks(term)) };
        limits::reserve(size.saturating_mul(MEMBER_BYTES), "the members of a range")?;
        let mut members = Members::default();
        for element in possible.iter() {
            let term = self.machine.element_term(element);
            // An explanation needs the post that put a pair or a set there.
            let is_member = if sure.contains(element) && (is_known || !term.is_compound()) {
                Expr::TRUE
            } else {
                let single = self.tables.constant(Elements::of([element]));
                self.membership(single, set.clone())
            };
            members.places.insert(element, members.list.len());
            members.list.push((is_member, term));
            members.elements.push(element);
        }
        Ok(members)
    }

    /// Keeps the members of a term, unless reading it has added to the `needs` that there were.
    fn remember(&mut self, term: Cell, members: Members, needs: usize) -> Rc<Members> {
        let members = Rc::new(members);
        if self.needs.len() == needs {
            let memory = if members.is_known() { &mut self.memory.known } else { &mut self.memory.of_item };
            memory.insert(term, members.clone());
        }
        members
    }

    /// Whether a set is read through its members, and not as an expression on variables.
    pub fn is_derived(&self, term: Cell) -> bool {
        let heap = &self.machine.heap;
        match heap.parts(term) {
            Some(("union", &[family])) => super::read::is_family(heap, family),
            Some(("powerset" | "domain" | "range" | "inverse" | "identity" | "closure", [_])) => true,
            Some(("subsets" | "cross" | "image" | "compose", [_, _])) => true,
            _ => self.has_terms(term),
        }
    }

    /// Whether a set is given as terms with unknowns in them, or as a term for each value of some binders.
    fn has_terms(&self, term: Cell) -> bool {
        let heap = &self.machine.heap;
        if let Some([left, _]) = comprehension(heap, term) {
            return membership(heap, left).is_none();
        } else if self.memory.terms.contains_key(&term) {
            return true;
        } else if self.known.contains_key(&term) {
            return false;
        }
        let is_open = |item: Cell| match item.is_variable() {
            true => self.is_set_variable(item),
            false => heap.unpack::<2>(item, Atom::RANGE).is_none() && !heap.is_ground(item),
        };
        heap.unpack(term, Atom::CURLY).is_some_and(|[content]| {
            let items = self.require_acyclic(content).map_or(Vec::new(), |()| separated(heap, content));
            items.iter().any(|&item| is_open(item))
                && items.iter().all(|&item| slip(heap, item, Expected::Item).is_none())
        })
    }

    /// The members of a set that is read through them, or that has been read before.
    pub fn derived(&mut self, term: Cell, depth: Depth) -> Fallible<Option<Rc<Members>>> {
        if let Some(members) = self.memory.known.get(&term).or_else(|| self.memory.of_item.get(&term)) {
            return Ok(Some(members.clone()));
        } else if !self.is_derived(term) {
            return Ok(None);
        }
        let (needs, depth) = (self.needs.len(), depth.enter(&self.machine.heap, term)?);
        let terms = deep(|| match self.machine.heap.parts(term) {
            Some(("powerset", &[set])) => self.subsets(set, None, depth),
            Some(("subsets", &[set, size])) => self.subsets(set, Some(size), depth),
            Some(("union", &[family])) => self.family_union(family, depth),
            Some(("{}", _)) => {
                let mut all = Vec::new();
                for (holds, item) in self.terms(term, depth)? {
                    let cases = self.guarding(&holds, |reader| reader.cases(item, depth))?;
                    all.extend(
                        cases.into_iter().map(|(own, value)| (Expr::and([holds.clone(), own]), value)),
                    );
                }
                Ok(all)
            }
            _ => self.relation(term, depth),
        })?;
        let members = self.gathered(terms)?;
        Ok(Some(self.remember(term, members, needs)))
    }

    /// The terms of a set that [`SetReader::has_terms`], with their unknowns still in them.
    fn terms(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        if let Some(terms) = self.memory.terms.get(&term) {
            return Ok(terms.clone());
        }
        let (heap, needs) = (&self.machine.heap, self.needs.len());
        let mut terms = Vec::new();
        if let Some([item, binders]) = comprehension(heap, term) {
            terms = self.bound_instances(binders, item, depth)?;
        } else {
            for item in separated(heap, heap.arguments(term)[0]) {
                if self.machine.heap.unpack::<2>(item, Atom::RANGE).is_some() {
                    let range = self.machine.heap.compound(Atom::CURLY, &[item]);
                    terms.extend(self.members(range, depth)?.list.iter().cloned());
                } else {
                    terms.push((Expr::TRUE, item));
                }
            }
        }
        self.memory.terms.extend((self.needs.len() == needs).then(|| (term, terms.clone())));
        Ok(terms)
    }

    /// The terms of a set, if some have unknowns.
    pub fn open_terms(&mut self, set: Cell, depth: Depth) -> Fallible<Option<Vec<Member>>> {
        if self.memory.known.contains_key(&set) || !self.has_terms(set) {
            return Ok(None);
        }
        let terms = self.terms(set, depth)?;
        let is_open = terms.iter().any(|own| !self.machine.heap.is_ground(own.1));
        if !is_open {
            self.derived(set, depth)?;
        }
        Ok(is_open.then_some(terms))
    }

    /// A set with the elements whose conditions hold, and no others.
    pub fn defined_set(&mut self, members: &Members) -> Fallible<Expr> {
        let possible = Elements::of(members.elements.iter().copied());
        let bound = self.tables.constant(possible.clone());
        if members.is_known() {
            return Ok(bound);
        }
        let var = self.machine.hidden_variable(Sort::Set)?;
        self.bounds.insert(var, [Elements::default(), possible]);
        self.definitions.push(self.tables.atom(Predicate::Subset, vec![Expr::Var(var), bound]));
        for ((holds, _), &element) in members.list.iter().zip(&members.elements) {
            let single = self.tables.constant(Elements::of([element]));
            let is_member = self.membership(single, Expr::Var(var));
            self.definitions.push(is_member.equals(holds.clone()));
        }
        Ok(Expr::Var(var))
    }

    /// `Element in Set`. It lists no set that it can do without.
    pub fn is_member(&mut self, element: Cell, set: Cell, depth: Depth) -> Fallible<Expr> {
        let (heap, (element, set)) =
            (&self.machine.heap, (self.machine.heap.deref(element), self.machine.heap.deref(set)));
        let is_simple = !element.is_compound() && (element == set || !self.is_set_variable(element));
        if (is_simple || self.is_plain(element)) && !self.is_function_value(element) && !self.is_derived(set)
        {
            let (element, set) = (self.singleton(element)?, self.set(set, depth)?);
            return Ok(self.membership(element, set));
        }
        self.require_acyclic(element)?;
        let (pair, depth) = (heap.unpack::<2>(element, Atom::MINUS), depth.enter(heap, set)?);
        let holds = deep(|| match (self.machine.heap.parts(set), pair) {
            _ if application(&self.machine.heap, element).is_some() => {
                self.for_its_value(element, depth, |reader, value| reader.is_member(value, set, depth))
            }
            (Some(("powerset", &[whole])), _) => self.is_part(element, whole, None, depth),
            (Some(("subsets", &[whole, size])), _) => self.is_part(element, whole, Some(size), depth),
            (Some(("cross", &[left, right])), Some([first, second])) => {
                Ok(Expr::and([self.is_member(first, left, depth)?, self.is_member(second, right, depth)?]))
            }
            (Some(("inverse", &[relation])), Some([first, second])) => {
                let turned = self.machine.heap.compound(Atom::MINUS, &[second, first]);
                self.is_member(turned, relation, depth)
            }
            _ => self.is_listed_in(element, set, depth),
        })?;
        Ok(self.taken_apart(holds))
    }

    fn is_listed_in(&mut self, element: Cell, set: Cell, depth: Depth) -> Fallible<Expr> {
        if let Some(terms) = self.open_terms(set, depth)? {
            return self.equals_one(element, &terms, depth);
        }
        let heap = &self.machine.heap;
        if heap.unpack::<2>(element, Atom::MINUS).is_some() && !self.is_plain(element) {
            self.require_pairs(element, set, depth)?;
        }
        if let Some(known) = self.known_element(element, depth)? {
            if self.is_derived(set) {
                return Ok(self.members(set, depth)?.has(known));
            }
            let (single, set) = (self.tables.constant(Elements::of([known])), self.set(set, depth)?);
            return Ok(self.membership(single, set));
        }
        let is_integer = matches!(linked(&self.machine.heap, element), Some((_, Sort::Integer)));
        if element.is_variable() && !self.is_set_variable(element) {
            let set = self.set(set, depth)?;
            if is_integer && let Some(value) = self.value_of(&set).filter(|own| own.size().is_some()) {
                let integer = self.integer_variable(element)?;
                return Ok(self.arithmetic.test(Test::Within(integer, value.integers())));
            }
            let single = self.singleton(element)?;
            return Ok(self.membership(single, set));
        }
        match self.if_bounded(|reader| reader.members(set, depth))? {
            Ok(members) => self.equals_one(element, &members.list, depth),
            Err(lack) => {
                let Ok(cases) = self.if_bounded(|reader| reader.cases(element, depth))? else {
                    self.lacks_bound = true;
                    return Err(lack);
                };
                let is_there = |(holds, value)| Ok(Expr::and([holds, self.is_member(value, set, depth)?]));
                Ok(Expr::or(cases.into_iter().map(is_there).collect::<Fallible<Vec<_>>>()?))
            }
        }
    }

    /// It is an error to seek a pair where a difference must have been meant.
    fn require_pairs(&mut self, pair: Cell, set: Cell, depth: Depth) -> Fallible<()> {
        let Ok(members) = self.if_bounded(|reader| reader.members(set, depth))? else { return Ok(()) };
        let (heap, terms) = (&self.machine.heap, || members.list.iter().map(|member| member.1));
        let hint =
            if terms().any(|own| heap.unpack::<2>(own, Atom::MINUS).is_some()) || members.list.is_empty() {
                return Ok(());
            } else if heap.arguments(pair).iter().all(|&own| self.is_set_term(own)) {
                if !terms().any(|own| self.is_set_term(own)) {
                    return Ok(());
                }
                DIFFERENCE
            } else if terms().all(|own| heap.is_integer(own)) {
                "where an element stands, - makes a pair; for arithmetic write some(Y in S, Y #= A - B)"
            } else {
                return Ok(());
            };
        Err(Fault::type_error("set_element", pair).saying(hint))
    }

    fn equals_one(&mut self, element: Cell, terms: &[Member], depth: Depth) -> Fallible<Expr> {
        let mut ways = Vec::new();
        for (holds, term) in terms {
            limits::poll("a set formula")?;
            let is_equal = self.guarding(holds, |reader| reader.equal(element, *term, depth))?;
            ways.push(Expr::and([holds.clone(), is_equal]));
        }
        Ok(Expr::or(ways))
    }

    /// Whether a set is better read by its members than as one operand.
    fn is_open(&mut self, set: Cell, depth: Depth) -> Fallible<bool> {
        Ok(self.is_derived(set)
            && (self.open_terms(set, depth)?.is_some() || !self.members(set, depth)?.is_known()))
    }

    /// `Part subset Whole`.
    pub fn is_subset(&mut self, part: Cell, whole: Cell, depth: Depth) -> Fallible<Expr> {
        let [part, whole] = [part, whole].map(|side| self.machine.heap.deref(side));
        let is_lazy =
            self.is_derived(whole) && (self.is_derived(part) || self.is_finite_value(part, depth)?);
        if !is_lazy && !self.is_open(part, depth)? {
            let operands = self.sets(vec![part, whole], depth)?;
            return Ok(self.tables.atom(Predicate::Subset, operands));
        }
        let terms = match self.open_terms(part, depth)? {
            Some(terms) => terms,
            None => self.members(part, depth)?.list.clone(),
        };
        let mut all = Vec::new();
        for (holds, term) in terms {
            let is_there = self.guarding(&holds, |reader| reader.is_member(term, whole, depth))?;
            all.push(Expr::or([!holds, is_there]));
        }
        Ok(self.taken_apart(Expr::and(all)))
    }

    pub fn is_finite_value(&mut self, set: Cell, depth: Depth) -> Fallible<bool> {
        if !self.machine.heap.is_ground(set) {
            return Ok(false);
        }
        let set = self.set(set, depth)?;
        Ok(self.value_of(&set).is_some_and(|value| value.size().is_some()))
    }

    pub fn are_equal_sets(&mut self, sides: [Cell; 2], depth: Depth) -> Fallible<Expr> {
        let [left, right] = sides.map(|side| self.machine.heap.deref(side));
        let mut is_listed = |side| Fallible::Ok(self.is_derived(side) || self.is_finite_value(side, depth)?);
        if sides.iter().all(|side| !side.is_variable())
            && is_listed(left)?
            && is_listed(right)?
            && (self.is_open(left, depth)? || self.is_open(right, depth)?)
        {
            return Ok(Expr::and([self.is_subset(left, right, depth)?, self.is_subset(right, left, depth)?]));
        }
        let operands = self.sets(vec![left, right], depth)?;
        Ok(self.tables.atom(Predicate::Equal, operands))
    }
}
