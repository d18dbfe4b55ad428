//! Constraints written to files: DIMACS and Graphviz.

use crate::algebra::diagram::Diagram;
use crate::algebra::expr::{Expr, Var};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::host::Table;
use crate::host::files::save;
use crate::limits::budget::Budget;
use crate::pictures::graphviz;
use crate::solvers::boolean::sat::dimacs::Dimacs;
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;
use rustc_hash::FxHashMap;

pub const TABLE: Table = &[("sat_dimacs", 2, Simple(sat_dimacs)), ("sat_diagram", 2, Simple(sat_diagram))];

/// A list's items, each `Name = Term` or a term, which is named as in the query or by its position.
pub fn named_items(machine: &Machine, list: Cell, prefix: &str) -> Fallible<Vec<(String, Cell)>> {
    let names = machine.query_names();
    let item = |(term, position): (Cell, usize)| match machine.heap.unpack(term, Atom::EQUALS) {
        Some([name, term]) => Ok((machine.text_of(machine.heap.bound(name)?, Style::WRITE)?, term)),
        None => Ok((names.get(&term).cloned().unwrap_or(format!("{prefix}{position}")), term)),
    };
    machine.heap.expect_list(list)?.into_iter().zip(1..).map(item).collect()
}

/// A store variable for each item, so also for one that is bound; valid until backtracking.
fn item_vars(
    machine: &mut Machine,
    items: &[(String, Cell)],
) -> Fallible<(Vec<Var>, crate::booleans::Booleans)> {
    let mut pairs = Vec::new();
    for &(_, term) in items {
        let value = super::booleans::read::BooleanReader::new(
            machine,
            super::booleans::read::Linked,
            crate::algebra::expr::Notation::Logic,
        )
        .read(term)?;
        let variable = if term.is_variable() { term } else { machine.heap.variable() };
        pairs.push((machine.link(variable, Sort::Boolean)?, value));
    }
    let definitions = Expr::and(
        pairs
            .iter()
            .filter(|(var, value)| value.as_var() != Some(*var))
            .map(|(var, value)| Expr::Var(*var).equals(value.clone())),
    );
    let booleans = machine.constraints().booleans().assuming(&definitions)?.unwrap_or_default();
    Ok((pairs.into_iter().map(|pair| pair.0).collect(), booleans))
}

fn sat_dimacs(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let items = named_items(machine, arguments[0], "x")?;
    let text = machine.hypothetically(|machine| {
        let (vars, booleans) = item_vars(machine, &items)?;
        let Some((store, vars)) = booleans.values(&vars)? else {
            return Ok(Dimacs::encode(&[], [&Expr::FALSE])?.text());
        };
        let bound = vars
            .iter()
            .map(|&var| (var, store.resolve(var)))
            .filter(|(var, value)| value.as_var() != Some(*var));
        let mut constraints: Vec<Expr> = bound.map(|(var, value)| Expr::Var(var).equals(value)).collect();
        constraints.extend(store.posted(&vars).into_iter().map(|post| post.0));
        if let Some(constant) = constraints
            .iter()
            .flat_map(Expr::vars)
            .find(|var| var.is_constant())
            .and_then(|var| machine.handle(var))
        {
            return Err(Fault::domain("constraints_without_constants", constant)
                .saying("DIMACS cannot say \"whatever this constant is\""));
        }
        let mut problem = Dimacs::encode(&vars, &constraints)?;
        let line = |((name, _), (position, var)): (&(String, Cell), (usize, Var))| {
            format!("c var {} {} {}\n", problem.literal(var).0, position + 1, name.escape_debug())
        };
        let map: String = items.iter().zip(vars.into_iter().enumerate()).map(line).collect();
        Ok(format!(
            "c Each line \"var N P NAME\" says that variable N is item P of the list.\n{map}{}",
            problem.text()
        ))
    })?;
    save(machine, arguments[1], &text)
}

fn sat_diagram(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let items = named_items(machine, arguments[0], "x")?;
    let text = machine.hypothetically(|machine| {
        let (vars, booleans) = item_vars(machine, &items)?;
        let constants = machine.constraints().constants();
        let (relation, vars) = match booleans.values(&vars)? {
            Some((store, vars)) => (store.project(&vars, None)?.unwrap_or(Expr::FALSE), vars),
            None => (Expr::FALSE, vars),
        };
        // The constants come first, and then the items in the order of the list.
        let constants = constants.into_iter().map(|(var, name)| (var, name.name().into()));
        let (mut labels, mut positions) = (Vec::<String>::new(), FxHashMap::<Var, usize>::default());
        for (var, name) in constants.chain(vars.into_iter().zip(items.iter().map(|item| item.0.clone()))) {
            // Items that the constraints have unified share a node.
            match *positions.entry(var).or_insert(labels.len()) {
                position if position == labels.len() => labels.push(name),
                position => labels[position] += &format!(" = {name}"),
            }
        }
        let numbered = relation.substitute(|var| Expr::Var(Var::unknown(positions[&var])));
        let graph = Budget::unlimited(|budget| Diagram::of_expr(&numbered, budget))?.graph();
        Ok(graphviz::draw(&graph, |level| &labels[Var::of_code(level.0).index()]))
    })?;
    save(machine, arguments[1], &text)
}
