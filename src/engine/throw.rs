//! Exceptions: from a fault to a ball, and from there to the `catch/3` that is running.

use super::cell::{Cell, Functor};
use super::choice::{Alternative, Extra};
use super::code::Address;
use super::database::PredicateId;
use super::database::clause::Origin;
use super::fault::{Cause, Fallible, Fault};
use super::heap::Heap;
use super::machine::Machine;
use super::record::{Attributes, Record, Stored};
use crate::syntax::atom::Atom;

/// A thrown term, and what a report of it should say besides.
pub struct Ball {
    pub term: Record,
    /// The goal that raised it, cut short if it is large.
    pub goal: Option<Stored>,
    /// The innermost clause of the program that was running.
    pub clause: Option<(Functor, Origin)>,
}

impl Heap {
    /// A copy of a term in which all but the first `nodes` nodes are `...`.
    fn abridged(&mut self, term: Cell, nodes: &mut usize) -> Cell {
        let term = self.deref(term);
        let Some(functor) = self.functor(term).filter(|_| term.is_compound()) else { return term };
        let Some(left) = nodes.checked_sub(functor.arity()) else { return Cell::named("...") };
        *nodes = left;
        let arguments: Vec<Cell> =
            self.arguments(term).to_vec().into_iter().map(|part| self.abridged(part, nodes)).collect();
        self.compound(functor.name(), &arguments)
    }
}

impl Machine {
    /// Names the call of a built-in as the cause of a fault.
    #[cold]
    pub fn blame(&mut self, fault: Fault, id: PredicateId, arguments: &[Cell]) -> Fault {
        // The helper `'$name'` of a library predicate speaks for that predicate.
        let name = self.database[id].functor.name().name();
        let goal = self.heap.term(name.strip_prefix('$').unwrap_or(name), arguments);
        self.blame_goal(fault, Some(goal))
    }

    /// Turns a fault into a ball, which holds nothing of the heap.
    #[cold]
    pub fn blame_goal(&mut self, fault: Fault, goal: Option<Cell>) -> Fault {
        let (term, goal, attributes) = match *fault.0 {
            Cause::Thrown(term) => (term, None, Attributes::Keep),
            Cause::Error { name, words, culprit, message } => {
                let arguments: Vec<Cell> = words.into_iter().map(Cell::named).chain(culprit).collect();
                let formal = self.heap.term(name, &arguments);
                let mut context = [
                    self.heap.variable(),
                    message.map_or_else(|| self.heap.variable(), |text| Cell::named(&text)),
                ];
                if let Some(functor) = goal.and_then(|goal| self.heap.functor(goal)) {
                    context[0] = self.heap.indicator(functor);
                }
                let context = self.heap.term("context", &context);
                (self.heap.compound(Atom::ERROR, &[formal, context]), goal, Attributes::Drop)
            }
            _ => return fault,
        };
        let goal = goal.map(|goal| {
            let abridged = self.heap.abridged(goal, &mut 60);
            self.heap.store(abridged)
        });
        Cause::Ball(Ball { term: self.record(term, attributes), goal, clause: None }).into()
    }

    /// The innermost running clause that comes from a file of the program.
    pub fn running_clause(&self) -> Option<(Functor, Origin)> {
        let callers = std::iter::successors(Some(self.caller(self.frame)), |&(frame, _)| {
            (frame > 0).then(|| self.caller(frame))
        });
        // While a clause with a frame runs, the continuation is stale; but then the site is in that clause.
        [self.site, self.continuation]
            .into_iter()
            .chain(callers.map(|(_, address)| address).take(64))
            .find_map(|address| {
                let block = self.code.block_at(address)?;
                Some((self.database[block.predicate].functor, block.origin?))
            })
    }

    /// Unwinds to the innermost running `catch/3` and says how to enter its handler. If the query
    /// has none, unwinds to the query's start and returns the fault.
    #[cold]
    pub(super) fn throw(&mut self, fault: Fault) -> Fallible<Address> {
        let mut fault = self.blame_goal(fault, None);
        if let Cause::Ball(ball) = &mut *fault.0 {
            ball.clause = ball.clause.or_else(|| self.running_clause());
        }
        let is_catchable = matches!(*fault.0, Cause::Ball(_));
        let handler = (0..self.height()).rfind(|&position| match self.choices.points[position].alternative {
            Alternative::Barrier => true,
            // The first argument of `'$catch'/4` is bound while its goal has exited.
            Alternative::Clauses(id, ..)
                if is_catchable && self.database[id].functor == Functor::new(Atom::CATCHING, 4) =>
            {
                self.heap.deref(self.saved_argument(position)).is_variable()
            }
            _ => false,
        });
        let handler = handler.expect("a running query has a barrier");
        self.unwind(handler, !matches!(*fault.0, Cause::Halt(_)));
        match (*fault.0, self.choices.points[handler].alternative) {
            (Cause::Ball(ball), Alternative::Clauses(..)) => {
                self.caught = Some(ball);
                Ok(Address::FAIL)
            }
            (cause, _) => Err(cause.into()),
        }
    }

    /// Goes back to a choice point, running the cleanup handlers of those above it.
    pub(super) fn unwind(&mut self, position: usize, cleans_up: bool) {
        let extras = self.choices.extras.iter().rev().take_while(|extra| extra.0 > position && cleans_up);
        let handlers: Vec<Cell> = extras
            .filter(|extra| matches!(extra.1, Extra::Cleanup))
            .map(|extra| self.saved_argument(extra.0))
            .collect();
        let handlers: Vec<Stored> = handlers.into_iter().map(|goal| self.heap.store(goal)).collect();
        self.cut(position + 1);
        self.restore();
        while self.bags.pop_if(|bag| bag.height > position).is_some() {}
        for handler in handlers {
            let goal = self.heap.load(&handler.0);
            // The exception that is on its way takes precedence over a handler's own.
            let _ = self.prove(goal);
        }
        self.release_memory();
    }
}
