//! All constraints of a running program, as one persistent value. It knows nothing of the heap.

use crate::store::too_many_variables;
mod sweep;

use crate::algebra::expr::{Expr, Notation, Var};
use crate::booleans::Booleans;
use crate::limits::Limited;
use crate::persistent::{Map, Rope};
use crate::sets::formula::Formula;
use crate::sets::questions::SetTerm;
use crate::sets::{self, Sets};
use crate::syntax::atom::Atom;
use std::collections::BTreeMap;

/// What a variable stands for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Sort {
    Boolean,
    Set,
    Element,
}

#[derive(Clone)]
pub enum Constraint {
    /// The expression equals 1.
    Boolean(Expr, Option<Notation>),
    Set(Formula),
}

impl Constraint {
    pub fn vars(&self) -> Vec<Var> {
        match self {
            Constraint::Boolean(expr, _) => expr.vars(),
            Constraint::Set(formula) => formula.vars(),
        }
    }

    /// The parts whose conjunction this is.
    pub fn conjuncts(&self) -> Vec<Constraint> {
        match self {
            Constraint::Boolean(expr, notation) => {
                expr.conjuncts().into_iter().map(|part| Constraint::Boolean(part, *notation)).collect()
            }
            Constraint::Set(formula) => formula.conjuncts().into_iter().map(Constraint::Set).collect(),
        }
    }
}

/// What a variable is forced to.
pub enum Forced {
    /// 0, 1, a constant or a variable.
    Boolean(Expr),
    Set(sets::Value),
}

impl Forced {
    /// The constraint that the variable does not have this value.
    pub fn denial(&self, var: Var) -> Constraint {
        let set = SetTerm::of_var(var);
        match self {
            Forced::Boolean(value) => Constraint::Boolean(Expr::xor([Expr::Var(var), value.clone()]), None),
            Forced::Set(sets::Value::Set(elements)) => Constraint::Set(set.equals(elements).negated()),
            Forced::Set(sets::Value::Alias(other)) => Constraint::Set(
                set.formula(|tables, own| tables.nonempty(Expr::xor([own, Expr::Var(*other)]))),
            ),
        }
    }
}

pub type Consequences = Vec<(Var, Forced)>;

/// A place in the program, as the engine numbers them.
#[derive(Clone, Copy)]
pub struct Site(pub u32);

/// A post in the history.
#[derive(Clone)]
pub struct Entry {
    pub posted: Constraint,
    /// The same with its variables in place of the values that they had by then, if that differs.
    pub written: Option<Box<Constraint>>,
    pub site: Site,
}

/// A clone is a snapshot. After a post has failed or raised an error, it must be dropped.
#[derive(Clone, Default)]
pub struct Constraints {
    /// Variables and constants are numbered together, by age.
    count: usize,
    constants: Map<Atom, Var>,
    /// The sets, over the Booleans, over the one store.
    pub sets: Sets,
    /// The size at which to look for what nothing reaches.
    pub next_sweep: usize,
    /// Kept for `why/0`.
    pub history: Rope<Entry>,
}

impl Constraints {
    pub fn booleans(&self) -> &Booleans {
        &self.sets.booleans
    }

    pub fn variable_count(&self) -> usize {
        self.count
    }

    pub fn variable(&mut self, sort: Sort) -> Limited<Var> {
        if self.count == Var::FIRST_AUXILIARY {
            return Err(too_many_variables());
        }
        let var = Var::unknown(self.count);
        self.count += 1;
        if sort == Sort::Element {
            self.sets.declare_element(var);
        }
        Ok(var)
    }

    pub fn known_constant(&self, name: Atom) -> Option<Var> {
        self.constants.get(&name).copied()
    }

    pub fn constant(&mut self, name: Atom) -> Var {
        *self.constants.entry(name).or_insert_with(|| {
            self.count += 1;
            Var::constant(self.count - 1)
        })
    }

    pub fn constants(&self) -> BTreeMap<Var, Atom> {
        self.constants.iter().map(|(&name, &var)| (var, name)).collect()
    }

    /// The same variables, with nothing posted.
    pub fn emptied(&self) -> Constraints {
        Constraints {
            count: self.count,
            constants: self.constants.clone(),
            sets: self.sets.emptied(),
            ..Constraints::default()
        }
    }

    /// Posts a constraint, and returns what that forces; `None` if there is no solution.
    pub fn post(&mut self, constraint: &Constraint) -> Limited<Option<Consequences>> {
        Ok(match constraint {
            Constraint::Boolean(expr, notation) => {
                self.sets.booleans.post(expr, *notation)?.map(boolean_consequences)
            }
            Constraint::Set(formula) => self.sets.post(formula)?.map(set_consequences),
        })
    }

    /// The open variables that share constraints with this one.
    pub fn connected(&self, var: Var, sort: Sort) -> Vec<Var> {
        if sort == Sort::Boolean { self.booleans().connected(&[var]) } else { self.sets.connected(&[var]) }
    }

    /// All that is forced of these variables, whatever it costs to find.
    pub fn all_forced(&mut self, booleans: &[Var], sets: &[Var]) -> Limited<Consequences> {
        let mut consequences = boolean_consequences(self.sets.booleans.bind_all_forced(booleans)?);
        consequences.extend(set_consequences(self.sets.assign_all_forced(sets)?));
        Ok(consequences)
    }

    /// The positions of some of the constraints that cannot be posted together, while fewer of them can.
    /// All of them together must have no solution. This is Junker's QuickXplain.
    pub fn conflict(&self, constraints: &[Constraint]) -> Limited<Vec<usize>> {
        self.needed(constraints, &(0..constraints.len()).collect::<Vec<_>>())
    }

    fn needed(&self, constraints: &[Constraint], candidates: &[usize]) -> Limited<Vec<usize>> {
        if candidates.len() <= 1 {
            return Ok(candidates.to_vec());
        }
        let needed_beside = |given: &[usize], candidates: &[usize]| {
            let mut assumed = self.clone();
            for &at in given {
                if assumed.post(&constraints[at])?.is_none() {
                    return Ok(Vec::new());
                }
            }
            assumed.needed(constraints, candidates)
        };
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let from_second = needed_beside(first, second)?;
        Ok([needed_beside(&from_second, first)?, from_second].concat())
    }
}

fn boolean_consequences(bindings: Vec<(Var, Expr)>) -> Consequences {
    bindings.into_iter().map(|(var, value)| (var, Forced::Boolean(value))).collect()
}

fn set_consequences(assignments: Vec<sets::Assignment>) -> Consequences {
    assignments.into_iter().map(|(var, value)| (var, Forced::Set(value))).collect()
}
