//! A connected group of sets and element variables, with its formulas and the encoding that solves them.

use super::assertion::{Assertion, Predicate, Tables, total_size};
use super::pointwise::{Pointwise, Posted};
use super::regions::Regions;
use super::sliced::{Detail, Sliced};
use super::{Assignment, Value};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::persistent::{Map, Rope, Set};
use crate::store::Store;

#[derive(Clone)]
pub enum Encoding {
    /// While there are only equations, and sets that unnamed elements can show to be nonempty.
    Pointwise(Box<Pointwise>),
    Sliced(Box<Sliced>),
    /// While the regions are few and the sizes large.
    Counted(Box<Regions>),
}

#[derive(Clone)]
pub struct Group {
    pub vars: Rope<Var>,
    /// The variables that stand for elements; each is a set of size 1.
    pub elements: Set<Var>,
    pub formulas: Rope<Assertion>,
    pub encoding: Encoding,
    /// The variables that were found to be forced.
    pub values: Map<Var, Value>,
    total_size: usize,
    /// How many formulas there were when counting regions last failed.
    uncountable_at: usize,
    /// How often the slices were laid out.
    layouts: usize,
}

/// Up to this many memberships of named elements, each gets a class of its own among the regions.
const FEW_NAMES: usize = 16;
/// From this many layouts on, each leaves as much room as is in use, so that their cost is amortised.
const TIGHT_LAYOUTS: usize = 3;

/// Whether a formula says that a named element is in a set, or is not.
fn is_naming(formula: &Assertion) -> bool {
    let atom = formula.shape.as_literal().map(|(atom, _)| formula.atom(atom));
    atom.is_some_and(|atom| {
        atom.predicate == Predicate::Member && atom.operands[0].as_var().is_some_and(Var::is_constant)
    })
}

pub fn singleton(var: Var) -> Assertion {
    Tables::default().formula(|tables| tables.atom(Predicate::Size(1, 1), vec![Expr::Var(var)]))
}

impl Group {
    pub fn new() -> Group {
        let (vars, elements, formulas, values) = Default::default();
        let encoding = Encoding::Pointwise(Pointwise::new().into());
        Group { vars, elements, formulas, encoding, values, total_size: 0, uncountable_at: 0, layouts: 0 }
    }

    pub fn sorted_vars(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = self.vars.items().into_iter().copied().collect();
        vars.sort_unstable();
        vars
    }

    /// Finite sets that tell apart all elements that the formulas treat differently.
    pub fn constants(&self) -> Vec<&crate::values::Elements> {
        match &self.encoding {
            Encoding::Counted(regions) => regions.classes[1..].iter().collect(),
            _ => self.formulas.items().into_iter().flat_map(Assertion::constants).collect(),
        }
    }

    pub fn open_vars(&self) -> Vec<Var> {
        self.sorted_vars().into_iter().filter(|var| !self.values.contains_key(var)).collect()
    }

    /// The formulas, with those that make the element variables singletons.
    pub fn all_formulas(&self) -> Vec<Assertion> {
        let singletons =
            self.sorted_vars().into_iter().filter(|var| self.elements.contains(var)).map(singleton);
        self.formulas.items().into_iter().cloned().chain(singletons).collect()
    }

    /// Adds variables, each marked if it is an element, and formulas without outer conjunctions.
    /// Returns the variables that may have become forced; `None` if there is no solution.
    pub fn extend(
        &mut self,
        vars: &[(Var, bool)],
        mut formulas: Vec<Assertion>,
        store: &mut Store,
    ) -> Limited<Option<Vec<Var>>> {
        formulas.iter().for_each(|formula| self.formulas.push(formula.clone()));
        for &(var, is_element) in vars {
            self.vars.push(var);
            if is_element {
                self.elements.insert(var);
                formulas.push(singleton(var));
            }
        }
        let vars: Vec<Var> = vars.iter().map(|entry| entry.0).collect();
        self.total_size = self.total_size.saturating_add(total_size(&formulas));
        let mut posted = Posted::Undecided;
        if let Encoding::Pointwise(pointwise) = &mut self.encoding {
            posted = post_pointwise(pointwise, &formulas, &self.vars)?;
        }
        if matches!(posted, Posted::Undecided) && self.may_count() {
            posted = self.post_counted(&vars, &formulas, store)?;
        }
        match posted {
            Posted::Solved(changed) => Ok(Some(changed)),
            Posted::Unsolvable => Ok(None),
            Posted::Undecided => self.post_sliced(&vars, &formulas, store),
        }
    }

    /// Later equations can make the regions fewer, so counting gets another try when the formulas have doubled.
    fn may_count(&self) -> bool {
        Regions::are_wanted(self.total_size) && self.formulas.len() >= 2 * self.uncountable_at
    }

    fn post_counted(&mut self, vars: &[Var], formulas: &[Assertion], store: &mut Store) -> Limited<Posted> {
        let is_solvable = match &mut self.encoding {
            Encoding::Counted(regions) if vars.is_empty() && regions.has_room_for(formulas) => {
                regions.post(formulas)?
            }
            Encoding::Counted(regions)
                if vars.is_empty() && self.formulas.len() > FEW_NAMES && formulas.iter().all(is_naming) =>
            {
                regions.post_names(formulas)?
            }
            _ => self.count_afresh(store)?,
        };
        Ok(match is_solvable {
            Some(true) => Posted::Solved(self.sorted_vars()),
            Some(false) => Posted::Unsolvable,
            None => {
                self.uncountable_at = self.formulas.len();
                Posted::Undecided
            }
        })
    }

