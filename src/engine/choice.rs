//! Choice points: pushing them, cutting them, and backtracking into them.

use super::cell::Cell;
use super::code::Address;
use super::database::PredicateId;
use super::database::index::Cursor;
use super::fault::{Fallible, Outcome};
use super::heap::{HeapMark, Pending};
use super::machine::{Host, Machine};
use super::trusted::Trusted;

/// What to do with each clause that a search finds.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Call,
    /// For `clause/2`; the registers hold a head and a body.
    Inspect,
    /// For `retract/1`; likewise.
    Retract,
}

#[derive(Clone, Copy)]
pub enum Alternative {
    Clauses(PredicateId, Cursor, Purpose),
    /// The rest of a chain of clauses.
    Chain(Address, PredicateId),
    /// The integers that the one saved argument, a variable, has yet to be.
    Integers {
        next: Cell,
        last: Cell,
    },
    /// The other branch of a disjunction.
    Code(Address),
    /// A built-in's further solutions.
    Generator,
    /// The bottom of a query.
    Barrier,
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub alternative: Alternative,
    pub heap: HeapMark,
    pub frame: usize,
    pub continuation: Address,
    pub stack_top: usize,
    /// Where its saved arguments start.
    pub arguments: usize,
}

/// The result of asking a generator for a solution.
pub struct Attempt {
    pub succeeded: bool,
    pub is_last: bool,
}

/// Makes a built-in's solutions one by one. It must hold no cell but those it is given.
pub type Generator<H> = Box<dyn FnMut(&mut Machine<H>, &[Cell]) -> Fallible<Attempt>>;

/// What a few choice points have besides. Kept apart, so that the others stay plain data.
pub enum Extra<H: Host> {
    Generator(Generator<H>),
    /// The choice point's first argument is a goal to run when it is cut.
    Cleanup,
    /// The host as it was when the choice point was pushed.
    Snapshot(Box<H::Snapshot>),
}

pub struct Choices<H: Host> {
    pub points: Vec<Choice>,
    pub arguments: Vec<Cell>,
    /// Each with the position of its choice point.
    pub extras: Vec<(usize, Extra<H>)>,
}

