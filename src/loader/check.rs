//! `--check`: what can be found wrong in a program without running it.

use crate::builtins::constraints::read_set::slip;
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::engine::cell::{Cell, Functor};
use crate::engine::fault::Fallible;
use crate::engine::machine::Machine;
use crate::engine::program::is_control;
use crate::engine::text::Names;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

impl Machine {
    /// Keeps a directive that is not run, so that its calls are checked once all is loaded.
    pub(super) fn check_later(&mut self, goal: Cell, module: Atom, place: &Place) {
        let goal = match self.heap.parts(goal) {
            Some(("initialization", &[goal, ..])) => goal,
            _ => goal,
        };
        self.host.loader.unchecked.push((self.heap.store(goal), module, place.clone()));
    }

    /// Reports `S + T` and `{1..N-1}` in the formulas of a clause.
    pub(super) fn check_set_slips(&mut self, clause: Cell, place: &Place) -> Fallible<()> {
        let mut work = Vec::new();
        let _ = self.heap.walk::<()>(clause, |term| {
            if let Some(("set" | "set_valid", &[formula])) = self.heap.parts(term) {
                work.push((formula, false));
            }
            ControlFlow::Continue(())
        });
        let is_own = self.database.local(Atom::USER, Functor::named("set", 1)).is_some();
        while let Some((term, is_element)) = work.pop().filter(|_| !is_own) {
            match self.heap.parts(term) {
                _ if let Some(hint) = slip(&self.heap, term, is_element) => {
                    let message = format!(
                        "{} is no {}",
                        self.shown(term, &Names::default()),
                        if is_element { "range" } else { "set expression" }
                    );
                    self.report(
                        Diagnostic::new(Severity::Error, message, Some(place.clone())).with_help(hint),
                    )?;
                }
                Some((",", parts)) => work.extend(parts.iter().map(|&part| (part, is_element))),
                Some(("{}", &[content])) => work.push((content, true)),
                Some(("in" | "notin", &[_, set])) => work.push((set, false)),
                // The other side of a size is arithmetic.
                Some((_, parts))
                    if let Some([set]) =
                        parts.iter().find_map(|&part| self.heap.unpack(part, Atom::CARD))
                        && !self.heap.is_list(term) =>
                {
                    work.push((set, false))
                }
                Some((_, parts)) if !is_element => work.extend(parts.iter().map(|&part| (part, false))),
                _ => {}
            }
        }
        Ok(())
    }

    /// The predicates that a body calls but nothing defines; and into `asserted`, those that it creates.
    fn undefined_calls(
        &mut self,
        body: Cell,
        module: Atom,
        asserted: &mut FxHashSet<Functor>,
    ) -> Vec<Functor> {
        let (mut undefined, mut work) = (Vec::new(), vec![(body, module, 0)]);
        while let Some((goal, module, extra)) = work.pop() {
            let (goal, module) = self.heap.strip_module(goal, module);
            let Some(own) = self.heap.functor(goal).filter(|own| own.name() != Atom::COLON) else { continue };
            let (functor, arguments) =
                (Functor::new(own.name(), own.arity() + extra), self.heap.arguments(goal).to_vec());
            match (own.name().name(), &arguments[..]) {
                _ if is_control(functor) => {
                    work.extend(arguments.iter().rev().map(|&part| (part, module, 0)))
                }
                ("^" | ">>", &[_, inner]) => work.extend(
                    (extra == 0 || self.heap.skip_list(arguments[0]).0 == extra)
                        .then_some((inner, module, 0)),
                ),
                ("assert" | "asserta" | "assertz" | "retractall", &[clause]) => {
                    let (head, ..) = self.clause_parts(clause, module);
                    asserted.extend(self.heap.functor(head));
                }
                _ => match self.resolve(module, functor) {
                    None => undefined.push(functor),
                    Some(id) => {
                        let goals = arguments.iter().zip(&self.database[id].meta_arguments);
                        work.extend(goals.filter_map(|(&argument, mode)| {
                            Some((argument, module, mode.extra_arguments()?))
                        }));
                    }
                },
            }
        }
        undefined
    }

    /// Reports the calls of undefined predicates in all clauses, directives and queries.
    pub fn check_calls(&mut self) -> Fallible<()> {
        let (mut asserted, mut calls) = (FxHashSet::default(), Vec::<(Functor, Option<Place>)>::new());
        for id in self.program_predicates().collect::<Vec<_>>() {
            for clause in
                self.database[id].clauses.iter().filter(|clause| !clause.is_fact).cloned().collect::<Vec<_>>()
            {
                let (_, body) = clause.load(&mut self.heap);
                for functor in self.undefined_calls(body, self.database[id].module, &mut asserted) {
                    calls.push((
                        functor,
                        clause.origin.and_then(|origin| {
                            self.host
                                .reporter
                                .place_in_clause(origin, Some(crate::diagnostics::Call::only(functor.name())))
                        }),
                    ));
                }
            }
        }
        for query in std::mem::take(&mut self.host.loader.queries) {
            let (goal, _) = self.heap.build(&query.tree, self.host.flags.double_quotes);
            self.check_later(goal, query.module, &Place { source: query.source, span: query.tree.span });
        }
        for (goal, module, place) in std::mem::take(&mut self.host.loader.unchecked) {
            let goal = self.heap.load(&goal.0);
            calls.extend(
                self.undefined_calls(goal, module, &mut asserted)
                    .into_iter()
                    .map(|functor| (functor, Some(place.clone()))),
            );
        }
        for (functor, place) in calls {
            // Each is reported once, at its first call.
            if asserted.insert(functor) {
                let error = Diagnostic::new(Severity::Error, format!("unknown procedure {functor}"), place);
                let help = self.similar_predicates(functor.name(), Some(functor.arity()));
                self.report(Diagnostic {
                    kind: Some("existence_error"),
                    label: "it is called here, but undefined".into(),
                    help,
                    ..error
                })?;
            }
        }
        Ok(())
    }
}
