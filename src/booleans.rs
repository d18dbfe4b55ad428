//! Boolean constraints with derivatives. Variables that no derivative touches go to one plain store;
//! the others form groups, each split into a store of its own.

pub mod generality;
mod group;
pub mod residue;

use crate::algebra::diagram::Diagram;
use crate::algebra::expr::{Expr, Notation, Var};
use crate::limits::Limited;
use crate::limits::budget::Budget;
use crate::persistent::Map;
use crate::store::{Binding, Store};
use group::Group;
use std::rc::Rc;

/// In a larger component, variables that equal those of other components may go unnoticed.
const SMALL_COMPONENT: usize = 16;

/// An equation `expr = 1`, and the notation of the goal that posted it.
pub type Posted = (Expr, Option<Notation>);

#[derive(Clone, Default)]
pub struct Booleans {
    /// The one store. What it says of a variable that has moved to a group is void.
    pub store: Store,
    /// Each group is named after one of its variables.
    groups: Map<Var, Rc<Group>>,
    group_names: Map<Var, Var>,
    has_constants: bool,
    /// Variables that are forced to a function of the constants, such as `~a`, by that function.
    determined: Map<Diagram, Var>,
}

/// A store without derivatives, and for each of some variables its values at all points of the split.
pub struct View {
    pub store: Store,
    /// Bit `i` of a point is the value of constant `i`.
    pub constants: Vec<Var>,
    pub points: Vec<Vec<Var>>,
}

