//! Functions. A total one that a post declares on a new variable becomes its pairs, with one unknown for each
//! argument. Any other is a relation with a condition on its rows and columns.

use super::binders::MEMBER_BYTES;
use super::read::SetReader;
use super::relations::Arrow;
use super::staging::{Dialect, Item, Patience};
use super::survey::Survey;
use super::words::Mapping;
use crate::algebra::counts::Counts;
use crate::algebra::expr::Expr;
use crate::algebra::expr::Var;
use crate::bridge::integers::write::domain_term;
use crate::bridge::link::linked;
use crate::constraints::Constraints;
use crate::constraints::review::Review;
use crate::constraints::{Declaration, Sort};
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::fault::Outcome;
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::host::Machine;
use crate::limits;
use crate::model::kinds::distinct::Distinct;
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements};
use std::collections::BTreeMap;
use std::rc::Rc;

/// An item that declares a total function on a variable that is nothing yet: its kind, the variable and its two sets.
fn declaration(heap: &Heap, item: Cell) -> Option<(Mapping, [Cell; 3])> {
    let (name, &[function, from, to]) = heap.parts(item)? else { return None };
    let (mapping, parts) = (Mapping::named(name)?, [function, from, to].map(|own| heap.deref(own)));
    (mapping.is_total && parts[0].is_variable() && linked(heap, parts[0]).is_none())
        .then_some((mapping, parts))
}

/// The sets of a declaration, once the arguments are known and the values are bounded.
struct Signature {
    arguments: Elements,
    values: Option<Elements>,
    sort: Sort,
}

impl SetReader<'_> {
    /// Whether a term is the unknown value of a function that was declared.
    pub fn is_function_value(&self, term: Cell) -> bool {
        let functions = &self.machine.constraints().functions;
        !functions.is_empty()
            && linked(&self.machine.heap, term).is_some_and(|link| functions.contains_key(&link.0))
    }

    fn signature(&mut self, from: Cell, to: Cell) -> Fallible<Option<Signature>> {
        let known = |[sure, possible]: &[Elements; 2]| Some(sure.clone()).filter(|own| own == possible);
        let from = self.set(from, Depth::default())?;
        let arguments =
            known(&self.enclosure(&from)?).filter(|own| own.size().is_some() && self.needs.is_empty());
        let Some(arguments) = arguments else { return Ok(None) };
        if matches!(self.machine.heap.parts(to), Some(("powerset", [_]) | ("subsets", [_, _]))) {
            return Ok(Some(Signature { arguments, values: None, sort: Sort::Set }));
        }
        let to = self.set(to, Depth::default())?;
        let bounds = self.enclosure(&to)?;
        let values = known(&bounds).filter(|_| self.needs.is_empty());
        let sort =
            if values.as_ref().is_some_and(Elements::are_integers) { Sort::Integer } else { Sort::Element };
        Ok(bounds[1].size().map(|_| Signature { arguments, values, sort }))
    }

    /// An equation that must hold, as `all_different`: that so many integers make up a known set of that size.
    pub fn permutation(&mut self, sides: [Cell; 2], depth: Depth) -> Fallible<Option<Expr>> {
        let [left, right] = sides.map(|side| self.machine.heap.deref(side));
        let is_written = |side| matches!(self.machine.heap.parts(side), Some(("{}", [_])));
        if self.machine.constraints().functions.is_empty() || !is_written(left) || !is_written(right) {
            return Ok(None);
        }
        let (terms, whole) = match (self.open_terms(left, depth)?, self.open_terms(right, depth)?) {
            (Some(terms), None) if self.is_finite_value(right, depth)? => (terms, right),
            (None, Some(terms)) if self.is_finite_value(left, depth)? => (terms, left),
            _ => return Ok(None),
        };
        let (mut integers, mut all) = (Vec::new(), Vec::new());
        for (holds, term) in terms {
            let value = self.sure_value(term)?;
            let is_integer = matches!(linked(&self.machine.heap, value), Some((_, Sort::Integer)));
            if holds.value() != Some(true) || !is_integer && !self.machine.heap.is_integer(value) {
                return Ok(None);
            }
            integers.push(value);
        }
        if self.members(whole, depth)?.list.len() != integers.len() {
            return Ok(None);
        }
        for &integer in &integers {
            all.push(self.is_member(integer, whole, depth)?);
        }
        let vars = integers.into_iter().map(|own| self.integer_variable(own)).collect::<Fallible<_>>()?;
        self.arithmetic.globals.push(Distinct { vars, is_strong: false }.into());
        Ok(Some(Expr::and(all)))
    }

    /// That a relation is a function of some kind.
    pub fn is_function(
        &mut self,
        mapping: Mapping,
        [relation, from, to]: [Cell; 3],
        depth: Depth,
    ) -> Fallible<Expr> {
        let (pairs, mut all) = (self.machine.heap.term("cross", &[from, to]), Vec::new());
        let members = match self.if_bounded(|reader| reader.members(relation, depth))? {
            Ok(members) => members.list.clone(),
            Err(_) => {
                let (candidates, set) = (self.members(pairs, depth)?, self.set(relation, depth)?);
                let bound = self.tables.constant(Elements::of(candidates.elements.iter().copied()));
                all.push(self.tables.atom(Predicate::Subset, vec![set.clone(), bound]));
                let has = |(member, &element): (&(Expr, Cell), &Element)| {
                    let single = self.tables.constant(Elements::of([element]));
                    (self.membership(single, set.clone()), member.1)
                };
                candidates.list.iter().zip(&candidates.elements).map(has).collect()
            }
        };
        for (holds, member) in &members {
            let is_pair = self.machine.heap.unpack::<2>(*member, Atom::MINUS).is_some();
            let fits = if is_pair { self.is_member(*member, pairs, depth)? } else { Expr::FALSE };
            all.push(Expr::or([!holds.clone(), fits]));
        }
        let arrows = self.arrows(&members)?;
        all.extend(self.lines(&arrows, 0, true, mapping.is_total.then_some(from), depth)?);
        all.extend(self.lines(&arrows, 1, mapping.is_injective, mapping.is_onto.then_some(to), depth)?);
        Ok(self.taken_apart(Expr::and(all)))
    }

    /// That no two arrows share this end, and that each member of a set is this end of one.
    fn lines(
        &mut self,
        arrows: &[Arrow],
        end: usize,
        is_unique: bool,
        covered: Option<Cell>,
        depth: Depth,
    ) -> Fallible<Vec<Expr>> {
        let mut lines = BTreeMap::<Element, (Vec<Expr>, Expr)>::new();
        let empty = || (Vec::new(), Expr::FALSE);
        arrows
            .iter()
            .for_each(|own| lines.entry(own.ends[end]).or_insert_with(empty).0.push(own.holds.clone()));
        if let Some(members) = covered.map(|set| self.members(set, depth)).transpose()? {
            for (member, &element) in members.list.iter().zip(&members.elements) {
                lines.entry(element).or_insert_with(empty).1 = member.0.clone();
            }
        }
        let line = |(arrows, is_needed): (Vec<Expr>, Expr)| {
            let most = if is_unique { 1 } else { arrows.len().max(1) };
            let [some, any] = [1, 0].map(|least| Expr::card(Counts::new([least..=most]), arrows.clone()));
            Expr::ite(is_needed, some, any)
        };
        Ok(lines.into_values().map(line).collect())
    }
}

