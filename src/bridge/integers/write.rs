//! Goals to phrases and back, and domains to terms.

use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::phrase::{Moment, Phrase, Word};
use crate::bridge::link::linked;
use crate::constraints::closure::Closure;
use crate::constraints::{Constraints, Forced, Sort};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::limits::{Limited, Stop};
use crate::sets::Value;
use crate::syntax::atom::Atom;
use crate::values::Elements;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn integer_term(heap: &mut Heap, value: &Int) -> Cell {
    match (value, value.to_big()) {
        (Int::Small(small), _) => heap.integer(*small),
        (_, Some(big)) => heap.big(big),
        (Int::Inf, _) => Cell::named("inf"),
        _ => Cell::named("sup"),
    }
}

pub fn domain_term(heap: &mut Heap, domain: &Domain) -> Cell {
    let ranges = domain.ranges();
    let parts = ranges.iter().map(|(min, max)| {
        let ends = [integer_term(heap, min), integer_term(heap, max)];
        if min == max && ranges.len() > 1 { ends[0] } else { heap.compound(Atom::RANGE, &ends) }
    });
    let parts: Vec<Cell> = parts.collect();
    parts
        .into_iter()
        .reduce(|left, right| heap.compound(Atom::JOIN, &[left, right]))
        .unwrap_or_else(|| heap.compound(Atom::RANGE, &[Cell::count(1), Cell::count(0)]))
}

/// The text of a constraint has at most so many more words than the heap has cells.
const MOST_REPEATED: usize = 1 << 24;
pub const TOO_SHARED: &str =
    "this formula repeats its parts too often to be written out; name the repeated parts with variables";

impl Machine {
    /// A goal that has no cycle, as a phrase.
    pub fn phrase_of(&self, goal: Cell) -> Limited<Phrase> {
        Ok(self.phrase_by(goal, |heap, term| Some(linked(heap, heap.deref(term))?.0))?.0)
    }

    /// The same, where a function says which terms stand for variables of the store. It also numbers the other variables.
    pub fn phrase_by(
        &self,
        goal: Cell,
        mut var_of: impl FnMut(&Heap, Cell) -> Option<Var>,
    ) -> Limited<(Phrase, FxHashMap<Cell, usize>)> {
        let (heap, mut words, mut work, mut locals) =
            (&self.heap, Vec::with_capacity(8), vec![goal], FxHashMap::default());
        while let Some(term) = work.pop() {
            let (var, term, count) = (var_of(heap, term), heap.deref(term), locals.len());
            words.push(match (var, heap.functor(term)) {
                (Some(var), _) => Word::Variable(var),
                _ if term.is_variable() => Word::Local(*locals.entry(term).or_insert(count)),
                (_, Some(functor)) => {
                    work.extend(heap.arguments(term).iter().rev());
                    functor.name().pin();
                    Word::Functor(functor.name(), functor.arity())
                }
                _ => heap
                    .as_number(term)
                    .map_or_else(|| Word::Text(heap.as_string(term).unwrap_or_default()), Word::Number),
            });
            if words.len() % 4096 == 0 {
                crate::limits::poll("a constraint")?;
                if words.len() > heap.cells.len() + MOST_REPEATED {
                    return Err(Stop::Limit("formula_size", TOO_SHARED.into()));
                }
            }
        }
        Ok((
            Phrase {
                words,
                position: Moment { posts: self.constraints().history.len(), items: 0 },
                item: None,
            },
            locals,
        ))
    }

    pub fn phrase_term(
        &mut self,
        phrase: &Phrase,
        spelling: &mut dyn FnMut(&mut Machine, Var) -> Limited<Cell>,
    ) -> Limited<Cell> {
        self.phrase_term_with(phrase, spelling, &mut FxHashMap::default())
    }

