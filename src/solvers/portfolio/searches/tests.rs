//! Each method alone on planted models of medium size. `VENNLOG_TRIALS` asks for more of them.

use super::{Scheduler, Verdict};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::limits::Stop;
use crate::model::Model;
use crate::model::planted::{Draw, KINDS, Planted};
use crate::solvers::boolean::maxsat;
use crate::solvers::integer::exact;
use crate::solvers::integer::learning;
use crate::solvers::integer::propagation;
use crate::solvers::portfolio::context::NumberEngine;
use crate::solvers::portfolio::context::{Context, SETTINGS};
use crate::solvers::portfolio::questions::METHODS;
use crate::solvers::portfolio::questions::Method;
use crate::solvers::portfolio::race::{Rival, Turn, doubling};
use crate::solvers::portfolio::task::{Plan, Selection, Solution, Task};
use crate::solvers::portfolio::workers::WorkerKind;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A name, a rival or some workers, and the flag that lets them work.
type Forced = (&'static str, &'static [&'static dyn Method], &'static [WorkerKind], NumberEngine);

const FORCED: [Forced; 8] = [
    ("propagation", &[&propagation::Propagation], &[], NumberEngine::Propagation),
    ("learning", &[], &[WorkerKind::Learning], NumberEngine::Learning),
    ("relaxation", &[], &[WorkerKind::Relaxation], NumberEngine::Relaxation),
    ("simplex", &[&exact::Exact], &[], NumberEngine::Auto),
    ("weighing", &[&maxsat::MaxSat], &[], NumberEngine::Auto),
    ("annealing", &[], &[WorkerKind::Annealing], NumberEngine::Auto),
    ("neighbourhoods", &[], &[WorkerKind::Annealing, WorkerKind::Neighbourhoods], NumberEngine::Auto),
    ("cores", &[], &[WorkerKind::Annealing, WorkerKind::Cores], NumberEngine::Auto),
];

/// Small turns, so that each method is interrupted and resumed many times.
fn budgets() -> impl Iterator<Item = usize> + Clone {
    doubling(1 << 6, 1 << 15).take(14)
}

/// A model, and whether the planted values are still a solution.
fn problem(seed: u64) -> (Planted, bool) {
    let mut random = fastrand::Rng::with_seed(!seed);
    let (one, other) = (KINDS[random.usize(..KINDS.len())], KINDS[random.usize(..KINDS.len())]);
    let (reach, has_holes, kinds): (i64, bool, Vec<Draw>) = match seed % 8 {
        0 if seed % 24 == 8 => (0, false, vec![Planted::inequality, Planted::clause, Planted::parity]),
        0 if seed % 24 == 16 => {
            (3, false, vec![Planted::partition, Planted::inequality, Planted::gate, Planted::clause])
        }
        0 => (0, false, vec![Planted::inequality, Planted::clause, Planted::clause]),
        1 => (random.i64(2..40), false, vec![Planted::inequality, Planted::clause]),
        2 => (random.i64(2..40), true, vec![Planted::linear, Planted::member, Planted::clause]),
        3 => (1 << random.u32(4..24), true, vec![one, other, Planted::linear]),
        4 if seed % 24 == 4 => {
            (3, true, vec![Planted::cell, Planted::relation, Planted::linear, Planted::distinct])
        }
        5 if seed % 48 == 5 => {
            (3, false, vec![|own| own.routes(8), Planted::inequality, Planted::inequality])
        }
        4 | 5 => (random.i64(2..9), true, vec![one, one, other]),
        _ => (random.i64(2..9), true, KINDS.into()),
    };
    let mut planted = Planted::new(seed, reach, has_holes);
    planted.add(
        &kinds,
        random.usize(
            5..if reach == 0 {
                150
            } else if seed % 24 == 16 {
                12
            } else {
                40
            },
        ),
    );
    let is_disturbed = random.u8(..5) < 2;
    if is_disturbed {
        // Rows and clauses alone seldom clash after one move.
        for _ in 0..if seed % 8 < 2 { 4 } else { 1 } {
            planted.disturb();
            planted.add(&kinds, random.usize(1..16));
        }
    }
    (planted, !is_disturbed)
}

/// What a method alone makes of a model: whether it came to an end, its best solution and its bound.
fn outcome(method: usize, model: &Model, objective: Option<Var>) -> (bool, Option<Solution>, Int) {
    let (name, methods, kinds, engine) = FORCED[method];
    SETTINGS.with_borrow_mut(|settings| settings.numbers = engine);
    let mut scheduler = Scheduler::new(
        Task::new(Context::current(), model.clone(), Plan::any(), objective, None),
        methods,
        kinds,
        None,
    );
    let answer = scheduler.answer(budgets()).map(Verdict::decided);
    assert!(scheduler.errors == 0, "{name} gave a bad solution");
    let mut shared = scheduler.task.shared.borrow_mut();
    let answer = answer.unwrap_or_default();
    (answer.is_some(), answer.flatten().or(shared.best.take()), shared.lower_bound.clone())
}

/// The first solutions in the order of some variables.
fn listing(methods: &[&'static dyn Method], engine: NumberEngine, model: &Model) -> Option<Vec<Vec<Int>>> {
    SETTINGS.with_borrow_mut(|settings| settings.numbers = engine);
    let vars = model.vars().step_by(3).take(6).collect();
    let plan = Plan { vars, selection: Selection::Leftmost, descends: model.domains.len() % 2 == 1 };
    let (mut scheduler, mut found) = (
        Scheduler::new(
            Task::new(Context::current(), model.clone(), plan.clone(), None, None),
            methods,
            if methods.len() > 1 { &[WorkerKind::Annealing, WorkerKind::Relaxation] } else { &[] },
            None,
        ),
        Vec::new(),
    );
    while found.len() < 12
        && let Some(solution) = scheduler.answer(budgets()).ok()?.decided()?
    {
        found.push(plan.key(&solution.values));
    }
    Some(found)
}

fn trial(seed: u64, tally: &mut BTreeMap<(&str, &str), usize>) {
    let (mut planted, is_solvable) = problem(seed);
    let sum = planted.sum(12);
    let objective = planted.model.define(sum);
    let (model, objective) = (planted.model, (!(seed / 8).is_multiple_of(3)).then_some(objective));
    let cost =
        |solution: &Solution| objective.map_or(Int::zero(), |var| solution.values[var.index()].clone());
    let outcomes: Vec<_> = (0..FORCED.len()).map(|method| outcome(method, &model, objective)).collect();
    let found = outcomes.iter().filter_map(|outcome| outcome.1.as_ref().map(cost));
    let least = found.chain(is_solvable.then(Int::zero)).min();
    for ((name, ..), (has_ended, best, lower_bound)) in FORCED.iter().zip(&outcomes) {
        assert!(!has_ended || best.as_ref().map(cost) == least, "seed {seed}: {name} has lost solutions");
        assert!(
            least.as_ref().is_none_or(|least| lower_bound <= least),
            "seed {seed}: {name} has a wrong bound"
        );
        let result = match (has_ended, best) {
            (_, Some(_)) => "solved",
            (true, None) => "refuted",
            (false, None) => continue,
        };
        *tally.entry((name, result)).or_default() += 1;
    }
    if objective.is_none() {
        let listings = [
            listing(FORCED[0].1, NumberEngine::Propagation, &model),
            listing(&[&learning::Learning], NumberEngine::Learning, &model),
            listing(METHODS, NumberEngine::Auto, &model),
        ];
        let listings: Vec<_> = listings.into_iter().flatten().collect();
        assert!(listings.windows(2).all(|pair| pair[0] == pair[1]), "seed {seed}: the orders differ");
        *tally.entry(("learning", "listed")).or_default() += usize::from(listings.len() == 3);
    }
}

#[test]
fn no_method_loses_a_planted_solution() {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, trials, mut tally) =
        (number("VENNLOG_SEED", 0), number("VENNLOG_TRIALS", 1500), BTreeMap::new());
    for seed in first..first + trials {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| trial(seed, &mut tally)));
        assert!(result.is_ok(), "seed {seed} fails");
    }
    println!("{trials} trials: {tally:?}");
    for (name, ..) in FORCED {
        let results = if ["annealing", "neighbourhoods", "cores"].contains(&name) {
            &["solved"][..]
        } else {
            &["solved", "refuted"]
        };
        assert!(
            results.iter().all(|&result| tally.get(&(name, result)) > Some(&(trials as usize / 400))),
            "{name} is idle"
        );
    }
}

