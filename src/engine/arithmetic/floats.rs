//! The evaluable functors that compute with floats.

use crate::engine::fault::{Fallible, Fault};
use crate::syntax::number::Number;
use dashu_int::IBig;
use std::f64::consts;

/// The result, or `None` if the functor is unknown.
pub fn apply(name: &str, operands: &[Number]) -> Fallible<Option<Number>> {
    let floats: smallvec::SmallVec<[f64; 2]> = operands.iter().map(Number::to_float).collect();
    if operands.iter().zip(&floats).any(|(operand, float)| !operand.is_float() && float.is_infinite()) {
        return Err(Fault::evaluation("float_overflow"));
    }
    let result = match (name, &floats[..]) {
        ("inf" | "infinite", []) => return Ok(Some(Number::Float(f64::INFINITY))),
        ("nan", []) => return Ok(Some(Number::Float(f64::NAN))),
        ("integer" | "round", [x]) => return whole(x.round()),
        ("truncate" | "trunc", [x]) => return whole(x.trunc()),
        ("floor", [x]) => return whole(x.floor()),
        ("ceiling", [x]) => return whole(x.ceil()),
        ("/", [x, 0.0]) if *x != 0.0 => return Err(Fault::evaluation("zero_divisor")),
        ("**" | "^", [0.0, y]) if *y < 0.0 => return Err(Fault::evaluation("zero_divisor")),
        ("log" | "log2" | "log10" | "cot", [0.0]) | ("atan2" | "atan", [0.0, 0.0]) => f64::NAN,
        ("pi", []) => consts::PI,
        ("e", []) => consts::E,
        ("epsilon", []) => f64::EPSILON,
        ("+", [x, y]) => x + y,
        ("-", [x, y]) => x - y,
        ("*", [x, y]) => x * y,
        ("/", [x, y]) => x / y,
        ("**" | "^", [x, y]) => x.powf(*y),
        ("atan2" | "atan", [y, x]) => y.atan2(*x),
        ("log", [base, x]) => x.ln() / base.ln(),
        ("copysign", [x, y]) => x.copysign(*y),
        ("nexttoward", [x, y]) => libm::nextafter(*x, *y),
        ("sign", [x]) if *x == 0.0 => *x,
        (_, [x]) if let Some(function) = unary(name) => function(*x),
        _ => return Ok(None),
    };
    if result.is_nan() && !floats.iter().any(|float| float.is_nan()) {
        Err(Fault::evaluation("undefined"))
    } else if result.is_infinite() && floats.iter().all(|float| float.is_finite()) {
        Err(Fault::evaluation("float_overflow"))
    } else {
        Ok(Some(Number::Float(result)))
    }
}

fn unary(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "float" => |x| x,
        "abs" => f64::abs,
        "sign" => f64::signum,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        "cot" => |x| x.tan().recip(),
        "acot" => |x| x.recip().atan(),
        "acoth" => |x| x.recip().atanh(),
        "erf" => libm::erf,
        "erfc" => libm::erfc,
        "lgamma" => libm::lgamma,
        "float_integer_part" => f64::trunc,
        "float_fractional_part" => f64::fract,
        _ => return None,
    })
}

fn whole(float: f64) -> Fallible<Option<Number>> {
    IBig::try_from(float).map(|integer| Some(integer.into())).map_err(|_| Fault::evaluation("undefined"))
}