    /// The same, where `locals` gains the terms of the phrase's own variables.
    pub fn phrase_term_with(
        &mut self,
        phrase: &Phrase,
        spelling: &mut dyn FnMut(&mut Machine, Var) -> Limited<Cell>,
        locals: &mut FxHashMap<usize, Cell>,
    ) -> Limited<Cell> {
        let mut terms = Vec::new();
        for word in phrase.words.iter().rev() {
            let term = match *word {
                Word::Variable(var) => spelling(self, var)?,
                Word::Local(number) => *locals.entry(number).or_insert_with(|| self.heap.variable()),
                Word::Number(ref number) => self.heap.number(number),
                Word::Text(ref text) => self.heap.string(text),
                Word::Functor(name, 0) => Cell::atom(name),
                Word::Functor(name, arity) => {
                    self.heap.compound(name, &terms.drain(terms.len() - arity..).rev().collect::<Vec<_>>())
                }
            };
            terms.push(term);
        }
        Ok(terms.pop().unwrap_or(Cell::TRUE))
    }

    /// The value of a variable, or else the term of the open one that it equals, with that. `terms` gains those it lacks.
    pub fn spelled(
        &mut self,
        source: &Constraints,
        var: Var,
        terms: &mut FxHashMap<Var, Cell>,
    ) -> Limited<(Cell, Option<Var>)> {
        let sort = if source.sets.is_element(var) { Sort::Element } else { Sort::Set };
        Ok(match source.resolve(var) {
            Forced::Integer(value) => (self.numbered_term(source.numbering(var), &value), None),
            Forced::Set(Value::Set(value)) => (self.value_term(&value, sort)?, None),
            Forced::Set(Value::Alias(open)) | Forced::Boolean(crate::algebra::expr::Expr::Var(open)) => {
                (*terms.entry(open).or_insert_with(|| self.heap.variable()), Some(open))
            }
            Forced::Boolean(value) => (Cell::count(usize::from(value.value() == Some(true))), None),
        })
    }

    /// The goals that say all that `source` says of the integers of a closure, and with each domain its variable.
    /// Variables that `terms` lacks are added to it.
    pub fn integer_goals(
        &mut self,
        source: &Constraints,
        closure: &Closure,
        terms: &mut FxHashMap<Var, Cell>,
    ) -> Limited<Vec<(Option<Var>, Cell)>> {
        // Only its domain says that a hidden element is an integer.
        for &var in closure.sets.iter().filter(|&var| source.numbers.elements.contains(var)) {
            if matches!(source.resolve(var), Forced::Set(Value::Alias(open)) if open == var) {
                terms.entry(var).or_insert_with(|| self.heap.variable());
            }
        }
        let (mut goals, mut mentioned) = (Vec::new(), FxHashSet::default());
        let mut spelling = |machine: &mut Machine, var| {
            let (term, open) = machine.spelled(source, var, terms)?;
            mentioned.extend(open);
            Ok(term)
        };
        for phrase in closure.sources() {
            goals.push((None, self.phrase_term(&phrase, &mut spelling)?));
        }
        let network = &source.numbers.network;
        let mut domains = Vec::new();
        for &var in closure.integers.iter().filter(|&&var| network.resolve(var) == var) {
            let (Some(&term), Some(domain)) = (terms.get(&var), network.domain_of(var)) else { continue };
            let is_implied = *domain == Domain::all() && mentioned.contains(&var);
            if let Some(own) = source.numbering(var).filter(|_| domain.value().is_none()) {
                let values = Elements::of(domain.values().map(|code| own.element_of(code.machine())));
                let sides = [term, self.set_term(&values, true)?];
                let membership = self.heap.term("in", &sides);
                domains.push((Some(var), self.heap.term("set", &[membership])));
            } else if !is_implied && domain.value().is_none() {
                let domain = domain_term(&mut self.heap, domain);
                domains.push((Some(var), self.heap.term("in", &[term, domain])));
            }
        }
        Ok([domains, goals].concat())
    }
}
