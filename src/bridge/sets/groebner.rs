//! `library(groebner)`: Sato's canonical forms and his three predicates.

use super::post::read_naming;
use crate::algebra::expr::Var;
use crate::algebra::split::picked;
use crate::bridge::booleans::write::joined;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::text::{Names, name_others};
use crate::host::Machine;
use crate::host::Table;
use crate::sets::assertion::Assertion;
use crate::sets::basis::{Relations, Rule, basis, relations, validity};
use crate::sets::cases::{Case, cases, has_elements};
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;
use crate::values::Elements;

pub const TABLE: Table = &[
    ("set_basis", 3, Simple(|m, a| set_basis(m, &[a[0], a[1], Cell::NIL, a[2]]))),
    ("set_basis", 4, Simple(set_basis)),
    ("solve_set_element", 3, Simple(solve_set_element)),
    ("get_gb", 3, Simple(get_gb)),
    ("make_valid_under_gb", 2, Simple(make_valid_under_gb)),
];

/// Equations over variables of their own: they know nothing of what the store holds.
struct System {
    equations: Vec<Assertion>,
    claims: Vec<Assertion>,
    sets: Vec<Var>,
    parameters: Vec<Var>,
}

impl System {
    /// Reads equations, further equations as claims, a list of set variables and one of element atoms.
    fn read(machine: &mut Machine, parts: [Cell; 4]) -> Fallible<System> {
        let system = System::read_any(machine, parts)?;
        let is_equation = |formula: &Assertion| formula.is_equation() || formula.shape.value().is_some();
        let faulty = [&system.equations, &system.claims]
            .into_iter()
            .position(|formulas| !formulas.iter().all(is_equation));
        match faulty {
            Some(at) => Err(Fault::domain("set_equations", parts[at])
                .saying("a basis is made of equations, inclusions and memberships")),
            None => Ok(system),
        }
    }

    /// The same with negations and disjunctions.
    fn read_any(machine: &mut Machine, parts: [Cell; 4]) -> Fallible<System> {
        machine.heap.require_acyclic(parts[0])?;
        let whole = machine.heap.compound(Atom::CURLY, &parts);
        let stored = machine.heap.store(whole);
        machine.hypothetically(|machine| {
            let copy = machine.heap.load(&stored.0);
            let [equations, claims, sets, atoms] = machine.heap.unpack(copy, Atom::CURLY).unwrap_or(parts);
            if let Some(&bound) = machine.heap.expect_list(sets)?.iter().find(|term| !term.is_variable()) {
                return Err(Fault::uninstantiation(bound));
            }
            let sets = machine.link_all(&machine.heap.variables(sets), Sort::Set)?;
            let atoms = machine.heap.expect_list(atoms)?;
            let parameter = |&atom: &Cell| {
                let variable = machine.heap.expect_atom(atom).map(|_| machine.heap.variable())?;
                machine.link(variable, Sort::Set)
            };
            let parameters = atoms.iter().map(parameter).collect::<Fallible<Vec<Var>>>()?;
            let elements = Vec::from_iter(atoms.iter().copied().zip(parameters.iter().copied()));
            let mut read = |term| {
                let formulas = read_naming(machine, term, &elements)?.assertion(term)?.conjuncts();
                let is_allowed = |formula: &Assertion| {
                    let has_elements = formula.vars().into_iter().any(|var| machine.constraints().sets.is_element(var));
                    !has_elements && formula.atoms().all(|atom| atom.size().is_equation() || atom.size().is_nonempty()) };
                let hint = "a basis is made of equations, inclusions and memberships, with atoms for element variables";
                if formulas.iter().all(is_allowed) { Ok(formulas) } else { Err(Fault::domain("set_equations", term).saying(hint)) }
            };
            Ok(System { equations: read(equations)?, claims: read(claims)?, sets, parameters })
        })
    }

