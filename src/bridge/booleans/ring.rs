//! Ring notation: equations, normal forms, the store's unifier, and functions of the constants.

use super::read::{BooleanReader, Linked, Local};
use super::write::BooleanWriter;
use crate::algebra::diagram::build::in_ring_notation;
use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::flat::FlatRing;
use crate::algebra::split::picked;
use crate::booleans::View;
use crate::bridge::link::linked;
use crate::constraints::{Claim, Sort};
use crate::engine::cell::Cell;
use crate::engine::choice::Attempt;
use crate::engine::database::Definition::{General, Simple};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::Table;
use crate::limits::{self, Limited};
use crate::store::solutions::Sequence;
use crate::syntax::atom::Atom;
use dashu_base::BitTest;
use rustc_hash::FxHashMap;

pub const TABLE: Table = &[
    (
        "ring",
        1,
        Simple(|m, _| m.post_argument(|m, term| Ok(Claim::Boolean(read(m, term)?, Some(Notation::Ring))))),
    ),
    (
        "ring_valid",
        1,
        Simple(|m, a| {
            m.hypothetically(|m| {
                read(m, a[0]).and_then(|expr| Ok(m.constraints().booleans().entails(&expr)?))
            })
        }),
    ),
    ("polynomial", 2, Simple(polynomial)),
    ("store_mgu", 2, Simple(store_mgu)),
    ("bdr_labeling", 2, General(bdr_labeling)),
    ("bdr_count", 3, Simple(bdr_count)),
];

/// That an equation, or all of a list, holds.
fn read(machine: &mut Machine, term: Cell) -> Fallible<Expr> {
    Ok(!Expr::or(BooleanReader::new(machine, Linked, Notation::Ring).equations(term)?))
}

/// The normal form of an expression, whose symbols have these terms.
pub fn normal_form(heap: &mut Heap, expr: &Expr, sum: Atom, term_of: impl Fn(Var) -> Cell) -> Limited<Cell> {
    let mut ring = FlatRing::default();
    let polynomial = ring.flatten(&in_ring_notation(expr)?)?;
    Ok(BooleanWriter { heap, spelling: &mut |_, var| term_of(var) }.polynomial(&ring, &polynomial, sum))
}

fn polynomial(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut symbols = Local::default();
    let expr = BooleanReader::new(machine, &mut symbols, Notation::Ring).read(arguments[0])?;
    let term = normal_form(&mut machine.heap, &expr, Atom::HASH, |var| symbols.terms[var.index()])?;
    machine.unify(arguments[1], term)
}

impl Machine {
    /// The store's unifier on distinct unbound variables, as terms `Variable = Image`.
    pub fn unifier_terms(&mut self, variables: &[Cell]) -> Fallible<Vec<Cell>> {
        let (vars, images) = self.hypothetically(|machine| {
            let vars = machine.link_all(variables, Sort::Boolean)?;
            Ok((vars.clone(), machine.constraints().booleans().unifier(&vars)?))
        })?;
        let mut terms: FxHashMap<Var, Cell> = vars.into_iter().zip(variables.iter().copied()).collect();
        terms.extend(self.constraints().constants().into_iter().map(|(var, name)| (var, Cell::atom(name))));
        let equation = |(&variable, image): (&Cell, Expr)| {
            // A polynomial is put in normal form; what is factored would be too large as one.
            let image = if is_sum_of_products(&image) || !image.derivative_constants().is_empty() {
                normal_form(&mut self.heap, &image, Atom::HASH, |var| terms[&var])?
            } else {
                BooleanWriter { heap: &mut self.heap, spelling: &mut |_, var| terms[&var] }
                    .ring(&image, Atom::HASH)?
            };
            Ok(self.heap.compound(Atom::EQUALS, &[variable, image]))
        };
        variables.iter().zip(images).map(equation).collect()
    }
}

fn is_sum_of_products(expr: &Expr) -> bool {
    use crate::algebra::expr::Connective::{And, Xor};
    let parts = |expr: &'_ Expr, connective| {
        expr.operands_of(&connective).map_or(vec![expr.clone()], <[Expr]>::to_vec)
    };
    parts(expr.signed().0, Xor)
        .iter()
        .flat_map(|term| parts(term, And))
        .all(|factor| factor.connective().is_none())
}

