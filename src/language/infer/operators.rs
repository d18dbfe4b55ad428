//! What an operator means where an element stands: a number, a set, or the term itself.

use super::Pass;
use super::profile::Fit;
use crate::language::error::{Checked, Problem};
use crate::language::tree::{Node, Op, Tree, Wanted, is_shared};
use crate::language::types::Type;
use crate::language::warnings::Slip;
use crate::language::words::{self, Role, Word};
use crate::language::world::World;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements, Value, Values};
use std::rc::Rc;

pub const DIFFERENCE: &str =
    "where an element stands, - makes a pair; for the difference of sets write difference(A, B)";

/// Where an operator stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// It is computed in a place that holds only integers.
    Element,
    /// On a side of `=` it is computed whenever the other side may be an integer, and cannot be such a term.
    Side,
}

impl<W: World> Pass<'_, W> {
    /// `place` is the type of what the operator is compared with.
    pub(super) fn operator(
        &mut self,
        node: &Tree,
        name: Atom,
        place: &Type,
        position: Position,
    ) -> Checked<Tree> {
        let (arity, profile) = (node.operands.len(), self.profile(node)?);
        let (meanings, is_minus) = (words::meanings(name.name(), arity), name == Atom::MINUS && arity == 2);
        let may_be_term = place.has_compound(name, arity);
        let holds_integers =
            *place == Type::Integer || position == Position::Side && place.has_integers() && !may_be_term;
        let holds_sets = position == Position::Side && place.has_sets() && !may_be_term;
        let is_computed = holds_integers || profile.has_measure && !is_minus;
        // Digits and open unknowns alone make a set only with an operator that is hardly meant as a term.
        let is_set =
            profile.has_set || profile.has_open && matches!(name, Atom::JOIN | Atom::MEET) || holds_sets;
        let may_be_set = meanings.set.is_some() && (!is_minus || holds_sets || *place == Type::Late);
        if profile.number == Fit::Always && is_computed {
            return self.cast(node, name, Role::Number, &Type::Nothing);
        } else if profile.set == Fit::Always && is_set && may_be_set && (!is_minus || holds_sets) {
            return self.cast(node, name, Role::Set, place);
        } else if is_minus && profile.set == Fit::Always && profile.has_set && matches!(place, Type::Set(_)) {
            return Err(Problem::Type("set_element", DIFFERENCE).at(node.place));
        }
        let is_arithmetic = profile.number != Fit::Never;
        let wanted = match () {
            () if is_arithmetic && is_computed => Wanted::Integer,
            () if *place == Type::Late && (is_arithmetic || is_minus && position == Position::Side) => {
                Wanted::ByPlace
            }
            () if holds_sets => Wanted::Set,
            () => Wanted::Term,
        };
        let is_late = match wanted {
            Wanted::Integer => true,
            Wanted::ByPlace => is_arithmetic || profile.set != Fit::Never,
            Wanted::Set | Wanted::Term => may_be_set && profile.set == Fit::Sometimes,
        };
        if is_arithmetic && !is_minus && matches!(wanted, Wanted::Term | Wanted::Set) {
            self.stays_term(node, profile.number, may_be_term && !place.has_integers())?;
        }
        if !is_late {
            return self.compound(node, name, place);
        }
        self.is_late |= node.has_unknowns || !node.is_literal() || !is_minus || self.is_in_binder();
        let inner = if wanted == Wanted::Term {
            &Type::Nothing
        } else if is_computed {
            &Type::Integer
        } else {
            place
        };
        self.within_term(node, |own| {
            let operands = node.operands.iter().map(|operand| match operand.op {
                Op::Operator(name) if !is_minus && meanings.number.is_none() => {
                    own.operator(operand, name, &Type::set_of(Type::Nothing), Position::Side)
                }
                Op::Operator(name) => own.operator(operand, name, inner, position),
                _ => own.typed(operand, Role::Element, &Type::Nothing),
            });
            Ok(Node::new(Op::Late(name, wanted), operands.collect::<Checked<Vec<_>>>()?, node.place))
        })
    }

    fn stays_term(&mut self, node: &Tree, fit: Fit, is_expected: bool) -> Checked<()> {
        if is_expected || self.is_data {
            return Ok(());
        } else if fit == Fit::Always && node.has_unknowns {
            return Err(Problem::Unevaluated.at(node.place));
        } else if fit == Fit::Always || !matches!(node.op, Op::Operator(Atom::JOIN | Atom::MEET | Atom::STAR))
        {
            self.warn(Slip::ArithmeticTerm, node);
        }
        Ok(())
    }

    /// An operator as the word that it is in a role.
    pub(super) fn cast(&mut self, node: &Tree, name: Atom, role: Role, place: &Type) -> Checked<Tree> {
        let word = words::meanings(name.name(), node.operands.len()).in_role(role);
        let word = word.ok_or_else(|| Problem::Expected(role).at(node.place))?;
        let is_associative = matches!(word, Word::Union | Word::Intersection | Word::SymmetricDifference);
        let (mut operands, mut work) = (Vec::new(), Vec::from_iter(node.operands.iter().rev()));
        while let Some(operand) = work.pop() {
            match operand.op {
                Op::Operator(own)
                    if is_associative
                        && own == name
                        && operand.operands.len() == 2
                        && !self.is_repeated(operand) =>
                {
                    work.extend(operand.operands.iter().rev())
                }
                _ => operands.push(operand.clone()),
            }
        }
        self.word(&Node::word(word, operands, node.place), word, place)
    }

    /// Whether a large part of a chain has been taken apart before, and so is shared.
    fn is_repeated(&mut self, part: &Tree) -> bool {
        is_shared(part) && !self.flattened.insert(Rc::as_ptr(part))
    }

    /// A written set, in which each pair of integers that stands in a place of integers is their difference.
    pub(super) fn computed_set(&mut self, node: &Tree, elements: &Elements, place: &Type) -> Tree {
        self.is_late |= place.members() == Type::Late;
        let written = self.typing.of(self.world, node).unwrap_or(Type::Late);
        if !has_difference(&written, place) {
            return node.clone();
        }
        let computed = computed_members(elements, &place.members(), self.world.values());
        Node::leaf(Op::Known(computed, false), node.place)
    }
}

