//! Definitions: clauses of `:=/2`, which name a formula or an expression.
//!
//! A use is matched against the heads and never unified with them, so choosing a clause binds no unknown.

use super::scopes::{Meaning, ScopeId, Term};
use super::{Mode, Parser};
use crate::bridge::sets::forms::is_formula_word;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::clause::{Clause, Key};
use crate::engine::fault::Fault;
use crate::engine::library::LIBRARIES;
use crate::host::Machine;
use crate::language::error::{Checked, Error, Problem};
use crate::language::words;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

/// Definitions call each other no deeper than this.
pub const DEEPEST: usize = 20_000;

const NOT_KNOWN: &str = "which definition applies depends on this, so it must be known; to choose by an unknown, look it up in a table with @";

type Clauses = Rc<[Rc<Clause>]>;

/// The clauses for each key, with the module that they are in.
type ByKey = FxHashMap<Cell, (Atom, Clauses)>;

/// The definitions of each module by the keys of their heads, once they have been asked for.
#[derive(Default)]
pub struct Index {
    running: OnceCell<Atom>,
    modules: Vec<(Atom, ByKey)>,
    /// The heap had so many cells before the first clause was loaded.
    first_own: Option<usize>,
}

impl Index {
    pub fn module(&self, machine: &Machine) -> Atom {
        *self.running.get_or_init(|| machine.running_module())
    }

    fn of(&mut self, machine: &Machine, module: Atom) -> &ByKey {
        let at = self.modules.iter().position(|own| own.0 == module).unwrap_or_else(|| {
            let (database, mut all) = (&machine.database, FxHashMap::default());
            let is_library = database.libraries.contains(&module);
            for home in database.homes(module).take(if is_library { 1 } else { usize::MAX }) {
                let mut own = FxHashMap::<Cell, Vec<_>>::default();
                for clause in database
                    .local(home, Functor::new(Atom::DEFINES, 2))
                    .iter()
                    .flat_map(|&id| database[id].clauses.iter())
                {
                    own.entry(clause.key(0).cell())
                        .or_default()
                        .extend((!clause.is_erased()).then(|| clause.clone()));
                }
                own.into_iter()
                    .for_each(|(key, clauses)| _ = all.entry(key).or_insert((home, clauses.into())));
            }
            self.modules.push((module, all));
            self.modules.len() - 1
        });
        &self.modules[at].1
    }
}

