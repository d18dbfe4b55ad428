//! Boolean expressions: shared trees that simplify as they are built.

use super::counts::Counts;
use crate::limits::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;
use std::ops::Not;
use std::rc::Rc;

/// A variable, or a constant of the free Boolean ring. Older ones order first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Var(u32);

impl Var {
    /// Variables from this index on belong to encodings, not to the program.
    pub const FIRST_AUXILIARY: usize = 1 << 30;

    pub fn unknown(index: usize) -> Var {
        Var((index as u32) << 1)
    }

    pub fn constant(index: usize) -> Var {
        Var((index as u32) << 1 | 1)
    }

    pub fn is_constant(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A number that no other variable or constant has, and that keeps their order.
    pub fn code(self) -> u32 {
        self.0
    }

    pub fn of_code(code: u32) -> Var {
        Var(code)
    }
}

/// The variables and constants that are true.
pub type Model = FxHashSet<Var>;

/// A variable and what it is forced to: 0, 1, a constant or another variable.
pub type Binding = (Var, Expr);

/// How `+` reads.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Notation {
    /// As or, in `sat/1`.
    Logic,
    /// As exclusive or, in `ring/1`.
    Ring,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Connective {
    Not,
    And,
    Or,
    Xor,
    /// The number of true operands is one of these.
    Card(Counts),
    Exists(Var),
    /// The operand, plus the operand with all these constants negated.
    Derivative(Box<[Var]>),
}

impl Connective {
    /// Its value when so many of its operands are true.
    pub fn holds(&self, ones: usize, operands: usize) -> bool {
        match self {
            Connective::Not => ones == 0,
            Connective::And => ones == operands,
            Connective::Or => ones > 0,
            Connective::Xor => ones % 2 == 1,
            Connective::Card(counts) => counts.contains(ones),
            Connective::Exists(_) | Connective::Derivative(_) => unreachable!("eliminated before"),
        }
    }
}

#[derive(Debug)]
pub struct Compound {
    pub connective: Connective,
    pub operands: Vec<Expr>,
}

impl Drop for Compound {
    fn drop(&mut self) {
        deep(|| self.operands.clear());
    }
}

#[derive(Clone, Debug)]
pub enum Expr {
    Value(bool),
    Var(Var),
    Compound(Rc<Compound>),
}

impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        match &self {
            Expr::Value(value) => Expr::Value(!value),
            _ if let Some([operand]) = self.operands_of(&Connective::Not) => operand.clone(),
            _ => Expr::compound(Connective::Not, vec![self]),
        }
    }
}

impl Expr {
    pub const FALSE: Expr = Expr::Value(false);
    pub const TRUE: Expr = Expr::Value(true);

    fn compound(connective: Connective, operands: Vec<Expr>) -> Expr {
        Expr::Compound(Rc::new(Compound { connective, operands }))
    }

    /// Applies a connective, and folds away the operands that are 0 or 1.
    pub fn apply(connective: Connective, mut operands: Vec<Expr>) -> Expr {
        let (total, ones) =
            (operands.len(), operands.iter().filter(|operand| operand.value() == Some(true)).count());
        operands.retain(|operand| operand.value().is_none());
        let (open, zeros) = (operands.len(), total - operands.len() - ones);
        match connective {
            Connective::Not => operands.pop().map_or(Expr::Value(ones == 0), Expr::not),
            Connective::And if zeros > 0 || open == 0 => Expr::Value(zeros == 0),
            Connective::Or if ones > 0 || open == 0 => Expr::Value(ones > 0),
            Connective::Xor if open == 0 => Expr::Value(ones % 2 == 1),
            Connective::And | Connective::Or if open == 1 => operands.swap_remove(0),
            Connective::Xor if open == 1 => operands.swap_remove(0).negated_if(ones % 2 == 1),
            Connective::Xor => Expr::compound(connective, operands).negated_if(ones % 2 == 1),
            Connective::Exists(_) if open == 0 => Expr::Value(ones > 0),
            Connective::Derivative(_) if open == 0 => Expr::FALSE,
            Connective::Card(counts) => Expr::open_card(counts.remaining(ones, open), operands),
            _ => Expr::compound(connective, operands),
        }
    }

