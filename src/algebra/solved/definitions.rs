//! The first factor of a unifier: variables that are defined as functions of parameters.

use crate::algebra::affine::Affine;
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::order::Order;
use crate::algebra::expr::{Expr, Var};
use crate::limits::budget::{Budget, Budgeted};
use crate::persistent::{Rope, Table};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Rows up to this length are found through their parameters. Longer ones are searched.
const SHORT_ROW: usize = 16;

/// A function of the parameters, which are the variables without a definition.
#[derive(Clone)]
pub enum Definition {
    Affine(Rc<Affine>),
    Diagram(Diagram),
}

impl Definition {
    pub fn evaluate(&self, order: &Order, value_of: impl Fn(Var) -> bool) -> bool {
        match self {
            Definition::Affine(sum) => sum.vars.iter().fold(sum.offset, |value, &var| value ^ value_of(var)),
            Definition::Diagram(diagram) => diagram.evaluate(|level| value_of(order.var(level))),
        }
    }

    pub fn to_expr(&self, order: &Order) -> Expr {
        match self {
            Definition::Affine(sum) => sum.to_expr(),
            Definition::Diagram(diagram) => diagram.graph().to_expr(order),
        }
    }

    /// The parameters that it depends on.
    pub fn support(&self, order: &Order) -> Vec<Var> {
        match self {
            Definition::Affine(sum) => sum.vars.clone(),
            Definition::Diagram(diagram) => {
                diagram.graph().levels().into_iter().map(|level| order.var(level)).collect()
            }
        }
    }
}

/// Each is a true equation. A row has only parameters; a diagram may also have variables with rows.
#[derive(Clone, Default)]
pub struct Definitions {
    pub order: Order,
    pub rows: Table<Var, Rc<Affine>>,
    pub diagrams: Table<Var, Diagram>,
    /// The variables and constants without a definition, each with the short rows that have or had it.
    parameters: Table<Var, Rope<Var>>,
    long_rows: Table<Var, ()>,
    pub has_constants: bool,
}

/// New values of rows, which are not in place yet.
pub type ChangedRows = Vec<(Var, Affine)>;

impl Definitions {
    pub fn get(&self, var: Var) -> Option<Definition> {
        self.rows
            .get(var)
            .cloned()
            .map(Definition::Affine)
            .or_else(|| self.diagrams.get(var).cloned().map(Definition::Diagram))
    }

    pub fn defines(&self, var: Var) -> bool {
        self.rows.contains(var) || self.diagrams.contains(var)
    }

    pub fn defined(&self) -> impl Iterator<Item = Var> {
        self.rows.keys().chain(self.diagrams.keys())
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.diagrams.is_empty()
    }

    pub fn parameters(&self) -> impl Iterator<Item = Var> {
        self.parameters.keys()
    }

    pub fn is_parameter(&self, var: Var) -> bool {
        self.parameters.contains(var)
    }

    /// Makes a variable a parameter unless it is known, and says whether it was new.
    pub fn admit(&mut self, var: Var) -> bool {
        let is_new = !self.is_parameter(var) && !self.defines(var);
        if is_new {
            self.parameters.insert(var, Rope::default());
            self.has_constants |= var.is_constant();
        }
        is_new
    }

    pub fn remove(&mut self, var: Var) {
        self.rows.remove(var);
        self.long_rows.remove(var);
        self.diagrams.remove(var);
        self.parameters.remove(var);
    }

    pub fn set_row(&mut self, var: Var, row: Affine) {
        let old = self.rows.get(var).filter(|old| old.vars.len() <= SHORT_ROW).cloned();
        if row.vars.len() > SHORT_ROW {
            self.long_rows.insert(var, ());
        } else {
            self.long_rows.remove(var);
            for &parameter in
                row.vars.iter().filter(|&&own| old.as_ref().is_none_or(|old| !old.contains(own)))
            {
                let mut users = self.parameters.remove(parameter).unwrap_or_default();
                users.push(var);
                self.parameters.insert(parameter, users);
            }
        }
        self.rows.insert(var, row.into());
    }

    /// The variables whose rows have this parameter, perhaps with repeats.
    pub fn rows_with(&self, parameter: Var) -> impl Iterator<Item = Var> {
        let users = self.parameters.get(parameter);
        let candidates = users
            .into_iter()
            .flat_map(|short| short.items().into_iter().copied().chain(self.long_rows.keys()));
        candidates.filter(move |&var| self.rows.get(var).is_some_and(|row| row.contains(parameter)))
    }

    /// Takes in the definitions of other variables.
    pub fn merge(&mut self, other: &Definitions) {
        self.order.merge(&other.order);
        other.parameters().for_each(|var| _ = self.admit(var));
        other.rows.iter().for_each(|(var, row)| self.set_row(var, (**row).clone()));
        other.diagrams.iter().for_each(|(var, diagram)| self.diagrams.insert(var, diagram.clone()));
    }

    /// The expression under the definitions, if that is a sum.
    pub fn as_sum(&self, expr: &Expr) -> Option<Affine> {
        let mut sum =
            Affine::of(expr).filter(|sum| !sum.vars.iter().any(|&var| self.diagrams.contains(var)))?;
        let defined: Vec<&Affine> =
            sum.vars.iter().filter_map(|&var| self.rows.get(var)).map(|row| &**row).collect();
        sum.vars.retain(|&var| !self.rows.contains(var));
        Some(Affine::sum(defined.into_iter().chain([&sum])))
    }

    /// The rows that change if these parameters are replaced by sums.
    pub fn substituted_rows(
        &self,
        values: &FxHashMap<Var, &Affine>,
        budget: &mut Budget,
    ) -> Budgeted<ChangedRows> {
        let mut uses: Vec<(Var, Var)> = values
            .keys()
            .flat_map(|&parameter| self.rows_with(parameter).map(move |var| (var, parameter)))
            .collect();
        uses.sort_unstable();
        uses.dedup();
        let changed = |own: &[(Var, Var)]| {
            let cancelled = Affine { vars: own.iter().map(|entry| entry.1).collect(), offset: false };
            let old = self.rows.get(own[0].0).map(|row| &**row);
            let row = Affine::sum(
                cancelled.vars.iter().map(|parameter| values[parameter]).chain(old).chain([&cancelled]),
            );
            budget.spend(row.vars.len() / 256).map(|()| (own[0].0, row))
        };
        uses.chunk_by(|left, right| left.0 == right.0).map(changed).collect()
    }

    /// Gaussian elimination: solves `sum = 0` for one of its variables. Returns the variables with new rows.
    pub fn eliminate(&mut self, mut sum: Affine, pivot: Var, budget: &mut Budget) -> Budgeted<Vec<Var>> {
        sum.vars.retain(|&var| var != pivot);
        let mut changed = self.substituted_rows(&FxHashMap::from_iter([(pivot, &sum)]), budget)?;
        sum.vars.iter().for_each(|&var| _ = self.admit(var));
        self.remove(pivot);
        changed.push((pivot, sum));
        Ok(changed
            .into_iter()
            .map(|(var, row)| {
                self.set_row(var, row);
                var
            })
            .collect())
    }
}
