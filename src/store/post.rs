//! Posting: an equation joins its variables' components, and each component then solves what is new.

use super::component::{Component, ComponentId, Rest};
use super::{Binding, Ones, Status, Store};
use crate::algebra::affine::Affine;
use crate::algebra::diagram::build::without_quantifiers;
use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::solved::Solved;
use crate::limits::budget::Budget;
use crate::limits::{self, Limited, Stop};
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Post;
use std::rc::Rc;

/// The steps that one post may take on a diagram.
pub(super) const STEPS_PER_POST: usize = 1 << 14;
/// The steps that all posts of a component may take, since each can cost as much as the whole diagram.
const STEPS_PER_COMPONENT: usize = 1 << 21;

/// What a post is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// To keep it, and to find what it forces.
    Keep,
    /// To know whether it could be kept.
    Probe,
    /// To know whether it holds in some solution, for some values of the constants.
    Example,
}

impl Store {
    /// Posts `expr = 1`, and returns what that binds; `None` if there is no solution.
    pub fn post(&mut self, expr: &Expr, notation: Option<Notation>) -> Limited<Option<Vec<Binding>>> {
        self.post_for(Aim::Keep, expr, notation)
    }

    /// The store with the equation, if it has a solution. It is fit for questions, not for more posts.
    pub fn assuming(&self, expr: &Expr) -> Limited<Option<Store>> {
        let mut store = self.clone();
        Ok(store.post_for(Aim::Probe, expr, None)?.map(|_| store))
    }

    /// Whether the expression is true in every solution.
    pub fn entails(&self, expr: &Expr) -> Limited<bool> {
        Ok(!self.clone().post_example(&!expr.clone(), &[])?)
    }

    /// A solution in which the expression is true, for the components of its variables and of `also`.
    pub fn example(&self, expr: &Expr, also: &[Var]) -> Limited<Option<Ones>> {
        let mut store = self.clone();
        if !store.post_example(expr, also)? {
            return Ok(None);
        }
        let vars = [expr.vars(), also.to_vec()].concat();
        let mut model = Ones::default();
        // An expression of constants alone is in the component of a new variable.
        let anchor = Var::unknown(Var::FIRST_AUXILIARY + self.auxiliaries);
        for component in
            store.components_of(&[&vars[..], &[anchor]].concat()).iter().map(|id| &store.components[id.0])
        {
            model.extend(store.model_of(component));
        }
        let bound: Vec<Var> =
            vars.into_iter().filter(|&var| store.resolve(var).evaluate(|var| model.contains(&var))).collect();
        model.extend(bound);
        Ok(Some(model))
    }

    fn post_example(&mut self, expr: &Expr, also: &[Var]) -> Limited<bool> {
        let expr = self.simplify(&without_quantifiers(expr)?);
        let mut vars: Vec<Var> =
            expr.vars().iter().chain(also).filter_map(|&var| self.resolve(var).as_var()).collect();
        let has_constants = |id: &ComponentId| self.components[id.0].has_constants;
        if !vars.iter().any(|var| var.is_constant()) && !self.components_of(&vars).iter().any(has_constants) {
            return Ok(self.post_for(Aim::Example, &expr, None)?.is_some());
        }
        // The constants take one value in all components, so these are no longer independent.
        vars.retain(|var| !var.is_constant());
        vars.push(Var::unknown(self.auxiliaries(1)?));
        let id = self.attach(Post::new(expr, None, true), &vars)?;
        self.solve_component(id, Aim::Example, &mut Vec::new())
    }

