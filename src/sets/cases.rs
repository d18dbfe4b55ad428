//! Sato's whole language, brought down to equations (his section 3).

use super::Sets;
use super::assertion::{Assertion, Predicate, Tables};
use super::basis::Relations;
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::cover::cover;
use crate::algebra::expr::{Expr, Var};
use crate::limits::{Limited, budget::Budget};

pub struct Case {
    pub equations: Vec<Assertion>,
    /// A new element variable for each set that must not be empty.
    pub witnesses: Vec<Var>,
}

/// Formulas that share their tables, as a disjunction of systems of equations. There is at least one.
pub fn cases(formulas: &[Assertion], other_vars: &[Var]) -> Limited<Vec<Case>> {
    let (equations, others): (Vec<Assertion>, Vec<Assertion>) =
        formulas.iter().cloned().partition(Assertion::is_equation);
    let Some(tables) = others.first().map(|formula| &formula.tables) else {
        return Ok(vec![Case { equations, witnesses: Vec::new() }]);
    };
    let (cubes, _) = Budget::unlimited(|budget| {
        let shape = Diagram::of_expr(&Expr::and(others.iter().map(|formula| formula.shape.clone())), budget)?;
        cover(&shape, &shape, budget)
    })?;
    if cubes.is_empty() {
        return Ok(vec![Case {
            equations: vec![Tables::default().formula(|_| Expr::FALSE)],
            witnesses: Vec::new(),
        }]);
    }
    let first_free = formulas
        .iter()
        .flat_map(Assertion::vars)
        .chain(other_vars.iter().copied())
        .max()
        .map_or(0, |var| var.index() + 1);
    let case = |cube: Vec<(Var, bool)>| {
        let mut case = Case { equations: equations.clone(), witnesses: Vec::new() };
        for (atom, sign) in cube {
            let literal = Assertion { shape: Expr::literal(atom, sign), tables: tables.clone() };
            let Some(size) = literal.as_size().filter(|size| size.is_nonempty()) else {
                case.equations.push(literal);
                continue;
            };
            let witness = Var::unknown(first_free + case.witnesses.len());
            case.witnesses.push(witness);
            case.equations.push(
                (**tables)
                    .clone()
                    .formula(|tables| tables.atom(Predicate::Member, vec![Expr::Var(witness), size.set])),
            );
        }
        case
    };
    Ok(cubes.into_iter().map(case).collect())
}

/// Whether some elements meet a condition on their singletons. A basis only knows that some sets do.
pub fn has_elements(condition: &Relations, elements: &[Var]) -> Limited<bool> {
    let mut sets = Sets::default();
    elements.iter().for_each(|&var| sets.declare_element(var));
    sets.allows(&Tables::default().formula(|tables| {
        Expr::and(condition.iter().map(|(class, relation)| {
            let violations = Expr::and([tables.constant(class.clone()), !relation.clone()]);
            tables.atom(Predicate::Size(0, 0), vec![violations])
        }))
    }))
}
