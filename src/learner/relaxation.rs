//! The linear relaxation, for sums that neither propagation nor learning bounds well.
//!
//! The simplex method runs on floats, and is only advice. Its multipliers are rounded to integers, and what they
//! make of the rows is computed exactly, as Neumaier and Shcherbina propose; only that row sets bounds.

pub(super) mod pool;
mod simplex;

use super::bound::{Bound, Side};
use super::trail::{Explained, Trail};
use crate::limits::budget::{Budget, Budgeted};
use pool::{LpRow, Pool};
use simplex::{End, Simplex, TOLERANCE};

/// A larger problem gets no relaxation, and a relaxation no more rows at once.
pub(super) const MOST_ENTRIES: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 16;
const MOST_ROWS: usize = 1200;
/// Multipliers are scaled so that the greatest is this.
const SCALE: f64 = (1u64 << 40) as f64;
/// The steps that it may take at first, and again whenever it has raised the floor.
const GRANT: f64 = (1 << 21) as f64;
/// What it earns for each step of the rest of the search: while it leads that, and while it does not.
const RATES: [f64; 2] = [64.0, 0.05];
/// It leads while at least this share of its runs end in a conflict.
const USEFUL: f64 = 0.02;
/// So many times in one run, rows that the optimum breaks are taken in: without a decision, and after one.
const ROUNDS: [usize; 2] = [200, 2];

/// What setting a variable off its fraction has added to the cost, down and up: the total and the count.
type Pseudocost = [(f64, f64); 2];

pub(super) struct Relaxation {
    pool: Pool,
    simplex: Simplex,
    /// For each row of the simplex, its place in the pool and what it was divided by.
    taken: Vec<(usize, f64)>,
    is_taken: Vec<bool>,
    width: usize,
    objective: Option<Side>,
    /// Whether the last optimum breaks no row and is within the present bounds, as of the last run.
    is_current: bool,
    /// The cost's bounds when that optimum was last used.
    seen: [i64; 2],
    credit: f64,
    /// The share of the recent runs that ended in a conflict. It starts high if it has raised the floor.
    success: f64,
    pseudocosts: Vec<Pseudocost>,
    usual: Pseudocost,
    /// The last decision that it asked for: the variable, whether it went up and how far, and the cost before.
    pending: Option<(usize, bool, f64, f64)>,
}

impl Relaxation {
    pub fn new(pool: Pool, width: usize, objective: Option<Side>) -> Option<Relaxation> {
        // A row that only defines a variable says nothing of the others.
        let mut uses = vec![0; width];
        let columns = pool.rows.iter().flat_map(|row| &row.terms).map(|term| term.0);
        columns.chain(objective.map(Side::variable)).for_each(|column| uses[column] += 1);
        let is_idle = |row: &LpRow| {
            row.min == row.max && row.terms.iter().any(|term| uses[term.0] == 1 && term.1.abs() == 1)
        };
        let is_taken: Vec<bool> =
            pool.rows.iter().map(|row| !pool.separators.is_empty() && is_idle(row)).collect();
        // Small, different costs keep the method from stalling.
        let mut random = fastrand::Rng::with_seed(1);
        let cost = |column: usize| match objective.filter(|side| side.variable() == column) {
            Some(side) => 1.0 - 2.0 * f64::from(side.is_negated()),
            None => 1e-7 * (1.0 + random.f64()),
        };
        (!pool.rows.is_empty() && pool.entries <= MOST_ENTRIES && width <= MOST_COLUMNS).then(|| Relaxation {
            simplex: Simplex::new((0..width).map(cost).collect()),
            pool,
            taken: Vec::new(),
            is_taken,
            width,
            objective,
            is_current: false,
            seen: [0; 2],
            credit: GRANT,
            success: 0.0,
            pseudocosts: vec![Pseudocost::default(); width],
            usual: [(1.0, 1.0); 2],
            pending: None,
        })
    }

    pub fn is_leading(&self) -> bool {
        self.success >= USEFUL
    }

