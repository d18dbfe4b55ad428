//! Changing the program: defining predicates, and adding and erasing clauses.

use super::cell::{Cell, Functor};
use super::code::{Address, MAX_ARITY};
use super::database::clause::{Clause, Origin};

use super::database::{Definition, Mode, PredicateId};
use super::fault::{Fallible, Fault};
use super::heap::Heap;
use super::machine::{Host, Machine};
use super::walk::Depth;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use std::rc::Rc;

/// How a clause comes into the program.
#[derive(Clone, Copy, PartialEq)]
pub enum Addition {
    AssertFirst,
    AssertLast,
    Load(Option<Origin>),
}

/// The names of ISO's built-ins and control constructs, which no program can redefine.
const PROTECTED: &str = "! , ; -> *-> : . \\+ = \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= \
    true/0 fail/0 false/0 call catch/3 throw/1 once/1 repeat/0 halt unify_with_occurs_check/2 subsumes_term/2 \
    var/1 nonvar/1 atom/1 number/1 integer/1 float/1 atomic/1 compound/1 callable/1 ground/1 acyclic_term/1 \
    compare/3 sort/2 keysort/2 functor/3 arg/3 copy_term/2 term_variables/2 clause/2 current_predicate/1 \
    asserta/1 assertz/1 retract/1 abolish/1 retractall/1 findall/3 bagof/3 setof/3 current_input/1 \
    current_output/1 set_input/1 set_output/1 open/3 open/4 close/1 close/2 flush_output stream_property/2 \
    at_end_of_stream set_stream_position/2 get_char peek_char put_char get_code peek_code put_code get_byte \
    peek_byte put_byte nl read/1 read/2 read_term write/1 write/2 writeq write_canonical write_term op/3 \
    current_op/3 char_conversion/2 current_char_conversion/2 atom_length/2 atom_concat/3 sub_atom/5 \
    atom_chars/2 atom_codes/2 char_code/2 number_chars/2 number_codes/2 set_prolog_flag/2 current_prolog_flag/2 \
    dynamic/1 discontiguous/1 multifile/1 initialization/1";

fn is_protected(functor: Functor) -> bool {
    let (name, indicator) = (functor.name().name(), format!("{}/{}", functor.name().name(), functor.arity()));
    name.starts_with('$') || PROTECTED.split(' ').any(|entry| entry == name || entry == indicator)
}

/// Whether the compiler and `call/1` treat this functor as control, not as a predicate.
pub fn is_control(functor: Functor) -> bool {
    functor.arity() == 2
        && [Atom::COMMA, Atom::SEMICOLON, Atom::BAR, Atom::ARROW, Atom::SOFT_ARROW].contains(&functor.name())
}

impl Heap {
    /// Converts a term to a body, as ISO says: a variable becomes `call(Variable)`.
    pub fn body(&mut self, term: Cell) -> Fallible<Cell> {
        self.body_part(term, Depth::default(), &mut 0)?.ok_or_else(|| Fault::type_error("callable", term))
    }

    fn body_part(&mut self, term: Cell, depth: Depth, visits: &mut usize) -> Fallible<Option<Cell>> {
        let term = self.deref(term);
        if term.is_variable() {
            return Ok(Some(self.compound(Atom::CALL, &[term])));
        }
        let Some(functor) = self.functor(term) else { return Ok(None) };
        if !is_control(functor) {
            return Ok(Some(term));
        }
        let depth = depth.enter(self, term)?;
        // Shared parts can make a small term a huge body.
        *visits += 1;
        if visits.is_multiple_of(1 << 16) {
            crate::limits::poll("the body of a goal")?;
        }
        let old = [0, 1].map(|index| self.deref(self.arguments(term)[index]));
        let mut new = old;
        for part in &mut new {
            let Some(converted) = deep(|| self.body_part(*part, depth, visits))? else { return Ok(None) };
            *part = converted;
        }
        Ok(Some(if new == old { term } else { self.compound(functor.name(), &new) }))
    }
}

impl<H: Host> Machine<H> {
    /// The module's own predicate of this name, if the program may define it.
    pub fn definable(&mut self, module: Atom, functor: Functor) -> Fallible<PredicateId> {
        if functor.arity() > MAX_ARITY {
            return Err(Fault::representation("max_procedure_arity"));
        }
        let id = self.database.declare(module, functor);
        let is_builtin = || {
            self.database.local(Atom::SYSTEM, functor).is_some()
                || is_control(functor)
                || functor == Functor::new(Atom::COLON, 2)
        };
        let is_sealed = if self.database[id].is_defined() {
            !self.database[id].is_dynamic() && self.database.is_library(id)
        } else {
            is_builtin() && is_protected(functor)
        };
        if is_sealed && !self.is_loading_library {
            return Err(self.not_modifiable(functor).saying("it is built in, and cannot be redefined"));
        }
        if !self.database[id].is_defined() {
            self.database.forget_meanings();
        }
        if !self.database[id].is_defined() && self.database.borrowed.contains(&functor) {
            self.relink();
        }
        Ok(id)
    }

    pub fn not_modifiable(&mut self, functor: Functor) -> Fault {
        Fault::permission("modify", "static_procedure", self.heap.indicator(functor))
    }

