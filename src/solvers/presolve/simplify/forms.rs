//! Sums: one that only passes a value on is written out, and one that several rows share gets a variable.

use super::{Draft, Refuted};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::model::{Condition, Constraint, Linear};
use rustc_hash::FxHashMap;

/// A shorter sum is cheaper to repeat than to name.
const SHORTEST_SHARED: usize = 3;

/// The terms of a row, the first of which is positive.
type Form = Vec<(Int, Var)>;

/// A row as its form, and the factor 1 or -1 that the form has in it.
fn form_of(row: &Row) -> (Form, Int) {
    let sign = Int::from(if row.sum.terms[0].0 > Int::zero() { 1 } else { -1 });
    (row.sum.terms.iter().map(|(factor, var)| (factor.clone() * sign.clone(), *var)).collect(), sign)
}

/// The values that a row leaves to its form.
fn values_of(row: &Row, sign: &Int) -> Domain {
    let limit = -row.sum.constant.clone();
    let own = match row.relation {
        Relation::AtMost => Domain::range(Int::Inf, limit),
        Relation::Equal => Domain::single(limit),
        Relation::Unequal => Domain::all().without(&Domain::single(limit)),
    };
    if *sign == Int::one() { own } else { own.negated() }
}

/// Puts a variable in the place of its form wherever a row has a multiple of that among its terms.
fn abbreviate(row: &mut Row, named: &FxHashMap<Var, Vec<(Form, Var)>>) {
    let terms = &mut row.sum.terms;
    for at in 0..terms.len() {
        for (form, name) in named.get(&terms[at].1).into_iter().flatten() {
            let multiple = terms[at].0.clone().floor_div(form[0].0.clone());
            let place = |(factor, var): &(Int, Var)| {
                let at = terms.binary_search_by_key(var, |term| term.1).ok()?;
                (terms[at].0 == factor.clone() * multiple.clone()).then_some(at)
            };
            if let Some(places) =
                form.iter().map(place).collect::<Option<Vec<_>>>().filter(|_| multiple != Int::zero())
            {
                places.into_iter().for_each(|at| terms[at].0 = Int::zero());
                let at = terms.partition_point(|term| term.1 < *name);
                terms.insert(at, (multiple, *name));
            }
        }
    }
    *row = Row::new(std::mem::replace(&mut row.sum, Sum::constant(Int::zero())), row.relation);
}

impl Draft {
    /// Writes out each variable that an equation defines and that just one other row has.
    pub(super) fn inline_sums(&mut self) {
        let (uses, mut users) = (self.uses(), FxHashMap::<Var, Vec<usize>>::default());
        let is_passed_on =
            |var: Var| uses[var.index()] == 2 && self.model.domains[var.index()].ranges().len() == 1;
        for (place, constraint) in self.model.constraints.iter().enumerate() {
            if let Constraint::Linear(Linear(row, _)) = constraint {
                let vars = row.sum.terms.iter().map(|term| term.1).filter(|&var| is_passed_on(var));
                vars.filter(|&var| !self.model.is_boolean(var) || row.sum.terms.len() <= 3)
                    .for_each(|var| users.entry(var).or_default().push(place));
            }
        }
        let mut is_touched = vec![false; self.model.constraints.len()];
        let mut values = FxHashMap::<Var, Sum>::default();
        for place in 0..is_touched.len() {
            let Some(row) = self.model.constraints[place].plain_row() else { continue };
            let solved = |(factor, var): &(Int, Var)| {
                let &[first, second] = &users.get(var).filter(|_| factor.bits() == 1)?[..] else {
                    return None;
                };
                let value = row.sum.clone().times(-factor.clone()).plus(Sum::var(*var)).collected();
                // A bound of its own is a constraint, which the variable holds best.
                let is_free = self.model.range(&value).without(&self.model.domains[var.index()]).is_empty();
                is_free.then_some((*var, value, first + second - place))
            };
            let widest = row.sum.terms.iter().max_by_key(|term| self.model.span(term.1));
            if let Some((var, value, other)) =
                widest.filter(|_| row.relation == Relation::Equal && !is_touched[place]).and_then(solved)
                && !matches!(self.model.constraints[other].plain_row(), Some(own) if own.sum.terms.is_empty())
            {
                is_touched[other] = true;
                self.model.constraints[place] =
                    Linear(Row::new(Sum::constant(Int::zero()), Relation::Equal), Condition::Always).into();
                values.insert(var, value.clone());
                self.eliminate(var, value);
            }
        }
        for (constraint, _) in self.model.constraints.iter_mut().zip(is_touched).filter(|pair| pair.1) {
            if let Constraint::Linear(Linear(row, _)) = constraint {
                let term = |(factor, var): &(Int, Var)| {
                    values.get(var).cloned().unwrap_or(Sum::var(*var)).times(factor.clone())
                };
                let sum =
                    row.sum.terms.iter().map(term).fold(Sum::constant(row.sum.constant.clone()), Sum::plus);
                *row = Row::new(sum, row.relation);
            }
        }
    }

