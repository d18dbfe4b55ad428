//! How many solutions have each value, and a uniform draw of variables of any sort.

use super::form::{Form, Scope};
use crate::algebra::expr::Var;
use crate::algebra::numbers::int::Int;
use crate::algebra::tree::Tree;
use crate::constraints::lower::Lowered;
use crate::constraints::{Constraints, Forced, Sort};
use crate::limits::{self, Limited};
use crate::sets::Value;
use crate::sets::chances::Shares;
use crate::solvers::count::integers::{self, Reading};
use crate::values::{Element, Elements};
use dashu_int::UBig;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

fn single(value: i64, count: UBig) -> (Elements, UBig) {
    (Elements::of([Element(value)]), count)
}

/// The solutions of a model for some variables of the store.
struct Traced {
    lowered: Lowered,
    tree: Tree,
    readings: FxHashMap<Var, Reading>,
}

impl Constraints {
    fn traced(&self, vars: &[Var]) -> Limited<Option<Traced>> {
        let closure = self.closure(vars);
        let Some(mut lowered) = self.lower(&closure, vars)? else { return Ok(None) };
        lowered.confine(vars)?;
        lowered.confine_all(&closure)?;
        let plan = lowered.plan(vars);
        let (tree, readings) = integers::tree(std::mem::take(&mut lowered.model), &plan)?;
        Ok((!tree.total().is_zero()).then(|| Traced {
            lowered,
            tree,
            readings: plan.into_iter().zip(readings).collect(),
        }))
    }

    /// The number of solutions of [`Constraints::count`], and the shares of each variable. An integer's are its values.
    pub fn chances(&self, asked: &[(Var, Sort)]) -> Limited<(UBig, Vec<Shares>)> {
        let vars = Vec::from_iter(asked.iter().map(|own| own.0));
        let Form::Solved(sets) = self.form(&vars, Scope::Asked)? else { return self.chances_in_model(&vars) };
        let of = |is_set: bool| {
            Vec::from_iter(
                asked
                    .iter()
                    .filter(|own| is_set == matches!(own.1, Sort::Set | Sort::Element))
                    .map(|own| own.0),
            )
        };
        let Some((store, bits)) = sets.booleans.values(&of(false))? else {
            return Ok((UBig::ZERO, vec![Vec::new(); vars.len()]));
        };
        let (count, ones) = store.chances(&bits)?;
        let truths = ones.into_iter().map(|own| vec![single(0, &count - &own), single(1, own)]).collect();
        let mut parts = vec![(of(false), (count, truths))];
        for group in sets.by_group(&of(true)) {
            parts.push((group.clone(), sets.chances(&group)?));
        }
        let (total, mut all) = (parts.iter().map(|part| &part.1.0).product::<UBig>(), FxHashMap::default());
        for (group, (count, mut shares)) in parts.into_iter().filter(|_| !total.is_zero()) {
            let others = &total / count;
            shares.iter_mut().flatten().for_each(|share| share.1 *= &others);
            all.extend(group.into_iter().zip(shares));
        }
        Ok((total, vars.iter().map(|var| all.remove(var).unwrap_or_default()).collect()))
    }

    fn chances_in_model(&self, vars: &[Var]) -> Limited<(UBig, Vec<Shares>)> {
        let Some(Traced { lowered, tree, readings }) = self.traced(vars)? else {
            return Ok((UBig::ZERO, vec![Vec::new(); vars.len()]));
        };
        let leaves = tree.chances();
        let values = |local: Var| {
            let (number, offset) = readings[&local];
            let mut counts = BTreeMap::from_iter(number.is_none().then(|| (offset, tree.total())));
            for (&(_, min, max), count) in
                number.into_iter().flat_map(|own| leaves.range((own, i64::MIN, 0)..(own + 1, i64::MIN, 0)))
            {
                limits::reserve(
                    (max.abs_diff(min) as usize).saturating_mul(128),
                    "the chances of an integer",
                )?;
                (min..=max).for_each(|value| *counts.entry(value + offset).or_default() += count);
            }
            Limited::Ok(counts)
        };
        let shares = |var: &Var| match lowered.telling.get(var) {
            Some(bits) => bits
                .iter()
                .map(|(class, bit)| Ok((class.clone(), values(*bit)?.remove(&1).unwrap_or_default())))
                .collect(),
            None => Ok(values(lowered.locals[var])?
                .into_iter()
                .map(|(value, count)| single(value, count))
                .collect()),
        };
        Ok((tree.total(), vars.iter().map(shares).collect::<Limited<_>>()?))
    }

    /// Values for some variables that extend to a solution, each choice as likely as any other.
    pub fn draw_any(
        &self,
        asked: &[(Var, Sort)],
        random: &mut fastrand::Rng,
    ) -> Limited<Option<Vec<Forced>>> {
        let vars = Vec::from_iter(asked.iter().map(|own| own.0));
        if let Form::Solved(sets) = self.form(&vars, Scope::Asked)?
            && asked.iter().all(|own| matches!(own.1, Sort::Set | Sort::Element))
        {
            let mut all = FxHashMap::default();
            for group in sets.by_group(&vars) {
                let Some(values) = sets.draw(&group, random)? else { return Ok(None) };
                all.extend(group.into_iter().zip(values));
            }
            return Ok(vars.iter().map(|var| Some(Forced::Set(Value::Set(all.remove(var)?)))).collect());
        }
        let Some(Traced { lowered, tree, readings }) = self.traced(&vars)? else { return Ok(None) };
        let drawn = tree.draw(random);
        let value = |local: &Var| readings[local].0.map_or(0, |number| drawn[&number]) + readings[local].1;
        let forced = |var: &Var| match lowered.telling.get(var) {
            Some(bits) => Forced::Set(Value::Set(Elements::union(
                bits.iter().filter(|own| value(&own.1) == 1).map(|own| &own.0),
            ))),
            None => Forced::Integer(Int::from(value(&lowered.locals[var]))),
        };
        Ok(Some(vars.iter().map(forced).collect()))
    }
}
