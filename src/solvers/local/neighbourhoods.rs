//! Searching the neighbourhood of the best solution: a part is freed, the rest is kept, and the learner solves that.
//! Each way of choosing the part frees more while its searches end, and less while they do not.

mod schedules;

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::budget::{Budget, Budgeted};
use crate::model::translation::Effort;
use crate::model::{Condition, Constraint, Linear, Model, Values};
use crate::solvers::integer::learning::session::Session;
use crate::solvers::integer::proving::Descent;
use crate::solvers::portfolio::workers::{Incumbent, Role, Shift, Worker, Workload};
use crate::solvers::presolve::simplify::Simplified;
use std::sync::Arc;

/// What the search of one neighbourhood may take, and what making it does for each item of the model.
const SEARCH_STEPS: usize = 1 << 17;
const STEPS_PER_ITEM: usize = 12;
/// A variable with more values would rather keep its order to the others than its value.
const WIDE: i64 = 64;

#[derive(Clone, Copy, PartialEq)]
enum Neighbourhood {
    /// Any units.
    Scattered,
    /// Units that share constraints, from one outward.
    Tied,
    /// All that some constraints have now, such as the members of a few parts.
    Parts,
    /// A few stretches of a tour.
    Legs,
    /// Units that were made one after another.
    Stretch,
    /// The activities that run in a span of time, or on some resources.
    Window,
    Resources,
}

struct Approach {
    way: Neighbourhood,
    is_relaxed: bool,
    /// The share of the units that is freed.
    share: f64,
    steps: f64,
    gains: f64,
}

pub struct Neighbourhoods {
    job: Arc<Workload>,
    random: fastrand::Rng,
    map: Option<Map>,
    approaches: Vec<Approach>,
    /// The steps that it has taken beyond its budgets.
    debt: usize,
}

/// What is kept or freed as a whole: a choice, or a free variable.
type Unit = usize;

struct Map {
    units: Vec<Vec<Var>>,
    unit_of: Vec<Option<Unit>>,
    /// For each variable, the places of its constraints.
    occurrences: Vec<Vec<u32>>,
}

impl Map {
    fn of(job: &Workload) -> Map {
        let (model, definitions) = (job.model(), job.definitions());
        let mut map = Map {
            units: definitions.choices.iter().map(|choice| choice.bits.clone()).collect(),
            unit_of: vec![None; model.domains.len()],
            occurrences: vec![Vec::new(); model.domains.len()],
        };
        for (unit, bits) in map.units.iter().enumerate() {
            bits.iter().for_each(|bit| map.unit_of[bit.index()] = Some(unit));
        }
        for var in model.vars().filter(|&var| definitions.is_free(var) && Some(var) != job.objective()) {
            if map.unit_of[var.index()].is_none() && model.span(var) > Int::zero() {
                map.unit_of[var.index()] = Some(map.units.len());
                map.units.push(vec![var]);
            }
        }
        for (constraint, place) in model.constraints.iter().zip(0..) {
            constraint.vars().into_iter().for_each(|var| map.occurrences[var.index()].push(place));
        }
        map
    }

    /// Frees units in the order in which constraints lead to them. Only variables that pass the test lead on.
    fn spread(
        &self,
        model: &Model,
        count: usize,
        leads: impl Fn(Var) -> bool,
        random: &mut fastrand::Rng,
    ) -> Vec<bool> {
        let (mut is_freed, mut freed) = (vec![false; self.units.len()], 0);
        let (mut is_seen, mut is_read) =
            (vec![false; self.unit_of.len()], vec![false; model.constraints.len()]);
        let (mut vars, mut places) = (Vec::<Var>::new(), Vec::<u32>::new());
        while freed < count {
            if let Some(var) = vars.pop() {
                if !std::mem::replace(&mut is_seen[var.index()], true) {
                    places.extend(&self.occurrences[var.index()]);
                    if let Some(unit) = self.unit_of[var.index()]
                        && !std::mem::replace(&mut is_freed[unit], true)
                    {
                        freed += 1;
                        vars.extend(self.units[unit].iter().filter(|&&own| leads(own)));
                    }
                }
            } else if places.is_empty() {
                vars.extend(&self.units[random.usize(..self.units.len())]);
            } else if let place = places.swap_remove(random.usize(..places.len())) as usize
                && !std::mem::replace(&mut is_read[place], true)
            {
                vars = model.constraints[place].vars();
                vars.retain(|&var| leads(var) && !is_seen[var.index()]);
                random.shuffle(&mut vars);
                // A constraint on nearly everything would lead anywhere.
                vars.truncate(if vars.len() > count { 1 } else { count });
            }
        }
        is_freed
    }

