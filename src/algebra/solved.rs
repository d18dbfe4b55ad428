//! A solved form: definitions, composed at once, and a Boole factor for the rest.

pub mod definitions;
mod forced;
pub mod projection;
mod unifier;

use super::affine::Affine;
use super::diagram::order::Order;
use super::diagram::{Change, Changes, Diagram};
use super::expr::{Connective, Expr, Ones, Var};
use crate::limits::budget::{Budget, Budgeted};
use definitions::{Definition, Definitions};
use forced::Fingerprints;
use rustc_hash::FxHashMap;

/// What the parameters must satisfy, as one diagram. Boole's unifier of it is multiplied out only on request.
#[derive(Clone)]
pub struct BooleFactor {
    pub diagram: Diagram,
    /// Whether the diagram has changed since forced variables were looked for.
    is_new: bool,
    /// How many nodes it had when they were last counted.
    size: u32,
    /// There are none while nothing is defined, and until they are needed again after the diagram has changed.
    fingerprints: Option<Box<Fingerprints>>,
}

impl Default for BooleFactor {
    fn default() -> BooleFactor {
        BooleFactor { diagram: Diagram::TRUE, is_new: false, size: 0, fingerprints: None }
    }
}

impl BooleFactor {
    fn set(&mut self, diagram: Diagram) {
        if diagram != self.diagram {
            *self = BooleFactor { diagram, is_new: true, size: self.size, fingerprints: None };
        }
    }

    /// Notes that a variable is new, or has a new definition.
    fn touch(&mut self, var: Var) {
        if let Some(fingerprints) = &mut self.fingerprints {
            fingerprints.outdated.push(var);
        }
    }
}

#[derive(Clone, Default)]
pub struct Solved {
    pub definitions: Definitions,
    pub rest: BooleFactor,
}

impl Solved {
    pub fn new(order: Order) -> Solved {
        let mut solved = Solved::default();
        solved.definitions.order = order;
        solved
    }

    pub fn order(&self) -> &Order {
        &self.definitions.order
    }

    /// Takes in the solved form of other variables.
    pub fn merge(&mut self, other: &Solved, budget: &mut Budget) -> Budgeted<()> {
        self.definitions.merge(&other.definitions);
        other
            .definitions
            .parameters()
            .chain(other.definitions.defined())
            .for_each(|var| self.rest.touch(var));
        self.restrict(&other.rest.diagram, budget)
    }

    pub fn restrict(&mut self, condition: &Diagram, budget: &mut Budget) -> Budgeted<()> {
        let diagram = self.rest.diagram.and(condition, budget)?;
        self.rest.set(diagram);
        Ok(())
    }

    fn admit(&mut self, vars: &[Var]) {
        vars.iter().filter(|&&var| self.definitions.admit(var)).for_each(|&var| self.rest.touch(var));
    }

    /// Composes equations in.
    pub fn add_all(&mut self, equations: &[Expr], budget: &mut Budget) -> Budgeted<()> {
        // Values of parameters go in as one cube, which is one pass over the diagram.
        let is_value = |equation: &Expr| {
            equation.as_literal().is_some_and(|(var, _)| self.definitions.is_parameter(var))
        };
        let (values, others): (Vec<Expr>, Vec<Expr>) = equations.iter().cloned().partition(is_value);
        if !values.is_empty() {
            let cube = self.rewrite(&Expr::and(values), budget)?;
            self.restrict(&cube, budget)?;
        }
        for equation in &others {
            if !self.define(equation, budget)? {
                let condition = self.rewrite(equation, budget)?;
                self.restrict(&condition, budget)?;
            }
        }
        Ok(())
    }

    /// Solves the equation for one variable if it has the form for that, and says whether it had.
    pub fn define(&mut self, equation: &Expr, budget: &mut Budget) -> Budgeted<bool> {
        let (sum, is_odd) = equation.signed();
        let terms = sum.operands_of(&Connective::Xor);
        if (terms.is_some() || sum.connective().is_none())
            && let Some(sum) = self.definitions.as_sum(equation)
        {
            self.solve_affine(sum.plus_one(), budget)?;
            return Ok(true);
        }
        let (Some(terms), definitions) = (terms, &self.definitions) else { return Ok(false) };
        let is_candidate = |var: Var| {
            !var.is_constant() && !definitions.defines(var) && definitions.rows_with(var).next().is_none()
        };
        let candidates = terms
            .iter()
            .enumerate()
            .filter_map(|(at, term)| Some((at, term.as_var().filter(|&var| is_candidate(var))?)));
        // A variable that nothing mentions yet costs nothing to eliminate; of the others, take the topmost.
        let Some((at, var)) =
            candidates.min_by_key(|&(_, var)| (definitions.is_parameter(var), self.order().level(var)))
        else {
            return Ok(false);
        };
        let others = Expr::xor(terms[..at].iter().chain(&terms[at + 1..]).cloned()).negated_if(is_odd);
        let value = self.rewrite(&others, budget)?;
        if self.definitions.is_parameter(var)
            && value.change([self.order().level(var)], Change::Exists, budget)? != value
        {
            return Ok(false);
        }
        self.compose(var, Definition::Diagram(value), budget)?;
        Ok(true)
    }

