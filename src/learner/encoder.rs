//! Stating a problem to the learner.

use super::bound::{Bound, Side, View};
use super::propagation::{Propagator, Wake};
use super::relaxation::MOST_ENTRIES;
use super::relaxation::pool::{Pool, Separator};
use super::solver::Learner;
use super::sums::{Edge, GuardedSum, Term};
use super::trail::Trail;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use rustc_hash::{FxHashMap, FxHashSet};

/// Up to this many literals of which at most one holds, each pair is a clause.
const PAIRWISE: usize = 4;

pub struct Encoder {
    learner: Learner,
    /// The domains of the variables that have holes.
    domains: FxHashMap<Side, Domain<i64>>,
    equalities: FxHashMap<(Side, i64), Bound>,
    /// The variables of which single values matter, and not only their order.
    labels: FxHashSet<usize>,
    /// Costly propagators are wanted too.
    pub is_thorough: bool,
    /// The rows of what has been stated, while a relaxation is wanted.
    pool: Option<Pool>,
}

impl Encoder {
    /// No sum that is stated may reach more bits than this.
    pub const MOST_BITS: usize = 58;

    pub fn new(is_thorough: bool) -> Encoder {
        Encoder { is_thorough, pool: is_thorough.then(Pool::default), ..Encoder::over(Learner::new()) }
    }

    fn over(learner: Learner) -> Encoder {
        let (domains, equalities, labels) = Default::default();
        Encoder { learner, domains, equalities, labels, is_thorough: false, pool: None }
    }

    /// States more to a learner that has no relaxation, between two of its searches.
    pub fn extend<R>(learner: &mut Learner, state: impl FnOnce(&mut Encoder) -> R) -> R {
        learner.undo_to(0);
        let mut encoder = Encoder::over(std::mem::replace(learner, Learner::new()));
        let result = state(&mut encoder);
        *learner = encoder.learner;
        result
    }

    /// The relaxation, if there is one, makes the objective as small as it can.
    pub fn finish(mut self, objective: Option<View>) -> Learner {
        let objective =
            objective.map(|view| view.side).filter(|side| side.variable() != Side::ZERO.variable());
        self.learner.finish(
            self.pool,
            objective,
            self.equalities.into_iter().map(|(key, own)| (key.0, key.1, own)).collect(),
        );
        self.learner
    }

    fn note_row(&mut self, terms: &[(i64, Side)], literals: impl Iterator<Item = (i64, Bound)>, limit: i64) {
        self.pool.take_if(|pool| pool.entries > MOST_ENTRIES);
        if let Some(pool) = &mut self.pool {
            pool.add(terms, &Vec::from_iter(literals), limit, self.learner.trail());
        }
    }

    /// Tells only the relaxation that an integer is the sum of the values whose literals hold, of which there is one.
    pub fn relax_as_cases(&mut self, view: View, cases: &[(i64, Bound)]) {
        for sign in [1, -1] {
            let shifted = cases.iter().map(|&(value, own)| (sign * (value - view.offset), own));
            self.note_row(&[(-sign, view.side)], shifted, 0);
            self.note_row(&[], cases.iter().map(|case| (sign, case.1)), sign);
        }
    }

    /// Tells only the relaxation that a literal holds if one of some others does, of which no two can.
    pub fn relax_as_union(&mut self, whole: Bound, parts: &[Bound]) {
        for sign in [1, -1] {
            self.note_row(&[], parts.iter().map(|&own| (sign, own)).chain([(-sign, whole)]), 0);
        }
    }

    /// States something that the relaxation is told of in a better way.
    pub fn unrelaxed<R>(&mut self, state: impl FnOnce(&mut Encoder) -> R) -> R {
        let pool = self.pool.take();
        let result = state(self);
        self.pool = pool;
        result
    }

    pub fn separator(&mut self, separator: impl Separator + 'static) {
        if let Some(pool) = &mut self.pool {
            pool.separators.push(Box::new(separator));
        }
    }

    /// Says that an integer is the start of an activity. The first search gives the earliest of those its time first.
    pub fn start(&mut self, view: View) {
        self.learner.branching.starts.push(view);
    }

    pub fn trail(&self) -> &Trail {
        self.learner.trail()
    }

    pub fn integer(&mut self, domain: &Domain<i64>) -> View {
        if domain.is_empty() {
            self.clause([]);
            return View::constant(0);
        } else if let Some(value) = domain.value() {
            return View::constant(value);
        }
        let view = View { side: self.learner.variable(domain.max() - domain.min()), offset: domain.min() };
        self.restrict(view, domain, Bound::TRUE);
        view
    }

