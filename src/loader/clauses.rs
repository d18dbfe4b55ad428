//! Reading a source clause by clause. An error is reported, and reading goes on after it.

use super::{Exports, FileQuery};
use crate::diagnostics::{Diagnostic, Place, Severity, Source};
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::PredicateId;
use crate::engine::database::clause::{Clause, Key, Origin};
use crate::engine::fault::Fallible;
use crate::engine::program::Addition;
use crate::engine::record::Stored;
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::syntax::atom::Atom;
use crate::syntax::lexer::{self, Sentence};
use crate::syntax::reader;
use crate::syntax::tree::{Node, Tree};
use rustc_hash::FxHashSet;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::rc::Rc;

/// Where reading stands in an `:- if(…)`.
#[derive(Clone, Copy, PartialEq)]
pub enum Branch {
    Taken,
    Awaited,
    Past,
}

/// The state of loading one file and those that it includes.
pub struct Load {
    pub path: Option<PathBuf>,
    pub module: Atom,
    pub exports: Option<Exports>,
    pub initializations: Vec<(Stored, Place)>,
    pub branches: Vec<Branch>,
    /// The unit of tests that is open, and the module around it.
    pub unit: Option<(Atom, Atom)>,
    /// What double quotes mean in that module.
    pub outer_quotes: Option<TextForm>,
    defined: FxHashSet<PredicateId>,
    /// The heads of `:=/2`, by their keys.
    definitions: FxHashSet<(PredicateId, Cell)>,
    scattered: FxHashSet<PredicateId>,
    previous: Option<PredicateId>,
}

impl Load {
    pub fn new(module: Atom, path: Option<PathBuf>) -> Load {
        let (exports, initializations, branches, defined, scattered, previous) = Default::default();
        Load {
            unit: None,
            outer_quotes: None,
            path,
            module,
            exports,
            initializations,
            branches,
            defined,
            definitions: FxHashSet::default(),
            scattered,
            previous,
        }
    }

    pub fn is_skipping(&self) -> bool {
        self.branches.iter().any(|&branch| branch != Branch::Taken)
    }
}

pub fn loaded_at(place: &Place) -> Addition {
    Addition::Load(
        NonZeroU32::new(place.source.line_of(place.span.start) as u32)
            .map(|line| Origin { file: place.source.name, line }),
    )
}

impl Machine {
    pub(super) fn load_whole(&mut self, source: &Rc<Source>, load: &mut Load) -> Fallible<()> {
        // What a module or a nested file takes double quotes to mean is its own business.
        let double_quotes = self.host.flags.double_quotes;
        let is_nested = self.host.loader.open.len() > 1;
        let outer = (self.host.loader.muted, self.host.loader.module);
        let loaded = self.load_clauses(source, load);
        (self.host.loader.muted, self.host.loader.module) = outer;
        self.leave_unit(load);
        loaded?;
        if is_nested || load.exports.is_some() {
            self.host.flags.double_quotes = double_quotes;
        }
        for (goal, place) in std::mem::take(&mut load.initializations) {
            self.scratch(|machine| {
                let goal = machine.heap.load(&goal.0);
                machine.run_directive(goal, &place)
            })?;
        }
        Ok(())
    }

    pub(super) fn load_clauses(&mut self, source: &Rc<Source>, load: &mut Load) -> Fallible<()> {
        self.host.reporter.remember(source);
        let text = &source.text;
        let mut position = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        loop {
            let sentence = lexer::sentence(text, position);
            position = sentence.end;
            match reader::read_clause(text, &sentence, &self.host.operators) {
                _ if sentence.is_blank() => return Ok(()),
                Ok(tree) if tree.nodes == [Node::Atom(Atom::END_OF_FILE)] => return Ok(()),
                Ok(tree) => self.load_term(tree, source, load)?,
                Err(_) if load.is_skipping() => {}
                Err(error) => {
                    position = next_clause(text, &sentence, error.span.end)
                        .filter(|_| error.kind == "operator_expected")
                        .unwrap_or(position);
                    self.report(Diagnostic::of_syntax(error, source))?;
                }
            }
            crate::limits::poll("the program")?;
        }
    }

