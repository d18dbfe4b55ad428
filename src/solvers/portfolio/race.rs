//! Rivals in turn, with doubling budgets, since no method wins everywhere.

use crate::limits::{Limited, Stop};

/// A conflict of a solver that learns takes about as long as this many steps on a diagram.
pub const STEPS_PER_CONFLICT: usize = 128;

pub enum Turn<A> {
    Answered(A),
    Working,
    /// It cannot go on, as for lack of memory.
    Retired,
}

impl<A> From<Option<A>> for Turn<A> {
    fn from(answer: Option<A>) -> Turn<A> {
        answer.map_or(Turn::Working, Turn::Answered)
    }
}

/// A method at work on one question. Each call gives it so many more steps.
pub type Rival<'a, A> = Box<dyn FnMut(usize) -> Limited<Turn<A>> + 'a>;

/// How a race ended.
pub enum Finish<A> {
    Answered(A),
    /// The last round passed without an answer.
    Undecided,
    /// Every rival has retired.
    Abandoned,
}

/// Budgets that double from the first up to the most, without end.
pub fn doubling(first: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(first), move |steps| Some(steps.saturating_mul(2).min(most)))
}

/// Gives each rival a turn with each of these budgets. Another race of the same rivals goes on to another answer.
pub fn race<A>(rivals: &mut Vec<Rival<A>>, budgets: impl IntoIterator<Item = usize>) -> Limited<Finish<A>> {
    for steps in budgets {
        let mut at = 0;
        while let Some(rival) = rivals.get_mut(at) {
            match rival(steps)? {
                Turn::Answered(answer) => return Ok(Finish::Answered(answer)),
                Turn::Working => at += 1,
                Turn::Retired => drop(rivals.remove(at)),
            }
        }
        if rivals.is_empty() {
            return Ok(Finish::Abandoned);
        }
    }
    Ok(Finish::Undecided)
}

pub fn abandoned() -> Stop {
    Stop::Limit("methods", "every method has given up on these constraints, so there is no answer".into())
}

pub fn contradiction() -> Stop {
    let advice = "one method has ruled out a solution that another has found, so there is no answer; this is a fault in vennlog";
    Stop::Limit("solver_fault", advice.into())
}

/// Says whether a solution has passed its check. Outside of the check's own tests, a test build stops at one that
/// has not, so that no test passes with a method that is wrong.
pub fn passes(holds: bool) -> bool {
    debug_assert!(holds || cfg!(test), "a method gave a solution that breaks the constraints");
    holds
}
