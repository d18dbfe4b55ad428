//! Terms to set expressions and formulas.

use super::application::Table;
use super::joins::Indexes;
use super::members::{Member, Members};
use super::staging::Patience;
use super::survey::Survey;
use super::words::{
    Mapping, application, binders_of, comprehension, has_application, is_binder, is_goal, is_set_word,
    membership, separated,
};
use crate::algebra::expr::{Connective, Expr, Var};
use crate::bridge::booleans::read::chain_operands;
use crate::bridge::integers::arithmetic::has_measure;
use crate::bridge::link::linked;
use crate::bridge::slips::{Expected, hint, slip};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::formula::arithmetic::{Arithmetic, Comparison};
use crate::host::Machine;
use crate::limits::{Stop, deep};
use crate::sets::assertion::{Assertion, INFINITE, Predicate, Tables};
use crate::sets::questions::SetTerm;
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use crate::values::Element;
use crate::values::Elements;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct SetReader<'a> {
    pub machine: &'a mut Machine,
    pub tables: Tables,
    pub(super) known: FxHashMap<Cell, Expr>,
    pub(super) memory: Memory,
    pub(super) survey: Rc<Survey>,
    /// The conditions under which the applications in the present formula have values.
    pub(super) needs: Vec<Expr>,
    /// Inside a binder, what is no formula is a goal to test.
    pub(super) tests_goals: bool,
    pub(super) has_goals: bool,
    /// The formula that is read next must hold, whatever else does.
    pub(super) is_asserted: bool,
    /// The present item has become formulas that nobody would know it by.
    pub(super) is_taken_apart: bool,
    flattened: FxHashSet<Cell>,
    /// Atoms that stand for element variables, as in Sato's paper.
    pub element_atoms: FxHashMap<Cell, Var>,
    pub arithmetic: Arithmetic,
    /// Formulas that define the hidden sets of comprehensions. They hold whatever connective those stand under.
    pub definitions: Vec<Expr>,
    /// What variables are sure to have, and may have.
    pub bounds: FxHashMap<Var, [Elements; 2]>,
    /// The variables that enclosing quantifiers have given to their patterns.
    pub enclosing: FxHashSet<Cell>,
    /// The range of each variable of a quantifier that is eliminated.
    pub open_ranges: FxHashMap<Var, Cell>,
    pub is_in_set_formula: bool,
    pub patience: Patience,
    pub waits_for_sorts: bool,
    /// The items of the post, and once it is needed, the variables that they use as elements or integers.
    pub post: Vec<Cell>,
    pub scalars: Option<FxHashSet<Cell>>,
    /// What the present item lacks, so that it should be read again later.
    pub lacks_sort: bool,
    pub lacks_bound: bool,
}

/// What has been read, by the term that it was read from.
#[derive(Default)]
pub(super) struct Memory {
    pub closed: FxHashMap<Cell, bool>,
    pub elements: FxHashMap<Cell, Element>,
    pub known: FxHashMap<Cell, Rc<Members>>,
    pub tables: FxHashMap<Cell, Rc<Table>>,
    /// These have conditions, which mean something only in the present item.
    pub of_item: FxHashMap<Cell, Rc<Members>>,
    pub item_tables: FxHashMap<Cell, Rc<Table>>,
    pub terms: FxHashMap<Cell, Vec<Member>>,
    pub defined: FxHashMap<Cell, Expr>,
    pub indexes: Indexes,
}

impl Memory {
    pub fn end_item(&mut self) {
        (self.of_item, self.item_tables, self.terms, self.defined, self.indexes) = Default::default();
    }
}

impl<'a> SetReader<'a> {
    /// A reader for a part of a post.
    pub fn within(machine: &'a mut Machine, survey: &Rc<Survey>) -> Self {
        SetReader { survey: survey.clone(), ..SetReader::new(machine) }
    }

    /// Reads something that matters only under a condition, so that its applications need values only then.
    pub fn guarding<T>(&mut self, guard: &Expr, read: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let known = self.needs.len();
        let result = read(self)?;
        self.needs[known..].iter_mut().for_each(|need| *need = Expr::or([!guard.clone(), need.clone()]));
        Ok(result)
    }

