//! The nodes for each kind of constraint.

use super::{FAR, Wiring, signed};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row};
use crate::model::{Condition, Constraint, Function, Linear, Operation};
use crate::solvers::local::annealing::network::{Invariant, NodeId, Scaled, Special};

/// The most values that all constraints of distinct variables may span together.
const MOST_TALLIES: i64 = 1 << 24;

impl Wiring<'_> {
    fn truth(&mut self, row: &Row) -> Scaled {
        let rule = if row.relation == Relation::AtMost { Invariant::IsAtMostZero } else { Invariant::IsZero };
        signed(
            Scaled::of(self.node(rule, self.terms(&row.sum, 1, None), [0, 1])),
            row.relation != Relation::Unequal,
        )
    }

    fn greatest(&mut self, all: Vec<Scaled>) -> Scaled {
        let range = [0, 1].map(|end| all.iter().map(|&own| self.range(own)[end]).max().unwrap_or(0));
        self.special(Special::Greatest(all.clone()), (Vec::new(), 0), &all, range)
    }

    fn operation(&mut self, Operation(function, [x, y, _]): Operation) -> Scaled {
        let (both, negated) = ([x, y].map(|var| self.of(var)), |own: Scaled| own.mapped(-1, 0));
        match function {
            Function::Max => self.greatest(both.into()),
            Function::Min => negated(self.greatest(both.map(negated).into())),
            Function::Abs => {
                let [low, high] = self.range(both[0]);
                self.special(Special::Apply(function, both), (Vec::new(), 0), &both[..1], [0, high.max(-low)])
            }
            _ => self.special(Special::Apply(function, both), (Vec::new(), 0), &both, [-FAR, FAR]),
        }
    }

    fn table(&mut self, index: Scaled, table: Vec<i64>) -> Scaled {
        let range = [table.iter().min(), table.iter().max()].map(|end| end.copied().unwrap_or(0));
        self.special(Special::Table(table), (vec![index], 0), &[], range)
    }

    /// What a constraint that has a result makes of its other variables.
    pub(super) fn result(&mut self, constraint: &Constraint, var: Var) -> Option<Scaled> {
        Some(match constraint {
            Constraint::Linear(Linear(row, Condition::Iff(truth))) => signed(self.truth(row), truth.value),
            Constraint::Linear(Linear(row, _)) => {
                let sign = -row.sum.terms.iter().find(|term| term.1 == var)?.0.machine();
                self.sum(self.terms(&row.sum, sign, Some(var)))
            }
            Constraint::Member(member) => {
                let (test, terms) =
                    (Special::IsWithin(member.1.map(Int::machine)), (vec![self.of(member.0)], 0));
                signed(self.special(test, terms, &[], [0, 1]), member.2.value)
            }
            Constraint::Gate(gate) => {
                let is_none = self.node(Invariant::IsAtMostZero, self.count(&gate.operands), [0, 1]);
                signed(Scaled::of(is_none), !gate.result.value)
            }
            Constraint::Parity(parity) => {
                let (last, others) = parity.0.split_last()?;
                signed(self.special(Special::IsOdd, self.count(others), &[], [0, 1]), !last.value)
            }
            Constraint::Operation(operation) => self.operation(*operation),
            Constraint::Lookup(lookup) if !lookup.items.is_empty() => {
                let (items, index) = (self.all(&lookup.items), self.of(lookup.index));
                let index = self.confined(index, &Domain::positions(items.len()), false).mapped(1, -1);
                if items.iter().all(|item| item.node == NodeId::ZERO) {
                    return Some(self.table(index, items.iter().map(|item| item.offset).collect()));
                }
                let ranges = || items.iter().map(|&item| self.range(item));
                let range = [ranges().map(|own| own[0]).min()?, ranges().map(|own| own[1]).max()?];
                let item = self.special(Special::Item(items.clone()), (vec![index], 0), &items, range);
                let read =
                    (1..=items.len() as i32).rev().filter(|&at| items[at as usize - 1].node != NodeId::ZERO);
                self.network.inputs.all.iter_mut().rev().zip(read).for_each(|(edge, at)| edge.shift = at);
                item
            }
            Constraint::Tuples(tuples) => {
                let (keys, most) =
                    (self.all(&tuples.vars[..tuples.vars.len() - 1]), self.model.domains[var.index()].max());
                let entry = |tuple: &Vec<Int>| {
                    (tuple[..keys.len()].iter().map(Int::machine).collect(), tuple[keys.len()].machine())
                };
                let table: rustc_hash::FxHashMap<Vec<i64>, i64> = tuples.tuples.iter().map(entry).collect();
                let missing = most.machine() + 1;
                if let [key] = keys[..]
                    && let [min, max] = self.range(key)
                    && max - min < 8 * table.len() as i64
                {
                    let values = (min..=max).map(|own| table.get(&[own][..]).copied().unwrap_or(missing));
                    return Some(self.table(key.mapped(1, -min), values.collect()));
                }
                self.special(
                    Special::Keyed(keys.clone(), table, missing),
                    (Vec::new(), 0),
                    &keys,
                    [-FAR, FAR],
                )
            }
            Constraint::Lookup(_)
            | Constraint::Clause(_)
            | Constraint::Distinct(_)
            | Constraint::Circuit(_)
            | Constraint::NoOverlap(_)
            | Constraint::Cumulative(_) => return None,
        })
    }

    /// The least value that some inequalities leave to a variable, or else the greatest.
    pub(super) fn lower_bound(&mut self, var: Var, places: &[usize], is_rising: bool) -> Option<Scaled> {
        let (domain, sign) = (&self.model.domains[var.index()], if is_rising { 1 } else { -1 });
        let start = sign * if is_rising { domain.min() } else { domain.max() }.machine();
        let mut needs = Vec::new();
        for &place in places {
            let sum = self.model.constraints[place].row()?.sum;
            let divisor = sum.terms.iter().find(|term| term.1 == var)?.0.machine().abs();
            let terms = self.terms(&sum, 1, Some(var));
            let range = self.sum_range(&terms).map(|end| end.ceiling_div(divisor));
            needs.push(if divisor == 1 {
                self.sum(terms)
            } else {
                self.special(Special::Quotient(divisor), terms, &[], range)
            });
        }
        // Of Booleans it is enough to count those that are 1.
        Some(
            if needs.iter().all(|&own| self.range(own) == [start, start + 1]) {
                let count = (needs.iter().map(|own| own.mapped(1, -start)).collect(), 0);
                Scaled::of(self.node(Invariant::IsAtMostZero, count, [0, 1])).mapped(-1, start + 1)
            } else {
                self.greatest(needs.into_iter().chain([Scaled::constant(start)]).collect())
            }
            .mapped(sign, 0),
        )
    }

    fn repeats(&mut self, vars: &[Var]) -> Option<()> {
        let mut all = self.all(vars);
        for own in all.iter_mut().filter(|own| own.factor.abs() != 1) {
            *own = Scaled::of(self.sum_node((vec![*own], 0)));
        }
        let min = all.iter().map(|&own| self.range(own)[0]).min()?;
        let (span, first) =
            (all.iter().map(|&own| self.range(own)[1]).max()? - min + 1, self.network.tallies.len() as i64);
        (first + span <= MOST_TALLIES).then(|| self.network.tallies.resize((first + span) as usize, 0))?;
        let id = self.node(
            Invariant::Repeats,
            (all.iter().map(|own| Scaled { offset: 0, ..*own }).collect(), 0),
            [0, FAR],
        );
        let edges = self.network.inputs.all.iter_mut().rev();
        edges
            .zip(all.iter().rev())
            .try_for_each(|(edge, own)| {
                i32::try_from(first + own.offset - min).map(|shift| edge.shift = shift)
            })
            .ok()?;
        self.narrow(id, [0, 0]);
        Some(())
    }

    /// `None` if moves of single values are no way to meet such a constraint.
    pub(super) fn check(&mut self, constraint: &Constraint) -> Option<()> {
        let allowed = |relation| [if relation == Relation::AtMost { -FAR } else { 0 }, 0];
        let result = match constraint {
            Constraint::Clause(clause) => {
                self.require(self.count(&clause.0), [1, FAR]);
                return Some(());
            }
            Constraint::Linear(Linear(row, condition @ (Condition::Always | Condition::If(_)))) => {
                let (terms, range) = match row.relation {
                    Relation::Unequal => ((vec![self.truth(row)], -1), [0, 0]),
                    relation => (self.terms(&row.sum, 1, None), allowed(relation)),
                };
                let Some(guard) = condition.literal().map(|own| self.literal(own)) else {
                    self.require(terms, range);
                    return Some(());
                };
                let [low, high] = self.sum_range(&terms);
                let guarded =
                    self.special(Special::Guarded(guard), terms, &[guard], [low.min(0), high.max(0)]);
                self.narrow(guarded.node, range);
                return Some(());
            }
            Constraint::Distinct(distinct) => return self.repeats(&distinct.vars),
            Constraint::Tuples(tuples) => {
                let (keys, entry) =
                    (self.all(&tuples.vars), |own: &Vec<Int>| (own.iter().map(Int::machine).collect(), 1));
                let table = Special::Keyed(keys.clone(), tuples.tuples.iter().map(entry).collect(), 0);
                let is_listed = self.special(table, (Vec::new(), 0), &keys, [0, 1]);
                self.narrow(is_listed.node, [1, 1]);
                return Some(());
            }
            Constraint::Linear(Linear(_, Condition::Iff(truth))) => truth.var,
            Constraint::Member(own) => own.2.var,
            Constraint::Gate(own) => own.result.var,
            Constraint::Parity(own) => own.0.last()?.var,
            Constraint::Operation(own) => own.1[2],
            Constraint::Lookup(own) => own.result,
            Constraint::Circuit(_) | Constraint::NoOverlap(_) | Constraint::Cumulative(_) => return None,
        };
        let computed = self.result(constraint, result)?;
        self.require((vec![computed, self.of(result).mapped(-1, 0)], 0), [0, 0]);
        Some(())
    }
}
