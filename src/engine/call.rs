//! Calling a predicate: finding the clauses that can match, and entering the first.

use super::cell::{Cell, Functor};
use super::choice::{Alternative, Purpose};
use super::code::{Address, MAX_ARITY};
use super::compile::selection::MOST_CLAUSES;
use super::database::clause::Clause;
use super::database::index::{Cursor, Keys};
use super::database::{Definition, MAX_BUILTIN_ARITY, PredicateId};
use super::doubt::Effect;
use super::fault::{Fallible, Fault};
use super::machine::{Host, Machine};
use super::program::is_control;
use crate::limits::deep;
use crate::syntax::atom::Atom;

fn proceed_if(succeeded: bool) -> Address {
    if succeeded { Address::PROCEED } else { Address::FAIL }
}

impl<H: Host> Machine<H> {
    /// Calls a predicate whose arguments are in the registers, and says where to go on.
    #[inline(always)]
    pub(super) fn enter(&mut self, id: PredicateId) -> Fallible<Address> {
        self.fuel -= 1;
        self.entry_height = self.height();
        if self.fuel < 0 || self.heap.cells.len() >= self.heap.attention || self.alarm.has_rung() {
            return self.attend(id);
        }
        match self.database[id].entry {
            Address::FAIL => self.dispatch(id),
            entry => Ok(entry),
        }
    }

    #[inline(never)]
    pub(super) fn dispatch(&mut self, id: PredicateId) -> Fallible<Address> {
        if self.doubt.height > 0
            && self.database[id].is_native()
            && self.database[id].effect == Effect::Other
            && !self.is_sure()?
        {
            return Ok(Address::FAIL);
        }
        let predicate = &self.database[id];
        let arity = predicate.functor.arity();
        match predicate.definition {
            Definition::Static | Definition::Dynamic if predicate.is_tabled => self.hand_over(id, "$tabled"),
            Definition::Static | Definition::Dynamic => self.enter_clauses(id),
            Definition::Simple(builtin) | Definition::General(builtin) => {
                (self.site, self.first_argument) = (Address::FAIL, self.stack[0]);
                let arguments = &self.builtin_arguments(arity)[..arity];
                builtin(self, arguments).map(proceed_if).map_err(|fault| self.blame(fault, id, arguments))
            }
            Definition::Control(control) => control(self, arity),
            Definition::Unknown => self.call_by_name(predicate.module, predicate.functor),
        }
    }

    fn enter_clauses(&mut self, id: PredicateId) -> Fallible<Address> {
        let predicate = &self.database[id];
        if predicate.own_entry != Address::FAIL {
            Ok(predicate.own_entry)
        } else if !predicate.is_dynamic() && predicate.clauses.len() <= MOST_CLAUSES {
            self.compile_selection(id)
        } else {
            self.search(id, Purpose::Call)
        }
    }

    /// Gives a call, as a term, to a library predicate that runs its clauses itself.
    pub(super) fn hand_over(&mut self, id: PredicateId, runner: &str) -> Fallible<Address> {
        let (functor, module) = (self.database[id].functor, self.database[id].module);
        let goal = self.heap.compound(functor.name(), &self.stack[..functor.arity()]);
        self.stack[0] = self.heap.qualify(goal, module);
        self.call_by_name(Atom::SYSTEM, Functor::named(runner, 1))
    }

    /// Runs the clauses of a tabled goal.
    pub fn call_untabled(&mut self, _: usize) -> Fallible<Address> {
        let (goal, module) = self.heap.strip_module(self.stack[0], Atom::USER);
        let Some(id) = self.database.meaning(module, self.heap.expect_callable(goal)?) else {
            return Ok(Address::FAIL);
        };
        self.stack
            .iter_mut()
            .zip(self.heap.arguments(goal))
            .for_each(|(register, &argument)| *register = argument);
        self.enter_clauses(id)
    }

    pub(super) fn builtin_arguments(&self, arity: usize) -> [Cell; MAX_BUILTIN_ARITY] {
        std::array::from_fn(
            |index| if index < arity { self.heap.deref(self.stack[index]) } else { Cell::NIL },
        )
    }

    #[inline(always)]
    fn keys(&self, id: PredicateId, purpose: Purpose) -> (Keys, usize) {
        if purpose == Purpose::Call {
            let arity = self.database[id].functor.arity();
            (Keys::of(&self.stack[..arity], &self.heap), arity)
        } else {
            (Keys::of(self.heap.arguments(self.stack[0]), &self.heap), 2)
        }
    }

    /// Takes the first clause that can match, and leaves a choice point if another can.
    #[inline(never)]
    pub(super) fn search(&mut self, id: PredicateId, purpose: Purpose) -> Fallible<Address> {
        let (keys, arity) = self.keys(id, purpose);
        let (may_trim, generation) = (self.purge(id), self.database.generation);
        let clauses = &mut self.database[id].clauses;
        let cursor = clauses.start(&keys, generation, may_trim);
        let Some((clause, rest)) = clauses.next(&keys, cursor) else { return Ok(Address::FAIL) };
        let clause = clause.clone();
        self.entry_height = self.height();
        if let Some(cursor) = rest {
            if self.watched_generations(id).is_none_or(|[_, newest]| newest < generation) {
                self.database[id].clauses.cursors.push((self.entry_height, generation));
            }
            self.push_choice(Alternative::Clauses(id, cursor, purpose), arity);
        }
        self.take_clause(id, &clause, purpose)
    }

