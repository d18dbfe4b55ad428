//! All solutions, one after another.

use super::form::{Form, Scope};
use crate::algebra::expr::Var;
use crate::constraints::closure::Closure;
use crate::constraints::lower::Lowered;
use crate::constraints::{Constraints, Sort};
use crate::limits::Limited;
use crate::sets::labeling::SetSolutions;
use crate::solvers::portfolio::searches;
use crate::solvers::portfolio::task::{Plan, Selection};
use crate::store::solutions::{Sequence, Solutions};

/// Up to this many Booleans, the solutions of sets come in a natural order.
const ORDERED_BITS: usize = 24;
/// And those of functions, up to this many values.
const ORDERED_VALUES: usize = 12;

/// The solutions for some variables, as the method that finds them gives them.
pub enum Listing {
    Empty,
    Booleans(Solutions),
    Sets(Box<SetSolutions>),
    Joint(Box<Joint>),
}

/// The solutions of a closure's model.
pub struct Joint {
    pub closure: Closure,
    /// Its model has gone to the search.
    pub lowered: Lowered,
    pub solutions: searches::Solutions,
}

impl Constraints {
    /// The assignments to some Booleans: the oldest varies last, and 0 comes before 1.
    pub fn assignments(&self, vars: &[Var]) -> Limited<Listing> {
        let Form::Solved(sets) = self.form(vars, Scope::Tied)? else {
            return self.in_order(&oldest_first(vars), true);
        };
        let Some((store, own)) = sets.booleans.values(vars)? else { return Ok(Listing::Empty) };
        Ok(Listing::Booleans(store.solutions(&own, Sequence::Lexicographic)?))
    }

    /// The variables in groups that can be labeled apart.
    pub fn independent(&self, asked: &[(Var, Sort)]) -> Vec<Vec<Var>> {
        let vars: Vec<Var> = asked.iter().map(|own| own.0).collect();
        if self.are_plain_sets(asked) { self.sets.by_group(&vars) } else { vec![vars] }
    }

    /// The solutions for one such group, each variable of which has finitely many values.
    pub fn solutions(&self, asked: &[(Var, Sort)]) -> Limited<Listing> {
        let vars: Vec<Var> = asked.iter().map(|own| own.0).collect();
        if self.are_plain_sets(asked) {
            self.sets.solutions(&vars).map(|all| Listing::Sets(all.into()))
        } else {
            self.in_order(&vars, false)
        }
    }

    fn are_plain_sets(&self, asked: &[(Var, Sort)]) -> bool {
        asked.iter().all(|own| matches!(own.1, Sort::Set | Sort::Element))
            && self.is_solved(&asked.iter().map(|own| own.0).collect::<Vec<_>>())
    }

    fn in_order(&self, vars: &[Var], is_promised: bool) -> Limited<Listing> {
        let closure = self.closure(vars);
        let Some(mut lowered) = self.lower(&closure, vars)? else { return Ok(Listing::Empty) };
        lowered.confine(vars)?;
        let is_large = vars.iter().filter(|&var| self.functions.contains_key(var)).count() > ORDERED_VALUES;
        let selection = if is_large { Selection::MostConstrained } else { Selection::Leftmost };
        let mut listing =
            self.joint(closure, lowered, Plan { vars: vars.to_vec(), selection, descends: false })?;
        if let Listing::Joint(joint) = &mut listing
            && !is_promised
            && vars.len() > ORDERED_VALUES
        {
            joint.solutions.may_start_anywhere();
        }
        Ok(listing)
    }

    /// The solutions of a lowered closure, for a plan on variables of the store.
    pub fn joint(&self, closure: Closure, mut lowered: Lowered, plan: Plan) -> Limited<Listing> {
        let mut plan = Plan { vars: lowered.plan(&plan.vars), ..plan };
        if !lowered.telling.is_empty() && plan.vars.len() > ORDERED_BITS {
            plan.selection = Selection::FewestValues;
        }
        let known = lowered.hinted(&self.numbers.hint)?;
        let solutions = searches::Solutions::of(std::mem::take(&mut lowered.model), plan, known);
        Ok(Listing::Joint(Joint { closure, lowered, solutions }.into()))
    }
}

pub(super) fn oldest_first(vars: &[Var]) -> Vec<Var> {
    let mut sorted = vars.to_vec();
    sorted.sort_unstable();
    sorted
}

impl Listing {
    /// The values of the Booleans that were asked for, in the next solution.
    pub fn next_assignment(&mut self, vars: &[Var]) -> Limited<Option<Vec<bool>>> {
        Ok(match self {
            Listing::Empty | Listing::Sets(_) => None,
            Listing::Booleans(solutions) => solutions.advance()?.then(|| solutions.values().collect()),
            Listing::Joint(joint) => searches::certainly(joint.solutions.next()?)?.map(|values| {
                vars.iter().map(|var| values[joint.lowered.locals[var].index()] == 1.into()).collect()
            }),
        })
    }
}
