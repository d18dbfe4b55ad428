//! Binders: what gives the variables of a quantifier their values.

use super::members::Member;
use super::read::SetReader;
use super::words::{each_binder, is_goal, membership};
use crate::algebra::expr::Expr;
use crate::bridge::link::linked;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::walk::Depth;
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use std::ops::ControlFlow;

/// The bytes that one member of a range may come to take.
pub const MEMBER_BYTES: usize = 512;

pub type Bindings = Vec<(Cell, Cell)>;

/// Which variables of a pattern take values.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// The new ones. The others must equal what they meet.
    New,
    /// All but those of enclosing quantifiers, as in a lone `P in Range`.
    Hiding,
}

impl SetReader<'_> {
    /// A term with other terms for some variables. What has none of them is shared.
    pub fn instance(&mut self, term: Cell, bindings: &Bindings) -> Cell {
        let hides = bindings.iter().any(|binding| linked(&self.machine.heap, binding.0).is_some());
        self.substituted(term, bindings, hides, false)
    }

    fn substituted(&mut self, term: Cell, bindings: &Bindings, hides: bool, is_tail: bool) -> Cell {
        let (heap, term) = (&self.machine.heap, self.machine.heap.deref(term));
        let Some(functor) = heap.functor(term).filter(|_| term.is_compound()) else {
            return bindings.iter().find(|binding| binding.0 == term).map_or(term, |binding| binding.1);
        };
        let is_list = functor.name().name() == ".";
        if !hides && (functor.name() == Atom::CURLY || is_list && !is_tail) && self.is_closed(term) {
            return term;
        }
        let heap = &self.machine.heap;
        let old: Vec<Cell> = heap.arguments(term).iter().map(|&argument| heap.deref(argument)).collect();
        let new: Vec<Cell> =
            deep(|| old.iter().map(|&own| self.substituted(own, bindings, hides, is_list)).collect());
        if new == old { term } else { self.machine.heap.compound(functor.name(), &new) }
    }

    /// Whether all variables of a term are constrained. Large sets and tables are, and are then walked only once.
    fn is_closed(&mut self, term: Cell) -> bool {
        let heap = &self.machine.heap;
        if heap.is_smaller(term, 32) {
            return false;
        }
        let visit = |part: Cell| match part.is_variable() && linked(heap, part).is_none() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        *self.memory.closed.entry(term).or_insert_with(|| heap.walk(term, visit).is_continue())
    }

    /// The values that a member gives a pattern's variables, and the pairs of terms that must be equal besides.
    pub fn matched(&mut self, pattern: Cell, member: Cell, reach: Reach) -> Option<(Bindings, Bindings)> {
        let (mut bindings, mut tests, mut work) = (Bindings::new(), Bindings::new(), vec![(pattern, member)]);
        while let Some((pattern, member)) = work.pop() {
            let heap = &self.machine.heap;
            let (pattern, member) = (heap.deref(pattern), heap.deref(member));
            let is_free = |own: Cell| match reach {
                Reach::New => self.is_new(own),
                Reach::Hiding => own.is_variable() && !self.enclosing.contains(&own),
            };
            let known = bindings.iter().find(|binding| binding.0 == pattern).map(|binding| binding.1);
            let has_free = |own| !heap.is_ground(own) && heap.variables(own).into_iter().any(is_free);
            if known.is_none() && is_free(pattern) {
                bindings.push((pattern, member));
            } else if known.is_none() && pattern.is_compound() && has_free(pattern) {
                (heap.functor(pattern) == heap.functor(member)).then_some(())?;
                let parts = heap.arguments(pattern).iter().zip(heap.arguments(member));
                work.extend(parts.map(|(own, other)| (*own, *other)).rev());
            } else if let own = known.unwrap_or(pattern)
                && self.machine.heap.compare(own, member).is_ne()
            {
                // A lone binder compares variables as they stand, and sets by their values.
                let is_open =
                    |own| !self.is_plain(own) && (reach == Reach::New || self.machine.heap.is_ground(own));
                (is_open(own) && (reach == Reach::New || self.machine.heap.is_ground(member))
                    || reach == Reach::New && is_open(member))
                .then_some(())?;
                tests.push((own, member));
            }
        }
        Some((bindings, tests))
    }

    /// Whether a range is a Prolog list, or is made from one.
    pub fn is_list_range(&self, source: Cell) -> bool {
        matches!(
            self.machine.heap.parts(source),
            Some(("." | "[]" | "pairs", _) | ("adjacent" | "indexed", [_]))
        )
    }

    fn listed_members(&mut self, source: Cell) -> Fallible<Vec<Member>> {
        let heap = &mut self.machine.heap;
        let pairs: Vec<[Cell; 2]> = match heap.parts(source) {
            Some(("pairs", &[list])) => {
                let items = heap.expect_list(list)?;
                let bytes = items.len().saturating_pow(2).saturating_mul(MEMBER_BYTES / 2);
                limits::reserve(bytes, "the pairs of a list")?;
                let later = |at: usize| items[at + 1..].iter().map(move |&second| (at, second));
                (0..items.len()).flat_map(later).map(|(at, second)| [items[at], second]).collect()
            }
            Some(("adjacent", &[list])) => {
                heap.expect_list(list)?.windows(2).map(|own| [own[0], own[1]]).collect()
            }
            Some(("indexed", &[list])) => {
                (1..).zip(heap.expect_list(list)?).map(|(place, item)| [Cell::count(place), item]).collect()
            }
            _ => return Ok(heap.expect_list(source)?.into_iter().map(|item| (Expr::TRUE, item)).collect()),
        };
        Ok(pairs.iter().map(|pair| (Expr::TRUE, heap.compound(Atom::MINUS, pair))).collect())
    }

    /// The values for `Pattern in Source`, each with its condition. Those that fail `guard` may be left out.
    fn range_bindings(
        &mut self,
        [pattern, source]: [Cell; 2],
        reach: Reach,
        guard: Option<Cell>,
        depth: Depth,
    ) -> Fallible<Vec<(Expr, Bindings)>> {
        let members = if self.is_list_range(source) {
            self.listed_members(source)?
        } else if let Some(&var) = self.element_atoms.get(&pattern) {
            return Err(self.needs_bound(var));
        } else {
            let members = self.members(source, depth)?;
            guard
                .and_then(|guard| self.joined(pattern, reach, &members, guard))
                .unwrap_or_else(|| members.list.clone())
        };
        let mut found = Vec::new();
        for (is_member, member) in members {
            limits::poll("a set formula")?;
            let Some((bindings, tests)) = self.matched(pattern, member, reach) else { continue };
            let tests = tests.into_iter().map(|(own, other)| self.equal(own, other, depth));
            let holds = Expr::and(tests.chain([Ok(is_member)]).collect::<Fallible<Vec<_>>>()?);
            found.extend((holds.value() != Some(false)).then_some((holds, bindings)));
        }
        for &(_, value) in found.iter().flat_map(|own| &own.1) {
            self.enclosing.extend(value.is_variable().then_some(value));
        }
        Ok(found)
    }

    /// The body for each way to meet the binders, with the condition that they are met.
    /// An instance that makes `guard` false may be left out.
    pub fn instances(
        &mut self,
        binders: Cell,
        body: Cell,
        guard: Option<Cell>,
        depth: Depth,
    ) -> Fallible<Vec<Member>> {
        self.require_acyclic(binders).and(self.require_acyclic(body))?;
        let heap = &self.machine.heap;
        if let Some(range) = membership(heap, binders) {
            let all = self.range_bindings(range, Reach::Hiding, guard, depth)?.into_iter();
            return Ok(all.map(|(holds, bindings)| (holds, self.instance(body, &bindings))).collect());
        }
        self.bound_instances(binders, body, depth)
    }

    /// The same where even a lone `P in Range` gives values to new variables only.
    pub fn bound_instances(&mut self, binders: Cell, body: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        self.require_acyclic(binders).and(self.require_acyclic(body))?;
        let heap = &self.machine.heap;
        if heap.parts(heap.bound(binders)?).is_none() {
            return Err(Fault::type_error("range", binders).saying(
                "write Pattern in Range, a goal, a list of such, or one variable for the whole universe",
            ));
        }
        let (parts, mut found) = ([each_binder(heap, binders), vec![body]].concat(), Vec::new());
        self.bind(Expr::TRUE, &parts, depth, &mut found)?;
        Ok(found)
    }

    /// `parts` are the binders that are left, and then the body.
    fn bind(&mut self, holds: Expr, parts: &[Cell], depth: Depth, found: &mut Vec<Member>) -> Fallible<()> {
        let (&binder, rest) = parts.split_first().expect("the body is left");
        if rest.is_empty() {
            found.push((holds, binder));
            return Ok(());
        }
        let ways = self.guarding(&holds, |reader| reader.ways(binder, rest, depth))?;
        limits::reserve(
            (found.len() + ways.len()).saturating_mul(MEMBER_BYTES / 4),
            "the values of binders",
        )?;
        for (own, bindings) in ways.into_iter().filter(|way| way.0.value() != Some(false)) {
            limits::poll("a set formula")?;
            let instance =
                |&part: &Cell| if bindings.is_empty() { part } else { self.instance(part, &bindings) };
            let rest: Vec<Cell> = rest.iter().map(instance).collect();
            deep(|| self.bind(Expr::and([holds.clone(), own]), &rest, depth, found))?;
        }
        Ok(())
    }

    fn ways(&mut self, binder: Cell, rest: &[Cell], depth: Depth) -> Fallible<Vec<(Expr, Bindings)>> {
        let (heap, guard) = (&self.machine.heap, Some(rest[0]).filter(|_| rest.len() > 1));
        let has_new = |pattern| heap.variables(pattern).into_iter().any(|own| self.is_new(own));
        let condition = match (membership(heap, binder), heap.parts(binder)) {
            (Some(range), _) if has_new(range[0]) && !self.is_set_term(range[0]) => {
                return self.range_bindings(range, Reach::New, guard, depth);
            }
            (Some(range), _) if self.is_list_range(range[1]) => {
                Expr::or(self.range_bindings(range, Reach::New, None, depth)?.into_iter().map(|way| way.0))
            }
            (_, Some(("subset", &[part, whole]))) if self.is_new(heap.deref(part)) => {
                let range = [heap.deref(part), self.machine.heap.term("powerset", &[whole])];
                return self.range_bindings(range, Reach::New, None, depth);
            }
            _ if is_goal(heap, binder) => return self.goal_bindings(binder, rest),
            _ => {
                let outer = std::mem::replace(&mut self.tests_goals, true);
                let condition = self.formula(binder, depth);
                self.tests_goals = outer;
                condition?
            }
        };
        Ok(vec![(condition, Bindings::new())])
    }

    /// Each solution of a goal, as values for those of its new variables that later parts have.
    fn goal_bindings(&mut self, goal: Cell, rest: &[Cell]) -> Fallible<Vec<(Expr, Bindings)>> {
        self.require_runnable(goal)?;
        let mut used: Vec<Cell> = self.machine.heap.variables(goal);
        used.retain(|&own| self.is_new(own));
        used.retain(|&own| {
            let probe = vec![(own, Cell::NIL)];
            rest.iter().any(|&part| self.instance(part, &probe) != self.machine.heap.deref(part))
        });
        let template = self.machine.heap.list(used.iter().copied());
        let mut found = Vec::new();
        for solution in self.machine.solutions_in_place(goal, template, usize::MAX)? {
            let heap = &self.machine.heap;
            heap.require_acyclic(solution)?;
            if !heap.is_ground(solution) {
                let shown = self.machine.shown(goal, &self.machine.query_names());
                return Err(Fault::instantiation().saying(format!(
                    "the goal {shown} leaves a variable open that the formula uses; for a list of unknowns write X in List"
                )));
            }
            found.push((Expr::TRUE, used.iter().copied().zip(heap.list_prefix(solution).0).collect()));
        }
        Ok(found)
    }

    /// Whether a goal under a connective of a binder has a solution.
    pub fn goal_test(&mut self, goal: Cell) -> Fallible<Expr> {
        self.require_runnable(goal)?;
        Ok(Expr::Value(!self.machine.solutions_in_place(goal, Cell::NIL, 1)?.is_empty()))
    }

    /// A goal cannot run for each element of a range that has no bound.
    fn require_runnable(&mut self, goal: Cell) -> Fallible<()> {
        self.has_goals = true;
        let variables =
            if self.element_atoms.is_empty() { Vec::new() } else { self.machine.heap.variables(goal) };
        match variables.iter().find_map(|own| self.element_atoms.get(own)) {
            Some(&var) => Err(self.needs_bound(var)),
            None => Ok(()),
        }
    }
}
