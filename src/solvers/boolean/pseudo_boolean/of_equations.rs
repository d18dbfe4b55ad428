//! Boolean equations as rules. Each gate is a function of its inputs, so solutions keep their number.

use super::{Bit, PseudoBoolean, Weight, negated};
use crate::algebra::expr::{Connective, Expr, Var};
use rustc_hash::FxHashMap;

struct Gates {
    rules: PseudoBoolean,
    vars: Vec<Var>,
    bits: FxHashMap<Var, Bit>,
}

impl PseudoBoolean {
    /// The rules, and the variables that their first ones stand for: the visible ones, then the hidden.
    pub fn of_equations(equations: &[Expr], visible: &[Var]) -> (PseudoBoolean, Vec<Var>) {
        let mut all = Gates { rules: PseudoBoolean::default(), vars: Vec::new(), bits: FxHashMap::default() };
        visible.iter().for_each(|&var| all.declare(var, true));
        equations.iter().flat_map(Expr::vars).for_each(|var| all.declare(var, false));
        equations.iter().flat_map(Expr::conjuncts).for_each(|conjunct| all.require(&conjunct));
        (all.rules, all.vars)
    }
}

fn counted(bits: &[Bit]) -> Vec<(Bit, Weight)> {
    bits.iter().map(|&bit| (bit, 1)).collect()
}

impl Gates {
    fn declare(&mut self, var: Var, is_visible: bool) {
        self.bits.entry(var).or_insert_with(|| {
            self.vars.push(var);
            self.rules.fresh(is_visible)
        });
    }

    /// The operands of nested disjunctions or sums, which then need no gates of their own.
    fn flattened(&mut self, whole: &Expr, operands_of: impl Fn(&Expr) -> Option<Vec<Expr>>) -> Vec<Bit> {
        // Shared operands would be repeated without end.
        const MOST_SPLITS: usize = 1 << 10;
        let (mut work, mut bits, mut splits) = (vec![whole.clone()], Vec::new(), 0);
        while let Some(expr) = work.pop() {
            match operands_of(&expr).filter(|_| splits < MOST_SPLITS) {
                Some(operands) => (_, splits) = (work.extend(operands), splits + 1),
                None => bits.push(self.bit(&expr)),
            }
        }
        bits
    }

    fn require(&mut self, conjunct: &Expr) {
        let (core, sign) = conjunct.signed();
        match core.connective() {
            Some(Connective::Xor) => {
                let bits = self.flattened(conjunct, |expr| {
                    let (core, sign) = expr.signed();
                    let mut operands = core.operands_of(&Connective::Xor)?.to_vec();
                    operands[0] = operands[0].clone().negated_if(!sign);
                    Some(operands)
                });
                self.rules.parity(&bits, true);
            }
            Some(connective @ Connective::Card(counts))
                if let Some(operands) = core.operands_of(connective)
                    && let [range] =
                        if sign { counts.clone() } else { counts.complement(operands.len()) }.ranges() =>
            {
                let terms = counted(&operands.iter().map(|operand| self.bit(operand)).collect::<Vec<_>>());
                self.rules.at_least(None, &terms, *range.start() as Weight);
                self.rules.at_least(None, &negated(&terms), -(*range.end() as Weight));
            }
            _ => {
                let bits = self.flattened(conjunct, |expr| {
                    let (core, sign) = expr.signed();
                    let operands = core.operands_of(if sign { &Connective::Or } else { &Connective::And })?;
                    Some(operands.iter().map(|operand| operand.clone().negated_if(!sign)).collect())
                });
                self.rules.clause(bits);
            }
        }
    }

    fn bit(&mut self, expr: &Expr) -> Bit {
        let Gates { rules, bits, .. } = self;
        expr.fold(|expr, operands: Vec<Bit>| match expr.connective() {
            None if let Some(var) = expr.as_var() => bits[&var],
            None => rules.reaches(&[], Weight::from(expr.value() != Some(true))),
            Some(Connective::Not) => !operands[0],
            Some(Connective::Or) => rules.any(&operands),
            Some(Connective::And) => !rules.any(&operands.iter().map(|&bit| !bit).collect::<Vec<_>>()),
            Some(Connective::Xor) => {
                let sum = rules.gate(operands.iter().copied());
                rules.parity(&[&operands[..], &[sum]].concat(), false);
                sum
            }
            Some(Connective::Card(counts)) => {
                let (terms, ranges) = (counted(&operands), counts.ranges().iter());
                let cases: Vec<Bit> = ranges
                    .map(|range| rules.lies_between(&terms, *range.start() as Weight, *range.end() as Weight))
                    .collect();
                rules.any(&cases)
            }
            Some(Connective::Exists(_) | Connective::Derivative(_)) => unreachable!("eliminated before"),
        })
    }
}
