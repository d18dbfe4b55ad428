//! The persistent store of Boolean equations, kept solved as a composition of factors.
//!
//! A clone is a snapshot. After a post has failed or raised an error, the store must be dropped.

pub mod component;
mod doubts;
mod loewenheim;
mod optimum;
mod post;
mod project;

mod repair;
mod rows;
pub mod solutions;
mod unifier;

pub use crate::algebra::expr::{Binding, Ones};
use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::var_map::VarMap;
use crate::limits::{Limited, Stop};
use crate::persistent::{Map, Rope, Set};
use crate::solvers::portfolio::problem::{Post, Problem, lazy};
use component::{Component, ComponentId, Rest};
use std::rc::Rc;

#[derive(Clone)]
enum Status {
    Bound(Expr),
    Member(ComponentId),
}

#[derive(Clone, Default)]
pub struct Store {
    /// A variable that is not here is unconstrained.
    statuses: VarMap<Status>,
    components: VarMap<Rc<Component>>,
    /// The true variables in the particular solution of each Löwenheim factor.
    witness: Set<Var>,
    /// For each variable of a Löwenheim factor, the posts that it occurs in.
    occurrences: VarMap<Rope<Rc<Post>>>,
    /// For each variable, those that were bound to it, directly or through others.
    aliases: Map<Var, Rope<Var>>,
    /// How many variables the encodings have made for themselves.
    auxiliaries: usize,
    /// While this is set, a post may leave a Löwenheim factor without a particular solution.
    pub is_lenient: bool,
    /// It is dropped after one question, so a diagram is not worth regaining.
    pub is_passing: bool,
    /// The components that were left so. They may have no solution at all.
    doubted: Set<ComponentId>,
}

pub fn too_many_variables() -> Stop {
    Stop::Limit("store_variables", "too many were made without backtracking; the limit is fixed".into())
}

impl Store {
    /// Makes variables that no program has. Returns the index of the first; they are newer than all others.
    pub fn auxiliaries(&mut self, count: usize) -> Limited<usize> {
        let first = Var::FIRST_AUXILIARY + self.auxiliaries;
        self.auxiliaries += count;
        if self.auxiliaries > Var::FIRST_AUXILIARY / 2 {
            return Err(too_many_variables());
        }
        Ok(first)
    }

    /// Drops all that is known of variables that share no post with any other.
    pub fn forget(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if self.statuses.remove(var).is_some() {
                self.components.remove(var);
                self.doubted.remove(&ComponentId(var));
                self.witness.remove(&var);
                self.occurrences.remove(var);
            }
            self.aliases.remove(&var);
        }
    }

    /// A component as the solvers take it.
    fn problem(&self, id: ComponentId) -> Rc<Problem> {
        let (component, store) = (&self.components[id.0], Rc::new(self.clone()));
        let (defined, witnessed) = (store.clone(), store.clone());
        let has_witness =
            component.is_loewenheim() && !component.has_constants && !self.doubted.contains(&id);
        Rc::new(Problem {
            context: crate::solvers::portfolio::context::Context::current(),
            posts: component.posts.clone(),
            equations: lazy(move || store.open_posts(&store.components[id.0])),
            parity_rows: lazy(move || defined.parity_rows(id)),
            has_constants: component.has_constants,
            solved: component.solved(),
            witness: lazy(move || has_witness.then(|| witnessed.model_of(&witnessed.components[id.0]))),
            session: if let Rest::Loewenheim(factor) = &component.rest {
                factor.session.clone()
            } else {
                Rc::default()
            },
            refuted: component.effort.refuted.into(),
        })
    }

    /// Some solution of a solved component.
    fn model_of(&self, component: &Component) -> Ones {
        let all = || self.open_vars(component).into_iter().chain(self.constants(component));
        component
            .solved()
            .map_or_else(|| all().filter(|var| self.witness.contains(var)).collect(), |solved| solved.model())
    }

    /// What a variable is bound to, or else itself.
    pub fn resolve(&self, mut var: Var) -> Expr {
        loop {
            match self.statuses.get(var) {
                Some(Status::Bound(Expr::Var(other))) => var = *other,
                Some(Status::Bound(value)) => return value.clone(),
                _ => return Expr::Var(var),
            }
        }
    }

    /// A variable, and those that were bound to it while it was unbound.
    pub fn with_aliases(&self, var: Var) -> impl Iterator<Item = Var> {
        self.aliases.get(&var).into_iter().flat_map(Rope::items).copied().chain([var])
    }

    pub fn simplify(&self, expr: &Expr) -> Expr {
        expr.substitute(|var| self.resolve(var))
    }

    fn component_of(&self, var: Var) -> Option<ComponentId> {
        if let Some(Status::Member(id)) = self.statuses.get(var) { Some(*id) } else { None }
    }

    /// The components of these variables, each once.
    fn components_of(&self, vars: &[Var]) -> Vec<ComponentId> {
        let mut ids: Vec<ComponentId> =
            vars.iter().filter_map(|&var| self.component_of(self.resolve(var).as_var()?)).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    fn component_mut(&mut self, id: ComponentId) -> &mut Component {
        Rc::make_mut(self.components.get_mut(id.0).expect("a member's component exists"))
    }

    fn open_vars(&self, component: &Component) -> Vec<Var> {
        let mut vars: Vec<Var> = component
            .vars
            .items()
            .into_iter()
            .copied()
            .filter(|&var| self.component_of(var).is_some())
            .collect();
        vars.sort_unstable();
        vars
    }

    fn constants(&self, component: &Component) -> Vec<Var> {
        let posts = if component.has_constants { component.posts.items() } else { Vec::new() };
        let mut constants: Vec<Var> =
            posts.iter().flat_map(|post| post.expr.vars()).filter(|var| var.is_constant()).collect();
        constants.sort_unstable();
        constants.dedup();
        constants
    }

    /// How many variables [`Store::connected`] gives.
    pub fn open_count(&self, vars: &[Var]) -> usize {
        self.components_of(vars).iter().map(|id| self.components[id.0].open).sum()
    }

    /// The unbound variables that share a component with one of these.
    pub fn connected(&self, vars: &[Var]) -> Vec<Var> {
        self.components_of(vars).iter().flat_map(|id| self.open_vars(&self.components[id.0])).collect()
    }

    /// What was posted to the components of these variables and is still open, oldest first.
    pub fn posted(&self, vars: &[Var]) -> Vec<(Expr, Option<Notation>)> {
        let mut posts: Vec<&Post> =
            self.components_of(vars).iter().flat_map(|id| self.components[id.0].sorted_posts()).collect();
        posts.sort_by_key(|post| post.id);
        posts.into_iter().map(|post| (self.simplify(&post.expr), post.notation)).collect()
    }

    fn open_posts(&self, component: &Component) -> Vec<Expr> {
        component.sorted_posts().into_iter().flat_map(|post| self.simplify(&post.expr).conjuncts()).collect()
    }
}
