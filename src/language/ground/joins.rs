//! Indexes on the rows of a binder, by what is known before it runs: the parts of its pattern that have no new variable,
//! and one side of an equation that follows it.
//!
//! They spare `some(X-Y in E, …)` and `count(A-B in Pairs, A*B = X*Y)` a pass over all rows for each X.

use super::Grounder;
use super::binders::{Guard, Rows};
use crate::formula::arithmetic::Comparison;
use crate::language::error::{Checked, Problem};
use crate::language::refine::symbolic::Symbolic;
use crate::language::tree::{Level, Op, Tree};
use crate::language::words::Word;
use crate::language::world::World;
use crate::values::Value;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// Fewer rows are passed over in less time than an index takes.
const FEWEST_ROWS: usize = 16;

type Key = SmallVec<[Value; 2]>;
type Places = SmallVec<[u32; 4]>;

/// An equation between something that only the row decides and something that is known before.
#[derive(Clone)]
struct Equation {
    inner: Tree,
    outer: Tree,
    is_on_numbers: bool,
}

enum Index {
    /// The rows have been seen once, which does not pay for an index.
    Due,
    Useless,
    Built(FxHashMap<Key, Places>),
}

pub struct Join {
    /// It keeps the address of the binder taken.
    _binder: Tree,
    rows: Rows,
    /// The parts of the pattern that make up a key.
    parts: Rc<[Tree]>,
    equation: Option<Equation>,
    index: Index,
}

/// The parts of a pattern that are known before its binder runs. Between braces, only the first counts.
fn known_parts(pattern: &Tree, level: Level, parts: &mut Vec<Tree>) {
    let is_known = |part: &&Tree| !part.binds && !part.has_unknowns && part.free.span() <= level.0;
    match pattern.op {
        _ if is_known(&pattern) => parts.push(pattern.clone()),
        Op::Compound(_) if pattern.binds => {
            pattern.operands.iter().for_each(|part| known_parts(part, level, parts))
        }
        Op::Braces if pattern.binds => parts.extend(pattern.operands.iter().find(is_known).cloned()),
        _ => {}
    }
}

fn equation_after(binder: &Tree, level: Level, guard: Guard) -> Option<Equation> {
    let next = binder.rest();
    let mut formula = match (&next.op, guard) {
        (Op::If, _) | (Op::Yield, Guard::Body) => &next.operands[0],
        (Op::Yield, Guard::Premise) => match (next.rest().as_word()?, &next.rest().operands[..]) {
            (Word::Implies, [premise, _]) => premise,
            (Word::Or, [first, ..]) if first.as_word() == Some(Word::Not) => &first.operands[0],
            _ => return None,
        },
        _ => return None,
    };
    while formula.as_word() == Some(Word::And) {
        formula = formula.operands.first()?;
    }
    let is_on_numbers = match formula.as_word().filter(|_| !formula.has_unknowns)? {
        Word::Compare(Comparison::Equal) => true,
        Word::Equal | Word::Same => false,
        _ => return None,
    };
    let sides = &formula.operands;
    let at = (0..2).find(|&at| sides[at].free.are_only(level) && sides[1 - at].free.span() <= level.0)?;
    Some(Equation { inner: sides[at].clone(), outer: sides[1 - at].clone(), is_on_numbers })
}

impl<W: World> Grounder<W> {
    /// The places of the rows that can match, if an index tells.
    pub(super) fn joined(
        &mut self,
        binder: &Tree,
        level: Level,
        rows: &Rows,
        guard: Guard,
    ) -> Checked<Option<Places>> {
        if rows.len() < FEWEST_ROWS || self.environment.stamps.is_empty() {
            return Ok(None);
        }
        let Some(mut join) = self.memory.joins.remove(&Rc::as_ptr(binder)).filter(|own| own.rows.is(rows))
        else {
            let mut parts = Vec::new();
            if matches!(binder.op, Op::For(..)) {
                known_parts(&binder.operands[0], level, &mut parts);
            }
            let equation = equation_after(binder, level, guard);
            let index = if parts.is_empty() && equation.is_none() { Index::Useless } else { Index::Due };
            let join =
                Join { _binder: binder.clone(), rows: rows.clone(), parts: parts.into(), equation, index };
            self.memory.joins.insert(Rc::as_ptr(binder), join);
            return Ok(None);
        };
        if matches!(join.index, Index::Due) {
            let depth = self.environment.stamps.len();
            join.index = self.index(binder, level, &join)?.map_or(Index::Useless, Index::Built);
            self.environment.stamps.truncate(depth);
        }
        let mut picked = None;
        if let Index::Built(index) = &join.index {
            let sides = join.equation.iter().map(|own| (&own.outer, own.is_on_numbers));
            let key =
                join.parts.iter().map(|part| (part, false)).chain(sides).map(|own| self.key(own.0, own.1));
            picked = key
                .collect::<Checked<Option<Key>>>()?
                .map(|key| index.get(&key).cloned().unwrap_or_default());
        }
        self.memory.joins.insert(Rc::as_ptr(binder), join);
        Ok(picked)
    }