/// Whether what is written may have a pair where the place holds only integers.
fn has_difference(written: &Type, place: &Type) -> bool {
    written.kinds().iter().any(|kind| match (kind, place) {
        (Type::Compound(Atom::MINUS, _), Type::Integer) => true,
        (Type::Compound(name, parts), _) => parts
            .iter()
            .enumerate()
            .any(|(at, part)| has_difference(part, &place.part(*name, parts.len(), at))),
        (Type::Set(members), _) => has_difference(members, &place.members()),
        _ => false,
    })
}

fn computed_members(elements: &Elements, place: &Type, values: &mut Values) -> Rc<Elements> {
    let integers = elements.ranges().filter(|range| range.start < Element::FIRST_NAME);
    let names = elements.names().map(|element| {
        let value = computed(values.value(element), place, values);
        let element = values.element(value);
        element.0..element.0 + 1
    });
    Elements::of_ranges(integers.chain(names)).into()
}

fn computed(value: Value, place: &Type, values: &mut Values) -> Value {
    if place.kinds().is_empty() || place.is_open() {
        return value;
    } else if let Some(set) = values.as_set(value).filter(|own| own.is_finite()).cloned() {
        let members = computed_members(&set, &place.members(), values);
        return values.intern(crate::values::Shape::Set(members));
    }
    let Some((name, parts)) = values.as_compound(value).map(|(name, parts)| (name, parts.to_vec())) else {
        return value;
    };
    let is_difference = *place == Type::Integer && name == Atom::MINUS;
    let part = |(at, &part): (usize, &Value)| {
        let place = if is_difference { Type::Integer } else { place.part(name, parts.len(), at) };
        deep(|| computed(part, &place, values))
    };
    let parts: Vec<Value> = parts.iter().enumerate().map(part).collect();
    match parts[..] {
        [left, right] if is_difference => {
            left.as_small().zip(right.as_small()).map_or(value, |own| values.integer((own.0 - own.1).into()))
        }
        _ => values.compound(name, &parts),
    }
}
