//! Solutions as FlatZinc prints them.

use super::arguments::Value;
use super::syntax::Expr;
use super::{Read, Refusal};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};

/// A name with an output annotation.
pub struct Shown {
    /// All that comes before the value.
    start: String,
    value: Value,
    is_boolean: bool,
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn number(value: &Int) -> String {
    value.to_big().unwrap_or_default().to_string()
}

impl Shown {
    pub fn of(annotation: &Expr, name: &str, value: &Value, is_boolean: bool) -> Read<Option<Shown>> {
        let malformed =
            || Refusal::saying("an array is shown by output_array([1..n, ...]), and all else by output_var");
        let indices = |range: &Expr| match range {
            Expr::Range(first, last) => Ok(format!("{first}..{last}, ")),
            Expr::Set(elements) if elements.is_empty() => Ok("{}, ".into()),
            _ => Err(malformed()),
        };
        let start = match (annotation, value) {
            (Expr::Call("output_array", arguments), Value::Array(_))
                if let [Expr::Array(ranges)] = &arguments[..] =>
            {
                format!(
                    "{name} = array{}d({}",
                    ranges.len(),
                    ranges.iter().map(indices).collect::<Read<String>>()?
                )
            }
            (Expr::Call("output_array", _), _) | (Expr::Name("output_var"), Value::Array(_)) => {
                return Err(malformed());
            }
            (Expr::Name("output_var"), _) => format!("{name} = "),
            _ => return Ok(None),
        };
        Ok(Some(Shown { start, value: value.clone(), is_boolean }))
    }

    pub fn vars(&self) -> Vec<Var> {
        let own = |value: &Value| match value {
            Value::Variable(var) => vec![*var],
            Value::Set(members) => {
                members.get().iter().flat_map(|set| set.0.iter().map(|own| own.1)).collect()
            }
            Value::Integer(_) | Value::Known(_) | Value::Array(_) => Vec::new(),
        };
        if let Value::Array(items) = &self.value {
            items.iter().flat_map(own).collect()
        } else {
            own(&self.value)
        }
    }

    pub fn line(&self, values: &[Int]) -> String {
        format!("{}{};\n", self.start, self.text(&self.value, values))
    }

    fn text(&self, value: &Value, values: &[Int]) -> String {
        let scalar =
            |value: &Int| if self.is_boolean { (*value == Int::one()).to_string() } else { number(value) };
        match value {
            Value::Integer(value) => scalar(&(*value).into()),
            Value::Variable(var) => scalar(&values[var.index()]),
            Value::Known(elements) if let [(first, last)] = elements.ranges() => {
                format!("{}..{}", number(first), number(last))
            }
            Value::Known(elements) => format!("{{{}}}", joined(elements.values().map(|own| number(&own)))),
            Value::Set(members) => {
                let present = members
                    .get()
                    .into_iter()
                    .flat_map(|set| set.0.iter())
                    .filter(|own| values[own.1.index()] == Int::one());
                format!("{{{}}}", joined(present.map(|own| own.0.to_string())))
            }
            Value::Array(items) => format!("[{}])", joined(items.iter().map(|item| self.text(item, values)))),
        }
    }
}
