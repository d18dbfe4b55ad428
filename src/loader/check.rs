//! What can be found wrong in a program without running it.

use super::formulas::has_mixed_operators;
use super::pitfalls::{Warning, binder_goals, negated_posts, posts_on_copies, warnings};
use crate::bridge::slips::{Expected, slips_in};
use crate::diagnostics::{Diagnostic, Place, Reporter, Severity, Source};
use crate::engine::caller::CallSite;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::PredicateId;
use crate::engine::fault::Fallible;
use crate::engine::heap::Heap;
use crate::engine::program::is_control;
use crate::engine::text::Names;
use crate::host::Machine;
use crate::syntax::atom::Atom;
use crate::syntax::tree::{Node, Tree};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A goal of a body. Its functor counts the arguments that a meta-predicate adds.
pub(super) struct Call {
    pub goal: Cell,
    functor: Functor,
    predicate: Option<PredicateId>,
}

/// A call with its slips, and with its place if there is a fault to report.
struct Examined {
    call: Call,
    slips: Vec<(Cell, Expected, &'static str)>,
    warnings: Vec<Diagnostic>,
    place: Option<Place>,
}

impl Machine {
    /// Keeps a directive that is not run, so that its calls are checked once all is loaded.
    pub(super) fn check_later(&mut self, goal: Cell, module: Atom, place: &Place) {
        let goal = match self.heap.parts(goal) {
            Some(("initialization", &[goal, ..])) => goal,
            _ => goal,
        };
        self.host.loader.unchecked.push((self.heap.store(goal).pinned(), module, place.clone()));
    }

    /// The goals of a body, with those that it hands to meta-predicates.
    fn calls_in(&mut self, body: Cell, module: Atom) -> Vec<Call> {
        let (mut calls, mut work) = (Vec::new(), vec![(body, module, 0)]);
        while let Some((goal, module, extra)) = work.pop() {
            let (goal, module) = self.heap.strip_module(goal, module);
            let Some(own) = self.heap.functor(goal).filter(|own| own.name() != Atom::COLON) else { continue };
            let (functor, arguments) =
                (Functor::new(own.name(), own.arity() + extra), self.heap.arguments(goal).to_vec());
            match (own.name().name(), &arguments[..]) {
                _ if is_control(functor) => {
                    work.extend(arguments.iter().rev().map(|&part| (part, module, 0)))
                }
                ("^" | ">>", &[parameters, inner]) => {
                    let list = self.heap.unpack(parameters, Atom::SLASH).map_or(parameters, |[_, list]| list);
                    work.extend(
                        (extra == 0 || self.heap.skip_list(list).0 == extra).then_some((inner, module, 0)),
                    )
                }
                _ => {
                    let predicate = self.resolve(module, functor);
                    let modes = predicate.map_or(&[][..], |id| &self.database[id].meta_arguments);
                    let inner = arguments.iter().zip(modes);
                    work.extend(
                        inner.rev().filter_map(|(&argument, mode)| {
                            Some((argument, module, mode.extra_arguments()?))
                        }),
                    );
                    if let ("set" | "set_valid", &[formula]) = (own.name().name(), &arguments[..])
                        && predicate.is_some_and(|id| self.database.is_library(id))
                    {
                        let goals = binder_goals(&self.heap, formula).into_iter().rev();
                        let goals = goals.filter(|&own| !self.is_definition(own, module));
                        work.extend(goals.map(|own| (own, module, 0)));
                    }
                    calls.push(Call { goal, functor, predicate });
                }
            }
        }
        calls
    }

    /// Warns of a goal such as `card(S) = 2` in a clause or a query. It posts nothing, and just fails.
    pub fn warn_of_bare_sizes(&mut self, tree: &Tree, source: &Rc<Source>) -> Fallible<()> {
        if !tree.nodes.contains(&Node::Compound(Atom::CARD, 1)) {
            return Ok(());
        }
        let has_one = self.scratch(|machine| {
            let (term, _) = machine.heap.build(tree, machine.host.flags.double_quotes);
            let body = match machine.heap.parts(term) {
                Some((":-" | "?-", &[.., body])) => body,
                _ => term,
            };
            machine.calls_in(body, Atom::USER).iter().any(|call| is_bare_size(&machine.heap, call.goal))
        });
        if !has_one {
            return Ok(());
        }
        let mut place = Place { source: source.clone(), span: tree.span.clone() };
        place.narrow_to(CallSite::only(Functor::new(Atom::CARD, 1)));
        let warning =
            Diagnostic::new(Severity::Warning, "outside set/1, card(S) is a plain term", Some(place));
        self.report(warning.with_help(
            "post a size as set(card(S) = 2); to count a set's elements, use set_list/2 and length/2",
        ))
    }

    /// The calls of a body. Only those with a fault are located, since that reads the source again.
    fn examine(
        &mut self,
        [head, body]: [Cell; 2],
        module: Atom,
        locate: impl Fn(&Reporter, CallSite) -> Option<Place>,
    ) -> Vec<Examined> {
        let calls = self.calls_in(body, module);
        let sites = sites_of(&calls);
        let mut of_body = posts_on_copies(&self.heap, body);
        of_body.extend(negated_posts(&self.heap, body));
        let mut of_posts = self.formula_warnings(head, &calls, module);
        let examined = |(call, site): (Call, CallSite)| {
            let mut slips = self.slips_of(&call);
            slips.retain(|slip| !self.is_definition(slip.0, module));
            let mut warnings = warnings(&mut self.heap, call.goal);
            warnings.extend(of_body.extract_if(.., |warning| warning.culprit == call.goal));
            let mut warnings = Vec::from_iter(warnings.into_iter().map(|own| self.pitfall(own)));
            warnings.extend(of_posts.extract_if(.., |own| own.0 == call.goal).map(|own| own.1));
            let may_mix = self.formula_of(&call).is_some_and(|own| has_mixed_operators(&self.heap, own));
            let is_faulty = call.predicate.is_none() || !slips.is_empty() || !warnings.is_empty();
            let place = if is_faulty || may_mix { locate(&self.host.reporter, site) } else { None };
            warnings.extend(place.as_ref().filter(|_| may_mix).and_then(|own| self.unbracketed(own)));
            Examined { call, slips, warnings, place }
        };
        calls.into_iter().zip(sites).map(examined).collect()
    }

