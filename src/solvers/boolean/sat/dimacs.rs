//! Constraints as a DIMACS CNF file.

use super::encoder::{Clauses, SatLiteral, Tseitin};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use std::fmt::Write;

impl Clauses for String {
    fn poll(&self) -> Limited<()> {
        crate::limits::poll_solver("the clauses for the solver")
    }

    fn add(&mut self, clause: impl Iterator<Item = SatLiteral>) {
        clause.for_each(|literal| _ = write!(self, "{} ", literal.0));
        self.push_str("0\n");
    }
}

pub type Dimacs = Tseitin<String>;

impl Dimacs {
    /// Encodes constraints; the given variables are numbered first, in their order.
    pub fn encode<'a>(first: &[Var], constraints: impl IntoIterator<Item = &'a Expr>) -> Limited<Dimacs> {
        let mut encoder = Tseitin::new(String::new());
        first.iter().for_each(|&var| _ = encoder.literal(var));
        constraints.into_iter().try_for_each(|constraint| encoder.require(SatLiteral::TRUE, constraint))?;
        Ok(encoder)
    }

    pub fn text(&self) -> String {
        format!("p cnf {} {}\n{}", self.variables, self.clause_count, self.clauses)
    }
}
