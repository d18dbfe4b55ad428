//! The Löwenheim factor: equations kept as they were posted, with one particular solution.

use super::component::{ComponentId, Rest};
use super::post::{Aim, STEPS_PER_POST, as_binding};
use super::{Binding, Ones, Store};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::solved::Solved;
use crate::limits::{self, Limited, budget::Budget};
use crate::persistent::Rope;
use crate::solvers::boolean::diagrams::builder::Builder;
use crate::solvers::portfolio::context::Engine;
use crate::solvers::portfolio::problem::Post;
use crate::solvers::portfolio::questions::{self, Decision};
use std::collections::BTreeMap;
use std::rc::Rc;
/// When the CDCL solver is forced, components up to this size still bind all that is forced.
const SMALL: usize = 200;

impl Store {
    /// Switches to a Löwenheim factor. The definitions stay.
    pub(super) fn give_up_diagram(&mut self, id: ComponentId) {
        let component = self.component_mut(id);
        component.rest = Rest::Loewenheim(Default::default());
        component.unchecked = component.posts.clone();
        component.effort.open_at_failure = component.open;
        let posts = component.posts.clone();
        for &var in self.components[id.0].clone().vars.items() {
            self.occurrences.remove(var);
        }
        for post in posts.items() {
            self.watch(post);
        }
    }

    pub(super) fn watch(&mut self, post: &Rc<Post>) {
        for var in self.simplify(&post.expr).unknowns() {
            self.occurrences.slot(var).get_or_insert_default().push(post.clone());
        }
    }

    /// Takes particular solutions in which the expression holds, so that a post which it implies needs no search.
    pub fn prefer(&mut self, expr: &Expr) -> Limited<()> {
        let vars = expr.unknowns();
        if let Some(model) = self.example(expr, &self.connected(&vars))? {
            self.components_of(&vars).into_iter().for_each(|id| self.take_witness(id, &model));
        }
        Ok(())
    }

    fn set_witness(&mut self, var: Var, value: bool) {
        if self.witness.contains(&var) != value {
            if value {
                self.witness.insert(var)
            } else {
                self.witness.remove(&var)
            };
        }
    }

    pub(super) fn solve_loewenheim(
        &mut self,
        id: ComponentId,
        aim: Aim,
        bindings: &mut Vec<Binding>,
    ) -> Limited<bool> {
        let unchecked = std::mem::take(&mut self.component_mut(id).unchecked);
        let unchecked: Vec<Rc<Post>> = unchecked.items().into_iter().cloned().collect();
        let Some(implied) = self.add_rows(id, unchecked.iter().map(|post| &post.expr))? else {
            return Ok(false);
        };
        let has_constants = self.components[id.0].has_constants;
        let needs_search = has_constants || self.doubted.contains(&id) || !self.repair_witness(&unchecked);
        if needs_search && self.is_lenient && aim == Aim::Keep && !has_constants {
            self.doubted.insert(id);
        } else if needs_search {
            match self.decide(id, aim != Aim::Example)? {
                Decision::Unsolvable => return Ok(false),
                Decision::Solution(model) => self.take_witness(id, &model),
                Decision::Solved(solved, steps) => {
                    self.component_mut(id).effort.proven = steps;
                    self.regain_diagram(id, *solved, aim, usize::MAX, bindings)?;
                    return Ok(true);
                }
            }
        }
        if aim != Aim::Keep {
            return Ok(true);
        }
        if !self.propagate(
            id,
            unchecked.iter().map(|post| post.expr.clone()).chain(implied).collect(),
            bindings,
        )? {
            return Ok(false);
        }
        let component = &self.components[id.0];
        if component.open == 0 {
            self.components.remove(id.0);
            self.doubted.remove(&id);
        } else if Engine::current().avoids_diagrams() {
            let open = self.open_vars(component);
            if open.len() <= SMALL && !self.resolve_doubts()? {
                return Ok(false);
            }
            bindings.extend(if open.len() <= SMALL { self.bind_all_forced(&open)? } else { Vec::new() });
        } else if !self.is_passing && component.open <= component.effort.open_at_failure * 3 / 4 {
            return self.retry_diagram(id, bindings);
        }
        Ok(true)
    }

    /// Searches for a solution, and notes the budgets within which no diagram could be built.
    pub(super) fn decide(&mut self, id: ComponentId, for_all_constants: bool) -> Limited<Decision> {
        let problem = self.problem(id);
        let (decision, refuted) = (questions::decide(&problem, for_all_constants)?, problem.refuted.get());
        drop(problem);
        self.component_mut(id).effort.refuted = refuted;
        Ok(decision)
    }

    /// Makes the witness satisfy the new posts by a few flips, if that is possible.
    fn repair_witness(&mut self, posts: &[Rc<Post>]) -> bool {
        let flips = self.repairing_flips(posts);
        flips.iter().flatten().for_each(|&(var, value)| self.set_witness(var, value));
        flips.is_some()
    }