fn store_mgu(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    machine.heap.expect_list(arguments[0])?;
    let variables = machine.heap.variables(arguments[0]);
    let sort_of = |variable: &Cell| linked(&machine.heap, *variable).map_or(Sort::Boolean, |link| link.1);
    let [booleans, sets] = [Sort::Boolean, Sort::Set]
        .map(|sort| variables.iter().copied().filter(|own| sort_of(own) == sort).collect::<Vec<_>>());
    let mut equations: FxHashMap<Cell, Cell> =
        booleans.iter().copied().zip(machine.unifier_terms(&booleans)?).collect();
    let vars = machine.link_all(&sets, Sort::Set)?;
    for (&set, image) in sets.iter().zip(machine.set_images(&vars)?) {
        equations.insert(set, machine.heap.compound(Atom::EQUALS, &[set, image]));
    }
    let equation = |own: &Cell| {
        equations.get(own).copied().unwrap_or_else(|| machine.heap.compound(Atom::EQUALS, &[*own; 2]))
    };
    let equations: Vec<Cell> = variables.iter().map(equation).collect();
    machine.unify_with(arguments[1], |heap| heap.list(equations))
}

/// The variables as functions of the constants that their constraints mention, and the other constants.
fn functions(
    machine: &mut Machine,
    arguments: &[Cell],
    splits_all: bool,
) -> Fallible<(Vec<Cell>, View, usize)> {
    let names = machine
        .heap
        .expect_list(arguments[0])?
        .into_iter()
        .map(|name| machine.heap.expect_atom(name))
        .collect::<Fallible<Vec<_>>>()?;
    let listed: std::collections::BTreeSet<Var> =
        names.into_iter().map(|name| machine.link_constant(name)).collect();
    let terms = machine.heap.expect_list(arguments[1])?;
    let given = terms
        .into_iter()
        .map(|term| BooleanReader::new(machine, Linked, Notation::Ring).read(term))
        .collect::<Fallible<Vec<_>>>()?;
    let variables = machine.heap.variables(arguments[1]);
    let vars = machine.link_all(&variables, Sort::Boolean)?;
    let booleans = machine.constraints().booleans();
    let exprs = booleans.posted(&vars).into_iter().map(|post| post.0).chain(given);
    let mut needed: Vec<Var> = exprs
        .flat_map(|expr| expr.vars())
        .chain(booleans.functions(&vars, &[])?.constants)
        .filter(|var| var.is_constant())
        .collect();
    if let Some(missing) = needed
        .iter()
        .find(|constant| !listed.contains(constant))
        .and_then(|&constant| machine.handle(constant))
    {
        return Err(Fault::domain("listed_constant", missing)
            .saying("the constraints have this constant, so the list of constants must too"));
    }
    needed.extend(listed.iter().filter(|_| splits_all));
    let view = booleans.functions(&vars, &needed)?;
    let unused = listed.len() - view.constants.len();
    Ok((variables, view, unused))
}

fn bdr_count(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let count = machine.hypothetically(|machine| {
        let (_, view, unused) = functions(machine, arguments, false)?;
        // At each point of a constant that nothing mentions, any solution will do.
        (0..unused).try_fold(view.store.count(&view.points.concat())?, |count, _| {
            limits::check_integer_size(2 * count.bit_len())?;
            Ok(count.sqr())
        })
    })?;
    machine.unify_with(arguments[2], |heap| heap.big(count))
}

fn bdr_labeling(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (variables, View { store, constants, points }, _) = functions(machine, arguments, true)?;
    let mut solutions = store.solutions(&points.concat(), Sequence::Lexicographic)?;
    let (all, names) = (machine.heap.list(variables), machine.constraints().constants());
    machine.generate(&[all], move |machine, arguments| {
        let succeeded = solutions.advance()?;
        for (index, variable) in
            machine.heap.list_prefix(arguments[0]).0.into_iter().enumerate().filter(|_| succeeded)
        {
            let count = 1 << constants.len();
            let mut coefficients: Vec<bool> =
                (0..count).map(|point| solutions.value(index * count + point)).collect();
            // The Möbius transform turns a table of values into a polynomial's coefficients.
            for (bit, point) in
                (0..constants.len()).flat_map(|bit| (0..count).map(move |point| (1 << bit, point)))
            {
                coefficients[point] ^= point & bit != 0 && coefficients[point ^ bit];
            }
            let sum = Expr::xor(
                (0..count)
                    .filter(|&mask| coefficients[mask])
                    .map(|mask| Expr::and(picked(&constants, mask).map(Expr::Var))),
            );
            let term =
                normal_form(&mut machine.heap, &sum, Atom::HASH, |constant| Cell::atom(names[&constant]))?;
            machine.heap.bind(variable, term);
        }
        Ok(Attempt { succeeded, is_last: !succeeded || solutions.is_exhausted() })
    })
}
