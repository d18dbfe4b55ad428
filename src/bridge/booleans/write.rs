//! Boolean expressions to terms.

use crate::algebra::counts::Counts;
use crate::algebra::diagram::build::in_ring_notation;
use crate::algebra::expr::{Connective, Expr, Notation, Var};
use crate::algebra::flat::FlatRing;
use crate::algebra::polynomial::{Generator, Polynomial};
use crate::booleans::residue::Statement;
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::limits::Limited;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;

/// Gives the term of each variable and constant.
pub type Spelling<'a> = dyn FnMut(&mut Heap, Var) -> Cell + 'a;

const ZERO: Cell = Cell::count(0);
const ONE: Cell = Cell::count(1);

/// Joins terms with a left-associative operator.
pub fn joined(heap: &mut Heap, operator: Atom, terms: impl IntoIterator<Item = Cell>, empty: Cell) -> Cell {
    terms.into_iter().reduce(|left, right| heap.compound(operator, &[left, right])).unwrap_or(empty)
}

pub struct BooleanWriter<'a> {
    pub heap: &'a mut Heap,
    pub spelling: &'a mut Spelling<'a>,
}

impl BooleanWriter<'_> {
    fn derivative(&mut self, by: &[Var], operand: Cell) -> Cell {
        let constants: Vec<Cell> = by.iter().map(|&constant| (self.spelling)(self.heap, constant)).collect();
        match constants[..] {
            [only] if only == Cell::atom(Atom::Z) => self.heap.compound(Atom::D, &[operand]),
            [only] => self.heap.compound(Atom::D, &[only, operand]),
            _ => {
                let list = self.heap.list(constants);
                self.heap.compound(Atom::D, &[list, operand])
            }
        }
    }

    fn counts(&mut self, counts: &Counts) -> Cell {
        let items = counts.ranges().iter().flat_map(|range| match range.end() - range.start() {
            0 | 1 => range.clone().map(|count| vec![count]).collect(),
            _ => vec![vec![*range.start(), *range.end()]],
        });
        self.heap
            .list_of(items, |heap, ends| joined(heap, Atom::MINUS, ends.into_iter().map(Cell::count), ZERO))
    }

    /// The expression with `*` and the given sum alone, as ring notation has it.
    pub fn ring(&mut self, expr: &Expr, sum: Atom) -> Limited<Cell> {
        let expr = in_ring_notation(expr)?;
        Ok(expr.fold(|expr, operands: Vec<Cell>| match expr.connective() {
            None => self.leaf(expr),
            Some(Connective::Not) => self.heap.compound(sum, &[operands[0], ONE]),
            Some(Connective::And) => joined(self.heap, Atom::STAR, operands, ONE),
            Some(Connective::Or) => {
                let negated: Vec<Cell> =
                    operands.into_iter().map(|operand| self.heap.compound(sum, &[operand, ONE])).collect();
                let neither = joined(self.heap, Atom::STAR, negated, ONE);
                self.heap.compound(sum, &[neither, ONE])
            }
            Some(Connective::Derivative(by)) => self.derivative(by, operands[0]),
            Some(_) => joined(self.heap, sum, operands, ZERO),
        }))
    }

    fn leaf(&mut self, expr: &Expr) -> Cell {
        expr.as_var().map_or(Cell::count(usize::from(expr.value() == Some(true))), |var| {
            (self.spelling)(self.heap, var)
        })
    }

    /// The expression as `sat/1` takes it.
    pub fn logic(&mut self, expr: &Expr) -> Cell {
        expr.fold(|expr, operands: Vec<Cell>| match expr.connective() {
            None => self.leaf(expr),
            Some(Connective::Not) => match self.heap.unpack::<2>(operands[0], Atom::HASH) {
                Some(sides) => self.heap.compound(Atom::SAME, &sides),
                None => self.heap.compound(Atom::TILDE, &operands),
            },
            Some(Connective::And) => joined(self.heap, Atom::STAR, operands, ONE),
            Some(Connective::Or) => joined(self.heap, Atom::PLUS, operands, ZERO),
            Some(Connective::Xor) => joined(self.heap, Atom::HASH, operands, ZERO),
            Some(Connective::Card(counts)) => {
                let arguments = [self.counts(counts), self.heap.list(operands)];
                self.heap.compound(Atom::CARD, &arguments)
            }
            Some(Connective::Exists(var)) => {
                let arguments = [(self.spelling)(self.heap, *var), operands[0]];
                self.heap.compound(Atom::CARET, &arguments)
            }
            Some(Connective::Derivative(by)) => self.derivative(by, operands[0]),
        })
    }

    /// A clause with operands of both signs reads best as an implication.
    fn clause(&mut self, expr: &Expr) -> Cell {
        let (core, is_positive) = expr.signed();
        let operands = core
            .operands_of(if is_positive { &Connective::Or } else { &Connective::And })
            .unwrap_or_default();
        let side = |wanted: bool| {
            operands
                .iter()
                .map(Expr::signed)
                .filter(move |signed| (signed.1 == is_positive) == wanted)
                .map(|signed| signed.0.clone())
        };
        let (premises, conclusions) = (Expr::and(side(false)), Expr::or(side(true)));
        match (premises.value(), conclusions.value()) {
            (None, None) => {
                let sides = [self.logic(&premises), self.logic(&conclusions)];
                self.heap.compound(Atom::AT_MOST, &sides)
            }
            (Some(_), None) => self.logic(&conclusions),
            _ => self.logic(expr),
        }
    }

    /// The goal that posts a statement.
    pub fn goal(&mut self, statement: &Statement, notation: Notation) -> Limited<Cell> {
        let posted = match (notation, statement) {
            (Notation::Logic, Statement::Holds(expr)) => self.clause(expr),
            (Notation::Logic, Statement::Equation(left, right)) => {
                let (right, is_positive) =
                    if right.as_literal().is_some() { right.signed() } else { (right, true) };
                let sides = [self.logic(left), self.logic(right)];
                self.heap.compound(if is_positive { Atom::SAME } else { Atom::DIFFERENT }, &sides)
            }
            (Notation::Ring, Statement::Holds(expr)) => {
                let equation = match expr.signed() {
                    (core, false) if let Some([left, right]) = core.operands_of(&Connective::Xor) => {
                        Statement::Equation(left.clone(), right.clone())
                    }
                    (core, value) => Statement::Equation(core.clone(), Expr::Value(value)),
                };
                return self.goal(&equation, notation);
            }
            (Notation::Ring, Statement::Equation(left, right)) => {
                let sides = [self.ring(left, Atom::PLUS)?, self.ring(right, Atom::PLUS)?];
                self.heap.compound(Atom::EQUALS, &sides)
            }
        };
        Ok(self.heap.term(if notation == Notation::Ring { "ring" } else { "sat" }, &[posted]))
    }

    /// The normal form: higher degree first, then by the standard order of the factors.
    pub fn polynomial(&mut self, ring: &FlatRing, polynomial: &Polynomial, sum: Atom) -> Cell {
        let factor = |generator: Generator| {
            let factor = ring.factor(generator);
            // The constants go by name, so that the term does not depend on which was seen first.
            let mut by = factor.by.clone();
            by.sort_by_cached_key(|&constant| (self.spelling)(self.heap, constant).as_atom().map(Atom::name));
            let variable = (self.spelling)(self.heap, factor.var);
            (
                generator,
                by.iter().rev().fold(variable, |inner, &constant| self.derivative(&[constant], inner)),
            )
        };
        let mut factors: Vec<(Generator, Cell)> = polynomial.generators().into_iter().map(factor).collect();
        factors.sort_by(|left, right| self.heap.compare(left.1, right.1));
        let ranks: FxHashMap<Generator, usize> = factors.iter().map(|factor| factor.0).zip(0..).collect();
        let mut products: Vec<Vec<usize>> = polynomial
            .monomials()
            .iter()
            .map(|monomial| monomial.iter().map(|generator| ranks[generator]).collect())
            .collect();
        products.iter_mut().for_each(|product| product.sort_unstable());
        products.sort_by(|left, right| right.len().cmp(&left.len()).then_with(|| left.cmp(right)));
        let terms: Vec<Cell> = products
            .iter()
            .map(|product| joined(self.heap, Atom::STAR, product.iter().map(|&rank| factors[rank].1), ONE))
            .collect();
        joined(self.heap, sum, terms, ZERO)
    }
}
