//! A function as a short sum of products.

use super::{Diagram, Level};
use crate::algebra::expr::{Expr, Var};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::deep;

/// A product of variables and their negations.
pub type Cube = Vec<(Var, bool)>;

pub fn product(cube: &Cube) -> Expr {
    Expr::and(cube.iter().map(|&(var, value)| Expr::literal(var, value)))
}

/// An irredundant cover of some function between `lower` and `upper`, with that function: the
/// algorithm of Minato and Morreale. The variables are ordered by age.
pub fn cover(lower: &Diagram, upper: &Diagram, budget: &mut Budget) -> Budgeted<(Vec<Cube>, Diagram)> {
    if *lower == Diagram::FALSE {
        return Ok((Vec::new(), Diagram::FALSE));
    } else if *upper == Diagram::TRUE {
        return Ok((vec![Cube::new()], Diagram::TRUE));
    }
    let level: Level = lower.level().min(upper.level());
    let (lowers, uppers) = (lower.cofactors(level), upper.cofactors(level));
    let (mut cubes, mut covered, mut uncovered) = (Vec::new(), Vec::new(), Diagram::FALSE);
    for side in [1, 0] {
        let only_here = lowers[side].without(&uppers[1 - side], budget)?;
        let (own, function) = deep(|| cover(&only_here, &uppers[side], budget))?;
        budget.spend(1 + own.iter().map(Vec::len).sum::<usize>())?;
        cubes.extend(own.into_iter().map(|cube| [vec![(Var::of_code(level.0), side == 1)], cube].concat()));
        uncovered = uncovered.or(&lowers[side].without(&function, budget)?, budget)?;
        covered.push(function);
    }
    let (common, function) = deep(|| cover(&uncovered, &uppers[0].and(&uppers[1], budget)?, budget))?;
    cubes.extend(common);
    let split = Diagram::variable(level, budget)?.ite(&covered[0], &covered[1], budget)?;
    Ok((cubes, split.or(&function, budget)?))
}