    fn count_afresh(&mut self, store: &mut Store) -> Limited<Option<bool>> {
        let mut formulas = self.all_formulas();
        let has_many = formulas.iter().filter(|formula| is_naming(formula)).count() > FEW_NAMES;
        let names: Vec<Assertion> =
            formulas.extract_if(.., |formula| has_many && is_naming(formula)).collect();
        let Some(mut regions) = Regions::layout(&formulas, &self.sorted_vars())? else { return Ok(None) };
        let mut is_solvable = regions.post(&formulas)?;
        if is_solvable == Some(true) && has_many {
            is_solvable = regions.post_names(&names)?;
        }
        if is_solvable == Some(true) {
            self.release_slices(store);
            self.encoding = Encoding::Counted(regions.into());
        }
        Ok(is_solvable)
    }

    fn post_sliced(
        &mut self,
        vars: &[Var],
        formulas: &[Assertion],
        store: &mut Store,
    ) -> Limited<Option<Vec<Var>>> {
        if let Encoding::Sliced(sliced) = &mut self.encoding
            && sliced.accommodate(formulas, vars, store)?
        {
            return sliced.post(formulas, store);
        }
        self.release_slices(store);
        self.layouts += 1;
        let detail = if self.layouts > TIGHT_LAYOUTS { Detail::Roomy } else { Detail::Least };
        let Some(sliced) = self.encode_afresh(detail, store)? else { return Ok(None) };
        self.encoding = Encoding::Sliced(sliced.into());
        Ok(Some(self.sorted_vars()))
    }

    /// Takes the variables of the group's slices out of the store.
    pub fn release_slices(&self, store: &mut Store) {
        if let Encoding::Sliced(sliced) = &self.encoding {
            store.forget(sliced.every_bit());
        }
    }

    /// Encodes all formulas anew; `None` if they have no solution.
    pub fn encode_afresh(&self, detail: Detail, store: &mut Store) -> Limited<Option<Sliced>> {
        let formulas = self.all_formulas();
        let Some(mut sliced) = Sliced::layout(&formulas, &self.sorted_vars(), detail, store)? else {
            return Ok(None);
        };
        Ok(sliced.post(&formulas, store)?.map(|_| sliced))
    }

    /// Finds which of these variables are forced now, and notes their values.
    pub fn assign_forced(&mut self, mut candidates: Vec<Var>, store: &Store) -> Limited<Vec<Assignment>> {
        candidates.sort_unstable();
        candidates.dedup();
        let mut assignments = Vec::new();
        while let Some(var) = candidates.pop() {
            let Group { elements, values, encoding, .. } = self;
            let is_peer =
                |other| !values.contains_key(&other) && elements.contains(&other) == elements.contains(&var);
            let forced = match encoding {
                _ if values.contains_key(&var) => None,
                Encoding::Pointwise(pointwise) => pointwise.forced(var, is_peer)?,
                Encoding::Sliced(sliced) => sliced.forced(var, is_peer, store),
                Encoding::Counted(regions) => regions.forced(var, is_peer)?,
            };
            if let Some((bound, value)) = forced {
                // It may equal a third variable too.
                candidates.extend((bound != var).then_some(var));
                values.insert(bound, value.clone());
                assignments.push((bound, value));
            }
        }
        Ok(assignments)
    }

    /// The formulas on the variables that are still open, with values in place of the others.
    pub fn open_formulas(&self) -> Vec<Assertion> {
        self.with_values(self.formulas.items())
    }

    /// Those of some formulas that are still open, with the values that their variables have by now.
    pub fn with_values<'a>(&self, formulas: impl IntoIterator<Item = &'a Assertion>) -> Vec<Assertion> {
        let value = |mut var, tables: &mut Tables| loop {
            match self.values.get(&var) {
                Some(Value::Alias(other)) => var = *other,
                Some(Value::Set(elements)) => return tables.constant(elements.clone()),
                None => return Expr::Var(var),
            }
        };
        let open = formulas.into_iter().map(|formula| formula.substitute(value));
        open.filter(|formula| !formula.vars().is_empty()).collect()
    }
}

fn post_pointwise(pointwise: &mut Pointwise, formulas: &[Assertion], vars: &Rope<Var>) -> Limited<Posted> {
    let sizes = formulas
        .iter()
        .map(|formula| formula.as_size().filter(|size| size.is_equation() || size.is_nonempty()));
    let Some(sizes) = sizes.collect::<Option<Vec<_>>>() else { return Ok(Posted::Undecided) };
    let mut changed = Vec::new();
    for (size, formula) in sizes.iter().zip(formulas) {
        let post = if size.is_equation() { Pointwise::post_empty } else { Pointwise::post_nonempty };
        match post(pointwise, &size.set, &formula.tables, vars)? {
            Posted::Solved(new) => changed.extend(new),
            other => return Ok(other),
        }
    }
    Ok(Posted::Solved(changed))
}
