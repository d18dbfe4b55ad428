//! The predicates on sets.

use super::elements::require_writable;
use super::read::SetReader;
use super::staging::Dialect;
use crate::algebra::expr::Var;
use crate::bridge::link::linked;
use crate::constraints::{Claim, Sort};
use crate::engine::cell::Cell;
use crate::engine::choice::Attempt;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::limits::Limited;
use crate::sets::Sets;
use crate::sets::assertion::{Assertion, INFINITE};
use crate::sets::questions::SetTerm;
use crate::solvers::task::{Plan, Selection};
use crate::syntax::atom::Atom;
use crate::values::Elements;

pub const TABLE: Table = &[
    ("set", 1, Simple(|m, a| m.post_leniently(|m| m.post_formula(a[0])))),
    ("set_valid", 1, Simple(valid)),
    ("$label_mixed", 1, General(label_mixed)),
    ("$set_labeling", 1, Simple(require_bounded)),
    ("$set_groups", 2, Simple(groups_to_label)),
    ("$label_set_group", 1, General(label_group)),
    ("$set_count", 2, Simple(count)),
    ("set_bounds", 3, Simple(bounds)),
    ("set_list", 2, Simple(list)),
    ("$is_bounded", 1, Simple(|m, a| Ok(!is_unbounded(m, a[0])?))),
    ("$set_maximum", 2, Simple(|m, a| optimise(m, a, Sets::attained_maximum))),
    ("$set_minimum", 2, Simple(|m, a| optimise(m, a, Sets::minimum))),
    ("$set_optimum", 3, Simple(optimal_size)),
    ("set_conflict", 2, Simple(conflict)),
];

fn read(machine: &mut Machine, term: Cell) -> Fallible<Assertion> {
    SetReader::new(machine).read_formula(term)
}

fn valid(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.hypothetically(|machine| {
        let denial = if linked(&machine.heap, arguments[0]).is_some() {
            arguments[0]
        } else {
            machine.heap.bound(arguments[0])?
        };
        let denial = machine.heap.compound(Atom::NOT, &[denial]);
        let (round, constraints) = (SetReader::new(machine).read_whole(denial)?, machine.constraints());
        let is_valid = match &round.constraints[..] {
            [Claim::Set(denial)] if !round.has_definitions && !constraints.is_mixed(&denial.vars()) => {
                constraints.sets.entails(&denial.negated())?
            }
            denial => !constraints.allows(denial)?,
        };
        if !is_valid && machine.asked.is_some() {
            let refutation = Some((constraints.clone(), round.constraints));
            machine.keep_evidence(true);
            if let Some(evidence) = &mut machine.host.evidence {
                evidence.refutation = refutation;
            }
        }
        Ok(is_valid)
    })
}

/// Whether Booleans or integers are among a list's variables, or have a say in them.
fn is_mixed(machine: &Machine, list: Cell) -> bool {
    let is_number =
        |variable| matches!(linked(&machine.heap, variable), Some((_, Sort::Boolean | Sort::Integer)));
    machine.heap.variables(list).into_iter().any(is_number)
        || machine.constraints().is_mixed(&machine.linked_in(list))
}

fn label_mixed(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.label_jointly(
        &machine.heap.variables(arguments[0]),
        Plan { selection: Selection::Leftmost, ..Plan::any() },
        Dialect::Sets,
    )
}

/// The store variables of a list's variables; or the first variable that has infinitely many values.
fn bounded(machine: &mut Machine, list: Cell) -> Fallible<Result<Vec<Var>, Cell>> {
    machine
        .heap
        .expect_list(list)
        .map_err(|fault| fault.saying("give the variables as a list, as in [S]"))?;
    let mut vars = Vec::new();
    for variable in machine.heap.variables(list) {
        let var = match linked(&machine.heap, variable) {
            None => return Ok(Err(variable)),
            Some((var, _)) => var,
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
            let constraints = machine.constraints();
            constraints
                .lower(&constraints.closure(&[var]), &[var])?
                .map_or(Ok(None), |mut lowered| lowered.confine(&[var]))?
                .is_some()
        }
    })
}

fn require_bounded(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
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
    if is_mixed(machine, arguments[0]) {
        return machine.unify(arguments[1], Cell::named("mixed"));
    }
    let vars: Vec<Var> = machine
        .heap
        .variables(arguments[0])
        .into_iter()
        .filter_map(|term| Some(linked(&machine.heap, term)?.0))
        .collect();
    let groups = machine.constraints().sets.by_group(&vars);
    let groups: Vec<Vec<Cell>> =
        groups.iter().map(|vars| vars.iter().filter_map(|&var| machine.handle(var)).collect()).collect();
    machine.unify_with(arguments[1], |heap| heap.list_of(groups, |heap, group| heap.list(group)))
}

