//! What a partition implies: the sums of its parts add up to the sum of the whole.
//!
//! Each element makes one choice among the parts. Rows that give an element the same weight, each in another part,
//! are added up, and the choices cancel out.

use super::Draft;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::Constraint;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each row is tried on every total, so only the latest so many are open.
const OPEN_TOTALS: usize = 64;

/// A choice, by its place among them.
type Element = usize;

struct Total {
    sum: Sum,
    relation: Relation,
    rows: usize,
    /// For each element its weight, and in how many of the rows it has that.
    weights: FxHashMap<Element, (Int, usize)>,
    covered: FxHashSet<Var>,
}

impl Total {
    fn takes(&self, relation: Relation, bits: &[(&Int, Var, Element)]) -> bool {
        let fits = |&(weight, bit, element): &(&Int, Var, Element)| {
            self.weights.get(&element).is_none_or(|own| own.0 == *weight && !self.covered.contains(&bit))
        };
        self.relation == relation
            && bits.iter().all(fits)
            && bits.iter().any(|bit| self.weights.contains_key(&bit.2))
    }
}

impl Draft {
    pub(super) fn add_implied_rows(&mut self) {
        let rows = || self.model.constraints.iter().filter_map(Constraint::plain_row);
        let (mut elements, mut sizes) = (FxHashMap::<Var, Element>::default(), Vec::new());
        for row in rows().filter(|row| self.model.as_choice(row) == Some(true)) {
            if row.sum.terms.iter().all(|term| !elements.contains_key(&term.1)) {
                elements.extend(row.sum.terms.iter().map(|term| (term.1, sizes.len())));
                sizes.push(row.sum.terms.len());
            }
        }
        let mut totals = Vec::<Total>::new();
        for row in rows().filter(|row| row.relation != Relation::Unequal && !sizes.is_empty()) {
            let bits =
                row.sum.terms.iter().filter_map(|(weight, var)| Some((weight, *var, *elements.get(var)?)));
            let (bits, mut seen): (Vec<_>, _) = (bits.collect(), FxHashSet::default());
            if bits.len() < 2 || !bits.iter().all(|bit| seen.insert(bit.2)) {
                continue;
            }
            let open = totals.len().saturating_sub(OPEN_TOTALS)..totals.len();
            let at =
                open.into_iter().find(|&at| totals[at].takes(row.relation, &bits)).unwrap_or_else(|| {
                    let (sum, (weights, covered)) = (Sum::constant(Int::zero()), Default::default());
                    totals.push(Total { sum, relation: row.relation, rows: 0, weights, covered });
                    totals.len() - 1
                });
            let total = &mut totals[at];
            total.sum.terms.extend_from_slice(&row.sum.terms);
            (total.sum.constant, total.rows) =
                (total.sum.constant.clone() + row.sum.constant.clone(), total.rows + 1);
            for (weight, bit, element) in bits {
                total.weights.entry(element).or_insert((weight.clone(), 0)).1 += 1;
                total.covered.insert(bit);
            }
        }
        for Total { mut sum, relation, weights, rows, .. } in totals {
            let is_whole = |element: &Element| weights[element].1 == sizes[*element];
            sum.terms.retain(|term| !elements.get(&term.1).is_some_and(is_whole));
            let whole = weights.iter().filter(|entry| is_whole(entry.0));
            sum.constant = whole.fold(sum.constant, |total, entry| total + entry.1.0.clone());
            let row = Row::new(sum, relation);
            if rows > 1 && row.sum.terms.len() <= 2 * rows && row.value() != Some(true) {
                self.model.require(row);
            }
        }
    }
}
