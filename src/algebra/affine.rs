//! Sums of variables and a constant term: the sparse form of parity equations.

use super::cancel::cancelled;
use super::expr::{Connective, Expr, Var};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Affine {
    /// Sorted, without repeats.
    pub vars: Vec<Var>,
    pub offset: bool,
}

impl Affine {
    /// The expression as a sum, if it is made of exclusive or and negation alone.
    pub fn of(expr: &Expr) -> Option<Affine> {
        let sum = expr.try_fold(&mut |expr, operands: Vec<Affine>| match (expr, expr.connective()) {
            (Expr::Var(var), _) => Ok(Affine { vars: vec![*var], offset: false }),
            (_, None) => Ok(Affine { vars: Vec::new(), offset: expr.value() == Some(true) }),
            (_, Some(Connective::Not)) => Ok(Affine::sum(&operands).plus_one()),
            (_, Some(Connective::Xor)) => Ok(Affine::sum(&operands)),
            _ => Err(()),
        });
        sum.ok()
    }

    pub fn sum<'a>(terms: impl IntoIterator<Item = &'a Affine>) -> Affine {
        let mut sum = Affine::default();
        for term in terms {
            sum.vars.extend(&term.vars);
            sum.offset ^= term.offset;
        }
        // The stable sort merges the sorted runs.
        sum.vars.sort();
        Affine { vars: cancelled(sum.vars), ..sum }
    }

    pub fn plus_one(self) -> Affine {
        Affine { offset: !self.offset, ..self }
    }

    pub fn contains(&self, var: Var) -> bool {
        self.vars.binary_search(&var).is_ok()
    }

    pub fn to_expr(&self) -> Expr {
        Expr::xor(self.vars.iter().map(|&var| Expr::Var(var))).negated_if(self.offset)
    }
}
