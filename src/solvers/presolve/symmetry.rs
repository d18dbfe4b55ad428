//! Breaking symmetries: of the solutions that an exchange of variables turns into each other, only the first is kept.
//! That loses solutions, so it serves only the questions for any one and for the best.
//!
//! Exchanges are guessed by refining colours, and each is checked against the constraints before it is used. All are
//! broken in one order of the variables, as Crawford, Ginsberg, Luks and Roy require.

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row, Sum};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, Limits};
use crate::model::definitions::Definitions;
use crate::model::{Condition, Constraint, Linear, Literal, Model};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;

const SEARCH_STEPS: usize = 1 << 21;
/// Later variables of an exchange seldom decide.
const LONGEST_COMPARISON: usize = 40;
/// After so many wrong guesses in a row, a colour is left alone.
const MOST_MISSES: usize = 3;

type Colour = u64;

/// A constraint as a number for all that is fixed in it, and its variables, each with a number for its role.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    kind: usize,
    roles: Vec<(i64, Var)>,
}

struct Graph {
    shapes: Vec<Shape>,
    known: FxHashSet<Shape>,
    size: usize,
}

fn mixed(left: u64, right: u64) -> Colour {
    let product = u128::from(left ^ 0x9e37_79b9_7f4a_7c15) * u128::from(right ^ 0xd1b5_4a32_d192_ed03);
    (product >> 64) as u64 ^ product as u64
}

/// Two constraints with the same shapes say the same. An equation has one for each of its signs.
fn shapes_of(constraint: &Constraint, kinds: &mut FxHashMap<String, usize>) -> Vec<Shape> {
    let mut shape = |kind: String, mut roles: Vec<(i64, Var)>| {
        let count = kinds.len();
        roles.sort_unstable();
        Shape { kind: *kinds.entry(kind).or_insert(count), roles }
    };
    let role = |base: i64| move |own: &Literal| (base + i64::from(own.value), own.var);
    match constraint {
        Constraint::Linear(Linear(Row { sum, relation }, condition)) => {
            let (signs, is_equivalence) = (
                if *relation == Relation::AtMost { &[1][..] } else { &[1, -1] },
                matches!(condition, Condition::Iff(_)),
            );
            let signed = |&sign: &i64| {
                let terms = sum.terms.iter().map(|(factor, var)| (sign * factor.machine(), *var));
                let roles = terms.chain(condition.literal().iter().map(role(i64::MIN))).collect();
                shape(format!("{relation:?} {is_equivalence} {}", sign * sum.constant.machine()), roles)
            };
            signs.iter().map(signed).collect()
        }
        Constraint::Clause(own) => vec![shape("clause".into(), own.0.iter().map(role(0)).collect())],
        Constraint::Parity(own) => vec![shape("parity".into(), own.0.iter().map(role(0)).collect())],
        Constraint::Gate(own) => {
            vec![shape(
                "gate".into(),
                own.operands.iter().map(role(0)).chain([role(2)(&own.result)]).collect(),
            )]
        }
        Constraint::Distinct(own) => {
            vec![shape("distinct".into(), own.vars.iter().map(|&var| (0, var)).collect())]
        }
        Constraint::Member(_)
        | Constraint::Operation(_)
        | Constraint::Lookup(_)
        | Constraint::Tuples(_)
        | Constraint::Circuit(_)
        | Constraint::NoOverlap(_)
        | Constraint::Cumulative(_) => {
            let blank = constraint.renamed(|_| Var::unknown(0));
            vec![shape(format!("{blank:?}"), (0..).zip(constraint.vars()).collect())]
        }
    }
}

impl Graph {
    /// Gives each variable a colour that tells of those of its neighbours, until that tells no more apart.
    fn refined(&self, mut colours: Vec<Colour>, budget: &mut Budget) -> Budgeted<Vec<Colour>> {
        let mut count = 0;
        loop {
            budget.spend(self.size / 6 + colours.len() / 2)?;
            let now = colours.iter().collect::<FxHashSet<_>>().len();
            if std::mem::replace(&mut count, now) == now {
                return Ok(colours);
            }
            let mut next: Vec<Colour> = colours.iter().map(|&own| mixed(own, 1)).collect();
            for Shape { kind, roles } in &self.shapes {
                let parts = roles.iter().map(|&(role, var)| mixed(role as u64, colours[var.index()]));
                let whole = parts.fold(mixed(*kind as u64, 2), u64::wrapping_add);
                roles.iter().for_each(|&(role, var)| {
                    next[var.index()] = next[var.index()].wrapping_add(mixed(whole, role as u64))
                });
            }
            colours = next;
        }
    }

    /// An exchange that swaps two variables and moves few others, if the first guess at one is right.
    fn exchange(
        &self,
        colours: &[Colour],
        pair: [Var; 2],
        budget: &mut Budget,
    ) -> Budgeted<Option<Vec<Var>>> {
        let mut marked = |[first, second]: [Var; 2]| {
            let mut own = colours.to_vec();
            (own[first.index()], own[second.index()]) = (1, 2);
            self.refined(own, budget)
        };
        let (before, after) = (marked(pair)?, marked([pair[1], pair[0]])?);
        let moved = |own: &[Colour]| {
            let mut places = Vec::from_iter((0..own.len()).filter(|&at| before[at] != after[at]));
            places.sort_by_key(|&at| own[at]);
            places
        };
        let mut images = Vec::from_iter((0..colours.len()).map(Var::unknown));
        moved(&before).into_iter().zip(moved(&after)).for_each(|(from, to)| images[from] = Var::unknown(to));
        let is_kept = |shape: &Shape| {
            shape.roles.iter().all(|own| images[own.1.index()] == own.1) || {
                let mut roles =
                    Vec::from_iter(shape.roles.iter().map(|&(role, var)| (role, images[var.index()])));
                roles.sort_unstable();
                self.known.contains(&Shape { kind: shape.kind, roles })
            }
        };
        budget.spend(self.size / 4)?;
        Ok(self.shapes.iter().all(is_kept).then_some(images))
    }
}

