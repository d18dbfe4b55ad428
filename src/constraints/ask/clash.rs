//! Which of some claims cannot hold together.

use crate::algebra::expr::Var;
use crate::constraints::{Claim, Constraints};
use crate::limits::{Limited, Limits};
use crate::model::Literal;
use crate::solvers::integer::assumptions;

/// Leaves out all that a clash can spare, the later items first and many at once. After an error it still is a clash.
pub fn shrink<T: Clone, E>(
    core: &mut Vec<T>,
    mut clashes: impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<(), E> {
    let (mut undecided, mut count) = (core.len(), core.len().div_ceil(2));
    while undecided > 0 {
        count = count.min(undecided);
        let fewer = [&core[..undecided - count], &core[undecided..]].concat();
        if clashes(&fewer)? {
            (*core, undecided, count) = (fewer, undecided - count, 2 * count);
        } else {
            (undecided, count) = (undecided - usize::from(count == 1), count.div_ceil(2));
        }
    }
    Ok(())
}

impl Constraints {
    /// The places of some Booleans that imply the others and have none to spare, if one solver can tell.
    pub fn needed_truths(&self, truths: &[Var]) -> Limited<Option<Vec<usize>>> {
        let closure = self.closure(truths);
        let Some(mut lowered) = self.lower(&closure, truths)? else { return Ok(None) };
        lowered.confine_all(&closure)?;
        let literals = Vec::from_iter(truths.iter().map(|var| Literal::of(lowered.locals[var])));
        assumptions::needed(&lowered.model, &literals, Limits::current())
    }

    /// The positions of some groups of claims that have no solution, while fewer of them have one.
    /// `None` if all of them together have one.
    pub fn clash(&self, groups: &[Vec<Claim>]) -> Limited<Option<Vec<usize>>> {
        let vars: Vec<Var> = groups.iter().flatten().flat_map(Claim::vars).collect();
        let formula = |group: &Vec<Claim>| match &group[..] {
            [Claim::Set(formula)] => Some(formula.clone()),
            _ => None,
        };
        // Where a post is exact, halving needs fewer searches than leaving out one group at a time.
        if let Some(formulas) = groups.iter().map(formula).collect::<Option<Vec<_>>>()
            && self.is_solved(&vars)
        {
            let is_allowed = self.sets.clone().post_all(formulas)?.is_some();
            return if is_allowed { Ok(None) } else { self.conflict(groups).map(Some) };
        }
        let allows =
            |kept: &[usize]| self.allows(&kept.iter().flat_map(|&at| groups[at].clone()).collect::<Vec<_>>());
        let mut core: Vec<usize> = (0..groups.len()).collect();
        if allows(&core)? {
            return Ok(None);
        }
        shrink(&mut core, |fewer| allows(fewer).map(|is_allowed| !is_allowed))?;
        Ok(Some(core))
    }

    /// The positions of some of the groups of claims that cannot be posted together, while fewer of them can.
    /// All of them together must have no solution. This is Junker's QuickXplain.
    pub fn conflict(&self, constraints: &[Vec<Claim>]) -> Limited<Vec<usize>> {
        self.needed(constraints, &(0..constraints.len()).collect::<Vec<_>>())
    }

    fn needed(&self, constraints: &[Vec<Claim>], candidates: &[usize]) -> Limited<Vec<usize>> {
        if candidates.len() <= 1 {
            return Ok(candidates.to_vec());
        }
        let needed_beside = |given: &[usize], candidates: &[usize]| {
            let mut assumed = self.clone();
            for claim in given.iter().flat_map(|&at| &constraints[at]) {
                if assumed.post(claim)?.is_none() {
                    return Ok(Vec::new());
                }
            }
            assumed.needed(constraints, candidates)
        };
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let from_second = needed_beside(first, second)?;
        Ok([needed_beside(&from_second, first)?, from_second].concat())
    }
}