    /// Hears that the search has taken so many steps.
    pub fn earn(&mut self, steps: f64) {
        self.credit = (self.credit + steps * RATES[usize::from(!self.is_leading())]).min(GRANT);
    }

    fn cost(&self) -> f64 {
        self.objective.map_or(0.0, |side| {
            self.simplex.value(side.variable()) * if side.is_negated() { -1.0 } else { 1.0 }
        })
    }

    /// Passes the present bounds on, and says whether the last optimum has nothing more to say under them.
    fn follow(&mut self, trail: &Trail) -> bool {
        let (cost, mut is_inside) = (self.objective.map(Side::variable), self.is_current);
        for column in 0..self.width {
            let (min, max) = (trail.least(Side::of(column)) as f64, -trail.least(-Side::of(column)) as f64);
            if Some(column) == cost {
                // At a bound of its own the cost would hide what the rows say.
                let reach =
                    16.0 * (trail.root(Side::of(column)) - trail.root(-Side::of(column))) as f64 + 1e4;
                if self.taken.is_empty() {
                    self.simplex.set_bounds(column, -reach, reach);
                }
            } else {
                let value = self.simplex.value(column);
                self.simplex.set_bounds(column, min, max);
                let is_moved =
                    self.simplex.value(column) != value || value < min - TOLERANCE || value > max + TOLERANCE;
                is_inside &= !is_moved || !self.simplex.is_in_use(column);
            }
        }
        let seen = self.objective.map_or([0; 2], |side| [trail.level().into(), trail.least(-side)]);
        let old = std::mem::replace(&mut self.seen, seen);
        is_inside && old[0] <= seen[0] && old[1] == seen[1]
    }

    /// Sets the bounds that the relaxation gives, if it is its turn.
    pub fn narrow(&mut self, trail: &mut Trail, budget: &mut Budget) -> Budgeted<Explained> {
        // It saves up between its runs, since each has to catch up with the bounds.
        if self.credit < if self.is_leading() || trail.level() == 0 { 0.0 } else { 16.0 * self.width as f64 }
        {
            self.is_current = false;
            return Ok(Ok(()));
        }
        let (floor, mut own) = (
            self.objective.map(|side| trail.root(side)),
            budget.sibling(budget.left().min(GRANT as usize / 4)),
        );
        let result = own.attempt(|own| self.run(trail, own))?;
        self.credit -= own.spent as f64;
        if floor != self.objective.map(|side| trail.root(side)) {
            (self.credit, self.success) = (GRANT, 0.5);
        }
        match result {
            Some(result) => {
                budget.spent += own.spent;
                Ok(result)
            }
            None => budget.spend(own.spent).and_then(|()| self.narrow(trail, budget)),
        }
    }

    fn run(&mut self, trail: &mut Trail, budget: &mut Budget) -> Budgeted<Explained> {
        budget.spent += self.width / 12;
        if self.follow(trail) {
            return Ok(Ok(()));
        }
        self.is_current = false;
        let mut rounds = ROUNDS[usize::from(trail.level() > 0)];
        loop {
            let most = self.objective.map_or(f64::INFINITY, |side| -trail.least(-side) as f64 + 0.01);
            let end = self.simplex.solve(self.objective.map(|side| (side.variable(), most)), budget)?;
            let (End::Bounded(multipliers) | End::Infeasible(multipliers), is_bounded) =
                (&end, matches!(end, End::Bounded(_)));
            self.note_decision(!is_bounded, most);
            let result = self.apply(multipliers, trail);
            self.is_current = is_bounded && result.is_ok();
            if rounds == 0 || !self.is_current || !self.take_broken_rows(trail, budget) {
                self.success += (f64::from(result.is_err()) - self.success) / 256.0;
                return Ok(result);
            }
            (rounds, self.is_current) = (rounds - 1, false);
        }
    }

