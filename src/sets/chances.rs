//! How often each element is in a set, and a uniform draw, for bounded variables of one group.

use super::Sets;
use super::group::Encoding;
use super::labeling::{FEW_SETS, telling_bits};
use super::partition::Partition;
use super::questions::SetTerm;
use super::regions::Regions;
use crate::algebra::expr::Var;
use crate::limits::Limited;
use crate::values::Elements;
use dashu_int::UBig;

/// Disjoint classes, each with the number of solutions in which a set has any one of its elements.
pub type Shares = Vec<(Elements, UBig)>;

impl Sets {
    /// The number of solutions, and the shares of each variable.
    pub fn chances(&self, vars: &[Var]) -> Limited<(UBig, Vec<Shares>)> {
        let group = &self.groups[&self.group_names[&vars[0]]];
        let (all, formulas) = (group.open_vars(), group.open_formulas());
        if let Encoding::Counted(regions) = &group.encoding
            && all.len() <= FEW_SETS
            && let Some(found) = regions.chances(vars)?
        {
            return Ok(found);
        } else if all.len() > FEW_SETS
            && all.len() == vars.len()
            && group.elements.is_empty()
            && !matches!(group.encoding, Encoding::Pointwise(_))
            && let Some(total) = Regions::count_alike(&formulas, &all)?
        {
            let classes = Partition::classes_of(&formulas);
            let shares =
                vars.iter().map(|&var| classes.iter().map(|class| self.share(var, class, vars)).collect());
            return Ok((total, shares.collect::<Limited<_>>()?));
        } else if let Encoding::Counted(regions) = &group.encoding
            && let Some(found) = regions.chances(vars)?
        {
            return Ok(found);
        }
        let (sliced, store) = group.in_full_detail()?;
        let (total, ones) = store.chances(&telling_bits(&sliced, vars))?;
        let named = sliced.named.keys().rev().map(|&element| Elements::of([element]));
        let classes = Vec::from_iter(named.chain(sliced.crowds.iter().map(|crowd| crowd.elements.clone())));
        Ok((
            total,
            ones.chunks(classes.len())
                .map(|own| classes.iter().cloned().zip(own.iter().cloned()).collect())
                .collect(),
        ))
    }

    /// One share, by a count of its own.
    fn share(&self, var: Var, class: &Elements, vars: &[Var]) -> Limited<(Elements, UBig)> {
        let (mut sets, has_one) =
            (self.clone(), SetTerm::of_var(var).meets(&Elements::of([class.sample()]), true));
        let is_possible = if class.size().is_some() { sets.post(&has_one)?.is_some() } else { false };
        let is_sure = class.size().is_none() && self.bounds(&SetTerm::of_var(var))?[0].size().is_none();
        let open = Vec::from_iter(
            vars.iter()
                .copied()
                .filter(|&own| matches!(sets.resolve(own), super::Value::Alias(open) if open == own)),
        );
        Ok((class.clone(), if is_possible || is_sure { sets.count(&open)? } else { UBig::ZERO }))
    }

    /// The values in one solution, each as likely as any other.
    pub fn draw(&self, vars: &[Var], random: &mut fastrand::Rng) -> Limited<Option<Vec<Elements>>> {
        let (sliced, store) = self.groups[&self.group_names[&vars[0]]].in_full_detail()?;
        let places: rustc_hash::FxHashMap<usize, usize> = sliced.telling_slices().zip(0..).collect();
        let values = store.sample(&telling_bits(&sliced, vars), random)?;
        Ok(values.map(|all| {
            all.chunks(places.len()).map(|own| sliced.value(|slice| own[places[&slice]])).collect()
        }))
    }
}
