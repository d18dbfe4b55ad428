//! Variables that are the same, or each other's negation, and the constraints that become plainer for it.

use super::{Draft, Refuted};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::algebra::union_find::UnionFind;
use crate::model::kinds::parity::Parity;
use crate::model::{Clause, Condition, Constraint, Gate, Linear, Literal, Member, Model};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// What a literal is defined to say.
#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    Any(Vec<Literal>),
    Row(Row),
}

/// Only the hashes of this many operands or terms are worth their memory.
const LONGEST_MEANING: usize = 1 << 10;

/// A forest of variables. A Boolean may stand under the negation of another.
struct Aliases {
    parents: Vec<Literal>,
    /// These stand where no negation can.
    is_pinned: Vec<bool>,
    objective: Option<Var>,
    has_changed: bool,
}

impl UnionFind<Literal> for Aliases {
    fn parent(&self, literal: Literal) -> Literal {
        self.parents[literal.var.index()].negated_if(!literal.value)
    }

    fn set_parent(&mut self, literal: Literal, parent: Literal) {
        self.parents[literal.var.index()] = parent.negated_if(!literal.value);
    }
}

impl Aliases {
    /// Says whether they are now known to be the same.
    fn join(&mut self, left: Literal, right: Literal, model: &mut Model) -> Result<bool, Refuted> {
        let mut both = [self.root(left), self.root(right)];
        both.sort_by_key(|own| (Some(own.var) != self.objective, !self.is_pinned[own.var.index()], own.var));
        let ([kept, gone], is_same) = (both, both[0].value == both[1].value);
        if kept.var == gone.var {
            return if is_same { Ok(true) } else { Err(Refuted) };
        } else if self.is_pinned[gone.var.index()] && !is_same {
            return Ok(false);
        }
        let own = &model.domains[gone.var.index()];
        let seen = if is_same { own.clone() } else { own.negated().map(|value| value.clone().next()) };
        let common = model.domains[kept.var.index()].intersection(&seen);
        model.domains[kept.var.index()] = Some(common).filter(|common| !common.is_empty()).ok_or(Refuted)?;
        (self.parents[gone.var.index()], self.has_changed) =
            (Literal { var: kept.var, value: is_same }, true);
        Ok(true)
    }

    fn rewritten(&mut self, constraint: Constraint) -> Constraint {
        let mut all = |literals: &mut [Literal]| literals.iter_mut().for_each(|own| *own = self.root(*own));
        match constraint {
            Constraint::Clause(mut own) => {
                all(&mut own.0);
                own.into()
            }
            Constraint::Parity(mut own) => {
                all(&mut own.0);
                own.into()
            }
            Constraint::Gate(mut own) => {
                all(&mut own.operands);
                Gate { result: self.root(own.result), ..own }.into()
            }
            Constraint::Member(Member(var, set, truth)) => {
                Member(self.root(Literal::of(var)).var, set, self.root(truth)).into()
            }
            Constraint::Linear(Linear(Row { mut sum, relation }, condition)) => {
                for (factor, var) in &mut sum.terms {
                    let image = self.root(Literal::of(*var));
                    if !image.value {
                        sum.constant = sum.constant + factor.clone();
                        *factor = -factor.clone();
                    }
                    *var = image.var;
                }
                let condition = match condition {
                    Condition::Always => Condition::Always,
                    Condition::If(guard) => Condition::If(self.root(guard)),
                    Condition::Iff(truth) => Condition::Iff(self.root(truth)),
                };
                Linear(Row::new(sum, relation), condition).into()
            }
            other => other.into_renamed(|var| self.root(Literal::of(var)).var),
        }
    }
}

fn pinned_vars(constraint: &Constraint) -> Vec<Var> {
    match constraint {
        Constraint::Clause(_) | Constraint::Parity(_) | Constraint::Gate(_) | Constraint::Linear(_) => {
            Vec::new()
        }
        Constraint::Member(own) => vec![own.0],
        other => other.vars(),
    }
}

