//! Many questions about one model, each asked as assumptions on one solver, so that what it learns serves them all.

use crate::learner::{Bound, Encoder, Learner, Verdict, View};
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::limits::{Limited, Limits};
use crate::model::translation::{Effort, translate};
use crate::model::{Literal, Model};
use crate::solvers::portfolio::race::passes;

/// What the questions may take: so many steps, and some more for each question and each variable or constraint. A model
/// that is hard for one solver alone is better left to the portfolio.
const BASE_STEPS: usize = 1 << 20;
const STEPS_PER_ITEM: usize = 4;

struct Prober<'a> {
    model: &'a Model,
    learner: Learner,
    views: Vec<View>,
}

impl Prober<'_> {
    fn bound(&self, literal: Literal) -> Bound {
        let view = self.views[literal.var.index()];
        if literal.value { view.at_least(1) } else { view.at_most(0) }
    }

    /// Whether the assumptions have a solution, which is then on the trail and has passed its check.
    fn allows(&mut self, assumptions: &[Bound], budget: &mut Budget) -> Budgeted<bool> {
        let verdict = self.learner.solve(assumptions, budget)?;
        let is_sound = || {
            let values = Vec::from_iter(self.views.iter().map(|&view| self.learner.trail().min(view).into()));
            passes(self.model.holds(&values))
        };
        match verdict {
            Verdict::Refuted => Ok(false),
            Verdict::Solved if is_sound() => Ok(true),
            Verdict::Solved | Verdict::Runaway => Err(GaveUp::Budget),
        }
    }
}

/// `None` if the model does not fit the solver, or the questions take too long.
fn ask<T>(
    model: &Model,
    questions: usize,
    limits: Limits,
    work: impl FnOnce(&mut Prober, &mut Budget) -> Budgeted<T>,
) -> Limited<Option<T>> {
    if !model.fits(Encoder::MOST_BITS) {
        return Ok(None);
    }
    let (learner, views) = translate(model, Effort::Light, limits)?;
    let steps = BASE_STEPS + STEPS_PER_ITEM * questions * (model.domains.len() + model.constraints.len());
    limits
        .budget(steps, "the search for what follows")
        .attempt(|budget| work(&mut Prober { model, learner, views }, budget))
}

/// For each literal, whether it holds in some solution. Each search leans toward all that none has shown so far.
pub fn possible(model: &Model, literals: &[Literal], limits: Limits) -> Limited<Option<Vec<bool>>> {
    ask(model, literals.len(), limits, |prober, budget| {
        let bounds = Vec::from_iter(literals.iter().map(|&literal| prober.bound(literal)));
        let (mut is_possible, mut open) = (vec![false; bounds.len()], Vec::from_iter(0..bounds.len()));
        while let Some(target) = open.pop() {
            prober.learner.wish(open.iter().map(|&at| bounds[at]).collect());
            if prober.allows(&[bounds[target]], budget)? {
                is_possible[target] = true;
                open.extract_if(.., |at| prober.learner.trail().holds(bounds[*at]))
                    .for_each(|at| is_possible[at] = true);
            }
        }
        Ok(is_possible)
    })
}

/// The places of some literals that imply all the others and have none to spare. The later ones are dropped first.
pub fn needed(model: &Model, literals: &[Literal], limits: Limits) -> Limited<Option<Vec<usize>>> {
    ask(model, literals.len(), limits, |prober, budget| {
        let bounds = Vec::from_iter(literals.iter().map(|&literal| prober.bound(literal)));
        let mut kept = Vec::<usize>::new();
        for (at, &bound) in bounds.iter().enumerate().rev() {
            let others = bounds[..at].iter().copied().chain(kept.iter().map(|&place| bounds[place]));
            if prober.allows(&Vec::from_iter(others.chain([!bound])), budget)? {
                kept.push(at);
            }
        }
        kept.reverse();
        Ok(kept)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::numbers::int::Int;
    use crate::model::planted::Planted;

    #[test]
    fn both_questions_agree_with_a_truth_table() {
        let mut impossible = 0;
        for seed in 0..200 {
            let mut planted = Planted::new(seed, 0, false);
            planted.add(&[Planted::clause, Planted::gate, Planted::parity], 6);
            let (model, width) = (planted.model, planted.values.len());
            if width > 13 {
                continue;
            }
            let row = |code: usize| Vec::from_iter((0..width).map(|at| Int::from((code >> at & 1) as i64)));
            let solutions = Vec::from_iter((0..1 << width).map(row).filter(|values| model.holds(values)));
            let literals =
                Vec::from_iter(model.vars().map(|var| Literal { var, value: planted.random.bool() }));
            let holds = |at: usize, values: &[Int]| {
                values[literals[at].var.index()] == i64::from(literals[at].value).into()
            };
            let expected =
                Vec::from_iter((0..width).map(|at| solutions.iter().any(|values| holds(at, values))));
            impossible += expected.iter().filter(|is_possible| !**is_possible).count();
            assert_eq!(
                possible(&model, &literals, Limits::current()).unwrap(),
                Some(expected),
                "seed {seed}"
            );

            let kept = needed(&model, &literals, Limits::current()).unwrap().unwrap();
            for at in 0..width {
                let meets_others =
                    |values: &&Vec<Int>| kept.iter().all(|&other| other == at || holds(other, values));
                let follows = solutions.iter().filter(meets_others).all(|values| holds(at, values));
                assert_eq!(follows, !kept.contains(&at), "seed {seed}");
            }
        }
        assert!(impossible > 20, "only {impossible} literals are impossible");
    }
}