    pub(super) fn take_witness(&mut self, id: ComponentId, model: &Ones) {
        self.doubted.remove(&id);
        let component = &self.components[id.0];
        for var in self.open_vars(component).into_iter().chain(self.constants(component)) {
            self.set_witness(var, model.contains(&var));
        }
    }

    /// Binds what the posts and the rows force one by one, starting from these equations.
    fn propagate(
        &mut self,
        id: ComponentId,
        mut equations: Vec<Expr>,
        bindings: &mut Vec<Binding>,
    ) -> Limited<bool> {
        while !equations.is_empty() {
            let (mut affected, known) = (BTreeMap::new(), bindings.len());
            for equation in equations {
                for conjunct in self.simplify(&equation).conjuncts() {
                    if conjunct.value() == Some(false) {
                        return Ok(false);
                    }
                    let Some((var, value)) =
                        as_binding(&conjunct).and_then(|_| as_binding(&self.simplify(&conjunct)))
                    else {
                        continue;
                    };
                    let occurrences = self.bind_watched((var, value), bindings);
                    affected.extend(occurrences.items().into_iter().map(|post| (post.id, post.expr.clone())));
                }
            }
            equations = affected.into_values().chain(self.bind_in_rows(id, &bindings[known..])?).collect();
            limits::poll_solver("the store")?;
        }
        Ok(true)
    }

    /// Binds a variable of a Löwenheim factor, and returns the posts that it occurs in.
    fn bind_watched(&mut self, binding: Binding, bindings: &mut Vec<Binding>) -> Rope<Rc<Post>> {
        let occurrences = self.occurrences.remove(binding.0).unwrap_or_default();
        if let Some(alias) = binding.1.as_var().filter(|alias| !alias.is_constant()) {
            self.occurrences.slot(alias).get_or_insert_default().append(occurrences.clone());
        }
        self.bind(binding, bindings);
        occurrences
    }

    /// Bindings have made the component smaller, so it may fit a diagram again.
    fn retry_diagram(&mut self, id: ComponentId, bindings: &mut Vec<Binding>) -> Limited<bool> {
        let component = self.component_mut(id);
        component.effort = super::component::Effort { open_at_failure: component.open, ..Default::default() };
        let mut builder = Builder::new(self.open_posts(&self.components[id.0]), Default::default());
        let build =
            |budget: &mut Budget| builder.run(budget).and_then(|()| builder.solved.is_solvable(true, budget));
        let is_solvable = Budget::new(4 * STEPS_PER_POST).attempt(build)?;
        if is_solvable == Some(true) {
            self.regain_diagram(id, builder.solved, Aim::Keep, 4 * STEPS_PER_POST, bindings)?;
        }
        Ok(is_solvable != Some(false))
    }

    fn regain_diagram(
        &mut self,
        id: ComponentId,
        mut solved: Solved,
        aim: Aim,
        steps: usize,
        bindings: &mut Vec<Binding>,
    ) -> Limited<()> {
        let extract = |budget: &mut Budget| {
            if aim == Aim::Keep { solved.extract_forced(budget) } else { Ok(Vec::new()) }
        };
        match Budget::new(steps).attempt(extract)? {
            Some(forced) => self.adopt(id, solved, forced, bindings),
            None if steps == usize::MAX => return Err(limits::Stop::Memory(crate::limits::budget::DIAGRAM)),
            None => {}
        }
        Ok(())
    }

    /// Binds those of the variables that are forced, also in Löwenheim factors. Variables that all
    /// solutions seen so far agree on form a class, until a solution splits it or none can.
    pub fn bind_all_forced(&mut self, vars: &[Var]) -> Limited<Vec<Binding>> {
        let mut bindings = Vec::new();
        for id in self.components_of(vars) {
            let Some(component) = self.components.get(id.0).filter(|component| component.is_loewenheim())
            else {
                continue;
            };
            let mut members: Vec<Var> =
                vars.iter().copied().filter(|&var| self.component_of(var) == Some(id)).collect();
            members.sort_unstable();
            let members = [self.constants(component), members].concat();
            let everything =
                [Expr::FALSE, Expr::TRUE].into_iter().chain(members.iter().copied().map(Expr::Var));
            let (mut classes, mut proven) = (vec![everything.collect::<Vec<Expr>>()], Vec::new());
            while let Some(class) = classes.pop() {
                let differs =
                    Expr::or(class[1..].iter().map(|member| Expr::xor([class[0].clone(), member.clone()])));
                let Some(model) = self.example(&differs, &members)? else {
                    proven.extend(
                        class[1..].iter().filter_map(|member| Some((member.as_var()?, class[0].clone()))),
                    );
                    continue;
                };
                let split = |class: Vec<Expr>| {
                    <[Vec<Expr>; 2]>::from(
                        class.into_iter().partition(|member| member.evaluate(|var| model.contains(&var))),
                    )
                };
                classes = classes
                    .into_iter()
                    .chain([class])
                    .flat_map(split)
                    .filter(|class| class.len() > 1)
                    .collect();
            }
            proven.into_iter().for_each(|binding| drop(self.bind_watched(binding, &mut bindings)));
        }
        Ok(bindings)
    }
}
