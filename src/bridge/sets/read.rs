//! Terms to set expressions and formulas.

use super::staging::Patience;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::bridge::booleans::read::chain_operands;
use crate::bridge::integers::arithmetic::has_measure;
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
use crate::values::Elements;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct SetReader<'a> {
    pub machine: &'a mut Machine,
    pub tables: Tables,
    known: FxHashMap<Cell, Expr>,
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

impl<'a> SetReader<'a> {
    pub fn new(machine: &'a mut Machine) -> Self {
        let (tables, known, flattened, element_atoms) = Default::default();
        let (arithmetic, definitions, bounds, enclosing, open_ranges, patience) = Default::default();
        SetReader {
            machine,
            tables,
            known,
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
        let expr = self.set(term, Depth::default())?;
        self.require_plain()?;
        Ok(SetTerm { expr, tables: self.tables })
    }

    pub fn require_plain(&self) -> Fallible<()> {
        let advice =
            "this set depends on variables through a condition; name it first, as in set(S = {X in T | F})";
        if self.definitions.is_empty() { Ok(()) } else { Err(Fault::instantiation().saying(advice)) }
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
        let heap = &self.machine.heap;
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
                return Ok(self.exists(range, body, name == "some", depth)?.negated_if(name == "all"));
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
            _ => return self.atomic(term, depth),
        };
        crate::limits::poll("a set formula")?;
        Ok(Expr::apply(
            connective,
            deep(|| parts.into_iter().map(|part| self.formula(part, depth)).collect::<Fallible<_>>())?,
        ))
    }

    fn atomic(&mut self, term: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let card = |side| heap.unpack::<1>(side, Atom::CARD);
        let is_known = |size| heap.is_ground(size) && !has_measure(heap, size);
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
                let (element, set) = (self.singleton(element)?, self.set(set, depth)?);
                return Ok(self.membership(element, set).negated_if(relation == "notin"));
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
            Some(("subset", sides @ [_, _])) => (Predicate::Subset, sides.to_vec()),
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

    fn integer(&mut self, term: Cell) -> Fallible<i64> {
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
        let (term, depth) = (heap.deref(term), depth.enter(heap, term)?);
        let expr = match heap.parts(term) {
            _ if let Some(&var) = self.element_atoms.get(&term).filter(|_| term.is_variable()) => {
                return Err(self.needs_bound(var));
            }
            _ if term.is_variable() => return self.machine.link(term, Sort::Set).map(Expr::Var),
            _ if let Some(known) = self.known.get(&term) => return Ok(known.clone()),
            None if let Some(value @ (0 | 1)) = term.as_int() => return Ok(Expr::Value(value == 1)),
            Some(("{}", [])) => return Ok(Expr::FALSE),
            Some(("{}", &[content]))
                if let Some(("|" | ";", &[range, body])) = heap.parts(content)
                    && heap.unpack::<2>(range, Atom::new("in")).is_some()
                    && !heap.is_ground(range) =>
            {
                return self.comprehension(range, body, depth);
            }
            Some(("cross", &[left, right])) => return self.cross(left, right, depth),
            Some(("{}", &[content])) => self.enumeration(content)?,
            Some(("~", &[inner])) => !deep(|| self.set(inner, depth))?,
            Some(("-", &[left, right])) => {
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
        if self.definitions.is_empty() {
            self.known.insert(term, expr.clone());
        }
        Ok(expr)
    }

    pub fn singleton(&mut self, term: Cell) -> Fallible<Expr> {
        let term = self.machine.heap.deref(term);
        match self.element_variable(term)? {
            Some(var) => Ok(Expr::Var(var)),
            None => Ok(self.tables.constant(Elements::of([self.machine.element_of(term)?]))),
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
        self.machine.heap.require_acyclic(content)?;
        let (mut variables, mut ranges, mut rest) = (Vec::new(), Vec::new(), Some(content));
        while let Some(term) = rest {
            let heap = &self.machine.heap;
            let item;
            (item, rest) = heap
                .unpack(term, Atom::COMMA)
                .map_or((heap.deref(term), None), |[item, rest]| (item, Some(rest)));
            if let Some(hint) = slip(heap, item, Expected::Item) {
                return Err(Fault::type_error("set_range", item).saying(hint));
            } else if let Some([low, high]) = heap.unpack(item, Atom::RANGE) {
                ranges.push(self.integer(low)?..self.integer(high)? + 1);
            } else if let Some(var) = self.element_variable(item)? {
                variables.push(Expr::Var(var));
            } else {
                ranges.push(self.machine.element_of(item).map(|element| element.0..element.0 + 1)?);
            }
        }
        Ok(Expr::or(variables.into_iter().chain([self.tables.constant(Elements::of_ranges(ranges))])))
    }
}

fn not_a_formula(heap: &Heap, term: Cell) -> Fault {
    let grammar = "a formula has =, \\=, subset, in, notin, disjoint, partition, a comparison, all or some";
    Fault::type_error("set_formula", term).saying(hint(heap, term, Expected::Formula, grammar))
}
