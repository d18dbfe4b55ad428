//! The dual simplex method on floats, with sparse rows and the inverse of the basis written out. Rows come and go,
//! so that they stay few. Every column has two bounds, so any basis is a start.

use crate::limits::budget::{Budget, Budgeted};

pub const TOLERANCE: f64 = 1e-6;
const SMALLEST_PIVOT: f64 = 1e-7;
/// Rounding errors add up, so after this many pivots the inverse is made anew.
const FRESH_PIVOTS: usize = 4000;
/// So many cells of the inverse, or so many sparse entries, take as long as one step of a budget.
const CELLS_PER_STEP: usize = 96;
const ENTRIES_PER_STEP: usize = 12;

/// A column, or after those the value of a row.
#[derive(Clone, Copy)]
struct Unknown {
    min: f64,
    max: f64,
    value: f64,
    /// Its reduced cost.
    price: f64,
    /// Its place in the basis.
    place: Option<usize>,
}

pub enum End {
    /// The multipliers of the rows prove the optimum, or that it is beyond the cutoff.
    Bounded(Vec<f64>),
    /// They prove that there is no solution.
    Infeasible(Vec<f64>),
}

pub struct Simplex {
    costs: Vec<f64>,
    unknowns: Vec<Unknown>,
    rows: Vec<Vec<(usize, f64)>>,
    columns: Vec<Vec<(usize, f64)>>,
    basis: Vec<usize>,
    /// By place in the basis and then by row, and the squares of those lines' lengths.
    inverse: Vec<Vec<f64>>,
    norms: Vec<f64>,
    /// By row, what moves of the unknowns outside the basis have added that the basis has yet to make up for.
    drift: Vec<f64>,
    /// The line of the leaving unknown, and where it is not 0.
    line: Vec<f64>,
    support: Vec<usize>,
    pivots: usize,
    cells: usize,
    entries: usize,
}

fn square(line: &[f64]) -> f64 {
    let (chunks, rest) = line.as_chunks::<4>();
    let sums =
        chunks.iter().fold([0.0; 4], |sums, own| std::array::from_fn(|at| sums[at] + own[at] * own[at]));
    sums.iter().sum::<f64>() + rest.iter().map(|cell| cell * cell).sum::<f64>()
}

impl Simplex {
    pub fn new(costs: Vec<f64>) -> Simplex {
        let unknown = |&price: &f64| Unknown { min: 0.0, max: 0.0, value: 0.0, price, place: None };
        Simplex {
            unknowns: costs.iter().map(unknown).collect(),
            columns: vec![Vec::new(); costs.len()],
            line: vec![0.0; costs.len()],
            costs,
            rows: Vec::new(),
            basis: Vec::new(),
            inverse: Vec::new(),
            norms: Vec::new(),
            drift: Vec::new(),
            support: Vec::new(),
            pivots: 0,
            cells: 0,
            entries: 0,
        }
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.unknowns[column].value
    }

    pub fn is_in_use(&self, column: usize) -> bool {
        !self.columns[column].is_empty()
    }

    /// Whether a row has room on both sides, and so takes no part in the optimum.
    pub fn is_slack(&self, row: usize) -> bool {
        let Unknown { min, max, value, place, .. } = self.unknowns[self.costs.len() + row];
        place.is_some() && min + TOLERANCE < value && value < max - TOLERANCE
    }

    #[inline]
    pub fn set_bounds(&mut self, column: usize, min: f64, max: f64) {
        let own = &mut self.unknowns[column];
        if (own.min, own.max) != (min, max) {
            (own.min, own.max) = (min, max);
            if let Unknown { place: None, price, .. } = *own {
                self.move_to(column, if price < 0.0 { max } else { min });
            }
        }
    }