    /// The value of a node, if it plainly has one. Its errors are left to the rows that reach it.
    fn key(&mut self, node: &Tree, is_number: bool) -> Checked<Option<Value>> {
        let mark = self.refiner.draft.needs.len();
        let value = match self.term(node).and_then(|term| self.refiner.known(&term)) {
            Err(error) if matches!(error.0.0, Problem::Stop(_) | Problem::World) => return Err(error),
            value => value.ok().flatten(),
        };
        let has_needs = self.refiner.draft.needs.drain(mark..).count() > 0;
        Ok(value.filter(|own| !has_needs && (!is_number || own.as_small().is_some())))
    }

    fn index(&mut self, binder: &Tree, level: Level, join: &Join) -> Checked<Option<FxHashMap<Key, Places>>> {
        let mut index = FxHashMap::<Key, Places>::default();
        for at in 0..join.rows.len() {
            self.refiner.poll()?;
            let mut keys = SmallVec::<[Key; 2]>::from_iter([Key::new()]);
            match self.row(&join.rows, at, level).1 {
                Some(Symbolic::Known(row)) if !self.probe(&binder.operands[0], row, join, &mut keys) => {
                    return Ok(None);
                }
                Some(Symbolic::Known(_)) | None => {}
                Some(_) => return Ok(None),
            }
            if let Some(Equation { inner, is_on_numbers, .. }) =
                join.equation.as_ref().filter(|_| !keys.is_empty())
            {
                let Some(value) = self.key(inner, *is_on_numbers)? else { return Ok(None) };
                keys.iter_mut().for_each(|key| key.push(value));
            }
            keys.into_iter().for_each(|key| index.entry(key).or_default().push(at as u32));
        }
        Ok(Some(index))
    }

    /// Binds the new variables of a pattern, and extends the keys under which a row can match. False if no index can tell.
    fn probe(&mut self, pattern: &Tree, row: Value, join: &Join, keys: &mut SmallVec<[Key; 2]>) -> bool {
        let (is_key, values) =
            (|part: &Tree| join.parts.iter().any(|own| Rc::ptr_eq(own, part)), self.refiner.values());
        match pattern.op {
            _ if !pattern.binds => keys.iter_mut().filter(|_| is_key(pattern)).for_each(|key| key.push(row)),
            Op::Bind(local) => self.environment.bind(local, Symbolic::Known(row)),
            Op::Compound(name) => match values
                .as_compound(row)
                .filter(|own| own.0 == name && own.1.len() == pattern.operands.len())
            {
                Some((_, parts)) => {
                    let parts = Key::from_slice(parts);
                    return pattern
                        .operands
                        .iter()
                        .zip(parts)
                        .all(|(part, value)| self.probe(part, value, join, keys));
                }
                None => keys.clear(),
            },
            _ if join.equation.is_some() => return false,
            _ if pattern.operands.iter().any(is_key) => {
                let set = values.as_set(row).filter(|own| own.size() == Some(pattern.operands.len()));
                let members =
                    Vec::from_iter(set.into_iter().flat_map(|own| own.iter()).map(|own| values.value(own)));
                *keys = keys
                    .iter()
                    .flat_map(|key| members.iter().map(|&own| key.iter().copied().chain([own]).collect()))
                    .collect();
            }
            _ => {}
        }
        true
    }
}
