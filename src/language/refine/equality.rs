//! That two values are the same, and that many all differ.

use super::set::{Form, Forms, Set};
use super::symbolic::Symbolic;
use super::{Refiner, both};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::linear::Sum;
use crate::constraints::Sort;
use crate::formula::arithmetic::Comparison;
use crate::language::error::{Checked, if_bounded};
use crate::language::types::Type;
use crate::language::world::World;
use crate::limits::deep;
use crate::model::kinds::distinct::Distinct;
use crate::sets::assertion::Predicate;
use crate::values::Value;

impl<W: World> Refiner<W> {
    pub fn equal(&mut self, left: &Symbolic, right: &Symbolic) -> Checked<Expr> {
        use Symbolic::{Choice, Compound, Element, Integer, Known, Number, Numbered, Set, Unsorted};
        match (left, right) {
            (Known(left), Known(right)) => Ok(Expr::Value(left == right)),
            (Choice(cases), other) | (other, Choice(cases)) => {
                self.in_some_case(cases, |own, case| own.equal(case, other))
            }
            _ if left.is_late() || right.is_late() => {
                let (left, right) = (self.settled_against(left, right)?, self.settled_against(right, left)?);
                self.equal(&left, &right)
            }
            (Unsorted(unknown), other) | (other, Unsorted(unknown)) => {
                let sort = match other {
                    Set(_) | Unsorted(_) => Sort::Set,
                    Known(value) if self.values().as_set(*value).is_some() => Sort::Set,
                    Integer(_) | Number(_) => Sort::Integer,
                    _ => Sort::Element,
                };
                self.unknown(*unknown, sort).and_then(|own| self.equal(&own, other))
            }
            (Element(left), Element(right)) if left == right => Ok(Expr::TRUE),
            (Element(left), Element(right)) => {
                Ok(self.tables.atom(Predicate::Equal, vec![Expr::Var(*left), Expr::Var(*right)]))
            }
            (Element(var), other) | (other, Element(var)) => self.element_equals(*var, other),
            (Numbered(left, own), Numbered(right, other)) if own.has_numbering_of(other) => {
                self.same_codes(*left, *right)
            }
            (Numbered(var, own), Known(value)) | (Known(value), Numbered(var, own)) => {
                let element = self.values().element(*value);
                Ok(own.code_of(element).map_or(Expr::FALSE, |code| self.is_value(*var, code)))
            }
            (own @ Numbered(..), other) | (other, own @ Numbered(..)) => self.equal_by_cases(own, other),
            (Set(set), other) | (other, Set(set)) => match other {
                Set(_) => self
                    .as_set(left)
                    .and_then(|left| self.as_set(right).and_then(|right| self.equal_sets(&left, &right))),
                Known(value) if self.values().as_set(*value).is_some() => {
                    self.as_set(other).and_then(|other| self.equal_sets(set, &other))
                }
                _ => Ok(Expr::FALSE),
            },
            (Compound(name, parts), other) | (other, Compound(name, parts)) => {
                let Some(others) = self.parts(other, *name, parts.len()) else { return Ok(Expr::FALSE) };
                let mut all = Expr::TRUE;
                for (own, other) in parts.iter().zip(&others) {
                    if all.value() != Some(false) {
                        all = both(all, deep(|| self.equal(own, other))?);
                    }
                }
                Ok(all)
            }
            (Known(value), _) | (_, Known(value))
                if Type::of_value(*value, self.values()) != Type::Integer =>
            {
                Ok(Expr::FALSE)
            }
            (Integer(var), Known(value)) | (Known(value), Integer(var))
                if let Some(small) = value.as_small() =>
            {
                Ok(self.is_value(*var, small))
            }
            _ => self.equal_numbers(left, right),
        }
    }

    pub fn unequal(&mut self, left: &Symbolic, right: &Symbolic) -> Checked<Expr> {
        match (left, right) {
            // As a membership it is an equation on sets, which the store solves without a search.
            (Symbolic::Element(left), Symbolic::Element(right)) if left != right => {
                Ok(!self.tables.atom(Predicate::Member, vec![Expr::Var(*left), Expr::Var(*right)]))
            }
            _ => Ok(!self.equal(left, right)?),
        }
    }