    fn load_term(&mut self, tree: Tree, source: &Rc<Source>, load: &mut Load) -> Fallible<()> {
        let place = Place { source: source.clone(), span: tree.span.clone() };
        self.host.loader.module = Some(load.module);
        if !load.is_skipping() {
            self.warn_of_bare_sizes(&tree, source)?;
        }
        let is_query = self.scratch(|machine| {
            let (term, _) = machine.heap.build(&tree, machine.host.flags.double_quotes);
            let outcome = match machine.heap.parts(term) {
                Some(("?-", &[query])) if !machine.is_declaration(query) => return Ok(!load.is_skipping()),
                Some((":-" | "?-", &[directive])) => machine.directive(directive, &place, load),
                _ if load.is_skipping() => Ok(()),
                _ => machine
                    .warn_of_singletons(&tree, source)
                    .and_then(|()| machine.expand_and_add(term, &place, load)),
            };
            outcome.or_else(|fault| machine.report_fault(fault, Some(place.clone()))).map(|()| false)
        })?;
        if is_query {
            let mut tree = tree;
            tree.nodes.pop();
            self.host.loader.queries.push(FileQuery { tree, source: source.clone(), module: load.module });
        }
        Ok(())
    }

    fn warn_of_singletons(&mut self, tree: &Tree, source: &Rc<Source>) -> Fallible<()> {
        let singletons: Vec<_> = tree
            .variables
            .iter()
            .filter(|variable| variable.occurrences == 1 && !variable.name.starts_with('_'))
            .collect();
        let Some(first) = singletons.first().filter(|_| !self.host.loader.muted.singletons) else {
            return Ok(());
        };
        let names: Vec<&str> = singletons.iter().take(10).map(|variable| &variable.name[..]).collect();
        let message =
            format!("singleton variable{}: {}", if names.len() > 1 { "s" } else { "" }, names.join(", "));
        let warning = Diagnostic::new(
            Severity::Warning,
            message,
            Some(Place { source: source.clone(), span: first.first.clone() }),
        );
        self.report(
            Diagnostic { label: "it occurs only here".into(), ..warning }
                .with_help(format!("check the spelling, or write _{} if that is meant", first.name)),
        )
    }

    /// Adds a clause, or those that a grammar rule or `term_expansion/2` turns it into.
    fn expand_and_add(&mut self, term: Cell, place: &Place, load: &mut Load) -> Fallible<()> {
        let has_expansion =
            self.has_hook(load.module, Atom::TERM_EXPANSION) || self.expands_goals(load.module);
        if !has_expansion && self.heap.unpack::<2>(term, Atom::GRAMMAR).is_none() {
            return self.add_written(term, place, load);
        }
        let expanded = self.expanded("$expand_term", term, load.module)?;
        let terms =
            if self.heap.is_list(expanded) { self.heap.expect_list(expanded)? } else { vec![expanded] };
        // A directive may collect garbage, so the terms wait off the heap.
        for stored in terms.into_iter().map(|term| self.heap.store(term).pinned()).collect::<Vec<_>>() {
            let term = self.heap.load(&stored.0);
            match self.heap.unpack(term, Atom::NECK) {
                Some([directive]) => self.directive(directive, place, load)?,
                None => self.add_written(term, place, load)?,
            }
        }
        Ok(())
    }

    pub(super) fn expands_goals(&self, module: Atom) -> bool {
        self.host.loader.has_functions || self.has_hook(module, Atom::GOAL_EXPANSION)
    }

    fn has_hook(&self, module: Atom, name: Atom) -> bool {
        self.database.homes(module).any(|home| self.database.local(home, Functor::new(name, 2)).is_some())
    }

    /// What a library predicate makes of a term in a module.
    pub(super) fn expanded(&mut self, expander: &str, term: Cell, module: Atom) -> Fallible<Cell> {
        let result = self.heap.variable();
        let goal = self.heap.term(expander, &[Cell::atom(module), term, result]);
        let goal = self.heap.qualify(goal, Atom::SYSTEM);
        let mut query = self.open_query(goal, result);
        let stored = self.next_solution(&mut query).map(|_| self.heap.store(self.kept(&query)));
        self.close_query(query);
        Ok(self.heap.load(&stored?.0))
    }

