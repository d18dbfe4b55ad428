//! What the variables of a term mean where it stands.

use super::Parser;
use crate::bridge::integers::write::TOO_SHARED;
use crate::bridge::link::{first_link, linked};
use crate::bridge::sets::forms::binders_of;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::Fault;
use crate::engine::heap::Heap;
use crate::engine::walk::Revisits;
use crate::language::error::{Checked, Error};
use crate::language::tree::{Level, LocalId};
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use crate::values::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct ScopeId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FrameId(u32);

/// A term in a scope. Its cell has not been dereferenced, so it still shows whether the store gave it its value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term {
    pub cell: Cell,
    pub scope: ScopeId,
}

impl Term {
    pub fn with(self, cell: Cell) -> Term {
        Term { cell, ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Local(LocalId, Level),
    /// A value that is never read again.
    Value(Value),
    /// Data from a list: a value where an element stands, and elsewhere what it is written as.
    Item(Value, Term),
    /// An unknown, or a variable that a binder may yet take.
    Variable(Term),
    Plain(Term),
}

/// Gives the term to put in the place of a part, if it is not to be taken apart.
type Replacer<'a, P> = dyn FnMut(&mut P, Term, Meaning) -> Checked<Option<Cell>> + 'a;

/// The post, or one use of a definition.
struct Frame {
    whole: Cell,
    /// The module of the definition, and its use.
    definition: Option<(Atom, Term)>,
    /// The variables outside every quantifier, once they are needed.
    outer: Option<FxHashSet<Cell>>,
}

struct Scope {
    frame: FrameId,
    binding: Option<(Cell, Meaning, ScopeId)>,
}

#[derive(Default)]
pub struct Scopes {
    frames: Vec<Frame>,
    all: Vec<Scope>,
    /// How often a variable has been found in a scope.
    pub hits: usize,
    /// The variable that each local is written as in its binder.
    spellings: FxHashMap<LocalId, Cell>,
    /// Variables that stand for anything at all.
    pub opaque: FxHashSet<Cell>,
}

impl Scopes {
    pub fn frame(&mut self, whole: Cell, definition: Option<(Atom, Term)>) -> ScopeId {
        self.frames.push(Frame { whole, definition, outer: None });
        self.all.push(Scope { frame: FrameId(self.frames.len() as u32 - 1), binding: None });
        ScopeId(self.all.len() as u32 - 1)
    }

    pub fn with(&mut self, scope: ScopeId, variable: Cell, meaning: Meaning) -> ScopeId {
        if let Meaning::Local(local, _) = meaning {
            self.spellings.entry(local).or_insert(variable);
        }
        self.all.push(Scope { frame: self.frame_of(scope), binding: Some((variable, meaning, scope)) });
        ScopeId(self.all.len() as u32 - 1)
    }

    pub fn frame_of(&self, scope: ScopeId) -> FrameId {
        self.all[scope.0 as usize].frame
    }

    /// The module of the definition that a scope belongs to.
    pub fn module_of(&self, scope: ScopeId) -> Option<Atom> {
        Some(self.frames[self.frame_of(scope).0 as usize].definition?.0)
    }

    /// The use of a definition, as the post has it, that a term comes from.
    pub fn use_around(&self, term: Term) -> Option<Term> {
        let outer = |own: &Term| {
            Some(self.frames.get(self.all.get(own.scope.0 as usize)?.frame.0 as usize)?.definition?.1)
        };
        std::iter::successors(outer(&term), outer).last()
    }

    pub fn is_empty(&self, scope: ScopeId) -> bool {
        self.all.get(scope.0 as usize).is_none_or(|own| own.binding.is_none())
    }

    /// What a dereferenced variable has been given.
    pub fn find(&self, heap: &Heap, variable: Cell, mut scope: ScopeId) -> Option<Meaning> {
        while let Some((own, meaning, outer)) = self.all.get(scope.0 as usize)?.binding {
            if heap.deref(own) == variable {
                return Some(meaning);
            }
            scope = outer;
        }
        None
    }
}

fn outside_quantifiers(heap: &Heap, whole: Cell) -> FxHashSet<Cell> {
    let (mut outer, mut work, mut revisits) = (FxHashSet::default(), vec![whole], Revisits::new(heap));
    while let Some(term) = work.pop().map(|term| heap.deref(term)) {
        outer.extend((term.is_variable() && linked(heap, term).is_none()).then_some(term));
        if term.is_compound() && !revisits.seen(term) && binders_of(heap, term).is_none() {
            work.extend(heap.arguments(term));
        }
    }
    outer
}

impl Parser<'_> {
    pub(super) fn meaning(&mut self, term: Term) -> Checked<Meaning> {
        let (heap, cell) = (&self.machine.heap, self.machine.heap.deref(term.cell));
        if !cell.is_variable() {
            let is_ambiguous =
                cell.is_compound() || cell == Cell::atom(Atom::CURLY) || matches!(cell.as_int(), Some(0 | 1));
            let value = match heap.parts(cell) {
                _ if is_ambiguous
                    && cell != term.cell
                    && let Some((var, sort @ (Sort::Element | Sort::Integer), _)) =
                        first_link(heap, term.cell)
                    && heap.is_ground(cell) =>
                {
                    self.has_mixed_values |=
                        sort == Sort::Element && self.machine.constraints().functions.contains_key(&var);
                    cell
                }
                Some(("$value", &[value])) if heap.is_ground(value) => value,
                _ => return Ok(Meaning::Plain(term.with(cell))),
            };
            let value = self.machine.value_of(value);
            return self.lift(value).map(Meaning::Value);
        }
        let Some(meaning) = self.scopes.find(heap, cell, term.scope) else {
            return Ok(Meaning::Variable(term.with(cell)));
        };
        self.scopes.hits += 1;
        Ok(match meaning {
            Meaning::Local(local, _) if let Some(&value) = self.given.get(&local) => Meaning::Value(value),
            Meaning::Local(local, _) => {
                self.locals[local.0] = true;
                meaning
            }
            // It may have been linked, or declared a function, since.
            Meaning::Variable(own) => return self.meaning(own),
            _ => meaning,
        })
    }

    /// The name and the arguments of a term that is written out.
    pub(super) fn shape(&self, meaning: Meaning) -> Option<(&'static str, SmallVec<[Term; 3]>)> {
        let (Meaning::Plain(term) | Meaning::Item(_, term)) = meaning else { return None };
        let (name, arguments) = self.machine.heap.parts(term.cell)?;
        Some((name, arguments.iter().map(|&argument| term.with(argument)).collect()))
    }

    /// The items of a list that is written out; `None` if it is no list, or a binder gives a part of it.
    pub(super) fn list(&mut self, list: Term) -> Checked<Option<Vec<Term>>> {
        let (mut items, mut rest) = (Vec::new(), list);
        loop {
            let meaning = self.meaning(rest)?;
            match (self.shape(meaning).as_ref().map(|own| (own.0, &own.1[..])), meaning) {
                (Some((".", &[item, others])), _) => {
                    items.push(item);
                    rest = others;
                }
                (Some(("[]", [])), _) => return Ok(Some(items)),
                (_, Meaning::Local(..) | Meaning::Value(_)) => return Ok(None),
                _ if items.is_empty() => return Ok(None),
                (_, Meaning::Variable(_)) => {
                    return Err(self.raise(Fault::instantiation()));
                }
                _ => return Err(self.raise(Fault::type_error("list", list.cell))),
            }
        }
    }

    /// Whether no binder around has a dereferenced variable, as a lone binder asks.
    pub(super) fn is_free(&self, variable: Cell, scope: ScopeId) -> bool {
        variable.is_variable()
            && self.scopes.find(&self.machine.heap, variable, scope).is_none()
            && !self.scopes.opaque.contains(&variable)
    }

    /// Whether a binder may give a dereferenced variable its values.
    pub(super) fn is_new(&mut self, variable: Cell, scope: ScopeId) -> bool {
        let heap = &self.machine.heap;
        if !self.is_free(variable, scope) || linked(heap, variable).is_some() {
            return false;
        }
        let frame = self.scopes.frame_of(scope);
        let Frame { whole, outer, .. } = &mut self.scopes.frames[frame.0 as usize];
        !outer.get_or_insert_with(|| outside_quantifiers(heap, *whole)).contains(&variable)
    }

    /// A term with what its variables have been given in their places. `replace` has the first say on each part.
    pub(super) fn substituted(&mut self, term: Term, replace: &mut Replacer<Self>) -> Checked<Cell> {
        self.substituted_within(term, replace, &mut (limits::memory() / 256))
    }

    fn substituted_within(
        &mut self,
        term: Term,
        replace: &mut Replacer<Self>,
        budget: &mut usize,
    ) -> Checked<Cell> {
        *budget = budget.checked_sub(1).ok_or_else(|| Error::limit("formula_size", TOO_SHARED))?;
        self.pulse.check()?;
        let meaning = self.meaning(term)?;
        let whole = match (replace(self, term, meaning)?, meaning) {
            (Some(cell), _) => return Ok(cell),
            (_, Meaning::Value(value)) => return Ok(self.machine.term_of(value)),
            (_, Meaning::Local(local, _)) => {
                return Ok(self.machine.heap.deref(self.scopes.spellings[&local]));
            }
            (_, Meaning::Variable(own)) => return Ok(own.cell),
            (_, Meaning::Plain(own) | Meaning::Item(_, own)) => own,
        };
        let heap = &self.machine.heap;
        let Some(functor) = heap.functor(whole.cell).filter(|_| whole.cell.is_compound()) else {
            return Ok(whole.cell);
        };
        let old = SmallVec::<[Cell; 4]>::from_slice(heap.arguments(whole.cell));
        limits::check_stack("a set formula")?;
        let new = old.iter().map(|&part| deep(|| self.substituted_within(whole.with(part), replace, budget)));
        let new = new.collect::<Checked<SmallVec<[Cell; 4]>>>()?;
        let heap = &mut self.machine.heap;
        let is_same = old.iter().zip(&new).all(|(&old, &new)| heap.deref(old) == new);
        Ok(if is_same { whole.cell } else { heap.compound(functor.name(), &new) })
    }
}
