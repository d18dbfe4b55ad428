//! Linear inequalities in integers of any size, without bounds. This always ends, as in Bromberger, *A reduction
//! from unbounded linear mixed arithmetic problems into bounded problems*: the rows that some direction leads away
//! from can all be met by going far enough, and the others confine a search.

use crate::limits::budget::{Budget, Budgeted};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// What an operation on two fractions costs, in steps.
const STEPS_PER_CELL: usize = 8;

/// The multiples of all unknowns add up to at most `limit`.
#[derive(Clone)]
pub struct HalfSpace {
    pub factors: Vec<IBig>,
    pub limit: IBig,
}

impl HalfSpace {
    fn at(&self, point: &[IBig]) -> IBig {
        self.factors.iter().zip(point).map(|(factor, value)| factor * value).sum()
    }

    fn through_origin(&self) -> HalfSpace {
        HalfSpace { factors: self.factors.clone(), limit: IBig::ZERO }
    }
}

/// A rational point, by the general simplex method with Bland's rule. The unknowns come first, then the rows' sums.
fn rational_point(rows: &[HalfSpace], width: usize, budget: &mut Budget) -> Budgeted<Option<Vec<RBig>>> {
    budget.spend(STEPS_PER_CELL * (rows.len() + 1) * (width + 1))?;
    let limit = |variable: usize| variable.checked_sub(width).map(|row| RBig::from(rows[row].limit.clone()));
    let mut cells: Vec<Vec<RBig>> =
        rows.iter().map(|row| row.factors.iter().cloned().map(RBig::from).collect()).collect();
    let (mut others, mut basic): (Vec<usize>, Vec<usize>) =
        ((0..width).collect(), (width..width + rows.len()).collect());
    let mut values = vec![RBig::ZERO; width + rows.len()];
    loop {
        let excess = |row: usize| Some((row, &values[basic[row]] - limit(basic[row])?));
        let broken = (0..rows.len()).filter_map(excess).filter(|entry| entry.1 > RBig::ZERO);
        let Some((row, excess)) = broken.min_by_key(|entry| basic[entry.0]) else {
            values.truncate(width);
            return Ok(Some(values));
        };
        // A sum that is no longer basic stands at its limit, so it can only fall.
        let helps = |&column: &usize| {
            cells[row][column] > RBig::ZERO || cells[row][column] < RBig::ZERO && others[column] < width
        };
        let Some(column) = (0..width).filter(helps).min_by_key(|&column| others[column]) else {
            return Ok(None);
        };
        let pivot = cells[row][column].clone();
        budget.spend(STEPS_PER_CELL * rows.len() * width * (1 + pivot.denominator().bit_len() / 64))?;
        let step = -excess / &pivot;
        basic.iter().zip(&cells).for_each(|(&variable, own)| values[variable] += &own[column] * &step);
        values[others[column]] += step;
        let mut solved: Vec<RBig> =
            std::mem::take(&mut cells[row]).into_iter().map(|cell| -cell / &pivot).collect();
        solved[column] = RBig::ONE / pivot;
        for own in cells.iter_mut().filter(|own| own.get(column).is_some_and(|cell| !cell.is_zero())) {
            let factor = std::mem::take(&mut own[column]);
            own.iter_mut().zip(&solved).for_each(|(cell, part)| *cell += &factor * part);
        }
        cells[row] = solved;
        std::mem::swap(&mut basic[row], &mut others[column]);
    }
}

/// A direction in which no row rises and these factors fall.
pub fn ray(rows: &[HalfSpace], falling: Vec<IBig>, budget: &mut Budget) -> Budgeted<Option<Vec<IBig>>> {
    let width = falling.len();
    let falls = HalfSpace { factors: falling, limit: IBig::NEG_ONE };
    let cone: Vec<HalfSpace> = rows.iter().map(HalfSpace::through_origin).chain([falls]).collect();
    Ok(rational_point(&cone, width, budget)?.map(|point| {
        let scale = point.iter().fold(RBig::ONE, |scale, value| &scale * (value * &scale).denominator());
        point.iter().map(|value| (value * &scale).floor()).collect()
    }))
}

/// A direction that leads away from as many rows as any does, and toward none.
fn widest_ray(rows: &[HalfSpace], width: usize, budget: &mut Budget) -> Budgeted<Vec<IBig>> {
    let mut widest = vec![IBig::ZERO; width];
    loop {
        let level: Vec<&HalfSpace> = rows.iter().filter(|row| row.at(&widest).is_zero()).collect();
        let falling = (0..width).map(|at| level.iter().map(|row| &row.factors[at]).sum()).collect();
        let Some(more) = ray(rows, falling, budget)? else { return Ok(widest) };
        widest.iter_mut().zip(more).for_each(|(own, added)| *own += added);
    }
}

