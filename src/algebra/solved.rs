//! A component in solved form: definitions, composed at once, and one diagram for the rest.

pub mod forced;

use super::affine::Affine;
use super::diagram::fingerprint::Fingerprint;
use super::diagram::order::Order;
use super::diagram::{Change, Changes, Diagram};
use super::expr::Model;
use super::expr::{Connective, Expr, Var};
use crate::limits::budget::{Budget, Budgeted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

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

#[derive(Clone)]
pub struct Solved {
    pub order: Order,
    pub definitions: FxHashMap<Var, Definition>,
    /// The Boole factor: what the parameters must satisfy.
    pub residual: Diagram,
    /// The variables and constants that the definitions and the residual may depend on.
    pub parameters: FxHashSet<Var>,
    /// Valid for the variables that it has; emptied when the residual changes.
    pub fingerprints: FxHashMap<Var, Fingerprint>,
    pub has_new_residual: bool,
}

impl Solved {
    pub fn new(order: Order) -> Solved {
        let (definitions, parameters, fingerprints) = Default::default();
        Solved {
            order,
            definitions,
            residual: Diagram::TRUE,
            parameters,
            fingerprints,
            has_new_residual: false,
        }
    }

    /// Takes in the solved form of other variables.
    pub fn merge(&mut self, other: Solved, budget: &mut Budget) -> Budgeted<()> {
        self.order.merge(&other.order);
        self.definitions.extend(other.definitions);
        self.parameters.extend(other.parameters);
        self.restrict(&other.residual, budget)
    }

    pub fn restrict(&mut self, condition: &Diagram, budget: &mut Budget) -> Budgeted<()> {
        let residual = self.residual.and(condition, budget)?;
        self.set_residual(residual);
        Ok(())
    }

    fn set_residual(&mut self, residual: Diagram) {
        self.has_new_residual |= residual != self.residual;
        self.residual = residual;
    }

    /// Composes an equation in.
    pub fn add(&mut self, equation: &Expr, budget: &mut Budget) -> Budgeted<()> {
        if !self.define(equation, budget)? {
            let condition = self.rewrite(equation, budget)?;
            self.restrict(&condition, budget)?;
        }
        Ok(())
    }

    /// Solves the equation for one variable if it has the form for that, and says whether it had.
    pub fn define(&mut self, equation: &Expr, budget: &mut Budget) -> Budgeted<bool> {
        if let Some(sum) = self.rewrite_affine(equation) {
            self.solve_affine(sum.plus_one(), budget)?;
            return Ok(true);
        }
        let (sum, is_odd) = equation.signed();
        let Some(terms) = sum.operands_of(&Connective::Xor) else { return Ok(false) };
        let is_candidate = |var: Var| {
            !var.is_constant()
                && !self.definitions.contains_key(&var)
                && (!self.parameters.contains(&var) || !self.is_in_affine(var))
        };
        let candidates = terms
            .iter()
            .enumerate()
            .filter_map(|(at, term)| Some((at, term.as_var().filter(|&var| is_candidate(var))?)));
        // A variable that nothing mentions yet costs nothing to eliminate; of the others, take the topmost.
        let Some((at, var)) =
            candidates.min_by_key(|&(_, var)| (self.parameters.contains(&var), self.order.level(var)))
        else {
            return Ok(false);
        };
        let others = Expr::xor(terms[..at].iter().chain(&terms[at + 1..]).cloned()).negated_if(is_odd);
        let value = self.rewrite(&others, budget)?;
        if self.parameters.contains(&var)
            && value.change([self.order.level(var)], Change::Exists, budget)? != value
        {
            return Ok(false);
        }
        self.compose(var, Definition::Diagram(value), budget)?;
        Ok(true)
    }

    fn is_in_affine(&self, var: Var) -> bool {
        self.definitions
            .values()
            .any(|definition| matches!(definition, Definition::Affine(sum) if sum.contains(var)))
    }

    /// The expression under the definitions, as a diagram.
    pub fn rewrite(&mut self, expr: &Expr, budget: &mut Budget) -> Budgeted<Diagram> {
        self.parameters.extend(expr.vars().into_iter().filter(|var| !self.definitions.contains_key(var)));
        Diagram::build(expr, &self.order, budget, |var, budget| self.value(var, budget))
    }

    /// A variable as a function of the parameters.
    pub fn value(&self, var: Var, budget: &mut Budget) -> Budgeted<Diagram> {
        match self.definitions.get(&var) {
            Some(definition) => self.diagram(definition, budget),
            None => Diagram::variable(self.order.level(var), budget),
        }
    }

    pub fn diagram(&self, definition: &Definition, budget: &mut Budget) -> Budgeted<Diagram> {
        match definition {
            Definition::Diagram(diagram) => Ok(diagram.clone()),
            Definition::Affine(sum) => Diagram::build(&sum.to_expr(), &self.order, budget, |var, budget| {
                Diagram::variable(self.order.level(var), budget)
            }),
        }
    }

    /// The expression under the definitions, if that is a sum.
    fn rewrite_affine(&self, expr: &Expr) -> Option<Affine> {
        let mut sum = Affine::of(expr)?;
        let mut defined = Vec::new();
        for var in &sum.vars {
            match self.definitions.get(var) {
                Some(Definition::Affine(definition)) => defined.push(&**definition),
                Some(Definition::Diagram(_)) => return None,
                None => {}
            }
        }
        sum.vars.retain(|var| !self.definitions.contains_key(var));
        Some(Affine::sum(defined.into_iter().chain([&sum])))
    }

    /// Solves `sum = 0` for its newest variable, so that labeling meets the parameters first.
    fn solve_affine(&mut self, mut sum: Affine, budget: &mut Budget) -> Budgeted<()> {
        let unknowns = sum.vars.iter().copied().filter(|var| !var.is_constant());
        let Some(pivot) = unknowns.max_by_key(|&var| self.order.level(var)) else {
            let condition = self.rewrite(&!sum.to_expr(), budget)?;
            return self.restrict(&condition, budget);
        };
        sum.vars.retain(|&var| var != pivot);
        self.parameters.extend(&sum.vars);
        self.compose(pivot, Definition::Affine(sum.into()), budget)
    }

    /// Composes the substitution of one variable with the unifier so far (Grubmüller, Algorithm 16).
    fn compose(&mut self, var: Var, value: Definition, budget: &mut Budget) -> Budgeted<()> {
        self.substitute(&FxHashMap::from_iter([(var, value.clone())]), budget)?;
        self.fingerprints.remove(&var);
        self.definitions.insert(var, value);
        Ok(())
    }

    /// Replaces parameters everywhere. A parameter of an affine definition gets an affine value.
    pub fn substitute(&mut self, values: &FxHashMap<Var, Definition>, budget: &mut Budget) -> Budgeted<()> {
        if !values.keys().any(|var| self.parameters.contains(var)) {
            return Ok(());
        }
        let mut changes = Changes::default();
        if self.residual != Diagram::TRUE
            || self.definitions.values().any(|old| matches!(old, Definition::Diagram(_)))
        {
            for (&var, value) in values {
                changes.insert(self.order.level(var), Change::Replace(self.diagram(value, budget)?));
            }
        }
        // Nothing changes until all is computed, so an attempt that runs out of budget can be repeated.
        let mut changed = Vec::new();
        for (&var, definition) in &self.definitions {
            let new = match definition {
                Definition::Diagram(old) => match old.transform(&changes, budget)? {
                    new if new == *old => continue,
                    new => Definition::Diagram(new),
                },
                Definition::Affine(old) if let Some(new) = substitute_affine(old, values) => {
                    Definition::Affine(new.into())
                }
                Definition::Affine(_) => continue,
            };
            changed.push((var, new));
        }
        let residual = self.residual.transform(&changes, budget)?;
        self.set_residual(residual);
        for var in values.keys() {
            self.parameters.remove(var);
        }
        for (var, definition) in changed {
            self.fingerprints.remove(&var);
            self.definitions.insert(var, definition);
        }
        Ok(())
    }

    /// Whether, for all values of the constants, some values of the variables are a solution.
    pub fn is_solvable(&self, budget: &mut Budget) -> Budgeted<bool> {
        if self.residual.level() == super::diagram::Level::TERMINAL
            || !self.parameters.iter().any(|var| var.is_constant())
        {
            return Ok(self.residual != Diagram::FALSE);
        }
        let unknowns =
            self.parameters.iter().filter(|var| !var.is_constant()).map(|&var| self.order.level(var));
        Ok(self.residual.change(unknowns, Change::Exists, budget)? == Diagram::TRUE)
    }

    /// Some solution, for some values of the constants.
    pub fn model(&self) -> Option<Model> {
        let mut ones: Model =
            self.residual.graph().first_solution().into_iter().map(|level| self.order.var(level)).collect();
        let is_true = |definition: &Definition| definition.evaluate(&self.order, |var| ones.contains(&var));
        let defined: Vec<Var> =
            self.definitions.iter().filter(|(_, value)| is_true(value)).map(|(&var, _)| var).collect();
        ones.extend(defined);
        (self.residual != Diagram::FALSE).then_some(ones)
    }
}

fn substitute_affine(sum: &Affine, values: &FxHashMap<Var, Definition>) -> Option<Affine> {
    let replaced: Vec<Var> = if values.len() < sum.vars.len() {
        values.keys().copied().filter(|&var| sum.contains(var)).collect()
    } else {
        sum.vars.iter().copied().filter(|var| values.contains_key(var)).collect()
    };
    let terms = replaced.iter().map(|var| match &values[var] {
        Definition::Affine(value) => &**value,
        Definition::Diagram(_) => unreachable!("a parameter of a sum is never defined by a diagram"),
    });
    let cancelled = Affine { vars: replaced.clone(), offset: false };
    (!replaced.is_empty()).then(|| Affine::sum(terms.chain([sum, &cancelled])))
}
