//! A closure as one model, which the rivals can search.

#[cfg(test)]
mod tests;

use super::Constraints;
use super::closure::Closure;
use super::numbers::Quantity;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::numbers::linear::{Row, Sum};
use crate::limits::Limited;
use crate::model::Model;
use crate::sets::assertion::Assertion;
use crate::sets::layout::Layout;
use crate::solvers::count::integers::Deal;
use crate::solvers::portfolio::searches::{any_solution, confine, quick_solution};
use crate::solvers::portfolio::task::Solution;
use crate::solvers::presolve::{completed, presolved};
use crate::values::{Element, Elements};
use rustc_hash::FxHashMap;

/// What completing the last solution may take, for each constraint.
const HINT_STEPS: usize = 64;
const FEW_CONSTRAINTS: usize = 1 << 10;

/// What outlasts a model: an integer or a Boolean, or with an element a set's membership.
type Name = (Var, Option<Element>);
pub type Hint = FxHashMap<Name, Int>;

pub struct Lowered {
    pub model: Model,
    /// The model's variable for each integer and Boolean.
    pub locals: FxHashMap<Var, Var>,
    /// For each set that was asked for, Booleans that tell its value.
    pub telling: FxHashMap<Var, Vec<(Elements, Var)>>,
    /// The crowds of elements that have no slices, if solutions can be counted by their sizes.
    pub deals: Option<Vec<Deal>>,
    names: Vec<(Name, Var)>,
    sets: Vec<Var>,
    open_sizes: Vec<(Var, Expr)>,
}

impl Lowered {
    /// The model's variables that tell the values of these.
    pub fn plan(&self, vars: &[Var]) -> Vec<Var> {
        let mut seen = rustc_hash::FxHashSet::default();
        let own = |var: &Var| {
            self.telling
                .get(var)
                .map_or_else(|| vec![self.locals[var]], |bits| bits.iter().map(|bit| bit.1).collect())
        };
        vars.iter().flat_map(own).filter(|&var| seen.insert(var)).collect()
    }