    fn pitfall(&self, Warning { culprit, problem, hint }: Warning) -> Diagnostic {
        let message = format!("{} {problem}", self.shown(culprit, &Names::default()));
        Diagnostic::new(Severity::Warning, message, None).with_help(hint)
    }

    /// The formula that a call gives to `set/1` or `set_valid/1`.
    pub(super) fn formula_of(&self, call: &Call) -> Option<Cell> {
        let ("set" | "set_valid", &[formula]) = self.heap.parts(call.goal)? else { return None };
        call.predicate.is_some_and(|id| self.database.is_library(id)).then_some(formula)
    }

    /// The calls in all clauses, directives and queries.
    fn all_calls(&mut self) -> Vec<Examined> {
        let mut all = Vec::new();
        for id in self.program_predicates().collect::<Vec<_>>() {
            let rules = self.database[id].clauses.iter().filter(|clause| !clause.is_fact);
            for clause in rules.cloned().collect::<Vec<_>>() {
                let (head, body) = clause.load(&mut self.heap);
                all.extend(self.examine([head, body], self.database[id].module, |reporter, site| {
                    reporter.place_in_clause(clause.origin?, Some(site))
                }));
            }
        }
        for query in std::mem::take(&mut self.host.loader.queries) {
            let (goal, _) = self.heap.build(&query.tree, self.host.flags.double_quotes);
            self.check_later(goal, query.module, &Place { source: query.source, span: query.tree.span });
        }
        for (goal, module, place) in std::mem::take(&mut self.host.loader.unchecked) {
            let goal = self.heap.load(&goal.0);
            all.extend(self.examine([Cell::TRUE, goal], module, |_, site| {
                let mut place = place.clone();
                place.narrow_to(site);
                Some(place)
            }));
        }
        all
    }

    /// The known slips in the constraint that a call gives to a built-in.
    fn slips_of(&self, call: &Call) -> Vec<(Cell, Expected, &'static str)> {
        match self
            .heap
            .parts(call.goal)
            .filter(|_| call.predicate.is_some_and(|id| self.database.is_library(id)))
        {
            Some(("set" | "set_valid", &[formula])) => slips_in(&self.heap, formula, Expected::Formula),
            Some(("sat" | "taut" | "sat_count", &[expr, ..])) => slips_in(&self.heap, expr, Expected::Logic),
            _ => Vec::new(),
        }
    }

    /// For `--check`: reports the calls of undefined predicates, and the known slips in constraints.
    pub fn check_calls(&mut self) -> Fallible<()> {
        let (calls, mut excused) = (self.all_calls(), FxHashSet::default());
        for Examined { call, .. } in &calls {
            if let Some(("assert" | "asserta" | "assertz" | "retractall", &[clause])) =
                self.heap.parts(call.goal)
            {
                let (head, ..) = self.clause_parts(clause, Atom::USER);
                excused.extend(self.heap.functor(head));
            }
        }
        for Examined { call, slips, warnings, place } in calls {
            for warning in warnings {
                self.report(Diagnostic { place: warning.place.or_else(|| place.clone()), ..warning })?;
            }
            for (term, expected, hint) in slips {
                let message =
                    format!("{} is no {}", self.shown(term, &Names::default()), expected.in_words());
                let error = Diagnostic::new(Severity::Error, message, place.clone()).with_help(hint);
                self.report(Diagnostic { label: "in this constraint".into(), ..error })?;
            }
            // Each is reported once, at its first call.
            if call.predicate.is_none() && excused.insert(call.functor) {
                self.report(Diagnostic {
                    kind: Some("existence_error"),
                    label: "it is called here, but undefined".into(),
                    help: self.advice_on_unknown(call.functor),
                    ..Diagnostic::new(Severity::Error, format!("unknown procedure {}", call.functor), place)
                })?;
            }
        }
        Ok(())
    }
}

fn is_bare_size(heap: &Heap, goal: Cell) -> bool {
    let is_size = |side| heap.unpack::<1>(side, Atom::CARD).is_some();
    match heap.parts(goal) {
        Some(("=" | "\\=", &[left, right])) => is_size(left) && heap.is_integer(heap.deref(right)),
        Some(("is" | "=:=" | "=\\=" | "<" | "=<" | ">" | ">=", &[left, right])) => {
            is_size(left) || is_size(right)
        }
        _ => false,
    }
}

fn sites_of(calls: &[Call]) -> Vec<CallSite> {
    let mut totals = rustc_hash::FxHashMap::<Atom, usize>::default();
    let count = |call: &Call| {
        let total = totals.entry(call.functor.name()).or_default();
        std::mem::replace(total, *total + 1)
    };
    let positions: Vec<usize> = calls.iter().map(count).collect();
    let site = |(call, position): (&Call, usize)| CallSite {
        functor: call.functor,
        position,
        total: totals[&call.functor.name()],
    };
    calls.iter().zip(positions).map(site).collect()
}