    /// Rows on the same sum become one range of it, or tests on a variable for it.
    pub(super) fn merge_forms(&mut self) -> Result<(), Refuted> {
        let (mut groups, mut numbers) = (Vec::<Vec<usize>>::new(), FxHashMap::<Form, usize>::default());
        for (place, constraint) in self.model.constraints.iter().enumerate() {
            if let Constraint::Linear(Linear(row, _)) = constraint
                && row.sum.terms.len() > 1
            {
                let number = *numbers.entry(form_of(row).0).or_insert(groups.len());
                groups.resize_with(groups.len().max(number + 1), Vec::new);
                groups[number].push(place);
            }
        }
        // That one of some Booleans holds is the other half of a choice.
        let mut pairs = FxHashMap::<[Var; 2], usize>::default();
        for (place, constraint) in self.model.constraints.iter_mut().enumerate() {
            let Constraint::Clause(clause) = &*constraint else { continue };
            let row = (clause.0.len() > 2 && clause.0.iter().all(|own| own.value))
                .then(|| constraint.row())
                .flatten();
            if let [left, right] = clause.0[..]
                && left.value == right.value
            {
                if let Some(other) = pairs.insert([left.var, right.var], place) {
                    groups.push(vec![other, place]);
                }
            } else if let Some(&number) =
                row.as_ref().filter(|row| row.value().is_none()).and_then(|row| numbers.get(&form_of(row).0))
            {
                groups[number].push(place);
            }
        }
        drop(numbers);
        let (mut is_gone, mut named) = (vec![false; self.model.constraints.len()], FxHashMap::default());
        for group in groups.into_iter().filter(|group| group.len() > 1) {
            self.merge_group(&group, &mut is_gone, &mut named)?;
        }
        for constraint in &mut self.model.constraints {
            match constraint {
                Constraint::Linear(Linear(row, _)) if !named.is_empty() => abbreviate(row, &named),
                _ => {}
            }
        }
        self.drop_marked(is_gone);
        let mut names: Vec<(Form, Var)> = named.into_values().flatten().collect();
        names.sort_by_key(|entry| entry.1);
        for (terms, name) in names {
            self.model.require(Row::equal(Sum { terms, constant: Int::zero() }, Sum::var(name)));
        }
        Ok(())
    }

    fn merge_group(
        &mut self,
        group: &[usize],
        is_gone: &mut [bool],
        named: &mut FxHashMap<Var, Vec<(Form, Var)>>,
    ) -> Result<(), Refuted> {
        let row_at = |place: usize| match &self.model.constraints[place] {
            Constraint::Linear(Linear(row, condition)) => {
                Some((row.clone(), *condition == Condition::Always))
            }
            other => other.row().map(|row| (row, true)),
        };
        let rows: Vec<(Row, bool)> = group.iter().filter_map(|&place| row_at(place)).collect();
        let Some((first, _)) = rows.first().filter(|first| first.0.value().is_none()) else { return Ok(()) };
        let sum = Sum { terms: form_of(first).0, constant: Int::zero() };
        let (whole, plain) = (self.model.range(&sum), rows.iter().filter(|row| row.1));
        let values =
            plain.fold(whole.clone(), |left, (row, _)| left.intersection(&values_of(row, &form_of(row).1)));
        let tests = rows.iter().filter(|row| !row.1).count();
        if values.is_empty() {
            return Err(Refuted);
        } else if tests > 1 && sum.terms.len() >= SHORTEST_SHARED {
            let name = self.model.var(values);
            named.entry(sum.terms[0].1).or_default().push((sum.terms, name));
        } else if values.ranges().len() == 1 {
            let [min, max] = [values.min(), values.max()].map(Sum::constant);
            if min == max {
                self.model.require(Row::equal(sum, min));
            } else {
                let ends =
                    [(values.min() > whole.min(), min, sum.clone()), (values.max() < whole.max(), sum, max)];
                let needed = ends.into_iter().filter(|end| end.0);
                needed.for_each(|(_, less, more)| self.model.require(Row::at_most(less, more)));
            }
        } else {
            return Ok(());
        }
        group.iter().zip(&rows).for_each(|(&place, row)| is_gone[place] = row.1);
        Ok(())
    }
}
