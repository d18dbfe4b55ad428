//! The predicates that post constraints on integers, and those that look at domains.

use super::read::{expect_integer, integer_of};
use super::write::{domain_term, integer_term};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::phrase::Word;
use crate::bridge::link::linked;
use crate::constraints::numbers::Statement;
use crate::constraints::{Claim, Sort};
use crate::engine::cell::{Cell, Tag};
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::heap::Heap;
use crate::host::{Machine, Table};
use crate::model::Function;
use crate::syntax::atom::Atom;

macro_rules! goal {
    ($name:literal, $arity:literal) => {
        ($name, $arity, Simple(|machine, arguments| post(machine, $name, arguments)))
    };
}

pub const TABLE: Table = &[
    ("#=", 2, Simple(equal)),
    goal!("#\\=", 2),
    goal!("#<", 2),
    goal!("#>", 2),
    goal!("#=<", 2),
    goal!("#>=", 2),
    goal!("in", 2),
    goal!("ins", 2),
    goal!("#\\", 1),
    goal!("#\\", 2),
    goal!("#/\\", 2),
    goal!("#\\/", 2),
    goal!("#<==>", 2),
    goal!("#==>", 2),
    goal!("#<==", 2),
    goal!("all_different", 1),
    goal!("all_distinct", 1),
    goal!("sum", 3),
    goal!("scalar_product", 4),
    goal!("element", 3),
    goal!("tuples_in", 2),
    goal!("circuit", 1),
    goal!("cumulative", 2),
    ("$serialized", 2, Simple(|machine, arguments| post(machine, "serialized", arguments))),
    ("fd_var", 1, Simple(|m, a| Ok(m.domain_of(a[0]).is_some()))),
    ("fd_dom", 2, Simple(|m, a| look(m, a, domain_term))),
    ("fd_inf", 2, Simple(|m, a| look(m, a, |heap, domain| integer_term(heap, &Domain::min(domain))))),
    ("fd_sup", 2, Simple(|m, a| look(m, a, |heap, domain| integer_term(heap, &Domain::max(domain))))),
    ("fd_size", 2, Simple(|m, a| look(m, a, |heap, domain| integer_term(heap, &domain.size())))),
];

/// Arithmetic deeper than this is left to the reader.
const KNOWN_DEPTH: usize = 8;

fn post(machine: &mut Machine, name: &str, arguments: &[Cell]) -> Outcome {
    let goal = machine.heap.term(name, arguments);
    machine.post_goal(goal)
}

/// The value of arithmetic on known integers.
fn known(heap: &Heap, term: Cell, depth: usize) -> Option<Int> {
    let operand = |term| known(heap, term, depth.checked_sub(1)?);
    match heap.parts(term) {
        Some(("+", &[left, right])) => Some(operand(left)? + operand(right)?),
        Some(("-", &[left, right])) => Some(operand(left)? - operand(right)?),
        Some(("*", &[left, right])) => {
            Function::Times.apply(operand(left)?, operand(right)?).filter(Int::is_finite)
        }
        _ => integer_of(heap, term),
    }
}

fn equal(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    for (own, other) in [(arguments[0], arguments[1]), (arguments[1], arguments[0])] {
        if own.is_variable() && other.is_variable() {
            machine.link(own, Sort::Integer)?;
            machine.link(other, Sort::Integer)?;
            return Ok(machine.heap.unify(own, other));
        } else if own.tag() == Tag::Reference
            && let Some(value) = known(&machine.heap, other, KNOWN_DEPTH)
        {
            return machine.unify_with(own, |heap| integer_term(heap, &value));
        }
    }
    post(machine, "#=", arguments)
}

fn look(machine: &mut Machine, arguments: &[Cell], describe: fn(&mut Heap, &Domain) -> Cell) -> Outcome {
    let domain = if arguments[0].is_variable() {
        machine.domain_of(arguments[0]).unwrap_or_else(Domain::all)
    } else {
        Domain::single(expect_integer(&machine.heap, arguments[0])?)
    };
    machine.unify_with(arguments[1], |heap| describe(heap, &domain))
}

impl Machine {
    fn domain_of(&self, variable: Cell) -> Option<Domain> {
        let (var, sort) =
            linked(&self.heap, variable).filter(|link| self.constraints().numbering(link.0).is_none())?;
        self.constraints().numbers.network.domain_of(var).cloned().or_else(|| match sort {
            Sort::Integer => Some(Domain::all()),
            Sort::Boolean => Some(Domain::boolean()),
            _ => None,
        })
    }

    /// That an integer variable equals the term that it was unified with.
    pub fn integer_binding(&mut self, var: Var, value: Cell) -> Fallible<Claim> {
        let (mut domains, mut aliases) = (Vec::new(), Vec::new());
        if value.is_variable() {
            aliases.push((var, self.link(value, Sort::Integer)?))
        } else {
            domains.push((var, Domain::single(expect_integer(&self.heap, value)?)))
        }
        self.binding(var, value, domains, aliases)
    }

    /// The same where an integer numbers the values of a function; `None` unless its number alone says it.
    pub fn numbered_binding(&mut self, var: Var, value: Cell) -> Fallible<Option<Claim>> {
        let Some(own) = self.constraints().numbering(var).cloned() else { return Ok(None) };
        let is_alike = |other: &Var| {
            self.constraints().numbering(*other).is_some_and(|other| own.has_numbering_of(other))
        };
        if let Some(other) = linked(&self.heap, value).map(|link| link.0).filter(is_alike) {
            return self.binding(var, value, Vec::new(), vec![(var, other)]).map(Some);
        }
        let code = (!value.is_pointer())
            .then(|| self.element_of(value))
            .transpose()?
            .and_then(|element| own.code_of(element));
        code.map(|code| self.binding(var, value, vec![(var, Domain::single(code.into()))], Vec::new()))
            .transpose()
    }

    fn binding(
        &mut self,
        var: Var,
        value: Cell,
        domains: Vec<(Var, Domain)>,
        aliases: Vec<(Var, Var)>,
    ) -> Fallible<Claim> {
        let mut source = self.phrase_of(value)?;
        source.words.splice(..0, [Word::Functor(Atom::EQUALS, 2), Word::Variable(var)]);
        Ok(Claim::Numbers(
            Statement { domains, aliases, rules: Vec::new(), measures: Vec::new(), source: source.into() }
                .into(),
        ))
    }
}