    fn relations(&self, vars: &[Var]) -> Fallible<Relations> {
        Ok(relations(&self.equations, vars)?)
    }
}

fn by_degree(vars: &[Var]) -> [Vec<usize>; 1] {
    [(0..vars.len()).collect()]
}

/// Writes rules. `vars` and `parameters` are the terms of their variables and parameters.
struct RuleWriter<'a> {
    machine: &'a mut Machine,
    vars: &'a [Cell],
    parameters: &'a [Cell],
    /// For printing as Sato's paper does: the names of variables, and of the parts that it brackets.
    names: Option<Names>,
}

impl RuleWriter<'_> {
    fn sum(&self) -> Atom {
        if self.names.is_some() { Atom::PLUS } else { Atom::HASH }
    }

    fn text(&self, term: Cell) -> Fallible<String> {
        Ok(self.machine.heap.write(
            term,
            &self.machine.host.operators,
            Style::QUOTED,
            self.names.as_ref().unwrap_or(&Names::default()),
        )?)
    }

    fn bracketed(&mut self, term: Cell) -> Fallible<Cell> {
        let text = format!("({})", self.text(term)?);
        let Some(names) = &mut self.names else { return Ok(term) };
        let variable = self.machine.heap.variable();
        names.insert(variable, text);
        Ok(variable)
    }

    fn product(&mut self, coefficient: &Elements, factors: impl Iterator<Item = Cell>) -> Fallible<Cell> {
        let mut factors: Vec<Cell> = factors.collect();
        if !coefficient.is_universe() || factors.is_empty() {
            let set = self.machine.set_term(coefficient, false)?;
            factors.insert(
                0,
                if coefficient.size().is_none() && !factors.is_empty() { self.bracketed(set)? } else { set },
            );
        }
        Ok(joined(&mut self.machine.heap, Atom::STAR, factors, Cell::NIL))
    }

    /// The summands that a term of a rule is written as.
    fn term(&mut self, coefficient: &[Elements], product: &[usize]) -> Fallible<Vec<Cell>> {
        let (vars, parameters) = (self.vars, self.parameters);
        let factors = || product.iter().map(|&at| vars[at]);
        if coefficient[1..].iter().all(Elements::is_empty) {
            return Ok(vec![self.product(&coefficient[0], factors())?]);
        }
        let parts = coefficient.iter().enumerate().rev().filter(|(_, set)| !set.is_empty());
        let parts = parts
            .map(|(mask, set)| self.product(set, picked(parameters, mask)))
            .collect::<Fallible<Vec<Cell>>>()?;
        if product.is_empty() {
            return Ok(parts);
        }
        let plus = self.sum();
        let sum = joined(&mut self.machine.heap, plus, parts, Cell::NIL);
        let sum = self.bracketed(sum)?;
        Ok(vec![joined(&mut self.machine.heap, Atom::STAR, [sum].into_iter().chain(factors()), Cell::NIL)])
    }

    fn rule(&mut self, rule: &Rule) -> Fallible<Cell> {
        let terms = rule
            .0
            .iter()
            .map(|(coefficient, product)| self.term(coefficient, product))
            .collect::<Fallible<Vec<_>>>()?;
        let plus = self.sum();
        let sides = [terms[0].clone(), terms[1..].concat()]
            .map(|side| joined(&mut self.machine.heap, plus, side, Cell::count(0)));
        Ok(self.machine.heap.compound(Atom::EQUALS, &sides))
    }

    fn list(&mut self, rules: &[Rule]) -> Fallible<Cell> {
        let terms = rules.iter().map(|rule| self.rule(rule)).collect::<Fallible<Vec<Cell>>>()?;
        Ok(self.machine.heap.list(terms))
    }

    /// A heading, and under it the rules as Sato's paper prints them.
    fn print<'r>(&mut self, heading: &str, rules: impl IntoIterator<Item = &'r Rule>) -> Outcome {
        let (mut text, mut names) = (format!("{heading}\n"), self.machine.query_names());
        name_others(&mut names, self.vars.iter().copied().filter(|term| term.is_variable()));
        self.names = Some(names);
        for rule in rules {
            let term = self.rule(rule)?;
            let [left, right] = self.machine.heap.unpack(term, Atom::EQUALS).unwrap_or([term; 2]);
            text += &format!("{} = {}\n", self.text(left)?, self.text(right)?);
        }
        self.machine.write_text(None, &text)
    }
}

