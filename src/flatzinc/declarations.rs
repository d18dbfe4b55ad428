//! Reading the items of a file in turn, so that only the model and the names are kept.

use super::arguments::{Call, Value};
use super::builder::Builder;
use super::output::Shown;
use super::sets::Members;
use super::syntax::{Declaration, Expr, Item, parse};
use super::tokens::Items;
use super::{Problem, Read, Refusal, WHAT};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::{self, clock::Pulse};
use rustc_hash::FxHashMap;

struct Reader<'a> {
    text: &'a str,
    builder: Builder,
    names: FxHashMap<&'a str, Value>,
    shown: Vec<Shown>,
    /// The sets that were declared without bounds, and the constraints that wait for them.
    unbounded: Vec<(&'a str, Value)>,
    waiting: Vec<(&'a str, Vec<Value>)>,
}

pub fn read(text: &str) -> Read<Problem> {
    let names = FxHashMap::from_iter([("false", Value::Integer(0)), ("true", Value::Integer(1))]);
    let mut reader = Reader {
        text,
        builder: Builder::default(),
        names,
        shown: Vec::new(),
        unbounded: Vec::new(),
        waiting: Vec::new(),
    };
    let (mut items, mut pulse) = (Items::of(text), Pulse::new(WHAT));
    while items.advance()? {
        pulse.check()?;
        let (item, place) = (parse(&items)?, items.spans[0].start..items.spans[items.tokens.len()].start);
        if let Some(objective) = reader.take(item).map_err(|refusal| refusal.or_at(place))? {
            reader.finish()?;
            return match items.advance()? {
                true => Err(Refusal::at(items.spans[0].clone(), "the solve item must be the last")),
                false => Ok(Problem { model: reader.builder.model, objective, shown: reader.shown }),
            };
        }
    }
    Err(Refusal::at(text.trim_end().len()..text.trim_end().len(), "the file ends without a solve item"))
}

impl<'a> Reader<'a> {
    /// A name is a part of the text.
    fn span(&self, name: &str) -> std::ops::Range<usize> {
        let start = name.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + name.len()
    }

    fn at(&self, name: &str, message: String) -> Refusal {
        Refusal::at(self.span(name), message)
    }

    /// Gives the objective, or that there is none, if this is the solve item.
    fn take(&mut self, item: Item<'a>) -> Read<Option<Option<Var>>> {
        let (expr, sign) = match item {
            Item::Predicate => return Ok(None),
            Item::Declaration(declaration) => return self.declare(declaration).map(|()| None),
            Item::Constraint(name, arguments) => {
                return self.constrain(name, self.values(&arguments)?).map(|()| None);
            }
            Item::Satisfy => return Ok(Some(None)),
            Item::Minimize(expr) => (expr, Int::one()),
            Item::Maximize(expr) => (expr, -Int::one()),
        };
        let arguments = &[self.value(&expr)?];
        let objective = Call { builder: &mut self.builder, name: "the solve item", arguments }.get(0)?;
        let cost = self.builder.sum(objective).times(sign);
        Ok(Some(Some(cost.as_var().unwrap_or_else(|| self.builder.model.define(cost)))))
    }

    fn constrain(&mut self, name: &'a str, arguments: Vec<Value>) -> Read<()> {
        let defined = match (name, &arguments[..]) {
            _ if self.unbounded.is_empty() => None,
            ("set_eq" | "set_subset", [part, whole]) if part.lacks_bounds() => {
                Some((part, std::slice::from_ref(whole)))
            }
            (
                "set_eq"
                | "set_superset"
                | "set_union"
                | "set_intersect"
                | "set_diff"
                | "set_symdiff"
                | "array_set_element"
                | "array_var_set_element",
                all,
            ) => all.split_last(),
            _ => None,
        };
        if let Some((set, operands)) =
            defined.filter(|own| own.0.lacks_bounds() && !own.1.iter().any(Value::lacks_bounds))
        {
            self.confine(set, &Value::Array(operands.into()).elements(), true)?;
        }
        if !self.unbounded.is_empty() && arguments.iter().any(Value::lacks_bounds) {
            self.waiting.push((name, arguments));
            return Ok(());
        }
        Call { builder: &mut self.builder, name, arguments: &arguments }.add()
    }

    /// Adds the constraints that have waited. Turning their order round each time ends a chain in either order at once.
    fn finish(&mut self) -> Read<()> {
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, self.waiting.len()) > self.waiting.len() {
            for (name, arguments) in std::mem::take(&mut self.waiting).into_iter().rev() {
                limits::poll(WHAT)?;
                self.constrain(name, arguments).map_err(|refusal| refusal.or_at(self.span(name)))?;
            }
        }
        let open = self.unbounded.iter().find(|own| own.1.lacks_bounds());
        open.map_or(Ok(()), |(name, _)| {
            Err(self.at(name, format!("{name} needs a finite set of possible elements")))
        })
    }

    fn values(&self, exprs: &[Expr]) -> Read<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn value(&self, expr: &Expr) -> Read<Value> {
        Ok(match *expr {
            Expr::Integer(value) => Value::Integer(value),
            Expr::Name(name) => {
                self.names.get(name).ok_or_else(|| self.at(name, format!("{name} is not declared")))?.clone()
            }
            Expr::Access(name, index) => match self.value(&Expr::Name(name))? {
                Value::Array(items) if (1..=items.len() as i64).contains(&index) => {
                    items[index as usize - 1].clone()
                }
                _ => return Err(self.at(name, format!("{name} has no item {index}"))),
            },
            Expr::Range(first, last) if first > last => Value::Known(Domain::of_values([]).into()),
            Expr::Range(first, last) => Value::Known(Domain::range(first.into(), last.into()).into()),
            Expr::Set(ref elements) => {
                let integer = |element: &Expr| match self.value(element)? {
                    Value::Integer(value) => Ok(Int::from(value)),
                    _ => Err(Refusal::saying("the elements of a set must be known integers")),
                };
                Value::Known(
                    Domain::of_values(elements.iter().map(integer).collect::<Read<Vec<_>>>()?).into(),
                )
            }
            Expr::Array(ref items) => Value::Array(self.values(items)?.into()),
            Expr::Float => return Err(Refusal::of_floats()),
            Expr::Text => return Err(Refusal::saying("only an annotation may have a string")),
            Expr::Call(name, _) => {
                return Err(self.at(name, "only an annotation may have a call as an argument".into()));
            }
        })
    }

    fn declare(&mut self, declaration: Declaration<'a>) -> Read<()> {
        let Declaration { length, is_variable, is_set, name, .. } = declaration;
        let domain = match &declaration.domain {
            Expr::Name("int") => Domain::all(),
            Expr::Name("bool") => Domain::boolean(),
            Expr::Name("float") => return Err(Refusal::of_floats()),
            other if let Value::Known(domain) = self.value(other)? => Domain::clone(&domain),
            _ => return Err(Refusal::saying("a type is int, bool, a range or a set of integers")),
        };
        let value = match (declaration.value.as_ref().map(|expr| self.value(expr)).transpose()?, length) {
            (None, _) if !is_variable => {
                return Err(self.at(name, format!("the parameter {name} has no value")));
            }
            (None, None) => self.variable(&domain, is_set)?,
            (None, Some(length)) => {
                let mut item = |_| {
                    limits::poll(WHAT).map_err(Refusal::from).and_then(|()| self.variable(&domain, is_set))
                };
                Value::Array((0..length).map(&mut item).collect::<Read<_>>()?)
            }
            (Some(Value::Array(items)), Some(length)) if items.len() as i64 == length.max(0) => {
                items.iter().try_for_each(|item| self.confine(item, &domain, is_set))?;
                Value::Array(items)
            }
            (Some(_), Some(length)) => {
                return Err(self.at(name, format!("{name} must be an array of {length} items")));
            }
            (Some(value), None) => self.confine(&value, &domain, is_set).map(|()| value)?,
        };
        if declaration.value.is_none() && value.lacks_bounds() {
            self.unbounded.push((name, value.clone()));
        }
        let is_boolean = matches!(declaration.domain, Expr::Name("bool"));
        for annotation in &declaration.annotations {
            self.shown.extend(Shown::of(annotation, name, &value, is_boolean)?);
        }
        self.names
            .insert(name, value)
            .map_or(Ok(()), |_| Err(self.at(name, format!("{name} is declared twice"))))
    }

    fn variable(&mut self, domain: &Domain, is_set: bool) -> Read<Value> {
        if is_set {
            let set = Value::Set(Default::default());
            return self.confine(&set, domain, true).map(|()| set);
        }
        let var = self.builder.model.var(Domain::all());
        self.builder.restrict(var, domain);
        Ok(Value::Variable(var))
    }

    /// Holds a value to its declared type.
    fn confine(&mut self, value: &Value, domain: &Domain, is_set: bool) -> Read<()> {
        match (value, is_set) {
            (&Value::Integer(value), false) if domain.contains(&value.into()) => {}
            (Value::Known(elements), true) if elements.without(domain).is_empty() => {}
            (Value::Integer(_), false) | (Value::Known(_), true) => self.builder.fail(),
            (&Value::Variable(var), false) => self.builder.restrict(var, domain),
            (Value::Set(members), true) if members.get().is_none() => {
                if domain.is_empty() || domain.is_finite() {
                    _ = members.set(Members::of(domain, || self.builder.model.boolean().var)?);
                }
            }
            (Value::Set(members), true) => {
                let outside = members
                    .get()
                    .into_iter()
                    .flat_map(|set| set.0.iter())
                    .filter(|own| !domain.contains(&own.0.into()));
                outside.for_each(|own| self.builder.restrict(own.1, &Domain::single(Int::zero())));
            }
            _ => return Err(Refusal::saying("the value does not have the declared type")),
        }
        Ok(())
    }
}
