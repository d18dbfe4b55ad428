//! Types: what an expression may be. They form a lattice, from `Nothing` up to `Any`.

use crate::syntax::atom::Atom;
use crate::values::{Elements, Shape, Value, Values};
use std::rc::Rc;

/// Past so many levels of parts, or so many kinds in a mixture, the values themselves tell.
const DEEPEST: usize = 6;
const MOST_KINDS: usize = 16;

#[derive(Clone, PartialEq, Debug)]
pub enum Type {
    /// The type of the members of `{}`.
    Nothing,
    Integer,
    Decimal,
    /// An atom or a string.
    Name,
    Compound(Atom, Rc<[Type]>),
    List(Rc<Type>),
    Set(Rc<Type>),
    /// Two or more of the above, each of another kind.
    Mixture(Rc<[Type]>),
    /// Some type that only the values tell, as those of a goal with inputs.
    Late,
    /// That of the open universe.
    Any,
}

impl Type {
    pub fn set_of(members: Type) -> Type {
        Type::Set(members.bounded(DEEPEST).into())
    }

    pub fn list_of(items: Type) -> Type {
        Type::List(items.bounded(DEEPEST).into())
    }

    pub fn compound(name: Atom, parts: impl IntoIterator<Item = Type>) -> Type {
        Type::Compound(name, parts.into_iter().map(|part| part.bounded(DEEPEST)).collect())
    }

    pub fn pair(first: Type, second: Type) -> Type {
        Type::compound(Atom::MINUS, [first, second])
    }

    fn bounded(self, depth: usize) -> Type {
        if self.fits(depth) { self } else { Type::Late }
    }

    fn fits(&self, depth: usize) -> bool {
        match self {
            Type::Compound(_, parts) => depth > 0 && parts.iter().all(|part| part.fits(depth - 1)),
            Type::List(inner) | Type::Set(inner) => depth > 0 && inner.fits(depth - 1),
            Type::Mixture(kinds) => kinds.iter().all(|kind| kind.fits(depth)),
            _ => true,
        }
    }

    pub fn of_value(value: Value, values: &Values) -> Type {
        Type::Nothing.with_value(value, values, DEEPEST)
    }

    pub fn of_values(all: impl IntoIterator<Item = Value>, values: &Values) -> Type {
        all.into_iter().fold(Type::Nothing, |known, value| known.with_value(value, values, DEEPEST))
    }

    /// The type of the members.
    pub fn of_elements(elements: &Elements, values: &Values) -> Type {
        Type::Nothing.with_elements(elements, values, DEEPEST)
    }

    fn with_elements(self, elements: &Elements, values: &Values, depth: usize) -> Type {
        if !elements.is_finite() {
            return Type::Any;
        }
        let has_integers = !elements.is_empty() && elements.sample().as_integer().is_some();
        let first = if has_integers { self.join(&Type::Integer) } else { self };
        elements.names().fold(first, |known, own| known.with_value(values.value(own), values, depth))
    }

    fn with_value(self, value: Value, values: &Values, depth: usize) -> Type {
        if self.has(value, values) {
            return self;
        }
        let part = |known: Type, &part: &Value| known.with_value(part, values, depth - 1);
        self.join(&match values.shape(value) {
            None | Some(Shape::Big(_)) => Type::Integer,
            Some(Shape::Float(_)) => Type::Decimal,
            Some(Shape::Atom(Atom::NIL)) => Type::list_of(Type::Nothing),
            Some(Shape::Atom(_) | Shape::Text(_)) => Type::Name,
            Some(_) if depth == 0 => Type::Late,
            Some(Shape::Set(own)) => Type::set_of(Type::Nothing.with_elements(own, values, depth - 1)),
            Some(_) if let Some(items) = values.as_list(value) => {
                Type::list_of(items.iter().fold(Type::Nothing, part))
            }
            Some(Shape::Compound(name, parts)) => {
                Type::compound(*name, parts.iter().map(|own| part(Type::Nothing, own)))
            }
        })
    }

    /// A quick test that needs no new type. It may miss.
    fn has(&self, value: Value, values: &Values) -> bool {
        match (self, values.shape(value)) {
            (Type::Late | Type::Any, _) | (Type::Integer, None) => true,
            (Type::Name, Some(Shape::Atom(name))) => *name != Atom::NIL,
            (Type::Compound(name, types), Some(Shape::Compound(own, parts))) => {
                name == own
                    && types.len() == parts.len()
                    && types.iter().zip(parts).all(|(kind, &part)| kind.has(part, values))
            }
            _ => false,
        }
    }

    /// The kinds that it mixes; none for `Nothing`.
    pub fn kinds(&self) -> &[Type] {
        match self {
            Type::Nothing => &[],
            Type::Mixture(kinds) => kinds,
            _ => std::slice::from_ref(self),
        }
    }

