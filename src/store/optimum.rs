//! The solutions of greatest weight.

use super::Store;
use super::component::ComponentId;
use super::project::{Dependents, Projection};
use super::search::Search;
use super::solutions::{Sequence, Solutions, Source};
use crate::algebra::diagram::graph::Graph;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::Solved;
use crate::limits::Limited;
use crate::limits::budget::Budget;
use crate::solvers::sat::encoder::Literal;
use crate::solvers::sat::solver::{Solver, Verdict};
use crate::solvers::walk::Walk;
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

type Weights = FxHashMap<Var, IBig>;

impl Store {
    /// The greatest sum of the weights of the true variables, and the assignments that reach it.
    pub fn maximum(&self, vars: &[Var], weights: &[IBig]) -> Limited<Option<(IBig, Solutions)>> {
        let (mut total, mut by_var) = (IBig::ZERO, Weights::default());
        for (&var, weight) in vars.iter().zip(weights) {
            match self.resolve(var) {
                Expr::Var(open) => *by_var.entry(open).or_default() += weight,
                value => total += weight * u8::from(value.value() == Some(true)),
            }
        }
        let mut store = self.clone();
        let Some(clusters) = store.clusters(vars, Sequence::Lexicographic)? else { return Ok(None) };
        let mut sources = Vec::new();
        for cluster in clusters {
            let best = match cluster.component {
                Some(id) => store.component_maximum(id, &cluster.vars, &by_var)?,
                None => heaviest_walk(Projection::unconstrained(&cluster.vars), &cluster.vars, &by_var),
            };
            let Some((weight, source)) = best else { return Ok(None) };
            total += weight;
            sources.push((source, cluster.vars));
        }
        Ok(Some((total, Solutions::new(&store, vars, sources))))
    }

    fn component_maximum(
        &self,
        id: ComponentId,
        vars: &[Var],
        weights: &Weights,
    ) -> Limited<Option<(IBig, Source)>> {
        let component = &self.components[&id];
        let read = |solved: &Solved, budget: &mut Budget| {
            Ok(heaviest_walk(solved.projection(vars, Dependents::None, budget)?, vars, weights))
        };
        let mut descent = None;
        let mut rival = |conflicts| {
            let mut current = descent
                .take()
                .map_or_else(|| Descent::new(&self.open_posts(component), vars, weights), Ok)?;
            if !current.run(conflicts)? {
                descent = Some(current);
                return Ok(None);
            }
            let search = Search::new(self, id, vars, true).narrowed_to(current.solver);
            Ok(Some(Some((current.best, Source::Search(search.into())))))
        };
        self.contest(component, read, (!component.has_constants).then_some(&mut rival))
    }
}

fn heaviest_walk(mut projection: Projection, vars: &[Var], weights: &Weights) -> Option<(IBig, Source)> {
    if projection.graph.root == Graph::FALSE {
        return None;
    }
    let by_depth: Vec<IBig> =
        projection.levels.iter().map(|&level| weights[&projection.order.var(level)].clone()).collect();
    let best;
    (best, projection.graph) = projection.graph.heaviest(&projection.levels, &by_depth);
    let mut walk = Walk::new(projection, vars);
    walk.when_skipped =
        by_depth.iter().map(|weight| (*weight != IBig::ZERO).then(|| *weight > IBig::ZERO)).collect();
    Some((best, Source::Walk(walk.into())))
}

/// Maximises with the CDCL solver: adds up the weights in binary, and fixes the sum's bits from the top.
struct Descent {
    solver: Solver,
    /// The bits not fixed yet, least significant first.
    bits: Vec<Literal>,
    best: IBig,
}

impl Descent {
    fn new(constraints: &[Expr], vars: &[Var], weights: &Weights) -> Limited<Descent> {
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
        let mut solver = Solver::of(constraints)?;
        let bits = solver.define_all(&binary_sum(columns))?;
        Ok(Descent { solver, bits, best })
    }

    /// Says whether the maximum is found; then the solver's models are the optima.
    fn run(&mut self, mut conflicts: usize) -> Limited<bool> {
        while let Some(&bit) = self.bits.last() {
            let is_set = match self.solver.solve(&[bit], &mut conflicts)? {
                Verdict::Undecided => return Ok(false),
                verdict => matches!(verdict, Verdict::Satisfiable(_)),
            };
            self.bits.pop();
            self.solver.clause(Literal::TRUE, [bit.negated_if(!is_set)])?;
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