    /// Takes in the rows that the optimum breaks most, and says whether there were any.
    fn take_broken_rows(&mut self, trail: &Trail, budget: &mut Budget) -> bool {
        let mut broken = self.broken_rows(0);
        let mut visits = self.pool.entries / 2;
        if broken.is_empty() {
            let share = |literal: Bound| match pool::indicator(literal, trail) {
                Some((factor, side, constant)) => {
                    (if side.is_negated() { -factor } else { factor }) as f64
                        * self.simplex.value(side.variable())
                        + constant as f64
                }
                None => 0.0,
            };
            let cuts =
                Vec::from_iter(self.pool.separators.iter().flat_map(|own| own.cuts(&share, &mut visits)));
            for (literals, most) in cuts {
                self.pool.add(&[], &Vec::from_iter(literals.into_iter().map(|own| (1, own))), most, trail);
            }
            let known = self.is_taken.len();
            self.is_taken.resize(self.pool.rows.len(), false);
            broken = self.broken_rows(known);
        }
        budget.spent += visits / 8;
        if broken.is_empty() {
            return false;
        }
        let is_kept: Vec<bool> = (0..self.taken.len()).map(|row| !self.simplex.is_slack(row)).collect();
        if 4 * is_kept.iter().filter(|&&own| !own).count() > is_kept.len() + 32 || is_kept.len() >= MOST_ROWS
        {
            let mut kept = is_kept.iter();
            self.taken
                .extract_if(.., |_| kept.next() == Some(&false))
                .for_each(|row| self.is_taken[row.0] = false);
            self.simplex.keep_rows(&is_kept);
        }
        broken.sort_by(|left, right| right.0.total_cmp(&left.0));
        broken.truncate((64 + self.taken.len() / 2).min(MOST_ROWS.saturating_sub(self.taken.len())));
        for &(_, place) in &broken {
            let LpRow { terms, min, max } = &self.pool.rows[place];
            let scale = terms.iter().map(|term| term.1.abs()).max().unwrap_or(1) as f64;
            let end = |end: &Option<i64>, far: f64| end.map_or(far, |own| own as f64 / scale);
            let scaled = terms.iter().map(|&(column, factor)| (column, factor as f64 / scale)).collect();
            self.simplex.add_row(scaled, end(min, f64::NEG_INFINITY), end(max, f64::INFINITY));
            self.taken.push((place, scale));
            self.is_taken[place] = true;
        }
        !broken.is_empty()
    }

    /// The rows from this place on that are not taken and are broken, each with its distance from the optimum.
    fn broken_rows(&self, first: usize) -> Vec<(f64, usize)> {
        let distance = |place: usize| {
            let LpRow { terms, min, max } = &self.pool.rows[place];
            let value: f64 =
                terms.iter().map(|&(column, factor)| factor as f64 * self.simplex.value(column)).sum();
            let excess =
                max.map_or(0.0, |max| value - max as f64).max(min.map_or(0.0, |min| min as f64 - value));
            let length = || terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
            (excess > 1e-3).then(|| (excess / length() + f64::from(min == max), place))
        };
        (first..self.is_taken.len()).filter(|&place| !self.is_taken[place]).filter_map(distance).collect()
    }

