//! Copies of constrained variables.

use super::link::{add_notations, linked, notations_at};
use crate::algebra::expr::{Expr, Var};
use crate::constraints::{Claim, Constraints, Sort};
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::host::Machine;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Gives copied variables, whose attributes still name variables of `source`, copies of their constraints.
pub fn import(machine: &mut Machine, source: &Constraints, variables: Vec<Cell>) -> Fallible<()> {
    let copies: BTreeMap<Var, (Sort, Cell)> = variables
        .into_iter()
        .filter_map(|copy| {
            linked(&machine.heap, copy).map(|(var, sort)| (var, (source.written_sort(var, sort), copy)))
        })
        .collect();
    let mut vars: Vec<Var> = copies.keys().copied().collect();
    let (mut terms, mut goals): (FxHashMap<Var, Cell>, _) =
        (copies.iter().map(|(&var, entry)| (var, entry.1)).collect(), Vec::new());
    if let Some(closure) = source.written_closure(&vars) {
        // Booleans are posted whole, so those that are integers need a variable even if no goal mentions them.
        closure
            .booleans
            .iter()
            .chain(&closure.sets)
            .filter(|&&var| source.numbers.network.has(var))
            .for_each(|&var| _ = terms.entry(var).or_insert_with(|| machine.heap.variable()));
        goals = machine.integer_goals(source, &closure, &mut terms)?;
        vars.extend(closure.vars());
    }
    let (equations, formulas) = (source.booleans().posted(&vars), source.sets.posted(&vars));
    let set_sort = |var| (var, if source.sets.is_element(var) { Sort::Element } else { Sort::Set });
    let mut sorts: BTreeMap<Var, Sort> = copies.iter().map(|(&var, entry)| (var, entry.0)).collect();
    sorts.extend(equations.iter().flat_map(|post| post.0.vars()).map(|var| (var, Sort::Boolean)));
    sorts.extend(formulas.iter().flat_map(|formula| formula.vars()).map(set_sort));
    let (constants, mut renamed) = (source.constants(), FxHashMap::default());
    // Oldest first, so that the copies are labeled in the same order.
    for (old, sort) in sorts {
        let new = match copies.get(&old) {
            _ if old.is_constant() => machine.link_constant(constants[&old]),
            Some(&(_, copy)) => {
                let notations = notations_at(&machine.heap, copy.payload());
                machine.heap.cells[copy.payload() + 1] = Cell::NIL;
                let new = machine.link(copy, sort)?;
                add_notations(&mut machine.heap, copy, notations);
                new
            }
            None if let Some(&term) = terms.get(&old) => machine.link(term, sort)?,
            None => machine.hidden_variable(sort)?,
        };
        renamed.insert(old, new);
    }
    let rename = |var| Expr::Var(renamed.get(&var).copied().unwrap_or(var));
    if let Some(notation) = equations.last().map(|_| equations.iter().rev().find_map(|post| post.1)) {
        machine.post(Claim::Boolean(
            Expr::and(equations.iter().map(|post| post.0.substitute(rename))),
            notation,
        ))?;
    }
    for formula in formulas {
        machine.post(Claim::Set(formula.substitute(|var, _| rename(var))))?;
    }
    for (_, goal) in goals {
        match machine.heap.unpack(goal, crate::syntax::atom::Atom::new("set")) {
            Some([item]) => machine.post_item(item)?,
            None => machine.post_goal(goal)?,
        };
    }
    Ok(())
}