/// A row on Booleans as a disjunction of literals, or with `false` as the negation of one.
fn as_disjunction(row: &Row, model: &Model) -> Option<(Vec<Literal>, bool)> {
    let terms = &row.sum.terms;
    terms.iter().all(|term| term.0.bits() == 1 && model.is_boolean(term.1)).then_some(())?;
    let rising = || terms.iter().map(|term| Literal { var: term.1, value: term.0 == Int::one() });
    let (count, negative) = (terms.len() as i64, rising().filter(|own| !own.value).count() as i64);
    let (allowed, is_equal) = (negative - row.sum.constant.small()?, row.relation != Relation::Unequal);
    match row.relation {
        Relation::AtMost if allowed == count - 1 => Some((rising().map(|own| !own).collect(), true)),
        _ if allowed == 0 => Some((rising().collect(), !is_equal)),
        Relation::Equal | Relation::Unequal if allowed == count => {
            Some((rising().map(|own| !own).collect(), !is_equal))
        }
        _ => None,
    }
}

/// The two sides of an equation that makes one variable the same as another, or a Boolean the negation of one.
fn as_alias(row: &Row, model: &Model) -> Option<[Literal; 2]> {
    let ([(first, x), (second, y)], Relation::Equal) = (&row.sum.terms[..], row.relation) else {
        return None;
    };
    let are_booleans = model.is_boolean(*x) && model.is_boolean(*y);
    match [first.small()?, second.small()?, row.sum.constant.small()?] {
        [1, -1, 0] | [-1, 1, 0] => Some([Literal::of(*x), Literal::of(*y)]),
        [1, 1, -1] | [-1, -1, 1] if are_booleans => Some([Literal::of(*x), !Literal::of(*y)]),
        _ => None,
    }
}

struct Rewriting<'a> {
    model: &'a mut Model,
    aliases: Aliases,
    meanings: FxHashMap<Meaning, Literal>,
}