    /// Narrows the bounds by a sum of multiples of the rows.
    fn apply(&self, multipliers: &[f64], trail: &mut Trail) -> Explained {
        let real = || {
            multipliers
                .iter()
                .zip(&self.taken)
                .map(|(multiplier, row)| (multiplier / row.1, &self.pool.rows[row.0]))
        };
        let greatest = real().fold(1e-30, |greatest, own| own.0.abs().max(greatest));
        let (mut factors, mut slack) = (vec![0i128; self.width], 0i128);
        for (multiplier, row) in real() {
            let multiplier = (multiplier / greatest * SCALE).round().clamp(-SCALE, SCALE) as i128;
            if let Some(end) =
                if multiplier > 0 { row.max } else { row.min }.filter(|_| multiplier.abs() > 16)
            {
                row.terms
                    .iter()
                    .for_each(|&(column, factor)| factors[column] += multiplier * i128::from(factor));
                slack += multiplier * i128::from(end);
                trail.visits += row.terms.len();
            }
        }
        let used = factors.into_iter().enumerate().filter(|term| term.1 != 0);
        let terms = Vec::from_iter(
            used.map(|(at, factor)| (factor.abs(), if factor < 0 { -Side::of(at) } else { Side::of(at) })),
        );
        slack -= terms.iter().map(|&(factor, side)| factor * i128::from(trail.least(side))).sum::<i128>();
        trail.visits += self.width / 2 + 4 * terms.len();
        let gain = |&(factor, side): &(i128, Side)| {
            (factor * i128::from(trail.least(side) - trail.root(side)), side)
        };
        let mut gains = Vec::from_iter(terms.iter().map(gain).filter(|own| own.0 > 0));
        if slack < 0 {
            // The bounds that add least are not needed.
            gains.sort_unstable();
            gains.retain(|own| {
                let is_needed = slack + own.0 >= 0;
                slack += if is_needed { 0 } else { own.0 };
                is_needed
            });
        }
        let premises = Vec::from_iter(gains.into_iter().map(|(_, side)| side.at_least(trail.least(side))));
        if slack < 0 {
            return trail.refute(&premises);
        }
        let limit = |&(factor, side): &(i128, Side)| {
            let (least, most) = (trail.least(side), -trail.least(-side));
            (factor * i128::from(most - least) > slack)
                .then(|| !side.at_least(least + (slack / factor) as i64 + 1))
        };
        trail.imply_all(&Vec::from_iter(terms.iter().filter_map(limit)), &premises)
    }

    fn note_decision(&mut self, is_infeasible: bool, most: f64) {
        if let Some((column, is_up, distance, before)) = self.pending.take() {
            let gain =
                (if is_infeasible { most } else { self.cost().min(most) } - before).max(0.0) / distance;
            for history in [&mut self.pseudocosts[column], &mut self.usual] {
                let (total, count) = &mut history[usize::from(is_up)];
                (*total, *count) = (*total + gain, *count + 1.0);
            }
        }
    }

    /// The optimum rounded, if the search should follow it.
    pub fn point(&self) -> Option<impl Fn(usize) -> Option<i64>> {
        let rounded =
            |column: usize| self.simplex.is_in_use(column).then(|| self.simplex.value(column).round() as i64);
        (self.is_current && self.is_leading()).then_some(rounded)
    }

    /// A decision that cuts the optimum off, on the variable whose two sides have cost most.
    pub fn branch(&mut self, trail: &mut Trail) -> Option<Bound> {
        (self.is_current && self.is_leading()).then_some(())?;
        trail.visits += self.width;
        let merit = |column: usize| {
            let (value, side) = (self.simplex.value(column), Side::of(column));
            let (min, max) = (trail.least(side) as f64, -trail.least(-side) as f64);
            let is_open = min + 1e-4 < value
                && value < max - 1e-4
                && Some(column) != self.objective.map(Side::variable);
            let fraction =
                is_open.then(|| value - value.floor()).filter(|own| (1e-4..1.0 - 1e-4).contains(own))?;
            let rate = |way: usize| {
                let (total, count) = self.pseudocosts[column][way];
                (total + self.usual[way].0 / self.usual[way].1) / (count + 1.0)
            };
            Some((
                max - min == 1.0,
                (rate(0) * fraction + 1e-6) * (rate(1) * (1.0 - fraction) + 1e-6),
                column,
                fraction,
            ))
        };
        let best = (0..self.width)
            .filter_map(merit)
            .max_by(|left, right| left.0.cmp(&right.0).then(left.1.total_cmp(&right.1)));
        let (_, _, column, fraction) = best?;
        let (is_up, above) =
            (fraction > 0.3, Side::of(column).at_least(self.simplex.value(column).ceil() as i64));
        self.pending = Some((column, is_up, if is_up { 1.0 - fraction } else { fraction }, self.cost()));
        Some(if is_up { above } else { !above })
    }
}
