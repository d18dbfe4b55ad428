//! The unifier of a solved form, multiplied out.

use super::Solved;
use super::definitions::Definition;
use super::projection::Dependents;
use crate::algebra::describe::polynomial;
use crate::algebra::diagram::{Change, Changes, Diagram};
use crate::algebra::expr::{Expr, Var};
use crate::limits::budget::{Budget, Budgeted};

/// A term whose polynomial takes more steps than this stays factored.
const POLYNOMIAL_STEPS: usize = 1 << 14;

impl Solved {
    /// Boole's successive elimination on the diagram, with the definitions composed after it.
    pub fn boole_unifier(&self, visible: &[Var], budget: &mut Budget) -> Budgeted<Vec<(Var, Expr)>> {
        let (mut relation, dependents) = self.relation(visible, Dependents::All, budget)?;
        let mut steps = Vec::new();
        for level in
            relation.graph().levels().into_iter().filter(|&level| !self.order().var(level).is_constant())
        {
            let [at_zero, at_one] = relation.halves(level, budget)?;
            relation = at_zero.or(&at_one, budget)?;
            steps.push((level, at_zero, at_one));
        }
        let (mut unifier, mut images) = (Changes::default(), Vec::new());
        for (level, at_zero, at_one) in steps.into_iter().rev() {
            let (may_be_one, must_be_one) =
                (at_one.transform(&unifier, budget)?, at_zero.transform(&unifier, budget)?.not(budget)?);
            let image = Diagram::variable(level, budget)?.ite(&may_be_one, &must_be_one, budget)?;
            images.push((self.order().var(level), self.written_out(&image, budget)?));
            unifier.insert(level, Change::Replace(image));
        }
        for (var, definition) in dependents {
            images.push(match &definition {
                Definition::Affine(sum) if unifier.is_empty() => (var, sum.to_expr()),
                _ => (
                    var,
                    self.written_out(
                        &self.diagram(&definition, budget)?.transform(&unifier, budget)?,
                        budget,
                    )?,
                ),
            });
        }
        Ok(images)
    }

    fn written_out(&self, function: &Diagram, budget: &mut Budget) -> Budgeted<Expr> {
        let mut trial = Budget::new(POLYNOMIAL_STEPS);
        let expanded = trial.attempt(|budget| polynomial(function, self.order(), budget))?;
        budget.spend(trial.spent)?;
        Ok(expanded.unwrap_or_else(|| function.graph().to_expr(self.order())))
    }
}