    /// The dynamic predicate that a change to these clauses means; it is made if there is none.
    pub fn dynamic(&mut self, module: Atom, functor: Functor) -> Fallible<PredicateId> {
        let id = match self.database.local(module, functor) {
            Some(id) if self.database[id].is_dynamic() => return Ok(id),
            _ => self.definable(module, functor)?,
        };
        if self.database[id].is_defined() {
            return Err(self
                .not_modifiable(functor)
                .saying(format!("declare it first with :- dynamic({functor}).")));
        }
        self.database[id].definition = Definition::Dynamic;
        Ok(id)
    }

    /// Splits a clause into its head, its body and its module.
    pub fn clause_parts(&mut self, clause: Cell, module: Atom) -> (Cell, Cell, Atom) {
        let (clause, module) = self.heap.strip_module(clause, module);
        let [head, body] = self.heap.unpack(clause, Atom::NECK).unwrap_or([clause, Cell::TRUE]);
        let (head, head_module) = self.heap.strip_module(head, module);
        let is_foreign = head_module != module && body != Cell::TRUE && !body.is_variable();
        (head, if is_foreign { self.heap.qualify(body, module) } else { body }, head_module)
    }

    pub fn add_clause(&mut self, clause: Cell, module: Atom, addition: Addition) -> Fallible<PredicateId> {
        let (head, body, module) = self.clause_parts(clause, module);
        let functor = self.heap.expect_callable(head)?;
        self.heap.require_acyclic(clause)?;
        let body = self.heap.body(body)?;
        let (id, origin) = match addition {
            Addition::Load(origin) => (self.definable(module, functor)?, origin),
            Addition::AssertFirst | Addition::AssertLast => (self.dynamic(module, functor)?, None),
        };
        let is_fact = body == Cell::TRUE;
        let head = if functor.arity() == 0 { Cell::atom(functor.name()) } else { head };
        let term = if is_fact { head } else { self.heap.compound(Atom::NECK, &[head, body]) };
        let term = self.heap.store(term);
        self.purge(id);
        self.count_change(id);
        let born = self.database.generation;
        let predicate = &mut self.database[id];
        if !predicate.is_defined() {
            predicate.definition = Definition::Static;
        }
        let rank = predicate.clauses.next_rank(addition == Addition::AssertFirst);
        predicate.clauses.add(Rc::new(Clause::new(term, is_fact, rank, born, origin)));
        self.forget_entry(id);
        Ok(id)
    }

    fn count_change(&mut self, id: PredicateId) {
        self.database.generation += 1;
        if self.database[id].is_incremental {
            self.database.incremental_change = Some(self.database.generation);
        }
    }

    pub fn erase(&mut self, id: PredicateId, clause: &Clause) {
        if clause.is_erased() {
            return;
        }
        self.count_change(id);
        clause.died.set(self.database.generation);
        self.database[id].clauses.note_erased();
        self.forget_entry(id);
        self.retire(clause);
    }

    /// Erases the clauses that `doomed` picks.
    pub fn erase_where(&mut self, id: PredicateId, doomed: impl Fn(&Clause) -> bool) {
        let clauses: Vec<_> =
            self.database[id].clauses.iter().filter(|clause| doomed(clause)).cloned().collect();
        clauses.iter().for_each(|clause| self.erase(id, clause));
        self.purge(id);
    }

    pub fn forget_entry(&mut self, id: PredicateId) {
        (self.database[id].entry, self.database[id].own_entry) = (Address::FAIL, Address::FAIL);
        self.code.retired.extend(self.database[id].selection.take());
    }

    fn retire(&mut self, clause: &Clause) {
        self.code
            .retired
            .extend(Some(clause.code.replace(Address::FAIL)).filter(|&code| code != Address::FAIL));
    }

    /// Forgets those erased clauses of a predicate that no running goal can see. Says whether that is true of all.
    #[inline]
    pub(super) fn purge(&mut self, id: PredicateId) -> bool {
        if !self.database[id].clauses.has_erased() {
            return false;
        }
        let watched = self.watched_generations(id);
        let is_free = watched.is_none();
        self.database[id].clauses.purge(watched);
        is_free
    }

    /// Has the program's clauses compiled again, because a name has changed its meaning.
    pub fn relink(&mut self) {
        self.database.borrowed.clear();
        for id in self.database.ids() {
            if !self.database.is_library(id) {
                self.forget_entry(id);
                let clauses: Vec<_> = self.database[id].clauses.iter().cloned().collect();
                clauses.iter().for_each(|clause| self.retire(clause));
            }
        }
    }

    /// Declares which arguments of a predicate depend on the caller's module.
    pub fn declare_meta(&mut self, head: Cell, module: Atom) -> Fallible<()> {
        let (head, module) = self.heap.strip_module(head, module);
        let id = self.definable(module, self.heap.expect_callable(head)?)?;
        let mode = |&mode: &Cell| match self.heap.parts(mode) {
            None if let Some(extra @ 0..=9) = self.heap.deref(mode).as_int() => Mode::Goal(extra as usize),
            Some(("^", [])) => Mode::Goal(0),
            Some(("//" | ":", [])) => Mode::Qualified,
            _ => Mode::Data,
        };
        self.database[id].meta_arguments = self.heap.arguments(head).iter().map(mode).collect();
        if !self.is_loading_library {
            self.relink();
        }
        Ok(())
    }
}
