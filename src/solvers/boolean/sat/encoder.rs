//! Expressions to clauses: Tseitin's encoding with only the implications that are needed, and
//! totalizers for counting.

use crate::algebra::counts::Counts;
use crate::algebra::expr::{Compound, Connective, Expr, Var};
use crate::limits::{Limited, deep};
use rustc_hash::FxHashMap;
use std::ops::Not;
use std::rc::Rc;

/// "At most one" takes a clause for each pair up to this many operands.
const PAIRWISE: usize = 16;

/// A literal as DIMACS numbers it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct SatLiteral(pub i32);

impl SatLiteral {
    /// The first variable is fixed to true.
    pub const TRUE: SatLiteral = SatLiteral(1);

    pub fn negated_if(self, condition: bool) -> SatLiteral {
        if condition { !self } else { self }
    }
}

impl Not for SatLiteral {
    type Output = SatLiteral;

    fn not(self) -> SatLiteral {
        SatLiteral(-self.0)
    }
}

pub trait Clauses {
    fn poll(&self) -> Limited<()>;
    fn add(&mut self, clause: impl Iterator<Item = SatLiteral>);
}

pub struct Tseitin<C> {
    pub clauses: C,
    pub literals: FxHashMap<Var, SatLiteral>,
    pub variables: i32,
    pub clause_count: usize,
    /// The literals of the current expression's parts, and whether each implies its part, and is implied.
    gates: FxHashMap<*const Compound, (SatLiteral, [bool; 2])>,
}

impl<C: Clauses> Tseitin<C> {
    pub fn new(mut clauses: C) -> Tseitin<C> {
        clauses.add([SatLiteral::TRUE].into_iter());
        Tseitin {
            clauses,
            literals: FxHashMap::default(),
            variables: 1,
            clause_count: 1,
            gates: FxHashMap::default(),
        }
    }

    pub fn fresh(&mut self) -> SatLiteral {
        self.variables += 1;
        SatLiteral(self.variables)
    }

    pub fn literal(&mut self, var: Var) -> SatLiteral {
        *self.literals.entry(var).or_insert_with(|| {
            self.variables += 1;
            SatLiteral(self.variables)
        })
    }

    /// Adds the clause "`guard` implies one of these".
    pub fn clause(
        &mut self,
        guard: SatLiteral,
        literals: impl IntoIterator<Item = SatLiteral>,
    ) -> Limited<()> {
        self.clauses
            .add(literals.into_iter().chain([!guard]).filter(|&literal| literal != !SatLiteral::TRUE));
        self.clause_count += 1;
        if self.clause_count.is_multiple_of(1 << 14) { self.clauses.poll() } else { Ok(()) }
    }

    /// Adds clauses by which `guard` implies the expression.
    pub fn require(&mut self, guard: SatLiteral, expr: &Expr) -> Limited<()> {
        let conjuncts = expr.conjuncts();
        let result = conjuncts.iter().try_for_each(|conjunct| match conjunct.signed() {
            (Expr::Compound(compound), value) => self.implication(guard, compound, value),
            _ => self.implying(conjunct, true).and_then(|literal| self.clause(guard, [literal])),
        });
        self.gates.clear();
        result
    }

    /// Literals that are equivalent to the expressions.
    pub fn define_all(&mut self, exprs: &[Expr]) -> Limited<Vec<SatLiteral>> {
        let literals = self.all_implying(exprs, false).and_then(|_| self.all_implying(exprs, true));
        self.gates.clear();
        literals
    }

    /// A literal that implies that the expression has this value.
    fn implying(&mut self, expr: &Expr, value: bool) -> Limited<SatLiteral> {
        let (core, is_positive) = expr.signed();
        let value = value == is_positive;
        let literal = match core {
            Expr::Value(constant) => SatLiteral::TRUE.negated_if(!constant),
            Expr::Var(var) => self.literal(*var),
            Expr::Compound(compound) => {
                let (literal, done) = self.gates.entry(Rc::as_ptr(compound)).or_insert_with(|| {
                    self.variables += 1;
                    (SatLiteral(self.variables), [false; 2])
                });
                let literal = *literal;
                if !std::mem::replace(&mut done[usize::from(value)], true) {
                    deep(|| self.implication(literal.negated_if(!value), compound, value))?;
                }
                literal
            }
        };
        Ok(literal.negated_if(!value))
    }

    fn all_implying(&mut self, operands: &[Expr], value: bool) -> Limited<Vec<SatLiteral>> {
        operands.iter().map(|operand| self.implying(operand, value)).collect()
    }