fn set_basis(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let system = System::read(machine, [arguments[0], Cell::NIL, arguments[1], Cell::NIL])?;
    let heap = &machine.heap;
    let mut variables = heap.variables(arguments[1]);
    let (mut vars, mut blocks) = (system.sets.clone(), by_degree(&system.sets).to_vec());
    for (name, value, option) in heap.expect_options(arguments[2], "set_basis_option")? {
        let invalid = || {
            Fault::domain("set_basis_option", option).saying("the option is order(degree), order(lex) or order(blocks(Lists)), with each variable in one list")
        };
        blocks = match (name, heap.parts(heap.bound(value)?)) {
            ("order", Some(("degree", []))) => by_degree(&vars).to_vec(),
            ("order", Some(("lex", []))) => (0..vars.len()).map(|at| vec![at]).collect(),
            ("order", Some(("blocks", &[lists]))) => {
                let lists = heap
                    .expect_list(lists)?
                    .into_iter()
                    .map(|list| heap.expect_list(list))
                    .collect::<Fallible<Vec<_>>>()?;
                let listed = lists.concat();
                if listed.len() != variables.len()
                    || !variables.iter().all(|variable| listed.contains(variable))
                {
                    return Err(invalid());
                }
                vars = listed
                    .iter()
                    .filter_map(|term| Some(vars[variables.iter().position(|variable| variable == term)?]))
                    .collect();
                variables = listed;
                let mut positions = 0..;
                lists.iter().map(|list| positions.by_ref().take(list.len()).collect()).collect()
            }
            _ => return Err(invalid()),
        };
    }
    let rules = basis(&system.relations(&vars)?, &vars, &blocks, &[])?;
    if rules.iter().any(Rule::is_constant) {
        return Ok(false);
    }
    let list = RuleWriter { machine, vars: &variables, parameters: &[], names: None }.list(&rules)?;
    machine.unify(arguments[3], list)
}

fn singletons(machine: &mut Machine, atoms: Cell) -> Fallible<Vec<Cell>> {
    Ok(machine
        .heap
        .expect_list(atoms)?
        .into_iter()
        .map(|atom| machine.heap.compound(Atom::CURLY, &[atom]))
        .collect())
}

/// Prints the basis of a condition on the element variables under the heading that fits it, and says
/// whether it can hold. The headings are for: never, sometimes and always.
fn print_condition(
    machine: &mut Machine,
    relations: &Relations,
    system: &System,
    atoms: Cell,
    headings: [&str; 3],
) -> Outcome {
    let rules = basis(relations, &system.parameters, &by_degree(&system.parameters), &[])?;
    let constant = rules.iter().find(|rule| rule.is_constant());
    let is_met = constant.is_none() && has_elements(relations, &system.parameters)?;
    let vars = singletons(machine, atoms)?;
    let mut writer = RuleWriter { machine, vars: &vars, parameters: &[], names: None };
    match constant {
        Some(rule) => writer.print(headings[0], [rule]).map(|_| false),
        None if !is_met => writer.print(headings[0], &rules).map(|_| false),
        None => writer.print(headings[1 + usize::from(rules.is_empty())], &rules),
    }
}

