//! A clash among texts. A rule was written out over the bounds of its time, so its claims may lean on a post that its text
//! does not need, or hide one that it does; and mostly only a few of its instances clash. So the texts are read again.

use super::posts::Post;
use super::{Explanation, SHORTEST_TRIAL};
use crate::bridge::sets::forms::separated;
use crate::bridge::sets::parse::Instance;
use crate::constraints::ask::clash::shrink;
use crate::engine::cell::Cell;
use crate::engine::fault::{Cause, Fallible};
use crate::engine::heap::Heap;
use crate::language::words::{self, Word};
use crate::limits::{self, Stop, deep};
use crate::syntax::atom::Atom;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// A post, or one instance of it.
#[derive(Clone)]
pub struct Part {
    pub post: Rc<Post>,
    /// The whole formula, unless the post is another goal.
    pub rule: Option<Cell>,
    /// The place of that in the list that was posted, if it is an item of one.
    pub item: Option<usize>,
    /// This part of it, or else that goal.
    pub term: Cell,
    /// The name of the clue that it belongs to.
    pub clue: Option<Cell>,
    /// Quantified variables, each with its value and the place of that in its range, from 1.
    pub values: Vec<(Cell, Cell, usize)>,
}

impl Explanation<'_> {
    pub(super) fn whole(&mut self, post: &Post) -> Fallible<Part> {
        let rule = self.formula(post)?;
        let term = rule.map_or_else(|| self.goal(&post.claims[0]), Ok)?;
        let clue =
            rule.and_then(|own| self.machine.heap.unpack::<2>(own, Atom::new("clue"))).map(|[name, _]| name);
        Ok(Part {
            item: post.claims[0].item(),
            post: post.clone().into(),
            rule,
            term,
            clue,
            values: Vec::new(),
        })
    }

    fn split(&mut self, part: Part, found: &mut Vec<Part>) -> Fallible<()> {
        let (heap, with) = (&self.machine.heap, |term: Cell| Part { term, ..part.clone() });
        let parts =
            match heap.parts(part.term).filter(|_| part.rule.is_some()).map(|own| (own.0, own.1.to_vec())) {
                Some(("clue", own)) if let [name, named] = own[..] => {
                    vec![Part { clue: part.clue.or(Some(name)), ..with(named) }]
                }
                Some((".", _))
                    if heap.is_list(part.term) && part.item.is_none() && part.rule == Some(part.term) =>
                {
                    let items = heap.list_prefix(part.term).0.into_iter().enumerate();
                    items.map(|(at, own)| Part { item: Some(at), rule: Some(own), ..with(own) }).collect()
                }
                Some((".", _)) if heap.is_list(part.term) => {
                    heap.list_prefix(part.term).0.into_iter().map(with).collect()
                }
                Some((",", own)) if own.len() == 2 => {
                    separated(heap, part.term).into_iter().map(with).collect()
                }
                Some(("all", _)) if let Some(instances) = self.machine.instances_of(part.term)? => {
                    let own = |(Instance { values, body }, place): (Instance, usize)| {
                        let values = values.into_iter().map(|(variable, value)| (variable, value, place));
                        Part { values: part.values.iter().copied().chain(values).collect(), ..with(body) }
                    };
                    instances.into_iter().zip(1..).map(own).collect()
                }
                _ => {
                    found.push(part);
                    return Ok(());
                }
            };
        self.require_time()?;
        parts.into_iter().try_for_each(|own| deep(|| self.split(own, found)))
    }

    /// A goal that runs into the deadline uses it up, so no later poll would see it.
    fn require_time(&self) -> Fallible<()> {
        if self.left().is_zero() { Err(Stop::TimeLimit.into()) } else { Ok(()) }
    }

    /// Whether some parts, read afresh, have no solution. `None` if they cannot be read alone.
    fn clash_as_text(&mut self, parts: &[Part]) -> Fallible<Option<bool>> {
        self.require_time()?;
        let (heap, mut goals) = (&mut self.machine.heap, Vec::new());
        // A function stands as its pairs by now, but only a variable can be declared one.
        let (declarations, parts): (Vec<&Part>, Vec<&Part>) =
            parts.iter().partition(|own| own.rule.is_some() && is_declaration(heap, own.term));
        for own in declarations {
            let Some((kind, &[pairs, from, to])) = heap.parts(own.term) else { continue };
            let function = heap.variable();
            let declaration = heap.term(kind, &[function, from, to]);
            goals.extend([heap.term("set", &[declaration]), heap.compound(Atom::EQUALS, &[function, pairs])]);
        }
        // The items of one list may need each other to be read.
        for alike in parts.chunk_by(|left, right| left.rule.and(right.rule).is_some()) {
            let list = heap.list(alike.iter().map(|own| own.term));
            goals.push(if alike[0].rule.is_some() { heap.term("set", &[list]) } else { alike[0].term });
        }
        goals.extend(self.denial);
        let all = heap.list(goals.iter().copied());
        goals.push(heap.term("$is_solvable", &[all]));
        let goal = heap.chain(Atom::COMMA, &goals).unwrap_or(Cell::TRUE);
        crate::limits::poll_solver(super::WHAT)?;
        match self.machine.solutions_in_place(goal, Cell::NIL, 1) {
            Err(fault) if matches!(*fault.0, Cause::Ball(_)) => self.require_time().map(|()| None),
            solutions => Ok(Some(solutions?.is_empty())),
        }
    }

    /// The same, and `None` too if it takes longer.
    fn clash_within(&mut self, parts: &[Part], time: Duration) -> Fallible<Option<bool>> {
        let (start, time) = (Instant::now(), time.max(SHORTEST_TRIAL));
        match limits::within(time, || Ok(self.clash_as_text(parts)))? {
            Some(clashes) if start.elapsed() < time => clashes,
            _ => self.require_time().map(|()| None),
        }
    }

    fn instances(&mut self, wholes: &[Part]) -> Fallible<Vec<Part>> {
        // A variable must have its sort, or a binder would take it for its own.
        for (variable, sort) in std::mem::take(&mut self.sorts) {
            let is_new =
                crate::bridge::link::linked(&self.machine.heap, self.machine.heap.deref(variable)).is_none();
            if is_new {
                self.machine.link(variable, sort)?;
            }
        }
        let mut found = Vec::new();
        wholes.iter().try_for_each(|own| self.split(own.clone(), &mut found))?;
        Ok(found)
    }

    /// Each post with all its items. The history lacks those that came to nothing, or after the one that failed.
    fn all_calls(&mut self) -> Fallible<Vec<Part>> {
        let (mut posts, mut seen) = (self.evidence.posts(true), FxHashSet::default());
        posts.retain(|post| post.text.as_ref().is_none_or(|text| seen.insert(Rc::as_ptr(&text.0))));
        let call = |post: Post| {
            let has_text = post.text.is_some();
            let part = self.whole(&Post { text: post.text.clone().map(|text| (text.0, None)), ..post })?;
            Ok(Part { item: part.item.filter(|_| !has_text), ..part })
        };
        posts.into_iter().map(call).collect()
    }

    /// Narrows a clash of whole posts down to their instances, and adds the posts whose bounds they were read with.
    pub(super) fn reconsider(&mut self, core: &mut Vec<Part>) -> Fallible<()> {
        let (mut parts, mut start) = (self.instances(core)?, Instant::now());
        if self.clash_within(&parts, (super::PATIENCE - self.left()).min(self.left() / 2))? != Some(true) {
            let all = self.all_calls()?;
            parts = self.instances(&all)?;
            start = Instant::now();
            // If time runs out now, only all the posts are known to clash.
            let found = std::mem::replace(core, all);
            match self.clash_as_text(&parts)? {
                Some(true) => {}
                None if found.iter().any(|part| part.rule.is_some()) => return Ok(()),
                // The texts do not show the clash, as when a waiting goal has a part in it.
                _ => {
                    *core = found;
                    return Ok(());
                }
            }
        }
        (*core, self.is_confirmed) = (parts, true);
        let time = 4 * start.elapsed();
        shrink(core, |fewer| Ok(self.clash_within(fewer, time)? == Some(true)))
    }

    /// The same for the reasons of a value, which are left whole if they clash with its denial as they stand.
    pub(super) fn reconsider_reasons(&mut self, core: &mut Vec<Part>, denial: Cell) -> Fallible<()> {
        self.denial = Some(denial);
        let parts = self.instances(core)?;
        if self.clash_as_text(&parts)? == Some(false) { self.reconsider(core) } else { Ok(()) }
    }
}

/// Whether an item has declared a function. That now stands as its pairs, whose arguments are known and in order.
fn is_declaration(heap: &mut Heap, item: Cell) -> bool {
    let Some((name, &[graph, from, to])) = heap.parts(item) else { return false };
    let Some([content]) = heap.unpack(graph, Atom::CURLY).filter(|_| !heap.is_ground(graph)) else {
        return false;
    };
    let argument = |pair| {
        heap.unpack(pair, Atom::MINUS).map(|[argument, _]| argument).filter(|&own| heap.is_ground(own))
    };
    let arguments = separated(heap, content).into_iter().map(argument).collect::<Option<Vec<Cell>>>();
    matches!(words::meanings(name, 3).formula, Some(Word::Mapping(own)) if own.is_total)
        && heap.is_ground(from)
        && heap.is_ground(to)
        && arguments.is_some_and(|all| all.windows(2).all(|two| heap.compare(two[0], two[1]).is_lt()))
}
