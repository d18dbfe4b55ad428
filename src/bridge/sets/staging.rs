//! Reading a post in rounds, so that the order of its items does not matter: one that needs the sort of a
//! variable or the bound of a set waits until the others have given it.

use super::read::SetReader;
use super::survey::Survey;
use super::words::has_application;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::phrase::Phrase;
use crate::bridge::link::linked;
use crate::constraints::Claim;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::walk::Depth;
use crate::formula::{self, Formula};
use crate::host::Machine;
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::syntax::atom::Atom;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Sets,
    Integers,
}

/// A part of a post, with the position in the posted list that it comes from.
pub type Item = (Cell, Option<usize>);

/// When an item waits for the bound of a set that has variables.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum Patience {
    Always,
    WhileUnbounded,
    #[default]
    Never,
}

/// The constraints of the items that could be read, the formula on sets first, and the other items.
pub struct Round {
    pub constraints: Vec<Claim>,
    pub waiting: Vec<Item>,
    pub has_definitions: bool,
    has_goals: bool,
    fault: Option<Fault>,
}

impl SetReader<'_> {
    /// The parts of a formula that must all hold.
    pub fn items(&mut self, term: Cell) -> Fallible<Vec<Item>> {
        self.survey = Survey::of(term, Default::default()).into();
        let (heap, term) = (&self.machine.heap, self.machine.heap.deref(term));
        let (mut items, mut work, mut seen) = (
            Vec::new(),
            vec![(
                if linked(heap, term).is_some() { term } else { heap.bound(term)? },
                None,
                Depth::default(),
            )],
            rustc_hash::FxHashSet::default(),
        );
        while let Some((term, position, depth)) = work.pop() {
            let heap = &self.machine.heap;
            let is_whole_list = seen.is_empty() && heap.is_list(term);
            let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
            let parts = match heap.parts(term) {
                Some(("." | "[]", _)) if heap.is_list(term) => {
                    // A list is no connective, so a variable in it must be a Boolean already.
                    let parts = heap.expect_list(term)?;
                    if parts.iter().any(|&part| part.is_variable() && linked(heap, part).is_none()) {
                        return Err(Fault::instantiation());
                    }
                    parts
                }
                Some((",", parts @ [_, _])) => parts.to_vec(),
                Some(("clue", &[_, named])) => vec![
                    heap.bound(named)
                        .or_else(|fault| linked(heap, heap.deref(named)).map(|_| named).ok_or(fault))?,
                ],
                // Each item keeps its own text, which for an application has the whole function.
                Some(("all", &[range, body])) if self.is_listed(range) && !has_application(heap, body) => {
                    self.instances(range, body, None, depth)?.into_iter().map(|instance| instance.1).collect()
                }
                _ => {
                    items.push((term, position));
                    continue;
                }
            };
            if seen.insert(term) {
                work.extend(
                    parts
                        .into_iter()
                        .enumerate()
                        .rev()
                        .map(|(at, part)| (part, if is_whole_list { Some(at) } else { position }, depth)),
                );
            }
        }
        if !self.enclosing.is_empty() {
            self.survey = Survey::of(term, self.enclosing.clone()).into();
        }
        Ok(items)
    }

    pub fn round(mut self, mut items: Vec<Item>, dialect: Dialect) -> Fallible<Round> {
        let (mut read_items, mut waiting, mut fault, mut has_definitions) =
            (Vec::new(), Vec::new(), None, false);
        (self.is_in_set_formula, self.waits_for_sorts) = (dialect == Dialect::Sets, true);
        if dialect == Dialect::Sets && items.len() > 1 {
            self.post = items.iter().map(|item| item.0).collect();
        }
        while !items.is_empty() {
            let (known, mut unsure) = (self.machine.host.handles.cells.len(), Vec::new());
            for (item, position) in items {
                self.tables.item = position;
                let first_atom = self.tables.atom_count();
                let read = if dialect == Dialect::Sets {
                    self.is_asserted = true;
                    self.formula(item, Depth::default())
                } else {
                    self.goal(item)
                };
                let (arithmetic, definitions) =
                    (std::mem::take(&mut self.arithmetic), std::mem::take(&mut self.definitions));
                let (needs, is_taken_apart) =
                    (std::mem::take(&mut self.needs), std::mem::take(&mut self.is_taken_apart));
                self.memory.end_item();
                let shape =
                    match (read, std::mem::take(&mut self.lacks_sort), std::mem::take(&mut self.lacks_bound))
                    {
                        (Err(lack), _, true) => {
                            waiting.push((item, position));
                            fault.get_or_insert(lack);
                            continue;
                        }
                        (Ok(_), true, _) => {
                            unsure.push((item, position));
                            continue;
                        }
                        (read, ..) => read?,
                    };
                let (is_defining, shape) =
                    (!definitions.is_empty(), Expr::and(needs.into_iter().chain([shape])));
                let shape =
                    if is_defining { Expr::and(definitions.into_iter().chain([shape])) } else { shape };
                let mut own = formula::Item {
                    shape,
                    arithmetic,
                    source: None,
                    is_on_integers: dialect == Dialect::Integers,
                };
                if is_defining || is_taken_apart || own.has_numbers() {
                    let item = if self.memory.tables.is_empty() { item } else { self.abridged(item)? };
                    let goal =
                        if dialect == Dialect::Sets { self.machine.heap.term("set", &[item]) } else { item };
                    let source = Rc::new(Phrase { item: position, ..self.machine.phrase_of(goal)? });
                    self.tables.attribute(first_atom, &source);
                    own.source = Some(source);
                }
                has_definitions |= is_defining;
                read_items.push(own);
            }
            (items, self.waits_for_sorts) = (unsure, self.machine.host.handles.cells.len() > known);
        }
        let formula = Formula { tables: std::mem::take(&mut self.tables), items: read_items };
        let constraints = self.machine.constraints_mut().elaborate(formula)?;
        constraints.iter().try_for_each(|claim| self.require_closed(claim))?;
        Ok(Round { constraints, waiting, has_definitions, has_goals: self.has_goals, fault })
    }

    /// It is an error if a variable that was quantified over an unbounded range could not be eliminated.
    fn require_closed(&mut self, claim: &Claim) -> Fallible<()> {
        let left = if self.open_ranges.is_empty() {
            None
        } else {
            claim.vars().into_iter().find(|var| var.index() >= Var::FIRST_AUXILIARY)
        };
        left.map_or(Ok(()), |var| Err(self.needs_bound(var)))
    }

    /// The constraints of a formula, with the bounds that the store has now.
    pub fn read_whole(mut self, term: Cell) -> Fallible<Round> {
        let items = self.items(term)?;
        let mut round = self.round(items, Dialect::Sets)?;
        round.fault.take().map_or(Ok(round), Err)
    }

    /// A formula that has no numbers but known sizes.
    pub fn read_formula(self, term: Cell) -> Fallible<Assertion> {
        match &self.read_whole(term)?.constraints[..] {
            [Claim::Set(formula)] => Ok(formula.clone()),
            [] => Ok(crate::sets::assertion::Tables::default().formula(|_| Expr::TRUE)),
            _ => {
                Err(Fault::domain("formula_without_numbers", term).saying("only known sizes can stand here"))
            }
        }
    }
}

