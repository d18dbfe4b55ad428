//! From the term of a post to claims on the store.

use super::parse::{Instance, Parser, Reader};
use crate::algebra::expr::{Expr, Var};
use crate::constraints::review::Review;
use crate::constraints::{Claim, Constraints, Sort};
use crate::engine::cell::Cell;
use crate::engine::fault::{Cause, Fallible, Fault, Outcome};
use crate::formula::Formula;
use crate::host::Machine;
use crate::host::memos::CheckedPost;
use crate::language::error::Checked;
use crate::language::ground::post::{Functions, Ground, Part};
use crate::language::refine::Dialect;
use crate::language::words::Role;
use crate::sets::assertion::{Assertion, Tables};
use crate::sets::questions::SetTerm;
use crate::syntax::atom::Atom;

/// The claims of a formula, that on sets first.
pub struct Read {
    pub claims: Vec<Claim>,
    /// It defines hidden variables, and so cannot simply be negated.
    pub has_definitions: bool,
    /// It has neither binders nor structures, so its claims say just what its text does.
    is_plain: bool,
    /// The integers that it is the first to speak of.
    new_integers: Vec<Var>,
    checked: Option<CheckedPost>,
}

/// Does something with a reader, and gives its errors as Prolog's.
pub fn reading<T>(
    machine: &mut Machine,
    dialect: Dialect,
    work: impl FnOnce(&mut Reader) -> Checked<T>,
) -> Fallible<T> {
    let mut reader = Parser::reader(machine, dialect);
    work(&mut reader).map_err(|error| reader.world().fault(error))
}

fn claims_of(reader: &mut Reader, formula: Formula) -> Checked<Vec<Claim>> {
    Ok(reader.world().machine.constraints_mut().elaborate(formula.tables.into(), &formula.items)?)
}

fn read_with(
    reader: &mut Reader,
    formula: Cell,
    functions: Functions,
) -> Checked<(Read, Vec<super::parse::Slipped>)> {
    let (first_new, parts) =
        (reader.world().machine.constraints().variable_count(), reader.world().parts(formula)?);
    let is_plain = !reader.world().has_goals && !parts.iter().any(|part| part.tree.is_structured);
    let Ground { formula, trees, has_definitions } = reader.post(parts, functions)?;
    reader.world().require_values()?;
    let slips = Parser::slips(reader, &trees);
    let links = reader.world().links();
    let is_new_integer = |link: &&(Var, Sort)| link.1 == Sort::Integer && link.0.index() >= first_new;
    let new_integers = links.iter().flatten().filter(is_new_integer).map(|link| link.0).collect();
    let checked =
        reader.records.then(|| CheckedPost { trees, links, functions: reader.declared.clone(), history: 0 });
    Ok((
        Read { claims: claims_of(reader, formula)?, has_definitions, is_plain, new_integers, checked },
        slips,
    ))
}

/// Reads a formula that is only asked about. `elements` are atoms that stand for element variables.
pub fn read_naming(machine: &mut Machine, formula: Cell, elements: &[(Cell, Var)]) -> Fallible<Read> {
    let (read, slips) = reading(machine, Dialect::Sets, |reader| {
        elements.iter().for_each(|&(atom, var)| reader.world().name_element(atom, var));
        read_with(reader, formula, Functions::Relations)
    })?;
    machine.warn_of(slips).map(|()| read)
}

pub fn read(machine: &mut Machine, formula: Cell) -> Fallible<Read> {
    read_naming(machine, formula, &[])
}

impl Read {
    /// The formula, which must have no numbers but known sizes.
    pub fn assertion(self, term: Cell) -> Fallible<Assertion> {
        match &self.claims[..] {
            [Claim::Set(formula)] => Ok(formula.clone()),
            [] => Ok(Tables::default().formula(|_| Expr::TRUE)),
            _ => {
                Err(Fault::domain("formula_without_numbers", term).saying("only known sizes can stand here"))
            }
        }
    }
}

pub fn read_assertion(machine: &mut Machine, formula: Cell) -> Fallible<Assertion> {
    read(machine, formula)?.assertion(formula)
}

/// Some sets as expressions on variables, with their tables; `None` if one depends on variables through a condition.
fn plain_sets(machine: &mut Machine, terms: &[Cell]) -> Fallible<Option<(Vec<Expr>, Tables)>> {
    reading(machine, Dialect::Sets, |reader| {
        let set =
            |&term: &Cell| reader.world().tree(term, Role::Set).and_then(|tree| reader.plain_set(&tree));
        let sets = terms.iter().map(set).collect::<Checked<Option<Vec<Expr>>>>()?;
        Ok(sets.map(|sets| (sets, std::mem::take(&mut reader.refiner.tables))))
    })
}

pub fn read_sets(machine: &mut Machine, terms: &[Cell]) -> Fallible<(Vec<Expr>, Tables)> {
    let advice =
        "this set depends on variables through a condition; name it first, as in set(S = {X in T | F})";
    plain_sets(machine, terms)?.ok_or_else(|| Fault::instantiation().saying(advice))
}