    /// The expression under the definitions, as a diagram.
    pub fn rewrite(&mut self, expr: &Expr, budget: &mut Budget) -> Budgeted<Diagram> {
        self.admit(&expr.vars());
        Diagram::build(expr, self.order(), budget, |var, budget| self.value(var, budget))
    }

    /// A variable as a function of the parameters.
    pub fn value(&self, var: Var, budget: &mut Budget) -> Budgeted<Diagram> {
        match self.definitions.get(var) {
            Some(definition) => self.diagram(&definition, budget),
            None => Diagram::variable(self.order().level(var), budget),
        }
    }

    pub fn diagram(&self, definition: &Definition, budget: &mut Budget) -> Budgeted<Diagram> {
        match definition {
            Definition::Diagram(diagram) => Ok(diagram.clone()),
            Definition::Affine(sum) => Diagram::build(&sum.to_expr(), self.order(), budget, |var, budget| {
                Diagram::variable(self.order().level(var), budget)
            }),
        }
    }

    /// Solves `sum = 0` for its newest variable, so that labeling meets the parameters first.
    fn solve_affine(&mut self, mut sum: Affine, budget: &mut Budget) -> Budgeted<()> {
        let unknowns = sum.vars.iter().copied().filter(|var| !var.is_constant());
        let Some(pivot) = unknowns.max_by_key(|&var| self.order().level(var)) else {
            let condition = self.rewrite(&!sum.to_expr(), budget)?;
            return self.restrict(&condition, budget);
        };
        sum.vars.retain(|&var| var != pivot);
        self.admit(&sum.vars);
        self.compose(pivot, Definition::Affine(sum.into()), budget)
    }

    /// Composes the substitution of one variable with the unifier so far (Grubmüller, Algorithm 16).
    fn compose(&mut self, var: Var, value: Definition, budget: &mut Budget) -> Budgeted<()> {
        self.substitute(&[(var, value.clone())], budget)?;
        match value {
            Definition::Affine(row) => self.definitions.set_row(var, std::rc::Rc::unwrap_or_clone(row)),
            Definition::Diagram(diagram) => self.definitions.diagrams.insert(var, diagram),
        }
        self.rest.touch(var);
        Ok(())
    }

    /// Replaces parameters everywhere. A parameter of a row gets a sum.
    fn substitute(&mut self, values: &[(Var, Definition)], budget: &mut Budget) -> Budgeted<()> {
        if !values.iter().any(|value| self.definitions.is_parameter(value.0)) {
            return Ok(());
        }
        let (mut changes, mut sums) = (Changes::default(), FxHashMap::default());
        for (var, value) in values {
            if self.rest.diagram != Diagram::TRUE || !self.definitions.diagrams.is_empty() {
                changes.insert(self.order().level(*var), Change::Replace(self.diagram(value, budget)?));
            }
            if let Definition::Affine(sum) = value
                && !self.definitions.rows.is_empty()
            {
                sums.insert(*var, &**sum);
            }
        }
        // Nothing changes until all is computed, so an attempt that runs out of budget can be repeated.
        let (rows, mut diagrams) = (self.definitions.substituted_rows(&sums, budget)?, Vec::new());
        for (var, old) in self.definitions.diagrams.iter() {
            diagrams.extend(Some((var, old.transform(&changes, budget)?)).filter(|new| new.1 != *old));
        }
        let rest = self.rest.diagram.transform(&changes, budget)?;
        self.rest.set(rest);
        values.iter().for_each(|value| self.definitions.remove(value.0));
        for (var, row) in rows {
            self.definitions.set_row(var, row);
            self.rest.touch(var);
        }
        for (var, diagram) in diagrams {
            self.definitions.diagrams.insert(var, diagram);
            self.rest.touch(var);
        }
        Ok(())
    }

    /// Whether some values of the variables are a solution: for all values of the constants, or for some.
    pub fn is_solvable(&self, for_all_constants: bool, budget: &mut Budget) -> Budgeted<bool> {
        if !for_all_constants || !self.definitions.has_constants {
            return Ok(self.rest.diagram != Diagram::FALSE);
        }
        let unknowns = self
            .rest
            .diagram
            .graph()
            .levels()
            .into_iter()
            .filter(|&level| !self.order().var(level).is_constant());
        Ok(self.rest.diagram.change(unknowns, Change::Exists, budget)? == Diagram::TRUE)
    }

    /// Some solution of a solvable form, for some values of the constants.
    pub fn model(&self) -> Ones {
        let mut ones: Ones = self
            .rest
            .diagram
            .graph()
            .first_solution()
            .into_iter()
            .map(|level| self.order().var(level))
            .collect();
        let is_true = |&var: &Var| {
            self.definitions
                .get(var)
                .is_some_and(|value| value.evaluate(self.order(), |var| ones.contains(&var)))
        };
        let defined: Vec<Var> = self.definitions.defined().filter(is_true).collect();
        ones.extend(defined);
        ones
    }
}
