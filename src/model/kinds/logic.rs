//! Clauses, and memberships with a truth value.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::model::constraint::Literal;
use crate::model::domains::{Consistent, Domains, Status, Wipeout};

#[inline]
pub fn clause<D: Domains>(literals: &[Literal], domains: &mut D) -> Consistent<Status> {
    let (mut open, mut has_more) = (None, false);
    for &literal in literals {
        match domains.truth(literal) {
            Some(true) => return Ok(Status::Entailed),
            Some(false) => {}
            None => has_more |= open.replace(literal).is_some_and(|other| other != literal),
        }
    }
    if has_more { Ok(Status::Open) } else { domains.assert(open.ok_or(Wipeout)?).map(|()| Status::Entailed) }
}

#[inline]
pub fn member<D: Domains>(
    var: Var,
    set: &Domain<D::N>,
    truth: Literal,
    domains: &mut D,
) -> Consistent<Status> {
    match (domains.truth(truth), set.value()) {
        (Some(true), _) => domains.within(var, set)?,
        (Some(false), Some(value)) => domains.remove(var, value)?,
        (Some(false), None) => domains.outside(var, set)?,
        (None, _) => {}
    }
    let holds = match set.value() {
        Some(value) if !domains.contains(var, &value) => Some(false),
        Some(_) => domains.value(var).map(|_| true),
        None => {
            let (own, common) = (domains.domain(var), domains.domain(var).intersection(set));
            (common.is_empty() || common == own).then(|| common == own)
        }
    };
    holds.map_or(Ok(Status::Open), |holds| {
        domains.assert(if holds { truth } else { !truth }).map(|()| Status::Entailed)
    })
}
