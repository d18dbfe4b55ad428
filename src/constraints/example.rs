//! One solution with values that can be written down, though the universe is open.

use super::{Claim, Constraints, Forced};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::sets::Value;
use crate::sets::assertion::{Assertion, Predicate};
use crate::sets::questions::SetTerm;
use crate::values::Elements;

impl Constraints {
    /// The elements that something tied to these variables tells from all others.
    pub fn named_elements(&self, vars: &[Var]) -> Elements {
        !&self.classes(&SetTerm { expr: Expr::FALSE, tables: Default::default() }, &self.closure(vars))[0]
    }

    /// Values for some variables in a solution where each set, or else its complement, has only these elements.
    pub fn example(
        &self,
        vars: &[Var],
        elements: &Elements,
        may_be_infinite: bool,
    ) -> Limited<Option<Vec<Forced>>> {
        let closure = self.closure(vars);
        let confined = |&var: &Var| -> Assertion {
            SetTerm::of_var(var).formula(|tables, set| {
                let all = tables.constant(elements.clone());
                let mut within = |set| tables.atom(Predicate::Subset, vec![set, all.clone()]);
                Expr::or([within(set.clone()), if may_be_infinite { within(!set) } else { Expr::FALSE }])
            })
        };
        let sets = vars.iter().filter(|&&var| closure.sets.contains(&var) && !self.numbers.network.has(var));
        let Some(assumed) = self.with(&sets.map(confined).map(Claim::Set).collect::<Vec<_>>())? else {
            return Ok(None);
        };
        let Some(lowered) = assumed.lower(&assumed.closure(vars), vars)? else { return Ok(None) };
        let Some(found) = lowered.solution(&Default::default())?.filter(|found| found.is_certain) else {
            return Ok(None);
        };
        let value =
            |&var: &Var| match (lowered.locals.get(&var), assumed.booleans().store.resolve(var).value()) {
                (_, Some(value)) => Forced::Boolean(Expr::Value(value)),
                (Some(local), _) => Forced::Integer(found.values[local.index()].clone()),
                _ => Forced::Set(Value::Set(lowered.set_value(var, &found.values))),
            };
        Ok(Some(vars.iter().map(value).collect()))
    }
}
