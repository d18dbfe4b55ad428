//! Reading forced values and aliases off a solved form, and taking those variables out of it.

use super::{Definition, Solved};
use crate::algebra::affine::Affine;
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::fingerprint::Fingerprint;
use crate::algebra::expr::Binding;
use crate::algebra::expr::{Expr, Var};
use crate::limits::budget::{Budget, Budgeted};
use rustc_hash::FxHashMap;

impl Solved {
    /// Finds and removes every variable that equals 0, 1, a constant or another variable.
    pub fn extract_forced(&mut self, budget: &mut Budget) -> Budgeted<Vec<Binding>> {
        let mut bindings = Vec::new();
        while std::mem::take(&mut self.has_new_residual) {
            let graph = self.residual.graph();
            budget.spend(graph.nodes.len())?;
            let fingerprints = graph.fingerprints().1.into_iter();
            self.fingerprints =
                fingerprints.map(|(level, fingerprint)| (self.order.var(level), fingerprint)).collect();
            let found = self.verified(self.lookalikes(self.fingerprints.keys().copied()), budget)?;
            let sums =
                found.iter().map(|(var, value)| Some((*var, Definition::Affine(Affine::of(value)?.into()))));
            self.substitute(&sums.flatten().collect(), budget)?;
            bindings.extend(found);
        }
        if self.fingerprint_definitions(budget)? {
            let candidates = self.lookalikes(self.parameters.iter().chain(self.definitions.keys()).copied());
            for (var, value) in self.verified(candidates, budget)? {
                self.definitions.remove(&var);
                bindings.push((var, value));
            }
        }
        Ok(bindings)
    }

    fn fingerprint(&self, var: Var) -> Fingerprint {
        self.fingerprints.get(&var).copied().unwrap_or_else(|| Fingerprint::of_level(self.order.level(var)))
    }

    /// Gives a fingerprint to each definition that has none, and says whether there were any.
    fn fingerprint_definitions(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        let missing: Vec<Var> =
            self.definitions.keys().copied().filter(|var| !self.fingerprints.contains_key(var)).collect();
        budget.spend(self.definitions.len() / 8)?;
        let mut scale = (self.residual == Diagram::TRUE).then_some(Fingerprint::ONE);
        for &var in &missing {
            let fingerprint = match &self.definitions[&var] {
                // Parameters outside the residual are independent of all else, so only one may be in it.
                Definition::Affine(sum)
                    if sum.vars.iter().filter(|var| self.fingerprints.contains_key(var)).count() <= 1 =>
                {
                    let offset = if sum.offset { Fingerprint::ONE } else { Fingerprint::ZERO };
                    sum.vars.iter().fold(offset, |total, &var| total.xor(self.fingerprint(var)))
                }
                definition => {
                    let graph = self.diagram(definition, budget)?.and(&self.residual, budget)?.graph();
                    budget.spend(graph.nodes.len())?;
                    graph.probability()
                        * *scale.get_or_insert_with(|| self.residual.graph().probability().inverse())
                }
            };
            self.fingerprints.insert(var, fingerprint);
        }
        Ok(!missing.is_empty())
    }

    /// Pairs each variable with the first of its fingerprint: 0 or 1, a constant, a parameter, the oldest.
    fn lookalikes(&self, vars: impl Iterator<Item = Var>) -> Vec<Binding> {
        let precedence = |var: Var| (!var.is_constant(), self.definitions.contains_key(&var), var);
        let (mut first, mut bindings, mut repeats) = (FxHashMap::default(), Vec::new(), Vec::new());
        for var in vars {
            match self.fingerprint(var) {
                Fingerprint::ZERO => bindings.push((var, Expr::FALSE)),
                Fingerprint::ONE => bindings.push((var, Expr::TRUE)),
                fingerprint => {
                    let kept = first.entry(fingerprint).or_insert(var);
                    if *kept != var {
                        let later = if precedence(var) < precedence(*kept) {
                            std::mem::replace(kept, var)
                        } else {
                            var
                        };
                        repeats.push((later, fingerprint));
                    }
                }
            }
        }
        bindings.extend(repeats.into_iter().map(|(var, fingerprint)| (var, Expr::Var(first[&fingerprint]))));
        bindings.retain(|binding| !binding.0.is_constant());
        bindings
    }

    /// The candidates that really hold. Fingerprints all but never collide, so values go in one test.
    fn verified(&self, candidates: Vec<Binding>, budget: &mut Budget) -> Budgeted<Vec<Binding>> {
        let is_value =
            |binding: &Binding| binding.1.value().is_some() && !self.definitions.contains_key(&binding.0);
        let (mut held, mut doubtful): (Vec<Binding>, Vec<Binding>) =
            candidates.into_iter().partition(is_value);
        if !self.entails(&held, budget)? {
            doubtful.append(&mut held);
        }
        for binding in doubtful {
            if self.is_defined_as(&binding) || self.entails(std::slice::from_ref(&binding), budget)? {
                held.push(binding);
            }
        }
        Ok(held)
    }

    fn is_defined_as(&self, (var, value): &Binding) -> bool {
        let sum = |var| {
            if let Some(Definition::Affine(sum)) = self.definitions.get(&var) { Some(&**sum) } else { None }
        };
        sum(*var).is_some_and(|own| {
            Some(own) == value.as_var().and_then(sum) || Some(own) == Affine::of(value).as_ref()
        })
    }

    fn entails(&self, bindings: &[Binding], budget: &mut Budget) -> Budgeted<bool> {
        let equations = Expr::and(bindings.iter().map(|(var, value)| Expr::Var(*var).equals(value.clone())));
        let claim = Diagram::build(&equations, &self.order, budget, |var, budget| self.value(var, budget))?;
        self.residual.implies(&claim, budget)
    }
}
