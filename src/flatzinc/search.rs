//! Searching as FlatZinc's flags ask, and saying how the search ended.

use super::Problem;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::{self, Limited, Stop};
use crate::model::{Model, Values};
use crate::solvers::portfolio::searches::{
    Least, Minimising, Solutions, certain_solution, certainly, minimum,
};
use crate::solvers::portfolio::task::{Plan, Solution};
use crate::solvers::presolve::presolved;
use std::cell::{Cell, RefCell};
use std::time::Instant;

/// Integers without bounds are first sought this near, where products still fit the machine's numbers.
const NEAR: i64 = 1 << 28;

pub struct Wanted {
    /// The most solutions of a problem without an objective.
    pub solutions: usize,
    /// Whether each better solution is printed as it is found.
    pub has_intermediates: bool,
    pub has_statistics: bool,
    pub started: Instant,
    pub deadline: Option<Instant>,
}

enum Ending {
    Complete,
    Incomplete,
    Unbounded,
}

struct Search<'a> {
    problem: &'a Problem,
    wanted: &'a Wanted,
    print: &'a dyn Fn(&str),
    count: Cell<usize>,
    best: RefCell<Option<Values>>,
}

/// A time limit or an interrupt is no error: what was found by then is printed.
pub fn solve(mut problem: Problem, wanted: &Wanted, print: &dyn Fn(&str)) -> Limited<()> {
    let (model, ready) = (std::mem::take(&mut problem.model), Instant::now());
    let sizes = [("variables", model.domains.len()), ("propagators", model.constraints.len())];
    let search = Search { problem: &problem, wanted, print, count: Cell::new(0), best: RefCell::new(None) };
    limits::set_time_limit(wanted.deadline);
    let ending = presolved(model).and_then(|model| match (model, problem.objective) {
        (None, _) => Ok(Ending::Complete),
        (Some(model), None) => search.list(model),
        (Some(model), Some(objective)) => search.optimise(model, objective),
    });
    limits::set_time_limit(None);
    search.best.borrow().iter().filter(|_| !wanted.has_intermediates).for_each(|best| search.show(best));
    print(match (&ending, search.count.get()) {
        (Ok(Ending::Unbounded), _) => "=====UNBOUNDED=====\n",
        (Ok(Ending::Complete), 0) => "=====UNSATISFIABLE=====\n",
        (Ok(Ending::Complete), _) => "==========\n",
        (_, 0) => "=====UNKNOWN=====\n",
        _ => "",
    });
    if wanted.has_statistics {
        let times = [("initTime", ready - wanted.started), ("solveTime", ready.elapsed())];
        times
            .iter()
            .for_each(|(name, time)| print(&format!("%%%mzn-stat: {name}={:.3}\n", time.as_secs_f64())));
        sizes
            .iter()
            .chain(&[("solutions", search.count.get())])
            .for_each(|(name, size)| print(&format!("%%%mzn-stat: {name}={size}\n")));
        print("%%%mzn-stat-end\n");
    }
    match ending {
        Ok(_) | Err(Stop::TimeLimit | Stop::Interrupt) => Ok(()),
        Err(stop) => Err(stop),
    }
}

/// The model with bounds on the variables that have none.
fn near(model: &Model) -> Limited<Option<Model>> {
    let (mut near, reach) = (model.clone(), Int::from(NEAR));
    for domain in near.domains.iter_mut().filter(|own| !own.is_finite()) {
        let centre = Int::zero().clamp(domain.min(), domain.max());
        let within =
            domain.intersection(&Domain::range(centre.clone() - reach.clone(), centre + reach.clone()));
        if within.is_empty() {
            return Ok(None);
        }
        *domain = within;
    }
    presolved(near)
}

impl Search<'_> {
    fn show(&self, values: &[Int]) {
        self.count.set(self.count.get() + 1);
        (self.print)(
            &(self.problem.shown.iter().map(|own| own.line(values)).collect::<String>() + "----------\n"),
        );
    }

    fn list(&self, model: Model) -> Limited<Ending> {
        if model.domains.iter().all(Domain::is_finite) {
            return self.list_finite(model);
        }
        let is_bounded = self
            .problem
            .shown
            .iter()
            .flat_map(|own| own.vars())
            .all(|var| model.domains[var.index()].is_finite());
        if is_bounded && self.wanted.solutions > 1 {
            return self.list_finite(model);
        }
        near(&model)?.map(|near| self.list_finite(near)).transpose()?;
        if self.count.get() == 0 {
            let Some(values) = certain_solution(model)? else { return Ok(Ending::Complete) };
            self.show(&values);
        }
        Ok(Ending::Incomplete)
    }

    /// Solutions that print alike count as one.
    fn list_finite(&self, model: Model) -> Limited<Ending> {
        let mut vars = Vec::from_iter(self.problem.shown.iter().flat_map(|own| own.vars()));
        vars.retain(|var| self.wanted.solutions > 1 && model.domains[var.index()].value().is_none());
        vars.sort_unstable();
        vars.dedup();
        let is_single = vars.is_empty();
        let mut solutions = Solutions::of(model, Plan { vars, ..Plan::any() }, None);
        while self.count.get() < self.wanted.solutions {
            let found = if is_single && self.count.get() > 0 { None } else { certainly(solutions.next()?)? };
            let Some(values) = found else { return Ok(Ending::Complete) };
            self.show(&values);
            limits::poll(super::WHAT)?;
        }
        Ok(Ending::Incomplete)
    }

    fn optimise(&self, mut model: Model, objective: Var) -> Limited<Ending> {
        if !model.domains.iter().all(Domain::is_finite) {
            if let Some(Ending::Incomplete) =
                near(&model)?.map(|near| self.improve(near, objective)).transpose()?
            {
                return Ok(Ending::Incomplete);
            }
            let most = self
                .best
                .borrow()
                .as_ref()
                .map_or(Int::Sup, |best| best[objective.index()].clone() - Int::one());
            match model
                .into_narrowed(objective, &Domain::range(Int::Inf, most))
                .map_or(Ok(None), presolved)?
            {
                Some(better) => model = better,
                None => return Ok(Ending::Complete),
            }
        }
        self.improve(model, objective)
    }

    fn improve(&self, model: Model, objective: Var) -> Limited<Ending> {
        let take = |solution: &Solution| {
            let (mut best, at) = (self.best.borrow_mut(), objective.index());
            if solution.is_certain && best.as_ref().is_none_or(|best| solution.values[at] < best[at]) {
                *best = Some(solution.values.clone());
                if self.wanted.has_intermediates {
                    self.show(&solution.values);
                }
            }
        };
        let question =
            Minimising { deadline: self.wanted.deadline, observer: Some(&take), ..Minimising::of(objective) };
        Ok(match minimum(model, question)? {
            Least::Unsolvable => Ending::Complete,
            Least::Unbounded => Ending::Unbounded,
            Least::At(best, floor) if best.is_certain && best.values[objective.index()] <= floor => {
                Ending::Complete
            }
            Least::At(..) => Ending::Incomplete,
        })
    }
}