impl Booleans {
    fn group_names_of(&self, vars: &[Var]) -> Vec<Var> {
        let mut names: Vec<Var> = vars.iter().filter_map(|var| self.group_names.get(var).copied()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn is_plain(&self, expr: &Expr) -> bool {
        expr.derivative_constants().is_empty()
            && (self.groups.is_empty() || self.group_names_of(&expr.vars()).is_empty())
    }

    fn ungrouped(&self, vars: &[Var]) -> Vec<Var> {
        vars.iter().copied().filter(|var| !var.is_constant() && !self.group_names.contains_key(var)).collect()
    }

    /// Posts `expr = 1`, and returns what that binds; `None` if there is no solution.
    pub fn post(&mut self, expr: &Expr, notation: Option<Notation>) -> Limited<Option<Vec<Binding>>> {
        self.has_constants |= expr.has_constants();
        if !self.has_constants {
            return self.post_equation(expr, notation);
        }
        let vars = expr.vars();
        let related = [self.connected_if_few(&vars), vars].concat();
        let Some(mut bindings) = self.post_equation(expr, notation)? else { return Ok(None) };
        // Constants do not connect components, so two that force the same function must be told of each other.
        for var in self.connected_if_few(&related) {
            if let Some(image) = self.function_of_constants(var)? {
                let twin = *self
                    .determined
                    .entry(Budget::unlimited(|budget| Diagram::of_expr(&image, budget))?)
                    .or_insert(var);
                if twin != var && !self.connected(&[var]).contains(&twin) {
                    bindings.extend(
                        self.post_equation(&Expr::Var(var).equals(Expr::Var(twin)), None)?
                            .unwrap_or_default(),
                    );
                }
            }
        }
        Ok(Some(bindings))
    }

    /// The function of the constants that a variable is forced to, if there is one.
    fn function_of_constants(&self, var: Var) -> Limited<Option<Expr>> {
        match self.group_names.get(&var) {
            Some(name) => self.groups[name].function_of_constants(var),
            None => self.store.function_of_constants(var),
        }
    }

    fn connected_if_few(&self, vars: &[Var]) -> Vec<Var> {
        let grouped =
            self.group_names_of(vars).into_iter().map(|name| self.groups[&name].len()).sum::<usize>();
        if grouped + self.store.open_count(&self.ungrouped(vars)) <= SMALL_COMPONENT {
            self.connected(vars)
        } else {
            Vec::new()
        }
    }

    fn post_equation(&mut self, expr: &Expr, notation: Option<Notation>) -> Limited<Option<Vec<Binding>>> {
        if self.is_plain(expr) {
            return self.store.post(expr, notation);
        }
        let mut bindings = Vec::new();
        for conjunct in expr.conjuncts() {
            let conjunct = conjunct.substitute(|var| {
                if self.group_names.contains_key(&var) { Expr::Var(var) } else { self.store.resolve(var) }
            });
            let posted = if self.is_plain(&conjunct) {
                self.store.post(&conjunct, notation)?
            } else {
                self.post_to_group((conjunct, notation))?
            };
            let Some(new) = posted else { return Ok(None) };
            bindings.extend(new);
        }
        Ok(Some(bindings))
    }

    fn post_to_group(&mut self, post: Posted) -> Limited<Option<Vec<Binding>>> {
        let vars = post.0.unknowns();
        let mut group = self.gathered(&vars, &post.0.derivative_constants())?;
        if !group.post(post)? {
            return Ok(None);
        }
        let bindings = group.new_bindings();
        self.group_names_of(&vars).iter().for_each(|name| drop(self.groups.remove(name)));
        let first = group.members().next();
        if let Some(name) = first {
            self.group_names.extend(group.members().map(|member| (member, name)));
            self.groups.insert(name, Rc::new(group));
        }
        Ok(Some(bindings))
    }

    /// One group with all that is connected to these variables, split at least by these constants.
    fn gathered(&self, vars: &[Var], constants: &[Var]) -> Limited<Group> {
        let groups: Vec<&Group> = self.group_names_of(vars).iter().map(|name| &*self.groups[name]).collect();
        let joining = self.ungrouped(vars);
        let values = joining
            .iter()
            .map(|&var| (var, self.store.resolve(var)))
            .filter(|(var, value)| value.as_var() != Some(*var));
        let values = Expr::and(values.map(|(var, value)| Expr::Var(var).equals(value)));
        let members = [self.store.connected(&joining), values.unknowns(), joining.clone()].concat();
        Group::gather(
            &groups,
            constants,
            &members,
            [self.store.posted(&joining), vec![(values, None)]].concat(),
        )
    }

    /// Whether variables of different posts may have been bound to each other, as they equal the same function of the constants.
    pub fn has_twins(&self) -> bool {
        !self.determined.is_empty()
    }

    /// Whether the values of some of these variables may depend on constants.
    pub fn depends_on_constants(&self, vars: &[Var]) -> bool {
        !self.group_names_of(vars).is_empty()
            || self.has_constants && self.store.posted(vars).iter().any(|post| post.0.has_constants())
    }

    /// Whether a derivative has a say in any of these variables.
    pub fn has_derivatives(&self, vars: &[Var]) -> bool {
        !self.group_names_of(vars).is_empty()
    }

    /// Drops all that is known of variables that share no post with any other.
    pub fn forget(&mut self, vars: &[Var]) {
        self.store.forget(vars.iter().copied());
        for var in vars.iter().filter(|&var| self.group_names.remove(var).is_some()) {
            self.groups.remove(var);
        }
    }

    /// Whether the expression is true in every solution.
    pub fn entails(&self, expr: &Expr) -> Limited<bool> {
        if self.is_plain(expr) {
            return self.store.entails(expr);
        }
        let group = self.gathered(&expr.unknowns(), &expr.derivative_constants())?;
        group.store.entails(&group.at_all_points(expr))
    }

    /// The constraints with the equation, if it can be posted. They are fit for questions only.
    pub fn assuming(&self, expr: &Expr) -> Limited<Option<Booleans>> {
        if self.is_plain(expr) {
            return Ok(self.store.assuming(expr)?.map(|store| Booleans { store, ..self.clone() }));
        }
        let mut assumed = self.clone();
        Ok(assumed.post_to_group((expr.clone(), None))?.map(|_| assumed))
    }

    /// The variables as functions of at least these constants.
    pub fn functions(&self, vars: &[Var], constants: &[Var]) -> Limited<View> {
        if constants.is_empty() && self.group_names_of(vars).is_empty() {
            return Ok(View {
                store: self.store.clone(),
                constants: Vec::new(),
                points: vars.iter().map(|&var| vec![var]).collect(),
            });
        }
        let group = self.gathered(vars, constants)?;
        let points = vars.iter().map(|&var| group.points(var).to_vec()).collect();
        Ok(View { store: group.store, constants: group.constants, points })
    }

    /// A store, and a variable of it for each of these, whose solutions in 0 and 1 are theirs.
    pub fn values(&self, vars: &[Var]) -> Limited<Option<(Store, Vec<Var>)>> {
        let View { mut store, points, .. } = self.functions(vars, &[])?;
        let is_constant = points.iter().flat_map(|points| {
            points[1..].iter().map(|&other| Expr::Var(other).equals(Expr::Var(points[0])))
        });
        Ok(store
            .post(&Expr::and(is_constant), None)?
            .map(|_| (store, points.iter().map(|points| points[0]).collect())))
    }

    /// The unbound variables that are connected to these.
    pub fn connected(&self, vars: &[Var]) -> Vec<Var> {
        let members = self
            .group_names_of(vars)
            .into_iter()
            .flat_map(|name| self.groups[&name].members().collect::<Vec<_>>());
        members.chain(self.store.connected(&self.ungrouped(vars))).collect()
    }

    /// What was posted on these variables and all that are connected to them.
    pub fn posted(&self, vars: &[Var]) -> Vec<Posted> {
        let grouped = self.group_names_of(vars).into_iter().flat_map(|name| self.groups[&name].open_posts());
        grouped.chain(self.store.posted(&self.ungrouped(vars))).collect()
    }

    /// Binds all that is forced of these variables, whatever that costs.
    pub fn bind_all_forced(&mut self, vars: &[Var]) -> Limited<Vec<Binding>> {
        let mut bindings = self.store.bind_all_forced(&self.ungrouped(vars))?;
        for name in self.group_names_of(vars) {
            let group = Rc::make_mut(&mut self.groups[&name]);
            group.store.bind_all_forced(
                &group.members().flat_map(|member| group.points(member).to_vec()).collect::<Vec<_>>(),
            )?;
            bindings.extend(group.new_bindings());
        }
        Ok(bindings)
    }

    /// The image of each variable under a reproductive most general unifier. Derivatives in it are not flat.
    pub fn unifier(&self, vars: &[Var]) -> Limited<Vec<Expr>> {
        let mut images = Map::<Var, Expr>::default();
        for name in self.group_names_of(vars) {
            let members: Vec<Var> =
                vars.iter().copied().filter(|var| self.group_names.get(var) == Some(&name)).collect();
            images.extend(members.iter().copied().zip(self.groups[&name].unifier(&members)?));
        }
        let plain = self.ungrouped(vars);
        images.extend(plain.iter().copied().zip(self.store.unifier(&plain)?));
        Ok(vars.iter().map(|var| images[var].clone()).collect())
    }
}
