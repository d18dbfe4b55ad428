//! Variables that together are one of some tuples.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::model::domains::{Consistent, Domains, Status, Wipeout};

pub fn propagate<D: Domains>(vars: &[Var], tuples: &[Vec<D::N>], domains: &mut D) -> Consistent<Status> {
    let possible: Vec<&Vec<D::N>> = tuples
        .iter()
        .filter(|tuple| vars.iter().zip(*tuple).all(|(&var, value)| domains.contains(var, value)))
        .collect();
    if possible.is_empty() {
        return Err(Wipeout);
    }
    for (at, &var) in vars.iter().enumerate() {
        if domains.value(var).is_none() || possible.len() == 1 {
            domains.within(var, &Domain::of_values(possible.iter().map(|tuple| tuple[at].clone())))?;
        }
    }
    Status::entailed_if(possible.len() == 1)
}