fn label_group(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let Ok(vars) = bounded(machine, arguments[0])? else { return Err(Fault::instantiation()) };
    if is_mixed(machine, arguments[0]) {
        return label_mixed(machine, arguments);
    }
    let sets = &machine.constraints().sets; // Goals that the labeling of earlier groups woke may have bound all of these.
    let Some(vars) = sets.by_group(&vars).into_iter().next() else { return Ok(true) };
    let (mut solutions, is_closed) =
        (sets.solutions(&vars)?, machine.are_all_reachable(&vars, sets.connected(&vars)));
    let variables: Vec<Cell> = vars.iter().filter_map(|&var| machine.handle(var)).collect();
    let all = machine.heap.list(variables);
    machine.generate(&[all], move |machine, arguments| {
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

fn count(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let count = match bounded(machine, arguments[0])? {
        Ok(vars) if is_mixed(machine, arguments[0]) => Some(machine.constraints().count(&vars)?),
        Ok(vars) => Some(machine.constraints().sets.count(&vars)?),
        Err(_) => {
            let (constraints, vars) = (machine.constraints(), machine.linked_in(arguments[0]));
            (constraints.is_mixed(&vars) && constraints.solution_of(&vars)?.is_none())
                .then_some(dashu_int::UBig::ZERO)
        }
    };
    machine.unify_with(arguments[1], |heap| count.map_or(Cell::named("inf"), |count| heap.big(count)))
}

fn bounds_of(machine: &mut Machine, set: Cell) -> Fallible<[Elements; 2]> {
    machine.hypothetically(|machine| {
        let set = SetReader::new(machine).read_set(set)?;
        Ok(machine.constraints().bounds(&set)?)
    })
}

fn bounds(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let [sure, possible] = bounds_of(machine, arguments[0])?;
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
        return read(machine, equation).and_then(|formula| machine.post(Claim::Set(formula)));
    }
    machine.heap.expect_partial_list(arguments[1])?;
    let [sure, possible] = bounds_of(machine, arguments[0])?;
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

fn optimise(
    machine: &mut Machine,
    arguments: &[Cell],
    optimum: fn(&mut Sets, &SetTerm) -> Limited<(usize, Assertion)>,
) -> Outcome {
    let set = SetReader::new(machine).read_set(arguments[0])?;
    let (size, formula) = optimum(&mut machine.constraints_mut().sets, &set)?;
    Ok(machine.post(Claim::Set(formula))? && machine.heap.unify(arguments[1], size_term(size)))
}

fn size_term(size: usize) -> Cell {
    if size == INFINITE { Cell::named("inf") } else { Cell::count(size) }
}

/// The size that the named one of the two optimising helpers would post.
fn optimal_size(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let optimum =
        if arguments[0] == Cell::named("$set_maximum") { Sets::attained_maximum } else { Sets::minimum };
    let set = SetReader::new(machine).read_set(arguments[1])?;
    let (size, _) = optimum(&mut machine.constraints_mut().sets, &set)?;
    machine.unify(arguments[2], size_term(size))
}

fn conflict(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let terms = machine.heap.expect_list(arguments[0])?;
    let core = machine.hypothetically(|machine| {
        let mut items = Vec::new();
        for &term in &terms {
            items.push(SetReader::new(machine).read_whole(term)?.constraints);
        }
        let constraints = machine.constraints();
        if items
            .iter()
            .all(|item| matches!(&item[..], [Claim::Set(formula)] if !constraints.is_mixed(&formula.vars())))
        {
            let whole = read(machine, arguments[0])?;
            return Ok(if machine.constraints().sets.allows(&whole)? {
                None
            } else {
                Some(machine.constraints().conflict(&items)?)
            });
        }
        let clash = |kept: &[usize]| {
            constraints
                .allows(&kept.iter().flat_map(|&at| items[at].clone()).collect::<Vec<_>>())
                .map(|is_allowed| !is_allowed)
        };
        let mut core: Vec<usize> = (0..items.len()).collect();
        if !clash(&core)? {
            return Ok(None);
        }
        for at in (0..items.len()).rev() {
            let fewer: Vec<usize> = core.iter().copied().filter(|&other| other != at).collect();
            if clash(&fewer)? {
                core = fewer;
            }
        }
        Ok(Some(core))
    })?;
    let Some(core) = core else { return Ok(false) };
    machine.unify_with(arguments[1], |heap| heap.list(core.into_iter().map(|position| terms[position])))
}
