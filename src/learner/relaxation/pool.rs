//! The rows that a relaxation may take in.

use crate::learner::bound::{Bound, Side};
use crate::learner::trail::Trail;
use rustc_hash::FxHashMap;

/// A sum of variables of the learner, by their numbers, with its bounds.
#[derive(Clone)]
pub struct LpRow {
    pub terms: Vec<(usize, i64)>,
    pub min: Option<i64>,
    pub max: Option<i64>,
}

/// Finds rows that are too many to list.
pub trait Separator: Send {
    /// Sets of literals, each with the most of them that can hold, which are broken by these shares of truth.
    fn cuts(&self, share: &dyn Fn(Bound) -> f64, visits: &mut usize) -> Vec<(Vec<Bound>, i64)>;
}

#[derive(Default)]
pub struct Pool {
    pub rows: Vec<LpRow>,
    pub separators: Vec<Box<dyn Separator>>,
    places: FxHashMap<Vec<(usize, i64)>, usize>,
    pub entries: usize,
}

/// A literal as a multiple of a side and a constant, which is 1 if it holds and else 0.
pub fn indicator(literal: Bound, trail: &Trail) -> Option<(i64, Side, i64)> {
    match () {
        () if trail.always_holds(literal) => Some((0, Side::ZERO, 1)),
        () if trail.always_holds(!literal) => Some((0, Side::ZERO, 0)),
        () => (trail.root(literal.side) + trail.root(-literal.side) == -1).then_some((
            1,
            literal.side,
            1 - literal.value,
        )),
    }
}

impl Pool {
    /// Adds that the terms and the weights of the literals that hold add up to at most a limit, if that is a row.
    pub fn add(
        &mut self,
        terms: &[(i64, Side)],
        literals: &[(i64, Bound)],
        mut limit: i64,
        trail: &Trail,
    ) -> Option<()> {
        let mut all = terms.to_vec();
        for &(weight, literal) in literals {
            let (factor, side, constant) = indicator(literal, trail)?;
            all.push((factor * weight, side));
            limit = limit.checked_sub(weight.checked_mul(constant)?)?;
        }
        all.sort_unstable_by_key(|term| term.1);
        let signed = |&(factor, side): &(i64, Side)| if side.is_negated() { -factor } else { factor };
        let alike = all.chunk_by(|left, right| left.1.variable() == right.1.variable());
        let mut terms =
            Vec::from_iter(alike.map(|own| (own[0].1.variable(), own.iter().map(signed).sum::<i64>())));
        terms.retain(|term| term.1 != 0 && term.0 != Side::ZERO.variable());
        let sign = terms.get(1).map(|_| terms[0].1.signum())?;
        terms.iter_mut().for_each(|term| term.1 *= sign);
        let place = *self.places.entry(terms).or_insert_with_key(|terms| {
            self.entries += terms.len();
            self.rows.push(LpRow { terms: terms.clone(), min: None, max: None });
            self.rows.len() - 1
        });
        let row = &mut self.rows[place];
        if sign > 0 {
            row.max = Some(row.max.map_or(limit, |max| max.min(limit)));
        } else {
            row.min = row.min.max(Some(-limit));
        }
        Some(())
    }
}
