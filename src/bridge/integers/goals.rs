//! The goals of `library(clpfd)` as terms: domains, connectives and global constraints.

use super::arithmetic::{expect_integer, integer_of};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Row;
use crate::algebra::numbers::linear::Sum;
use crate::bridge::sets::read::SetReader;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::formula::arithmetic::{Comparison, Test};
use crate::limits::deep;
use crate::model::Clause;
use crate::model::Constraint;
use crate::model::kinds::cumulative::{Activity, Cumulative};
use crate::model::kinds::no_overlap::NoOverlap;
use crate::model::kinds::{circuit::Circuit, distinct::Distinct, lookup::Lookup, tuples::Tuples};
use crate::model::{Condition, Linear};
use crate::syntax::atom::Atom;
use std::sync::Arc;

fn comparison_named(name: &str) -> Option<Comparison> {
    Comparison::named(name.strip_prefix('#')?)
}

pub fn read_domain(heap: &Heap, whole: Cell) -> Fallible<Domain> {
    heap.require_acyclic(whole)?;
    let (mut ranges, mut work) = (Vec::new(), vec![whole]);
    let bad = || {
        Fault::domain("clpfd_domain", whole).saying(match heap.parts(whole) {
            Some(("{}", _)) => "a membership in a set is posted with set/1, as in set(X in {a,b})",
            _ => "a domain is written as 1..9, 0..sup or 1..3 \\/ 7",
        })
    };
    let end = |term: Cell, name, infinity| {
        if heap.bound(term)? == Cell::named(name) {
            Ok(infinity)
        } else {
            integer_of(heap, term).ok_or_else(bad)
        }
    };
    while let Some(term) = work.pop() {
        match heap.parts(heap.bound(term)?) {
            Some(("\\/", parts @ [_, _])) => work.extend(parts),
            Some(("\\", &[inner])) => ranges
                .extend(Domain::all().without(&deep(|| read_domain(heap, inner))?).ranges().iter().cloned()),
            Some(("..", &[min, max])) => ranges.extend(
                Some((end(min, "inf", Int::Inf)?, end(max, "sup", Int::Sup)?))
                    .filter(|(min, max)| min <= max),
            ),
            _ => ranges.push(integer_of(heap, term).map(|value| (value.clone(), value)).ok_or_else(bad)?),
        }
    }
    Ok(Domain::of_ranges(ranges))
}