    #[inline(always)]
    pub(super) fn resume_clauses(
        &mut self,
        id: PredicateId,
        cursor: Cursor,
        purpose: Purpose,
    ) -> Fallible<Address> {
        let (keys, _) = self.keys(id, purpose);
        let next = self.database[id].clauses.next(&keys, cursor).map(|(clause, rest)| (clause.clone(), rest));
        let position = self.height() - 1;
        self.entry_height = position;
        match next {
            Some((_, Some(cursor))) => {
                self.choices.points[position].alternative = Alternative::Clauses(id, cursor, purpose)
            }
            _ => self.drop_choices(position),
        }
        next.map_or(Ok(Address::FAIL), |(clause, _)| self.take_clause(id, &clause, purpose))
    }

    #[inline(always)]
    fn take_clause(&mut self, id: PredicateId, clause: &Clause, purpose: Purpose) -> Fallible<Address> {
        if purpose != Purpose::Call {
            let (head, body) = clause.load(&mut self.heap);
            let matches = self.heap.unify(head, self.stack[0]) && self.heap.unify(body, self.stack[1]);
            if matches && purpose == Purpose::Retract {
                self.erase(id, clause);
            }
            return Ok(proceed_if(matches));
        }
        match clause.code.get() {
            Address::FAIL if clause.is_fact => Ok(proceed_if(self.match_fact(id, clause))),
            Address::FAIL => self.compile(id, clause, false),
            code => Ok(code),
        }
    }

    /// Facts in tables are many and each is called seldom, so they are matched without code.
    fn match_fact(&mut self, id: PredicateId, clause: &Clause) -> bool {
        let arity = self.database[id].functor.arity();
        let offset = self.heap.cells.len();
        if (0..arity).any(|index| clause.argument(index).is_pointer()) {
            clause.load(&mut self.heap);
        }
        (0..arity).all(|index| self.heap.unify(clause.argument(index).moved(offset), self.stack[index]))
    }

    /// Starts `clause/2` or `retract/1` on a predicate's clauses.
    pub fn match_clauses(
        &mut self,
        id: PredicateId,
        head: Cell,
        body: Cell,
        purpose: Purpose,
    ) -> Fallible<Address> {
        (self.stack[0], self.stack[1]) = (head, body);
        self.search(id, purpose)
    }

    /// A dereferenced argument of the running control predicate.
    pub fn argument(&self, index: usize) -> Cell {
        self.heap.deref(self.stack[index])
    }

    /// `call/N`: calls the first argument with the others added.
    pub fn call_with_arguments(&mut self, arity: usize) -> Fallible<Address> {
        let (goal, module) = self.heap.strip_module(self.stack[0], Atom::USER);
        let functor = self.heap.expect_callable(goal)?;
        let functor = Functor::new(functor.name(), functor.arity() + arity - 1);
        if functor.arity() > MAX_ARITY {
            return Err(Fault::representation("max_procedure_arity"));
        }
        let own = self.heap.arguments(goal);
        if own.is_empty() {
            (1..arity).for_each(|index| self.stack[index - 1] = self.stack[index]);
        } else {
            (1..arity).rev().for_each(|index| self.stack[own.len() + index - 1] = self.stack[index]);
            self.stack.iter_mut().zip(own).for_each(|(register, &argument)| *register = argument);
        }
        if !is_control(functor) {
            return self.call_by_name(module, functor);
        }
        let whole = if arity == 1 {
            goal
        } else {
            self.heap.compound(functor.name(), &[self.stack[0], self.stack[1]])
        };
        let arguments = [self.heap.body(whole)?, Cell::atom(module), Cell::count(self.height())];
        self.stack[..3].copy_from_slice(&arguments);
        self.call_by_name(Atom::SYSTEM, Functor::new(Atom::INTERPRET, 3))
    }

    pub(super) fn call_goal(&mut self, goal: Cell) -> Fallible<Address> {
        self.stack[0] = goal;
        self.call_with_arguments(1)
    }

    fn call_by_name(&mut self, module: Atom, functor: Functor) -> Fallible<Address> {
        let Some(id) = self.resolve(module, functor) else { return self.unknown(module, functor) };
        if self.database[id].meta_arguments.is_empty() && !self.database[id].is_native() {
            return self.enter(id);
        }
        for index in self.database[id].qualified_arguments(module) {
            self.stack[index] = self.heap.qualify(self.stack[index], module);
        }
        match self.database[id].definition {
            // `call(call(…))` nests on the Rust stack, and without end if the goal is cyclic.
            Definition::Control(_) if self.nesting > 1 << 21 => Err(Fault::resource("call_nesting")),
            Definition::Control(_) => {
                self.nesting += 1;
                let address = deep(|| self.enter(id));
                self.nesting -= 1;
                address
            }
            _ => self.enter(id),
        }
    }

    fn unknown(&mut self, module: Atom, functor: Functor) -> Fallible<Address> {
        if !self.is_sure()? || !H::is_unknown_an_error(self, module, functor)? {
            return Ok(Address::FAIL);
        }
        let mut culprit = self.heap.indicator(functor);
        if functor == Functor::new(Atom::COLON, 2) {
            self.heap.expect_atom(self.stack[0])?;
        } else if module != Atom::USER && !self.database.libraries.contains(&module) {
            culprit = self.heap.qualify(culprit, module);
        }
        let (id, arguments) =
            (self.database.declare(module, functor), self.stack[..functor.arity()].to_vec());
        Err(self.blame(Fault::existence("procedure", culprit), id, &arguments))
    }
}
