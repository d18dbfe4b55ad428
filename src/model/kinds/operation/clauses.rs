//! Operations for the learner.

use super::{Function, Operation, bits};
use crate::model::kinds::prelude::*;
use crate::model::kinds::tuples::Tuples;

/// Up to this many pairs of operands, an operation that has nothing better is the table of its values.
const FEW_PAIRS: usize = 256;

pub fn encode(operation: &Operation, translation: &mut Translation) {
    let Operation(function, vars) = *operation;
    let [x, y, z] = vars.map(|var| translation.view(var));
    let pairs =
        translation.size(&[x]).saturating_mul(if vars[0] == vars[1] { 1 } else { translation.size(&[y]) });
    let encoder = &mut translation.encoder;
    let [left, right] = [x, y].map(|view| encoder.domain(view));
    match function {
        _ if left.is_empty() || right.is_empty() => encoder.clause([]),
        Function::Abs => {
            for (signed, guard) in [(x, x.at_least(0)), (-x, x.at_most(0))] {
                encoder.precede(signed, z, Bound::TRUE);
                encoder.precede(z, signed, guard);
            }
            encoder.clause([z.at_least(0)]);
        }
        Function::Max => greatest(x, y, z, encoder),
        Function::Min => greatest(-x, -y, -z, encoder),
        Function::Times if left.size().max(right.size()) <= 2 => {
            let products = Vec::from_iter(
                left.values().flat_map(|first| right.values().map(move |second| (first, second))),
            );
            encoder.restrict(z, &Domain::of_values(products.iter().map(|own| own.0 * own.1)), Bound::TRUE);
            for (first, second) in products {
                let all =
                    [(x, first), (y, second), (z, first * second)].map(|own| encoder.equals(own.0, own.1));
                encoder.clause([!all[0], !all[1], all[2]]);
                for (factor, own, other) in [(first, all[0], all[1]), (second, all[1], all[0])] {
                    let follows = if factor == 0 { [all[2], Bound::FALSE] } else { [!all[2], other] };
                    encoder.clause(follows.into_iter().chain([!own]));
                }
            }
        }
        Function::Times if left.size().min(right.size()) <= 2 => {
            let (few, other) = if left.size() <= 2 { (x, y) } else { (y, x) };
            for (factor, guard) in encoder.values(few) {
                encoder.at_most([(factor, other), (-1, z)], 0, guard);
                encoder.at_most([(-factor, other), (1, z)], 0, guard);
            }
            if encoder.domain(few) == Domain::boolean() && encoder.trail().min(other) >= 0 {
                encoder.precede(z, other, Bound::TRUE);
                encoder.clause([z.at_least(0)]);
            } else {
                translation.propagated::<i64>((*operation).into());
            }
        }
        _ if pairs <= FEW_PAIRS => {
            let [left, right] = [left, right].map(|domain| domain.map(i64::to_int));
            let tuples = operation.table(&translation.parts.domains, &left, &right).flatten().collect();
            translation.parts.add(Tuples { vars: vars.into(), tuples });
        }
        Function::Times if left.min() >= 0 && right.min() >= 0 && x != y => {
            encoder.propagator([x, y, z].into_iter().flat_map(Wake::bounds), Product { x, y, z })
        }
        Function::Quotient | Function::Div | Function::Mod | Function::Rem
            if let Some(divisor) = right.value().filter(|&divisor| divisor != 0) =>
        {
            divide(function, [x, z], divisor, encoder)
        }
        Function::And | Function::Or | Function::Xor | Function::Popcount | Function::Msb | Function::Lsb => {
            bits::decompose(function, vars, &mut translation.parts)
        }
        Function::Times
        | Function::Power
        | Function::Quotient
        | Function::Div
        | Function::Mod
        | Function::Rem => translation.propagated::<i64>((*operation).into()),
    }
}

fn greatest(x: View, y: View, z: View, encoder: &mut Encoder) {
    let is_first = encoder.boolean();
    for (own, other, guard) in [(x, y, is_first), (y, x, !is_first)] {
        encoder.precede(own, z, Bound::TRUE);
        encoder.precede(z, own, guard);
        encoder.precede(other, own, guard);
    }
    encoder.propagator([Wake::Rise(-x), Wake::Rise(-y)], Ceiling { x, y, z });
}

/// All four divisions are x = d q + r with |r| < |d|; they differ in the sign of r.
fn divide(function: Function, [x, z]: [View; 2], divisor: i64, encoder: &mut Encoder) {
    let (most, own) = (divisor.abs() - 1, encoder.domain(x));
    let is_floored = matches!(function, Function::Div | Function::Mod);
    let rests = Domain::range(
        if is_floored && divisor > 0 { 0 } else { -most },
        if is_floored && divisor < 0 { 0 } else { most },
    );
    let reach = own.magnitude() / divisor.abs() + 1;
    let quotients = Domain::range(-reach, reach);
    let (quotient, rest) = if matches!(function, Function::Quotient | Function::Div) {
        (z, encoder.integer(&rests))
    } else {
        (encoder.integer(&quotients), z)
    };
    encoder.restrict(rest, &rests, Bound::TRUE);
    for sign in [1, -1] {
        encoder.at_most([(sign * divisor, quotient), (sign, rest), (-sign, x)], 0, Bound::TRUE);
    }
    if !is_floored {
        encoder.clause([x.at_most(-1), rest.at_least(0)]);
        encoder.clause([x.at_least(1), rest.at_most(0)]);
    }
}

/// The greater of two integers is at most the greater of their upper bounds.
struct Ceiling {
    x: View,
    y: View,
    z: View,
}

impl Propagator for Ceiling {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        let most = trail.max(self.x).max(trail.max(self.y));
        trail.imply(self.z.at_most(most), &[self.x.at_most(most), self.y.at_most(most)])
    }
}

/// The product of two natural numbers, where each bound has just two premises.
struct Product {
    x: View,
    y: View,
    z: View,
}

impl Propagator for Product {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        let Product { x, y, z } = *self;
        trail.imply(z.at_least(trail.min(x) * trail.min(y)), &[trail.lower(x), trail.lower(y)])?;
        trail.imply(z.at_most(trail.max(x) * trail.max(y)), &[trail.upper(x), trail.upper(y)])?;
        for (own, other) in [(x, y), (y, x)] {
            if trail.max(other) > 0 && trail.min(z) > 0 {
                let least = trail.min(z).ceiling_div(trail.max(other));
                trail.imply(own.at_least(least), &[trail.lower(z), trail.upper(other)])?;
            }
            if trail.min(other) > 0 {
                trail.imply(
                    own.at_most(trail.max(z) / trail.min(other)),
                    &[trail.upper(z), trail.lower(other)],
                )?;
            }
        }
        Ok(())
    }
}
