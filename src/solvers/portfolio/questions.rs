//! The questions that can be asked of a problem, and the methods that take them up.

use super::context::Engine;
use super::listing::{Bits, Listing};
use super::problem::Problem;
use super::race::{Finish, Rival, STEPS_PER_CONFLICT, Turn, abandoned, doubling, passes, race};
use super::task::{self, Task};
use crate::algebra::diagram::{Diagram, order::Order};
use crate::algebra::expr::{Expr, Ones, Var};
use crate::algebra::solved::Solved;
use crate::algebra::solved::projection::Projection;
use crate::limits::budget::DIAGRAM;
use crate::limits::{Limited, Stop};
use crate::solvers::boolean::cdcl::Cdcl;
use crate::solvers::boolean::diagrams::Diagrams;
use crate::solvers::boolean::first_fit::FirstFit;
use crate::solvers::boolean::integer_program::IntegerProgram;
use crate::solvers::boolean::maxsat::MaxSat;
use crate::solvers::boolean::parity::Elimination;
use crate::solvers::boolean::structure::Structure;
use crate::solvers::count::components::{Components, Counter};
use crate::solvers::integer::exact::Exact;
use crate::solvers::integer::learning::Learning;
use crate::solvers::integer::propagation::Propagation;
use dashu_int::IBig;
use dashu_int::UBig;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The rivals, in the order of their turns.
pub(super) const METHODS: &[&dyn Method] = &[
    &FirstFit,
    &Diagrams,
    &Components,
    &MaxSat,
    &Elimination,
    &Cdcl,
    &Structure,
    &IntegerProgram,
    &Propagation,
    &Exact,
    &Learning,
];

/// The first budget for finding one solution, and for the questions about all solutions.
pub const FIRST_DECIDING_STEPS: usize = 1000 * STEPS_PER_CONFLICT;
const FIRST_STEPS: usize = 1 << 19;

pub enum Decision {
    Unsolvable,
    Solution(Ones),
    /// A solvable solved form, and the steps that it took.
    Solved(Box<Solved>, usize),
}

/// All solutions: as a diagram, or listed if they are few.
pub enum Census {
    Diagram(Projection),
    Listed(Vec<Bits>),
    /// Their number, and what can draw one.
    Counted(UBig, Box<Counter>),
}

/// The number of solutions, and for each variable the number in which it is 1.
pub type Chances = (UBig, Vec<UBig>);

pub type Weights = FxHashMap<Var, IBig>;

/// The greatest weight and the solutions that have it, if there are any.
pub type Optimum = Option<(IBig, Listing)>;

/// A way of solving. It enters a rival for each question that it can take.
pub trait Method {
    /// Whether this setting leaves it without rivals, for tests.
    fn is_forced_by(&self, _: Engine) -> bool {
        false
    }

    /// Is there a solution, for all values of the constants or for some?
    fn decide<'a>(&self, _: &'a Problem, _for_all_constants: bool) -> Option<Rival<'a, Decision>> {
        None
    }

    /// Which values can these variables have?
    fn census<'a>(&self, _: &'a Rc<Problem>, _: &'a [Var]) -> Option<Rival<'a, Census>> {
        None
    }

    /// In how many of those is each variable 1?
    fn chances<'a>(&self, _: &'a Rc<Problem>, _: &'a [Var]) -> Option<Rival<'a, Chances>> {
        None
    }

    /// Which of those values have the greatest weight?
    fn optimise<'a>(&self, _: &'a Rc<Problem>, _: &'a [Var], _: &'a Weights) -> Option<Rival<'a, Optimum>> {
        None
    }

    /// What is the next solution of a model, or its best? See [`Task`].
    fn search(&self, _: &Rc<Task>) -> Option<Rival<'static, Option<task::Solution>>> {
        None
    }

    /// What holds between these variables and the constants?
    fn project<'a>(&self, _: &'a Problem, _: &'a [Var]) -> Option<Rival<'a, Expr>> {
        None
    }

    /// What is each variable's image under a reproductive unifier?
    fn unify<'a>(&self, _: &'a Problem, _: &'a [Var]) -> Option<Rival<'a, Vec<(Var, Expr)>>> {
        None
    }
}

