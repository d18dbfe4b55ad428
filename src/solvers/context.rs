//! Which solvers the thread's stores use.

use std::cell::{Cell, RefCell};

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
    Tallies,
}

impl Engine {
    pub const NAMES: [&str; 10] = [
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
    ];

    pub fn named(name: &str) -> Option<Engine> {
        use Engine::{
            Auto, Bounds, Cdcl, Components, Cores, Diagram, Elimination, FirstFit, Regions, Tallies,
        };
        [Auto, Diagram, Cdcl, Regions, Components, Cores, Bounds, Elimination, FirstFit, Tallies]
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

thread_local! {
pub static NUMBERS: Cell<NumberEngine> = const { Cell::new(NumberEngine::Auto) };
    pub static ENGINE: Cell<Engine> = const { Cell::new(Engine::Auto) };
    /// The program and arguments of the external solver; empty if there is none.
    pub static EXTERNAL_SOLVER: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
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
