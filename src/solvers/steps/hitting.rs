//! Small sets of premises that meet each of some sets.

use crate::limits::budget::{Budget, Budgeted};
use fixedbitset::FixedBitSet;

/// How many clues and how many facts may be taken. Premises below `clues` are clues.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub clues: usize,
    pub left: [usize; 2],
}

/// Some premises within the allowance, none of them banned, of which each set has one.
pub fn hitting_set(
    sets: &[&FixedBitSet],
    allowed: &FixedBitSet,
    allowance: Allowance,
    budget: &mut Budget,
) -> Budgeted<Option<Vec<usize>>> {
    let (mut allowed, Allowance { clues, left }) = (allowed.clone(), allowance);
    for (range, _) in [0..clues, clues..allowed.len()].into_iter().zip(left).filter(|own| own.1 == 0) {
        allowed.remove_range(range);
    }
    budget.spend(2 + sets.len() * (2 + allowed.len() / 256) / 4)?;
    let mut sized = Vec::from_iter(sets.iter().map(|&set| (set.intersection_count(&allowed), set)));
    sized.sort_by_key(|own| own.0);
    let Some(&(_, smallest)) = sized.first() else { return Ok(Some(Vec::new())) };
    // Sets that share nothing need a premise each.
    let (mut used, mut needed) = (FixedBitSet::with_capacity(allowed.len()), 0);
    for &(size, set) in &sized {
        if set.is_disjoint(&used) {
            used.union_with(set);
            used.intersect_with(&allowed);
            needed += 1;
        }
        if size == 0 || needed > left[0] + left[1] {
            return Ok(None);
        }
    }
    let mut choices = allowed.clone();
    choices.intersect_with(smallest);
    // The last premise must be in all that are left.
    sets.iter().filter(|_| left[0] + left[1] == 1).for_each(|set| choices.intersect_with(set));
    for premise in choices.ones() {
        let (rest, mut less) =
            (Vec::from_iter(sets.iter().copied().filter(|set| !set.contains(premise))), allowance);
        less.left[usize::from(premise >= clues)] -= 1;
        allowed.remove(premise);
        if let Some(mut found) = hitting_set(&rest, &allowed, less, budget)? {
            found.push(premise);
            return Ok(Some(found));
        }
    }
    Ok(None)
}
