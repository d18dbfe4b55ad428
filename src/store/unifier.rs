//! The store's most general unifier, multiplied out.

use super::Store;
use super::component::Component;
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::solvers::portfolio::questions;
use crate::solvers::portfolio::race::{Rival, Turn};
use rustc_hash::FxHashMap;
impl Store {
    /// The image of each variable under a reproductive unifier whose parameters are these variables.
    pub fn unifier(&self, vars: &[Var]) -> Limited<Vec<Expr>> {
        let mut images = FxHashMap::default();
        for (id, visible) in self.grouped(vars).components {
            let component = &self.components[id.0];
            let is_whole = !component.has_constants && visible.len() == component.open;
            let loewenheim: Rival<_> =
                Box::new(|_| self.loewenheim_unifier(component, &visible).map(Turn::Answered));
            images.extend(questions::unify(&self.problem(id), &visible, is_whole.then_some(loewenheim))?);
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
        if self.components_of(&[var]).iter().any(|id| !self.components[id.0].has_constants) {
            return Ok(None);
        }
        Ok(self.unifier(&[var])?.pop().filter(|image| image.unknowns().is_empty()))
    }

    /// Löwenheim's `x + f(x)(x + b)` for the parameters, not expanded, with the definitions composed after it.
    fn loewenheim_unifier(&self, component: &Component, vars: &[Var]) -> Limited<Vec<(Var, Expr)>> {
        let (solution, definitions) =
            (self.example(&Expr::TRUE, vars)?.unwrap_or_default(), &component.definitions);
        let is_open = |expr: &Expr| expr.vars().iter().all(|&var| self.component_of(var).is_some());
        let row = |var| {
            definitions.rows.get(var).map(|row| row.to_expr()).filter(is_open).unwrap_or(Expr::Var(var))
        };
        let value = |var| {
            definitions
                .get(var)
                .map(|value| value.to_expr(&definitions.order))
                .filter(is_open)
                .map_or(Expr::Var(var), |value| value.substitute(row))
        };
        let values: FxHashMap<Var, Expr> = vars.iter().map(|&var| (var, value(var))).collect();
        let holds = Expr::and(self.open_posts(component)).substitute(|var| values[&var].clone());
        let image = |parameter| {
            Expr::ite(holds.clone(), Expr::Var(parameter), Expr::Value(solution.contains(&parameter)))
        };
        Ok(vars.iter().map(|var| (*var, values[var].substitute(image))).collect())
    }
}
