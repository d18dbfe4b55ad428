//! The items of a post, and the text that is kept of each.

use super::binders::{Reach, Step};
use super::scopes::{Meaning, Term};
use super::{Parser, Reader};
use crate::bridge::link::linked;
use crate::bridge::sets::forms::{is_application, membership};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::Fault;
use crate::language::error::{Checked, Problem};
use crate::language::ground::Assignment;
use crate::language::ground::post::Part;
use crate::language::tree::{Collection, Op, UnknownId};
use crate::language::words::{self, Role};
use crate::syntax::atom::Atom;
use crate::values::Value;
use rustc_hash::FxHashSet;

/// The text of an item has the values of a larger function in the place of its applications.
const LARGE_FUNCTION: usize = 256;

/// One way to meet the binders of `all/2`.
pub struct Instance {
    /// The quantified variables that the body has, each with its value.
    pub values: Vec<(Cell, Cell)>,
    /// A value in it that could be mistaken for an expression stands as `'$value'(V)`.
    pub body: Cell,
}

impl Parser<'_> {
    /// The parts of a formula that must all hold.
    pub fn parts(&mut self, formula: Cell) -> Checked<Vec<Part>> {
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut work = vec![(self.root(formula)?, None, 0)];
        let mut is_whole_list = self.machine.heap.is_list(formula);
        while let Some((term, position, depth)) = work.pop() {
            self.pulse.check()?;
            let meaning = self.meaning(term)?;
            let Some((inner, is_expansion)) = self.conjuncts(meaning)? else {
                self.items.push(term);
                parts.push(Part { tree: self.node(term, Role::Formula)?, position });
                continue;
            };
            if is_expansion && depth == super::definitions::DEEPEST {
                return Err(self.runaway(term.with(self.machine.heap.deref(term.cell))));
            } else if let Meaning::Plain(whole) | Meaning::Item(_, whole) = meaning
                && (is_expansion || seen.insert(whole))
            {
                let placed = |(at, part)| {
                    (part, if is_whole_list { Some(at) } else { position }, depth + usize::from(is_expansion))
                };
                work.extend(inner.into_iter().enumerate().rev().map(placed));
            }
            is_whole_list = false;
        }
        self.parsed = Default::default();
        self.require_values()?;
        Ok(parts)
    }

    /// The formulas whose conjunction an item is, and whether it is the use of a definition.
    fn conjuncts(&mut self, meaning: Meaning) -> Checked<Option<(Vec<Term>, bool)>> {
        let whole = match meaning {
            // A list is no connective, so a variable in it must be a Boolean already.
            Meaning::Variable(own)
                if linked(&self.machine.heap, own.cell).is_none()
                    && !self.scopes.opaque.contains(&own.cell) =>
            {
                return Err(self.raise(Fault::instantiation()));
            }
            Meaning::Plain(whole) | Meaning::Item(_, whole) => whole,
            _ => return Ok(None),
        };
        if let Some(body) = self.expansion(whole, true)? {
            return Ok(Some((vec![body], true)));
        }
        let parts = match self.shape(meaning).as_ref().map(|own| (own.0, &own.1[..])) {
            Some((".", [_, _]) | ("[]", [])) => self.list(whole)?,
            Some((",", parts @ [_, _])) => Some(parts.to_vec()),
            Some(("clue", &[_, named])) => Some(vec![named]),
            Some(("all", &[binder, body])) => self.unrolled(whole, binder, body)?,
            _ => None,
        };
        Ok(parts.map(|parts| (parts, false)))
    }

    /// The instances of `all/2` over a list of unknowns. Each keeps its own text, so one with an application stays whole.
    fn unrolled(&mut self, whole: Term, binder: Term, body: Term) -> Checked<Option<Vec<Term>>> {
        let heap = &self.machine.heap;
        let Some([pattern, source]) = membership(heap, binder.cell) else { return Ok(None) };
        if heap.has_subterm(body.cell, |part| is_application(heap, part))
            || self.pair_conditions(Collection::All, whole).is_some()
        {
            return Ok(None);
        }
        let Some((range, list)) = self.list_range(binder.with(source))? else { return Ok(None) };
        let mut bodies = Vec::new();
        for row in self.rows(range, list)?.into_iter().flatten() {
            match self.matched(binder.with(pattern), row, Reach::Hiding)? {
                Some(matched) if matched.steps.is_empty() => {
                    bodies.push(Term { scope: matched.scope, ..body })
                }
                Some(_) => return Ok(None),
                None => {}
            }
        }
        Ok(Some(bodies).filter(|own| !own.is_empty()))
    }

    /// It is an error if a condition of a binder has a new variable that no binder gives a value, and that is no set.
    pub fn require_values(&mut self) -> Checked<()> {
        let is_scalar =
            |own: &&UnknownId| matches!(self.unknowns[own.0].sort, Some(Sort::Element | Sort::Integer));
        let advice = "no binder gives this variable a value; put one such as Y in Range before the condition, or use the variable outside the quantifier too";
        let orphan = self.orphans.keys().filter(is_scalar).min_by_key(|own| own.0);
        orphan.map_or(Ok(()), |own| Err(Problem::Unknown(advice).at(self.variables[own.0].place)))
    }

    pub(super) fn item(&self, number: usize) -> Term {
        self.items[number]
    }

    /// A term as it stands where it is used.
    pub(super) fn text(&mut self, term: Term) -> Checked<Cell> {
        let has_functions = !self.machine.constraints().functions.is_empty();
        self.substituted(term, &mut |own, _, meaning| {
            let (Meaning::Plain(part) | Meaning::Item(_, part)) = meaning else { return Ok(None) };
            let is_data =
                own.machine.heap.functor(part.cell).is_some_and(|functor| functor.name() == Atom::CURLY);
            if own.scopes.is_empty(part.scope) && (is_data || !has_functions) {
                return Ok(Some(part.cell));
            }
            if has_functions { own.abridged(part) } else { Ok(None) }
        })
    }

    /// The value that an application of a large function is sure to have, if that is an integer of the store.
    fn abridged(&mut self, term: Term) -> Checked<Option<Cell>> {
        let Some(("@", &[function, argument])) = self.machine.heap.parts(term.cell) else { return Ok(None) };
        let Meaning::Plain(function) = self.meaning(term.with(function))? else { return Ok(None) };
        let Some(table) = self.constants.get(&(function.cell, Role::Relation)).cloned() else {
            return Ok(None);
        };
        let (Op::Table(keys), Some(key)) = (&table.op, self.datum(term.with(argument))?) else {
            return Ok(None);
        };
        if keys.len() * 3 < LARGE_FUNCTION {
            return Ok(None);
        }
        let places =
            self.key_places.entry(function.cell).or_insert_with(|| keys.iter().copied().zip(0..).collect());
        let value = places.get(&key.value).and_then(|&at| table.operands[at].as_unknown());
        let is_integer = |own: &UnknownId| matches!(self.unknowns[own.0].link, Some((_, Sort::Integer)));
        Ok(value.filter(is_integer).map(|own| self.variable_of(own)))
    }

    /// A term with values in the place of its locals, as a formula that means what it did there.
    fn quoted(&mut self, term: Term) -> Checked<Cell> {
        self.substituted(term, &mut |own, _, meaning| match meaning {
            Meaning::Value(value) | Meaning::Item(value, _) if own.is_ambiguous(value) => {
                let value = own.machine.term_of(value);
                Ok(Some(own.machine.heap.term("$value", &[value])))
            }
            Meaning::Plain(part)
                if let Some(("clue", &[name, formula])) = own.machine.heap.parts(part.cell) =>
            {
                let parts = [own.text(part.with(name))?, own.quoted(part.with(formula))?];
                Ok(Some(own.machine.heap.term("clue", &parts)))
            }
            Meaning::Plain(part) if own.scopes.is_empty(part.scope) => Ok(Some(part.cell)),
            _ => Ok(None),
        })
    }

    fn is_ambiguous(&self, value: Value) -> bool {
        let is_operator =
            |(name, parts): (Atom, &[Value])| words::meanings(name.name(), parts.len()).is_operator();
        matches!(value.as_small(), Some(0 | 1))
            || self.machine.host.values.as_compound(value).is_some_and(is_operator)
    }

    /// The instances of `all/2`, if it is known which there are.
    pub fn instances(reader: &mut Reader, formula: Cell) -> Checked<Option<Vec<Instance>>> {
        let parser = reader.world();
        let Some(("all", &[binders, body])) = parser.machine.heap.parts(formula) else { return Ok(None) };
        let whole = parser.root(formula)?;
        let generator = parser
            .steps(whole.with(binders), Step::Kept(body))
            .and_then(|steps| parser.generator(&steps, whole))?;
        let (mut variables, used) =
            (parser.machine.heap.variables(binders), parser.machine.heap.variables(body));
        variables.retain(|own| used.contains(own));
        let Some(found) = reader.instances(&generator)? else { return Ok(None) };
        let instance = |own: &Assignment| {
            reader.world().resumed(&own.body, &own.values, |parser, suspended| {
                let [Step::Kept(_)] = suspended.steps[..] else { return Ok(None) };
                let term = |cell| Term { cell, scope: suspended.scope };
                let mut values = variables
                    .iter()
                    .map(|&own| Ok((own, parser.text(term(own))?)))
                    .collect::<Checked<Vec<_>>>()?;
                values.retain(|own| parser.machine.heap.deref(own.0) != parser.machine.heap.deref(own.1));
                Ok(Some(Instance { values, body: parser.quoted(term(body))? }))
            })
        };
        found.iter().map(instance).collect()
    }
}
