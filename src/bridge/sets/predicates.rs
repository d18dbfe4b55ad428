//! The predicates on sets.

use super::elements::require_writable;
use super::post::read;
use crate::algebra::expr::Var;
use crate::bridge::link::linked;
use crate::constraints::ask::best::Extreme;
use crate::constraints::{Claim, Sort};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::limits::Stop;
use crate::sets::assertion::INFINITE;
use crate::syntax::atom::Atom;
use crate::values::Elements;
use dashu_int::UBig;

pub const TABLE: Table = &[
    ("set", 1, Simple(|m, a| m.post_leniently(|m| m.keeping_text(a[0], Machine::post_formula)))),
    ("set_valid", 1, Simple(valid)),
    ("$set_labeling", 1, Simple(require_bounded)),
    ("$set_groups", 2, Simple(groups_to_label)),
    ("$label_set_group", 1, General(label_group)),
    ("$set_count", 2, Simple(count)),
    ("set_bounds", 3, Simple(bounds)),
    ("set_list", 2, Simple(list)),
    ("$is_bounded", 1, Simple(|m, a| Ok(!is_unbounded(m, a[0])?))),
    ("$post_extreme", 3, Simple(post_extreme)),
    ("$extreme_size", 3, Simple(extreme_size)),
    ("$check_solution", 2, Simple(super::verification::check_solution)),
    ("set_conflict", 2, Simple(conflict)),
];

fn valid(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.hypothetically(|machine| {
        let denial = if linked(&machine.heap, arguments[0]).is_some() {
            arguments[0]
        } else {
            machine.heap.bound(arguments[0])?
        };
        let denial = machine.heap.compound(Atom::NOT, &[denial]);
        let (denied, constraints) = (read(machine, denial)?, machine.constraints());
        let is_valid = match &denied.claims[..] {
            [Claim::Set(denial)] if !denied.has_definitions => constraints.entails(&denial.negated())?,
            denial => !constraints.allows(denial)?,
        };
        if !is_valid && machine.asked.is_some() && !machine.host.is_trying {
            let refutation = Some((constraints.clone(), denied.claims));
            machine.keep_evidence(true);
            if let Some(evidence) = &mut machine.host.evidence {
                evidence.refutation = refutation;
            }
        }
        Ok(is_valid)
    })
}

/// The store variables of a list's variables; or the first variable that has infinitely many values.
pub fn bounded(machine: &mut Machine, list: Cell) -> Fallible<Result<Vec<(Var, Sort)>, Cell>> {
    machine
        .heap
        .expect_list(list)
        .map_err(|fault| fault.saying("give the variables as a list, as in [S]"))?;
    let mut vars = Vec::new();
    for variable in machine.heap.variables(list) {
        let var = match linked(&machine.heap, variable) {
            None => return Ok(Err(variable)),
            Some(link) => link,
        };
        if is_unbounded(machine, variable)? {
            return Ok(Err(variable));
        }
        vars.push(var);
    }
    Ok(Ok(vars))
}

fn is_unbounded(machine: &mut Machine, variable: Cell) -> Fallible<bool> {
    let Some((var, sort)) = linked(&machine.heap, variable) else { return Ok(true) };
    let domain = machine.constraints().numbers.network.domain_of(var);
    Ok(match sort {
        Sort::Boolean => false,
        _ if domain.is_some_and(|domain| domain.is_finite()) => false,
        Sort::Set | Sort::Element if domain.is_none() => machine.constraints().is_unbounded(var)?,
        _ => {
            machine.constraints_mut().declare_integer(var);
            machine.constraints().is_unbounded_integer(var)?
        }
    })
}

pub fn require_bounded(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    bounded(machine, arguments[0])?.map_err(|variable| {
        let position = machine
            .heap
            .list_prefix(arguments[0])
            .0
            .iter()
            .position(|&term| machine.heap.variables(term).contains(&variable));
        let name = machine.query_names().get(&variable).map_or(String::new(), |name| format!("{name}, "));
        let place = format!("{name}item {} of the list,", position.unwrap_or(0) + 1);
        Fault::instantiation()
            .saying(format!("{place} has infinitely many values; bound it first, with subset or in"))
    })?;
    Ok(true)
}

/// Sorts the variables to label into independent groups.
fn groups_to_label(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let variables = machine.heap.variables(arguments[0]);
    let asked: Vec<(Var, Sort)> = variables.iter().filter_map(|&term| linked(&machine.heap, term)).collect();
    let groups = machine.constraints().independent(&asked);
    let groups: Vec<Vec<Cell>> =
        groups.iter().map(|vars| vars.iter().filter_map(|&var| machine.handle(var)).collect()).collect();
    machine.unify_with(arguments[1], |heap| heap.list_of(groups, |heap, group| heap.list(group)))
}