impl Machine {
    /// Binds the variables of the functions that some items declare. Returns the items that are left to post, or
    /// `None` if there is no solution.
    pub(super) fn declare_functions(
        &mut self,
        items: Vec<Item>,
        survey: &Rc<Survey>,
    ) -> Fallible<Option<Vec<Item>>> {
        let (mut pending, mut others): (Vec<Item>, Vec<Item>) =
            items.into_iter().partition(|item| declaration(&self.heap, item.0).is_some());
        while !pending.is_empty() {
            let (count, mut waiting) = (pending.len(), Vec::new());
            for (item, position) in pending {
                let Some((mapping, parts)) = declaration(&self.heap, item) else {
                    others.push((item, position));
                    continue;
                };
                let mut reader = SetReader::within(self, survey);
                reader.patience = Patience::WhileUnbounded;
                match reader.if_bounded(|reader| reader.signature(parts[1], parts[2]))? {
                    Ok(Some(signature)) if linked(&self.heap, parts[0]).is_none() => {
                        let Some(formulas) = self.declare(mapping, parts, signature)? else {
                            return Ok(None);
                        };
                        others.splice(..0, formulas.into_iter().map(|formula| (formula, position)));
                    }
                    _ => waiting.push((item, position)),
                }
            }
            pending = waiting;
            if pending.len() == count {
                let bounds = self.take_bounds(&mut others, &pending);
                if bounds.is_empty() {
                    break;
                } else if !self.post_rounds(bounds, Dialect::Sets, survey, false)? {
                    return Ok(None);
                }
            }
        }
        Ok(Some([pending, others].concat()))
    }

    /// The integers of a formula, if they are values of functions.
    pub(super) fn integer_values(&self, formula: Cell) -> Vec<Var> {
        let Constraints { functions, numbers, .. } = self.constraints();
        let mut vars = if functions.is_empty() { Vec::new() } else { self.linked_in(formula) };
        vars.retain(|var| functions.contains_key(var) && numbers.network.has(*var));
        vars
    }

    /// A post that has no integer variable is exact, and the values of its functions do not count as such.
    pub(super) fn decide(&mut self, formula: Cell, values: Vec<Var>) -> Outcome {
        let Constraints { functions, numbers, .. } = self.constraints();
        let is_integer = |var: &Var| numbers.network.has(*var) && !functions.contains_key(var);
        if values.is_empty() || self.linked_in(formula).iter().any(is_integer) {
            return Ok(true);
        }
        let open: Vec<Var> =
            values.into_iter().filter(|&var| self.constraints().integer_value(var).is_none()).collect();
        self.review(&open, Review::Exact)
    }

