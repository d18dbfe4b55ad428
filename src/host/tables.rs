//! The answers of tabled calls, and the calls that are being evaluated.
//!
//! A call that meets an unfinished table reads the answers that it has, and those that come while it reads. If one comes
//! after a reader has finished, the oldest call of those that depend on each other runs them all again.

use crate::engine::cell::Cell;
use crate::syntax::atom::Atom;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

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
    /// Whether a reader has come to its end in this round.
    pub was_exhausted: bool,
}

pub struct Evaluation {
    pub table: Shared,
    pub token: usize,
    /// The position of the choice point that runs its clauses. Once that is gone, it has been abandoned.
    pub choice: usize,
    /// The place of the oldest open table that it depends on.
    leader: usize,
    /// How many open tables there were before it.
    base: usize,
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
    /// The calls whose tables were made since there was last no evaluation.
    recent: Vec<Variant>,
    /// The table that is about to be read.
    pub current: Shared,
    tokens: usize,
    pub buffer: Vec<Cell>,
}

impl Tables {
    /// Makes a call's table the current one. If it must be evaluated, that starts, and has the returned token.
    pub fn call(&mut self, goal: &[Cell]) -> Option<usize> {
        self.current = self.all.get(goal).cloned().unwrap_or_else(|| {
            self.recent.push(variant(goal));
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
            table,
            token: self.tokens,
            choice: usize::MAX,
            leader: base,
            base,
            has_missed: false,
        });
        Some(self.tokens)
    }

    pub fn start_round(&mut self, choice: usize) {
        let Some(own) = self.evaluations.last_mut() else { return };
        let table = &mut *own.table.borrow_mut();
        (table.status, table.was_exhausted, table.rounds) =
            (Status::Open(own.base), false, table.rounds + 1);
        own.choice = choice;
        self.open.push(own.table.clone());
    }

    /// Appends an answer to the table that is being evaluated.
    pub fn add(&mut self, answer: Variant) {
        let Some(own) = self.evaluations.last_mut() else { return };
        let table = &mut *own.table.borrow_mut();
        own.has_missed |= table.was_exhausted;
        table.answers.push(Some(answer));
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
        for table in self.open.drain(own.base..) {
            let table = &mut *table.borrow_mut();
            table.status = if is_over { Status::Complete } else { Status::Due };
            if is_over {
                (table.seen, table.kept) = Default::default();
            }
        }
        self.evaluations.extend((!is_over).then_some(Evaluation { has_missed: false, ..own }));
        self.tidy();
        is_over
    }

    /// Gives up the newest evaluation.
    pub fn abandon(&mut self) {
        let Some(own) = self.evaluations.pop() else { return };
        self.open.drain(own.base..).for_each(|table| table.borrow_mut().status = Status::Due);
        // Its answers are true ones, and its caller may have come to rest on older evaluations through it.
        if let Some(caller) = self.evaluations.last_mut() {
            caller.depend_on(&own);
        }
        self.tidy();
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
