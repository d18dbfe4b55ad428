//! Reading forced values and aliases off a solved form, and taking those variables out of it.

use super::Solved;
use super::definitions::Definition;
use crate::algebra::affine::Affine;
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::fingerprint::Fingerprint;
use crate::algebra::expr::{Binding, Expr, Var};
use crate::limits::budget::{Budget, Budgeted};
use crate::persistent::Table;

/// The fingerprints of all variables under one Boole factor, so that a new definition is compared with all at once.
#[derive(Clone)]
pub struct Fingerprints {
    /// That of 1.
    whole: Fingerprint,
    in_diagram: Table<Var, Fingerprint>,
    of: Table<Var, Fingerprint>,
    owners: Table<Fingerprint, Var>,
    pub outdated: Vec<Var>,
}

impl Solved {
    /// Finds and removes every variable that equals 0, 1, a constant or another variable.
    pub fn extract_forced(&mut self, budget: &mut Budget) -> Budgeted<Vec<Binding>> {
        let (mut bindings, mut latest) = (Vec::new(), None);
        while std::mem::take(&mut self.rest.is_new) {
            if self.definitions.is_empty()
                && self.rest.diagram.is_plainly_loose(32 + self.rest.size as usize / 3)
            {
                break;
            }
            let (whole, parameters) = latest.insert(self.diagram_fingerprints(budget)?);
            let found = self.verified(lookalikes(*whole, parameters), budget)?;
            let sums = found
                .iter()
                .filter_map(|(var, value)| Some((*var, Definition::Affine(Affine::of(value)?.into()))));
            self.substitute(&sums.collect::<Vec<_>>(), budget)?;
            bindings.extend(found);
        }
        if self.definitions.is_empty() {
            self.rest.fingerprints = None;
            return Ok(bindings);
        }
        let mut known = match self.rest.fingerprints.take() {
            Some(known) => known,
            None => {
                let (whole, parameters) = latest.map_or_else(|| self.diagram_fingerprints(budget), Ok)?;
                let outdated = self.definitions.parameters().chain(self.definitions.defined()).collect();
                let mut known = Fingerprints {
                    whole,
                    in_diagram: Table::default(),
                    of: Table::default(),
                    owners: Table::default(),
                    outdated,
                };
                parameters
                    .into_iter()
                    .for_each(|(fingerprint, var)| known.in_diagram.insert(var, fingerprint));
                known.into()
            }
        };
        self.extract_defined(&mut known, &mut bindings, budget)?;
        self.rest.fingerprints = Some(known);
        Ok(bindings)
    }

    fn diagram_fingerprints(
        &mut self,
        budget: &mut Budget,
    ) -> Budgeted<(Fingerprint, Vec<(Fingerprint, Var)>)> {
        let graph = self.rest.diagram.graph();
        self.rest.size = graph.nodes.len() as u32;
        budget.spend(graph.nodes.len())?;
        let (whole, levels) = graph.fingerprints();
        Ok((
            whole,
            levels.into_iter().map(|(level, fingerprint)| (fingerprint, self.order().var(level))).collect(),
        ))
    }

    /// Of two equal variables the one that comes first here stays: a constant, a parameter, the older.
    fn precedence(&self, var: Var) -> (bool, bool, Var) {
        (!var.is_constant(), self.definitions.defines(var), var)
    }

    fn extract_defined(
        &mut self,
        known: &mut Fingerprints,
        bindings: &mut Vec<Binding>,
        budget: &mut Budget,
    ) -> Budgeted<()> {
        let mut outdated = std::mem::take(&mut known.outdated);
        outdated.sort_by_cached_key(|&var| self.precedence(var));
        outdated.dedup();
        budget.spend(outdated.len() / 2)?;
        for &var in &outdated {
            if let Some(old) = known.of.remove(var).filter(|&old| known.owners.get(old) == Some(&var)) {
                known.owners.remove(old);
            }
        }
        let exists =
            |solved: &Solved, var| solved.definitions.defines(var) || solved.definitions.is_parameter(var);
        for var in outdated {
            if !exists(self, var) {
                continue;
            }
            let fingerprint = self.fingerprint(var, known, budget)?;
            let candidate = match known.owners.get(fingerprint).copied().filter(|&other| exists(self, other))
            {
                _ if fingerprint == Fingerprint::ZERO || fingerprint == known.whole => {
                    Some((var, Expr::Value(fingerprint == known.whole)))
                }
                Some(other) if self.precedence(other) < self.precedence(var) => Some((var, Expr::Var(other))),
                other => other.map(|other| (other, Expr::Var(var))),
            };
            if let Some(binding) = candidate.filter(|binding| self.definitions.defines(binding.0))
                && (self.is_defined_as(&binding) || self.entails(std::slice::from_ref(&binding), budget)?)
            {
                self.definitions.remove(binding.0);
                known.of.remove(binding.0);
                bindings.push(binding);
            }
            if exists(self, var) {
                known.of.insert(var, fingerprint);
                known.owners.insert(fingerprint, var);
            }
        }
        Ok(())
    }

