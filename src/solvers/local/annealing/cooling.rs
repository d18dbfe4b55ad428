//! The temperature. Each cycle cools until nothing moves, and takes twice as long as the one before, so that no time
//! limit need be known.

/// What is left of the temperature after one stage.
const COOLING: f64 = 0.93;
/// A stage is cut short while more than this share of the moves for the worse are kept.
const TOO_HOT: f64 = 0.08;
/// The moves of a stage in the first cycle, for each slot.
const FIRST_SWEEPS: usize = 4;
const FEWEST_MOVES: usize = 256;

#[derive(Default)]
pub struct Cooling {
    pub temperature: f64,
    /// The first and the last temperature of a cycle.
    pub range: [f64; 2],
    pub cycle: u32,
    stage_moves: usize,
    moves: usize,
    /// The moves for the worse that were tried in this stage, and those that were kept.
    pub uphill: [usize; 2],
    frozen_stages: usize,
}

#[derive(PartialEq)]
pub enum Moment {
    WithinStage,
    NewStage,
    NewCycle,
}

impl Cooling {
    pub fn new(range: [f64; 2], slots: usize) -> Cooling {
        let stage_moves = FEWEST_MOVES.max(FIRST_SWEEPS * slots);
        Cooling { temperature: range[0], range, stage_moves, ..Cooling::default() }
    }

    /// Notes that so many moves were tried.
    pub fn pass(&mut self, moves: usize) -> Moment {
        self.moves += moves;
        let [tried, kept] = self.uphill;
        let is_too_hot = kept as f64 > TOO_HOT * tried as f64;
        if self.moves < self.stage_moves / if is_too_hot { 16 } else { 1 } {
            return Moment::WithinStage;
        }
        self.frozen_stages = if kept <= self.moves >> 16 { self.frozen_stages + 1 } else { 0 };
        (self.moves, self.uphill, self.temperature) = (0, [0, 0], self.temperature * COOLING);
        if self.temperature > self.range[1] && self.frozen_stages < 3 {
            return Moment::NewStage;
        }
        (self.temperature, self.frozen_stages, self.cycle) = (self.range[0], 0, self.cycle + 1);
        self.stage_moves = self.stage_moves.saturating_mul(2);
        Moment::NewCycle
    }
}