fn label_group(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Ok(asked) = bounded(machine, arguments[0])? else { return Err(Fault::instantiation()) };
    // Goals that the labeling of earlier groups woke may have bound all of these.
    if asked.is_empty() {
        return Ok(true);
    }
    let (variables, listing) =
        (machine.heap.variables(arguments[0]), machine.constraints().solutions(&asked)?);
    machine.label(&variables, &machine.linked_in(arguments[0]), listing)
}

fn count(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let count = match bounded(machine, arguments[0])? {
        Ok(asked) => Some(machine.constraints().count(&asked)?),
        Err(_) => machine.constraints().is_refuted(&machine.linked_in(arguments[0]))?.then_some(UBig::ZERO),
    };
    if count == Some(UBig::ZERO) {
        machine.keep_search_evidence();
    }
    machine.unify_with(arguments[1], |heap| count.map_or(Cell::named("inf"), |count| heap.big(count)))
}

fn bounds_of(machine: &mut Machine, set: Cell) -> Fallible<Option<[Elements; 2]>> {
    machine.hypothetically(|machine| {
        let Some(set) = machine.named_set(set)? else { return Ok(None) };
        Ok(Some(machine.constraints().bounds(&set)?))
    })
}

fn bounds(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Some([sure, possible]) = bounds_of(machine, arguments[0])? else { return Ok(false) };
    let (sure, possible) = (machine.set_term(&sure, false)?, machine.set_term(&possible, false)?);
    Ok(machine.heap.unify(arguments[1], sure) && machine.heap.unify(arguments[2], possible))
}

fn list(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let is_listed = machine.heap.skip_list(arguments[1]).1 == Cell::NIL;
    if is_listed && (machine.heap.is_ground(arguments[1]) || !machine.heap.is_ground(arguments[0])) {
        let elements = machine.heap.expect_list(arguments[1])?;
        elements.iter().try_for_each(|&element| require_writable(&machine.heap, element))?;
        let content = machine.heap.chain(Atom::COMMA, &elements);
        let sides = [arguments[0], machine.heap.compound(Atom::CURLY, content.as_slice())];
        let equation = machine.heap.compound(Atom::EQUALS, &sides);
        return machine.post_item(equation);
    }
    machine.heap.expect_partial_list(arguments[1])?;
    let Some([sure, possible]) = bounds_of(machine, arguments[0])? else { return Ok(false) };
    if sure != possible {
        return Err(
            Fault::instantiation().saying("the set has no value yet; give it one with set_labeling/1")
        );
    } else if sure.size().is_none() {
        return Err(Fault::domain("finite_set", arguments[0]));
    }
    let elements = machine.element_terms(&sure, false)?;
    machine.unify_with(arguments[1], |heap| heap.list(elements))
}

/// The greatest size of the second argument if the first is `max`, and else the least.
fn extreme(machine: &mut Machine, arguments: &[Cell]) -> Fallible<Extreme> {
    let Some(set) = machine.named_set(arguments[1])? else { return Ok(Extreme::Unsolvable) };
    match machine.constraints_mut().extreme_size(&set, arguments[0] == Cell::named("max"))? {
        Extreme::Unattained => {
            let advice = "the set is finite, but no size is its greatest; bound it first";
            Err(Stop::Limit("set_range", advice.into()).into())
        }
        extreme => Ok(extreme),
    }
}

fn post_extreme(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    Ok(match extreme(machine, arguments)? {
        Extreme::At(size, formula) => {
            machine.post(Claim::Set(formula))? && machine.heap.unify(arguments[2], size_term(size))
        }
        Extreme::Unbounded | Extreme::Unattained => machine.heap.unify(arguments[2], size_term(INFINITE)),
        Extreme::Unsolvable => false,
    })
}

/// It fails unless some solution has the extreme size.
fn extreme_size(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Extreme::At(size, _) = extreme(machine, arguments)? else { return Ok(false) };
    machine.unify(arguments[2], size_term(size))
}

fn size_term(size: usize) -> Cell {
    if size == INFINITE { Cell::named("inf") } else { Cell::count(size) }
}

fn conflict(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let terms = machine.heap.expect_list(arguments[0])?;
    let core = machine.hypothetically(|machine| {
        let mut items = Vec::new();
        for &term in &terms {
            items.push(read(machine, term)?.claims);
        }
        Ok(machine.constraints().clash(&items)?)
    })?;
    let Some(core) = core else { return Ok(false) };
    machine.unify_with(arguments[1], |heap| heap.list(core.into_iter().map(|position| terms[position])))
}
