//! The one choice between the solved form and a model.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row};
use crate::constraints::Constraints;
use crate::constraints::closure::Closure;
use crate::constraints::numbers::{Measure, Quantity};
use crate::limits::Limited;
use crate::model::{Constraint, Linear, Literal};
use crate::sets::Sets;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// What answers a question.
#[expect(clippy::large_enum_variant, reason = "each question has one, and matches on it at once")]
pub(in crate::constraints) enum Form<'a> {
    /// The unifier of the Booleans and sets, with its diagrams and sessions. Integers have no say.
    Solved(Cow<'a, Sets>),
    /// The closure, lowered.
    Model,
}

/// Whose values a question needs.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::constraints) enum Scope {
    /// Those of its own variables. An integer that only names a sum or a size of them is left out.
    Asked,
    /// Those of all that they are tied to.
    Tied,
}

impl Constraints {
    pub(in crate::constraints) fn form(&self, vars: &[Var], scope: Scope) -> Limited<Form<'_>> {
        Ok(if self.is_solved(vars) {
            Form::Solved(Cow::Borrowed(&self.sets))
        } else if scope == Scope::Asked {
            self.without_integers(vars)?.map_or(Form::Model, Form::Solved)
        } else {
            Form::Model
        })
    }

    /// Whether no integer is tied to any of these variables.
    pub(in crate::constraints) fn is_solved(&self, vars: &[Var]) -> bool {
        let numbers = &*self.numbers;
        let is_tied = |var: &Var| numbers.network.has(*var) || numbers.measures_of(*var).next().is_some();
        numbers.network.is_empty()
            || !(vars.iter().any(is_tied)
                || !numbers.truths.is_empty() && self.booleans().connected(vars).iter().any(is_tied)
                || numbers.touch_sets() && self.sets.connected(vars).iter().any(is_tied))
    }

    /// The solved form with all that the integers say of these variables, if that is no more than bounds on sizes.
    fn without_integers(&self, vars: &[Var]) -> Limited<Option<Cow<'_, Sets>>> {
        let (numbers, network) = (&*self.numbers, &self.numbers.network);
        if numbers.is_refuted || vars.iter().any(|var| network.has(*var) && !numbers.truths.contains(var)) {
            return Ok(None);
        }
        let closure = self.closure(vars);
        if closure.integers.iter().any(|var| numbers.elements.contains(var))
            || closure.measures.iter().any(|own| own.quantity == Quantity::Truth)
            || closure
                .measures
                .iter()
                .filter_map(|own| own.is_infinite)
                .any(|flag| self.integer_value(flag) != Some(Int::zero()))
        {
            return Ok(None);
        }
        let truths = closure.integers.iter().copied().filter(|var| numbers.truths.contains(var));
        let mut anchored = FxHashSet::default();
        let are_apart = truths
            .chain(closure.measures.iter().map(|measure| measure.size))
            .all(|var| anchored.insert(network.resolve(var)));
        if !are_apart || !self.are_definitions(&closure, &anchored) {
            return Ok(None);
        }
        let mut sets = Cow::Borrowed(&self.sets);
        for measure in &closure.measures {
            let Some([min, max]) = network.domain_of(measure.size).and_then(as_sizes) else {
                return Ok(None);
            };
            if !self.is_within(measure, min, max)?
                && sets.to_mut().post(&measure.term().has_size(min, max))?.is_none()
            {
                return Ok(None);
            }
        }
        Ok(Some(sets))
    }

    /// The equation that a constraint is by now.
    pub(super) fn equation<'a>(&self, constraint: &'a Constraint) -> Option<&'a Row> {
        let Constraint::Linear(Linear(row, condition)) = constraint else { return None };
        let is_true = |own: Literal| self.integer_value(own.var) == Some(i64::from(own.value).into());
        (row.relation == Relation::Equal && condition.literal().is_none_or(is_true)).then_some(row)
    }

    /// Whether each rule can be met by the value of a variable that is its own, once later ones are gone.
    fn are_definitions(&self, closure: &Closure, anchored: &FxHashSet<Var>) -> bool {
        let rows = closure.rules.iter().map(|rule| self.equation(&rule.constraint));
        let Some(rows) = rows.collect::<Option<Vec<&Row>>>() else { return false };
        let mut uses = FxHashMap::<Var, usize>::default();
        rows.iter().flat_map(|row| &row.sum.terms).for_each(|term| *uses.entry(term.1).or_default() += 1);
        rows.iter().rev().all(|row| {
            let is_own = |var: &Var| uses[var] == 1 && !anchored.contains(var);
            let is_met =
                row.sum.terms.iter().find(|term| is_own(&term.1) && term.0.clone().magnitude() == Int::one());
            let is_met = is_met.is_some_and(|(factor, var)| self.has_room(row, factor, *var));
            row.sum.terms.iter().for_each(|term| _ = uses.entry(term.1).and_modify(|count| *count -= 1));
            is_met
        })
    }

    /// Whether a variable with the factor 1 or -1 has each value that the rest of an equation may ask of it.
    fn has_room(&self, row: &Row, factor: &Int, var: Var) -> bool {
        let domain = |var| self.numbers.network.domain_of(var).cloned().unwrap_or_else(Domain::all);
        let (mut least, mut greatest) = (row.sum.constant.clone(), row.sum.constant.clone());
        for (own, other) in row.sum.terms.iter().filter(|term| term.1 != var) {
            let ends = [domain(*other).min() * own.clone(), domain(*other).max() * own.clone()];
            let [low, high] = if *own > Int::zero() { ends } else { [ends[1].clone(), ends[0].clone()] };
            (least, greatest) = (least + low, greatest + high);
        }
        let rest = Domain::range(least, greatest);
        (if *factor == Int::one() { rest.negated() } else { rest }).without(&domain(var)).is_empty()
    }

    /// Whether the bounds of a measure's sets alone keep its size between these.
    fn is_within(&self, measure: &Measure, min: usize, max: usize) -> Limited<bool> {
        let vars = measure.formula.vars().into_iter();
        let bounds: FxHashMap<Var, _> =
            vars.map(|var| Ok((var, self.sets.loose_bounds(var)?))).collect::<Limited<_>>()?;
        let [sure, possible] = measure.formula.tables.enclosure(&measure.set(), |var| bounds[&var].clone());
        Ok(sure.size().is_some_and(|size| size >= min) && possible.size().is_some_and(|size| size <= max))
    }
}

/// The ends of a finite domain without holes.
fn as_sizes(domain: &Domain) -> Option<[usize; 2]> {
    let [(min, max)] = domain.ranges() else { return None };
    Some([usize::try_from(min.small()?).ok()?, usize::try_from(max.small()?).ok()?])
}