    fn post_for(
        &mut self,
        aim: Aim,
        expr: &Expr,
        notation: Option<Notation>,
    ) -> Limited<Option<Vec<Binding>>> {
        let (mut bindings, mut touched) = (Vec::new(), Vec::new());
        let mut conjuncts = without_quantifiers(expr)?.conjuncts();
        // Values first: they make all else smaller.
        conjuncts.sort_by_key(|conjunct| conjunct.as_literal().is_none());
        for (count, conjunct) in conjuncts.iter().enumerate() {
            for equation in self.rewritten(conjunct).conjuncts() {
                let equation = self.simplify(&equation);
                match equation.value() {
                    Some(false) => return Ok(None),
                    Some(true) => {}
                    None if let Some(binding) = self.unconstrained_binding(&equation) => {
                        self.bind(binding, &mut bindings)
                    }
                    None => match equation.unknowns() {
                        vars if !vars.is_empty() => {
                            touched.push(self.attach(Post::new(equation, notation, aim != Aim::Keep), &vars)?)
                        }
                        _ if Store::default().entails(&equation)? => {}
                        _ => return Ok(None),
                    },
                }
            }
            if count % 1024 == 1023 {
                limits::poll_solver("the store")?;
            }
        }
        // A component that is gone was absorbed by one that a later equation touched.
        touched.retain(|id| self.components.contains(id.0));
        touched.sort_unstable();
        touched.dedup();
        for id in touched {
            if !self.solve_component(id, aim, &mut bindings)? {
                return Ok(None);
            }
        }
        Ok(Some(bindings))
    }

    /// The binding that the equation amounts to, if its variable is in no component.
    fn unconstrained_binding(&self, equation: &Expr) -> Option<Binding> {
        as_binding(equation).filter(|(var, _)| !self.statuses.contains(*var))
    }

    pub(super) fn bind(&mut self, (var, value): Binding, bindings: &mut Vec<Binding>) {
        if let Some(Status::Member(id)) = self.statuses.insert(var, Status::Bound(value.clone())) {
            self.component_mut(id).open -= 1;
        }
        if let Some(target) = value.as_var() {
            let mut own = self.aliases.get(&var).cloned().unwrap_or_default();
            own.push(var);
            self.aliases.entry(target).or_default().append(own);
        }
        bindings.push((var, value));
    }

    /// Adds a post to the one component that these variables then form.
    fn attach(&mut self, post: Rc<Post>, vars: &[Var]) -> Limited<ComponentId> {
        let has_constants = post.expr.has_constants();
        let id = self.join(vars)?;
        if self.components[id.0].is_loewenheim() {
            self.watch(&post);
        }
        let component = self.component_mut(id);
        component.has_constants |= has_constants;
        component.posts.push(post.clone());
        component.unchecked.push(post);
        Ok(id)
    }

    /// Makes one component of independent ones, and leaves it solved.
    pub(super) fn join_solved(&mut self, vars: &[Var]) -> Limited<ComponentId> {
        let id = self.join(vars)?;
        if self.components[id.0].is_loewenheim() {
            self.solve_loewenheim(id, Aim::Probe, &mut Vec::new())?;
        }
        Ok(id)
    }

    /// Merges the components of some unbound variables into the largest.
    fn join(&mut self, vars: &[Var]) -> Limited<ComponentId> {
        let others = self.components_of(vars);
        let largest = others
            .iter()
            .copied()
            .max_by_key(|id| self.components[id.0].vars.len() + self.components[id.0].posts.len());
        let id = largest.unwrap_or_else(|| {
            let rest = if Engine::current().avoids_diagrams() {
                Rest::Loewenheim(Default::default())
            } else {
                Rest::Boole(Default::default())
            };
            self.components.insert(vars[0], Rc::new(Component::new(rest)));
            ComponentId(vars[0])
        });
        for other in others.into_iter().filter(|&other| other != id) {
            self.absorb(id, other)?;
        }
        for &var in vars {
            if self.statuses.insert(var, Status::Member(id)).is_none() {
                let component = self.component_mut(id);
                component.vars.push(var);
                component.open += 1;
            }
        }
        Ok(id)
    }

    fn absorb(&mut self, id: ComponentId, other_id: ComponentId) -> Limited<()> {
        let (mut is_merged, mut budget) = (false, Budget::new(self.allowance(id, 1)));
        if let Some(other) = self.components[other_id.0].solved()
            && let Some(mut solved) = self.component_mut(id).take_solved()
        {
            is_merged = budget.attempt(|budget| solved.merge(&other, budget))?.is_some();
            self.component_mut(id).put_solved(solved);
        } else {
            let other = self.components[other_id.0].definitions.clone();
            self.component_mut(id).definitions.merge(&other);
        }
        for id in [id, other_id] {
            if !is_merged && !self.components[id.0].is_loewenheim() {
                self.give_up_diagram(id);
            }
        }
        let other =
            Rc::unwrap_or_clone(self.components.remove(other_id.0).expect("a member's component exists"));
        for var in self.open_vars(&other) {
            self.statuses.insert(var, Status::Member(id));
        }
        let component = self.component_mut(id);
        component.effort.spent += budget.spent;
        component.vars.append(other.vars);
        component.posts.append(other.posts);
        component.unchecked.append(other.unchecked);
        component.open += other.open;
        component.has_constants |= other.has_constants;
        component.effort.proven = component.effort.proven.max(other.effort.proven);
        if self.doubted.remove(&other_id).is_some() {
            self.doubted.insert(id);
        }
        Ok(())
    }

