//! Giving variables each solution of a listing in turn.

use super::link::linked;
use crate::algebra::expr::Var;
use crate::constraints::Sort;
use crate::constraints::ask::list::{Joint, Listing};
use crate::engine::cell::Cell;
use crate::engine::choice::Attempt;
use crate::engine::fault::Outcome;
use crate::host::Machine;
use crate::sets::labeling::SetSolutions;
use crate::solvers::portfolio::searches::certainly;
use crate::store::solutions::Solutions;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashSet;

impl Machine {
    /// The variables are distinct, and `vars` are theirs in the store.
    pub fn label(&mut self, variables: &[Cell], vars: &[Var], listing: Listing) -> Outcome {
        match listing {
            Listing::Empty => {
                self.keep_search_evidence();
                Ok(false)
            }
            Listing::Booleans(solutions) => self.label_booleans(variables, vars, solutions),
            Listing::Sets(solutions) => self.label_sets(variables, vars, *solutions),
            Listing::Joint(joint) => self.label_jointly(variables, vars.to_vec(), *joint),
        }
    }

    fn label_booleans(&mut self, variables: &[Cell], vars: &[Var], mut solutions: Solutions) -> Outcome {
        let is_closed = self.are_all_reachable(vars, self.constraints().booleans().connected(vars));
        let all: Vec<Cell> = variables.iter().map(|&variable| self.heap.deref(variable)).collect();
        // If no goal waits for them, they are bound once, before the choice point, and then only overwritten.
        let is_silent =
            is_closed && !self.host.flags.is_tracing && !all.iter().any(|&variable| self.has_goals(variable));
        if is_silent {
            all.iter().for_each(|&variable| self.bind_unposted(variable, Cell::count(0)));
        }
        let all = self.heap.compound(Atom::CURLY, &all);
        self.generate(&[all], move |machine, arguments| {
            if !solutions.advance()? {
                return Ok(Attempt { succeeded: false, is_last: true });
            }
            let values = machine
                .heap
                .argument_range(arguments[0])
                .zip(solutions.values().map(|value| Cell::count(value.into())));
            if is_silent {
                let cells = &mut machine.heap.cells[..];
                values.for_each(|(address, value)| cells[cells[address].payload()] = value);
            } else {
                for (address, value) in values {
                    let variable = machine.heap.cells[address];
                    if is_closed {
                        machine.bind_unposted(variable, value)
                    } else {
                        machine.heap.bind(variable, value)
                    }
                }
            }
            Ok(Attempt { succeeded: true, is_last: solutions.is_exhausted() })
        })
    }

    fn label_sets(&mut self, variables: &[Cell], vars: &[Var], mut solutions: SetSolutions) -> Outcome {
        let is_closed = self.are_all_reachable(vars, self.constraints().sets.connected(vars));
        let all = self.heap.list(variables.iter().copied());
        self.generate(&[all], move |machine, arguments| {
            let Some(values) = solutions.advance()? else {
                return Ok(Attempt { succeeded: false, is_last: true });
            };
            for (variable, elements) in machine.heap.list_prefix(arguments[0]).0.into_iter().zip(values) {
                let sort = linked(&machine.heap, variable).map_or(Sort::Set, |(_, sort)| sort);
                let value = machine.value_term(&elements, sort)?;
                if is_closed {
                    machine.bind_unposted(variable, value)
                } else {
                    machine.heap.bind(variable, value)
                }
            }
            Ok(Attempt { succeeded: true, is_last: solutions.is_exhausted() })
        })
    }

    fn label_jointly(&mut self, variables: &[Cell], vars: Vec<Var>, joint: Joint) -> Outcome {
        let Joint { closure, lowered, mut solutions } = joint;
        let mut seen: FxHashSet<Cell> = variables.iter().map(|&variable| self.heap.deref(variable)).collect();
        let others: Vec<Cell> = closure
            .vars()
            .into_iter()
            .filter_map(|var| self.handle(var))
            .filter(|&other| seen.insert(other))
            .collect();
        let all = self.heap.compound(Atom::CURLY, &[variables, &others].concat());
        let all_vars = self.linked_in(all);
        let are_numbers = all_vars[vars.len()..].iter().all(|var| lowered.locals.contains_key(var));
        let mut is_first = true;
        self.generate(&[all], move |machine, arguments| {
            let was_first = std::mem::take(&mut is_first);
            let Some(solution) = solutions.next()? else {
                if was_first {
                    machine.keep_search_evidence();
                }
                return Ok(Attempt { succeeded: false, is_last: true });
            };
            // If all that the program can reach gets a value, the store need not be told.
            let is_closed = others.is_empty() || are_numbers && solution.is_unique;
            let values = certainly(Some(solution))?.unwrap_or_default();
            for (var, address) in if is_closed { &all_vars } else { &vars }
                .iter()
                .zip(machine.heap.argument_range(arguments[0]))
            {
                let variable = machine.heap.deref(machine.heap.cells[address]);
                let value = match lowered.locals.get(var) {
                    Some(local) => machine.integer_value_term(*var, &values[local.index()]),
                    None => machine.value_term(
                        &lowered.set_value(*var, &values),
                        linked(&machine.heap, variable).map_or(Sort::Set, |link| link.1),
                    )?,
                };
                if is_closed {
                    machine.bind_unposted(variable, value)
                } else {
                    machine.heap.bind(variable, value)
                }
            }
            if !is_closed && !closure.sets.is_empty() {
                machine.constraints_mut().remember(&lowered, &values);
            } else if !is_closed && vars.len() == 1 {
                machine.constraints_mut().witness(&closure, &lowered, &values);
            } else if !is_closed {
                let value = |&var: &Var| Some((var, &values[lowered.locals.get(&var)?.index()]));
                machine.constraints_mut().expect_values(vars.iter().filter_map(value));
            }
            Ok(Attempt { succeeded: true, is_last: solutions.is_exhausted() })
        })
    }
}
