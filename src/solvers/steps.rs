//! How a person would solve a puzzle: each step finds new facts from the fewest clues, and then the fewest known facts.
//!
//! A solution of the rules that breaks a fact is a counterexample to it, so a step for that fact must cite something
//! that the solution breaks too. The easiest step is the least set that meets all counterexamples; those are collected
//! as they are needed, and serve all later steps. This follows Gamba, Bogaerts and Guns, *Efficiently explaining CSPs
//! with unsatisfiable subset optimization*.

mod hitting;

use crate::learner::{Bound, Learner, Verdict};
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::limits::{Limited, Limits};
use crate::model::translation::{Effort, translate};
use crate::model::{Literal, Model};
use fixedbitset::FixedBitSet;
use hitting::{Allowance, hitting_set};
use std::ops::Range;

const WHAT: &str = "the steps of a solution";
/// What showing one step to be an easiest may take. Past that, it is the easiest of a few that have nothing to spare.
const PROVING_STEPS: usize = 1 << 21;
/// Each time that this is not enough it is halved, and so is the number of those few; each success doubles them again.
const MOST_HALVINGS: usize = 4;
const FALLBACK_FACTS: usize = 16;
/// Older counterexamples to a fact are forgotten beyond so many.
const MOST_EXAMPLES: usize = 256;

/// The clues come first, then the facts, and last the claim that is never true.
type Claim = usize;

/// A target, and some premises that it follows from.
type Way = (Claim, Vec<Claim>);

pub struct Step {
    /// Places among the facts; none if the premises clash.
    pub found: Vec<usize>,
    pub clues: Vec<usize>,
    pub known: Vec<usize>,
}

struct Explainer {
    learner: Learner,
    bounds: Vec<Bound>,
    clues: usize,
    /// The clues and the facts that are known.
    premises: FixedBitSet,
    /// What is left to find.
    targets: Vec<Claim>,
    /// Solutions of the rules, each as the claims that it breaks.
    examples: Vec<FixedBitSet>,
    /// For each target, the places of some counterexamples to it.
    against: Vec<Vec<usize>>,
    halvings: usize,
    random: fastrand::Rng,
}

impl Explainer {
    fn falsity(&self) -> Claim {
        self.bounds.len() - 1
    }

    /// Whether a claim follows from some premises: those of them that it needed, or else `None` and a new counterexample.
    fn follows(
        &mut self,
        target: Claim,
        premises: &[Claim],
        budget: &mut Budget,
    ) -> Budgeted<Option<Vec<Claim>>> {
        let assumed =
            Vec::from_iter(premises.iter().map(|&own| self.bounds[own]).chain([!self.bounds[target]]));
        budget.spend(self.bounds.len() / 4)?;
        match self.learner.solve(&assumed, budget)? {
            Verdict::Refuted => {
                Ok(Some(self.learner.core().into_iter().filter_map(|at| premises.get(at).copied()).collect()))
            }
            Verdict::Runaway => Err(GaveUp::Budget),
            Verdict::Solved => {
                let mut broken = FixedBitSet::with_capacity(self.bounds.len());
                broken.extend(
                    (0..self.bounds.len()).filter(|&own| !self.learner.trail().holds(self.bounds[own])),
                );
                // One that breaks much says little of the other facts.
                let is_telling =
                    8 * broken.intersection_count(&self.premises) <= self.premises.count_ones(..) + 64;
                for &own in
                    self.targets.iter().filter(|&&own| broken.contains(own) && (own == target || is_telling))
                {
                    if own == target || self.against[own].len() < MOST_EXAMPLES {
                        self.against[own].push(self.examples.len());
                    }
                }
                self.examples.push(broken);
                Ok(None)
            }
        }
    }

    /// Makes later counterexamples break few premises, and not always the same ones.
    fn wish_for_premises(&mut self) {
        let mut wishes = Vec::from_iter(self.premises.ones());
        self.random.shuffle(&mut wishes);
        wishes.sort_by_key(|&own| own < self.clues);
        self.learner.wish(wishes.into_iter().map(|own| self.bounds[own]).collect());
    }

