//! Terms to Boolean expressions, in either notation.

use crate::algebra::counts::Counts;
use crate::algebra::expr::{Connective, Expr, Notation, Var};
use crate::bridge::link::note_notation;
use crate::bridge::slips::{Expected, slip};
use crate::constraints::Sort;
use crate::engine::cell::{Cell, Functor};
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::host::Machine;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

/// What the variables and atoms of an expression stand for.
pub trait Symbols {
    fn symbol(&mut self, machine: &mut Machine, term: Cell, notation: Notation) -> Fallible<Var>;
}

/// The store's variables and constants.
pub struct Linked;

impl Symbols for Linked {
    fn symbol(&mut self, machine: &mut Machine, term: Cell, notation: Notation) -> Fallible<Var> {
        match term.as_atom() {
            Some(name) => Ok(machine.link_constant(name)),
            None => machine
                .link(term, Sort::Boolean)
                .inspect(|_| note_notation(&mut machine.heap, term, notation)),
        }
    }
}

/// Symbols that have nothing to do with the store, numbered as they appear.
#[derive(Default)]
pub struct Local {
    pub terms: Vec<Cell>,
    vars: FxHashMap<Cell, Var>,
}

impl Local {
    pub fn var(&mut self, term: Cell) -> Var {
        *self.vars.entry(term).or_insert_with(|| {
            self.terms.push(term);
            (if term.is_variable() { Var::unknown } else { Var::constant })(self.terms.len() - 1)
        })
    }
}

impl Symbols for &mut Local {
    fn symbol(&mut self, _: &mut Machine, term: Cell, _: Notation) -> Fallible<Var> {
        Ok(self.var(term))
    }
}

/// The operands of a chain of one associative operator, from the left. A part that is shared, as
/// `flattened` remembers, is taken apart only once.
pub fn chain_operands(heap: &Heap, term: Cell, flattened: &mut FxHashSet<Cell>) -> Vec<Cell> {
    let (functor, mut operands) = (heap.functor(term), Vec::new());
    let mut work: Vec<Cell> = heap.arguments(term).iter().rev().copied().collect();
    while let Some(part) = work.pop().map(|part| heap.deref(part)) {
        if heap.functor(part) == functor && flattened.insert(part) {
            work.extend(heap.arguments(part).iter().rev());
        } else {
            operands.push(part);
        }
    }
    operands
}

pub struct BooleanReader<'a, S> {
    machine: &'a mut Machine,
    symbols: S,
    notation: Notation,
    known: FxHashMap<Cell, Expr>,
    flattened: FxHashSet<Cell>,
}

impl<'a, S: Symbols> BooleanReader<'a, S> {
    pub fn new(machine: &'a mut Machine, symbols: S, notation: Notation) -> Self {
        BooleanReader {
            machine,
            symbols,
            notation,
            known: FxHashMap::default(),
            flattened: FxHashSet::default(),
        }
    }

    pub fn read(&mut self, term: Cell) -> Fallible<Expr> {
        self.expression(term, Depth::default())
    }