    /// Reads a formula that is false if an application in it has no value.
    fn defined(&mut self, read: impl FnOnce(&mut Self) -> Fallible<Expr>) -> Fallible<Expr> {
        let known = self.needs.len();
        let holds = read(self)?;
        Ok(if self.needs.len() == known {
            holds
        } else {
            Expr::and(self.needs.drain(known..).chain([holds]))
        })
    }

    pub fn taken_apart(&mut self, holds: Expr) -> Expr {
        self.is_taken_apart |= holds.as_literal().is_none();
        holds
    }

    pub fn new(machine: &'a mut Machine) -> Self {
        let (tables, known, flattened, element_atoms) = Default::default();
        let (arithmetic, definitions, bounds, enclosing, open_ranges, patience) = Default::default();
        SetReader {
            machine,
            tables,
            known,
            memory: Memory::default(),
            survey: Rc::default(),
            needs: Vec::new(),
            tests_goals: false,
            has_goals: false,
            is_asserted: false,
            is_taken_apart: false,
            flattened,
            element_atoms,
            arithmetic,
            definitions,
            bounds,
            enclosing,
            open_ranges,
            patience,
            is_in_set_formula: true,
            waits_for_sorts: false,
            post: Vec::new(),
            scalars: None,
            lacks_sort: false,
            lacks_bound: false,
        }
    }

    pub fn read_set(mut self, term: Cell) -> Fallible<SetTerm> {
        self.survey = Survey::of(term, FxHashSet::default()).into();
        let expr = self.set(term, Depth::default())?;
        self.require_plain()?;
        Ok(SetTerm { expr, tables: self.tables })
    }

    pub fn require_plain(&self) -> Fallible<()> {
        let advice =
            "this set depends on variables through a condition; name it first, as in set(S = {X in T | F})";
        if self.definitions.is_empty() && self.needs.is_empty() {
            Ok(())
        } else {
            Err(Fault::instantiation().saying(advice))
        }
    }

    /// The value of a set that has no variable.
    pub fn value_of(&self, set: &Expr) -> Option<Elements> {
        let [value, _] =
            set.unknowns().is_empty().then(|| self.tables.enclosure(set, |_| Default::default()))?;
        Some(value)
    }

    pub fn membership(&mut self, element: Expr, set: Expr) -> Expr {
        let known = element
            .as_var()
            .filter(|var| var.is_constant())
            .and_then(|constant| self.tables.at(&set, self.tables.elements(constant).sample()).value());
        known.map_or_else(|| self.tables.atom(Predicate::Member, vec![element, set]), Expr::Value)
    }

    /// That variables equal the terms that they were unified with.
    pub fn bindings(mut self, bindings: &[(Var, Sort, Cell)]) -> Fallible<Assertion> {
        let mut equations = Vec::new();
        for &(var, sort, term) in bindings {
            let value =
                if sort == Sort::Element { self.singleton(term)? } else { self.set(term, Depth::default())? };
            equations.push(self.tables.atom(Predicate::Equal, vec![Expr::Var(var), value]));
        }
        self.require_plain()?;
        Ok(self.tables.formula(|_| Expr::and(equations)))
    }

