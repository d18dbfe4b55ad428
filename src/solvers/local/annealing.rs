//! Local search by annealing, with moves that keep the structure whole. It finds solutions and proves nothing.
//!
//! What a move cannot keep whole has a penalty. Penalties rise while constraints are broken, most for those, and fall
//! while none is, so the search stays near the border of the solutions, where the best ones are.

mod cooling;
mod cumuls;
mod moves;
mod network;
mod slots;
mod tours;
mod walk;
mod wiring;

use crate::algebra::numbers::int::Int;
use crate::limits::budget::{Budget, Budgeted};
use crate::solvers::portfolio::workers::{Incumbent, Role, Shift, Worker, Workload};
use cooling::{Cooling, Moment};
use moves::{Move, Repertoire};
use network::{NodeId, Scaled};
use std::sync::Arc;
use walk::RandomWalk;
use wiring::Aim;

/// So many visits of a node or an edge take as long as one step of a budget, and a move costs so many besides.
const VISITS_PER_STEP: usize = 10;
const VISITS_PER_MOVE: usize = 12;
/// The penalties are reviewed after so many moves, and one for each slot.
const SWEEP_MOVES: usize = 64;
/// The temperatures for meeting constraints, where the usual term of a row costs 1.
const MENDING_RANGE: [f64; 2] = [0.5, 0.03];
/// What the weight of a constraint grows by in a sweep that leaves it broken, and what is left of that growth after any.
const EMPHASIS: f32 = 0.1;
const MEMORY: f32 = 0.995;
/// What the price of all penalties is multiplied by after a sweep without any solution, and after one with.
const TIGHTENING: f64 = 1.03;
const EASING: f64 = 0.97;
const SAMPLED_MOVES: usize = 512;

pub struct Annealing {
    job: Arc<Workload>,
    seed: u64,
    search: Option<Annealer>,
}

struct Annealer {
    walk: RandomWalk,
    readings: Vec<Scaled>,
    aim: Aim,
    repertoire: Repertoire,
    cooling: Cooling,
    /// The usual change of the cost in one move, once the cost counts. It does not before there is a solution.
    scale: Option<f64>,
    /// The price of one unit of penalty.
    pressure: f64,
    /// The nodes whose weight is raised, each with its usual one.
    emphasised: rustc_hash::FxHashMap<NodeId, f32>,
    /// The least cost that it has reached, and the values that have that, until they are offered.
    least: i64,
    found: Option<Vec<i64>>,
}

impl Annealing {
    pub fn new(job: &Arc<Workload>, seed: u64) -> Annealing {
        Annealing { job: job.clone(), seed, search: None }
    }
}

impl Worker for Annealing {
    fn role(&self) -> Role {
        Role::Finder
    }

    fn work(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Budgeted<Shift> {
        if self.search.is_none() {
            self.search = Annealer::of(&self.job, self.seed);
        }
        let Some(search) = &mut self.search else { return Ok(Shift::Retired) };
        let result = search.run(incumbent, budget);
        if let Some(values) = search.found.take() {
            let states = search.walk.network.evaluated(search.walk.slots.sources(&values));
            incumbent.offer(
                search
                    .readings
                    .iter()
                    .map(|own| Int::from(own.at(|node| states[node.index()].value)))
                    .collect(),
            );
        }
        result.map(|()| Shift::Over)
    }
}

impl Annealer {
    fn of(job: &Workload, seed: u64) -> Option<Annealer> {
        let (network, readings, slots, aim) = wiring::wire(job.model(), job.definitions(), job.objective())?;
        let count = Some(slots.movable).filter(|&count| count > 0)?;
        Some(Annealer {
            walk: RandomWalk::new(network, slots, fastrand::Rng::with_seed(seed)),
            readings,
            aim,
            repertoire: Repertoire::new(),
            cooling: Cooling::new(MENDING_RANGE, count),
            scale: None,
            pressure: 1.0,
            emphasised: Default::default(),
            least: i64::MAX,
            found: None,
        })
    }

    #[inline]
    fn cost(&self) -> i64 {
        match &self.aim {
            Aim::Cost(cost) => cost.at(|node| self.walk.network.value(node)),
            Aim::Limit(_) => 0,
        }
    }

    fn run(&mut self, incumbent: &Incumbent, budget: &mut Budget) -> Budgeted<()> {
        if let Some(best) = &incumbent.best {
            if self.scale.is_none() && self.least == i64::MAX {
                self.walk.start_from(self.walk.slots.values_in(best));
            }
            self.note_solution(incumbent.lower_bound);
            self.hold_below(incumbent.upper_bound);
        }
        while self.least > incumbent.lower_bound && incumbent.upper_bound > incumbent.lower_bound {
            let moves = SWEEP_MOVES + self.walk.values.len().min(1 << 10);
            let mut has_solution = self.note_solution(incumbent.lower_bound);
            for _ in 0..moves {
                has_solution |= self.step() && self.note_solution(incumbent.lower_bound);
            }
            self.reweigh(has_solution);
            match self.cooling.pass(moves) {
                Moment::WithinStage => {}
                Moment::NewStage => self.repertoire.revise(),
                Moment::NewCycle => self.reheat(incumbent),
            }
            budget.spend(1 + std::mem::take(&mut self.walk.network.visits) / VISITS_PER_STEP)?;
        }
        Ok(())
    }

