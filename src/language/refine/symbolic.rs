//! Values that may be unknown, and the cases that they come to.

use super::number::Quantity;
use super::set::Set;
use super::{Refiner, both, reserve};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::linear::Sum;
use crate::constraints::{Declaration, Sort};
use crate::language::error::{Checked, Culprit, Error, Problem};
use crate::language::tree::{UnknownId, Wanted};
use crate::language::types::Type;
use crate::language::words::{self, Role};
use crate::language::world::World;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::values::{Shape, Value};
use std::rc::Rc;

const CASES: &str = "the values of a term with unknowns";

/// Something, with the condition under which it counts.
pub type Case<T> = (Expr, T);

#[derive(Clone)]
pub enum Symbolic {
    Known(Value),
    /// An integer of the store.
    Integer(Var),
    /// An integer that is computed from unknowns.
    Number(Rc<Sum>),
    /// An element variable of the store, or that of a quantifier which is being eliminated.
    Element(Var),
    /// An integer of the store that numbers the values of a function.
    Numbered(Var, Rc<Declaration>),
    Set(Set),
    Compound(Atom, Rc<[Symbolic]>),
    /// At most one of the conditions holds.
    Choice(Rc<[Case<Symbolic>]>),
    /// An operator that the place where it is looked for will give its meaning.
    Late(Atom, Rc<[Symbolic]>),
    /// An unknown that only the values of a goal can give a sort.
    Unsorted(UnknownId),
}

impl Symbolic {
    pub fn is_late(&self) -> bool {
        match self {
            Symbolic::Late(..) => true,
            Symbolic::Compound(_, parts) => parts.iter().any(Symbolic::is_late),
            _ => false,
        }
    }

    pub fn choice(mut cases: Vec<Case<Symbolic>>) -> Symbolic {
        cases.retain(|case| case.0.value() != Some(false));
        match cases.len() {
            1 if cases[0].0.value() == Some(true) => cases.swap_remove(0).1,
            _ => Symbolic::Choice(cases.into()),
        }
    }
}

impl<W: World> Refiner<W> {
    pub fn variable(&mut self, var: Var, sort: Sort) -> Checked<Symbolic> {
        Ok(match sort {
            Sort::Set => Symbolic::Set(self.unknown_set(var)),
            Sort::Element => Symbolic::Element(var),
            Sort::Boolean => self.world.share(var, Sort::Integer).map(|()| Symbolic::Integer(var))?,
            Sort::Integer => match self.world.constraints().numbering(var) {
                Some(declaration) => Symbolic::Numbered(var, declaration.clone()),
                None => Symbolic::Integer(var),
            },
        })
    }

    /// An unknown, with this sort unless it has one.
    pub fn unknown(&mut self, unknown: UnknownId, otherwise: Sort) -> Checked<Symbolic> {
        let entry = &self.world.unknowns()[unknown.0];
        let (link, sort) = (entry.link, entry.sort.unwrap_or(otherwise));
        let (var, sort) = link.map_or_else(|| self.world.link(unknown, sort).map(|var| (var, sort)), Ok)?;
        self.variable(var, sort)
    }

    /// The same, where what has no sort by now is an element.
    pub fn sorted(&mut self, term: &Symbolic) -> Checked<Symbolic> {
        if let Symbolic::Unsorted(unknown) = term {
            self.unknown(*unknown, Sort::Element)
        } else {
            Ok(term.clone())
        }
    }

    /// The value of a term in which no unknown has a say.
    pub fn known(&mut self, term: &Symbolic) -> Checked<Option<Value>> {
        Ok(match term {
            Symbolic::Known(value) => Some(*value),
            Symbolic::Set(set) => self.known_set(set)?.map(|own| self.values().intern(Shape::Set(own))),
            _ => None,
        })
    }

    pub fn compound(&mut self, name: Atom, parts: &[Symbolic]) -> Checked<Symbolic> {
        let mut values = smallvec::SmallVec::new();
        for part in parts {
            match self.known(part)? {
                Some(value) => values.push(value),
                None => return Ok(Symbolic::Compound(name, parts.into())),
            }
        }
        Ok(Symbolic::Known(self.values().intern(Shape::Compound(name, values))))
    }

    /// The arguments of a term that is sure to have this name and arity.
    pub fn parts(
        &mut self,
        term: &Symbolic,
        name: Atom,
        arity: usize,
    ) -> Option<smallvec::SmallVec<[Symbolic; 2]>> {
        match term {
            Symbolic::Compound(own, parts) if *own == name && parts.len() == arity => {
                Some(parts.iter().cloned().collect())
            }
            Symbolic::Known(value) => {
                let (_, parts) =
                    self.values().as_compound(*value).filter(|own| own.0 == name && own.1.len() == arity)?;
                Some(parts.iter().map(|&part| Symbolic::Known(part)).collect())
            }
            _ => None,
        }
    }

