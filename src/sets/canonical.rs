//! Set equations as bounds, memberships and inclusions, or else as the rules of their Gröbner basis.
//! The result depends only on the solutions and on the order of the variables.

use super::assertion::{Assertion, Predicate, Tables};
use super::basis::{self, Relations};
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::cover::{Cube, cover, product};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use crate::values::Elements;

const STEPS: usize = 1 << 23;
/// Up to this many elements read better as memberships than as a bound.
const FEW_ELEMENTS: usize = 3;

/// No element of the scope is in all the cube's positive sets and in none of its negative ones.
struct Exclusion {
    scope: Elements,
    cube: Cube,
}

/// Classes with their relations, over variables numbered by position. No two relations are equal.
struct Classes(Vec<(Elements, Diagram)>);

pub fn canonical(relations: &Relations, vars: &[Var]) -> Limited<Option<Vec<Assertion>>> {
    let found = Budget::new(STEPS)
        .attempt(|budget| Classes::of(relations, vars, budget)?.exclusions(vars.len(), budget))?;
    match found {
        None => Ok(None),
        Some(Some(exclusions)) => Ok(Some(inclusions(exclusions, vars))),
        Some(None) => Ok(Some(
            basis::basis(relations, vars, &[(0..vars.len()).collect()], &[])?
                .iter()
                .map(|rule| equation(rule, vars))
                .collect(),
        )),
    }
}

impl Classes {
    fn of(relations: &Relations, vars: &[Var], budget: &mut Budget) -> Budgeted<Classes> {
        let mut classes: Vec<(Elements, Diagram)> = Vec::new();
        for (elements, relation) in relations {
            let numbered = relation.substitute(|var| {
                Expr::Var(vars.iter().position(|&own| own == var).map_or(var, Var::unknown))
            });
            let diagram = Diagram::of_expr(&numbered, budget)?;
            match classes.iter_mut().find(|class| class.1 == diagram) {
                Some(class) => class.0 = Elements::union([&class.0, elements]),
                None => classes.push((elements.clone(), diagram)),
            }
        }
        classes.sort_by(|left, right| left.0.cmp(&right.0));
        Ok(Classes(classes))
    }

    /// The cube with the widest scope that excludes it.
    fn exclusion(&self, cube: Cube, budget: &mut Budget) -> Budgeted<Exclusion> {
        let (diagram, mut scope) = (Diagram::of_expr(&product(&cube), budget)?, Vec::new());
        for (elements, relation) in &self.0 {
            scope.extend((relation.and(&diagram, budget)? == Diagram::FALSE).then_some(elements));
        }
        Ok(Exclusion { scope: Elements::union(scope), cube })
    }

