//! Formulas that relate elements to each other: sizes, connectives and element variables. Every set
//! gets one Boolean variable for each slice, all in one store.
//!
//! A small class has a slice for each element. A large one is a crowd: it has as many anonymous
//! individuals as the formulas could need witnesses, and one bulk slice for all its other elements.
//! That loses no solution, since some element of the crowd lies outside all the sets that must be
//! small, and every element that is no witness can be made a copy of it.

use super::assertion::{Assertion, INFINITE, Size, Tables};
use super::encoder::{self, Crowded, Slices};
use super::partition::Partition;
use super::{Assignment, Value};
use crate::algebra::expr::{Expr, Var};
use crate::limits::{self, Limited};
use crate::persistent::{Map, SortedMap};
use crate::store::Store;
use crate::values::{Element, Elements};
use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

/// A class up to this size has a slice for each element, so later names need no new encoding.
const SMALL_CLASS: usize = 128;
const SLICES: &str = "the slices of sets (is a size or a range very large?)";

/// How many slices the large classes get.
#[derive(Clone, Copy)]
pub enum Detail {
    /// As few as decide the formulas.
    Least,
    /// One for each element of every finite class.
    Full,
    /// As many again as are in use, for names and witnesses that are yet to come.
    Roomy,
    /// At least this many individuals.
    Ample(usize),
}

/// What the formulas ask of a crowd.
#[derive(Clone, Copy, Default)]
struct Demand {
    witnesses: usize,
    /// The sum of all the sizes that are compared with.
    thresholds: usize,
    /// Sets that must be infinite, each of which may need a bulk of its own.
    infinite_sets: usize,
}

#[derive(Clone)]
pub struct Crowd {
    pub elements: Elements,
    /// The equations alone, on one element.
    equations: Store,
    demand: Demand,
    pub individuals: Range<usize>,
    pub bulks: Range<usize>,
}

/// Where a set's variables are: at `first`, and then at every `stride`.
#[derive(Clone, Copy)]
struct Bits {
    first: usize,
    stride: usize,
}

#[derive(Clone)]
pub struct Sliced {
    /// The elements with a slice of their own. Those that came after the layout took an individual's.
    pub named: SortedMap<Element, usize>,
    pub has_late_names: bool,
    /// For a set, the slice in which it was last found not to be forced.
    open_in: Map<Var, usize>,
    /// The rest is the first.
    pub crowds: Vec<Crowd>,
    slices: usize,
    bits: Map<Var, Bits>,
    /// The sets that were admitted together, by their first variable.
    blocks: SortedMap<usize, Rc<[Var]>>,
}

impl Crowd {
    /// The condition under which the set has an element of the crowd.
    fn form(&self, set: &Expr, tables: &Tables) -> Expr {
        self.equations.simplify(&tables.at(set, self.elements.sample()))
    }

    /// Whether the equations alone give the set one value on all of the crowd.
    pub fn decides(&self, var: Var) -> bool {
        self.equations.resolve(var).value().is_some()
    }

    /// Whether the equations alone let the set have elements of the crowd.
    pub fn may_be_in(&self, var: Var) -> bool {
        self.equations.resolve(var).value() != Some(false)
    }

    /// Takes in formulas; false if their equations have no solution here.
    fn note(&mut self, formulas: &[Assertion]) -> Limited<bool> {
        let equations = formulas
            .iter()
            .filter_map(|formula| Some((formula.as_size().filter(Size::is_equation)?, formula)));
        let equations = Expr::and(equations.map(|(size, formula)| !self.form(&size.set, &formula.tables)));
        if self.equations.post(&equations, None)?.is_none() {
            return Ok(false);
        }
        for formula in formulas {
            let literal = formula.as_size();
            let is_nested = literal.is_none();
            for Size { set, min, max } in
                literal.map_or_else(|| formula.atoms().map(|atom| atom.size()).collect(), |size| vec![size])
            {
                if self.form(&set, &formula.tables).value().is_none() {
                    let finite = |size: usize| if size == INFINITE { 0 } else { size };
                    // Under a connective the atom may have to be false, which takes one more than its maximum.
                    let needed = if is_nested && max != INFINITE { max + 1 } else { finite(min) };
                    self.demand.witnesses = self.demand.witnesses.saturating_add(needed);
                    self.demand.thresholds =
                        self.demand.thresholds.saturating_add(finite(max).max(finite(min)));
                    self.demand.infinite_sets += usize::from(min == INFINITE);
                }
            }
        }
        Ok(true)
    }

    /// Whether it would do with this many individuals. One is spare, to show what any element can be.
    fn suffices(&self, individuals: usize) -> bool {
        let has_bulk = |size: usize| size > individuals.saturating_add(self.demand.thresholds);
        individuals > self.demand.witnesses && self.elements.size().is_none_or(has_bulk)
    }
}

