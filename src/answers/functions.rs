//! A function in an answer: as its declaration, with `F@Argument` in the place of each unknown value.

use crate::algebra::phrase::Phrase;
use crate::bridge::link::linked;
use crate::bridge::sets::forms::separated;
use crate::constraints::Declaration;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::values::Elements;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The pairs of a function that is shown by a variable.
struct Folded {
    graph: Cell,
    name: Cell,
}

/// A term with names for the functions and applications for their values.
fn folded(heap: &mut Heap, term: Cell, functions: &[Folded], values: &FxHashMap<Cell, Cell>) -> Cell {
    let term = heap.deref(term);
    let Some(functor) = heap.functor(term).filter(|_| term.is_compound()) else {
        return values.get(&term).copied().unwrap_or(term);
    };
    if functor.name() == Atom::CURLY
        && let Some(function) = functions.iter().find(|own| heap.compare(own.graph, term).is_eq())
    {
        return function.name;
    }
    let parts = heap.arguments(term).to_vec().into_iter();
    let parts: Vec<Cell> = deep(|| parts.map(|part| folded(heap, part, functions, values)).collect());
    heap.compound(functor.name(), &parts)
}

impl Machine {
    /// The pairs of a term and their declaration, if it is a declared function with some value open.
    fn declared(&mut self, term: Cell) -> Option<(Vec<[Cell; 2]>, Rc<Declaration>)> {
        let (heap, functions) = (&self.heap, &self.constraints().functions);
        let [content] = heap.unpack(term, Atom::CURLY)?;
        let pairs = separated(heap, content).into_iter().map(|pair| heap.unpack(pair, Atom::MINUS));
        let pairs: Vec<[Cell; 2]> = pairs.collect::<Option<_>>()?;
        let of = |value: Cell| functions.get(&linked(heap, value)?.0).cloned();
        let mut open = pairs.iter().map(|pair| pair[1]).filter(|&value| !heap.is_ground(value));
        let declaration = of(open.next()?).filter(|own| own.written.is_some())?;
        open.all(|value| of(value).is_some()).then_some(())?;
        let keys = pairs.iter().map(|pair| self.element_of(pair[0]).ok()).collect::<Option<Vec<_>>>()?;
        let is_whole =
            Some(keys.len()) == declaration.arguments.size() && Elements::of(keys) == declaration.arguments;
        let mut fits = |value: Cell| {
            value.is_variable()
                || declaration
                    .values
                    .as_ref()
                    .is_none_or(|all| self.element_of(value).is_ok_and(|own| all.contains(own)))
        };
        (is_whole && pairs.iter().all(|pair| fits(pair[1]))).then_some((pairs, declaration.clone()))
    }

    fn written_set(&mut self, phrase: &Phrase) -> Fallible<Cell> {
        Ok(self.phrase_term(phrase, &mut |machine, _| Ok(machine.heap.variable()))?)
    }

    /// Replaces each function among the values by a variable, and returns the goals for that, which come first.
    pub(super) fn fold_functions(
        &mut self,
        variables: &mut [(Atom, Cell)],
        goals: Vec<Cell>,
    ) -> Fallible<Vec<Cell>> {
        let (mut functions, mut found) = (Vec::<Folded>::new(), Vec::new());
        for (_, value) in variables.iter_mut() {
            if let Some(known) = functions.iter().find(|own| own.graph == self.heap.deref(*value)) {
                *value = known.name;
            } else if let Some(own) = self.declared(*value) {
                functions.push(Folded { graph: self.heap.deref(*value), name: self.heap.variable() });
                *value = functions[found.len()].name;
                found.push(own);
            }
        }
        let shown: FxHashSet<Cell> = variables.iter().flat_map(|own| self.heap.variables(own.1)).collect();
        let (mut first, mut values, mut ranges) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
        for (Folded { name, .. }, (pairs, declaration)) in functions.iter().zip(found) {
            let from = self.set_term(&declaration.arguments, true)?;
            let to = self.written_set(declaration.written.as_ref().expect("it was asked for"))?;
            let mut formulas = vec![self.heap.term("function", &[*name, from, to])];
            for [key, value] in pairs {
                let applied = self.heap.term("@", &[*name, key]);
                if value.is_variable() && !shown.contains(&value) && !values.contains_key(&value) {
                    values.insert(value, applied);
                    ranges.insert(value, (to, declaration.clone()));
                } else {
                    let value = values.get(&value).copied().unwrap_or(value);
                    formulas.push(self.heap.compound(Atom::EQUALS, &[applied, value]));
                }
            }
            first.push(post_of(&mut self.heap, formulas));
        }
        for goal in goals {
            let goal = if functions.is_empty() { Some(goal) } else { self.without_ranges(goal, &ranges) };
            let rewrite = |goal| {
                if functions.is_empty() { goal } else { folded(&mut self.heap, goal, &functions, &values) }
            };
            first.extend(goal.map(rewrite));
        }
        Ok(first)
    }

    /// A goal without its parts that only say that a value lies where its declaration has it.
    fn without_ranges(
        &mut self,
        goal: Cell,
        ranges: &FxHashMap<Cell, (Cell, Rc<Declaration>)>,
    ) -> Option<Cell> {
        let heap = &mut self.heap;
        match heap.parts(goal) {
            Some(("set", &[formula])) => {
                let mut formulas =
                    if heap.is_list(formula) { heap.list_prefix(formula).0 } else { vec![formula] };
                formulas.retain(|&own| match heap.parts(own) {
                    Some((relation @ ("in" | "subset"), &[value, set])) => {
                        ranges.get(&heap.deref(value)).is_none_or(|(to, _)| {
                            let whole = heap.unpack(*to, Atom::new("powerset")).map(|[whole]| whole);
                            (if relation == "in" { Some(*to) } else { whole })
                                .is_none_or(|to| heap.compare(to, set).is_ne())
                        })
                    }
                    _ => true,
                });
                (!formulas.is_empty()).then(|| post_of(heap, formulas))
            }
            Some(("in", &[value, domain])) => {
                let all = ranges
                    .get(&heap.deref(value))
                    .and_then(|own| own.1.values.as_ref())
                    .map(Elements::integers);
                let own = crate::bridge::integers::read::read_domain(heap, domain).ok();
                (all.is_none() || own != all).then_some(goal)
            }
            _ => Some(goal),
        }
    }
}

fn post_of(heap: &mut Heap, formulas: Vec<Cell>) -> Cell {
    let whole = if let [only] = formulas[..] { only } else { heap.list(formulas) };
    heap.term("set", &[whole])
}
