//! Exceptions: from a fault to a ball, and from there to the `catch/3` that is running.

use super::caller::Caller;
use super::cell::{Cell, Functor};
use super::choice::{Alternative, Extra};
use super::code::Address;
use super::database::PredicateId;
use super::fault::{Cause, Fallible, Fault};
use super::heap::Heap;
use super::machine::{Host, Machine};
use super::record::{Attributes, Record, Stored};
use crate::syntax::atom::Atom;

/// A thrown term, and what a report of it should say besides.
pub struct Ball {
    /// The [`Contents`] as one term, so that they share their variables.
    record: Record,
    pub caller: Option<Caller>,
}

pub struct Contents {
    pub term: Cell,
    /// The goal that raised it, cut short if it is large.
    pub goal: Option<Cell>,
    /// `Name = Variable` for the query's variables.
    pub variables: Cell,
}

impl Ball {
    pub fn cells(&self) -> &[Cell] {
        self.record.cells()
    }

    /// Puts a copy on the heap only to be looked at.
    pub fn contents(&self, heap: &mut Heap) -> Contents {
        let whole = self.record.load_plain(heap);
        let [term, goal, variables] = heap.unpack(whole, Atom::CURLY).expect("a ball has three parts");
        Contents { term, goal: Some(goal).filter(|&goal| goal != Cell::NIL), variables }
    }

    /// Puts a copy of the thrown term on the heap, with its constraints.
    pub fn recall<H: Host>(&self, machine: &mut Machine<H>) -> Fallible<Cell> {
        machine.recall(&self.record).map(|whole| machine.heap.arguments(whole)[0])
    }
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

impl<H: Host> Machine<H> {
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
        let goal = goal.map_or(Cell::NIL, |goal| self.heap.abridged(goal, &mut 60));
        // Naming the query's variables in a term that keeps its constraints would copy theirs too.
        let mut unbound = if attributes == Attributes::Drop { self.query_variables() } else { Vec::new() };
        unbound.retain(|&(_, variable)| self.heap.deref(variable).is_variable());
        let variables = self.heap.list_of(unbound, |heap, (name, variable)| {
            heap.compound(Atom::EQUALS, &[Cell::atom(name), variable])
        });
        let whole = self.heap.compound(Atom::CURLY, &[term, goal, variables]);
        Cause::Ball(Ball { record: self.record(whole, attributes), caller: None }).into()
    }

    /// Unwinds to the innermost running `catch/3` and says how to enter its handler. If the query
    /// has none, unwinds to the query's start and returns the fault.
    #[cold]
    pub(super) fn throw(&mut self, fault: Fault) -> Fallible<Address> {
        let mut fault = self.blame_goal(fault, None);
        if let Cause::Ball(ball) = &mut *fault.0 {
            ball.caller = ball.caller.or_else(|| self.running_caller());
        }
        let is_catchable = matches!(*fault.0, Cause::Ball(_));
        let handler = (0..self.height()).rfind(|&position| match self.choices.points[position].alternative {
            Alternative::Barrier => true,
            // The first argument of `'$catch'/4` is bound while its goal has exited.
            Alternative::Chain(_, id)
                if is_catchable && self.database[id].functor == Functor::new(Atom::CATCHING, 4) =>
            {
                self.heap.deref(self.saved_argument(position)).is_variable()
            }
            _ => false,
        });
        let handler = handler.expect("a running query has a barrier");
        self.unwind(handler, !matches!(*fault.0, Cause::Halt(_)));
        match (*fault.0, self.choices.points[handler].alternative) {
            (Cause::Ball(ball), Alternative::Chain(..)) => {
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
        self.atoms.pauses += 1;
        for handler in handlers {
            let goal = self.heap.load(&handler.0);
            // The exception that is on its way takes precedence over a handler's own.
            let _ = self.prove(goal);
        }
        self.atoms.pauses -= 1;
        self.release_memory();
    }
}