    fn open_card(counts: Counts, operands: Vec<Expr>) -> Expr {
        let open = operands.len();
        match counts.ranges() {
            [] => Expr::FALSE,
            [range] if *range == (0..=open) => Expr::TRUE,
            [range] if *range == (0..=0) => !Expr::or(operands),
            [range] if *range == (open..=open) => Expr::and(operands),
            [range] if *range == (1..=open) => Expr::or(operands),
            [range] if *range == (0..=open - 1) => !Expr::and(operands),
            _ => Expr::compound(Connective::Card(counts), operands),
        }
    }

    pub fn and(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::apply(Connective::And, operands.into_iter().collect())
    }

    pub fn or(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::apply(Connective::Or, operands.into_iter().collect())
    }

    pub fn xor(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::apply(Connective::Xor, operands.into_iter().collect())
    }

    pub fn card(counts: Counts, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::apply(Connective::Card(counts), operands.into_iter().collect())
    }

    pub fn equals(self, other: Expr) -> Expr {
        !Expr::xor([self, other])
    }

    pub fn ite(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        match (then.value(), otherwise.value()) {
            (Some(true), _) => Expr::or([condition, otherwise]),
            (_, Some(true)) => Expr::or([!condition, then]),
            _ => Expr::or([Expr::and([condition.clone(), then]), Expr::and([!condition, otherwise])]),
        }
    }

    pub fn negated_if(self, condition: bool) -> Expr {
        if condition { !self } else { self }
    }

    pub fn literal(var: Var, value: bool) -> Expr {
        Expr::Var(var).negated_if(!value)
    }

    pub fn value(&self) -> Option<bool> {
        if let Expr::Value(value) = self { Some(*value) } else { None }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Expr::Var(var) = self { Some(*var) } else { None }
    }

    pub fn operands_of(&self, connective: &Connective) -> Option<&[Expr]> {
        match self {
            Expr::Compound(compound) if compound.connective == *connective => Some(&compound.operands),
            _ => None,
        }
    }

    /// The expression without an outer negation, and whether it had none.
    pub fn signed(&self) -> (&Expr, bool) {
        self.operands_of(&Connective::Not).map_or((self, true), |operands| (&operands[0], false))
    }

    pub fn as_literal(&self) -> Option<(Var, bool)> {
        let (atom, is_positive) = self.signed();
        Some((atom.as_var()?, is_positive))
    }

    /// Whether two expressions are the same value, variable or shared node.
    pub fn is(&self, other: &Expr) -> bool {
        match (self, other) {
            (Expr::Compound(left), Expr::Compound(right)) => Rc::ptr_eq(left, right),
            _ => (self.value(), self.as_var()) == (other.value(), other.as_var()),
        }
    }

    /// The parts whose conjunction this is; none if it is 1.
    pub fn conjuncts(&self) -> Vec<Expr> {
        let (mut conjuncts, mut work, mut seen) = (Vec::new(), vec![self.clone()], FxHashSet::default());
        while let Some(expr) = work.pop() {
            let (core, is_positive) = expr.signed();
            match core.operands_of(if is_positive { &Connective::And } else { &Connective::Or }) {
                Some(operands) if seen.insert(operands.as_ptr()) => {
                    work.extend(
                        operands.iter().rev().map(|operand| operand.clone().negated_if(!is_positive)),
                    );
                }
                Some(_) => {}
                None => conjuncts.extend(Some(expr).filter(|expr| expr.value() != Some(true))),
            }
        }
        conjuncts
    }