    pub fn boolean(&mut self) -> Bound {
        self.learner.variable(1).at_least(1)
    }

    /// The values that an integer may have, as far as is known without search.
    pub fn domain(&self, view: View) -> Domain<i64> {
        if view.side.is_negated() {
            return self.domain(-view).negated();
        }
        let range = Domain::range(self.trail().min(view), self.trail().max(view));
        let shifted = |own: &Domain<i64>| own.map(|value| value + view.offset).intersection(&range);
        self.domains.get(&view.side).map_or_else(|| range.clone(), shifted)
    }

    /// Adds that an integer lies in a domain if the guard holds.
    pub fn restrict(&mut self, view: View, domain: &Domain<i64>, guard: Bound) {
        if view.side.is_negated() {
            return self.restrict(-view, &domain.negated(), guard);
        }
        let left = self.domain(view).intersection(domain);
        if left.is_empty() {
            return self.clause([!guard]);
        }
        self.clause([!guard, view.at_least(left.min())]);
        self.clause([!guard, view.at_most(left.max())]);
        for pair in left.ranges().windows(2) {
            self.clause([!guard, view.at_most(pair[0].1), view.at_least(pair[1].0)]);
        }
        if left.ranges().len() > 1 && self.trail().holds(guard) {
            self.domains.insert(view.side, left.map(|value| value - view.offset));
        }
    }

    /// The literal that an integer has a value.
    pub fn equals(&mut self, view: View, value: i64) -> Bound {
        self.equality(view, value, None)
    }

    /// Adds that a literal holds exactly if an integer has a value.
    pub fn name_equality(&mut self, view: View, value: i64, truth: Bound) {
        let literal = self.equality(view, value, Some(truth));
        if literal != truth {
            self.equivalent(literal, truth);
        }
    }

    fn equality(&mut self, view: View, value: i64, offered: Option<Bound>) -> Bound {
        if view.side.is_negated() {
            return self.equality(-view, -value, offered);
        }
        let (key, trail) = ((view.side, value - view.offset), self.trail());
        let (from, until) = (view.at_least(value), view.at_most(value));
        let is_hole = self.domains.get(&view.side).is_some_and(|domain| !domain.contains(&key.1));
        if is_hole || trail.holds(!from) || trail.holds(!until) {
            return Bound::FALSE;
        } else if let Some(&known) = self.equalities.get(&key) {
            return known;
        } else if self.is_thorough && trail.max(view) - trail.min(view) > 1 {
            // A bound at the end of a range is no column of the relaxation.
        } else if trail.holds(from) {
            return until;
        } else if trail.holds(until) {
            return from;
        }
        let literal = offered.unwrap_or_else(|| self.boolean());
        self.clause([!literal, from]);
        self.clause([!literal, until]);
        self.clause([literal, !from, !until]);
        self.equalities.insert(key, literal);
        literal
    }

    /// Each value of an integer, with its literal.
    pub fn values(&mut self, view: View) -> Vec<(i64, Bound)> {
        let cases = Vec::from_iter(self.domain(view).values().map(|value| (value, self.equals(view, value))));
        self.relax_as_cases(view, &cases);
        cases
    }

    pub fn mark_as_label(&mut self, view: View) {
        self.labels.insert(view.side.variable());
    }

    /// Whether constraints tell the values of an integer apart one by one. Bounds then say too little of it.
    pub fn is_label(&self, view: View) -> bool {
        self.labels.contains(&view.side.variable()) && self.trail().value(view).is_none()
    }

    /// Adds that two integers lack the same values if the guard holds.
    pub fn share_values(&mut self, left: View, right: View, guard: Bound) {
        let common = self.domain(left).intersection(&self.domain(right));
        self.unrelaxed(|encoder| {
            for value in common.values() {
                let both = [encoder.equals(left, value), encoder.equals(right, value)];
                encoder.clause([!guard, !both[0], both[1]]);
                encoder.clause([!guard, both[0], !both[1]]);
            }
        })
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Bound>) {
        let literals: smallvec::SmallVec<[Bound; 8]> = literals.into_iter().collect();
        self.note_row(&[], literals.iter().map(|&own| (-1, own)), -1);
        self.learner.add_clause(literals);
    }

    pub fn equivalent(&mut self, left: Bound, right: Bound) {
        self.clause([!left, right]);
        self.clause([left, !right]);
    }

    pub fn at_most_one(&mut self, literals: Vec<Bound>) {
        self.note_row(&[], literals.iter().map(|&own| (1, own)), 1);
        self.unrelaxed(|encoder| encoder.exclude(literals));
    }