    fn is_like(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Compound(name, parts), Type::Compound(own, others)) => {
                name == own && parts.len() == others.len()
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    fn mixture(mut kinds: Vec<Type>) -> Type {
        match kinds.len() {
            0 => Type::Nothing,
            1 => kinds.swap_remove(0),
            2..=MOST_KINDS => Type::Mixture(kinds.into()),
            _ => Type::Late,
        }
    }

    /// Two types of one kind, combined part by part.
    fn zipped(&self, other: &Type, combine: fn(&Type, &Type) -> Type) -> Type {
        match (self, other) {
            (Type::Compound(name, parts), Type::Compound(_, others)) => {
                Type::Compound(*name, parts.iter().zip(&**others).map(|own| combine(own.0, own.1)).collect())
            }
            (Type::List(own), Type::List(other)) => Type::List(combine(own, other).into()),
            (Type::Set(own), Type::Set(other)) => Type::Set(combine(own, other).into()),
            _ => self.clone(),
        }
    }

    pub fn join(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Any, _) | (_, Type::Any) => return Type::Any,
            (Type::Late, _) | (_, Type::Late) => return Type::Late,
            _ if self == other => return self.clone(),
            _ => {}
        }
        let mut kinds = self.kinds().to_vec();
        for kind in other.kinds() {
            match kinds.iter_mut().find(|own| own.is_like(kind)) {
                Some(own) => *own = own.zipped(kind, Type::join),
                None => kinds.push(kind.clone()),
            }
        }
        Type::mixture(kinds)
    }

    pub fn meet(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Any, own) | (own, Type::Any) | (Type::Late, own) | (own, Type::Late) => {
                return own.clone();
            }
            _ if self == other => return self.clone(),
            _ => {}
        }
        let common = |own: &Type| {
            let common = own.zipped(other.kinds().iter().find(|kind| kind.is_like(own))?, Type::meet);
            (!matches!(&common, Type::Compound(_, parts) if parts.contains(&Type::Nothing))).then_some(common)
        };
        Type::mixture(self.kinds().iter().filter_map(common).collect())
    }

    /// Whether it says nothing of the kind of its values.
    pub fn is_open(&self) -> bool {
        matches!(self, Type::Late | Type::Any)
    }

    fn inner(&self, pick: impl Fn(&Type) -> Option<&Type>) -> Type {
        if self.is_open() {
            return self.clone();
        }
        self.kinds().iter().filter_map(pick).fold(Type::Nothing, |known, own| known.join(own))
    }

    /// The type of the members of a set, or of the items of a list.
    pub fn members(&self) -> Type {
        self.inner(|kind| if let Type::Set(own) | Type::List(own) = kind { Some(own) } else { None })
    }

    /// The type of one argument of its compounds of a name and an arity.
    pub fn part(&self, name: Atom, arity: usize, at: usize) -> Type {
        self.inner(|kind| match kind {
            Type::Compound(own, parts) if *own == name && parts.len() == arity => Some(&parts[at]),
            Type::List(items) if name == Atom::DOT && arity == 2 => Some(if at == 0 { items } else { kind }),
            _ => None,
        })
    }

    /// The type of the first or the second parts of a relation's pairs.
    pub fn ends(&self, at: usize) -> Type {
        self.members().part(Atom::MINUS, 2, at)
    }

    pub fn has_compound(&self, name: Atom, arity: usize) -> bool {
        self.kinds()
            .iter()
            .any(|own| matches!(own, Type::Compound(own, parts) if *own == name && parts.len() == arity))
    }

    pub fn has_sets(&self) -> bool {
        self.kinds().iter().any(|kind| matches!(kind, Type::Set(_)))
    }

    /// Whether all its values are numbers.
    pub fn is_numeric(&self) -> bool {
        self.kinds().iter().all(|kind| matches!(kind, Type::Integer | Type::Decimal))
    }

    pub fn has_integers(&self) -> bool {
        self.kinds().contains(&Type::Integer)
    }

    /// The type as a message names it.
    pub fn in_words(&self) -> String {
        match self {
            Type::Integer => "an integer".into(),
            Type::Decimal => "a decimal".into(),
            Type::Name => "a name".into(),
            Type::Compound(Atom::MINUS, parts) if parts.len() == 2 => "a pair".into(),
            Type::Compound(name, parts) => format!("a term {}/{}", name.name(), parts.len()),
            Type::List(_) => "a list".into(),
            Type::Set(_) => "a set".into(),
            Type::Mixture(kinds) => Vec::from_iter(kinds.iter().map(Type::in_words)).join(" or "),
            Type::Nothing => "nothing".into(),
            Type::Late | Type::Any => "anything".into(),
        }
    }
}

#[test]
fn a_meet_keeps_what_both_mixtures_have() {
    let cell = Type::pair(Type::Integer, Type::Integer);
    let left = cell.join(&Type::Integer).join(&Type::pair(Type::Name, Type::Integer));
    let right = cell.join(&Type::Name);
    assert_eq!(left.part(Atom::MINUS, 2, 0), Type::Integer.join(&Type::Name));
    assert_eq!(left.meet(&right), cell);
    assert_eq!(cell.meet(&Type::pair(Type::Name, Type::Any)), Type::Nothing);
    assert_eq!(Type::set_of(Type::Name).meet(&Type::set_of(Type::Integer)), Type::set_of(Type::Nothing));
    assert_eq!(Type::Late.meet(&Type::Any), Type::Late);
}
