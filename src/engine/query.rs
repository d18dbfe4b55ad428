//! Running goals from Rust.

use super::cell::Cell;
use super::choice::Alternative;
use super::code::Address;
use super::code::REGISTERS;
use super::fault::{Fallible, Fault, Outcome};
use super::machine::{Host, Machine};
use super::text::Names;
use crate::limits::deep;
use crate::syntax::atom::Atom;

/// How deep files, directives and cleanup handlers may run inside one another.
const NESTING_LIMIT: usize = 1000;

/// An open query. Cells that Rust holds are void once it has run, since the collector moves them.
pub struct Query {
    pub barrier: usize,
    has_started: bool,
}

impl<H: Host> Machine<H> {
    /// The variables of the running query, as they were when it started, with their names.
    pub fn query_variables(&self) -> Vec<(Atom, Cell)> {
        self.heap.named_variables(self.query_pairs())
    }

    /// The names of the running query's unbound variables.
    pub fn query_names(&self) -> Names {
        self.heap.names_in(self.query_pairs())
    }

    fn query_pairs(&self) -> Cell {
        self.asked.map_or(Cell::NIL, |position| self.saved_argument(position))
    }

    /// Opens a query. `kept` is any term; [`Machine::kept`] gives it back after each solution.
    pub fn open_query(&mut self, goal: Cell, kept: Cell) -> Query {
        (self.stack[0], self.stack[1]) = (kept, goal);
        self.push_choice(Alternative::Barrier, 2);
        self.nesting += 1;
        Query { barrier: self.height() - 1, has_started: false }
    }

    pub fn kept(&self, query: &Query) -> Cell {
        self.heap.deref(self.saved_argument(query.barrier))
    }

    pub fn next_solution(&mut self, query: &mut Query) -> Outcome {
        let start = if std::mem::replace(&mut query.has_started, true) {
            Ok(Address::FAIL)
        } else if self.nesting > NESTING_LIMIT {
            Err(Fault::resource("query_nesting")
                .saying("files or directives run inside one another 1000 deep"))
        } else {
            self.restore();
            (self.continuation, self.site) = (Address::SOLVED, Address::FAIL);
            self.call_goal(self.stack[1])
        };
        deep(|| self.run(start))
    }

    /// Whether backtracking could give another solution.
    pub fn has_alternatives(&self, query: &Query) -> bool {
        self.height() > query.barrier + 1
    }

    /// Undoes all that a query bound and posted.
    pub fn close_query(&mut self, query: Query) {
        self.unwind(query.barrier, true);
        self.restore();
        self.drop_choices(query.barrier);
        self.nesting -= 1;
    }

    /// Whether a goal has a solution; leaves nothing bound.
    pub fn prove(&mut self, goal: Cell) -> Outcome {
        let mut query = self.open_query(goal, Cell::NIL);
        let outcome = self.next_solution(&mut query);
        self.close_query(query);
        outcome
    }

    /// Copies of a template for the first solutions of a goal, in the module of the running program.
    ///
    /// Unlike a query, it may run inside any built-in and leaves all cells valid, since nothing is collected meanwhile.
    pub fn solutions_in_place(&mut self, goal: Cell, template: Cell, most: usize) -> Fallible<Vec<Cell>> {
        self.require_sure()?;
        let (module, registers) = (self.running_module(), self.stack[..REGISTERS].to_vec());
        let running = (self.site, self.first_argument, self.entry_height, self.attempt, self.heap.attention);
        let collector = (self.collector.is_paused, self.collector.threshold);
        (self.collector.is_paused, self.collector.threshold) = (true, usize::MAX);
        let (pending, goal) = (std::mem::take(&mut self.heap.pending), self.heap.qualify(goal, module));
        let (mut query, mut found, mut outcome) = (self.open_query(goal, Cell::NIL), Vec::new(), Ok(true));
        while found.len() < most && matches!(outcome, Ok(true)) {
            outcome = self.next_solution(&mut query);
            found.extend(matches!(outcome, Ok(true)).then(|| self.heap.store(template)));
        }
        self.close_query(query);
        self.stack[..REGISTERS].copy_from_slice(&registers);
        (self.site, self.first_argument, self.entry_height, self.attempt, self.heap.attention) = running;
        ((self.collector.is_paused, self.collector.threshold), self.heap.pending) = (collector, pending);
        outcome.map(|_| found.iter().map(|stored| self.heap.load(&stored.0)).collect())
    }

    /// Runs `work`, which must open no query, and then undoes all that it bound, built and posted.
    pub fn hypothetically<T>(&mut self, work: impl FnOnce(&mut Machine<H>) -> Fallible<T>) -> Fallible<T> {
        self.push_choice(Alternative::Code(Address::FAIL), 0);
        // A fault may point into the heap; throwing it will undo the work.
        let result = work(self)?;
        self.restore();
        self.drop_choices(self.height() - 1);
        Ok(result)
    }

    /// Runs `work` and then drops what it put on the heap, even if the collector ran meanwhile.
    pub fn scratch<T>(&mut self, work: impl FnOnce(&mut Machine<H>) -> T) -> T {
        let query = self.open_query(Cell::TRUE, Cell::NIL);
        let result = work(self);
        self.close_query(query);
        result
    }
}
