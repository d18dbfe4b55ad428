//! The greatest or least size of a set whose elements each have a slice, as a question for the store's optimisers.

use super::Sets;
use super::assertion::Assertion;
use super::group::Encoding;
use super::questions::SetTerm;
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::values::Elements;
use dashu_int::IBig;

impl Sets {
    /// `None` if the set has no such slices. Otherwise the store is left with a solution of that size at hand.
    pub(super) fn weighed(
        &mut self,
        set: &SetTerm,
        is_greatest: bool,
    ) -> Limited<Option<(usize, Assertion)>> {
        let vars = set.expr.unknowns();
        let [name] = self.group_names_of(&vars)[..] else { return Ok(None) };
        let Encoding::Sliced(sliced) = &self.groups[&name].encoding else { return Ok(None) };
        let is_grouped = vars.iter().all(|var| self.group_names.contains_key(var));
        let Some(members) = is_grouped.then(|| sliced.memberships(&set.expr, &set.tables)).flatten() else {
            return Ok(None);
        };
        let named: Vec<_> = sliced.named.keys().copied().collect();
        let mut store = self.booleans.store.clone();
        let first = store.auxiliaries(members.len())?;
        let (mut bits, mut definitions) = (Vec::new(), Vec::new());
        for (at, member) in members.iter().enumerate() {
            bits.push(member.as_var().unwrap_or(Var::unknown(first + at)));
            definitions.extend(member.as_var().is_none().then(|| Expr::Var(bits[at]).equals(member.clone())));
        }
        let weights = vec![IBig::from(if is_greatest { 1 } else { -1 }); bits.len()];
        let best = store
            .post(&Expr::and(definitions), None)?
            .map_or(Ok(None), |_| store.maximum(&bits, &weights))?;
        let Some((_, mut solutions)) = best else { return Ok(None) };
        solutions.advance()?;
        let found =
            members.into_iter().enumerate().map(|(at, member)| member.negated_if(!solutions.value(at)));
        self.booleans.store.prefer(&Expr::and(found))?;
        let size = (0..bits.len()).filter(|&at| solutions.value(at)).count();
        let value = Elements::of(
            named.into_iter().enumerate().filter(|entry| solutions.value(entry.0)).map(|entry| entry.1),
        );
        // If it has all that it can have, or only what it must, it is the only one.
        let differs = if is_greatest { set.meets(&!&value, true) } else { set.meets(&value, false) };
        Ok(Some((size, if self.allows(&differs)? { set.has_size(size, size) } else { set.equals(&value) })))
    }
}