    /// Gives a finite domain to each of some integers that has finitely many values. Returns the position of one that has not.
    pub fn confine(&mut self, vars: &[Var]) -> Limited<Option<usize>> {
        for (at, var) in vars.iter().enumerate() {
            if let Some(&local) = self.locals.get(var)
                && !confine(&mut self.model, local)?
            {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Gives every variable of the model a finite domain, if the closure has finitely many solutions. A hidden set may be
    /// infinite even then, as the intersection of no sets is, but the size of an infinite region means nothing.
    pub fn confine_all(&mut self, closure: &Closure) -> Limited<()> {
        self.confine(&closure.integers)?;
        if self.model.fits_machine_integers() {
            return Ok(());
        }
        for (size, is_infinite) in &self.open_sizes {
            let is_zero = self.model.truth(Row::equal(Sum::var(*size), Sum::constant(0.into())));
            self.model.require_true(&Expr::or([!is_infinite.clone(), is_zero]));
        }
        for (size, _) in &self.open_sizes {
            if !confine(&mut self.model, *size)? {
                break;
            }
        }
        Ok(())
    }

    /// The Booleans that say whether a set has an element with a slice of its own.
    pub fn bits(&self) -> Vec<Var> {
        self.names.iter().filter(|name| name.0.1.is_some()).map(|name| name.1).collect()
    }

    pub fn set_value(&self, var: Var, values: &[Int]) -> Elements {
        Elements::union(
            self.telling[&var].iter().filter(|bit| values[bit.1.index()] == 1.into()).map(|bit| &bit.0),
        )
    }

    /// A solution that agrees with the hint, if one is found at once.
    pub fn hinted(&self, hint: &Hint) -> Limited<Option<Solution>> {
        let known: Vec<(Var, &Int)> =
            self.names.iter().filter_map(|(name, var)| Some((*var, hint.get(name)?))).collect();
        if known.is_empty()
            || known.iter().any(|(var, value)| !self.model.domains[var.index()].contains(value))
        {
            return Ok(None);
        }
        // A large model is not copied unless propagation leaves something to search.
        if self.model.constraints.len() > FEW_CONSTRAINTS
            && self.model.fits_machine_integers()
            && let Some(values) = completed(&self.model, known.iter().copied())?
        {
            return Ok(Some(Solution::certain(values)));
        }
        let mut model = self.model.clone();
        known.into_iter().for_each(|(var, value)| model.domains[var.index()] = Domain::single(value.clone()));
        let steps = HINT_STEPS * (model.constraints.len() + model.domains.len());
        Ok(quick_solution(model, steps)?
            .flatten()
            .filter(|found| found.is_certain)
            .map(|found| Solution::certain(found.values)))
    }

    pub fn solution(&self, hint: &Hint) -> Limited<Option<Solution>> {
        self.hinted(hint)?.map_or_else(|| any_solution(self.model.clone()), |found| Ok(Some(found)))
    }
}

impl Constraints {
    /// Keeps a solution, which the next search tries first.
    pub fn remember(&mut self, lowered: &Lowered, values: &[Int]) {
        self.numbers_mut().hint = lowered
            .names
            .iter()
            .map(|&(name, var)| (name, values[var.index()].clone()))
            .collect::<Hint>()
            .into();
        let hint = self.numbers.hint.clone();
        self.sets.suggest(&lowered.sets, |set, element| {
            hint.get(&(set, Some(element))).is_some_and(|own| *own == 1.into())
        });
    }

    /// The model of a closure, unless it clearly has no solution. Each of the variables that are asked for has finitely many values.
    pub fn lower(&self, closure: &Closure, asked: &[Var]) -> Limited<Option<Lowered>> {
        let (network, mut model, mut locals) =
            (&self.numbers.network, Model::default(), FxHashMap::default());
        if self.numbers.is_refuted {
            return Ok(None);
        }
        let (sets, others): (Vec<Var>, Vec<Var>) =
            asked.iter().partition(|&&var| closure.sets.binary_search(&var).is_ok() && !network.has(var));
        for &var in closure.integers.iter().chain(&closure.booleans).chain(&others) {
            let local = *locals.entry(network.resolve(var)).or_insert_with(|| {
                model.var(network.domain_of(var).cloned().unwrap_or_else(Domain::boolean))
            });
            locals.insert(var, local);
        }
        model
            .constraints
            .extend(closure.rules.iter().map(|rule| rule.constraint.renamed(|var| locals[&var])));
        for (equation, _) in self.booleans().posted(&closure.booleans) {
            model.require_true(&equation.substitute(|var| Expr::Var(locals[&var])));
        }
        let measured: Vec<Assertion> =
            closure.measures.iter().map(|measure| measure.formula.clone()).collect();
        let layout = if closure.sets.is_empty() {
            Some(Layout::default())
        } else {
            self.sets.lay_out(&mut model, &closure.sets, &measured, &sets)?
        };
        let Some(mut layout) = layout else { return Ok(None) };
        let mut same = FxHashMap::default();
        for measure in &closure.measures {
            let (size, is_infinite) = match measure.quantity {
                Quantity::Size => layout.measure(&mut model, &measure.set(), &measure.formula.tables),
                Quantity::Truth => (layout.truth(&mut model, &measure.formula), Expr::FALSE),
            };
            let own = locals[&measure.size];
            match size.as_var() {
                Some(bit)
                    if measure.is_infinite.is_none()
                        && model.domains[own.index()] == model.domains[bit.index()]
                        && !same.contains_key(&own) =>
                {
                    _ = same.insert(own, bit)
                }
                _ => model.require(Row::equal(Sum::var(own), size)),
            }
            model.require_true(
                &is_infinite.equals(measure.is_infinite.map_or(Expr::FALSE, |var| Expr::Var(locals[&var]))),
            );
        }
        closure
            .sets
            .iter()
            .filter(|&var| self.numbers.elements.contains(var))
            .for_each(|&var| layout.identify(&mut model, var, locals[&var]));
        // A measure of one membership is that Boolean itself.
        if !same.is_empty() {
            let renamed = |var| same.get(&var).copied().unwrap_or(var);
            model.constraints = model.constraints.into_iter().map(|own| own.into_renamed(renamed)).collect();
            same.keys().for_each(|unused: &Var| model.domains[unused.index()] = Domain::single(0.into()));
            locals.values_mut().for_each(|local| *local = renamed(*local));
        }
        let telling = sets.iter().map(|&var| (var, layout.telling(&mut model, var))).collect();
        let bits = closure
            .sets
            .iter()
            .flat_map(|&set| layout.bits(set).map(move |(element, bit)| ((set, Some(element)), bit)));
        let names = bits.chain(locals.iter().map(|(&var, &local)| ((var, None), local))).collect();
        Ok(presolved(model)?.map(|model| Lowered {
            model,
            locals,
            telling,
            deals: layout.deals(),
            names,
            sets: closure.sets.clone(),
            open_sizes: layout.open_sizes(),
        }))
    }
}
