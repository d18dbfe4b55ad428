//! `flatzinc_save/3`.

use super::read::integer_of;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::linear::{Row, Sum};
use crate::bridge::export::named_items;
use crate::bridge::link::linked;
use crate::bridge::sets::forms::separated;
use crate::bridge::sets::post::read_set;
use crate::constraints::Sort;
use crate::constraints::lower::Lowered;
use crate::diagnostics::{Diagnostic, Severity};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::files::save;
use crate::host::{Machine, Table};
use crate::language::refine::Dialect;
use crate::limits;
use crate::model::Clause;
use crate::model::Constraint;
use crate::model::Model;
use crate::model::flatzinc::FlatZinc;
use crate::model::flatzinc::{self, Goal, Output};
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;
use crate::values::Elements;
use rustc_hash::FxHashSet;

pub const TABLE: Table = &[("$flatzinc_save", 3, Simple(flatzinc_save))];

/// A FlatZinc name that is no keyword, and no name of the model's own.
fn identifier(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut name: String =
        name.chars().map(|own| if own.is_ascii_alphanumeric() { own } else { '_' }).collect();
    if !name.starts_with(|first: char| first.is_ascii_uppercase() || first == 'x') || name == "xor" {
        name.insert_str(0, "x_");
    }
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

/// The elements of a known set one by one, as a set that is still open would list them; or a known element.
fn known_parts(machine: &mut Machine, term: Cell) -> Fallible<Vec<Elements>> {
    if !matches!(machine.heap.parts(term), Some(("{}" | "~", _))) {
        return Ok(vec![Elements::of([machine.element_of(term)?])]);
    }
    let set = read_set(machine, term)?;
    let [sure, possible] = machine.constraints().bounds(&set)?;
    match sure.size() {
        _ if sure != possible => Err(Fault::instantiation().saying("name this set with a variable first")),
        None => Ok(vec![sure]),
        Some(size) => {
            limits::reserve(size.saturating_mul(256), "the FlatZinc text")?;
            Ok(sure.iter().map(|element| Elements::of([element])).collect())
        }
    }
}

fn output(machine: &mut Machine, lowered: &mut Lowered, term: Cell) -> Fallible<Output> {
    let bits = match linked(&machine.heap, term) {
        Some((var, _)) if let Some(own) = machine.constraints().numbering(var) => {
            let (integer, model) = (Sum::var(lowered.locals[&var]), &mut lowered.model);
            let bit = |(code, &element): (i64, _)| {
                let is_it = model.truth(Row::equal(integer.clone(), Sum::constant(code.into())));
                let bit = model.indicator(&is_it);
                (Elements::of([element]), model.define(bit))
            };
            (1..).zip(&own.numbering).map(bit).collect()
        }
        Some((var, _)) if let Some(&local) = lowered.locals.get(&var) => return Ok(Output::Integer(local)),
        Some((var, _)) => lowered.telling[&var].clone(),
        None if let Some(value) = integer_of(&machine.heap, term) => {
            return Ok(Output::Integer(lowered.model.var(Domain::single(value))));
        }
        None => {
            let is_in = lowered.model.var(Domain::single(1.into()));
            known_parts(machine, term)?.into_iter().map(|part| (part, is_in)).collect()
        }
    };
    let mut named = Vec::new();
    for (elements, bit) in bits {
        let part = machine.value_term(&elements, Sort::Set)?;
        named.push((machine.text_of(part, Style::QUOTED)?, bit));
    }
    Ok(Output::Set(named))
}

/// A function with an open value, as one item for each argument.
fn by_arguments(machine: &mut Machine, name: &str, term: Cell) -> Fallible<Option<Vec<(String, Cell)>>> {
    let heap = &machine.heap;
    let Some([content]) = heap.unpack(term, Atom::CURLY).filter(|_| !heap.is_ground(term)) else {
        return Ok(None);
    };
    heap.require_acyclic(content)?;
    let pairs: Option<Vec<[Cell; 2]>> =
        separated(heap, content).into_iter().map(|own| heap.unpack(own, Atom::MINUS)).collect();
    let item = |[argument, value]: [Cell; 2]| {
        Ok((format!("{name}_{}", machine.text_of(argument, Style::QUOTED)?), value))
    };
    pairs.map(|pairs| pairs.into_iter().map(item).collect()).transpose()
}

fn flatzinc_save(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut items = Vec::new();
    for (name, term) in named_items(machine, arguments[1], "x")? {
        items.extend(by_arguments(machine, &name, term)?.unwrap_or_else(|| vec![(name, term)]));
    }
    let goal = machine
        .heap
        .parts(arguments[2])
        .and_then(|(name, parts)| Some((name == "max", machine.heap.deref(*parts.first()?))));
    let terms = items.iter().map(|item| item.1).chain(goal.map(|goal| goal.1));
    let variables: Vec<Cell> = terms.filter(|term| term.is_variable()).collect();
    for (at, &variable) in variables.iter().enumerate() {
        let is_finite = match linked(&machine.heap, variable) {
            Some((var, Sort::Set | Sort::Element)) => !machine.constraints().is_unbounded(var)?,
            link => link.is_some(),
        };
        if !is_finite {
            return Err(Fault::instantiation().saying(format!(
                "variable {} of the list has infinitely many values; bound it first",
                at + 1
            )));
        }
    }
    let Some((_, _, mut lowered)) = machine.finite_model(&variables, Dialect::Sets)? else {
        let model = Model { domains: Vec::new(), constraints: vec![Constraint::Clause(Clause(Vec::new()))] };
        return save(machine, arguments[0], &flatzinc::write(&model, &[], Goal::Satisfy)?.text);
    };
    if !lowered.model.domains.iter().all(Domain::is_finite) {
        return Err(Fault::instantiation()
            .saying("these variables depend on an integer without bounds; bound it first"));
    }
    let (mut outputs, mut taken) = (Vec::new(), FxHashSet::default());
    for (name, term) in items {
        outputs.push((identifier(&name, &mut taken), output(machine, &mut lowered, term)?));
    }
    let goal = match goal {
        Some((is_greatest, term)) if let Output::Integer(var) = output(machine, &mut lowered, term)? => {
            outputs.push((identifier("Objective", &mut taken), Output::Integer(var)));
            if is_greatest { Goal::Maximize(var) } else { Goal::Minimize(var) }
        }
        _ => Goal::Satisfy,
    };
    let FlatZinc { text, is_wide } = flatzinc::write(&lowered.model, &outputs, goal)?;
    if is_wide {
        let message = "this FlatZinc has numbers past 32 bits, which Gecode and Chuffed cannot read";
        let help = Some("use a solver with 64 bits, such as CP-SAT, or narrow the domains".into());
        machine
            .report(Diagnostic { help, ..Diagnostic::new(Severity::Warning, message.to_string(), None) })?;
    }
    save(machine, arguments[0], &text)
}
