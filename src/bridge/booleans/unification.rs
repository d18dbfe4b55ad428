//! `library(unification)`: the papers' algorithms, apart from the store.

use super::read::{BooleanReader, Local};
use super::write::{BooleanWriter, joined};
use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::flat::FlatRing;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::presented::Presentation;
use crate::algebra::unification::{Method, Problem, Solved, Substitution};
use crate::algebra::unifier::{Step, Trace};
use crate::booleans::generality::{Images, is_more_general};
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::text::name_others;
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;
use rustc_hash::FxHashMap;

pub const TABLE: Table = &[
    ("mgu", 2, Simple(|m, a| mgu(m, &[a[0], Cell::NIL, a[1]]))),
    ("mgu", 3, Simple(mgu)),
    ("more_general", 2, Simple(more_general)),
    ("orthogonal_basis", 3, Simple(orthogonal_basis)),
    ("equal_modulo", 2, Simple(equal_modulo)),
];

/// Reads terms as flat forms of one ring, and writes them back.
struct Workspace<'a> {
    machine: &'a mut Machine,
    symbols: Local,
    ring: FlatRing,
}

impl<'a> Workspace<'a> {
    fn new(machine: &'a mut Machine) -> Self {
        Workspace { machine, symbols: Local::default(), ring: FlatRing::default() }
    }

    fn reader(&mut self) -> BooleanReader<'_, &mut Local> {
        BooleanReader::new(self.machine, &mut self.symbols, Notation::Ring)
    }

    fn flatten(&mut self, exprs: &[Expr]) -> Fallible<Vec<Polynomial>> {
        exprs.iter().map(|expr| Ok(self.ring.flatten(expr)?)).collect()
    }

    fn equations(&mut self, term: Cell) -> Fallible<Vec<Polynomial>> {
        let exprs = self.reader().equations(term)?;
        self.flatten(&exprs)
    }

    fn presentation(&mut self, relations: Cell) -> Fallible<Presentation> {
        let polynomials = self.equations(relations)?;
        if !self.machine.heap.is_ground(relations) {
            return Err(
                Fault::domain("relations_between_constants", relations).saying("a relation has no variables")
            );
        }
        Presentation::new(&polynomials)?.ok_or_else(|| {
            Fault::domain("consistent_relations", relations).saying("these relations make 0 equal to 1")
        })
    }

    /// Reads a list of `Variable = Term`.
    fn pairs(&mut self, list: Cell) -> Fallible<Vec<(Var, Expr)>> {
        let terms = self.machine.heap.expect_list(list)?;
        let pair = |term| {
            let heap = &self.machine.heap;
            let sides =
                heap.unpack(heap.bound(term)?, Atom::EQUALS).filter(|[variable, _]| variable.is_variable());
            let [variable, image] = sides
                .ok_or_else(|| Fault::domain("substitution", term).saying("write it as Variable = Term"))?;
            Ok((self.symbols.var(variable), self.reader().read(image)?))
        };
        terms.into_iter().map(pair).collect()
    }

    fn substitution(&mut self, list: Cell) -> Fallible<Substitution> {
        self.pairs(list)?.into_iter().map(|(var, image)| Ok((var, self.ring.flatten(&image)?))).collect()
    }

    /// A polynomial's term. Unknowns that the algorithm made up get new variables.
    fn term(&mut self, polynomial: &Polynomial, sum: Atom, made_up: &mut FxHashMap<Var, Cell>) -> Cell {
        let terms = &self.symbols.terms;
        let spelling = &mut |heap: &mut Heap, var: Var| {
            terms
                .get(var.index())
                .copied()
                .unwrap_or_else(|| *made_up.entry(var).or_insert_with(|| heap.variable()))
        };
        BooleanWriter { heap: &mut self.machine.heap, spelling }.polynomial(&self.ring, polynomial, sum)
    }

    fn print(&mut self, steps: Vec<Step>) -> Fallible<()> {
        let (mut made_up, mut names, mut text) =
            (FxHashMap::default(), self.machine.query_names(), String::new());
        let own = |generator| Polynomial::generator(generator);
        for step in steps {
            let (template, polynomials) = match step {
                Step::Coefficient(unknown, meaning) => {
                    // Without derivatives an unknown is its variable.
                    if let [monomial] = meaning.monomials()
                        && let [only] = monomial[..]
                        && self.ring.factor(only).by.is_empty()
                    {
                        made_up.insert(
                            self.ring.factor(unknown).var,
                            self.symbols.terms[self.ring.factor(only).var.index()],
                        );
                        continue;
                    }
                    ("let @ stand for @", vec![own(unknown), meaning])
                }
                Step::Equation(equation) => ("solve @ = 0", vec![equation]),
                Step::Cofactors(unknown, [at_zero, at_one]) => (
                    "  eliminate @: at 0 the left side is @, at 1 it is @",
                    vec![own(unknown), at_zero, at_one],
                ),
                Step::Contradiction(rest) => ("  no unifier: @ = 0 is left", vec![rest]),
                Step::Solution(unknown, value) => {
                    ("  in the particular solution @ is @", vec![own(unknown), value])
                }
                Step::Substitution(unknown, image) => ("  substitute @ := @", vec![own(unknown), image]),
            };
            let mut parts = template.split('@');
            for (words, polynomial) in parts.by_ref().take(polynomials.len()).zip(&polynomials) {
                let term = self.term(polynomial, Atom::PLUS, &mut made_up);
                name_others(&mut names, self.machine.heap.variables(term));
                text += words;
                text +=
                    &self.machine.heap.write(term, &self.machine.host.operators, Style::QUOTED, &names)?;
            }
            text.extend(parts.chain(["\n"]));
        }
        self.machine.write_text(None, &text).map(drop)
    }
}

