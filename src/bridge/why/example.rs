//! Why a formula is not valid.

use super::Explanation;
use crate::algebra::expr::Var;
use crate::constraints::{Claim, Constraints};
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::values::Elements;

impl Explanation<'_> {
    /// Values that a formula does not hold for. Elements that nothing names are called e1, e2 and so on.
    pub(super) fn counterexample(&mut self, constraints: &Constraints, denial: &[Claim]) -> Fallible<String> {
        let written = |part: &Claim| {
            if let Claim::Numbers(statement) = part { statement.source.vars().collect() } else { part.vars() }
        };
        let mut vars: Vec<Var> = denial.iter().flat_map(written).collect();
        vars.sort_unstable();
        vars.dedup();
        let Some(denied) = constraints.with(denial)? else { return Ok(String::new()) };
        let (mut elements, mut number) = (denied.named_elements(&vars), 0);
        // How many further elements to try, and whether infinite sets too.
        let tries = [0, 1, 1, 2]
            .map(|count| (count, false))
            .into_iter()
            .chain([0, 4, 8, 16, 32, 64, 128].into_iter().flat_map(|count| [(count, false), (0, true)]));
        for (count, may_be_infinite) in tries {
            let wanted = elements.size().map(|size| size + count);
            while elements.size() < wanted {
                number += 1;
                elements = Elements::union([
                    &elements,
                    &Elements::of([self.machine.element_of(Cell::named(&format!("e{number}")))?]),
                ]);
            }
            let Some(values) = denied.example(&vars, &elements, may_be_infinite)? else {
                continue;
            };
            let mut text = format!(
                "The formula does not hold{}\n",
                if vars.is_empty() { "." } else { " in this solution:" }
            );
            for (&var, value) in vars.iter().zip(&values) {
                let (name, value) = (self.term(var), self.value(var, value)?);
                text += &format!("  {} = {}\n", self.shown(name), self.shown(value));
            }
            return Ok(text);
        }
        Ok("The formula fails in some solution, but in none whose sets are small enough to show.\n".into())
    }
}
