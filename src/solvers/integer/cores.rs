//! Raising the lower bound of a sum by the sets of its terms that cannot all be least, after Gange, Berg, Demirović and
//! Stuckey, *Core-guided and core-boosted search for CP*. Each such set gives way to a new term, which is its sum.

use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::learner::{Bound, Encoder, Learner, Verdict, View};
use crate::limits::budget::{Budget, Budgeted};
use crate::model::translation::{Effort, translate};
use crate::solvers::portfolio::workers::{Incumbent, Role, Shift, Worker, Workload};
use std::sync::Arc;

/// With no more bits in the cost, a weight or a term, no sum of terms overflows.
const MOST_BITS: usize = 30;
/// What it may take to try a core without one of its terms, and to try a higher bound for its sum.
const SHRINKING_STEPS: usize = 1 << 11;
const RAISING_STEPS: usize = 1 << 15;
const LARGEST_SHRUNK: usize = 64;

pub struct CoreWorker {
    job: Arc<Workload>,
    search: Option<CoreSearch>,
}

struct CostTerm {
    weight: i64,
    /// It is never negative.
    view: View,
    /// A new term is left alone until the others have a solution, so that the cores until then are disjoint.
    is_new: bool,
}

struct CoreSearch {
    learner: Learner,
    views: Vec<View>,
    objective: View,
    /// The cost is this and the weighted terms.
    base: i64,
    terms: Vec<CostTerm>,
    /// Only the terms of at least this weight are held down.
    stratum: i64,
}

/// The place of a term, and the value that it is held to.
type Held = (usize, i64);

impl CoreWorker {
    pub fn new(job: &Arc<Workload>) -> CoreWorker {
        CoreWorker { job: job.clone(), search: None }
    }
}

impl Worker for CoreWorker {
    fn role(&self) -> Role {
        Role::Climber
    }

    fn work(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Shift> {
        if self.search.is_none() {
            self.search = CoreSearch::of(&self.job, incumbent, budget)?;
        }
        self.search.as_mut().map_or(Ok(Shift::Retired), |search| search.run(incumbent, budget))
    }
}

impl CoreSearch {
    /// `None` unless the cost is a sum. A solution tells its constant.
    fn of(job: &Workload, incumbent: &Incumbent, budget: &Budget) -> Budgeted<Option<CoreSearch>> {
        let (model, Some(objective), Some(best)) = (job.model(), job.objective(), &incumbent.best) else {
            return Ok(None);
        };
        let costs = job.definitions().costs(model, objective);
        let spread =
            costs.iter().fold(Int::zero(), |all, own| all + own.0.clone().magnitude() * model.span(own.1));
        if costs.len() < 2 || spread.bits() > MOST_BITS {
            return Ok(None);
        }
        let (learner, views) = translate(model, Effort::Light, budget.limits())?;
        let (mut base, mut terms) = (incumbent.upper_bound, Vec::new());
        for (weight, var) in costs.into_iter().filter(|own| model.span(own.1) > Int::zero()) {
            let (weight, domain, view) = (weight.machine(), &model.domains[var.index()], views[var.index()]);
            let cheapest = if weight > 0 { domain.min() } else { domain.max() }.machine();
            base -= weight * (best[var.index()].machine() - cheapest);
            let view = if weight > 0 { view - cheapest } else { -(view - cheapest) };
            terms.extend((weight != 0).then(|| CostTerm { weight: weight.abs(), view, is_new: false }));
        }
        let stratum = terms.iter().map(|term| term.weight).max().unwrap_or(0) / 2 + 1;
        Ok(Some(CoreSearch { learner, objective: views[objective.index()], views, base, terms, stratum }))
    }

