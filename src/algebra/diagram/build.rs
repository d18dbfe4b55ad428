//! From expressions to diagrams.

use super::order::Order;
use super::{Change, Diagram};
use crate::algebra::counts::Counts;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use std::cmp::Reverse;

impl Diagram {
    /// The diagram of an expression without derivatives, with its variables by age.
    pub fn of_expr(expr: &Expr, budget: &mut Budget) -> Budgeted<Diagram> {
        let order = Order::default();
        Diagram::build(expr, &order, budget, |var, budget| Diagram::variable(order.level(var), budget))
    }

    /// The diagram of an expression in which each variable stands for what `leaf` gives.
    pub fn build(
        expr: &Expr,
        order: &Order,
        budget: &mut Budget,
        mut leaf: impl FnMut(Var, &mut Budget) -> Budgeted<Diagram>,
    ) -> Budgeted<Diagram> {
        expr.try_fold(&mut |expr, mut operands: Vec<Diagram>| {
            let Some(connective) = expr.connective() else {
                return expr
                    .as_var()
                    .map_or(Ok(Diagram::Value(expr.value() == Some(true))), |var| leaf(var, budget));
            };
            // From the bottom up, each operand only adds nodes above those that are there.
            operands.sort_by_cached_key(|operand| Reverse(operand.level()));
            let mut all = operands.iter();
            match connective {
                Connective::Not => operands[0].not(budget),
                Connective::And => all.try_fold(Diagram::TRUE, |product, next| next.and(&product, budget)),
                Connective::Or => all.try_fold(Diagram::FALSE, |sum, next| next.or(&sum, budget)),
                Connective::Xor => parity(&operands, budget),
                Connective::Card(counts) => card(counts, &operands, budget),
                Connective::Exists(var) => operands[0].change([order.level(*var)], Change::Exists, budget),
                Connective::Derivative(_) => {
                    unreachable!("derivatives are split before they reach a diagram")
                }
            }
        })
    }
}

/// A sum of literals keeps its complement too, so that no operand has to negate all that is below it.
fn parity(operands: &[Diagram], budget: &mut Budget) -> Budgeted<Diagram> {
    let is_literal = |operand: &Diagram| {
        operand.cofactors(operand.level()).iter().all(|half| matches!(half, Diagram::Value(_)))
    };
    if operands.len() == 2 || !operands.iter().all(is_literal) {
        return operands.iter().try_fold(Diagram::FALSE, |sum, next| next.xor(&sum, budget));
    }
    let (mut odd, mut even) = (Diagram::FALSE, Diagram::TRUE);
    for operand in operands {
        (odd, even) = (operand.ite(&even, &odd, budget)?, operand.ite(&odd, &even, budget)?);
    }
    Ok(odd)
}

/// After each operand, `accepts[n]` says whether the operands so far make up for `n` true ones above.
fn card(counts: &Counts, operands: &[Diagram], budget: &mut Budget) -> Budgeted<Diagram> {
    let total = operands.len();
    let mirrored = counts.mirrored(total);
    let counts_zeros = mirrored.saturation(total) < counts.saturation(total);
    let counts = if counts_zeros { &mirrored } else { counts };
    let mut accepts: Vec<Diagram> =
        (0..=counts.saturation(total)).map(|count| Diagram::Value(counts.contains(count))).collect();
    for (done, operand) in operands.iter().enumerate() {
        let reachable = (accepts.len() - 1).min(total - done);
        budget.spend(reachable / 8)?;
        for above in 0..reachable {
            let (counted, skipped) = (&accepts[above + 1], &accepts[above]);
            accepts[above] = if counts_zeros {
                operand.ite(skipped, counted, budget)
            } else {
                operand.ite(counted, skipped, budget)
            }?;
        }
    }
    Ok(accepts.swap_remove(0))
}

/// Replaces the parts whose connective is `unwanted` by their diagrams, written out.
fn expand(expr: &Expr, unwanted: impl Fn(&Connective) -> bool) -> Limited<Expr> {
    expr.try_fold(&mut |expr, operands| {
        let expr = expr.with_operands(operands);
        if !expr.connective().is_some_and(&unwanted) {
            return Ok(expr);
        }
        // A diagram knows no derivatives, so a new variable stands in for each.
        let (first_free, mut derivatives) = (expr.vars().last().map_or(0, |var| var.index() + 1), Vec::new());
        let plain = expr.fold(|part, operands| {
            if !matches!(part.connective(), Some(Connective::Derivative(_))) {
                return part.with_operands(operands);
            }
            derivatives.push(part.clone());
            Expr::Var(Var::unknown(first_free + derivatives.len() - 1))
        });
        let written =
            Budget::unlimited(|budget| Diagram::of_expr(&plain, budget))?.graph().to_expr(&Order::default());
        Ok(written.substitute(|var| {
            var.index().checked_sub(first_free).map_or(Expr::Var(var), |at| derivatives[at].clone())
        }))
    })
}

pub fn without_quantifiers(expr: &Expr) -> Limited<Expr> {
    if !expr.has_quantifier() {
        return Ok(expr.clone());
    }
    expand(expr, |connective| matches!(connective, Connective::Exists(_)))
}

/// The expression with the connectives of ring notation alone.
pub fn in_ring_notation(expr: &Expr) -> Limited<Expr> {
    expand(expr, |connective| matches!(connective, Connective::Card(_) | Connective::Exists(_)))
}
