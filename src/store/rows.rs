//! The parity rows of a component whose rest is a Löwenheim factor. They go on being composed, so sums that
//! clash or force a value are found without a search.

use super::component::ComponentId;
use super::{Binding, Store};
use crate::algebra::affine::Affine;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::limits::{Limited, budget::Budget};

/// A sum that takes more to compose stays a plain post.
const STEPS_PER_ROW: usize = 1 << 12;

impl Store {
    /// A new post under the bindings, and under the rows that do not make it longer.
    pub(super) fn rewritten(&self, expr: &Expr) -> Expr {
        let simple = self.simplify(expr);
        if self.occurrences.is_empty() {
            return simple;
        }
        let short_row = |var| {
            let component =
                Some(&self.components[self.component_of(var)?.0]).filter(|own| own.is_loewenheim())?;
            component
                .definitions
                .rows
                .get(var)
                .filter(|row| row.vars.len() == 1 && !row.vars[0].is_constant())
        };
        // A literal stays, since it binds its variable at once.
        if simple.as_literal().is_some() {
            return simple;
        }
        simple.substitute(|var| short_row(var).map_or(Expr::Var(var), |row| self.simplify(&row.to_expr())))
    }

    /// The rows as equations, the oldest variable's first.
    pub(super) fn parity_rows(&self, id: ComponentId) -> Vec<Expr> {
        let mut rows: Vec<_> = self.components[id.0].definitions.rows.iter().collect();
        rows.sort_unstable_by_key(|row| row.0);
        rows.into_iter()
            .flat_map(|(var, row)| self.simplify(&Expr::Var(var).equals(row.to_expr())).conjuncts())
            .collect()
    }

    /// Composes in those equations that are sums. Returns the rows that now bind a variable; `None` if they clash.
    pub(super) fn add_rows<'a>(
        &mut self,
        id: ComponentId,
        equations: impl Iterator<Item = &'a Expr>,
    ) -> Limited<Option<Vec<Expr>>> {
        let mut implied = Vec::new();
        for equation in
            equations.filter(|equation| equation.signed().0.operands_of(&Connective::Xor).is_some())
        {
            let Some(sum) = self.components[id.0].definitions.as_sum(&self.simplify(equation)) else {
                continue;
            };
            if sum.vars.is_empty() && !sum.offset {
                return Ok(None);
            }
            self.solve_row(id, sum.plus_one(), None, &mut implied)?;
        }
        Ok(Some(implied))
    }

    /// Takes variables that were bound out of the rows. Returns the rows that now bind another.
    pub(super) fn bind_in_rows(&mut self, id: ComponentId, bindings: &[Binding]) -> Limited<Vec<Expr>> {
        let mut implied = Vec::new();
        for (var, value) in bindings {
            let definitions = &self.components[id.0].definitions;
            if definitions.rows.contains(*var) || definitions.rows_with(*var).next().is_some() {
                let Some(sum) = definitions.as_sum(&Expr::xor([Expr::Var(*var), value.clone()])) else {
                    continue;
                };
                self.solve_row(id, sum, Some(*var), &mut implied)?;
                self.component_mut(id).definitions.remove(*var);
            }
        }
        Ok(implied)
    }

    /// Solves `sum = 0` for the preferred variable if it has that, and else for its newest.
    fn solve_row(
        &mut self,
        id: ComponentId,
        sum: Affine,
        preferred: Option<Var>,
        implied: &mut Vec<Expr>,
    ) -> Limited<()> {
        let newest = sum.vars.iter().copied().rfind(|var| !var.is_constant());
        let Some(pivot) = preferred.filter(|&var| sum.contains(var)).or(newest) else { return Ok(()) };
        let definitions = &mut self.component_mut(id).definitions;
        for var in Budget::new(STEPS_PER_ROW)
            .attempt(|budget| definitions.eliminate(sum, pivot, budget))?
            .unwrap_or_default()
        {
            let binding =
                definitions.rows.get(var).filter(|row| row.vars.len() + usize::from(row.offset) <= 1);
            implied.extend(binding.map(|row| Expr::Var(var).equals(row.to_expr())));
        }
        Ok(())
    }
}