    /// Premises for a target with at most so many clues, and so many facts or else all.
    fn within(
        &mut self,
        target: Claim,
        clues: usize,
        facts: Option<usize>,
        budget: &mut Budget,
    ) -> Budgeted<Option<Vec<Claim>>> {
        let mut given = self.premises.clone();
        given.remove_range(..if facts.is_some() { given.len() } else { self.clues });
        loop {
            let examples = self.against[target].iter().map(|&at| &self.examples[at]);
            let sets = Vec::from_iter(examples.filter(|own| facts.is_some() || own.is_disjoint(&given)));
            let allowance = Allowance { clues: self.clues, left: [clues, facts.unwrap_or(0)] };
            let Some(chosen) = hitting_set(&sets, &self.premises, allowance, budget)? else {
                return Ok(None);
            };
            self.wish_for_premises();
            if let Some(core) = self.follows(target, &Vec::from_iter(given.ones().chain(chosen)), budget)? {
                return Ok(Some(core));
            }
        }
    }

    /// Some premises for a target without those that it can spare. Clues go first, and then the oldest facts.
    fn shrunk(
        &mut self,
        target: Claim,
        mut premises: Vec<Claim>,
        budget: &mut Budget,
    ) -> Budgeted<Vec<Claim>> {
        premises.sort_unstable();
        self.learner.wish(Vec::new());
        for own in premises.clone() {
            let fewer = Vec::from_iter(premises.iter().copied().filter(|&other| other != own));
            if fewer.len() < premises.len()
                && let Some(core) = self.follows(target, &fewer, budget)?
            {
                premises = core;
            }
        }
        Ok(premises)
    }

    /// All known facts, and perhaps a clue.
    fn known_with(&self, clue: Option<Claim>) -> Vec<Claim> {
        self.premises.ones().filter(|&own| own >= self.clues).chain(clue).collect()
    }

    fn difficulty(&self, premises: &[Claim]) -> (usize, usize) {
        (premises.iter().filter(|&&own| own < self.clues).count(), premises.len())
    }

    /// The targets that follow from some premises, each with those of them that it needed.
    fn following(&mut self, premises: &[Claim], budget: &mut Budget) -> Budgeted<Vec<Way>> {
        let (mut found, mut given) = (Vec::new(), FixedBitSet::with_capacity(self.bounds.len()));
        given.extend(premises.iter().copied());
        let mut refuted = FixedBitSet::with_capacity(self.bounds.len());
        self.examples.iter().filter(|own| own.is_disjoint(&given)).for_each(|own| refuted.union_with(own));
        budget.spend(self.examples.len())?;
        let mut open =
            Vec::from_iter(self.targets.iter().rev().copied().filter(|&own| !refuted.contains(own)));
        while let Some(target) = open.pop() {
            // One solution can refute many.
            self.learner.wish(open.iter().map(|&own| !self.bounds[own]).collect());
            match self.follows(target, premises, budget)? {
                Some(core) => found.push((target, core)),
                None => open.retain(|&own| !self.examples[self.examples.len() - 1].contains(own)),
            }
        }
        Ok(found)
    }

    /// The premises of an easiest step. `options` has ways with the fewest clues, if that is none or one, and gains the
    /// others; the clues in `untried` have not been tried alone.
    fn search(
        &mut self,
        options: &mut Vec<Way>,
        untried: Range<Claim>,
        budget: &mut Budget,
    ) -> Budgeted<Vec<Claim>> {
        for clue in untried {
            options.extend(self.following(&self.known_with(Some(clue)), budget)?);
        }
        let mut clues = options.first().map_or(2, |own| self.difficulty(&own.1).0);
        while options.is_empty() {
            for target in self.targets.clone() {
                options.extend(self.within(target, clues, None, budget)?.map(|core| (target, core)));
            }
            clues += usize::from(options.is_empty());
        }
        options.sort_by_key(|own| (own.0 != self.falsity(), own.1.len()));
        for facts in 0.. {
            for (target, core) in options.iter() {
                if core.len() <= clues + facts {
                    return Ok(core.clone());
                } else if let Some(premises) = self.within(*target, clues, Some(facts), budget)? {
                    return Ok(premises);
                }
            }
        }
        unreachable!("each option has some number of facts")
    }