impl Parser<'_> {
    pub fn set_module(&mut self, module: Atom) {
        self.definitions.running = module.into();
    }

    fn clauses(&mut self, term: Term, module: Atom) -> Option<(Atom, Clauses)> {
        let key = Key::of_argument(term.cell, &self.machine.heap).cell();
        self.definitions.of(self.machine, module).get(&key).cloned()
    }

    fn own_clauses(&mut self, term: Term) -> Option<(Atom, Clauses)> {
        let name = self.machine.heap.functor(term.cell)?.name();
        let is_syntax = matches!(name, Atom::DOT | Atom::NIL | Atom::CURLY | Atom::COMMA);
        (!is_syntax).then(|| self.clauses(term, self.module_of(term)))?
    }

    /// The library's definitions are all formulas, so elsewhere their names stay free for data.
    fn library_clauses(&mut self, term: Term) -> Option<(Atom, Clauses)> {
        let (name, arguments) =
            self.machine.heap.parts(term.cell).filter(|own| own.0.starts_with(char::is_alphabetic))?;
        if is_formula_word(name, arguments.len()) || name == "clue" {
            return None;
        }
        let library = LIBRARIES.iter().find(|library| library.name == "relations")?;
        let module = library.source.contains(name).then(|| self.machine.load_library(library))?;
        self.clauses(term, module)
    }

    pub(super) fn has_definitions(&mut self, term: Term) -> bool {
        self.own_clauses(term).is_some()
    }

    /// Whether a binder is the use of a definition. The program's own predicate wins over the library's word.
    pub fn is_defined(&mut self, binder: Term) -> bool {
        self.has_definitions(binder)
            || !self.is_goal_of_prolog(binder) && self.library_clauses(binder).is_some()
    }

    /// Whether a name of the library's definitions means a predicate here: the program's, or `distinct/1` of a goal.
    fn is_goal_of_prolog(&mut self, term: Term) -> bool {
        let heap = &self.machine.heap;
        let is_goal = |goal| heap.parts(goal).is_some() && !heap.is_list(goal);
        matches!(heap.parts(term.cell), Some(("distinct", &[goal])) if is_goal(goal))
            || self.is_program_predicate(term)
    }

    /// Whether a variable belongs to the clause of a definition, and not to the post.
    pub(super) fn is_own(&self, variable: Term) -> bool {
        self.definitions.first_own.is_some_and(|first| variable.cell.payload() >= first)
    }

    pub(super) fn in_expansion<T>(
        &mut self,
        term: Term,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if self.mode.expansions >= DEEPEST {
            return Err(self.runaway(term));
        }
        self.in_mode(Mode { expansions: self.mode.expansions + 1, ..self.mode }, |own| deep(|| work(own)))
    }

    pub(super) fn runaway(&mut self, term: Term) -> Error {
        let name = self.machine.heap.functor(term.cell).map_or(String::new(), |own| own.to_string());
        Error::limit(
            "definition_depth",
            format!("the definition {name} is expanded {DEEPEST} deep; give it a case that ends"),
        )
    }

    /// The body of the first clause that applies to a use.
    pub(super) fn expansion(&mut self, term: Term, is_formula: bool) -> Checked<Option<Term>> {
        let may_be_word =
            |own: &mut Self| is_formula && !(own.mode.tests_goals && own.is_goal_of_prolog(term));
        let found =
            self.own_clauses(term).or_else(|| may_be_word(self).then(|| self.library_clauses(term))?);
        let Some((module, clauses)) = found else { return Ok(None) };
        self.definitions.first_own.get_or_insert(self.machine.heap.cells.len());
        for clause in clauses.iter() {
            self.pulse.check()?;
            let (head, guard) = clause.load(&mut self.machine.heap);
            let Some([pattern, body]) = self.machine.heap.unpack(head, Atom::DEFINES) else { continue };
            let scope = self.scopes.frame(body, Some((module, term)));
            if let Some(scope) = self.matches(Term { cell: pattern, scope }, term)?
                && let Some(scope) = self.guarded(Term { cell: guard, scope })?
            {
                return Ok(Some(Term { cell: body, scope }));
            }
        }
        if !self.machine.heap.parts(term.cell).is_some_and(|(name, _)| name.starts_with(char::is_alphabetic))
        {
            return Ok(None);
        }
        let shown = self.text(term)?;
        Err(self.raise(
            Fault::existence("matching_definition", shown)
                .saying("no clause of := applies to these arguments"),
        ))
    }

    fn not_known(&mut self, term: Term, meaning: Meaning) -> Error {
        if let Meaning::Local(_, level) = meaning {
            self.wanted = Some(level).filter(|&own| own >= self.settled);
        }
        Problem::Unknown(NOT_KNOWN).at(self.place(term))
    }

    fn matches(&mut self, head: Term, used: Term) -> Checked<Option<ScopeId>> {
        let (heap, mut scope) = (&self.machine.heap, head.scope);
        let arguments = heap.arguments(head.cell).iter().zip(heap.arguments(used.cell));
        let mut work = Vec::from_iter(
            arguments.map(|(&pattern, &argument)| (pattern, used.with(argument), false)).rev(),
        );
        while let Some((pattern, argument, is_value)) = work.pop() {
            let pattern = self.machine.heap.deref(pattern);
            let meaning = if is_value { self.value_meaning(argument)? } else { self.meaning(argument)? };
            if self.is_free(pattern, scope) {
                scope = self.scopes.with(scope, pattern, meaning);
                continue;
            } else if pattern.is_variable() {
                let [own, other] =
                    [self.known_term(Term { cell: pattern, scope })?, self.known_term(argument)?];
                match self.machine.heap.compare(own, other) {
                    order if order.is_eq() => continue,
                    _ if self.machine.heap.is_ground(own) && self.machine.heap.is_ground(other) => {
                        return Ok(None);
                    }
                    _ => return Err(self.not_known(argument, meaning)),
                }
            }
            let (term, is_value) = match meaning {
                Meaning::Local(..) | Meaning::Variable(_) => return Err(self.not_known(argument, meaning)),
                Meaning::Value(value) => (argument.with(self.machine.term_of(value)), true),
                Meaning::Item(_, term) => (term, true),
                Meaning::Plain(term) if let Some(body) = self.expansion(term, false)? => {
                    if work.len() > DEEPEST {
                        return Err(self.runaway(term));
                    }
                    // Each expansion leaves a mark, so that an endless one is seen.
                    work.extend([(Cell::NIL, term.with(Cell::NIL), false), (pattern, body, false)]);
                    continue;
                }
                Meaning::Plain(term) => (self.computed(term, pattern)?, false),
            };
            let heap = &mut self.machine.heap;
            if !pattern.is_compound() && heap.compare(pattern, term.cell).is_ne()
                || heap.functor(pattern) != heap.functor(term.cell)
            {
                return Ok(None);
            }
            let parts = heap.arguments(pattern).iter().zip(heap.arguments(term.cell));
            work.extend(parts.map(|(&pattern, &part)| (pattern, term.with(part), is_value)).rev());
        }
        Ok(Some(scope))
    }

    fn value_meaning(&mut self, part: Term) -> Checked<Meaning> {
        Ok(self.datum(part)?.map_or(Meaning::Plain(part.with(self.machine.heap.deref(part.cell))), |own| {
            Meaning::Value(own.value)
        }))
    }

    /// An argument as a head sees it: arithmetic against a number is its value, and any other expression is not known.
    fn computed(&mut self, argument: Term, pattern: Cell) -> Checked<Term> {
        let heap = &self.machine.heap;
        let Some((name, operands)) =
            heap.parts(argument.cell).filter(|_| heap.functor(argument.cell) != heap.functor(pattern))
        else {
            return Ok(argument);
        };
        let (meanings, is_number) = (words::meanings(name, operands.len()), heap.is_number(pattern));
        if is_number && meanings.arithmetic().is_some() {
            let expression = self.known_term(argument)?;
            return match self.machine.evaluate(expression) {
                Ok(number) => Ok(argument.with(self.machine.heap.number(&number))),
                Err(_) if self.machine.heap.is_ground(expression) && name == "-" => Ok(argument),
                Err(_) => Err(self.not_known(argument, Meaning::Plain(argument))),
            };
        } else if name != "-" && meanings.is_operator() && name != "{}" || self.is_form(argument) {
            return Err(self.not_known(argument, Meaning::Plain(argument)));
        }
        Ok(argument)
    }

    /// A term without locals. One that has any asks for their values.
    fn known_term(&mut self, term: Term) -> Checked<Cell> {
        self.substituted(term, &mut |own, written, meaning| match meaning {
            Meaning::Local(..) => Err(own.not_known(written, meaning)),
            Meaning::Plain(part) | Meaning::Item(_, part) if own.scopes.is_empty(part.scope) => {
                Ok(Some(part.cell))
            }
            _ => Ok(None),
        })
    }

    /// The scope after the first solution of a clause's goal.
    fn guarded(&mut self, guard: Term) -> Checked<Option<ScopeId>> {
        if self.machine.heap.deref(guard.cell) == Cell::TRUE {
            return Ok(Some(guard.scope));
        } else if self.is_static {
            return Err(Problem::World.into());
        }
        self.has_goals = true;
        let own = Vec::from_iter(
            self.machine.heap.variables(guard.cell).into_iter().filter(|&own| self.is_free(own, guard.scope)),
        );
        let goal = self.known_term(guard)?;
        let (module, heap) = (self.module_of(guard), &mut self.machine.heap);
        let others =
            Vec::from_iter(heap.variables(goal).into_iter().filter(|variable| !own.contains(variable)));
        let (answer, goal) =
            (heap.compound(Atom::CURLY, &[&own[..], &others].concat()), heap.qualify(goal, module));
        let solutions = self.machine.solutions_in_place(goal, answer, 1);
        let Some(solution) = self.lift(solutions)?.pop() else { return Ok(None) };
        let parts = self.machine.heap.arguments(solution).to_vec();
        for (&copy, &unknown) in parts[own.len()..].iter().zip(&others) {
            let copy = self.machine.heap.deref(copy);
            if !copy.is_variable() || copy.payload() < solution.payload() {
                return Err(self.not_known(guard.with(unknown), Meaning::Plain(guard)));
            }
            self.machine.heap.set(copy.payload(), unknown);
        }
        let mut scope = guard.scope;
        for (variable, value) in own.into_iter().zip(parts) {
            let meaning = self.item_meaning(guard.with(value))?;
            scope = self.scopes.with(scope, variable, meaning);
        }
        Ok(Some(scope))
    }
}
