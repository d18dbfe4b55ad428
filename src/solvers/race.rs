//! Rivals in turn, with doubling budgets, since no method wins everywhere.

use crate::limits::budget::DIAGRAM;
use crate::limits::{Limited, Stop};

/// A conflict of a solver that learns takes about as long as this many steps on a diagram.
pub const STEPS_PER_CONFLICT: usize = 128;

pub enum Turn<A> {
    Answered(A),
    Working,
    /// It cannot go on within the memory budget.
    Retired,
}

impl<A> From<Option<A>> for Turn<A> {
    fn from(answer: Option<A>) -> Turn<A> {
        answer.map_or(Turn::Working, Turn::Answered)
    }
}

/// A method at work on one question. Each call gives it so many more steps.
pub type Rival<'a, A> = Box<dyn FnMut(usize) -> Limited<Turn<A>> + 'a>;

pub fn race<A>(mut rivals: Vec<Rival<A>>, steps: usize) -> Limited<A> {
    race_again(&mut rivals, steps)
}

/// A race whose rivals can go on to another answer.
pub fn race_again<A>(rivals: &mut Vec<Rival<A>>, mut steps: usize) -> Limited<A> {
    while !rivals.is_empty() {
        let mut at = 0;
        while let Some(rival) = rivals.get_mut(at) {
            match rival(steps)? {
                Turn::Answered(answer) => return Ok(answer),
                Turn::Working => at += 1,
                Turn::Retired => drop(rivals.remove(at)),
            }
        }
        steps = steps.saturating_mul(2);
    }
    Err(Stop::Memory(DIAGRAM))
}