/// Adds that the first variables of some pairs are, as a word, at least the second ones.
fn require_first(model: &mut Model, pairs: impl Iterator<Item = (Var, Var)>) {
    let mut differs = Vec::new();
    for (own, image) in pairs.take(LONGEST_COMPARISON) {
        let is_tied = model.boolean();
        model.define_disjunction(!is_tied, &differs);
        model.add(Linear(Row::at_most(Sum::var(image), Sum::var(own)), Condition::If(is_tied)));
        differs = vec![!is_tied, !model.reified(Row::at_most(Sum::var(own), Sum::var(image)))];
    }
}

/// The model with fewer solutions and the same least cost, if it has symmetries. Its variables come first.
pub fn broken(
    model: &Model,
    definitions: &Definitions,
    objective: Option<Var>,
    limits: Limits,
) -> Limited<Option<Model>> {
    let size: usize = model.constraints.iter().map(|own| own.vars().len()).sum();
    if size > SEARCH_STEPS / 16 {
        return Ok(None);
    }
    let mut kinds = FxHashMap::default();
    let shapes = Vec::from_iter(model.constraints.iter().flat_map(|own| shapes_of(own, &mut kinds)));
    let graph = Graph { known: shapes.iter().cloned().collect(), shapes, size };
    let look = |var: Var| (&model.domains[var.index()], Some(var) == objective);
    let (mut order, mut result) =
        (Vec::from_iter(model.vars().filter(|&var| model.span(var) > Int::zero())), None);
    order.sort_by_key(|&var| !definitions.is_free(var));
    limits.budget(SEARCH_STEPS, "the search for symmetries").attempt(|budget| {
        let colours =
            graph.refined(model.vars().map(|var| FxBuildHasher.hash_one(look(var))).collect(), budget)?;
        let (mut orbits, mut cells) =
            (Vec::from_iter(model.vars()), FxHashMap::<Colour, (Vec<Var>, usize)>::default());
        let mut heads = FxHashMap::<Colour, Var>::default();
        for &var in order.iter().filter(|&&var| definitions.is_free(var)) {
            let (members, misses) = cells.entry(colours[var.index()]).or_default();
            if !members.is_empty() && members.iter().all(|own| orbits[own.index()] != orbits[var.index()]) {
                // In a table that is written row by row, the neighbour is the last one or the head of the last row.
                for other in [
                    members[members.len() - 1],
                    heads.get(&colours[var.index()]).copied().unwrap_or(members[0]),
                ] {
                    let images = if *misses < MOST_MISSES {
                        graph.exchange(&colours, [other, var], budget)?
                    } else {
                        None
                    };
                    let Some(images) = images
                        .filter(|images| model.vars().all(|own| look(own) == look(images[own.index()])))
                    else {
                        *misses += 1;
                        continue;
                    };
                    let mut seen = FxHashSet::default();
                    let pairs = order.iter().map(|&own| (own, images[own.index()]));
                    let moved = pairs.filter(|&(own, image)| {
                        own != image && seen.insert((own.min(image), own.max(image)))
                    });
                    require_first(result.get_or_insert_with(|| model.clone()), moved);
                    for own in model.vars().filter(|own| images[own.index()] != *own) {
                        let least = orbits[own.index()].min(orbits[images[own.index()].index()]);
                        (orbits[own.index()], orbits[images[own.index()].index()]) = (least, least);
                    }
                    heads
                        .extend((other != members[members.len() - 1]).then_some((colours[var.index()], var)));
                    *misses = 0;
                    break;
                }
            }
            members.push(var);
        }
        Ok(())
    })?;
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solvers::count::integers::count;

    /// Four elements in three parts, where each part has a limit on its weight.
    fn shares(weights: [i64; 4], limits: [i64; 3]) -> Model {
        let mut model = Model::default();
        let bits = weights.map(|_| limits.map(|_| model.boolean()));
        bits.iter().for_each(|own| model.require(Row::equal(Literal::count(own), Sum::constant(Int::one()))));
        for (part, limit) in limits.into_iter().enumerate() {
            let terms =
                bits.iter().zip(weights).map(|(own, weight)| (weight.into(), own[part].var)).collect();
            model.require(Row::at_most(Sum { terms, constant: Int::zero() }, Sum::constant(limit.into())));
        }
        model
    }

    fn solutions_left(model: &Model) -> Option<String> {
        let ordered = broken(model, &Definitions::of(model, None), None, Limits::current()).unwrap()?;
        Some(count(ordered, model.vars().collect()).unwrap().to_string())
    }

    #[test]
    fn one_of_each_kind_of_solution_is_left() {
        assert_eq!(solutions_left(&shares([1, 2, 3, 4], [10; 3])).as_deref(), Some("14"));
        assert_eq!(solutions_left(&shares([1, 2, 3, 4], [10, 10, 11])).as_deref(), Some("41"));
        assert_eq!(solutions_left(&shares([1, 2, 3, 4], [10, 11, 12])), None);
    }
}
