//! `why/0`: a minimal set of posted constraints that clash, or that force a value.

use super::booleans::write::BooleanWriter;
use super::sets::words::has_range;
use super::sets::write::SetWriter;
use crate::algebra::expr::{Connective, Expr, Notation, Var};
use crate::booleans::residue::Statement;
use crate::constraints::{Claim, Constraints, Entry, Forced, Site};
use crate::engine::caller::Caller;
use crate::engine::cell::Cell;
use crate::engine::code::Address;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::Cause;
use crate::engine::fault::{Fallible, Outcome};
use crate::engine::heap::Heap;
use crate::engine::text::{Names, name_others};
use crate::host::Machine;
use crate::host::Table;
use crate::host::memos::Evidence;
use crate::limits::Limited;
use crate::sets::Value;
use crate::syntax::atom::Atom;
use crate::values::Elements;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const TABLE: Table = &[("why", 0, Simple(why))];

/// At most so many forced values are explained.
const MOST_VALUES: usize = 5;

/// At most so many posts are read again from their text.
const MOST_REREAD: usize = 32;

/// The claims that one goal, or one conjunct of it, has become.
type Post = (Vec<Claim>, Site);

impl Evidence {
    /// The posts, taken apart at their outer conjunctions.
    fn parts(&self, as_written: bool) -> Vec<Post> {
        let (mut posts, mut places) = (Vec::<Post>::new(), FxHashMap::default());
        for Entry { posted, written, site } in self.history.items() {
            for part in written.as_deref().filter(|_| as_written).unwrap_or(posted).conjuncts() {
                let place =
                    part.source().map(|source| *places.entry(Rc::as_ptr(source)).or_insert(posts.len()));
                match place.and_then(|place| posts.get_mut(place)) {
                    Some(post) => post.0.push(part),
                    None => posts.push((vec![part], *site)),
                }
            }
        }
        posts
    }

    /// A minimal part of the posts that cannot be added to `start`, as all of them cannot.
    fn core(&self, start: &Constraints) -> Limited<Vec<Post>> {
        // Values that labeling gave are not in the history, so the written forms may not clash without them.
        let (mut replayed, mut clashes) = (start.clone(), false);
        for constraint in self.parts(true).into_iter().flat_map(|post| post.0) {
            clashes = clashes || replayed.post(&constraint)?.is_none();
        }
        let (constraints, sites): (Vec<Vec<Claim>>, Vec<Site>) = self.parts(clashes).into_iter().unzip();
        Ok(start.conflict(&constraints)?.into_iter().map(|at| (constraints[at].clone(), sites[at])).collect())
    }

    /// Some values that the posts force: of the query's variables, or else the latest.
    fn forced(&self) -> Limited<Vec<(Var, Forced)>> {
        let (mut replayed, mut forced) = (self.blank.clone(), Vec::new());
        for entry in self.history.items() {
            forced.extend(replayed.post(&entry.posted)?.unwrap_or_default());
        }
        let is_named = |var: Var| self.names.iter().any(|name| name.0 == var);
        let mut seen = rustc_hash::FxHashSet::default();
        forced.retain(|entry| seen.insert(entry.0));
        if forced.iter().any(|entry| is_named(entry.0)) {
            forced.retain(|entry| is_named(entry.0));
        }
        Ok(forced.split_off(forced.len().saturating_sub(MOST_VALUES)))
    }
}

/// Writes constraints, with one name for each variable throughout.
struct Explanation<'a> {
    machine: &'a mut Machine,
    evidence: &'a Evidence,
    terms: FxHashMap<Var, Cell>,
    names: Names,
}

impl<'a> Explanation<'a> {
    fn new(machine: &'a mut Machine, evidence: &'a Evidence) -> Self {
        let mut terms: FxHashMap<Var, Cell> =
            evidence.blank.constants().into_iter().map(|(var, name)| (var, Cell::atom(name))).collect();
        let named = evidence.names.iter().rev().map(|&(var, name)| {
            (*terms.entry(var).or_insert_with(|| machine.heap.variable()), name.name().into())
        });
        let names = named.collect();
        Explanation { machine, evidence, terms, names }
    }

