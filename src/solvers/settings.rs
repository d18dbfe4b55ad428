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
}

impl Engine {
    pub const NAMES: [&str; 4] = ["auto", "diagram", "cdcl", "regions"];

    pub fn named(name: &str) -> Option<Engine> {
        [Engine::Auto, Engine::Diagram, Engine::Cdcl, Engine::Regions]
            .into_iter()
            .find(|engine| engine.name() == name)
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