    fn move_to(&mut self, unknown: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.unknowns[unknown].value, value);
        match self.columns.get(unknown) {
            _ if change == 0.0 => {}
            Some(column) => column.iter().for_each(|&(row, factor)| self.drift[row] += factor * change),
            None => self.drift[unknown - self.costs.len()] -= change,
        }
    }

    fn absorb_drift(&mut self) {
        let moved =
            Vec::from_iter(self.drift.iter_mut().map(std::mem::take).enumerate().filter(|own| own.1 != 0.0));
        for (&unknown, line) in self.basis.iter().zip(&self.inverse).filter(|_| !moved.is_empty()) {
            self.unknowns[unknown].value -=
                moved.iter().map(|&(row, change)| line[row] * change).sum::<f64>();
        }
        self.entries += self.basis.len() * (1 + moved.len() / 2);
    }

    /// One of its bounds may be infinite.
    pub fn add_row(&mut self, terms: Vec<(usize, f64)>, min: f64, max: f64) {
        self.absorb_drift();
        let (row, mut line) = (self.rows.len(), vec![0.0; self.rows.len()]);
        for &(column, factor) in &terms {
            self.columns[column].push((row, factor));
            if let Some(place) = self.unknowns[column].place {
                line.iter_mut().zip(&self.inverse[place]).for_each(|(cell, own)| *cell += factor * own);
                self.cells += row;
            }
        }
        line.push(-1.0);
        self.inverse.iter_mut().for_each(|line| line.push(0.0));
        let value = terms.iter().map(|&(column, factor)| factor * self.value(column)).sum();
        self.basis.push(self.unknowns.len());
        self.unknowns.push(Unknown { min, max, value, price: 0.0, place: Some(row) });
        self.norms.push(square(&line));
        self.inverse.push(line);
        self.rows.push(terms);
        self.drift.push(0.0);
        self.line.push(0.0);
    }

    /// Drops some rows, all of which are slack.
    pub fn keep_rows(&mut self, is_kept: &[bool]) {
        fn keep<T>(items: &mut Vec<T>, mut is_kept: impl Iterator<Item = bool>) {
            items.retain(|_| is_kept.next() == Some(true));
        }
        self.absorb_drift();
        let (width, by_row) = (self.costs.len(), || is_kept.iter().copied());
        let stays = Vec::from_iter(self.basis.iter().map(|&own| own < width || is_kept[own - width]));
        keep(&mut self.inverse, stays.iter().copied());
        self.inverse.iter_mut().for_each(|line| keep(line, by_row()));
        keep(&mut self.rows, by_row());
        keep(&mut self.unknowns, std::iter::repeat_n(true, width).chain(by_row()));
        let places = Vec::from_iter(
            stays.iter().scan(0, |count, &own| Some(std::mem::replace(count, *count + usize::from(own)))),
        );
        self.basis.truncate(self.rows.len());
        for (at, unknown) in self.unknowns.iter_mut().enumerate() {
            unknown.place = unknown.place.map(|old| places[old]);
            unknown.place.into_iter().for_each(|place| self.basis[place] = at);
        }
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, terms) in self.rows.iter().enumerate() {
            terms.iter().for_each(|&(column, factor)| self.columns[column].push((row, factor)));
        }
        self.norms = self.inverse.iter().map(|line| square(line)).collect();
        self.drift.truncate(self.rows.len());
        self.entries += is_kept.len().pow(2) / 2 + width;
    }

    /// An unknown's column, in terms of the basis.
    fn image(&mut self, unknown: usize) -> Vec<f64> {
        let own = [(unknown.saturating_sub(self.costs.len()), -1.0)];
        let column = self.columns.get(unknown).map_or(&own[..], Vec::as_slice);
        self.entries += self.basis.len() * column.len();
        self.inverse.iter().map(|line| column.iter().map(|&(row, factor)| line[row] * factor).sum()).collect()
    }

    fn exchange(&mut self, place: usize, entering: usize, image: &[f64]) {
        let mut pivot = std::mem::take(&mut self.inverse[place]);
        pivot.iter_mut().for_each(|cell| *cell = if cell.abs() < 1e-13 { 0.0 } else { *cell / image[place] });
        for (at, &factor) in image.iter().enumerate().filter(|own| own.0 != place && own.1.abs() > 1e-11) {
            self.inverse[at].iter_mut().zip(&pivot).for_each(|(cell, own)| *cell -= factor * own);
            self.norms[at] = square(&self.inverse[at]);
            self.cells += 2 * pivot.len();
        }
        (self.norms[place], self.inverse[place]) = (square(&pivot), pivot);
        self.unknowns[std::mem::replace(&mut self.basis[place], entering)].place = None;
        self.unknowns[entering].place = Some(place);
    }

    /// Computes the inverse, the prices and the values anew. A column that depends on others leaves the basis.
    fn refresh(&mut self) {
        let (width, height) = (self.costs.len(), self.rows.len());
        let mut is_vacant = Vec::from_iter(self.unknowns[width..].iter().map(|own| own.place.is_none()));
        let wanted = Vec::from_iter(self.basis.iter().copied().filter(|&own| own < width));
        self.basis = (width..width + height).collect();
        self.inverse = (0..height).map(|at| (0..height).map(|row| -f64::from(row == at)).collect()).collect();
        (self.norms, self.pivots) = (vec![1.0; height], 0);
        self.unknowns.iter_mut().enumerate().for_each(|(at, own)| own.place = at.checked_sub(width));
        for column in wanted {
            let image = self.image(column);
            let vacant = (0..height).filter(|&at| is_vacant[at] && image[at].abs() > SMALLEST_PIVOT);
            if let Some(place) =
                vacant.max_by(|&left, &right| image[left].abs().total_cmp(&image[right].abs()))
            {
                is_vacant[place] = false;
                self.exchange(place, column, &image);
            }
        }
        let mut duals = vec![0.0; height];
        for (&own, line) in self.basis.iter().zip(&self.inverse).filter(|own| *own.0 < width) {
            duals.iter_mut().zip(line).for_each(|(dual, cell)| *dual += self.costs[own] * cell);
        }
        self.drift.fill(0.0);
        for at in 0..width + height {
            let priced = |column: &Vec<(usize, f64)>| {
                column.iter().map(|&(row, factor)| duals[row] * factor).sum::<f64>()
            };
            let price = self
                .columns
                .get(at)
                .map_or_else(|| duals[at - width], |column| self.costs[at] - priced(column));
            let Unknown { min, max, place, .. } = self.unknowns[at];
            let is_high = max.is_finite() && (price < 0.0 || min.is_infinite());
            let is_priced = place.is_none() && is_high == (price < 0.0);
            (self.unknowns[at].price, self.unknowns[at].value) = (if is_priced { price } else { 0.0 }, 0.0);
            if place.is_none() {
                self.move_to(at, if is_high { max } else { min });
            }
        }
        self.entries += width + height * height / 4;
    }

    /// The place whose unknown is farthest outside its bounds for the length of its line, and by how much.
    fn leaving(&self) -> Option<(usize, f64)> {
        let excess = |&own: &usize| {
            let Unknown { min, max, value, .. } = self.unknowns[own];
            value - value.max(min).min(max)
        };
        let merit = |&(place, excess): &(usize, f64)| excess * excess / self.norms[place];
        let outside = self.basis.iter().map(excess).enumerate().filter(|own| own.1.abs() > TOLERANCE);
        outside.max_by(|left, right| merit(left).total_cmp(&merit(right)))
    }

    fn compute_line(&mut self, place: usize) {
        self.support.drain(..).for_each(|at| self.line[at] = 0.0);
        for (row, &cell) in self.inverse[place].iter().enumerate().filter(|own| own.1.abs() > 1e-11) {
            for (at, factor) in self.rows[row].iter().copied().chain([(self.costs.len() + row, -1.0)]) {
                if self.line[at] == 0.0 {
                    self.support.push(at);
                }
                // It must stay apart from 0 to be listed only once.
                self.line[at] =
                    Some(self.line[at] + cell * factor).filter(|&sum| sum != 0.0).unwrap_or(1e-30);
            }
            self.entries += self.rows[row].len();
        }
        self.entries += 2 * self.support.len() + self.rows.len();
    }

    /// The unknown that takes the place of one with this excess. Those before it go over to their other bounds.
    fn entering(&mut self, excess: f64) -> Option<usize> {
        let mut candidates: Vec<(f64, usize)> = Vec::new();
        for &at in &self.support {
            let (Unknown { min, max, value, price, place }, pull) =
                (self.unknowns[at], self.line[at] * excess.signum());
            if place.is_none()
                && (pull > SMALLEST_PIVOT && value < max || pull < -SMALLEST_PIVOT && value > min)
            {
                candidates.push(((price / pull).max(0.0) + 1e-10 / pull.abs(), at));
            }
        }
        let (mut left, mut passed) = (excess.abs(), Vec::new());
        while let Some(next) =
            (0..candidates.len()).min_by(|&left, &right| candidates[left].0.total_cmp(&candidates[right].0))
        {
            let at = candidates.swap_remove(next).1;
            self.entries += candidates.len() / 4;
            left -= self.line[at].abs() * (self.unknowns[at].max - self.unknowns[at].min);
            if left <= TOLERANCE {
                for flipped in passed {
                    let Unknown { min, max, value, .. } = self.unknowns[flipped];
                    self.move_to(flipped, if value == min { max } else { min });
                }
                return Some(at);
            }
            passed.push(at);
        }
        None
    }

    fn pivot(&mut self, place: usize, entering: usize, is_above: bool) {
        let (leaving, step) = (self.basis[place], self.unknowns[entering].price / self.line[entering]);
        for &at in self.support.iter().filter(|&&at| at != leaving) {
            let own = &mut self.unknowns[at];
            own.price =
                if own.place.is_some() || at == entering { 0.0 } else { own.price - step * self.line[at] };
        }
        self.absorb_drift();
        let (image, own) = (self.image(entering), self.unknowns[leaving]);
        let bound = if is_above { own.max } else { own.min };
        let change = (own.value - bound) / image[place];
        self.basis.iter().zip(&image).for_each(|(&at, factor)| self.unknowns[at].value -= factor * change);
        self.unknowns[entering].value += change;
        (self.unknowns[leaving].value, self.unknowns[leaving].price) = (bound, -step);
        let is_sound = (image[place] - self.line[entering]).abs() < 1e-6 * image[place].abs();
        self.pivots = if is_sound { self.pivots + 1 } else { FRESH_PIVOTS };
        self.exchange(place, entering, &image);
    }

    /// Stops early once what a column costs is beyond a cutoff. If the budget runs out, another call goes on from there.
    pub fn solve(&mut self, cutoff: Option<(usize, f64)>, budget: &mut Budget) -> Budgeted<End> {
        loop {
            if self.pivots >= FRESH_PIVOTS {
                self.refresh();
            }
            self.absorb_drift();
            let work = std::mem::take(&mut self.cells) / CELLS_PER_STEP
                + std::mem::take(&mut self.entries) / ENTRIES_PER_STEP;
            budget.spend(1 + work)?;
            let is_cut_off =
                cutoff.is_some_and(|(column, most)| self.value(column) * self.costs[column] > most);
            let Some((place, excess)) = self.leaving().filter(|_| !is_cut_off) else {
                return Ok(End::Bounded(
                    self.unknowns[self.costs.len()..].iter().map(|own| -own.price).collect(),
                ));
            };
            self.compute_line(place);
            match self.entering(excess) {
                Some(entering) => self.pivot(place, entering, excess > 0.0),
                None => {
                    return Ok(End::Infeasible(
                        self.inverse[place].iter().map(|cell| -cell * excess.signum()).collect(),
                    ));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(simplex: &mut Simplex) -> End {
        Budget::unlimited(|budget| simplex.solve(None, budget)).unwrap()
    }

    #[test]
    fn it_follows_new_rows_and_bounds() {
        let mut simplex = Simplex::new(vec![-3.0, -2.0]);
        (0..2).for_each(|column| simplex.set_bounds(column, 0.0, 3.0));
        simplex.add_row(vec![(0, 1.0), (1, 1.0)], f64::NEG_INFINITY, 9.0);
        simplex.add_row(vec![(0, 2.0), (1, 1.0)], f64::NEG_INFINITY, 6.0);
        assert!(matches!(solved(&mut simplex), End::Bounded(multipliers) if multipliers == [0.0, 1.5]));
        assert_eq!([simplex.value(0), simplex.value(1)], [1.5, 3.0]);
        simplex.keep_rows(&[!simplex.is_slack(0), !simplex.is_slack(1)]);
        simplex.refresh();
        simplex.set_bounds(0, 2.0, 3.0);
        solved(&mut simplex);
        assert_eq!([simplex.value(0), simplex.value(1)], [2.0, 2.0]);
        simplex.add_row(vec![(1, 1.0)], 2.5, f64::INFINITY);
        assert!(matches!(solved(&mut simplex), End::Infeasible(multipliers) if multipliers == [1.0, -1.0]));
    }
}
