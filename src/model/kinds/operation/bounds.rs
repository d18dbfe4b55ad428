//! What an operation removes: by its bounds, and by trying all values where those are few.

use super::{Function, bits};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::model::domains::{Consistent, Domains, Status, Wipeout};

/// Up to this many pairs of operands are all tried.
const FEW_PAIRS: u64 = 64;

type Span<N> = (N, N);

fn span<D: Domains>(var: Var, domains: &D) -> Span<D::N> {
    (domains.min(var), domains.max(var))
}

fn hull<N: Number>(values: impl IntoIterator<Item = N>) -> Option<Span<N>> {
    values
        .into_iter()
        .map(|value| (value.clone(), value))
        .reduce(|left, right| (left.0.min(right.0), left.1.max(right.1)))
}

fn corners<N: Number>(left: &Span<N>, right: &Span<N>) -> [(N, N); 4] {
    [(&left.0, &right.0), (&left.0, &right.1), (&left.1, &right.0), (&left.1, &right.1)]
        .map(|(left, right)| (left.clone(), right.clone()))
}

/// The negative and the positive part.
fn nonzero_parts<N: Number>((min, max): Span<N>) -> impl Iterator<Item = Span<N>> {
    [(min.clone(), max.clone().min(-N::one())), (min.max(N::one()), max)]
        .into_iter()
        .filter(|part| part.0 <= part.1)
}

fn magnitudes<N: Number>((min, max): Span<N>) -> Span<N> {
    (min.clone().max(-max.clone()).max(N::zero()), max.max(-min))
}

fn with_magnitude<D: Domains>(var: Var, magnitudes: &Domain<D::N>, domains: &mut D) -> Consistent {
    domains.within(var, &magnitudes.union(&magnitudes.negated()))
}

pub fn propagate<D: Domains>(function: Function, [x, y, z]: [Var; 3], domains: &mut D) -> Consistent<Status> {
    if function.divides() {
        domains.remove(y, D::N::zero())?;
    }
    let pairs = if x == y { domains.size(x) } else { domains.size(x).saturating_mul(domains.size(y)) };
    if function == Function::Abs && domains.size(x) <= FEW_PAIRS && domains.size(z) <= FEW_PAIRS {
        return few_magnitudes(x, z, domains);
    }
    if pairs <= FEW_PAIRS && (function != Function::Power || pairs == 1 || domains.max(y) <= 64.into()) {
        return try_all(function, [x, y, z], domains);
    }
    match function {
        Function::Times if x == y => even_power(x, &2.into(), z, domains)?,
        Function::Times => product([x, y, z], domains)?,
        Function::Quotient | Function::Div => quotient(function, [x, y, z], domains)?,
        Function::Mod | Function::Rem => remainder(function, [x, y, z], domains)?,
        Function::Power => power([x, y, z], domains)?,
        Function::And | Function::Or | Function::Xor | Function::Popcount | Function::Msb | Function::Lsb => {
            bits::propagate(function, [x, y, z], domains)?
        }
        Function::Abs => {
            let (own, natural) =
                (domains.domain(x), Domain::range(D::N::zero(), magnitudes(span(x, domains)).1));
            domains.within(z, &own.union(&own.negated()).intersection(&natural))?;
            with_magnitude(x, &domains.domain(z), domains)?;
        }
        Function::Min => {
            domains.between(z, domains.min(x).min(domains.min(y)), domains.max(x).min(domains.max(y)))?;
            for (own, other) in [(x, y), (y, x)] {
                domains.at_least(own, domains.min(z))?;
                if domains.min(other) > domains.max(z) {
                    domains.at_most(own, domains.max(z))?;
                }
            }
        }
        Function::Max => {
            domains.between(z, domains.min(x).max(domains.min(y)), domains.max(x).max(domains.max(y)))?;
            for (own, other) in [(x, y), (y, x)] {
                domains.at_most(own, domains.max(z))?;
                if domains.max(other) < domains.min(z) {
                    domains.at_least(own, domains.min(z))?;
                }
            }
        }
    }
    Ok(Status::Open)
}

fn few_magnitudes<D: Domains>(x: Var, z: Var, domains: &mut D) -> Consistent<Status> {
    for value in domains.domain(z).values() {
        if value < D::N::zero() || !domains.contains(x, &value) && !domains.contains(x, &-value.clone()) {
            domains.remove(z, value)?;
        }
    }
    for value in domains.domain(x).values() {
        if !domains.contains(z, &value.clone().magnitude()) {
            domains.remove(x, value)?;
        }
    }
    Ok(Status::Open)
}