    fn add_written(&mut self, clause: Cell, place: &Place, load: &mut Load) -> Fallible<()> {
        if self.add_test(clause, place, load)? || self.add_rule(clause, place, load)? {
            Ok(())
        } else {
            self.add_loaded(clause, place, load)
        }
    }

    pub(super) fn add_loaded(&mut self, clause: Cell, place: &Place, load: &mut Load) -> Fallible<()> {
        let (head, _, module) = self.clause_parts(clause, load.module);
        let functor = self.heap.expect_callable(head)?;
        if functor == Functor::new(Atom::COMMA, 2) {
            return Err(self
                .not_modifiable(functor)
                .saying("is there a full stop too early in the clause before, or a comma in place of one?"));
        }
        let id = self.definable(module, functor)?;
        let is_first = load.previous.replace(id) != Some(id);
        if let Some([defined, _]) = self.heap.unpack(head, Atom::DEFINES) {
            self.start_definition(id, defined, place, load)?;
        } else if is_first {
            self.start_predicate(id, place, load)?;
        }
        self.add_clause(clause, load.module, loaded_at(place)).map(drop)
    }

    /// The clauses of `:=/2` may be scattered, and replace only those that another file gave the same head.
    fn start_definition(
        &mut self,
        id: PredicateId,
        head: Cell,
        place: &Place,
        load: &mut Load,
    ) -> Fallible<()> {
        let (key, predicate) = (Key::of_argument(head, &self.heap).cell(), &self.database[id]);
        if predicate.is_dynamic() || predicate.is_multifile || !load.definitions.insert((id, key)) {
            return Ok(());
        }
        let is_replaced = |clause: &Clause| clause.key(0).cell() == key;
        let earlier = predicate.clauses.iter().find(|clause| is_replaced(clause));
        let Some(origin) = earlier.and_then(|clause| clause.origin) else { return Ok(()) };
        self.erase_where(id, is_replaced);
        let name = self.heap.functor(self.heap.deref(head)).unwrap_or(self.database[id].functor);
        let message =
            format!("the definition {name} from {}:{} is replaced", origin.file.name(), origin.line);
        self.report(Diagnostic::new(Severity::Warning, message, Some(place.clone())))
    }

    /// Warns if a predicate's clauses are scattered, and replaces those that another file gave it.
    fn start_predicate(&mut self, id: PredicateId, place: &Place, load: &mut Load) -> Fallible<()> {
        let predicate = &self.database[id];
        let (functor, earlier) =
            (predicate.functor, predicate.clauses.iter().next().and_then(|clause| clause.origin));
        let warning = |message| Diagnostic::new(Severity::Warning, message, Some(place.clone()));
        if predicate.is_dynamic() || predicate.is_multifile {
            Ok(())
        } else if !load.defined.insert(id) {
            if predicate.is_discontiguous
                || self.host.loader.muted.scattered_clauses
                || !load.scattered.insert(id)
            {
                return Ok(());
            }
            self.report(
                warning(format!("the clauses of {functor} are not together"))
                    .with_help(format!("if that is meant, declare :- discontiguous({functor}).")),
            )
        } else if let Some(origin) = earlier {
            self.erase_where(id, |_| true);
            let help = format!("to keep both, declare :- multifile({functor}).");
            self.report(
                warning(format!("{functor} from {}:{} is redefined", origin.file.name(), origin.line))
                    .with_help(help),
            )
        } else {
            Ok(())
        }
    }
}

/// After a missing full stop, the next clause starts at the next token, if that is at the left margin.
fn next_clause(text: &str, sentence: &Sentence, after: usize) -> Option<usize> {
    let next = sentence.tokens.iter().position(|token| token.span.start >= after)?;
    let depth = lexer::bracket_depth(&sentence.tokens[..next]);
    Some(sentence.tokens[next].span.start).filter(|&start| depth == 0 && text[..start].ends_with('\n'))
}