    pub fn formula(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let (heap, is_asserted) = (&self.machine.heap, std::mem::take(&mut self.is_asserted));
        if depth.is_outermost() {
            self.flattened.clear();
        }
        let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
        let (connective, parts) = match heap.parts(term) {
            _ if term.is_variable() => {
                self.machine.link(term, Sort::Boolean)?;
                return self.truth(term);
            }
            None if let Some(value @ (0 | 1)) = term.as_int() => return Ok(Expr::Value(value == 1)),
            Some((name @ ("true" | "false"), [])) => return Ok(Expr::Value(name == "true")),
            Some((name @ ("all" | "some"), &[range, body])) => {
                return self.defined(|reader| {
                    reader.is_asserted = is_asserted && name == "all";
                    Ok(reader.exists(range, body, name == "some", depth)?.negated_if(name == "all"))
                });
            }
            Some(("clue", &[_, named])) => {
                self.is_asserted = is_asserted;
                return deep(|| self.formula(named, depth));
            }
            Some(("or", &[list])) => (Connective::Or, heap.expect_list(list)?),
            Some(("." | "[]", _)) if heap.is_list(term) => (Connective::And, heap.expect_list(term)?),
            Some((",", [_, _])) => (Connective::And, chain_operands(heap, term, &mut self.flattened)),
            Some((";", [_, _])) => (Connective::Or, chain_operands(heap, term, &mut self.flattened)),
            Some(("\\+", &[negated])) => (Connective::Not, vec![negated]),
            Some((name @ ("implies" | "iff"), &[left, right])) => {
                let (left, right) =
                    deep(|| Fallible::Ok((self.formula(left, depth)?, self.formula(right, depth)?)))?;
                return Ok(if name == "iff" { left.equals(right) } else { Expr::or([!left, right]) });
            }
            Some(("=", &[left, right])) if is_asserted => {
                return self.defined(|reader| match reader.permutation([left, right], depth)? {
                    Some(holds) => Ok(holds),
                    None => reader.atomic(term, depth),
                });
            }
            _ if self.tests_goals && is_goal(heap, term) => return self.goal_test(term),
            _ => return self.defined(|reader| reader.atomic(term, depth)),
        };
        crate::limits::poll("a set formula")?;
        let is_asserted = is_asserted && connective == Connective::And;
        let part = |part| {
            self.is_asserted = is_asserted;
            self.formula(part, depth)
        };
        Ok(Expr::apply(connective, deep(|| parts.into_iter().map(part).collect::<Fallible<_>>())?))
    }

    fn atomic(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let card = |side| heap.unpack::<1>(side, Atom::CARD);
        let is_known =
            |size| heap.is_ground(size) && !has_measure(heap, size) && !has_application(heap, size);
        let (predicate, sets) = match heap.parts(term) {
            _ if slip(heap, term, Expected::Formula).is_some() => return Err(not_a_formula(heap, term)),
            Some((relation, &[left, size]))
                if let Some([set]) = card(left)
                    && Comparison::named(relation).is_some()
                    && is_known(size) =>
            {
                return self.size(term, set, relation, size, depth);
            }
            Some((relation, &[size, right]))
                if let Some([set]) = card(right)
                    && Comparison::named(relation).is_some()
                    && is_known(size) =>
            {
                let mirrored = [("<", ">"), (">", "<"), ("=<", ">="), (">=", "=<")]
                    .iter()
                    .find(|pair| pair.0 == relation);
                return self.size(term, set, mirrored.map_or(relation, |pair| pair.1), size, depth);
            }
            Some((relation @ ("in" | "notin"), &[element, set])) => {
                return Ok(self.is_member(element, set, depth)?.negated_if(relation == "notin"));
            }
            Some((relation @ ("=" | "\\="), &[left, right])) => {
                return self.equality(relation == "=", [left, right], depth);
            }
            Some((relation, &[left, right]))
                if let Some(comparison) =
                    Comparison::named(relation.strip_prefix('#').unwrap_or(relation)) =>
            {
                return self.comparison(comparison, [left, right], depth);
            }
            Some(("subset", &[part, whole])) => return self.is_subset(part, whole, depth),
            Some(("disjoint", &[family])) if is_family(heap, family) => {
                return self.is_partition(family, None, depth);
            }
            Some(("partition", &[family, whole])) if is_family(heap, family) => {
                return self.is_partition(family, Some(whole), depth);
            }
            Some((name @ ("ascending" | "sorted"), &[list])) => {
                return self.is_in_order(list, name == "sorted", depth);
            }
            Some(("connected", &[set, edges])) => return self.is_connected(set, edges, depth),
            Some((name, &[relation, from, to])) if let Some(mapping) = Mapping::named(name) => {
                return self.is_function(mapping, [relation, from, to], depth);
            }
            Some(("disjoint", &[list])) => (Predicate::Disjoint, heap.expect_list(list)?),
            Some(("partition", &[list, whole])) => {
                (Predicate::Partition, [heap.expect_list(list)?, vec![whole]].concat())
            }
            _ => return Err(not_a_formula(heap, term)),
        };
        let operands = self.sets(sets, depth)?;
        Ok(self.tables.atom(predicate, operands))
    }

