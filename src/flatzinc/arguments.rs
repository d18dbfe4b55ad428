//! Values, and the arguments of a constraint as the types that it wants.

use super::builder::Builder;
use super::sets::Members;
use super::{Read, Refusal};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::model::Literal;
use std::cell::OnceCell;
use std::rc::Rc;

/// A Boolean is the integer 0 or 1.
#[derive(Clone)]
pub enum Value {
    Integer(i64),
    Variable(Var),
    Known(Rc<Domain>),
    /// A set that is declared without bounds gets its members from the constraint that defines it.
    Set(Rc<OnceCell<Members>>),
    Array(Rc<[Value]>),
}

impl Value {
    pub fn lacks_bounds(&self) -> bool {
        match self {
            Value::Set(members) => members.get().is_none(),
            Value::Array(items) => items.iter().any(Value::lacks_bounds),
            Value::Integer(_) | Value::Variable(_) | Value::Known(_) => false,
        }
    }

    /// All that its sets may have.
    pub fn elements(&self) -> Domain {
        match self {
            Value::Set(members) => {
                Domain::of_values(members.get().iter().flat_map(|set| set.0.iter().map(|own| own.0.into())))
            }
            Value::Known(elements) => Domain::clone(elements),
            Value::Array(items) => {
                Domain::of_ranges(items.iter().flat_map(|own| own.elements().ranges().to_vec()))
            }
            Value::Integer(_) | Value::Variable(_) => Domain::of_values([]),
        }
    }
}

/// A type of argument.
pub trait Argument: Sized {
    fn description() -> String;

    /// `None` if the value has another type.
    fn of(value: &Value, builder: &mut Builder) -> Read<Option<Self>>;
}

impl Argument for i64 {
    fn description() -> String {
        "a known integer".into()
    }

    fn of(value: &Value, builder: &mut Builder) -> Read<Option<i64>> {
        Ok(match *value {
            Value::Integer(value) => Some(value),
            Value::Variable(var) => builder.domain(var).value().and_then(|own| own.small()),
            _ => None,
        })
    }
}

impl Argument for Var {
    fn description() -> String {
        "an integer".into()
    }

    fn of(value: &Value, builder: &mut Builder) -> Read<Option<Var>> {
        Ok(match *value {
            Value::Integer(value) => Some(builder.constant(value)),
            Value::Variable(var) => Some(var),
            _ => None,
        })
    }
}

impl Argument for Literal {
    fn description() -> String {
        "a Boolean".into()
    }

    fn of(value: &Value, builder: &mut Builder) -> Read<Option<Literal>> {
        let var = <Var as Argument>::of(value, builder)?;
        Ok(var
            .filter(|&var| {
                builder.domain(var).min() >= Int::zero() && builder.domain(var).max() <= Int::one()
            })
            .map(Literal::of))
    }
}

impl Argument for Members {
    fn description() -> String {
        "a set".into()
    }

    fn of(value: &Value, builder: &mut Builder) -> Read<Option<Members>> {
        Ok(match value {
            Value::Set(members) => members.get().cloned(),
            Value::Known(elements) => Some(Members::of(elements, || builder.constant(1))?),
            _ => None,
        })
    }
}

impl<T: Argument> Argument for Vec<T> {
    fn description() -> String {
        format!("an array, each item {}", T::description())
    }

    fn of(value: &Value, builder: &mut Builder) -> Read<Option<Vec<T>>> {
        let Value::Array(items) = value else { return Ok(None) };
        items.iter().map(|item| T::of(item, builder)).collect()
    }
}

/// A constraint that is being added.
pub struct Call<'a> {
    pub builder: &'a mut Builder,
    pub name: &'a str,
    pub arguments: &'a [Value],
}

impl Call<'_> {
    pub fn get<T: Argument>(&mut self, at: usize) -> Read<T> {
        let wrong =
            || Refusal::saying(format!("argument {} of {} must be {}", at + 1, self.name, T::description()));
        T::of(&self.arguments[at], self.builder)?.ok_or_else(wrong)
    }

    pub fn first<T: Argument, const N: usize>(&mut self) -> Read<[T; N]> {
        let all = (0..N).map(|at| self.get(at)).collect::<Read<Vec<T>>>()?;
        Ok(all.try_into().unwrap_or_else(|_| unreachable!("there are as many")))
    }

    pub fn require_equal_lengths(&self, lengths: &[usize]) -> Read<()> {
        let are_equal = lengths.windows(2).all(|pair| pair[0] == pair[1]);
        are_equal
            .then_some(())
            .ok_or_else(|| Refusal::saying(format!("the arrays of {} differ in length", self.name)))
    }
}