fn mgu(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (variables, options) =
        (machine.heap.variables(arguments[0]), machine.heap.expect_options(arguments[1], "mgu_option")?);
    let mut workspace = Workspace::new(machine);
    let vars: Vec<Var> = variables.iter().map(|&variable| workspace.symbols.var(variable)).collect();
    let equations = workspace.equations(arguments[0])?;
    let mut problem = Problem {
        equations,
        variables: vars.clone(),
        presentation: Presentation::free(),
        method: Method::Boole,
    };
    let (mut trace, mut method, mut solution, mut wants_fewest) = (Trace(None), None, None, false);
    for (name, value, option) in options {
        let heap = &workspace.machine.heap;
        match (name, heap.parts(heap.bound(value)?)) {
            ("method", Some((name @ ("boole" | "loewenheim"), []))) => method = Some(name),
            ("trace", Some((flag @ ("true" | "false"), []))) => {
                trace = Trace((flag == "true").then(Vec::new))
            }
            ("order", Some(("fewest_parameters", []))) => wants_fewest = true,
            ("order", _)
                if heap.is_list(value) && heap.expect_list(value)?.iter().all(|term| term.is_variable()) =>
            {
                let first = heap.variables(value);
                problem.variables.sort_by_key(|var| {
                    first.iter().position(|&term| term == variables[var.index()]).unwrap_or(first.len())
                });
            }
            ("solution", _) => solution = Some((workspace.substitution(value)?, value)),
            ("modulo", _) => problem.presentation = workspace.presentation(value)?,
            _ => {
                let known = "the options are method(boole or loewenheim), solution(Pairs), order(Variables or fewest_parameters), modulo(Relations) and trace(Bool)";
                return Err(Fault::domain("mgu_option", option).saying(known));
            }
        }
    }
    let given = solution.as_ref().map_or(Cell::NIL, |solution| solution.1);
    if solution
        .as_ref()
        .is_some_and(|(pairs, _)| vars.iter().any(|var| pairs.iter().all(|pair| pair.0 != *var)))
    {
        return Err(Fault::domain("solution", given).saying("a solution gives every variable a value"));
    }
    problem.method = match (method, solution, wants_fewest) {
        (Some("loewenheim"), solution, false) | (None, solution @ Some(_), false) => {
            Method::Loewenheim(solution.map(|solution| solution.0))
        }
        (Some("boole") | None, None, true) => Method::BooleWithFewestParameters,
        (_, None, false) => Method::Boole,
        _ => {
            return Err(Fault::domain("mgu_options", arguments[1])
                .saying("solution/1 is for Löwenheim's method, and fewest_parameters for Boole's"));
        }
    };
    let solved = problem.solve(&mut workspace.ring, &mut trace)?;
    trace.0.map_or(Ok(()), |steps| workspace.print(steps))?;
    let mut unifier = match solved {
        Solved::Unifier(unifier) => unifier,
        Solved::Unsolvable => return Ok(false),
        Solved::WrongSolution => {
            return Err(Fault::domain("solution", given).saying("these values do not solve the equations"));
        }
    };
    unifier.sort_by_key(|pair| pair.0);
    let images: Vec<Cell> =
        unifier.iter().map(|pair| workspace.term(&pair.1, Atom::HASH, &mut FxHashMap::default())).collect();
    machine.unify_with(arguments[2], |heap| {
        heap.list_of(variables.into_iter().zip(images), |heap, pair| {
            heap.compound(Atom::EQUALS, &[pair.0, pair.1])
        })
    })
}

