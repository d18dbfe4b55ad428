//! Unifiers of set equations (Martin and Nipkow, formulas 12 and 13). Each class of elements has a Boolean
//! unifier; the classes are then gathered into coefficients.

use super::Sets;
use super::assertion::{Assertion, Predicate, Tables};
use super::basis::relations;
use super::questions::SetTerm;
use crate::algebra::diagram::cover::{Cube, cover, product};
use crate::algebra::diagram::order::Order;
use crate::algebra::diagram::{Change, Changes, Diagram, Level};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use crate::values::Elements;

/// A set that takes more steps to write as a union of intersections is written as its diagram.
const COVER_STEPS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Boole,
    Loewenheim,
}

/// A step of the method, for someone who follows it: words with an `@` for each set.
pub struct Step(pub &'static str, pub Vec<SetTerm>);

pub struct SetUnifier {
    /// The image of each set.
    pub images: Vec<SetTerm>,
    /// The set that must be empty for there to be any solution. It has only element variables.
    pub obstacle: SetTerm,
    pub steps: Vec<Step>,
}

/// A set as its function in each class.
type Family = Vec<Diagram>;

struct Unification<'a> {
    /// The sets in the order of elimination, and then the element variables. Each one's level is its position.
    vars: Vec<Var>,
    classes: Vec<Elements>,
    steps: Option<Vec<Step>>,
    budget: &'a mut Budget,
}

fn level(position: usize) -> Level {
    Order::default().level(Var::unknown(position))
}

/// A reproductive unifier of what equations say of some sets. The element variables count as constants.
pub fn unify(
    equations: &[Assertion],
    sets: &[Var],
    elements: &[Var],
    method: Method,
    traces: bool,
) -> Limited<SetUnifier> {
    let vars = [sets, elements].concat();
    let positions: rustc_hash::FxHashMap<Var, Var> =
        vars.iter().copied().zip((0..).map(Var::unknown)).collect();
    let relations = relations(equations, &vars)?;
    Budget::unlimited(|budget| {
        let mut classes: Vec<(Elements, Diagram)> = Vec::new();
        for (class, relation) in &relations {
            let violations =
                Diagram::of_expr(&!relation.substitute(|var| Expr::Var(positions[&var])), budget)?;
            match classes.iter_mut().find(|alike| alike.1 == violations) {
                Some(alike) => alike.0 = Elements::union([&alike.0, class]),
                None => classes.push((class.clone(), violations)),
            }
        }
        let (classes, violations) = classes.into_iter().unzip();
        Unification { vars: vars.clone(), classes, steps: traces.then(Vec::new), budget }.solve(
            violations,
            sets.len(),
            method,
        )
    })
}

