//! Integers whose sums lie within bounds: branch and bound over the general simplex method of
//! Dutertre and de Moura. The arithmetic is exact; an overflow gives the attempt up.

pub mod lattice;

use crate::limits::budget::{Budget, Budgeted, GaveUp};

#[derive(Clone, Copy)]
pub struct Interval {
    pub min: i128,
    pub max: i128,
}

impl Interval {
    /// Its upper end is beyond all sums of sizes.
    pub const NATURAL: Interval = Interval { min: 0, max: 1 << 80 };
    pub const ANY: Interval = Interval { min: -1 << 80, max: 1 << 80 };
}

/// A sum of multiples of distinct unknowns.
pub struct Band {
    pub terms: Vec<(i64, usize)>,
    pub bounds: Interval,
}

pub fn exact<T>(result: Option<T>) -> Budgeted<T> {
    result.ok_or(GaveUp::Budget)
}

/// The variables are the unknowns, and then the rows' sums. Each basic variable, times the denominator,
/// is a combination of the others.
struct Tableau {
    basic: Vec<usize>,
    others: Vec<usize>,
    /// The values of the others, which are integers.
    values: Vec<i128>,
    coefficients: Vec<Vec<i64>>,
    denominator: i64,
}

impl Tableau {
    fn new(rows: &[Band], unknowns: usize) -> Tableau {
        let dense = |row: &Band| {
            let mut coefficients = vec![0; unknowns];
            row.terms.iter().for_each(|&(factor, unknown)| coefficients[unknown] = factor);
            coefficients
        };
        Tableau {
            basic: (unknowns..unknowns + rows.len()).collect(),
            others: (0..unknowns).collect(),
            values: vec![0; unknowns],
            coefficients: rows.iter().map(dense).collect(),
            denominator: 1,
        }
    }

    /// For each basic variable, the integers at or below and at or above its value.
    fn roundings(&self) -> Budgeted<Vec<Interval>> {
        let nonzero: Vec<usize> = (0..self.values.len()).filter(|&column| self.values[column] != 0).collect();
        let denominator = i128::from(self.denominator);
        let rounded = |row: &Vec<i64>| {
            let add = |sum: i128, &column: &usize| {
                sum.checked_add(self.values[column].checked_mul(row[column].into())?)
            };
            let numerator = exact(nonzero.iter().try_fold(0, add))?;
            let min = numerator.div_euclid(denominator);
            Ok(Interval { min, max: min + i128::from(min * denominator != numerator) })
        };
        self.coefficients.iter().map(rounded).collect()
    }

    /// Swaps a basic variable with another. The division is exact, as in Bareiss's elimination.
    fn pivot(&mut self, row: usize, column: usize) -> Budgeted<()> {
        let mut own = std::mem::take(&mut self.coefficients[row]);
        let (sign, pivot) = (own[column].signum(), exact(own[column].checked_abs())?);
        for other in self.coefficients.iter_mut().filter(|other| !other.is_empty()) {
            let factor = exact(other[column].checked_mul(sign))?;
            if factor != 0 || pivot != self.denominator {
                for (entry, &subtracted) in other.iter_mut().zip(&own) {
                    let scaled = entry.checked_mul(pivot).zip(factor.checked_mul(subtracted));
                    *entry =
                        exact(scaled.and_then(|(left, right)| left.checked_sub(right)))? / self.denominator;
                }
                other[column] = factor;
            }
        }
        for entry in &mut own {
            *entry = exact(entry.checked_mul(-sign))?;
        }
        own[column] = sign * self.denominator;
        (self.coefficients[row], self.denominator) = (own, pivot);
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);
        Ok(())
    }

    /// Moves to a rational point within the bounds, if there is one, and returns its roundings.
    fn relax(&mut self, bounds: &[Interval], budget: &mut Budget) -> Budgeted<Option<Vec<Interval>>> {
        for (value, &variable) in self.values.iter_mut().zip(&self.others) {
            *value = (*value).clamp(bounds[variable].min, bounds[variable].max);
        }
        // The greedy choice is mostly much quicker, but only Bland's rule is sure to end.
        let mut greedy_pivots = 16 * self.basic.len();
        loop {
            budget.spend((self.basic.len() + 4) * (self.others.len() + 16))?;
            let roundings = self.roundings()?;
            let direction = |row: usize| {
                let (Interval { min, max }, wanted) = (roundings[row], bounds[self.basic[row]]);
                i8::from(min < wanted.min) - i8::from(max > wanted.max)
            };
            let violated: Vec<(usize, i8)> =
                (0..self.basic.len()).map(|row| (row, direction(row))).filter(|entry| entry.1 != 0).collect();
            let Some(&(row, sign)) = violated.iter().min_by_key(|entry| self.basic[entry.0]) else {
                return Ok(Some(roundings));
            };
            let (must_rise, wanted) = (sign > 0, bounds[self.basic[row]]);
            let helps = |&column: &usize| {
                let (coefficient, Interval { min, max }) =
                    (self.coefficients[row][column], bounds[self.others[column]]);
                coefficient != 0
                    && self.values[column] != if (coefficient > 0) == must_rise { max } else { min }
            };
            greedy_pivots = greedy_pivots.saturating_sub(1);
            let harm = |column: usize| {
                let gain = |&(row, sign): &(usize, i8)| {
                    i128::from(self.coefficients[row][column]) * i128::from(sign)
                };
                -gain(&(row, sign)).signum() * violated.iter().map(gain).sum::<i128>()
            };
            let rank =
                |&column: &usize| (if greedy_pivots > 0 { harm(column) } else { 0 }, self.others[column]);
            let Some(column) = (0..self.others.len()).filter(helps).min_by_key(rank) else { return Ok(None) };
            self.pivot(row, column)?;
            self.values[column] = if must_rise { wanted.min } else { wanted.max };
        }
    }
}

