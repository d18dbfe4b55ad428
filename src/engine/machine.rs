//! The machine's state.

use super::cell::Cell;
use super::cell::Functor;
use super::choice::Choices;
use super::code::{Address, Code, FRAME_HEADER, REGISTERS};
use super::collector::Collector;
use super::database::Database;
use super::database::Definition;
use super::doubt::{Doubt, Effect};
use super::fault::Fallible;
use super::heap::Heap;
use super::instruction::Register;
use super::library::LIBRARIES;
use super::record::Record;
use super::shallow::Attempt;
use super::trusted::Trusted;
use crate::limits::clock::Alarm;
use crate::syntax::atom::Atom;

/// All that the machine knows of the built-ins and the constraints.
pub trait Host: Sized + 'static {
    /// What backtracking puts back, and what a copy of a constrained term takes along.
    type Snapshot: 'static;

    fn snapshot(&self) -> Self::Snapshot;
    fn restore(&mut self, snapshot: Self::Snapshot);
    /// The host's pointers into the heap, for the collector.
    fn handles(&mut self) -> &mut [Cell];
    /// Whether the host would like to drop what it keeps for variables that the program cannot reach.
    fn is_sweep_due(machine: &Machine<Self>) -> bool;
    /// Lets it do so before a collection. Its handles do not count as reaching anything.
    fn sweep(machine: &mut Machine<Self>, reachable: super::collector::Reachable);
    fn random(&mut self) -> &mut fastrand::Rng;
    fn is_tracing(&self) -> bool;

    fn effect_of(builtin: &str) -> Effect;

    /// The terms that the host keeps off the heap, for the collector of atoms.
    fn stored_terms(&self) -> impl Iterator<Item = &[Cell]>;

    /// Says whether the constraints that were left in doubt have a solution. Backtracking need not undo this.
    fn resolve_doubt(machine: &mut Machine<Self>) -> Fallible<bool>;
    /// Takes in the pending bindings of attributed variables. Returns the goal that they woke, or `None` to fail.
    fn settle(machine: &mut Machine<Self>) -> Fallible<Option<Cell>>;
    /// The further variables that a copy of a constrained term must have.
    fn companions(machine: &Machine<Self>, term: Cell) -> Vec<Cell>;
    /// Constrains copied variables as their originals were in a snapshot.
    fn import(machine: &mut Machine<Self>, source: &Self::Snapshot, variables: Vec<Cell>) -> Fallible<()>;
    /// Says whether the call of an unknown procedure is an error, or just fails.
    fn is_unknown_an_error(machine: &mut Machine<Self>, module: Atom, functor: Functor) -> Fallible<bool>;
}

/// The solutions that a running `findall/3` has found.
pub struct Bag {
    pub list: Record,
    /// Where in the record the list's tail is.
    pub tail: usize,
    /// The height of the choice stack when it started.
    pub height: usize,
}

pub struct Machine<H: Host> {
    pub heap: Heap,
    /// The temporary registers, then the frames.
    pub(super) stack: Vec<Cell>,
    pub(super) frame: usize,
    /// Where to go when the current clause has succeeded.
    pub continuation: Address,
    /// The height of the choice stack when the current predicate was called.
    pub(super) entry_height: usize,
    /// Calls left until the limits are polled.
    pub(super) fuel: i64,
    pub(super) fuel_issued: i64,
    /// The count of inferences at which `call_with_inference_limit/3` stops its goal.
    pub(super) last_inference: Option<usize>,
    /// They are also polled when this rings.
    pub(super) alarm: Alarm,
    pub choices: Choices<H>,
    pub(super) attempt: Attempt,
    pub(super) atoms: super::atoms::Schedule,
    pub code: Code,
    pub database: Database<H>,
    /// The instruction that last ran a built-in or raised an error.
    pub site: Address,
    /// The first argument of the running built-in, not dereferenced.
    pub first_argument: Cell,
    /// The choice point that keeps the running query's `Name = Variable` list.
    pub asked: Option<usize>,
    pub bags: Vec<Bag>,
    /// The exception that is being handed to a `catch/3`.
    pub caught: Option<super::throw::Ball>,
    pub collector: Collector,
    pub doubt: Doubt,
    pub(super) is_loading_library: bool,
    /// How many queries are running inside one another.
    pub(super) nesting: usize,
    pub host: H,
}