    fn goal(&mut self, constraint: &Claim) -> Fallible<Cell> {
        let Explanation { machine, evidence, terms, .. } = self;
        let mut spelling = |heap: &mut Heap, var| *terms.entry(var).or_insert_with(|| heap.variable());
        Ok(match constraint {
            Claim::Set(formula) if let Some(source) = formula.source() => {
                machine.phrase_term(source, &mut |machine, var| Ok(spelling(&mut machine.heap, var)))?
            }
            Claim::Set(formula) => {
                let spelling = &mut |machine: &mut Machine, var| {
                    (spelling(&mut machine.heap, var), evidence.blank.sets.is_element(var))
                };
                SetWriter { machine, spelling }.goal(std::slice::from_ref(formula))?.unwrap_or(Cell::TRUE)
            }
            Claim::Numbers(statement) => machine
                .phrase_term(&statement.source, &mut |machine, var| Ok(spelling(&mut machine.heap, var)))?,
            // What has no notation came from a unification.
            Claim::Boolean(expr, None) if let Some((var, value)) = expr.as_literal() => {
                let sides = [spelling(&mut machine.heap, var), Cell::count(value.into())];
                machine.heap.compound(Atom::EQUALS, &sides)
            }
            Claim::Boolean(expr, None)
                if let Some([left, right]) = expr.signed().0.operands_of(&Connective::Xor)
                    && !expr.signed().1 =>
            {
                let mut writer = BooleanWriter { heap: &mut machine.heap, spelling: &mut spelling };
                let sides = [writer.logic(left), writer.logic(right)];
                machine.heap.compound(Atom::EQUALS, &sides)
            }
            Claim::Boolean(expr, notation) => {
                BooleanWriter { heap: &mut machine.heap, spelling: &mut spelling }
                    .goal(&Statement::Holds(expr.clone()), notation.unwrap_or(Notation::Logic))?
            }
        })
    }

    fn shown(&mut self, term: Cell) -> String {
        name_others(&mut self.names, self.machine.heap.variables(term));
        self.machine.shown(term, &self.names)
    }

    /// A line for each post, and one more for its place in the program if that is known.
    fn lines(&mut self, posts: &[Post]) -> Fallible<String> {
        let mut text = String::new();
        for (constraint, site) in posts.iter().map(|(claims, site)| (&claims[0], site)) {
            let goal = self.goal(constraint)?;
            text += &format!("  {}\n", self.shown(goal));
            if let Some(Caller { predicate, origin, call }) = self.machine.caller_at(Address(site.0)) {
                let (line, source) = self.machine.host.reporter.line_of_call(origin, call, constraint.item());
                text += &format!("      {}:{line}, in {predicate}: {source}\n", origin.file.name());
            }
        }
        Ok(text)
    }

    /// Whether some posts, read afresh from their text, have no solution. `None` if they cannot be read alone.
    fn clash_as_text(&mut self, posts: &[Post]) -> Fallible<Option<bool>> {
        let mut goals = posts.iter().map(|post| self.goal(&post.0[0])).collect::<Fallible<Vec<_>>>()?;
        let heap = &mut self.machine.heap;
        let all = heap.list(goals.iter().copied());
        goals.push(heap.term("$is_solvable", &[all]));
        let goal = heap.chain(Atom::COMMA, &goals).unwrap_or(Cell::TRUE);
        match self.machine.solutions_in_place(goal, Cell::NIL, 1) {
            Err(fault) if matches!(*fault.0, Cause::Ball(_)) => Ok(None),
            solutions => Ok(Some(solutions?.is_empty())),
        }
    }

    /// A quantifier was written out over the bounds of its time, so its claims may lean on a post that its text does
    /// not need, or hide one that it does. Then the texts decide.
    fn reconsidered(&mut self, mut core: Vec<Post>) -> Fallible<Vec<Post>> {
        if core.len() > MOST_REREAD
            || !core.iter().any(|post| post.0[0].source().is_some_and(|own| has_range(own)))
        {
            return Ok(core);
        }
        let all = self.evidence.parts(true);
        if self.clash_as_text(&core)? == Some(false)
            && all.len() <= MOST_REREAD
            && self.clash_as_text(&all)? == Some(true)
        {
            core = all;
        }
        for at in (0..core.len()).rev() {
            let fewer = [&core[..at], &core[at + 1..]].concat();
            if self.clash_as_text(&fewer)? == Some(true) {
                core = fewer;
            }
        }
        Ok(core)
    }

    fn clash(&mut self) -> Fallible<String> {
        let core = self.reconsidered(self.evidence.core(&self.evidence.blank)?)?;
        let heading = if core.len() == 1 {
            "This constraint cannot hold"
        } else {
            "These constraints cannot hold together"
        };
        Ok(format!("{heading}:\n{}", self.lines(&core)?))
    }

