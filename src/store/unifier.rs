//! The store's most general unifier, multiplied out.

use super::Store;
use super::component::Component;
use super::project::Dependents;
use crate::algebra::describe::polynomial;
use crate::algebra::diagram::{Change, Changes, Diagram};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::{Definition, Solved};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use rustc_hash::FxHashMap;

/// A term whose polynomial takes more steps than this stays factored.
const POLYNOMIAL_STEPS: usize = 1 << 14;

impl Store {
    /// The image of each variable under a reproductive unifier whose parameters are these variables.
    pub fn unifier(&self, vars: &[Var]) -> Limited<Vec<Expr>> {
        let mut images = FxHashMap::default();
        for (id, visible) in self.grouped(vars).components {
            let component = &self.components[&id];
            let is_whole = !component.has_constants && visible.len() == component.open;
            let mut loewenheim = |_| self.loewenheim_unifier(component, &visible).map(Some);
            let boole = |solved: &Solved, budget: &mut Budget| solved.boole_unifier(&visible, budget);
            images.extend(self.contest(component, boole, is_whole.then_some(&mut loewenheim))?);
        }
        // A representative that was not asked for is named by the first variable that equals it.
        let names: FxHashMap<Var, Var> =
            vars.iter().rev().filter_map(|&var| Some((self.resolve(var).as_var()?, var))).collect();
        let image = |&var: &Var| {
            let image =
                self.resolve(var).substitute(|open| images.get(&open).cloned().unwrap_or(Expr::Var(open)));
            image.substitute(|open| Expr::Var(if open.is_constant() { open } else { names[&open] }))
        };
        Ok(vars.iter().map(image).collect())
    }

    /// The function of the constants that a variable is forced to, if there is one.
    pub fn function_of_constants(&self, var: Var) -> Limited<Option<Expr>> {
        if self.components_of(&[var]).iter().any(|id| !self.components[id].has_constants) {
            return Ok(None);
        }
        Ok(self.unifier(&[var])?.pop().filter(|image| image.unknowns().is_empty()))
    }

    /// Löwenheim's `x + f(x)(x + b)`, not expanded.
    fn loewenheim_unifier(&self, component: &Component, vars: &[Var]) -> Limited<Vec<(Var, Expr)>> {
        let solution = self.example(&Expr::TRUE, vars)?.unwrap_or_default();
        let holds = Expr::and(self.open_posts(component));
        Ok(vars
            .iter()
            .map(|&var| (var, Expr::ite(holds.clone(), Expr::Var(var), Expr::Value(solution.contains(&var)))))
            .collect())
    }
}

impl Solved {
    /// Boole's successive elimination on the diagram, with the definitions composed after it.
    fn boole_unifier(&self, visible: &[Var], budget: &mut Budget) -> Budgeted<Vec<(Var, Expr)>> {
        let (mut relation, dependents) = self.relation(visible, Dependents::All, budget)?;
        let mut steps = Vec::new();
        for level in
            relation.graph().levels().into_iter().filter(|&level| !self.order.var(level).is_constant())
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
            images.push((self.order.var(level), self.written_out(&image, budget)?));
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
        let expanded = trial.attempt(|budget| polynomial(function, &self.order, budget))?;
        budget.spend(trial.spent)?;
        Ok(expanded.unwrap_or_else(|| function.graph().to_expr(&self.order)))
    }
}