    fn exclude(&mut self, mut literals: Vec<Bound>) {
        literals.retain(|&literal| !self.trail().holds(!literal));
        if let Some(at) = literals.iter().position(|&literal| self.trail().holds(literal)) {
            literals.swap_remove(at);
            literals.into_iter().for_each(|other| self.clause([!other]));
        } else if literals.len() <= PAIRWISE {
            for (at, &literal) in literals.iter().enumerate() {
                literals[..at].iter().for_each(|&other| self.clause([!literal, !other]));
            }
        } else {
            self.learner.state.add_group(literals);
        }
    }

    /// Adds that the first integer is at most the second if the guard holds.
    pub fn precede(&mut self, first: View, second: View, guard: Bound) {
        self.at_most([(1, first), (-1, second)], 0, guard);
    }

    /// Adds that the terms add up to at most `limit` if the guard holds.
    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (i64, View)>, limit: i64, guard: Bound) {
        let (terms, limit) = self.collected(terms, limit);
        let trail = self.trail();
        let least: i64 = terms.iter().map(|term| term.factor * trail.least(term.side)).sum();
        let (slack, reach) = (limit - least, terms.iter().map(|term| term.reach).sum::<i64>());
        if slack >= reach || trail.holds(!guard) {
            return;
        }
        // Two wide integers under a guard make a row that is too weak to be worth its cost.
        if self.is_thorough
            && (self.trail().holds(guard)
                || terms.len() != 2
                || terms.iter().any(|own| own.reach == own.factor))
        {
            let sides = Vec::from_iter(terms.iter().map(|term| (term.factor, term.side)));
            self.note_row(&sides, [(reach - slack, guard)].into_iter(), limit + reach - slack);
        }
        self.unrelaxed(|encoder| encoder.state_sum(terms, limit, guard, [slack, reach]));
    }

    fn state_sum(&mut self, terms: Vec<Term>, limit: i64, guard: Bound, [slack, reach]: [i64; 2]) {
        let trail = self.trail();
        match terms[..] {
            _ if slack < 0 => self.clause([!guard]),
            [only] => self.clause([!guard, !only.side.at_least(limit.floor_div(only.factor) + 1)]),
            // One term at its lower bound is enough, so this is a clause.
            _ if terms.iter().all(|term| term.reach == term.factor && reach - term.reach <= slack) => {
                let lowest = terms.iter().map(|term| !term.side.at_least(trail.least(term.side) + 1));
                self.clause(lowest.chain([!guard]).collect::<Vec<_>>())
            }
            [first, second] if first.factor == second.factor => {
                let weight = -limit.floor_div(first.factor);
                let result =
                    self.learner.state.add_edge(Edge { tail: first.side, head: -second.side, weight, guard });
                self.learner.note(result)
            }
            _ if trail.holds(guard)
                && terms.iter().all(|term| {
                    term.reach == term.factor && 2 * term.reach > slack && term.reach <= slack
                }) =>
            {
                self.at_most_one(
                    terms.iter().map(|term| term.side.at_least(trail.least(term.side) + 1)).collect(),
                )
            }
            _ => self.learner.state.add_sum(GuardedSum { terms, limit, guard }),
        }
    }

    /// The same inequality with positive factors on different open variables.
    fn collected(&self, terms: impl IntoIterator<Item = (i64, View)>, mut limit: i64) -> (Vec<Term>, i64) {
        let (trail, mut sides) = (self.trail(), Vec::new());
        for (factor, View { side, offset }) in terms {
            limit -= factor * offset;
            match side {
                _ if trail.is_fixed(side) => limit -= factor * trail.least(side),
                _ if side.is_negated() => sides.push((-side, -factor)),
                _ => sides.push((side, factor)),
            }
        }
        sides.sort_unstable();
        let term = |same: &[(Side, i64)]| {
            let (side, factor) = (same[0].0, same.iter().map(|entry| entry.1).sum::<i64>());
            let reach = factor.abs() * (-trail.least(-side) - trail.least(side));
            (factor != 0).then(|| Term {
                factor: factor.abs(),
                side: if factor < 0 { -side } else { side },
                reach,
            })
        };
        (sides.chunk_by(|left, right| left.0 == right.0).filter_map(term).collect(), limit)
    }

    pub fn propagator(
        &mut self,
        wakes: impl IntoIterator<Item = Wake>,
        propagator: impl Propagator + 'static,
    ) {
        self.learner.state.add_propagator(Box::new(propagator), wakes.into_iter().collect());
    }
}