/// Changes the unknowns by Euclid's algorithm, so that each row has at most one that no earlier row has. Returns the
/// old unknowns in terms of the new.
fn triangulate(rows: &mut [HalfSpace], width: usize, budget: &mut Budget) -> Budgeted<Vec<HalfSpace>> {
    let unit =
        |own| HalfSpace { factors: (0..width).map(|at| IBig::from(at == own)).collect(), limit: IBig::ZERO };
    let (mut basis, mut rank): (Vec<HalfSpace>, _) = ((0..width).map(unit).collect(), 0);
    for at in 0..rows.len() {
        let nonzero = |row: &HalfSpace| {
            (rank..width).filter(|&column| !row.factors[column].is_zero()).collect::<Vec<_>>()
        };
        while let columns = nonzero(&rows[at])
            && let Some(&least) =
                columns.iter().min_by_key(|&&column| (&rows[at].factors[column]).unsigned_abs())
        {
            budget.spend(width * (rows.len() + width))?;
            // The last round also makes the earlier factors of the row small.
            let from = if columns.len() == 1 { 0 } else { rank };
            let quotients: Vec<IBig> =
                rows[at].factors.iter().map(|own| own / &rows[at].factors[least]).collect();
            for HalfSpace { factors, .. } in rows.iter_mut().chain(&mut basis) {
                let own = factors[least].clone();
                (from..width)
                    .filter(|&column| column != least)
                    .for_each(|column| factors[column] -= &quotients[column] * &own);
                factors.swap(rank, least);
            }
            if columns.len() == 1 {
                rank += 1;
                break;
            }
        }
    }
    Ok(basis)
}

/// Branch and bound, on rows that bound all the unknowns that they have.
fn bounded_point(rows: &[HalfSpace], width: usize, budget: &mut Budget) -> Budgeted<Option<Vec<IBig>>> {
    let mut branches = vec![rows.to_vec()];
    while let Some(branch) = branches.pop() {
        let Some(point) = rational_point(&branch, width, budget)? else { continue };
        let Some(at) = point.iter().position(|value| !value.is_int()) else {
            return Ok(Some(point.iter().map(RBig::floor).collect()));
        };
        for (sign, limit) in [(-1, -point[at].ceil()), (1, point[at].floor())] {
            let factors: Vec<IBig> = (0..width).map(|column| IBig::from(column == at) * sign).collect();
            let others = branch.iter().filter(|row| row.factors != factors).cloned();
            branches.push(others.chain([HalfSpace { factors: factors.clone(), limit }]).collect());
        }
    }
    Ok(None)
}

pub fn integer_point(rows: &[HalfSpace], width: usize, budget: &mut Budget) -> Budgeted<Option<Vec<IBig>>> {
    let away = widest_ray(rows, width, budget)?;
    let (mut level, falling): (Vec<HalfSpace>, Vec<HalfSpace>) =
        rows.iter().cloned().partition(|row| row.at(&away).is_zero());
    // A search starts best where two rows leave least between them.
    let gap = |row: &HalfSpace| {
        let is_opposite =
            |other: &&HalfSpace| other.factors.iter().zip(&row.factors).all(|pair| *pair.0 == -pair.1);
        rows.iter().filter(is_opposite).map(|other| &other.limit + &row.limit).min()
    };
    level.sort_by_cached_key(|row| gap(row).map_or((true, IBig::ZERO), |gap| (false, gap)));
    let basis = triangulate(&mut level, width, budget)?;
    let Some(point) = bounded_point(&level, width, budget)? else { return Ok(None) };
    let point: Vec<IBig> = basis.iter().map(|old| old.at(&point)).collect();
    let needed = |row: &HalfSpace| (RBig::from(&row.limit - row.at(&point)) / row.at(&away)).ceil();
    let distance = falling.iter().map(needed).fold(IBig::ZERO, IBig::max);
    Ok(Some(point.into_iter().zip(away).map(|(value, step)| value + step * &distance).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A small box, and a direction without bounds, are hidden by a change of unknowns and a huge shift.
    #[test]
    fn agrees_with_trying_a_hidden_box() {
        let mut solvable = 0;
        for seed in 0..400 {
            let mut random = fastrand::Rng::with_seed(seed);
            let sides =
                (0..6).map(|at| ([0, 1, 2].map(|own| i64::from(own == at / 2) * (at % 2 * 2 - 1)), 2));
            let cuts: Vec<_> =
                (0..5).map(|_| ([0; 3].map(|_| random.i64(-5..=5)), random.i64(-4..=4))).collect();
            let plain: Vec<([i64; 3], i64)> = sides.chain(cuts).collect();
            let holds = |code: i64| {
                let point = [code % 5 - 2, code / 5 % 5 - 2, code / 25 - 2];
                plain
                    .iter()
                    .all(|(factors, limit)| (0..3).map(|at| factors[at] * point[at]).sum::<i64>() <= *limit)
            };
            let row = |(factors, limit): &([i64; 3], i64)| HalfSpace {
                factors: factors.iter().chain(&[0]).map(|&own| own.into()).collect(),
                limit: IBig::from(*limit) + (IBig::from(factors[0]) << 90),
            };
            let mut rows: Vec<HalfSpace> = plain.iter().map(row).collect();
            rows.push(HalfSpace { factors: [3, 1, 0, 7].map(IBig::from).into(), limit: (-1000).into() });
            for _ in 0..6 {
                let (from, apart, times) = (random.usize(..4), random.usize(1..4), random.i64(-7..=7));
                rows.iter_mut().for_each(|row| {
                    row.factors[from] = &row.factors[from] + &row.factors[(from + apart) % 4] * times
                });
            }
            let (exists, found) =
                ((0..125).any(holds), Budget::unlimited(|budget| integer_point(&rows, 4, budget)).unwrap());
            assert_eq!(
                found.map(|point| rows.iter().all(|row| row.at(&point) <= row.limit)),
                exists.then_some(true),
                "seed {seed}"
            );
            solvable += usize::from(exists);
        }
        assert!((40..360).contains(&solvable), "{solvable} of the systems are solvable");
    }
}
