//! Terms, numbers and sets.

use super::Grounder;
use super::binders::{Flow, Guard};
use crate::algebra::expr::Expr;
use crate::algebra::numbers::linear::Sum;
use crate::language::error::{Checked, Error, Problem};
use crate::language::refine::number::Quantity;
use crate::language::refine::set::{Form, Forms, Set};
use crate::language::refine::symbolic::{Case, Symbolic};
use crate::language::refine::{Table, both};
use crate::language::tree::{Collection, Op, Tree, UnknownId, is_shared};
use crate::language::words::{Role, Word};
use crate::language::world::World;
use crate::model::Function;
use crate::syntax::atom::Atom;
use crate::values::Value;
use smallvec::SmallVec;
use std::rc::Rc;

impl<W: World> Grounder<W> {
    /// Whatever a node stands for.
    #[inline]
    pub fn term(&mut self, node: &Tree) -> Checked<Symbolic> {
        match node.op {
            Op::Local(local, _) => Ok(self.environment.locals[local.0].clone()),
            Op::Given(value) | Op::Written(value) => Ok(Symbolic::Known(value)),
            _ if node.role() == Some(Role::Set) || matches!(node.op, Op::Table(_)) => {
                self.set(node).map(Symbolic::Set)
            }
            _ => self.hoisted(node, |memory| &mut memory.terms, |own| own.new_term(node)),
        }
    }

    fn terms(&mut self, nodes: &[Tree]) -> Checked<SmallVec<[Symbolic; 2]>> {
        nodes.iter().map(|node| self.term(node)).collect()
    }

    fn new_term(&mut self, node: &Tree) -> Checked<Symbolic> {
        match &node.op {
            Op::Unknown(unknown) => self.unknown(*unknown),
            Op::Rows(items) => Ok(Symbolic::Known(self.refiner.values().list(items))),
            Op::Compound(name) => {
                self.terms(&node.operands).and_then(|parts| self.refiner.compound(*name, &parts))
            }
            Op::Late(name, wanted) => {
                self.terms(&node.operands).and_then(|own| self.refiner.late(*name, &own, *wanted))
            }
            Op::List => {
                const LONGEST: usize = 2_000;
                if node.operands.len() > LONGEST && node.has_unknowns {
                    let advice =
                        format!("a list with unknowns that is an element has at most {LONGEST} items");
                    return Err(crate::language::error::Error::limit("formula_depth", advice));
                }
                let end = Symbolic::Known(self.refiner.values().list(&[]));
                let items = self.terms(&node.operands)?.into_iter();
                items.rev().try_fold(end, |rest, item| self.refiner.compound(Atom::DOT, &[item, rest]))
            }
            Op::Apply => {
                let (function, argument) = (self.relation(&node.operands[0])?, self.term(&node.operands[1])?);
                self.refiner
                    .apply(&function, &argument)
                    .map_err(|error| self.placed(error, &node.operands[0]))
            }
            _ if node.role() == Some(Role::Number) => {
                self.number(node).and_then(|own| self.refiner.symbolic_of(own))
            }
            _ => Err(Problem::Expected(Role::Element).into()),
        }
    }

    fn unknown(&mut self, unknown: UnknownId) -> Checked<Symbolic> {
        let sort = self.world().unknowns()[unknown.0].sort;
        match sort {
            _ if self.undeclared.contains(&unknown) => Err(Problem::Unbounded.into()),
            _ if let Some(table) = self.functions.get(&unknown) => {
                Ok(Symbolic::Set(Forms::of(Form::Graph(table.clone()))))
            }
            Some(sort) => self.refiner.unknown(unknown, sort),
            None => Ok(Symbolic::Unsorted(unknown)),
        }
    }

    /// The items of a list.
    pub(super) fn items(&mut self, list: &Tree) -> Checked<Vec<Symbolic>> {
        match &list.op {
            Op::List => Ok(self.terms(&list.operands)?.into_vec()),
            Op::Rows(items) => Ok(items.iter().copied().map(Symbolic::Known).collect()),
            _ => {
                let term = self.term(list)?;
                self.refiner
                    .items(&term)
                    .ok_or_else(|| self.refiner.misplaced(&term, Role::List).or_at(list.place))
            }
        }
    }

    pub fn number(&mut self, node: &Tree) -> Checked<Quantity> {
        match node.op {
            _ if node.role() == Some(Role::Number) => {
                self.hoisted(node, |memory| &mut memory.numbers, |own| own.new_number(node))
            }
            _ => self
                .term(node)
                .and_then(|term| self.refiner.as_number(&term))
                .map_err(|error| self.placed(error, node)),
        }
    }

    pub fn integer(&mut self, node: &Tree) -> Checked<Sum> {
        self.number(node)?.integer().map_err(|error| error.or_at(node.place))
    }

