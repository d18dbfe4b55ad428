//! Maximising with a solver for clauses.

use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::solvers::boolean::sat::encoder::SatLiteral;
use crate::solvers::boolean::sat::solver::{SatVerdict, Solver};
use crate::solvers::portfolio::problem::Problem;
use crate::solvers::portfolio::questions::Weights;
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use std::collections::VecDeque;

/// Maximises with the CDCL solver: adds up the weights in binary, and fixes the sum's bits from the top.
pub struct BitwiseDescent {
    pub solver: Solver,
    /// The bits not fixed yet, least significant first.
    bits: Vec<SatLiteral>,
    pub best: IBig,
}

impl BitwiseDescent {
    pub fn new(problem: &Problem, vars: &[Var], weights: &Weights) -> Limited<BitwiseDescent> {
        let (mut columns, mut best) = (Vec::<VecDeque<Expr>>::new(), IBig::ZERO);
        for var in vars {
            // A negative weight is paid anyway, and won back if the variable is false.
            let (weight, size) = (&weights[var], (&weights[var]).unsigned_abs());
            best += weight.clone().min(IBig::ZERO);
            columns.resize_with(columns.len().max(size.bit_len()), VecDeque::new);
            (0..size.bit_len())
                .filter(|&bit| size.bit(bit))
                .for_each(|bit| columns[bit].push_back(Expr::literal(*var, *weight > IBig::ZERO)));
        }
        let mut solver = Solver::of(&*problem.equations, problem.context.limits)?;
        let bits = solver.define_all(&binary_sum(columns))?;
        Ok(BitwiseDescent { solver, bits, best })
    }

    /// Says whether the maximum is found; then the solver's models are the optima.
    pub fn run(&mut self, mut conflicts: usize) -> Limited<bool> {
        while let Some(&bit) = self.bits.last() {
            let is_set = match self.solver.solve(&[bit], &mut conflicts)? {
                SatVerdict::Undecided => return Ok(false),
                verdict => matches!(verdict, SatVerdict::Satisfiable(_)),
            };
            self.bits.pop();
            self.solver.clause(SatLiteral::TRUE, [bit.negated_if(!is_set)])?;
            self.best += IBig::from(is_set) << self.bits.len();
        }
        Ok(true)
    }
}

/// The bits of the sum of columns of bits, by full adders.
fn binary_sum(mut columns: Vec<VecDeque<Expr>>) -> Vec<Expr> {
    let mut bits = Vec::new();
    while bits.len() < columns.len() {
        let mut column = std::mem::take(&mut columns[bits.len()]);
        while column.len() > 1 {
            let [a, b, c] = std::array::from_fn(|_| column.pop_front().unwrap_or(Expr::FALSE));
            column.push_back(Expr::xor([a.clone(), b.clone(), c.clone()]));
            columns.resize_with(columns.len().max(bits.len() + 2), VecDeque::new);
            columns[bits.len() + 1]
                .push_back(Expr::or([Expr::and([a.clone(), b.clone()]), Expr::and([c, Expr::or([a, b])])]));
        }
        bits.push(column.pop_front().unwrap_or(Expr::FALSE));
    }
    bits
}
