//! The types of ranges and of the variables that patterns give values.

use super::operators::Position;
use super::typing::part_of;
use super::{Pass, rebuilt};
use crate::constraints::Sort;
use crate::language::error::{Checked, Problem};
use crate::language::tree::{Op, Range, Tree};
use crate::language::types::Type;
use crate::language::words::Role;
use crate::language::world::World;
use crate::limits::deep;
use crate::syntax::atom::Atom;

impl<W: World> Pass<'_, W> {
    /// `role` and `place` are those of the bodies.
    pub(super) fn generator(&mut self, node: &Tree, role: Role, place: &Type) -> Checked<Tree> {
        let mut operands = Vec::with_capacity(node.operands.len());
        match &node.op {
            Op::Deferred(_) => return Ok(node.clone()),
            Op::Yield => return self.each(node, |_| (role, place.clone())),
            Op::Each => {
                let typed = node.operands.iter().map(|own| deep(|| self.generator(own, role, place)));
                return Ok(rebuilt(node, Op::Each, typed.collect::<Checked<_>>()?));
            }
            Op::For(range, _) => {
                let source = self.range(&node.operands[1], *range)?;
                let items = self.typing.of_items(self.world, *range, &source)?;
                self.require_match(&node.operands[0], &items, &source)?;
                self.typing.bind(&node.operands[0], &items);
                operands.extend([self.pattern(&node.operands[0], &items)?, source]);
            }
            Op::Solve(goal, _) => {
                for input in &node.operands[..node.operands.len() - 1] {
                    operands.push(self.typed(input, Role::Any, &Type::Nothing)?);
                }
                self.typing.bind_outputs(self.world, goal, !operands.is_empty())?;
            }
            _ => operands.push(self.typed(&node.operands[0], Role::Formula, &Type::Nothing)?),
        }
        self.binders += 1;
        operands.push(deep(|| self.generator(node.rest(), role, place))?);
        self.binders -= 1;
        Ok(rebuilt(node, node.op.clone(), operands))
    }

    pub(super) fn range(&mut self, source: &Tree, range: Range) -> Checked<Tree> {
        match (range, &source.op) {
            (Range::Itself, Op::Operator(name)) => {
                // A name for arithmetic is a name for its value, but `-` still makes a pair.
                let (sets, is_pair) =
                    (Type::set_of(Type::Nothing), *name == Atom::MINUS && source.operands.len() == 2);
                let is_number = !is_pair || self.profile(source)?.has_measure;
                self.operator(
                    source,
                    *name,
                    &if is_number { sets.join(&Type::Integer) } else { sets },
                    Position::Side,
                )
            }
            (Range::Members, _) => self.typed(source, Role::Set, &Type::Nothing),
            _ => self.typed(source, Role::Any, &Type::Nothing),
        }
    }

    pub(super) fn pattern(&mut self, pattern: &Tree, items: &Type) -> Checked<Tree> {
        if !pattern.binds {
            return self.typed(pattern, Role::Element, items);
        }
        let typed = |(at, part)| deep(|| self.pattern(part, &part_of(pattern, at, items)));
        let parts = pattern.operands.iter().enumerate().map(typed).collect::<Checked<_>>()?;
        Ok(rebuilt(pattern, pattern.op.clone(), parts))
    }

    /// It is an error if no member could match a pattern by its type. A name that is absent is just data, though.
    pub(super) fn require_match(&mut self, pattern: &Tree, items: &Type, source: &Tree) -> Checked<()> {
        let is_term = |own: &Type| matches!(own, Type::Compound(..) | Type::List(_));
        let is_set = source.role() == Some(Role::Set) || self.sort_of(source) == Some(Sort::Set);
        let is_known = !items.is_open() && *items != Type::Nothing;
        let advice = match pattern.op {
            _ if !pattern.binds => return Ok(()),
            Op::Compound(Atom::COMMA) if is_set || is_known && !items.has_compound(Atom::COMMA, 2) => {
                "no member can match this pattern; a pair is written X-Y"
            }
            Op::Compound(_) if is_set && is_known && !items.kinds().iter().any(is_term) => {
                "no member of the range has parts, so none can match this pattern"
            }
            Op::Braces if is_known && !items.has_sets() => {
                "no member of the range is a set, so none can match this pattern"
            }
            _ => return Ok(()),
        };
        Err(Problem::Type("pattern", advice).at(pattern.place))
    }
}
