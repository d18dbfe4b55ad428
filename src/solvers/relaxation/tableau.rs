//! The dual simplex method on a dense table of floats. Every variable has two bounds, so any basis is a start.

use crate::algebra::expr::Var;
use crate::algebra::numbers::linear::{Relation, Row};
use crate::limits::budget::{Budget, Budgeted};

const TOLERANCE: f64 = 1e-7;
/// Rounding errors add up, so after this many pivots the table is made anew.
const FRESH_PIVOTS: usize = 1 << 14;
/// The cells that are updated in one step of a budget.
const CELLS_PER_STEP: usize = 32;
/// Stands for the missing lower bound of a row.
const FAR: f64 = 1e13;

/// The variables are those of the model, and then one for the value of each row.
#[derive(Clone)]
struct Basis {
    /// Each basic variable as a sum of the others, and last the objective.
    cells: Vec<Vec<f64>>,
    basic: Vec<usize>,
    others: Vec<usize>,
}

pub struct Tableau {
    pub width: usize,
    first: Basis,
    basis: Basis,
    row_bounds: Vec<[f64; 2]>,
    values: Vec<f64>,
    pivots: usize,
}

impl Tableau {
    pub fn new(width: usize, objective: Var) -> Tableau {
        // Small, different costs keep the method from stalling.
        let mut random = fastrand::Rng::with_seed(1);
        let costs = (0..width)
            .map(|at| if at == objective.index() { 1.0 } else { 1e-7 * (1.0 + random.f64()) })
            .collect();
        let first = Basis { cells: vec![costs], basic: Vec::new(), others: (0..width).collect() };
        Tableau {
            width,
            basis: first.clone(),
            first,
            row_bounds: Vec::new(),
            values: vec![0.0; width],
            pivots: 0,
        }
    }

    /// The basis stays one that the next solve can start from.
    pub fn add(&mut self, row: &Row<i64>) {
        let mut factors = vec![0.0; self.values.len()];
        row.sum.terms.iter().for_each(|&(factor, var)| factors[var.index()] = factor as f64);
        for Basis { cells, basic, others } in [&mut self.first, &mut self.basis] {
            let mut own: Vec<f64> = others.iter().map(|&var| factors[var]).collect();
            for (&var, parts) in basic.iter().zip(cells.iter()).filter(|entry| factors[*entry.0] != 0.0) {
                own.iter_mut().zip(parts).for_each(|(cell, part)| *cell += factors[var] * part);
            }
            cells.insert(basic.len(), own);
            basic.push(factors.len());
        }
        let most = -row.sum.constant as f64;
        self.row_bounds.push([if row.relation == Relation::Equal { most } else { -FAR }, most]);
        self.values.push(0.0);
    }

    pub fn point(&self) -> Vec<f64> {
        self.values[..self.width].to_vec()
    }

    /// Returns a multiplier for each row: those that prove the optimum, or that there is no solution.
    pub fn solve(&mut self, bounds: &[[f64; 2]], budget: &mut Budget) -> Budgeted<Vec<f64>> {
        if self.pivots > FRESH_PIVOTS {
            (self.basis, self.pivots) = (self.first.clone(), 0);
        }
        let (height, bounds) = (self.row_bounds.len(), [bounds, &self.row_bounds].concat());
        budget.spend(height * self.width / CELLS_PER_STEP)?;
        let Basis { cells, basic, others } = &self.basis;
        for (&var, cost) in others.iter().zip(&cells[height]) {
            self.values[var] = bounds[var][usize::from(*cost < 0.0 || var >= self.width)];
        }
        let at_bounds: Vec<(usize, f64)> =
            others.iter().map(|&var| self.values[var]).enumerate().filter(|entry| entry.1 != 0.0).collect();
        for (&var, row) in basic.iter().zip(cells) {
            self.values[var] = at_bounds.iter().map(|&(column, value)| row[column] * value).sum();
        }
        for _ in 0..4 * (height + self.width) {
            let Basis { cells, basic, others } = &self.basis;
            let excess = |row: usize| {
                self.values[basic[row]]
                    - self.values[basic[row]].clamp(bounds[basic[row]][0], bounds[basic[row]][1])
            };
            let Some(row) = (0..height)
                .filter(|&row| excess(row).abs() > 10.0 * TOLERANCE)
                .max_by(|&left, &right| excess(left).abs().total_cmp(&excess(right).abs()))
            else {
                break;
            };
            let (excess, sign) = (excess(row), excess(row).signum());
            let can_help = |&column: &usize| {
                let (cell, value, [min, max]) =
                    (cells[row][column] * sign, self.values[others[column]], bounds[others[column]]);
                cell > TOLERANCE && value > min || cell < -TOLERANCE && value < max
            };
            let ratio = |column: usize| (cells[height][column].abs() + 1e-11) / cells[row][column].abs();
            let Some(column) =
                (0..self.width).filter(can_help).min_by(|&left, &right| ratio(left).total_cmp(&ratio(right)))
            else {
                let mut multipliers = self.multipliers(row, -sign);
                if let Some(own) = basic[row].checked_sub(self.width) {
                    multipliers[own] = sign;
                }
                return Ok(multipliers);
            };
            let touched = self.pivot(row, column, excess);
            budget.spend((touched + 8) * self.width / CELLS_PER_STEP + height / 4 + 1)?;
        }
        Ok(self.multipliers(height, -1.0))
    }

    fn multipliers(&self, row: usize, sign: f64) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.row_bounds.len()];
        for (var, cell) in self.basis.others.iter().zip(&self.basis.cells[row]) {
            if let Some(own) = var.checked_sub(self.width) {
                multipliers[own] = sign * cell;
            }
        }
        multipliers
    }

    /// Takes a basic variable back to its bound, and lets another take its place. Returns how many rows that changed.
    fn pivot(&mut self, row: usize, column: usize, excess: f64) -> usize {
        let Basis { cells, basic, others } = &mut self.basis;
        let (pivot, leaving) = (cells[row][column], basic[row]);
        let (step, bound) = (-excess / pivot, (self.values[leaving] - excess).round());
        basic.iter().zip(cells.iter()).for_each(|(&var, own)| self.values[var] += own[column] * step);
        self.values[others[column]] += step;
        self.values[leaving] = bound;
        let mut solved: Vec<f64> =
            std::mem::take(&mut cells[row]).into_iter().map(|cell| -cell / pivot).collect();
        solved[column] = 1.0 / pivot;
        let mut touched = 0;
        for own in cells.iter_mut().filter(|own| own.get(column).is_some_and(|cell| cell.abs() > 1e-13)) {
            let factor = std::mem::take(&mut own[column]);
            own.iter_mut().zip(&solved).for_each(|(cell, part)| *cell += factor * part);
            touched += 1;
        }
        cells[row] = solved;
        std::mem::swap(&mut basic[row], &mut others[column]);
        self.pivots += 1;
        touched
    }
}
