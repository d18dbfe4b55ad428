//! From operations on values that may be unknown to the atoms and numbers of a [`Formula`](crate::formula::Formula).
//!
//! It knows no tree and no binder. Each representation is chosen from types and sizes, never from spelling.

mod aggregates;
mod algebra;
mod domains;
mod equality;
mod family;
mod function;
mod membership;
pub mod number;
mod order;
mod relation;
pub mod set;
pub mod symbolic;

use super::bounds::{Bounds, Enclosure};
use super::error::Checked;
use super::types::Type;
use super::world::World;
use crate::algebra::expr::{Expr, Var};
use crate::formula::arithmetic::Arithmetic;
use crate::limits::{self, clock::Pulse};
use crate::sets::assertion::{Predicate, Tables};
use crate::values::{Element, Elements, Values};
pub use function::{Declared, Table};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The bytes that one member of a set may come to take.
pub const MEMBER_BYTES: usize = 256;

/// A post of `set/1`, or a goal of `library(clpfd)`.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Sets,
    Integers,
}

/// What belongs to the item that is being ground.
#[derive(Default)]
pub struct Draft {
    pub arithmetic: Arithmetic,
    /// Formulas that define hidden variables. They hold whatever connective those stand under.
    pub definitions: Vec<Expr>,
    /// The conditions under which the parts of the present atomic formula have values.
    pub needs: Vec<Expr>,
    /// Whether what the bounds decide is left out. A plain item keeps it, and so is shown and cited as it was written.
    pub uses_bounds: bool,
    memberships: FxHashMap<(Var, Element), Expr>,
    equalities: FxHashMap<(Var, i64), Expr>,
}

pub struct Refiner<W> {
    pub world: W,
    pub dialect: Dialect,
    pub tables: Tables,
    pub bounds: Bounds,
    pub draft: Draft,
    /// No further bound will come, so what has none is taken as it is.
    pub is_final: bool,
    singletons: FxHashMap<Element, Expr>,
    /// The types of the members of bounds.
    types: FxHashMap<*const Elements, (Type, Rc<Elements>)>,
    pulse: Pulse,
}

impl<W: World> Refiner<W> {
    pub fn new(world: W, dialect: Dialect) -> Self {
        let (tables, bounds, draft, singletons, types) = Default::default();
        Refiner {
            world,
            dialect,
            tables,
            bounds,
            draft,
            is_final: true,
            singletons,
            types,
            pulse: Pulse::new("a set formula"),
        }
    }

    /// Every loop calls this.
    #[inline]
    pub fn poll(&mut self) -> Checked<()> {
        Ok(self.pulse.check()?)
    }

    pub fn values(&mut self) -> &mut Values {
        self.world.values()
    }

    /// Says that the atomic formula around is false unless a condition holds.
    pub fn need(&mut self, condition: Expr) {
        self.draft.needs.extend((condition.value() != Some(true)).then_some(condition));
    }

    /// Makes the needs since a mark matter only under a condition.
    pub fn guard_needs(&mut self, mark: usize, guard: &Expr) {
        if guard.value() != Some(true) {
            self.draft.needs[mark..]
                .iter_mut()
                .for_each(|need| *need = Expr::or([!guard.clone(), need.clone()]));
        }
    }

    /// Does something that matters only under a condition.
    pub fn guarded<T>(&mut self, guard: &Expr, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let mark = self.draft.needs.len();
        let result = work(self)?;
        self.guard_needs(mark, guard);
        Ok(result)
    }

    /// A formula that is false unless the needs since a mark are met.
    pub fn defined(&mut self, mark: usize, holds: Expr) -> Expr {
        if self.draft.needs.len() == mark {
            holds
        } else {
            Expr::and(self.draft.needs.drain(mark..).chain([holds]))
        }
    }

    fn enclosure(&mut self, set: &Expr) -> Checked<Enclosure> {
        self.bounds.of_set(set, &self.tables, self.world.constraints())
    }

    fn singleton(&mut self, element: Element) -> Expr {
        self.singletons
            .entry(element)
            .or_insert_with(|| self.tables.constant(Elements::of([element])))
            .clone()
    }

    /// That a set has a known element.
    fn has(&mut self, set: &Expr, element: Element) -> Expr {
        let Some(var) = set.as_var().filter(|var| !var.is_constant()) else {
            let known = self.tables.at(set, element).value();
            return known.map_or_else(|| self.membership(element, set.clone()), Expr::Value);
        };
        if let Some(known) = self.bounds.has(var, element).filter(|_| self.draft.uses_bounds) {
            return Expr::Value(known);
        } else if let Some(known) = self.draft.memberships.get(&(var, element)) {
            return known.clone();
        }
        let atom = self.membership(element, set.clone());
        self.draft.memberships.insert((var, element), atom.clone());
        atom
    }

    fn membership(&mut self, element: Element, set: Expr) -> Expr {
        let single = self.singleton(element);
        self.tables.atom(Predicate::Member, vec![single, set])
    }
}

/// Refuses so many members at once, if they would not fit the memory.
fn reserve(members: usize, what: &'static str) -> Checked<()> {
    Ok(limits::reserve(members.saturating_mul(MEMBER_BYTES), what)?)
}

/// A conjunction that allocates nothing if a part is known.
#[inline]
pub fn both(left: Expr, right: Expr) -> Expr {
    match (left.value(), right.value()) {
        (Some(true), _) | (_, Some(false)) => right,
        (_, Some(true)) | (Some(false), _) => left,
        _ => Expr::and([left, right]),
    }
}
