//! What the leaves of a nest of operators say of it: whether it can be arithmetic, and whether it can be a set.

use super::Pass;
use crate::constraints::Sort;
use crate::language::error::Checked;
use crate::language::tree::{Op, Tree};
use crate::language::types::Type;
use crate::language::words::{self, Role, Word};
use crate::language::world::World;
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use std::rc::Rc;

/// Whether a reading fits all leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Never,
    /// For some of their values.
    Sometimes,
    Always,
}

#[derive(Clone, Copy)]
pub struct Profile {
    pub number: Fit,
    pub set: Fit,
    /// Some leaf is a set for sure, or some operator is at home among sets.
    pub has_set: bool,
    /// Some leaf is an unknown that has no sort yet.
    pub has_open: bool,
    /// Some leaf is a measure or the value of a function.
    pub has_measure: bool,
}

impl Profile {
    /// That of `0`, `1`, or a chain with no leaves so far.
    const NEUTRAL: Profile = Profile {
        number: Fit::Always,
        set: Fit::Always,
        has_set: false,
        has_open: false,
        has_measure: false,
    };
    const OPEN: Profile = Profile { has_open: true, ..Profile::NEUTRAL };
    const SET: Profile = Profile { number: Fit::Never, has_set: true, ..Profile::NEUTRAL };
    const MEASURE: Profile = Profile { set: Fit::Never, has_measure: true, ..Profile::NEUTRAL };
    const TERM: Profile = Profile { number: Fit::Never, set: Fit::Never, ..Profile::NEUTRAL };

    pub fn and(self, other: Profile) -> Profile {
        Profile {
            number: self.number.min(other.number),
            set: self.set.min(other.set),
            has_set: self.has_set || other.has_set,
            has_open: self.has_open || other.has_open,
            has_measure: self.has_measure || other.has_measure,
        }
    }

    fn of_type(own: &Type) -> Profile {
        let sometimes = |holds| if holds { Fit::Sometimes } else { Fit::Never };
        match own {
            Type::Nothing => Profile::NEUTRAL,
            // An element of the open universe becomes an integer where it is computed with.
            Type::Integer | Type::Any => Profile { set: Fit::Never, ..Profile::NEUTRAL },
            Type::Set(_) => Profile::SET,
            _ if own.is_numeric() => Profile { set: Fit::Never, ..Profile::NEUTRAL },
            _ => Profile {
                number: sometimes(own.is_open() || own.has_integers()),
                set: sometimes(own.is_open() || own.has_sets()),
                ..Profile::NEUTRAL
            },
        }
    }
}

impl<W: World> Pass<'_, W> {
    pub(super) fn profile(&mut self, node: &Tree) -> Checked<Profile> {
        if let Some(known) = self.profiles.get(&Rc::as_ptr(node)) {
            return Ok(known.1);
        }
        let profile = match &node.op {
            Op::Digit(_) => return Ok(Profile::NEUTRAL),
            _ if node.role() == Some(Role::Set) => return Ok(Profile::SET),
            _ if node.role() == Some(Role::Number) => return Ok(Profile::MEASURE),
            Op::Unknown(unknown) => match self.world.unknowns()[unknown.0].sort {
                None => return Ok(Profile::OPEN),
                Some(Sort::Set) => return Ok(Profile::SET),
                Some(_) => return self.leaf_profile(node),
            },
            Op::Apply if self.has_open_values(node) => Profile { has_measure: true, ..Profile::OPEN },
            Op::Apply => Profile { has_measure: true, ..self.leaf_profile(node)? },
            Op::Operator(name) => {
                limits::check_stack("the types of a formula")?;
                deep(|| self.operator_profile(*name, &node.operands))?
            }
            _ => return self.leaf_profile(node),
        };
        self.profiles.insert(Rc::as_ptr(node), (node.clone(), profile));
        Ok(profile)
    }

    fn leaf_profile(&mut self, node: &Tree) -> Checked<Profile> {
        self.type_of(node).map(|own| Profile::of_type(&own))
    }

    fn operator_profile(&mut self, name: Atom, operands: &[Tree]) -> Checked<Profile> {
        let meanings = words::meanings(name.name(), operands.len());
        if let Some(measure) = meanings.number.filter(|word| word.is_measure()) {
            let fit = self.fit(measure, operands)?.set;
            return Ok(if fit == Fit::Never { Profile::TERM } else { Profile::MEASURE });
        }
        let mut all = Profile::NEUTRAL;
        match (meanings.arithmetic(), meanings.set) {
            (None, Some(word)) => {
                let inner = self.fit(word, operands)?;
                all = Profile { set: inner.set, has_set: inner.set == Fit::Always, ..Profile::TERM };
            }
            (None, None) => all = Profile::TERM,
            (Some(word), set) => {
                for operand in operands {
                    all = all.and(self.profile(operand)?);
                }
                all.set = if set.is_some() { all.set } else { Fit::Never };
                all.has_measure |= word == Word::Computed;
            }
        }
        Ok(all)
    }

    /// How well the operands of a word on sets are sets.
    fn fit(&mut self, word: Word, operands: &[Tree]) -> Checked<Profile> {
        let (mut all, mut is_digits) = (Profile::NEUTRAL, true);
        for (at, operand) in operands.iter().enumerate() {
            let own = match (word.operand_role(at), &operand.op) {
                (Role::Number | Role::List, _) => continue,
                (Role::Sets, Op::List) => self.fit(Word::Union, &operand.operands)?,
                (role @ (Role::Relation | Role::Sets), _)
                    if let Type::List(items) = self.type_of(operand)? =>
                {
                    let fits = if role == Role::Sets {
                        items.has_sets()
                    } else {
                        items.has_compound(Atom::MINUS, 2)
                    };
                    if fits || items.is_open() || *items == Type::Nothing {
                        Profile::SET
                    } else {
                        Profile::TERM
                    }
                }
                _ => self.profile(operand)?,
            };
            is_digits &= own.number == Fit::Always && !own.has_open && operand.is_literal();
            all = all.and(own);
        }
        // `range(1)` is a term, though `~1` is the empty set.
        let is_named = !matches!(word, Word::Complement | Word::SymmetricDifference | Word::Union);
        Ok(if is_digits && is_named { Profile::TERM } else { all })
    }

    /// Whether an application looks into a table of unknowns that have no sort yet.
    pub(super) fn has_open_values(&mut self, application: &Tree) -> bool {
        let (function, unknowns) = (&application.operands[0], self.world.unknowns());
        let is_open = |value: &Tree| value.as_unknown().is_some_and(|own| unknowns[own.0].sort.is_none());
        let entry = self.open_tables.entry(Rc::as_ptr(function));
        matches!(function.op, Op::Table(_))
            && entry.or_insert_with(|| (function.clone(), function.operands.iter().all(is_open))).1
    }
}
