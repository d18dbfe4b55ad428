//! What a comparison removes: by bounds, and by values once one or two variables are left.

use super::Condition;
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::domains::{Consistent, Domains, Status, Wipeout};

/// The least value of a sum or of its negation: the finite part, and how many terms have no bound.
struct LeastSum<N> {
    finite: N,
    unbounded: usize,
}

impl<N: Number> LeastSum<N> {
    #[inline(always)]
    fn add(&mut self, term: N) {
        if term.is_finite() { self.finite = self.finite.clone() + term } else { self.unbounded += 1 }
    }

    #[inline(always)]
    fn is_at_least(&self, value: i64) -> bool {
        self.unbounded == 0 && self.finite >= value.into()
    }
}

/// The least value of the sum and of its negation, and the widest span of a term.
#[inline(always)]
fn extremes<D: Domains>(sum: &Sum<D::N>, domains: &D) -> (LeastSum<D::N>, LeastSum<D::N>, D::N) {
    let (mut own, mut negated) = (
        LeastSum { finite: sum.constant.clone(), unbounded: 0 },
        LeastSum { finite: -sum.constant.clone(), unbounded: 0 },
    );
    let mut widest = D::N::zero();
    for (factor, var) in &sum.terms {
        let (first, second) = (factor.clone() * domains.min(*var), factor.clone() * domains.max(*var));
        let (min, max) = if first <= second { (first, second) } else { (second, first) };
        widest = widest.max(max.clone() - min.clone());
        own.add(min);
        negated.add(-max);
    }
    (own, negated, widest)
}

/// Keeps the sum, or its negation, at most 0.
#[inline(always)]
fn cap<D: Domains>(
    sum: &Sum<D::N>,
    is_negated: bool,
    least: &LeastSum<D::N>,
    widest: &D::N,
    domains: &mut D,
) -> Consistent {
    let slack = -least.finite.clone();
    if least.is_at_least(1) {
        return Err(Wipeout);
    } else if least.unbounded > 1 || least.unbounded == 0 && *widest <= slack {
        return Ok(());
    }
    for (factor, var) in &sum.terms {
        let (rises, size) = ((*factor > D::N::zero()) != is_negated, factor.clone().magnitude());
        let (near, far) = if rises {
            (domains.min(*var), domains.max(*var))
        } else {
            (-domains.max(*var), -domains.min(*var))
        };
        let limit = match least.unbounded {
            0 if size.clone() * (far - near.clone()) > slack => near + slack.clone().floor_div(size),
            1 if !near.is_finite() => slack.clone().floor_div(size),
            _ => continue,
        };
        if rises { domains.at_most(*var, limit)? } else { domains.at_least(*var, -limit)? }
    }
    Ok(())
}

type OpenTerms<'a, N, const MOST: usize> = [Option<&'a (N, Var)>; MOST];

/// The terms that are still open, if they are at most `MOST`, and the value of the others.
#[inline(always)]
fn few_open<'a, D: Domains, const MOST: usize>(
    sum: &'a Sum<D::N>,
    domains: &D,
) -> Option<(OpenTerms<'a, D::N, MOST>, D::N)> {
    let (mut open, mut count, mut rest) = ([None; MOST], 0, sum.constant.clone());
    for term in &sum.terms {
        match domains.value(term.1) {
            Some(value) => rest = rest + term.0.clone() * value,
            None => {
                *open.get_mut(count)? = Some(term);
                count += 1;
            }
        }
    }
    Some((open, rest))
}

/// The value that makes `factor * x + rest` 0.
#[inline(always)]
fn root<N: Number>(factor: &N, rest: N) -> Option<N> {
    Some((-rest.clone()).floor_div(factor.clone())).filter(|root| root.clone() * factor.clone() == -rest)
}

#[inline(always)]
fn at_most<D: Domains>(sum: &Sum<D::N>, domains: &mut D) -> Consistent<Status> {
    let (own, negated, widest) = extremes(sum, domains);
    cap(sum, false, &own, &widest, domains)?;
    Status::entailed_if(negated.is_at_least(0) || sum.terms.len() == 1)
}

fn equal<D: Domains>(sum: &Sum<D::N>, domains: &mut D) -> Consistent<Status> {
    let (own, negated, widest) = extremes(sum, domains);
    if negated.is_at_least(1) {
        return Err(Wipeout);
    }
    cap(sum, false, &own, &widest, domains)?;
    // The bounds have moved, so the other side starts from the new ones.
    let (_, negated, widest) = extremes(sum, domains);
    cap(sum, true, &negated, &widest, domains)?;
    match few_open::<D, 2>(sum, domains) {
        Some(([None, _], rest)) => {
            if rest == D::N::zero() {
                Ok(Status::Entailed)
            } else {
                Err(Wipeout)
            }
        }
        Some(([Some((first, x)), Some((second, y))], rest)) => {
            if first.clone().magnitude() == second.clone().magnitude() {
                let offset = root(first, rest).ok_or(Wipeout)?;
                shift(*x, *y, first == second, offset, domains)?;
            } else if rest.modulo(first.clone().gcd(second.clone())) != D::N::zero() {
                return Err(Wipeout);
            }
            Ok(Status::Open)
        }
        _ => Ok(Status::Open),
    }
}

