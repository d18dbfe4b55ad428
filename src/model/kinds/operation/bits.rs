//! The operations on the bits of integers in two's complement.

use super::Function;
use crate::model::kinds::linear::{Condition, Linear};
use crate::model::kinds::prelude::*;

/// No bound of more bits than this is worth computing.
const MOST_BITS: usize = 1 << 12;

/// How many bits the values of a variable have besides the sign, unless they are too many.
fn width<D: Domains>(var: Var, domains: &D) -> Option<usize> {
    let bits = domains.max(var).max(-domains.min(var).next()).max(D::N::zero()).to_int().bits();
    (bits <= MOST_BITS).then_some(bits)
}

fn two_to<N: Number>(exponent: &N) -> N {
    N::from(2).power(exponent)
}

pub fn propagate<D: Domains>(function: Function, [x, y, z]: [Var; 3], domains: &mut D) -> Consistent {
    let zero = D::N::zero();
    if let Some(least) = function.least_operand() {
        domains.at_least(x, least.into())?;
        domains.at_least(z, zero)?;
        return counted(function, x, z, domains);
    }
    // Each operand of an exclusive or is that of the others.
    let orders = [[x, y, z], [x, z, y], [z, y, x]];
    for &[x, y, z] in &orders[..if function == Function::Xor { 3 } else { 1 }] {
        let (is_natural, is_negative) =
            ([x, y].map(|own| domains.min(own) >= zero), [x, y].map(|own| domains.max(own) < zero));
        if let Some(bits) = width(x, domains).zip(width(y, domains)).map(|(left, right)| left.max(right)) {
            let beyond = two_to(&D::N::from(bits as i64));
            domains.between(z, -beyond.clone(), beyond.previous())?;
        }
        let signs = [0, 1].map(|at| (is_natural[at] || is_negative[at]).then_some(is_negative[at]));
        let sign = match (function, signs) {
            (Function::And, [Some(false), _] | [_, Some(false)]) => Some(false),
            (Function::Or, [Some(true), _] | [_, Some(true)]) => Some(true),
            (Function::Xor, [Some(left), Some(right)]) => Some(left != right),
            (_, [Some(left), Some(_)]) => Some(left),
            _ => None,
        };
        match sign {
            Some(true) => domains.at_most(z, -D::N::one())?,
            Some(false) => domains.at_least(z, zero.clone())?,
            None => {}
        }
        // Between numbers of one sign, clearing bits makes less and setting bits makes more.
        for own in
            [x, y].into_iter().zip(signs).filter(|own| own.1.is_some() && own.1 == sign).map(|own| own.0)
        {
            let (less, more) = match function {
                Function::And => (z, own),
                Function::Or => (own, z),
                _ => continue,
            };
            domains.at_most(less, domains.max(more))?;
            domains.at_least(more, domains.min(less))?;
        }
        if let (Function::Xor, Some(left), Some(right)) = (function, domains.value(x), domains.value(y)) {
            domains.within(z, &Domain::single(function.apply(left, right).ok_or(Wipeout)?))?;
        }
    }
    Ok(())
}

/// The operations that count bits, or give the place of one.
fn counted<D: Domains>(function: Function, x: Var, z: Var, domains: &mut D) -> Consistent {
    let is_count = function == Function::Popcount;
    if domains.max(x).is_finite() {
        domains.at_most(z, (domains.max(x).to_int().bits() as i64 - i64::from(!is_count)).into())?;
    }
    let is_small = |exponent: &D::N| *exponent <= (MOST_BITS as i64).into();
    if is_small(&domains.min(z)) {
        domains.at_least(x, two_to(&domains.min(z)) - i64::from(is_count).into())?;
    }
    if function == Function::Msb {
        domains.at_least(z, (domains.min(x).to_int().bits() as i64 - 1).into())?;
    }
    if (function == Function::Msb || is_count && domains.max(z) == D::N::zero()) && is_small(&domains.max(z))
    {
        domains.at_most(x, two_to(&(domains.max(z) + i64::from(!is_count).into())).previous())?;
    }
    Ok(())
}

/// So many bits of a variable, the lowest first, and then its sign.
fn bits_of(var: Var, width: usize, model: &mut Model) -> Vec<Literal> {
    let bits: Vec<Literal> = (0..=width).map(|_| model.boolean()).collect();
    let weighted = |(place, bit): (usize, &Literal)| {
        let weight = two_to(&Int::from(place as i64));
        bit.to_sum().times(if place == width { -weight } else { weight })
    };
    let total = bits.iter().enumerate().map(weighted).fold(Sum::constant(Int::zero()), Sum::plus);
    model.require(Row::equal(Sum::var(var), total));
    bits
}

/// Adds rows and clauses that say the same. The domains are finite.
pub fn decompose(function: Function, vars @ [x, y, z]: [Var; 3], model: &mut Model) {
    let width = |var: &Var| model.domains[var.index()].magnitude().bits();
    let width = vars.iter().map(width).max().unwrap_or(0);
    let own = bits_of(x, width, model);
    if function.arity() == 2 {
        for ((left, right), result) in
            own.into_iter().zip(bits_of(y, width, model)).zip(bits_of(z, width, model))
        {
            match function {
                Function::And => model.define_disjunction(!result, &[!left, !right]),
                Function::Or => model.define_disjunction(result, &[left, right]),
                _ => model.define_difference(result, left, right),
            }
        }
        return;
    }
    model.clause([!own[width]]);
    if function == Function::Popcount {
        return model.require(Row::equal(Sum::var(z), Literal::count(&own)));
    }
    model.clause(own.iter().copied());
    for place in 0..width {
        let beyond = if function == Function::Msb { &own[place + 1..] } else { &own[..place] };
        let is_other = model.boolean();
        model.define_disjunction(is_other, &[beyond, &[!own[place]]].concat());
        let is_here = Row::equal(Sum::var(z), Sum::constant((place as i64).into()));
        model.add(Linear(is_here, Condition::Iff(!is_other)));
    }
}
