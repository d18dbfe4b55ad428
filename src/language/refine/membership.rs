//! `in` and `subset`. They list no set that they can do without.

use super::Refiner;
use super::set::{Form, Forms, Set};
use super::symbolic::{Case, Symbolic};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::constraints::Sort;
use crate::language::error::{Checked, if_bounded};
use crate::language::types::Type;
use crate::language::world::World;
use crate::limits::deep;
use crate::sets::assertion::Predicate;
use crate::values::{Elements, Shape, Value};

impl<W: World> Refiner<W> {
    /// A term with the meanings that a set gives its late operators.
    pub(super) fn placed_in(&mut self, term: &Symbolic, set: &Set) -> Checked<Symbolic> {
        if !term.is_late() {
            return Ok(term.clone());
        }
        // A set that may have the term itself holds more than integers, and need not be looked at as a whole.
        if let Symbolic::Late(_, parts) = term
            && parts.iter().all(|part| matches!(part, Symbolic::Known(_)))
            && let Some(var) =
                set.variable().filter(|&var| self.is_final && self.bounds.at_hand(var).is_none())
            && let Symbolic::Known(value) = self.settled(term, &Type::Nothing)?
            && let element = self.element(value)?
            && self.world.constraints().sets.may_have(var, element)?
        {
            return Ok(Symbolic::Known(value));
        }
        let place = self.member_type(set)?;
        self.settled(term, if matches!(place, Type::Set(_)) { &Type::Nothing } else { &place })
    }

    pub fn contains(&mut self, set: &Set, term: &Symbolic) -> Checked<Expr> {
        match (term, &set.form) {
            (Symbolic::Choice(cases), _) => self.in_some_case(cases, |own, case| own.contains(set, case)),
            (Symbolic::Unsorted(_), _) => self.sorted(term).and_then(|own| self.contains(set, &own)),
            _ if term.is_late() => self.placed_in(term, set).and_then(|own| self.contains(set, &own)),
            (_, Form::Subsets(whole, size)) => self.is_part(term, whole, size.as_ref()),
            (_, Form::Cross(left, right)) if let Some([first, second]) = self.pair(term) => {
                deep(|| Ok(super::both(self.contains(left, &first)?, self.contains(right, &second)?)))
            }
            (_, Form::Inverse(relation)) if let Some([first, second]) = self.pair(term) => {
                let turned = self.compound(crate::syntax::atom::Atom::MINUS, &[second, first])?;
                deep(|| self.contains(relation, &turned))
            }
            (_, Form::Graph(table)) if let Some([Symbolic::Known(key), value]) = self.pair(term) => {
                table.at(key).map_or(Ok(Expr::FALSE), |own| self.equal(&own.1, &value))
            }
            (Symbolic::Known(_), Form::Cross(..) | Form::Inverse(_) | Form::Graph(_)) => Ok(Expr::FALSE),
            (_, Form::Terms(terms))
                if !self.is_plain(set) || !matches!(term, Symbolic::Known(_) | Symbolic::Element(_)) =>
            {
                self.in_some_case(terms, |own, other| own.equal(term, other))
            }
            _ if let Some(value) = self.known(term)? => self.contains_value(set, value),
            (Symbolic::Element(var), _) if set.is_closed || self.is_plain(set) => {
                self.contains_variable(set, *var)
            }
            (Symbolic::Numbered(_, declaration), Form::Known(elements)) => {
                let codes = (1..).zip(&declaration.numbering).filter(|own| elements.contains(*own.1));
                self.is_within(term, Domain::of_values(codes.map(|own: (i64, _)| Int::from(own.0))))
            }
            (Symbolic::Integer(_) | Symbolic::Number(_), Form::Known(elements)) if elements.is_finite() => {
                let integers = self.integers_in(elements);
                self.is_within(term, integers)
            }
            (Symbolic::Integer(_) | Symbolic::Number(_), Form::Known(elements)) => {
                let others = self.integers_in(&!&**elements);
                Ok(!self.is_within(term, others)?)
            }
            (Symbolic::Integer(var), Form::Algebraic(_))
                if !self.world.constraints().functions.contains_key(var) =>
            {
                self.world.share(*var, Sort::Element)?;
                self.contains_variable(set, *var)
            }
            (Symbolic::Numbered(..), _) => self.contains_a_case(set, term),
            _ => match if_bounded(self.candidates(set, term))? {
                Ok(members) => self.in_some_case(&members, |own, member| own.equal(term, member)),
                Err(lack) => if_bounded(self.contains_a_case(set, term))?.or(Err(lack)),
            },
        }
    }