    pub fn pair(&mut self, term: &Symbolic) -> Option<[Symbolic; 2]> {
        self.parts(term, Atom::MINUS, 2)?.into_inner().ok()
    }

    /// The items, if it is a list.
    pub fn items(&mut self, list: &Symbolic) -> Option<Vec<Symbolic>> {
        let (mut items, mut rest) = (Vec::new(), list);
        while let Symbolic::Compound(Atom::DOT, parts) = rest
            && let [item, others] = &parts[..]
        {
            items.push(item.clone());
            rest = others;
        }
        let Symbolic::Known(rest) = rest else { return None };
        items.extend(self.values().as_list(*rest)?.into_iter().map(Symbolic::Known));
        Some(items)
    }

    /// The error that a term cannot stand in a role.
    pub fn misplaced(&mut self, term: &Symbolic, role: Role) -> Error {
        Problem::Expected(role).of(match term {
            Symbolic::Known(value) => Culprit::Value(*value),
            Symbolic::Integer(var) | Symbolic::Element(var) | Symbolic::Numbered(var, _) => {
                Culprit::Variable(*var)
            }
            _ => Culprit::Unnamed,
        })
    }

    /// That something holds of whichever case does.
    pub fn in_some_case<T>(
        &mut self,
        cases: &[Case<T>],
        mut holds: impl FnMut(&mut Self, &T) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let mut ways = Vec::new();
        for (condition, case) in cases {
            self.poll()?;
            let way = both(condition.clone(), self.guarded(condition, |own| deep(|| holds(own, case)))?);
            match way.value() {
                Some(false) => {}
                _ => ways.push(way),
            }
        }
        Ok(Expr::or(ways))
    }

    /// The values that a term may have, each with the condition that it has it. It is an error if they are infinitely many.
    pub fn cases(&mut self, term: &Symbolic) -> Checked<Vec<Case<Value>>> {
        match term {
            Symbolic::Known(value) => Ok(vec![(Expr::TRUE, *value)]),
            Symbolic::Integer(_) | Symbolic::Number(_) => self.integer_cases(term),
            Symbolic::Numbered(var, declaration) => {
                let case =
                    |(code, &element): (i64, _)| (self.is_value(*var, code), self.values().value(element));
                let mut cases: Vec<_> = (1..).zip(&declaration.numbering).map(case).collect();
                cases.retain(|case| case.0.value() != Some(false));
                Ok(cases)
            }
            Symbolic::Element(var) => {
                let members = self.members_of(&Expr::Var(*var)).map_err(|error| self.blame(error, *var))?;
                Ok(members.list.iter().map(|own| (own.0.clone(), self.values().value(own.1))).collect())
            }
            Symbolic::Set(set) => self.set_cases(set),
            Symbolic::Compound(name, parts) => self.compound_cases(*name, parts),
            Symbolic::Choice(alternatives) => {
                let mut all = Vec::new();
                for (holds, alternative) in alternatives.iter() {
                    self.poll()?;
                    let cases = deep(|| self.cases(alternative))?.into_iter();
                    all.extend(cases.map(|(own, value)| (both(holds.clone(), own), value)));
                }
                Ok(all)
            }
            Symbolic::Late(..) => self.settled(term, &Type::Nothing).and_then(|own| self.cases(&own)),
            Symbolic::Unsorted(_) => self.sorted(term).and_then(|own| self.cases(&own)),
        }
    }

    /// An error that lacks a bound names this variable, unless it names another.
    pub(super) fn blame(&self, mut error: Error, var: Var) -> Error {
        if error.may_pass() && matches!(error.0.1, Culprit::Unnamed) {
            error.0.1 = Culprit::Variable(var);
        }
        error
    }

    fn compound_cases(&mut self, name: Atom, parts: &[Symbolic]) -> Checked<Vec<Case<Value>>> {
        let rows = self.combinations(parts)?.into_iter();
        Ok(rows.map(|(holds, parts)| (holds, self.values().compound(name, &parts))).collect())
    }

