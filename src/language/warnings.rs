//! Readings that are probably slips. They stay, but are never silent.

use super::tree::{Op, Place, Tree};
use super::types::Type;
use crate::syntax::atom::Atom;
use crate::values::{Elements, Value, Values};

#[derive(Clone)]
pub struct Warning {
    pub slip: Slip,
    pub place: Place,
}

#[derive(Clone)]
pub enum Slip {
    /// A name that is none of a function's arguments, with the nearest that is one.
    Argument(Atom, Option<Atom>),
    /// The same for its values.
    Value(Atom, Option<Atom>),
    NeverEqual(Type, Type),
    /// A term around a set, with the word that it is like.
    UnknownWord(Option<&'static str>),
    ArithmeticTerm,
    DigitAsSet,
    /// A binder that is a word, though the program has a predicate of that name.
    HiddenPredicate,
}

impl Slip {
    /// Its name in an error term.
    pub fn kind(&self) -> &'static str {
        match self {
            Slip::Argument(..) => "unknown_argument",
            Slip::Value(..) => "unknown_value",
            Slip::NeverEqual(..) => "never_equal",
            Slip::UnknownWord(_) => "unknown_word",
            Slip::ArithmeticTerm => "arithmetic_term",
            Slip::DigitAsSet => "digit_as_set",
            Slip::HiddenPredicate => "hidden_predicate",
        }
    }

    /// The name that it is about, if it is not about the whole of what stands at its place.
    pub fn name(&self) -> Option<Atom> {
        if let Slip::Argument(name, _) | Slip::Value(name, _) = *self { Some(name) } else { None }
    }

    /// The rest of a sentence about the culprit, and what to write.
    pub fn in_words(&self) -> (String, String) {
        let offer = |nearest: Option<&str>, otherwise: &str| {
            nearest.map_or(otherwise.into(), |name| format!("did you mean {name}?"))
        };
        match self {
            Slip::Argument(_, nearest) => (
                "is none of the function's arguments".into(),
                offer(nearest.map(Atom::name), "without a value, the formula around it is false"),
            ),
            Slip::Value(_, nearest) => (
                "is none of the function's values".into(),
                offer(nearest.map(Atom::name), "check the spelling against the function's second set"),
            ),
            Slip::NeverEqual(left, right) => (
                format!("compares {} with {}, which are never equal", left.in_words(), right.in_words()),
                match (left, right) {
                    (Type::Set(_), _) | (_, Type::Set(_)) => "for a member of a set write in or notin",
                    (Type::Decimal, _) | (_, Type::Decimal) => "a decimal is no integer; write 3 for 3.0",
                    (Type::Integer, Type::Compound(..)) | (Type::Compound(..), Type::Integer) => {
                        "to compute a number where a term may stand, write #(A - B)"
                    }
                    _ => "check both sides against the sets that they come from",
                }
                .into(),
            ),
            Slip::UnknownWord(nearest) => (
                "is a plain term, since its name is no word of set/1".into(),
                offer(*nearest, "the size of a set is card(S); a word of your own is defined with :="),
            ),
            Slip::ArithmeticTerm => (
                "stays a term here, and is not computed".into(),
                "to compute it, write #(Expr) or compare it with #=".into(),
            ),
            Slip::DigitAsSet => (
                "reads 0 or 1 as a set: the empty one, or the universe".into(),
                "for the number write #=, for the element {1}, and for the sets {} and ~{}".into(),
            ),
            Slip::HiddenPredicate => (
                "is read as the word of set/1, and not as the program's predicate".into(),
                "to run the predicate, wrap it in call/1".into(),
            ),
        }
    }
}

/// Something written that should be an argument or a value of a function.
pub struct Mention {
    pub function: Tree,
    pub is_argument: bool,
    pub term: Tree,
}

/// The names that a term is written with, each with its place.
fn written_names(term: &Tree, values: &Values, names: &mut Vec<(Atom, Place)>) {
    let mut work = match &term.op {
        Op::Written(value) => vec![*value],
        Op::Known(elements, _) if elements.is_finite() => {
            elements.names().map(|own| values.value(own)).collect()
        }
        Op::Compound(_) | Op::Braces => {
            return term.operands.iter().for_each(|part| written_names(part, values, names));
        }
        _ => Vec::new(),
    };
    while let Some(value) = work.pop() {
        names.extend(values.as_atom(value).map(|name| (name, term.place)));
        work.extend(values.as_compound(value).map_or(&[][..], |own| own.1));
    }
}

/// The names anywhere in some elements.
pub fn names_in(elements: &Elements, values: &Values) -> rustc_hash::FxHashSet<Atom> {
    let mut work: Vec<Value> = elements.names().map(|own| values.value(own)).collect();
    let (mut names, mut seen) = (rustc_hash::FxHashSet::default(), rustc_hash::FxHashSet::default());
    while let Some(value) = work.pop() {
        names.extend(values.as_atom(value));
        if let Some((_, parts)) = values.as_compound(value).filter(|_| seen.insert(value)) {
            work.extend(parts);
        } else if let Some(set) = values.as_set(value).filter(|own| own.is_finite() && seen.insert(value)) {
            work.extend(set.names().map(|own| values.value(own)));
        }
    }
    names
}

impl Mention {
    pub fn names(&self, values: &Values) -> Vec<(Atom, Place)> {
        let mut names = Vec::new();
        written_names(&self.term, values, &mut names);
        names
    }

    /// The warning for a name that is not among those that the function has.
    pub fn misspelt(&self, name: Atom, known: &rustc_hash::FxHashSet<Atom>) -> Slip {
        let distance = |own: &Atom| strsim::damerau_levenshtein(name.name(), own.name());
        let nearest = known.iter().copied().min_by_key(|own| (distance(own), own.name()));
        let nearest = nearest.filter(|own| 2 * distance(own) <= name.name().len().max(own.name().len()));
        if self.is_argument { Slip::Argument(name, nearest) } else { Slip::Value(name, nearest) }
    }
}
