//! The goals that can run before a choice point is made: they unify and test, and overwrite no argument.

use super::goals::{Body, Goal};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::engine::instruction::Manner;

pub fn is_guard(goal: &Goal) -> bool {
    matches!(goal, Goal::Unify(..) | Goal::Is(..) | Goal::Test(_))
        || matches!(goal, Goal::Builtin(call) if call.has_no_effect)
}

/// Whether a head can fail although its keys fit.
fn looks_deeper(heap: &Heap, head: Cell) -> bool {
    let parts = |term| heap.arguments(heap.deref(term)).iter().map(|&part| heap.deref(part));
    let (mut variables, mut is_nested) = (Vec::new(), false);
    for argument in parts(head).take(16) {
        variables
            .extend([argument].into_iter().chain(parts(argument).take(16)).filter(|part| part.is_variable()));
        is_nested |= parts(argument).any(|part| !part.is_variable());
    }
    is_nested || variables.iter().enumerate().any(|(at, variable)| variables[..at].contains(variable))
}

impl Body {
    /// Marks where the guard ends, and says how the clause is best entered if later ones may match too.
    pub fn mark_neck(&mut self, heap: &Heap, head: Cell, has_rivals: bool) -> Manner {
        let length = self.goals.iter().take_while(|goal| is_guard(goal)).count();
        let tests = self.goals[..length]
            .iter()
            .rposition(|goal| !matches!(goal, Goal::Is(..)))
            .map_or(0, |last| last + 1);
        if let Some(cut @ Goal::Cut(_)) = self.goals.get_mut(length) {
            *cut = Goal::Commit;
            if has_rivals { Manner::Committing } else { Manner::Eager }
        } else if has_rivals && (tests > 0 || looks_deeper(heap, head)) {
            self.goals.insert(tests, Goal::Neck);
            Manner::Shallow
        } else {
            Manner::Eager
        }
    }
}
