//! From a draft to a statement on the store's variables.

use super::draft::Draft;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::algebra::phrase::Phrase;
use crate::constraints::numbers::{Measure, Quantity, Statement};
use crate::constraints::{Constraints, Sort};
use crate::limits::Limited;
use crate::model::{Condition, Constraint, Linear, Literal, Operation};
use crate::sets::assertion::{Assertion, Tables};
use std::rc::Rc;

impl Draft {
    /// Ties the indicators that are in use to their shapes. Returns those that are the same as another variable.
    fn tie_indicators(&mut self, tables: &Rc<Tables>) -> Vec<(Var, Var)> {
        for var in std::mem::take(&mut self.abbreviations) {
            let shape = self.indicators.remove(&var).unwrap_or(Expr::TRUE);
            let literal = self.literal(&shape, tables);
            self.model.require(Row::equal(Sum::var(var), literal.to_sum()));
        }
        let (mut same, mut done) = (Vec::new(), 0);
        while done < self.model.constraints.len() && !self.indicators.is_empty() {
            for var in self.model.constraints[done].vars() {
                let Some(shape) = self.indicators.remove(&var) else { continue };
                match self.literal(&shape, tables) {
                    Literal { var: other, value: true } => same.push((var, other)),
                    literal => self.model.require(Row::equal(Sum::var(var), literal.to_sum())),
                }
            }
            done += 1;
        }
        same
    }

    /// The statement, with new variables of the store for those that no program has.
    pub fn finish(
        mut self,
        tables: &Rc<Tables>,
        source: Rc<Phrase>,
        constraints: &mut Constraints,
    ) -> Limited<Statement> {
        let same = self.tie_indicators(tables);
        let mut names = vec![None; self.model.domains.len()];
        self.outer.iter().for_each(|&(local, var)| names[local.index()] = Some(var));
        // In `Z #= X*Y` the result is Z itself, so that holes in its domain count.
        if let [
            ..,
            Constraint::Operation(Operation(_, [_, _, result])),
            Constraint::Linear(Linear(row, Condition::Always)),
        ] = &self.model.constraints[..]
            && let [(first, named), (second, last)] = &row.sum.terms[..]
            && let (named, last) = if named == result { (last, named) } else { (named, last) }
            && last == result
            && names[named.index()].is_some()
            && row.relation == Relation::Equal
            && row.sum.constant == Int::zero()
            && *first == -second.clone()
        {
            names[result.index()] = names[named.index()];
            self.model.constraints.pop();
        }
        let is_replaced: rustc_hash::FxHashSet<Var> =
            same.iter().map(|pair| pair.0).chain(self.indicators.keys().copied()).collect();
        for var in self.model.vars().filter(|var| !is_replaced.contains(var)) {
            if names[var.index()].is_none() {
                names[var.index()] = Some(constraints.variable(Sort::Integer)?);
            }
        }
        same.iter().for_each(|(var, other)| names[var.index()] = names[other.index()]);
        let name = |var: Var| names[var.index()].expect("a variable in use has a name");
        let measure = |(quantity, formula, size, is_infinite): (Quantity, Assertion, Var, Option<Var>)| {
            Rc::new(Measure {
                quantity,
                formula,
                size: name(size),
                is_infinite: is_infinite.map(name),
                source: source.clone(),
            })
        };
        Ok(Statement {
            domains: names
                .iter()
                .zip(self.model.domains)
                .filter_map(|(name, domain)| Some(((*name)?, domain)))
                .collect(),
            aliases: Vec::new(),
            rules: self.model.constraints.iter().map(|rule| rule.renamed(name)).collect(),
            measures: self.measures.into_iter().map(measure).collect(),
            source,
        })
    }
}