fn more_general(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut workspace = Workspace::new(machine);
    let (general, special) = (workspace.pairs(arguments[0])?, workspace.pairs(arguments[1])?);
    let domain: std::collections::BTreeSet<Var> = general.iter().chain(&special).map(|pair| pair.0).collect();
    let image = |pairs: &[(Var, Expr)], var| {
        pairs.iter().find(|pair| pair.0 == var).map_or(Expr::Var(var), |pair| pair.1.clone())
    };
    let images = |var| Images { var, general: image(&general, var), special: image(&special, var) };
    Ok(is_more_general(&domain.into_iter().map(images).collect::<Vec<_>>())?)
}

fn orthogonal_basis(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut constants = machine.heap.expect_list(arguments[0])?;
    constants.iter().try_for_each(|&constant| machine.heap.expect_atom(constant).map(drop))?;
    let mut seen = rustc_hash::FxHashSet::default();
    constants.retain(|&constant| seen.insert(constant));
    let mut workspace = Workspace::new(machine);
    let vars: Vec<Var> = constants.iter().map(|&constant| workspace.symbols.var(constant)).collect();
    let presentation = workspace.presentation(arguments[1])?;
    if let Some(&missing) = workspace.symbols.terms.get(vars.len()) {
        return Err(Fault::domain("listed_constant", missing)
            .saying("the relations have this constant, so the list of constants must too"));
    }
    let generators: Vec<_> = vars
        .into_iter()
        .map(|var| workspace.ring.generator(crate::algebra::flat::Factor::plain(var)))
        .collect();
    let minterm = |heap: &mut Heap, signs: Vec<bool>| {
        let factors: Vec<Cell> = constants
            .iter()
            .zip(signs)
            .map(|(&constant, sign)| if sign { constant } else { heap.compound(Atom::TILDE, &[constant]) })
            .collect();
        joined(heap, Atom::STAR, factors, Cell::count(1))
    };
    let basis = presentation.orthogonal_basis(&generators)?;
    machine.unify_with(arguments[2], |heap| heap.list_of(basis, minterm))
}

fn equal_modulo(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let mut workspace = Workspace::new(machine);
    let presentation = workspace.presentation(arguments[0])?;
    workspace
        .equations(arguments[1])?
        .iter()
        .try_fold(true, |all, difference| Ok(all && presentation.lift(difference)?.is_zero()))
}