    fn integers_in(&mut self, elements: &Elements) -> Domain {
        let values = self.values();
        let big = |element| {
            if let Shape::Big(big) = values.shape(values.value(element))? {
                Some(big.clone().into())
            } else {
                None
            }
        };
        elements.integers().union(&Domain::of_values(elements.names().filter_map(big)))
    }

    fn contains_value(&mut self, set: &Set, value: Value) -> Checked<Expr> {
        let element = self.element(value)?;
        Ok(match &set.form {
            Form::Known(elements) => Expr::Value(elements.contains(element)),
            _ if self.is_plain(set) => self.expr(set).map(|expr| self.has(&expr, element))?,
            _ => self.members(set)?.has(element),
        })
    }

    fn contains_variable(&mut self, set: &Set, var: Var) -> Checked<Expr> {
        let expr = self.expr(set)?;
        Ok(self.tables.atom(Predicate::Member, vec![Expr::Var(var), expr]))
    }

    fn contains_a_case(&mut self, set: &Set, term: &Symbolic) -> Checked<Expr> {
        let cases = self.cases(term)?;
        self.in_some_case(&cases, |own, &value| own.contains(set, &Symbolic::Known(value)))
    }

    /// The members that a term may equal. For a pair with a known end, an index finds them.
    fn candidates(&mut self, set: &Set, term: &Symbolic) -> Checked<Vec<Case<Symbolic>>> {
        let known_end = self.pair(term).and_then(|ends| {
            (0..2).find_map(
                |end| if let Symbolic::Known(value) = ends[end] { Some((end, value)) } else { None },
            )
        });
        let Some((end, value)) = known_end.filter(|_| !matches!(set.form, Form::Graph(_))) else {
            return self.terms(set);
        };
        let arrows = self.arrows(set)?;
        Ok(arrows.at(end, value).map(|arrow| (arrow.holds.clone(), Symbolic::Known(arrow.pair))).collect())
    }

    pub fn subset(&mut self, part: &Set, whole: &Set) -> Checked<Expr> {
        if let Some((part, whole)) = part.as_known().zip(whole.as_known()) {
            return Ok(Expr::Value(part.is_subset(whole)));
        }
        let is_unlisted =
            part.as_known().map_or(matches!(part.form, Form::Algebraic(_)), |own| !own.is_finite());
        let is_constant = |set: &Set| set.is_closed && !matches!(set.form, Form::Subsets(..));
        if self.is_plain(whole) && (self.is_plain(part) || is_constant(part) && !whole.is_closed)
            || is_unlisted && whole.is_closed
        {
            let operands = vec![self.expr(part)?, self.expr(whole)?];
            return Ok(self.tables.atom(Predicate::Subset, operands));
        } else if is_unlisted {
            match if_bounded(self.members(whole))? {
                Ok(members) => return self.lies_among(part, &members),
                Err(lack) => drop(if_bounded(self.members(part))?.or(Err(lack))?),
            }
        }
        let (terms, mut all) = (self.terms(part)?, Vec::new());
        for (holds, term) in terms {
            self.poll()?;
            let is_there = self.guarded(&holds, |own| own.contains(whole, &term))?;
            all.push(if holds.value() == Some(true) { is_there } else { Expr::or([!holds, is_there]) });
        }
        Ok(Expr::and(all))
    }

    /// That a set has none but some members, and each only under its condition.
    fn lies_among(&mut self, part: &Set, members: &super::set::Members) -> Checked<Expr> {
        let (expr, bound) = (self.expr(part)?, self.expr(&Forms::known(members.possible()))?);
        let mut all = vec![self.tables.atom(Predicate::Subset, vec![expr.clone(), bound])];
        for (holds, element) in members.list.iter().filter(|member| member.0.value().is_none()) {
            self.poll()?;
            all.push(Expr::or([!self.has(&expr, *element), holds.clone()]));
        }
        Ok(Expr::and(all))
    }
}