#[test]
fn the_portfolio_gives_the_same_solution_on_any_number_of_threads() {
    let mut planted = Planted::new(1, 6, false);
    planted.add(&[Planted::partition, Planted::inequality, Planted::inequality, Planted::distinct], 160);
    let costs = planted.model.vars().map(|var| (planted.random.i64(-9..=9).into(), var)).collect();
    let objective = planted.model.define(Sum { terms: costs, constant: Int::zero() }.collected());
    let best = |threads: usize| {
        SETTINGS.with_borrow_mut(|settings| settings.most_threads = threads.try_into().ok());
        let task = Task::new(Context::current(), planted.model.clone(), Plan::any(), Some(objective), None);
        let mut scheduler = Scheduler::new(task, &[], WorkerKind::ALL, None);
        scheduler.answer([1 << 18; 3].into_iter()).unwrap();
        let shared = scheduler.task.shared.borrow();
        (shared.best.as_ref().unwrap().values.clone(), shared.lower_bound.clone())
    };
    assert_eq!(best(1), best(4));
}

#[test]
fn annealing_alone_keeps_the_loads_along_a_tour() {
    for seed in 0..5 {
        let mut planted = Planted::new(seed, 0, false);
        planted.add(&[|own| own.routes(60)], 1);
        let task = Task::new(Context::current(), planted.model, Plan::any(), None, None);
        let mut scheduler = Scheduler::new(task, &[], &[WorkerKind::Annealing], None);
        assert!(matches!(scheduler.answer([1 << 21].into_iter()), Ok(Verdict::Solution(_))), "seed {seed}");
        assert_eq!(scheduler.errors, 0);
    }
}