fn rivals<'a, A>(
    problem: &Problem,
    enter: impl Fn(&dyn Method) -> Option<Rival<'a, A>>,
) -> Vec<Rival<'a, A>> {
    let forced = METHODS
        .iter()
        .filter(|method| method.is_forced_by(problem.context.settings.engine))
        .find_map(|&method| enter(method));
    forced.map_or_else(|| METHODS.iter().filter_map(|&method| enter(method)).collect(), |only| vec![only])
}

/// The answer of a race without a budget. Diagrams retire when they outgrow the memory.
fn answer<A>(mut rivals: Vec<Rival<A>>, first_steps: usize) -> Limited<A> {
    match race(&mut rivals, doubling(first_steps, usize::MAX))? {
        Finish::Answered(answer) => Ok(answer),
        Finish::Undecided | Finish::Abandoned => Err(Stop::Memory(DIAGRAM)),
    }
}

pub fn decide(problem: &Problem, for_all_constants: bool) -> Limited<Decision> {
    decide_by(rivals(problem, |method| method.decide(problem, for_all_constants)), problem)
}

fn decide_by<'a>(rivals: Vec<Rival<'a, Decision>>, problem: &'a Problem) -> Limited<Decision> {
    let has_erred = std::cell::Cell::new(false);
    let checked = |mut rival: Rival<'a, Decision>| -> Rival<'_, Decision> {
        let has_erred = &has_erred;
        Box::new(move |steps| match rival(steps)? {
            Turn::Answered(Decision::Solution(model)) if !passes(problem.holds(&model)) => {
                has_erred.set(true);
                Ok(Turn::Retired)
            }
            turn => Ok(turn),
        })
    };
    // A diagram has just failed on this problem, so it goes last.
    let decision = answer(rivals.into_iter().rev().map(checked).collect(), FIRST_DECIDING_STEPS);
    decision.map_err(|stop| if has_erred.get() && stop == Stop::Memory(DIAGRAM) { abandoned() } else { stop })
}

pub fn census(problem: &Rc<Problem>, vars: &[Var]) -> Limited<Census> {
    answer(rivals(problem, |method| method.census(problem, vars)), FIRST_STEPS)
}

pub fn chances(problem: &Rc<Problem>, vars: &[Var]) -> Limited<Chances> {
    answer(rivals(problem, |method| method.chances(problem, vars)), FIRST_STEPS)
}

/// What holds between some variables and the constants, as a diagram.
pub fn relation(problem: &Problem, vars: &[Var]) -> Limited<(Diagram, Order)> {
    answer(vec![crate::solvers::boolean::diagrams::relation(problem, vars)], FIRST_STEPS)
}

pub fn optimise(problem: &Rc<Problem>, vars: &[Var], weights: &Weights) -> Limited<Optimum> {
    answer(rivals(problem, |method| method.optimise(problem, vars, weights)), FIRST_STEPS)
}

/// `None` if it takes more than `steps`.
pub fn project(problem: &Problem, vars: &[Var], steps: Option<usize>) -> Limited<Option<Expr>> {
    let mut rivals = rivals(problem, |method| method.project(problem, vars));
    let Some(steps) = steps else { return answer(rivals, FIRST_STEPS).map(Some) };
    Ok(if let Finish::Answered(relation) = race(&mut rivals, [steps])? { Some(relation) } else { None })
}

/// `fallback` is asked after the first round.
pub fn unify<'a>(
    problem: &'a Problem,
    vars: &'a [Var],
    fallback: Option<Rival<'a, Vec<(Var, Expr)>>>,
) -> Limited<Vec<(Var, Expr)>> {
    answer(
        rivals(problem, |method| method.unify(problem, vars)).into_iter().chain(fallback).collect(),
        FIRST_STEPS,
    )
}
