//! What a post as a whole says of its variables, which no single item shows.

use super::read::SetReader;
use super::words::{binders_of, is_set_word};
use crate::bridge::link::linked;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::heap::Heap;
use crate::engine::walk::Revisits;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// Each finding is made when it is first needed.
#[derive(Default)]
pub struct Survey {
    whole: Option<Cell>,
    /// The variables that a quantifier has taken from a list.
    listed: FxHashSet<Cell>,
    is_acyclic: OnceCell<bool>,
    uses: OnceCell<Uses>,
}

/// The variables outside every quantifier, and those of them that stand where a set must.
#[derive(Default)]
struct Uses {
    outer: FxHashSet<Cell>,
    sets: FxHashSet<Cell>,
}

impl Survey {
    pub fn of(whole: Cell, listed: FxHashSet<Cell>) -> Survey {
        Survey { whole: Some(whole), listed, ..Survey::default() }
    }

    fn uses(&self, heap: &Heap) -> &Uses {
        self.uses.get_or_init(|| self.whole.map_or_else(Uses::default, |whole| Uses::in_post(heap, whole)))
    }

    pub fn is_outer(&self, heap: &Heap, variable: Cell) -> bool {
        self.listed.contains(&variable) || self.uses(heap).outer.contains(&variable)
    }
}

impl Uses {
    fn in_post(heap: &Heap, whole: Cell) -> Uses {
        let (mut uses, mut work, mut revisits) = (Uses::default(), vec![(whole, true)], Revisits::new(heap));
        let is_family = |set| matches!(heap.parts(set), Some(("powerset", [_]) | ("subsets", [_, _])));
        let is_set = |side: &Cell| heap.parts(*side).is_some_and(|(name, _)| name == "{}");
        while let Some((term, must_hold)) = work.pop() {
            let term = heap.deref(term);
            uses.outer.extend(term.is_variable().then_some(term));
            let Some((name, arguments)) = heap.parts(term).filter(|_| term.is_compound()) else { continue };
            if revisits.seen(term) || binders_of(heap, term).is_some() {
                continue;
            }
            let sets = match (name, arguments) {
                ("subset" | "card", _) => arguments,
                ("in", [_, set]) if is_family(*set) => &arguments[..1],
                ("in" | "notin", [_, _]) => &arguments[1..],
                ("=", [_, _]) if must_hold && arguments.iter().any(is_set) => arguments,
                ("powerset" | "subsets", _) if is_set_word(name, arguments.len()) => &arguments[..1],
                _ => &[],
            };
            uses.sets.extend(sets.iter().map(|&set| heap.deref(set)).filter(|set| set.is_variable()));
            work.extend(
                arguments.iter().map(|&part| (part, must_hold && matches!(name, "," | "." | "clue"))),
            );
        }
        uses
    }
}

impl SetReader<'_> {
    /// Whether a binder may give a variable its values.
    pub fn is_new(&self, term: Cell) -> bool {
        let heap = &self.machine.heap;
        term.is_variable()
            && linked(heap, term).is_none()
            && !self.enclosing.contains(&term)
            && !self.survey.is_outer(heap, term)
    }

    /// Whether the post uses a variable as a set somewhere.
    pub fn becomes_set(&self, variable: Cell) -> bool {
        self.survey.uses(&self.machine.heap).sets.contains(&variable)
    }

    /// It is an error if a part of the post has a cycle.
    pub fn require_acyclic(&self, part: Cell) -> Fallible<()> {
        let (heap, Survey { whole, is_acyclic, .. }) = (&self.machine.heap, &*self.survey);
        let is_sound = *is_acyclic.get_or_init(|| whole.is_some_and(|whole| heap.is_acyclic(whole)));
        if is_sound { Ok(()) } else { heap.require_acyclic(part) }
    }
}
