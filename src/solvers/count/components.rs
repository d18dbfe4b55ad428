//! The method of counting by components: what is left after each choice falls into independent parts, and the
//! count of each part is remembered.

mod order;
mod parts;
mod table;
pub mod tracing;

use crate::algebra::diagram::graph::below;
use crate::algebra::expr::Var;
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, Limits, deep};
use crate::solvers::boolean::pseudo_boolean::assignment::Assignment;
use crate::solvers::boolean::pseudo_boolean::{Bit, PseudoBoolean};
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::{Census, Chances, Method};
use crate::solvers::portfolio::race::{Rival, Turn};
use dashu_base::BitTest;
use dashu_int::UBig;
use parts::{Part, Splitter};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const COUNTING: &str = "the count by components";

/// The share of the memory budget that remembered counts may take.
const MEMORY_SHARE: usize = 8;

pub struct Components;

impl Method for Components {
    fn is_forced_by(&self, engine: Engine) -> bool {
        engine == Engine::Components
    }

    fn census<'a>(&self, problem: &'a Rc<Problem>, vars: &'a [Var]) -> Option<Rival<'a, Census>> {
        let mut counter = None;
        let rival = move |steps: usize| {
            let start = || {
                Counter::new(PseudoBoolean::of_equations(&problem.equations, vars).0, problem.context.limits)
            };
            let Some(mut current) = counter.take().or_else(start) else {
                return Ok(Turn::Answered(Census::Listed(Vec::new())));
            };
            if let Some(count) = current.count(steps.saturating_mul(2))? {
                return Ok(Turn::Answered(Census::Counted(count, current.into())));
            }
            counter = Some(current);
            Ok(Turn::Working)
        };
        (!problem.has_constants).then(|| Box::new(rival) as _)
    }

    fn chances<'a>(&self, problem: &'a Rc<Problem>, vars: &'a [Var]) -> Option<Rival<'a, Chances>> {
        let mut tracer = None;
        let rival = move |steps: usize| {
            let start = || {
                tracing::Tracer::new(
                    PseudoBoolean::of_equations(&problem.equations, vars).0,
                    problem.context.limits,
                )
            };
            Ok(Turn::from(tracer.get_or_insert_with(start).trace(steps.saturating_mul(2))?.map(|tree| {
                let mut ones = vec![UBig::ZERO; vars.len()];
                let leaves =
                    tree.chances().into_iter().filter(|(leaf, _)| leaf.0 < vars.len() && leaf.2 == 1);
                leaves.for_each(|(leaf, count)| ones[leaf.0] += count);
                (tree.total(), ones)
            })))
        };
        (!problem.has_constants).then(|| Box::new(rival) as _)
    }
}

/// Counts the values of the visible variables that extend to a solution.
pub struct Counter {
    state: Assignment,
    /// The length of the trail before any choice.
    root: usize,
    splitter: Splitter,
    /// The recent counts, and the older ones, which are dropped first.
    known: [FxHashMap<Box<[u8]>, UBig>; 2],
    recent_bytes: usize,
    limits: Limits,
}

impl Counter {
    /// `None` if there is plainly no solution.
    pub fn new(rules: PseudoBoolean, limits: Limits) -> Option<Counter> {
        let state = Assignment::new(rules.into())?;
        let splitter = Splitter::new(&state, order::priorities(&state));
        Some(Counter {
            root: state.trail.len(),
            state,
            splitter,
            known: Default::default(),
            recent_bytes: 0,
            limits,
        })
    }

    fn everything(&mut self) -> Vec<u32> {
        self.state.undo(self.root);
        (0..self.state.rules.size() as u32).collect()
    }

    /// Another call goes on with all that this one has remembered.
    pub fn count(&mut self, steps: usize) -> Limited<Option<UBig>> {
        let all = self.everything();
        self.limits.budget(steps, COUNTING).attempt(|budget| self.count_open(&all, budget))
    }

    fn count_open(&mut self, vars: &[u32], budget: &mut Budget) -> Budgeted<UBig> {
        let (parts, mut total) = self.splitter.split(&mut self.state, vars, table::MOST_VARIABLES);
        self.state.charge(budget)?;

        for part in parts {
            if total.is_zero() {
                break;
            }
            total *= deep(|| self.count_part(part, budget))?;
        }
        Ok(total)
    }

    fn count_given(&mut self, bit: Bit, vars: &[u32], budget: &mut Budget) -> Budgeted<UBig> {
        let before = self.state.trail.len();
        let count = if self.state.choose(bit) { self.count_open(vars, budget)? } else { UBig::ZERO };
        self.state.undo(before);
        Ok(count)
    }

    fn count_part(&mut self, Part { vars, key, pivot }: Part, budget: &mut Budget) -> Budgeted<UBig> {
        budget.spend(2)?;
        if let Some(count) = self.known.iter().find_map(|known| known.get(&key)) {
            return Ok(count.clone());
        }
        let mut total = self.count_given(Bit::new(pivot, false), &vars, budget)?;
        // The pivot is hidden only if the whole part is, and then one solution is enough.
        if self.state.rules.is_visible[pivot] || total.is_zero() {
            total += self.count_given(Bit::new(pivot, true), &vars, budget)?;
        }
        self.recent_bytes += 80 + key.len() + total.bit_len() / 8;
        if self.recent_bytes > self.limits.memory / MEMORY_SHARE / 2 {
            (self.known[1], self.recent_bytes) = (std::mem::take(&mut self.known[0]), 0);
        }
        self.known[0].insert(key, total.clone());
        Ok(total)
    }

    /// One of the counted solutions, each as likely as any other. There must be one.
    pub fn sample(&mut self, random: &mut fastrand::Rng) -> Limited<Vec<bool>> {
        let mut work = vec![self.everything()];
        while let Some(vars) = work.pop() {
            for Part { vars, pivot, .. } in self.splitter.split(&mut self.state, &vars, 0).0 {
                if self.state.rules.is_visible[pivot] {
                    let mut given = |value| {
                        self.limits.unlimited(COUNTING, |budget| {
                            self.count_given(Bit::new(pivot, value), &vars, budget)
                        })
                    };
                    let (zeros, ones) = (given(false)?, given(true)?);
                    self.state.choose(Bit::new(pivot, below(&(&zeros + ones), random) >= zeros));
                    work.push(vars);
                }
            }
        }
        let value =
            |var| if self.state.is_open(var) { random.bool() } else { self.state.holds(Bit::new(var, true)) };
        Ok((0..self.state.rules.size()).map(value).collect())
    }
}