    /// The steps that this many new posts may take on the component's diagram.
    fn allowance(&self, id: ComponentId, posts: usize) -> usize {
        let component = &self.components[id.0];
        if Engine::current() == Engine::Diagram {
            return usize::MAX;
        }
        // With constants, the CDCL solver needs a search for each of their values.
        let scale = if component.has_constants { 16 } else { 1 };
        let lifetime =
            scale * STEPS_PER_COMPONENT + 16 * component.effort.proven + 64 * component.posts.len();
        (scale * STEPS_PER_POST + 4 * component.effort.proven + 64 * posts)
            .min(lifetime.saturating_sub(component.effort.spent))
    }

    /// Solves a component's unchecked posts, on its diagram if that stays small.
    fn solve_component(&mut self, id: ComponentId, aim: Aim, bindings: &mut Vec<Binding>) -> Limited<bool> {
        let Some(mut solved) = self.component_mut(id).take_solved() else {
            return self.solve_loewenheim(id, aim, bindings);
        };
        let posts = std::mem::take(&mut self.component_mut(id).unchecked);
        let equations: Vec<Expr> = posts.items().into_iter().map(|post| post.expr.clone()).collect();
        let allowance = self.allowance(id, equations.len());
        let mut budget = Budget::new(allowance);
        let solvable = budget.attempt(|budget| {
            solved.add_all(&equations, budget)?;
            solved.is_solvable(aim != Aim::Example, budget)
        })?;
        let mut search = Budget::new(allowance.saturating_mul(4));
        let forced = match solvable {
            Some(false) => return Ok(false),
            Some(true) if aim == Aim::Keep => search.attempt(|budget| solved.extract_forced(budget))?,
            Some(true) => Some(Vec::new()),
            None => None,
        };
        self.component_mut(id).effort.spent += budget.spent + search.spent;
        match forced {
            Some(forced) => self.adopt(id, solved, forced, bindings),
            None if Engine::current() == Engine::Diagram => {
                return Err(Stop::Memory(crate::limits::budget::DIAGRAM));
            }
            None => {
                self.component_mut(id).put_solved(solved);
                self.give_up_diagram(id);
                return self.solve_loewenheim(id, aim, bindings);
            }
        }
        Ok(true)
    }

    pub(super) fn adopt(
        &mut self,
        id: ComponentId,
        solved: Solved,
        forced: Vec<Binding>,
        bindings: &mut Vec<Binding>,
    ) {
        forced.into_iter().for_each(|binding| self.bind(binding, bindings));
        self.doubted.remove(&id);
        let component = self.component_mut(id);
        component.put_solved(solved);
        component.unchecked = Default::default();
        if component.open == 0 {
            self.components.remove(id.0);
        }
    }
}

/// The equation as a binding of its newest variable, if it is that simple.
pub(super) fn as_binding(equation: &Expr) -> Option<Binding> {
    let is_small = |operands: &[Expr]| {
        operands.len() == 2 && operands.iter().all(|operand| operand.as_literal().is_some())
    };
    let binding = match equation.as_literal() {
        Some((var, value)) => (var, Expr::Value(value)),
        None if !equation
            .signed()
            .0
            .operands_of(&crate::algebra::expr::Connective::Xor)
            .is_some_and(is_small) =>
        {
            return None;
        }
        None => match Affine::of(equation).filter(|sum| sum.offset)?.vars[..] {
            [older, newer] if newer.is_constant() => (older, Expr::Var(newer)),
            [older, newer] => (newer, Expr::Var(older)),
            _ => return None,
        },
    };
    (!binding.0.is_constant()).then_some(binding)
}