fn try_all<D: Domains>(
    function: Function,
    vars @ [x, y, z]: [Var; 3],
    domains: &mut D,
) -> Consistent<Status> {
    if let Some((left, right)) = domains.value(x).zip(domains.value(y)) {
        let value = function.apply(left, right).filter(D::N::is_finite).ok_or(Wipeout)?;
        return domains.between(z, value.clone(), value).map(|()| Status::Entailed);
    }
    let (lefts, rights, mut triples) = (domains.domain(x), domains.domain(y), Vec::new());
    for left in lefts.values() {
        let own = Domain::single(left.clone());
        for right in if x == y { &own } else { &rights }.values() {
            let fits = |value: &D::N| {
                value.is_finite()
                    && domains.contains(z, value)
                    && (z != x || *value == left)
                    && (z != y || *value == right)
            };
            triples.extend(
                function
                    .apply(left.clone(), right.clone())
                    .filter(fits)
                    .map(|value| [left.clone(), right, value]),
            );
        }
    }
    (0..3).try_for_each(|at| {
        domains.within(vars[at], &Domain::of_values(triples.iter().map(|triple| triple[at].clone())))
    })?;
    Ok(Status::Open)
}

fn product<D: Domains>([x, y, z]: [Var; 3], domains: &mut D) -> Consistent {
    let (min, max) = hull(corners(&span(x, domains), &span(y, domains)).map(|(left, right)| left * right))
        .ok_or(Wipeout)?;
    domains.between(z, min, max)?;
    for (own, other) in [(x, y), (y, x)] {
        if !domains.contains(z, &D::N::zero()) {
            domains.remove(own, D::N::zero())?;
        } else if domains.contains(other, &D::N::zero()) {
            continue;
        }
        let quotients = |part: Span<D::N>| {
            let corners = corners(&span(z, domains), &part);
            let min =
                corners.iter().map(|(product, factor)| product.clone().ceiling_div(factor.clone())).min();
            min.zip(corners.into_iter().map(|(product, factor)| product.floor_div(factor)).max())
        };
        domains.within(own, &Domain::of_ranges(nonzero_parts(span(other, domains)).filter_map(quotients)))?;
    }
    Ok(())
}

fn quotient<D: Domains>(function: Function, [x, y, z]: [Var; 3], domains: &mut D) -> Consistent {
    let all = nonzero_parts(span(y, domains)).flat_map(|part| corners(&span(x, domains), &part));
    let (min, max) = hull(all.filter_map(|(left, right)| function.apply(left, right))).ok_or(Wipeout)?;
    domains.between(z, min, max)?;
    // The dividend lies between the multiples of the divisor by the quotient and by its neighbour.
    let (min, max) = span(z, domains);
    let rounds_up = function == Function::Quotient;
    let around = (
        if rounds_up && min <= D::N::zero() { min.clone().previous() } else { min.clone() },
        if rounds_up && max < D::N::zero() { max.clone() } else { max.clone().next() },
    );
    let multiples = |quotients: &Span<D::N>| {
        hull(corners(quotients, &span(y, domains)).map(|(left, right)| left * right)).ok_or(Wipeout)
    };
    let (exact, open) = (multiples(&(min, max))?, multiples(&around)?);
    domains.between(x, exact.0.min(open.0.next()), exact.1.max(open.1.previous()))?;
    if domains.min(x) >= D::N::zero() && domains.min(y) > D::N::zero() {
        if domains.max(z).is_finite() {
            domains.at_least(y, domains.min(x).floor_div(domains.max(z).next()).next())?;
        }
        if domains.min(z) > D::N::zero() {
            domains.at_most(y, domains.max(x).floor_div(domains.min(z)))?;
        }
    }
    Ok(())
}

fn remainder<D: Domains>(function: Function, [x, y, z]: [Var; 3], domains: &mut D) -> Consistent {
    let (zero, largest) = (D::N::zero(), magnitudes(span(y, domains)).1.previous());
    let (min, max) = if function == Function::Mod {
        (domains.min(y).next(), domains.max(y).previous())
    } else {
        (domains.min(x).max(-largest.clone()), domains.max(x).min(largest))
    };
    domains.between(z, min.min(zero.clone()), max.max(zero.clone()))?;
    if function == Function::Mod && domains.min(z) > zero {
        domains.at_least(y, domains.min(z).next())?;
    }
    if function == Function::Rem && domains.min(z) > zero {
        domains.at_least(x, domains.min(z))?;
    }
    if function == Function::Rem && domains.max(z) < zero {
        domains.at_most(x, domains.max(z))?;
    }
    if domains.min(x) >= zero && domains.min(y) > zero {
        domains.at_most(z, domains.max(x))?;
    }
    let Some(divisor) = domains
        .value(y)
        .filter(|divisor| *divisor > zero && (function == Function::Mod || domains.min(x) >= zero))
    else {
        return Ok(());
    };
    // The bounds move on to the nearest values with a remainder that is left.
    let (least, greatest) = span(z, domains);
    if domains.min(x).is_finite() {
        let own = domains.min(x).modulo(divisor.clone());
        if own < least || own > greatest {
            domains.at_least(x, domains.min(x) + (least.clone() - own).modulo(divisor.clone()))?;
        }
    }
    if domains.max(x).is_finite() {
        let own = domains.max(x).modulo(divisor.clone());
        if own < least || own > greatest {
            domains.at_most(x, domains.max(x) - (own - greatest).modulo(divisor))?;
        }
    }
    Ok(())
}