/// Passes holes between `x` and `y`, where `x = offset + y`, or `x = offset - y`.
fn shift<D: Domains>(x: Var, y: Var, is_mirrored: bool, offset: D::N, domains: &mut D) -> Consistent {
    let has_holes = |var| {
        (domains.max(var) - domains.min(var)).small().is_none_or(|span| (span as u64) >= domains.size(var))
    };
    if !has_holes(x) && !has_holes(y) {
        return Ok(());
    }
    let back = if is_mirrored { offset.clone() } else { -offset.clone() };
    if shift_window(x, y, is_mirrored, offset.clone(), domains)?
        && shift_window(y, x, is_mirrored, back, domains)?
    {
        return Ok(());
    }
    let signed = |domain: Domain<D::N>| if is_mirrored { domain.negated() } else { domain };
    domains.within(x, &signed(domains.domain(y)).map(|value| value.clone() + offset.clone()))?;
    domains.within(y, &signed(domains.domain(x).map(|value| value.clone() - offset.clone())))
}

/// One direction of [`shift`] on bits, which the shortest rulers spend their time in. Says whether it could be done.
#[inline(always)]
fn shift_window<D: Domains>(
    x: Var,
    y: Var,
    is_mirrored: bool,
    offset: D::N,
    domains: &mut D,
) -> Consistent<bool> {
    let from = domains.min(x);
    let is_narrow =
        from.is_finite() && (domains.max(x) - from.clone()).small().is_some_and(|span| span < 128);
    let Some(own) = is_narrow.then(|| domains.window(x, from.clone())).flatten() else { return Ok(false) };
    let other = if is_mirrored {
        domains.window(y, offset - from.clone() - 127.into()).map(u128::reverse_bits)
    } else {
        domains.window(y, from.clone() - offset)
    };
    let mut gone = own & !other.unwrap_or(own);
    while gone != 0 {
        domains.remove(x, from.clone() + i64::from(gone.trailing_zeros()).into())?;
        gone &= gone - 1;
    }
    Ok(other.is_some())
}

#[inline(always)]
fn unequal<D: Domains>(sum: &Sum<D::N>, domains: &mut D) -> Consistent<Status> {
    match few_open::<D, 1>(sum, domains) {
        None => Ok(Status::Open),
        Some(([None], rest)) => {
            if rest == D::N::zero() {
                Err(Wipeout)
            } else {
                Ok(Status::Entailed)
            }
        }
        Some(([Some((factor, var))], rest)) => {
            let Some(value) = root(factor, rest) else { return Ok(Status::Entailed) };
            domains.remove(*var, value.clone())?;
            Status::entailed_if(!domains.contains(*var, &value))
        }
    }
}

/// Whether the row holds whatever values are chosen, or fails whatever they are.
#[inline(always)]
fn decided<D: Domains>(row: &Row<D::N>, domains: &D) -> Option<bool> {
    let (own, negated, _) = extremes(&row.sum, domains);
    if row.relation == Relation::AtMost {
        return if own.is_at_least(1) { Some(false) } else { negated.is_at_least(0).then_some(true) };
    }
    let is_zero = match few_open::<D, 1>(&row.sum, domains) {
        _ if own.is_at_least(1) || negated.is_at_least(1) => false,
        Some(([None], _)) => true,
        Some(([Some((factor, var))], rest))
            if !root(factor, rest.clone()).is_some_and(|value| domains.contains(*var, &value)) =>
        {
            false
        }
        _ => return None,
    };
    Some(is_zero == (row.relation == Relation::Equal))
}

#[inline]
pub fn propagate<D: Domains>(row: &Row<D::N>, condition: Condition, domains: &mut D) -> Consistent<Status> {
    let is_wanted = match condition.literal().map(|literal| (literal, domains.truth(literal))) {
        None | Some((_, Some(true))) => true,
        Some((_, Some(false))) if matches!(condition, Condition::Iff(_)) => false,
        Some((_, Some(false))) => return Ok(Status::Entailed),
        Some((literal, None)) => {
            let Some(holds) = decided(row, domains) else { return Ok(Status::Open) };
            if !holds || matches!(condition, Condition::Iff(_)) {
                domains.assert(if holds { literal } else { !literal })?;
            }
            return Ok(Status::Entailed);
        }
    };
    match (row.relation, is_wanted) {
        (Relation::AtMost, true) => at_most(&row.sum, domains),
        (Relation::AtMost, false) => {
            let (own, mut negated, widest) = extremes(&row.sum, domains);
            negated.add(D::N::one());
            cap(&row.sum, true, &negated, &widest, domains)?;
            Status::entailed_if(own.is_at_least(1))
        }
        (Relation::Equal, true) | (Relation::Unequal, false) => equal(&row.sum, domains),
        _ => unequal(&row.sum, domains),
    }
}