impl Sliced {
    /// Lays out slices for the formulas, and posts nothing. `None` if they clearly have no solution.
    pub fn layout(
        formulas: &[Assertion],
        vars: &[Var],
        detail: Detail,
        store: &mut Store,
    ) -> Limited<Option<Sliced>> {
        let (mut named, mut crowds) = (Vec::new(), Vec::new());
        let classes = Partition::classes_of(formulas);
        let names: usize =
            classes.iter().filter_map(Elements::size).filter(|&size| size <= SMALL_CLASS).sum();
        for elements in classes {
            let size = elements.size();
            let mut crowd = Crowd {
                elements,
                equations: Store::default(),
                demand: Demand::default(),
                individuals: 0..0,
                bulks: 0..0,
            };
            if size.is_none_or(|size| size > SMALL_CLASS) {
                if !crowd.note(formulas)? {
                    return Ok(None);
                }
                let least = match detail {
                    Detail::Ample(least) => least,
                    Detail::Roomy => crowd.demand.witnesses.saturating_mul(2).saturating_add(names + 2),
                    _ => 0,
                };
                crowd.individuals.end = crowd.demand.witnesses.saturating_add(1).max(least);
                let is_decided = || vars.iter().all(|&var| crowd.decides(var));
                if crowd.suffices(crowd.individuals.end)
                    && (size.is_none() || !matches!(detail, Detail::Full) || is_decided())
                {
                    crowds.push(crowd);
                    continue;
                }
            }
            reserve(named.len().saturating_add(size.unwrap_or(INFINITE)), vars.len())?;
            named.extend(crowd.elements.iter());
        }
        // Labeling varies the last slice first, and should start with the least element.
        named.sort_unstable_by_key(|&element| Reverse(element));
        let mut slices = named.len();
        for crowd in &mut crowds {
            reserve(slices.saturating_add(crowd.individuals.end), vars.len())?;
            crowd.individuals = slices..slices + crowd.individuals.end;
            crowd.bulks = crowd.individuals.end..crowd.individuals.end + 1 + crowd.demand.infinite_sets;
            slices = crowd.bulks.end;
        }
        let (bits, blocks, open_in) = Default::default();
        let mut sliced = Sliced {
            named: named.into_iter().zip(0usize..).collect(),
            has_late_names: false,
            open_in,
            crowds,
            slices,
            bits,
            blocks,
        };
        sliced.admit(vars, store)?;
        Ok(Some(sliced))
    }

    /// Makes room for further formulas and sets in the present slices, if they suffice.
    pub fn accommodate(&mut self, formulas: &[Assertion], vars: &[Var], store: &mut Store) -> Limited<bool> {
        for crowd in &mut self.crowds {
            // The individuals are all alike, so a spare one can be the element that is named now.
            for constant in formulas.iter().flat_map(Assertion::constants) {
                if !constant.divides(&crowd.elements) {
                    continue;
                }
                let names = constant.combine(&crowd.elements, |left, right| left && right);
                if names.size().is_none_or(|size| size >= crowd.individuals.len()) {
                    return Ok(false);
                }
                self.named.extend(names.iter().zip(&mut crowd.individuals));
                (crowd.elements, self.has_late_names) =
                    (crowd.elements.combine(&names, |left, right| left && !right), true);
            }
            if !crowd.note(formulas)? {
                return Ok(false);
            }
            if !crowd.suffices(crowd.individuals.len()) || crowd.demand.infinite_sets >= crowd.bulks.len() {
                return Ok(false);
            }
        }
        self.admit(vars, store).map(|()| true)
    }

    /// The variables of one slice are neighbours, as a diagram needs them to be.
    fn admit(&mut self, vars: &[Var], store: &mut Store) -> Limited<()> {
        reserve(self.slices, self.bits.len() + vars.len())?;
        let first = store.auxiliaries(vars.len() * self.slices)?;
        self.bits.extend(
            vars.iter().enumerate().map(|(at, &var)| (var, Bits { first: first + at, stride: vars.len() })),
        );
        self.blocks.extend((!vars.is_empty()).then(|| (first, Rc::from(vars))));
        Ok(())
    }

    pub fn bit(&self, var: Var, slice: usize) -> Var {
        let Bits { first, stride } = self.bits[&var];
        Var::unknown(first + slice * stride)
    }

    pub fn all_bits(&self, var: Var) -> impl Iterator<Item = Var> {
        (0..self.slices).map(move |slice| self.bit(var, slice))
    }

    pub fn every_bit(&self) -> impl Iterator<Item = Var> {
        self.bits.keys().flat_map(|&var| self.all_bits(var))
    }

    fn owner(&self, bit: Var) -> Var {
        let (first, vars) =
            self.blocks.range(..=bit.index()).next_back().expect("every variable is in a block");
        vars[(bit.index() - first) % vars.len()]
    }