    fn freed(
        &self,
        way: Neighbourhood,
        share: f64,
        model: &Model,
        best: &[Int],
        random: &mut fastrand::Rng,
    ) -> Vec<bool> {
        let total = self.units.len();
        let (count, start) =
            (((share * total as f64).ceil() as usize).clamp(1, total), random.usize(..total));
        match way {
            Neighbourhood::Tied => self.spread(model, count, |_| true, random),
            Neighbourhood::Parts => self.spread(model, count, |var| best[var.index()] != Int::zero(), random),
            Neighbourhood::Legs => self.legs(model, best, share, random),
            Neighbourhood::Stretch => (0..total).map(|unit| (unit + start) % total < count).collect(),
            Neighbourhood::Scattered | Neighbourhood::Window | Neighbourhood::Resources => {
                (0..total).map(|_| random.f64() < share).collect()
            }
        }
    }

    fn legs(&self, model: &Model, best: &[Int], share: f64, random: &mut fastrand::Rng) -> Vec<bool> {
        let mut is_freed = vec![false; self.units.len()];
        for tour in
            model.constraints.iter().filter(|own| matches!(own, Constraint::Circuit(_))).map(Constraint::vars)
        {
            let count = random.usize(1..=4);
            for _ in 0..count {
                let walk = std::iter::successors(random.choice(&tour), |var| {
                    tour.get(best[var.index()].position()?)
                });
                let stops = walk.take(1 + (share * tour.len() as f64) as usize / count);
                stops.filter_map(|var| self.unit_of[var.index()]).for_each(|unit| is_freed[unit] = true);
            }
        }
        is_freed
    }

    /// Gives the units that are not freed their values, or wide ones only the results of the tests among them.
    fn keep(&self, is_freed: &[bool], keeps_order: bool, best: &[Int], model: &mut Model) {
        let mut is_loose: Vec<bool> =
            model.vars().map(|var| keeps_order && model.span(var) > WIDE.into()).collect();
        // Loads and times along a tour follow from its arcs.
        for (at, tour) in
            model.constraints.iter().filter(|own| matches!(own, Constraint::Circuit(_))).enumerate()
        {
            is_loose.iter_mut().filter(|_| at == 0).for_each(|own| *own = true);
            tour.vars().into_iter().for_each(|var| is_loose[var.index()] = false);
        }
        let is_kept = |var: Var| self.unit_of[var.index()].is_some_and(|unit| !is_freed[unit]);
        let tests = model.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Linear(Linear(row, Condition::Iff(truth)))
                if keeps_order && row.sum.terms.len() > 1 =>
            {
                row.sum.terms.iter().all(|term| is_kept(term.1)).then_some(truth.var)
            }
            _ => None,
        });
        for var in
            Vec::from_iter(model.vars().filter(|&var| is_kept(var) && !is_loose[var.index()]).chain(tests))
        {
            model.domains[var.index()] = Domain::single(best[var.index()].clone());
        }
    }
}

impl Neighbourhoods {
    pub fn new(job: &Arc<Workload>, seed: u64) -> Neighbourhoods {
        let ways: &[Neighbourhood] = if schedules::has_resources(job.model()) {
            &[Neighbourhood::Window, Neighbourhood::Resources, Neighbourhood::Scattered, Neighbourhood::Tied]
        } else if job.model().constraints.iter().any(|own| matches!(own, Constraint::Circuit(_))) {
            &[Neighbourhood::Scattered, Neighbourhood::Legs]
        } else {
            &[Neighbourhood::Scattered, Neighbourhood::Tied, Neighbourhood::Parts, Neighbourhood::Stretch]
        };
        let both = |&way: &Neighbourhood| {
            [false, true].map(|is_relaxed| Approach { way, is_relaxed, share: 0.15, steps: 1.0, gains: 0.0 })
        };
        let approaches = ways.iter().flat_map(both).collect();
        Neighbourhoods {
            job: job.clone(),
            random: fastrand::Rng::with_seed(seed),
            map: None,
            approaches,
            debt: 0,
        }
    }

