//! Clauses of bounds, each watched at two of its literals.

use super::bound::{Bound, Side};
use super::trail::{Change, Explained, Reason, Trail};

/// A side's watches are spread over at most 2 to this power lists, by the value that wakes them.
const LIST_BITS: u32 = 6;
/// Learnt clauses that join no more levels than this are kept for good, and up to the next while they are used.
const KEPT_GLUE: u32 = 2;
const USEFUL_GLUE: u32 = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct ClauseId(u32);

impl ClauseId {
    /// A clause of two lives in its watches alone.
    const PAIR: ClauseId = ClauseId(u32::MAX);
}

#[derive(Clone, Copy)]
struct Watcher {
    /// The watched literal is false once the side reaches this.
    threshold: i64,
    /// Another literal of the clause; while it holds, the clause need not be read.
    blocker: Bound,
    clause: ClauseId,
}

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    length: u32,
    /// How many levels it joined when it was learnt; 0 if it was given.
    glue: u32,
    /// How many reductions it survives without being used again.
    lease: u8,
}

/// Where the lists of a side are.
#[derive(Clone, Copy)]
struct Shelf {
    base: i64,
    first: Option<u32>,
    shift: u8,
    count: u8,
}

impl Shelf {
    #[inline(always)]
    fn place(&self, value: i64) -> usize {
        ((value - self.base) >> self.shift) as usize
    }
}

#[derive(Default)]
pub(super) struct ClauseStore {
    literals: Vec<Bound>,
    headers: Vec<Header>,
    shelves: Vec<Shelf>,
    lists: Vec<Vec<Watcher>>,
}

impl ClauseStore {
    /// Makes room for the next variable, which lies between 0 and `span`.
    pub fn variable(&mut self, span: i64) {
        let greatest = (span - 1).max(0);
        let shift = (i64::BITS - greatest.leading_zeros()).saturating_sub(LIST_BITS) as u8;
        let count = (greatest >> shift) as u8 + 1;
        self.shelves.extend([1, 1 - span].map(|base| Shelf { base, first: None, shift, count }));
    }

    #[inline]
    fn watch(&mut self, literal: Bound, blocker: Bound, clause: ClauseId) {
        let trigger = !literal;
        let shelf = &mut self.shelves[trigger.side.index()];
        let first = *shelf.first.get_or_insert_with(|| {
            self.lists.resize_with(self.lists.len() + usize::from(shelf.count), Vec::new);
            (self.lists.len() - usize::from(shelf.count)) as u32
        });
        let watch = Watcher { threshold: trigger.value, blocker, clause };
        self.lists[first as usize + shelf.place(trigger.value)].push(watch);
    }

    /// Adds a clause of two or more literals on different sides, watched at the first two. Returns the reason that
    /// it gives for the first.
    pub fn add(&mut self, literals: &[Bound], glue: u32) -> Reason {
        let id = if literals.len() == 2 { ClauseId::PAIR } else { ClauseId(self.headers.len() as u32) };
        self.watch(literals[0], literals[1], id);
        self.watch(literals[1], literals[0], id);
        if id == ClauseId::PAIR {
            return Reason::Bound(!literals[1]);
        }
        let (start, length) = (self.literals.len() as u32, literals.len() as u32);
        self.headers.push(Header { start, length, glue, lease: u8::from(glue <= USEFUL_GLUE) });
        self.literals.extend_from_slice(literals);
        Reason::Clause(id)
    }

    /// Adds the premises from which a clause gave the bound of a side.
    #[inline]
    pub fn explain(&self, id: ClauseId, side: Side, premises: &mut Vec<Bound>) {
        let Header { start, length, .. } = self.headers[id.0 as usize];
        let literals = &self.literals[start as usize..(start + length) as usize];
        premises.extend(literals.iter().filter(|literal| literal.side != side).map(|&literal| !literal));
    }

    pub fn note_use(&mut self, id: ClauseId) {
        let header = &mut self.headers[id.0 as usize];
        header.lease = 1 + u8::from(header.glue <= USEFUL_GLUE);
    }

    #[inline]
    pub fn propagate(&mut self, change: &Change, trail: &mut Trail) -> Explained {
        let shelf = self.shelves[change.side.index()];
        let Some(first) = shelf.first else { return Ok(()) };
        for at in shelf.place(change.old + 1)..=shelf.place(change.new) {
            let at = first as usize + at;
            if !self.lists[at].is_empty() {
                let mut list = std::mem::take(&mut self.lists[at]);
                let result = self.visit(&mut list, change, trail);
                self.lists[at] = list;
                result?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, list: &mut Vec<Watcher>, change: &Change, trail: &mut Trail) -> Explained {
        trail.visits += list.len();
        let mut at = 0;
        while let Some(&Watcher { threshold, blocker, clause }) = list.get(at) {
            at += 1;
            if trail.holds(blocker) || threshold <= change.old || threshold > change.new {
                continue;
            } else if clause == ClauseId::PAIR {
                trail.set(blocker, Reason::Bound(change.side.at_least(threshold)))?;
                continue;
            }
            let Header { start, length, .. } = self.headers[clause.0 as usize];
            let literals = &mut self.literals[start as usize..(start + length) as usize];
            if literals[0].side == -change.side {
                literals.swap(0, 1);
            }
            let other = literals[0];
            list[at - 1].blocker = other;
            if trail.holds(other) {
                continue;
            }
            let open = literals[2..].iter().position(|&literal| !trail.holds(!literal));
            trail.visits += 4 + open.unwrap_or(literals.len());
            let Some(open) = open else {
                trail.set(other, Reason::Clause(clause))?;
                continue;
            };
            literals.swap(1, 2 + open);
            let watched = literals[1];
            self.watch(watched, other, clause);
            at -= 1;
            list.swap_remove(at);
        }
        Ok(())
    }

    /// Drops most learnt clauses that have not been used lately. No decision may stand, and nothing be pending.
    pub fn reduce(&mut self, trail: &mut Trail) {
        let (mut headers, literals) = (std::mem::take(&mut self.headers), std::mem::take(&mut self.literals));
        let mut idle: Vec<&mut Header> =
            headers.iter_mut().filter(|header| header.glue > KEPT_GLUE && header.lease == 0).collect();
        idle.sort_by_key(|header| (header.glue, header.length));
        let spared = idle.len() / 4;
        idle.into_iter().skip(spared).for_each(|header| header.length = 0);
        for list in &mut self.lists {
            list.retain(|watch| watch.clause == ClauseId::PAIR && !trail.holds(watch.blocker));
        }
        trail.visits += literals.len() + self.lists.len();
        let mut open = Vec::new();
        for Header { start, length, glue, lease } in headers {
            let own = &literals[start as usize..(start + length) as usize];
            if own.is_empty() || own.iter().any(|&literal| trail.holds(literal)) {
                continue;
            }
            open.clear();
            open.extend(own.iter().filter(|&&literal| !trail.holds(!literal)));
            if let Reason::Clause(id) = self.add(&open, glue) {
                self.headers[id.0 as usize].lease = lease.saturating_sub(1);
            }
        }
    }
}