impl Unification<'_> {
    fn each(
        &mut self,
        mut function: impl FnMut(usize, &mut Budget) -> Budgeted<Diagram>,
    ) -> Budgeted<Family> {
        (0..self.classes.len()).map(|class| function(class, self.budget)).collect()
    }

    fn note(&mut self, words: &'static str, position: Option<usize>, families: &[&Family]) -> Budgeted<()> {
        if self.steps.is_some() {
            let mut terms: Vec<SetTerm> =
                position.map(|at| SetTerm::of_var(self.vars[at])).into_iter().collect();
            for family in families {
                terms.push(self.gathered(family, family)?);
            }
            self.steps.get_or_insert_default().push(Step(words, terms));
        }
        Ok(())
    }

    fn solve(mut self, violations: Family, sets: usize, method: Method) -> Budgeted<SetUnifier> {
        self.note("solve @ = {}", None, &[&violations])?;
        let (mut obstacle, mut cofactors) = (violations.clone(), Vec::new());
        for at in 0..sets {
            let [at_empty, at_all] = [0, 1].map(|half| {
                obstacle.iter().map(|own| own.cofactors(level(at))[half].clone()).collect::<Family>()
            });
            if method == Method::Boole && at_empty != at_all {
                self.note(
                    "  eliminate @: at {} the left side is @, at ~{} it is @",
                    Some(at),
                    &[&at_empty, &at_all],
                )?;
            }
            obstacle = self.each(|class, budget| at_empty[class].and(&at_all[class], budget))?;
            cofactors.push([at_empty, at_all]);
        }
        let (mut later, mut images) = (vec![Changes::default(); self.classes.len()], Vec::new());
        let is_hopeless = obstacle.iter().any(|own| *own != Diagram::FALSE);
        if is_hopeless {
            self.note("  no unifier: @ = {} is left", None, &[&obstacle])?;
        }
        let steps = self.steps.take_if(|_| is_hopeless);
        for (at, [at_empty, at_all]) in cofactors.into_iter().enumerate().rev() {
            let own = Diagram::variable(level(at), self.budget)?;
            // With the later sets at their images, this is what the set must have.
            let least = self.each(|class, budget| at_empty[class].transform(&later[class], budget))?;
            let image = match method {
                Method::Boole => self.each(|class, budget| {
                    own.without(&at_all[class].transform(&later[class], budget)?, budget)?
                        .or(&least[class], budget)
                })?,
                Method::Loewenheim => {
                    self.note("  in the particular solution @ is @", Some(at), &[&least])?;
                    self.each(|class, budget| violations[class].ite(&least[class], &own, budget))?
                }
            };
            for (changes, value) in
                later.iter_mut().zip(if method == Method::Boole { &image } else { &least })
            {
                changes.insert(level(at), Change::Replace(value.clone()));
            }
            self.note("  substitute @ := @", Some(at), &[&image])?;
            let lower = self.each(|class, budget| image[class].without(&obstacle[class], budget))?;
            let upper = self.each(|class, budget| image[class].or(&obstacle[class], budget))?;
            images.push(self.gathered(&lower, &upper)?);
        }
        images.reverse();
        Ok(SetUnifier {
            images,
            obstacle: self.gathered(&obstacle, &obstacle)?,
            steps: steps.or(self.steps).unwrap_or_default(),
        })
    }

    /// Some set between two bounds, as a union of intersections that each have the widest coefficient.
    fn gathered(&mut self, lower: &Family, upper: &Family) -> Budgeted<SetTerm> {
        let (mut tables, mut terms, mut cubes) = (Tables::default(), Vec::new(), Vec::<Cube>::new());
        for ((class, lower), upper) in self.classes.iter().zip(lower).zip(upper) {
            match Budget::new(COVER_STEPS).attempt(|budget| cover(lower, upper, budget))? {
                Some((own, _)) => cubes.extend(own),
                None => terms.push(Expr::and([
                    tables.constant(class.clone()),
                    lower.graph().to_expr(&Order::default()),
                ])),
            }
        }
        cubes.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        cubes.dedup();
        let mut covered = vec![Diagram::FALSE; self.classes.len()];
        for cube in cubes {
            let (own, mut scope, mut is_needed) =
                (Diagram::of_expr(&product(&cube), self.budget)?, Vec::new(), false);
            for class in 0..self.classes.len() {
                if own.implies(&upper[class], self.budget)? {
                    scope.push(&self.classes[class]);
                    is_needed |=
                        !own.and(&lower[class], self.budget)?.implies(&covered[class], self.budget)?;
                    covered[class] = covered[class].or(&own, self.budget)?;
                }
            }
            let factors = cube.iter().map(|&(var, sign)| Expr::literal(var, sign));
            terms
                .extend(is_needed.then(|| {
                    Expr::and([tables.constant(Elements::union(scope))].into_iter().chain(factors))
                }));
        }
        let expr = Expr::or(terms)
            .substitute(|var| Expr::Var(if var.is_constant() { var } else { self.vars[var.index()] }));
        Ok(SetTerm { expr, tables })
    }
}

impl Sets {
    /// The unifier, for some open sets, of the equations that are connected to `vars`.
    pub fn unifier(&self, sets: &[Var], vars: &[Var]) -> Limited<SetUnifier> {
        let equations: Vec<Assertion> =
            self.posted(vars).into_iter().filter(Assertion::is_equation).collect();
        let elements: Vec<Var> =
            self.connected(vars).into_iter().filter(|&var| self.is_element(var)).collect();
        unify(&equations, sets, &elements, Method::Boole, false)
    }

    /// The unifier as equations, and then all that restricts its parameters.
    pub fn as_unifier(&self, vars: &[Var]) -> Limited<Vec<Assertion>> {
        let others: Vec<Assertion> =
            self.posted(vars).into_iter().filter(|formula| !formula.is_equation()).collect();
        let (mut sets, mut seen) = (vars.to_vec(), rustc_hash::FxHashSet::default());
        sets.extend(others.iter().flat_map(Assertion::vars));
        sets.retain(|&var| !self.is_element(var) && seen.insert(var));
        let SetUnifier { images, obstacle, .. } = self.unifier(&sets, vars)?;
        let equation = |(&set, image): (&Var, &SetTerm)| {
            image.formula(|tables, image| tables.atom(Predicate::Equal, vec![Expr::Var(set), image]))
        };
        let condition = obstacle.expr.value().is_none().then(|| obstacle.has_size(0, 0));
        Ok(sets.iter().zip(&images).map(equation).chain(condition).chain(others).collect())
    }
}