/// The greatest natural number up to `limit` at which a rising function is at most `value`; -1 if there is none.
fn last_within<N: Number>(value: &N, limit: N, function: impl Fn(&N) -> N) -> N {
    if !value.is_finite() {
        return limit;
    }
    let (mut fits, mut beyond) = (-N::one(), N::one());
    while beyond <= limit && function(&beyond) <= *value {
        (fits, beyond) = (beyond.clone(), beyond * 2.into());
    }
    beyond = beyond.min(limit.next());
    while fits.clone().next() < beyond {
        let middle = (fits.clone() + beyond.clone()).floor_div(2.into());
        if function(&middle) <= *value { fits = middle } else { beyond = middle }
    }
    fits
}

/// Narrows the result to `min..max`. A power that is too large to compute says nothing from below.
fn power_within<D: Domains>(z: Var, min: D::N, max: D::N, domains: &mut D) -> Consistent {
    if min.is_finite() {
        domains.at_least(z, min)?;
    }
    if max.is_finite() { domains.at_most(z, max) } else { Ok(()) }
}

/// The natural numbers up to `limit` whose powers lie in a span.
fn roots<N: Number>((min, max): Span<N>, exponent: &N, limit: N) -> Domain<N> {
    // Roots of huge numbers take too long to be worth a bound.
    let root = |value: &N| last_within(value, limit.clone(), |base| base.clone().power(exponent));
    let least = if min > N::zero() && min.to_int().bits() < 1 << 12 {
        root(&min.previous()).next()
    } else {
        N::zero()
    };
    Domain::range(
        least,
        if max < N::zero() {
            -N::one()
        } else if max.to_int().bits() < 1 << 12 {
            root(&max)
        } else {
            limit
        },
    )
}

fn even_power<D: Domains>(x: Var, exponent: &D::N, z: Var, domains: &mut D) -> Consistent {
    let (least, greatest) = magnitudes(span(x, domains));
    power_within(z, least.power(exponent), greatest.clone().power(exponent), domains)?;
    // Squares of small natural numbers are the usual case.
    if exponent.small() == Some(2)
        && domains.min(x) >= D::N::zero()
        && let (Some(min @ 0..), Some(max)) = (
            domains.min(z).small(),
            Some(domains.max(z)).filter(Number::is_finite).and_then(|max| max.small()),
        )
    {
        let least = if min > 0 { (min - 1).isqrt() + 1 } else { 0 };
        return domains.between(x, least.into(), max.isqrt().into());
    }
    with_magnitude(x, &roots(span(z, domains), exponent, greatest), domains)
}

fn power<D: Domains>([x, y, z]: [Var; 3], domains: &mut D) -> Consistent {
    let (zero, one) = (D::N::zero(), D::N::one());
    if !domains.contains(x, &one) && !domains.contains(x, &-one.clone()) {
        domains.at_least(y, zero.clone())?;
    }
    match domains.value(y) {
        Some(exponent) if exponent == zero => return domains.between(z, one.clone(), one),
        Some(exponent) if exponent < zero => {
            return domains.within(x, &Domain::of_values([-one.clone(), one]));
        }
        Some(exponent) if exponent.clone().modulo(2.into()) == zero => {
            return even_power(x, &exponent, z, domains);
        }
        Some(exponent) => {
            power_within(z, domains.min(x).power(&exponent), domains.max(x).power(&exponent), domains)?;
            let (limit, (min, max)) = (magnitudes(span(x, domains)).1, span(z, domains));
            return domains.within(
                x,
                &roots((min.clone(), max.clone()), &exponent, limit.clone())
                    .union(&roots((-max, -min), &exponent, limit).negated()),
            );
        }
        None => {}
    }
    let (least, greatest) = magnitudes(span(x, domains));
    let largest = if domains.max(y) > 4096.into() && greatest > one {
        magnitudes(span(z, domains)).1
    } else {
        greatest.max(one.clone()).power(&domains.max(y).max(zero.clone()))
    };
    power_within(z, if domains.min(x) >= zero { zero.clone() } else { -largest.clone() }, largest, domains)?;
    let (smallest, largest) = magnitudes(span(z, domains));
    if least > one {
        domains
            .at_most(y, last_within(&largest, domains.max(y), |exponent| least.clone().power(exponent)))?;
        if domains.min(x) > zero && domains.min(y) <= 4096.into() {
            power_within(z, least.clone().power(&domains.min(y)), largest.clone(), domains)?;
        }
        if domains.value(x).is_some() && smallest > one {
            domains.at_least(
                y,
                last_within(&smallest.previous(), domains.max(y), |exponent| least.clone().power(exponent))
                    .next(),
            )?;
        }
    }
    if domains.min(y) > zero {
        domains.between(x, -largest.clone(), largest)?;
    }
    Ok(())
}
