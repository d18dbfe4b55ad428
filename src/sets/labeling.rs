//! Enumerating and counting the values of variables that have finitely many.

use super::Sets;
use super::group::{Encoding, Group};
use super::regions::Regions;
use super::regions::census::Deals;
use super::sliced::{Detail, Sliced};
use crate::algebra::expr::Var;
use crate::limits::Limited;
use crate::store::Store;
use crate::store::solutions::{Sequence, Solutions};
use crate::values::Elements;
use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Up to this many Boolean variables, solutions come in a natural order.
const ORDERED_BITS: usize = 64;

/// Each sizing of regions costs a search. If so many of them give fewer solutions, slices take over.
const TRIAL_SIZINGS: usize = 16;

/// The regions of so few sets are quicker to size than to deal set by set.
pub(super) const FEW_SETS: usize = 2;

const TRIAL_SOLUTIONS: usize = 1 << 12;
/// The solutions of a trial are remembered, so it ends at values with more ranges.
const TRIAL_RANGES: usize = 256;

enum Source {
    Sliced {
        sliced: Box<Sliced>,
        /// The telling slices, and each one's position among them.
        positions: FxHashMap<usize, usize>,
        solutions: Solutions,
    },
    Counted(Box<Deals>),
}

/// The solutions of one group.
pub struct SetSolutions {
    group: Rc<Group>,
    store: Store,
    vars: Vec<Var>,
    source: Source,
    is_on_trial: bool,
    /// The solutions of the trial, which slices must not give again.
    given: FxHashSet<Vec<Elements>>,
}

impl SetSolutions {
    /// The values of the variables in the next solution, if there is one.
    pub fn advance(&mut self) -> Limited<Option<Vec<Elements>>> {
        if self.is_on_trial
            && matches!(&self.source, Source::Counted(deals) if deals.sizings_taken >= TRIAL_SIZINGS)
        {
            (self.source, self.is_on_trial) = (self.group.sliced_source(&self.vars, &self.store)?, false);
        }
        let positions_of_vars = 0..self.vars.len();
        match &mut self.source {
            Source::Sliced { sliced, positions, solutions } => {
                while solutions.advance()? {
                    let value = |index: usize| {
                        sliced.value(|slice| solutions.value(index * positions.len() + positions[&slice]))
                    };
                    let values: Vec<Elements> = positions_of_vars.clone().map(value).collect();
                    if !self.given.contains(&values) {
                        return Ok(Some(values));
                    }
                }
                Ok(None)
            }
            Source::Counted(deals) => {
                let values: Option<Vec<Elements>> =
                    deals.advance()?.then(|| positions_of_vars.map(|index| deals.value(index)).collect());
                self.is_on_trial = self.is_on_trial
                    && self.given.len() < TRIAL_SOLUTIONS
                    && values.iter().flatten().flat_map(Elements::ranges).count() <= TRIAL_RANGES;
                self.given.extend(values.iter().filter(|_| self.is_on_trial).cloned());
                Ok(values)
            }
        }
    }

    /// Whether it is known that there is no further solution.
    pub fn is_exhausted(&self) -> bool {
        match &self.source {
            Source::Sliced { solutions, .. } => solutions.is_exhausted(),
            Source::Counted(deals) => deals.is_exhausted(),
        }
    }
}

impl Group {
    fn sliced_source(&self, vars: &[Var], store: &Store) -> Limited<Source> {
        let (sliced, store) = self.detailed(vars, store)?;
        let bits = telling_bits(&sliced, vars);
        let sequence = if bits.len() <= ORDERED_BITS { Sequence::Lexicographic } else { Sequence::Any };
        let solutions = store.solutions(&bits, sequence)?;
        Ok(Source::Sliced {
            positions: sliced.telling_slices().zip(0..).collect(),
            sliced: sliced.into(),
            solutions,
        })
    }

    /// An encoding with a slice for each element that these variables might have or not.
    fn detailed(&self, vars: &[Var], store: &Store) -> Limited<(Sliced, Store)> {
        let is_out_of_order =
            |sliced: &Sliced| sliced.has_late_names && telling_bits(sliced, vars).len() <= ORDERED_BITS;
        match &self.encoding {
            // The present one has a solution in hand, which may have been hard to find.
            Encoding::Sliced(sliced)
                if !is_out_of_order(sliced)
                    && sliced.crowds[1..].iter().all(|crowd| vars.iter().all(|&var| crowd.decides(var))) =>
            {
                Ok(((**sliced).clone(), store.clone()))
            }
            _ => self.in_full_detail(),
        }
    }

    pub(super) fn in_full_detail(&self) -> Limited<(Sliced, Store)> {
        let mut store = Store::default();
        Ok((
            self.encode_afresh(Detail::Full, &mut store)?.expect("a group has a solution in any encoding"),
            store,
        ))
    }
}

pub(super) fn telling_bits(sliced: &Sliced, vars: &[Var]) -> Vec<Var> {
    vars.iter().flat_map(|&var| sliced.telling_slices().map(move |slice| sliced.bit(var, slice))).collect()
}

impl Sets {
    /// The variables by their groups, in order of first appearance. Each must be in one.
    pub fn by_group(&self, vars: &[Var]) -> Vec<Vec<Var>> {
        let (mut groups, mut positions) = (Vec::<Vec<Var>>::new(), FxHashMap::default());
        for &var in vars {
            let at =
                *positions.entry(self.group_names.get(&var).copied().unwrap_or(var)).or_insert(groups.len());
            groups.resize_with(groups.len().max(at + 1), Vec::new);
            groups[at].push(var);
        }
        groups
    }

    /// The solutions for bounded variables of one group.
    pub fn solutions(&self, vars: &[Var]) -> Limited<SetSolutions> {
        let group = &self.groups[&self.group_names[&vars[0]]];
        let (source, is_on_trial) = match &group.encoding {
            Encoding::Counted(regions) => (Source::Counted(regions.solutions(vars).into()), true),
            _ => (group.sliced_source(vars, &self.booleans.store)?, false),
        };
        Ok(SetSolutions {
            group: group.clone(),
            store: self.booleans.store.clone(),
            vars: vars.to_vec(),
            source,
            is_on_trial,
            given: FxHashSet::default(),
        })
    }

    /// The number of solutions for bounded variables.
    pub fn count(&self, vars: &[Var]) -> Limited<UBig> {
        self.by_group(vars).iter().try_fold(UBig::ONE, |total, vars| {
            let group = &self.groups[&self.group_names[&vars[0]]];
            match &group.encoding {
                Encoding::Pointwise(pointwise) => return Ok(total * pointwise.count(vars)?),
                _ if let all = group.open_vars()
                    && all.len() > FEW_SETS
                    && group.elements.is_empty()
                    && all.iter().all(|var| vars.contains(var))
                    && let Some(count) = Regions::count_alike(&group.open_formulas(), &all)? =>
                {
                    return Ok(total * count);
                }
                Encoding::Counted(regions) if let Some(count) = regions.count(vars)? => {
                    return Ok(total * count);
                }
                _ => {}
            }
            // A fresh encoding has each slice's variables together, which keeps the diagram small.
            let (sliced, store) = group.in_full_detail()?;
            Ok(total * store.count(&telling_bits(&sliced, vars))?)
        })
    }
}