    fn size(&mut self, term: Cell, set: Cell, relation: &str, size: Cell, depth: Depth) -> Fallible<Expr> {
        let operands = vec![self.set(set, depth)?];
        let is_infinite = self.machine.heap.deref(size) == Cell::named("inf");
        let size = if is_infinite { None } else { Some(self.integer(size)?) };
        let mut between = |min: i64, max: Option<i64>| match max {
            Some(..0) => Expr::FALSE,
            _ => self.tables.atom(
                Predicate::Size(min.max(0) as usize, max.map_or(INFINITE, |max| max as usize)),
                operands.clone(),
            ),
        };
        Ok(match (relation, size) {
            ("=" | "\\=", Some(size)) => between(size, Some(size)).negated_if(relation != "="),
            ("<", Some(size)) => between(0, Some(size - 1)),
            ("=<", Some(size)) => between(0, Some(size)),
            (">", Some(size)) => between(size + 1, None),
            (">=", Some(size)) => between(size, None),
            ("=" | ">=", None) => self.tables.atom(Predicate::Size(INFINITE, INFINITE), operands),
            ("\\=" | "<", None) => !self.tables.atom(Predicate::Size(INFINITE, INFINITE), operands),
            ("=<" | ">", None) => Expr::Value(relation == "=<"),
            _ => return Err(not_a_formula(&self.machine.heap, term)),
        })
    }

    pub(super) fn integer(&mut self, term: Cell) -> Fallible<i64> {
        let term = self.sure_value(term)?;
        if !self.machine.heap.is_ground(term) {
            let hint = "the ends of a range must be known when it is posted; for an unknown end write {X in {1..99} | X =< N}";
            return Err(Fault::instantiation().saying(hint));
        }
        match self.machine.evaluate(term)? {
            Number::Int(small) if Cell::int(small).is_some() => Ok(small),
            Number::Float(_) => Err(Fault::type_error("integer", term)),
            _ => Err(Stop::Limit(
                "set_range",
                "sizes and the ends of ranges lie between -2^60 and 2^60; the limit is fixed".into(),
            )
            .into()),
        }
    }

    pub fn sets(&mut self, terms: Vec<Cell>, depth: Depth) -> Fallible<Vec<Expr>> {
        deep(|| terms.into_iter().map(|term| self.set(term, depth)).collect())
    }

    pub fn set(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let (term, depth, needs) = (heap.deref(term), depth.enter(heap, term)?, self.needs.len());
        let expr = match heap.parts(term) {
            _ if let Some(&var) = self.element_atoms.get(&term).filter(|_| term.is_variable()) => {
                return Err(self.needs_bound(var));
            }
            _ if term.is_variable() => {
                let is_element = matches!(linked(heap, term), Some((_, Sort::Element)));
                if is_element && let Some(set) = self.element_as_set(term, depth)? {
                    return Ok(set);
                }
                return self.machine.link(term, Sort::Set).map(Expr::Var);
            }
            _ if let Some(known) = self.known.get(&term).or_else(|| self.memory.defined.get(&term)) => {
                return Ok(known.clone());
            }
            None if let Some(value @ (0 | 1)) = term.as_int() => return Ok(Expr::Value(value == 1)),
            Some(("{}", [])) => return Ok(Expr::FALSE),
            _ if let Some([range, body]) = comprehension(heap, term)
                && membership(heap, range).is_some() =>
            {
                return self.filtered(range, body, depth);
            }
            _ if self.is_derived(term) => {
                let members = self.members(term, depth)?;
                self.defined_set(&members)?
            }
            Some(("@", _)) if application(heap, term).is_some() => {
                let values = self.values(term, depth)?;
                if let Some(value) =
                    values.iter().find(|own| !own.1.is_variable() && !self.is_set_term(own.1))
                {
                    return Err(Fault::type_error("set_expression", value.1)
                        .saying("this value of a function is no set"));
                }
                deep(|| self.union_of(values, depth))?
            }
            Some((name @ ("union" | "intersection"), &[binders, set])) if is_binder(heap, binders) => {
                let sets = self.instances(binders, set, None, depth)?;
                deep(|| {
                    if name == "union" {
                        self.union_of(sets, depth)
                    } else {
                        self.intersection_of(sets, depth)
                    }
                })?
            }
            Some(("intersection", &[family])) if is_family(heap, family) => {
                deep(|| self.family_intersection(family, depth))?
            }
            Some(("{}", &[content])) => self.enumeration(content)?,
            Some(("~", &[inner])) => !deep(|| self.set(inner, depth))?,
            Some(("-" | "difference", &[left, right])) => {
                deep(|| Fallible::Ok(Expr::and([self.set(left, depth)?, !self.set(right, depth)?])))?
            }
            Some((name @ ("union" | "intersection"), &[list])) => Expr::apply(
                if name == "union" { Connective::Or } else { Connective::And },
                self.sets(heap.expect_list(list)?, depth)?,
            ),
            Some((name @ ("/\\" | "*" | "\\/" | "#"), [_, _])) => {
                let operands = chain_operands(heap, term, &mut self.flattened);
                let operands = self.sets(operands, depth)?;
                if name == "\\/" {
                    Expr::or(operands)
                } else if name == "#" {
                    Expr::xor(operands)
                } else {
                    Expr::and(operands)
                }
            }
            _ => {
                let hint = hint(
                    heap,
                    term,
                    Expected::Set,
                    "a set is written with braces, as {a,b} or {1..9}; an element E as a set is {E}",
                );
                return Err(Fault::type_error("set_expression", term).saying(hint));
            }
        };
        // An item that is read again must define its hidden sets again.
        if self.needs.len() == needs {
            let is_lasting = self.definitions.is_empty() || expr.unknowns().is_empty();
            (if is_lasting { &mut self.known } else { &mut self.memory.defined }).insert(term, expr.clone());
        }
        Ok(expr)
    }