/// Prints each case that has a solution, or else why none has.
fn solve_set_element(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let whole = System::read_any(machine, [arguments[0], Cell::NIL, arguments[1], arguments[2]])?;
    let mut systems = Vec::new();
    for Case { equations, witnesses } in
        cases(&whole.equations, &[&whole.sets[..], &whole.parameters].concat())?
    {
        let system = System {
            equations,
            claims: Vec::new(),
            sets: whole.sets.clone(),
            parameters: [&whole.parameters[..], &witnesses].concat(),
        };
        systems.push((has_elements(&system.relations(&system.parameters)?, &system.parameters)?, system));
    }
    let is_solvable = systems.iter().any(|entry| entry.0);
    systems.retain(|entry| entry.0 == is_solvable);
    let (given, all) =
        (machine.heap.expect_list(arguments[2])?, machine.heap.compound(Atom::CURLY, arguments));
    for ((_, system), number) in systems.iter().zip(1..) {
        if systems.len() > 1 {
            machine.write_text(None, &format!("case {number}:\n"))?;
        }
        let is_used = |atom: &Cell| machine.heap.has_subterm(all, |part| part == *atom);
        let fresh = (1..).map(|number| Cell::named(&format!("z{number}"))).filter(|atom| !is_used(atom));
        let atoms: Vec<Cell> = given.iter().copied().chain(fresh).take(system.parameters.len()).collect();
        let atoms = machine.heap.list(atoms);
        solve_case(machine, system, &[arguments[0], arguments[1], atoms])?;
    }
    Ok(true)
}

/// Sato's method 1 gives the condition on the element variables, and his method 2 the basis.
fn solve_case(machine: &mut Machine, system: &System, arguments: &[Cell]) -> Outcome {
    let headings = [
        "contradiction deduced as follows",
        "constraint is satisfiable when",
        "constraint is always satisfiable",
    ];
    if !print_condition(machine, &system.relations(&system.parameters)?, system, arguments[2], headings)?
        || system.sets.is_empty()
    {
        return Ok(true);
    }
    let relations = system.relations(&[&system.sets[..], &system.parameters].concat())?;
    let rules = basis(&relations, &system.sets, &by_degree(&system.sets), &system.parameters)?;
    let (vars, parameters) = (machine.heap.variables(arguments[1]), singletons(machine, arguments[2])?);
    let mut names = machine.query_names();
    name_others(&mut names, vars.iter().copied());
    let heading = format!(
        "under the above condition [{}] has the following form",
        vars.iter().map(|var| &names[var][..]).collect::<Vec<_>>().join(",")
    );
    RuleWriter { machine, vars: &vars, parameters: &parameters, names: None }
        .print(&heading, rules.iter().filter(|rule| !rule.is_constant()))
}

/// The result is `gb(ElementAtoms, Rules)`, with every set greater than the element variables.
fn get_gb(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let variables = machine.heap.variables(arguments[0]);
    let list = machine.heap.list(variables.iter().copied());
    let system = System::read(machine, [arguments[0], Cell::NIL, list, arguments[1]])?;
    let vars = [&system.sets[..], &system.parameters].concat();
    let blocks = [(0..system.sets.len()).collect(), (system.sets.len()..vars.len()).collect()];
    let rules = basis(&system.relations(&vars)?, &vars, &blocks, &[])?;
    let terms = [variables, singletons(machine, arguments[1])?].concat();
    let rules = RuleWriter { machine, vars: &terms, parameters: &[], names: None }.list(&rules)?;
    machine.unify_with(arguments[2], |heap| heap.term("gb", &[arguments[1], rules]))
}

fn make_valid_under_gb(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let [atoms, rules] =
        machine.heap.expect(arguments[1], "gb", |term| machine.heap.unpack(term, Atom::new("gb")))?;
    let system = System::read(machine, [rules, arguments[0], Cell::NIL, atoms])?;
    let valid = validity(&system.equations, &system.claims, &system.parameters)?;
    let headings =
        ["equation is never valid, as it needs", "equation is valid when", "equation is always valid"];
    print_condition(machine, &valid, &system, atoms, headings).map(|_| true)
}
