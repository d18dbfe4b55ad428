//! The goals of `library(clpfd)` as terms: domains, connectives and global constraints.

use super::read::{expect_integer, integer_of, read_domain};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Row;
use crate::algebra::numbers::linear::Sum;
use crate::bridge::sets::forms::is_application;
use crate::bridge::sets::parse::{Parser, Reader};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::formula::arithmetic::{Arithmetic, Comparison, Term, Test};
use crate::host::Machine;
use crate::language::error::Checked;
use crate::language::refine::Dialect;
use crate::language::words::Role;
use crate::limits::deep;
use crate::model::Clause;
use crate::model::Constraint;
use crate::model::kinds::cumulative::{Activity, Cumulative};
use crate::model::kinds::no_overlap::NoOverlap;
use crate::model::kinds::{circuit::Circuit, distinct::Distinct, lookup::Lookup, tuples::Tuples};
use crate::model::{Condition, Linear};
use crate::syntax::atom::Atom;
use std::sync::Arc;

/// A sum with more nodes goes through the language.
const PLAIN_NODES: usize = 64;

fn comparison_named(name: &str) -> Option<Comparison> {
    Comparison::named(name.strip_prefix('#')?)
}

/// Reads one goal. Its arithmetic goes through the language, so that it may speak of sets too.
struct GoalReader<'a> {
    reader: Reader<'a>,
}

impl Machine {
    /// Posts a goal on integers.
    pub fn post_goal(&mut self, goal: Cell) -> Outcome {
        self.heap.require_acyclic(goal)?;
        let mut own = GoalReader { reader: Parser::reader(self, Dialect::Integers) };
        let shape = own.goal(goal)?;
        let item = own.checked(|reader| {
            reader.finish_item(shape, 0, false, 0, |parser| Ok(parser.machine.phrase_of(goal)?))
        })?;
        let tables = std::mem::take(&mut own.reader.refiner.tables);
        drop(own);
        let claims = self.constraints_mut().elaborate(tables.into(), &[item])?;
        self.post_all(claims, None)
    }
}

impl<'a> GoalReader<'a> {
    fn heap(&self) -> &Heap {
        &self.reader.refiner.world.machine.heap
    }

    fn arithmetic(&mut self) -> &mut Arithmetic {
        &mut self.reader.refiner.draft.arithmetic
    }