    /// What some exclusions leave possible for the elements of a class.
    fn allowed<'a>(
        exclusions: impl Iterator<Item = &'a Exclusion>,
        class: &Elements,
        budget: &mut Budget,
    ) -> Budgeted<Diagram> {
        let applicable = exclusions.filter(|exclusion| exclusion.scope.contains(class.sample()));
        Diagram::of_expr(&!Expr::or(applicable.map(|exclusion| product(&exclusion.cube))), budget)
    }

    /// Few exclusions that say it all, if there are such.
    fn exclusions(&self, count: usize, budget: &mut Budget) -> Budgeted<Option<Vec<Exclusion>>> {
        let literals = |at: usize| [false, true].map(|sign| (Var::unknown(at), sign));
        let mut exclusions = Vec::new();
        for (first, second) in
            (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second)))
        {
            for cube in
                literals(first).into_iter().flat_map(|left| literals(second).map(|right| vec![left, right]))
            {
                exclusions.extend(
                    Some(self.exclusion(cube, budget)?).filter(|exclusion| exclusion.scope.is_universe()),
                );
            }
        }
        let pairs = exclusions.len();
        for literal in (0..count).flat_map(literals) {
            exclusions.extend(
                Some(self.exclusion(vec![literal], budget)?).filter(|exclusion| !exclusion.scope.is_empty()),
            );
        }
        let simple = exclusions.len();
        for (elements, relation) in &self.0 {
            let missed = Classes::allowed(exclusions.iter(), elements, budget)?.without(relation, budget)?;
            let Some((cubes, _)) =
                Budget::new(STEPS / 64).attempt(|budget| cover(&missed, &relation.not(budget)?, budget))?
            else {
                return Ok(None);
            };
            if exclusions.len() - simple + cubes.len() > 2 + count * count / 2 {
                return Ok(None);
            }
            for cube in cubes {
                exclusions.push(self.exclusion(cube, budget)?);
            }
        }
        // A pair that the bounds imply goes first; then the bounds that the pairs imply.
        let mut kept: Vec<bool> = vec![true; exclusions.len()];
        for at in 0..pairs {
            kept[at] = !self.follows(
                &exclusions[at],
                &exclusions[pairs..simple].iter().collect::<Vec<_>>(),
                budget,
            )?;
        }
        for at in (0..exclusions.len()).rev() {
            if std::mem::take(&mut kept[at]) {
                let others: Vec<&Exclusion> =
                    exclusions.iter().zip(&kept).filter(|entry| *entry.1).map(|entry| entry.0).collect();
                kept[at] = !self.follows(&exclusions[at], &others, budget)?;
            }
        }
        Ok(Some(exclusions.into_iter().zip(kept).filter(|entry| entry.1).map(|entry| entry.0).collect()))
    }

    fn follows(&self, exclusion: &Exclusion, others: &[&Exclusion], budget: &mut Budget) -> Budgeted<bool> {
        let cube = Diagram::of_expr(&product(&exclusion.cube), budget)?;
        for (elements, _) in self.0.iter().filter(|class| exclusion.scope.contains(class.0.sample())) {
            if Classes::allowed(others.iter().copied(), elements, budget)?.and(&cube, budget)?
                != Diagram::FALSE
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Lower bounds, then what relates sets, then upper bounds.
fn inclusions(mut exclusions: Vec<Exclusion>, vars: &[Var]) -> Vec<Assertion> {
    exclusions.sort_by_key(
        |exclusion| if let [(_, is_upper)] = exclusion.cube[..] { 2 * u8::from(is_upper) } else { 1 },
    );
    let is_short = |exclusion: &Exclusion| {
        exclusion.cube.len() == 1 && exclusion.scope.size().is_some_and(|size| size <= FEW_ELEMENTS)
    };
    let are_all_short = exclusions.iter().all(is_short);
    let mut formulas = Vec::new();
    for exclusion in &exclusions {
        let Exclusion { scope, cube } = exclusion;
        let sets = |sign: bool| {
            cube.iter()
                .filter(move |literal| literal.1 == sign)
                .map(|literal| Expr::Var(vars[literal.0.index()]))
        };
        if is_short(exclusion) && (are_all_short || cube[0].1) {
            formulas.extend(scope.iter().map(|element| {
                Tables::default().formula(|tables| {
                    let operands =
                        vec![tables.constant(Elements::of([element])), Expr::Var(vars[cube[0].0.index()])];
                    tables.atom(Predicate::Member, operands).negated_if(cube[0].1)
                })
            }));
            continue;
        }
        formulas.push(Tables::default().formula(|tables| {
            let (within, except) = match scope.size() {
                Some(_) => (tables.constant(scope.clone()), Expr::FALSE),
                None => (Expr::TRUE, tables.constant(!scope)),
            };
            let (inside, outside) =
                (Expr::and([within].into_iter().chain(sets(true))), Expr::or(sets(false).chain([except])));
            match inside.operands_of(&crate::algebra::expr::Connective::And) {
                Some(pair @ [_, _]) if outside.value().is_some() => {
                    tables.atom(Predicate::Disjoint, pair.to_vec())
                }
                _ if outside.value().is_some() || inside.value().is_some() => tables.atom(
                    Predicate::Equal,
                    if inside.value().is_some() { vec![outside, inside] } else { vec![inside, outside] },
                ),
                _ => tables.atom(Predicate::Subset, vec![inside, outside]),
            }
        }));
    }
    formulas
}

fn equation(rule: &basis::Rule, vars: &[Var]) -> Assertion {
    Tables::default().formula(|tables| {
        let mut terms = rule.0.iter().map(|(coefficient, product)| {
            Expr::and(
                [tables.constant(coefficient[0].clone())]
                    .into_iter()
                    .chain(product.iter().map(|&at| Expr::Var(vars[at]))),
            )
        });
        let sides = vec![terms.next().unwrap_or(Expr::FALSE), Expr::xor(terms)];
        tables.atom(Predicate::Equal, sides)
    })
}
