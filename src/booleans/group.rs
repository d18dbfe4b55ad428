//! Variables under derivatives. Each is a function of the split constants, and is kept as its values
//! at all their points; each equation is posted at every point (Grubmüller, Algorithm 79).

use super::Posted;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::split::check_constants;
use crate::limits::{self, Limited};
use crate::persistent::{Map, Rope, SortedMap};
use crate::store::{Binding, Store};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Group {
    /// Sorted. Bit `i` of a point is the value of constant `i`. Other constants stay in the store.
    pub constants: Vec<Var>,
    pub store: Store,
    points: SortedMap<Var, Rc<[Var]>>,
    posts: Rope<Posted>,
    /// The members that were found to be forced, with their values.
    bound: Map<Var, Expr>,
}

impl Group {
    /// Joins groups, further variables and the satisfiable posts on those.
    pub fn gather(groups: &[&Group], constants: &[Var], vars: &[Var], posts: Vec<Posted>) -> Limited<Group> {
        let mut constants: Vec<Var> =
            groups.iter().flat_map(|group| &group.constants).chain(constants).copied().collect();
        constants.sort_unstable();
        constants.dedup();
        check_constants(constants.len())?;
        let reusable =
            groups.iter().filter(|group| group.constants == constants).max_by_key(|group| group.posts.len());
        let mut joined =
            reusable.map_or_else(|| Group { constants, ..Group::default() }, |&group| group.clone());
        let others =
            || groups.iter().filter(|&&group| reusable.is_none_or(|&kept| !std::ptr::eq(group, kept)));
        joined.admit(others().flat_map(|group| group.members()).chain(vars.iter().copied()).collect())?;
        joined.bound.extend(others().flat_map(|group| group.bound.clone()));
        for post in others().flat_map(|group| group.posts.items()).cloned().chain(posts) {
            joined.post(post)?;
        }
        Ok(joined)
    }

    /// Gives variables their points. Those of one point are neighbours, as most equations relate those.
    fn admit(&mut self, mut vars: Vec<Var>) -> Limited<()> {
        vars.sort_unstable();
        vars.dedup();
        let (points, first) = (1 << self.constants.len(), self.points.len() << self.constants.len());
        limits::reserve((first + vars.len() * points) * 512, "the split of variables under derivatives")?;
        for (at, &var) in vars.iter().enumerate() {
            self.points.insert(
                var,
                (0..points).map(|point| Var::unknown(first + point * vars.len() + at)).collect(),
            );
        }
        Ok(())
    }

