//! Enumerating and counting the values of variables that have finitely many.

use super::Sets;
use super::elements::Elements;
use super::group::{Encoding, Group};
use super::regions::census::Deals;
use super::sliced::{Detail, Sliced};
use crate::algebra::expr::Var;
use crate::limits::Limited;
use crate::store::solutions::{Sequence, Solutions};
use dashu_int::UBig;

/// Up to this many Boolean variables, solutions come in a natural order.
const ORDERED_BITS: usize = 64;

/// The solutions of one group.
pub enum SetSolutions {
    Sliced {
        sliced: Sliced,
        /// The telling slices, and each one's position among them.
        positions: rustc_hash::FxHashMap<usize, usize>,
        solutions: Solutions,
    },
    Counted(Deals),
}

impl SetSolutions {
    /// Moves on to the next solution, if there is one.
    pub fn advance(&mut self) -> Limited<bool> {
        match self {
            SetSolutions::Sliced { solutions, .. } => solutions.advance(),
            SetSolutions::Counted(deals) => deals.advance(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        match self {
            SetSolutions::Sliced { solutions, .. } => solutions.is_exhausted(),
            SetSolutions::Counted(deals) => deals.is_exhausted(),
        }
    }

    /// The current value of the variable that was asked for at this position.
    pub fn value(&self, index: usize) -> Elements {
        match self {
            SetSolutions::Sliced { sliced, positions, solutions } => {
                sliced.value(|slice| solutions.value(index * positions.len() + positions[&slice]))
            }
            SetSolutions::Counted(deals) => deals.value(index),
        }
    }
}

impl Group {
    /// An encoding with a slice for each element that these variables might have or not.
    fn detailed(&self, vars: &[Var]) -> Limited<Sliced> {
        match &self.encoding {
            // The present one has a solution in hand, which may have been hard to find.
            Encoding::Sliced(sliced)
                if sliced.crowds[1..].iter().all(|crowd| vars.iter().all(|&var| crowd.decides(var))) =>
            {
                Ok((**sliced).clone())
            }
            _ => Ok(self.encode_afresh(Detail::Full)?.expect("a group has a solution in any encoding")),
        }
    }
}

fn telling_bits(sliced: &Sliced, vars: &[Var]) -> Vec<Var> {
    vars.iter().flat_map(|&var| sliced.telling_slices().map(move |slice| sliced.bit(var, slice))).collect()
}

impl Sets {
    /// The variables by their groups, in order of first appearance. Each must be in one.
    pub fn by_group(&self, vars: &[Var]) -> Vec<Vec<Var>> {
        let (mut groups, mut positions) = (Vec::<Vec<Var>>::new(), rustc_hash::FxHashMap::default());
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
        if let Encoding::Counted(regions) = &group.encoding {
            return Ok(SetSolutions::Counted(regions.solutions(vars)));
        }
        let sliced = group.detailed(vars)?;
        let bits = telling_bits(&sliced, vars);
        let solutions = sliced.store.solutions(
            &bits,
            if bits.len() <= ORDERED_BITS { Sequence::Lexicographic } else { Sequence::Any },
        )?;
        Ok(SetSolutions::Sliced { positions: sliced.telling_slices().zip(0..).collect(), sliced, solutions })
    }

    /// The number of solutions for bounded variables.
    pub fn count(&self, vars: &[Var]) -> Limited<UBig> {
        self.by_group(vars).iter().try_fold(UBig::ONE, |total, vars| {
            let group = &self.groups[&self.group_names[&vars[0]]];
            match &group.encoding {
                Encoding::Pointwise(pointwise) => return Ok(total * pointwise.count(vars)?),
                Encoding::Counted(regions) if let Some(count) = regions.count(vars)? => {
                    return Ok(total * count);
                }
                _ => {}
            }
            // A fresh encoding has each slice's variables together, which keeps the diagram small.
            let sliced = group.encode_afresh(Detail::Full)?.expect("a group has a solution in any encoding");
            Ok(total * sliced.store.count(&telling_bits(&sliced, vars))?)
        })
    }
}
