//! Which posts may put off their search, and which built-ins may run meanwhile.

use crate::constraints::Claim;
use crate::engine::doubt::Effect;
use crate::engine::fault::{Fallible, Outcome};
use crate::host::Machine;

/// They neither read the store nor leave anything behind that backtracking does not undo.
const WITHOUT_EFFECT: &[&str] = &[
    "true",
    "fail",
    "false",
    "call",
    "between",
    "$is_control",
    "$walkable",
    "$skip_unlike",
    "$list_end",
    "is_list",
    "length",
    "\\=",
    "$length",
    "$arg",
    "@<",
    "@>",
    "@=<",
    "@>=",
    "compare",
    "ground",
    "string",
    "functor",
    "arg",
    "=..",
    "succ",
    "term_variables",
    "copy_term_nat",
    "sort",
    "msort",
    "keysort",
    "atom_length",
    "atom_chars",
    "atom_codes",
    "char_code",
    "$char_type",
    "$code_type",
];

pub fn effect_of(builtin: &str) -> Effect {
    match builtin {
        "sat" | "set" => Effect::Post,
        _ if WITHOUT_EFFECT.contains(&builtin) => Effect::None,
        _ => Effect::Other,
    }
}

impl Machine {
    /// Runs a post that the program makes directly, which may leave a doubt. `None` if an earlier one has failed.
    pub fn leniently<T>(&mut self, post: impl FnOnce(&mut Machine) -> Fallible<T>) -> Fallible<Option<T>> {
        if self.doubt.height != self.height() && !self.is_sure()? {
            return Ok(None);
        }
        self.host.may_doubt = !self.host.flags.is_tracing;
        let result = post(self);
        self.host.may_doubt = false;
        result.map(Some)
    }

    pub fn post_leniently(&mut self, post: impl FnOnce(&mut Machine) -> Outcome) -> Outcome {
        Ok(self.leniently(post)? == Some(true))
    }

    /// Numbers and derivatives copy from the store, which must then have a solution.
    pub(super) fn may_doubt(&self, all: &[Claim]) -> bool {
        let is_plain = |constraint: &Claim| !matches!(constraint, Claim::Numbers(_));
        self.host.may_doubt && all.iter().all(is_plain) && self.constraints().is_plain()
    }

    pub(super) fn resolve_store(&mut self) -> Outcome {
        let is_solvable = self.host.constraints.sets.booleans.store.resolve_doubts()?;
        if !is_solvable {
            self.keep_evidence(true);
        }
        Ok(is_solvable)
    }
}
