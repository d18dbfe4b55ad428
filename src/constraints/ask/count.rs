//! How many solutions there are, and a uniform draw among them.

use super::form::{Form, Scope};
use crate::algebra::expr::{Expr, Var};
use crate::booleans::Booleans;
use crate::constraints::closure::Closure;
use crate::constraints::{Claim, Constraints, Sort};
use crate::limits::Limited;
use crate::sets::Value;
use crate::solvers::count::integers::{self, Deal};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::collections::BTreeSet;

/// A draw below a count takes so many bits more than the count has, which leaves no bias to be seen.
const SPARE_BITS: usize = 59;

/// Sizes are searched for at most so many regions of so many elements, beside so many memberships. Beyond
/// that, slices and the counter of components are quicker.
const MOST_REGIONS: usize = 8;
const MOST_DEALT: usize = 1 << 12;
const MOST_BITS: usize = 32;

fn count_assignments(booleans: &Booleans, vars: &[Var]) -> Limited<UBig> {
    booleans.values(vars)?.map_or(Ok(UBig::ZERO), |(store, vars)| store.count(&vars))
}

impl Constraints {
    /// How many solutions some variables have, each of which has finitely many values.
    pub fn count(&self, asked: &[(Var, Sort)]) -> Limited<UBig> {
        let of = |sorts: &[Sort]| -> Vec<Var> {
            asked.iter().filter(|own| sorts.contains(&own.1)).map(|own| own.0).collect()
        };
        let vars: Vec<Var> = asked.iter().map(|own| own.0).collect();
        match self.form(&vars, Scope::Asked)? {
            Form::Solved(sets) => Ok(sets.count(&of(&[Sort::Set, Sort::Element]))?
                * count_assignments(&sets.booleans, &of(&[Sort::Boolean, Sort::Integer]))?),
            Form::Model => self.count_in_model(&vars),
        }
    }

    /// How many assignments to some Booleans, those of the expression among them, make it true.
    pub fn count_where(&self, expr: &Expr, vars: &[Var]) -> Limited<UBig> {
        if let Form::Solved(sets) = self.form(vars, Scope::Asked)? {
            let assumed = sets.booleans.assuming(expr)?;
            return assumed.map_or(Ok(UBig::ZERO), |assumed| count_assignments(&assumed, vars));
        }
        // Values that the expression forces stay in the store alone, and may cut the closure apart.
        let near = self.closure(vars).vars();
        match self.with(&[Claim::Boolean(expr.clone(), None)])? {
            Some(assumed) if assumed.is_solvable(&near)? => {
                let open: BTreeSet<Var> =
                    vars.iter().filter_map(|&var| assumed.booleans().store.resolve(var).as_var()).collect();
                assumed.count_in_model(&Vec::from_iter(open))
            }
            _ => Ok(UBig::ZERO),
        }
    }

    fn count_in_model(&self, vars: &[Var]) -> Limited<UBig> {
        let closure = self.closure(vars);
        if let Some(count) = self.count_by_sizes(&closure, vars)? {
            return Ok(count);
        }
        let Some(mut lowered) = self.lower(&closure, vars)? else { return Ok(UBig::ZERO) };
        lowered.confine(vars)?;
        let plan = lowered.plan(vars);
        integers::count(lowered.model, plan)
    }

    /// Where all sets are counted and most elements are alike, only the sizes of regions are searched.
    fn count_by_sizes(&self, closure: &Closure, vars: &[Var]) -> Limited<Option<UBig>> {
        let is_told = |set: &Var| match self.sets.resolve(*set) {
            Value::Set(_) => true,
            Value::Alias(open) => vars.contains(&open),
        };
        if closure.sets.is_empty()
            || !closure.sets.iter().all(|set| is_told(set) && !self.sets.is_element(*set))
        {
            return Ok(None);
        }
        let numbers: Vec<Var> =
            vars.iter().copied().filter(|var| closure.sets.binary_search(var).is_err()).collect();
        let Some(mut lowered) = self.lower(closure, &numbers)? else { return Ok(Some(UBig::ZERO)) };
        let (bits, deals) = (lowered.bits(), lowered.deals.take().unwrap_or_default());
        let is_cheap = |deal: &Deal| deal.sizes.len() <= MOST_REGIONS && deal.elements <= MOST_DEALT;
        if deals.is_empty() || !deals.iter().all(is_cheap) || bits.len() > MOST_BITS {
            return Ok(None);
        }
        lowered.confine(&numbers)?;
        let counted = [lowered.plan(&numbers), bits].concat();
        let fits = lowered.model.fits_machine_integers();
        fits.then(|| integers::count_deals(lowered.model, counted, &deals)).transpose()
    }

    /// An assignment to some Booleans that extends to a solution, each as likely as any other.
    pub fn draw(&self, vars: &[Var], random: &mut fastrand::Rng) -> Limited<Option<Vec<bool>>> {
        if let Form::Solved(sets) = self.form(vars, Scope::Tied)? {
            return sets.booleans.values(vars)?.map_or(Ok(None), |(store, own)| store.sample(&own, random));
        }
        let count = self.count_where(&Expr::TRUE, vars)?;
        if count.is_zero() {
            return Ok(None);
        }
        let bits = 0..count.bit_len() + SPARE_BITS;
        let mut index = bits.fold(UBig::ZERO, |above, _| above * 2u8 + u8::from(random.bool())) % count;
        let (mut chosen, mut values) = (Expr::TRUE, Vec::new());
        for &var in vars {
            let zeros = self.count_where(&Expr::and([chosen.clone(), Expr::literal(var, false)]), vars)?;
            let value = index >= zeros;
            if value {
                index -= zeros;
            }
            chosen = Expr::and([chosen, Expr::literal(var, value)]);
            values.push(value);
        }
        Ok(Some(values))
    }
}
