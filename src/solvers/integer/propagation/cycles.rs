//! Rows that push each other's bounds in small steps, as `X > Y` and `Y > X` do. Fourier and Motzkin's
//! elimination shows at once where that would end in failure.

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::Constraint;
use crate::model::domains::Domains;
use rustc_hash::{FxHashMap, FxHashSet};

/// The terms that elimination may write before it gives up.
const MOST_TERMS: usize = 1 << 17;

/// The sums that a constraint now keeps at most 0.
pub fn inequalities<D: Domains>(constraint: &Constraint<D::N>, domains: &D) -> Vec<Sum> {
    let open = |sum: Sum<D::N>| {
        let term = |(factor, var): &(D::N, Var)| {
            domains
                .value(*var)
                .map_or_else(|| Sum::var(*var), |value| Sum::constant(value.to_int()))
                .times(factor.to_int())
        };
        sum.terms.iter().map(term).fold(Sum::constant(sum.constant.to_int()), Sum::plus)
    };
    constraint.inequalities(domains).into_iter().map(open).collect()
}

/// Whether these constraints are shown to have no solution.
pub fn clash<'a, D: Domains>(constraints: impl Iterator<Item = &'a Constraint<D::N>>, domains: &D) -> bool {
    let tight = |sum| Row::new(sum, Relation::AtMost).sum;
    let mut sums: Vec<Sum> =
        constraints.flat_map(|constraint| inequalities(constraint, domains)).map(tight).collect();
    let mut written = 0;
    while written < MOST_TERMS {
        if sums.iter().any(|sum| sum.as_constant().is_some_and(|value| *value > Int::zero())) {
            return true;
        }
        let mut signs = FxHashMap::<Var, [usize; 2]>::default();
        sums.iter().flat_map(|sum| &sum.terms).for_each(|(factor, var)| {
            signs.entry(*var).or_default()[usize::from(*factor > Int::zero())] += 1
        });
        // The widest variables are those that move; the others are eliminated last.
        let Some(var) = signs
            .iter()
            .min_by_key(|(var, signs)| (domains.size(**var) < 1 << 8, signs[0] * signs[1], **var))
            .map(|entry| *entry.0)
        else {
            return false;
        };
        let factor = |sum: &Sum| sum.terms.iter().find(|term| term.1 == var).map(|term| term.0.clone());
        let mut own: Vec<Sum> = sums.extract_if(.., |sum| factor(sum).is_some()).collect();
        let bounds = [
            Sum::constant(domains.min(var).to_int()).minus(Sum::var(var)),
            Sum::var(var).minus(Sum::constant(domains.max(var).to_int())),
        ];
        own.extend(
            bounds.into_iter().filter(|bound| bound.constant.is_finite() && domains.size(var) < 1 << 8),
        );
        let (above, below): (Vec<&Sum>, Vec<&Sum>) =
            own.iter().partition(|sum| factor(sum) > Some(Int::zero()));
        written += sums.len() / 16
            + above.len() * below.len() * own.iter().map(|sum| sum.terms.len()).max().unwrap_or(1);
        let combined = |upper: &Sum, lower: &Sum| {
            Some(tight(upper.clone().times(-factor(lower)?).plus(lower.clone().times(factor(upper)?))))
        };
        let mut seen = FxHashSet::default();
        let pairs = above
            .iter()
            .flat_map(|upper| below.iter().filter_map(|lower| combined(upper, lower)))
            .take(MOST_TERMS);
        sums.extend(pairs.filter(|sum| seen.insert(sum.clone())));
    }
    false
}
