//! The values of the Prolog flags.

use crate::engine::record::Stored;
use crate::engine::text::TextForm;
use crate::solvers::portfolio::context::{Engine, NumberEngine};
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub struct Flags {
    pub double_quotes: TextForm,
    pub is_tracing: bool,
    pub argv: Vec<String>,
    /// The value of each flag in [`CHOICES`].
    pub choices: BTreeMap<&'static str, &'static str>,
    /// The value of `unknown` in the modules that have set it for themselves.
    pub unknown: FxHashMap<Atom, &'static str>,
    /// The flags that the program has made.
    pub own: BTreeMap<&'static str, Stored>,
}

/// The flags that a program can set, and their values. The first is the default.
pub const CHOICES: &[(&str, &[&str])] = &[
    ("answers", &["constraints", "unifier"]),
    ("answer_length", &["screen", "whole"]),
    ("boolean_engine", &Engine::NAMES),
    ("char_conversion", &["false", "true", "off", "on"]),
    ("clpb_residuals", &["default", "algebraic", "bdd"]),
    ("clpfd_monotonic", &["false", "true"]),
    ("debug", &["false", "true", "off", "on"]),
    ("double_quotes", &["string", "codes", "chars", "atom"]),
    ("integer_engine", &NumberEngine::NAMES),
    ("optimise", &["false", "true"]),
    ("set_warnings", &["warn", "silent", "error"]),
    ("trace", &["false", "true"]),
    ("unknown", &["error", "fail", "warning"]),
    ("verbose", &["silent", "normal"]),
];

impl Default for Flags {
    fn default() -> Flags {
        let choices = CHOICES.iter().map(|(name, values)| (*name, values[0])).collect();
        Flags {
            double_quotes: TextForm::String,
            is_tracing: false,
            argv: Vec::new(),
            choices,
            unknown: FxHashMap::default(),
            own: BTreeMap::new(),
        }
    }
}

impl Flags {
    pub fn start_module(&mut self, module: Atom) {
        if module != Atom::USER {
            self.double_quotes = TextForm::String;
            self.unknown.remove(&module);
        }
    }

    pub fn get(&self, name: &str) -> &'static str {
        match name {
            "double_quotes" => self.double_quotes.name(),
            "boolean_engine" => Engine::current().name(),
            _ => self.choices[name],
        }
    }
}