impl Rewriting<'_> {
    fn clause(&mut self, literals: Vec<Literal>) -> Result<(), Refuted> {
        match Literal::open_in_disjunction(literals, &self.model.domains) {
            None => {}
            Some(open) if open.is_empty() => return Err(Refuted),
            Some(open) if let [only] = open[..] => {
                let root = self.aliases.root(only);
                if root.truth(&self.model.domains) == Some(false) {
                    return Err(Refuted);
                }
                self.model.domains[root.var.index()] = Domain::single(i64::from(root.value).into());
                self.aliases.has_changed = true;
            }
            Some(open) => self.model.add(Clause(open)),
        }
        Ok(())
    }

    fn equate(&mut self, left: Literal, right: Literal) -> Result<(), Refuted> {
        if !self.aliases.join(left, right, self.model)? {
            self.model.require(Row::equal(left.to_sum(), right.to_sum()));
        }
        Ok(())
    }

    /// Says whether the meaning is new. If not, the literal becomes the one that has it.
    fn define(
        &mut self,
        truth: Literal,
        length: usize,
        meaning: impl FnOnce() -> Meaning,
    ) -> Result<bool, Refuted> {
        if length > LONGEST_MEANING {
            return Ok(true);
        }
        let known = match self.meanings.entry(meaning()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(entry) => return Ok(*entry.insert(truth) == truth),
        };
        self.equate(known, truth).map(|()| false)
    }

    fn gate(&mut self, result: Literal, operands: Vec<Literal>) -> Result<(), Refuted> {
        let Some(operands) = Literal::open_in_disjunction(operands, &self.model.domains) else {
            return self.clause(vec![result]);
        };
        match (result.truth(&self.model.domains), &operands[..]) {
            (Some(true), _) => self.clause(operands)?,
            (Some(false), _) => operands.iter().try_for_each(|&operand| self.clause(vec![!operand]))?,
            (None, []) => self.clause(vec![!result])?,
            (None, &[only]) => self.equate(result, only)?,
            (None, _) if self.define(result, operands.len(), || Meaning::Any(operands.clone()))? => {
                self.model.add(Gate { result, operands })
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn linear(&mut self, linear: Linear) -> Result<(), Refuted> {
        let Some(Linear(mut row, condition)) =
            crate::solvers::presolve::reduced_row(linear, &self.model.domains)
        else {
            return Ok(());
        };
        let (as_clause, guard) = (row.value().map(|holds| (Vec::new(), !holds)), condition.literal());
        match (as_clause.or_else(|| as_disjunction(&row, self.model)), condition) {
            (Some((literals, sign)), Condition::Iff(truth)) => {
                self.gate(truth.negated_if(!sign), literals)?
            }
            (Some((literals, true)), _) => {
                self.clause(literals.into_iter().chain(guard.map(|own| !own)).collect())?
            }
            (Some((literals, false)), _) => {
                let denial = |own: Literal| [!own].into_iter().chain(guard.map(|own| !own)).collect();
                literals.into_iter().try_for_each(|literal| self.clause(denial(literal)))?
            }
            (None, Condition::Always) if let Some([left, right]) = as_alias(&row, self.model) => {
                self.equate(left, right)?
            }
            (None, Condition::Iff(mut truth)) => {
                let is_upright = row.sum.terms[0].0 > Int::zero();
                if row.relation == Relation::Unequal || row.relation == Relation::AtMost && !is_upright {
                    (row, truth) = (row.negated(), !truth);
                }
                if row.relation == Relation::Equal && !is_upright {
                    row.sum = row.sum.times(-Int::one());
                }
                if self.define(truth, row.sum.terms.len(), || Meaning::Row(row.clone()))? {
                    self.model.add(Linear(row, Condition::Iff(truth)));
                }
            }
            (None, _) => self.model.add(Linear(row, condition)),
        }
        Ok(())
    }

    fn parity(&mut self, literals: Vec<Literal>) -> Result<(), Refuted> {
        let Some(literals) = Literal::open_in_parity(literals, &self.model.domains) else { return Ok(()) };
        match literals[..] {
            [] | [_] => self.clause(literals)?,
            [left, right] => self.equate(left, !right)?,
            _ => self.model.add(Parity(literals)),
        }
        Ok(())
    }

    fn take(&mut self, constraint: Constraint) -> Result<(), Refuted> {
        match self.aliases.rewritten(constraint) {
            Constraint::Clause(Clause(literals)) => self.clause(literals),
            Constraint::Gate(Gate { result, operands }) => self.gate(result, operands),
            Constraint::Parity(Parity(literals)) => self.parity(literals),
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Member(Member(var, set, truth)) if let Some(value) = set.value() => {
                self.linear(Linear(Row::equal(Sum::var(var), Sum::constant(value)), Condition::Iff(truth)))
            }
            other => {
                let vars = other.vars();
                let value = |var: Var| self.model.domains[var.index()].min();
                if vars.iter().any(|var| self.model.domains[var.index()].value().is_none()) {
                    self.model.add(other);
                } else if !other.holds(&value) {
                    return Err(Refuted);
                }
                Ok(())
            }
        }
    }
}

impl Draft {
    /// Says whether another round may find more.
    pub(super) fn merge_aliases(&mut self) -> Result<bool, Refuted> {
        let mut is_pinned = vec![false; self.model.domains.len()];
        let pinned = self.model.constraints.iter().flat_map(pinned_vars).chain(self.objective);
        pinned.for_each(|var| is_pinned[var.index()] = true);
        let parents = self.model.vars().map(Literal::of).collect();
        let aliases = Aliases { parents, is_pinned, objective: self.objective, has_changed: false };
        let constraints = std::mem::take(&mut self.model.constraints);
        let mut rewriting = Rewriting { model: &mut self.model, aliases, meanings: FxHashMap::default() };
        constraints.into_iter().try_for_each(|constraint| rewriting.take(constraint))?;
        let mut aliases = rewriting.aliases;
        if aliases.has_changed {
            let constraints = std::mem::take(&mut self.model.constraints).into_iter();
            self.model.constraints = constraints.map(|constraint| aliases.rewritten(constraint)).collect();
            for var in self.model.vars() {
                if let root = aliases.root(Literal::of(var))
                    && root.var != var
                {
                    self.eliminate(var, root.to_sum());
                }
            }
        }
        Ok(aliases.has_changed)
    }
}
