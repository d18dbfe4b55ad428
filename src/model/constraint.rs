//! The constraints of a model, and what each kind must say of itself.

use super::domains::{Consistent, Domains, Event, Status};
use super::flatzinc::Writer;
use super::kinds;
use super::translation::Translation;
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::limits::Limited;

/// One kind of constraint, on numbers of type `N`.
pub trait Kind<N: Number> {
    /// Its variables, perhaps with repeats.
    fn vars(&self) -> Vec<Var>;

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var);

    /// The same on another type of number.
    fn converted<M: Number>(&self, convert: &impl Fn(&N) -> M) -> Constraint<M>;

    /// What it means. Every solution of every method is held to this.
    fn holds(&self, value: &impl Fn(Var) -> N) -> bool;

    /// Removes values. It keeps no state, so the store and the searches run the same code, and it fails on
    /// values that break it.
    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status>;

    /// The changes after which it may remove more.
    fn trigger(&self) -> Event;

    /// Roughly the steps that one run takes.
    fn cost(&self) -> usize;

    /// The greatest magnitude that it computes with, given those of its variables, if that may be greater.
    fn magnitude(&self, _of: &impl Fn(Var) -> Int) -> Int {
        Int::zero()
    }

    /// The row that says the same, if there is one.
    fn row(&self) -> Option<Row<N>> {
        None
    }

    /// Sums that it keeps at most 0 under these domains.
    fn inequalities<D: Domains<N = N>>(&self, _: &D) -> Vec<Sum<N>> {
        Vec::new()
    }

    /// Sums that must not rise along a line from these values, for it to hold all the way.
    fn course(&self, _value: &impl Fn(Var) -> N) -> Vec<Sum<N>> {
        self.vars().into_iter().flat_map(|var| [Sum::var(var), Sum::var(var).times(-N::one())]).collect()
    }

    /// Whether it is a choice among finitely many systems of rows, as [`Kind::course`] tells them apart.
    fn is_linear(&self) -> bool {
        false
    }

    /// States it to the solver that learns.
    fn encode(&self, translation: &mut Translation);

    /// States it in FlatZinc's standard predicates.
    fn write(&self, writer: &mut Writer) -> Limited<()>;
}

macro_rules! constraints {
    ($($name:ident($kind:ty),)*) => {
        #[derive(Clone, Debug)]
        pub enum Constraint<N = Int> {
            $($name($kind),)*
        }

        $(impl<N> From<$kind> for Constraint<N> {
            fn from(kind: $kind) -> Self {
                Constraint::$name(kind)
            }
        })*

        macro_rules! of_any_kind {
            ($constraint:expr, $own:ident => $result:expr) => {
                match $constraint {
                    $(Constraint::$name($own) => $result,)*
                }
            };
        }
    };
}

constraints! {
    Linear(kinds::linear::Linear<N>),
    Member(kinds::member::Member<N>),
    Clause(kinds::clause::Clause),
    Gate(kinds::gate::Gate),
    Parity(kinds::parity::Parity),
    Operation(kinds::operation::Operation),
    Distinct(kinds::distinct::Distinct),
    Lookup(kinds::lookup::Lookup),
    Tuples(kinds::tuples::Tuples<N>),
    Circuit(kinds::circuit::Circuit),
    NoOverlap(kinds::no_overlap::NoOverlap<N>),
    Cumulative(kinds::cumulative::Cumulative<N>),
}

/// Each of these is the method of [`Kind`].
impl<N: Number> Constraint<N> {
    pub fn vars(&self) -> Vec<Var> {
        of_any_kind!(self, own => Kind::<N>::vars(own))
    }

    pub fn renamed(&self, rename: impl FnMut(Var) -> Var) -> Self {
        self.clone().into_renamed(rename)
    }

    pub fn into_renamed(mut self, mut rename: impl FnMut(Var) -> Var) -> Self {
        of_any_kind!(&mut self, own => Kind::<N>::rename(own, &mut rename));
        self
    }

    pub fn converted<M: Number>(&self, convert: impl Fn(&N) -> M) -> Constraint<M> {
        of_any_kind!(self, own => own.converted(&convert))
    }

    pub fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        of_any_kind!(self, own => own.holds(value))
    }

    #[inline]
    pub fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        of_any_kind!(self, own => own.propagate(domains))
    }

    pub fn trigger(&self) -> Event {
        of_any_kind!(self, own => Kind::<N>::trigger(own))
    }

    pub fn cost(&self) -> usize {
        of_any_kind!(self, own => Kind::<N>::cost(own))
    }

    pub fn magnitude(&self, of: &impl Fn(Var) -> Int) -> Int {
        of_any_kind!(self, own => Kind::<N>::magnitude(own, of))
    }

    pub fn row(&self) -> Option<Row<N>> {
        of_any_kind!(self, own => own.row())
    }

    pub fn inequalities<D: Domains<N = N>>(&self, domains: &D) -> Vec<Sum<N>> {
        of_any_kind!(self, own => own.inequalities(domains))
    }

    pub fn course(&self, value: &impl Fn(Var) -> N) -> Vec<Sum<N>> {
        of_any_kind!(self, own => own.course(value))
    }

    pub fn is_linear(&self) -> bool {
        of_any_kind!(self, own => Kind::<N>::is_linear(own))
    }

    pub(super) fn encode(&self, translation: &mut Translation) {
        of_any_kind!(self, own => Kind::<N>::encode(own, translation))
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Limited<()> {
        of_any_kind!(self, own => Kind::<N>::write(own, writer))
    }
}