    /// A bulk has more elements than any size that is compared with.
    fn crowded(&self, Size { set, min, max }: &Size, tables: &Tables) -> Crowded {
        let mut singles = Vec::new();
        let (mut certain, mut bulks) = (0usize, Vec::new());
        for crowd in &self.crowds {
            let at = |slice| self.membership(set, tables, crowd.elements.sample(), slice);
            // An equation is what decides a set on a crowd, so it cannot rely on that itself.
            match if *max > 0 { crowd.form(set, tables) } else { tables.at(set, crowd.elements.sample()) }
                .value()
            {
                Some(true) => certain = certain.saturating_add(crowd.elements.size().unwrap_or(INFINITE)),
                Some(false) => {}
                None => {
                    singles.extend(crowd.individuals.clone().map(at));
                    bulks.extend(
                        crowd
                            .bulks
                            .clone()
                            .filter(|_| *min != INFINITE || crowd.elements.size().is_none())
                            .map(at),
                    );
                }
            }
        }
        Crowded { singles, certain, is_beyond: Expr::or(bulks) }
    }

    /// Whether the set has each named element, if it can have no other.
    pub fn memberships(&self, set: &Expr, tables: &Tables) -> Option<Vec<Expr>> {
        let is_outside = |crowd: &Crowd| {
            crowd.form(set, tables).value() == Some(false)
                && set
                    .vars()
                    .into_iter()
                    .all(|var| !var.is_constant() || !tables.elements(var).divides(&crowd.elements))
        };
        self.crowds.iter().all(is_outside).then(|| {
            self.named.iter().map(|(&element, &slice)| self.membership(set, tables, element, slice)).collect()
        })
    }

    pub fn encode(&self, formula: &Assertion) -> Expr {
        encoder::encode(formula, |size, tables| {
            // The greatest element has the first slice.
            let named = self.named_members(&size.set, tables).into_iter().rev().collect();
            encoder::has_size(size, named, self.crowded(size, tables))
        })
    }

    /// Posts formulas that there is room for, and returns the sets of which more is known now.
    pub fn post(&mut self, formulas: &[Assertion], store: &mut Store) -> Limited<Option<Vec<Var>>> {
        let encoded =
            formulas.iter().map(|formula| limits::poll_solver(SLICES).map(|()| self.encode(formula)));
        let encoded = Expr::and(encoded.collect::<Limited<Vec<_>>>()?);
        Ok(super::post_noting_changes(store, &encoded)?
            .map(|bits| bits.into_iter().map(|bit| self.owner(bit)).collect()))
    }

    /// The value that a set is forced to, or an open set that it must equal.
    pub fn forced(&mut self, var: Var, is_open: impl Fn(Var) -> bool, store: &Store) -> Option<Assignment> {
        let start = self.open_in.get(&var).copied().unwrap_or(0);
        let open = (start..self.slices)
            .chain(0..start)
            .find_map(|slice| Some((slice, store.resolve(self.bit(var, slice)).as_var()?)));
        self.open_in.extend(open.filter(|open| open.0 != start).map(|open| (var, open.0)));
        let at = |var, slice| store.resolve(self.bit(var, slice));
        let Some((_, telling)) = open else {
            return Some((var, Value::Set(self.value(|slice| at(var, slice).value() == Some(true)))));
        };
        let is_equal = |&other: &Var| {
            other != var
                && is_open(other)
                && (0..self.slices).all(|slice| at(var, slice).is(&at(other, slice)))
        };
        let other = store.with_aliases(telling).map(|bit| self.owner(bit)).find(is_equal)?;
        Some((var.max(other), Value::Alias(var.min(other))))
    }

    /// The slices that tell a set's value, if it is the same on all of each crowd.
    pub fn telling_slices(&self) -> impl Iterator<Item = usize> {
        self.named.values().rev().copied().chain(self.crowds.iter().map(|crowd| crowd.bulks.start))
    }

    /// The set that has the telling slices that `has` picks.
    pub fn value(&self, has: impl Fn(usize) -> bool) -> Elements {
        let named =
            self.named.iter().filter(|&(_, &slice)| has(slice)).map(|(element, _)| element.0..element.0 + 1);
        let crowds = self
            .crowds
            .iter()
            .filter(|crowd| has(crowd.bulks.start))
            .flat_map(|crowd| crowd.elements.ranges());
        Elements::of_ranges(named.chain(crowds))
    }
}

impl Slices for Sliced {
    fn has(&self, set: Var, slice: usize) -> Expr {
        Expr::Var(self.bit(set, slice))
    }

    fn named_in(&self, range: Range<Element>) -> impl Iterator<Item = (Element, usize)> {
        self.named.range(range).map(|(&element, &slice)| (element, slice))
    }
}

fn reserve(slices: usize, sets: usize) -> Limited<()> {
    limits::reserve(slices.saturating_mul(sets.max(1)).saturating_mul(400), SLICES)
}
