//! Prolog's numbers: unbounded integers and floats.

use dashu_int::IBig;
use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// An integer that does not fit `Int`.
    Big(IBig),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(integer: IBig) -> Number {
        i64::try_from(&integer).map_or(Number::Big(integer), Number::Int)
    }
}

impl Number {
    pub fn to_integer(&self) -> Option<IBig> {
        match self {
            Number::Int(small) => Some(IBig::from(*small)),
            Number::Big(big) => Some(big.clone()),
            Number::Float(_) => None,
        }
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(small) => *small as f64,
            Number::Big(big) => big.to_f64().value(),
            Number::Float(float) => *float,
        }
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    pub fn is_negative(&self) -> bool {
        self.to_float().is_sign_negative()
    }

    pub fn negated(&self) -> Number {
        match self.to_integer() {
            Some(integer) => Number::from(-integer),
            None => Number::Float(-self.to_float()),
        }
    }

    /// Compares by exact value; not-a-number is unordered.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (_, Number::Float(float)) => match IBig::try_from(float.floor()) {
                Ok(floor) if float.fract() == 0.0 => Some(self.to_integer()?.cmp(&floor)),
                Ok(floor) => Some(self.to_integer()?.cmp(&floor).then(Ordering::Less)),
                Err(_) => 0.0.partial_cmp(float),
            },
            _ => Some(self.to_integer().cmp(&other.to_integer())),
        }
    }

    /// The standard order of terms: by value, and a float before an equal integer.
    pub fn standard_order(&self, other: &Number) -> Ordering {
        let is_nan = |number: &Number| number.to_float().is_nan();
        let by_value = self.compare(other).unwrap_or_else(|| is_nan(other).cmp(&is_nan(self)));
        by_value
            .then(other.is_float().cmp(&self.is_float()))
            .then(other.is_negative().cmp(&self.is_negative()))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Number::Int(small) => write!(f, "{small}"),
            Number::Big(ref big) => write!(f, "{big}"),
            Number::Float(float) if float.is_nan() => f.write_str("1.5NaN"),
            Number::Float(float) if float.is_infinite() => write!(f, "{:.1}Inf", float.signum()),
            Number::Float(float) if float == 0.0 || (1e-4..1e15).contains(&float.abs()) => {
                write!(f, "{float:?}")
            }
            Number::Float(float) => {
                let text = format!("{float:e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
                let point = if mantissa.contains('.') { "" } else { ".0" };
                write!(f, "{mantissa}{point}e{:+}", exponent.parse::<i32>().unwrap_or(0))
            }
        }
    }
}