impl Machine {
    /// Posts a formula on sets, or a goal on integers.
    pub fn post_goal(&mut self, goal: Cell, dialect: Dialect) -> Outcome {
        self.post_rounds(vec![(goal, None)], dialect, &Survey::of(goal, Default::default()).into(), false)
    }

    /// A set as an expression on variables. One that needs conditions gets a new variable, which is posted to equal it.
    pub fn named_set(&mut self, term: Cell) -> Fallible<Option<SetTerm>> {
        let mut reader = SetReader::new(self);
        reader.survey = Survey::of(term, Default::default()).into();
        let expr = reader.set(term, Depth::default())?;
        if reader.require_plain().is_ok() {
            return Ok(Some(SetTerm { expr, tables: reader.tables }));
        }
        let name = self.heap.variable();
        self.link(name, Sort::Set)?;
        let equation = self.heap.compound(Atom::EQUALS, &[name, term]);
        let is_posted = self.post_goal(equation, Dialect::Sets)?;
        is_posted.then(|| SetReader::new(self).read_set(name)).transpose()
    }

    /// Posts the argument of the running `set/1`.
    pub fn post_formula(&mut self, formula: Cell) -> Outcome {
        let mut reader = SetReader::new(self);
        let (items, survey) = (reader.items(formula)?, reader.survey);
        let declares = self.declares_function(&items);
        let items = if declares { self.declare_functions(items, &survey)? } else { Some(items) };
        let (Some(items), values) = (items, self.integer_values(formula)) else { return Ok(false) };
        Ok(self.post_rounds(items, Dialect::Sets, &survey, !declares)? && self.decide(formula, values)?)
    }

    pub(super) fn post_rounds(
        &mut self,
        mut items: Vec<Item>,
        dialect: Dialect,
        survey: &Rc<Survey>,
        is_argument: bool,
    ) -> Outcome {
        let mut patience = if items.len() > 1 { Patience::Always } else { Patience::Never };

        for number in 0.. {
            let (count, mut reader) = (items.len(), SetReader::within(self, survey));
            reader.patience = patience;
            let Round { constraints, waiting, fault, has_goals, .. } = reader.round(items, dialect)?;
            let is_posted = match &constraints[..] {
                [whole @ Claim::Set(_)] if is_argument && number == 0 && waiting.is_empty() && !has_goals => {
                    self.post_written(whole.clone(), |machine, term| {
                        SetReader::new(machine).read_formula(term).map(Claim::Set)
                    })?
                }
                _ => self.post_all(constraints, None)?,
            };
            patience = match (fault, patience) {
                _ if !is_posted || waiting.is_empty() => return Ok(is_posted),
                (Some(fault), Patience::Never) if waiting.len() == count => return Err(fault),
                (_, Patience::WhileUnbounded) if waiting.len() == count => Patience::Never,
                _ => Patience::WhileUnbounded,
            };
            items = waiting;
        }
        Ok(true)
    }
}
