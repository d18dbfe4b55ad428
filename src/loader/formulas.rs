//! The warnings on set formulas that `--check` can give without running them.

use super::check::Call;
use super::pitfalls::subterms;
use crate::bridge::sets::forms::each_binder;
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::language::words::{self, Word};
use crate::syntax::atom::Atom;
use crate::syntax::lexer::{Kind, sentence};
use crate::syntax::operators::Fixity;

/// Whether a union is the left operand of an intersection, or the other way round. Only the text shows brackets.
pub fn has_mixed_operators(heap: &Heap, formula: Cell) -> bool {
    let mixes = |term, [outer, inner]: [Atom; 2]| {
        heap.unpack::<2>(term, outer).is_some_and(|[left, _]| heap.unpack::<2>(left, inner).is_some())
    };
    let is_mixed = |term| mixes(term, [Atom::JOIN, Atom::MEET]) || mixes(term, [Atom::MEET, Atom::JOIN]);
    subterms(heap, formula, |_| false).into_iter().any(is_mixed)
}

/// What some formulas declare to be a function or a subset. It is one whatever value it comes with.
fn declared_sets(heap: &Heap, formulas: Cell) -> Vec<Cell> {
    let declared = |item| {
        let (name, operands) = heap.parts(item)?;
        let word = words::meanings(name, operands.len()).formula?;
        matches!(word, Word::Mapping(_) | Word::Subset).then(|| heap.deref(operands[0]))
    };
    let items = each_binder(heap, formulas).into_iter().flat_map(|formula| each_binder(heap, formula));
    items.filter_map(declared).collect()
}

impl Machine {
    /// The warnings for the posts of one body, each with its goal. The posts are typed together, and the head and the
    /// goals before them may have given their variables any value.
    pub(super) fn formula_warnings(
        &mut self,
        head: Cell,
        calls: &[Call],
        module: Atom,
    ) -> Vec<(Cell, Diagnostic)> {
        let Some(last) = calls.iter().rposition(|call| self.formula_of(call).is_some()) else {
            return Vec::new();
        };
        let (mut posts, mut opaque) = (Vec::new(), self.heap.variables(head));
        for call in &calls[..=last] {
            match self.formula_of(call) {
                Some(formula) => posts.push((call.goal, formula)),
                None => opaque.extend(self.heap.variables(call.goal)),
            }
        }
        let formulas = self.heap.list(posts.iter().map(|post| post.1));
        let declared = declared_sets(&self.heap, formulas);
        opaque.retain(|variable| !declared.contains(variable));
        let mut warnings = self.static_warnings(formulas, &opaque, module);
        for (culprit, _) in &mut warnings {
            let has_it = |post: &&(Cell, Cell)| {
                let mut parts = subterms(&self.heap, post.1, |_| false).into_iter();
                parts.any(|part| self.heap.compare(part, *culprit).is_eq())
            };
            *culprit = posts.iter().rfind(has_it).unwrap_or(&posts[0]).0;
        }
        warnings
    }

    /// The warning for the first `\/` and `/\` that meet without brackets in the call that starts at a place.
    pub(super) fn unbracketed(&self, call: &Place) -> Option<Diagnostic> {
        let priority = |name| self.host.operators.get(name, Fixity::Infix).map(|own| own.priority);
        // The last of the two operators in each open bracket.
        let mut open = Vec::<Option<Atom>>::new();
        for token in sentence(&call.source.text, call.span.start).tokens {
            match (token.kind, open.last_mut()) {
                (Kind::Punctuation('(' | '[' | '{'), _) => open.push(None),
                (Kind::Punctuation(')' | ']' | '}'), _) => {
                    open.pop().filter(|_| !open.is_empty()).map(drop)?
                }
                (Kind::Name(name @ (Atom::JOIN | Atom::MEET)), Some(Some(earlier))) if *earlier != name => {
                    let place = Place { source: call.source.clone(), span: token.span };
                    let message = "\\/ and /\\ bind equally tightly, so these are read from left to right";
                    let warning = Diagnostic::new(Severity::Warning, message, Some(place));
                    return Some(warning.with_help("add brackets, as in A \\/ (B /\\ C) or (A \\/ B) /\\ C"));
                }
                (Kind::Name(name @ (Atom::JOIN | Atom::MEET)), Some(last)) => *last = Some(name),
                (Kind::Name(name), Some(last)) if priority(name) > priority(Atom::JOIN) => *last = None,
                (Kind::Punctuation(_), Some(last)) => *last = None,
                _ => {}
            }
        }
        None
    }
}