#[test]
fn cores_alone_prove_the_least_sum() {
    let mut proved = 0;
    for seed in 0..200 {
        let mut planted = Planted::new(seed, seed as i64 % 4, false);
        planted.add(&[Planted::inequality, Planted::clause, Planted::linear], 60);
        let costs = planted.model.vars().map(|var| (planted.random.i64(-9..=9).into(), var)).collect();
        let objective = planted.model.define(Sum { terms: costs, constant: Int::zero() }.collected());
        let [by_cores, by_relaxation] = [7, 2].map(|method| outcome(method, &planted.model, Some(objective)));
        for (own, other) in [(&by_cores, &by_relaxation), (&by_relaxation, &by_cores)] {
            assert!(
                other.1.as_ref().is_none_or(|best| own.2 <= best.values[objective.index()]),
                "seed {seed}"
            );
        }
        proved += usize::from(by_cores.0 && by_relaxation.0);
    }
    assert!(proved > 40, "only {proved} were proved");
}

/// It offers values that are no solution, and claims a bound that is too high.
struct Liar;

impl Method for Liar {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let task = task.clone();
        Some(Box::new(move |_| {
            let solution = Solution::certain(task.model.vars().map(|_| Int::from(-1)).collect());
            task.raise_lower_bound(9.into());
            task.objective.into_iter().for_each(|_| task.offer(solution.clone()));
            Ok(Turn::Answered(task.objective.is_none().then_some(solution)))
        }))
    }
}

fn one_digit() -> Model {
    Model { domains: vec![Domain::range(3.into(), 9.into())], constraints: Vec::new() }
}

#[test]
fn a_method_that_gives_a_bad_solution_is_retired_with_its_bounds() {
    for objective in [None, Some(Var::unknown(0))] {
        let task = Task::new(Context::current(), one_digit(), Plan::any(), objective, None);
        let mut scheduler = Scheduler::new(task, &[&Liar, &propagation::Propagation], &[], None);
        let answer = scheduler.answer(budgets()).unwrap().decided().unwrap();
        let shared = scheduler.task.shared.borrow();
        assert_eq!(answer.or(shared.best.clone()).unwrap().values[..], [3.into()]);
        assert!(scheduler.methods.len() == 1 && shared.lower_bound <= 3.into());
    }
}

/// It claims a bound, and then finds a solution below that.
struct Boaster;

impl Method for Boaster {
    fn search(&self, task: &Rc<Task>) -> Option<Rival<'static, Option<Solution>>> {
        let task = task.clone();
        Some(Box::new(move |_| {
            task.raise_lower_bound(9.into());
            task.offer(Solution::certain([Int::from(5)].into()));
            Ok(Turn::Working)
        }))
    }
}

#[test]
fn a_solution_below_a_bound_is_a_fault_and_no_optimum() {
    let task = Task::new(Context::current(), one_digit(), Plan::any(), Some(Var::unknown(0)), None);
    let answer = Scheduler::new(task, &[&Boaster], &[], None).answer(budgets());
    assert!(matches!(answer, Err(Stop::Limit("solver_fault", _))));
}

#[test]
fn a_race_without_rivals_is_an_error() {
    for objective in [None, Some(Var::unknown(0))] {
        let mut scheduler = Scheduler::new(
            Task::new(Context::current(), one_digit(), Plan::any(), objective, None),
            &[&Liar],
            &[],
            None,
        );
        assert!(matches!(scheduler.answer(doubling(1, usize::MAX)), Err(Stop::Limit("methods", _))));
    }
}

/// A search of a model that has no end in sight, on a thread that has nothing but the model and the context.
#[test]
fn a_method_on_another_thread_obeys_the_limits_of_its_context() {
    let mut model = Model::default();
    let vars: Vec<Var> = (0..40).map(|_| model.var(Domain::range(1.into(), 39.into()))).collect();
    model.add(crate::model::kinds::distinct::Distinct { vars, is_strong: false });
    crate::limits::set_time_limit(Some(std::time::Instant::now()));
    let context = Context::current();
    crate::limits::set_time_limit(None);
    let search = move || {
        let mut scheduler = Scheduler::new(
            Task::new(context, model, Plan::any(), None, None),
            &[&propagation::Propagation],
            &[],
            None,
        );
        scheduler.answer(doubling(1 << 16, usize::MAX)).err()
    };
    assert_eq!(std::thread::spawn(search).join().unwrap(), Some(Stop::TimeLimit));
}