    /// Computes a result bottom-up. `step` gets each part with its operands' results; shared parts once.
    pub fn try_fold<T: Clone, E>(
        &self,
        step: &mut impl FnMut(&Expr, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.fold_shared(step, &mut FxHashMap::default(), true)
    }

    fn fold_shared<T: Clone, E>(
        &self,
        step: &mut impl FnMut(&Expr, Vec<T>) -> Result<T, E>,
        known: &mut FxHashMap<*const Compound, T>,
        is_root: bool,
    ) -> Result<T, E> {
        let Expr::Compound(compound) = self else { return step(self, Vec::new()) };
        let key = (!is_root && Rc::strong_count(compound) > 1).then_some(Rc::as_ptr(compound));
        if let Some(result) = key.and_then(|key| known.get(&key)) {
            return Ok(result.clone());
        }
        let mut operands = Vec::with_capacity(compound.operands.len());
        deep(|| {
            compound.operands.iter().try_for_each(|operand| {
                operand.fold_shared(step, known, false).map(|result| operands.push(result))
            })
        })?;
        let result = step(self, operands)?;
        known.extend(key.map(|key| (key, result.clone())));
        Ok(result)
    }

    pub fn fold<T: Clone>(&self, mut step: impl FnMut(&Expr, Vec<T>) -> T) -> T {
        let Ok(result) = self.try_fold::<T, Infallible>(&mut |expr, operands| Ok(step(expr, operands)));
        result
    }

    pub fn visit(&self, mut visit: impl FnMut(&Expr)) {
        self.fold(|expr, _| visit(expr));
    }

    /// The same connective on other operands.
    pub fn with_operands(&self, operands: Vec<Expr>) -> Expr {
        match self {
            Expr::Compound(compound)
                if !compound.operands.iter().zip(&operands).all(|(old, new)| old.is(new)) =>
            {
                Expr::apply(compound.connective.clone(), operands)
            }
            _ => self.clone(),
        }
    }

    /// Replaces variables and constants. Those that quantifiers and derivatives name may only be renamed.
    pub fn substitute(&self, mut replacement: impl FnMut(Var) -> Expr) -> Expr {
        self.fold(|expr, operands| {
            let mut renamed = |var: Var| replacement(var).as_var().unwrap_or(var);
            match expr {
                Expr::Var(var) => replacement(*var),
                _ => match expr.connective() {
                    Some(Connective::Exists(var)) => Expr::apply(Connective::Exists(renamed(*var)), operands),
                    Some(Connective::Derivative(by)) => Expr::apply(
                        Connective::Derivative(by.iter().copied().map(renamed).collect()),
                        operands,
                    ),
                    _ => expr.with_operands(operands),
                },
            }
        })
    }

    pub fn connective(&self) -> Option<&Connective> {
        if let Expr::Compound(compound) = self { Some(&compound.connective) } else { None }
    }

    /// The variables and constants, oldest first.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.visit(|expr| match expr.connective() {
            Some(Connective::Derivative(by)) => vars.extend(by),
            _ => vars.extend(expr.as_var()),
        });
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub fn unknowns(&self) -> Vec<Var> {
        let mut vars = self.vars();
        vars.retain(|var| !var.is_constant());
        vars
    }

    /// The constants that derivatives are taken by, with repeats.
    pub fn derivative_constants(&self) -> Vec<Var> {
        let mut constants = Vec::new();
        self.visit(|expr| {
            if let Some(Connective::Derivative(by)) = expr.connective() {
                constants.extend(by);
            }
        });
        constants
    }

    pub fn has_quantifier(&self) -> bool {
        self.fold(|expr, inner: Vec<bool>| {
            inner.contains(&true) || matches!(expr.connective(), Some(Connective::Exists(_)))
        })
    }

    /// The truth value of an expression without quantifiers and derivatives.
    pub fn evaluate(&self, value_of: impl Fn(Var) -> bool) -> bool {
        self.fold(|expr, values: Vec<bool>| match (expr, expr.connective()) {
            (Expr::Var(var), _) => value_of(*var),
            (_, None) => expr.value() == Some(true),
            (_, Some(connective)) => {
                connective.holds(values.iter().filter(|&&value| value).count(), values.len())
            }
        })
    }
}