    fn checked<T>(&mut self, work: impl FnOnce(&mut Reader<'a>) -> Checked<T>) -> Fallible<T> {
        work(&mut self.reader).map_err(|error| self.reader.world().fault(error))
    }

    fn number(&mut self, term: Cell) -> Fallible<Sum> {
        let mut budget = PLAIN_NODES;
        if let Some(sum) = self.linear(term, &mut budget)? {
            return Ok(sum);
        }
        self.checked(|reader| {
            reader.world().tree(term, Role::Number).and_then(|tree| reader.standalone_integer(&tree))
        })
    }

    /// Short sums are what most goals have, and they need no tree. `None` for any other term.
    fn linear(&mut self, term: Cell, budget: &mut usize) -> Fallible<Option<Sum>> {
        let (heap, term) = (self.heap(), self.heap().deref(term));
        *budget = budget.saturating_sub(1);
        Ok(match heap.parts(term) {
            _ if term.is_variable() => Some(Sum::var(self.integer_variable(term)?)),
            None if let Some(value) = integer_of(heap, term) => Some(Sum::constant(value)),
            Some((name @ ("+" | "-"), &[left, right])) if *budget > 0 => {
                let sides = self.linear(left, budget)?.zip(self.linear(right, budget)?);
                sides.map(|(left, right)| if name == "+" { left.plus(right) } else { left.minus(right) })
            }
            _ => {
                *budget = 0;
                None
            }
        })
    }

    fn comparison(&mut self, comparison: Comparison, [left, right]: [Cell; 2]) -> Fallible<Expr> {
        let mark = self.reader.refiner.draft.needs.len();
        let difference = self.number(left)?.minus(self.number(right)?);
        let holds = self.arithmetic().compare(difference, comparison);
        Ok(self.reader.refiner.defined(mark, holds))
    }

    /// The term for an integer, a variable, or the value of a function.
    fn integer_variable(&mut self, term: Cell) -> Fallible<Var> {
        let term = self.heap().deref(term);
        if term.is_variable() {
            let var = self.reader.world().machine.link(term, Sort::Integer)?;
            return Ok(self.arithmetic().integer(var));
        }
        let sum = is_application(self.heap(), term).then(|| self.number(term)).transpose()?;
        let is_integer =
            |own: &Var| matches!(self.reader.refiner.draft.arithmetic.terms[own.index()], Term::Integer(_));
        if let Some(var) = sum.as_ref().and_then(Sum::as_var).filter(is_integer) {
            return Ok(var);
        }
        let value = sum
            .and_then(|own| own.as_constant().cloned())
            .map_or_else(|| expect_integer(self.heap(), term), Ok)?;
        Ok(self.arithmetic().term(Term::Constant(value)))
    }

    fn integer_variables(&mut self, list: Cell) -> Fallible<Vec<Var>> {
        self.heap().expect_list(list)?.into_iter().map(|term| self.integer_variable(term)).collect()
    }

    /// The shape of a goal. A global constraint goes to the arithmetic at once.
    fn goal(&mut self, goal: Cell) -> Fallible<Expr> {
        let (heap, depth) = (self.heap(), Depth::default());
        let constraint = match heap.parts(goal) {
            Some((name, &[left, right])) if let Some(comparison) = comparison_named(name) => {
                return self.comparison(comparison, [left, right]);
            }
            Some(("ins", &[list, domain])) => {
                let (vars, domain) = (self.integer_variables(list)?, read_domain(self.heap(), domain)?);
                vars.into_iter().for_each(|var| self.arithmetic().domains.push((var, domain.clone())));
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
                self.arithmetic().domains.push((index, Domain::positions(items.len())));
                Lookup { index, items, result }.into()
            }
            Some(("circuit", &[list])) => {
                let vars = self.integer_variables(list)?;
                vars.iter()
                    .for_each(|&var| self.arithmetic().domains.push((var, Domain::positions(vars.len()))));
                if vars.len() < 2 {
                    return Ok(Expr::TRUE);
                }
                self.arithmetic().globals.push(Distinct { vars: vars.clone(), is_strong: false }.into());
                Circuit(vars).into()
            }
            Some(("tuples_in", &[rows, relation])) => {
                let tuples = self.tuples(relation)?;
                for row in self.heap().expect_list(rows)? {
                    let vars = self.integer_variables(row)?;
                    let is_even = tuples.iter().all(|tuple| tuple.len() == vars.len());
                    let tuples = if is_even {
                        tuples.clone()
                    } else {
                        tuples.iter().filter(|tuple| tuple.len() == vars.len()).cloned().collect()
                    };
                    self.arithmetic().globals.push(if tuples.is_empty() {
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
        self.arithmetic().globals.push(constraint);
        Ok(Expr::TRUE)
    }

    fn known_integers(&self, list: Cell) -> Fallible<Vec<Int>> {
        let heap = self.heap();
        heap.expect_list(list)?.into_iter().map(|value| expect_integer(heap, value)).collect()
    }

    fn tuples(&self, relation: Cell) -> Fallible<Arc<[Vec<Int>]>> {
        self.heap().expect_list(relation)?.into_iter().map(|tuple| self.known_integers(tuple)).collect()
    }

    fn weighted(&mut self, factors: Option<Cell>, [list, relation, total]: [Cell; 3]) -> Fallible<Expr> {
        let heap = self.heap();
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
            .minus(self.number(total)?);
        Ok(self.arithmetic().compare(sum, comparison))
    }

    fn cumulative(&mut self, list: Cell, options: Cell) -> Fallible<Constraint> {
        let heap = self.heap();
        let limit = match heap.expect_list(options)?[..] {
            [] => Int::one(),
            [option] if let Some([limit]) = heap.unpack(heap.bound(option)?, Atom::new("limit")) => {
                expect_integer(heap, limit)?
            }
            _ => return Err(Fault::domain("cumulative_options_empty_or_limit", options)),
        };
        let mut tasks = Vec::new();
        for task in heap.expect_list(list)? {
            let heap = self.heap();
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
            self.arithmetic().domains.push((duration, Domain::range(Int::one(), Int::Sup)));
            self.arithmetic()
                .domains
                .push((usage, Domain::range(Int::zero(), limit.clone().max(Int::zero()))));
            let ends = Row::equal(Sum::var(start).plus(Sum::var(duration)), Sum::var(end));
            self.arithmetic().globals.push(Linear(ends, Condition::Always).into());
            tasks.push(Activity { start, duration, usage });
        }
        Ok(if limit < Int::zero() && !tasks.is_empty() {
            Clause(Vec::new()).into()
        } else {
            Cumulative { tasks, limit }.into()
        })
    }

    /// The test that a variable is 1, which makes it 0 or 1.
    fn truth(&mut self, variable: Cell) -> Fallible<Expr> {
        let var = self.integer_variable(variable)?;
        self.arithmetic().domains.push((var, Domain::boolean()));
        Ok(self.arithmetic().test(Test::Truth(var)))
    }

    fn reified(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = self.heap();
        let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
        let part = |reader: &mut Self, term| deep(|| reader.reified(term, depth));
        Ok(match heap.parts(term) {
            _ if term.is_variable() => self.truth(term)?,
            None if let Some(value @ (0 | 1)) = term.as_int() => Expr::Value(value == 1),
            Some(("?" | "#", &[inner])) => self.truth(inner)?,
            Some((name, &[left, right])) if let Some(comparison) = comparison_named(name) => self.comparison(comparison, [left, right])?,
            Some(("in", &[number, domain])) => {
                let (domain, var) = (read_domain(heap, domain)?, self.integer_variable(number)?);
                self.arithmetic().test(Test::Within(var, domain))
            }
            Some(("tuples_in", &[rows, relation])) => {
                let (tuples, mut all) = (self.tuples(relation)?, Vec::new());
                for row in self.heap().expect_list(rows)? {
                    let vars = self.integer_variables(row)?;
                    let is_tuple = |tuple: &Vec<Int>| Expr::and(vars.iter().zip(tuple).map(|(&var, value)| self.arithmetic().test(Test::Within(var, Domain::single(value.clone())))));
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