    fn run(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Shift> {
        while self.tighten(incumbent) {
            budget.spend(1 + self.terms.len() / 4)?;
            let is_held = |term: &CostTerm| term.weight >= self.stratum && !term.is_new;
            let held = (0..self.terms.len()).filter(|&at| is_held(&self.terms[at]));
            let held = Vec::from_iter(held.map(|at| (at, self.learner.least(self.terms[at].view))));
            match self.solve(&held, incumbent, budget)? {
                Verdict::Runaway => return Ok(Shift::Retired),
                Verdict::Solved => self.widen(),
                Verdict::Refuted => {
                    let mut own = budget.sibling(usize::MAX);
                    let core = self.shrunk(self.core(&held), incumbent, &mut own)?;
                    self.give_way(&core, incumbent, &mut own)?;
                    budget.spend(own.spent)?;
                }
            }
        }
        Ok(Shift::Over)
    }

    /// Raises the lower bound, and keeps each term to what the best cost leaves it. False if the incumbent is closed.
    fn tighten(&mut self, incumbent: &mut Incumbent) -> bool {
        let share = |term: &CostTerm| term.weight.saturating_mul(self.learner.least(term.view));
        let lower_bound = self.terms.iter().map(share).fold(self.base, i64::saturating_add);
        incumbent.lower_bound = incumbent.lower_bound.max(lower_bound.min(incumbent.upper_bound));
        if incumbent.is_closed() {
            return false;
        }
        self.learner.add_clause([self.objective.at_most(incumbent.upper_bound - 1)]);
        self.terms.retain(|term| term.weight > 0);
        // Each bound is computed before any is set, since that may raise the others.
        let most = |term: &CostTerm| {
            self.learner.least(term.view) + (incumbent.upper_bound - 1 - lower_bound) / term.weight
        };
        let bounds = Vec::from_iter(self.terms.iter().map(|term| term.view.at_most(most(term))));
        bounds.into_iter().for_each(|bound| self.learner.add_clause([bound]));
        true
    }

    fn solve(&mut self, held: &[Held], incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Verdict> {
        let bounds: Vec<Bound> = held.iter().map(|&(at, most)| self.terms[at].view.at_most(most)).collect();
        let verdict = self.learner.solve(&bounds, budget)?;
        if verdict == Verdict::Solved {
            incumbent.offer(self.views.iter().map(|&view| self.learner.trail().min(view).into()).collect());
        }
        Ok(verdict)
    }

    /// Whether these are refuted within so many steps.
    fn refutes(
        &mut self,
        held: &[Held],
        steps: usize,
        incumbent: &mut Incumbent,
        all: &mut Budget,
    ) -> Budgeted<bool> {
        let mut own = all.sibling(steps);
        let verdict = own.attempt(|own| self.solve(held, incumbent, own))?;
        all.spend(own.spent)?;
        Ok(verdict == Some(Verdict::Refuted))
    }

    fn core(&self, held: &[Held]) -> Vec<Held> {
        self.learner.core().into_iter().map(|place| held[place]).collect()
    }

    /// Lets the new terms in, or else lighter ones.
    fn widen(&mut self) {
        if self.terms.iter().all(|term| !term.is_new) {
            let lighter = self.terms.iter().map(|term| term.weight).filter(|&own| own < self.stratum);
            self.stratum = lighter.max().unwrap_or(0) / 2 + 1;
        }
        self.terms.iter_mut().for_each(|term| term.is_new = false);
    }

    fn shrunk(
        &mut self,
        mut core: Vec<Held>,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) -> Budgeted<Vec<Held>> {
        core.reverse();
        if core.len() > 1 && self.refutes(&core, RAISING_STEPS, incumbent, budget)? {
            core = self.core(&core);
        }
        for tried in core.clone().into_iter().rev() {
            let rest = Vec::from_iter(core.iter().copied().filter(|&own| own != tried));
            if (2..=LARGEST_SHRUNK).contains(&core.len())
                && rest.len() < core.len()
                && self.refutes(&rest, SHRINKING_STEPS, incumbent, budget)?
            {
                core = self.core(&rest);
            }
        }
        Ok(core)
    }

    /// Moves the weight that the terms of a core have in common to their sum, and raises that as far as is easy.
    fn give_way(&mut self, core: &[Held], incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<()> {
        let Some(weight) = core.iter().map(|own| self.terms[own.0].weight).min() else {
            incumbent.lower_bound = incumbent.upper_bound;
            return Ok(());
        };
        let mut place = core[0].0;
        if core.len() > 1 {
            let parts = Vec::from_iter(core.iter().map(|own| (1, self.terms[own.0].view)));
            let view = Encoder::extend(&mut self.learner, |encoder| {
                let most: i64 = parts.iter().map(|part| encoder.trail().max(part.1)).sum();
                let sum = encoder.integer(&Domain::range(0, most.min(1 << MOST_BITS)));
                encoder.at_most(parts.into_iter().chain([(-1, sum)]), 0, Bound::TRUE);
                sum
            });
            core.iter().for_each(|own| self.terms[own.0].weight -= weight);
            place = self.terms.len();
            self.terms.push(CostTerm { weight, view, is_new: true });
        }
        let (view, mut refuted, mut leap) =
            (self.terms[place].view, core.iter().map(|own| own.1).sum::<i64>(), 1);
        loop {
            self.learner.add_clause([view.at_least(refuted + 1)]);
            (refuted, leap) = (refuted + leap, 2 * leap);
            if refuted >> MOST_BITS > 0
                || !self.refutes(&[(place, refuted)], RAISING_STEPS, incumbent, budget)?
            {
                return Ok(());
            }
        }
    }
}
