//! The solutions of greatest weight.

use super::Store;
use super::solutions::{Sequence, Solutions};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::projection::Projection;
use crate::limits::Limited;
use crate::solvers::boolean::diagrams::heaviest_walk;
use crate::solvers::portfolio::questions::{self, Weights};
use dashu_int::IBig;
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
                Some(id) => questions::optimise(&store.problem(id), &cluster.vars, &by_var)?,
                None => heaviest_walk(Projection::unconstrained(&cluster.vars), &cluster.vars, &by_var),
            };
            let Some((weight, source)) = best else { return Ok(None) };
            total += weight;
            sources.push((source, cluster.vars));
        }
        Ok(Some((total, Solutions::new(&store, vars, sources))))
    }
}
