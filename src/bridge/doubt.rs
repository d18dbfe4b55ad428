//! Which posts may put off their search, and which built-ins may run meanwhile.

use crate::algebra::expr::Var;
use crate::constraints::Claim;
use crate::constraints::review::Review;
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
        let result = self.between_work(post);
        self.host.may_doubt = false;
        result.map(Some)
    }

    pub fn post_leniently(&mut self, post: impl FnOnce(&mut Machine) -> Outcome) -> Outcome {
        Ok(self.leniently(post)? == Some(true))
    }

    /// Derivatives copy from the store, which must then have a solution. A post on integers promises no search, so it
    /// takes no part in one.
    pub(super) fn may_doubt(&self, all: &[Claim], review: Review) -> bool {
        let constraints = self.constraints();
        let is_plain =
            || !constraints.has_numbers() && all.iter().all(|own| !matches!(own, Claim::Numbers(_)));
        self.host.may_doubt && !constraints.has_constants() && (review == Review::Exact || is_plain())
    }

    /// Makes the search that a post needs, or puts it off.
    pub(in crate::bridge) fn review(&mut self, vars: &[Var], review: Review) -> Outcome {
        if self.may_doubt(&[], review) && review == Review::Exact && self.constraints_mut().doubt(vars) {
            self.start_doubting();
            return Ok(true);
        }
        let consequences = self.constraints_mut().review(vars, review)?;
        if consequences.is_none() {
            self.doubt = Default::default();
        }
        self.take(consequences)
    }

    pub(super) fn resolve_store(&mut self) -> Outcome {
        let is_solvable = self.host.constraints.resolve_doubts()?;
        if !is_solvable {
            self.keep_evidence(true);
        }
        Ok(is_solvable)
    }
}
