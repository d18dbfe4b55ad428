//! A test that each explanation which the learning solver is given follows from its one constraint.
//!
//! A planted solution shows an explanation that is too strong only if it cuts that solution off. Here all solutions of a
//! constraint on small domains are listed, and each explanation must hold in each.

use super::Model;
use super::planted::{KINDS, Planted};
use super::translation::{Effort, translate};
use crate::algebra::numbers::int::{Int, Number};
use crate::learner::{Bound, Explanation, Learner, Verdict, View};
use crate::limits::Limits;
use crate::limits::budget::Budget;

const MOST_ASSIGNMENTS: i64 = 5000;

fn solutions(model: &Model) -> Vec<Vec<i64>> {
    let mut all = vec![Vec::new()];
    for domain in &model.domains {
        let longer = |start: &Vec<i64>| {
            Vec::from_iter(domain.values().map(|value| [start, &[value.machine()][..]].concat()))
        };
        all = all.iter().flat_map(longer).collect();
    }
    all.retain(|values| model.holds(&Vec::from_iter(values.iter().map(|&value| Int::from(value)))));
    all
}

fn solve(learner: &mut Learner, assumptions: &[Bound]) -> Verdict {
    Budget::unlimited(|budget| learner.solve(assumptions, budget)).unwrap()
}

/// What a learner is told in searches under random assumptions.
fn explanations(model: &Model, effort: Effort, random: &mut fastrand::Rng) -> Vec<Explanation> {
    let (mut learner, views) = translate(model, effort, Limits::current()).unwrap();
    learner.explanations = Some(Vec::new());
    for _ in 0..12 {
        let assumption = |_| {
            let at = random.usize(..views.len());
            let bound = views[at].at_least(
                random.i64(model.domains[at].min().machine()..=model.domains[at].max().machine() + 1),
            );
            if random.bool() { bound } else { !bound }
        };
        solve(&mut learner, &Vec::from_iter((0..views.len()).map(assumption)));
        learner.note_explanations();
    }
    learner.explanations.unwrap_or_default()
}

#[test]
fn each_explanation_holds_in_all_solutions_of_its_constraint() {
    for (kind, &draw) in KINDS.iter().enumerate() {
        let mut checked = 0;
        for seed in 0..400 {
            let mut planted = Planted::new(seed, 1 + seed as i64 % 2, true);
            planted.add(&[draw], 1);
            let Planted { model, mut random, .. } = planted;
            let assignments = model.domains.iter().fold(Int::one(), |count, domain| count * domain.size());
            if model.domains.is_empty() || assignments > MOST_ASSIGNMENTS.into() {
                continue;
            }
            let effort = if seed % 4 < 2 { Effort::Light } else { Effort::Full(None) };
            let given = explanations(&model, effort, &mut random);
            // A second learner has the same literals, and gives the auxiliary ones their values in each solution.
            let (mut witness, views) = translate(&model, effort, Limits::current()).unwrap();
            for values in solutions(&model) {
                let fixed = |(view, &value): (&View, &i64)| [view.at_least(value), view.at_most(value)];
                let verdict = solve(&mut witness, &Vec::from_iter(views.iter().zip(&values).flat_map(fixed)));
                assert_eq!(verdict, Verdict::Solved, "seed {seed}: {:?} loses {values:?}", model.constraints);
                let holds = |bound: &Bound| witness.trail().holds(*bound);
                assert!(
                    given.iter().all(|given| holds(&given.conclusion) || !given.premises.iter().all(holds)),
                    "seed {seed}: an explanation of {:?} cuts off {values:?}",
                    model.constraints
                );
            }
            checked += given.len();
        }
        assert!(checked > 20, "kind {kind} gave only {checked} explanations");
    }
}
