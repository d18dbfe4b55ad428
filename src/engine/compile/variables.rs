//! Where a clause's variables live. A variable needs a slot in a frame only if it must survive a
//! call or backtracking; the stretches of code between those are chunks.

use super::goals::{Body, Goal, Test};
use crate::engine::cell::Cell;
use crate::engine::code::MAX_ARITY;
use crate::engine::heap::Heap;
use crate::engine::instruction::Register;
use crate::limits::deep;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// Registers from here up hold the parts of one goal; those below it, down to the arguments, variables.
pub const FIRST_SCRATCH: usize = MAX_ARITY + 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct VariableId(pub usize);

pub struct Variable {
    pub home: Register,
    pub occurrences: usize,
    /// The position of the last goal that has it.
    pub last: usize,
    /// The one chunk that it occurs in, if there is only one.
    chunk: Option<usize>,
}

#[derive(Default)]
pub struct Variables {
    pub all: Vec<Variable>,
    ids: FxHashMap<Cell, VariableId>,
    /// For each disjunction, by its position: where it ends, and the variables in it.
    pub disjunctions: FxHashMap<usize, (usize, Vec<VariableId>)>,
    pub slots: usize,
    pub needs_frame: bool,
}

struct Analysis<'a> {
    heap: &'a Heap,
    variables: Variables,
    position: usize,
    chunk: usize,
    chunks: usize,
    /// Every occurrence so far.
    occurrences: Vec<VariableId>,
}

impl Variables {
    pub fn of(heap: &Heap, head: Cell, body: &Body) -> Variables {
        let (variables, occurrences) = Default::default();
        let mut analysis = Analysis { heap, variables, position: 0, chunk: 0, chunks: 0, occurrences };
        body.entry_height.into_iter().chain([head]).for_each(|term| analysis.term(term));
        analysis.goals(&body.goals, true);
        let mut variables = analysis.variables;
        let mut temporaries = MAX_ARITY..FIRST_SCRATCH;
        for variable in variables.all.iter_mut().filter(|variable| variable.occurrences > 1) {
            variable.home =
                variable.chunk.and_then(|_| temporaries.next()).map(Register::temporary).unwrap_or_else(
                    || {
                        variables.slots += 1;
                        Register::slot(variables.slots - 1)
                    },
                );
        }
        variables.needs_frame |= variables.slots > 0;
        variables
    }

    pub fn id(&self, variable: Cell) -> VariableId {
        self.ids[&variable]
    }
}

impl Analysis<'_> {
    fn term(&mut self, term: Cell) {
        let _ = self.heap.walk::<()>(term, |term| {
            if term.is_variable() {
                let Variables { all, ids, .. } = &mut self.variables;
                let id = *ids.entry(term).or_insert_with(|| {
                    all.push(Variable {
                        home: Register::temporary(0),
                        occurrences: 0,
                        last: 0,
                        chunk: Some(self.chunk),
                    });
                    VariableId(all.len() - 1)
                });
                let variable = &mut all[id.0];
                variable.occurrences += 1;
                variable.last = self.position;
                variable.chunk = variable.chunk.filter(|&chunk| chunk == self.chunk);
                self.occurrences.push(id);
            }
            ControlFlow::Continue(())
        });
    }

    fn new_chunk(&mut self) {
        self.chunks += 1;
        self.chunk = self.chunks;
    }

    fn goals(&mut self, goals: &[Goal], is_last: bool) {
        for (index, goal) in goals.iter().enumerate() {
            let is_last = is_last && index + 1 == goals.len();
            self.position += 1;
            match goal {
                Goal::Call(call) | Goal::Builtin(call) => {
                    call.arguments.iter().for_each(|&term| self.term(term))
                }
                Goal::Unify(left, right)
                | Goal::Is(left, right)
                | Goal::Test(Test::Compare(_, left, right) | Test::Identical(_, left, right)) => {
                    self.term(*left);
                    self.term(*right);
                }
                Goal::Test(Test::HasType(_, term))
                | Goal::Mark(term)
                | Goal::Cut(term)
                | Goal::SoftCut(term) => self.term(*term),
                Goal::Fail | Goal::Stay | Goal::Neck | Goal::Commit => {}
                Goal::Either(first, second) => deep(|| self.disjunction(first, second, true, is_last)),
                Goal::Guarded(_, first, second) | Goal::Tentative(first, second) => {
                    deep(|| self.disjunction(first, second, false, is_last))
                }
            }
            if matches!(goal, Goal::Call(_)) {
                self.variables.needs_frame |= !is_last;
                self.new_chunk();
            }
        }
    }

    fn disjunction(&mut self, first: &[Goal], second: &[Goal], backtracks: bool, is_last: bool) {
        let (start, chunk, seen) = (self.position, self.chunk, self.occurrences.len());
        self.goals(first, is_last);
        let first_chunk = std::mem::replace(&mut self.chunk, chunk);
        if backtracks {
            self.variables.needs_frame = true;
            self.new_chunk();
        }
        self.goals(second, is_last);
        if self.chunk != first_chunk {
            self.new_chunk();
        }
        let mut inside = if is_last { Vec::new() } else { self.occurrences[seen..].to_vec() };
        inside.sort_unstable_by_key(|id| id.0);
        inside.dedup();
        self.variables.disjunctions.insert(start, (self.position, inside));
    }
}