/// Values for unknowns with these bounds.
pub fn solve(rows: &[Band], domains: &[Interval], budget: &mut Budget) -> Budgeted<Option<Vec<i128>>> {
    let unknowns = domains.len();
    if rows.iter().any(|row| row.bounds.min > row.bounds.max) {
        return Ok(None);
    }
    let mut tableau = Tableau::new(rows, unknowns);
    let widest: Vec<Interval> = domains.iter().copied().chain(rows.iter().map(|row| row.bounds)).collect();
    let (mut branches, mut has_branched) = (vec![widest], false);
    while let Some(bounds) = branches.pop() {
        let Some(roundings) = tableau.relax(&bounds, budget)? else { continue };
        let basic = || tableau.basic.iter().copied().zip(&roundings);
        let Some((variable, rounded)) =
            basic().filter(|entry| entry.1.min != entry.1.max).min_by_key(|entry| entry.0)
        else {
            let mut values = vec![0; bounds.len()];
            let others = tableau.others.iter().copied().zip(tableau.values.iter().copied());
            basic()
                .map(|(variable, rounded)| (variable, rounded.min))
                .chain(others)
                .for_each(|(variable, value)| values[variable] = value);
            values.truncate(unknowns);
            return Ok(Some(values));
        };
        // Branching would refute a wrong parity only by trying every size.
        if !std::mem::replace(&mut has_branched, true) && !lattice::has_integer_point(rows, unknowns, budget)?
        {
            return Ok(None);
        }
        let (mut below, mut above) = (bounds.clone(), bounds);
        (below[variable].max, above[variable].min) = (rounded.min, rounded.max);
        branches.extend([above, below]);
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNKNOWNS: usize = 6;
    const MOST: i128 = 3;

    fn holds(rows: &[Band], values: &[i128]) -> bool {
        let total = |row: &Band| {
            row.terms.iter().map(|&(factor, unknown)| i128::from(factor) * values[unknown]).sum()
        };
        values.iter().all(|&value| value >= 0)
            && rows.iter().all(|row| (row.bounds.min..=row.bounds.max).contains(&total(row)))
    }

    #[test]
    fn agrees_with_trying_all_values() {
        let mut solvable = 0;
        for seed in 0..2000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let capped = (0..UNKNOWNS)
                .map(|unknown| Band { terms: vec![(1, unknown)], bounds: Interval { min: 0, max: MOST } });
            let sums = (0..random.usize(3..8)).map(|_| {
                let terms: Vec<(i64, usize)> = (0..UNKNOWNS)
                    .map(|unknown| ([0, 0, 0, 1, 1, 2, -1][random.usize(..7)], unknown))
                    .collect();
                let min = i128::from(terms.iter().map(|term| term.0).sum::<i64>()) + random.i128(0..=1);
                Band { terms, bounds: Interval { min, max: min + i128::from(random.u8(0..4) == 0) } }
            });
            let rows: Vec<Band> = capped.chain(sums).collect();
            let point = |code: i128| {
                std::array::from_fn::<_, UNKNOWNS, _>(|at| code / (MOST + 1).pow(at as u32) % (MOST + 1))
            };
            let exists = (0..(MOST + 1).pow(UNKNOWNS as u32)).any(|code| holds(&rows, &point(code)));
            let found =
                Budget::unlimited(|budget| solve(&rows, &[Interval::NATURAL; UNKNOWNS], budget)).unwrap();
            assert_eq!(found.map(|values| holds(&rows, &values)), exists.then_some(true), "seed {seed}");
            solvable += usize::from(exists);
        }
        assert!((200..1800).contains(&solvable), "{solvable} of the systems are solvable");
    }
}
