//! The item of a list at an unknown position.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::model::domains::{Consistent, Domains, Status};

pub fn propagate<D: Domains>(index: Var, items: &[Var], result: Var, domains: &mut D) -> Consistent<Status> {
    domains.between(index, D::N::one(), (items.len() as i64).into())?;
    let item = |position: &D::N| items[position.small().unwrap_or(1) as usize - 1];
    let (wanted, mut positions, mut ranges) = (domains.domain(result), Vec::new(), Vec::new());
    for position in domains.domain(index).values() {
        let common = match domains.value(item(&position)) {
            Some(value) if !wanted.contains(&value) => continue,
            Some(value) => Domain::single(value),
            None => domains.domain(item(&position)).intersection(&wanted),
        };
        positions.extend((!common.is_empty()).then_some(position));
        ranges.extend_from_slice(common.ranges());
    }
    let possible = Domain::of_ranges(ranges);
    let was_fixed =
        domains.value(index).is_some_and(|position| domains.are_fixed(&[item(&position), result]));
    domains.within(index, &Domain::of_values(positions))?;
    domains.within(result, &possible)?;
    if let Some(position) = domains.value(index) {
        domains.within(item(&position), &possible)?;
    }
    Status::entailed_if(was_fixed)
}
