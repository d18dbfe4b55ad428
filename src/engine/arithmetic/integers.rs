//! The evaluable functors that give exact results.

use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::limits::clock::Pulse;
use crate::syntax::number::Number;
use dashu_base::{Abs, BitTest, Gcd, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::Relaxed;

const INTEGERS_ONLY: &[&str] = &[
    "//",
    "mod",
    "rem",
    "div",
    "gcd",
    "lcm",
    "<<",
    ">>",
    "/\\",
    "\\/",
    "xor",
    "\\",
    "msb",
    "succ",
    "popcount",
    "lsb",
    "getbit",
    "numerator",
    "denominator",
    "powm",
];

/// The result, or `None` if the functor is unknown or gives a float here.
pub fn apply(name: &str, operands: &[Number], heap: &mut Heap) -> Fallible<Option<Number>> {
    match (name, operands) {
        ("+" | "eval", [only]) => return Ok(Some(only.clone())),
        ("-", [only]) => return Ok(Some(only.negated())),
        ("min", [left, right]) => {
            return Ok(Some(std::cmp::min_by(left, right, |a, b| a.standard_order(b)).clone()));
        }
        ("max", [left, right]) => {
            return Ok(Some(std::cmp::max_by(left, right, |a, b| a.standard_order(b)).clone()));
        }
        ("max_integer", []) => return Ok(Some(Number::Int(i64::MAX))),
        ("min_integer", []) => return Ok(Some(Number::Int(i64::MIN))),
        ("max_tagged_integer", []) => return Ok(Some(Number::Int((1 << 60) - 1))),
        ("min_tagged_integer", []) => return Ok(Some(Number::Int(-(1 << 60)))),
        _ => {}
    }
    if let Some(float) = operands.iter().find(|operand| operand.is_float()) {
        return if INTEGERS_ONLY.contains(&name) {
            Err(Fault::type_error("integer", heap.number(float)))
        } else {
            Ok(None)
        };
    }
    let mut integers = operands.iter().filter_map(Number::to_integer);
    let result = match (integers.next(), integers.next(), integers.next()) {
        (Some(left), Some(right), None) if name == "/" && right != IBig::ZERO => {
            return quotient(left, right).map(Some);
        }
        (Some(base), Some(exponent), Some(modulus)) if name == "powm" && operands.len() == 3 => {
            Some(modular_power(base, exponent, modulus, heap)?)
        }
        (Some(only), None, _) => unary(name, only, heap)?,
        (Some(left), Some(right), None) => binary(name, left, right, heap)?,
        _ => None,
    };
    Ok(result.map(Number::from))
}

fn unary(name: &str, operand: IBig, heap: &mut Heap) -> Fallible<Option<IBig>> {
    Ok(Some(match name {
        "abs" => operand.abs(),
        "sign" => operand.signum(),
        "\\" => !operand,
        "succ" => operand + 1,
        "msb" | "lsb" | "popcount" if operand < IBig::from(name != "popcount") => {
            return Err(Fault::type_error("not_less_than_one", heap.big(operand)));
        }
        "msb" => (bits(&operand) - 1).into(),
        "lsb" => operand.trailing_zeros().unwrap_or(0).into(),
        "denominator" => IBig::ONE,
        "popcount" => operand.unsigned_abs().count_ones().into(),
        "integer" | "numerator" | "trunc" | "truncate" | "round" | "ceiling" | "floor" => operand,
        _ => return Ok(None),
    }))
}

fn binary(name: &str, left: IBig, right: IBig, heap: &mut Heap) -> Fallible<Option<IBig>> {
    if right == IBig::ZERO && ["//", "mod", "rem", "div", "/"].contains(&name) {
        return Err(Fault::evaluation(if name == "/" && left == IBig::ZERO {
            "undefined"
        } else {
            "zero_divisor"
        }));
    }
    Ok(Some(match name {
        "+" | "plus" => left + right,
        "-" => left - right,
        "*" => check_size(bits(&left) + bits(&right)).map(|()| left * right)?,
        "//" => left / right,
        "rem" => left % right,
        "mod" => modulo(&left, &right),
        "div" => (&left - modulo(&left, &right)) / right,
        "gcd" | "lcm" if left == IBig::ZERO && right == IBig::ZERO => left,
        "gcd" => gcd(left, right)?,
        "lcm" => (&left / gcd(left.clone(), right.clone())? * right).abs(),
        "/\\" => left & right,
        "\\/" => left | right,
        "xor" => left ^ right,
        "getbit" if left < IBig::ZERO || right < IBig::ZERO => {
            return Err(Fault::type_error("not_less_than_zero", heap.big(left.min(right))));
        }
        "getbit" => shift_left(left, -right)? & IBig::ONE,
        "<<" => shift_left(left, right)?,
        ">>" => shift_left(left, -right)?,
        "^" | "**" if right >= IBig::ZERO || bits(&left) == 1 => power(left, right.abs())?,
        "^" | "**" if left == IBig::ZERO => return Err(Fault::evaluation("zero_divisor")),
        "^" => return Err(Fault::type_error("float", heap.big(left))),
        _ => return Ok(None),
    }))
}

/// An integer if the division is exact, and else the float that is nearest to the true quotient.
fn quotient(left: IBig, right: IBig) -> Fallible<Number> {
    if &left % &right == IBig::ZERO {
        return Ok((left / right).into());
    }
    let nearest = if bits(&left).max(bits(&right)) <= f64::MANTISSA_DIGITS as usize {
        left.to_f64().value() / right.to_f64().value()
    } else {
        Relaxed::from_parts_signed(left, right).to_f64().value()
    };
    if nearest.is_finite() { Ok(Number::Float(nearest)) } else { Err(Fault::evaluation("float_overflow")) }
}

fn bits(integer: &IBig) -> usize {
    integer.unsigned_abs().bit_len()
}

fn check_size(bits: usize) -> Fallible<()> {
    Ok(crate::limits::check_integer_size(bits)?)
}

/// It takes quadratic time: many seconds for the largest integers.
fn gcd(left: IBig, right: IBig) -> Fallible<IBig> {
    let is_quick = bits(&left).min(bits(&right)) < 1 << 18;
    let work = move || left.gcd(right).into();
    Ok(if is_quick { work() } else { crate::limits::abandonable("an integer", work)? })
}

fn modulo(left: &IBig, right: &IBig) -> IBig {
    let rest = left % right;
    if rest != IBig::ZERO && rest.sign() != right.sign() { rest + right } else { rest }
}

fn shift_left(value: IBig, distance: IBig) -> Fallible<IBig> {
    let places = usize::try_from((&distance).abs()).unwrap_or(usize::MAX);
    if distance < IBig::ZERO || value == IBig::ZERO {
        let places = places.min(bits(&value) + 1);
        return Ok(value >> places);
    }
    check_size(places.saturating_add(bits(&value))).map(|()| value << places)
}

fn power(base: IBig, exponent: IBig) -> Fallible<IBig> {
    if bits(&base) <= 1 {
        return Ok(base.pow(if exponent == IBig::ZERO { 0 } else { 2 - usize::from(exponent.bit(0)) }));
    }
    let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
    check_size(exponent.saturating_mul(bits(&base) - 1)).map(|()| base.pow(exponent))
}

fn modular_power(base: IBig, exponent: IBig, modulus: IBig, heap: &mut Heap) -> Fallible<IBig> {
    if exponent < IBig::ZERO || modulus <= IBig::ZERO {
        return Err(Fault::type_error("not_less_than_one", heap.big(exponent.min(modulus))));
    }
    check_size(2 * bits(&modulus))?;
    let (base, mut result, mut pulse) =
        (modulo(&base, &modulus), IBig::ONE % &modulus, Pulse::new("an integer"));
    for place in (0..bits(&exponent)).rev() {
        result = &result * &result % &modulus;
        if exponent.bit(place) {
            result = result * &base % &modulus;
        }
        pulse.check()?;
    }
    Ok(result)
}