    /// Adds clauses by which `guard` implies that the compound has this value.
    fn implication(&mut self, guard: SatLiteral, compound: &Compound, value: bool) -> Limited<()> {
        let operands = &compound.operands;
        match (&compound.connective, value) {
            (Connective::And, true) | (Connective::Or, false) => self
                .all_implying(operands, value)?
                .into_iter()
                .try_for_each(|literal| self.clause(guard, [literal])),
            (Connective::And, false) | (Connective::Or, true) => {
                let literals = self.all_implying(operands, value)?;
                self.clause(guard, literals)
            }
            (Connective::Xor, _) => {
                self.all_implying(operands, false)?;
                let literals = self.all_implying(operands, true)?;
                self.parity(guard, literals, value)
            }
            (Connective::Card(counts), true) => self.count(guard, operands, counts),
            (Connective::Card(counts), false) => {
                self.count(guard, operands, &counts.complement(operands.len()))
            }
            _ => unreachable!("negations are signs; quantifiers and derivatives are eliminated before"),
        }
    }

    /// Cuts a long sum into sums of four, each spelled out as the clauses that forbid the wrong parity.
    fn parity(&mut self, guard: SatLiteral, mut literals: Vec<SatLiteral>, is_odd: bool) -> Limited<()> {
        while literals.len() > 4 {
            let (part, sum) = (literals.split_off(literals.len() - 3), self.fresh());
            self.parity(SatLiteral::TRUE, [part, vec![sum]].concat(), false)?;
            literals.push(sum);
        }
        (0..1u32 << literals.len()).filter(|ones| (ones.count_ones() % 2 == 1) != is_odd).try_for_each(
            |ones| {
                self.clause(
                    guard,
                    literals.iter().enumerate().map(|(at, literal)| literal.negated_if(ones >> at & 1 == 1)),
                )
            },
        )
    }

    fn count(&mut self, guard: SatLiteral, operands: &[Expr], counts: &Counts) -> Limited<()> {
        let total = operands.len();
        let mirrored = counts.mirrored(total);
        // Count the true operands or the false ones, whichever needs the smaller counter.
        let counted = counts.saturation(total) <= mirrored.saturation(total);
        let gaps = if counted { counts } else { &mirrored }.complement(total);
        let ceiling = gaps.ranges().iter().map(|gap| *gap.start()).max().unwrap_or(0);
        let floor =
            gaps.ranges().iter().map(|gap| gap.end() + 1).filter(|&above| above <= total).max().unwrap_or(0);
        let mut at_least = Vec::new();
        let mut too_many = Vec::new();
        if floor > 0 {
            let inputs = self.all_implying(operands, counted)?;
            if floor == 1 {
                self.clause(guard, inputs)?
            } else {
                at_least = self.totalizer(&inputs, floor, false)?
            }
        }
        if ceiling > 0 {
            let inputs: Vec<SatLiteral> =
                self.all_implying(operands, !counted)?.into_iter().map(SatLiteral::not).collect();
            if gaps.ranges().last() == Some(&(2..=total)) {
                return self.at_most_one(guard, inputs);
            }
            too_many = self.totalizer(&inputs, ceiling, true)?;
        }
        gaps.ranges().iter().filter(|gap| *gap.end() > 0 || floor > 1).try_for_each(|gap| {
            let below = gap.start().checked_sub(1).map(|count| !too_many[count]);
            self.clause(guard, below.into_iter().chain(at_least.get(*gap.end()).copied()))
        })
    }

    /// Pairwise, or else in groups that each have a commander.
    fn at_most_one(&mut self, guard: SatLiteral, mut inputs: Vec<SatLiteral>) -> Limited<()> {
        while inputs.len() > PAIRWISE {
            let mut commanders = Vec::new();
            for group in inputs.chunks(5) {
                let commander = self.fresh();
                group.iter().try_for_each(|&member| self.clause(member, [commander]))?;
                self.at_most_one(guard, group.to_vec())?;
                commanders.push(commander);
            }
            inputs = commanders;
        }
        (0..inputs.len()).try_for_each(|at| {
            inputs[..at].iter().try_for_each(|&other| self.clause(guard, [!other, !inputs[at]]))
        })
    }

    /// Outputs for "at least 1", … "at least `cap`" of the inputs. `upward`, the count implies its
    /// outputs; otherwise an output implies its count.
    pub fn totalizer(&mut self, inputs: &[SatLiteral], cap: usize, upward: bool) -> Limited<Vec<SatLiteral>> {
        if inputs.len() == 1 {
            return Ok(inputs.to_vec());
        }
        let (first, second) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.totalizer(first, cap, upward)?, self.totalizer(second, cap, upward)?);
        let outputs: Vec<SatLiteral> = (0..inputs.len().min(cap)).map(|_| self.fresh()).collect();
        for from_left in 0..=left.len() {
            for from_right in 0..=right.len().min(outputs.len() - from_left.min(outputs.len())) {
                let sum = from_left + from_right;
                if upward && sum > 0 {
                    let reached = [(&left, from_left), (&right, from_right)]
                        .map(|(side, count)| Some(!side[count.checked_sub(1)?]));
                    self.clause(!outputs[sum - 1], reached.into_iter().flatten())?;
                } else if !upward && sum < outputs.len() {
                    self.clause(
                        outputs[sum],
                        [left.get(from_left), right.get(from_right)].into_iter().flatten().copied(),
                    )?;
                }
            }
        }
        Ok(outputs)
    }
}
