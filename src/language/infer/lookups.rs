//! Memberships and applications: where a term meets the members of a set or the arguments of a function.

use super::Pass;
use crate::language::error::Checked;
use crate::language::tree::{Node, Op, Tree};
use crate::language::types::Type;
use crate::language::warnings::{Mention, Slip};
use crate::language::words::{Role, Word};
use crate::language::world::World;
use crate::syntax::atom::Atom;
use std::rc::Rc;

impl<W: World> Pass<'_, W> {
    pub(super) fn membership(&mut self, node: &Tree, word: Word) -> Checked<Tree> {
        let (element, set) = (&node.operands[0], &node.operands[1]);
        let is_alike = |item: &Tree| matches!((&item.op, &element.op), (Op::Operator(own), Op::Operator(name)) if own == name);
        self.is_data =
            element.is_literal() && matches!(set.op, Op::Braces) && set.operands.iter().any(is_alike);
        if let (Some(unknown), Some(Word::Powerset | Word::Subsets)) = (element.as_unknown(), set.as_word())
            && matches!(self.type_of(element)?, Type::Any | Type::Set(_))
        {
            self.sorts.promote(unknown, self.world.unknowns());
        }
        let set = self.typed(set, Role::Set, &Type::Nothing)?;
        let members = self.type_of(&set)?.members();
        let typed = self.typed(element, Role::Element, &members)?;
        self.is_data = false;
        if !element.is_literal() || matches!(self.type_of(&typed)?, Type::Decimal) || set.has_unknowns {
            let types = [self.type_of(&typed)?, members];
            self.warn_if_apart(node, [&typed, &set], types);
        }
        self.mention_value(&typed, &set);
        Ok(Node::word(word, [typed, set], node.place))
    }

    /// Data that comes from a binder, or from Prolog, may well be of another type; so only a clear slip warns.
    pub(super) fn warn_if_apart(&mut self, node: &Tree, sides: [&Tree; 2], [left, right]: [Type; 2]) {
        let is_alike = |own: &Type| right.kinds().iter().any(|other| kind_of(own) == kind_of(other));
        let is_known = |own: &Type| !own.is_open() && *own != Type::Nothing;
        if !is_known(&left) || !is_known(&right) || left.kinds().iter().any(is_alike) {
            return;
        }
        let is_written = |side: &&Tree| {
            side.is_literal() && !matches!(side.op, Op::Given(own) if own.as_small().is_none())
        };
        let is_number = |own: &Type| matches!(own, Type::Integer | Type::Decimal);
        let has_operator = sides.iter().any(|side| matches!(side.op, Op::Compound(Atom::MINUS)))
            || [&left, &right].contains(&&Type::pair(Type::Integer, Type::Integer));
        let is_clear = is_number(&left) && is_number(&right)
            || has_operator && [&left, &right].contains(&&Type::Integer) && !node.is_literal()
            || sides.iter().any(is_written) && node.has_unknowns && node.free.span() == 0
            || sides.iter().any(|side| matches!(side.op, Op::Apply))
                && sides.iter().any(is_written)
                && node.has_unknowns;
        if is_clear {
            self.warn(Slip::NeverEqual(left, right), node);
        }
    }

    pub(super) fn mention_value(&mut self, side: &Tree, other: &Tree) {
        if matches!(side.op, Op::Apply) && side.operands[0].has_unknowns {
            self.mentions.push(Mention {
                function: side.operands[0].clone(),
                is_argument: false,
                term: other.clone(),
            });
        }
    }

    /// `role` is that of the function's value.
    pub(super) fn application(&mut self, node: &Tree, role: Role) -> Checked<Tree> {
        let (function, argument) = (&node.operands[0], &node.operands[1]);
        let function = match &function.op {
            // The values of a table need not be alike, so a written key speaks of its own value alone.
            Op::Table(keys) if function.is_overloaded || self.has_unsorted(function) => {
                let key = if let Op::Written(key) = argument.op {
                    keys.iter().position(|&own| own == key)
                } else {
                    None
                };
                let one = |at: usize| {
                    Node::new(Op::Table([keys[at]].into()), [function.operands[at].clone()], function.place)
                };
                self.table(&key.map_or_else(|| function.clone(), one), role)?
            }
            _ => self.typed(function, Role::Relation, &Type::Nothing)?,
        };
        let place = self.place_for(argument, &function)?.ends(0);
        let argument = self.typed(argument, Role::Element, &place)?;
        if function.has_unknowns {
            self.mentions.push(Mention {
                function: function.clone(),
                is_argument: true,
                term: argument.clone(),
            });
        }
        Ok(Node::new(Op::Apply, [function, argument], node.place))
    }

    pub(super) fn has_unsorted(&mut self, table: &Tree) -> bool {
        let unknowns = self.world.unknowns();
        let is_open = |value: &Tree| value.as_unknown().is_some_and(|own| unknowns[own.0].sort.is_none());
        *self.unsorted_tables.entry(Rc::as_ptr(table)).or_insert_with(|| table.operands.iter().any(is_open))
    }

    /// A table whose values stand in a role.
    pub(super) fn table(&mut self, table: &Tree, role: Role) -> Checked<Tree> {
        let key = (Rc::as_ptr(table), role);
        if let Some(known) = self.tables.get(&key) {
            return Ok(known.1.clone());
        }
        let typed =
            self.each(table, |_| (if role == Role::Formula { Role::Any } else { role }, Type::Nothing))?;
        self.tables.insert(key, (table.clone(), typed.clone()));
        Ok(typed)
    }
}

/// Pairs and other terms count as one kind with names: data often mixes them.
fn kind_of(own: &Type) -> std::mem::Discriminant<Type> {
    std::mem::discriminant(if matches!(own, Type::Compound(..) | Type::List(_)) { &Type::Name } else { own })
}