    fn settled_against(&mut self, term: &Symbolic, other: &Symbolic) -> Checked<Symbolic> {
        if !term.is_late() {
            return Ok(term.clone());
        }
        let place = self.type_of(other)?;
        let may_be_term =
            matches!(term, Symbolic::Late(name, parts) if place.has_compound(*name, parts.len()));
        self.settled(term, if place.has_integers() && !may_be_term { &Type::Integer } else { &place })
    }

    fn equal_numbers(&mut self, left: &Symbolic, right: &Symbolic) -> Checked<Expr> {
        let (left, right) = (self.as_number(left)?, self.as_number(right)?);
        self.compare(Comparison::Equal, left, right)
    }

    fn same_codes(&mut self, left: Var, right: Var) -> Checked<Expr> {
        if left == right {
            Ok(Expr::TRUE)
        } else {
            self.equal_numbers(&Symbolic::Integer(left), &Symbolic::Integer(right))
        }
    }

    fn equal_by_cases(&mut self, term: &Symbolic, other: &Symbolic) -> Checked<Expr> {
        let cases = self.cases(term)?;
        self.in_some_case(&cases, |own, &value| own.equal(&Symbolic::Known(value), other))
    }

    fn element_equals(&mut self, var: Var, other: &Symbolic) -> Checked<Expr> {
        let element = Symbolic::Element(var);
        if let Some(value) = self.known(other)? {
            let known = self.element(value)?;
            if self.draft.uses_bounds && self.bounds.has(var, known) == Some(false) {
                return Ok(Expr::FALSE);
            }
            let single = self.singleton(known);
            return Ok(self.tables.atom(Predicate::Member, vec![Expr::Var(var), single]));
        }
        // The membership adds nothing to the cases, but it gives the element a bound that the store can see.
        if let Symbolic::Numbered(_, declaration) = other {
            let values = Forms::known(declaration.values.clone().expect("numbered values are known"));
            return Ok(both(self.contains(&values, &element)?, self.equal_by_cases(other, &element)?));
        }
        let is_number = matches!(other, Symbolic::Integer(_) | Symbolic::Number(_));
        let is_stored = var.index() < Var::FIRST_AUXILIARY;
        if is_number
            && is_stored
            && (self.world.constraints().numbers.network.has(var) || self.type_of(&element)? == Type::Integer)
        {
            return self.equal_numbers(&element, other);
        }
        match if_bounded(self.equal_by_cases(&element, other))? {
            Err(lack) => match (if_bounded(self.equal_by_cases(other, &element))?, other) {
                (Err(_), Symbolic::Integer(integer)) if self.is_final => {
                    self.world.share(*integer, Sort::Element)?;
                    self.equal(&element, &Symbolic::Element(*integer))
                }
                (Err(_), Symbolic::Number(_)) if is_stored => self.equal_numbers(&element, other),
                (holds, _) => holds.or(Err(lack)),
            },
            holds => holds,
        }
    }

    pub fn equal_sets(&mut self, left: &Set, right: &Set) -> Checked<Expr> {
        let is_plain = |own: &Self, set: &Set| set.is_closed || own.is_plain(set);
        if let Some(known) = self.all_known(&[left.clone(), right.clone()])? {
            return Ok(Expr::Value(known[0] == known[1]));
        } else if is_plain(self, left) && is_plain(self, right) {
            let operands = vec![self.expr(left)?, self.expr(right)?];
            return Ok(self.tables.atom(Predicate::Equal, operands));
        }
        let (left, right) = (self.placed_among(left, right)?, self.placed_among(right, left)?);
        for (own, other) in [(&left, &right), (&right, &left)] {
            if let Form::Algebraic(expr) = &own.form {
                return self.members(other).and_then(|members| self.has_just(expr, &members));
            }
        }
        Ok(both(self.subset(&left, &right)?, self.subset(&right, &left)?))
    }

    /// A set whose late operators have the meanings that another set gives them.
    fn placed_among(&mut self, set: &Set, other: &Set) -> Checked<Set> {
        let Form::Terms(terms) = &set.form else { return Ok(set.clone()) };
        if !terms.iter().any(|term| term.1.is_late()) {
            return Ok(set.clone());
        }
        let placed = terms
            .iter()
            .map(|own| Ok((own.0.clone(), self.guarded(&own.0, |all| all.placed_in(&own.1, other))?)));
        let placed = placed.collect::<Checked<_>>()?;
        self.braces(placed)
    }

