//! Set equations, which hold element by element. Each class of elements has a slice: the equations
//! that all share, and what is said of that class alone.

use super::assertion::Tables;
use super::partition::{Class, Partition};
use super::{Assignment, Value};
use crate::algebra::expr::{Expr, Var};
use crate::limits::{self, Limited};
use crate::persistent::{Rope, Table, Vector};
use crate::store::{Ones, Store};
use crate::values::{Element, Elements};
use dashu_base::BitTest;
use dashu_int::UBig;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A search for a solution costs as much as the group is large. After so many, a slice of a large group gets a store.
const MOST_SEARCHES: usize = 8;

#[derive(Clone)]
enum State {
    /// A solution of the slice, once one is known. That is all that most slices ever need.
    Witnessed(Option<Rc<Ones>>),
    /// The slice as a store of its own, which knows what it forces.
    Solved(Box<Store>),
}

#[derive(Clone)]
struct Slice {
    own: Rope<Expr>,
    state: State,
    /// How often its solution had to be found anew.
    searches: usize,
}

#[derive(Clone)]
pub struct Pointwise {
    shared: Store,
    partition: Partition,
    slices: Vector<Slice>,
    /// Unnamed elements, each of which shows that some set is not empty.
    strangers: Vector<Slice>,
    /// For a set, the slice in which it was last found not to be forced.
    open_in: Table<Var, Class>,
}

impl Slice {
    fn own(&self) -> Expr {
        Expr::and(self.own.items().into_iter().cloned())
    }

    /// Takes in an equation that `own` or the shared store has just got; returns the sets of which
    /// more is known now, or `None` if it has no solution.
    fn absorb(&mut self, equation: &Expr, shared: &Store, vars: &Rope<Var>) -> Limited<Option<Vec<Var>>> {
        match &mut self.state {
            State::Solved(store) => return super::post_noting_changes(store, equation),
            State::Witnessed(_) if self.own.len() == 0 => {}
            State::Witnessed(Some(model)) if equation.evaluate(|var| model.contains(&var)) => {}
            State::Witnessed(_)
                if self.searches > MOST_SEARCHES && vars.len() > MOST_SEARCHES * self.own.len() =>
            {
                let mut store = shared.clone();
                let changed = super::post_noting_changes(&mut store, &self.own())?;
                self.state = State::Solved(store.into());
                return Ok(changed);
            }
            State::Witnessed(_) => {
                self.searches += 1;
                let all: Vec<Var> = vars.items().into_iter().copied().collect();
                let Some(model) = shared.example(&self.own(), &all)? else { return Ok(None) };
                self.state = State::Witnessed(Some(model.into()));
            }
        }
        Ok(Some(Vec::new()))
    }

    fn add(&mut self, equation: &Expr, shared: &Store, vars: &Rope<Var>) -> Limited<Option<Vec<Var>>> {
        if let Some(value) = equation.value() {
            return Ok(value.then(Vec::new));
        }
        self.own.push(equation.clone());
        self.absorb(equation, shared, vars)
    }

    fn store(&self, shared: &Store) -> Limited<Store> {
        if let State::Solved(store) = &self.state {
            return Ok((**store).clone());
        }
        let mut store = shared.clone();
        store.post(&self.own(), None)?;
        Ok(store)
    }

    fn allows(&self, condition: &Expr, shared: &Store) -> Limited<bool> {
        match &self.state {
            State::Solved(store) => Ok(!store.entails(&!condition.clone())?),
            State::Witnessed(Some(model)) if condition.evaluate(|var| model.contains(&var)) => Ok(true),
            State::Witnessed(_) => Ok(!shared.entails(&!Expr::and([self.own(), condition.clone()]))?),
        }
    }
}

/// How a post went.
pub enum Posted {
    /// With the sets that may have become forced.
    Solved(Vec<Var>),
    Unsolvable,
    /// An unnamed element no longer shows what it did, but a named one might.
    Undecided,
}

impl Pointwise {
    pub fn new() -> Pointwise {
        let (shared, partition, strangers, open_in) = Default::default();
        let rest = Slice { own: Rope::default(), state: State::Witnessed(None), searches: 0 };
        Pointwise { shared, partition, slices: Vector::unit(rest), strangers, open_in }
    }

    /// Splits classes by the expression's constants, and gives its form in each class where that is not `usual`.
    fn forms(&mut self, expr: &Expr, tables: &Tables, usual: bool) -> Vec<(Class, Expr)> {
        let constants =
            || expr.vars().into_iter().filter(|var| var.is_constant()).map(|var| tables.elements(var));
        for parent in constants().flat_map(|constant| self.partition.split(constant)).collect::<Vec<_>>() {
            let mut slice = self.slices[parent.0].clone();
            if parent == Class::REST {
                slice.state = State::Witnessed(None);
            }
            self.slices.push_back(slice);
        }
        let named: BTreeMap<Class, Element> =
            constants().flat_map(|constant| self.partition.classes_in(constant)).collect();
        let elsewhere = tables.at(expr, Element::UNNAMED);
        let others = (0..if elsewhere.value() == Some(usual) { 0 } else { self.slices.len() }).map(Class);
        let others =
            others.filter(|class| !named.contains_key(class)).map(|class| (class, elsewhere.clone()));
        let forms = others.chain(named.iter().map(|(&class, &element)| (class, tables.at(expr, element))));
        forms.filter(|form| form.1.value() != Some(usual)).collect()
    }