    fn new_number(&mut self, node: &Tree) -> Checked<Quantity> {
        let operands = &node.operands[..];
        let number = match node.op {
            Op::Collect(collection) => return self.aggregate(collection, &operands[0]),
            Op::Word(word) if word.is_measure() => {
                let set = self.set(&operands[0])?;
                return self.measure(word, &set, node).map_err(|error| self.placed(error, &operands[0]));
            }
            Op::Word(word) => {
                let numbers = operands.iter().map(|operand| self.number(operand)).collect::<Checked<_>>()?;
                self.refiner.arithmetic(word, numbers)?
            }
            Op::Evaluated(name) => {
                let numbers =
                    operands.iter().map(|operand| self.number(operand)).collect::<Checked<Vec<_>>>()?;
                self.refiner.evaluated(name, &numbers)?
            }
            _ => unreachable!("no other node is a number whatever its operands are"),
        };
        Ok(match number {
            // Otherwise a sum that is added to itself again and again doubles in length each time.
            Quantity::Integer(sum) if is_shared(node) => Quantity::Integer(sum.merged()),
            number => number,
        })
    }

    fn measure(&mut self, word: Word, set: &Set, node: &Tree) -> Checked<Quantity> {
        match word {
            Word::Card => return self.refiner.card(set).map(Quantity::Integer),
            Word::Sum => return self.refiner.fold(set, None),
            Word::Extreme(extreme) => return self.refiner.fold(set, Some(extreme)),
            _ => {}
        }
        let (weights, mut total) = (&node.operands[1], Quantity::of(0));
        for pair in self.items(weights)? {
            self.refiner.poll()?;
            let misfit = |own: &mut Self, term: &Symbolic, expected| {
                let mut error = own.refiner.misplaced(term, Role::Element).or_at(weights.place);
                error.0.0 = Problem::Type(expected, "a weight is written Element-Integer");
                error
            };
            let [element, weight] = self.refiner.pair(&pair).ok_or_else(|| misfit(self, &pair, "pair"))?;
            let weight = match self.refiner.as_number(&weight) {
                Err(error) if matches!(error.0.0, Problem::Expected(_)) => {
                    return Err(misfit(self, &weight, "integer"));
                }
                weight => weight?,
            };
            let is_member = self.refiner.contains(set, &element)?;
            total = self.refiner.total(total, (is_member, weight))?;
        }
        Ok(total)
    }

    fn aggregate(&mut self, collection: Collection, generator: &Tree) -> Checked<Quantity> {
        let (mut total, mut numbers) = (Quantity::of(0), Vec::new());
        let guard = if collection == Collection::Count { Guard::Body } else { Guard::None };
        _ = self.each(generator, Expr::TRUE, guard, &mut |own, holds, body| {
            let counted = match collection {
                Collection::Count => (both(holds, own.formula(body, false)?), Quantity::of(1)),
                _ => (holds, own.number(body)?),
            };
            match collection {
                _ if counted.0.value() == Some(false) => {}
                Collection::Count | Collection::Sum => {
                    total = own.refiner.total(std::mem::replace(&mut total, Quantity::of(0)), counted)?
                }
                _ => numbers.push(counted),
            }
            Ok(Flow::Continue(()))
        })?;
        match collection {
            Collection::Min => self.refiner.extreme(Function::Min, numbers),
            Collection::Max => self.refiner.extreme(Function::Max, numbers),
            _ => Ok(total),
        }
    }

    pub fn set(&mut self, node: &Tree) -> Checked<Set> {
        self.hoisted(node, |memory| &mut memory.sets, |own| own.lasting(node, Role::Set))
    }

    pub(super) fn relation(&mut self, node: &Tree) -> Checked<Set> {
        self.hoisted(node, |memory| &mut memory.sets, |own| own.lasting(node, Role::Relation))
    }

    /// A set that is written out serves all items, with what has been made of it.
    fn lasting(&mut self, node: &Tree, role: Role) -> Checked<Set> {
        let is_constant = matches!(node.op, Op::Known(..) | Op::Rows(_)) && Rc::strong_count(node) > 1;
        if is_constant && let Some(known) = self.constants.get(&Rc::as_ptr(node)) {
            return Ok(known.1.clone());
        }
        let set = self.new_set(node, role)?;
        self.constants.extend(is_constant.then(|| (Rc::as_ptr(node), (node.clone(), set.clone()))));
        Ok(set)
    }