impl<H: Host> Machine<H> {
    pub fn height(&self) -> usize {
        self.choices.points.len()
    }

    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Alternative, arity: usize) {
        self.push_choice_at(self.heap.mark(), alternative, arity);
    }

    #[inline(always)]
    pub(super) fn push_choice_at(&mut self, heap: HeapMark, alternative: Alternative, arity: usize) {
        let (stack_top, arguments) = (self.stack_top(), self.choices.arguments.len());
        self.choices.points.push(Choice {
            alternative,
            heap,
            frame: self.frame,
            continuation: self.continuation,
            stack_top,
            arguments,
        });
        self.choices.arguments.grow(arity, |index| *self.stack.at(index));
        self.heap.boundary = heap.cells;
    }

    /// Removes the choice points from `height` up, without a look at their extras.
    #[inline(always)]
    pub(super) fn drop_choices(&mut self, height: usize) {
        let Some(lowest) = self.choices.points.get(height) else { return };
        self.choices.arguments.truncate(lowest.arguments);
        self.choices.points.truncate(height);
        self.heap.boundary = self.choices.points.last().map_or(0, |choice| choice.heap.cells);
    }

    #[inline(always)]
    pub fn cut(&mut self, height: usize) {
        if self.choices.extras.last().is_some_and(|extra| extra.0 >= height) {
            self.cut_extras(height);
        }
        self.drop_choices(height);
    }

    #[cold]
    fn cut_extras(&mut self, height: usize) {
        let mut oldest = None;
        while let Some((position, extra)) = self.choices.extras.pop_if(|extra| extra.0 >= height) {
            match extra {
                Extra::Generator(_) => {}
                Extra::Cleanup => self.heap.schedule(Pending::Goal(self.saved_argument(position))),
                Extra::Snapshot(snapshot) => oldest = Some(snapshot),
            }
        }
        if let Some(snapshot) = oldest.filter(|_| height > 0 && !self.has_snapshot(height - 1)) {
            self.choices.extras.push((height - 1, Extra::Snapshot(snapshot)));
        }
    }

    pub(super) fn soft_cut(&mut self, height: usize) {
        if height + 1 == self.height() {
            self.cut(height);
        } else {
            self.choices.points[height].alternative = Alternative::Code(Address::FAIL);
        }
    }

    /// Keeps all that is on the heap now for as long as backtracking keeps the cell at this address.
    pub fn keep_heap_for(&mut self, address: usize) {
        let top = self.heap.cells.len();
        for choice in self.choices.points.iter_mut().rev().take_while(|choice| choice.heap.cells > address) {
            (choice.heap.cells, self.heap.boundary) = (top, top);
        }
    }

    /// The first saved argument of a choice point.
    pub fn saved_argument(&self, position: usize) -> Cell {
        self.choices.arguments[self.choices.points[position].arguments]
    }

    fn has_snapshot(&self, position: usize) -> bool {
        matches!(self.choices.extras.last(), Some((last, Extra::Snapshot(_))) if *last == position)
    }

    /// The host as it was at the newest choice point, if it has changed since.
    pub fn newest_snapshot(&self) -> Option<&H::Snapshot> {
        match self.choices.extras.last()? {
            (position, Extra::Snapshot(snapshot)) if position + 1 == self.height() => Some(snapshot),
            _ => None,
        }
    }

    /// To be called before the host changes what backtracking must put back.
    pub fn save_host(&mut self) {
        if let Some(newest) = self.height().checked_sub(1).filter(|&newest| !self.has_snapshot(newest)) {
            self.choices.extras.push((newest, Extra::Snapshot(self.host.snapshot().into())));
        }
    }

    /// The generations of the oldest and the newest choice point that are in the middle of this predicate's clauses.
    #[inline]
    pub(super) fn watched_generations(&mut self, id: PredicateId) -> Option<[u64; 2]> {
        let (points, cursors) = (&self.choices.points, &mut self.database[id].clauses.cursors);
        let is_gone = |&mut (position, generation): &mut (usize, u64)| {
            !matches!(points.get(position), Some(Choice { alternative: Alternative::Clauses(other, cursor, _), .. })
                if *other == id && cursor.generation == generation)
        };
        while cursors.pop_if(is_gone).is_some() {}
        Some([cursors.first()?.1, cursors.last()?.1])
    }

    /// Puts the machine back as it was at the newest choice point, and returns how many arguments that has.
    #[inline(always)]
    pub(super) fn restore(&mut self) -> usize {
        let newest = self.height() - 1;
        let choice = self.choices.points.at(newest);
        (self.frame, self.continuation) = (choice.frame, choice.continuation);
        self.heap.undo(choice.heap);
        self.heap.pending.clear();
        let (first, arity) = (choice.arguments, self.choices.arguments.len() - choice.arguments);
        for index in 0..arity {
            *self.stack.at_mut(index) = *self.choices.arguments.at(first + index);
        }
        if self.choices.extras.last().is_some_and(|extra| extra.0 == newest) {
            self.restore_extras(newest);
        }
        arity
    }

    #[cold]
    fn restore_extras(&mut self, position: usize) {
        let is_spent =
            |extra: &mut (usize, Extra<H>)| extra.0 == position && !matches!(extra.1, Extra::Generator(_));
        while let Some((_, extra)) = self.choices.extras.pop_if(is_spent) {
            if let Extra::Snapshot(snapshot) = extra {
                self.host.restore(*snapshot);
                if position < self.doubt.height {
                    self.doubt = Default::default();
                }
            }
        }
    }

    /// Takes the newest choice point's alternative, and says where to go on.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Fallible<Address> {
        let (arity, newest) = (self.restore(), self.height() - 1);
        match self.choices.points.at(newest).alternative {
            Alternative::Chain(address, _) | Alternative::Code(address) => {
                self.drop_choices(newest);
                self.entry_height = newest;
                Ok(address)
            }
            alternative => self.resume_search(alternative, arity),
        }
    }

    #[inline(never)]
    fn resume_search(&mut self, alternative: Alternative, arity: usize) -> Fallible<Address> {
        if !matches!(alternative, Alternative::Barrier) && !self.count_step()? {
            return Ok(Address::FAIL);
        }
        match alternative {
            Alternative::Clauses(id, cursor, purpose) => self.resume_clauses(id, cursor, purpose),
            Alternative::Integers { next, last } => {
                let newest = self.height() - 1;
                if next == last {
                    self.drop_choices(newest)
                } else {
                    self.choices.points[newest].alternative =
                        Alternative::Integers { next: Cell::count(next.payload() + 1), last }
                }
                self.heap.bind(self.stack[0], next);
                Ok(Address::PROCEED)
            }
            Alternative::Generator => self.resume_generator(arity),
            _ => Ok(Address::EXHAUSTED),
        }
    }

    /// Makes the running built-in bind a variable to each of some small integers. It must return this result at once.
    pub fn count_up(&mut self, variable: Cell, next: Cell, last: Cell) -> Outcome {
        if next.as_int() <= last.as_int() {
            self.stack[0] = variable;
            self.push_choice(Alternative::Integers { next, last }, 1);
        }
        Ok(false)
    }

    /// Lets a simple built-in leave a rare case, which needs a choice point, to a goal that runs next.
    #[cold]
    pub fn defer(&mut self, name: &str, arguments: &[Cell]) -> Outcome {
        let goal = self.heap.term(name, arguments);
        self.heap.schedule(Pending::Goal(goal));
        Ok(true)
    }

    fn resume_generator(&mut self, arity: usize) -> Fallible<Address> {
        let place = self.choices.extras.len() - 1;
        let Some((position, Extra::Generator(mut generator))) = self.choices.extras.pop() else {
            unreachable!("a generator's choice point has its generator");
        };
        let arguments = self.builtin_arguments(arity);
        let attempt = generator(self, &arguments[..arity])?;
        if attempt.is_last {
            self.cut(position);
        } else {
            self.choices.extras.insert(place, (position, Extra::Generator(generator)));
        }
        Ok(if attempt.succeeded { Address::PROCEED } else { Address::FAIL })
    }

    /// Makes the running built-in nondeterministic. It must return this result at once.
    pub fn generate(
        &mut self,
        arguments: &[Cell],
        generator: impl FnMut(&mut Machine<H>, &[Cell]) -> Fallible<Attempt> + 'static,
    ) -> Outcome {
        self.stack[..arguments.len()].copy_from_slice(arguments);
        self.push_choice(Alternative::Generator, arguments.len());
        self.choices.extras.push((self.height() - 1, Extra::Generator(Box::new(generator))));
        Ok(false)
    }

    /// Like [`Machine::generate`], with one attempt for each item and no choice point after the last.
    pub fn for_each<T: 'static>(
        &mut self,
        arguments: &[Cell],
        items: impl IntoIterator<Item = T, IntoIter: 'static>,
        attempt: impl Fn(&mut Machine<H>, &[Cell], T) -> Outcome + 'static,
    ) -> Outcome {
        let mut items = items.into_iter().peekable();
        self.generate(arguments, move |machine, arguments| {
            let succeeded = items.next().map_or(Ok(false), |item| attempt(machine, arguments, item))?;
            Ok(Attempt { succeeded, is_last: items.peek().is_none() })
        })
    }
}
