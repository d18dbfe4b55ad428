//! Flat forms (Grubmüller): polynomials in constants, variables and derivatives of variables.

use super::expr::{Connective, Expr, Var};
use super::polynomial::{Generator, Polynomial};
use crate::limits::Limited;
use rustc_hash::FxHashMap;

/// A constant, a variable, or a variable's derivative by some constants in turn.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Factor {
    pub var: Var,
    /// Sorted.
    pub by: Vec<Var>,
}

impl Factor {
    pub fn plain(var: Var) -> Factor {
        Factor { var, by: Vec::new() }
    }

    pub fn to_expr(&self) -> Expr {
        self.by.iter().rev().fold(Expr::Var(self.var), |inner, &constant| {
            Expr::apply(Connective::Derivative([constant].into()), vec![inner])
        })
    }
}

/// A free Boolean differential ring. It numbers its factors as they turn up.
#[derive(Default)]
pub struct FlatRing {
    factors: Vec<Factor>,
    generators: FxHashMap<Factor, Generator>,
    /// How many generators were made up.
    anonymous: usize,
}

impl FlatRing {
    pub fn generator(&mut self, factor: Factor) -> Generator {
        *self.generators.entry(factor).or_insert_with_key(|factor| {
            self.factors.push(factor.clone());
            Generator(self.factors.len() as u32 - 1)
        })
    }

    /// A generator that no expression has.
    pub fn fresh(&mut self) -> Generator {
        self.anonymous += 1;
        self.generator(Factor::plain(Var::unknown((1 << 31) - self.anonymous)))
    }

    pub fn factor(&self, generator: Generator) -> &Factor {
        &self.factors[generator.0 as usize]
    }

    pub fn var(&mut self, var: Var) -> Polynomial {
        Polynomial::generator(self.generator(Factor::plain(var)))
    }

    /// The flat form of an expression without quantifiers and counts.
    pub fn flatten(&mut self, expr: &Expr) -> Limited<Polynomial> {
        expr.try_fold(&mut |expr, operands: Vec<Polynomial>| match (expr, expr.connective()) {
            (Expr::Var(var), _) => Ok(self.var(*var)),
            (_, None) => Ok(Polynomial::value(expr.value() == Some(true))),
            (_, Some(Connective::Not)) => Ok(operands[0].plus_one()),
            (_, Some(Connective::Xor)) => Ok(Polynomial::sum(operands)),
            (_, Some(Connective::And)) => Polynomial::product(&operands),
            (_, Some(Connective::Or)) => {
                Ok(Polynomial::product(&operands.iter().map(Polynomial::plus_one).collect::<Vec<_>>())?
                    .plus_one())
            }
            (_, Some(Connective::Derivative(by))) => self.derivative(&operands[0], by),
            (_, Some(Connective::Card(_) | Connective::Exists(_))) => {
                unreachable!("ring notation has neither")
            }
        })
    }

    /// The polynomial plus itself with all these constants negated.
    pub fn derivative(&mut self, polynomial: &Polynomial, by: &[Var]) -> Limited<Polynomial> {
        let shifted = by
            .iter()
            .try_fold(polynomial.clone(), |shifted, &constant| self.negate_constant(&shifted, constant))?;
        Ok(polynomial + &shifted)
    }

    /// Negating `c` turns `c` into `c + 1`, and a factor `F` into `F + d(c, F)`.
    fn negate_constant(&mut self, polynomial: &Polynomial, constant: Var) -> Limited<Polynomial> {
        let mut images = FxHashMap::default();
        for generator in polynomial.generators() {
            let mut factor = self.factor(generator).clone();
            let change = match factor.by.binary_search(&constant) {
                Err(at) if !factor.var.is_constant() => {
                    factor.by.insert(at, constant);
                    Polynomial::generator(self.generator(factor))
                }
                _ => Polynomial::value(factor.var == constant),
            };
            images.insert(generator, &Polynomial::generator(generator) + &change);
        }
        polynomial.substitute(|generator| images.get(&generator))
    }
}