    /// An equation that must hold, as `all_different`: that so many integers make up a known set of that size.
    pub fn permutation(&mut self, left: &Set, right: &Set) -> Checked<Option<Expr>> {
        let ((Form::Terms(terms), Form::Known(whole)) | (Form::Known(whole), Form::Terms(terms))) =
            (&left.form, &right.form)
        else {
            return Ok(None);
        };
        let is_value = |term: &Symbolic| match term {
            Symbolic::Integer(var) | Symbolic::Numbered(var, _) => {
                self.world.constraints().functions.contains_key(var)
            }
            _ => false,
        };
        let fits = whole.size() == Some(terms.len())
            && terms.iter().all(|term| term.0.value() == Some(true))
            && terms.iter().any(|term| is_value(&term.1));
        let terms = Vec::from_iter(terms.iter().map(|term| term.1.clone()));
        if !fits || !self.require_all_different(&terms)? {
            return Ok(None);
        }
        let whole = Forms::known(whole.clone());
        Ok(Some(Expr::and(
            terms.iter().map(|term| self.contains(&whole, term)).collect::<Checked<Vec<_>>>()?,
        )))
    }

    /// Adds `all_different` if the terms are all integers, or all numbered alike; and says whether they are.
    pub(super) fn require_all_different(&mut self, terms: &[Symbolic]) -> Checked<bool> {
        let mut integers = Vec::new();
        for term in terms {
            if !matches!(term, Symbolic::Element(_) | Symbolic::Number(_)) {
                integers.push(term.clone());
            } else if self.type_of(term)? == Type::Integer {
                let sum = self.as_number(term)?.integer()?;
                integers.push(Symbolic::Integer(if let Symbolic::Element(var) = term {
                    *var
                } else {
                    self.named_integer(sum)?
                }));
            } else {
                return Ok(false);
            }
        }
        let Some((vars, _)) = self.integer_terms(&integers)? else { return Ok(false) };
        self.draft.arithmetic.globals.push(Distinct { vars, is_strong: false }.into());
        Ok(true)
    }

    /// A hidden integer that equals a number, for an item that must hold.
    pub(super) fn named_integer(&mut self, number: Sum) -> Checked<Var> {
        let var = self.world.hidden(Sort::Integer)?;
        let term = self.draft.arithmetic.integer(var);
        let difference = number.minus(Sum::var(term));
        let definition = self.draft.arithmetic.compare(difference, Comparison::Equal);
        self.draft.definitions.push(definition);
        Ok(var)
    }

    /// That no two terms are equal. If that must hold, integers get one constraint for all.
    pub fn distinct(&mut self, terms: &[Symbolic], must_hold: bool) -> Checked<Expr> {
        let terms = terms.iter().map(|term| self.sorted(term)).collect::<Checked<Vec<_>>>()?;
        if let Some(values) =
            terms.iter().map(|term| self.known(term)).collect::<Checked<Option<Vec<Value>>>>()?
        {
            return Ok(Expr::Value(rustc_hash::FxHashSet::from_iter(&values).len() == values.len()));
        } else if must_hold && self.require_all_different(&terms)? {
            return Ok(Expr::TRUE);
        } else if terms.iter().all(|term| matches!(term, Symbolic::Element(_) | Symbolic::Known(_))) {
            let single =
                |term: Symbolic| self.braces(vec![(Expr::TRUE, term)]).and_then(|own| self.expr(&own));
            let singles = terms.into_iter().map(single).collect::<Checked<_>>()?;
            return Ok(self.tables.atom(Predicate::Disjoint, singles));
        }
        super::reserve(terms.len().saturating_pow(2) / 2, "the pairs of a list")?;
        let mut all = Vec::new();
        for (at, term) in terms.iter().enumerate() {
            for other in &terms[at + 1..] {
                self.poll()?;
                all.push(self.unequal(term, other)?);
            }
        }
        Ok(Expr::and(all))
    }
}
