//! Comparing substitutions by generality.

use super::group::Group;
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::store::Store;

/// A variable's images under two substitutions.
pub struct Images {
    pub var: Var,
    pub general: Expr,
    pub special: Expr,
}

/// Whether some substitution turns each general image into its special one. Boolean rings are functionally
/// complete, so that is so exactly if the special images take no values that the general ones cannot.
pub fn is_more_general(images: &[Images]) -> Limited<bool> {
    // Each variable's result is its neighbour, which keeps the diagrams small.
    let spread = |var: Var| {
        if var.is_constant() { Var::constant(2 * var.index()) } else { Var::unknown(2 * var.index()) }
    };
    let results: Vec<Var> = images.iter().map(|own| Var::unknown(2 * own.var.index() + 1)).collect();
    let both = images.iter().flat_map(|own| [&own.general, &own.special]);
    let constants: Vec<Var> = both.flat_map(Expr::derivative_constants).map(spread).collect();
    let range = |image: fn(&Images) -> &Expr| {
        let equation =
            |(own, &result)| Expr::Var(result).equals(image(own).substitute(|var| Expr::Var(spread(var))));
        let definitions = Expr::and(images.iter().zip(&results).map(equation));
        let group = Group::gather(
            &[],
            &constants,
            &[definitions.unknowns(), results.clone()].concat(),
            vec![(definitions, None)],
        )?;
        // Both groups number their variables in their own way, so the results are renamed by position.
        let at_point = |point| results.iter().map(|&result| group.points(result)[point]).collect::<Vec<_>>();
        let points: Vec<Var> = (0..1 << group.constants.len()).flat_map(at_point).collect();
        let position = |var| points.iter().position(|&own| own == var).map_or(var, Var::unknown);
        Limited::Ok(
            group
                .store
                .project(&points, None)?
                .unwrap_or(Expr::FALSE)
                .substitute(|var| Expr::Var(position(var))),
        )
    };
    Store::default().entails(&Expr::or([!range(|own| &own.special)?, range(|own| &own.general)?]))
}
