//! What the unit tests of each kind of constraint share: plain domains, and a check against every assignment.

use super::Constraint;
use super::domains::{Consistent, Domains, Status, Wipeout};
use super::planted::{Draw, Planted};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use std::ops::RangeInclusive;

#[derive(Clone, PartialEq)]
struct Plain(Vec<Domain>);

impl Domains for Plain {
    type N = Int;

    fn min(&self, var: Var) -> Int {
        Domain::min(&self.0[var.index()])
    }
    fn max(&self, var: Var) -> Int {
        Domain::max(&self.0[var.index()])
    }
    fn contains(&self, var: Var, value: &Int) -> bool {
        self.0[var.index()].contains(value)
    }
    fn size(&self, var: Var) -> u64 {
        self.0[var.index()].size().machine() as u64
    }
    fn domain(&self, var: Var) -> Domain {
        self.0[var.index()].clone()
    }
    fn at_least(&mut self, var: Var, min: Int) -> Consistent {
        self.within(var, &Domain::range(min, Int::Sup))
    }
    fn at_most(&mut self, var: Var, max: Int) -> Consistent {
        self.within(var, &Domain::range(Int::Inf, max))
    }
    fn remove(&mut self, var: Var, value: Int) -> Consistent {
        self.outside(var, &Domain::single(value))
    }
    fn within(&mut self, var: Var, domain: &Domain) -> Consistent {
        self.0[var.index()] = self.0[var.index()].intersection(domain);
        if self.0[var.index()].is_empty() { Err(Wipeout) } else { Ok(()) }
    }
}

fn fixpoint(constraint: &Constraint, domains: &mut Plain) -> Consistent<Status> {
    loop {
        let (before, status) = (domains.clone(), constraint.propagate(domains)?);
        if before == *domains || status == Status::Entailed {
            return Ok(status);
        }
    }
}

/// The bounds that a constraint leaves to some variables.
pub fn narrowed<const COUNT: usize, K: Into<Constraint>>(
    ranges: [RangeInclusive<i64>; COUNT],
    constraint: impl FnOnce([Var; COUNT]) -> K,
) -> [RangeInclusive<i64>; COUNT] {
    let mut domains =
        Plain(ranges.map(|own| Domain::range((*own.start()).into(), (*own.end()).into())).into());
    let vars = std::array::from_fn(Var::unknown);
    assert!(fixpoint(&constraint(vars).into(), &mut domains).is_ok(), "it has a solution");
    vars.map(|var| domains.min(var).machine()..=domains.max(var).machine())
}

/// On random values near a solution: propagation keeps those that hold, calls the constraint entailed only if all
/// that it keeps do, and fails on fixed values exactly if they break it.
pub fn assert_exact_on_small_domains(draw: Draw) {
    let mut seen = [0; 2];
    for seed in 0..400 {
        let mut planted = Planted::new(seed, 2, true);
        let constraint = draw(&mut planted);
        // The store refuses these before any propagator runs.
        let vars = constraint.vars();
        if matches!(constraint, Constraint::Circuit(_))
            && (1..vars.len()).any(|at| vars[..at].contains(&vars[at]))
        {
            continue;
        }
        let mut left = Plain(planted.model.domains.clone());
        let status = fixpoint(&constraint, &mut left).ok().expect("the planted values are a solution");
        let start = planted.values.clone();
        for round in 0..20 {
            let values: Vec<Int> = planted.values.iter().map(|&value| value.into()).collect();
            let holds = constraint.holds(&|var| values[var.index()].clone());
            let is_kept = values.iter().zip(&left.0).all(|(value, domain)| domain.contains(value));
            assert!(is_kept || !holds, "seed {seed}: {constraint:?} loses {values:?}");
            assert!(
                holds || !is_kept || status == Status::Open,
                "seed {seed}: {constraint:?} is not entailed"
            );
            let mut fixed = Plain(values.iter().cloned().map(Domain::single).collect());
            assert_eq!(
                fixpoint(&constraint, &mut fixed).is_ok(),
                holds,
                "seed {seed}: {constraint:?} on {values:?}"
            );
            seen[usize::from(holds)] += usize::from(round > 0);
            planted.values.clone_from(&start);
            planted.disturb();
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "too few assignments of one kind: {seen:?}");
}
