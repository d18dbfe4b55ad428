//! The answers of tabled calls, and the calls that are being evaluated.
//!
//! A call that meets an unfinished table reads the answers that it has, and those that come while it reads. Then it
//! waits, as a [`Reader`]. The oldest call of those that depend on each other gives the readers the later answers.
//! A reader whose continuation cannot be kept does not wait: if it has missed an answer, they all run another round.

use crate::engine::cell::Cell;
use crate::engine::continuation::Continuation;
use crate::syntax::atom::Atom;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// A stored term. Variants have the same cells.
pub type Variant = Rc<[Cell]>;

pub type Shared = Rc<RefCell<Table>>;

pub fn variant(cells: &[Cell]) -> Variant {
    cells.iter().filter_map(|cell| cell.name()).for_each(Atom::pin);
    cells.into()
}

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Status {
    /// Its clauses must run before it is read.
    #[default]
    Due,
    /// It has run or runs in this round, and has this place among the open tables.
    Open(usize),
    Complete,
}

#[derive(Default)]
pub struct Table {
    /// An answer that a better one has replaced is `None`.
    pub answers: Vec<Option<Variant>>,
    pub seen: FxHashSet<Variant>,
    /// With modes, where the answer for each key is.
    pub kept: FxHashMap<Variant, usize>,
    pub status: Status,
    pub rounds: usize,
    /// Whether its call is ground and has its answer, so that no other can come.
    pub is_settled: bool,
    /// Whether a reader that cannot wait has come to its end in this round.
    was_exhausted: bool,
    pub readers: Vec<Reader>,
    is_queued: bool,
}

impl Table {
    fn close(&mut self, status: Status) {
        (self.status, self.readers, self.is_queued) = (status, Vec::new(), false);
        if status == Status::Complete {
            (self.seen, self.kept) = Default::default();
        }
    }
}

pub struct Reader {
    pub continuation: Continuation,
    /// The first answer that it has not had.
    pub next: usize,
    /// The table that it finds answers for, and the round of that table in which it started.
    owner: Weak<RefCell<Table>>,
    round: usize,
}

impl Reader {
    /// Its owner, unless that needs no more answers, or an exception has ended that round.
    fn owner(&self) -> Option<Shared> {
        self.owner.upgrade().filter(|owner| {
            matches!(*owner.borrow(), Table { status: Status::Open(_), is_settled: false, rounds, .. } if rounds == self.round)
        })
    }
}

pub struct Evaluation {
    table: Shared,
    /// Where answers go: to its own table, or to the owner of the reader that it has resumed.
    pub target: Shared,
    pub token: usize,
    /// The position of the choice point that runs its clauses. Once that is gone, it has been abandoned.
    pub choice: usize,
    /// The height from which all choice points seek answers for the target.
    pub floor: usize,
    /// The place of the oldest open table that it depends on.
    leader: usize,
    /// How many open tables there were before it.
    base: usize,
    /// How long the queue was before it.
    queue_base: usize,
    /// The place in the queue of the table whose readers it serves, and how many of them it has served.
    serving: usize,
    served: usize,
    has_missed: bool,
}

impl Evaluation {
    fn depend_on(&mut self, callee: &Evaluation) {
        self.leader = self.leader.min(callee.leader);
        self.has_missed |= callee.has_missed;
    }
}

#[derive(Default)]
pub struct Tables {
    all: FxHashMap<Variant, Shared>,
    pub evaluations: Vec<Evaluation>,
    open: Vec<Shared>,
    /// The tables that got answers for their readers. First come, first served, so that costs improve as in a
    /// search by breadth.
    queue: Vec<Shared>,
    /// The calls whose tables were made since there was last no evaluation.
    recent: Vec<Variant>,
    /// The calls of incremental predicates, and the change that their tables know of.
    incremental: (Vec<Variant>, u64),
    /// The table that is about to be read.
    pub current: Shared,
    tokens: usize,
    pub buffer: Vec<Cell>,
}

impl Tables {
    /// Makes a call's table the current one. If it must be evaluated, that starts, and has the returned token.
    pub fn call(&mut self, goal: &[Cell], is_incremental: bool) -> Option<usize> {
        self.current = self.all.get(goal).cloned().unwrap_or_else(|| {
            self.recent.push(variant(goal));
            self.incremental.0.extend(self.recent.last().filter(|_| is_incremental).cloned());
            self.all.entry(self.recent[self.recent.len() - 1].clone()).or_default().clone()
        });
        let status = self.current.borrow().status;
        match (status, self.evaluations.last_mut()) {
            (Status::Due, _) => {}
            (Status::Open(place), Some(caller)) => {
                caller.leader = caller.leader.min(place);
                return None;
            }
            _ => return None,
        }
        self.tokens += 1;
        let (table, base) = (self.current.clone(), self.open.len());
        self.evaluations.push(Evaluation {
            target: table.clone(),
            table,
            token: self.tokens,
            choice: usize::MAX,
            floor: usize::MAX,
            leader: base,
            base,
            queue_base: self.queue.len(),
            serving: self.queue.len(),
            served: 0,
            has_missed: false,
        });
        Some(self.tokens)
    }