    /// Tries one move, and says whether it was kept.
    #[inline]
    fn step(&mut self) -> bool {
        let (kind, cost, visits) =
            (self.repertoire.draw(&mut self.walk.random), self.cost(), self.walk.network.visits);
        self.walk.try_move(kind);
        let rise = if self.scale.is_some() { (self.cost() - cost) as f64 } else { 0.0 };
        let (change, temperature) =
            (rise + self.pressure * self.walk.network.penalty, self.cooling.temperature);
        let is_level = change.abs() < 1e-6 * temperature;
        let is_kept = !self.walk.moved.is_empty()
            && (change <= 0.0
                || change < 16.0 * temperature && change < -temperature * self.walk.random.f64().ln());
        if change > 0.0 && !is_level {
            self.cooling.uphill[0] += 1;
            self.cooling.uphill[1] += usize::from(is_kept);
        }
        if is_kept {
            self.walk.keep()
        } else {
            self.walk.undo()
        }
        self.walk.network.visits += VISITS_PER_MOVE;
        let record = &mut self.repertoire.records[kind as usize];
        record.tries += 1.0;
        record.visits += (self.walk.network.visits - visits) as f64;
        record.gains += match kind {
            _ if !is_kept => 0.0,
            Move::Relabel if rise == 0.0 => 0.0,
            _ if is_level => 0.05,
            _ => 1.0,
        };
        is_kept
    }

    /// Says whether the present values are a solution.
    #[inline]
    fn note_solution(&mut self, lower_bound: i64) -> bool {
        let network = &self.walk.network;
        if !network.broken.is_empty() {
            return false;
        }
        let cost = match &self.aim {
            Aim::Cost(_) => self.cost(),
            Aim::Limit(peaks) => peaks.iter().map(|&peak| network.value(peak)).fold(lower_bound, i64::max),
        };
        if cost < self.least {
            self.least = cost;
            self.found.get_or_insert_default().clone_from(&self.walk.values);
            self.walk.network.visits += self.walk.values.len() / 16;
            self.hold_below(cost);
        }
        true
    }

    /// Starts to look for less than this cost.
    fn hold_below(&mut self, cost: i64) {
        match &self.aim {
            Aim::Limit(peaks) => {
                peaks.iter().for_each(|&peak| self.walk.network.set_max(peak, cost.min(self.least) - 1));
                self.walk.network.settle();
                self.walk.keep();
            }
            Aim::Cost(_) if self.scale.is_none() => self.take_measure(),
            Aim::Cost(_) => {}
        }
    }

    /// Sets the temperatures by what some moves would do to the cost.
    fn take_measure(&mut self) {
        let (cost, mut changes) = (self.cost(), Vec::new());
        for kind in [Move::Shift, Move::Swap].repeat(SAMPLED_MOVES / 2) {
            self.walk.try_move(kind);
            changes.extend(Some((self.cost() - cost).abs() as f64).filter(|&change| change > 0.0));
            self.walk.undo();
        }
        let mean = (changes.iter().sum::<f64>() / changes.len().max(1) as f64).max(1.0);
        let least = changes.into_iter().fold(mean, f64::min);
        (self.scale, self.pressure) = (Some(mean), 2.0 * mean);
        self.cooling = Cooling::new([mean / 2.0, (least / 10.0).min(mean / 40.0)], self.walk.values.len());
    }

    fn reweigh(&mut self, has_solution: bool) {
        let network = &mut self.walk.network;
        if let Some(scale) = self.scale {
            let factor = if has_solution { EASING } else { TIGHTENING };
            self.pressure = (self.pressure * factor).clamp(self.cooling.temperature / 2.0, 64.0 * scale);
        }
        self.emphasised.retain(|id, &mut usual| {
            let weight = &mut network.nodes[id.index()].weight;
            *weight =
                Some(usual + (*weight - usual) * MEMORY).filter(|&own| own > 1.01 * usual).unwrap_or(usual);
            *weight > usual
        });
        // Fixed weights suit some problems and rising ones others, so the cycles take turns.
        for id in
            network.broken.iter().filter(|_| self.scale.is_some() || self.cooling.cycle.is_multiple_of(2))
        {
            let weight = &mut network.nodes[id.index()].weight;
            *weight += EMPHASIS * *self.emphasised.entry(*id).or_insert(*weight);
        }
        network.visits += self.emphasised.len() + network.broken.len();
    }

    /// Where another method is far ahead, some cycles only warm up its solution.
    fn reheat(&mut self, incumbent: &Incumbent) {
        if let Some(best) = incumbent
            .best
            .as_ref()
            .filter(|_| incumbent.upper_bound < self.least && self.cooling.cycle % 2 == 1)
        {
            self.walk.start_from(self.walk.slots.values_in(best));
            self.cooling.temperature = (self.cooling.range[0] * self.cooling.range[1]).sqrt();
        }
    }
}