    fn new_set(&mut self, node: &Tree, role: Role) -> Checked<Set> {
        let operands = &node.operands[..];
        match &node.op {
            Op::Known(elements, _) => Ok(Forms::known(elements.clone())),
            Op::Table(keys) => Ok(Forms::of(Form::Graph(self.table(node, keys)?))),
            Op::List | Op::Rows(_) if role == Role::Relation => {
                self.items(node).and_then(|own| self.refiner.relation_of(own))
            }
            Op::Interval => {
                let (low, high) = (self.integer(&operands[0])?, self.integer(&operands[1])?);
                self.refiner.interval(low, high)
            }
            Op::Braces => {
                let (mut sets, mut terms) = (Vec::new(), Vec::new());
                for item in operands {
                    match item.op {
                        Op::Interval => sets.push(self.set(item)?),
                        _ => terms.push((Expr::TRUE, self.term(item)?)),
                    }
                }
                sets.extend((!terms.is_empty()).then(|| self.refiner.braces(terms)).transpose()?);
                self.refiner.combine(Word::Union, &sets)
            }
            Op::Collect(Collection::Set) => self.comprehension(&operands[0]),
            Op::Collect(collection @ (Collection::Union | Collection::Intersection)) => {
                let mut sets = Vec::new();
                _ = self.each(&operands[0], Expr::TRUE, Guard::None, &mut |own, holds, body| {
                    sets.push((holds, own.set(body)?));
                    Ok(Flow::Continue(()))
                })?;
                self.gathered(*collection == Collection::Union, sets)
            }
            Op::Word(word @ (Word::UnionOfAll | Word::IntersectionOfAll)) => {
                let sets = match self.sets(&operands[0])? {
                    Ok(list) => list.into_iter().map(|set| (Expr::TRUE, set)).collect(),
                    Err(family) => {
                        self.refiner.family(&family).map_err(|error| self.placed(error, &operands[0]))?
                    }
                };
                self.gathered(*word == Word::UnionOfAll, sets)
            }
            Op::Word(Word::Subsets) => {
                let (whole, size) = (self.set(&operands[0])?, self.integer(&operands[1])?);
                Ok(self.refiner.subsets_of_size(whole, size))
            }
            Op::Word(word) if word.signature().1 == Role::Set => {
                let sets = self.set_operands(*word, operands)?;
                self.refiner.combine(*word, &sets).map_err(|error| self.blamed(error, operands, &sets))
            }
            _ if role == Role::Relation => self.term(node).and_then(|term| self.refiner.as_relation(&term)),
            _ => self.term(node).and_then(|term| self.refiner.as_set(&term)),
        }
    }

    pub(super) fn set_operands(&mut self, word: Word, operands: &[Tree]) -> Checked<SmallVec<[Set; 3]>> {
        let set = |(at, operand)| {
            if word.operand_role(at) == Role::Relation { self.relation(operand) } else { self.set(operand) }
        };
        operands.iter().enumerate().map(set).collect()
    }

    /// An error that lacks a bound names the first operand that has none.
    pub(super) fn blamed(&mut self, error: Error, operands: &[Tree], sets: &[Set]) -> Error {
        let is_final = error.may_pass() && self.refiner.is_final;
        let lacks = |own: &(&Tree, &Set)| is_final && self.refiner.members(own.1).is_err();
        match operands.iter().zip(sets).find(lacks) {
            Some((culprit, _)) => self.placed(error, culprit),
            None => error,
        }
    }

    fn gathered(&mut self, is_union: bool, sets: Vec<Case<Set>>) -> Checked<Set> {
        if is_union { self.refiner.union_of(sets) } else { self.refiner.intersection_of(sets) }
    }

    /// A list of sets, or else a set of them.
    pub(super) fn sets(&mut self, node: &Tree) -> Checked<Result<Vec<Set>, Set>> {
        if matches!(node.op, Op::List) {
            return node.operands.iter().map(|set| self.set(set)).collect::<Checked<_>>().map(Ok);
        }
        let term = self.term(node)?;
        match self.refiner.items(&term) {
            Some(items) => items.iter().map(|item| self.refiner.as_set(item)).collect::<Checked<_>>().map(Ok),
            None => self.refiner.as_set(&term).map(Err),
        }
        .map_err(|error| self.placed(error, node))
    }

    fn table(&mut self, node: &Tree, keys: &[Value]) -> Checked<Rc<Table>> {
        if let Some(known) = self.tables.get(&Rc::as_ptr(node)) {
            return Ok(known.1.clone());
        }
        let mut rows = Vec::with_capacity(keys.len());
        for (&key, value) in keys.iter().zip(&node.operands) {
            self.refiner.poll()?;
            let value = match value.op {
                // An unknown gets its variable in the store only if it is looked up.
                Op::Unknown(own)
                    if self.world().unknowns()[own.0].link.is_none() && !self.is_function(own) =>
                {
                    Symbolic::Unsorted(own)
                }
                Op::Unknown(own) => self.unknown(own)?,
                _ => self.term(value)?,
            };
            rows.push((key, (Expr::TRUE, value)));
        }
        let table = Rc::new(Table::of(rows));
        if node.free.span() == 0 && table.is_lasting() && !node.operands.iter().any(|own| own.is_structured) {
            self.tables.insert(Rc::as_ptr(node), (node.clone(), table.clone()));
        }
        Ok(table)
    }

    fn is_function(&self, unknown: UnknownId) -> bool {
        self.functions.contains_key(&unknown) || self.undeclared.contains(&unknown)
    }
}