impl<H: Host> Machine<H> {
    pub fn new(host: H, builtins: impl Iterator<Item = (&'static str, usize, Definition<H>)>) -> Self {
        let mut stack = vec![Cell::count(0); 2 * REGISTERS];
        stack[REGISTERS + 2] = Cell::count(FRAME_HEADER);
        let mut machine = Machine {
            heap: Heap::new(),
            stack,
            frame: REGISTERS,
            continuation: Address::SOLVED,
            entry_height: 0,
            fuel: 0,
            fuel_issued: 0,
            last_inference: None,
            alarm: Alarm::set(),
            choices: Choices { points: Vec::new(), arguments: Vec::new(), extras: Vec::new() },
            code: Code::new(),
            attempt: Attempt::NONE,
            atoms: Default::default(),
            database: Database::new(),
            site: Address::FAIL,
            first_argument: Cell::NIL,
            asked: None,
            bags: Vec::new(),
            caught: None,
            collector: Collector::default(),
            doubt: Doubt::default(),
            is_loading_library: false,
            nesting: 0,
            host,
        };
        for (name, arity, definition) in builtins {
            let id = machine.database.declare(Atom::SYSTEM, Functor::named(name, arity));
            machine.database[id].definition = definition;
            machine.database[id].effect = H::effect_of(name);
        }
        machine.load_library(&LIBRARIES[0]);
        machine
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> Cell {
        *self.stack.at(register.position(self.frame))
    }

    #[inline(always)]
    pub(super) fn value(&self, register: Register) -> Cell {
        self.heap.deref(self.get(register))
    }

    #[inline(always)]
    pub(super) fn set(&mut self, register: Register, value: Cell) {
        *self.stack.at_mut(register.position(self.frame)) = value;
    }

    /// The first free place on the stack: above the current frame and those that choices protect.
    #[inline(always)]
    pub(super) fn stack_top(&self) -> usize {
        let protected = self.choices.points.last().map_or(0, |choice| choice.stack_top);
        protected.max(self.frame + self.stack.at(self.frame + 2).payload())
    }

    #[inline(always)]
    pub(super) fn push_frame(&mut self, slots: usize) {
        let (start, size) = (self.stack_top(), FRAME_HEADER + slots);
        if start + size > self.stack.len() {
            self.grow_stack(start + size);
        }
        *self.stack.at_mut(start) = Cell::count(self.frame);
        *self.stack.at_mut(start + 1) = Cell::count(self.continuation.0 as usize);
        *self.stack.at_mut(start + 2) = Cell::count(size);
        self.frame = start;
    }

    #[cold]
    fn grow_stack(&mut self, needed: usize) {
        self.stack.resize(needed + (1 << 13), Cell::NIL);
    }

    /// The frame below a frame, and where its clause goes on.
    #[inline(always)]
    pub(super) fn caller(&self, frame: usize) -> (usize, Address) {
        (self.stack.at(frame).payload(), Address(self.stack.at(frame + 1).payload() as u32))
    }

    pub fn inferences(&self) -> usize {
        (self.fuel_issued - self.fuel) as usize
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> super::fault::Outcome {
        Ok(self.heap.unify(left, right))
    }

    /// Unifies a term with one that is built for the purpose.
    pub fn unify_with(&mut self, term: Cell, build: impl FnOnce(&mut Heap) -> Cell) -> super::fault::Outcome {
        let built = build(&mut self.heap);
        self.unify(term, built)
    }
}