    /// The values that some terms may have together.
    pub fn combinations(&mut self, terms: &[Symbolic]) -> Checked<Vec<Case<Vec<Value>>>> {
        let mut rows = vec![(Expr::TRUE, Vec::new())];
        for term in terms {
            let cases = deep(|| self.cases(term))?;
            reserve(rows.len().saturating_mul(cases.len()), CASES)?;
            let mut longer = Vec::new();
            for (holds, values) in &rows {
                self.poll()?;
                let extended = |(own, value): &Case<Value>| {
                    (both(holds.clone(), own.clone()), [values, &[*value][..]].concat())
                };
                longer.extend(cases.iter().map(extended));
            }
            rows = longer;
        }
        Ok(rows)
    }

    /// An operator whose operands' types only their values tell.
    pub fn late(&mut self, name: Atom, operands: &[Symbolic], wanted: Wanted) -> Checked<Symbolic> {
        let meanings = words::meanings(name.name(), operands.len());
        let is_minus = name == Atom::MINUS && operands.len() == 2;
        if let Some(word) = meanings.set.filter(|_| !is_minus || wanted == Wanted::Set)
            && self.are_operands_of(word, operands)?
        {
            return self.set_word(word, operands).map(Symbolic::Set);
        }
        match (wanted, meanings.arithmetic()) {
            (Wanted::ByPlace, _) => Ok(Symbolic::Late(name, operands.into())),
            (Wanted::Integer, Some(word)) if let Some(are_numbers) = self.are_integers(operands)? => {
                if !are_numbers {
                    return self.compound(name, operands);
                }
                let numbers =
                    operands.iter().map(|own| self.as_number(own)).collect::<Checked<Vec<Quantity>>>()?;
                let number = self.arithmetic(word, numbers.into())?;
                self.symbolic_of(number)
            }
            (Wanted::Integer, Some(_)) => {
                let mut cases = Vec::new();
                for (holds, values) in self.combinations(operands)? {
                    let values = Vec::from_iter(values.into_iter().map(Symbolic::Known));
                    cases.push((holds.clone(), self.guarded(&holds, |own| own.late(name, &values, wanted))?));
                }
                Ok(Symbolic::choice(cases))
            }
            _ => self.compound(name, operands),
        }
    }

    /// A term whose late operators have the meanings that a place gives them.
    pub fn settled(&mut self, term: &Symbolic, place: &Type) -> Checked<Symbolic> {
        let (Symbolic::Late(name, parts) | Symbolic::Compound(name, parts)) = term else {
            return Ok(term.clone());
        };
        let wanted = match place {
            _ if matches!(term, Symbolic::Compound(..)) => None,
            Type::Integer => Some(Wanted::Integer),
            Type::Set(_) => Some(Wanted::Set),
            _ => None,
        };
        let part = |(at, part)| {
            let place = if wanted.is_some() { place.clone() } else { place.part(*name, parts.len(), at) };
            deep(|| self.settled(part, &place))
        };
        let parts = parts.iter().enumerate().map(part).collect::<Checked<Vec<_>>>()?;
        match wanted {
            Some(wanted) => self.late(*name, &parts, wanted),
            None => self.compound(*name, &parts),
        }
    }

    /// The type of what a term may be, as the bounds show.
    pub(super) fn type_of(&mut self, term: &Symbolic) -> Checked<Type> {
        Ok(match term {
            Symbolic::Known(value) => Type::of_value(*value, self.values()),
            Symbolic::Integer(_) | Symbolic::Number(_) => Type::Integer,
            Symbolic::Set(_) => Type::set_of(Type::Any),
            Symbolic::Element(var) => self.type_in(&Expr::Var(*var))?,
            Symbolic::Numbered(_, own) => {
                Type::of_elements(own.values.as_ref().expect("they are numbered"), self.values())
            }
            Symbolic::Compound(name, parts) => Type::compound(
                *name,
                parts.iter().map(|own| deep(|| self.type_of(own))).collect::<Checked<Vec<_>>>()?,
            ),
            Symbolic::Choice(cases) => cases
                .iter()
                .try_fold(Type::Nothing, |all, case| Checked::Ok(all.join(&self.type_of(&case.1)?)))?,
            Symbolic::Late(..) | Symbolic::Unsorted(_) => Type::Any,
        })
    }

    /// The type of the members of a set. One without a bound waits for one, as long as any may come.
    pub(super) fn type_in(&mut self, set: &Expr) -> Checked<Type> {
        let possible = self.enclosure(set)?.possible;
        if !possible.is_finite() && !self.is_final {
            return Err(Problem::Unbounded.into());
        } else if possible.is_finite() && possible.are_integers() && !possible.is_empty() {
            return Ok(Type::Integer);
        }
        let known = self.types.entry(Rc::as_ptr(&possible));
        Ok(known.or_insert_with(|| (Type::of_elements(&possible, self.world.values()), possible)).0.clone())
    }
}
