//! Reporting the warnings of a post, as the flag `set_warnings` says.

use super::parse::{Parser, Slipped};
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::engine::cell::Cell;
use crate::engine::fault::{Cause, Fallible};
use crate::host::Machine;
use crate::language::refine::Dialect;
use crate::syntax::atom::Atom;
use crate::syntax::lexer::{Kind, Token, bracket_depth, sentence};

impl Machine {
    fn warning(&self, Slipped { warning, culprit, within }: &Slipped) -> Diagnostic {
        let ((problem, advice), mut names) = (warning.slip.in_words(), self.query_names());
        let mut heap_names =
            Vec::from_iter(within.iter().chain([culprit]).flat_map(|&own| self.heap.variables(own)));
        heap_names.retain(|own| !names.contains_key(own));
        names.extend(heap_names.into_iter().map(|own| (own, "_".into())));
        let place = within.map_or(String::new(), |used| format!("in {}, ", self.shown(used, &names)));
        let message = format!("{place}{} {problem}", self.shown(*culprit, &names));
        Diagnostic::new(Severity::Warning, message, None).with_help(advice)
    }

    pub(super) fn warn_of(&mut self, slips: Vec<Slipped>) -> Fallible<()> {
        for slip in slips {
            let (warning, kind) = (self.warning(&slip), slip.warning.slip.kind());
            match self.host.flags.get("set_warnings") {
                // A question of the library's reads again what the program has posted.
                _ if self.host.is_trying => {}
                "silent" => {}
                "error" => {
                    let text = format!("{}; {}", warning.message, warning.help.unwrap_or_default());
                    let context = [self.heap.variable(), self.heap.string(&text)];
                    let parts = [
                        self.heap.term("set_warning", &[Cell::named(kind)]),
                        self.heap.term("context", &context),
                    ];
                    return Err(Cause::Thrown(self.heap.compound(Atom::ERROR, &parts)).into());
                }
                _ => self.print_warning(warning, &slip)?,
            }
        }
        Ok(())
    }

    /// Each place in the source gets a warning once.
    fn print_warning(&mut self, mut warning: Diagnostic, slip: &Slipped) -> Fallible<()> {
        let caller = self.caller_at(self.program_site());
        let in_clause = caller.and_then(|own| self.host.reporter.place_in_clause(own.origin, own.call));
        let outside = self.host.loader.directive.as_ref().or(self.host.query_place.as_ref());
        warning.place = in_clause.or_else(|| outside.cloned());
        let name =
            self.heap.functor(self.heap.deref(slip.within.unwrap_or(slip.culprit))).map(|own| own.name());
        warning.place.iter_mut().for_each(|place| narrow(place, name));
        let key = warning.place.as_ref().map(|own| (std::rc::Rc::as_ptr(&own.source).addr(), own.span.start));
        let is_written =
            matches!(slip.warning.slip.kind(), "unknown_argument" | "unknown_value") && caller.is_none();
        let key = (key, slip.warning.slip.kind(), name.filter(|_| is_written || key.is_none()));
        if self.host.warned.insert(key, warning.place.clone()).is_none() {
            self.report(warning)
        } else {
            Ok(())
        }
    }

    /// The warnings that some posts of one body get whatever its other goals do. Those give `opaque` their values.
    pub fn static_warnings(
        &mut self,
        formulas: Cell,
        opaque: &[Cell],
        module: Atom,
    ) -> Vec<(Cell, Diagnostic)> {
        let mut reader = Parser::reader(self, Dialect::Sets);
        reader.world().is_static = true;
        reader.world().set_module(module);
        opaque.iter().for_each(|&variable| reader.world().make_opaque(variable));
        let parts = reader.world().parts(formulas);
        let Ok(trees) = parts.and_then(|parts| reader.typed(&parts)) else { return Vec::new() };
        let slips = Parser::slips(&mut reader, &trees);
        slips.iter().map(|slip| (slip.within.unwrap_or(slip.culprit), self.warning(slip))).collect()
    }

    /// Whether a term is the use of a definition in a module.
    pub fn is_definition(&mut self, term: Cell, module: Atom) -> bool {
        let mut reader = Parser::reader(self, Dialect::Sets);
        reader.world().set_module(module);
        reader.world().root(term).is_ok_and(|term| reader.world().is_defined(term))
    }
}

/// Narrows the place of a query, or that of the name of a call, to a name that stands just once in it.
fn narrow(place: &mut Place, name: Option<Atom>) {
    let (mut tokens, mut depth) = (sentence(&place.source.text, place.span.start).tokens, 0);
    let is_outside = |token: &Token| {
        let was_inside = depth > 0 || token.span.start <= place.span.end;
        depth += bracket_depth(std::slice::from_ref(token));
        !was_inside
    };
    tokens.truncate(tokens.iter().position(is_outside).unwrap_or(tokens.len()));
    let mut uses = tokens
        .iter()
        .filter(|token| matches!(token.kind, Kind::Name(own) | Kind::Quoted(own) if Some(own) == name));
    if let Some(only) = uses.next().filter(|_| uses.next().is_none()) {
        place.span = only.span.clone();
    }
}
