//! One cycle through all: no chain may close early, and every vertex must reach every other.

use super::distinct;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Number;
use crate::model::domains::{Consistent, Domains, Status, Wipeout};

pub fn propagate<D: Domains>(vars: &[Var], domains: &mut D) -> Consistent<Status> {
    let (count, number) = (vars.len(), |at: usize| D::N::from(at as i64 + 1));
    let position = |value: D::N| value.small().unwrap_or(1) as usize - 1;
    vars.iter().try_for_each(|&var| domains.between(var, D::N::one(), number(count - 1)))?;
    distinct::propagate(vars, true, domains)?;
    let next: Vec<Option<usize>> = vars.iter().map(|&var| domains.value(var).map(position)).collect();
    let mut is_entered = vec![false; count];
    for &target in next.iter().flatten() {
        if std::mem::replace(&mut is_entered[target], true) {
            return Err(Wipeout);
        }
    }
    for start in (0..count).filter(|&start| !is_entered[start]) {
        let (length, end) =
            std::iter::successors(Some(start), |&at| next[at]).enumerate().last().unwrap_or((0, start));
        if length + 1 < count {
            domains.remove(vars[end], number(start))?;
        }
    }
    let is_complete = domains.are_fixed(vars);
    let components = distinct::components(
        &vars.iter().map(|&var| domains.domain(var).values().map(position).collect()).collect::<Vec<_>>(),
    );
    if components.iter().all(|&own| own == components[0]) {
        Status::entailed_if(is_complete)
    } else {
        Err(Wipeout)
    }
}
