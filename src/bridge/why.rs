//! `why/0`: a minimal set of posted constraints that clash, or that force a value.

mod citing;
mod example;
mod instances;
mod posts;
mod terms;

use crate::algebra::expr::Var;
use crate::algebra::phrase::Word;
use crate::constraints::{Claim, Constraints, Sort, Text};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::text::Names;
use crate::host::memos::Evidence;
use crate::host::{Machine, Table};
use crate::limits;
use crate::syntax::atom::Atom;
use instances::Part;
use posts::Post;
use rustc_hash::FxHashMap;
use std::time::{Duration, Instant};

pub const TABLE: Table = &[
    ("why", 0, Simple(why)),
    (
        "$trying",
        2,
        Simple(|m, a| {
            let before = std::mem::replace(&mut m.host.is_trying, a[1] == Cell::TRUE);
            m.unify(a[0], Cell::named(if before { "true" } else { "false" }))
        }),
    ),
];

const WHAT: &str = "the search for the reason";
const PATIENCE: Duration = Duration::from_secs(5);
/// Without the post that bounds its unknowns, a part of a clash may be far harder to decide than the whole. So each trial
/// gets a few times what the whole took, and at least this. If that is not enough, the post stays.
const SHORTEST_TRIAL: Duration = Duration::from_millis(300);
/// The part of the patience that is kept for putting a large clash into words.
const WRITING: Duration = Duration::from_millis(700);

struct Explanation<'a> {
    machine: &'a mut Machine,
    evidence: &'a Evidence,
    deadline: Instant,
    terms: FxHashMap<Var, Cell>,
    names: Names,
    /// The terms of the texts that have been read, and the sorts of their variables.
    texts: FxHashMap<*const Text, Cell>,
    sorts: Vec<(Cell, Sort)>,
    /// The pairs of each function that the query names, and a variable with that name.
    functions: Vec<(Cell, Cell)>,
    /// The goal that denies the value whose reasons are sought.
    denial: Option<Cell>,
    /// The texts of the clash have been read again, and do clash.
    is_confirmed: bool,
}

impl<'a> Explanation<'a> {
    fn new(machine: &'a mut Machine, evidence: &'a Evidence) -> Fallible<Self> {
        let terms =
            evidence.blank.constants().into_iter().map(|(var, name)| (var, Cell::atom(name))).collect();
        let (deadline, (names, texts, sorts, functions)) =
            (Instant::now() + PATIENCE - WRITING, Default::default());
        let (denial, is_confirmed) = (None, false);
        let mut all = Explanation {
            machine,
            evidence,
            deadline,
            terms,
            names,
            texts,
            sorts,
            functions,
            denial,
            is_confirmed,
        };
        for &(var, name) in evidence.names.iter().rev() {
            let term = all.term(var);
            all.names.insert(term, name.name().into());
        }
        for (pairs, name) in &evidence.functions {
            let spelling = &mut |machine: &mut Machine, var| {
                Ok(*all.terms.entry(var).or_insert_with(|| machine.heap.variable()))
            };
            let own = (all.machine.phrase_term(pairs, spelling)?, all.machine.heap.variable());
            all.names.insert(own.1, name.name().into());
            all.functions.push(own);
        }
        Ok(all)
    }

    fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Does some work in the time that is left. Its error counts only if the deadline cannot have caused it.
    fn ends_in_time(&mut self, work: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<bool> {
        let outcome = limits::within(self.left(), || Ok(work(self)))?;
        let is_in_time = self.left() > Duration::ZERO;
        outcome.filter(|_| is_in_time).transpose()?;
        Ok(is_in_time)
    }

    /// Posts that clash with `start`, and whether there was time to leave out all that can be.
    fn core(&mut self, start: &Constraints) -> Fallible<(Vec<Part>, bool)> {
        let mut posts = Vec::new();
        let is_minimal =
            limits::within(self.left(), || self.evidence.find_core(start, &mut posts))?.is_some();
        Ok((posts.iter().map(|post| self.whole(post)).collect::<Fallible<_>>()?, is_minimal))
    }

    fn clash(&mut self) -> Fallible<String> {
        let (mut core, mut is_minimal) = self.core(&self.evidence.blank)?;
        if core.is_empty() {
            return Ok("The constraints have a solution, but none with the values that labeling had chosen by then.\n".into());
        } else if is_minimal {
            is_minimal = self.ends_in_time(|own| own.reconsider(&mut core))?;
        }
        let heading = if core.len() == 1 {
            "This constraint cannot hold"
        } else {
            "These constraints cannot hold together"
        };
        let excuse = format!(
            "This is the smallest clash that was found in {} s; some of it may not be needed.\n{}",
            PATIENCE.as_secs(),
            if self.is_confirmed || core.iter().all(|part| part.rule.is_none()) {
                ""
            } else {
                "It may also rest on bounds that other posts gave.\n"
            }
        );
        Ok(format!("{heading}:\n{}{}", self.lines(&core), if is_minimal { "" } else { &excuse }))
    }

    /// A value's reasons are the posts that clash with its denial.
    fn forced_values(&mut self) -> Fallible<String> {
        let (mut text, excuse) =
            (String::new(), format!("No further reason was found in {} s.\n", PATIENCE.as_secs()));
        let Some(values) = limits::within(self.left(), || self.evidence.forced())? else {
            return Ok(format!("No constraint failed. {excuse}"));
        };
        for (var, forced) in values {
            let mut denied = self.evidence.blank.clone();
            denied.post(&forced.denial(var))?;
            let (mut core, mut is_minimal) = self.core(&denied)?;
            let sides = [self.term(var), self.value(var, &forced)?];
            if is_minimal && core.iter().any(|part| part.rule.is_some()) {
                let denial = self.denial_of(var, &forced, sides);
                is_minimal = self.ends_in_time(|own| own.reconsider_reasons(&mut core, denial))?;
            }
            if !is_minimal {
                text += &excuse;
                break;
            } else if !core.is_empty() && !matches!(&core[..], [only] if is_unification(&only.post)) {
                let equation = self.machine.heap.compound(Atom::EQUALS, &sides);
                let is_named = self.evidence.names.iter().any(|name| name.0 == var);
                let value = if is_named {
                    self.shown(equation)
                } else {
                    format!("The value {}", self.shown(sides[1]))
                };
                text += &format!("{value} follows from:\n{}", self.lines(&core));
            }
        }
        Ok(if text.is_empty() {
            NOTHING.into()
        } else {
            format!("No constraint failed. A later goal may have failed on a value that they forced.\n{text}")
        })
    }
}

const NOTHING: &str = "No constraint failed or forced a value in the last query.\n";

/// A value that a unification gave needs no reason.
fn is_unification(post: &Post) -> bool {
    match &post.claims[..] {
        [Claim::Boolean(_, notation)] => notation.is_none(),
        [Claim::Numbers(own)] => matches!(own.source.words[..], [Word::Functor(Atom::EQUALS, 2), ..]),
        _ => false,
    }
}

fn why(machine: &mut Machine, _: &[Cell]) -> Outcome {
    let Some(evidence) = machine.host.evidence.take() else { return machine.write_text(None, NOTHING) };
    let was_trying = std::mem::replace(&mut machine.host.is_trying, true);
    let text = Explanation::new(machine, &evidence).and_then(|mut all| match &evidence.refutation {
        Some((constraints, denial)) => all.counterexample(constraints, denial),
        None if evidence.has_failed => all.clash(),
        None => all.forced_values(),
    });
    (machine.host.evidence, machine.host.is_trying) = (Some(evidence), was_trying);
    machine.write_text(None, &text?)
}