    pub(super) fn declares_function(&self, items: &[Item]) -> bool {
        items.iter().any(|item| declaration(&self.heap, item.0).is_some())
    }

    /// Takes out the items that give a value or a bound to a set of some declarations, and have no other unknown.
    fn take_bounds(&self, items: &mut Vec<Item>, declarations: &[Item]) -> Vec<Item> {
        let heap = &self.heap;
        let parts = declarations.iter().filter_map(|item| declaration(heap, item.0)).map(|own| own.1);
        let sets: Vec<Cell> =
            parts.flat_map(|[_, from, to]| [from, to]).flat_map(|set| heap.variables(set)).collect();
        let is_bound = |item: &mut Item| match heap.parts(item.0) {
            Some(("=" | "subset", &[set, bound])) => {
                let survey = Survey::of(bound, Default::default());
                let is_unknown = |own: &Cell| linked(heap, *own).is_some() || survey.is_outer(heap, *own);
                sets.contains(&heap.deref(set)) && !heap.variables(bound).iter().any(is_unknown)
            }
            _ => false,
        };
        items.extract_if(.., is_bound).collect()
    }

    /// Returns the formulas that are still to be posted, or `None` if there is no such function.
    fn declare(
        &mut self,
        mapping: Mapping,
        parts: [Cell; 3],
        signature: Signature,
    ) -> Fallible<Option<Vec<Cell>>> {
        let ([function, _, mut to], Signature { arguments, values, sort }) = (parts, signature);
        let (count, room) = (arguments.size().unwrap_or(0), values.as_ref().and_then(Elements::size));
        if room.is_some_and(|room| {
            room < if mapping.is_injective { count } else { count.min(1) } || mapping.is_onto && room > count
        }) {
            return Ok(None);
        }
        limits::reserve(count.saturating_mul(2 * MEMBER_BYTES), "the arguments of a function")?;
        let keys = self.element_terms(&arguments, false)?;
        let unknowns: Vec<Cell> = keys.iter().map(|_| self.heap.variable()).collect();
        let vars = self.link_all(&unknowns, sort)?;
        let heap = &mut self.heap;
        let pairs: Vec<Cell> =
            keys.iter().zip(&unknowns).map(|own| heap.compound(Atom::MINUS, &[*own.0, *own.1])).collect();
        let content = heap.chain(Atom::COMMA, &pairs);
        let graph = heap.compound(Atom::CURLY, content.as_slice());
        if !heap.unify(function, graph) {
            return Ok(None);
        }
        to = values.as_ref().map_or(Ok(to), |values| self.set_term(values, true))?;
        let written = self.heap.is_ground(to).then(|| self.phrase_of(to)).transpose()?;
        let declaration = Rc::new(Declaration { arguments, values: values.clone(), written });
        self.constraints_mut().functions.extend(vars.into_iter().map(|var| (var, declaration.clone())));
        let (heap, mut formulas, mut goals) = (&mut self.heap, Vec::new(), Vec::new());
        let list = heap.list(unknowns.iter().copied());
        match values.filter(|_| sort == Sort::Integer) {
            Some(_) if unknowns.is_empty() => {}
            Some(values) => {
                let domain = domain_term(heap, &values.integers());
                goals.push(heap.term("ins", &[list, domain]));
                goals.extend(mapping.is_injective.then(|| heap.term("all_different", &[list])));
            }
            None => {
                formulas.extend(unknowns.iter().map(|&own| heap.term("in", &[own, to])));
                formulas.extend(mapping.is_injective.then(|| all_differ(heap, &unknowns, sort)));
            }
        }
        if mapping.is_onto && !(mapping.is_injective && room.is_some()) {
            let range = heap.term("range", &[graph]);
            formulas.push(heap.term("subset", &[to, range]));
        }
        for goal in goals {
            if !self.post_goal(goal, Dialect::Integers)? {
                return Ok(None);
            }
        }
        Ok(Some(formulas))
    }
}

/// The formula that some elements, or some sets, all differ.
fn all_differ(heap: &mut Heap, unknowns: &[Cell], sort: Sort) -> Cell {
    if sort == Sort::Element {
        let singles = heap.list_of(unknowns.to_vec(), |heap, own| heap.compound(Atom::CURLY, &[own]));
        return heap.term("disjoint", &[singles]);
    }
    let (sides, list) = ([heap.variable(), heap.variable()], heap.list(unknowns.iter().copied()));
    let range = [heap.compound(Atom::MINUS, &sides), heap.term("pairs", &[list])];
    let parts = [heap.term("in", &range), heap.term("\\=", &sides)];
    heap.term("all", &parts)
}
