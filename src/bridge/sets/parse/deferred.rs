//! The parts of a quantifier that are parsed only once its variables have values, since those choose among definitions.

use super::Parser;
use super::binders::{Step, Suspended};
use super::scopes::Term;
use crate::language::error::Checked;
use crate::language::tree::{Deferred, Level, LocalId, Op, Tree};
use crate::language::words::Role;
use crate::values::Value;
use std::rc::Rc;

impl Parser<'_> {
    /// What follows the binder of a level. It is deferred if it cannot be parsed without that binder's values.
    pub(super) fn rest(&mut self, steps: &[Step], at: Term, level: Level) -> Checked<Tree> {
        match self.generator(steps, at) {
            Err(_) if self.wanted.take_if(|wanted| *wanted == level).is_some() => Ok(self.defer(steps, at)),
            rest => rest,
        }
    }

    pub(super) fn defer(&mut self, steps: &[Step], at: Term) -> Tree {
        // Looking at a variable marks its local as used.
        for cell in steps.iter().filter_map(Step::cell) {
            _ = self.substituted(at.with(cell), &mut |_, _, _| Ok(None));
        }
        let role = match steps.last() {
            Some(&Step::Body(_, role)) => role,
            Some(Step::Member(_)) => Role::Element,
            _ => Role::Formula,
        };
        let is_member = matches!(steps.last(), Some(Step::Member(_)));
        let locals = self.active.iter().copied().filter(|local| self.locals[local.0] || is_member).collect();
        self.deferred.push(Suspended { steps: steps.to_vec(), scope: at.scope, mode: self.mode });
        let deferred = Deferred {
            number: self.deferred.len() - 1,
            locals,
            level: self.mode.level,
            role,
            expansions: Default::default(),
        };
        self.make(Op::Deferred(Rc::new(deferred)), [], at)
    }

    /// Does something where a deferred part stands, with values for some of its locals.
    pub(super) fn resumed<T>(
        &mut self,
        deferred: &Deferred,
        known: &[(LocalId, Value)],
        work: impl FnOnce(&mut Self, &Suspended) -> T,
    ) -> T {
        let suspended = self.deferred[deferred.number].clone();
        (self.given, self.active, self.settled) =
            (known.iter().copied().collect(), deferred.locals.clone(), deferred.level);
        let result = self.in_mode(suspended.mode, |own| work(own, &suspended));
        (self.given, self.active, self.settled, self.parsed) = Default::default();
        result
    }
}
