//! The patterns of binders, and which of their variables take values.

use super::Parser;
use super::binders::{DEEPEST, Member, Reach, Step, with_member};
use super::scopes::{Meaning, ScopeId, Term};
use crate::engine::walk::Revisits;
use crate::language::error::{Checked, Error};
use crate::language::tree::{Level, Op, Range, Tree};
use crate::language::words::{self, Role};
use crate::limits::deep;
use crate::syntax::atom::Atom;

impl Parser<'_> {
    /// Whether a pattern has a variable that takes values.
    pub(super) fn takes_values(&mut self, pattern: Term, reach: Reach) -> bool {
        let (mut work, mut revisits) = (vec![(pattern.cell, reach)], Revisits::new(&self.machine.heap));
        while let Some((cell, reach)) = work.pop().map(|own| (self.machine.heap.deref(own.0), own.1)) {
            if reach == Reach::Hiding && self.is_free(cell, pattern.scope) || self.is_new(cell, pattern.scope)
            {
                return true;
            } else if let Some(reach) =
                self.reach_within(pattern.with(cell), reach).filter(|_| !revisits.seen(cell))
            {
                work.extend(self.machine.heap.arguments(cell).iter().map(|&part| (part, reach)));
            }
        }
        false
    }

    /// Which variables take values in the parts of a term, unless it is an expression and no pattern.
    pub(super) fn reach_within(&mut self, term: Term, reach: Reach) -> Option<Reach> {
        let (name, arity) = self
            .machine
            .heap
            .parts(term.cell)
            .filter(|_| term.cell.is_compound())
            .map(|own| (own.0, own.1.len()))?;
        let is_set =
            matches!(name, "\\/" | "/\\" | "#" | "~") || name == "{}" && self.comprehension(term).is_some();
        let is_word = name == "{}" || name != "-" && words::meanings(name, arity).is_operator();
        (!is_set && !self.is_form(term) && !self.has_definitions(term)).then_some(if is_word {
            Reach::New
        } else {
            reach
        })
    }

    /// A pattern, the term that it stands for once it has matched, and the scope that has its new variables.
    pub(super) fn pattern(
        &mut self,
        pattern: Term,
        reach: Reach,
        depth: usize,
    ) -> Checked<(Tree, Tree, ScopeId)> {
        let pattern_cell = self.machine.heap.deref(pattern.cell);
        if !self.takes_values(pattern, reach) {
            let test = self.node(pattern, Role::Element)?;
            return Ok((test.clone(), test, pattern.scope));
        } else if pattern_cell.is_variable() {
            let (local, level) = (self.new_local(), Level(self.mode.level.0 - 1));
            self.active.push(local);
            let [binding, member] =
                [Op::Bind(local), Op::Local(local, level)].map(|op| self.make(op, [], pattern));
            return Ok((
                binding,
                member,
                self.scopes.with(pattern.scope, pattern_cell, Meaning::Local(local, level)),
            ));
        } else if depth == DEEPEST {
            return Err(Error::limit("formula_depth", format!("a pattern nests at most {DEEPEST} deep")));
        }
        let (reach, heap) =
            (self.reach_within(pattern.with(pattern_cell), reach).unwrap_or(reach), &self.machine.heap);
        let (op, parts) = match heap.unpack(pattern_cell, Atom::CURLY) {
            Some([content]) => {
                (Op::Braces, Vec::from_iter(crate::bridge::sets::forms::between_commas(heap, content)))
            }
            None => (
                Op::Compound(heap.functor(pattern_cell).map_or(Atom::NIL, |own| own.name())),
                heap.arguments(pattern_cell).to_vec(),
            ),
        };
        let (mut scope, mut patterns, mut members) = (pattern.scope, Vec::new(), Vec::new());
        for cell in parts {
            let (part, member, inner) = deep(|| self.pattern(Term { cell, scope }, reach, depth + 1))?;
            patterns.push(part);
            members.push(member);
            scope = inner;
        }
        Ok((self.make(op.clone(), patterns, pattern), self.make(op, members, pattern), scope))
    }

    /// A binder that matches a pattern against each row of a range when the post is ground.
    pub(super) fn ranging(
        &mut self,
        pattern: Term,
        range: Range,
        source: Tree,
        reach: Reach,
        rest: &[Step],
    ) -> Checked<Tree> {
        let level = self.mode.level;
        self.one_level_in(|own| {
            let (tree, member, scope) = own.pattern(pattern, reach, 0)?;
            let rest =
                own.rest(&with_member(rest, Member::Built(member)), Term { scope, ..pattern }, level)?;
            Ok(own.make(Op::For(range, level), [tree, source, rest], pattern))
        })
    }
}
