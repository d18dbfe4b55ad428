//! What someone may have meant by a name that nothing defines.

use super::Machine;
use crate::diagnostics::{Diagnostic, Severity};
use crate::engine::cell::Functor;
use crate::engine::database::PredicateId;
use crate::engine::fault::Fallible;
use crate::engine::library::LIBRARIES;
use crate::syntax::atom::Atom;

const CLAUSE_AT_PROMPT: &str =
    "the prompt takes queries; to add clauses, type [user]. and then the clauses and Ctrl-D, or load a file";

impl Machine {
    /// The predicates that the program has defined.
    pub fn program_predicates(&self) -> impl Iterator<Item = PredicateId> {
        self.database.ids().filter(|&id| self.database[id].is_defined() && !self.database.is_library(id))
    }

    /// Every predicate that a query can call, loaded or not, without the internal ones.
    pub fn known_predicates(&self) -> Vec<Functor> {
        let defined =
            self.database.ids().map(|id| &self.database[id]).filter(|predicate| predicate.is_defined());
        let visible =
            defined.filter(|predicate| self.database.visible(Atom::USER, predicate.functor).is_some());
        let exported = LIBRARIES
            .iter()
            .flat_map(|library| library.exports())
            .map(|(name, arity)| Functor::named(name, arity));
        let mut all: Vec<Functor> = visible.map(|predicate| predicate.functor).chain(exported).collect();
        all.retain(|functor| !functor.name().name().starts_with('$'));
        all.sort_by_key(|functor| (functor.name().name(), functor.arity()));
        all.dedup();
        all
    }

    /// A module that has not set the flag `unknown` follows the one around it, and then `user`.
    pub fn unknown_in(&self, module: Atom) -> &'static str {
        let own = self.database.homes(module).find_map(|home| self.host.flags.unknown.get(&home));
        own.copied().unwrap_or_else(|| self.host.flags.get("unknown"))
    }

    /// Does what the flag `unknown` asks for, short of raising the error.
    pub fn is_unknown_an_error(&mut self, module: Atom, functor: Functor) -> Fallible<bool> {
        let action = self.unknown_in(module);
        if action == "warning" {
            let warning = Diagnostic::new(Severity::Warning, format!("unknown procedure {functor}"), None);
            self.report(Diagnostic { help: self.advice_on_unknown(functor), ..warning })?;
        }
        Ok(action == "error")
    }

    /// Help for the call of an undefined predicate.
    pub fn advice_on_unknown(&self, functor: Functor) -> Option<String> {
        let advice = match (functor.name().name(), functor.arity()) {
            ("notin", 2) => "a membership is posted with set/1, as in set(X notin {1..9})".into(),
            ("partition" | "implies" | "iff", 2) | ("disjoint", 1) => {
                format!("{} is a formula about sets; post it inside set/1", functor.name())
            }
            ("card", 2) => {
                "card/2 is an expression of sat/1; the size of a set is posted as set(card(S) = N)".into()
            }
            (name @ ("set" | "ring"), 2..) => {
                format!("{name}/1 takes several constraints as one list: {name}([F, G])")
            }

            ("exit" | "quit", 0) => "to leave, type halt. or press Ctrl-D".into(),
            (":-" | "-->" | "=>", 2) => CLAUSE_AT_PROMPT.into(),
            (":-", 1) => "at the prompt, type the goal without :-".into(),
            ("begin_tests", 1 | 2) | ("end_tests", 1) => {
                "it is a directive, which stands in a file after :-".into()
            }
            _ => {
                return self
                    .similar_predicates(functor.name(), Some(functor.arity()))
                    .or_else(|| self.host.reporter.is_interactive.then(|| CLAUSE_AT_PROMPT.into()));
            }
        };
        Some(advice)
    }

    /// Names the other arities of a predicate, and the predicates whose names are nearest to its own.
    pub fn similar_predicates(&self, name: Atom, arity: Option<usize>) -> Option<String> {
        let wanted = name.name();
        let distance = |functor: &Functor| strsim::osa_distance(wanted, functor.name().name());
        let is_near = |functor: &Functor| {
            wanted.len() < 100 && distance(functor) <= wanted.chars().count().div_ceil(4).min(3)
        };
        let mut near: Vec<Functor> = self.known_predicates().into_iter().filter(is_near).collect();
        near.retain(|functor| (functor.name(), Some(functor.arity())) != (name, arity));
        near.sort_by_key(|functor| {
            (
                distance(functor),
                self.database.local(Atom::USER, *functor).is_none(),
                Some(functor.arity()) != arity,
            )
        });
        let least = near.first().map_or(1, distance).max(1);
        near.retain(|functor| distance(functor) <= least);
        let listed: Vec<String> = near.iter().take(4).map(Functor::to_string).collect();
        (!listed.is_empty()).then(|| format!("did you mean {}?", listed.join(" or ")))
    }
}