    /// The difference of the two sides of `L = R`.
    pub fn equation(&mut self, term: Cell) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let [left, right] = heap
            .unpack(heap.bound(term)?, Atom::EQUALS)
            .ok_or_else(|| Fault::domain("ring_equation", term).saying("write it as L = R"))?;
        Ok(Expr::xor([self.read(left)?, self.read(right)?]))
    }

    /// The differences of an equation, or of a list of them.
    pub fn equations(&mut self, term: Cell) -> Fallible<Vec<Expr>> {
        let heap = &self.machine.heap;
        let terms = if heap.is_list(term) { heap.expect_list(term)? } else { vec![term] };
        terms.into_iter().map(|term| self.equation(term)).collect()
    }

    fn invalid(&self, term: Cell) -> Fault {
        match self.notation {
            Notation::Logic => Fault::domain("clpb_expr", term).saying(
                slip(&self.machine.heap, term, Expected::Logic)
                    .unwrap_or("a Boolean is 0, 1, a variable, an atom, or an expression; see help(sat)"),
            ),
            Notation::Ring => Fault::domain("ring_expr", term)
                .saying("ring notation has +, #, *, ~, 0, 1, variables, constants and derivatives"),
        }
    }

    fn expression(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let term = self.machine.heap.deref(term);
        let Some(functor) = self.machine.heap.functor(term).filter(|_| term.is_compound()) else {
            return match term.as_int() {
                Some(value @ (0 | 1)) => Ok(Expr::Value(value == 1)),
                _ if term.is_variable() || term.as_atom().is_some() && term != Cell::NIL => {
                    self.symbols.symbol(self.machine, term, self.notation).map(Expr::Var)
                }
                _ => Err(self.invalid(term)),
            };
        };
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let depth = depth.enter(&self.machine.heap, term)?;
        let expr = deep(|| self.compound(term, functor, depth))?;
        self.known.extend((!depth.is_outermost()).then(|| (term, expr.clone())));
        Ok(expr)
    }

    fn all(&mut self, terms: Vec<Cell>, depth: Depth) -> Fallible<Vec<Expr>> {
        terms.into_iter().map(|term| self.expression(term, depth)).collect()
    }

    fn compound(&mut self, term: Cell, functor: Functor, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let (connective, operands) = match (functor.name(), heap.arguments(term), self.notation) {
            (Atom::STAR, [_, _], _) => (Connective::And, chain_operands(heap, term, &mut self.flattened)),
            (Atom::HASH, [_, _], _) | (Atom::PLUS, [_, _], Notation::Ring) => {
                (Connective::Xor, chain_operands(heap, term, &mut self.flattened))
            }
            (Atom::PLUS, [_, _], _) => (Connective::Or, chain_operands(heap, term, &mut self.flattened)),
            (Atom::TILDE, &[operand], _) => (Connective::Not, vec![operand]),
            (Atom::D, &[operand], _) => return self.derivative(Cell::atom(Atom::Z), operand, depth),
            (Atom::D, &[by, operand], _) => return self.derivative(heap.deref(by), operand, depth),
            (_, _, Notation::Ring) => return Err(self.invalid(term)),
            (Atom::PLUS, &[list], _) => (Connective::Or, heap.expect_list(list)?),
            (Atom::STAR, &[list], _) => (Connective::And, heap.expect_list(list)?),
            (Atom::CARD, &[counts, list], _) => {
                (Connective::Card(counts_of(heap, counts)?), heap.expect_list(list)?)
            }
            (Atom::CARET, &[variable, body], _) if heap.deref(variable).is_variable() => {
                return self.quantified(term, variable, body, depth);
            }
            (name, &[left, right], _) => return self.comparison(term, name, [left, right], depth),
            _ => return Err(self.invalid(term)),
        };
        Ok(Expr::apply(connective, self.all(operands, depth)?))
    }

    fn comparison(&mut self, term: Cell, name: Atom, sides: [Cell; 2], depth: Depth) -> Fallible<Expr> {
        let compare: fn(Expr, Expr) -> Expr = match name {
            Atom::SAME => Expr::equals,
            Atom::DIFFERENT => |left, right| Expr::xor([left, right]),
            Atom::AT_MOST => |left, right| Expr::or([!left, right]),
            Atom::AT_LEAST => |left, right| Expr::or([left, !right]),
            Atom::LESS => |left, right| Expr::and([!left, right]),
            Atom::GREATER => |left, right| Expr::and([left, !right]),
            _ => return Err(self.invalid(term)),
        };
        Ok(compare(self.expression(sides[0], depth)?, self.expression(sides[1], depth)?))
    }

    fn quantified(&mut self, term: Cell, variable: Cell, body: Cell, depth: Depth) -> Fallible<Expr> {
        let var = self.symbols.symbol(self.machine, self.machine.heap.deref(variable), self.notation)?;
        let body = self.expression(body, depth)?;
        let is_derived = !body.derivative_constants().is_empty() && {
            let mut found = false;
            body.visit(|part| {
                found |=
                    matches!(part.connective(), Some(Connective::Derivative(_))) && part.vars().contains(&var)
            });
            found
        };
        if is_derived {
            Err(quantifier_fault(term))
        } else {
            Ok(Expr::apply(Connective::Exists(var), vec![body]))
        }
    }

    fn derivative(&mut self, by: Cell, operand: Cell, depth: Depth) -> Fallible<Expr> {
        let names = if self.machine.heap.is_list(by) { self.machine.heap.expect_list(by)? } else { vec![by] };
        let constant = |name| {
            self.machine
                .heap
                .expect_atom(name)
                .map_err(|fault| {
                    fault
                        .saying("a derivative is taken by a constant, as in d(x, x*Y), and not by a variable")
                })
                .and_then(|_| self.symbols.symbol(self.machine, name, self.notation))
        };
        let mut constants = names.into_iter().map(constant).collect::<Fallible<Vec<Var>>>()?;
        constants.sort_unstable();
        constants.dedup();
        let inner = self.expression(operand, depth)?;
        if inner.has_quantifier() {
            return Err(quantifier_fault(operand));
        }
        Ok(if constants.is_empty() {
            Expr::FALSE
        } else {
            Expr::apply(Connective::Derivative(constants.into()), vec![inner])
        })
    }
}

fn quantifier_fault(term: Cell) -> Fault {
    Fault::domain("derivative_without_quantifier", term)
        .saying("a variable bound by ^ cannot stand inside a derivative")
}

fn counts_of(heap: &Heap, list: Cell) -> Fallible<Counts> {
    let range = |term| {
        let [low, high] = heap.unpack(term, Atom::MINUS).unwrap_or([term, term]);
        let (low, high) = (heap.expect_int(low)?, heap.expect_int(high)?);
        Ok((high >= 0).then(|| low.max(0) as usize..=high as usize))
    };
    Ok(Counts::new(
        heap.expect_list(list)?.into_iter().map(range).collect::<Fallible<Vec<_>>>()?.into_iter().flatten(),
    ))
}
