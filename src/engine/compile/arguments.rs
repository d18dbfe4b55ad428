//! Sparing moves into the argument registers: a variable is made where the next call wants it, and one that was
//! saved from an argument is not put back while that still has it.

use super::Emitter;
use super::goals::Goal;
use super::variables::VariableId;
use crate::engine::cell::Cell;
use crate::engine::instruction::Register;

/// Looking further ahead, or among more variables, would make compiling slow.
const HORIZON: usize = 12;
const MOST_VARIABLES: usize = 64;

#[derive(Clone, Default)]
pub struct Arguments {
    /// The arguments of the call that the present goals lead straight to.
    wanted: Vec<Cell>,
    /// The registers that the head has yet to read.
    pub unread: std::ops::Range<usize>,
    /// Whether an alternative may still need all registers as they are.
    pub are_kept: bool,
    /// Variables in slots, each with the argument that still has its value.
    pub saved: Vec<(VariableId, Register)>,
}

impl Emitter<'_> {
    pub(super) fn look_ahead(&mut self, goals: &[Goal]) {
        let is_straight = |goal: &&Goal| {
            !matches!(goal, Goal::Call(_) | Goal::Either(..) | Goal::Guarded(..) | Goal::Tentative(..))
        };
        self.arguments.wanted.clear();
        if let Some(Goal::Call(call)) = goals.iter().take(HORIZON).find(|goal| !is_straight(goal)) {
            self.arguments.wanted.extend(&call.arguments);
        }
    }

    /// The argument register that a new temporary variable is wanted in, if no goal from `position` on needs what it has.
    pub(super) fn claim_argument(&mut self, variable: Cell, position: usize) -> Option<Register> {
        let index = self.arguments.wanted.iter().position(|&argument| argument == variable)?;
        let (register, all) = (Register::temporary(index), &self.variables.all);
        let is_taken = || {
            self.places
                .iter()
                .zip(all)
                .any(|(place, own)| *place == Some(register) && own.last >= position && own.occurrences > 1)
        };
        if self.arguments.are_kept
            || self.arguments.unread.contains(&index)
            || all.len() > MOST_VARIABLES
            || is_taken()
        {
            return None;
        }
        self.arguments.saved.retain(|entry| entry.1 != register);
        Some(register)
    }
}
