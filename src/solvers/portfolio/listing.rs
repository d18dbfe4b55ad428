//! The solutions of a problem, one after another.

use super::context::Engine;
use super::problem::Problem;
use crate::algebra::expr::Var;
use crate::algebra::solved::projection::Dependents;
use crate::limits::Limited;
use crate::limits::budget::DIAGRAM;
use crate::solvers::boolean::cdcl::blocking::Blocking;
use crate::solvers::boolean::diagrams::walk::Walk;
use crate::solvers::boolean::maxsat::ties::Ties;
use std::rc::Rc;

pub type Bits = Rc<[bool]>;

/// The steps that projecting a diagram may take before the CDCL solver is asked instead.
const PROJECTION_STEPS: usize = 1 << 20;

pub enum Listing {
    Walk(Box<Walk>),
    Blocking(Box<Blocking>),
    Ties(Box<Ties>),
}

impl Listing {
    #[inline]
    pub fn advance(&mut self, values: &mut [bool]) -> Limited<bool> {
        match self {
            Listing::Walk(walk) => Ok(walk.advance(values)),
            Listing::Blocking(search) => search.advance(values),
            Listing::Ties(ties) => ties.advance(values),
        }
    }

    pub fn restart(&mut self) {
        match self {
            Listing::Walk(walk) => walk.restart(),
            Listing::Blocking(search) => search.restart(),
            Listing::Ties(ties) => ties.restart(),
        }
    }

    /// Whether it is known that the current solution is the last.
    pub fn is_exhausted(&self) -> bool {
        match self {
            Listing::Walk(walk) => walk.is_exhausted(),
            Listing::Blocking(search) => search.is_exhausted(),
            Listing::Ties(_) => false,
        }
    }

    /// Walks the diagram if there is one, and else searches until one can be built.
    pub fn of(problem: &Rc<Problem>, vars: &[Var], is_ordered: bool) -> Limited<Listing> {
        let dependents = if is_ordered { Dependents::InOrder } else { Dependents::All };
        let steps =
            if problem.context.settings.engine == Engine::Diagram { usize::MAX } else { PROJECTION_STEPS };
        if let Some(solved) = &problem.solved
            && let Some(projection) = problem
                .context
                .budget(steps, DIAGRAM)
                .attempt(|budget| solved.projection(vars, dependents, budget))?
        {
            return Ok(Listing::Walk(Walk::new(projection, vars).into()));
        }
        Ok(Listing::Blocking(Blocking::new(problem, vars, is_ordered).into()))
    }
}
