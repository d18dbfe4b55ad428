//! The flags and the limits that a question is asked under.

use crate::limits::{Limits, budget::Budget};
use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Engine {
    /// Diagrams while they are small, then both in turn.
    Auto,
    Diagram,
    Cdcl,
    /// As `Auto`, but sets count their regions wherever those are few, however small the sizes are.
    Regions,
    /// As `Cdcl`, but one method answers all the questions that it can.
    Components,
    Cores,
    Bounds,
    Elimination,
    FirstFit,
    IntegerProgram,
    Structure,
}

impl Engine {
    pub const NAMES: [&str; 11] = [
        "auto",
        "diagram",
        "cdcl",
        "regions",
        "components",
        "cores",
        "bounds",
        "elimination",
        "first_fit",
        "tallies",
        "structure",
    ];

    pub fn named(name: &str) -> Option<Engine> {
        use Engine::{
            Auto, Bounds, Cdcl, Components, Cores, Diagram, Elimination, FirstFit, IntegerProgram, Regions,
            Structure,
        };
        [
            Auto,
            Diagram,
            Cdcl,
            Regions,
            Components,
            Cores,
            Bounds,
            Elimination,
            FirstFit,
            IntegerProgram,
            Structure,
        ]
        .into_iter()
        .find(|engine| engine.name() == name)
    }

    /// Whether the store keeps even small components as Löwenheim factors.
    pub fn avoids_diagrams(self) -> bool {
        !matches!(self, Engine::Auto | Engine::Diagram | Engine::Regions)
    }

    pub fn name(self) -> &'static str {
        Engine::NAMES[self as usize]
    }
}

/// What the flags of a program say.
#[derive(Clone)]
pub struct Settings {
    pub engine: Engine,
    pub numbers: NumberEngine,
    /// The program and the arguments of the external solver.
    pub external_solver: Option<Arc<[String]>>,
    /// The most threads that work at once. By default there is one for each core.
    pub most_threads: Option<NonZeroUsize>,
    /// It varies what the methods draw at random.
    pub seed: u64,
}

impl Settings {
    pub fn threads(&self) -> usize {
        static CORES: LazyLock<Option<NonZeroUsize>> =
            LazyLock::new(|| std::thread::available_parallelism().ok());
        self.most_threads.or_else(|| *CORES).map_or(1, NonZeroUsize::get)
    }
}

thread_local! {
    /// Backtracking does not undo a flag, so they are no part of the store. No method reads this.
    pub static SETTINGS: RefCell<Settings> =
        const { RefCell::new(Settings { engine: Engine::Auto, numbers: NumberEngine::Auto, external_solver: None, most_threads: None, seed: 0 }) };
}

impl Engine {
    pub fn current() -> Engine {
        SETTINGS.with_borrow(|settings| settings.engine)
    }
}

/// All that a method knows besides its problem. It is taken when the question is asked.
#[derive(Clone)]
pub struct Context {
    pub settings: Settings,
    pub limits: Limits,
}

impl Context {
    pub fn current() -> Context {
        Context { settings: SETTINGS.with_borrow(Settings::clone), limits: Limits::current() }
    }

    pub fn budget(&self, steps: usize, what: &'static str) -> Budget {
        self.limits.budget(steps, what)
    }
}

/// The methods for integers. Any other than `Auto` is for testing one against the others.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum NumberEngine {
    Auto,
    Propagation,
    Learning,
    Relaxation,
}

impl NumberEngine {
    pub const ALL: [NumberEngine; 4] =
        [NumberEngine::Auto, NumberEngine::Propagation, NumberEngine::Learning, NumberEngine::Relaxation];
    pub const NAMES: [&str; 4] = ["auto", "propagation", "learning", "relaxation"];
}
