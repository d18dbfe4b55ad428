//! Rules `Head, Guard => Body`, as clauses that match without binding the call and then commit.

use super::clauses::{Load, loaded_at};
use crate::diagnostics::Place;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::clause::Clause;
use crate::engine::fault::Outcome;
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashSet;

const RULE: Functor = Functor::new(Atom::RULE, 2);

/// Turns patterns into tests.
#[derive(Default)]
struct Matching {
    seen: FxHashSet<Cell>,
    left: Vec<(Cell, Cell)>,
}

impl Matching {
    /// The term with a new variable for each argument that must be tested.
    fn flat(&mut self, heap: &mut Heap, term: Cell) -> Cell {
        let Some(functor) = heap.functor(term).filter(|functor| functor.arity() > 0) else { return term };
        let mut parts = heap.arguments(term).to_vec();
        for part in &mut parts {
            let pattern = heap.deref(*part);
            if !pattern.is_variable() || !self.seen.insert(pattern) {
                *part = heap.variable();
                self.left.push((*part, pattern));
            }
        }
        heap.compound(functor.name(), &parts)
    }

    fn tests(mut self, heap: &mut Heap) -> Vec<Cell> {
        let mut tests = Vec::new();
        while let Some((variable, pattern)) = self.left.pop() {
            if pattern.is_compound() {
                let flat = self.flat(heap, pattern);
                tests.extend([
                    heap.compound(Atom::NONVAR, &[variable]),
                    heap.compound(Atom::EQUALS, &[variable, flat]),
                ]);
            } else {
                tests.push(heap.compound(Atom::IDENTICAL, &[variable, pattern]));
            }
        }
        tests
    }
}

/// Whether a clause is the one that ends the rules of a predicate, and raises an error.
fn is_last_resort(clause: &Clause) -> bool {
    clause.term.0.contains(&Functor::named("$no_rule", 1).header())
}

impl Machine {
    /// Whether the program uses `=>` for facts of its own.
    fn has_own_arrow(&self, module: Atom) -> bool {
        let is_declared = self
            .database
            .local(module, RULE)
            .map(|id| &self.database[id])
            .is_some_and(|own| own.is_dynamic() || own.is_discontiguous || own.is_multifile);
        is_declared
            || self
                .host
                .operators
                .get(Atom::RULE, crate::syntax::operators::Fixity::Infix)
                .is_none_or(|own| (own.priority, own.specifier) != (1200, "xfx"))
    }

    /// Adds a clause if it is such a rule, and says whether it was. It is kept as a fact of `=>/2`, and only as that if it can be no rule.
    pub(super) fn add_rule(&mut self, clause: Cell, place: &Place, load: &mut Load) -> Outcome {
        let Some([left, body]) =
            self.heap.unpack(clause, Atom::RULE).filter(|_| !self.has_own_arrow(load.module))
        else {
            return Ok(false);
        };
        self.add_clause(clause, load.module, loaded_at(place))?;
        let [head, guard] = self.heap.unpack(left, Atom::COMMA).unwrap_or([left, Cell::TRUE]);
        let (head, module) = self.heap.strip_module(head, load.module);
        let Some(functor) =
            self.heap.functor(head).filter(|_| self.heap.body(body).is_ok() && self.heap.body(guard).is_ok())
        else {
            return Ok(true);
        };
        let Ok(id) = self.definable(module, functor) else { return Ok(true) };
        if self.database[id].clauses.iter().last().is_some_and(|last| !is_last_resort(last)) {
            return Ok(true);
        }
        self.erase_where(id, is_last_resort);
        let (heap, mut matching) = (&mut self.heap, Matching::default());
        let (head, general) = (matching.flat(heap, head), heap.skeleton(functor));
        let goals = [matching.tests(heap), vec![guard, Cell::atom(Atom::CUT), body]].concat();
        for [head, body] in [
            [head, heap.chain(Atom::COMMA, &goals).unwrap_or(body)],
            [general, heap.term("$no_rule", &[general])],
        ] {
            let head = self.heap.qualify(head, module);
            let clause = self.heap.compound(Atom::NECK, &[head, body]);
            self.add_loaded(clause, place, load)?;
        }
        Ok(true)
    }
}
