//! The steps by which clues lead to facts about some variables.

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::constraints::Constraints;
use crate::learner::Encoder;
use crate::limits::{self, Limited, Limits, Stop};
use crate::model::Literal;
pub use crate::solvers::steps::Step;
use crate::solvers::steps::steps;
use crate::values::Element;

/// That the variable at a place has an element or a value, or that it has not.
#[derive(Clone, Copy)]
pub struct Fact {
    pub place: usize,
    pub value: Element,
    pub holds: bool,
}

impl Constraints {
    /// A clue is an integer that is 1 where it must hold. Each of the variables has finitely many values.
    pub fn steps(&self, clues: &[Option<Var>], vars: &[Var]) -> Limited<(Vec<Fact>, Vec<Step>)> {
        let all = Vec::from_iter(clues.iter().flatten().chain(vars).copied());
        let closure = self.closure(&all);
        let Some(mut lowered) = self.lower(&closure, &all)? else {
            return Ok((Vec::new(), vec![Step { found: Vec::new(), clues: Vec::new(), known: Vec::new() }]));
        };
        lowered.confine_all(&closure)?;
        let (mut model, mut facts, mut literals) =
            (std::mem::take(&mut lowered.model), Vec::new(), Vec::new());
        if !model.fits(Encoder::MOST_BITS) {
            return Err(Stop::Limit(
                "integer_bounds",
                "steps need all integers to have finite domains; give them some".into(),
            ));
        }
        for (place, var) in vars.iter().enumerate() {
            let tests = match lowered.telling.get(var) {
                Some(bits) => Vec::from_iter(
                    bits.iter()
                        .rev()
                        .filter(|own| own.0.size() == Some(1))
                        .map(|own| (own.0.sample(), Literal::of(own.1))),
                ),
                None => {
                    let (local, domain) =
                        (lowered.locals[var], model.domains[lowered.locals[var].index()].clone());
                    limits::reserve(
                        (domain.size().machine() as usize).saturating_mul(1 << 14),
                        "the facts of an integer",
                    )?;
                    let test = |value: Int| {
                        (
                            Element(value.machine()),
                            model.reified(Row::equal(Sum::var(local), Sum::constant(value))),
                        )
                    };
                    domain.values().map(test).collect()
                }
            };
            for holds in [true, false] {
                facts.extend(tests.iter().map(|test| Fact { place, value: test.0, holds }));
                literals.extend(tests.iter().map(|test| test.1.negated_if(!holds)));
            }
        }
        // A clue that has no integer any more was found to be false as it was posted.
        let never = Literal::of(model.var(crate::algebra::numbers::domain::Domain::single(Int::zero())));
        let clues = Vec::from_iter(
            clues.iter().map(|own| own.map_or(never, |var| Literal::of(lowered.locals[&var]))),
        );
        Ok((facts, steps(&model, &clues, &literals, Limits::current())?))
    }
}