    /// A value's reasons are the posts that clash with its denial.
    fn values(&mut self) -> Fallible<String> {
        let mut text =
            String::from("No constraint failed. A later goal may have failed on a value that they forced.\n");
        for (var, forced) in self.evidence.forced()? {
            let mut denied = self.evidence.blank.clone();
            denied.post(&forced.denial(var))?;
            let sides = [self.term(var), self.value(var, &forced)?];
            let equation = self.machine.heap.compound(Atom::EQUALS, &sides);
            let core = self.evidence.core(&denied)?;
            // A value that a unification gave needs no reason.
            let is_binding = |statement: &crate::constraints::numbers::Statement| {
                matches!(
                    statement.source.words[..],
                    [crate::algebra::phrase::Word::Functor(Atom::EQUALS, 2), ..]
                )
            };
            let is_unification = |claims: &[Claim]| match claims {
                [Claim::Boolean(_, notation)] => notation.is_none(),
                [Claim::Numbers(own)] => is_binding(own),
                _ => false,
            };
            if !matches!(&core[..], [(claims, _)] if is_unification(claims)) {
                text += &format!("{} follows from:\n{}", self.shown(equation), self.lines(&core)?);
            }
        }
        Ok(text)
    }

    /// Values that a formula does not hold for. Elements that nothing names are called e1, e2 and so on.
    fn counterexample(&mut self, constraints: &Constraints, denial: &[Claim]) -> Fallible<String> {
        let written = |part: &Claim| {
            if let Claim::Numbers(statement) = part { statement.source.vars().collect() } else { part.vars() }
        };
        let mut vars: Vec<Var> = denial.iter().flat_map(written).collect();
        vars.sort_unstable();
        vars.dedup();
        let Some(denied) = constraints.with(denial)? else { return Ok(String::new()) };
        let (mut elements, mut number) = (denied.named_elements(&vars), 0);
        // How many further elements to try, and whether infinite sets too.
        let tries = [0, 1, 1, 2]
            .map(|count| (count, false))
            .into_iter()
            .chain([0, 4, 8, 16, 32, 64, 128].into_iter().flat_map(|count| [(count, false), (0, true)]));
        for (count, may_be_infinite) in tries {
            let wanted = elements.size().map(|size| size + count);
            while elements.size() < wanted {
                number += 1;
                elements = Elements::union([
                    &elements,
                    &Elements::of([self.machine.element_of(Cell::named(&format!("e{number}")))?]),
                ]);
            }
            let Some(values) = denied.example(&vars, &elements, may_be_infinite)? else {
                continue;
            };
            let mut text = format!(
                "The formula does not hold{}\n",
                if vars.is_empty() { "." } else { " in this solution:" }
            );
            for (&var, value) in vars.iter().zip(&values) {
                let (name, value) = (self.term(var), self.value(var, value)?);
                text += &format!("  {} = {}\n", self.shown(name), self.shown(value));
            }
            return Ok(text);
        }
        Ok("The formula fails in some solution, but in none whose sets are small enough to show.\n".into())
    }

    fn term(&mut self, var: Var) -> Cell {
        *self.terms.entry(var).or_insert_with(|| self.machine.heap.variable())
    }

    fn value(&mut self, var: Var, forced: &Forced) -> Limited<Cell> {
        Ok(match *forced {
            Forced::Integer(ref value) => super::integers::write::integer_term(&mut self.machine.heap, value),
            Forced::Boolean(Expr::Var(other)) | Forced::Set(Value::Alias(other)) => self.term(other),
            Forced::Boolean(ref value) => Cell::count(usize::from(value.value() == Some(true))),
            Forced::Set(Value::Set(ref elements)) if self.evidence.blank.sets.is_element(var) => {
                self.machine.element_term(elements.sample())
            }
            Forced::Set(Value::Set(ref elements)) => self.machine.set_term(elements, true)?,
        })
    }
}

fn why(machine: &mut Machine, _: &[Cell]) -> Outcome {
    let Some(evidence) = machine.host.evidence.take() else {
        return machine.write_text(None, "No constraint failed or forced a value in the last query.\n");
    };
    let mut explanation = Explanation::new(machine, &evidence);
    let text = match &evidence.refutation {
        Some((constraints, denial)) => explanation.counterexample(constraints, denial),
        None if evidence.has_failed => explanation.clash(),
        None => explanation.values(),
    };
    machine.host.evidence = Some(evidence);
    machine.write_text(None, &text?)
}