    /// Mostly the approach that has gained most for its steps, and else the one that has had the fewest.
    fn choose(&mut self) -> usize {
        let is_greedy = self.random.bool() && self.approaches.iter().any(|own| own.gains > 0.0);
        let merit = |own: &Approach| if is_greedy { own.gains / own.steps } else { -own.steps };
        let places = 0..self.approaches.len();
        places
            .max_by(|&left, &right| merit(&self.approaches[left]).total_cmp(&merit(&self.approaches[right])))
            .unwrap_or(0)
    }

    fn neighbourhood(&mut self, at: usize, best: &[Int]) -> Model {
        let (Approach { way, share, .. }, mut model) = (&self.approaches[at], self.job.model().clone());
        let (map, random) = (self.map.get_or_insert_with(|| Map::of(&self.job)), &mut self.random);
        if map.units.is_empty() {
            return model;
        } else if matches!(way, Neighbourhood::Window | Neighbourhood::Resources) {
            schedules::keep_order(&mut model, best, *share, *way == Neighbourhood::Window, random);
        } else {
            let (is_freed, keeps_order) = (map.freed(*way, *share, &model, best, random), random.bool());
            let has_resources = schedules::has_resources(&model);
            map.keep(&is_freed, keeps_order || has_resources, best, &mut model);
            schedules::keep_order_of(&mut model, best, |var| {
                map.unit_of[var.index()].is_none_or(|unit| is_freed[unit])
            });
        }
        model
    }

    /// Searches one neighbourhood, and says whether that came to an end.
    fn search(
        &mut self,
        at: usize,
        best: &Values,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        let (model, objective) = (self.neighbourhood(at, best), self.job.objective());
        let better = Domain::range(incumbent.lower_bound.into(), (incumbent.upper_bound - 1).into());
        let narrowed = objective.and_then(|var| model.into_narrowed(var, &better));
        let Some(part) = narrowed.map_or(Ok(None), |model| Simplified::quickly(model, objective))? else {
            return Ok(true);
        };
        let effort =
            if self.approaches[at].is_relaxed { Effort::Full(part.objective) } else { Effort::Light };
        let (mut descent, mut own) = (
            Descent::new(Session::of(&part.model, effort, budget.limits())?),
            Incumbent::of(&part.model, part.objective),
        );
        descent.session.follow(&part.nearest(best));
        let has_ended =
            budget.attempt(|budget| descent.descend(&mut own, part.model.domains.len(), budget))?.is_some();
        own.best.into_iter().for_each(|values| _ = incumbent.offer(part.restored(&values)));
        Ok(has_ended)
    }
}

impl Worker for Neighbourhoods {
    fn role(&self) -> Role {
        Role::Improver
    }

    fn work(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Shift> {
        let making = STEPS_PER_ITEM * self.job.size;
        while let Some(best) = incumbent.best.clone().filter(|_| !incumbent.is_closed()) {
            let owed = self.debt.min(budget.left() + 1);
            self.debt -= owed;
            budget.spend(owed)?;
            let (at, upper_bound, mut own) =
                (self.choose(), incumbent.upper_bound, budget.sibling(SEARCH_STEPS + making));
            let has_ended = self.search(at, &best, incumbent, &mut own)?;
            self.debt = own.spent + making;
            let approach = &mut self.approaches[at];
            approach.share = (approach.share * if has_ended { 1.15 } else { 0.8 }).clamp(1e-3, 0.9);
            approach.steps += self.debt as f64;
            approach.gains += f64::from(u8::from(incumbent.upper_bound < upper_bound));
        }
        Ok(Shift::Over)
    }
}
