//! Which solvers the thread's stores use.

use std::cell::{Cell, RefCell};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Engine {
    /// Diagrams while they are small, then both in turn.
    Auto,
    Diagram,
    Cdcl,
}

impl Engine {
    pub fn named(name: &str) -> Option<Engine> {
        [Engine::Auto, Engine::Diagram, Engine::Cdcl].into_iter().find(|engine| engine.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["auto", "diagram", "cdcl"][self as usize]
    }
}

thread_local! {
    pub static ENGINE: Cell<Engine> = const { Cell::new(Engine::Auto) };
    /// The program and arguments of the external solver; empty if there is none.
    pub static EXTERNAL_SOLVER: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}