    /// Posts that a set is empty.
    pub fn post_empty(&mut self, set: &Expr, tables: &Tables, vars: &Rope<Var>) -> Limited<Posted> {
        let equation = !set.clone();
        let is_shared = !equation.vars().iter().any(|var| var.is_constant());
        let mut changed = Vec::new();
        if is_shared {
            let Some(new) = super::post_noting_changes(&mut self.shared, &equation)? else {
                return Ok(Posted::Unsolvable);
            };
            changed.extend(new);
        }
        let step = if is_shared { Slice::absorb } else { Slice::add };
        for (count, (class, form)) in self.forms(&equation, tables, true).into_iter().enumerate() {
            // The rest always reports what it forces: no set is forced unless it is forced there.
            if !is_shared && class == Class::REST && self.slices[class.0].own.len() == 0 {
                self.slices[class.0].state = State::Solved(self.shared.clone().into());
            }
            let Some(new) = step(&mut self.slices[class.0], &form, &self.shared, vars)? else {
                return Ok(Posted::Unsolvable);
            };
            changed.extend(new);
            if count % 256 == 255 {
                limits::poll_solver("the slices of sets")?;
            }
        }
        let unnamed = tables.at(&equation, Element::UNNAMED);
        for stranger in self.strangers.iter_mut() {
            if step(stranger, &unnamed, &self.shared, vars)?.is_none() {
                return Ok(Posted::Undecided);
            }
        }
        Ok(Posted::Solved(changed))
    }

    pub fn post_nonempty(&mut self, set: &Expr, tables: &Tables, vars: &Rope<Var>) -> Limited<Posted> {
        let mut stranger =
            Slice { own: self.slices[Class::REST.0].own.clone(), state: State::Witnessed(None), searches: 0 };
        if stranger.add(&tables.at(set, Element::UNNAMED), &self.shared, vars)?.is_some() {
            self.strangers.push_back(stranger);
            return Ok(Posted::Solved(Vec::new()));
        }
        Ok(if self.may_be_nonempty(set, tables)? { Posted::Undecided } else { Posted::Unsolvable })
    }

    pub fn may_be_nonempty(&mut self, set: &Expr, tables: &Tables) -> Limited<bool> {
        for (class, form) in self.forms(set, tables, false) {
            if self.slices[class.0].allows(&form, &self.shared)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether an unnamed element can be in the set, and can be out of it.
    pub fn varies_on_rest(&self, var: Var) -> Limited<bool> {
        let allows = |value| self.slices[Class::REST.0].allows(&Expr::literal(var, value), &self.shared);
        Ok(allows(true)? && allows(false)?)
    }

    /// What a set is in one slice. From now on that slice reports what it forces.
    fn resolve(&mut self, var: Var, class: Class) -> Limited<Expr> {
        let slice = &self.slices[class.0];
        if let State::Solved(store) = &slice.state {
            return Ok(store.resolve(var));
        } else if class == Class::REST && slice.own.len() == 0 {
            return Ok(self.shared.resolve(var));
        }
        let store = slice.store(&self.shared)?;
        let value = store.resolve(var);
        self.slices[class.0].state = State::Solved(store.into());
        Ok(value)
    }

    /// The value that a set is forced to, or an open set that it must equal.
    pub fn forced(&mut self, var: Var, is_open: impl Fn(Var) -> bool) -> Limited<Option<Assignment>> {
        let (start, count) = (self.open_in.get(var).map_or(0, |class| class.0), self.slices.len());
        let classes = move || (start..count).chain(0..start).map(Class);
        for class in classes() {
            let Some(own) = self.resolve(var, class)?.as_var() else { continue };
            self.open_in.insert(var, class);
            let store =
                if let State::Solved(store) = &self.slices[class.0].state { store } else { &self.shared };
            'others: for other in
                store.with_aliases(own).filter(|&other| other != var && is_open(other)).collect::<Vec<_>>()
            {
                for class in classes() {
                    if !self.resolve(var, class)?.is(&self.resolve(other, class)?) {
                        continue 'others;
                    }
                }
                return Ok(Some((var.max(other), Value::Alias(var.min(other)))));
            }
            return Ok(None);
        }
        let mut members = Vec::new();
        for (class, elements) in self.partition.classes().into_iter().enumerate() {
            members.extend((self.resolve(var, Class(class))?.value() == Some(true)).then_some(elements));
        }
        Ok(Some((var, Value::Set(Elements::union(&members)))))
    }

    /// Makes the slices know all that they force of these sets, for as long as that can matter.
    pub fn bind_all_forced(&mut self, vars: &[Var]) -> Limited<()> {
        for slice in self.slices.iter_mut() {
            let mut store = slice.store(&self.shared)?;
            store.bind_all_forced(vars)?;
            let open: rustc_hash::FxHashSet<Var> =
                vars.iter().filter_map(|&var| store.resolve(var).as_var()).collect();
            slice.state = State::Solved(store.into());
            if open.len() == vars.len() {
                break;
            }
        }
        Ok(())
    }

    /// Each class, the rest first, with its slice as a store.
    pub fn stores(&self) -> impl Iterator<Item = Limited<(Elements, Store)>> {
        self.partition
            .classes()
            .into_iter()
            .zip(self.slices.iter())
            .map(|(elements, slice)| Ok((elements, slice.store(&self.shared)?)))
    }

    /// The number of solutions for sets that have finitely many. Each element chooses by itself.
    pub fn count(&self, vars: &[Var]) -> Limited<UBig> {
        self.stores().skip(1).try_fold(UBig::ONE, |total, class| {
            let (elements, store) = class?;
            let (choices, size) = (store.count(vars)?, elements.size().unwrap_or(0));
            crate::limits::check_integer_size(
                (choices.bit_len() - 1).saturating_mul(size).saturating_add(total.bit_len()),
            )?;
            Ok(total * if choices == UBig::ONE { choices } else { choices.pow(size) })
        })
    }
}
