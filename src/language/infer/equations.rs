//! What `=` and `\=` compare: sets, numbers or terms.
//!
//! The sides are sets if both can be and one must be, and else numbers if both can be. What is left compares terms.

use super::Pass;
use super::operators::Position;
use super::profile::{Fit, Profile};
use crate::constraints::Sort;
use crate::formula::arithmetic::Comparison;
use crate::language::error::{Checked, Problem};
use crate::language::tree::{Node, Op, Tree};
use crate::language::types::Type;
use crate::language::warnings::Slip;
use crate::language::words::{self, Role, Word};
use crate::language::world::World;
use crate::syntax::atom::Atom;

fn is_minus(side: &Tree) -> bool {
    matches!(side.op, Op::Operator(Atom::MINUS)) && side.operands.len() == 2
}

fn is_operator(side: &Tree) -> bool {
    matches!(side.op, Op::Operator(_))
}

impl<W: World> Pass<'_, W> {
    pub(super) fn equation(&mut self, node: &Tree, word: Word) -> Checked<Tree> {
        let sides = [&node.operands[0], &node.operands[1]];
        let profiles = [self.profile(sides[0])?, self.profile(sides[1])?];
        let both = profiles[0].and(profiles[1]);
        // A measure is a number, so what faces it must be one too, unless that is a variable of a mixed type.
        let is_measured = (0..2).any(|at| {
            let is_number = |at: usize| profiles[at].number == Fit::Always;
            let is_variable =
                matches!(sides[1 - at].op, Op::Unknown(_) | Op::Local(..) | Op::Apply | Op::Given(_));
            has_size(sides[at])
                && if is_number(at) { is_number(1 - at) || !is_variable } else { !is_minus(sides[at]) }
        });
        if word == Word::Same {
            self.terms(node, word, profiles, Position::Element)
        } else if both.set == Fit::Always && both.has_set && !self.has_digit_element(sides)? {
            self.sets(node, word)
        } else if both.set == Fit::Always && both.has_open {
            self.undecided(node, word)
        } else if is_measured || both.number == Fit::Always && self.are_numbers(sides, profiles)? {
            let comparison = if word == Word::Equal { Comparison::Equal } else { Comparison::Unequal };
            self.word(node, Word::Compare(comparison), &Type::Nothing)
        } else {
            self.terms(node, word, profiles, Position::Side)
        }
    }

    fn sets(&mut self, node: &Tree, word: Word) -> Checked<Tree> {
        let (left, right) = (&node.operands[0], &node.operands[1]);
        for (side, other) in [(left, right), (right, left)] {
            let is_defaulted = side.as_unknown().is_some_and(|own| self.world.unknowns()[own.0].is_defaulted);
            if is_defaulted && matches!(other.op, Op::Digit(_)) {
                self.warn(Slip::DigitAsSet, node);
            }
        }
        let places = [self.place_for(left, right)?, self.place_for(right, left)?];
        let sides = [self.typed(left, Role::Set, &places[0])?, self.typed(right, Role::Set, &places[1])?];
        Ok(Node::word(word, sides, node.place))
    }

    /// Whether `0` or `1` faces an element whose value is a set, while something says that it is an element too.
    fn has_digit_element(&mut self, sides: [&Tree; 2]) -> Checked<bool> {
        let Some(at) = sides.iter().position(|side| matches!(side.op, Op::Digit(_))) else {
            return Ok(false);
        };
        match sides[1 - at].op {
            Op::Unknown(unknown) => Ok(self.world.unknowns()[unknown.0].sort != Some(Sort::Set)),
            Op::Given(_) => Ok(true),
            Op::Apply if self.world.has_mixed_values() => Ok(true),
            Op::Local(..) | Op::Apply | Op::Known(..) => self.mixes_integers_and_sets(),
            _ => Ok(false),
        }
    }

    /// An equation of open unknowns and digits waits for the other items, unless an operator is at home among sets.
    fn undecided(&mut self, node: &Tree, word: Word) -> Checked<Tree> {
        let is_of_sets = |side: &Tree| matches!(side.op, Op::Operator(Atom::JOIN | Atom::MEET));
        if node.operands.iter().any(is_of_sets) {
            return self.sets(node, word);
        }
        self.sorts.postpone(node, self.world.unknowns());
        Ok(node.clone())
    }

    /// Whether two sides that can be numbers are. It is an error if they can as well be pairs of unknowns.
    fn are_numbers(&mut self, sides: [&Tree; 2], profiles: [Profile; 2]) -> Checked<bool> {
        let Some(at) = sides.iter().position(|side| is_operator(side)) else {
            // Two elements are compared as such, even if they are integers.
            let is_integer =
                |pass: &mut Self, side| matches!(pass.sort_of(side), Some(Sort::Integer | Sort::Boolean));
            let is_loose = |pass: &mut Self, at: usize| {
                let own = pass.type_of(sides[at])?;
                Checked::Ok(
                    !profiles[at].has_open && (own == Type::Any || own.kinds().contains(&Type::Decimal)),
                )
            };
            let has_integer = is_integer(self, sides[0]) || is_integer(self, sides[1]);
            return Ok(has_integer && !is_loose(self, 0)? && !is_loose(self, 1)?);
        };
        let (operator, other) = (sides[at], sides[1 - at]);
        let is_open = !is_operator(other) && profiles[1 - at].has_open;
        let is_loose = !is_operator(other) && !is_open && self.type_of(other)? == Type::Any;
        let advice = "these may be pairs or differences; to compare arithmetic write #= or #\\=";
        Ok(match () {
            () if is_minus(operator) && is_minus(other) && (operator.has_unknowns || other.has_unknowns) => {
                return Err(Problem::Type("element", advice).at(operator.place));
            }
            () if is_minus(operator) && (is_minus(other) || is_loose) => false,
            () if is_minus(operator) && is_open && profiles[at].has_measure => true,
            () if is_minus(operator) && is_open && operator.has_unknowns => {
                return self.unless_sorted_later(Problem::Type("element", advice).at(operator.place));
            }
            () if is_open || is_loose => !is_minus(operator) && !operator.is_literal(),
            () => true,
        })
    }

    fn terms(
        &mut self,
        node: &Tree,
        word: Word,
        profiles: [Profile; 2],
        position: Position,
    ) -> Checked<Tree> {
        let written = [&node.operands[0], &node.operands[1]];
        let both = profiles[0].and(profiles[1]);
        let mut sides = written.map(Tree::clone);
        for at in 0..2 {
            let (side, other) = (written[at], written[1 - at]);
            let is_open = !is_operator(other) && profiles[1 - at].has_open;
            let is_set = self.sort_of(other) == Some(Sort::Set)
                || other.role() == Some(Role::Set) && profiles[at].has_open;
            let wants_set = position == Position::Side && (is_open || is_set);
            if wants_set && self.is_meant_as_set(side, profiles[at], is_open) {
                return self.set_by_mistake(side, is_open).map(|()| node.clone());
            }
            let is_between_operators = position == Position::Side && is_operator(side) && is_operator(other);
            let place = match () {
                () if is_between_operators
                    && both.number != Fit::Never
                    && !(is_minus(side) && is_minus(other)) =>
                {
                    Type::Integer
                }
                () if is_between_operators && both.set != Fit::Never && both.number != Fit::Always => {
                    Type::set_of(Type::Late)
                }
                () if is_open && is_minus(side) => Type::set_of(Type::Late),
                () if is_open && !side.is_literal() => Type::Integer,
                () if is_open => Type::Nothing,
                () => self.place_for(side, other)?,
            };
            sides[at] = match side.op {
                Op::Operator(name) => self.operator(side, name, &place, position)?,
                _ => self.typed(side, Role::Any, &place)?,
            };
        }
        for at in (0..2).filter(|&at| !is_operator(written[at]) && profiles[at].has_open) {
            self.suggest_like(written[at], &sides[1 - at], profiles[1 - at])?;
        }
        if position == Position::Side {
            self.compare_types(node, &sides[0], &sides[1])?;
        }
        Ok(Node::word(word, sides, node.place))
    }

    /// Whether a side that faces a set, or an open unknown, is no set though it must have been meant as one.
    fn is_meant_as_set(&mut self, side: &Tree, profile: Profile, faces_open: bool) -> bool {
        match side.op {
            Op::Operator(name) => {
                let meanings = words::meanings(name.name(), side.operands.len());
                let is_set_word = meanings.set.is_some() && meanings.number.is_none();
                let is_of_sets =
                    matches!(name, Atom::PLUS | Atom::JOIN | Atom::MEET) && profile.number == Fit::Never;
                profile.set == Fit::Never && (is_set_word || !faces_open || is_of_sets)
            }
            Op::Rows(_) => true,
            Op::Written(value) if faces_open => {
                self.world.values().as_compound(value).is_some_and(|own| own.0 == Atom::RANGE)
            }
            Op::Written(_) | Op::List | Op::Compound(_) => !faces_open,
            _ => false,
        }
    }

    fn set_by_mistake(&mut self, side: &Tree, faces_open: bool) -> Checked<()> {
        let error = match self.typed(side, Role::Set, &Type::Nothing) {
            Err(error) => error,
            Ok(typed) => {
                let culprit = typed.operands.iter().find(|own| matches!(own.op, Op::Written(_)));
                Problem::Expected(Role::Set).at(culprit.filter(|_| is_operator(side)).unwrap_or(side).place)
            }
        };
        if faces_open { self.unless_sorted_later(error).map(drop) } else { Err(error) }
    }

    /// An open unknown is of the sort of what it is compared with.
    fn suggest_like(&mut self, open: &Tree, other: &Tree, profile: Profile) -> Checked<()> {
        let sort = match self.type_of(other)? {
            _ if profile.has_open && matches!(other.op, Op::Unknown(_) | Op::Apply) => None,
            _ if self.sort_of(other) == Some(Sort::Element) => Some(Sort::Element),
            Type::Late if profile.set == Fit::Never => Some(Sort::Element),
            Type::Late => None,
            Type::Set(_) => Some(Sort::Set),
            Type::Integer if other.has_unknowns || other.role().is_some() => Some(Sort::Integer),
            _ => Some(Sort::Element),
        };
        sort.into_iter().for_each(|sort| self.sorts.suggest(open, sort, self.world.unknowns()));
        Ok(())
    }

    /// Warns of sides that can never be equal, and notes the names that a function is compared with.
    fn compare_types(&mut self, node: &Tree, left: &Tree, right: &Tree) -> Checked<()> {
        for (side, other) in [(left, right), (right, left)] {
            self.mention_value(side, other);
            if let Some(nearest) = self.unknown_word(side, other)? {
                self.warn(Slip::UnknownWord(nearest), side);
                return Ok(());
            }
        }
        let types = [self.type_of(left)?, self.type_of(right)?];
        self.warn_if_apart(node, [left, right], types);
        Ok(())
    }

    /// A term around a set that is compared with a number, or that is named like a measure.
    fn unknown_word(&mut self, side: &Tree, other: &Tree) -> Checked<Option<Option<&'static str>>> {
        let Type::Compound(name, parts) = self.type_of(side)? else { return Ok(None) };
        let is_written = matches!(side.op, Op::Compound(_) | Op::Written(_));
        if !is_written || !name.name().starts_with(char::is_alphabetic) || !matches!(parts[0], Type::Set(_)) {
            return Ok(None);
        }
        let (nearest, faced) = (words::nearest(name.name()), self.type_of(other)?);
        let is_measure = matches!(name.name(), "size" | "len" | "length" | "cardinality" | "count" | "total");
        Ok((faced == Type::Integer || is_measure).then_some(nearest))
    }
}

/// Whether arithmetic has a measure in it, and not just the value of a function.
fn has_size(side: &Tree) -> bool {
    let (mut work, mut seen) = (vec![side], rustc_hash::FxHashSet::default());
    while let Some(node) = work.pop() {
        match node.op {
            _ if node.role() == Some(Role::Number) => return true,
            Op::Operator(name) if seen.insert(Tree::as_ptr(node)) => {
                let word = words::meanings(name.name(), node.operands.len()).number;
                if word.is_some_and(|word| word.is_measure() || word == Word::Computed) {
                    return true;
                }
                work.extend(node.operands.iter().filter(|_| word.is_some()));
            }
            _ => {}
        }
    }
    false
}