    fn fingerprint(&self, var: Var, known: &Fingerprints, budget: &mut Budget) -> Budgeted<Fingerprint> {
        let free = |var| Fingerprint::of_level(self.order().level(var));
        Ok(match self.definitions.get(var) {
            None => known.in_diagram.get(var).copied().unwrap_or_else(|| free(var) * known.whole),
            // Parameters outside the diagram are independent of all else, so only one may be in it.
            Some(Definition::Affine(sum))
                if let mut inside = sum.vars.iter().filter_map(|&var| known.in_diagram.get(var))
                    && let (own, None) = (inside.next(), inside.next()) =>
            {
                let outside = sum.vars.iter().filter(|&&var| !known.in_diagram.contains(var));
                let offset = if sum.offset { Fingerprint::ONE } else { Fingerprint::ZERO };
                let (flips, own) = (
                    outside.fold(offset, |total, &var| total.xor(free(var))),
                    own.copied().unwrap_or(Fingerprint::ZERO),
                );
                own + flips * (known.whole - own - own)
            }
            Some(definition) => {
                let graph = self.diagram(&definition, budget)?.and(&self.rest.diagram, budget)?.graph();
                budget.spend(graph.nodes.len())?;
                graph.probability()
            }
        })
    }

    /// The candidates that really hold. Fingerprints all but never collide, so values go in one test.
    fn verified(&self, candidates: Vec<Binding>, budget: &mut Budget) -> Budgeted<Vec<Binding>> {
        let (mut held, mut doubtful): (Vec<Binding>, Vec<Binding>) =
            candidates.into_iter().partition(|binding| binding.1.value().is_some());
        if !held.is_empty() && !self.entails(&held, budget)? {
            doubtful.append(&mut held);
        }
        for binding in doubtful {
            if self.entails(std::slice::from_ref(&binding), budget)? {
                held.push(binding);
            }
        }
        Ok(held)
    }

    fn is_defined_as(&self, (var, value): &Binding) -> bool {
        self.definitions
            .rows
            .get(*var)
            .is_some_and(|own| self.definitions.as_sum(value).as_ref() == Some(own))
    }

    fn entails(&self, bindings: &[Binding], budget: &mut Budget) -> Budgeted<bool> {
        let equations = Expr::and(bindings.iter().map(|(var, value)| Expr::Var(*var).equals(value.clone())));
        let claim = Diagram::build(&equations, self.order(), budget, |var, budget| self.value(var, budget))?;
        self.rest.diagram.implies(&claim, budget)
    }
}

/// Pairs each parameter with the first of its fingerprint: 0 or 1, a constant, the oldest.
fn lookalikes(whole: Fingerprint, parameters: &mut [(Fingerprint, Var)]) -> Vec<Binding> {
    parameters.sort_unstable_by_key(|&(fingerprint, var)| (fingerprint, !var.is_constant(), var));
    let mut bindings = Vec::new();
    for alike in parameters.chunk_by(|left, right| left.0 == right.0) {
        let (fingerprint, first) = alike[0];
        let (value, others) = if fingerprint == Fingerprint::ZERO || fingerprint == whole {
            (Expr::Value(fingerprint == whole), alike)
        } else {
            (Expr::Var(first), &alike[1..])
        };
        bindings.extend(
            others.iter().filter(|entry| !entry.1.is_constant()).map(|entry| (entry.1, value.clone())),
        );
    }
    bindings.sort_unstable_by_key(|binding| binding.0);
    bindings
}