    /// Drops the incremental tables, if they are older than this change. Those that are being filled need them to stay.
    pub fn forget_if_before(&mut self, change: u64) {
        if self.incremental.1 == change || self.is_filling_incremental() {
            return;
        }
        for goal in self.incremental.0.drain(..) {
            self.all.remove(&goal);
        }
        self.incremental.1 = change;
    }

    /// Says whether the clauses need to run.
    pub fn start_round(&mut self, choice: usize) -> bool {
        let Some(own) = self.evaluations.last_mut() else { return true };
        let table = &mut *own.table.borrow_mut();
        (table.status, table.was_exhausted, table.rounds) = (Status::Open(own.base), false, table.rounds + 1);
        (own.choice, own.target, own.serving) = (choice, own.table.clone(), own.queue_base);
        own.floor = choice + 1;
        self.open.push(own.table.clone());
        !table.is_settled
    }

    fn is_filling_incremental(&self) -> bool {
        let is_unfinished = |goal: &Variant| {
            self.all.get(goal).is_some_and(|table| table.borrow().status != Status::Complete)
        };
        !self.evaluations.is_empty() && self.incremental.0.iter().rev().any(is_unfinished)
    }

    /// Appends an answer to the table that is being evaluated.
    pub fn add(&mut self, answer: Variant) {
        let Some(own) = self.evaluations.last_mut() else { return };
        let table = &mut *own.target.borrow_mut();
        own.has_missed |= table.was_exhausted;
        table.answers.push(Some(answer));
        if !table.readers.is_empty() && !std::mem::replace(&mut table.is_queued, true) {
            self.queue.push(own.target.clone());
        }
    }

    /// Notes that a call has read all that an open table has so far.
    pub fn wait(&mut self, table: &Shared, continuation: Option<Continuation>) {
        let Some((own, continuation)) = self.evaluations.last().zip(continuation) else {
            table.borrow_mut().was_exhausted = true;
            return;
        };
        let (owner, round) = (Rc::downgrade(&own.target), own.target.borrow().rounds);
        let table = &mut *table.borrow_mut();
        table.readers.push(Reader { continuation, next: table.answers.len(), owner, round });
    }

    pub fn has_queue(&self) -> bool {
        self.evaluations.last().is_some_and(|own| own.serving < self.queue.len())
    }

    /// Turns to the next reader that has answers to read. An evaluation that rests on an older one leaves them to that.
    pub fn serve_next(&mut self) -> bool {
        let Some(own) = self.evaluations.last_mut() else { return false };
        while let Some(table) =
            self.queue.get(own.serving).filter(|_| own.served > 0 || own.leader == own.base)
        {
            if own.served > 0 || std::mem::take(&mut table.borrow_mut().is_queued) {
                let table = table.borrow();
                for reader in &table.readers[own.served..] {
                    own.served += 1;
                    if reader.next < table.answers.len()
                        && let Some(owner) = reader.owner()
                    {
                        own.target = owner;
                        return true;
                    }
                }
            }
            (own.serving, own.served) = (own.serving + 1, 0);
        }
        false
    }

    /// The reader that was last turned to, as a table and a place among its readers.
    pub fn served(&self) -> Option<(Shared, usize)> {
        let own = self.evaluations.last()?;
        Some((self.queue.get(own.serving)?.clone(), own.served.checked_sub(1)?))
    }

    /// Says whether the evaluation is over, and if so makes its table the current one.
    pub fn end_round(&mut self) -> bool {
        let Some(own) = self.evaluations.pop() else { return true };
        self.current = own.table.clone();
        if own.leader < own.base
            && let Some(caller) = self.evaluations.last_mut()
        {
            caller.depend_on(&own);
            return true;
        }
        let is_over = !own.has_missed;
        self.close(&own, if is_over { Status::Complete } else { Status::Due });
        self.evaluations.extend((!is_over).then_some(Evaluation { has_missed: false, ..own }));
        self.tidy();
        is_over
    }

    /// Gives up the newest evaluation.
    pub fn abandon(&mut self) {
        let Some(own) = self.evaluations.pop() else { return };
        self.close(&own, Status::Due);
        // Its answers are true ones, and its caller may have come to rest on older evaluations through it.
        if let Some(caller) = self.evaluations.last_mut() {
            caller.depend_on(&own);
        }
        self.tidy();
    }

    /// Closes the tables that an evaluation has opened.
    fn close(&mut self, own: &Evaluation, status: Status) {
        self.open.drain(own.base..).for_each(|table| table.borrow_mut().close(status));
        self.queue.truncate(own.queue_base);
    }

    /// Once nothing is being evaluated, only complete tables stay.
    fn tidy(&mut self) {
        if self.evaluations.is_empty() {
            for goal in self.recent.drain(..) {
                if self.all.get(&goal).is_some_and(|table| table.borrow().status != Status::Complete) {
                    self.all.remove(&goal);
                }
            }
        }
    }

    pub fn abolish(&mut self) {
        self.all.retain(|_, table| table.borrow().status != Status::Complete);
        self.all.shrink_to_fit();
        self.current = Shared::default();
    }
}