pub fn read_set(machine: &mut Machine, term: Cell) -> Fallible<SetTerm> {
    read_sets(machine, &[term]).map(|(mut sets, tables)| SetTerm { expr: sets.swap_remove(0), tables })
}

impl Machine {
    /// A set as an expression on variables. One that needs conditions gets a new variable, which is posted to equal it.
    pub fn named_set(&mut self, term: Cell) -> Fallible<Option<SetTerm>> {
        if let Some((mut sets, tables)) = plain_sets(self, &[term])? {
            return Ok(Some(SetTerm { expr: sets.swap_remove(0), tables }));
        }
        let name = self.heap.variable();
        self.link(name, Sort::Set)?;
        let equation = self.heap.compound(Atom::EQUALS, &[name, term]);
        self.post_item(equation)?.then(|| read_set(self, name)).transpose()
    }

    /// Posts a formula that no program has just written, such as the copy of an earlier one.
    pub fn post_item(&mut self, formula: Cell) -> Outcome {
        let (read, _) =
            reading(self, Dialect::Sets, |reader| read_with(reader, formula, Functions::Relations))?;
        self.post_all(read.claims, None)
    }

    /// Posts the argument of the running `set/1`.
    pub fn post_formula(&mut self, formula: Cell) -> Outcome {
        let (read, slips) =
            reading(self, Dialect::Sets, |reader| read_with(reader, formula, Functions::Declared))?;
        self.warn_of(slips)?;
        let values = self.integer_values(formula);
        let is_posted = match &read.claims[..] {
            [whole @ Claim::Set(_)] if read.is_plain => {
                self.post_written(whole.clone(), |machine, term| {
                    let (read, _) = reading(machine, Dialect::Sets, |reader| {
                        read_with(reader, term, Functions::Relations)
                    })?;
                    read.assertion(term).map(Claim::Set)
                })?
            }
            _ => self.post_all(read.claims, None)?,
        };
        if let Some((posts, post)) = self.host.checked_posts.as_mut().zip(read.checked).filter(|_| is_posted)
        {
            posts.push(CheckedPost { history: self.host.constraints.history.len(), ..post });
        }
        Ok(is_posted && self.decide(formula, values)? && self.solve_system(&read.new_integers)?)
    }

    /// The integers of a formula, if they are values of functions.
    fn integer_values(&self, formula: Cell) -> Vec<Var> {
        let functions = &self.constraints().functions;
        let mut vars = if functions.is_empty() { Vec::new() } else { self.linked_in(formula) };
        vars.retain(|var| functions.contains_key(var));
        vars
    }

    /// A post that has no integer variable is exact, and the values of its functions do not count as such.
    fn decide(&mut self, formula: Cell, mut values: Vec<Var>) -> Outcome {
        let Constraints { functions, numbers, .. } = self.constraints();
        let is_integer = |var: &Var| numbers.network.has(*var) && !functions.contains_key(var);
        values.retain(|&var| numbers.network.has(var));
        if values.is_empty() || self.linked_in(formula).iter().any(is_integer) {
            return Ok(true);
        }
        values.retain(|&var| self.constraints().integer_value(var).is_none());
        self.review(&values, Review::Exact)
    }

    /// New integers that only the post ties together, as in a system of equations, get the values that it forces.
    fn solve_system(&mut self, integers: &[Var]) -> Outcome {
        let network = &self.constraints().numbers.network;
        let is_open = |var: &Var| {
            network.domain_of(*var).is_some_and(|own| own.value().is_none()) && self.handle(*var).is_some()
        };
        let open = Vec::from_iter(integers.iter().copied().filter(is_open));
        if open.len() < 2 { Ok(true) } else { self.review(&open, Review::System) }
    }

    /// That variables of the store equal the terms that they were unified with.
    pub fn binding_claims(&mut self, bindings: &[(Var, Sort, Cell)]) -> Fallible<Vec<Claim>> {
        reading(self, Dialect::Sets, |reader| {
            let parts = bindings.iter().map(|&(var, sort, term)| reader.world().binding(var, sort, term));
            let parts =
                parts.map(|tree| Ok(Part { tree: tree?, position: None })).collect::<Checked<Vec<Part>>>()?;
            let formula = reader.post(parts, Functions::Relations)?.formula;
            claims_of(reader, formula)
        })
    }

    /// The instances of `all/2`, if it is known which there are.
    pub fn instances_of(&mut self, formula: Cell) -> Fallible<Option<Vec<Instance>>> {
        match reading(self, Dialect::Sets, |reader| Parser::instances(reader, formula)) {
            Err(fault) if matches!(*fault.0, Cause::Error { name, .. } if name != "resource_error") => {
                Ok(None)
            }
            instances => instances,
        }
    }
}
