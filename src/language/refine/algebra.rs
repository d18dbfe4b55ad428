//! The words that make a set of sets.

use super::set::{Form, Forms, Members, Set};
use super::symbolic::{Case, Symbolic};
use super::{Refiner, both, reserve};
use crate::algebra::expr::Expr;
use crate::constraints::Sort;
use crate::language::error::{Checked, if_bounded};
use crate::language::types::Type;
use crate::language::words::{Role, Word};
use crate::language::world::World;
use crate::sets::assertion::Predicate;
use crate::values::Elements;

fn algebraic(expr: Expr) -> Set {
    match expr.value() {
        Some(is_all) => Forms::known(if is_all { Elements::universe() } else { Elements::default() }),
        None => Forms::of(Form::Algebraic(expr)),
    }
}

impl<W: World> Refiner<W> {
    /// Whether a word on sets can be applied to some values.
    pub(super) fn are_operands_of(&mut self, word: Word, operands: &[Symbolic]) -> Checked<bool> {
        for (at, operand) in operands.iter().enumerate() {
            let fits = match (word.operand_role(at), self.type_of(operand)?) {
                (Role::Number, _) | (_, Type::Set(_) | Type::Nothing) => true,
                (Role::Relation | Role::Sets, Type::List(_)) => true,
                _ => matches!(operand, Symbolic::Unsorted(_) | Symbolic::Late(..)),
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A word on sets, applied to values of any form.
    pub(super) fn set_word(&mut self, word: Word, operands: &[Symbolic]) -> Checked<Set> {
        match word {
            Word::Subsets => {
                let (whole, size) = (self.as_set(&operands[0])?, self.as_number(&operands[1])?.integer()?);
                Ok(self.subsets_of_size(whole, size))
            }
            Word::UnionOfAll | Word::IntersectionOfAll => {
                let sets = self.as_sets(&operands[0])?;
                if word == Word::UnionOfAll { self.union_of(sets) } else { self.intersection_of(sets) }
            }
            _ => {
                let set = |(at, operand)| match word.operand_role(at) {
                    Role::Relation => self.as_relation(operand),
                    _ => self.as_set(operand),
                };
                let sets = operands.iter().enumerate().map(set).collect::<Checked<Vec<_>>>()?;
                self.combine(word, &sets)
            }
        }
    }

    /// A word all of whose operands are sets.
    pub fn combine(&mut self, word: Word, sets: &[Set]) -> Checked<Set> {
        self.poll()?;
        let listed = |members: Checked<Members>| members.map(Forms::listed);
        match word {
            Word::Union => self.union(sets),
            Word::Intersection => self.intersection(sets),
            Word::Difference => self.difference(&sets[0], &sets[1]),
            Word::SymmetricDifference if let Some(known) = self.all_known(sets)? => Ok(Forms::known(
                known
                    .iter()
                    .fold(Elements::default(), |all, own| all.combine(own, |left, right| left != right)),
            )),
            Word::SymmetricDifference => Ok(algebraic(Expr::xor(self.exprs(sets)?))),
            Word::Complement if let Some(known) = self.known_set(&sets[0])? => Ok(Forms::known(!&*known)),
            Word::Complement => Ok(algebraic(!self.expr(&sets[0])?)),
            Word::Powerset => Ok(Forms::of(Form::Subsets(sets[0].clone(), None))),
            Word::Cross => Ok(Forms::of(Form::Cross(sets[0].clone(), sets[1].clone()))),
            Word::Inverse => Ok(Forms::of(Form::Inverse(sets[0].clone()))),
            Word::Domain => self.ends(&sets[0], 0),
            Word::Range => self.ends(&sets[0], 1),
            Word::Image => self.image_under(&sets[0], &sets[1]),
            Word::Identity => listed(self.identity(&sets[0])),
            Word::Compose => listed(self.composition(&sets[0], &sets[1])),
            Word::Closure => listed(self.closure(&sets[0])),
            _ => unreachable!("{word:?} has an operand that is no set"),
        }
    }

    pub(super) fn exprs(&mut self, sets: &[Set]) -> Checked<Vec<Expr>> {
        sets.iter().map(|set| self.poll().and_then(|()| self.expr(set))).collect()
    }

    pub(super) fn all_known(&mut self, sets: &[Set]) -> Checked<Option<Vec<std::rc::Rc<Elements>>>> {
        if sets.iter().any(|set| !set.is_closed) {
            return Ok(None);
        }
        sets.iter().map(|set| self.known_set(set)).collect()
    }

    fn union(&mut self, sets: &[Set]) -> Checked<Set> {
        if let [only] = sets {
            return Ok(only.clone());
        } else if let Some(known) = self.all_known(sets)? {
            return Ok(Forms::known(Elements::union(known.iter().map(|own| &**own))));
        }
        let is_unlisted = |set: &Set| {
            matches!(set.form, Form::Algebraic(_)) || set.as_known().is_some_and(|own| !own.is_finite())
        };
        if sets.iter().any(is_unlisted) || sets.iter().all(|set| self.is_plain(set)) {
            return Ok(algebraic(Expr::or(self.exprs(sets)?)));
        }
        let mut terms = Vec::new();
        for set in sets {
            terms.extend(self.terms(set)?);
        }
        self.braces(terms)
    }

    fn intersection(&mut self, sets: &[Set]) -> Checked<Set> {
        if let Some(known) = sets.iter().map(|set| set.as_known()).collect::<Option<Vec<_>>>() {
            return Ok(Forms::known(
                known.iter().fold(Elements::universe(), |all, own| all.intersection(own)),
            ));
        } else if sets.iter().all(|set| self.is_plain(set)) {
            return Ok(algebraic(Expr::and(self.exprs(sets)?)));
        }
        // The set that is cheapest to list leads, and the others are only asked.
        let cost = |set: &Set| match &set.form {
            Form::Known(elements) => elements.size().map_or((4, 0), |size| (0, size)),
            Form::Listed(members) => (0, members.list.len()),
            Form::Terms(terms) => (0, terms.len()),
            Form::Graph(table) => (0, table.len()),
            Form::Algebraic(_) => (1, 0),
            Form::Cross(..) | Form::Inverse(_) => (2, 0),
            Form::Subsets(..) => (3, 0),
        };
        let mut order: Vec<usize> = (0..sets.len()).collect();
        order.sort_by_key(|&at| cost(&sets[at]));
        let mut lack = None;
        for leader in order {
            let others = Vec::from_iter((0..sets.len()).filter(|&at| at != leader).map(|at| &sets[at]));
            match if_bounded(self.terms(&sets[leader]))? {
                Ok(terms) => return self.filtered(terms, &others, true),
                Err(error) => lack = lack.or(Some(error)),
            }
        }
        Err(lack.expect("a set was tried"))
    }

    fn difference(&mut self, left: &Set, right: &Set) -> Checked<Set> {
        let is_listed =
            left.as_known().map_or(!self.is_plain(left), |own| own.is_finite() && !self.is_plain(right));
        if let Some((left, right)) = left.as_known().zip(right.as_known()) {
            return Ok(Forms::known(left.combine(right, |left, right| left && !right)));
        } else if is_listed {
            return self.terms(left).and_then(|terms| self.filtered(terms, &[right], false));
        }
        Ok(algebraic(Expr::and([self.expr(left)?, !self.expr(right)?])))
    }

    /// The terms that are in all of some sets, or in none of them.
    fn filtered(&mut self, mut terms: Vec<Case<Symbolic>>, sets: &[&Set], is_inside: bool) -> Checked<Set> {
        for (holds, term) in &mut terms {
            for set in sets {
                self.poll()?;
                *term = self.placed_in(term, set)?;
                let is_there = self.guarded(holds, |own| own.contains(set, term))?;
                *holds = both(holds.clone(), is_there.negated_if(!is_inside));
            }
        }
        terms.retain(|term| term.0.value() != Some(false));
        self.braces(terms)
    }

    /// The union of the sets that count. Those that are sure to count need no bound.
    pub fn union_of(&mut self, sets: Vec<Case<Set>>) -> Checked<Set> {
        let (mut sure, mut members) = (Vec::new(), Vec::new());
        for (holds, set) in sets {
            self.poll()?;
            match (holds.value(), set.as_known().filter(|own| own.is_finite())) {
                (Some(true), _) => sure.push(set),
                (_, Some(known)) => {
                    reserve(members.len() / 8 + known.size().unwrap_or(0), "a union")?;
                    members.extend(known.iter().map(|element| (holds.clone(), element)));
                }
                (_, None) => {
                    let own = self.guarded(&holds, |own| own.members(&set))?;
                    members.extend(own.list.iter().map(|own| (both(holds.clone(), own.0.clone()), own.1)));
                }
            }
        }
        sure.extend((!members.is_empty()).then(|| Forms::listed(Members::gathered(members))));
        self.union(&sure)
    }

    /// The intersection of the sets that count, which is the universe if none does.
    pub fn intersection_of(&mut self, sets: Vec<Case<Set>>) -> Checked<Set> {
        let (sure, open): (Vec<_>, Vec<_>) = sets.into_iter().partition(|own| own.0.value() == Some(true));
        let mut sure: Vec<Set> = sure.into_iter().map(|own| own.1).collect();
        if open.is_empty() {
            return self.intersection(&sure);
        }
        let mut candidates = Vec::new();
        for (holds, set) in &open {
            candidates.extend(
                self.guarded(holds, |own| own.members(set))?.list.iter().map(|own| (Expr::TRUE, own.1)),
            );
        }
        let mut common = Members::gathered(candidates);
        reserve(common.list.len().saturating_mul(open.len()) / 4, "an intersection")?;
        for (is_common, element) in &mut common.list {
            self.poll()?;
            let has =
                |(holds, set): &Case<Set>| Ok(Expr::or([!holds.clone(), self.members(set)?.has(*element)]));
            *is_common = Expr::and(open.iter().map(has).collect::<Checked<Vec<_>>>()?);
        }
        let common = self.expr(&Forms::listed(Members::gathered(common.list)))?;
        let rest = Expr::Var(self.world.hidden(Sort::Set)?);
        let [is_empty, is_all] = [Expr::FALSE, Expr::TRUE]
            .map(|value| self.tables.atom(Predicate::Equal, vec![rest.clone(), value]));
        self.draft.definitions.push(Expr::ite(Expr::or(open.into_iter().map(|own| own.0)), is_empty, is_all));
        sure.push(algebraic(Expr::or([common, rest])));
        self.intersection(&sure)
    }
}
