//! The learner as a worker: it asks for ever better solutions, until there is none.

use crate::algebra::numbers::int::{Int, Number};
use crate::learner::Encoder;
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::model::Values;
use crate::model::translation::Effort;
use crate::solvers::integer::learning::session::Session;
use crate::solvers::portfolio::task::Split;
use crate::solvers::portfolio::workers::{Incumbent, Role, Shift, Worker, Workload};
use crate::solvers::presolve::symmetry;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// It has only cheap propagators, and searches near the best solution.
    Plain,
    /// It has the linear relaxation and the costly propagators, and breaks symmetries.
    Thorough,
}

pub struct Proving {
    job: Arc<Workload>,
    style: Style,
    descent: Option<Descent>,
}

/// A learner on its way down to the least cost.
pub struct Descent {
    pub session: Session,
    /// How far below the best cost the next probe goes.
    leap: i64,
    /// The cost of the solution that the learner leans toward.
    followed: Option<i64>,
    /// How far above the lower bound the next probe from below goes, and the steps that such probes may still take.
    climb: i64,
    credit: isize,
}

impl Descent {
    pub fn new(session: Session) -> Descent {
        Descent { session, leap: 0, followed: None, climb: 0, credit: 0 }
    }

    fn at_most(incumbent: &Incumbent, cost: i64) -> Option<Split> {
        incumbent.objective.map(|var| Split { var, value: cost.into(), is_below: true })
    }

    /// Asks for a solution that costs at most so much, and says whether there is one.
    fn probe(
        &mut self,
        cost: i64,
        incumbent: &mut Incumbent,
        width: usize,
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        if let Some(var) = incumbent.objective {
            self.session.add(Descent::at_most(incumbent, incumbent.upper_bound - 1));
            self.session.add([Split {
                var,
                value: Int::from(incumbent.lower_bound).previous(),
                is_below: false,
            }]);
        }
        let assumed = Descent::at_most(incumbent, cost).filter(|_| cost < incumbent.upper_bound - 1);
        let found = self.session.solve(assumed.as_slice(), budget);
        if let Some(var) = incumbent.objective {
            incumbent.lower_bound =
                incumbent.lower_bound.max(self.session.least(var).min(incumbent.upper_bound));
        }
        let Some(values) = found? else {
            incumbent.lower_bound = incumbent.lower_bound.max(cost + 1);
            return Ok(false);
        };
        self.session.follow_solution();
        incumbent.offer(Values::from(&values[..width]));
        self.followed = Some(incumbent.upper_bound);
        Ok(true)
    }

    /// Probes ever further below the best cost while that succeeds, and next to it when it does not.
    pub fn descend(&mut self, incumbent: &mut Incumbent, width: usize, budget: &mut Budget) -> Budgeted<()> {
        while !incumbent.is_closed() {
            let (most, leap) = (incumbent.upper_bound - 1, std::mem::take(&mut self.leap));
            if self.probe(
                (most - leap).max((incumbent.lower_bound + most).ceiling_div(2)),
                incumbent,
                width,
                budget,
            )? {
                self.leap = 2 * leap + 1;
            }
        }
        Ok(())
    }

    /// Probes ever further above the lower bound while that is refuted. A tight limit often leads straight to a solution.
    fn climb(&mut self, incumbent: &mut Incumbent, width: usize, budget: &mut Budget) -> Budgeted<()> {
        while !incumbent.is_closed() {
            let climb =
                std::mem::take(&mut self.climb).min((incumbent.upper_bound - incumbent.lower_bound) / 2);
            if !self.probe(incumbent.lower_bound + climb, incumbent, width, budget)? {
                self.climb = 2 * climb + 1;
            }
        }
        Ok(())
    }
}

impl Proving {
    pub fn new(job: &Arc<Workload>, style: Style) -> Proving {
        Proving { job: job.clone(), style, descent: None }
    }

    fn start(&self, budget: &mut Budget) -> Budgeted<Option<Descent>> {
        let (model, limits) = (self.job.model(), budget.limits());
        let mut session = if self.style == Style::Plain {
            Session::of(model, Effort::Light, limits)?
        } else {
            let ordered = symmetry::broken(model, self.job.definitions(), self.job.objective(), limits)?;
            let model = ordered.as_ref().filter(|own| own.fits(Encoder::MOST_BITS)).unwrap_or(model);
            Session::of(model, Effort::Full(self.job.objective()), limits)?
        };
        if let Some(objective) = self.job.objective() {
            session.prefer_cheap(&self.job.definitions().costs(model, objective));
        }
        Ok(Some(Descent::new(session)))
    }
}

impl Worker for Proving {
    fn role(&self) -> Role {
        Role::Prover
    }

    fn work(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Shift> {
        if self.descent.is_none() {
            self.descent = self.start(budget)?;
        }
        let Some(descent) = self.descent.as_mut().filter(|own| !own.session.has_run_away) else {
            return Ok(Shift::Retired);
        };
        let width = self.job.model().domains.len();
        match &incumbent.best {
            Some(best) if self.style == Style::Plain && descent.followed != Some(incumbent.upper_bound) => {
                descent.session.follow(best);
                descent.followed = Some(incumbent.upper_bound);
            }
            // A quarter of the work goes to the lower bound, and more while that pays.
            Some(_) if self.style == Style::Thorough && !descent.session.is_led_by_relaxation() => {
                descent.credit += budget.left() as isize / 4;
                let (mut part, lower_bound) = (budget.sibling(budget.left()), incumbent.lower_bound);
                if descent.credit > 0 {
                    part.attempt(|part| descent.climb(incumbent, width, part)).map_err(GaveUp::Stop)?;
                    descent.credit -=
                        part.spent as isize / if incumbent.lower_bound > lower_bound { 2 } else { 1 };
                    budget.spend(part.spent)?;
                }
            }
            _ => {}
        }
        descent.descend(incumbent, width, budget).map(|()| Shift::Over)
    }
}