impl SetReader<'_> {
    fn integer_variables(&mut self, list: Cell) -> Fallible<Vec<Var>> {
        self.machine.heap.expect_list(list)?.into_iter().map(|term| self.integer_variable(term)).collect()
    }

    /// The shape of a goal. A global constraint goes to the arithmetic at once.
    pub fn goal(&mut self, goal: Cell) -> Fallible<Expr> {
        let (heap, depth) = (&self.machine.heap, Depth::default());
        let constraint = match heap.parts(goal) {
            Some((name, &[left, right])) if let Some(comparison) = comparison_named(name) => {
                return self.comparison(comparison, [left, right], depth);
            }
            Some(("ins", &[list, domain])) => {
                let (vars, domain) =
                    (self.integer_variables(list)?, read_domain(&self.machine.heap, domain)?);
                vars.into_iter().for_each(|var| self.arithmetic.domains.push((var, domain.clone())));
                return Ok(Expr::TRUE);
            }
            Some(("sum", &[list, relation, total])) => return self.weighted(None, [list, relation, total]),
            Some(("scalar_product", &[factors, list, relation, total])) => {
                return self.weighted(Some(factors), [list, relation, total]);
            }
            Some((name @ ("all_different" | "all_distinct"), &[list])) => {
                Distinct { vars: self.integer_variables(list)?, is_strong: name == "all_distinct" }.into()
            }
            Some(("element", &[index, list, result])) => {
                let (items, index, result) = (
                    self.integer_variables(list)?,
                    self.integer_variable(index)?,
                    self.integer_variable(result)?,
                );
                self.arithmetic.domains.push((index, Domain::positions(items.len())));
                Lookup { index, items, result }.into()
            }
            Some(("circuit", &[list])) => {
                let vars = self.integer_variables(list)?;
                vars.iter()
                    .for_each(|&var| self.arithmetic.domains.push((var, Domain::positions(vars.len()))));
                if vars.len() < 2 {
                    return Ok(Expr::TRUE);
                }
                self.arithmetic.globals.push(Distinct { vars: vars.clone(), is_strong: false }.into());
                Circuit(vars).into()
            }
            Some(("tuples_in", &[rows, relation])) => {
                let tuples = self.tuples(relation)?;
                for row in self.machine.heap.expect_list(rows)? {
                    let vars = self.integer_variables(row)?;
                    let is_even = tuples.iter().all(|tuple| tuple.len() == vars.len());
                    let tuples = if is_even {
                        tuples.clone()
                    } else {
                        tuples.iter().filter(|tuple| tuple.len() == vars.len()).cloned().collect()
                    };
                    self.arithmetic.globals.push(if tuples.is_empty() {
                        Constraint::Clause(Clause(Vec::new()))
                    } else {
                        Tuples { vars, tuples }.into()
                    });
                }
                return Ok(Expr::TRUE);
            }
            Some(("serialized", &[starts, durations])) => {
                NoOverlap::of(self.integer_variables(starts)?, self.known_integers(durations)?).into()
            }
            Some(("cumulative", &[tasks, options])) => self.cumulative(tasks, options)?,
            _ => return self.reified(goal, depth),
        };
        self.arithmetic.globals.push(constraint);
        Ok(Expr::TRUE)
    }

    fn known_integers(&self, list: Cell) -> Fallible<Vec<Int>> {
        let heap = &self.machine.heap;
        heap.expect_list(list)?.into_iter().map(|value| expect_integer(heap, value)).collect()
    }

    fn tuples(&self, relation: Cell) -> Fallible<Arc<[Vec<Int>]>> {
        self.machine.heap.expect_list(relation)?.into_iter().map(|tuple| self.known_integers(tuple)).collect()
    }

    fn weighted(&mut self, factors: Option<Cell>, [list, relation, total]: [Cell; 3]) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let factors = factors.map(|list| self.known_integers(list)).transpose()?;
        let comparison = heap.bound(relation)?.as_atom().and_then(|name| comparison_named(name.name()));
        let comparison = comparison.ok_or_else(|| {
            Fault::domain("scalar_product_relation", relation)
                .saying("the relation is one of #=, #\\=, #<, #>, #=< and #>=")
        })?;
        let vars = self.integer_variables(list)?;
        let factors = factors.unwrap_or_else(|| vec![Int::one(); vars.len()]);
        if factors.len() != vars.len() {
            return Ok(Expr::FALSE);
        }
        let sum = Sum { terms: factors.into_iter().zip(vars).collect(), constant: Int::zero() }
            .minus(self.number(total, Depth::default())?);
        Ok(self.arithmetic.compare(sum, comparison))
    }

    fn cumulative(&mut self, list: Cell, options: Cell) -> Fallible<Constraint> {
        let heap = &self.machine.heap;
        let limit = match heap.expect_list(options)?[..] {
            [] => Int::one(),
            [option] if let Some([limit]) = heap.unpack(heap.bound(option)?, Atom::new("limit")) => {
                expect_integer(heap, limit)?
            }
            _ => return Err(Fault::domain("cumulative_options_empty_or_limit", options)),
        };
        let mut tasks = Vec::new();
        for task in heap.expect_list(list)? {
            let heap = &self.machine.heap;
            let [start, duration, end, usage, _] =
                heap.unpack(heap.bound(task)?, Atom::new("task")).ok_or_else(|| {
                    Fault::type_error("task", task).saying("write task(Start, Duration, End, Usage, Name)")
                })?;
            let [start, duration, end, usage] = [
                self.integer_variable(start)?,
                self.integer_variable(duration)?,
                self.integer_variable(end)?,
                self.integer_variable(usage)?,
            ];
            self.arithmetic.domains.push((duration, Domain::range(Int::one(), Int::Sup)));
            self.arithmetic.domains.push((usage, Domain::range(Int::zero(), limit.clone().max(Int::zero()))));
            let ends = Row::equal(Sum::var(start).plus(Sum::var(duration)), Sum::var(end));
            self.arithmetic.globals.push(Linear(ends, Condition::Always).into());
            tasks.push(Activity { start, duration, usage });
        }
        Ok(if limit < Int::zero() && !tasks.is_empty() {
            Clause(Vec::new()).into()
        } else {
            Cumulative { tasks, limit }.into()
        })
    }

    /// The test that a variable is 1, which makes it 0 or 1.
    pub fn truth(&mut self, variable: Cell) -> Fallible<Expr> {
        let var = self.integer_variable(variable)?;
        self.arithmetic.domains.push((var, Domain::boolean()));
        Ok(self.arithmetic.test(Test::Truth(var)))
    }

    fn reified(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
        let part = |reader: &mut Self, term| deep(|| reader.reified(term, depth));
        Ok(match heap.parts(term) {
            _ if term.is_variable() => self.truth(term)?,
            None if let Some(value @ (0 | 1)) = term.as_int() => Expr::Value(value == 1),
            Some(("?" | "#", &[inner])) => self.truth(inner)?,
            Some((name, &[left, right])) if let Some(comparison) = comparison_named(name) => self.comparison(comparison, [left, right], depth)?,
            Some(("in", &[number, domain])) => {
                let (domain, var) = (read_domain(heap, domain)?, self.integer_variable(number)?);
                self.arithmetic.test(Test::Within(var, domain))
            }
            Some(("tuples_in", &[rows, relation])) => {
                let (tuples, mut all) = (self.tuples(relation)?, Vec::new());
                for row in self.machine.heap.expect_list(rows)? {
                    let vars = self.integer_variables(row)?;
                    let is_tuple = |tuple: &Vec<Int>| Expr::and(vars.iter().zip(tuple).map(|(&var, value)| self.arithmetic.test(Test::Within(var, Domain::single(value.clone())))));
                    all.push(Expr::or(tuples.iter().filter(|tuple| tuple.len() == vars.len()).map(is_tuple)));
                }
                Expr::and(all)
            }
            Some(("#\\", &[inner])) => !part(self, inner)?,
            Some((name @ ("#/\\" | "#\\/" | "#\\" | "#<==>" | "#==>" | "#<=="), &[left, right])) => {
                let (left, right) = (part(self, left)?, part(self, right)?);
                match name {
                    "#/\\" => Expr::and([left, right]),
                    "#\\" | "#<==>" => left.equals(right).negated_if(name == "#\\"),
                    _ => Expr::or([left.negated_if(name == "#==>"), right.negated_if(name == "#<==")]),
                }
            }
            _ => return Err(Fault::domain("clpfd_reifiable_expression", term).saying("only 0, 1, a variable, a comparison such as X #= Y, in/2, tuples_in/2 and their connectives have a truth value")),
        })
    }
}