    fn easiest(&mut self, budget: &mut Budget) -> Budgeted<Vec<Claim>> {
        let mut options = self.following(&self.known_with(None), budget)?;
        let mut untried = 0..if options.is_empty() { self.clues } else { 0 };
        while options.is_empty()
            && let Some(clue) = untried.next()
        {
            options = self.following(&self.known_with(Some(clue)), budget)?;
        }
        if let Some(premises) = budget
            .sibling(PROVING_STEPS >> self.halvings)
            .attempt(|own| self.search(&mut options, untried, own))?
        {
            self.halvings = self.halvings.saturating_sub(1);
            return Ok(premises);
        }
        self.halvings = MOST_HALVINGS.min(self.halvings + 1);
        let all = Vec::from_iter(self.premises.ones().rev());
        let (mut targets, mut steps) = (self.targets.clone(), PROVING_STEPS >> MOST_HALVINGS);
        self.learner.wish(Vec::new());
        // What follows with little search has few premises.
        while options.is_empty() {
            self.random.shuffle(&mut targets);
            for &target in targets.iter().take(2 * FALLBACK_FACTS) {
                let core = budget.sibling(steps).attempt(|own| self.follows(target, &all, own))?;
                options.extend(core.flatten().map(|core| (target, core)));
            }
            steps *= 2;
        }
        options.sort_by_key(|own| self.difficulty(&own.1));
        let shrunk = options
            .into_iter()
            .take((FALLBACK_FACTS >> self.halvings).max(2))
            .map(|(target, core)| self.shrunk(target, core, budget));
        Ok(shrunk
            .collect::<Budgeted<Vec<_>>>()?
            .into_iter()
            .min_by_key(|own| self.difficulty(own))
            .unwrap_or(all))
    }

    /// Takes the targets that some premises give off the list.
    fn consequences(&mut self, premises: &[Claim], budget: &mut Budget) -> Budgeted<Vec<Claim>> {
        let found = Vec::from_iter(self.following(premises, budget)?.into_iter().map(|own| own.0));
        self.targets.retain(|own| !found.contains(own));
        Ok(found)
    }

    fn steps(&mut self, budget: &mut Budget) -> Budgeted<Vec<Step>> {
        let (mut steps, clues) = (Vec::new(), Vec::from_iter(0..self.clues));
        if self.consequences(&[], budget)?.contains(&self.falsity()) {
            return Ok(vec![Step { found: Vec::new(), clues: Vec::new(), known: Vec::new() }]);
        }
        self.targets = self.consequences(&clues, budget)?;
        self.targets.sort_by_key(|&own| own != self.bounds.len() - 1);
        while !self.targets.is_empty() {
            let mut premises = self.easiest(budget)?;
            premises.sort_unstable();
            let found = self.consequences(&premises, budget)?;
            let is_clash = found.contains(&self.falsity());
            if is_clash {
                premises = self.shrunk(self.falsity(), premises, budget)?;
            }
            self.premises.extend(found.iter().copied());
            let (clues, known) = premises.split_at(premises.partition_point(|&own| own < self.clues));
            let facts = |claims: &[Claim]| claims.iter().map(|own| own - self.clues).collect();
            steps.push(Step {
                found: if is_clash { Vec::new() } else { facts(&found) },
                clues: clues.to_vec(),
                known: facts(known),
            });
        }
        Ok(steps)
    }
}

/// The steps to all the facts that the clues force and the model alone does not. The model fits the learner.
pub fn steps(model: &Model, clues: &[Literal], facts: &[Literal], limits: Limits) -> Limited<Vec<Step>> {
    let (learner, views) = translate(model, Effort::Light, limits)?;
    let bound = |own: &Literal| {
        if own.value { views[own.var.index()].at_least(1) } else { views[own.var.index()].at_most(0) }
    };
    let bounds = Vec::from_iter(clues.iter().chain(facts).map(bound).chain([Bound::FALSE]));
    let mut premises = FixedBitSet::with_capacity(bounds.len());
    premises.insert_range(..clues.len());
    let mut explainer = Explainer {
        learner,
        clues: clues.len(),
        premises,
        targets: (clues.len()..bounds.len()).collect(),
        examples: Vec::new(),
        against: vec![Vec::new(); bounds.len()],
        halvings: 0,
        random: fastrand::Rng::with_seed(1),
        bounds,
    };
    limits.unlimited(WHAT, |budget| explainer.steps(budget))
}