    pub fn singleton(&mut self, term: Cell) -> Fallible<Expr> {
        let term = self.machine.heap.deref(term);
        match self.element_variable(term)? {
            Some(var) => Ok(Expr::Var(var)),
            None if let Some(known) = self.known_element(term, Depth::default())? => {
                Ok(self.tables.constant(Elements::of([known])))
            }
            None => {
                let cases = self.cases(term, Depth::default())?;
                let members = self.gathered(cases)?;
                self.defined_set(&members)
            }
        }
    }

    fn element_variable(&mut self, term: Cell) -> Fallible<Option<Var>> {
        if term.is_variable() && !self.element_atoms.contains_key(&term) {
            self.machine.link(term, Sort::Element).map(Some)
        } else {
            Ok(self.element_atoms.get(&term).copied())
        }
    }

    /// What stands between braces.
    fn enumeration(&mut self, content: Cell) -> Fallible<Expr> {
        self.require_acyclic(content)?;
        let (mut variables, mut ranges) = (Vec::new(), Vec::new());
        for item in separated(&self.machine.heap, content) {
            let heap = &self.machine.heap;
            if let Some(hint) = slip(heap, item, Expected::Item) {
                return Err(Fault::type_error("set_range", item).saying(hint));
            } else if let Some([low, high]) = heap.unpack(item, Atom::RANGE) {
                ranges.push(self.integer(low)?..self.integer(high)? + 1);
            } else if let Some(var) = self.element_variable(item)? {
                variables.push(Expr::Var(var));
            } else {
                // Only an application that has no value is no element, and then the formula is false.
                ranges
                    .extend(deep(|| self.known_element(item, Depth::default()))?.map(|own| own.0..own.0 + 1));
            }
        }
        Ok(Expr::or(variables.into_iter().chain([self.tables.constant(Elements::of_ranges(ranges))])))
    }
}

/// Whether what stands where a list of sets may is a set of them.
pub(super) fn is_family(heap: &Heap, term: Cell) -> bool {
    heap.parts(term).map_or(heap.deref(term).is_variable(), |(name, own)| {
        matches!(name, "{}" | "@" | "\\/" | "/\\" | "-" | "#" | "*")
            || is_set_word(name, own.len())
            || binders_of(heap, term).is_some()
    })
}

fn not_a_formula(heap: &Heap, term: Cell) -> Fault {
    let grammar = "a formula has =, \\=, subset, in, notin, disjoint, partition, a comparison, all or some";
    Fault::type_error("set_formula", term).saying(hint(heap, term, Expected::Formula, grammar))
}
