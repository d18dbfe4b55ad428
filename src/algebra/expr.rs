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

    pub const fn of_code(code: u32) -> Var {
        Var(code)
    }
}

/// The variables and constants that are true.
pub type Ones = FxHashSet<Var>;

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
    /// Its nodes if it were written out as a tree, as far as this counts.
    nodes: u16,
    has_quantifier: bool,
    has_derivative: bool,
}

/// An expression of up to this many nodes is walked as a tree, with no table of shared parts.
const SMALL: u16 = 48;

impl Drop for Compound {
    fn drop(&mut self) {
        if self.nodes > SMALL {
            deep(|| self.operands.clear());
        }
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
        let (has_quantifier, has_derivative) =
            (matches!(connective, Connective::Exists(_)), matches!(connective, Connective::Derivative(_)));
        let mut compound = Compound { connective, operands, nodes: 1, has_quantifier, has_derivative };
        for operand in &compound.operands {
            let Expr::Compound(inner) = operand else {
                compound.nodes = compound.nodes.saturating_add(1);
                continue;
            };
            compound.nodes = compound.nodes.saturating_add(inner.nodes);
            compound.has_quantifier |= inner.has_quantifier;
            compound.has_derivative |= inner.has_derivative;
        }
        Expr::Compound(Rc::new(compound))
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

    pub fn is_conjunction(&self) -> bool {
        let (core, is_positive) = self.signed();
        core.connective() == Some(if is_positive { &Connective::And } else { &Connective::Or })
    }

    /// The parts whose conjunction this is; none if it is 1.
    pub fn conjuncts(&self) -> Vec<Expr> {
        if !self.is_conjunction() {
            return Vec::from_iter((self.value() != Some(true)).then(|| self.clone()));
        }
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
        self.visit_shared(&mut visit, &mut FxHashSet::default());
    }

    fn visit_shared(&self, visit: &mut impl FnMut(&Expr), seen: &mut FxHashSet<*const Compound>) {
        if let Expr::Compound(compound) = self {
            if compound.nodes <= SMALL {
                compound.operands.iter().for_each(|operand| operand.visit_shared(visit, seen));
            } else if seen.insert(Rc::as_ptr(compound)) {
                deep(|| compound.operands.iter().for_each(|operand| operand.visit_shared(visit, seen)));
            } else {
                return;
            }
        }
        visit(self);
    }

    /// The operands of a small expression that has neither a quantifier nor a derivative.
    fn small_operands(&self) -> Option<(&Connective, &[Expr])> {
        let Expr::Compound(compound) = self else { return None };
        (compound.nodes <= SMALL && !compound.has_quantifier && !compound.has_derivative)
            .then_some((&compound.connective, &compound.operands))
    }

    /// [`Expr::substitute`] on a small expression. It allocates only for what changes.
    fn substitute_small(&self, replacement: &mut impl FnMut(Var) -> Expr) -> Expr {
        let Some((connective, operands)) = self.small_operands() else {
            return self.as_var().map_or_else(|| self.clone(), replacement);
        };
        for (at, old) in operands.iter().enumerate() {
            let new = old.substitute_small(replacement);
            if !new.is(old) {
                let later = operands[at + 1..].iter().map(|operand| operand.substitute_small(replacement));
                return Expr::apply(
                    connective.clone(),
                    operands[..at].iter().cloned().chain([new]).chain(later).collect(),
                );
            }
        }
        self.clone()
    }

    fn evaluate_small(&self, value_of: &impl Fn(Var) -> bool) -> bool {
        let Some((connective, operands)) = self.small_operands() else {
            return self.as_var().map_or(self.value() == Some(true), value_of);
        };
        connective
            .holds(operands.iter().filter(|operand| operand.evaluate_small(value_of)).count(), operands.len())
    }

    fn is_small(&self) -> bool {
        self.connective().is_none() || self.small_operands().is_some()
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
        if self.is_small() {
            return self.substitute_small(&mut replacement);
        }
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
        if !matches!(self, Expr::Compound(compound) if compound.has_derivative) {
            return constants;
        }
        self.visit(|expr| {
            if let Some(Connective::Derivative(by)) = expr.connective() {
                constants.extend(by);
            }
        });
        constants
    }

    pub fn has_quantifier(&self) -> bool {
        matches!(self, Expr::Compound(compound) if compound.has_quantifier)
    }

    pub fn has_constants(&self) -> bool {
        let mut found = false;
        self.visit(|expr| {
            found |= expr.as_var().is_some_and(Var::is_constant)
                || matches!(expr.connective(), Some(Connective::Derivative(_)))
        });
        found
    }

    /// The truth value of an expression without quantifiers and derivatives.
    pub fn evaluate(&self, value_of: impl Fn(Var) -> bool) -> bool {
        if self.is_small() {
            return self.evaluate_small(&value_of);
        }
        self.fold(|expr, values: Vec<bool>| match (expr, expr.connective()) {
            (Expr::Var(var), _) => value_of(*var),
            (_, None) => expr.value() == Some(true),
            (_, Some(connective)) => {
                connective.holds(values.iter().filter(|&&value| value).count(), values.len())
            }
        })
    }
}

#[cfg(test)]
mod tests;
