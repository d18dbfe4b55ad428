//! Connectives and atomic formulas.

use super::Grounder;
use crate::algebra::expr::Expr;
use crate::algebra::numbers::domain::Domain;
use crate::constraints::Sort;
use crate::formula::arithmetic::Test;
use crate::language::error::{Checked, Problem};
use crate::language::refine::number::Quantity;
use crate::language::refine::symbolic::Symbolic;
use crate::language::tree::{Collection, Op, Tree};
use crate::language::words::{Role, Word};
use crate::language::world::World;
use crate::syntax::atom::Atom;

impl<W: World> Grounder<W> {
    /// `must_hold` says that the item is false unless this is true, so that it may become a global constraint.
    pub fn formula(&mut self, node: &Tree, must_hold: bool) -> Checked<Expr> {
        self.hoisted(
            node,
            |memory| if must_hold { &mut memory.required } else { &mut memory.formulas },
            |own| {
                let mark = own.refiner.draft.needs.len();
                let holds = own.new_formula(node, must_hold)?;
                Ok(own.refiner.defined(mark, holds))
            },
        )
    }

    fn new_formula(&mut self, node: &Tree, must_hold: bool) -> Checked<Expr> {
        let operands = &node.operands[..];
        // Under a binder, a known part guards those after it.
        let may_skip = !self.environment.stamps.is_empty();
        match node.op {
            Op::Word(word @ (Word::And | Word::Or)) => {
                let (is_or, mut parts) = (word == Word::Or, Vec::new());
                for operand in operands {
                    match self.formula(operand, must_hold && !is_or)? {
                        Expr::Value(value) if value == is_or && may_skip => return Ok(Expr::Value(value)),
                        Expr::Value(value) if value != is_or => {}
                        part => parts.push(part),
                    }
                }
                Ok(if is_or { Expr::or(parts) } else { Expr::and(parts) })
            }
            Op::Word(Word::Not) => Ok(!self.formula(&operands[0], false)?),
            Op::Word(Word::Implies) => match self.formula(&operands[0], false)? {
                Expr::Value(false) if may_skip => Ok(Expr::TRUE),
                Expr::Value(true) => self.formula(&operands[1], must_hold),
                premise => Ok(Expr::or([!premise, self.formula(&operands[1], false)?])),
            },
            Op::Word(Word::Iff) => {
                Ok(self.formula(&operands[0], false)?.equals(self.formula(&operands[1], false)?))
            }
            Op::Collect(Collection::All) => Ok(!self.exists(&operands[0], false, must_hold)?),
            Op::Collect(Collection::Some) => self.exists(&operands[0], true, false),
            Op::Word(word) if word.signature().1 == Role::Formula => self.atomic(word, operands, must_hold),
            Op::Unknown(unknown) => {
                let var = self.world().link(unknown, Sort::Boolean)?;
                self.truth(&Symbolic::Integer(var))
            }
            _ => self.term(node).and_then(|term| self.truth(&term)),
        }
    }

    /// That a Boolean is 1.
    fn truth(&mut self, term: &Symbolic) -> Checked<Expr> {
        match *term {
            Symbolic::Integer(var) => {
                self.world().share(var, Sort::Boolean)?;
                self.world().share(var, Sort::Integer)?;
                let arithmetic = &mut self.refiner.draft.arithmetic;
                let integer = arithmetic.integer(var);
                arithmetic.domains.push((integer, Domain::boolean()));
                Ok(arithmetic.test(Test::Truth(integer)))
            }
            Symbolic::Known(value) => match (value.as_small(), self.refiner.values().as_atom(value)) {
                (Some(1), _) | (_, Some(Atom::TRUE | Atom::NIL)) => Ok(Expr::TRUE),
                (Some(0), _) | (_, Some(Atom::FALSE)) => Ok(Expr::FALSE),
                _ => Err(self.refiner.misplaced(term, Role::Formula)),
            },
            _ => Err(Problem::Expected(Role::Formula).into()),
        }
    }

    fn atomic(&mut self, word: Word, operands: &[Tree], must_hold: bool) -> Checked<Expr> {
        match word {
            Word::In | Word::NotIn => {
                Ok(self.membership(&operands[0], &operands[1])?.negated_if(word == Word::NotIn))
            }
            Word::Equal | Word::Same | Word::Unequal => {
                let (left, right) = (self.term(&operands[0])?, self.term(&operands[1])?);
                if let (Symbolic::Set(left), Symbolic::Set(right), true) =
                    (&left, &right, must_hold && word == Word::Equal)
                    && let Some(holds) = self.refiner.permutation(left, right)?
                {
                    return Ok(holds);
                }
                if word == Word::Unequal {
                    self.refiner.unequal(&left, &right)
                } else {
                    self.refiner.equal(&left, &right)
                }
            }
            Word::Compare(comparison) => {
                let (left, right) = (self.number(&operands[0])?, self.number(&operands[1])?);
                let fraction = &operands[usize::from(matches!(right, Quantity::Fraction(_)))];
                self.refiner.compare(comparison, left, right).map_err(|error| error.or_at(fraction.place))
            }
            Word::Ascending | Word::Sorted => self
                .items(&operands[0])
                .and_then(|items| self.refiner.is_in_order(&items, word == Word::Sorted)),
            Word::Distinct => {
                self.items(&operands[0]).and_then(|items| self.refiner.distinct(&items, must_hold))
            }
            Word::Disjoint | Word::Partition => {
                let (parts, whole) =
                    (self.sets(&operands[0])?, operands.get(1).map(|own| self.set(own)).transpose()?);
                match parts {
                    Ok(parts) => self.refiner.is_partition(&parts, whole.as_ref()),
                    Err(family) => {
                        let holds = self.refiner.is_family_partition(&family, whole.as_ref());
                        holds.map_err(|error| self.placed(error, &operands[0]))
                    }
                }
            }
            Word::Subset if let Some(holds) = self.known_subset(&operands[0], &operands[1]) => {
                Ok(Expr::Value(holds))
            }
            _ => {
                let sets = self.set_operands(word, operands)?;
                match word {
                    Word::Mapping(mapping) => self.refiner.is_function(mapping, &sets[0], &sets[1], &sets[2]),
                    Word::Connected => self.refiner.is_connected(&sets[0], &sets[1]),
                    _ => self.refiner.subset(&sets[0], &sets[1]),
                }
                .map_err(|error| self.blamed(error, operands, &sets))
            }
        }
    }

    /// A test between two locals, as a join of two tables makes for each pair of rows.
    fn known_subset(&mut self, part: &Tree, whole: &Tree) -> Option<bool> {
        let (values, locals) = (&*self.refiner.world.values(), &self.environment.locals);
        let known = |node: &Tree| match node.op {
            Op::Local(local, _) if let Symbolic::Known(value) = locals[local.0] => values.as_set(value),
            _ => None,
        };
        Some(known(part)?.is_subset(known(whole)?))
    }

    fn membership(&mut self, element: &Tree, range: &Tree) -> Checked<Expr> {
        let term = self.term(element)?;
        let set = match range.op {
            // A binder may give a list as well as a set.
            Op::Local(..) | Op::Given(_)
                if let list = self.term(range)?
                    && let Some(items) = self.refiner.items(&list) =>
            {
                self.refiner.braces(items.into_iter().map(|item| (Expr::TRUE, item)).collect())?
            }
            _ => self.set(range)?,
        };
        self.refiner
            .contains(&set, &term)
            .map_err(|error| if error.may_pass() { self.placed(error, range) } else { error })
    }
}
