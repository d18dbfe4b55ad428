//! Elements that have parts: sets, and terms with unknowns in them.

use super::binders::MEMBER_BYTES;
use super::members::Member;
use super::read::SetReader;
use super::words::{application, binders_of, has_application, is_set_word};
use crate::algebra::expr::Expr;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::Sum;
use crate::bridge::integers::arithmetic::{has_measure, is_operation};
use crate::bridge::integers::write::integer_term;
use crate::bridge::link::linked;
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::walk::Depth;
use crate::formula::arithmetic::Comparison;
use crate::limits::{self, deep};
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;
use crate::values::Element;
use std::ops::ControlFlow;

const VALUES: &str = "the values of a term with unknowns";

impl SetReader<'_> {
    /// Whether a term is an element just as it is written.
    pub fn is_plain(&self, term: Cell) -> bool {
        let heap = &self.machine.heap;
        let visit = |part: Cell| match heap.parts(part) {
            _ if part.is_variable() => ControlFlow::Break(()),
            Some(("{}" | "@", _)) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        term.as_int().is_some() || heap.walk(term, visit).is_continue()
    }

    /// Whether a term is a variable that is a set, or that the post makes one.
    pub fn is_set_variable(&self, term: Cell) -> bool {
        term.is_variable()
            && linked(&self.machine.heap, term).map_or_else(
                || !self.element_atoms.contains_key(&term) && self.becomes_set(term),
                |link| link.1 == Sort::Set,
            )
    }

    /// Whether a term that stands where an element does is a set.
    pub fn is_set_term(&self, term: Cell) -> bool {
        let (heap, term) = (&self.machine.heap, self.machine.heap.deref(term));
        let are_sets =
            |operands: &[Cell], of_name| deep(|| operands.iter().all(|&own| self.is_operand(own, of_name)));
        match heap.parts(term) {
            None => self.is_set_variable(term),
            Some(("{}", [] | [_])) => true,
            Some(("~", operands @ [_]) | ("\\/" | "/\\" | "#", operands @ [_, _])) => {
                are_sets(operands, false)
            }
            Some(("*", operands @ [_, _])) => operands.iter().all(|&own| deep(|| self.is_set_term(own))),
            Some(("union" | "intersection", &[list])) if heap.is_list(list) => {
                heap.deref(list) != Cell::NIL && are_sets(&heap.list_prefix(list).0, true)
            }
            Some(("union" | "intersection", &[_, set])) => {
                binders_of(heap, term).is_some() && !self.is_plain(set)
            }
            Some(("subsets", &[set, _])) => are_sets(&[set], true),
            Some((name, operands)) => is_set_word(name, operands.len()) && are_sets(operands, true),
        }
    }

    /// Whether an operand is a set. An element variable is one only for an operator, which no element is built with.
    fn is_operand(&self, term: Cell, of_name: bool) -> bool {
        let (heap, term) = (&self.machine.heap, self.machine.heap.deref(term));
        match (linked(heap, term), heap.unpack::<2>(term, Atom::MINUS)) {
            (Some((_, sort)), _) => sort == Sort::Set || sort == Sort::Element && !of_name,
            (_, Some(operands)) => deep(|| operands.iter().all(|&own| self.is_operand(own, of_name))),
            _ if term.is_variable() => !self.element_atoms.contains_key(&term),
            _ => application(heap, term).is_some() || self.is_set_term(term),
        }
    }

    /// The element that a term is, if no unknown has a say in it.
    pub fn known_element(&mut self, term: Cell, depth: Depth) -> Fallible<Option<Element>> {
        let term = self.machine.heap.deref(term);
        if let Some(&element) = self.memory.elements.get(&term) {
            return Ok(Some(element));
        } else if self.is_plain(term) {
            return self.machine.element_of(term).map(Some);
        } else if !self.machine.heap.is_ground(term) {
            return Ok(None);
        }
        let needs = self.needs.len();
        let [(_, value)] = self.cases(term, depth)?[..] else { return Ok(None) };
        let element = self.machine.element_of(value)?;
        self.memory.elements.extend((self.needs.len() == needs).then_some((term, element)));
        Ok(Some(element))
    }

    /// The canonical values that a term may have, each with the condition that it has it.
    pub fn cases(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let term = self.machine.heap.deref(term);
        if self.is_plain(term) {
            return Ok(vec![(Expr::TRUE, term)]);
        }
        self.require_acyclic(term)?;
        deep(|| {
            if application(&self.machine.heap, term).is_some() {
                let mut all = Vec::new();
                for (holds, value) in self.values(term, depth)? {
                    let cases = self.cases(value, depth)?.into_iter();
                    all.extend(cases.map(|(own, value)| (Expr::and([holds.clone(), own]), value)));
                }
                Ok(all)
            } else if self.is_set_term(term) {
                self.set_cases(term, depth)
            } else if term.is_variable() {
                self.variable_cases(term, depth)
            } else {
                self.compound_cases(term, depth)
            }
        })
    }

    fn variable_cases(&mut self, variable: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        let Some((var, Sort::Integer)) = linked(&self.machine.heap, variable) else {
            if let Some(&var) = self.element_atoms.get(&variable) {
                return Err(self.needs_bound(var));
            } else if linked(&self.machine.heap, variable).is_none() {
                return Err(self.lacks(variable));
            }
            let single = self.singleton(variable)?;
            return Ok(self.members_of(&single, variable)?.list);
        };
        let domain = self.machine.constraints().numbers.network.domain_of(var).filter(|own| own.is_finite());
        let Some(domain) = domain.cloned() else { return Err(self.lacks(variable)) };
        let size = domain.size().small().map_or(usize::MAX, |size| size as usize);
        limits::reserve(size.saturating_mul(MEMBER_BYTES), VALUES)?;
        let integer = self.number(variable, depth)?;
        let case = |value: crate::algebra::numbers::int::Int| {
            let term = integer_term(&mut self.machine.heap, &value);
            (self.arithmetic.compare(integer.clone().minus(Sum::constant(value)), Comparison::Equal), term)
        };
        Ok(domain.values().map(case).collect())
    }

    /// Arithmetic on unknowns is not evaluated where an element stands, and is hardly meant as a term.
    fn require_data(&mut self, term: Cell) -> Fallible<()> {
        let heap = &self.machine.heap;
        let is_computed = |(name, own): (&str, &[Cell])| name != "-" && is_operation(name, own.len());
        if (heap.parts(term).is_some_and(is_computed) || has_measure(heap, term)) && !heap.is_ground(term) {
            self.machine.element_of(term)?;
        }
        Ok(())
    }

    fn compound_cases(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<Member>> {
        self.require_data(term)?;
        let functor = self.machine.heap.expect_callable(term)?;
        let mut rows = vec![(Expr::TRUE, Vec::new())];
        for part in self.machine.heap.arguments(term).to_vec() {
            let cases = self.cases(part, depth)?;
            limits::reserve(rows.len().saturating_mul(cases.len()).saturating_mul(MEMBER_BYTES), VALUES)?;
            let extended = |(holds, parts): &(Expr, Vec<Cell>), (own, value): &Member| {
                (Expr::and([holds.clone(), own.clone()]), [&parts[..], &[*value]].concat())
            };
            rows = rows.iter().flat_map(|row| cases.iter().map(move |case| extended(row, case))).collect();
        }
        let heap = &mut self.machine.heap;
        Ok(rows.into_iter().map(|(holds, parts)| (holds, heap.compound(functor.name(), &parts))).collect())
    }

    /// That two terms are the same element.
    pub fn equal(&mut self, left: Cell, right: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let (left, right) = (heap.deref(left), heap.deref(right));
        if !left.is_pointer() && !right.is_pointer() {
            return Ok(Expr::Value(left == right));
        }
        for (own, other) in [(left, right), (right, left)] {
            if application(heap, own).is_some() {
                return deep(|| {
                    self.for_its_value(own, depth, |reader, value| reader.equal(value, other, depth))
                });
            }
        }
        let [is_left_set, is_right_set] = [left, right].map(|side| self.is_set_term(side));
        if left == right && left.is_variable() {
            Ok(Expr::TRUE)
        } else if is_left_set && is_right_set {
            match (self.known_element(left, depth)?, self.known_element(right, depth)?) {
                (Some(left), Some(right)) => Ok(Expr::Value(left == right)),
                _ => self.are_equal_sets([left, right], depth),
            }
        } else if left.is_variable() && !is_left_set {
            self.variable_equals(left, right, depth)
        } else if right.is_variable() && !is_right_set {
            self.variable_equals(right, left, depth)
        } else if is_left_set || is_right_set {
            self.require_data(if is_left_set { right } else { left })?;
            Ok(Expr::FALSE)
        } else {
            self.compounds_equal(left, right, depth)
        }
    }

    fn compounds_equal(&mut self, left: Cell, right: Cell, depth: Depth) -> Fallible<Expr> {
        self.require_data(left).and(self.require_data(right))?;
        let heap = &mut self.machine.heap;
        if !left.is_compound() || heap.functor(left) != heap.functor(right) {
            return Ok(Expr::Value(heap.compare(left, right).is_eq()));
        }
        let mut all = Vec::new();
        for (own, other) in heap.arguments(left).to_vec().into_iter().zip(heap.arguments(right).to_vec()) {
            match deep(|| self.equal(own, other, depth))? {
                Expr::Value(false)
                    if ![left, right].iter().any(|&own| has_application(&self.machine.heap, own)) =>
                {
                    return Ok(Expr::FALSE);
                }
                holds => all.push(holds),
            }
        }
        Ok(Expr::and(all))
    }

    /// The variable is no set, unless it has no sort yet.
    fn variable_equals(&mut self, variable: Cell, term: Cell, depth: Depth) -> Fallible<Expr> {
        let heap = &self.machine.heap;
        let sort = |own| match self.element_atoms.contains_key(&own) {
            true => Some(Sort::Element),
            false => linked(heap, own).map(|link| link.1),
        };
        let is_number = |own| matches!(sort(own), Some(Sort::Integer | Sort::Boolean));
        let is_free = |own: Cell| own.is_variable() && sort(own).is_none() && !self.is_set_variable(own);
        if is_number(variable) && (is_number(term) || is_free(term) || heap.is_integer(term))
            || is_free(variable) && is_number(term)
        {
            return self.comparison(Comparison::Equal, [variable, term], depth);
        } else if is_number(variable) && sort(term) != Some(Sort::Element) {
            return self.require_data(term).map(|()| Expr::FALSE);
        } else if is_free(variable) && self.is_set_term(term) && !heap.is_ground(term) {
            return self.are_equal_sets([variable, term], depth);
        } else if term.is_variable() && !self.is_set_variable(term) {
            let operands = vec![self.singleton(variable)?, self.singleton(term)?];
            return Ok(self.tables.atom(Predicate::Equal, operands));
        }
        let single = self.singleton(variable)?;
        let Ok(cases) = self.if_bounded(|reader| reader.cases(term, depth))? else {
            return self.each_case(variable, term, depth);
        };
        let mut ways = Vec::new();
        for (holds, value) in cases {
            let value = self.singleton(value)?;
            ways.push(Expr::and([holds, self.membership(single.clone(), value)]));
        }
        Ok(Expr::or(ways))
    }

    fn each_case(&mut self, variable: Cell, term: Cell, depth: Depth) -> Fallible<Expr> {
        let cases = self.cases(variable, depth)?.into_iter();
        let is_it = |(holds, value)| Ok(Expr::and([holds, self.equal(value, term, depth)?]));
        Ok(Expr::or(cases.map(is_it).collect::<Fallible<Vec<_>>>()?))
    }
}