    pub fn members(&self) -> impl Iterator<Item = Var> {
        self.points.keys().copied()
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn function_of_constants(&self, member: Var) -> Limited<Option<Expr>> {
        let term = |(point, &var): (usize, &Var)| {
            Ok(self.store.function_of_constants(var)?.map(|value| Expr::and([self.minterm(point), value])))
        };
        Ok(self
            .points(member)
            .iter()
            .enumerate()
            .map(term)
            .collect::<Limited<Option<Vec<Expr>>>>()?
            .map(Expr::or))
    }

    pub fn points(&self, member: Var) -> &[Var] {
        &self.points[&member]
    }

    pub fn post(&mut self, post: Posted) -> Limited<bool> {
        let equations = self.at_all_points(&post.0);
        self.posts.push(post);
        Ok(self.store.post(&equations, None)?.is_some())
    }

    /// The conjunction of the expression's values at all points.
    pub fn at_all_points(&self, expr: &Expr) -> Expr {
        let values = expr.fold(|expr, operands: Vec<Rc<[Expr]>>| {
            let at = |point: usize| match (expr, expr.connective()) {
                (Expr::Var(var), _) => self.value_at(*var, point),
                (_, None) => expr.clone(),
                (_, Some(Connective::Derivative(by))) => {
                    let negated =
                        by.iter().filter_map(|constant| self.constants.binary_search(constant).ok());
                    Expr::xor(
                        [point, negated.fold(point, |point, at| point ^ 1 << at)]
                            .map(|point| operands[0][point].clone()),
                    )
                }
                (_, Some(Connective::Exists(var))) => {
                    let body = operands[0][point].clone();
                    self.points.get(var).map_or(body.clone(), |points| {
                        Expr::apply(Connective::Exists(points[point]), vec![body])
                    })
                }
                (_, Some(connective)) => Expr::apply(
                    connective.clone(),
                    operands.iter().map(|values| values[point].clone()).collect(),
                ),
            };
            (0..1 << self.constants.len()).map(at).collect()
        });
        Expr::and(values.iter().cloned())
    }

    fn value_at(&self, var: Var, point: usize) -> Expr {
        match self.constants.binary_search(&var) {
            Ok(at) => Expr::Value(point >> at & 1 == 1),
            Err(_) if var.is_constant() => Expr::Var(var),
            Err(_) => Expr::Var(self.points[&var][point]),
        }
    }

    /// The members that have come to equal 0, 1, a constant or an older member at every point.
    pub fn new_bindings(&mut self) -> Vec<Binding> {
        let signature = |expr: &Expr| -> Vec<(Option<bool>, Option<Var>)> {
            let at = |point| self.store.simplify(&expr.substitute(|var| self.value_at(var, point)));
            (0..1 << self.constants.len()).map(at).map(|value| (value.value(), value.as_var())).collect()
        };
        let known =
            [Expr::FALSE, Expr::TRUE].into_iter().chain(self.constants.iter().copied().map(Expr::Var));
        let mut first: FxHashMap<_, Expr> = known.map(|value| (signature(&value), value)).collect();
        let mut bindings = Vec::new();
        for member in self.members().filter(|member| !self.bound.contains_key(member)) {
            let own = signature(&Expr::Var(member));
            let constant =
                own[0].1.filter(|var| var.is_constant() && own.iter().all(|value| *value == own[0]));
            let value = first.entry(own).or_insert(Expr::Var(constant.unwrap_or(member)));
            bindings.extend((value.as_var() != Some(member)).then(|| (member, value.clone())));
        }
        self.bound.extend(bindings.iter().cloned());
        bindings
    }

    /// The posts, with the bound members replaced by their values.
    pub fn open_posts(&self) -> Vec<Posted> {
        let resolve = |var| {
            let chain = std::iter::successors(Some(Expr::Var(var)), |value| {
                self.bound.get(&value.as_var()?).cloned()
            });
            chain.last().unwrap_or(Expr::Var(var))
        };
        // A quantifier's variable is not the member of that name, so such posts keep theirs and get its value.
        let open = |(expr, notation): &Posted| {
            let values = expr
                .unknowns()
                .into_iter()
                .filter(|var| self.bound.contains_key(var))
                .map(|var| Expr::Var(var).equals(resolve(var)));
            (
                if expr.has_quantifier() {
                    Expr::and(values.chain([expr.clone()]))
                } else {
                    expr.substitute(resolve)
                },
                *notation,
            )
        };
        self.posts.items().into_iter().map(open).collect()
    }

    /// The product that is 1 at this point alone.
    pub fn minterm(&self, point: usize) -> Expr {
        Expr::and(
            self.constants
                .iter()
                .enumerate()
                .map(|(at, &constant)| Expr::literal(constant, point >> at & 1 == 1)),
        )
    }

    /// The store's unifier, with the value of `X` at `z = 0` written `X + d(X) z` again, and so on.
    pub fn unifier(&self, members: &[Var]) -> Limited<Vec<Expr>> {
        let mut meanings = FxHashMap::default();
        for &member in members {
            for (point, &var) in self.points(member).iter().enumerate() {
                let fix = |value: Expr, (at, &constant): (usize, &Var)| {
                    let slope = Expr::apply(Connective::Derivative([constant].into()), vec![value.clone()]);
                    Expr::xor([value, Expr::and([Expr::literal(constant, point >> at & 1 == 0), slope])])
                };
                meanings.insert(var, self.constants.iter().enumerate().fold(Expr::Var(member), fix));
            }
        }
        let images = self
            .store
            .unifier(&members.iter().flat_map(|&member| self.points(member).to_vec()).collect::<Vec<_>>())?;
        let whole = |images: &[Expr]| {
            let sum = Expr::xor(
                images
                    .iter()
                    .enumerate()
                    .map(|(point, image)| Expr::and([self.minterm(point), image.clone()])),
            );
            sum.substitute(|var| meanings.get(&var).cloned().unwrap_or(Expr::Var(var)))
        };
        Ok(images.chunks(1 << self.constants.len()).map(whole).collect())
    }
}
